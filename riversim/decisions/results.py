"""`simulate`, and the tables that it returns."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from riversim.compiled import is_ready
from riversim.decisions.comparison import Outcome, Progress, mean_and_quantiles, run_alternative, thread_pool
from riversim.decisions.goals import chance_by_year, last_year, median_year
from riversim.decisions.warnings import extrapolation_table, extrapolation_warnings, run_warnings, setup_warnings
from riversim.engine.experiment import Experiment
from riversim.engine.kernel.years import run_blocks
from riversim.errors import InputError
from riversim.hydrology.accounts import water_accounts
from riversim.study.document import Place
from riversim.study.loading import Study, load_study

STATISTICS = ["mean", "p05", "p50", "p95"]
SUMMARY = ["alternative", "measure", *STATISTICS, "diff_mean", "diff_p05", "diff_p95", "prob_higher"]
_TIE = 1e-9  # a difference this small, relative to the baseline, is rounding


class Results:
    """A comparison of a study's alternatives. All tables are pandas DataFrames in metric units.

    summary: each replicate's average over the evaluated years, and its paired difference from the baseline.
    timeseries: the mean and quantiles in each year.
    goals: each goal's chance, and the median year in which it is met.
    water: the mean yearly volume released, and how it departs from the baseline's.
    extrapolation: how often each flow effect was read outside its fitted range.
    warnings: a list of sentences.
    """

    def __init__(self, experiment: Experiment, outcomes: Mapping[str, Outcome]) -> None:
        spec = experiment.study.spec
        self.study, self._experiment, self._outcomes = experiment.study, experiment, dict(outcomes)
        self._accounts = water_accounts(experiment.supply)
        self._goal_chances = {
            (alternative, goal): chance_by_year(first, spec.years)
            for alternative, outcome in outcomes.items()
            for goal, first in outcome.goal_years.items()
        }
        self.summary, self.timeseries, self.goals = self._summary(), self._timeseries(), self._goals()
        self.water = self._accounts.volumes
        self.extrapolation = extrapolation_table(spec, outcomes)
        found = (
            extrapolation_warnings(spec, self.extrapolation),
            run_warnings(experiment, outcomes),
            setup_warnings(spec),
        )
        self.warnings = list(
            dict.fromkeys(text for some in (*found, experiment.notes, self._accounts.notes) for text in some)
        )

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
                for alternative, outcome in self._outcomes.items()
                for name, values in outcome.averages.items()
            ],
            ignore_index=True,
        )

    def save(self, folder: str | Path) -> Path:
        """Write the report, tables and figures, whole or not at all. Returns the report's path."""
        from riversim.report.outputs import save_results

        return save_results(self, Path(folder))

    def _differences(self, alternative: str, measure: str) -> np.ndarray:
        """[replicate], paired with the baseline."""
        baseline = self._outcomes[self.study.spec.baseline].averages[measure]
        difference = self._outcomes[alternative].averages[measure] - baseline
        return np.where(np.abs(difference) <= _TIE * np.abs(baseline), 0.0, difference)

    def _summary(self) -> pd.DataFrame:
        rows = []
        for alternative, outcome in self._outcomes.items():
            for name, values in outcome.averages.items():
                difference = self._differences(alternative, name)
                mean, low, _, high = mean_and_quantiles(difference)
                rows.append(
                    (alternative, name, *mean_and_quantiles(values.copy()), mean, low, high, np.mean(difference > 0))
                )
        return pd.DataFrame(rows, columns=SUMMARY)

    def _timeseries(self) -> pd.DataFrame:
        spec = self.study.spec
        index = pd.MultiIndex.from_product(
            [self._outcomes, spec.measures, spec.run_years], names=["alternative", "measure", "year"]
        )
        values = np.concatenate([yearly for outcome in self._outcomes.values() for yearly in outcome.yearly.values()])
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
            for (alternative, goal), chances in self._goal_chances.items()
        ]
        return pd.DataFrame(rows, columns=["alternative", "goal", "probability", "median_year"]).astype(
            {"median_year": "Int64"}
        )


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
    tell = progress or (lambda doing, share: None)
    tell("Reading the flows", None)
    experiment = Experiment.with_uncertainty(study)
    tell("Finding the start" if is_ready(run_blocks) else "Compiling the engine, on this first run only", None)
    outcomes: dict[str, Outcome] = {}
    with thread_pool(threads) as pool:
        for name in study.spec.alternatives:
            experiment.prepare(name)
        for name in study.spec.alternatives:
            outcomes[name] = run_alternative(
                experiment,
                name,
                pool,
                lambda share: tell("Simulating", (len(outcomes) + share) / len(study.spec.alternatives)),
            )
            _check_finite(study, outcomes[name])
    with study.locating():
        return Results(experiment, outcomes)


def _check_finite(study: Study, outcome: Outcome) -> None:
    for name, yearly in outcome.yearly.items():
        if not np.isfinite(yearly).all():
            mend = "Give each species a beta above zero or a capacity, or run fewer years."
            raise study.document.error(("measures", name), "the numbers grow too large to hold", mend)
