"""What `riversim run` and `riversim check` print."""

from dataclasses import replace

import pandas as pd

from riversim.cli.terminal import Terminal
from riversim.decisions.findings import cautions, finding
from riversim.decisions.life_table import Equilibrium, life_table
from riversim.decisions.results import Results, evidence_of
from riversim.decisions.warnings import ranking_warnings
from riversim.report import display_tables
from riversim.report.page import Table
from riversim.study.display import Scale, listed, number, quoted, shown, year_span
from riversim.study.schema import StudySpec


def show_results(results: Results) -> Terminal:
    terminal, spec = Terminal(), results.study.spec
    terminal.say(spec.title or results.study.name, "bold")
    terminal.say()
    terminal.say(" ".join(finding(results)))
    terminal.table(_with_names(display_tables.comparison_table(results), spec))
    others = display_tables.other_measures_tables(results, len(spec.measures))
    for table in [*others, display_tables.goal_table(results), *display_tables.decision_tables(results)[:1]]:
        terminal.table(table)
    terminal.warnings(list(dict.fromkeys([*cautions(results), *results.warnings])), "Warnings and cautions")
    terminal.say()
    return terminal


def _with_names(table: Table, spec: StudySpec) -> Table:
    """Beneath each label, the name that files and --set use."""
    frame = table.frame.copy()
    for row, name in enumerate(spec.alternatives):
        label, _, role = frame.iat[row, 0].partition("\n")
        frame.iat[row, 0] = f"{label}\n{', '.join(filter(None, [name * (name != label), role]))}".rstrip()
    return replace(table, frame=frame)


def show_check(spec: StudySpec, trial: Results, equilibrium: Equilibrium) -> None:
    """`trial` is a run with few replicates."""
    terminal, evidence = Terminal(), evidence_of(trial)
    terminal.say(spec.title or trial.study.name, "bold")
    sizes = {"section": len(spec.river.sections), "season": len(spec.river.seasons)}
    counts = [
        f"{len(spec.river.species)} species",
        *(f"{size} {word}{'s' * (size > 1)}" for word, size in sizes.items()),
    ]
    terminal.say(f"{listed(counts)}; {year_span(spec.run_years)}. Alternatives: {', '.join(spec.alternatives)}.")
    for species in spec.river.species:
        terminal.table(_ages_table(spec, species, life_table(equilibrium, species)))
    terminal.say()
    terminal.say(
        "Length, weight and numbers are at the birthday, and maturity at spawning. Survival is from natural causes "
        "over the year of age, before flow effects and capacity; a range spans the sections.",
        "dim",
    )
    terminal.table(_equilibrium_table(spec, equilibrium))
    if equilibrium.problem:
        terminal.heading(f"There is no equilibrium under the baseline: {equilibrium.problem}.")
    luck = {*ranking_warnings(evidence, [evidence.lead]), *ranking_warnings(evidence, list(spec.measures)[1:])}
    heading = f"Warnings, from a trial of {evidence.spec.replicates} replicate{'s' * (evidence.spec.replicates > 1)}"
    terminal.warnings([text for text in trial.warnings if text not in luck], heading)
    terminal.heading("The study is valid.")


def _whole(fish: float) -> str:
    return f"{fish:,.0f}" if fish >= 100 else number(fish * (fish > 1e-6))


def _ages_table(spec: StudySpec, species: str, table: pd.DataFrame) -> Table:
    (length, per_mm), (weight, per_g) = shown(spec, "mm"), shown(spec, "kg")
    weight, per_g = (weight, per_g / 1000) if spec.units == "us" else ("g", 1.0)
    ages = [str(age) for age in table.index]
    ages[-1] += "+" * spec.river.species[species].plus_group
    survival = [
        " to ".join(dict.fromkeys(map(number, ends)))
        for ends in zip(table.lowest_survival, table.highest_survival, strict=True)
    ]
    columns = {"Age": ages}
    if "length_mm" in table:
        columns[f"Length ({length})"] = [number(value * per_mm) for value in table.length_mm]
    if "weight_g" in table:
        columns[f"Weight ({weight})"] = [number(value * per_g) for value in table.weight_g]
    if "mature" in table:
        columns["Mature"] = [f"{share:.0%}" for share in table.mature]
    columns["Survival"] = survival
    if "fish" in table:
        columns["Fish at equilibrium"] = list(map(_whole, table.fish))
    return Table(pd.DataFrame(columns), species)


def _equilibrium_table(spec: StudySpec, equilibrium: Equilibrium) -> Table:
    rows = []
    for name, value in equilibrium.measures.items():
        scale = Scale.of(spec, name)
        rows.append(
            [scale.label + f" ({name})" * (scale.label != name), scale.text(value * (abs(value) > 1e-6)), scale.unit]
        )
    note = "With the values as written, average flow effects, no noise, and no rule that waits on monitoring."
    note += " The run itself starts from `initial`." * (spec.initial != "equilibrium")
    caption = f"Equilibrium under the baseline, {quoted(spec.baseline)}"
    return Table(pd.DataFrame(rows, columns=["Measure", "Value", "Unit"]), caption, note)
