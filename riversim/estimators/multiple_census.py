"""Abundance from several runs, with the unmarked fish marked on each."""

import math

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.result import Array, Estimate, Hopeless, Picture, estimator


@estimator("abundance")
def schnabel(
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    released_marked: ArrayLike | None = None,
    marked_at_large: ArrayLike | None = None,
    plain: bool = False,
) -> Estimate:
    """Schnabel's estimate, with Chapman's 1 added to the recaptures unless `plain`. Runs are in order of time.

    Every fish caught is taken to go back marked, unless `released_marked` (old marks included) or `marked_at_large`
    (before each run) says otherwise.
    """
    c, r, m = _runs(caught, recaptured, released_marked, marked_at_large)
    exposure, extra = float(c @ m), 0 if plain else 1
    estimate = exposure / (r.sum() + extra)
    inverse_se = math.sqrt(r.sum() + extra) / exposure
    if r.sum() < 50:
        low, high = ((limit + extra) / exposure for limit in intervals.poisson(r.sum()))
    else:
        low, high = intervals.symmetric(1 / estimate, inverse_se, len(c) - 1)
    return _from_inverse(estimate, inverse_se, (low, high), c, r, m)


@estimator("abundance")
def schumacher_eschmeyer(
    caught: ArrayLike,
    recaptured: ArrayLike,
    *,
    released_marked: ArrayLike | None = None,
    marked_at_large: ArrayLike | None = None,
) -> Estimate:
    """The regression through zero of the marked share of each catch on the marks at large. Arguments as `schnabel`."""
    c, r, m = _runs(caught, recaptured, released_marked, marked_at_large)
    runs = int(np.count_nonzero(c))
    if runs < 3:
        raise Hopeless("this needs three or more runs that caught fish; use chapman for two")
    estimate = float(c @ m**2 / (r @ m))
    scatter = max(float(np.sum(r[c > 0] ** 2 / c[c > 0]) - (r @ m) / estimate), 0) / (runs - 2)
    inverse_se = math.sqrt(scatter / (c @ m**2))
    result = _from_inverse(estimate, inverse_se, intervals.symmetric(1 / estimate, inverse_se, runs - 2), c, r, m)
    if result.se < 0.3 * estimate * math.sqrt((1 - r.sum() / c.sum()) / r.sum()):
        result.flags.append("the runs agree more closely than chance would allow again, so the interval is too narrow")
    return result


def _runs(
    caught: ArrayLike, recaptured: ArrayLike, released: ArrayLike | None, at_large: ArrayLike | None
) -> tuple[Array, Array, Array]:
    c, r = checks.counts(caught, "caught"), checks.counts(recaptured, "recaptured", blanks=True)
    checks.same_length(caught=c, recaptured=r)
    r[0] = np.nan_to_num(r[0])  # field sheets leave the first run's recaptures, and the last run's releases, empty
    r = checks.counts(r, "recaptured")
    checks.forbid(r > c, "recaptured", "more recaptures than fish caught", "Count the recaptures in 'caught' too.")
    if at_large is not None:
        m = checks.counts(at_large, "marked_at_large")
        checks.same_length(caught=c, marked_at_large=m)
    else:
        back = c.copy() if released is None else checks.counts(released, "released_marked", blanks=True)
        checks.same_length(caught=c, released_marked=back)
        back[-1] = np.nan_to_num(back[-1])
        back = checks.counts(back, "released_marked")
        checks.forbid(back > c, "released_marked", "more fish released than caught")
        m = np.concatenate([[0], np.cumsum(back - r)[:-1]])
    checks.forbid(r > m, "recaptured", "more recaptures than marked fish at large", "Put the runs in order of time.")
    if not r.sum():
        raise Hopeless("no recaptures" if c.sum() else "no fish were caught")
    return c, r, m


def _from_inverse(
    estimate: float, inverse_se: float, limits: intervals.Limits, c: Array, r: Array, m: Array
) -> Estimate:
    """The result, from the error and limits of 1/N."""
    se = inverse_se * estimate**2
    flags = intervals.few_recaptures(r.sum()) or intervals.precision(estimate, se)
    known = float(np.max(m + c - r))
    if estimate < known:
        flags.append(f"the estimate is under the {known:g} different fish handled; marked fish may be easier to catch")
    if limits[0] <= 0:
        flags.append("the interval has no upper limit")
    picture = Picture(
        "Marked fish at large",
        "Marked share of the catch",
        m[c > 0],
        r[c > 0] / c[c > 0],
        lambda x: (x / estimate, x * max(limits[0], 0), x * limits[1]),
    )
    upper = 1 / limits[0] if limits[0] > 0 else math.inf
    return Estimate(estimate, se, 1 / limits[1], upper, flags=flags, picture=picture)
