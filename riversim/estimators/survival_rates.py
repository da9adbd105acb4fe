"""Survival as the ratio of two counts or two estimates."""

import math

from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Estimate, Hopeless, estimator, fitted


@estimator("survival")
def tag_survival(first_year: float, second_year: float) -> Estimate:
    """Annual survival from the tags of one release returned in its first and second year, fished alike."""
    first, second = checks.count(first_year, "first_year"), checks.count(second_year, "second_year")
    return _from_returns(second, first, 1.0, 0.0)


@estimator("survival")
def two_release_survival(
    first_tagged: float, second_tagged: float, first_returned: float, second_returned: float
) -> Estimate:
    """Annual survival from two releases a year apart. Both returns are those made after the second release."""
    old, new = checks.count(first_tagged, "first_tagged"), checks.count(second_tagged, "second_tagged")
    old_back, new_back = (
        checks.count(first_returned, "first_returned"),
        checks.count(second_returned, "second_returned"),
    )
    checks.forbid(old_back > old, "first_returned", "more tags returned than released")
    checks.forbid(new_back > new, "second_returned", "more tags returned than released")
    if not old or not new:
        raise Hopeless("one of the releases has no fish")
    return _from_returns(old_back, new_back, new / old, 1 / old + 1 / new)


def _from_returns(older: float, newer: float, scale: float, finite: float) -> Estimate:
    if not older or not newer:
        raise Hopeless("one of the two counts of returned tags is zero")
    survival = scale * older / newer
    se = survival * math.sqrt(1 / older + 1 / newer - finite)
    flags = [UNRELIABLE + "three or fewer tags returned in one of the counts"] if min(older, newer) <= 3 else []
    if survival >= 1:
        flags.append(UNRELIABLE + "survival comes out at 1 or more; fishing or reporting was not alike")
    return Estimate(
        survival,
        se,
        *intervals.on_log_scale(survival, se),
        flags=flags,
        parameters={"z": -math.log(survival), "z_se": se / survival},
        fragment={"survival": [fitted(annual=survival)]} if survival < 1 else {},
    )


@estimator("survival")
def abundance_survival(
    before: float, after: float, *, before_se: float | None = None, after_se: float | None = None
) -> Estimate:
    """Apparent survival between two independent estimates of the same fish: deaths and net movement together."""
    before, after = checks.amount(before, "before"), checks.amount(after, "after")
    if not before:
        raise Hopeless("there were no fish at the start")
    survival = after / before
    flags = ["more fish after than before: fish moved in, or the estimates are noisy"] if survival > 1 else []
    if before_se is None or after_se is None:
        return Estimate(survival, flags=[*flags, "no error is known without the standard errors of both estimates"])
    se = math.hypot(checks.amount(after_se, "after_se"), survival * checks.amount(before_se, "before_se")) / before
    limits = intervals.on_log_scale(survival, se) if survival else (0, intervals.Z95 * se)
    return Estimate(survival, se, *limits, flags=flags + intervals.precision(survival, se))
