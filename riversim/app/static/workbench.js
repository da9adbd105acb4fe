// The page holds no model and no checks. It numbers what the user does and sends it to the server, which sends back
// each part of the page as HTML. Parts are patched in place, so that focus, scrolling and a dragged slider are kept.

const SLIDER_REST = 60; // milliseconds that a slider rests before its value is sent
const MEMORY = [sessionStorage, localStorage]; // a reloaded tab finds its own work, and a new tab the latest
const byId = (id) => document.getElementById(id);
const shown = new Map(); // each part's HTML, as last patched in
const typing = new WeakSet(); // boxes whose text has not been sent
let sent = 0;
let resting = null; // a slider's value that has not been sent
let dragged = null;
let reading = 0; // uploads that have not been sent
let downloads = 0;
let textSent = 0;
let doing = "";

function send(event) {
  sendResting();
  if (event.do !== "download") setState("working");
  Shiny.setInputValue("event", { ...event, number: ++sent }, { priority: "event" });
}

function sendResting() {
  if (!resting) return;
  const { event, timer } = resting;
  clearTimeout(timer);
  resting = null;
  send(event);
}

function setState(state) {
  document.body.dataset.state = state;
  const working = state === "working" ? `${doing || "Working"}…` : "";
  byId("status").textContent = downloads ? "Writing the file…" : working || (byId("problem") ? "The study needs mending" : "Up to date");
}

function valueOf(element) {
  const row = element.closest(".control");
  const inRow = (selector) => [...row.querySelectorAll(selector)].map((one) => one.value.trim());
  if (row?.matches(".date")) return inRow("select, input").map((part) => part.padStart(2, "0")).join("-");
  if (row?.matches(".some")) return inRow("input:checked");
  if (element.type === "checkbox") return element.checked;
  if (element.dataset.do === "text") return byId("study-source").value;
  return element.tagName === "BUTTON" ? element.value || null : element.value;
}

const eventOf = (element) => ({ do: element.dataset.do, control: element.dataset.control, value: valueOf(element) });

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(file.size ? reader.result.slice(reader.result.lastIndexOf(",") + 1) : "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

// Of files past the limit only the sizes are sent, and the server words the refusal.
async function upload(input) {
  const files = [...input.files];
  const fits = files.reduce((sum, file) => sum + file.size, 0) <= Number(document.body.dataset.uploadLimit);
  if (!files.length) return;
  setState("working");
  reading += 1;
  try {
    const contents = await Promise.all(files.map((file) => (fits ? encoded(file) : "")));
    send({ do: input.dataset.do, files: files.map(({ name, size }, at) => ({ name, size, content: contents[at] })) });
  } catch {
    setState("complete");
    byId("status").textContent = "The file could not be read. If it is open in Excel, close it.";
  }
  reading -= 1;
  input.value = "";
}

function selectTab(tab) {
  for (const other of document.querySelectorAll("[role=tab]")) {
    other.setAttribute("aria-selected", other === tab);
    other.tabIndex = other === tab ? 0 : -1;
    byId(other.getAttribute("aria-controls")).hidden = other !== tab;
  }
  tab.focus();
}

document.addEventListener("input", ({ target }) => {
  if (target.type !== "range") return typing.add(target);
  target.closest(".control").querySelector("[type=text]").value = target.value;
  if (resting?.event.control !== target.dataset.control) sendResting();
  clearTimeout(resting?.timer);
  resting = { event: eventOf(target), timer: setTimeout(sendResting, SLIDER_REST) };
  setState("working");
});

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.do) return;
  typing.delete(target);
  if (target.type === "file") upload(target);
  else if (target.type === "range") sendResting();
  else send(eventOf(target));
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button || button.getAttribute("aria-disabled") === "true") return;
  if (button.matches("[role=tab]")) selectTab(button);
  if (button.id === "reload") location.reload();
  if (button.dataset.pick) byId(button.dataset.pick).click();
  if (!button.dataset.do) return;
  if (button.dataset.do === "download") downloads += 1;
  if (button.dataset.do === "discard_text") typing.delete(byId("study-source"));
  button.closest(".more")?.removeAttribute("open");
  send(eventOf(button));
  if (button.dataset.do === "text") textSent = sent;
});

