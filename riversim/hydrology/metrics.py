"""Daily water to one number a year: flow metrics, and the measures of water."""

from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from riversim.study.calendar import SLOTS, Calendar, shifted
from riversim.study.measures import Measure
from riversim.study.river import River
from riversim.study.units import HM3_PER_M3S_DAY
from riversim.study.water import FlowMetric

ENOUGH_DAYS = 0.9  # a window with a smaller share of its days known has no value
LOWEST_DIVISOR = 1e-3  # m³/s; a dry river gives a large ratio, not an infinite one


@dataclass(frozen=True)
class Traces:
    """Runs of whole model years, each array [trace, slot], with NaN in slots that are unknown or not real.

    The years reported are `years`; the others are there for windows that reach past them.
    """

    calendar: Calendar
    real: np.ndarray
    flows: dict[str, np.ndarray]
    years: range
    dam: dict[str, np.ndarray] = field(default_factory=dict)  # storage, spill, unmet, shortfall

    def days(self, values: np.ndarray, window: range) -> np.ndarray:
        """A view [year, trace, day] of a window in each reported year."""
        views = sliding_window_view(values, len(window), axis=1)[:, shifted(window, self.years.start).start :: SLOTS]
        return views[:, : len(self.years)].swapaxes(0, 1)

    def mean(self, values: np.ndarray, window: range) -> np.ndarray:
        """[year, trace]; NaN where too few days are known."""
        return known_mean(self.days(values, window), self.days(self.real, window))

    def total(self, values: np.ndarray, window: range) -> np.ndarray:
        """The sum over the window, in which unknown days count as the mean of the rest."""
        return self.mean(values, window) * self.days(self.real, window).sum(-1)


def known_mean(days: np.ndarray, real: np.ndarray) -> np.ndarray:
    known = ~np.isnan(days)
    count = known.sum(-1)
    mean = np.sum(days, axis=-1, where=known) / np.maximum(count, 1)
    return np.where(count >= np.maximum(ENOUGH_DAYS * real.sum(-1), 1), mean, np.nan)


def metric_values(metric: FlowMetric, traces: Traces) -> np.ndarray:
    """[year, trace]. A window belongs to the model year in which it opens."""
    first, *others = (traces.flows[name] for name in metric.flow or ())
    flow = sum(others, first)
    window = traces.calendar.window(metric.from_, metric.to)
    mean = traces.mean(flow, window)
    if metric.statistic == "mean":
        return mean
    if metric.statistic == "days_below":
        return traces.total(np.where(np.isnan(flow), np.nan, flow < (metric.threshold or 0) * (1 - 1e-12)), window)
    days = traces.days(flow, window)
    low, high = (np.where(np.isnan(mean), np.nan, extreme.reduce(days, axis=-1)) for extreme in (np.fmin, np.fmax))
    if metric.statistic == "max_min_ratio":
        return np.maximum(high, LOWEST_DIVISOR) / np.maximum(low, LOWEST_DIVISOR)
    if metric.over is not None:
        return low / np.maximum(traces.mean(flow, over_window(metric, traces.calendar)), LOWEST_DIVISOR)
    return low if metric.statistic == "min" else high


def over_window(metric: FlowMetric, calendar: Calendar) -> range:
    """The window of the mean in `min_over_mean`: this year's, or last year's if it would come wholly after."""
    assert metric.over is not None
    own, other = calendar.window(metric.from_, metric.to), calendar.window(metric.over.from_, metric.over.to)
    return shifted(other, -int(other.start >= own.stop))


def released_flow(measure: Measure, river: River) -> str:
    return measure.flow or (river.reservoir.outflow if river.reservoir else next(iter(river.flows)))


def water_measure(measure: Measure, river: River, traces: Traces) -> np.ndarray:
    """[year, trace] of a measure of water."""
    window = traces.calendar.window(measure.from_, measure.to)
    if measure.quantity == "water_released":
        return traces.total(traces.flows[released_flow(measure, river)], window) * HM3_PER_M3S_DAY
    assert river.reservoir is not None
    if measure.quantity == "storage":
        return traces.days(traces.dam["storage"], traces.calendar.window(measure.date, measure.date))[..., 0].copy()
    if measure.quantity == "filled":
        level = river.reservoir.capacity if measure.level is None else measure.level
        return (traces.days(traces.dam["storage"], window).max(-1) >= level * (1 - 1e-9)).astype(float)
    daily = {"spill": "spill", "irrigation_shortfall": "shortfall", "days_unmet": "unmet"}[measure.quantity]
    return traces.days(traces.dam[daily], window).sum(-1) * (1 if daily == "unmet" else HM3_PER_M3S_DAY)
