"""The best fit, from several starts.

Spreads fitted together with the point would be biased: the deviations would soak up the errors. So they are set where
they are likeliest with the point integrated out, in the model made linear about the best point. The two steps alternate.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cho_solve
from scipy.optimize import least_squares, minimize

from riversim.calibration.problem import Problem
from riversim.errors import InputError

SAME_FIT = 1.0  # fits whose log posteriors are this close count as one
_TRIALS = 256  # draws of the prior from which further starts are chosen
_MAX_EVALUATIONS = 200
_MAX_ROUNDS = 12
_GONE = 1e-6  # a prediction this far below its observation is of fish that are not there


@dataclass(frozen=True)
class Linear:
    """The model made linear about a point."""

    problem: Problem
    point: np.ndarray
    scaled: np.ndarray
    slopes: np.ndarray

    @classmethod
    def about(cls, problem: Problem, point: np.ndarray) -> "Linear":
        return cls(problem, point, *problem.jacobian(point))

    def given(self, spreads: np.ndarray) -> "Conditional":
        problem, weights = self.problem, self.problem.weights(spreads[None])
        design = problem.design(self.slopes, weights)
        residuals = problem.residuals(self.point[None], self.scaled[None], weights)[0]
        curvature = design.T @ design
        curvature[np.diag_indices(problem.size)] *= 1 + 1e-12  # against rounding, where the data are very precise
        root = np.linalg.cholesky(curvature)
        step = -cho_solve((root, True), design.T @ residuals, check_finite=False)
        squares = float(((residuals + design @ step) ** 2).sum())
        evidence = problem.log_scale(spreads[None], weights)[0] - squares / 2 - np.log(root.diagonal()).sum()
        return Conditional(self.point + step, design, root, squares, float(evidence))


@dataclass(frozen=True)
class Conditional:
    """The normal posterior of the point, for given spreads."""

    centre: np.ndarray
    design: np.ndarray
    root: np.ndarray  # the lower Cholesky factor of its precision
    squares: float  # the least sum of squared residuals
    evidence: float  # the log posterior of the spreads, but for a constant


@dataclass(frozen=True)
class BestFit:
    linear: Linear
    spreads: np.ndarray
    settled: bool
    evidence: float
    shortfalls: tuple[float, ...] = ()  # by start: how far its log posterior ended below the best start's
    notes: tuple[str, ...] = ()

    @property
    def point(self) -> np.ndarray:
        return self.linear.point


def best_fit(problem: Problem, starts: int, random: np.random.Generator, advance: Callable[[float], None]) -> BestFit:
    spreads = np.array([one.prior.start_score(one.start) for one in problem.spreads])
    points, notes = _starts(problem, starts, spreads, random)
    alone, ends = problem.alone, []
    for end in problem.each(lambda point: _descend(alone, point, spreads), points):
        ends.append(end)
        advance(0.6 * len(ends) / len(points))
    ends.sort(key=lambda end: end[1])
    shortfalls = tuple(cost - ends[0][1] for _, cost, _ in ends)
    rival = [end[0] for end, short in zip(ends, shortfalls, strict=True) if SAME_FIT < short < 10][:1]
    fits = list(problem.each(lambda point: _alternate(alone, point, spreads), [ends[0][0], *rival]))
    advance(1.0)
    return replace(max(fits, key=lambda fit: fit.evidence), shortfalls=shortfalls, notes=notes)


def _descend(problem: Problem, point: np.ndarray, spreads: np.ndarray) -> tuple[np.ndarray, float, bool]:
    """The nearest best point for these spreads, half its sum of squares, and whether the search came to rest."""
    weights = problem.weights(spreads[None])
    result = least_squares(
        lambda x: problem.residuals(x[None], problem.scaled(x[None]), weights)[0],
        point,
        lambda x: problem.design(problem.jacobian(x)[1], weights),
        ftol=1e-6,
        xtol=1e-7,
        max_nfev=_MAX_EVALUATIONS,
    )
    return result.x, float(result.cost), result.status > 0


def _alternate(problem: Problem, point: np.ndarray, spreads: np.ndarray) -> BestFit:
    linear = Linear.about(problem, point)
    for turn in range(_MAX_ROUNDS):
        change = _likeliest_spreads(linear, spreads) - spreads
        spreads = spreads + change / (1 + max(turn - 3, 0))  # shorter steps, should a corner in the model make it swing
        point, _, rested = _descend(problem, point, spreads)
        linear = Linear.about(problem, point)
        if rested and np.abs(change).max(initial=0) < 0.02:
            break
    evidence = linear.given(spreads).evidence
    settled = rested and linear.given(_likeliest_spreads(linear, spreads)).evidence - evidence < SAME_FIT
    return BestFit(linear, spreads, settled, evidence)


def _likeliest_spreads(linear: Linear, start: np.ndarray) -> np.ndarray:
    if not len(start):
        return start
    options = {"eps": 1e-5, "ftol": 1e-8, "gtol": 1e-3}
    bounds = [(-6, 8)] * len(start)
    return minimize(lambda one: -linear.given(one).evidence, start, method="L-BFGS-B", bounds=bounds, options=options).x


def _starts(
    problem: Problem, count: int, spreads: np.ndarray, random: np.random.Generator
) -> tuple[list[np.ndarray], tuple[str, ...]]:
    """The values as written, then the best of many draws from the priors. None is a river without its fish."""
    points = np.zeros((1 + _TRIALS, problem.size))
    models = len(problem.predictor.parameters)
    points[0, : len(problem.scored)] = [one.prior.start_score(one.start) for one in problem.scored]
    points[1:, :models] = np.clip(random.standard_normal((_TRIALS, models)), -2.5, 2.5)
    bare = problem.predictor.values(*problem.cases(points))
    possible = np.isfinite(bare).all(axis=1)
    if not possible.any():
        problem.run(points[:1])  # the engine says what is wrong, if it was the one to refuse
        mend = "Shares that move must sum to 1 or less, and length_95 must not be below length_50."
        raise problem.calibration.document.error(("parameters",), "the priors allow no possible river", mend)
    seen = np.intersect1d(np.flatnonzero(problem.estimates > 0), problem.used)
    is_index = np.array([row.series.catchability is not None for row in problem.calibration.observations.rows])
    gone = ~(bare >= _GONE * np.where(is_index, 1e-3, np.minimum(problem.estimates, 1)))[:, seen]
    alive = possible & ~gone.any(axis=1)
    if not alive.any():
        raise _extinction(
            problem, seen[gone[np.argmin(np.where(possible, gone.sum(axis=1), np.inf))]], points[possible]
        )
    notes: tuple[str, ...] = ()
    if not alive[0]:
        how = "goes extinct, or has no fish where some were seen" if possible[0] else "cannot be run"
        notes = (
            f"With the values as written the river {how}. The search started from other values within the priors.",
        )
    points = points[alive]
    problem.centre_catchabilities(points[0])
    order = np.argsort(-problem.log_posterior(points, np.tile(spreads, (len(points), 1))), kind="stable").tolist()
    return [points[index] for index in list(dict.fromkeys([*[0] * bool(alive[0]), *order]))[:count]], notes


def _extinction(problem: Problem, missing: np.ndarray, points: np.ndarray) -> InputError:
    row = problem.calibration.observations.rows[missing[0]]
    seen = f"{row.series.name} was {row.reading.estimate:,.6g} in {row.calendar_year} ({row.file}, line {row.line})"
    extinct = problem.run(points[:1]).experiment.start.extinct
    document, river = problem.calibration.study.document, problem.calibration.study.spec.river
    for name in row.series.target.species or river.species:
        if name in extinct and extinct[name].all():
            return document.error(
                ("river", "species", name),
                f"{name} goes extinct before the first year, as written and in {_TRIALS} tries within the priors; yet {seen}",
                "Raise its survival, fecundity or alpha, widen their priors, or start it from `initial` numbers.",
            )
    return document.error(
        ("river",),
        f"the river has no such fish, or they go extinct, as written and in {_TRIALS} tries within the priors; yet {seen}",
        "Check that fish of that age and size can be in that section and season: shares, movement, survival, `initial`.",
    )
