"""The best fit, from several starts.

Spreads fitted together with the point would be biased: the deviations would soak up the errors. So they are set where
they are likeliest with the point integrated out, in the model made linear about the best point. The steps alternate.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares, minimize

from riversim.calibration.linear import Linear
from riversim.calibration.problem import Problem
from riversim.errors import InputError

SAME_FIT = 1.0  # fits whose log posteriors are this close count as one
_TRIALS = 127  # draws of the prior from which further starts are chosen
_MAX_EVALUATIONS = 150
_ROUGH, _FINE = 0.05, 0.002  # gains in log posterior that are not worth another step
_MAX_ROUNDS = 12
_GONE = 1e-6  # a prediction this far below its observation is of fish that are not there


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


@dataclass(frozen=True)
class _Descent:
    linear: Linear  # about the point reached
    cost: float  # half the sum of squares
    rested: bool


def best_fit(problem: Problem, starts: int, random: np.random.Generator, advance: Callable[[float], None]) -> BestFit:
    spreads = np.array([one.prior.start_score(one.start) for one in problem.spreads])
    points, notes = _starts(problem, starts, spreads, random)
    alone, ends = problem.alone, []
    for end in problem.each(lambda point: _descend(Linear.about(alone, point), spreads, _ROUGH), points):
        ends.append(end)
        advance(0.7 * len(ends) / len(points))
    ends.sort(key=lambda end: end.cost)
    shortfalls = tuple(end.cost - ends[0].cost for end in ends)
    rival = [end for end, short in zip(ends, shortfalls, strict=True) if SAME_FIT < short < 10][:1]
    fits = list(problem.each(lambda end: _alternate(end.linear, spreads), [ends[0], *rival]))
    advance(1.0)
    return replace(max(fits, key=lambda fit: fit.evidence), shortfalls=shortfalls, notes=notes)


def refit(problem: Problem, near: BestFit) -> BestFit:
    """From one start: the best fit to nearly the same observations."""
    linear = replace(near.linear, problem=problem)
    return _alternate(_descend(linear, near.spreads, _ROUGH).linear, near.spreads)


def _descend(start: Linear, spreads: np.ndarray, tolerance: float) -> _Descent:
    """To the nearest best point for these spreads. It rests when a step gains less than about `tolerance`."""
    problem = start.problem
    weights, seen = problem.weights(spreads[None]), {start.point.tobytes(): start}

    def linear(step: np.ndarray) -> Linear:
        """A batch costs little more than one point, so the slopes come with every trial."""
        point = start.point + step
        if point.tobytes() not in seen:
            seen[point.tobytes()] = Linear.about(problem, point)
        return seen[point.tobytes()]

    def residuals(step: np.ndarray) -> np.ndarray:
        return problem.residuals(linear(step).point[None], linear(step).scaled[None], weights)[0]

    def design(step: np.ndarray) -> np.ndarray:
        accepted = linear(step)
        seen.clear()
        seen[accepted.point.tobytes()] = accepted
        return problem.design(accepted.slopes, weights)[0]

    result = least_squares(
        residuals,
        np.zeros(problem.size),
        design,
        x_scale=2.0,
        ftol=tolerance / (len(problem.used) + 10),
        xtol=1e-6,
        max_nfev=_MAX_EVALUATIONS,
    )
    return _Descent(linear(result.x), float(result.cost), result.status > 0)


def _alternate(linear: Linear, spreads: np.ndarray) -> BestFit:
    for turn in range(_MAX_ROUNDS):
        likeliest = _likeliest_spreads(linear, spreads)
        gain = float(np.diff(linear.evidence(np.stack([spreads, likeliest])))[0])
        # Shorter steps later on, should a corner in the model make them swing.
        spreads = spreads + (likeliest - spreads) / (1 + max(turn - 3, 0))
        end = _descend(linear, spreads, _FINE if gain < _ROUGH else _ROUGH)
        linear = end.linear
        if end.rested and gain < _ROUGH:
            break
    return BestFit(linear, spreads, end.rested and gain < SAME_FIT, float(linear.evidence(spreads[None])[0]))


def _likeliest_spreads(linear: Linear, start: np.ndarray) -> np.ndarray:
    if not len(start):
        return start
    nudges = 1e-5 * np.eye(len(start) + 1, len(start), -1)

    def loss_and_slopes(spreads: np.ndarray) -> tuple[float, np.ndarray]:
        losses = -linear.evidence(spreads + nudges)
        return losses[0], (losses[1:] - losses[0]) / 1e-5

    bounds, options = [(-6, 8)] * len(start), {"ftol": 1e-8, "gtol": 1e-3}
    return minimize(loss_and_slopes, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x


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
        nearest = np.argmin(np.where(possible, gone.sum(axis=1), np.inf))
        raise _extinction(problem, seen[gone[nearest]][0], points[nearest])
    notes: tuple[str, ...] = ()
    if not alive[0]:
        how = "goes extinct, or has no fish where some were seen" if possible[0] else "cannot be run"
        notes = (f"With the values as written the river {how}. The search started from others within the priors.",)
    points = points[alive]
    problem.centre_catchabilities(points[0])
    order = np.argsort(-problem.log_posterior(points, np.tile(spreads, (len(points), 1))), kind="stable").tolist()
    return [points[index] for index in list(dict.fromkeys([*[0] * bool(alive[0]), *order]))[:count]], notes


def _extinction(problem: Problem, missed: int, point: np.ndarray) -> InputError:
    row, study = problem.calibration.observations.rows[missed], problem.calibration.study
    seen = f"{row.series.name} was {row.reading.estimate:,.6g} in {row.calendar_year} ({row.file}, line {row.line})"
    tried = f"as written and in {_TRIALS} tries within the priors. Yet {seen}"
    extinct = problem.run(point[None]).experiment.start.extinct
    for name in row.series.target.species or study.spec.river.species:
        if name in extinct and extinct[name].all():
            problem_text = f"{name} goes extinct before the first year, {tried}"
            mend = "Raise its survival, fecundity or alpha, widen their priors, or start it from `initial` numbers."
            return study.document.error(("river", "species", name), problem_text, mend)
    mend = "Check that fish of that age and size can be in that section and season: shares, movement, `initial`."
    return study.document.error(("river",), f"the river has no such fish, or they go extinct, {tried}", mend)
