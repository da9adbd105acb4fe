"""The figures of water: each alternative's flow through the year, and how fish respond to flow."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from riversim.biology.effects import multiplier
from riversim.decisions.details import details
from riversim.decisions.evidence import Evidence
from riversim.decisions.results import Results, evidence_of
from riversim.report.canvas import Entry, Panel, canvas, from_zero, name_rows, row_names
from riversim.report.charts import banded, drawn, left_out, line_legend, marker, whose_bands
from riversim.report.page import Chart
from riversim.report.style import COLOURS, styled
from riversim.study.calendar import SLOTS, Calendar, date_in_words
from riversim.study.display import labels, metric_unit, shown
from riversim.study.fields import walk
from riversim.study.paths import value_at, with_values
from riversim.study.water import Effect

_MOST_FLOWS, _MOST_EFFECTS = 4, 4
_FITTED: dict[str, Any] = {"color": "#f0e442", "alpha": 0.35, "linewidth": 0}
_DOUBT: dict[str, Any] = {"color": COLOURS[0], "alpha": 0.13, "linewidth": 0}
_RULE_LINES: dict[str, Any] = {"extend": "--", "hold": ":", "proportional": "-."}


@styled()
def hydrographs(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    if results.water.empty:
        return None
    bands, flows = evidence.accounts.hydrographs, list(dict.fromkeys(results.water.flow))
    calendar, (unit, factor) = Calendar(evidence.spec.river.seasons), shown(evidence.spec, "m³/s")
    panels = [Panel(f"Flow: {flow} ({unit})", 2.6) for flow in flows[:_MOST_FLOWS]]
    figure, all_axes = canvas(panels, line_legend(evidence))
    slots, months = np.delete(np.arange(SLOTS), calendar.leap_slot), [f"{month:02}-01" for month in range(1, 13)]
    for axes, flow in zip(all_axes, flows, strict=False):
        for name, style in drawn(evidence).items():
            low, mean, high = bands[name, flow][:, slots] * factor
            axes.plot(slots, mean, linewidth=1.8, **style)
            if name in banded(evidence):
                axes.fill_between(slots, low, high, color=style["color"], alpha=0.13, linewidth=0)
        axes.set_xticks([calendar.slot(date) for date in months], [date_in_words(date)[:5] for date in months])
        axes.set_xlim(0, SLOTS - 1)
        from_zero(axes)
    caption = f"Mean flow through the year. Bands hold 80% of years{whose_bands(evidence)}."
    caption += " Where lines coincide, the alternatives release the same." * (len(evidence.outcomes) > 1)
    return Chart("hydrographs", figure, caption + left_out(evidence, len(flows), "flows", _MOST_FLOWS))


def flow_effects(evidence: Evidence) -> list[Effect]:
    """Those with a fitted range first."""
    found: list[Effect] = []
    spec = evidence.spec
    parts = [spec.river, spec.management, spec.alternatives]
    walk(parts, lambda _, value: found.append(value) if isinstance(value, Effect) else None)
    return sorted(found, key=lambda effect: effect.fitted_range is None)


@styled()
def flow_response(results: Results) -> Chart | None:
    """This needs the report's second run."""
    evidence = evidence_of(results)
    every, styles = flow_effects(evidence), drawn(evidence)
    if not every:
        return None
    effects, spec = every[:_MOST_EFFECTS], evidence.spec
    texts, left = row_names([evidence.labels[name] for name in styles], 26)
    panels = []
    for effect in effects:
        unit, label = metric_unit(spec, effect.metric)[0], labels(spec.river.flow_metrics)[effect.metric]
        panels += [Panel(_acts_on(evidence, effect), 2.1 if len(effects) == 1 else 1.5)]
        panels += [Panel("", 0.34 * len(styles), f"{label} ({unit})" if unit else label)]
    figure, all_axes = canvas(panels, _response_legend(evidence, effects), left=left)
    for effect, curve, met in zip(effects, all_axes[::2], all_axes[1::2], strict=True):
        factor, spreads = metric_unit(spec, effect.metric)[1], details(evidence).metrics[effect.metric]
        x = _grid(effect, np.array([spreads[name] for name in styles]))
        _draw_response(evidence, curve, effect, x, factor)
        for row, name in enumerate(styles):
            _, low, median, high = spreads[name] * factor
            met.plot([low, high], [row, row], color=styles[name]["color"], linewidth=2)
            met.plot(median, row, **marker(evidence, name))
        name_rows(met, texts)
        for axes in (curve, met):
            axes.set_xlim(x[0] * factor, x[-1] * factor)
            if effect.fitted_range:
                axes.axvspan(*(end * factor for end in effect.fitted_range), zorder=0, **_FITTED)
    caption = "How fish respond to flow, and beneath it the median and middle 90% of each alternative's years."
    if any(effect.fitted_range for effect in effects):
        caption += " Only the shaded range rests on data. Thin lines show the other rules for what lies outside it."
    if not all(effect.fitted_range for effect in effects):
        caption += " Where nothing is shaded the study gives no fitted range, so extrapolation cannot be counted."
    return Chart("flow-response", figure, caption + left_out(evidence, len(every), "effects", _MOST_EFFECTS))


