"""A comparison's tables as text in the study's units, for the report, the terminal and the workbench."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from riversim.decisions.evidence import Evidence
from riversim.decisions.extrapolation import excursions
from riversim.decisions.findings import goal_chance, goal_in_words, interval_note, price_measures, relative_change
from riversim.decisions.goals import median_year
from riversim.decisions.results import Results, evidence_of
from riversim.decisions.water_cost import water_cost, water_differs
from riversim.report.page import Table
from riversim.study.display import chance, labels, number, percent, shown

Column = tuple[str, Callable[[str], str]]  # its heading, and its cell for an alternative
MOST_COLUMNS = 5  # beside the alternatives' names; a wider table is cut into several, so that it can be printed


def _by_alternative(evidence: Evidence, columns: Sequence[Column]) -> pd.DataFrame:
    def name(alternative: str) -> str:
        return evidence.labels[alternative] + "\nbaseline" * (
            alternative == evidence.baseline and len(evidence.labels) > 1
        )

    rows = [[name(alternative), *(cell(alternative) for _, cell in columns)] for alternative in evidence.outcomes]
    return pd.DataFrame(rows, columns=["Alternative", *(heading for heading, _ in columns)], dtype=object)


def _in_parts(
    evidence: Evidence, columns: Sequence[Column], caption: str, note: str, most: int = MOST_COLUMNS
) -> list[Table]:
    count = -(-len(columns) // most)
    size = -(-len(columns) // max(count, 1))
    return [
        Table(
            _by_alternative(evidence, columns[part * size : (part + 1) * size]),
            caption * (part == 0),
            note * (part == count - 1),
        )
        for part in range(count)
    ]


def _level(evidence: Evidence, alternative: str, measure: str) -> str:
    scale, (mean, low, _, high) = evidence.scales[measure], evidence.spread(alternative, measure)
    return scale.mean(mean) + f"\n{scale.span(low, high)}" * evidence.has_intervals


def _difference(evidence: Evidence, alternative: str, measure: str, *, interval: bool = True) -> str:
    scale, contrast = evidence.scales[measure], evidence.contrast(alternative, measure)
    if contrast.is_zero:
        return "–" if alternative == evidence.baseline else "same"
    relative = relative_change(evidence, alternative, measure)
    text = (
        "≈ " * (contrast.is_unsettled and evidence.has_intervals)
        + scale.text(contrast.mean, signed=True)
        + f" ({relative})" * bool(relative)
    )
    return text + f"\n{scale.span(contrast.low, contrast.high, signed=True)}" * (interval and evidence.has_intervals)


def _beats(evidence: Evidence, alternative: str, measure: str) -> str:
    contrast = evidence.contrast(alternative, measure)
    if contrast.is_zero:
        return "–"
    level = 1 - contrast.higher - contrast.lower
    better = contrast.higher if evidence.sign(measure) > 0 else contrast.lower
    return evidence.chance(better) + f"\nties in {evidence.chance(level)}" * (level > 0.005)


def _measure_columns(evidence: Evidence, measure: str) -> list[Column]:
    interval, compared = "\n90% interval" * evidence.has_intervals, len(evidence.outcomes) > 1
    higher = "higher" if evidence.sign(measure) > 0 else "lower"
    columns: list[Column] = [
        (evidence.scales[measure].heading + interval, lambda name: _level(evidence, name, measure)),
        (f"Difference from baseline{interval}", lambda name: _difference(evidence, name, measure)),
        (f"Chance it is {higher}", lambda name: _beats(evidence, name, measure)),
    ]
    return columns[: 1 + compared + (compared and evidence.has_intervals)]


def _unsettled_note(evidence: Evidence, measures: Sequence[str]) -> str:
    close = any(evidence.contrast(name, one).is_unsettled for name in evidence.outcomes for one in measures)
    return " ≈ marks a difference within the Monte Carlo error." * (close and evidence.has_intervals)


def comparison_table(results: Results) -> Table:
    """The leading measure, with the first goal, the cost in water or harvest, and the extrapolation."""
    evidence = evidence_of(results)
    spec, columns = evidence.spec, _measure_columns(evidence, evidence.lead)
    for goal in list(spec.goals)[:1]:
        heading = f"{'Chance of' if evidence.is_random else 'Comes about'}: {labels(spec.goals)[goal]}"
        columns.append((heading, lambda name: evidence.chance(goal_chance(evidence, name, next(iter(spec.goals))))))
    if water_differs(evidence):
        heading = f"Extra {'release' if spec.river.reservoir else 'water'}\n{shown(spec, 'hm³')[0]} a year"
        columns.append((heading, lambda name: "–" if name == spec.baseline else water_cost(evidence, name).cell))
    if ranges := excursions(spec, results.extrapolation):
        worst = ranges[0]

        def outside(name: str) -> str:
            if name not in worst.shares:
                return "–"
            sides = [text for text, share in zip(worst.split(name), worst.shares[name], strict=True) if share]
            return f"{worst.outside(name)}\n{', '.join(sides)}".rstrip()

        columns.append((f"{worst.years.capitalize()} outside the fitted range\n{worst.fitted}", outside))
    if len(columns) < MOST_COLUMNS + 1:
        place = len(columns) - bool(ranges)
        columns[place:place] = _overview_columns(evidence, price_measures(evidence)[:1])
    best = evidence.ranking(evidence.lead)[0]
    marked = [row for row, name in enumerate(evidence.outcomes) if evidence.contrast(name, evidence.lead, best).is_zero]
    note = interval_note(results) + _unsettled_note(evidence, [evidence.lead])
    return Table(_by_alternative(evidence, columns), note=note, marked=marked * (len(marked) < len(evidence.outcomes)))


def _overview_columns(evidence: Evidence, measures: Sequence[str]) -> list[Column]:
    def column(measure: str) -> Column:
        def cell(name: str) -> str:
            mean = evidence.scales[measure].mean(evidence.mean(name, measure))
            return (
                mean if name == evidence.baseline else f"{mean}\n{_difference(evidence, name, measure, interval=False)}"
            )

        period = evidence.period(measure)
        return evidence.scales[measure].heading + f"\n{period}" * (period != evidence.period(evidence.lead)), cell

    return list(map(column, measures))


def _overview_note(evidence: Evidence, measures: Sequence[str]) -> str:
    beneath = ", and beneath it the difference from the baseline" * (len(evidence.outcomes) > 1)
    return f"The yearly mean{beneath}.{_unsettled_note(evidence, measures)}"


def measures_table(results: Results) -> Table:
    """Every measure's mean and difference, side by side."""
    evidence = evidence_of(results)
    measures = list(evidence.spec.measures)
    frame = _by_alternative(evidence, _overview_columns(evidence, measures))
    return Table(frame, note=_overview_note(evidence, measures))


