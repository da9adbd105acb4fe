"""Abundance from one marking run and one recapture run."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import Fit, count_fit, line, powers
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator


@estimator("abundance")
def chapman(
    marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike, *, pooled: bool = False, interval: str = "auto"
) -> Estimate:
    """Chapman's form of the Petersen estimate. `caught` is the whole recapture run, marked fish included.

    Lists are size groups: each is estimated and they are summed, unless the counts are `pooled` first.
    `interval` is "auto" (binomial, normal or Poisson, to suit the counts) or "normal" (± 1.96 SE).
    """
    checks.choice(interval, "interval", ("auto", "normal"))
    m, c, r = _runs(marked, caught, recaptured)
    if pooled:
        m, c, r = (column.sum(keepdims=True) for column in (m, c, r))
    estimate = float(np.sum((m + 1) * (c + 1) / (r + 1) - 1))
    se = math.sqrt(np.sum((m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2))))
    handled = float(np.sum(m + c - r))
    if interval == "normal":
        lower, upper = intervals.symmetric(estimate, se)
    elif len(m) > 1:
        lower, upper = intervals.above_catch(estimate, se, handled)
    else:
        lower, upper = _limits(m[0], c[0], r[0], estimate, se)
    flags = intervals.few_recaptures(r.sum()) or _thin_groups(m, c, r) or intervals.precision(estimate, se)
    upper = max(upper, estimate) if r.sum() else math.inf
    return Estimate(estimate, se, max(min(lower, estimate), handled), upper, flags=flags)


def _runs(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> tuple[Array, Array, Array]:
    m, c = checks.counts(marked, "marked"), checks.counts(caught, "caught")
    r = checks.counts(recaptured, "recaptured")
    checks.same_length(marked=m, caught=c, recaptured=r)
    checks.forbid(r > m, "recaptured", "more recaptures than marked fish", "Check the counts and the column order.")
    checks.forbid(r > c, "recaptured", "more recaptures than fish caught", "Count the recaptures in 'caught' too.")
    if not m.sum() or not c.sum():
        raise Hopeless("no fish were marked" if not m.sum() else "no fish were caught on the recapture run")
    return m, c, r


def _limits(m: float, c: float, r: float, estimate: float, se: float) -> intervals.Limits:
    """Seber's choice of interval, as FSA makes it."""
    if r / c > 0.1:
        low, high = intervals.wilson(r + 1, c + 1)
        return (m + 1) / high - 1, (m + 1) / low - 1
    if r > 50:
        return intervals.symmetric(estimate, se)
    low, high = intervals.poisson(r)
    return (m + 1) * (c + 1) / (high + 1) - 1, (m + 1) * (c + 1) / (low + 1) - 1


def _thin_groups(m: Array, c: Array, r: Array) -> list[str]:
    thin = (r <= 3) & (m + c > 0)
    if not thin.any():
        return []
    each = (m + 1) * (c + 1) / (r + 1) - 1
    weight = each[thin].sum() / each.sum()
    return [
        (UNRELIABLE if weight > 0.25 else "")
        + f"three or fewer recaptures in {thin.sum()} of {len(r)} size groups, which make {weight:.0%} of the "
        "estimate; merge them with their neighbours"
    ]


@estimator("abundance")
def efficiency_curve(length: ArrayLike, marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Estimate:
    """Abundance as the sum over size groups of marked fish over efficiency, which is a smooth curve in length.

    Efficiency is the marked share of the recapture run: logistic in length, with a squared term if AIC prefers it.
    """
    lengths = checks.positives(length, "length")
    m, c, r = _runs(marked, caught, recaptured)
    checks.same_length(length=lengths, marked=m)
    seen = c > 0
    if len(set(lengths[r > 0])) < 3:
        raise Hopeless("a curve needs recaptures in three or more size groups; use chapman with the counts pooled")

    def standard(x: Array) -> Array:
        return (x - lengths[seen].mean()) / lengths[seen].std()

    def total(values: Array) -> float:
        return float(np.sum(m / special.expit(line(values, standard(lengths))), where=m > 0))

    fit = _efficiency(standard(lengths[seen]), r[seen], c[seen])
    estimate, df = total(fit.values), seen.sum() - len(fit.values)
    misfit = df > 0 and special.chdtrc(df, fit.rss) < 0.01
    # The recapture run is drawn without replacement, which the binomial fit does not know.
    se = fit.error_of(total) * math.sqrt((1 - r.sum() / m.sum()) * (fit.rss / df if misfit else 1))
    flags = intervals.few_recaptures(r.sum()) + intervals.precision(estimate, se)
    if misfit:
        flags.append("the curve fits the recaptures poorly, so the error is widened; compare chapman by size group")
    beyond = (lengths < lengths[r > 0].min()) | (lengths > lengths[r > 0].max())
    weight = np.sum(m / special.expit(line(fit.values, standard(lengths))), where=beyond & (m > 0)) / estimate
    if weight > 0.25:
        flags.append(UNRELIABLE + f"{weight:.0%} of the estimate is in sizes beyond any recapture; leave them out")
    curve = fit.band(lambda values, x: line(values, standard(x)), special.expit)
    return Estimate(
        estimate,
        se,
        *intervals.above_catch(estimate, se, min(estimate, np.sum(m + c - r))),
        flags=flags,
        parameters={"mean_efficiency": m.sum() / estimate},
        picture=Picture("Length (mm)", "Marked share of the catch", lengths[seen], r[seen] / c[seen], curve),
    )


def _efficiency(size: Array, recaptured: Array, caught: Array) -> Fit:
    straight = count_fit(powers(size), recaptured, "binomial", caught)
    if len(set(size)) < 5:
        return straight
    try:
        domed = count_fit(powers(size, 2), recaptured, "binomial", caught)
    except Hopeless:
        return straight
    return domed if domed.rss + 2 < straight.rss else straight
