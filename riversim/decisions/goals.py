"""Goals: when each replicate meets one, and the chances that follow."""

import numpy as np

from riversim.study.measures import Goal

_ROUNDING = 1e-12


def years_to_goal(goal: Goal, values: np.ndarray) -> np.ndarray:
    """For [year, replicate] values: the year, from 0, in which each replicate has met the goal for long enough.

    A replicate that never does gets the number of years.
    """
    key = goal.given("at_least", "at_most", "above", "below")[0]
    level = getattr(goal, key)
    slack = _ROUNDING * abs(level)
    met = values >= level - slack if key in ("at_least", "below") else values > level + slack
    if key in ("at_most", "below"):
        met = ~met
    first, run = np.full(values.shape[1], len(values)), np.zeros(values.shape[1], dtype=np.int32)
    for year, now in enumerate(met):
        run = (run + 1) * now
        first = np.where((run >= goal.for_years) & (first > year), year, first)
    return first


def chance_by_year(first: np.ndarray, years: int) -> np.ndarray:
    """[year]: the share of all replicates that have met the goal by then."""
    return np.cumsum(np.bincount(first, minlength=years + 1))[:years] / len(first)


def last_year(goal: Goal, run_years: range) -> int:
    """The last year that counts, from 0."""
    return min(run_years[-1] if goal.by is None else goal.by, run_years[-1]) - run_years.start


def median_year(chances: np.ndarray, run_years: range) -> int | None:
    """The year by which half of all replicates have met the goal; None if they do not within the run."""
    return run_years[int(np.argmax(chances >= 0.5))] if chances[-1] >= 0.5 else None
