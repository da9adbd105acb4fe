"""Exploitation, and the arithmetic of an angler's bag."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

MAX_BAG_STATES = 5000


def exploitation(
    rate: np.ndarray, natural: np.ndarray, fished: np.ndarray, kept: np.ndarray, killed: np.ndarray
) -> np.ndarray:
    """The share of fish that anglers keep over a run of seasons, by Baranov's equation.

    natural: [season, ...] natural mortality over each season. fished: [season] years of fishing in each.
    kept, killed: the shares of captures that end in the creel, and in death of either kind.
    """
    alive, harvest = np.ones(()), np.zeros(())
    for mortality, time in zip(natural, fished, strict=True):
        total = mortality + rate * killed * time
        harvest = harvest + alive * rate * kept * time * mean_alive(total)
        alive = alive * np.exp(-total)
    return harvest


def rate_for_exploitation(
    target: np.ndarray, natural: np.ndarray, fished: np.ndarray, kept: np.ndarray, killed: np.ndarray
) -> np.ndarray:
    """The catch rate that gives `target`, or NaN where none up to 10,000 a year does."""
    # The rate with no natural deaths is a lower bound, and the curve is concave: Newton's steps climb to the root.
    rate = -np.log1p(-target) / np.maximum(kept * fished.sum(), 1e-12) * np.ones_like(natural[0])
    rate = np.minimum(rate, 1e4)
    for _ in range(60):
        step = 1e-6 * (rate + 1e-6)
        here, ahead = (exploitation(value, natural, fished, kept, killed) for value in (rate, rate + step))
        moving = np.abs(target - here) > 1e-13
        if not moving.any():
            return rate
        rate = np.where(moving, np.clip(rate + (target - here) * step / np.maximum(ahead - here, 1e-300), 0, 1e4), rate)
    return np.where(np.abs(target - here) < 1e-9, rate, np.nan)


def mean_alive(mortality: np.ndarray) -> np.ndarray:
    """The mean share alive through a time in which the total mortality is `mortality`."""
    safe = np.maximum(mortality, 1e-300)
    return -np.expm1(-safe) / safe


@dataclass(frozen=True)
class Creel:
    """The ways in which a creel can fill under several bags at once.

    A state is the number of fish in each bag; state 0 is the empty creel. Each move is (state, kind of fish that
    may be added, next state), and the next state is -1 when nothing more will fit. Later states come first.
    """

    states: int
    moves: tuple[tuple[int, int, int], ...]


def creel(bags: Sequence[int], kinds: Sequence[frozenset[int]]) -> Creel | None:
    """`kinds` gives, for each kind of fish, the bags that it counts against. None if there are too many states."""

    def fitting(state: tuple[int, ...]) -> list[int]:
        return [index for index, kind in enumerate(kinds) if all(state[bag] < bags[bag] for bag in kind)]

    empty = (0,) * len(bags)
    states, steps = {empty}, []
    waiting = [empty]
    while waiting:
        state = waiting.pop()
        for index in fitting(state):
            after = tuple(count + (bag in kinds[index]) for bag, count in enumerate(state))
            steps.append((state, index, after))
            if after not in states and fitting(after):
                states.add(after)
                waiting.append(after)
        if len(states) > MAX_BAG_STATES:
            return None
    number = {state: index for index, state in enumerate(sorted(states, key=lambda state: (sum(state), state)))}
    moves = sorted(((number[state], index, number.get(after, -1)) for state, index, after in steps), reverse=True)
    return Creel(len(states), tuple(moves))
