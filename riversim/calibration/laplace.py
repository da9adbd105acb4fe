"""Draws from the Laplace approximation, bent to follow the model.

The spreads are drawn first, with the point integrated out of the linear model; then a point for each. A plain normal
draw leaves a curved ridge of good fits, and so gives fish that the data rule out. Each is therefore moved until the
real model's residuals are, in the directions that the fit can change, those that the linear model promised.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import chi2

from riversim.calibration.linear import Linear, times
from riversim.calibration.problem import Problem
from riversim.calibration.search import BestFit

_MAX_MOVES = 25
_GRID = np.linspace(-1, 1, 25)


@dataclass(frozen=True)
class Draws:
    points: np.ndarray
    spreads: np.ndarray
    lost: float = 0.0  # the share of draws that could not be brought to a fit that the data allow


def laplace_draws(
    problem: Problem, best: BestFit, count: int, random: np.random.Generator, advance: Callable[[float], None]
) -> Draws:
    """Those that are lost are left out; if nearly all are, the least bad stand in."""
    spreads = _draw_spreads(best.linear, best.spreads, count, random)
    aims = random.standard_normal((count, problem.size))
    parts = best.linear.parts(count)
    alone, done = problem.alone, []
    for result in problem.each(lambda part: _bend(alone, best.linear, spreads[part], aims[part]), parts):
        done.append(result)
        advance(len(done) / len(parts))
    points, excess = (np.concatenate(arrays) for arrays in zip(*done, strict=True))
    good = excess <= 0
    kept = good if good.mean() >= 0.1 else np.argsort(excess, kind="stable")[: max(count // 10, 2)]
    return Draws(points[kept], spreads[kept], 1 - float(good.mean()))


def _draw_spreads(linear: Linear, best: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """By importance resampling. Each is proposed from its own profile, made a little wider."""
    if not len(best):
        return np.zeros((count, 0))
    proposed, log_proposal = np.empty((3 * count, len(best))), np.zeros(3 * count)
    for index, axis in enumerate(np.eye(len(best))):
        peak, *sides = linear.evidence(best + np.outer((0, -0.1, 0.1), axis))
        width = min(0.1 / np.sqrt(max(2 * peak - sum(sides), 1e-9)), 1.0)
        steps = np.sinh(_GRID * np.arcsinh(4.5 / width)) * width
        profile = linear.evidence(best + np.outer(steps, axis)) - peak
        fine = np.linspace(steps[0], steps[-1], 2001)
        density = np.exp(0.8 * np.minimum(np.interp(fine, steps, profile), 5))
        chosen = random.choice(len(fine), len(proposed), p=density / density.sum())
        proposed[:, index] = best[index] + fine[chosen]
        log_proposal += np.log(density[chosen])
    log_weights = linear.evidence(proposed) - log_proposal
    weights = np.exp(log_weights - log_weights.max())
    shares = np.cumsum(np.minimum(weights, weights.mean() * np.sqrt(len(weights))))  # no one draw may take over
    return random.permutation(proposed[np.searchsorted(shares / shares[-1], (np.arange(count) + 0.5) / count)])


def _bend(problem: Problem, linear: Linear, spreads: np.ndarray, aims: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points, and by how much each one's misfit is worse than any that chance would give.

    Broyden's method for all draws at once, in coordinates in which the linear model's posterior is standard normal.
    """
    count, size = aims.shape
    weights, normal = problem.weights(spreads), linear.given(spreads)
    unwhiten, directions = normal.unwhiten, (normal.design @ normal.unwhiten).mT
    limits = normal.squares + 1.25 * chi2.isf(1e-4, size)

    def judge(draws: np.ndarray, points: np.ndarray, scaled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals = problem.residuals(points, scaled, weights.take(draws))
        return _times(directions, draws, residuals) - aims[draws], (residuals**2).sum(axis=1)

    points, moving = np.tile(linear.point, (count, 1)), np.arange(count)
    misses, squares = judge(moving, points, np.tile(linear.scaled, (count, 1)))
    inverses, reach = np.tile(np.eye(size), (count, 1, 1)), np.ones(count)
    for move in range(_MAX_MOVES):
        steps = -reach[moving, None] * _times(inverses, moving, misses[moving])
        trials = points[moving] + _times(unwhiten, moving, steps)
        new_misses, new_squares = judge(moving, trials, problem.scaled(trials))
        before, after = (np.linalg.norm(one, axis=1) for one in (misses[moving], new_misses))
        _learn(inverses, moving, steps, new_misses - misses[moving], after < 2 * before)
        better = after < before
        reach[moving] = np.where(better, np.minimum(2 * reach[moving], 1), reach[moving] / 2)
        moved = moving[better]
        points[moved], misses[moved], squares[moved] = trials[better], new_misses[better], new_squares[better]
        moving = np.flatnonzero((misses**2).mean(axis=1) > 0.05**2)
        if len(moving) <= (count // 20 if move >= 8 else 0):  # the last few are not worth a batch each
            break
    stuck = (misses**2).mean(axis=1) > 0.5**2
    return points, np.maximum(squares - limits, stuck * 1e-9)


def _times(matrices: np.ndarray, chosen: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return times(matrices if len(chosen) == len(matrices) else matrices[chosen], vectors)


def _learn(inverses: np.ndarray, draws: np.ndarray, steps: np.ndarray, changes: np.ndarray, usable: np.ndarray) -> None:
    """Broyden's update of each inverse Jacobian, where the step tells something of it."""
    for draw, step, change in zip(draws[usable], steps[usable], changes[usable], strict=True):
        expected = inverses[draw] @ change
        if step @ expected > 0.1 * (step @ step):
            inverses[draw] += np.outer((step - expected) / (step @ expected), step @ inverses[draw])
