"""Von Bertalanffy growth in length, plain and with Somers' seasonal term."""

import datetime
import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from riversim.errors import InputError
from riversim.estimators import checks, intervals
from riversim.estimators.fitting import Fit, best_rate, fit_at, least_squares, line_fit
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator, fitted

_NO_ASYMPTOTE = "growth does not slow over these ages, so there is no asymptote; add older fish"
_NO_GROWTH = "length does not rise steadily with age; add younger fish"
_FISH_FOR_CV = 20


@estimator("l_inf")
def von_bertalanffy(age: ArrayLike, length: ArrayLike, *, means: bool = False) -> Estimate:
    """L∞, with k and t0, by unweighted least squares. Age is years since the birthday, and length is mm.

    The spread `cv` is given for 20 or more fish, and not when the lengths are `means`.
    """
    ages, lengths, flags, picture = _fish(age, length, 3)
    k, (youngest, slope) = _best_k(ages, lengths)
    if slope <= 0 or math.isinf(k):
        raise Hopeless(_NO_GROWTH, picture)
    if k == 0:
        raise Hopeless(_NO_ASYMPTOTE, picture)
    l_inf = youngest + slope / k
    values = np.array([l_inf, k, ages.min() + math.log(slope / (k * l_inf)) / k])
    fit = fit_at(lambda trial: lengths - _plain(trial, ages), values, np.array([0, 0, 1.0]))
    return _result(fit, _plain(values, ages), lengths, means, flags, replace(picture, curve=fit.band(_plain)))


@estimator("l_inf")
def seasonal_growth(age: ArrayLike, length: ArrayLike, *, birthday: str, means: bool = False) -> Estimate:
    """L∞, k and t0, with the `amplitude` of the seasons (1: growth stops once a year) and the `peak` date of growth.

    Age is years since the `birthday` (MM-DD), with its fraction: 1.25 is three months after the first birthday.
    """
    born = day_of(birthday)
    ages, lengths, flags, picture = _fish(age, length, 6)
    if len(set(np.round(ages % 1 * 12) % 12)) < 3:
        raise Hopeless("this needs fish from three or more months; give dates, or ages with their fraction", picture)

    def residuals(values: Array) -> Array:
        return lengths - _seasonal(values, ages)

    longest = lengths.max()
    starts = [(1.2 * longest, k, ages.min() - 0.5, 0.5, peak) for k in (0.2, 0.7) for peak in (0, 0.25, 0.5, 0.75)]
    values = least_squares(residuals, starts, (0, 1e-4, -50, 0, -2), (20 * longest, 20, ages.max(), 1, 3))
    if values[0] > 19 * longest:
        raise Hopeless(_NO_ASYMPTOTE, picture)
    if values[2] < -49 or values[1] > 19:
        raise Hopeless(_NO_GROWTH, picture)
    if values[3] < 1e-4:
        raise Hopeless("growth shows no seasons; use von-bertalanffy", picture)
    fit = fit_at(residuals, values, np.array([0, 0, 1.0, 1, 1]))
    amplitude, error = min(values[3], 1), fit.se[3]
    if intervals.symmetric(amplitude, error, fit.df)[0] <= 0:
        flags.append("the seasons are not established: the amplitude's interval includes zero")
    if amplitude > 0.9999:
        flags.append("the amplitude is at its limit of 1: growth stops for part of the year")
    day = (born.timetuple().tm_yday - 1 + round(values[4] * 365)) % 365
    peak = f"{datetime.date(born.year, 1, 1) + datetime.timedelta(day):%m-%d}"
    result = _result(fit, _seasonal(values, ages), lengths, means, flags, replace(picture, curve=fit.band(_seasonal)))
    seasons = {"amplitude": amplitude, "amplitude_se": error, "peak": peak, "peak_se_days": fit.se[4] * 365}
    curve = {key: value for key, value in result.fragment["growth"].items() if key != "basis"}
    growth = fitted(**curve, seasonal={"amplitude": float(amplitude), "peak": peak})
    return replace(result, parameters=result.parameters | seasons, fragment={"growth": growth})


