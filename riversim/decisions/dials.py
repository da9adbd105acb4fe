"""The values that a search varies, and the study at one setting of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from riversim.amounts import amount
from riversim.errors import InputError
from riversim.study.calendar import Calendar, date_in_words, parse_date
from riversim.study.document import Key, Place, dump_document
from riversim.study.loading import Change, Study, without_searches
from riversim.study.paths import find, value_at
from riversim.study.searches import SEARCH_KEYS, Vary

_DIGITS = 4  # a value is rounded to this many places below the size of its range


@dataclass(frozen=True)
class Dial:
    """One thing to vary. Its values are as a user would write them, such as `14 in`."""

    name: str
    label: str
    paths: tuple[str, ...]
    origin: Place
    kind: Literal["number", "whole", "date", "list"]
    values: tuple[Any, ...] = ()  # empty if any value between the ends will do
    low: float = 0.0
    high: float = 0.0
    unit: str = ""  # for dates, the first: `low` and `high` count days from it

    def written(self, number: float) -> Any:
        """The value at a number between the ends."""
        if self.kind == "date":
            return Calendar({"": self.unit}).date(round(number))
        value = round(number) if self.kind == "whole" else float(f"{number:.10g}")
        return f"{value:.10g}{' ' * (self.unit != '%')}{self.unit}" if self.unit else value

    def between(self, share: float) -> Any:
        """The value that share of the way from one end to the other, to no more figures than matter."""
        width = self.high - self.low
        number = round(self.low + share * width, _DIGITS - math.floor(math.log10(width))) + 0.0
        return self.written(
            self.low if share <= 0 else self.high if share >= 1 else min(max(number, self.low), self.high)
        )

    def stepped(self, steps: int) -> "Dial":
        """With a list of values, unless it has one. Whole numbers and dates are not repeated."""
        values = self.values or dict.fromkeys(self.between(step / (steps - 1)) for step in range(steps))
        return replace(self, values=tuple(values))

    def changes(self, value: Any) -> list[Change]:
        return [Change(path, value, self.origin) for path in self.paths]

    def error(self, problem: str, mend: str) -> InputError:
        return InputError(problem, file=self.origin.file, line=self.origin.line, key=self.name, mend=mend)

    def shown(self, value: Any) -> str:
        return date_in_words(value) if self.kind == "date" else as_text(value).replace("m3", "m³")


def as_text(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, list | dict):
        parts = [f"{key}: {as_text(one)}" for key, one in value.items()] if isinstance(value, dict) else []
        return "{" + ", ".join(parts) + "}" if isinstance(value, dict) else f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else dump_document(value).split("\n")[0]


def bare(study: Study) -> Study:
    """The study without its hypotheses and searches, which need not be checked again at every setting."""
    return study.with_changes(without_searches(study))


def key_of(study: Study, path: str) -> Key | None:
    try:
        return find(study.spec, path)
    except InputError:
        return None


def owner_of(path: str, alternatives: Sequence[str]) -> str | None:
    """The alternative that a path lies in."""
    return max((name for name in alternatives if f"{path}.".startswith(f"alternatives.{name}.")), key=len, default=None)


def paths_of(name: str, vary: Vary) -> tuple[str, ...]:
    return tuple(path.strip() for path in vary.path or (name,))


def short_label(path: str) -> str:
    """The end of a path in words: `Regulations, min length`."""
    *others, last = path.split(".")
    words = [*[word for word in others if not word.isdigit()][-1:], last]
    text = (" " if last.isdigit() else ", ").join(words).replace("_", " ")
    return text[:1].upper() + text[1:]


def make_dials(
    study: Study, base: Study, varied: Mapping[str, Vary], paths: Mapping[str, tuple[str, ...]] | None = None
) -> list[Dial]:
    """The dials of one of `study`'s searches, which will be turned on `base`. `paths` replaces those written."""
    dials, taken = [], dict[Any, str]()
    short = {name: short_label(name) if name in paths_of(name, vary) else name for name, vary in varied.items()}
    names = {name: label if list(short.values()).count(label) == 1 else name for name, label in short.items()}
    for name, vary in varied.items():
        own = paths[name] if paths else paths_of(name, vary)
        dial = Dial(name, vary.label or names[name], own, study.document.place(vary.key), "list")
        for path in own:
            if path.split(".")[0] in ("format", *SEARCH_KEYS):
                raise dial.error(f"'{path}' cannot be varied", "Vary a value of the river or of an alternative.")
            if (other := taken.setdefault(key_of(base, path) or path, name)) != name:
                raise dial.error(f"this varies the same value as '{other}'", "Keep one of the two.")
        dial = _between(dial, vary, base) if vary.values is None else _listed(dial, vary.values)
        dials.append(dial.stepped(vary.steps) if vary.steps else dial)
    return dials


