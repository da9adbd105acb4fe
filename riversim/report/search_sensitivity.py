"""The report of a sensitivity analysis: what drives a difference, and whether learning it could change the choice."""

from typing import Any

import numpy as np
import pandas as pd

from riversim.amounts import amount
from riversim.decisions.constraints import scale_of
from riversim.decisions.sensitivity import Influence
from riversim.report.canvas import WIDTH
from riversim.report.lettering import wrapped
from riversim.report.page import Chart, Section, Table
from riversim.report.search import SearchReport, columns_for, counted, panels, plain_numbers
from riversim.report.style import COLOURS, new_figure, styled
from riversim.study.display import Scale, labels, listed, number, percent, quoted

MOST_ROWS = 12
MOST_PANELS = 6
_SLIGHT = 0.05  # a share of the variance below which measuring a value would teach little


def sensitivity_report(influence: Influence) -> SearchReport:
    spec = influence.study.spec
    varies = influence.table.first_order.notna().any()
    samples = influence.inputs.rename(columns={"outcome": "outcome (varied)"}).assign(outcome=influence.outcomes)
    return SearchReport(
        influence.study,
        "sensitivity",
        f"{counted(influence.sets, 'set')} of parameters; {counted(influence.replicates, 'replicate')} of "
        f"{counted(spec.years, 'year')} for each; seed {spec.seed}",
        _finding(influence) if varies else [_nothing_varies(influence)],
        [_table(influence)] * bool(varies),
        influence.warnings,
        [
            Section("What drives it", [_bars(influence), _scatters(influence)] if varies else []),
            Section("Method", _method(influence)),
        ],
        {"sensitivity": influence.table, "samples": samples},
        {
            "alternative": influence.alternative,
            "against": influence.against,
            "measure": influence.measure,
            "parameter_sets": influence.sets,
            "replicates": influence.replicates,
        },
    )


def _scale(influence: Influence) -> Scale:
    return scale_of(influence.study.spec, influence.measure)


def _subject(influence: Influence) -> str:
    names, label = labels(influence.study.spec.alternatives), quoted(_scale(influence).label)
    if influence.against is None:
        return label
    one, other = quoted(names[influence.alternative]), quoted(names[influence.against])
    return f"The difference that {one} makes to {label}, against {other},"


def _amount(influence: Influence, *values: float) -> str:
    scale, compared = _scale(influence), influence.against is not None
    return scale.with_unit(" to ".join(scale.text(value, signed=compared) for value in values), difference=compared)


def _nothing_varies(influence: Influence) -> str:
    return (
        f"{_subject(influence)} is {_amount(influence, influence.outcomes.mean())}, whatever the uncertain values are."
    )


def _parameters(influence: Influence) -> pd.DataFrame:
    """The rows of single values, which can be measured."""
    return influence.table[influence.table.drawn_from != "calibration"]


def _share(value: float) -> str:
    """An estimate may stray a little past what a share can be."""
    return "–" if np.isnan(value) else f"{min(max(value, 0), 1):.0%}"


def _finding(influence: Influence) -> list[str]:
    outcomes, rows = influence.outcomes, _parameters(influence)
    sentences = [
        f"{_subject(influence)} averages {_amount(influence, outcomes.mean())}. What is not known puts it at "
        f"{_amount(influence, *np.quantile(outcomes, [0.05, 0.95]))} (90% interval)."
    ]
    large = rows[rows.first_order >= _SLIGHT].head(3)
    if len(large):
        first, *others = large.itertuples()
        rest = listed([f"{quoted(row.label)} ({_share(row.first_order)})" for row in others])
        sentences.append(
            f"Learn {quoted(first.label)} first: knowing it would remove {_share(first.first_order)} of that variance."
            + f" Next {'comes' if len(others) == 1 else 'come'} {rest}." * bool(others)
        )
    else:
        sentences.append("No single value explains much of that: they act together.")
    return sentences + [_choice(influence, rows)] * (influence.against is not None)


def _choice(influence: Influence, rows: pd.DataFrame) -> str:
    higher, lower = float(np.mean(influence.outcomes > 0)), float(np.mean(influence.outcomes < 0))
    name = quoted(labels(influence.study.spec.alternatives)[influence.alternative])
    if not (higher and lower):
        word = (
            ("never lower", "higher with every set of parameters")[int(higher == 1)]
            if higher
            else ("never higher", "lower with every set of parameters")[int(lower == 1)]
        )
        return f"{name} is {word}, so more data would change the size, not the sign."
    flips = [quoted(row.label) for row in rows.itertuples() if _could_reverse(influence, row)]
    which = (
        f"Knowing {listed(flips)} could reverse the choice."
        if flips
        else "It takes several values together to reverse it."
    )
    return f"{name} is higher in {percent(higher)} of the parameter sets, and lower in {percent(lower)}. {which}"


