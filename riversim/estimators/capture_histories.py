"""Capture histories, boiled down to the counts that the closed-population models use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riversim.errors import InputError
from riversim.estimators import checks
from riversim.estimators.result import Array, Hopeless

Histories = Sequence[str] | ArrayLike


@dataclass(frozen=True)
class Captures:
    """Each array has one value an occasion."""

    frequencies: Array  # fish caught once, twice, ...
    singles: Array | None  # fish caught on that occasion only
    catches: Array | None  # fish caught on that occasion

    @property
    def occasions(self) -> int:
        return len(self.frequencies)

    @property
    def fish(self) -> float:
        return float(self.frequencies.sum())

    @property
    def total(self) -> float:
        return float(self.frequencies @ np.arange(1, self.occasions + 1))


def summarise(
    histories: Histories | None,
    count: ArrayLike | None,
    frequencies: ArrayLike | None,
    singles: ArrayLike | None = None,
    catches: ArrayLike | None = None,
    occasions: int | None = None,
) -> Captures:
    if histories is not None and frequencies is None:
        captures = _from_histories(histories, count)
    elif frequencies is not None and histories is None:
        captures = _from_frequencies(frequencies, singles, catches, occasions)
    else:
        raise InputError("this needs capture histories or capture frequencies, and not both")
    if captures.occasions < 2:
        raise Hopeless("this needs two or more occasions")
    if not captures.fish:
        raise Hopeless("no fish were caught")
    if captures.total == captures.fish:
        raise Hopeless("no recaptures")
    return captures


def _from_histories(histories: Histories, count: ArrayLike | None) -> Captures:
    if isinstance(histories, str) or not np.iterable(histories):
        raise InputError("this needs a list, with one history for each fish", key="histories")
    rows = [list(row) if np.iterable(row) else [] for row in histories]
    if not rows:
        raise Hopeless("no fish were caught")
    mend = "Write one 0 or 1 for every occasion, as in 01001."
    odd = [not row or any(mark not in ("0", "1", 0, 1) for mark in row) for row in rows]
    checks.forbid(odd, "history", "this is not a row of 0s and 1s", mend)
    checks.forbid([len(row) != len(rows[0]) for row in rows], "history", "the histories differ in length", mend)
    caught = np.array(rows).astype(float)
    fish = np.ones(len(rows)) if count is None else checks.counts(count, "count")
    checks.same_length(histories=rows, count=fish)
    times = caught.sum(axis=1).astype(int)
    checks.forbid((times == 0) & (fish > 0), "history", "this fish was never caught", "Remove the row.")
    frequencies = np.bincount(times, fish, caught.shape[1] + 1)[1:].astype(float)
    return Captures(frequencies, (fish * (times == 1)) @ caught, fish @ caught)


def _from_frequencies(
    frequencies: ArrayLike, singles: ArrayLike | None, catches: ArrayLike | None, occasions: int | None
) -> Captures:
    f = checks.counts(frequencies, "frequencies")
    z = None if singles is None else checks.counts(singles, "singles")
    n = None if catches is None else checks.counts(catches, "catches")
    stated = {len(column) for column in (z, n) if column is not None}
    if occasions is not None:
        stated.add(int(checks.count(occasions, "occasions")))
    checks.forbid(len(stated) > 1, "occasions", f"the counts disagree on the number of occasions: {sorted(stated)}")
    length = stated.pop() if stated else len(f)
    checks.forbid(length > 10_000, "occasions", f"{length} is too many occasions")
    checks.forbid(f[length:].any(), "frequencies", f"a fish cannot be caught more than {length} times")
    captures = Captures(np.pad(f[:length], (0, max(length - len(f), 0))), z, n)
    if z is not None:
        problem = f"the fish caught on one occasion only add up to {z.sum():g}, but f1 is {f[0]:g}"
        checks.forbid(z.sum() != f[0], "singles", problem, "Check z1, z2, … against f1.")
    if n is not None:
        problem = f"the catches add up to {n.sum():g}, but the frequencies make {captures.total:g} captures"
        checks.forbid(n.sum() != captures.total, "catches", problem, "Check n1, n2, … against f1, f2, …")
        checks.forbid(n.max() > captures.fish, "catches", "one catch is larger than the number of different fish")
    return captures
