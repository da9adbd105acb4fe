"""Run every alternative of a study, and summarise the replicates."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from riversim.compiled import thread_count
from riversim.decisions.goals import years_to_goal
from riversim.engine.experiment import Experiment
from riversim.engine.kernel.lanes import LANES
from riversim.engine.quantiles import order_statistics
from riversim.study.document import Key
from riversim.study.fields import within
from riversim.study.loading import Study
from riversim.study.schema import StudySpec

Progress = Callable[[str, float | None], None]  # what is being done, and the share finished if that is known

QUANTILES = (0.05, 0.5, 0.95)
_YEARS_AT_ONCE = 100_000  # replicate-years in a chunk: enough to hide Python's share, few enough to stay in cache


@dataclass
class Outcome:
    """One alternative, over all replicates."""

    averages: dict[str, np.ndarray]  # by measure, [replicate]: the mean over the evaluated years
    goal_years: dict[str, np.ndarray]  # by goal, [replicate]: see `years_to_goal`
    yearly: dict[str, np.ndarray] = field(default_factory=dict)  # by measure, [year, (mean, p05, p50, p95)]
    readings: dict[Key, np.ndarray] = field(default_factory=dict)
    undefined: set[str] = field(default_factory=set)


def evaluated_years(spec: StudySpec, measure: str) -> list[int]:
    """The years, from 0, that a measure's summary averages. If the choice lies outside the run, all."""
    chosen = within(spec.measures[measure].years or spec.evaluate, spec.run_years) or spec.run_years
    return [year - spec.start_year for year in chosen]


def average_over(values: np.ndarray, years: list[int]) -> np.ndarray:
    """Added year by year, so that a replicate's mean does not depend on the shape of the array that holds it."""
    total = values[years[0]].copy()
    for year in years[1:]:
        total += values[year]
    return total / len(years)


@np.errstate(over="ignore", invalid="ignore")  # the caller reports numbers that have grown too large
def mean_and_quantiles(values: np.ndarray) -> np.ndarray:
    """[..., (mean, p05, p50, p95)] along the last axis, as NumPy gives them. Equal values have that value as mean."""
    count = values.shape[-1]
    position = np.array(QUANTILES) * (count - 1)
    ranks = np.concatenate([np.floor(position), np.ceil(position), [0, count - 1]]).astype(int)
    ordered = order_statistics(values, ranks)
    low, high = ordered[..., :3], ordered[..., 3:6]
    mean = np.clip(values.mean(axis=-1), ordered[..., 6], ordered[..., 7])
    return np.concatenate([mean[..., None], low + (high - low) * (position % 1)], axis=-1)


def check_finite(study: Study, measures: Mapping[str, np.ndarray]) -> None:
    for name, values in measures.items():
        if not np.isfinite(values).all():
            mend = "Give each species a beta above zero or a capacity, or run fewer years."
            raise study.document.error(("measures", name), "the numbers grow too large to hold", mend)


@contextmanager
def thread_pool(threads: int | None = None) -> Iterator[ThreadPoolExecutor]:
    """A pool that drops its waiting work when the user interrupts."""
    pool = ThreadPoolExecutor(threads or thread_count())
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def chunks(replicates: int, years: int) -> list[np.ndarray]:
    """The replicates' numbers in pieces for the threads. The pieces never affect a result."""
    size = min(_YEARS_AT_ONCE // years, max(replicates // 8, 256)) // LANES * LANES or LANES
    return [np.arange(first, min(first + size, replicates)) for first in range(0, replicates, size)]


def run_alternative(
    experiment: Experiment, alternative: str, pool: ThreadPoolExecutor, advance: Callable[[float], None]
) -> Outcome:
    """`advance` hears the share done."""
    spec, count = experiment.study.spec, experiment.study.spec.replicates
    experiment.prepare(alternative)
    values = {name: np.empty((spec.years, count)) for name in spec.measures}
    years = {name: evaluated_years(spec, name) for name in spec.measures}
    outcome = Outcome(
        {name: np.empty(count) for name in values}, {name: np.empty(count, dtype=int) for name in spec.goals}
    )

    def run(replicates: np.ndarray) -> tuple[int, dict[Key, np.ndarray], set[str]]:
        paths, part = experiment.run(alternative, replicates), slice(replicates[0], replicates[-1] + 1)
        for name, own in paths.measures.items():
            values[name][:, part] = own
            outcome.averages[name][part] = average_over(own, years[name])
        for name, goal in spec.goals.items():
            outcome.goal_years[name][part] = years_to_goal(goal, paths.measures[goal.measure])
        return part.stop, paths.readings, paths.undefined

    for done, readings, undefined in pool.map(run, chunks(count, spec.years)):
        outcome.undefined |= undefined
        outcome.readings = {key: outcome.readings.get(key, 0) + counts for key, counts in readings.items()}
        advance(done / count)
    step = max(1, _YEARS_AT_ONCE // count)
    for name, own in values.items():
        parts = [own[first : first + step] for first in range(0, spec.years, step)]
        outcome.yearly[name] = np.concatenate(list(pool.map(mean_and_quantiles, parts)))
    return outcome