def _listed(dial: Dial, values: Sequence[Any]) -> Dial:
    texts = list(map(as_text, values))
    for text in (text for text in texts if texts.count(text) > 1):
        raise dial.error(f"the value {text} is repeated", "Give each value once.")
    units = {found[1] for found in map(amount, values) if found and found[0]}
    if "" in units and len(units) > 1:
        raise dial.error("some values have a unit and some have none", "Write the unit after each: 8 in, 10 in.")
    return replace(dial, values=tuple(values))


def _between(dial: Dial, vary: Vary, base: Study) -> Dial:
    first, last = str(vary.from_), str(vary.to)
    low, high = amount(first), amount(last)
    if low is None or high is None:
        return _dates(dial, first, last)
    units = {unit for number, unit in (low, high) if number or unit}
    if len(units) > 1:
        raise dial.error(f"'{first}' and '{last}' are not in one unit", "Write the same unit after both ends.")
    if low[0] >= high[0]:
        raise dial.error("the ends are swapped or equal", "Put the lower end first.")
    dial = replace(dial, kind="number", low=low[0], high=high[0], unit=next(iter(units), ""))
    if isinstance(_example(dial, base, (first, last)), float):
        return dial
    if low[0] % 1 or high[0] % 1:
        raise dial.error("this value takes only whole numbers", "Write whole numbers for both ends.")
    return replace(dial, kind="whole")


def _dates(dial: Dial, first: str, last: str) -> Dial:
    try:
        first, last = parse_date(first), parse_date(last)
    except ValueError:
        mend = "Write numbers such as 8 in, or dates such as 01-15. Give anything else as a list of values."
        raise dial.error(f"'{first}' and '{last}' are not two numbers or two dates", mend) from None
    if first == last:
        raise dial.error("the ends are equal", "Give two different dates.")
    return replace(dial, kind="date", high=Calendar({"": first}).slot(last), unit=first)


def _example(dial: Dial, base: Study, ends: Sequence[str]) -> Any:
    """A checked value at the dial's path, which tells its type."""
    path, errors = dial.paths[0].removesuffix(".value"), []
    if key := key_of(base, path):
        return value_at(base.spec, key)
    for end in ends:
        try:
            study = base.with_changes(dial.changes(end))
        except InputError as error:
            errors.append(error)
        else:
            key = key_of(study, path)
            return value_at(study.spec, key) if key else 0.0
    if any("is missing" in error.problem for error in errors):  # it may need a key that another dial gives
        return 0.0
    raise errors[0]


def turned(base: Study, dials: Sequence[Dial], values: Sequence[Any]) -> Study:
    """The study at one setting, checked as it would be with `--set`."""
    changes = [change for dial, value in zip(dials, values, strict=True) for change in dial.changes(value)]
    study = base.with_changes(changes)
    for part in ("alternatives", "measures", "goals"):
        if list(getattr(study.spec, part)) != list(getattr(base.spec, part)):
            dial = next((one for one in dials if one.paths[0].startswith(part)), dials[0])
            raise dial.error(f"this adds or removes {part}", "Vary only the values inside them.")
    return study


def in_metric(study: Study, dial: Dial, value: Any) -> Any:
    """For CSV: a number in metric units, or else text. `study` has the dial at `value`."""
    key = key_of(study, dial.paths[0].removesuffix(".value"))
    checked = value_at(study.spec, key) if key else None
    if isinstance(checked, tuple) and all(isinstance(one, float) for one in checked):
        return as_text(list(checked))
    return checked if isinstance(checked, int | float) and not isinstance(checked, bool) else as_text(value)
