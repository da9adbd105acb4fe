"""The model made linear about a point. For given spreads its posterior is normal, and known exactly."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dtrtri

from riversim.calibration.problem import Problem

_NUMBERS_AT_ONCE = 8_000_000


@dataclass(frozen=True)
class Conditional:
    """The normal posterior of the point. Each array has an entry for each case of the spreads."""

    centre: np.ndarray
    design: np.ndarray
    unwhiten: np.ndarray  # times standard normal draws, it gives draws about the centre
    log_volume: np.ndarray  # the log determinant of `unwhiten`
    squares: np.ndarray  # the least sum of squared residuals
    evidence: np.ndarray  # the log posterior of the spreads, with the point integrated out; but for a constant


@dataclass(frozen=True)
class Linear:
    problem: Problem
    point: np.ndarray
    scaled: np.ndarray
    slopes: np.ndarray

    @classmethod
    def about(cls, problem: Problem, point: np.ndarray) -> "Linear":
        return cls(problem, point, *problem.jacobian(point))

    def parts(self, count: int) -> list[np.ndarray]:
        """Cases in parts that fit in memory."""
        size = self.problem.size
        at_once = min(max(_NUMBERS_AT_ONCE // (size * (size + len(self.problem.used))), 4), 256)
        return np.array_split(np.arange(count), -(-count // at_once))

    def given(self, spreads: np.ndarray) -> Conditional:
        problem, weights, count = self.problem, self.problem.weights(spreads), len(spreads)
        design = problem.design(self.slopes, weights)
        residuals = problem.residuals(np.tile(self.point, (count, 1)), self.scaled, weights)
        curvature = design.mT @ design * (1 + 1e-12 * np.eye(problem.size))  # against rounding, for precise data
        root = np.linalg.cholesky(curvature)
        unwhiten = np.stack([dtrtri(one, lower=True)[0].T for one in root])
        step = -times(unwhiten, times(unwhiten.mT, times(design.mT, residuals)))
        squares = ((residuals + times(design, step)) ** 2).sum(axis=1)
        log_volume = -np.log(root.diagonal(axis1=1, axis2=2)).sum(axis=1)
        evidence = problem.log_scale(spreads, weights) - squares / 2 + log_volume
        return Conditional(self.point + step, design, unwhiten, log_volume, squares, evidence)

    def evidence(self, spreads: np.ndarray) -> np.ndarray:
        return np.concatenate([self.given(spreads[part]).evidence for part in self.parts(len(spreads))])


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Each matrix by its own vector."""
    return (matrices @ vectors[..., None])[..., 0]