def other_measures_tables(results: Results, most: int = MOST_COLUMNS) -> list[Table]:
    """As `measures_table`, without the leading measure, and with at most `most` measures in a table."""
    evidence = evidence_of(results)
    measures = list(evidence.spec.measures)[1:]
    return _in_parts(evidence, _overview_columns(evidence, measures), "", _overview_note(evidence, measures), most)


def measure_table(results: Results, measure: str) -> Table:
    """One measure in full, with the Monte Carlo error."""
    evidence = evidence_of(results)
    scale, columns = evidence.scales[measure], _measure_columns(evidence, measure)
    columns[0] = ("Mean" + "\n90% interval" * evidence.has_intervals, columns[0][1])

    def margin(name: str) -> str:
        own = evidence.error(evidence.outcomes[name].averages[measure])[1], evidence.contrast(name, measure).margin
        mean, difference = (f"± {number(value * scale.factor, digits=2)}" for value in own)
        return mean if evidence.contrast(name, measure).is_zero else f"{mean}\n{difference}"

    if evidence.has_intervals:
        columns.append(("Monte Carlo error of the mean" + "\nof the difference" * (len(evidence.outcomes) > 1), margin))
    return Table(_by_alternative(evidence, columns), f"{scale.heading}, {evidence.period(measure)}")


def _goal_columns(evidence: Evidence) -> list[Column]:
    spec = evidence.spec

    def column(goal: str) -> Column:
        def cell(name: str) -> str:
            year = median_year(evidence.goal_chances[name, goal], spec.run_years)
            when = f"not by {spec.run_years[-1]}" if year is None else str(year)
            which = "median year" if evidence.has_intervals else "year"
            return f"{evidence.chance(goal_chance(evidence, name, goal))}\n{which}: {when}"

        return f"{labels(spec.goals)[goal]}\n{goal_in_words(evidence, goal)}", cell

    return list(map(column, spec.goals))


def _goal_note(evidence: Evidence) -> str:
    if not evidence.has_intervals:
        return "Whether each event comes about in time, and the year in which it first does."
    return (
        "The share of simulated futures in which each event comes about in time, and the year by which it has in half "
        "of them. Futures in which it never does are counted."
    )


