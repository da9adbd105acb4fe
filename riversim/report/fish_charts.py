"""The figures of fish by section and by length. They need the report's second run."""

import numpy as np

from riversim.decisions.details import details
from riversim.decisions.evidence import Evidence
from riversim.decisions.results import Results, evidence_of
from riversim.report.canvas import Panel, canvas, from_zero, name_rows, row_names
from riversim.report.charts import drawn, left_out, line_legend, marker, marker_legend, trade_off
from riversim.report.page import Chart
from riversim.report.style import styled
from riversim.study.display import shown

_MOST_SECTIONS = 15  # named in rows; more are drawn as a line along the river
_MOST_COUNTS, _MOST_SPECIES = 6, 4
_RARE = 1e-4  # of the baseline's fish; a length class with fewer has no meaningful change


def _sample(evidence: Evidence) -> str:
    count = details(evidence).replicates
    some = f", in the first {count} futures" * (count < evidence.spec.replicates and evidence.has_intervals)
    return evidence.averaged(evidence.lead) + some


@styled()
def fish_by_section(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    found, sections, styles = details(evidence), list(evidence.spec.river.sections), drawn(evidence)
    if found.sections.empty:
        return None
    counts, named = list(found.counts)[:_MOST_COUNTS], len(sections) <= _MOST_SECTIONS
    texts, left = row_names(sections, 18)
    if named:
        height = len(sections) * max(0.36, 0.1 * len(styles) + 0.08)
        panels = [Panel(found.counts[count].heading, height) for count in counts]
        figure, all_axes = canvas(panels, marker_legend(evidence), columns=2, left=left)
    else:
        panels = [Panel(found.counts[count].heading, x_label="Section, in the river's order") for count in counts]
        figure, all_axes = canvas(panels, line_legend(evidence), columns=2)
    for axes, count in zip(all_axes, counts, strict=True):
        for place, (name, style) in enumerate(styles.items()):
            rows = found.sections[(found.sections["count"] == count) & (found.sections.alternative == name)]
            mean, low, high = rows[["mean", "p05", "p95"]].to_numpy().T * found.counts[count].factor
            if named:
                y = np.arange(len(sections)) + (place - (len(styles) - 1) / 2) * 0.75 / max(len(styles), 2)
                axes.hlines(y, low, high, color=style["color"], linewidth=1.2)
                axes.plot(mean, y, linestyle="", markersize=5, clip_on=False, **marker(evidence, name))
            else:
                axes.plot(np.arange(1, len(sections) + 1), mean, **style)
        from_zero(axes, "x" if named else "y")
        if named:
            name_rows(axes, texts)
            axes.locator_params(axis="x", nbins=4)
    caption = f"Fish by section, {_sample(evidence)}." + " Bars are 90% intervals." * (named and evidence.has_intervals)
    return Chart("fish-by-section", figure, caption + left_out(evidence, len(found.counts), "counts", _MOST_COUNTS))


@styled()
def length_structure(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    table, (unit, factor) = details(evidence).lengths, shown(evidence.spec, "mm")
    present = [name for name, rows in table.groupby("species", sort=False) if rows["mean"].max() > 1e-6]
    if not present:
        return None
    titles = ["{}: fish in each length class", "{}: change from the baseline (%)"][: min(len(evidence.outcomes), 2)]
    species = present[:_MOST_SPECIES]
    panels = [Panel(title.format(name), 2.1, f"Length ({unit})") for name in species for title in titles]
    figure, all_axes = canvas(panels, line_legend(evidence), columns=2)
    for place, name in enumerate(species):
        own = table[table.species == name]
        base = own[own.alternative == evidence.baseline]
        edges, before = base.from_mm.to_numpy() * factor, base["mean"].to_numpy()
        edges = np.append(edges, edges[-1] + (edges[1] if len(edges) > 1 else 1))
        numbers, *changes = all_axes[place * len(titles) : (place + 1) * len(titles)]
        for alternative, style in drawn(evidence).items():
            fish = own["mean"][own.alternative == alternative].to_numpy()
            numbers.stairs(fish, edges, linewidth=1.6, **style)
            change = 100 * (fish / np.where(before > max(_RARE * before.sum(), 1e-6), before, np.nan) - 1)
            for axes in changes:
                axes.plot((edges[1:] + edges[:-1]) / 2, change.round(6), linewidth=1.6, marker=".", **style)
        from_zero(numbers)
        for axes in (numbers, *changes):
            axes.set_xlim(0, edges[-1])
    season = next(iter(evidence.spec.river.seasons))
    caption = (
        f"Length structure at the start of “{season}”, {_sample(evidence)}. Fish of age 0 are left out where there "
        "are older ones, and the last class holds all longer fish."
    )
    return Chart("length-structure", figure, caption + left_out(evidence, len(present), "species", _MOST_SPECIES))


@styled()
def harvest_against_big_fish(results: Results) -> Chart | None:
    evidence = evidence_of(results)
    axes = details(evidence).harvest_and_big_fish
    caption = "What anglers take home, against the big fish left in the river."
    return trade_off(evidence, "harvest-against-big-fish", *axes, caption) if axes else None
