"""The scale on which an observation is compared with the model, and its own error on that scale.

The scale is ln(x + offset); for a percentage it is ln((x + offset) / (100 − x + offset)). The offset is negligible
but for zeros and percentages.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riversim.calibration.rows import Rows
from riversim.calibration.schema import ERROR_COLUMNS
from riversim.errors import InputError
from riversim.study.units import Dimension, factor, is_unit
from riversim.tables.numbers import parse_number

Z95 = 1.959964
_NEGLIGIBLE = 1e-9
_ERROR_OF_ZERO = math.log(2)  # so that a prediction equal to the offset lies one standard deviation away
_UNITS: dict[str, tuple[Dimension, float]] = {
    "mean_length": ("length", 1.0),
    **dict.fromkeys(("biomass", "yield", "production", "biomass_exported"), ("weight", 1e-3)),
}
_LIMITS = {"qsd": (100, "Give it in per cent."), "survival": (5, "Write 0.23 for 23%.")}


def to_scale(values: np.ndarray, offset: np.ndarray, is_percent: np.ndarray) -> np.ndarray:
    values = np.maximum(values, 0)
    return np.log((values + offset) / np.where(is_percent, np.maximum(100 - values, 0) + offset, 1))


def from_scale(scaled: np.ndarray, offset: np.ndarray, is_percent: np.ndarray) -> np.ndarray:
    odds = np.exp(np.minimum(scaled, 300))
    percent = np.minimum((odds * (100 + offset) - offset) / (1 + odds), 100)
    return np.maximum(np.where(is_percent, percent, odds - offset), 0)


@dataclass(frozen=True)
class Reading:
    """A row's numbers in riversim's units; NaN where it gives none."""

    estimate: float
    se: float
    lower95: float
    upper95: float
    sample_size: float
    log_interval: bool  # the error comes from an interval that is symmetric on the log scale


class ReadingReader:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._numbers = {name: rows.numbers(name) for name in ("estimate", *ERROR_COLUMNS)}
        self._cells = {name: rows.text(name) for name in self._numbers}

    def reading(self, row: int, kind: str, is_index: bool) -> Reading:
        given = {name: float(column[row]) for name, column in self._numbers.items()}
        for name, value in given.items():
            if value < 0 and name != "lower95":
                raise self.rows.error(row, name, f"{value:g} is below zero", "Mend the row, or leave it out.")
        for name in given.keys() - {"cv", "sample_size"}:
            given[name] *= self._to_percent(row, name) if kind == "qsd" else self._to_metric(name, kind)
        estimate, low, high, size = (given[name] for name in ("estimate", "lower95", "upper95", "sample_size"))
        limit, mend = _LIMITS.get(kind, (1e15, "Check the number."))
        if estimate > limit and not (is_index and kind == "survival"):
            raise self.rows.error(row, "estimate", f"{estimate:g} is too large for {kind or 'an estimate'}", mend)
        if kind == "mean_length" and estimate == 0:
            raise self.rows.error(row, "estimate", "a mean length cannot be 0", "Leave it blank if there were no fish.")
        if low > estimate or high < estimate:
            problem = "the estimate lies outside its own interval"
            raise self.rows.error(row, "lower95" if low > estimate else "upper95", problem, "Check the columns.")
        if given["cv"] > 5:
            raise self.rows.error(row, "cv", f"a cv of {given['cv']:g} is too large", "Write 0.2 or 20% for 20%.")
        errors = (
            *(given["se"], given["cv"] * estimate, (high - low) / (2 * Z95), given["half_width95"] / Z95),
            given["sd"] / math.sqrt(size) if size > 0 else math.nan,
        )
        used = next((index for index, error in enumerate(errors) if 0 < error < math.inf), None)
        se = math.nan if used is None else errors[used]
        lopsided = used == 2 and low > 0 and abs(estimate - math.sqrt(low * high)) < abs(estimate - (low + high) / 2)
        if math.isnan(low) and math.isnan(high):
            low, high = float(np.maximum(estimate - Z95 * se, 0)), float(np.minimum(estimate + Z95 * se, limit))
        return Reading(estimate, se, low, high, size, lopsided)

    def _to_metric(self, name: str, kind: str) -> float:
        """By the entry's `unit`, or else by the end of the heading: `length_in`."""
        entry = self.rows.entry
        if kind not in _UNITS:
            if entry.unit:
                raise entry.mistake(f"{kind or 'a ratio'} has no unit to choose", "Remove `unit`.", "unit")
            return 1.0
        dimension, scale = _UNITS[kind]
        endings = [(self.rows.column(one) or "").rpartition("_")[2] for one in (name, "estimate")]
        unit = entry.unit or next((ending for ending in endings if is_unit(ending, dimension)), None)
        try:
            return factor(unit, dimension) * scale if unit else 1.0
        except InputError as error:
            raise entry.mistake(error.problem, error.mend or "", "unit") from None

    def _to_percent(self, row: int, name: str) -> float:
        """The table reader makes 0.12 of `12%`, unless the heading says per cent."""
        cell, value = self._cells[name][row], self._numbers[name][row]
        written = parse_number(cell.removesuffix("%").strip().replace(",", "."), "point")
        return round(written / value) if cell.endswith("%") and written and value > 0 else 1.0


def own_errors(readings: Sequence[Reading], kind: str, cv: float | str | None) -> tuple[np.ndarray, np.ndarray]:
    """The offsets and own errors of one series. An error is NaN where neither the row nor `cv` gives one."""
    positive = [one.estimate for one in readings if one.estimate > 0]
    faintest = min(positive) / 2 if positive else 0.005 if kind in ("survival", "total_mortality", "") else 0.5
    pairs = [_of_percent(one, cv) if kind == "qsd" else _of_amount(one, cv, faintest) for one in readings]
    return np.array([offset for offset, _ in pairs]), np.array([error for _, error in pairs])


def _of_amount(one: Reading, cv: float | str | None, faintest: float) -> tuple[float, float]:
    if one.estimate == 0:
        return one.se if one.se > 0 else 1.0 if cv == "poisson" else faintest, _ERROR_OF_ZERO
    offset = _NEGLIGIBLE * one.estimate
    if one.log_interval:
        return offset, math.log(one.upper95 / one.lower95) / (2 * Z95)
    stated = one.estimate**-0.5 if cv == "poisson" else float(cv or math.nan)
    return offset, math.sqrt(math.log1p(min(one.se / one.estimate if one.se > 0 else stated, 1e6) ** 2))


def _of_percent(one: Reading, cv: float | str | None) -> tuple[float, float]:
    """Half a fish is added to each side, as in the empirical logit."""
    offset = 50 / one.sample_size if one.sample_size > 0 else 0.5
    slope = 1 / (one.estimate + offset) + 1 / (100 - one.estimate + offset)
    if one.se > 0:
        return offset, one.se * slope
    if one.sample_size > 0:
        return offset, math.sqrt(slope * 100 / one.sample_size)
    if one.estimate in (0, 100):
        return offset, _ERROR_OF_ZERO
    return offset, cv * one.estimate * slope if isinstance(cv, float) else math.nan