def goal_table(results: Results) -> Table | None:
    tables = goal_tables(results, max(len(results.study.spec.goals), 1))
    return tables[0] if tables else None


def goal_tables(results: Results, most: int = MOST_COLUMNS) -> list[Table]:
    evidence = evidence_of(results)
    return _in_parts(evidence, _goal_columns(evidence), "", _goal_note(evidence), most)


def water_table(results: Results) -> Table | None:
    evidence = evidence_of(results)
    if results.water.empty:
        return None
    unit, factor = shown(evidence.spec, "hm³")
    rows = []
    for name, flow, released, added, held, net in results.water.itertuples(index=False):
        changes = [
            number(round(added, 9) * factor),
            number(round(held, 9) * factor),
            number(round(net, 6) * factor, signed=True),
        ]
        if name == evidence.baseline or not water_cost(evidence, name).known:
            changes = ["–" if name == evidence.baseline else "not known"] * 3
        rows.append([evidence.labels[name], flow, number(released * factor), *changes])
    headings = ("Released", "Added on some days", "Held back on others", "Net change")
    note = "Yearly means, with the changes from the baseline."
    if evidence.spec.river.reservoir:
        note += " A reservoir releases in the end what flows in, so the net change is small: the cost lies in storage."
    if results.water.released_hm3.isna().any():
        note += " The volume released is not given where the record covers only part of the year."
    columns = ["Alternative", "Flow", *(f"{heading}\n{unit}" for heading in headings)]
    return Table(pd.DataFrame(rows, columns=columns, dtype=object), note=note)


def extrapolation_tables(results: Results) -> list[Table]:
    evidence, tables = evidence_of(results), []
    for one in excursions(evidence.spec, results.extrapolation):
        rows = [
            [evidence.labels[name], *(percent(share) if share else "none" for share in shares), one.outside(name)]
            for name, shares in one.shares.items()
        ]
        frame = pd.DataFrame(rows, columns=["Alternative", *map(str.capitalize, one.sides), "Outside in all"])
        caption = f"{one.metric}: simulated {one.years} outside the fitted range of {one.fitted}"
        tables.append(Table(frame, caption, f"Outside the range {one.rule}."))
    return tables


def decision_tables(results: Results, most: int = MOST_COLUMNS) -> list[Table]:
    """Alternatives by hypotheses: the leading measure with regret, then the chance of each goal."""
    evidence = evidence_of(results)
    spec, decision = evidence.spec, evidence.decision
    if decision is None:
        return []
    scale, names = evidence.scales[decision.measure], labels(spec.hypotheses)
    weighted = any(one.weight is not None for one in spec.hypotheses.values())
    weights = dict(zip(decision.table.hypothesis, decision.table.weight, strict=True))
    headings = {name: label + f"\nweight {percent(weights[name])}" * weighted for name, label in names.items()}

    def columns(cells: Mapping[tuple[str, str], str]) -> list[Column]:
        return [
            (heading, {name: cells[one, name] for name in evidence.outcomes}.__getitem__)
            for one, heading in headings.items()
        ]

    means = {
        (
            row.hypothesis,
            row.alternative,
        ): f"{scale.mean(row.mean)}\n{f'regret {scale.text(row.regret)}' if row.regret else 'best'}"
        for row in decision.table.itertuples()
    }
    overall, lead = decision.overall.set_index("alternative"), columns(means)
    lead += [("Weighted mean", lambda name: scale.mean(overall["mean"][name]))] * weighted
    lead += [("Largest regret", lambda name: scale.text(overall.worst_regret[name]))] * (len(overall) > 1)
    note = "Regret is how far an alternative falls short of the best one, if that hypothesis is true."
    tables = _in_parts(evidence, lead, f"{scale.heading} under each hypothesis", note, most)
    for goal, rows in decision.goals.groupby("goal", sort=False):
        chances = {
            (row.hypothesis, row.alternative): _rival_chance(evidence, row.hypothesis, row.probability)
            for row in rows.itertuples()
        }
        tables += _in_parts(
            evidence, columns(chances), f"{labels(spec.goals)[goal]}: the chance under each hypothesis", "", most
        )
    return tables


def _rival_chance(evidence: Evidence, hypothesis: str, share: float) -> str:
    """A hypothesis may bring chance into a study that has none."""
    replicates = evidence.study.rivals[hypothesis].spec.replicates
    return chance(share, replicates) if evidence.is_random or 0 < share < 1 else evidence.chance(share)
