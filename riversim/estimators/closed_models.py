"""The closed-population models of program CAPTURE: M0, Mt, Mh and Mth.

Each takes `histories` (one a fish, as "01001" or rows of 0 and 1, with an optional `count` of fish that share it), or
their summaries: `frequencies` (fish caught once, twice, …), `singles` (fish caught only on each occasion) and `catches`
(all fish caught on each occasion).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from riversim.errors import InputError
from riversim.estimators import intervals
from riversim.estimators.capture_histories import Captures, Histories, summarise
from riversim.estimators.fitting import jacobian
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, estimator

_CATCHES = "the catch of each occasion (catches; in a file, columns n1, n2, …)"


@estimator("abundance")
def m0(
    histories: Histories | None = None,
    *,
    count: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    occasions: int | None = None,
) -> Estimate:
    """Maximum likelihood with one capture probability. There are as many `occasions` as frequencies, unless given."""
    captures = summarise(histories, count, frequencies, occasions=occasions)
    return _likeliest(captures, np.full(captures.occasions, captures.total / captures.occasions))


@estimator("abundance")
def darroch_mt(
    histories: Histories | None = None,
    *,
    count: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    catches: ArrayLike | None = None,
) -> Estimate:
    """Maximum likelihood with a capture probability for each occasion."""
    captures = summarise(histories, count, frequencies, catches=catches)
    return _likeliest(captures, _needed(captures.catches, _CATCHES))


@estimator("abundance")
def chao_mt(
    histories: Histories | None = None,
    *,
    count: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    singles: ArrayLike | None = None,
) -> Estimate:
    """Chao's bias-corrected estimate for sparse data, with capture probability varying by occasion."""
    captures = summarise(histories, count, frequencies, singles=singles)
    z = _needed(captures.singles, "the fish caught only on each occasion (singles; in a file, columns z1, z2, …)")
    once, twice = captures.frequencies[:2]
    missed = (once**2 - z @ z) / 2 / (twice + 1)
    variance = missed + z @ (once - z) ** 2 / (twice + 1) ** 2 + missed**2 / (twice + 1)
    return _result(captures, captures.fish + missed, variance, twice)


@estimator("abundance")
def chao_mh(
    histories: Histories | None = None, *, count: ArrayLike | None = None, frequencies: ArrayLike | None = None
) -> Estimate:
    """Chao's moment estimate, with capture probability varying among fish. It runs high when it does not vary."""
    captures = summarise(histories, count, frequencies)
    once, twice = captures.frequencies[:2]
    if not twice:
        raise Hopeless("no fish was caught exactly twice")
    ratio = once / twice
    variance = twice * (ratio**4 / 4 + ratio**3 + ratio**2 / 2)
    return _result(captures, captures.fish + once * ratio / 2, variance, twice)


@estimator("abundance")
def chao_mth(
    histories: Histories | None = None,
    *,
    count: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    catches: ArrayLike | None = None,
) -> Estimate:
    """The sample-coverage estimate, with capture probability varying among fish and by occasion."""
    captures = summarise(histories, count, frequencies, catches=catches)
    evenness = 1 - np.sum((_needed(captures.catches, _CATCHES) / captures.total) ** 2)
    times = np.arange(1, captures.occasions + 1)

    def abundance(f: Array) -> float:
        total = f @ times
        t = captures.occasions
        coverage = 1 - (f[0] - 2 * f[1] / (t - 1) + 6 * f[2] / ((t - 1) * (t - 2))) / total
        if coverage <= 1e-9:
            raise Hopeless("too few fish were caught exactly twice to judge how many were missed")
        if_alike = f.sum() / coverage
        squared_cv = max(if_alike * (f @ (times * (times - 1))) / (evenness * total**2) - 1, 0)
        return if_alike + f[0] * squared_cv / coverage

    if captures.occasions < 3:
        raise Hopeless("this needs three or more occasions")
    f = captures.frequencies
    estimate = max(abundance(f), captures.fish)
    slopes = jacobian(abundance, f)
    return _result(
        captures, estimate, float(f @ slopes**2 - (f @ slopes) ** 2 / estimate), captures.total - captures.fish
    )


def _needed(counts: Array | None, what: str) -> Array:
    if counts is None:
        raise InputError(f"this model needs {what}", mend="Add them, or give capture histories.")
    return counts


def _likeliest(captures: Captures, catches: Array) -> Estimate:
    def score(n: float) -> float:
        return float(special.digamma(n + 1) - special.digamma(n - captures.fish + 1) + np.log1p(-catches / n).sum())

    fewest, most = captures.fish + 1e-9 * captures.fish, 10 * captures.total**2
    if score(fewest) > 0 and not score(most) < 0:
        raise Hopeless("too few recaptures for the likelihood to have a peak")
    estimate = optimize.brentq(score, fewest, most) if score(fewest) > 0 else captures.fish
    missed = 1 - catches / estimate
    variance = estimate / (1 / missed.prod() + len(missed) - 1 - np.sum(1 / missed)) if missed.all() else 0.0
    return _result(captures, estimate, variance, captures.total - captures.fish)


def _result(captures: Captures, estimate: float, variance: float, recaptures: float) -> Estimate:
    """`recaptures` are those the model uses: Chao's Mt and Mh use only the fish caught exactly twice."""
    se = math.sqrt(max(variance, 0))
    return Estimate(
        estimate,
        se,
        *intervals.above_catch(estimate, se, captures.fish),
        flags=_thin(captures, recaptures) or intervals.precision(estimate, se),
        parameters={
            "fish_caught": captures.fish,
            "capture_probability": captures.total / captures.occasions / estimate,
        },
    )


def _thin(captures: Captures, used: float) -> list[str]:
    return intervals.few_recaptures(captures.total - captures.fish) or (
        [f"{UNRELIABLE}the estimate rests on the fish caught exactly twice, and there are {used:g}"]
        if used <= 3
        else []
    )