document.addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (!step || !event.target.matches("[role=tab]")) return;
  const tabs = [...document.querySelectorAll("[role=tab]")];
  selectTab(tabs.at((tabs.indexOf(event.target) + step) % tabs.length));
});

for (const name of ["keyup", "click"]) {
  document.addEventListener(name, ({ target }) => {
    if (target.id !== "study-source") return;
    byId("caret").textContent = `Line ${target.value.slice(0, target.selectionStart).split("\n").length}`;
  });
}
document.addEventListener("focusout", ({ target }) => target.tagName === "INPUT" && typing.delete(target));
document.addEventListener("pointerdown", ({ target }) => (dragged = target));
for (const name of ["pointerup", "pointercancel"]) document.addEventListener(name, () => (dragged = null));

// A slider keeps its ends while its value lies between them, or they would shift under the hand.
function keepsItsTrack(old, fresh) {
  const value = Number(fresh.getAttribute("value"));
  const within = Number(old.min) <= value && value <= Number(old.max);
  return old.type === "range" && old.dataset.scale === fresh.dataset.scale && within;
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.id === "caret") return;
  const kept = keepsItsTrack(old, fresh) ? ["min", "max", "step"] : [];
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (!kept.includes(name) && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const { value, checked } = fresh;
  patchChildren(old, fresh);
  if (old.matches("[type=checkbox], [type=radio]")) old.checked = checked;
  else if (old.type === "range") old === dragged || (old.value = fresh.getAttribute("value"));
  else if (old.matches("input, select, textarea") && !typing.has(old) && old.value !== value) old.value = value;
}

// Children are matched by id, or else in order. What stays is never moved, as that would take the focus from it.
function patchChildren(old, fresh) {
  const wanted = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !wanted.has(child.id)) child.remove();
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    let match = next;
    if (child.id) while (match && match.id !== child.id) match = match.nextSibling;
    else if (match?.id || match?.nodeName !== child.nodeName) match = null;
    if (!match) {
      old.insertBefore(child, next);
      continue;
    }
    while (next !== match) next = removed(next);
    patch(match, child);
    next = match.nextSibling;
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

// If the control in use goes, the focus passes to what it added, or else to the nearest control that is left.
function keepingFocus(change) {
  const focused = document.activeElement;
  const around = [];
  for (let node = focused; node; node = node.parentElement) around.push(node);
  const before = new Set(document.querySelectorAll("#editor .control"));
  change();
  if (focused.isConnected && focused.checkVisibility?.() !== false && document.activeElement === focused) return;
  const added = [...document.querySelectorAll("#editor .control")].find((row) => !before.has(row));
  const places = [...(focused.matches(".chip") && added ? [added] : []), ...around.filter((node) => node.isConnected)];
  for (const place of places) {
    const target = place.querySelector("input:not([hidden]), select, summary, .chip, button");
    if (target) return target.focus();
  }
}

function show(message) {
  if (message.heard < sent || resting || reading) return; // a later message will answer what the user has done since
  for (const storage of MEMORY) storage.setItem("riversim", message.token);
  if (textSent && !message.textRefused) typing.delete(byId("study-source"));
  textSent = 0;
  keepingFocus(() => {
    for (const [id, html] of Object.entries(message.parts)) {
      if (id === "answer" && shown.get(id) === html) continue;
      const template = document.createElement("template");
      template.innerHTML = html;
      patchChildren(byId(id), template.content);
      shown.set(id, html);
    }
  });
  doing = message.doing;
  setState(message.state);
}

function download({ address }) {
  downloads -= 1;
  setState(document.body.dataset.state);
  if (address) Object.assign(document.createElement("a"), { href: address, download: "" }).click();
}

Shiny.addCustomMessageHandler("show", show);
Shiny.addCustomMessageHandler("download", download);
Shiny.initializedPromise.then(() => send({ do: "hello", value: MEMORY.map((one) => one.getItem("riversim")).find(Boolean) }));
jQuery(document).on("shiny:disconnected", () => {
  byId("lost").hidden = false;
  byId("status").textContent = "Not connected";
  document.querySelector("main").inert = document.querySelector("header").inert = true;
  byId("reload").focus();
});
