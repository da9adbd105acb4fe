"""Run a study for only the measures and goals that a question needs, with the same luck as `riversim run`."""

from collections.abc import Collection, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

import numpy as np

from riversim.decisions.comparison import average_over, chunks, evaluated_years
from riversim.decisions.goals import last_year, years_to_goal
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS
from riversim.study.checks import triggers
from riversim.study.display import percent
from riversim.study.document import Key
from riversim.study.loading import Study

TIE = 1e-9  # a difference this small, relative to the values, is rounding


@dataclass(frozen=True)
class Scores:
    """Each array is [replicate]."""

    measures: dict[str, np.ndarray]  # the mean over the evaluated years
    goals: dict[str, np.ndarray]  # whether it was met in time
    yearly: dict[str, np.ndarray] = field(default_factory=dict)  # but these are [evaluated year, replicate]
    outside: float = 0.0  # the largest share of a flow effect's readings that lay outside its fitted range

    def of(self, name: str) -> np.ndarray:
        """A measure, or else a goal as 0 and 1."""
        return self.measures[name] if name in self.measures else self.goals[name].astype(float)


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


def score(experiment: Experiment, alternative: str, pool: Executor | None = None) -> Scores:
    """Run the study's replicates."""
    return score_sets(experiment, alternative, 1, experiment.sets, pool)[0]


def score_sets(
    experiment: Experiment,
    alternative: str,
    points: int,
    draws: int,
    pool: Executor | None = None,
    *,
    yearly: Collection[str] = (),
) -> list[Scores]:
    """Run the same replicates at each of some points. Each point has `draws` of the experiment's sets, in turn.

    `yearly` names the measures whose single years are kept.
    """
    spec, count = experiment.study.spec, experiment.study.spec.replicates
    years = {name: evaluated_years(spec, name) for name in spec.measures}
    means = {name: np.empty(points * count) for name in spec.measures}
    met = {name: np.empty(points * count, dtype=bool) for name in spec.goals}
    kept = {name: np.empty((len(years[name]), points * count)) for name in yearly}
    experiment.prepare(alternative)

    def run(columns: np.ndarray) -> dict[Key, np.ndarray]:
        replicates = columns % count
        sets = (columns // count * draws + replicates % draws) % experiment.sets
        paths, part = experiment.run(alternative, replicates, sets), slice(columns[0], columns[-1] + 1)
        for name, values in paths.measures.items():
            means[name][part] = average_over(values, years[name])
        for name, goal in spec.goals.items():
            met[name][part] = years_to_goal(goal, paths.measures[goal.measure]) <= last_year(goal, spec.run_years)
        for name in kept:
            kept[name][:, part] = paths.measures[name][years[name]]
        return paths.readings

    pieces = chunks(points * count, spec.years)
    readings = list(pool.map(run, pieces) if pool else map(run, pieces))
    totals = [np.sum([one[key] for one in readings], axis=0) for key in readings[0]]
    outside = max((float((below + above) / max(total, 1)) for below, above, total in totals), default=0.0)

    def at(point: int, arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {name: values[..., point * count : (point + 1) * count] for name, values in arrays.items()}

    return [Scores(at(point, means), at(point, met), at(point, kept), outside) for point in range(points)]


def paired(values: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """The difference in each replicate, with rounding taken out."""
    difference = values - baseline
    return np.where(np.abs(difference) <= TIE * np.abs(baseline), 0.0, difference)


def standard_error(values: np.ndarray) -> float:
    """Of the mean of the replicates; 0 if they are alike. Those that may share their parameters count as one."""
    if np.ptp(values) <= TIE * np.abs(values).max():
        return 0.0
    sums = np.bincount(np.arange(len(values)) % PARAMETER_SETS, values - values.mean())
    return float(np.sqrt(np.square(sums).sum() * len(sums) / (len(sums) - 1)) / len(values))


def extrapolation_warning(shares: Iterable[float]) -> list[str]:
    """`shares` are the `outside` of the runs of a search."""
    found = sorted(shares)
    if not found[-1]:
        return []
    span = " to ".join(dict.fromkeys(map(percent, (found[0], found[-1]))))
    return [
        f"Extrapolation: a flow effect was read outside its fitted range in {span} of years, where no data support it."
    ]
