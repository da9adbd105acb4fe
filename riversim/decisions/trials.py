"""Run a study for only the measures and goals that a question needs, with the same luck as `riversim run`."""

from collections.abc import Collection, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from riversim.decisions.comparison import average_over, chunks, evaluated_years
from riversim.decisions.goals import last_year, years_to_goal
from riversim.engine.experiment import Experiment, Paths
from riversim.study.checks import triggers
from riversim.study.loading import Study
from riversim.study.schema import StudySpec

TIE = 1e-9  # a difference this small, relative to the values, is rounding


@dataclass(frozen=True)
class Scores:
    """Each array is [replicate]."""

    measures: dict[str, np.ndarray]  # the mean over the evaluated years
    goals: dict[str, np.ndarray]  # whether it was met in time
    outside: float = 0.0  # the largest share of a flow effect's readings that lay outside its fitted range


def narrowed(study: Study, measures: Iterable[str], goals: Collection[str] = ()) -> Study:
    """The study with only these measures and goals, and the measures that they or its rules read.

    Run it with the whole study's Supply: the other measures have a say in which years of the record can be used.
    """
    spec = study.spec
    waiting = [*measures, *(spec.goals[name].measure for name in goals)]
    waiting += [when.measure for name in spec.alternatives for when in triggers(spec.managed(name))]
    needed = set()
    while waiting:
        needed.add(name := waiting.pop())
        waiting += spec.measures[name].depends_on
    kept = {
        "measures": {name: one for name, one in spec.measures.items() if name in needed},
        "goals": {name: one for name, one in spec.goals.items() if name in goals},
    }
    return replace(study, spec=spec.model_copy(update=kept))


def scores_of(spec: StudySpec, paths: Paths) -> Scores:
    return Scores(
        {name: average_over(values, evaluated_years(spec, name)) for name, values in paths.measures.items()},
        {
            name: years_to_goal(goal, paths.measures[goal.measure]) <= last_year(goal, spec.run_years)
            for name, goal in spec.goals.items()
        },
        max((float(below + above) / max(total, 1) for below, above, total in paths.readings.values()), default=0.0),
    )


def joined(parts: list[Scores]) -> Scores:
    sizes = [len(next(iter(part.measures.values()))) for part in parts]
    return Scores(
        {name: np.concatenate([part.measures[name] for part in parts]) for name in parts[0].measures},
        {name: np.concatenate([part.goals[name] for part in parts]) for name in parts[0].goals},
        float(np.average([part.outside for part in parts], weights=sizes)),
    )


def score(experiment: Experiment, alternative: str, pool: Executor | None = None, *, first: int = 0) -> Scores:
    """Run the study's number of replicates, from the one numbered `first`."""
    spec = experiment.study.spec
    experiment.prepare(alternative)

    def run(replicates: np.ndarray) -> Scores:
        return scores_of(spec, experiment.run(alternative, first + replicates))

    return joined(list((pool.map if pool else map)(run, chunks(spec.replicates, spec.years))))


def paired(values: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """The difference in each replicate, with rounding taken out."""
    difference = values - baseline
    return np.where(np.abs(difference) <= TIE * np.abs(baseline), 0.0, difference)


def standard_error(values: np.ndarray) -> float:
    """Of the mean of the replicates; 0 for a single one."""
    return float(np.std(values, ddof=1) / np.sqrt(len(values))) if len(values) > 1 else 0.0


def check_finite(study: Study, scores: Scores) -> None:
    for name, values in scores.measures.items():
        if not np.isfinite(values).all():
            mend = "Give each species a beta above zero or a capacity, or run fewer years."
            raise study.document.error(("measures", name), "the numbers grow too large to hold", mend)
