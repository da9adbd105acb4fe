"""The report of a comparison: what goes on the page, and in what order."""

from riversim.decisions.assumptions import reliance
from riversim.decisions.evidence import Evidence
from riversim.decisions.findings import cautions, finding
from riversim.decisions.results import Results, evidence_of
from riversim.report import charts, display_tables, fish_charts, study_tables, water_charts
from riversim.report.page import Block, Lead, Section, Warnings, render_page
from riversim.study.display import quoted, year_span, years_in_words

_ROOM = 8  # rows and cautions that fit the first screen; past that, the cautions go above the table
_MOST_ROWS = 150  # of measures in full


def title(results: Results) -> str:
    return results.study.spec.title.strip() or results.study.name


def subtitle(results: Results) -> str:
    spec = results.study.spec
    futures = f"{spec.replicates:,} simulated future{'s' * (spec.replicates > 1)} (replicates), seed {spec.seed}"
    return "; ".join(filter(None, [spec.river.name, year_span(spec.run_years), futures]))


def report_html(results: Results) -> str:
    return render_page(title(results), report_sections(results), subtitle=subtitle(results))


def report_sections(results: Results) -> list[Section]:
    evidence = evidence_of(results)
    spec = evidence.spec
    rivals = [*display_tables.decision_tables(results), study_tables.hypotheses_table(evidence)]
    trade_offs = [fish_charts.harvest_against_big_fish(results), charts.trout_against_storage(results)]
    water = [display_tables.water_table(results), water_charts.hydrographs(results)]
    study = [
        study_tables.alternatives_table(evidence),
        study_tables.definitions_table(evidence),
        study_tables.settings_table(evidence),
    ]
    return [
        Section("", _first_screen(results)),
        Section("The question", [spec.description.strip()]),
        Section("If the river works otherwise", rivals),
        Section(
            "Gains and costs",
            [charts.differences(results), *display_tables.other_measures_tables(results), *trade_offs],
        ),
        Section("Goals and risks", [*display_tables.goal_tables(results, 4), charts.goal_chances(results)]),
        Section("Year by year", [charts.trajectories(results)]),
        Section("Water", [_water_years(evidence), *water]),
        Section(
            "The response to flow", [water_charts.flow_response(results), *display_tables.extrapolation_tables(results)]
        ),
        Section(
            "Fish by section and length", [fish_charts.fish_by_section(results), fish_charts.length_structure(results)]
        ),
        Section("Every measure in full", _in_full(results)),
        Section("What was run", study),
        Section("Assumptions", _assumptions(evidence)),
        Section("Warnings", [Warnings(results.warnings, "") if results.warnings else "There are none."]),
    ]


def _first_screen(results: Results) -> list[Block]:
    doubts = cautions(results)
    if others := len(set(results.warnings) - set(doubts)):
        doubts.append(
            f"{others} {'more ' * bool(doubts)}warning{'s are' if others > 1 else ' is'} at the end of this report."
        )
    blocks: list[Block] = [display_tables.comparison_table(results), Warnings(doubts, "")]
    short = len(results.study.spec.alternatives) + len(doubts) <= _ROOM
    return [Lead(finding(results)), *(blocks if short else blocks[::-1])]


def _water_years(evidence: Evidence) -> str | None:
    """Which years of the record the futures are made of."""
    supply, hydrology = evidence.experiment.supply, evidence.spec.hydrology
    if not supply.archive.recorded or not (evidence.spec.river.flow_metrics or supply.measures):
        return None
    if hydrology.sequence == "historical":
        text = f"Every future has the recorded water of {year_span(evidence.spec.run_years)}, in that order."
    else:
        years = years_in_words(supply.archive.years[row] for row in supply.pool)
        runs = f", in runs of {hydrology.block}" * (hydrology.block > 1)
        kind = f"{hydrology.only} " if hydrology.only else ""
        text = (
            f"Each future draws its water at random from {len(supply.pool)} {kind}years of the record ({years}){runs}."
        )
    text += f" Inflow is multiplied by {hydrology.scale:g}." * (hydrology.scale != 1)
    days = hydrology.earlier_days
    return text + f" It comes {abs(days)} days {'earlier' if days > 0 else 'later'} than it did." * bool(days)


def _in_full(results: Results) -> list[Block]:
    evidence = evidence_of(results)
    measures, most = list(evidence.spec.measures), max(1, _MOST_ROWS // max(len(evidence.outcomes), 5))
    error = (
        "The Monte Carlo error is how far a mean may lie, 19 times in 20, from what endless replicates would give. "
        "It says nothing of whether the model is right. A difference within it is marked ≈."
    )
    return [
        error * evidence.has_intervals,
        *(display_tables.measure_table(results, name) for name in measures[:most]),
        f"The workbook has all {len(measures)} measures." * (len(measures) > most),
    ]


def _assumptions(evidence: Evidence) -> list[Block]:
    driven = [f"{quoted(evidence.scales[name].label)}: {how}." for name, how in reliance(evidence).items()]
    return [
        study_tables.assumptions_sentence(evidence),
        Warnings(driven, "Measures that assumed values drive"),
        *study_tables.assumptions_tables(evidence),
    ]
