"""The report of a sweep: its best point, and each measure over the grid."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from riversim.decisions.constraints import goal_scale
from riversim.decisions.dials import Dial, owner_of
from riversim.decisions.sweep import Grid, SweepResults
from riversim.decisions.trials import TIE
from riversim.report.lettering import wrapped
from riversim.report.page import Chart, Section, Table
from riversim.report.search import (
    SearchReport,
    columns_for,
    counted,
    dial_axis,
    panels,
    plain_numbers,
    positions,
    setting_in_words,
)
from riversim.report.style import MARKERS, series_style, styled
from riversim.study.display import Scale, labels, number, quoted

MOST_CHARTS = 8
MOST_PANELS = 6
MOST_ROWS = 6


@dataclass(frozen=True)
class Surface:
    """One quantity over the grid, by alternative, in the units shown. Refused points are NaN."""

    name: str
    heading: str
    values: dict[str, np.ndarray]
    is_difference: bool = False


def sweep_report(results: SweepResults) -> SearchReport:
    grid, spec = results.grid, results.study.spec
    surfaces = _surfaces(results)
    charts = [_chart(results, surface) for surface in surfaces[:MOST_CHARTS]]
    left_out = f"The first {MOST_CHARTS} of {len(surfaces)} figures are drawn." * (len(surfaces) > MOST_CHARTS)
    method = (
        "Each point is the study run with those values. All points meet the same luck, so differences are paired. "
        "sweep.csv has every point, in metric units, with its 90% interval."
    )
    dials = pd.DataFrame(
        [(dial.label, ", ".join(dial.paths), _values_in_words(dial)) for dial in grid.dials],
        columns=["Varied", "Path", "Values"],
    )
    tables = {"sweep": results.table, "goals": results.goals, "refused": results.refused}
    return SearchReport(
        results.study,
        "sweep",
        f"Sweep of {counted(math.prod(grid.shape), 'point')}; {counted(spec.replicates, 'replicate')} of "
        f"{counted(spec.years, 'year')} at each; seed {spec.seed}",
        _finding(results),
        [_best_points(results)],
        results.warnings,
        [Section("Over the grid", [*charts, left_out]), Section("The grid", [Table(dials, dense=True), method])],
        {name: table for name, table in tables.items() if len(table)},
        {"points": math.prod(grid.shape), "vary": {dial.name: list(dial.values) for dial in grid.dials}},
    )


def _values_in_words(dial: Dial) -> str:
    texts = list(map(dial.shown, dial.values))
    return "; ".join(texts if len(texts) <= 12 else [*texts[:3], "…", f"{texts[-1]} ({len(texts):,} values)"])


def _ranked(results: SweepResults) -> pd.DataFrame:
    """The leading measure's rows, best first. If the grid is of an alternative's values, only that one's."""
    grid, names = results.grid, list(results.study.spec.alternatives)
    lead, owners = grid.question.measures[0], {owner_of(path, names) for dial in grid.dials for path in dial.paths}
    rows = results.table[(results.table.measure == lead) & results.table.alternative.isin(owners - {None} or names)]
    return rows.sort_values("mean", ascending=not results.study.spec.measures[lead].more_is_better, kind="stable")


def _varied(results: SweepResults) -> list[str]:
    names, table = list(results.grid.question.alternatives), results.table
    own = table[table.alternative == names[0]].groupby("measure")["mean"]
    goals = results.goals[results.goals.alternative == names[0]].groupby("goal").probability
    still = all(_is_level(values.to_numpy()) for groups in (own, goals) for _, values in groups)
    return names[1:] if still and len(names) > 1 else names


