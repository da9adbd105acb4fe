"""A species' lengths through the year, and whatever is averaged over them. Arrays end in [group, age, set]."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from riversim.biology.growth import growth_groups, logistic, mean_length, share_above
from riversim.engine.kernel.lengths import average_above
from riversim.engine.model import by_set
from riversim.study.calendar import DAYS, Calendar
from riversim.study.river import LengthCurve, Species

# Averages that fishing needs on every day are worked out at these times of year, with straight lines between.
# Where length barely varies they change abruptly, and are worked out for every day.
_NODES = 37
_SHARP_CV = 0.03

Numbers = tuple[float, ...]  # by set, in a form that can be a cache key
Bound = Any  # a length, or one for each set; None for no bound


class _Growth(NamedTuple):
    l_inf: Numbers
    k: Numbers
    t0: Numbers
    cv: Numbers
    amplitude: Numbers
    fastest: float
    groups: int
    ages: int

    def lengths(self, since_birthday: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and standard deviation of length, [time, group, age, set]."""
        age = since_birthday[:, None, None, None] + np.arange(self.ages)[:, None]
        mean = mean_length(age, self.l_inf, self.k, self.t0, self.amplitude, self.fastest)
        offsets, within = growth_groups(self.groups)
        cv = np.array(self.cv)
        own = mean * np.maximum(1 + cv * offsets[:, None, None], 0)
        return own, np.broadcast_to(mean * cv * within, own.shape)


def _numbers(value: Any) -> Numbers:
    return tuple(by_set(value).tolist())


def _above(
    growth: _Growth, time: float | None, cut: Numbers, curve: tuple[Numbers, Numbers] | None, power: Numbers
) -> np.ndarray:
    """The mean of length ^ power × the logistic curve, over fish of at least `cut`: at one time, or at every node."""

    def value(length: np.ndarray) -> np.ndarray:
        return length ** np.array(power) * (logistic(length, *curve) if curve else 1)

    if time is None and not any(growth.cv):  # the share of each day that the fish spend at or above the cut
        edges, _ = growth.lengths(np.arange(DAYS + 1) / DAYS)
        share = np.clip((edges[1:] - cut) / np.maximum(np.diff(edges, axis=0), 1e-300), 0, 1)
        return value((edges[1:] + edges[:-1]) / 2) * np.where(edges[:-1] >= cut, 1, share)
    nodes = (np.arange(DAYS) + 0.5) / DAYS if min(growth.cv) < _SHARP_CV else np.linspace(0, 1, _NODES)
    mean, sd = growth.lengths(nodes if time is None else np.array([time]))
    if curve is None and not any(power):
        return share_above(mean, sd, np.array(cut))
    if not sd.any():
        return value(mean) * share_above(mean, sd, np.array(cut))
    return average_above(mean, sd, np.array(cut), np.array(power), tuple(map(np.array, curve)) if curve else None)


# A slider or a sweep changes one value, and needs the other averages again. One set's are small; many sets' are not.
_remembered = {True: lru_cache(maxsize=512)(_above), False: lru_cache(maxsize=32)(_above)}
_MOST_REMEMBERED = 600_000  # numbers in one average


class Sizes:
    def __init__(self, species: Species, calendar: Calendar, birthday: int) -> None:
        self.species, self._known = species, dict[Any, np.ndarray]()
        first_day = calendar.first_days[birthday]
        self._day_of_life = (np.arange(DAYS) - first_day) % DAYS
        self._growth: _Growth | None = None
        self._node, self._beyond = self._day_of_life, np.zeros(DAYS)
        if growth := species.growth:
            seasonal = growth.seasonal
            fastest = (calendar.day(seasonal.peak) - first_day) / DAYS if seasonal else 0.0
            l_inf, k, t0, cv, amplitude = map(
                _numbers, (growth.l_inf, growth.k, growth.t0, growth.cv, seasonal.amplitude if seasonal else 0)
            )
            self._growth = _Growth(l_inf, k, t0, cv, amplitude, fastest, growth.groups, species.max_age + 1)
            if min(self._growth.cv) >= _SHARP_CV:
                self._beyond, node = np.modf((self._day_of_life + 0.5) / DAYS * (_NODES - 1))
                self._node = node.astype(int)

    def since_birthday(self, day: int, *, at_end: bool = False) -> float:
        """Years from the birthday to the start, or the end, of a day of the model year."""
        return float(self._day_of_life[day] + at_end) / DAYS

    def average(
        self,
        time: float | None,
        low: Bound = None,
        high: Bound = None,
        curve: LengthCurve | None = None,
        power: Any = 0.0,
    ) -> np.ndarray:
        """The mean over all fish of length ^ power × curve(length), counting only those from `low` to below `high`.

        At a `time` since the birthday this is [group, age, set]. With None it is a series over the year, for `summed`
        and `daily`. Axes along which nothing changes may have length 1.
        """
        points = None
        if curve is not None and curve.length_50 is not None:
            points = _numbers(curve.length_50), _numbers(curve.length_95)
            if points[0] == points[1]:
                low, points = np.maximum(0 if low is None else low, points[0]), None
        low = 0.0 if low is None else low
        result = self._above(time, _numbers(low), points, _numbers(power))
        if high is not None:
            result = np.maximum(result - self._above(time, _numbers(np.maximum(low, high)), points, _numbers(power)), 0)
        return result if time is None else result[0]

    def weight(
        self, time: float | None, low: Bound = None, high: Bound = None, curve: LengthCurve | None = None
    ) -> np.ndarray:
        """As `average`, of weight in kilograms."""
        if self.species.weight is None:
            raise self.species.mistake("a measure needs this species' weight", "Add `weight: {a: …, b: …}`.")
        return self.average(time, low, high, curve, self.species.weight.b) * by_set(self.species.weight.a) / 1000

    def _above(
        self, time: float | None, cut: Numbers, curve: tuple[Numbers, Numbers] | None, power: Numbers
    ) -> np.ndarray:
        if curve is None and not any(cut) and not any(power):
            return np.ones((1, 1, 1, 1))
        if self._growth is None:
            raise self.species.mistake(
                "a rule or measure needs this species' lengths", "Add `growth: {l_inf: …, k: …}`."
            )
        key = (time, cut, curve, power)
        if key not in self._known:
            sets = max(map(len, (*self._growth[:5], cut, power, *(curve or ()))))
            size = sets * self._growth.groups * self._growth.ages * (self._node.max() + 2 if time is None else 1)
            self._known[key] = (_above if size > _MOST_REMEMBERED else _remembered[sets == 1])(self._growth, *key)
        return self._known[key]

    def summed(self, series: np.ndarray, days: range) -> np.ndarray:
        """A series' integral over some days, in years."""
        if len(series) == 1:
            return series[0] * (len(days) / DAYS)
        node, beyond = self._node[days.start : days.stop], self._beyond[days.start : days.stop]
        weights = np.bincount(node, 1 - beyond, len(series) + 1) + np.bincount(node + 1, beyond, len(series) + 1)
        used = np.flatnonzero(weights)
        return np.einsum("n,n...->...", weights[used] / DAYS, series[used])

    def daily(self, series: np.ndarray, days: range) -> np.ndarray:
        """A series' integral over each of some days, in years."""
        if len(series) == 1:
            return (series / DAYS).repeat(len(days), axis=0)
        node, beyond = self._node[days.start : days.stop], self._beyond[days.start : days.stop, None, None, None]
        return (series[node] * (1 - beyond) + series[np.minimum(node + 1, len(series) - 1)] * beyond) / DAYS
