"""A number between the study file and its box and slider, in the units that the user has chosen."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.errors import InputError
from riversim.study.display import shown
from riversim.study.levels import metric_level, take_levels
from riversim.study.schema import StudySpec
from riversim.study.units import Dimension, parse_quantity

_METRIC: dict[Dimension, str] = {"flow": "m³/s", "length": "mm", "volume": "hm³"}
_SPELT = {"m³/s": "m3/s", "hm³": "hm3", "acre-feet": "af"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class Amount:
    unit: str = ""
    factor: float = 1.0  # of `unit` in one of the study's own
    dimension: Dimension | None = None  # if set, the file takes the unit with the number
    whole: bool = False
    level_of: tuple[str, StudySpec] | None = None  # the measure, for a level; the file takes its unit too

    @staticmethod
    def measured(spec: StudySpec, dimension: Dimension) -> "Amount":
        return Amount(*shown(spec, _METRIC[dimension]), dimension)

    def number(self, value: Any) -> float | None:
        """What the file holds, in `unit`; None if it is not a number."""
        if self.dimension:
            try:
                return parse_quantity(value, self.dimension) * self.factor
            except InputError:
                return None
        text = str(value).strip()
        if self.level_of and (levels := take_levels({"goals": {"any": {"above": text}}})):
            try:
                return metric_level(*levels[0][2:], *self.level_of) * self.factor
            except InputError:
                return None
        if self.unit == "%" and text.endswith("%") and _NUMBER.fullmatch(text[:-1].strip()):
            return float(text[:-1])
        number = float(text) * self.factor if _NUMBER.fullmatch(text) else math.nan
        return number if math.isfinite(number) else None

    def text(self, value: Any) -> str:
        """For the box. What is not a number is shown as it was typed."""
        number = self.number(value)
        if number is None or self.whole:
            return "" if value is None else str(value)
        return digits(number)

    def stored(self, typed: str) -> Any:
        """For the file. Anything but a plain number goes in as typed, to be read or refused as in any study."""
        typed = typed.strip()
        text = typed.removesuffix("%").strip() if self.unit == "%" else typed
        text = text.replace(",", "") if _THOUSANDS.fullmatch(text) else text
        if len(text) > 30 or not _NUMBER.fullmatch(text):
            return typed or None
        if self.dimension:
            return f"{text} {_SPELT.get(self.unit, self.unit)}"
        if self.level_of and self.factor != 1 and self.unit and not self.unit.startswith("%"):
            return f"{np.format_float_positional(float(text), trim='-')} {self.unit}"
        if self.factor == 1 and text.isdigit():
            return int(text)
        number = float(f"{float(text) / self.factor:.14g}")
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def rounded(self, value: float) -> Any:
        """For the file: a round number of `unit` near a value in the study's own."""
        return self.stored(digits(float(f"{value * self.factor:.2g}")))


def digits(number: float) -> str:
    """All of a number that someone typed, and four figures of one that a change of unit has made long."""
    short = float(f"{number:.7g}")
    number = short if math.isclose(short, number, rel_tol=1e-12) else float(f"{number:.4g}")
    return np.format_float_positional(number + 0.0, trim="-") if 1e-9 < abs(number) < 1e15 else f"{number:g}"


def round_up(number: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(number))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= number * (1 - 1e-9))


def track(low: float, high: float, *, whole: bool) -> tuple[float, float, float]:
    """A slider's ends and step: round numbers that lie from `low` to `high`, at most a hundred steps apart."""
    step = max(round_up((high - low) / 100), 1 if whole else 0)
    return math.ceil(low / step - 1e-9) * step, math.floor(high / step + 1e-9) * step, step