def day_of(birthday: str) -> datetime.date:
    """MM-DD, as a date in a year of 365 days."""
    match = re.fullmatch(r"(\d\d?)-(\d\d?)", str(birthday).strip())
    try:
        return datetime.date(2001, *map(int, match.groups() if match else (0, 0)))
    except ValueError:
        mend = "Write the month and day on which the species' recruitment season starts, as in 07-01."
        raise InputError(f"'{birthday}' is not a day of every year", key="birthday", mend=mend) from None


def since_birthday(day: datetime.date, birthday: str) -> float:
    """The share of a year from the last birthday to `day`."""
    last = day_of(birthday).replace(year=day.year)
    return min((day - (last if last <= day else last.replace(year=day.year - 1))).days, 364) / 365


def _plain(values: Array, age: Array) -> Array:
    l_inf, k, t0 = values
    return -l_inf * np.expm1(-k * (age - t0))


def _seasonal(values: Array, age: Array) -> Array:
    l_inf, k, t0, amplitude, peak = values
    wave = np.sin(2 * np.pi * (age - peak)) - np.sin(2 * np.pi * (t0 - peak))
    return -l_inf * np.expm1(-k * (age - t0 + amplitude * wave / (2 * np.pi)))


def _fish(age: ArrayLike, length: ArrayLike, fewest_ages: int) -> tuple[Array, Array, list[str], Picture]:
    flags: list[str] = []
    ages = checks.amounts(age, "age", blanks=True)
    checks.forbid(ages > 200, "age", "this is too old for a fish", "Give ages in years.")
    ages, lengths = checks.complete_pairs(ages, checks.positives(length, "length", blanks=True), flags)
    picture = Picture("Age (years)", "Length (mm)", ages, lengths)
    if len(set(ages)) < fewest_ages:
        raise Hopeless(f"this needs fish of {fewest_ages} or more different ages", picture)
    if np.ptp(lengths) == 0:
        raise Hopeless(_NO_GROWTH, picture)
    return ages, lengths, flags, picture


def _best_k(ages: Array, lengths: Array) -> tuple[float, Array]:
    """For a given k the curve is a straight line in a function of age, so k is the only search and needs no start."""
    since = ages - ages.min()

    def straightened(k: float) -> Fit:
        return line_fit(-np.expm1(-k * since) / k, lengths)

    lowest, highest = 1e-3 / since.max(), 15 / since[since > 0].min()
    k = best_rate(lambda k: straightened(k).rss, lowest, highest)
    return k, straightened(min(max(k, lowest), highest)).values


def _result(fit: Fit, predicted: Array, lengths: Array, means: bool, flags: list[str], picture: Picture) -> Estimate:
    (l_inf, k, t0), (se, k_se, t0_se) = fit.values[:3], fit.se[:3]
    if l_inf > 2 * lengths.max() or se > l_inf / 2:
        flags.append(UNRELIABLE + "the asymptote is poorly determined or far above the longest fish; add older fish")
    elif predicted.max() < 0.7 * l_inf:
        flags.append(f"the oldest fish reach only {predicted.max() / l_inf:.0%} of the asymptote")
    spread = {}
    if not means and len(lengths) >= _FISH_FOR_CV:
        spread["cv"] = math.sqrt(fit.rss / fit.df / np.mean(predicted**2))
    return Estimate(
        l_inf,
        se,
        *intervals.on_log_scale(l_inf, se, fit.df),
        flags=flags + fit.flags,
        parameters={"l_inf": l_inf, "k": k, "k_se": k_se, "t0": t0, "t0_se": t0_se, **spread}
        | {"sigma": fit.sigma, "n": len(lengths)},
        fragment={"growth": fitted(l_inf=l_inf, k=k, t0=t0, **spread)},
        picture=picture,
    )
