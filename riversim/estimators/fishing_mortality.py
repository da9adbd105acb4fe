"""The share of fish that anglers take, and what that makes of total mortality."""

import math

from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Estimate, Hopeless, estimator, fitted


@estimator("exploitation")
def exploitation(
    tagged: float,
    returned: float,
    *,
    reporting: float | None = None,
    reporting_se: float = 0,
    tag_loss: float = 0,
    tag_loss_se: float = 0,
    tagging_deaths: float = 0,
    tagging_deaths_se: float = 0,
    tag_removal: float = 0,
    reward_tagged: float | None = None,
    reward_returned: float | None = None,
) -> Estimate:
    """The share harvested: returned / tagged, over reporting × (1 − each share of tags lost to the study).

    Reward tags, taken to be always reported, give the reporting rate if `reporting` does not.
    """
    tags, back = _tags(tagged, returned, "tagged", "returned")
    raw, flags = back / tags, []
    kept, cv2 = 1 - checks.share(tag_removal, "tag_removal", one=False), 0.0
    for name, loss, error in (
        ("tag_loss", tag_loss, tag_loss_se),
        ("tagging_deaths", tagging_deaths, tagging_deaths_se),
    ):
        left = 1 - checks.share(loss, name, one=False)
        kept, cv2 = kept * left, cv2 + (checks.share(error, name + "_se") / left) ** 2
    if reporting is not None:
        rate = checks.share(reporting, "reporting", zero=False)
        kept, cv2 = kept * rate, cv2 + (checks.share(reporting_se, "reporting_se") / rate) ** 2
    elif reward_tagged is not None or reward_returned is not None:
        rewards, claimed = _tags(reward_tagged, reward_returned, "reward_tagged", "reward_returned")
        if claimed / rewards > raw:
            rate, tags, back = raw * rewards / claimed, rewards, claimed  # the plain tags cancel out of the estimate
        else:
            rate, tags, back = 1.0, tags + rewards, back + claimed
            flags.append("reward tags came back no more often than plain ones, so all are taken as reported")
    else:
        rate = 1.0
        flags.append("no reporting rate: every tag is taken as reported, so this is a minimum")
    estimate = back / tags / kept
    if estimate > 1:
        raise Hopeless(f"the corrections make the harvest {estimate:.0%} of the fish")
    if back <= 3:
        flags.append(UNRELIABLE + f"the estimate rests on three or fewer returned tags ({back:g})")
    se = math.sqrt(back * (1 - back / tags) / (tags * kept) ** 2 + cv2 * estimate**2)
    lower, upper = (_widened(limit / kept, estimate, cv2) for limit in intervals.wilson(back, tags))
    return Estimate(estimate, se, lower, min(upper, 1), flags=flags, parameters={"raw": raw, "reporting": rate})


def _tags(tagged: float | None, returned: float | None, tagged_name: str, returned_name: str) -> tuple[float, float]:
    tags = checks.count(math.nan if tagged is None else tagged, tagged_name)
    back = checks.count(math.nan if returned is None else returned, returned_name)
    checks.forbid(back > tags, returned_name, "more tags returned than released")
    if not tags:
        raise Hopeless(f"no fish were tagged ({tagged_name} is 0)")
    return tags, back


def _widened(limit: float, estimate: float, cv2: float) -> float:
    """A limit moved out, on the log scale, by the error of the corrections."""
    if not limit or not estimate:
        return limit
    gap = math.log(limit / estimate)
    return estimate * math.exp(math.copysign(math.sqrt(gap**2 + intervals.Z95**2 * cv2), gap))


@estimator("fishing_mortality")
def split_mortality(
    z: float, exploitation: float, *, z_se: float | None = None, exploitation_se: float | None = None
) -> Estimate:
    """F = exploitation × Z / (1 − exp(−Z)), and M = Z − F, for fishing and natural death that act together."""
    z, taken = checks.positive(z, "z"), checks.share(exploitation, "exploitation")
    dead = -math.expm1(-z)
    if taken > dead:
        raise Hopeless(f"anglers cannot take {taken:.0%} of the fish when only {dead:.0%} die")
    f = taken * z / dead
    by_z, by_taken = taken * (dead - z * (1 - dead)) / dead**2, z / dead
    z_error, taken_error = checks.amount(z_se or 0, "z_se"), checks.share(exploitation_se or 0, "exploitation_se")
    missing = [name for name, error in (("z_se", z_se), ("exploitation_se", exploitation_se)) if error is None]
    se, m_se = (
        math.nan if len(missing) == 2 else math.hypot(slope * z_error, by_taken * taken_error)
        for slope in (by_z, 1 - by_z)
    )
    return Estimate(
        f,
        se,
        *(intervals.on_log_scale(f, se) if f else (0, intervals.Z95 * se)),
        flags=[f"the error is incomplete without {' and '.join(missing)}"] if missing else [],
        parameters={"natural_mortality": z - f, "natural_mortality_se": m_se},
        fragment={"survival": [fitted(annual=math.exp(f - z))]},
    )