def _is_level(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return not len(known) or bool(np.ptp(known) <= TIE * np.abs(known).max())


def _setting(grid: Grid, point: int) -> list[object]:
    return grid.values([int(at) for at in np.unravel_index(point, grid.shape)])


def _finding(results: SweepResults) -> list[str]:
    spec, grid, rows = results.study.spec, results.grid, _ranked(results)
    scale, best, names = Scale.of(spec, grid.question.measures[0]), rows.iloc[0], labels(spec.alternatives)
    if all(_is_level(own.to_numpy()) for _, own in rows.groupby("alternative")["mean"]):
        return [f"{quoted(scale.label)} is the same at every point of the grid."]
    span = scale.with_unit(scale.span(rows["mean"].min(), rows["mean"].max()))
    word = "highest" if spec.measures[best.measure].more_is_better else "lowest"
    under = f" under {quoted(names[best.alternative])}" * (len(spec.alternatives) > 1)
    ties = rows[np.abs(rows["mean"] - best["mean"]) <= TIE * abs(best["mean"])].point.nunique() - 1
    sentences = [
        f"Over the grid, {quoted(scale.label)} runs from {span}.",
        f"It is {word}{under} with {setting_in_words(grid.dials, _setting(grid, best.point))}"
        + f", and the same at {counted(ties, 'other point')}" * bool(ties)
        + ".",
    ]
    for name in [name for name in grid.question.alternatives if name != spec.baseline][:3]:
        gains = results.table.diff_mean[(results.table.alternative == name) & (results.table.measure == best.measure)]
        low, high = (scale.text(gain, signed=True) for gain in (gains.min(), gains.max()))
        change = scale.with_unit(" to ".join(dict.fromkeys((low, high))), difference=True)
        flips = ", so which is better depends on the point" * bool(gains.min() < 0 < gains.max())
        sentences.append(f"{quoted(names[name])} differs from the baseline by {change}{flips}.")
    return sentences


def _best_points(results: SweepResults) -> Table:
    spec, grid, rows = results.study.spec, results.grid, _ranked(results)
    measures, names = grid.question.measures[:3], labels(spec.alternatives)
    means = results.table.set_index(["point", "alternative", "measure"])["mean"]
    scales, several = [Scale.of(spec, name) for name in measures], len(grid.question.alternatives) > 1
    mixed = rows.head(MOST_ROWS).alternative.nunique() > 1
    cells = [
        [
            *(dial.shown(value) for dial, value in zip(grid.dials, _setting(grid, row.point), strict=True)),
            *[names[row.alternative]] * mixed,
            scales[0].mean(row.mean) + f"\n{scales[0].text(row.diff_mean, signed=True)}" * bool(row.diff_mean),
            *(
                scale.mean(means[row.point, row.alternative, name])
                for name, scale in zip(measures[1:], scales[1:], strict=True)
            ),
        ]
        for row in rows.head(MOST_ROWS).itertuples()
    ]
    headings = [*(dial.label for dial in grid.dials), *["Alternative"] * mixed, *(scale.heading for scale in scales)]
    note = "Yearly means" + "; beneath the first, its difference from the baseline at the same point" * several + "."
    caption = f"The best {MOST_ROWS}" if len(rows) > MOST_ROWS else "From best to worst"
    caption += f", all under {quoted(names[rows.alternative.iloc[0]])}" * (several and not mixed)
    return Table(pd.DataFrame(cells, columns=headings, dtype=object), caption, note)


def _surfaces(results: SweepResults) -> list[Surface]:
    spec, grid, table = results.study.spec, results.grid, results.table

    def laid_out(rows: pd.DataFrame, column: str, scale: Scale) -> dict[str, np.ndarray]:
        every = range(math.prod(grid.shape))
        return {
            str(name): own.set_index("point")[column].reindex(every).to_numpy(float).reshape(grid.shape) * scale.factor
            for name, own in rows.groupby("alternative", sort=False)
        }

    scales = {name: Scale.of(spec, name) for name in grid.question.measures}
    lead, *others = (
        Surface(name, scale.heading, laid_out(table[table.measure == name], "mean", scale))
        for name, scale in scales.items()
    )
    gains = laid_out(
        table[(table.measure == lead.name) & (table.alternative != spec.baseline)], "diff_mean", scales[lead.name]
    )
    differences = Surface(f"{lead.name}-difference", f"{lead.heading}: difference from the baseline", gains, True)
    goals = [
        Surface(f"goal-{name}", (scale := goal_scale(spec, str(name))).heading, laid_out(rows, "probability", scale))
        for name, rows in results.goals.groupby("goal", sort=False)
    ]
    return [lead, *[differences] * bool(gains), *goals[:2], *others, *goals[2:]]


@styled()
def _chart(results: SweepResults, surface: Surface) -> Chart:
    """Along the first one or two dials that have several values, with any others at the best point's."""
    grid, names = results.grid, labels(results.study.spec.alternatives)
    axes = [axis for axis, size in enumerate(grid.shape) if size > 1][:2] or [0]
    best = np.unravel_index(_ranked(results).point.iloc[0], grid.shape)
    held = [axis for axis in range(len(best)) if axis not in axes]
    cut = tuple(best[axis] if axis in held else slice(None) for axis in range(len(best)))
    shown = [name for name in surface.values if len(axes) == 1 or name in _varied(results)]
    values = {names[name]: surface.values[name][cut] for name in shown[:MOST_PANELS]}
    dials = [grid.dials[axis] for axis in axes]
    figure = _lines(dials[0], values, surface) if len(dials) == 1 else _maps(dials, values, surface)
    others = setting_in_words(
        [grid.dials[axis] for axis in held], [grid.dials[axis].values[best[axis]] for axis in held]
    )
    caption = f"{surface.heading}." + f" With {others}, as at the best point." * bool(held)
    caption += f" The first {MOST_PANELS} of {len(shown)} alternatives are drawn." * (len(shown) > MOST_PANELS)
    return Chart(surface.name, figure, caption)


def _in_order(dial: Dial) -> tuple[np.ndarray, np.ndarray, bool]:
    """The order of a dial's values along an axis, where they then lie, and whether they are numbers."""
    places = positions(dial, dial.values)
    if places is None:
        return np.arange(len(dial.values)), np.arange(len(dial.values)), False
    return np.argsort(places), np.sort(places), True


def _lines(dial: Dial, values: dict[str, np.ndarray], surface: Surface) -> Figure:
    figure, (axes,) = panels(1)
    order, places, joined = _in_order(dial)
    for index, own in enumerate(values.values(), surface.is_difference):
        style: dict[str, Any] = series_style(index) | ({} if joined else {"linestyle": ""})
        marker = MARKERS[index] if len(places) <= 30 or not joined else ""
        axes.plot(places, own[order], marker=marker, markersize=4 if joined else 7, **style)
    if len(values) > 1 or surface.is_difference:
        figure.legend(axes.lines, [wrapped(label, 40) for label in values], loc="outside lower center", ncols=2)
    if surface.is_difference:
        axes.axhline(0, color="#333333", linewidth=0.8)
    if _is_level(everything := np.concatenate(list(values.values()))) and not np.isnan(everything).all():
        axes.update_datalim([(places[0], 0)])
    axes.set_title(wrapped(surface.heading, 70))
    dial_axis(axes.xaxis, dial, 70)
    plain_numbers(axes.yaxis)
    return figure


def _maps(dials: list[Dial], values: dict[str, np.ndarray], surface: Surface) -> Figure:
    figure, all_axes = panels(len(values), sharex=True, sharey=True)
    colours = _colours(np.array(list(values.values())), surface.is_difference)
    columns, whole = columns_for(len(values)), not np.isnan(list(values.values())).any()
    letters = 78 // columns
    for index, (axes, (label, own)) in enumerate(zip(all_axes, values.items(), strict=True)):
        _map(axes, dials, own, colours, whole)
        axes.set_title(wrapped(label, letters + 4))
        dial_axis(axes.xaxis, dials[0], letters + 4)
        dial_axis(axes.yaxis, dials[1], 36)
        axes.xaxis.label.set_visible(index + columns >= len(values))
        axes.yaxis.label.set_visible(index % columns == 0)
        axes.tick_params(labelbottom=index + columns >= len(values))
    bar = figure.colorbar(colours, ax=all_axes, label=wrapped(surface.heading, 40, 3))
    plain_numbers(bar.ax.yaxis)
    return figure


def _colours(values: np.ndarray, is_difference: bool) -> ScalarMappable:
    """One scale for all panels. A difference that changes sign is white at zero."""
    known = values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)
    low, high = known.min(), known.max()
    if diverges := is_difference and low < 0 < high:
        low, high = -max(high, -low), max(high, -low)
    elif _is_level(known):
        low, high = low - (abs(low) or 1) / 10, high + (abs(low) or 1) / 10
    levels = MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return ScalarMappable(BoundaryNorm(levels, 256, clip=True), "PuOr" if diverges else "cividis")


