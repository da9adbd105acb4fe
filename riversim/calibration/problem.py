"""The posterior as a problem of least squares.

A *point* holds the scores (see `priors`) of the model's parameters and the catchabilities, then each species' log
recruitment multiplier in each year. *Spreads* are the scores of the extra errors, and of the recruitment sds and
autocorrelations. Predictions depend on the point alone; the spreads only say how much each misfit weighs.
Arrays have a row for each case.
"""

import copy
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riversim.calibration.loading import Calibration
from riversim.calibration.parameters import Parameter
from riversim.calibration.predicting import Predictor, Run
from riversim.calibration.weights import from_scale, to_scale

_CASES_AT_ONCE = 256  # fixed, so that a result does not depend on the number of threads
_STEP = 1e-5
_LEAST_SPREAD = 1e-4


@dataclass(frozen=True)
class Weights:
    errors: np.ndarray  # [case, observation]: own and extra together
    sd: np.ndarray  # [case, species, 1]
    autocorrelation: np.ndarray  # [case, species, 1]

    def take(self, cases: Any) -> "Weights":
        return Weights(self.errors[cases], self.sd[cases], self.autocorrelation[cases])


class Problem:
    def __init__(self, calibration: Calibration, pool: Executor | None = None) -> None:
        self.calibration, self.pool, self.predictor = calibration, pool, Predictor(calibration)
        rows, every = calibration.observations.rows, calibration.parameters
        self.scored = [one for role in ("model", "catchability") for one in every if one.role == role]
        self.spreads = [one for one in every if one.role in ("recruitment_spread", "extra_error")]
        self.shape = len(calibration.deviations), calibration.study.spec.years
        self.size = len(self.scored) + self.shape[0] * self.shape[1]
        self.used = np.arange(len(rows))
        self.offset = np.array([row.offset for row in rows])
        self.is_percent = np.array([row.series.kind == "qsd" for row in rows])
        self.own_error = np.array([row.error for row in rows])
        self.estimates = np.array([row.reading.estimate for row in rows])
        self.observed = self.to_scale(self.estimates)
        self._catchability = self._lookup("catchability", self.scored, 1.0)
        self._extra_error = self._lookup("extra_error", self.spreads, 0.0)

    def _lookup(self, role: str, parameters: list[Parameter], usual: float) -> Callable[[np.ndarray], np.ndarray]:
        """From the values of `parameters` to [case, observation] of each row's catchability or extra error."""
        places = {one.group: index for index, one in enumerate(parameters) if one.role == role}
        series = [row.series for row in self.calibration.observations.rows]
        stated = [getattr(one.entry, role) for one in series]
        known = np.array([usual if one is None or one.known is None else one.known for one in stated])
        column = np.array([places.get(getattr(one, role), -1) for one in series])
        return lambda values: (
            np.where(column >= 0, values[:, column], known) if places else np.tile(known, (len(values), 1))
        )

    def using(self, used: np.ndarray, pool: Executor | None = None) -> "Problem":
        """The same problem with only some of its observations."""
        other = copy.copy(self)
        other.used, other.pool, other.scored = used, pool, list(self.scored)
        return other

    def each(self, work: Callable[[Any], Any], items: Iterable[Any]) -> Iterable[Any]:
        """`map` on the threads. The work must use `alone`, not this problem."""
        return (self.pool.map if self.pool else map)(work, items)

    @property
    def alone(self) -> "Problem":
        return self.using(self.used)

    def to_scale(self, values: np.ndarray) -> np.ndarray:
        return to_scale(values, self.offset, self.is_percent)

    def from_scale(self, scaled: np.ndarray) -> np.ndarray:
        return from_scale(scaled, self.offset, self.is_percent)

    def centre_catchabilities(self, point: np.ndarray) -> None:
        """Centre each vague prior where the index is of the size that `point` predicts, whatever its units."""
        bare = self.predictor.values(*self.cases(point[None]))[0]
        rows = self.calibration.observations.rows
        for index, one in enumerate(self.scored):
            own = [row for row in self.used if one.vague and rows[row].series.catchability == one.group]
            if own and bare[own].sum() > 0:
                ratio = (self.estimates + self.offset)[own].sum() / bare[own].sum()
                self.scored[index] = replace(one, prior=replace(one.prior, centre=float(f"{ratio:.1e}")))

    def deviations(self, points: np.ndarray) -> np.ndarray:
        """[case, species, year]."""
        return points[:, len(self.scored) :].reshape(len(points), *self.shape)

    def cases(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return values_of(self.predictor.parameters, points), self.deviations(points)

    def run(self, points: np.ndarray) -> Run:
        return self.predictor.run(*self.cases(points))

    def predicted(self, points: np.ndarray) -> np.ndarray:
        """[case, observation] in the observations' units, used or not. NaN for an impossible river."""
        parts = [points[first : first + _CASES_AT_ONCE] for first in range(0, len(points), _CASES_AT_ONCE)]

        def work(part: np.ndarray) -> np.ndarray:
            values = values_of(self.scored, part)
            bare = self.predictor.values(values[:, : len(self.predictor.parameters)], self.deviations(part))
            return bare * self._catchability(values)

        return work(points) if len(parts) == 1 else np.concatenate(list(self.each(work, parts)))

    def scaled(self, points: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return self.to_scale(self.predicted(points))

    def jacobian(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The scaled predictions and their slopes [observation, unknown], from one batch."""
        scaled = self.scaled(np.vstack([point, point + _STEP * np.eye(self.size)]))
        slopes = (scaled[1:] - scaled[0]) / _STEP
        blocked = np.flatnonzero(~np.isfinite(slopes).all(axis=1))
        if len(blocked) and np.isfinite(scaled[0]).all():
            slopes[blocked] = (scaled[0] - self.scaled(point - _STEP * np.eye(self.size)[blocked])) / _STEP
        return scaled[0], np.nan_to_num(slopes.T, nan=0, posinf=0, neginf=0)

    def weights(self, spreads: np.ndarray) -> Weights:
        values = values_of(self.spreads, spreads)
        fitted = {key: column for one, column in zip(self.spreads, values.T, strict=True) for key in one.keys}
        sd, autocorrelation = np.empty((2, len(spreads), self.shape[0], 1))
        for index, name in enumerate(self.calibration.deviations):
            rule = self.calibration.study.spec.river.species[name].recruitment
            sd[:, index, 0] = fitted.get((*rule.key, "sd"), rule.sd)
            autocorrelation[:, index, 0] = fitted.get((*rule.key, "autocorrelation"), rule.autocorrelation)
        errors = np.hypot(self.own_error, self._extra_error(values))
        return Weights(np.maximum(errors, _LEAST_SPREAD), np.maximum(sd, _LEAST_SPREAD), autocorrelation)

    def deviates(self, points: np.ndarray, weights: Weights) -> np.ndarray:
        """[case, species, year] of the recruitment deviations in standard deviations."""
        return (self.deviations(points) + weights.sd**2 / 2) / weights.sd

    def residuals(self, points: np.ndarray, scaled: np.ndarray, weights: Weights) -> np.ndarray:
        """Standard normal if the model is right: the misfits, the scores, and recruitment's innovations."""
        misfits = ((scaled - self.observed) / weights.errors)[:, self.used]
        innovations, rho = self.deviates(points, weights), weights.autocorrelation
        innovations[..., 1:] = (innovations[..., 1:] - rho * innovations[..., :-1]) / np.sqrt(1 - rho**2)
        return np.hstack([misfits, points[:, : len(self.scored)], innovations.reshape(len(points), -1)])

    def design(self, slopes: np.ndarray, weights: Weights) -> np.ndarray:
        """[case, residual, unknown]: the slopes of the residuals."""
        count, rows, scored = len(weights.errors), len(self.used), len(self.scored)
        design = np.zeros((count, rows + self.size, self.size))
        design[:, :rows] = slopes[self.used] / weights.errors[:, self.used, None]
        design[:, rows : rows + scored, :scored] = np.eye(scored)
        at = np.arange(scored, self.size).reshape(self.shape)
        fresh = weights.sd * np.sqrt(1 - weights.autocorrelation**2)
        design[:, rows + at[:, :1], at[:, :1]] = 1 / weights.sd
        design[:, rows + at[:, 1:], at[:, 1:]] = 1 / fresh
        design[:, rows + at[:, 1:], at[:, :-1]] = -weights.autocorrelation / fresh
        return design

    def log_scale(self, spreads: np.ndarray, weights: Weights) -> np.ndarray:
        """The part of the log posterior that depends on the spreads alone."""
        years = self.shape[1]
        of_recruitment = years * np.log(weights.sd) + (years - 1) / 2 * np.log1p(-(weights.autocorrelation**2))
        of_errors = np.log(weights.errors[:, self.used]).sum(axis=1)
        return -of_errors - of_recruitment.sum(axis=(1, 2)) - (spreads**2).sum(axis=1) / 2

    def log_posterior(self, points: np.ndarray, spreads: np.ndarray) -> np.ndarray:
        weights = self.weights(spreads)
        squares = (self.residuals(points, self.scaled(points), weights) ** 2).sum(axis=1)
        return np.nan_to_num(self.log_scale(spreads, weights) - squares / 2, nan=-np.inf, neginf=-np.inf)

    def from_prior(self, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Points and spreads."""
        points, spreads = random.standard_normal((count, self.size)), random.standard_normal((count, len(self.spreads)))
        weights, series = self.weights(spreads), self.deviations(points).copy()
        rho = weights.autocorrelation[..., 0]
        for year in range(1, self.shape[1]):
            series[..., year] = rho * series[..., year - 1] + np.sqrt(1 - rho**2) * series[..., year]
        points[:, len(self.scored) :] = (weights.sd * series - weights.sd**2 / 2).reshape(count, -1)
        return points, spreads

    def surveys(self, predicted: np.ndarray, spreads: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """What surveys of these predictions might find."""
        noise = self.weights(spreads).errors * random.standard_normal(predicted.shape)
        return self.from_scale(self.to_scale(predicted) + noise)


def values_of(parameters: list[Parameter], scores: np.ndarray) -> np.ndarray:
    """[case, parameter], from the first columns of `scores`."""
    values = np.empty((len(scores), len(parameters)))
    for index, one in enumerate(parameters):
        values[:, index] = one.prior.value(scores[:, index])
    return values
