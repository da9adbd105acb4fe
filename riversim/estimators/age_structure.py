"""Ages from lengths: an age-length key, and the length that separates two ages."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import count_fit, line, powers
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator, estimators


@estimators("share_at_age")
def age_length_key(
    length: ArrayLike, age: ArrayLike, *, count: ArrayLike | None = None, bin_width: float = 25
) -> list[Estimate]:
    """The share of each age among all fish measured, from the ages of some. A fish that was not aged has no age.

    Each result also has the `number` and `mean_length` of the age, and its `key`: its share of each length class.
    """
    lengths, ages = checks.positives(length, "length"), checks.counts(age, "age", blanks=True)
    fish = np.ones_like(lengths) if count is None else checks.counts(count, "count")
    checks.same_length(length=lengths, age=ages, count=fish)
    width = checks.positive(bin_width, "bin_width")
    lengths, ages, fish = lengths[fish > 0], ages[fish > 0], fish[fish > 0]
    aged = ~np.isnan(ages)
    if not aged.any():
        raise Hopeless("no fish was aged")
    classes, size = np.unique(np.floor(lengths / width + 1e-9), return_inverse=True)
    names, which = np.unique(ages[aged], return_inverse=True)
    readings = np.zeros((len(classes), len(names)))
    np.add.at(readings, (size[aged], which), fish[aged])
    measured = np.bincount(size, fish)

    # A length class with no aged fish joins the nearest one that has some.
    read = np.flatnonzero(readings.sum(axis=1))
    nearest = read[np.abs(classes[:, None] - classes[read]).argmin(axis=1)]
    borrowed = 1 - measured[read].sum() / fish.sum()
    key = (readings / readings.sum(axis=1, keepdims=True))[nearest]
    flags = []
    if len(read) < len(classes):
        flags.append(
            (UNRELIABLE if borrowed > 0.2 else "")
            + f"{borrowed:.1%} of the fish are in length classes with no aged fish, and take the nearest class's ages"
        )
    membership = key[size]
    membership[aged] = np.eye(len(names))[which]
    numbers, mean_lengths = fish @ membership, (fish * lengths) @ membership / (fish @ membership)
    joined = np.bincount(nearest, measured, len(classes))[read].astype(float)
    errors = _two_phase_error(joined, readings[read].sum(axis=1), key[read])
    return [
        Estimate(
            number / fish.sum(),
            se,
            *_share_limits(number / fish.sum(), se, fish.sum()),
            flags=list(flags),
            labels={"ages": f"{name:g}"},
            parameters={"number": number, "mean_length": mean_length}
            | {"key": {f"{c * width:g}": float(q) for c, q in zip(classes, column, strict=True)}},
        )
        for name, number, mean_length, se, column in zip(names, numbers, mean_lengths, errors, key.T, strict=True)
    ]


def _share_limits(share: float, se: float, fish: float) -> intervals.Limits:
    """Wilson's interval, for the simple random sample that would be as precise."""
    trials = share * (1 - share) / se**2 if se and share < 1 else fish
    return intervals.wilson(min(share, 1) * trials, trials)


def _two_phase_error(measured: Array, aged: Array, key: Array) -> Array:
    """The error of each age's share: from ageing only some fish of each class, and from measuring only a sample."""
    weight = measured / measured.sum()
    shares = weight @ key
    unaged = weight**2 * (1 - aged / measured) / np.maximum(aged - 1, 1)
    return np.sqrt(unaged @ (key * (1 - key)) + np.maximum(shares * (1 - shares), 0) / measured.sum())


@estimator("separating_length")
def age_split(length: ArrayLike, age: ArrayLike, *, younger: float | None = None) -> Estimate:
    """The length at which a fish is as likely to be older than `younger` as not, by logistic regression.

    `younger` is the youngest age present unless given. If the lengths do not overlap, the result is the middle of the
    gap, and the interval is the gap.
    """
    flags: list[str] = []
    lengths, ages = checks.complete_pairs(
        checks.positives(length, "length", blanks=True), checks.counts(age, "age", blanks=True), flags
    )
    limit = ages.min() if younger is None else checks.amount(younger, "younger")
    older = ages > limit
    picture = Picture("Length (mm)", f"Chance of being older than {limit:g}", lengths, older.astype(float))
    if older.all() or not older.any():
        raise Hopeless(f"this needs fish older than {limit:g} and fish that are not")
    if lengths[older].mean() <= lengths[~older].mean():
        raise Hopeless("the older fish are not longer", picture)
    if (fewest := min(older.sum(), (~older).sum())) <= 3:
        flags.append(UNRELIABLE + f"only {fewest} fish on one side of the split")
    lower, upper = lengths[~older].max(), lengths[older].min()
    if lower <= upper:
        estimate, se = (lower + upper) / 2, math.nan
        flags.append("the lengths do not overlap: this is the middle of the gap, and the interval is the gap")
    else:
        fit = count_fit(powers(lengths), picture.y, "binomial")
        estimate, se = -fit.values[0] / fit.values[1], fit.error_of(lambda values: -values[0] / values[1])
        lower, upper = intervals.symmetric(estimate, se)
        picture = replace(picture, curve=fit.band(line, special.expit))
        if not lengths.min() <= estimate <= lengths.max():
            raise Hopeless("length does not separate these ages", picture)
    correct = {
        "younger_correct": np.mean(lengths[~older] <= estimate),
        "older_correct": np.mean(lengths[older] > estimate),
    }
    return Estimate(estimate, se, lower, upper, flags=flags, parameters=correct, picture=picture)
