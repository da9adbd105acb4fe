"""The geometry of a measure's course through the years. The page draws it as SVG, far sooner than matplotlib would."""

from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from riversim.app.amounts import digits
from riversim.decisions.results import Results
from riversim.report.style import COLOURS
from riversim.study.display import Scale, labels

_DASHES = ("none", "7 3", "7 3 2 3", "2 3", "9 2 2 2 2 2")  # as report.style.LINES


@dataclass(frozen=True)
class Line:
    label: str
    colour: str
    dashes: str
    points: str
    band: str  # a polygon round the middle 90% of replicates, or empty


@dataclass(frozen=True)
class Plot:
    """Positions are percentages of the plot's width and height, from its top left."""

    heading: str
    lines: list[Line]
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]
    goals: list[tuple[float, str]]


def pen(index: int) -> tuple[str, str]:
    """The colour and dashes of an alternative, as in the report."""
    return COLOURS[index % len(COLOURS)], _DASHES[index % len(_DASHES)]


def trajectories(results: Results, measure: str, banded: str | None) -> Plot:
    """Every alternative's mean, and the spread of the `banded` one."""
    spec, table = results.study.spec, results.timeseries
    scale, names = Scale.of(spec, measure), labels(spec.alternatives)
    values = table.loc[table.measure == measure, ["mean", "p05", "p95"]].to_numpy() * scale.factor
    values = values.reshape(len(names), spec.years, 3)
    goals = {
        getattr(goal, goal.given("at_least", "at_most", "above", "below")[0]) * scale.factor
        for goal in spec.goals.values()
        if goal.measure == measure
    }
    drawn = [0, *goals, *values[:, :, 0].flat, *(values[list(names).index(banded)].flat if banded else ())]
    low, high = min(drawn), max(drawn)
    ticks = np.asarray(
        MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high if high > low + 1e-9 else low + 1)
    )
    first, last = spec.run_years[0], spec.run_years[-1]
    years = np.asarray(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(first, last + (first == last)))

    def height(value: float | np.ndarray) -> np.ndarray:
        return np.round(100 * (ticks[-1] - value) / (ticks[-1] - ticks[0]), 2)

    def points(series: np.ndarray) -> list[str]:
        series = series.repeat(2) if len(series) == 1 else series
        return [f"{x:.2f},{y}" for x, y in zip(np.linspace(0, 100, len(series)), height(series), strict=True)]

    def band(own: np.ndarray) -> str:
        return " ".join(points(own[:, 1]) + points(own[:, 2])[::-1]) if (own[:, 1] != own[:, 2]).any() else ""

    lines = [
        Line(label, *pen(index), " ".join(points(values[index, :, 0])), band(values[index]) if name == banded else "")
        for index, (name, label) in enumerate(names.items())
    ]
    across = [(100 * (year - first) / max(last - first, 1), f"{year:.0f}") for year in years if first <= year <= last]
    up = [(float(height(tick)), _figure(tick)) for tick in ticks]
    levels = [(float(height(level)), f"Goal: {_figure(level)}") for level in sorted(goals)]
    return Plot(scale.heading, lines, across, up, levels)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else digits(round(value, 12))
