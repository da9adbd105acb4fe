"""Length at age, and its spread."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr, ndtri


def mean_length(
    age: np.ndarray, l_inf: ArrayLike, k: ArrayLike, t0: ArrayLike, amplitude: ArrayLike = 0.0, fastest: float = 0.0
) -> np.ndarray:
    """Von Bertalanffy length, never below zero. With an amplitude it is Somers' (1988) seasonal form.

    `fastest` is the time of year, from the birthday, at which growth peaks.
    """
    t0 = np.asarray(t0)
    swing = np.sin(2 * np.pi * (age - fastest)) - np.sin(2 * np.pi * (t0 - fastest))
    grown = np.maximum(age - t0 + np.asarray(amplitude) * swing / (2 * np.pi), 0)
    return np.asarray(l_inf) * -np.expm1(-np.asarray(k) * grown)


def growth_groups(groups: int) -> tuple[np.ndarray, float]:
    """Equal shares of a standard normal: each one's mean, and the spread left within them so that variance is kept."""
    density = np.exp(-0.5 * ndtri(np.linspace(0, 1, groups + 1)) ** 2) / np.sqrt(2 * np.pi)
    means = -np.diff(density) * groups
    return means, float(np.sqrt(1 - np.mean(means**2)))


def logistic(x: np.ndarray, at_50: ArrayLike, at_95: ArrayLike) -> np.ndarray:
    """The curve through 0.5 and 0.95. Equal points make it a step."""
    width = np.subtract(at_95, at_50)
    return expit(np.log(19) * (x - at_50) / np.where(width == 0, 1e-9, width))


def share_above(mean: np.ndarray, sd: np.ndarray, cut: ArrayLike) -> np.ndarray:
    """The share of normal lengths at or above `cut`. A cut of zero takes every fish."""
    return np.where(np.asarray(cut) > 0, ndtr((mean - cut + 1e-9) / np.maximum(sd, 1e-12)), 1.0)
