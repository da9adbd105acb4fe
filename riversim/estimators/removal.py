"""Abundance from catches that fall as fish are removed."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator

_NO_FALL = "the catches do not fall"


@estimator("abundance")
def zippin(catch: ArrayLike) -> Estimate:
    """The maximum-likelihood removal estimate, a whole number, from the catch of each pass in order."""
    catches, k, total, removed = _passes(catch)

    def enough(n: int) -> bool:
        return (2 * n + 1) * (k * n - removed - total) ** k < (2 * (n - total) + 1) * (k * n - removed) ** k

    if removed <= (total - 1) * (k - 1) / 2 - 1:
        raise Hopeless(_NO_FALL, _picture(catches))
    return _result(catches, _smallest(enough, total), removed, "zippin")


@estimator("abundance")
def carle_strub(catch: ArrayLike, *, variance: str = "zippin") -> Estimate:
    """Carle and Strub's removal estimate, with a flat prior on capture probability.

    `variance` is "zippin" or "alternative"; the second is the smaller, and zero when the estimate equals the catch.
    """
    checks.choice(variance, "variance", ("zippin", "alternative"))
    catches, k, total, removed = _passes(catch)

    def enough(n: int) -> bool:
        escaped = math.prod(k * n - removed - total + 1 + i for i in range(k))
        return (n + 1) * escaped < (n - total + 1) * math.prod(k * n - removed + 2 + i for i in range(k))

    return _result(catches, _smallest(enough, total), removed, variance)


def _passes(catch: ArrayLike) -> tuple[Array, int, int, int]:
    """The catches, the number of passes, the total, and the sum over passes of the fish removed before each."""
    catches = checks.counts(catch, "catch")
    k = len(catches)
    checks.forbid(k > 200, "catch", f"{k} passes is too many for one survey", "Tell the surveys apart with --by.")
    if not catches.sum():
        raise Hopeless("no fish were caught")
    if k < 2:
        raise Hopeless("one pass shows no depletion; see the method single-pass")
    whole = [int(fish) for fish in catches]
    return catches, k, sum(whole), sum((k - i) * fish for i, fish in enumerate(whole, 1))


def _smallest(enough: Callable[[int], bool], total: int) -> int:
    """The least whole number from `total` up that is `enough`, by doubling and halving."""
    low, high = total - 1, total
    while not enough(high):
        low, high = high, 2 * high
        if high > total**2 * 10**6:
            raise Hopeless(_NO_FALL)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def _result(catches: Array, n: int, removed: int, variance: str) -> Estimate:
    k, total = len(catches), float(catches.sum())
    p = total / (k * n - removed)
    q = 1 - p
    information = (1 - q**k) ** 2 - (p * k) ** 2 * q ** (k - 1)
    se = math.sqrt(n * (1 - q**k) * q**k / information) if information > 0 else math.nan
    p_se = math.sqrt((q * p) ** 2 * (1 - q**k) / (n * q * information)) if q * information > 0 else math.nan
    if variance == "alternative" and q > 0:
        below = total**2 - n * (n - total) * (k * p) ** 2 / q
        se = math.sqrt(n * (n - total) * total / below) if below > 0 else math.nan
    lower, upper = _profile_limits(k, int(total), removed, n)
    flags = _doubts(catches, removed, n, p, se)
    if math.isinf(upper) and not any(flag.startswith(UNRELIABLE) for flag in flags):
        flags.append(UNRELIABLE + "the catches fall too little to set an upper limit")
    return Estimate(
        n,
        se,
        lower,
        upper,
        flags=flags,
        parameters={"capture_probability": p, "capture_probability_se": p_se},
        picture=_picture(catches, lambda x: (n * p * q ** (x - 1),)),
    )


def _profile_limits(k: int, total: int, removed: int, estimate: int) -> intervals.Limits:
    """The whole numbers whose likelihood is within 1.92 of the best. There may be no largest."""

    def likelihood(n: int) -> float:
        exposed = float(k * n - removed)
        p = total / exposed
        return total * math.log(p) + special.xlog1py(exposed - total, -p) - special.betaln(float(n - total + 1), total)

    vast = total**2 * 10**5
    peak = _smallest(lambda n: n >= vast or likelihood(n + max(n // 10**6, 1)) <= likelihood(n), total)
    floor = max(likelihood(peak), likelihood(estimate)) - intervals.Z95**2 / 2
    lower = _smallest(lambda n: n >= min(peak, estimate) or likelihood(n) >= floor, total)
    if likelihood(vast) >= floor:
        return lower, math.inf
    return lower, _smallest(lambda n: likelihood(n) < floor, max(peak, estimate)) - 1


def _doubts(catches: Array, removed: int, n: float, p: float, se: float) -> list[str]:
    if removed <= catches.sum() * (len(catches) - 1) / 2 or catches[-1] >= catches[0]:
        return [UNRELIABLE + _NO_FALL]
    if not se <= n / 2 or catches.sum() < n / 2:
        return [UNRELIABLE + f"the catches fall too slowly (capture probability {p:.2f})"]
    flags = intervals.precision(n, se)
    expected = n * p * (1 - p) ** np.arange(len(catches))
    if len(catches) > 2 and expected.min() >= 1:
        misfit = np.sum((catches - expected) ** 2 / expected)
        if special.chdtrc(len(catches) - 2, misfit) < 0.01:
            flags.append("the catches do not fall by a steady share, so capture probability was not constant")
    return flags


def _picture(catches: Array, curve: Callable[[Array], tuple[Array, ...]] | None = None) -> Picture:
    return Picture("Pass", "Catch", np.arange(1.0, len(catches) + 1), catches, curve)


@estimator("abundance")
def two_pass(catch: ArrayLike, *, emigrants: float = 0) -> Estimate:
    """Two passes, with `emigrants` leaving between them: (c₁² + c₁m) / (c₁ − c₂), after Bernard (1976)."""
    catches = _passes(catch)[0]
    checks.forbid(
        len(catches) > 2, "catch", f"this is for two passes, not {len(catches)}", "Use zippin or carle-strub."
    )
    first, second = catches
    left = checks.amount(emigrants, "emigrants")
    if second >= first:
        raise Hopeless(_NO_FALL, _picture(catches))
    fall = first - second
    estimate = first * (first + left) / fall
    slopes = np.array([(2 * first + left - estimate), estimate, first]) / fall
    se = math.sqrt(max(slopes**2 @ [first, second, left] - estimate, 0))
    p = first / estimate
    return Estimate(
        estimate,
        se,
        *intervals.above_catch(estimate, se, first + second + left),
        flags=_doubts(catches, int(first), estimate - left, p, se),
        parameters={"capture_probability": p},
    )