def _could_reverse(influence: Influence, row: Any) -> bool:
    """Whether the mean difference changes sign between a value's low and high fifths, or in its far tails."""
    means = [row.mean_at_low, row.mean_at_high]
    if row.drawn_from != "levels":
        ordered = influence.outcomes[np.argsort(influence.inputs[row.parameter].to_numpy(), kind="stable")]
        count = max(16, len(ordered) // 50)
        means += [ordered[:count].mean(), ordered[-count:].mean()] * bool(row.first_order >= _SLIGHT)
    return bool(min(means) < 0 < max(means))


def _shown(influence: Influence, parameter: str) -> tuple[float, str]:
    """What to multiply a parameter's metric values by, and the unit in which its range was written."""
    for factor in influence.factors:
        if factor.name == parameter and factor.kind in ("even", "range"):
            note = influence.study.notes.get(factor.keys[0])
            written = factor.dial.written(factor.dial.high) if factor.dial else note and note.range and note.range[1]
            if (found := amount(written)) and found[1] and factor.ends[1]:
                return found[0] / factor.ends[1], found[1].replace("m3", "m³")
    return 1.0, ""


def _table(influence: Influence) -> Table:
    scale, compared = _scale(influence), influence.against is not None

    def end(row: Any, value: Any, mean: float) -> str:
        factor, unit = _shown(influence, row.parameter)
        at = value if isinstance(value, str) or value is None else f"{number(value * factor)} {unit}".rstrip()
        return "–" if np.isnan(mean) else f"{scale.text(mean, signed=compared)}\nat {at}"

    rows = [
        (
            row.label + "\npart of the calibration" * (row.drawn_from == "posterior"),
            _share(row.first_order) + f"\n± {row.first_order_margin:.0%}" * (row.first_order_margin >= 0),
            _share(row.total),
            end(row, row.low, row.mean_at_low),
            end(row, row.high, row.mean_at_high),
        )
        for row in influence.table.head(MOST_ROWS).itertuples()
    ]
    what = ("Difference" if compared else "Mean") + f" ({scale.unit})" * bool(scale.unit)
    headings = [
        "Uncertain value",
        "Share of the variance\nalone",
        "Share\nwith others",
        f"{what}\nwhen low",
        f"{what}\nwhen high",
    ]
    note = "Low and high are the lowest and highest fifth of a value's draws; for a list, the two that differ most."
    note += f" sensitivity.csv has all {len(influence.table)}." * (len(influence.table) > MOST_ROWS)
    return Table(pd.DataFrame(rows, columns=headings), note=note)


def _method(influence: Influence) -> list[str | None]:
    calibrated = (
        "Calibrated parameters are correlated, and to draw them apart would make rivers that the data rule out. So "
        "each draw is kept whole, and the calibration counts as one value. Each of its parameters also has its own "
        "share, which includes what it tells of the others: these overlap, and need not add up."
    )
    chance = (
        f"Chance, such as the order of wet and dry years, makes up {percent(influence.chance_share)} of the variance "
        "among single futures. No survey can remove that part, and it is left out of the shares."
    )
    return [
        "The shares are Sobol's indices. The share alone is how much of the variance would go, on average, if the "
        "value were known exactly. The share with others adds what it does together with them. ± is a 95% margin. "
        "Every set of parameters meets the same luck. Values with a range are drawn independently, and the shares "
        "are only as good as those ranges: a value with no range is taken as known.",
        calibrated if (influence.table.drawn_from == "calibration").any() else None,
        chance if influence.chance_share > 1e-9 else None,
    ]


@styled()
def _bars(influence: Influence) -> Chart:
    rows = influence.table.head(MOST_ROWS)
    figure = new_figure(WIDTH, 1.2 + 0.42 * len(rows))
    axes, places = figure.subplots(), np.arange(len(rows))
    alone, total = (100 * column.clip(0, 1) for column in (rows.first_order, rows.total))
    axes.barh(places, alone, 0.6, color=COLOURS[1], label="Alone")
    axes.errorbar(alone, places, xerr=100 * rows.first_order_margin, linestyle="", color=COLOURS[0], linewidth=1)
    axes.plot(total, places, "D", color=COLOURS[2], markersize=5, label="With others", clip_on=False)
    axes.set_yticks(places, [wrapped(label, 46) for label in rows.label])
    axes.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5), xlabel="Share of the variance (%)")
    axes.grid(False, axis="y")
    figure.legend(loc="outside lower center", ncols=2)
    return Chart("shares", figure, "The longer the bar, the more that value would teach. Lines are 95% margins.")


@styled()
def _scatters(influence: Influence) -> Chart | None:
    rows, scale = _parameters(influence).head(MOST_PANELS), _scale(influence)
    if not len(rows):
        return None
    figure, all_axes = panels(len(rows), height=2.4, sharey=True)
    outcomes, letters = influence.outcomes[:1024] * scale.factor, 84 // columns_for(len(rows))
    for axes, row in zip(all_axes, rows.itertuples(), strict=True):
        values, (factor, unit) = influence.inputs[row.parameter].to_numpy()[:1024], _shown(influence, row.parameter)
        if row.drawn_from == "levels":
            names = next(one for one in influence.factors if one.name == row.parameter).level_names
            values = np.array(list(map(names.index, values))) + np.linspace(-0.2, 0.2, len(values))
            axes.set_xticks(
                range(len(names)), [wrapped(name, max(6, (letters + 12) // len(names))) for name in names], size=8
            )
        else:
            axes.locator_params(axis="x", nbins=4)
            plain_numbers(axes.xaxis)
        axes.plot(values * factor, outcomes, ".", color=COLOURS[1], markersize=3, alpha=0.5, rasterized=True)
        if influence.against is not None:
            axes.axhline(0, color=COLOURS[0], linewidth=0.8)
        axes.set_xlabel(wrapped(row.label + f" ({unit})" * bool(unit), letters, 3))
        plain_numbers(axes.yaxis)
    figure.supylabel(wrapped(("Difference in " if influence.against else "") + scale.heading, 48), size=9.5)
    return Chart("parameters", figure, "Each dot is one set of parameters: the mean over its replicates.")
