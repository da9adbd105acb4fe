"""From settings and a draft to the controls on the page, each with what using it does to the draft."""

import copy
import datetime
import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riversim.app.amounts import Amount, digits, round_up, track
from riversim.app.draft import REMOVE, Draft, bare, listed, put, written
from riversim.app.settings import GOAL, Setting
from riversim.study.calendar import parse_date
from riversim.study.checks import flow_names
from riversim.study.display import Scale, labels
from riversim.study.document import Key, dotted
from riversim.study.provenance import is_annotated

Data = dict[str, Any]
Edit = Callable[[Data, Any], Data]  # from the data and what the control sent


@dataclass(frozen=True)
class Button:
    id: str
    label: str


@dataclass
class Control:
    id: str
    path: str  # as an error would give it
    kind: str
    label: str
    value: Any = None
    unit: str = ""
    hint: str = ""
    track: tuple[str, str, str] | None = None  # a slider's ends and step
    choices: Mapping[str, str] = field(default_factory=dict)
    inside: list["Panel"] = field(default_factory=list)
    remove: Button | None = None
    fix: Button | None = None  # takes away the value's range


@dataclass
class Panel:
    """The controls of one mapping, and buttons for the keys that it could also have."""

    id: str
    controls: list[Control]
    more: list[Button]


def identity(*words: Any) -> str:
    """An id for the page, whatever is in the user's names."""
    return "c" + hashlib.sha256(json.dumps(words).encode()).hexdigest()[:12]


