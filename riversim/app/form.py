"""The editor's side of the page: the alternatives, the rules of the chosen one, the goals and the run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from riversim.app.controls import Button, Controls, Data, Panel, identity
from riversim.app.draft import REMOVE, Draft, bare, listed, put
from riversim.app.settings import ENTERED, GOAL, RULES, RUN, Setting
from riversim.study.document import Key

SHARED = ""  # chosen in place of an alternative, to edit `management`. No alternative can have this name
EDITED = " (edited)"
_NAME = Setting("label", "Name", "text", always=True)


@dataclass
class Card:
    heading: str
    panel: Panel
    remove: Button


@dataclass
class Group:
    """The rules of one kind."""

    kind: str
    heading: str
    cards: list[Card]
    add: Button
    note: str = ""
    restore: Button | None = None


class Form:
    """`means` are the baseline's latest results, where a new goal starts."""

    def __init__(self, draft: Draft, chosen: str | None, means: Mapping[str, float]) -> None:
        self.draft = draft
        self.own: Data = draft.data if "alternatives" in draft.data else draft.data | {"alternatives": {"baseline": {}}}
        self.names = {name: self._label(("alternatives", name)) for name in bare(self.own, ("alternatives",))}
        self.chosen = chosen if chosen in (SHARED, *self.names) and chosen is not None else list(self.names)[:2][-1]
        self.holder: Key = ("management",) if self.chosen == SHARED else ("alternatives", self.chosen)
        self.inherited = [kind for kind in RULES if self.chosen != SHARED and self._inherits(self.chosen, kind)]
        shown = self.own
        for kind in self.inherited:
            shown = self._with_own_rules(shown, kind)
        self.controls = Controls(draft, shown, means)
        self.name = None if self.chosen == SHARED else self.controls.control(_NAME, (*self.holder, "label"), ())
        self.buttons = self._alternative_buttons()
        self.groups = [self._group(kind) for kind in RULES if self._new_rule(kind) or self._rules(kind)]
        self.add_anglers = self._anglers_needed()
        self.goals = self._goals()
        self.run = self.controls.panel(RUN, ())

    def use(self, control: str, sent: Any) -> tuple[Draft, str]:
        """The draft after a control is used, and the alternative to show. A control that has gone does nothing."""
        if control not in self.controls.edits:
            return self.draft, self.chosen
        key, edit = self.controls.edits[control]
        data, marked = self.own, self.draft.marked
        if key[:2] == self.holder and len(key) > 3 and key[2] in self.inherited:
            data = self._with_own_rules(data, str(key[2]))
        data = edit(data, sent)
        if repr(data) == repr(self.own):  # the order of alternatives counts
            return self.draft, self.chosen
        if key[-1:] == ("label",) or control in (identity("new", "alternatives"), identity("new", "goals")):
            marked |= {key[:2] if len(key) > 1 else (key[0], list(bare(data, key))[-1])}
        for part in self._described_by_labels(key):
            label = str(bare(data, (*part, "label")) or "")
            if part not in marked and label and not label.endswith(EDITED):
                data = put(data, (*part, "label"), label + EDITED)
        new = [name for name in bare(data, ("alternatives",)) if name not in self.names]
        return replace(self.draft, data=data, marked=marked), next(iter(new), self.chosen)

    def _described_by_labels(self, key: Key) -> list[Key]:
        """A label such as "Floor of 600 cfs" may no longer be true after a change at `key`."""
        if key[0] == "management" and key[1] != "fishing":
            return [("alternatives", name) for name in self.names if self._inherits(name, str(key[1]))]
        return [key[:2]] if key[0] in ("alternatives", "goals") and len(key) > 2 else []

    def _label(self, key: Key) -> str:
        return str(bare(self.own, (*key, "label")) or key[-1])

    def _inherits(self, alternative: str, kind: str) -> bool:
        return kind not in (bare(self.own, ("alternatives", alternative)) or {})

    def _shared(self, kind: str) -> list[Any]:
        return listed(bare(self.own, ("management", kind)))

    def _rules(self, kind: str) -> list[Any]:
        return listed(bare(self.controls.data, (*self.holder, kind)))

    def _with_own_rules(self, data: Data, kind: str) -> Data:
        """An alternative's key replaces the whole of management's, so its first change starts from a copy."""
        return put(data, (*self.holder, kind), self._shared(kind))

    def _alternative_buttons(self) -> list[Button]:
        key, controls = ("alternatives",), self.controls
        name = _unused("alternative", self.names)
        label = name.replace("_", " ").capitalize()
        buttons = [
            Button(controls.register("new", key, lambda data, _: put(data, (*key, name), {"label": label})), "Add")
        ]
        if self.chosen == SHARED:
            return buttons
        own = bare(self.own, self.holder) or {}
        copy = own | {"label": f"Copy of {self.names[self.chosen]}"}
        buttons.append(Button(controls.register("copy", key, lambda data, _: put(data, (*key, name), copy)), "Copy"))
        if len(self.names) > 1:
            buttons.append(controls.setter("remove", "Remove", self.holder, REMOVE))
        if self.chosen != next(iter(self.names)):
            reordered = {self.chosen: own} | bare(self.own, key)
            buttons.append(controls.setter("first", "Make baseline", key, reordered))
        return buttons

    def _group(self, kind: str) -> Group:
        about, key, controls = RULES[kind], (*self.holder, kind), self.controls
        rules = self._rules(kind)
        cards = []
        for index in range(len(rules)):
            heading = about.one.capitalize() + f" {index + 1}" * (len(rules) > 1)
            remove = controls.setter("remove", f"Remove {heading.lower()}", (*key, index), REMOVE)
            cards.append(Card(heading, controls.panel(about.settings, (*key, index)), remove))
        last = (*key, len(rules))
        add = controls.register("new", last, lambda data, _: put(data, last, self._new_rule(kind)))
        group = Group(kind, about.heading, cards, Button(add, f"Add {about.one}"))
        if self.chosen != SHARED and self._shared(kind):
            if kind in self.inherited:
                group.note = "Shared. A change here is for this alternative only."
            else:
                group.restore = controls.setter("restore", "Use the shared rules", key, REMOVE)
                group.note = "Hypotheses about the shared rules do not reach these." * self._has_rivals(kind)
        return group

    def _has_rivals(self, kind: str) -> bool:
        paths = (path for one in self.draft.spec.hypotheses.values() for path in one.set)
        return any(path.strip().startswith(f"management.{kind}") for path in paths)

    def _new_rule(self, kind: str) -> dict[str, Any]:
        """Numbers to start from, all shown; empty if the river has nothing for such a rule to act on."""
        river, controls = self.draft.spec.river, self.controls
        species = next((name for name, one in river.species.items() if one.sterile), next(iter(river.species)))
        by_length = all(one.growth for one in river.species.values())
        settings = {one.key: one for one in RULES[kind].settings}

        def start(name: str) -> dict[str, Any]:
            return {name: controls.start(settings[name], settings[name].start, (), ())}

        match kind:
            case "release":
                return self._new_release()
            case "regulations":
                return start("min_length") if by_length else start("bag")
            case "fishing":
                catchable = start("vulnerability") if by_length else {"ages": "1+"}
                return {"effort": 10000, "catchability": 5e-5, "hooking_mortality": 0.05, **catchable, **ENTERED}
            case "stocking":
                age = min(1, river.species[species].max_age)
                return {"species": species, "season": next(iter(river.seasons)), "age": age, "number": 1000}
            case "removals":
                return {"species": species, "number": 100}
            case "weirs":
                running = [name for name, one in river.species.items() if one.spawning and one.spawning.runs]
                return {"species": running[0], "efficiency": 0.5} if running else {}
        return {"capacity": 1.2} if any(one.capacity for one in river.species.values()) else {}

    def _new_release(self) -> dict[str, Any]:
        """A floor at the river's mean, on the dates that the fish respond to. Empty if there is no water to manage."""
        controls, metrics = self.controls, self.draft.spec.river.flow_metrics
        flows, yearly = controls.choices("flows"), controls.choices("metrics")
        read = [(flow, one) for one in metrics.values() for flow in one.flow or () if flow in flows]
        if read:
            rule = {"flow": read[0][0], "from": read[0][1].from_, "to": read[0][1].to}
        elif yearly:
            rule = {"metric": next(iter(yearly))}
        elif flows:
            rule = {"flow": next(iter(flows)), "from": "01-01", "to": "03-31"}
        else:
            return {}
        floor = next(one for one in RULES["release"].settings if one.key == "at_least")
        alone = Controls(self.draft, rule, {})
        return rule | {"at_least": alone.start(floor, floor.start, ("at_least",), ())}

    def _anglers_needed(self) -> Button | None:
        """Regulations do nothing in a study that describes no fishing."""
        if not self._rules("regulations") or self._rules("fishing") or self._shared("fishing"):
            return None
        label = "Add anglers to every alternative"
        return self.controls.setter("anglers", label, ("management", "fishing"), [self._new_rule("fishing")])

    def _goals(self) -> Group:
        controls, names = self.controls, list(bare(self.own, ("goals",)) or ())
        cards = []
        for number, name in enumerate(names, start=1):
            heading = "Goal" + f" {number}" * (len(names) > 1)
            remove = controls.setter("remove", f"Remove {heading.lower()}", ("goals", name), REMOVE)
            cards.append(Card(heading, controls.panel(GOAL, ("goals", name)), remove))
        key, level = ("goals", _unused("goal", names)), next(one for one in GOAL if one.key == "at_least")
        goal = {
            "label": key[1].replace("_", " ").capitalize(),
            "measure": next(iter(self.draft.spec.measures)),
            "at_least": controls.start(level, 1.2, (*key, "at_least"), key),
        }
        add = controls.register("new", ("goals",), lambda data, _: put(data, key, goal))
        return Group("goals", "Goals", cards, Button(add, "Add goal"))


def _unused(word: str, names: Iterable[str]) -> str:
    taken = set(names)
    return next(name for number in count(len(taken) + 1) if (name := f"{word}_{number}") not in taken)
