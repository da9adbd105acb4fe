"""Flow effects, and noise that leaves the mean where it was."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, owens_t

from riversim.biology.growth import logistic
from riversim.study.water import Effect

_LARGEST_MULTIPLIER = 1e12


def multiplier(effect: Effect, metric: np.ndarray) -> np.ndarray:
    """What an effect makes of a metric, with its rule for values outside the fitted range. Never below zero."""
    if effect.fitted_range is None or effect.outside_range == "extend":
        return _curve(effect, metric)
    edge = np.clip(metric, *effect.fitted_range)
    if effect.outside_range == "hold":
        return _curve(effect, edge)
    return _curve(effect, edge) * np.where(edge > 0, np.maximum(metric, 0) / np.where(edge > 0, edge, 1), 1)


def is_endless(multipliers: np.ndarray) -> bool:
    return bool((multipliers >= _LARGEST_MULTIPLIER).any())


def _curve(effect: Effect, x: np.ndarray) -> np.ndarray:
    if effect.power is not None:
        with np.errstate(divide="ignore", over="ignore"):
            value = (np.maximum(x, 0) / np.asarray(effect.reference)) ** effect.power
    elif effect.linear is not None:
        value = 1 + effect.linear * (x - np.asarray(effect.reference))
    elif effect.logistic is not None:
        value = logistic(x, effect.logistic.at_50, effect.logistic.at_95)
    else:  # straight lines between the rows of the table, level beyond its ends
        rows = effect.table or []
        value = rows[0][1] + np.zeros_like(x)
        for (x0, y0), (x1, y1) in pairwise(rows):
            value = value + (y1 - y0) * np.clip((x - x0) / (x1 - x0), 0, 1)
    return np.clip(value, 0, _LARGEST_MULTIPLIER)


def outside(effect: Effect, metric: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where a metric lies below, and above, the fitted range. Rounding in a mean does not count."""
    low, high = effect.fitted_range or (-np.inf, np.inf)
    return metric < low - 1e-9 * np.abs(low), metric > high + 1e-9 * np.abs(high)


def autocorrelated(normals: np.ndarray, autocorrelation: ArrayLike, before: np.ndarray | None = None) -> np.ndarray:
    """A stationary AR(1) series of variance 1 along the first axis, which goes on from `before` if that is given."""
    rho = np.asarray(autocorrelation)
    if not rho.any():
        return normals
    series, fresh = np.empty_like(normals), np.sqrt(1 - rho**2)
    series[0] = normals[0] if before is None else rho * before + fresh * normals[0]
    for year in range(1, len(series)):
        series[year] = rho * series[year - 1] + fresh * normals[year]
    return series


def lognormal(normals: np.ndarray, sd: ArrayLike) -> np.ndarray:
    """Multipliers with a mean of 1."""
    sd = np.asarray(sd)
    return np.exp(sd * normals - sd**2 / 2)


def probit_spread(mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
    """The spread on the probit scale at which `noisy_share` has the standard deviation `sd`."""
    centre = ndtri(mean)
    low, high = np.zeros(np.broadcast(mean, sd).shape), np.full(np.broadcast(mean, sd).shape, 20.0)
    for _ in range(45):
        spread = (low + high) / 2
        variance = mean * (1 - mean) - 2 * owens_t(centre, 1 / np.sqrt(1 + 2 * spread**2))
        low, high = np.where(variance < sd**2, spread, low), np.where(variance < sd**2, high, spread)
    return low


def noisy_share(normals: np.ndarray, mean: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Shares between 0 and 1 whose mean is exactly `mean`."""
    return ndtr(ndtri(mean) * np.sqrt(1 + spread**2) + spread * normals)
