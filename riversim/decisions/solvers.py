"""The searches of `optimize`. To them a policy is a place in the unit cube; a Judge keeps their trials."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution, minimize
from scipy.stats import qmc

from riversim.decisions.judging import Judge, Trial, choices
from riversim.errors import import_extra

FRONT = 12  # policies kept along a trade-off
_SHORTLIST = 6
_FRONT_POPULATION = 32
_INFEASIBLE = 1e3  # above the inverse hyperbolic sine of any loss
_HALVINGS = 10


def spread_out(dials: int, count: int, seed: int) -> np.ndarray:
    """[policy, dial]: the middle, the lowest and highest corners, then a Latin hypercube."""
    corners = np.array([0.5, 0.0, 1.0])[:, None] * np.ones(dials)
    return np.vstack([corners, qmc.LatinHypercube(dials, rng=seed).random(count - len(corners))])


def search_widely(judge: Judge, budget: int, seed: int, starts: Sequence[np.ndarray]) -> None:
    """Every policy, if there are few enough. Otherwise differential evolution, or for two objectives NSGA-II and
    then COBYQA from each policy along its front.
    """
    counts = [choices(dial) or math.inf for dial in judge.problem.dials]
    if math.prod(counts) <= budget:
        axes = [(np.arange(count) + 0.5) / count for count in counts]
        judge.many(map(np.array, itertools.product(*axes)))
        return
    two = len(judge.problem.objectives) == 2
    size = min(_FRONT_POPULATION if two else max(16, 6 * len(counts)), budget // 2)
    first = np.vstack([*starts, spread_out(len(counts), size - len(starts), seed)])
    if not two:
        _evolve(judge, first, budget // size, seed)
        return
    _evolve_front(judge, first, budget // 2 // size, seed)
    front = front_of(judge.trials)
    share = budget // 2 // (len(front) + 1)
    for index, trial in enumerate(front):
        _polish(judge, trial, share, holding=1 if index else None)
    _polish(judge, front[-1], share, objective=1)


def _evolve(judge: Judge, first: np.ndarray, generations: int, seed: int) -> None:
    def energies(places: np.ndarray) -> np.ndarray:
        """Only their order counts: any policy within the limits beats any that is not."""
        trials = judge.many(places.T)
        return np.array([_INFEASIBLE + one.shortfall if one.shortfall else np.arcsinh(one.losses[0]) for one in trials])

    differential_evolution(
        energies,
        [(0, 1)] * first.shape[1],
        strategy="randtobest1bin",
        maxiter=generations - 1,
        init=first,
        recombination=0.9,
        tol=0,
        atol=-1,  # a level start is no sign that there is nothing to find
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=seed,
    )


def _evolve_front(judge: Judge, first: np.ndarray, generations: int, seed: int) -> None:
    import_extra("pymoo.config", "decisions").Config.warnings["not_compiled"] = False
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize as evolve

    class TradeOff(Problem):
        def _evaluate(self, places: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            trials = judge.many(places)
            out["F"], out["G"] = np.array([one.losses for one in trials]), np.array([[one.shortfall] for one in trials])

    problem = TradeOff(n_var=first.shape[1], n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0)
    evolve(problem, NSGA2(pop_size=len(first), sampling=first), ("n_gen", generations), seed=seed % 2**32)


def refine(judge: Judge, found: Sequence[Trial], budget: int) -> None:
    """From the best that another judge `found`: step the dials that have steps, then fit the smooth ones by COBYQA."""
    ranked = sorted(found, key=lambda trial: trial.rank)
    roomy = [trial for trial in ranked if trial.readings and (trial.room > 0).all()]  # in case the best only tied
    judge.many(trial.place for trial in (*ranked[:_SHORTLIST], *roomy[: _SHORTLIST // 2]))
    counts = [choices(dial) for dial in judge.problem.dials]
    steps = [
        np.eye(len(counts))[axis] * by / count for axis, count in enumerate(counts) if count for by in (-3, -1, 1, 3)
    ]
    before = None
    while (best := judge.best()) is not before and len(judge.trials) < budget:
        before = best
        judge.many(np.clip(best.place + step, 0, 1) for step in steps)
    _polish(judge, judge.best(), budget)
    _close_in(judge)


def _polish(judge: Judge, start: Trial, budget: int, objective: int = 0, *, holding: int | None = None) -> None:
    """Improve one objective by COBYQA, within the limits and without giving up any of the objective `holding`."""
    axes = [axis for axis, dial in enumerate(judge.problem.dials) if not choices(dial)]
    sizes = np.abs([trial.losses for trial in judge.trials]).max(0)
    sizes[sizes == 0] = 1

    def trial(values: np.ndarray) -> Trial:
        place = start.place.copy()
        place[axes] = np.clip(values, 0, 1)
        return judge.one(place)

    def loss(values: np.ndarray) -> float:
        own = trial(values)
        return float((start.losses / sizes + 1 if own.refusal else own.losses / sizes)[objective])

    def room(values: np.ndarray) -> np.ndarray:
        own = trial(values)
        return np.append(own.room, [] if holding is None else ((start.losses - own.losses) / sizes)[holding])

    if axes and not start.refusal:
        minimize(
            loss,
            start.place[axes],
            method="COBYQA",
            bounds=Bounds(np.zeros(len(axes)), np.ones(len(axes))),
            constraints=[NonlinearConstraint(room, 0, np.inf)] if len(room(start.place[axes])) else [],
            options={"maxfev": max(budget, 2 * len(axes) + 4), "initial_tr_radius": 0.08, "final_tr_radius": 1e-4},
        )


def _close_in(judge: Judge) -> None:
    """COBYQA may end just outside a limit. Halve the way from there to the best policy inside."""
    good = judge.best()
    better = [one for one in judge.trials if not one.refusal and one.shortfall and one.losses[0] < good.losses[0]]
    if good.shortfall or not better:
        return
    bad = min(better, key=lambda one: one.shortfall / (good.losses[0] - one.losses[0]))
    for _ in range(_HALVINGS):
        middle = judge.one((good.place + bad.place) / 2)
        good, bad = (good, middle) if middle.shortfall else (middle, bad)


def front_of(trials: Sequence[Trial]) -> list[Trial]:
    """Up to FRONT policies that no other beats on both objectives, evenly spaced from the best on the first.

    They keep the limits with the safety margin if any do, and else without it. If none does that either: the closest.
    """
    allowed = [one for one in trials if not one.shortfall] or [one for one in trials if one.is_feasible]
    front: list[Trial] = []
    for trial in sorted(allowed, key=lambda one: tuple(one.losses)):
        if not front or trial.losses[1] < front[-1].losses[1]:
            front.append(trial)
    if len(front) <= FRONT:
        return front or [min(trials, key=lambda one: one.rank)]
    along = np.append(0, np.cumsum(np.hypot(*np.diff(_scaled(front), axis=0).T)))
    nearest = np.abs(along - np.linspace(0, along[-1], FRONT)[:, None]).argmin(1)
    return [front[index] for index in dict.fromkeys(nearest.tolist())]


def _scaled(front: Sequence[Trial]) -> np.ndarray:
    """[policy, objective], from 0 at the front's best to 1 at its worst."""
    losses = np.array([trial.losses for trial in front])
    return (losses - losses.min(0)) / np.where(np.ptp(losses, axis=0) > 0, np.ptp(losses, axis=0), 1)


def compromise(front: Sequence[Trial]) -> Trial:
    """The policy nearest to the best of both; if any are no worse than the baseline on either, one of those."""
    distance = np.hypot(*_scaled(front).T)
    return front[min(range(len(front)), key=lambda at: (bool((front[at].losses > 0).any()), distance[at]))]
