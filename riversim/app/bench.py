"""One browser tab's work: the drafts so far, and what each thing that the user does makes of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from riversim.app.draft import Draft, Folder, bare, draft_of, put
from riversim.app.form import Form
from riversim.app.uploads import FLOW_OPTIONS, MAX_UPLOAD_BYTES, FlowUpload, open_upload, received
from riversim.errors import InputError
from riversim.hydrology.inspection import summarise
from riversim.report.flow_facts import facts
from riversim.report.hydrograph import hydrograph
from riversim.report.page import Chart
from riversim.report.style import styled
from riversim.study.examples import example
from riversim.study.loading import load_study

MAX_STEPS_BACK = 100


@dataclass(frozen=True)
class FlowCheck:
    """What `riversim flows` says of an uploaded file: its facts and picture, or what is wrong."""

    upload: FlowUpload | None = None
    facts: list[tuple[str, str]] = field(default_factory=list)
    picture: str = ""
    problem: str = ""
    used: str = ""  # its name in the study, once it is a flow's file


def check_flow(upload: FlowUpload) -> FlowCheck:
    try:
        record = upload.read()
    except InputError as error:
        return FlowCheck(upload, problem=upload.folder.hidden_in(error))
    with styled():
        chart = Chart("hydrograph", hydrograph(record, f"{upload.name}: {record.column}"))
    return FlowCheck(upload, [("Format", record.format), *facts(record, summarise(record))], chart.data_uri)


@dataclass
class Bench:
    """Its members are replaced, never changed in place, so a shallow copy is a second, separate bench."""

    draft: Draft
    earlier: tuple[Draft, ...] = ()
    later: tuple[Draft, ...] = ()
    chosen: str | None = None  # the alternative whose rules are shown
    measure: str = ""  # the one that is plotted
    spread: bool = True  # whether the plot has the chosen alternative's band
    means: Mapping[str, float] = field(default_factory=dict)
    flow: FlowCheck = FlowCheck()
    refusal: str = ""  # why a study was not opened, or a file not written
    text_refusal: str = ""  # why the study's text was not taken
    waiting: Mapping[str, bytes] = field(default_factory=dict)  # uploads that do not yet make a study
    last_control: str = ""

    def form(self) -> Form:
        return Form(self.draft, self.chosen, self.means)

    def handle(self, event: Mapping[str, Any]) -> None:
        """Wrong input leaves the draft as it was, or in it for the user to mend."""
        value = event.get("value")
        match event["do"]:
            case "edit":
                self._edit(event["control"], value)
            case "choose":
                self.chosen = str(value)
            case "plot":
                self.measure = str(value)
            case "spread":
                self.spread = bool(value)
            case "units":
                self._keep(
                    replace(self.draft, data=put(self.draft.data, ("units",), "us" if value == "us" else "metric"))
                )
            case "undo" if self.earlier:
                self.later, (*earlier, self.draft) = (self.draft, *self.later), self.earlier
                self.earlier, self.last_control = tuple(earlier), ""
            case "redo" if self.later:
                self.earlier, (self.draft, *later) = (*self.earlier, self.draft), self.later
                self.later, self.last_control = tuple(later), ""
            case "example":
                self._opened(draft_of(load_study(example(str(value))), self._home))
            case "open":
                self._open(event["files"])
            case "dismiss":
                self.refusal, self.waiting = "", {}
            case "text":
                self._take_text(str(value))
            case "discard_text":
                self.text_refusal = ""
            case "flow":
                self._upload_flow(event["files"])
            case "flow_option" if self.flow.upload and event["control"] in FLOW_OPTIONS:
                options = self.flow.upload.options | {event["control"]: str(value).strip()}
                self.flow = check_flow(replace(self.flow.upload, options=options))
            case "use_flow" if self.flow.upload and self.flow.facts and value in self.draft.spec.river.flows:
                self._keep(self.flow.upload.used_for(value, self.draft))
                self.flow = replace(self.flow, used=bare(self.draft.data, ("river", "flows", value, "file")))

    @property
    def _home(self) -> Path:
        return self.draft.folder.home

    def _keep(self, draft: Draft, control: str = "") -> None:
        """A run of changes with one control, such as a slider's, is one step to undo."""
        if draft is self.draft:
            return
        if draft.folder is self.draft.folder:
            draft = replace(draft, shipped=False)
        if not self.waiting:
            self.refusal = ""
        if not control or control != self.last_control:
            self.earlier = (*self.earlier, self.draft)[-MAX_STEPS_BACK:]
        self.draft, self.later, self.last_control = draft, (), control

    def _edit(self, control: str, value: Any) -> None:
        draft, self.chosen = self.form().use(control, value)
        self._keep(draft, "" if value is None else control)

    def _opened(self, draft: Draft) -> None:
        self._keep(draft)
        self.chosen, self.measure, self.means, self.refusal, self.waiting = None, "", {}, "", {}
        self.text_refusal, self.flow = "", replace(self.flow, used="")

    def _open(self, sent: Any) -> None:
        """A study's files may come in several goes, as they may lie in several folders."""
        folder = Folder(self._home)
        try:
            files = received(sent)
            kept = {name: old for name, old in self.waiting.items() if name.lower() not in map(str.lower, files)}
            kept = kept if sum(map(len, (kept | files).values())) <= MAX_UPLOAD_BYTES else {}
            self.waiting = {name: one for name, one in (kept | files).items() if not name.lower().endswith(".zip")}
            self._opened(open_upload(files, kept, folder))
        except InputError as error:
            self.refusal = folder.hidden_in(error)

    def _take_text(self, text: str) -> None:
        try:
            study = self.draft.load(text)
        except InputError as error:
            self.text_refusal = self.draft.folder.hidden_in(error)
        else:
            self._keep(draft_of(study, self._home))
            self.text_refusal = ""

    def _upload_flow(self, sent: Any) -> None:
        try:
            ((name, content),) = received(sent[:1]).items()
        except InputError as error:
            self.flow = FlowCheck(problem=str(error))
        else:
            self.flow = check_flow(FlowUpload.of(name, content, self._home))
