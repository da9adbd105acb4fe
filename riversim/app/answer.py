"""Run a draft with the command line's code, and gather the report's sentences and tables for the page."""

from dataclasses import dataclass

from riversim.app.draft import Draft
from riversim.app.rerun import rerun
from riversim.decisions.comparison import Progress
from riversim.decisions.findings import cautions, finding
from riversim.decisions.results import Results, compare, simulate
from riversim.report import display_tables as tables
from riversim.report.page import Table
from riversim.study.bundle import plain_name
from riversim.study.loading import Study

MAX_SIMULATED_YEARS = 20_000_000  # replicates × years × alternatives
MAX_RECORDED = 50_000_000  # replicates × years × measures: 400 MB


@dataclass(frozen=True)
class Answer:
    draft: Draft
    results: Results
    complete: bool  # false until what needs further runs, such as the hypotheses, is in it
    finding: list[str]
    warnings: list[str]
    comparison: Table
    sections: dict[str, list[Table]]

    @property
    def baseline_means(self) -> dict[str, float]:
        summary = self.results.summary
        own = summary[summary.alternative == self.results.study.spec.baseline]
        return dict(zip(own.measure, own["mean"], strict=True))


def first_answer(draft: Draft, progress: Progress, earlier: Answer | None = None) -> Answer:
    """Every replicate of every alternative, without the hypotheses. What has not changed is taken from `earlier`."""
    study = draft.load()
    _check_size(study)
    results = rerun(study, earlier.results, progress) if earlier else None
    return _answer(draft, results or compare(study, progress=progress, hypotheses=False), complete=False)


def complete_answer(first: Answer, progress: Progress) -> Answer:
    """The run that `riversim run` makes."""
    return _answer(first.draft, simulate(first.results.study, progress=progress), complete=True)


def _check_size(study: Study) -> None:
    spec = study.spec
    for part, limit in (("alternatives", MAX_SIMULATED_YEARS), ("measures", MAX_RECORDED)):
        size = spec.replicates * spec.years * len(getattr(spec, part))
        if size > limit:
            problem = f"replicates × years × {part} is {size:,}, past the workbench's limit of {limit:,}"
            mend = "Use fewer replicates or years here, or download the study and use `riversim run`."
            raise study.document.error(("replicates",), problem, mend)


def _answer(draft: Draft, results: Results, *, complete: bool) -> Answer:
    sections = {
        "Goals": tables.goal_tables(results),
        "Water": list(filter(None, [tables.water_table(results)])),
        "Other measures": tables.other_measures_tables(results),
        "Rival hypotheses": tables.decision_tables(results),
    }
    warnings = list(dict.fromkeys([*cautions(results, quick=not complete), *results.warnings]))
    return Answer(draft, results, complete, finding(results), warnings, tables.comparison_table(results), sections)


def report_file(answer: Answer) -> tuple[str, bytes]:
    from riversim.report.run_report import report_html

    return f"{plain_name(answer.draft.name)}-report.html", report_html(answer.results).encode()


def workbook_file(answer: Answer) -> tuple[str, bytes]:
    from riversim.report.outputs import results_workbook

    return f"{plain_name(answer.draft.name)}-results.xlsx", results_workbook(answer.results)
