"""Proportions and indices: QSD, weir efficiency, the YCT index and net export."""

import math

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Estimate, Hopeless, estimator


@estimator("qsd")
def qsd(length: ArrayLike, *, count: ArrayLike | None = None, quality: float = 406, stock: float = 203) -> Estimate:
    """Quality stock density: fish of at least `quality` mm, as a percentage of those of at least `stock` mm."""
    lengths = checks.positives(length, "length", blanks=True)
    fish = np.ones_like(lengths) if count is None else checks.counts(count, "count")
    checks.same_length(length=lengths, count=fish)
    quality, stock = checks.positive(quality, "quality"), checks.amount(stock, "stock")
    checks.forbid(quality <= stock, "quality", f"{quality:g} mm is not above the stock length, {stock:g} mm")
    flags: list[str] = []
    lengths, fish = checks.complete_pairs(lengths, fish, flags)
    large, counted = (fish[lengths >= limit * (1 - 1e-12)].sum() for limit in (quality, stock))
    if not counted:
        raise Hopeless(f"no fish reaches the stock length of {stock:g} mm")
    parameters = {"stock_fish": counted, "quality_fish": large, "mean_length": lengths @ fish / fish.sum()}
    return _proportion(large, counted, 100, flags, parameters)


@estimator("weir_efficiency")
def weir_efficiency(caught: float, marked: float) -> Estimate:
    """The share of a run that a weir stops: of the spawners `caught` above it, those `marked` when they were passed."""
    caught, marked = checks.count(caught, "caught"), checks.count(marked, "marked")
    checks.forbid(marked > caught, "marked", "more marked fish than fish caught", "Count them in 'caught' too.")
    if not caught:
        raise Hopeless("no fish were caught")
    return _proportion(marked, caught, 1, [], {})


def _proportion(part: float, whole: float, scale: float, flags: list[str], parameters: dict[str, float]) -> Estimate:
    if whole < 20:
        flags.append((UNRELIABLE if whole <= 3 else "") + f"only {whole:g} fish")
    lower, upper = intervals.wilson(part, whole)
    # At 0 or 100% the binomial error is zero, which is false certainty: take it from the interval instead.
    se = math.sqrt(part * (whole - part) / whole**3) or (upper - lower) / (2 * intervals.Z95)
    return Estimate(scale * part / whole, scale * se, scale * lower, scale * upper, flags=flags, parameters=parameters)


@estimator("yct_index")
def yct_index(
    cutthroat: float,
    rainbow: float,
    cutthroat_caught: float,
    all_caught: float,
    *,
    cutthroat_se: float | None = None,
    rainbow_se: float | None = None,
) -> Estimate:
    """Van Kirk's index for the Conant section of the South Fork Snake, from yearlings: estimated, then as caught."""
    native, rival = checks.amount(cutthroat, "cutthroat"), checks.amount(rainbow, "rainbow")
    part, whole = checks.count(cutthroat_caught, "cutthroat_caught"), checks.count(all_caught, "all_caught")
    checks.forbid(part > whole, "cutthroat_caught", "more cutthroat than trout of all kinds")
    if not whole:
        raise Hopeless("no yearlings were caught")
    index = 3.083e-4 * native - 2.359e-4 * rival + 2.559 * part / whole + 0.1
    parameters = {"recruit_ratio": native / rival if rival else math.nan}
    if cutthroat_se is None or rainbow_se is None:
        return Estimate(index, flags=["no error is known without cutthroat_se and rainbow_se"], parameters=parameters)
    se = math.hypot(
        3.083e-4 * checks.amount(cutthroat_se, "cutthroat_se"),
        2.359e-4 * checks.amount(rainbow_se, "rainbow_se"),
        2.559 * math.sqrt(part * (whole - part) / whole**3),
    )
    return Estimate(index, se, *intervals.symmetric(index, se), parameters=parameters)


@estimator("net_export")
def net_export(emigrant_biomass: ArrayLike, immigrant_biomass: ArrayLike) -> Estimate:
    """The grams of fish that left through a trap, less those that came in. A full count, so it has no error."""
    out = checks.amounts(emigrant_biomass, "emigrant_biomass")
    return Estimate(out.sum() - checks.amounts(immigrant_biomass, "immigrant_biomass").sum())
