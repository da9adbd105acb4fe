"""Abundance predicted from one pass, by what units with several passes have shown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import line, line_fit
from riversim.estimators.removal import zippin
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator, estimators

Predict = Callable[[float], Estimate]


@estimator("abundance")
def single_pass(catch: float, *, capture_probability: float, capture_probability_sd: float | None = None) -> Estimate:
    """The catch over a known capture probability, whose standard deviation among units should be given too."""
    fish = checks.count(catch, "catch")
    p = checks.share(capture_probability, "capture_probability", zero=False)
    sd = checks.share(capture_probability_sd or 0, "capture_probability_sd")
    flags = [] if capture_probability_sd is not None else ["the capture probability is taken as exact"]
    parameters = {"capture_probability": p}
    if not fish:
        most = math.log(0.025) / math.log1p(-p) if p < 1 else 0.0
        return Estimate(0, math.sqrt(1 - p) / p, 0, most, flags=[*flags, "no fish were caught"], parameters=parameters)
    estimate = fish / p
    se = math.sqrt(estimate * (1 - p) / p + (estimate * sd / p) ** 2)
    return Estimate(estimate, se, *intervals.above_catch(estimate, se, fish), flags=flags, parameters=parameters)


@estimators("abundance")
def single_pass_units(catches: Sequence[ArrayLike], *, model: str = "mean") -> list[Estimate]:
    """One result for each unit, from the catches of its passes.

    A unit with a usable Zippin estimate keeps it, and these units calibrate the `model`: "mean" capture probability,
    or the "regression" of √abundance on √first catch. The others are predicted from their first pass.
    """
    checks.choice(model, "model", ("mean", "regression"))
    units = [checks.counts(passes, "catch") for passes in catches]
    removals = [zippin(passes) for passes in units]
    known = [(passes[0], result) for passes, result in zip(units, removals, strict=True) if result.usable]
    predict = _by_mean([result for _, result in known]) if model == "mean" else _by_regression(known)
    return [
        replace(removal, parameters={**removal.parameters, "source": "zippin"}, picture=None)
        if removal.usable
        else _predicted(predict, passes)
        for passes, removal in zip(units, removals, strict=True)
    ]


def _predicted(predict: Predict, passes: Array) -> Estimate:
    result, total = predict(passes[0]), float(passes.sum())
    failed = ["the catches fall too little for a removal estimate"] if len(passes) > 1 and total else []
    return replace(
        result,
        estimate=max(result.estimate, total),
        lower95=max(result.lower95, total),
        upper95=max(result.upper95, total),
        flags=result.flags + failed,
        parameters={**result.parameters, "source": "first pass"},
    )


def _enough(units: int) -> list[str]:
    if units < 3:
        raise Hopeless(f"this needs three or more units with falling catches over several passes, and found {units}")
    return [f"the prediction rests on only {units} units with several passes"] if units < 10 else []


def _by_mean(removals: list[Estimate]) -> Predict:
    shares = np.array([result.parameters["capture_probability"] for result in removals])
    shares = shares[shares < 1]  # an estimate of 1 comes from a unit with very few fish
    flags = _enough(len(shares))
    sd = shares.std(ddof=1) * math.sqrt(1 + 1 / len(shares))

    def predict(first: float) -> Estimate:
        result = single_pass(first, capture_probability=shares.mean(), capture_probability_sd=sd)
        return replace(result, flags=result.flags + flags)

    return predict


def _by_regression(known: list[tuple[float, Estimate]]) -> Predict:
    flags = _enough(len(known))
    firsts, totals = np.array([(first, result.estimate) for first, result in known]).T
    fit = line_fit(np.sqrt(firsts), np.sqrt(totals))
    curve = fit.band(lambda values, x: line(values, np.sqrt(x)), lambda root: np.maximum(root, 0) ** 2)
    picture = Picture("First-pass catch", "Removal estimate", firsts, totals, curve)

    def predict(first: float) -> Estimate:
        def root(values: Array) -> float:
            return values[0] + values[1] * math.sqrt(first)

        middle, spread = max(root(fit.values), 0), math.hypot(fit.sigma, fit.error_of(root))
        lower, upper = intervals.symmetric(middle, spread, fit.df)
        outside = f"the catch is outside the fitted range, {firsts.min():g} to {firsts.max():g}"
        beyond = (
            []
            if firsts.min() <= first <= firsts.max()
            else [(UNRELIABLE if first > 2 * firsts.max() else "") + outside]
        )
        se = math.sqrt(4 * middle**2 * spread**2 + 2 * spread**4)
        return Estimate(
            middle**2 + fit.sigma**2, se, max(lower, 0) ** 2, upper**2, flags=flags + beyond, picture=picture
        )

    return predict
