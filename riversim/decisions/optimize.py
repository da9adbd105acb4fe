"""Find the best policy under constraints, or the trade-off between two objectives, and judge it on fresh draws.

Whatever wins a search was partly lucky. So the search is wide on a few replicates, close on all of them, and keeps each
limit by a margin; and every figure that is reported comes from another seed, which had no part in the choice.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riversim.amounts import amount
from riversim.decisions.comparison import Progress, thread_pool
from riversim.decisions.dials import Dial, key_of, turned
from riversim.decisions.judging import Judge, Trial, choices, setting_at
from riversim.decisions.policies import OPTIMIZED, Problem, check_dials, pose_problem, study_with
from riversim.decisions.results import Results, simulate
from riversim.decisions.solvers import FRONT, compromise, front_of, refine, search_widely, spread_out
from riversim.errors import InputError, import_extra
from riversim.study.calendar import Calendar
from riversim.study.loading import Study
from riversim.study.paths import value_at

WIDE_REPLICATES = 128
CLOSEST = "closest"  # the alternative's name if it breaks a constraint
_PROFILE_STEPS = 9

Status = Literal["better", "no_better", "not_confirmed", "infeasible"]


@dataclass(frozen=True)
class Optimum:
    """`winner`, `baseline` and `front` are as the fresh draws found them."""

    problem: Problem
    status: Status
    winner: Trial
    baseline: Trial
    searched: Trial  # the winner as the search saw it
    front: list[Trial]  # empty for one objective
    trials: list[Trial]  # of the wide search
    seen: tuple[Trial, Trial]  # the winner and the baseline, on the wide search's replicates
    tried: int
    profiles: list[list[Trial]]  # for each dial: along its range, the others as in the winner
    results: Results  # of the baseline and the winner; its study is the one to write out
    front_study: Study | None

    @property
    def is_feasible(self) -> bool:
        return self.status in ("better", "no_better")


def plan_optimization(study: Study) -> Problem:
    problem = pose_problem(study)
    places = spread_out(len(problem.dials), 64, 0)
    check_dials(problem, [setting_at(problem.dials, place) for place in places])
    return problem


def optimize(study: Study, *, threads: int | None = None, progress: Progress | None = None) -> Optimum:
    tell = progress or (lambda doing, share: None)
    tell("Checking the problem", None)
    problem, spec = plan_optimization(study), study.spec
    two, fresh_seed = len(problem.objectives) == 2, (spec.seed + 1) % 2**64
    if two:
        import_extra("pymoo", "decisions")
    budget = (spec.optimize and spec.optimize.evaluations) or min(100 + 100 * len(problem.dials), 1500) * (1 + two)
    few = min(spec.replicates, WIDE_REPLICATES)
    close_budget = budget // (2 if few == spec.replicates else 6)

    def counter(doing: str, total: int) -> Callable[[int], None]:
        return lambda done: tell(doing, min(done / total, 1))

    with thread_pool(threads) as pool:
        wide = Judge(problem, few, spec.seed, pool, counter("Searching", budget))
        search_widely(wide, budget, spec.seed, _as_written(problem))
        trials = wide.trials
        if refusal := wide.best().refusal:
            raise refusal
        refining = counter("Refining", FRONT if two else close_budget + 20)
        close = Judge(problem, spec.replicates, spec.seed, pool, refining, trials)
        if two:
            front = front_of(close.many(trial.place for trial in front_of(trials)))
        else:
            refine(close, trials, close_budget)
            front = []
        chosen = compromise(front) if two else close.best()
        fresh = Judge(problem, spec.replicates, fresh_seed, pool, counter("Judging on fresh draws", len(front) or 1))
        winner, *front = fresh.many(trial.place for trial in (chosen, *front))
        if refusal := chosen.refusal or winner.refusal:
            raise refusal
        wide.counted = lambda done: None
        seen = wide.one(chosen.place), wide.baseline
        profiles = [] if two else [wide.many(_along(problem, chosen, axis)) for axis in range(len(problem.dials))]
    status = _status(problem, chosen, winner)
    name, label = (OPTIMIZED, "Optimized") if status in ("better", "no_better") else (CLOSEST, "Closest found")
    name += "_found" * (name == spec.baseline)
    results = simulate(study_with(problem, {name: (label, winner.setting)}, fresh_seed), threads=threads)
    policies = {f"front_{at}": (f"Policy {at}", one.setting) for at, one in enumerate(front, 1) if one.is_feasible}
    front_study = study_with(problem, policies, fresh_seed) if policies and spec.baseline not in policies else None
    tried = len({str(trial.setting) for trial in (*trials, *close.trials)})
    return Optimum(
        problem, status, winner, fresh.baseline, chosen, front, trials, seen, tried, profiles, results, front_study
    )


def _status(problem: Problem, searched: Trial, fresh: Trial) -> Status:
    if not searched.is_feasible:
        return "infeasible"
    if not fresh.is_feasible:
        return "not_confirmed"
    gains = fresh.gains * [objective.sign for objective in problem.objectives]
    return "better" if (gains > 2 * fresh.errors).any() else "no_better"


def _along(problem: Problem, trial: Trial, axis: int) -> np.ndarray:
    count = min(choices(problem.dials[axis]) or _PROFILE_STEPS, _PROFILE_STEPS)
    places = np.tile(trial.place, (count + 1, 1))
    places[:-1, axis] = np.linspace(0, 1, count)
    return places[np.argsort(places[:, axis], kind="stable")]


def _as_written(problem: Problem) -> list[np.ndarray]:
    """The place of the alternative as the study has it, or near it, for the search to start from."""
    return [np.array([_place_of(problem, dial) for dial in problem.dials])]


def _place_of(problem: Problem, dial: Dial) -> float:
    def checked(study: Study) -> object:
        key = key_of(study, dial.paths[0])
        return value_at(study.spec, key) if key else None

    own, count = checked(problem.base), choices(dial)
    if dial.values or own is None:
        return 0.5
    if dial.kind == "date":
        number = float(Calendar({"": dial.unit}).slot(str(own)))
    else:
        try:  # the unit's size, from a value that is written in it
            end = max(dial.low, dial.high, key=abs)
            found = amount(checked(turned(problem.base, [dial], [dial.written(end)]))), amount(own)
        except InputError:
            return 0.5
        if not (found[0] and found[1] and found[0][0]):
            return 0.5
        number = found[1][0] * end / found[0][0]
    share = (number - dial.low + 0.5) / count if count else (number - dial.low) / (dial.high - dial.low)
    return min(max(share, 0.0), 1.0)
