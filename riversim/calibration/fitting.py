"""One fit: the best point, and draws from the posterior."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from riversim.calibration.laplace import Draws, laplace_draws
from riversim.calibration.mcmc import Chains, sample
from riversim.calibration.parameters import Parameter
from riversim.calibration.problem import Problem, values_of
from riversim.calibration.search import BestFit, best_fit
from riversim.study.document import Key

Method = Literal["mcmc", "laplace"]
Progress = Callable[[str, float | None], None]

MOST_FOR_MCMC = 40  # unknowns
MOST_LOST = 0.25  # of the Laplace draws; past this the approximation has failed
_MCMC_DRAWS = 4000


@dataclass(frozen=True)
class Fit:
    """In `points`, `spreads` and all that follows from them, row 0 is the best fit and the rest are draws."""

    problem: Problem
    best: BestFit
    draws: Draws
    chains: Chains | None

    @property
    def method(self) -> Method:
        return "mcmc" if self.chains else "laplace"

    @property
    def converged(self) -> bool:
        return self.best.settled and (self.chains.converged if self.chains else self.draws.lost <= MOST_LOST)

    @cached_property
    def points(self) -> np.ndarray:
        return np.vstack([self.best.point, self.draws.points])

    @cached_property
    def spreads(self) -> np.ndarray:
        return np.vstack([self.best.spreads, self.draws.spreads])

    @cached_property
    def predicted(self) -> np.ndarray:
        return self.problem.predicted(self.points)

    @cached_property
    def values(self) -> dict[Parameter, np.ndarray]:
        return parameter_values(self.problem, self.points, self.spreads)

    @cached_property
    def by_key(self) -> dict[Key, np.ndarray]:
        """Every value of the study that the fit sets."""
        spreads = {key: self.values[one] for one in self.problem.spreads for key in one.keys}
        return self.problem.predictor.by_key(self.problem.cases(self.points)[0]) | spreads


def parameter_values(problem: Problem, points: np.ndarray, spreads: np.ndarray) -> dict[Parameter, np.ndarray]:
    """As the river holds them; the file's own parameters first, in its order."""
    columns = np.hstack([values_of(problem.scored, points), values_of(problem.spreads, spreads)]).T
    held = problem.predictor.by_key(problem.cases(points)[0])
    values = {
        one: held[one.keys[0]] if one.role == "model" else column
        for one, column in zip([*problem.scored, *problem.spreads], columns, strict=True)
    }
    order = [one.name for one in problem.calibration.parameters]
    return dict(sorted(values.items(), key=lambda pair: order.index(pair[0].name)))


def usual_method(problem: Problem) -> Method:
    asked = problem.calibration.spec.posterior
    if asked != "auto":
        return asked
    return "mcmc" if problem.size + len(problem.spreads) <= MOST_FOR_MCMC else "laplace"


def fit(problem: Problem, method: Method, draws: int, random: np.random.Generator, tell: Progress) -> Fit:
    """There are about `draws` draws, or more."""
    spec = problem.calibration.spec

    def stage(doing: str) -> Callable[[float], None]:
        tell(doing, 0.0)
        return lambda share: tell(doing, share)

    best = best_fit(problem, spec.starts, random, stage("Finding the best fit"))
    if method == "laplace":
        return Fit(problem, best, laplace_draws(problem, best, draws, random, stage("Drawing the posterior")), None)
    advance = stage("Sampling the posterior")
    start = laplace_draws(problem, best, 512, random, lambda _: None)
    return Fit(problem, best, *sample(problem, best, start, max(draws, _MCMC_DRAWS), spec.max_steps, random, advance))
