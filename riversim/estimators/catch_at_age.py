"""Total mortality Z from the ages in a catch."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import line, line_fit, r_squared
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator, fitted


@estimator("total_mortality")
def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    *,
    first_age: float | None = None,
    last_age: float | None = None,
    weighted: bool = False,
) -> Estimate:
    """Z as minus the slope of ln(catch) on age, over all ages unless some are chosen.

    `weighted` refits once, with the first fit's ln(catch) as weights.
    """
    ages, catches, others = _chosen(checks.amounts(age, "age"), checks.amounts(catch, "catch"), first_age, last_age)
    flags = _rising(ages, catches)
    if not catches.all():
        empty = ", ".join(f"{age:g}" for age in ages[catches == 0])
        flags.append(f"no catch at age {empty}: left out, which biases Z low; chapman-robson can use zeros")
    ages, catches = ages[catches > 0], catches[catches > 0]
    fit = line_fit(ages, np.log(catches))
    if weighted:
        fit = line_fit(ages, np.log(catches), np.maximum(line(fit.values, ages), 0))
    z, se = -fit.values[1], fit.se[1]
    picture = Picture("Age", "Catch", ages, catches, fit.band(line, np.exp), log_y=True, left_out=others)
    if z <= 1e-12:
        raise Hopeless(_no_fall(ages, catches), picture)
    lower, upper = intervals.symmetric(z, se, fit.df)
    if lower <= 0:
        flags.append("the interval includes no mortality at all")
    extra = {} if weighted else {"r2": r_squared(fit, np.log(catches))}
    return _result(z, se, (lower, upper), flags + fit.flags, math.exp(-z), math.exp(-z) * se, picture, extra)


@estimator("total_mortality")
def chapman_robson(
    age: ArrayLike,
    catch: ArrayLike,
    *,
    first_age: float | None = None,
    last_age: float | None = None,
    variant: str = "smith",
) -> Estimate:
    """Z from the mean age of the catch, over all ages unless some are chosen.

    `variant` is "original" (−ln S), "hoenig" (corrected for bias) or "smith" (that, with the error widened for
    scatter beyond chance).
    """
    checks.choice(variant, "variant", ("smith", "hoenig", "original"))
    ages, catches, others = _chosen(checks.counts(age, "age"), checks.amounts(catch, "catch"), first_age, last_age)
    steps = ages - ages[0]
    n, t = catches.sum(), steps @ catches
    if n < 3:
        raise Hopeless("this needs the ages of three or more fish")
    survival = t / (n + t - 1)
    survival_se = math.sqrt(max(survival * (survival - (t - 1) / (n + t - 2)), 0))
    z, se = -math.log(survival), survival_se / survival
    if variant != "original":
        z -= (n - 1) * (n - 2) / (n * (t + 1) * (n + t - 1))
        se = (1 - math.exp(-z)) / math.sqrt(n * math.exp(-z))
    if variant == "smith" and catches[0]:
        expected = catches[0] * survival**steps
        se *= math.sqrt(max(np.sum((catches - expected) ** 2 / expected) / (len(ages) - 1), 1))
    picture = Picture("Age", "Catch", ages, catches, left_out=others)
    if z <= 0 or steps.mean() <= t / n:
        raise Hopeless(_no_fall(ages, catches), picture)
    flags = _rising(ages, catches)
    if (np.diff(ages) > 1).any():
        flags.append("some ages in the range have no row, and count as no catch")
    if n * survival ** (steps[-1] + 1) > max(0.1 * n, 3):
        flags.append("the method takes it that no older fish were caught; if they were left out, Z is too high")
    if (catches != np.round(catches)).any():
        flags.append("the catches are not whole fish; the error is right only if they add up to the fish aged")
    picture = replace(picture, curve=lambda x: (n * (1 - survival) * survival ** (x - ages[0]),))
    lower, upper = intervals.symmetric(z, se)
    return _result(z, se, (max(lower, 0), upper), flags, survival, survival_se, picture, {})


def _chosen(
    ages: Array, catches: Array, first: float | None, last: float | None
) -> tuple[Array, Array, tuple[Array, Array]]:
    """The ages in use, in order, with their catches; then the other rows."""
    checks.same_length(age=ages, catch=catches)
    checks.distinct(ages, "age")
    checks.forbid(ages > 200, "age", "this is too old for a fish", "Give ages in years.")
    order = np.argsort(ages)
    ages, catches = ages[order], catches[order]
    used = (ages >= (0 if first is None else first)) & (ages <= (math.inf if last is None else last))
    if not catches.any():
        raise Hopeless("no fish were caught")
    if np.count_nonzero(catches[used]) < 2:
        raise Hopeless("this needs a catch at two or more of the chosen ages")
    return ages[used], catches[used], (ages[~used], catches[~used])


def _no_fall(ages: Array, catches: Array) -> str:
    peak = int(np.argmax(catches))
    mend = f"; they peak at age {ages[peak]:g}, so try ages {ages[peak]:g}+" if 0 < peak < len(ages) - 2 else ""
    return "the catches do not fall with age" + mend


def _rising(ages: Array, catches: Array) -> list[str]:
    peak = int(np.argmax(catches))
    if not peak:
        return []
    return [
        (UNRELIABLE if catches[0] < catches[peak] / 2 else "")
        + f"the catch peaks at age {ages[peak]:g}, so younger fish may not be fully caught and Z is too low; "
        f"choose ages {ages[peak]:g}+"
    ]


def _result(
    z: float,
    se: float,
    limits: intervals.Limits,
    flags: list[str],
    survival: float,
    survival_se: float,
    picture: Picture,
    extra: dict[str, float],
) -> Estimate:
    return Estimate(
        z,
        se,
        *limits,
        flags=flags,
        parameters={"survival": survival, "survival_se": survival_se, "annual_mortality": 1 - survival, **extra},
        fragment={"survival": [fitted(annual=survival)]},
        picture=picture,
    )
