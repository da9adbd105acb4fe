"""Least squares, generalised linear models and the delta method, shared by the fits."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import optimize, special

from riversim.estimators.intervals import t95
from riversim.estimators.result import UNRELIABLE, Array, Hopeless


@dataclass(frozen=True)
class Fit:
    """Fitted values and their covariance. `rss` is the deviance of a generalised model."""

    values: Array
    covariance: Array
    rss: float
    df: float

    @property
    def se(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def sigma(self) -> float:
        return math.sqrt(self.rss / self.df) if self.df > 0 else math.nan

    @property
    def flags(self) -> list[str]:
        exact = UNRELIABLE + "the curve passes through every point by construction, so its error is unknown"
        return [] if self.df > 0 else [exact]

    def error_of(self, function: Callable[[Array], Any]) -> Any:
        """The standard error of a function of the fitted values, by the delta method."""
        slopes = jacobian(function, self.values, np.nan_to_num(self.se))
        return np.sqrt(np.maximum(np.einsum("...i,ij,...j->...", slopes, self.covariance, slopes), 0))

    def band(
        self, model: Callable[[Array, Array], Array], back: Callable[[Array], Array] = np.asarray
    ) -> Callable[[Array], tuple[Array, ...]]:
        """The curve `model(values, x)` and its 95% limits, each taken `back` to the scale of the data."""

        def curve(x: Array) -> tuple[Array, ...]:
            middle = model(self.values, x)
            half = t95(self.df) * self.error_of(lambda values: model(values, x))
            return back(middle), back(middle - half), back(middle + half)

        return curve


def jacobian(function: Callable[[Array], Any], values: Array, scale: Array | float = 0.0) -> Array:
    """Central differences; the last axis runs over `values`."""
    size = np.maximum(np.abs(values), scale)
    steps = 1e-6 * np.where(size > 0, size, 1.0)
    slopes = [
        (np.asarray(function(values + shift)) - function(values - shift)) / (2 * step)
        for step, shift in zip(steps, np.diag(steps), strict=True)
    ]
    return np.stack(slopes, axis=-1)


def inverse_information(design: Array) -> Array:
    """(XᵀX)⁻¹, whatever the units of the columns."""
    size = np.linalg.norm(design, axis=0)
    if len(design) >= len(size) and np.all(np.isfinite(size) & (size > 0)):
        _, singular, axes = np.linalg.svd(design / size, full_matrices=False)
        if singular[-1] > 1e-9 * singular[0]:
            return (axes.T / singular**2) @ axes / np.outer(size, size)
    raise Hopeless("the data cannot tell the parameters apart")


def linear_fit(design: Array, y: Array, weights: Array | None = None) -> Fit:
    """Weighted least squares. A row of zero weight does not count."""
    root = np.ones_like(y) if weights is None else np.sqrt(weights)
    design, y = design * root[:, None], y * root
    inverse = inverse_information(design)
    size = np.linalg.norm(design, axis=0)
    values = np.linalg.lstsq(design / size, y, rcond=None)[0] / size
    return _with_scatter(values, inverse, y - design @ values, np.count_nonzero(root))


def line_fit(x: Array, y: Array, weights: Array | None = None) -> Fit:
    """The intercept and the slope."""
    return linear_fit(powers(x), y, weights)


def powers(x: Array, degree: int = 1) -> Array:
    return np.vander(x, degree + 1, increasing=True).astype(float)


def line(values: Array, x: Array) -> Array:
    """A line, or a longer polynomial, from the intercept up."""
    return powers(x, len(values) - 1) @ values


def r_squared(fit: Fit, y: Array) -> float:
    total = float(np.sum((y - y.mean()) ** 2))
    return 1 - fit.rss / total if total else math.nan


def _with_scatter(values: Array, inverse: Array, residuals: Array, rows: Any) -> Fit:
    rss, df = float(residuals @ residuals), int(rows) - len(values)
    return Fit(values, inverse * (rss / df if df > 0 else math.nan), rss, df)


def fit_at(residuals: Callable[[Array], Array], values: Array, scale: Array | float = 0.0) -> Fit:
    """The fit whose least-squares solution is `values`."""
    left = residuals(values)
    return _with_scatter(values, inverse_information(jacobian(residuals, values, scale)), left, len(left))


def least_squares(
    residuals: Callable[[Array], Array],
    starts: Iterable[Sequence[float]],
    lower: Sequence[float],
    upper: Sequence[float],
) -> Array:
    """The best values within bounds, from several starts."""
    found = []
    for start in starts:
        inside = np.clip(start, lower, upper)
        if np.all(np.isfinite(residuals(inside))):
            found.append(
                optimize.least_squares(
                    residuals, inside, bounds=(lower, upper), x_scale="jac", max_nfev=300, ftol=1e-12, xtol=1e-12
                )
            )
    if not found or (best := min(found, key=lambda fit: fit.cost)).status <= 0:
        raise Hopeless("the fit does not settle on one curve")
    return best.x


def best_rate(misfit: Callable[[float], float], lowest: float, highest: float) -> float:
    """The positive number that minimises `misfit`: 0 or infinity if it keeps falling towards that end."""
    grid = np.linspace(math.log(lowest), math.log(highest), 81)
    scores = np.array([misfit(math.exp(point)) for point in grid])
    best = int(np.argmin(scores))
    as_good = scores <= scores[best] + 1e-10 * (scores.max() - scores[best]) + 1e-20
    if as_good[0] or as_good[-1]:
        return math.inf if as_good[-1] else 0.0
    found = optimize.minimize_scalar(
        lambda point: misfit(math.exp(point)),
        bounds=(grid[best - 1], grid[best + 1]),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return math.exp(found.x)


def count_fit(design: Array, events: Array, family: Literal["binomial", "poisson"], trials: Array | float = 1) -> Fit:
    """Logistic or Poisson regression, by reweighted least squares. `df` is infinite: no scatter is estimated."""
    binomial = family == "binomial"
    predictor = special.logit((events + 0.5) / (trials + 1)) if binomial else np.log(events + 0.5)
    for _ in range(60):
        mean = trials * special.expit(predictor) if binomial else np.exp(predictor)
        variance = np.maximum(mean * (1 - mean / trials) if binomial else mean, 1e-300)
        values = linear_fit(design, predictor + (events - mean) / variance, variance).values
        previous, predictor = predictor, design @ values
        if np.max(np.abs(predictor - previous)) < 1e-7:
            deviance = special.kl_div(events, mean) + (
                special.kl_div(trials - events, trials - mean) if binomial else 0
            )
            covariance = inverse_information(design * np.sqrt(variance)[:, None])
            return Fit(values, covariance, 2 * float(np.sum(deviance)), math.inf)
    raise Hopeless("the fit does not settle on one curve")
