"""Weight and fecundity as powers of length."""

import math

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import line, line_fit, r_squared
from riversim.estimators.result import UNRELIABLE, Estimate, Hopeless, Picture, estimator, fitted


@estimator("weight_exponent")
def length_weight(length: ArrayLike, weight: ArrayLike) -> Estimate:
    """The exponent b of grams = a × mmᵇ, by least squares on logarithms.

    The parameter `a` gives the median fish. The fragment's `a` is that times `bias_correction`, for the mean.
    """
    return _power(length, weight, "weight", "weight", "Weight (g)", (2.5, 3.5))


@estimator("fecundity_exponent")
def fecundity(length: ArrayLike, eggs: ArrayLike) -> Estimate:
    """The exponent b of eggs = a × mmᵇ, fitted as `length_weight` is."""
    return _power(length, eggs, "eggs", "fecundity", "Eggs", (1.5, 4.5))


def _power(length: ArrayLike, size: ArrayLike, name: str, key: str, label: str, usual: tuple[float, float]) -> Estimate:
    flags: list[str] = []
    lengths, sizes = checks.complete_pairs(
        checks.positives(length, "length", blanks=True), checks.positives(size, name, blanks=True), flags
    )
    if len(lengths) < 3 or np.ptp(lengths) == 0:
        raise Hopeless("this needs three or more fish, of differing lengths")
    fit = line_fit(np.log(lengths), np.log(sizes))
    a, b = math.exp(fit.values[0]), fit.values[1]
    picture = Picture("Length (mm)", label, lengths, sizes, fit.band(lambda v, x: line(v, np.log(x)), np.exp))
    if b <= 1e-9:
        raise Hopeless(f"{key} does not rise with length", picture)
    lower, upper = intervals.symmetric(b, fit.se[1], fit.df)
    if lower <= 0:
        flags.append(UNRELIABLE + "the exponent's interval includes zero")
    elif not usual[0] <= b <= usual[1]:
        flags.append(f"the exponent is outside the usual {usual[0]} to {usual[1]}; check the data")
    off = np.abs(np.log(sizes) - line(fit.values, np.log(lengths)))
    if (strays := off > max(8 * np.median(off), math.log(2))).any():
        flags.append(f"{strays.sum()} fish far off the curve, the farthest at {lengths[off.argmax()]:g} mm; check them")
    if key == "weight" and not 0.1 < (condition := np.median(1e5 * sizes / lengths**3)) < 10:
        flags.append(f"the condition factor is {condition:.2g}, where a trout's is near 1; are these mm and grams?")
    correction = math.exp(fit.sigma**2 / 2)
    return Estimate(
        b,
        fit.se[1],
        lower,
        upper,
        flags=flags,
        parameters={"a": a, "a_se": a * fit.se[0], "b": b, "bias_correction": correction}
        | {"r2": r_squared(fit, np.log(sizes)), "n": len(lengths)},
        fragment={key: fitted(a=a * correction, b=b)},
        picture=picture,
    )
