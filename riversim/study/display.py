"""Numbers in the units that a study asks for. Stored results are always metric."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from riversim.study.measures import QUANTITIES
from riversim.study.schema import StudySpec
from riversim.study.units import factor

FEW_REPLICATES = 100
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

# For each metric unit: the US one, and how many of it make one.
_US = {
    "mm": ("in", 1 / factor("in", "length")),
    "km": ("mi", 1 / factor("mi", "distance")),
    "kg": ("lb", 1000 / factor("lb", "weight")),
    "m³/s": ("cfs", 1 / factor("cfs", "flow")),
    "hm³": ("acre-feet", 1 / factor("af", "volume")),
}


def shown(spec: StudySpec, unit: str) -> tuple[str, float]:
    """The unit to show in place of a metric one, and what to multiply by."""
    return _US.get(unit, (unit, 1.0)) if spec.units == "us" else (unit, 1.0)


def metric_unit(spec: StudySpec, name: str) -> tuple[str, float]:
    """As `shown`, for a flow metric."""
    metric = spec.river.flow_metrics[name]
    return shown(spec, "m³/s" if metric.is_flow else "days" if metric.statistic == "days_below" else "")


def measure_unit(spec: StudySpec, name: str) -> tuple[str, float]:
    """As `shown`, for a measure."""
    measure = spec.measures[name]
    unit, scale = (
        metric_unit(spec, measure.metric) if measure.metric else shown(spec, QUANTITIES[measure.quantity].unit)
    )
    if measure.per_km:
        distance, per_km = shown(spec, "km")
        unit, scale = f"{unit}/{distance}", scale / per_km
    if measure.over:
        under, under_scale = measure_unit(spec, measure.over)
        unit, scale = "" if under == unit else f"{unit} per {under}" if under else unit, scale / under_scale
    return unit, scale


def number(value: float, *, digits: int = 3, signed: bool = False) -> str:
    """About `digits` significant figures, with thousands separators and a true minus sign. Large numbers keep all."""
    if value != value:
        return "–"
    if abs(value) == float("inf"):
        return "−∞" if value < 0 else "∞"
    value = float(f"{value:.{digits}g}") if abs(value) < 10**digits else value
    if abs(value) >= 1e15 or 0 < abs(value) < 1e-4:
        text = f"{abs(value):.{digits - 1}e}"
    else:
        decimals = max(0, digits - 1 - int(f"{value:e}".split("e")[1])) if value else 0
        text = f"{abs(value):,.{decimals}f}"
    return ("−" if value < 0 else "+" if signed and value > 0 else "") + text


def metric_range(spec: StudySpec, name: str, low: float, high: float) -> str:
    unit, scale = metric_unit(spec, name)
    return f"{number(low * scale)} to {number(high * scale)} {unit}".rstrip()


def percent(share: float) -> str:
    """Never 0% for something that happened, nor 100% for something that did not always."""
    return "under 1%" if 0 < share <= 0.005 else "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def chance(share: float, replicates: int) -> str:
    """A share of replicates. No simulation shows that something is certain, and a small one gives only a count."""
    if replicates < FEW_REPLICATES:
        return f"{round(share * replicates)} of {replicates}"
    return percent(min(max(share, 1e-9), 1 - 1e-9))


def printable(text: object) -> str:
    """Text without the control characters that would steer a terminal or break XML. Line ends stay."""
    return _UNPRINTABLE.sub(" ", str(text))


def listed(words: Sequence[str], most: int = 4) -> str:
    """a, b and c; past `most`, the rest are counted."""
    words = [*words[: most - 1], f"{len(words) - most + 1} more"] if len(words) > most else list(words)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def labels(parts: Mapping[str, Any]) -> dict[str, str]:
    """What to call each alternative, measure, goal or metric: its label, or its name. No two are called alike."""
    own = {name: " ".join(printable(part.label or "").split()) or name for name, part in parts.items()}
    uses = Counter(own.values())
    return {name: text if uses[text] == 1 or text == name else f"{text} ({name})" for name, text in own.items()}


def quoted(text: str) -> str:
    return f"“{text}”"


def years_in_words(years: Iterable[int], through: str = "-") -> str:
    """1965-1970, 1974."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}{through}{run[-1]}" for run in runs)


def year_span(years: Sequence[int]) -> str:
    """2025 to 2030, 2040."""
    text = years_in_words(years, " to ")
    return text if years[0] > 1000 else f"year{'s' * (len(years) > 1)} {text}"


@dataclass(frozen=True)
class Scale:
    """How one measure is shown."""

    label: str
    unit: str
    factor: float
    is_chance: bool = False  # the share of years in which something happens

    @staticmethod
    def of(spec: StudySpec, name: str) -> "Scale":
        label, measure = labels(spec.measures)[name], spec.measures[name]
        if measure.quantity == "filled" and not measure.over:
            return Scale(label, "% of years", 100.0, is_chance=True)
        return Scale(label, *measure_unit(spec, name))

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, value: float, *, signed: bool = False) -> str:
        return number(value * self.factor, signed=signed)

    def mean(self, value: float) -> str:
        """As `text`, but a mean over replicates does not show that something happens always, or never."""
        if self.is_chance and not 0.005 < value < 0.995:
            return "over 99" if value > 0.5 else "under 1"
        return self.text(value)

    def span(self, low: float, high: float, *, signed: bool = False) -> str:
        return f"{self.text(low, signed=signed)} to {self.text(high, signed=signed)}"

    def with_unit(self, text: str, *, difference: bool = False) -> str:
        if self.unit.startswith("%"):
            return f"{text} percentage points" if difference else text + self.unit
        return f"{text} {self.unit}".rstrip()
