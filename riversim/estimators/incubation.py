"""The date of emergence, from water temperature."""

import datetime
import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate

from riversim.errors import InputError
from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator

Day = datetime.date | np.datetime64 | str


@estimator("days_to_emergence")
def emergence(
    date: Sequence[Day],
    temperature: ArrayLike,
    *,
    spawned: Day,
    degree_days: float | None = None,
    base: float = 0,
    days_at: Mapping[float, float] | None = None,
    cv: float | None = None,
) -> Estimate:
    """The days from the start of the day `spawned` until the daily shares of development add up to one.

    A day's share is its mean °C above `base` over `degree_days`, or one over the days that development takes at that
    temperature, interpolated in `days_at`. `cv` is how well that requirement is known, and sets the interval.
    """
    if (degree_days is None) == (days_at is None):
        mend = "Rainbow trout need about 600 °C·days."
        raise InputError("this needs either the degree days or the days at each temperature", mend=mend)
    first = _days([spawned], "spawned")[0]
    degrees, measured = _daily(_days(date, "date") - first, temperature)
    flags: list[str] = []
    if days_at is None:
        shares = np.maximum(degrees - checks.real(base, "base"), 0) / checks.positive(degree_days or 0, "degree_days")
    else:
        shares = _from_table(degrees, days_at, flags)
    done = np.append(0, np.cumsum(shares))

    def days_until(share: float) -> float:
        day = int(np.searchsorted(done, share - 1e-12))
        return day - (done[day] - share) / shares[day - 1] if 0 < day < len(done) else math.inf

    days = days_until(1)
    if math.isinf(days):
        raise Hopeless(f"the record ends {len(shares)} days after spawning, with development {done[-1]:.0%} complete")
    used = math.ceil(days - 1e-9)
    if filled := int((~measured[:used]).sum()):
        flags.append((UNRELIABLE if filled > used / 4 else "") + f"{filled} of {used} days are interpolated")
    se, lower, upper = math.nan, math.nan, math.nan
    if cv is not None:
        lower, upper = map(days_until, intervals.on_log_scale(1, checks.share(cv, "cv")))
        se = cv / shares[used - 1]
    return Estimate(
        days,
        se,
        lower,
        upper,
        flags=flags,
        parameters={"emergence_date": str(first + used), "mean_temperature": degrees[:used].mean()},
        picture=Picture("Days since spawning", "Share of development", np.arange(used + 1.0), done[: used + 1]),
    )


def _days(dates: Sequence[Day], name: str) -> np.ndarray:
    try:
        days = np.array(dates, dtype="datetime64[D]")
    except (ValueError, TypeError):
        raise InputError("this is not a date", key=name, mend="Write it as 2024-04-01.") from None
    checks.forbid(np.isnat(days), name, "the date is missing")
    return days


def _daily(since: np.ndarray, temperature: ArrayLike) -> tuple[Array, np.ndarray]:
    """The mean temperature of each day from spawning on, and whether that day was measured."""
    degrees = checks.reals(temperature, "temperature", blanks=True)
    checks.same_length(date=since, temperature=degrees)
    mend = "Give °C, or name the column temperature_f for °F. Leave a missing reading empty."
    checks.forbid((degrees < -2) | (degrees > 31), "temperature", "this is not the temperature of a trout stream", mend)
    known = ~np.isnan(degrees)
    days, which = np.unique(since[known].astype(int), return_inverse=True)
    if not len(days) or days[0] > 0 or days[-1] < 0:
        raise Hopeless("the temperatures do not cover the day of spawning")
    every = np.arange(min(days[-1] + 1, 731))
    return np.interp(every, days, np.bincount(which, degrees[known]) / np.bincount(which)), np.isin(every, days)


def _from_table(degrees: Array, days_at: Mapping[float, float], flags: list[str]) -> Array:
    """The logarithm of the days is interpolated, and its end slopes are carried on."""
    checks.forbid(len(days_at) < 2, "days_at", "this needs the days at two or more temperatures")
    known = checks.reals(sorted(days_at), "days_at")
    logs = np.log(checks.positives([days_at[key] for key in sorted(days_at)], "days_at"))
    shares = np.exp(-interpolate.make_interp_spline(known, logs, k=1)(degrees))
    incubating = np.cumsum(shares) - shares < 1
    if beyond := int(np.sum(incubating & ((degrees < known[0]) | (degrees > known[-1])))):
        flags.append(f"{beyond} days are outside the {known[0]:g} to {known[-1]:g} °C for which development is given")
    return shares
