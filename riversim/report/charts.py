"""The figures that the main run alone can draw. Each is None where it has nothing to show."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from riversim.decisions.details import Axis, axis_of
from riversim.decisions.evidence import Evidence
from riversim.decisions.findings import goal_in_words, leading_contender
from riversim.decisions.goals import last_year
from riversim.decisions.results import Results, evidence_of
from riversim.report.canvas import Entry, Panel, canvas, from_zero, name_rows, row_names, year_axis
from riversim.report.page import Chart
from riversim.report.style import COLOURS, MARKERS, series_style, styled
from riversim.study.display import labels
from riversim.study.measures import QUANTITIES

MOST_PANELS = 8
_OTHERS = "#8a8a8a"


def drawn(evidence: Evidence) -> dict[str, dict[str, Any]]:
    """The alternatives that get a line, and its style: the baseline, and as many of the best as there are colours."""
    best = [name for name in evidence.ranking(evidence.lead) if name != evidence.baseline][: len(COLOURS) - 1]
    names = [name for name in evidence.outcomes if name == evidence.baseline or name in best]
    return {name: series_style(index) for index, name in enumerate(names)}


def marker(evidence: Evidence, alternative: str) -> dict[str, Any]:
    styles = drawn(evidence)
    if alternative not in styles:
        return {"color": _OTHERS, "marker": "."}
    return {"color": styles[alternative]["color"], "marker": MARKERS[list(styles).index(alternative)]}


def line_legend(evidence: Evidence) -> list[Entry]:
    return [(Line2D([], [], linewidth=2, **style), evidence.labels[name]) for name, style in drawn(evidence).items()]


def marker_legend(evidence: Evidence) -> list[Entry]:
    return [(Line2D([], [], linestyle="", **marker(evidence, name)), evidence.labels[name]) for name in drawn(evidence)]


def left_out(evidence: Evidence, panels: int = 0, what: str = "", most: int = MOST_PANELS) -> str:
    """For a caption: what the figure has no room for."""
    shown, count = len(drawn(evidence)), len(evidence.outcomes)
    text = f" Of {count} alternatives, the baseline and the best {shown - 1} are drawn." * (shown < count)
    return text + f" Of {panels} {what}, the first {most} are drawn." * (panels > most)


def banded(evidence: Evidence) -> list[str]:
    """More than two or three bands hide each other."""
    if len(evidence.outcomes) <= 3:
        return list(evidence.outcomes)
    return [evidence.baseline, *filter(None, [leading_contender(evidence)])]


def whose_bands(evidence: Evidence) -> str:
    names = [name for name in banded(evidence) if name in drawn(evidence)]
    return "" if len(names) == len(evidence.outcomes) else f", for {' and '.join(map(evidence.named, names))}"


@styled()
def differences(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    if leading_contender(evidence) is None:
        return None
    lead, scale = evidence.lead, evidence.scales[evidence.lead]
    names = [name for name in evidence.ranking(lead) if name != evidence.baseline]
    texts, left = row_names([evidence.labels[name] for name in names])
    height = 0.2 + len(names) * (0.36 if any("\n" in text for text in texts) or len(names) < 8 else 0.22)
    figure, (axes,) = canvas([Panel(scale.heading, height, "Difference from the baseline")], left=left)
    axes.axvline(0, color=COLOURS[0], linewidth=1)
    for row, name in enumerate(names):
        contrast, style = evidence.contrast(name, lead), marker(evidence, name)
        axes.plot([contrast.low * scale.factor, contrast.high * scale.factor], [row, row], color=style["color"], lw=2)
        axes.plot(contrast.mean * scale.factor, row, markersize=8, **style)
    name_rows(axes, texts)
    caption = f"The mean difference from {evidence.named(evidence.baseline)}, {evidence.averaged(lead)}."
    paired = " Bars are 90% intervals. Every alternative meets the same futures, so shared luck cancels out."
    return Chart("differences", figure, caption + paired * evidence.has_intervals)


@styled()
def trajectories(results: Results, measures: Sequence[str] | None = None) -> Chart:
    evidence = evidence_of(results)
    wanted = list(measures or evidence.spec.measures)
    names, years, styles = wanted[:MOST_PANELS], evidence.spec.run_years, drawn(evidence)
    panels = [Panel(evidence.scales[name].heading, 2.1 if len(names) > 1 else 3, "Year") for name in names]
    figure, all_axes = canvas(panels, (line_legend if len(years) > 1 else marker_legend)(evidence), columns=2)
    for axes, measure in zip(all_axes, names, strict=True):
        for place, (name, style) in enumerate(styles.items()):
            mean, low, _, high = evidence.outcomes[name].yearly[measure].T * evidence.scales[measure].factor
            if len(years) == 1:
                x = years[0] + 0.1 * (place - (len(styles) - 1) / 2)
                axes.plot([x, x], [low[0], high[0]], color=style["color"])
                axes.plot(x, mean[0], **marker(evidence, name))
                continue
            axes.plot(years, mean, linewidth=1.8, **style)
            if evidence.has_intervals and name in banded(evidence) and not evidence.scales[measure].is_chance:
                axes.fill_between(years, low, high, color=style["color"], alpha=0.13, linewidth=0)
        from_zero(axes)
        year_axis(axes, years)
    caption = "Each measure, year by year."
    if evidence.has_intervals:
        bands = (
            f"Bands hold 90% of the futures in each year{whose_bands(evidence)}"
            if len(years) > 1
            else "Bars hold 90% of the futures"
        )
        caption = f"The mean of all futures, year by year. {bands}."
        caption += " Single years vary more than the averages in the tables." * (len(years) > 1)
    return Chart("trajectories", figure, caption + left_out(evidence, len(wanted), "measures"))


@styled()
def goal_chances(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    spec, years = evidence.spec, evidence.spec.run_years
    goals = list(spec.goals)[:MOST_PANELS]
    if not goals:
        return None
    titles = [labels(spec.goals)[name] if spec.goals[name].label else goal_in_words(evidence, name) for name in goals]
    panels = [Panel(title, 2.1, "Year") for title in titles]
    figure, all_axes = canvas(panels, (line_legend if len(years) > 1 else marker_legend)(evidence), columns=2)
    for axes, goal in zip(all_axes, goals, strict=True):
        for name, style in drawn(evidence).items():
            own = style if len(years) > 1 else marker(evidence, name)
            steps = "default" if evidence.has_intervals else "steps-post"
            axes.plot(years, evidence.goal_chances[name, goal], linewidth=1.8, drawstyle=steps, **own)
        if spec.goals[goal].by is not None:
            axes.axvline(years[last_year(spec.goals[goal], years)], color=_OTHERS, linewidth=1)
        axes.set_ylim(-0.03, 1.03)
        axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["none", "25%", "50%", "75%", "all"])
        year_axis(axes, years)
    caption = "The share of simulated futures in which each event has come about by each year."
    caption += " An upright line marks the last year that counts." * any(spec.goals[name].by for name in goals)
    return Chart("goal-chances", figure, caption + left_out(evidence, len(spec.goals), "goals"))


@styled()
def trout_against_storage(results: Results) -> Chart | None:
    """The measure `adults`, or else the first of fish, against the first measure of storage."""
    evidence = evidence_of(results)
    measures = evidence.spec.measures
    fish = sorted(
        (name for name, one in measures.items() if not QUANTITIES[one.quantity].of_water), key="adults".__ne__
    )
    storage = [name for name, one in measures.items() if one.quantity == "storage"]
    if not (fish and storage):
        return None
    x, y = axis_of(evidence, storage[0]), axis_of(evidence, fish[0])
    return trade_off(evidence, "trout-against-storage", x, y, "Fish against stored water.")


def trade_off(evidence: Evidence, name: str, x: Axis, y: Axis, caption: str) -> Chart:
    """A point for each alternative. Those without a colour carry their number in the study."""
    figure, (axes,) = canvas([Panel(y.scale.heading, 3.2, x.scale.heading)], marker_legend(evidence))
    for place, alternative in enumerate(evidence.outcomes, start=1):
        across, up = x.spreads[alternative] * x.scale.factor, y.spreads[alternative] * y.scale.factor
        style = marker(evidence, alternative)
        axes.plot(across[0], up[0], markersize=9, zorder=3, clip_on=False, **style)
        if alternative in drawn(evidence):
            _cross(axes, across, up, style["color"])
        else:
            axes.annotate(str(place), (across[0], up[0]), (4, 3), textcoords="offset points", fontsize=8)
    from_zero(axes)
    caption += " Points are means" + (", and bars 90% intervals." if evidence.has_intervals else ".")
    numbered = " Grey points carry the alternative's row in the tables, counted from 1." * (
        len(drawn(evidence)) < len(evidence.outcomes)
    )
    return Chart(name, figure, caption + numbered)


def _cross(axes: Axes, across: np.ndarray, up: np.ndarray, colour: str) -> None:
    xs, ys = [across[1], across[3], np.nan, across[0], across[0]], [up[0], up[0], np.nan, up[1], up[3]]
    axes.plot(xs, ys, color=colour, linewidth=1.2, alpha=0.6)
