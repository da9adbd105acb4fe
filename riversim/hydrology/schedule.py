"""Release rules to a daily schedule."""

from collections.abc import Sequence

import numpy as np

from riversim.hydrology.metrics import known_mean
from riversim.study.calendar import SLOTS, Calendar, nearest, shifted
from riversim.study.units import HM3_PER_M3S_DAY
from riversim.study.water import ByStorage, Release

_NO_LIMIT = 1e30


class Schedule:
    """The flow wanted on each slot: `gain` × a starting flow, kept between `low` and `high`.

    The starting flow is `base`, or where `policy` is not -1, what `policies[policy]` makes of the storage in slot
    `decided`. Every rule but a move keeps this form, so rules apply in the order written even though storage is not
    yet known.
    """

    def __init__(self, calendar: Calendar, base: np.ndarray, real: np.ndarray) -> None:
        slots = base.shape[1]
        self.calendar, self.base, self.real = calendar, base.copy(), real
        self.gain, self.low, self.high = np.ones(slots), np.zeros(slots), np.full(slots, _NO_LIMIT)
        self.policy, self.decided = np.full(slots, -1), np.zeros(slots, dtype=int)
        self.policies: list[ByStorage] = []

    def follow(self, rules: Sequence[Release], years: Sequence[int | None]) -> "Schedule":
        """Apply the rules. `years` gives the study year of each year of slots, or None to leave that year alone."""
        for rule in rules:
            window = self.calendar.window(rule.from_, rule.to)
            if rule.by_storage:
                self.policies.append(rule.by_storage)
            for index, year in enumerate(years):
                if year is not None and (rule.years is None or year in rule.years):
                    self._apply(rule, shifted(window, index))
        return self

    def flow(self, days: slice = slice(None)) -> np.ndarray:
        return np.clip(self.gain[days] * self.base[:, days], self.low[days], self.high[days])

    def _apply(self, rule: Release, window: range) -> None:
        days = slice(window.start, window.stop)
        if rule.move:
            self._move(rule, window)
        if rule.by_storage:
            self._restart(days)
            self.policy[days] = len(self.policies) - 1
            self.decided[days] = max(
                window.start - (window.start - self.calendar.slot(rule.by_storage.date)) % SLOTS, 0
            )
        if rule.scale is not None:
            for values in (self.gain, self.low, self.high):
                values[days] *= rule.scale
        if rule.pulse:
            length = len(window)
            peak = len(self.calendar.window(rule.from_, rule.pulse.date)) - 1 if rule.pulse.date else length // 2
            triangle = np.interp(np.arange(length), [-1, peak, length], [0, rule.pulse.peak, 0])
            self._bound(days, np.maximum, triangle[: len(self.low[days])])
        for level, limit in (
            (rule.set, np.maximum),
            (rule.set, np.minimum),
            (rule.at_least, np.maximum),
            (rule.at_most, np.minimum),
        ):
            if level is not None:
                self._bound(days, limit, level)

    def _bound(self, days: slice, limit: np.ufunc, level: float | np.ndarray) -> None:
        self.low[days], self.high[days] = limit(self.low[days], level), limit(self.high[days], level)

    def _restart(self, days: slice) -> None:
        self.gain[days], self.low[days], self.high[days] = 1, 0, _NO_LIMIT

    def _move(self, rule: Release, window: range) -> None:
        """Cut the giving window's days in proportion to their flow above `leave`, and spread that evenly."""
        move = rule.move
        assert move is not None
        giving = nearest(self.calendar.window(move.from_, move.to), window)
        if min(giving.start, window.start) < 0 or max(giving.stop, window.stop) > len(self.gain):
            return  # at the edge of the years that only pad the trace
        gives, takes = slice(giving.start, giving.stop), slice(window.start, window.stop)
        for days in (gives, takes):
            if (self.policy[days] >= 0).any():
                raise rule.mistake("water cannot be moved on dates that depend on storage", "Change the dates.", "move")
            self.base[:, days] = self.flow(days)
            self._restart(days)
        spare = np.maximum(self.base[:, gives] - move.leave, 0)
        available = np.nansum(spare, axis=1)
        if move.share is not None:
            moved = available * move.share
        elif move.rate is not None:
            moved = np.minimum(available, move.rate * self.real[:, gives].sum(1))
        else:
            moved = np.minimum(available, (move.volume or 0) / HM3_PER_M3S_DAY)
        unknown = np.isnan(
            known_mean(spare, self.real[:, gives]) + known_mean(self.base[:, takes], self.real[:, takes])
        )
        moved[unknown] = np.nan
        self.base[:, gives] -= spare * (moved / np.maximum(available, 1e-300))[:, None]
        self.base[:, takes] += (moved / np.maximum((~np.isnan(self.base[:, takes])).sum(1), 1))[:, None]


def changed_metric(values: np.ndarray, rules: Sequence[Release], year: int) -> np.ndarray:
    """A metric from a yearly table, under the rules that name it."""
    for rule in rules:
        if rule.years is None or year in rule.years:
            values = values * (1 if rule.scale is None else rule.scale)
            low, high = (rule.at_least, rule.at_most) if rule.set is None else (rule.set, rule.set)
            values = np.clip(values, -np.inf if low is None else low, np.inf if high is None else high)
    return values