def _acts_on(evidence: Evidence, effect: Effect) -> str:
    rule, key = value_at(evidence.spec, effect.key[:-2]), effect.key
    what = f"{key[2]} {key[3]}" if key[0] == "river" else "weir efficiency"
    where = [f"age {rule.ages}"] if getattr(rule, "ages", None) else []
    return ", ".join([f"Multiplier on {what}", *where, *(getattr(rule, "section", None) or ())])


def _grid(effect: Effect, spreads: np.ndarray) -> np.ndarray:
    ends = [spreads[:, 1].min(), spreads[:, 3].max(), *(effect.fitted_range or ())]
    margin = 0.08 * (max(ends) - min(ends)) or 0.5 * abs(ends[0]) or 1.0
    low = min(ends) - margin if min(ends) < 0 else max(min(ends) - margin, 0)
    return np.union1d(np.linspace(low, max(ends) + margin, 120), effect.fitted_range or ())


def _uncertain(evidence: Evidence, effect: Effect) -> dict[Any, np.ndarray]:
    depth = len(effect.key)
    return {key[depth:]: values for key, values in evidence.draws.values.items() if key[:depth] == effect.key}


def _other_rules(effect: Effect) -> list[str]:
    return [rule for rule in _RULE_LINES if effect.fitted_range and rule != effect.outside_range]


def _draw_response(evidence: Evidence, axes: Axes, effect: Effect, x: np.ndarray, factor: float) -> None:
    used = multiplier(effect, x)
    axes.plot(x * factor, used, color=COLOURS[0], linewidth=2.2)
    for rule in _other_rules(effect):
        other = multiplier(effect.model_copy(update={"outside_range": rule}), x)
        axes.plot(x * factor, other, color=COLOURS[0], linewidth=0.9, linestyle=_RULE_LINES[rule])
    if uncertain := _uncertain(evidence, effect):
        low, high = np.quantile(multiplier(with_values(effect, uncertain), x[:, None]), [0.05, 0.95], axis=1)
        axes.fill_between(x * factor, low, high, **_DOUBT)
    usual = min(used.max(), 3 * np.quantile(used, 0.9))  # a negative power has no bound at zero
    axes.set_ylim(0, min(1.05 * axes.dataLim.y1, 1.6 * usual) or 1)


def _response_legend(evidence: Evidence, effects: list[Effect]) -> list[Entry]:
    entries: list[Entry] = [(Line2D([], [], color=COLOURS[0], linewidth=2.2), "As simulated")]
    if any(_uncertain(evidence, effect) for effect in effects):
        entries.append((Patch(**_DOUBT), "90% interval"))
    if any(effect.fitted_range for effect in effects):
        entries.append((Patch(**_FITTED), "Fitted range"))
    for rule in dict.fromkeys(rule for effect in effects for rule in _other_rules(effect)):
        entries.append((Line2D([], [], color=COLOURS[0], linewidth=0.9, linestyle=_RULE_LINES[rule]), f"If “{rule}”"))
    return entries
