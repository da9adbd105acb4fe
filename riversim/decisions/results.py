"""`simulate`, and the tables that it returns."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from riversim.compiled import is_ready
from riversim.decisions.comparison import Outcome, Progress, check_finite, run_alternative, thread_pool
from riversim.decisions.evidence import Evidence
from riversim.decisions.extrapolation import extrapolation_table, extrapolation_warnings
from riversim.decisions.goals import last_year, median_year
from riversim.decisions.hypotheses import DECISIONS, decision_table
from riversim.decisions.warnings import ranking_warnings, ratio_warnings, setup_warnings, stock_warnings
from riversim.engine.experiment import Experiment
from riversim.engine.kernel.years import run_blocks
from riversim.errors import InputError
from riversim.study.document import Place
from riversim.study.loading import Study, load_study

STATISTICS = ["mean", "p05", "p50", "p95"]
SUMMARY = ["alternative", "measure", *STATISTICS, "diff_mean", "diff_p05", "diff_p95", "prob_higher"]


class Results:
    """A comparison of a study's alternatives. All tables are pandas DataFrames in metric units.

    summary: each replicate's average over the evaluated years, and its paired difference from the baseline.
    timeseries: the mean and quantiles in each year.
    goals: each goal's chance, and the median year in which it is met.
    water: the mean yearly volume released, and how it departs from the baseline's.
    extrapolation: how often each flow effect was read outside its fitted range.
    decisions: the leading measure under each rival hypothesis, with regret.
    warnings: a list of sentences.
    """

    def __init__(self, evidence: Evidence) -> None:
        spec, decision = evidence.spec, evidence.decision
        self.study, self._evidence = evidence.study, evidence
        self.summary, self.timeseries, self.goals = self._summary(), self._timeseries(), self._goals()
        self.water = evidence.accounts.volumes
        self.extrapolation = extrapolation_table(spec, evidence.outcomes)
        self.decisions = decision.table if decision else pd.DataFrame(columns=DECISIONS)
        found = [
            *extrapolation_warnings(spec, self.extrapolation),
            *stock_warnings(evidence),
            *ranking_warnings(evidence, [evidence.lead]),
            *ranking_warnings(evidence, list(spec.measures)[1:]),
            *ratio_warnings(evidence),
            *setup_warnings(spec),
            *evidence.experiment.notes,
            *evidence.accounts.notes,
            *(decision.warnings if decision else ()),
        ]
        self.warnings = list(dict.fromkeys(found))

    def __repr__(self) -> str:
        return f"<Results of {self.study.name!r}>\n{self.summary}"

    @property
    def replicates(self) -> pd.DataFrame:
        """`alternative, measure, replicate, value`: each replicate's average over the evaluated years."""
        return pd.concat(
            [
                pd.DataFrame(
                    {"alternative": alternative, "measure": name, "replicate": np.arange(len(values)), "value": values}
                )
                for alternative, outcome in self._evidence.outcomes.items()
                for name, values in outcome.averages.items()
            ],
            ignore_index=True,
        )

    @cached_property
    def monte_carlo(self) -> pd.DataFrame:
        """`alternative, measure, mean_se, diff_se`: the standard errors of the summary's `mean` and `diff_mean`."""
        evidence = self._evidence
        rows = [
            (alternative, name, evidence.error(values)[0], evidence.contrast(alternative, name).error)
            for alternative, outcome in evidence.outcomes.items()
            for name, values in outcome.averages.items()
        ]
        return pd.DataFrame(rows, columns=["alternative", "measure", "mean_se", "diff_se"])

    @cached_property
    def goals_by_year(self) -> pd.DataFrame:
        """`alternative, goal, year, probability`: the share of replicates that have met each goal by each year."""
        rows = [
            (alternative, goal, year, share)
            for (alternative, goal), chances in self._evidence.goal_chances.items()
            for year, share in zip(self.study.spec.run_years, chances.tolist(), strict=True)
        ]
        return pd.DataFrame(rows, columns=["alternative", "goal", "year", "probability"])

    def save(self, folder: str | Path) -> Path:
        """Write the report, tables and figures, whole or not at all. Returns the report's path."""
        from riversim.report.outputs import save_results

        return save_results(self, Path(folder))

    def _summary(self) -> pd.DataFrame:
        evidence, rows = self._evidence, []
        for alternative in evidence.outcomes:
            for name in evidence.spec.measures:
                own, level = evidence.contrast(alternative, name), evidence.spread(alternative, name)
                rows.append((alternative, name, *level, own.mean, own.low, own.high, own.higher))
        return pd.DataFrame(rows, columns=SUMMARY)

    def _timeseries(self) -> pd.DataFrame:
        spec, outcomes = self.study.spec, self._evidence.outcomes
        index = pd.MultiIndex.from_product(
            [outcomes, spec.measures, spec.run_years], names=["alternative", "measure", "year"]
        )
        values = np.concatenate([yearly for outcome in outcomes.values() for yearly in outcome.yearly.values()])
        return pd.DataFrame(values, index=index, columns=STATISTICS).reset_index()

    def _goals(self) -> pd.DataFrame:
        spec = self.study.spec
        rows = [
            (
                alternative,
                goal,
                chances[last_year(spec.goals[goal], spec.run_years)],
                median_year(chances, spec.run_years),
            )
            for (alternative, goal), chances in self._evidence.goal_chances.items()
        ]
        return pd.DataFrame(rows, columns=["alternative", "goal", "probability", "median_year"]).astype(
            {"median_year": "Int64"}
        )


def evidence_of(results: Results) -> Evidence:
    """What lies behind the public tables, for the report."""
    return results._evidence


def simulate(
    study: Study | str | Path,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Compare a study's alternatives. `study` comes from `load_study`, or is what `load_study` takes.

    `replicates`, `years` and `seed` replace the study's own. `threads` defaults to all cores, and never changes a
    result. `progress` is called with what is being done and the share finished, or None where that is not known.
    """
    if threads is not None and threads < 1:
        raise InputError(f"{threads} is too few", key="threads", mend="Use 1 or more.")
    study = study if isinstance(study, Study) else load_study(study)
    settings = {"replicates": replicates, "years": years, "seed": seed}
    study = study.changed({key: value for key, value in settings.items() if value is not None}, Place("arguments"))
    return compare(study, threads=threads, progress=progress)


def compare(
    study: Study, *, threads: int | None = None, progress: Progress | None = None, hypotheses: bool = True
) -> Results:
    """`simulate`, which can leave out the rival hypotheses to save time."""
    tell = progress or (lambda doing, share: None)
    experiment = prepared(study, tell)
    outcomes: dict[str, Outcome] = {}
    with thread_pool(threads) as pool:
        for name in study.spec.alternatives:
            outcomes[name] = run_alternative(
                experiment,
                name,
                pool,
                lambda share: tell("Simulating", (len(outcomes) + share) / len(study.spec.alternatives)),
            )
            check_finite(study, outcomes[name].yearly)
        decision = decision_table(experiment, outcomes, pool, tell) if hypotheses else None
    with study.locating():
        return Results(Evidence(experiment, outcomes, decision))


def prepared(study: Study, tell: Progress) -> Experiment:
    """With every alternative built, so that wrong input shows before the long work."""
    tell("Reading the flows", None)
    experiment = Experiment.with_uncertainty(study)
    tell("Finding the start" if is_ready(run_blocks) else "Compiling the engine, on this first run only", None)
    for name in study.spec.alternatives:
        experiment.prepare(name)
    return experiment
