"""The weight of fish a cohort grows, whether or not they survive: ∫ N dW, plus the eggs shed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import Fit, fit_at, jacobian, least_squares, linear_fit
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator

Curve = Callable[[Array], Array]
Model = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class _Series:
    weeks: Array
    values: Array
    errors: Array


def production_integral(number: Curve, weight: Curve, *, start: float, end: float) -> float:
    """∫ N dW from `start` to `end`, for two functions that take an array of times."""
    times = np.linspace(checks.real(start, "start"), checks.real(end, "end"), 4001)
    return float(np.sum(number((times[1:] + times[:-1]) / 2) * np.diff(weight(times))))


@estimator("production")
def production(
    week: ArrayLike,
    number: ArrayLike,
    weight: ArrayLike,
    *,
    weight_week: ArrayLike | None = None,
    number_se: ArrayLike | None = None,
    weight_se: ArrayLike | None = None,
    start: float | None = None,
    end: float | None = None,
    eggs_shed: float = 0,
    w_inf: float | None = None,
    weight_period: float = 52,
    number_period: float | None = None,
) -> Estimate:
    """Grams produced from `start` to `end` (weeks), from a cohort's numbers and mean weights (g), plus `eggs_shed` (g).

    Weights are of the same weeks as the numbers, unless `weight_week` is given; either may have gaps.
    Between samples each changes exponentially. With the asymptotic weight `w_inf`, Bernard's (1976) curves are fitted
    instead: seasonal growth with a cycle of `weight_period` weeks, and an exponential fall in numbers, which has a
    cycle of migration too if `number_period` is given.
    """
    numbers = _series(week, checks.amounts(number, "number", blanks=True), number_se, "number")
    weighed = week if weight_week is None else weight_week
    weights = _series(weighed, checks.positives(weight, "weight", blanks=True), weight_se, "weight")
    first, last = max(numbers.weeks[0], weights.weeks[0]), min(numbers.weeks[-1], weights.weeks[-1])
    start = first if start is None else checks.real(start, "start")
    end = last if end is None else checks.real(end, "end")
    if min(end, last) <= max(start, first):
        raise Hopeless("numbers and weights are not both known over any of the period")
    flags = []
    outside = 1 - (min(end, last) - max(start, first)) / (end - start)
    severity = UNRELIABLE if outside > 0.25 else ""
    if w_inf is None:
        if outside > 0:
            start, end = max(start, first), min(end, last)
            flags.append(f"{severity}the samples, and so the result, cover only weeks {start:g} to {end:g}")
        grown, se, curve = _between_samples(numbers, weights, start, end, flags)
    else:
        if outside > 0:
            flags.append(f"{severity}{outside:.0%} of the period is beyond the samples")
        curves = _number_curve(numbers, number_period), _weight_curve(weights, w_inf, weight_period)
        grown, se, curve = _along_curves(*curves, start, end, flags)
    eggs = checks.amount(eggs_shed, "eggs_shed")
    return Estimate(
        grown + eggs,
        se,
        *intervals.symmetric(grown + eggs, se),
        flags=flags,
        parameters={"start": start, "end": end, "eggs_shed": eggs},
        picture=Picture("Week", "Mean weight (g)", weights.weeks, weights.values, lambda x: (curve(x),)),
    )


def _series(week: ArrayLike, values: Array, se: ArrayLike | None, name: str) -> _Series:
    key = "weight_week" if name == "weight" else "week"
    weeks = checks.reals(week, key)
    errors = np.full_like(values, np.nan) if se is None else checks.amounts(se, name + "_se", blanks=True)
    checks.same_length(**{"week": weeks, name: values, name + "_se": errors})
    known = np.flatnonzero(~np.isnan(values))
    checks.distinct(np.where(np.isnan(values), np.nan, weeks), key)
    if np.count_nonzero(values[known]) < 2:
        raise Hopeless(f"this needs the {name} in two or more weeks")
    known = known[np.argsort(weeks[known])]
    return _Series(weeks[known], values[known], errors[known])


def _through(weeks: Array, values: Array) -> Curve:
    """Exponential between samples; straight next to a zero, which no exponential reaches."""

    def curve(times: Array) -> Array:
        after = np.clip(np.searchsorted(weeks, times), 1, len(weeks) - 1)
        low, high = values[after - 1], values[after]
        along = (times - weeks[after - 1]) / (weeks[after] - weeks[after - 1])
        return np.where((low > 0) & (high > 0), low * np.abs(high / low) ** along, low + (high - low) * along)

    return curve


def _between_samples(
    numbers: _Series, weights: _Series, start: float, end: float, flags: list[str]
) -> tuple[float, float, Curve]:
    values, errors = np.append(numbers.values, weights.values), np.append(numbers.errors, weights.errors)

    def grown(factors: Array) -> float:
        n, w = np.split(values * factors, [len(numbers.values)])
        return production_integral(_through(numbers.weeks, n), _through(weights.weeks, w), start=start, end=end)

    ones = np.ones_like(values)
    slopes = jacobian(grown, ones) / np.where(values > 0, values, 1)
    used = slopes != 0
    if unknown := np.isnan(errors[used]).sum():
        flags.append(f"{unknown} of the {used.sum()} values used have no standard error, so the error is too small")
    se = math.sqrt(np.nansum((slopes * errors) ** 2)) if unknown < used.sum() else math.nan
    return grown(ones), se, _through(weights.weeks, weights.values)


def _number_curve(numbers: _Series, period: float | None) -> tuple[Fit, Model]:
    """N₀ exp(−(C sin(2π(t − s)/b) + rt)), whose logarithm is linear in a sine and a cosine."""
    cycle = None if period is None else checks.positive(period, "number_period")

    def design(weeks: Array) -> Array:
        waves = [wave(2 * np.pi * weeks / cycle) for wave in (np.sin, np.cos)] if cycle else []
        return np.column_stack([np.ones_like(weeks), weeks - numbers.weeks[0], *waves])

    present = numbers.values > 0
    if cycle and present.sum() < 5:
        raise Hopeless("a cycle in numbers needs five or more estimates")
    fit = linear_fit(design(numbers.weeks[present]), np.log(numbers.values[present]))
    return fit, lambda values, weeks: np.exp(design(weeks) @ values)


def _weight_curve(weights: _Series, w_inf: float, period: float) -> tuple[Fit, Model]:
    """W∞ (1 + C sin(2π(t − s)/b)) (1 − exp(−k(t − t0)))³, with the wave as a sine and a cosine."""
    w_inf, period = checks.positive(w_inf, "w_inf"), checks.positive(period, "weight_period")
    if len(weights.weeks) < 5:
        raise Hopeless("the seasonal curve needs five or more weights")
    if np.median(weights.values) >= w_inf:
        raise Hopeless(f"the fish are already heavier than the asymptotic weight, {w_inf:g} g")

    def model(values: Array, weeks: Array) -> Array:
        """The first value is k times the age at the first sample, which stays finite when growth is slow."""
        grown, k, sine, cosine = values
        angle = 2 * np.pi * weeks / period
        size = np.maximum(-np.expm1(-grown - k * (weeks - weights.weeks[0])), 0)
        return w_inf * np.maximum(1 + sine * np.sin(angle) + cosine * np.cos(angle), 1e-9) * size**3

    def residuals(values: Array) -> Array:
        return np.log(model(values, weights.weeks) / weights.values)

    start = -math.log(1 - min(weights.values[0] / w_inf, 0.9) ** (1 / 3))
    values = least_squares(residuals, [(start, 0.005, 0, 0)], (1e-4, 0, -1, -1), (20, 1, 1, 1))
    return fit_at(residuals, values, np.array([0, 1e-3, 1, 1])), model


def _along_curves(
    numbers: tuple[Fit, Model], weights: tuple[Fit, Model], start: float, end: float, flags: list[str]
) -> tuple[float, float, Curve]:
    (number_fit, number), (weight_fit, weight) = numbers, weights

    def grown(n: Array, w: Array) -> float:
        return production_integral(lambda t: number(n, t), lambda t: weight(w, t), start=start, end=end)

    se = math.hypot(
        number_fit.error_of(lambda n: grown(n, weight_fit.values)),
        weight_fit.error_of(lambda w: grown(number_fit.values, w)),
    )
    flags += number_fit.flags
    return grown(number_fit.values, weight_fit.values), se, lambda weeks: weight(weight_fit.values, weeks)
