"""The figures of an optimisation. Each is None where it has nothing to show."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from riversim.decisions.constraints import scale_of
from riversim.decisions.judging import Trial
from riversim.decisions.optimize import Optimum
from riversim.report.lettering import wrapped
from riversim.report.page import Chart
from riversim.report.search import columns_for, dial_axis, panels, plain_numbers, positions
from riversim.report.style import COLOURS, styled

MOST_PANELS = 6
_KEPT: dict[str, Any] = {"color": COLOURS[1], "marker": "o", "linestyle": "", "markersize": 4}
_BROKEN: dict[str, Any] = {"color": "#999999", "marker": "x", "linestyle": "", "markersize": 4}
_CHOSEN: dict[str, Any] = {"color": COLOURS[2], "marker": "*", "linestyle": "", "markersize": 14}
_BASELINE: dict[str, Any] = {"color": COLOURS[0], "marker": "s", "linestyle": "", "markersize": 7}

Reader = Callable[[Trial], float]


def _dots(axes: Axes, trials: Sequence[Trial], x: Reader, y: Reader, style: dict[str, Any], label: str) -> None:
    if trials := [trial for trial in trials if trial.refusal is None]:
        axes.plot(list(map(x, trials)), list(map(y, trials)), label=label, **style)


def _tried(axes: Axes, optimum: Optimum, trials: Sequence[Trial], x: Reader, y: Reader) -> None:
    _dots(axes, [one for one in trials if not one.is_feasible], x, y, _BROKEN, "Breaks a constraint")
    label = "Keeps the constraints" if optimum.problem.limits else "Tried"
    _dots(axes, [one for one in trials if one.is_feasible], x, y, _KEPT, label)


def _legend(all_axes: Sequence[Axes]) -> None:
    entries = {
        label: handle for axes in all_axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    all_axes[0].figure.legend(entries.values(), entries, loc="outside lower center", ncols=len(entries))


def _objective(optimum: Optimum, index: int) -> tuple[str, Reader]:
    scale = scale_of(optimum.problem.study.spec, optimum.problem.objectives[index].name)
    return scale.heading, lambda trial: trial.values[index] * scale.factor


@styled()
def front_chart(optimum: Optimum) -> Chart | None:
    if len(optimum.front) < 2:
        return None
    (up, y), (across, x) = _objective(optimum, 0), _objective(optimum, 1)
    figure, (axes,) = panels(1, height=3.2)
    kept = [trial for trial in optimum.front if trial.is_feasible]
    _dots(axes, kept, x, y, _KEPT | {"linestyle": "-"}, "The best policies")
    _dots(axes, [one for one in optimum.front if not one.is_feasible], x, y, _BROKEN, "Breaks a constraint")
    _dots(axes, [optimum.winner], x, y, _CHOSEN, "Chosen")
    _dots(axes, [optimum.baseline], x, y, _BASELINE, "Baseline")
    for number, trial in enumerate(optimum.front, 1):
        axes.annotate(str(number), (x(trial), y(trial)), xytext=(6, 5), textcoords="offset points", size=8)
    axes.set(xlabel=wrapped(across, 70), ylabel=wrapped(up, 45))
    plain_numbers(axes.xaxis, axes.yaxis)
    _legend([axes])
    return Chart("front", figure, "Along the line, more of one is had only with less of the other. All on fresh draws.")


@styled()
def trials_chart(optimum: Optimum) -> Chart | None:
    """The objective against each constraint: what the constraint costs."""
    limits, spec = optimum.problem.limits[:MOST_PANELS], optimum.problem.study.spec
    if not limits:
        return None
    (heading, y), (figure, all_axes) = _objective(optimum, 0), panels(len(limits), height=3.0, sharey=True)
    for index, (axes, limit) in enumerate(zip(all_axes, limits, strict=True)):
        scale = limit.scale(spec)

        def x(trial: Trial, index: int = index, factor: float = scale.factor) -> float:
            return trial.readings[index].value * factor

        _tried(axes, optimum, optimum.trials, x, y)
        _dots(axes, optimum.seen[:1], x, y, _CHOSEN, "Chosen")
        _dots(axes, optimum.seen[1:], x, y, _BASELINE, "Baseline")
        axes.axvline(
            optimum.seen[1].readings[index].required * scale.factor, color=COLOURS[0], linestyle="--", linewidth=1
        )
        axes.set_xlabel(wrapped(scale.heading, 80 // columns_for(len(limits)), 3))
        plain_numbers(axes.xaxis, axes.yaxis)
    all_axes[0].set_ylabel(wrapped(heading, 40))
    _legend(all_axes)
    caption = "Each policy of the wide search, against each constraint (dashed). All on its own replicates."
    return Chart("trials", figure, caption)


@styled()
def profile_chart(optimum: Optimum) -> Chart | None:
    dials = optimum.problem.dials[:MOST_PANELS]
    (heading, y), (figure, all_axes) = _objective(optimum, 0), panels(len(dials), height=2.3, sharey=True)
    for index, (axes, dial, trials) in enumerate(zip(all_axes, dials, optimum.profiles, strict=False)):

        def x(trial: Trial, index: int = index, dial: Any = dial) -> float:
            place = positions(dial, [trial.setting[index]])
            return dial.values.index(trial.setting[index]) if place is None else float(place[0])

        if positions(dial, dial.values) is not None:
            ordered = sorted(trials, key=x)
            axes.plot(list(map(x, ordered)), np.array(list(map(y, ordered))), color="#bbbbbb", linewidth=1)
        _tried(axes, optimum, trials, x, y)
        _dots(axes, [one for one in trials if one.setting == optimum.winner.setting], x, y, _CHOSEN, "Chosen")
        dial_axis(axes.xaxis, dial, 80 // columns_for(len(dials)))
        plain_numbers(axes.yaxis)
    figure.supylabel(wrapped(heading, 45), size=9.5)
    _legend(all_axes)
    caption = (
        "Each value along its range, with the others as chosen. Where the line is level, the value hardly matters."
    )
    return Chart("profiles", figure, caption)
