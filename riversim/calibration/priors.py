"""Priors. Each maps a standard normal score to a value, so that the fit works on scores that have no bounds."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from riversim.study.display import number

_START_SCORES = np.linspace(-3, 3, 1201)


@dataclass(frozen=True)
class Prior:
    """With `log`, the shape is that of the value's logarithm, and `spread` is on that scale."""

    shape: Literal["flat", "normal", "triangular"]
    low: float = -math.inf
    high: float = math.inf
    centre: float = 0.0
    spread: float = 1.0
    log: bool = False

    def value(self, scores: np.ndarray) -> np.ndarray:
        low, high, centre = self.low, self.high, self.centre
        if self.log:
            low, high, centre = (math.log(one) if one > 0 else -math.inf for one in (low, high, centre))
        below, above = ndtr(scores), ndtr(-scores)
        if self.shape == "flat":
            values = low + (high - low) * below
        elif self.shape == "triangular":
            rising, falling = (high - low) * (centre - low), (high - low) * (high - centre)
            rises = below * (high - low) < centre - low
            values = np.where(rises, low + np.sqrt(below * rising), high - np.sqrt(above * falling))
        else:  # each tail from its own side, to keep its precision
            first, last = (low - centre) / self.spread, (high - centre) / self.spread
            mass = ndtr(last) - ndtr(first) if first < 0 else ndtr(-first) - ndtr(-last)
            from_below, from_above = ndtr(first) + below * mass, ndtr(-last) + above * mass
            tail = ndtri(np.clip(np.minimum(from_below, from_above), 1e-300, None))
            values = centre + self.spread * np.where(from_below < from_above, tail, -tail)
        return np.clip(np.exp(values) if self.log else values, self.low, self.high)

    def start_score(self, value: float | None) -> float:
        """The score of a value, kept away from the ends, where the search could not feel its way back."""
        if value is None:
            return 0.0
        score = float(np.interp(value, self.value(_START_SCORES), _START_SCORES))
        return score if abs(score) < 3 else math.copysign(1.5, score)

    def __str__(self) -> str:
        ends = f"{number(self.low)} to {number(self.high)}"
        if self.shape == "flat":
            return f"flat{' on the log scale' * self.log}, {ends}"
        if self.shape == "triangular":
            return f"triangular, {ends}, peak {number(self.centre)}"
        if self.log:
            text = f"lognormal, median {number(self.centre)}, cv {number(math.sqrt(math.expm1(self.spread**2)))}"
        else:
            text = f"normal, mean {number(self.centre)}, sd {number(self.spread)}"
        uncut = Prior("normal", 0 if self.log else -math.inf, math.inf, self.centre, self.spread, self.log)
        least, most = uncut.value(np.array([-3.0, 3.0]))
        cuts = [f"above {number(self.low)}"] * bool(self.low > least) + [f"below {number(self.high)}"] * bool(
            self.high < most
        )
        return text + (f", kept {' and '.join(cuts)}" if cuts else "")


def lognormal(median: float, cv: float, low: float = 0.0, high: float = math.inf) -> Prior:
    return Prior("normal", low, high, median, math.sqrt(math.log1p(cv**2)), log=True)