class Controls:
    """`data` is the draft's, with any shared rules copied to where their controls will write them."""

    def __init__(self, draft: Draft, data: Data, means: Mapping[str, float]) -> None:
        self.draft, self.spec, self.data, self.means = draft, draft.spec, data, means
        self.edits: dict[str, tuple[Key, Edit]] = {}

    def register(self, verb: str, key: Key, edit: Edit) -> str:
        self.edits[identity(verb, *key)] = key, edit
        return identity(verb, *key)

    def setter(self, verb: str, label: str, key: Key, value: Any) -> Button:
        return Button(self.register(verb, key, lambda data, _: put(data, key, value)), label)

    def panel(self, settings: Sequence[Setting], key: Key, rule: Key | None = None) -> Panel:
        """`rule` is the key of the rule or goal that holds this mapping."""
        rule, own = rule or key, bare(self.data, key)
        given = own if isinstance(own, dict) else {}
        panel = Panel(identity("panel", *key), [], [])
        for setting in settings:
            offered = not setting.needs or any(name in given for name in setting.needs)
            if setting.choices and len(self.choices(setting.choices)) < 2:
                continue
            if setting.key in given or (setting.always and offered):
                panel.controls.append(self.control(setting, (*key, setting.key), rule))
            elif offered:
                panel.more.append(self._adder(setting, key, rule))
        return panel

    def choices(self, which: str) -> dict[str, str]:
        river = self.spec.river
        if which == "measures":
            return labels(self.spec.measures)
        if which == "metrics":
            return {name: label for name, label in labels(river.flow_metrics).items() if river.flow_metrics[name].file}
        inflow = river.reservoir.inflow if river.reservoir else None
        names = [name for name in flow_names(river) if name != inflow] if which == "flows" else getattr(river, which)
        return {name: name.replace("_", " ") for name in names}

    def control(self, setting: Setting, key: Key, rule: Key) -> Control:
        value = bare(self.data, key)
        control = Control(identity("set", *key), dotted(key), setting.kind, setting.label, value, hint=setting.hint)
        if not (setting.always or setting.required or setting.key in setting.needs):
            control.remove = self.setter("remove", f"Remove: {setting.label}", key, REMOVE)
        if setting.kind == "group":
            keys = [(*key, index) for index in range(len(listed(value)))] if setting.many else [key]
            control.inside = [self.panel(setting.parts, one, rule) for one in keys]
            return control
        stored: Callable[[Any], Any]
        match setting.kind:
            case "text":
                control.value = ", ".join(map(str, listed(value)))
                stored = _stripped
            case "date":
                control.value = _month_and_day(value)
                stored = _stripped
            case "switch":
                control.value = str(value).lower() in ("true", "yes", "on", "1", "y", "t")
                stored = bool
            case "one":
                control.value, control.choices = str(value), self.choices(setting.choices)
                stored = str
            case "some":
                control.choices = self.choices(setting.choices)
                control.value = list(map(str, listed(value))) or list(control.choices)
                stored = _names
            case _:
                stored = self._number(control, setting, key, rule).stored

        def edit(data: Data, sent: Any) -> Data:
            data = _entered(data, key, stored(sent), always=setting.always)
            return self._with_new_level(data, key[:-1]) if setting.key == "measure" else data

        self.register("set", key, edit)
        return control

    def _with_new_level(self, data: Data, holder: Key) -> Data:
        """The level of one measure means nothing for another."""
        after = Controls(self.draft, data, self.means)
        for level in (one for one in GOAL if one.kind == "level" and one.key in bare(data, holder)):
            key = (*holder, level.key)
            data = put(data, key, after.start(level, 1, key, holder))
        return data

    def amount(self, setting: Setting, key: Key, rule: Key) -> Amount:
        metric = self.spec.river.flow_metrics.get(str(bare(self.data, (*rule, "metric"))))
        if setting.kind == "flow" and metric and not metric.is_flow:
            return Amount()
        if setting.kind in ("flow", "length", "volume"):
            return Amount.measured(self.spec, setting.kind)
        if setting.kind == "level":
            measure = self._measure(key[:-1])
            scale = Scale.of(self.spec, measure)
            return Amount(scale.unit, scale.factor, level_of=(measure, self.spec))
        if setting.kind in ("share", "percent"):
            return Amount("%", 100.0)
        return Amount(setting.unit, whole=setting.kind == "whole")

    def _measure(self, holder: Key) -> str:
        name = str(bare(self.data, (*holder, "measure")))
        return name if name in self.spec.measures else next(iter(self.spec.measures))

    def _usual(self, setting: Setting, key: Key, rule: Key) -> float:
        """The size of such a number on this river, in the study's own units."""
        river, typical = self.spec.river, self.draft.typical
        if setting.kind == "flow":
            name = str(bare(self.data, (*rule, "flow")) or bare(self.data, (*rule, "metric")))
            return abs(typical.get(name) or typical.get(river.reservoir.inflow if river.reservoir else "") or 1.0)
        if setting.kind == "level":
            return self.means.get(self._measure(key[:-1])) or 1.0
        if setting.kind == "length":
            return 1.25 * max((one.growth.l_inf for one in river.species.values() if one.growth), default=500)
        return 1.0

    def _number(self, control: Control, setting: Setting, key: Key, rule: Key) -> Amount:
        amount, note = self.amount(setting, key, rule), written(self.data, key)
        value = setting.start if control.value is None and setting.always else control.value
        control.kind, control.unit, control.value = "number", amount.unit, amount.text(value)
        now, ends = amount.number(value) or 0.0, None
        if is_annotated(note, key) and isinstance(note.get("range"), list):
            ends = [amount.number(end) or 0.0 for end in note["range"]]
            control.hint = f"Uncertain: {digits(ends[0])} to {digits(ends[1])} {amount.unit}".replace(" %", "%")
            certain = {name: part for name, part in note.items() if name != "range"}
            fix = self.register("fix", key, lambda data, _: _with_note(data, key, certain))
            control.fix = Button(fix, "Make it exact")
        if bare(self.data, (*rule, "metric")) is not None:  # a ratio is not released
            control.label = control.label.removeprefix("Release ").replace(" the flow", "").capitalize()
        if setting.key == "effort" and bare(self.data, (*rule, "catchability")) is None:
            control.hint = "This sets only the trips. The rate below sets how many fish are caught."
        if setting.slider:
            least = setting.slider * self._usual(setting, key, rule) * amount.factor
            high = max(least, now) if setting.kind in ("share", "length") else round_up(max(abs(least), 2 * now))
            low, high = ends if ends and ends[0] < ends[1] else (min(0, 2 * now), high)
            low, high, step = track(low, high, whole=amount.whole)
            control.track = digits(low), digits(high), digits(step)
        return amount

    def _adder(self, setting: Setting, holder: Key, rule: Key) -> Button:
        key = (*holder, setting.key)

        def add(data: Data, _: Any) -> Data:
            levels = [bare(data, (*holder, other)) for other in setting.replaces if setting.kind == "level"]
            value = next((level for level in levels if level is not None), None)
            for other in setting.replaces:
                data = put(data, (*holder, other), REMOVE)
            return put(data, key, self.start(setting, setting.start, key, rule) if value is None else value)

        return Button(self.register("add", key, add), setting.label)

    def start(self, setting: Setting, start: Any, key: Key, rule: Key) -> Any:
        """The first value of a key that has just been added."""
        parts = {part.key: part for part in setting.parts}
        if isinstance(start, dict):
            return {name: self.start(parts[name], one, (*key, name), rule) for name, one in start.items()}
        if isinstance(start, list):
            return [self.start(parts[index], one, (*key, index), rule) for index, one in enumerate(start)]
        if setting.kind in ("one", "some"):
            return next(iter(self.choices(setting.choices)))
        if setting.kind == "date":
            return self._date_near(setting, rule)
        if setting.kind in ("flow", "level"):
            return self.amount(setting, key, rule).rounded((start or 1) * self._usual(setting, key, rule))
        if setting.kind in ("length", "volume"):
            return self.amount(setting, key, rule).rounded(start)
        return f"{self.spec.start_year}+" if setting.key == "years" else start

    def _date_near(self, setting: Setting, rule: Key) -> str:
        """Water is first taken from the two months before the window, and a peak first falls on its first day."""
        try:
            opens = datetime.date.fromisoformat(f"2000-{parse_date(bare(self.data, (*rule, 'from')))}")
        except ValueError:
            opens = datetime.date(2000, 1, 1)
        return f"{opens - datetime.timedelta({'from': 61, 'to': 1}.get(str(setting.key), 0)):%m-%d}"


def _stripped(sent: Any) -> str | None:
    return str(sent).strip() or None


def _names(sent: Any) -> list[str]:
    return [str(name) for name in listed(sent)]


def _month_and_day(value: Any) -> tuple[str, str]:
    month, _, day = str(value or "").partition("-")
    return month.strip().zfill(2), day.lstrip("0") or day


def _entered(data: Data, key: Key, value: Any, *, always: bool) -> Data:
    """A value that was measured or fitted is so no longer, once it has been changed."""
    note = written(data, key)
    if value is None and always and isinstance(key[-1], str):
        return put(data, key, REMOVE)
    if is_annotated(note, key) and note["value"] != value and note.get("basis") in ("measured", "fitted"):
        was = f"{note['value']}, {note['basis']}" + (f": {note['source']}" if note.get("source") else "")
        data = _with_note(data, key, note | {"basis": "assumed", "source": f"Changed in the workbench from {was}"})
    return put(data, key, value)


def _with_note(data: Data, key: Key, note: Data) -> Data:
    """`put` would go inside the provenance that is there."""
    holder = copy.copy(bare(data, key[:-1]))
    holder[key[-1]] = note
    return put(data, key[:-1], holder)