def _map(axes: Axes, dials: list[Dial], values: np.ndarray, colours: Any, whole: bool) -> None:
    """Contours if both dials are numbers and no point was refused; or else a cell for each point."""
    (across, x, smooth_x), (up, y, smooth_y) = map(_in_order, dials)
    values, levels = values[across][:, up].T, colours.norm.boundaries
    axes.grid(False)
    if smooth_x and smooth_y and min(values.shape) > 2 and whole:
        axes.contourf(x, y, np.clip(values, levels[0], levels[-1]), levels, cmap=colours.cmap, norm=colours.norm)
        if _is_level(values):
            axes.text(0.5, 0.5, number(values[0, 0]), transform=axes.transAxes, ha="center", backgroundcolor="white")
            return
        lines = axes.contour(x, y, values, levels, colors="white", linewidths=0.5, linestyles="solid")
        for text in axes.clabel(lines, fmt=lambda level: f"{level:,.6g}".replace("-", "−"), fontsize=8, colors="black"):
            text.set_bbox({"facecolor": "white", "alpha": 0.75, "edgecolor": "none", "pad": 0.8})
        return
    axes.pcolormesh(x, y, values, shading="nearest", cmap=colours.cmap, norm=colours.norm, rasterized=values.size > 400)
    for (row, column), value in np.ndenumerate(values) if len(x) <= 6 and len(y) <= 12 else ():
        dark = not np.isnan(value) and np.mean(colours.to_rgba(value)[:3]) < 0.5
        axes.text(
            x[column], y[row], number(value), ha="center", va="center", size=7.5, color="white" if dark else "black"
        )
