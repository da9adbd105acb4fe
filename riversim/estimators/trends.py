"""Trends in yearly counts, such as redds."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import Fit, count_fit, fit_at, least_squares, line, line_fit, powers, r_squared
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator


@estimator("growth_rate")
def trend(year: ArrayLike, count: ArrayLike) -> Estimate:
    """The yearly rate r, as the slope of ln(count). A series with zeros is fitted by quasi-Poisson regression."""
    years, counts, flags, picture = _series(year, count, 3)
    since = years - years[0]
    extra = {}
    if counts.all():
        fit = line_fit(since, np.log(counts))
        residuals = np.log(counts) - line(fit.values, since)
        extra["r2"] = r_squared(fit, np.log(counts))
    else:
        fit, residuals = _quasi_poisson(since, counts)
        flags.append("some counts are zero, so the fit is quasi-Poisson and not least squares on logarithms")
    rate, se = fit.values[1], fit.se[1]
    return Estimate(
        rate,
        se,
        *intervals.symmetric(rate, se, fit.df),
        flags=flags + _runs_of_years(residuals),
        parameters={"percent_a_year": 100 * math.expm1(rate), **extra, "n": len(years)},
        picture=replace(picture, curve=fit.band(lambda values, x: line(values, x - years[0]), np.exp)),
    )


def _quasi_poisson(since: Array, counts: Array) -> tuple[Fit, Array]:
    fit = count_fit(powers(since), counts, "poisson")
    expected = np.exp(line(fit.values, since))
    residuals, df = (counts - expected) / np.sqrt(expected), len(counts) - 2
    return replace(fit, covariance=fit.covariance * (residuals @ residuals) / df, df=df), residuals


@estimator("capacity")
def logistic_trend(year: ArrayLike, count: ArrayLike, *, goal: float | None = None) -> Estimate:
    """The capacity K of a rising logistic curve, with its rate, by least squares on square roots.

    With a `goal`, `goal_year` is when the curve passes it.
    """
    years, counts, flags, picture = _series(year, count, 4)
    since, most = years - years[0], counts.max()
    if line_fit(since, np.sqrt(counts)).values[1] <= 1e-9:
        raise Hopeless("the counts do not rise; use trend", picture)

    def root(values: Array, x: Array) -> Array:
        capacity, rate, midpoint = values
        return np.sqrt(capacity * special.expit(rate * (x - years[0] - midpoint)))

    def residuals(values: Array) -> Array:
        return np.sqrt(counts) - root(values, years)

    span = since[-1]
    starts = [(size * most, rate / span, span / 2) for size in (1, 3) for rate in (2, 8)]
    values = least_squares(residuals, starts, (most / 100, 0, -10 * span), (20 * most, 10, 10 * span))
    if values[0] > 19 * most:
        raise Hopeless("the counts do not level off, so no capacity shows; use trend", picture)
    fit = fit_at(residuals, values, np.array([0, 0, 1.0]))
    (capacity, rate, midpoint), se = values, fit.se[0]
    if se > capacity / 2 or capacity > 2 * most:
        flags.append(UNRELIABLE + "the counts have barely begun to level off, so the capacity is poorly known")
    parameters = {"rate": rate, "rate_se": fit.se[1], "half_capacity_year": years[0] + midpoint}
    if goal is not None:
        reached = checks.positive(goal, "goal") < capacity
        parameters["goal_year"] = years[0] + midpoint + special.logit(goal / capacity) / rate if reached else math.nan
        flags += [] if reached else ["the curve levels off below the goal"]
    return Estimate(
        capacity,
        se,
        *intervals.on_log_scale(capacity, se, fit.df),
        flags=flags + _runs_of_years(residuals(values)),
        parameters=parameters,
        picture=replace(picture, curve=fit.band(root, lambda y: np.maximum(y, 0) ** 2)),
    )


def logistic_curve(year: ArrayLike, *, rate: float, capacity: float, known_year: float, known_count: float) -> Array:
    """The count in each year, on the logistic curve that passes through one known count."""
    capacity, known = checks.positive(capacity, "capacity"), checks.positive(known_count, "known_count")
    since = checks.reals(year, "year") - checks.real(known_year, "known_year")
    return capacity / (1 + (capacity / known - 1) * np.exp(-checks.real(rate, "rate") * since))


def _series(year: ArrayLike, count: ArrayLike, fewest: int) -> tuple[Array, Array, list[str], Picture]:
    flags: list[str] = []
    years = checks.reals(year, "year")
    checks.distinct(years, "year")
    years, counts = checks.complete_pairs(years, checks.amounts(count, "count", blanks=True), flags)
    order = np.argsort(years)
    picture = Picture("Year", "Count", years[order], counts[order])
    if np.count_nonzero(counts) < fewest:
        raise Hopeless(f"this needs {fewest} or more years with a count above zero", picture)
    return picture.x, picture.y, flags, picture


def _runs_of_years(residuals: Array) -> list[str]:
    scatter = residuals @ residuals
    if scatter > 1e-12 and residuals[1:] @ residuals[:-1] / scatter > 1.64 / math.sqrt(len(residuals)):
        return ["high and low years come in runs, so the interval is too narrow"]
    return []
