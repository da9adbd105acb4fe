"""The flat tables that the kernel reads, and the two operations on them that every step uses.

A field named `x_at` is the index of a coefficient in `terms`. A pair `x_from`, `x_to` is a range of another table.
Other whole numbers are rows, unless they count something.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from riversim.compiled import step
from riversim.engine.kernel.lanes import Lanes, Rows, every, multiply_add
from riversim.engine.model import Stage


def _record(names: str, ranges: str = "", floats: str = "") -> np.dtype:
    wholes = names.split() + [f"{name}_{end}" for name in ranges.split() for end in ("from", "to")]
    return np.dtype([(name, np.int32) for name in wholes] + [(name, np.float64) for name in floats.split()], align=True)


# A term's coefficient is `weight`, or if `varies` is not 0, that row: it then differs by replicate or by year.
RECORDS = {
    "terms": _record("row varies", floats="weight"),
    "sums": _record("target gate", "terms"),
    "births": _record("first groups ages sections plus_group form alpha_at beta_at luck_at eggs shares_at", "crowd"),
    "rounds": _record("", "limits"),
    "limits": _record("form size_at count_row", "counted thinned"),
    "spawners": _record("mortality_at stayed_row", "fish routes"),
    "routes": _record("share_at efficiency_at turned_back passed_row removed_row"),
    "crosses": _record("rate_at spawners other_spawners eggs other_eggs"),
    "fisheries": _record(
        "kinds bag states effort_row reference_row catch_per_trip_at dispersion_at", "natural spells creel"
    ),
    "spells": _record("trips_at pressure_at", "killed wanted tallies", "share"),
    "creel": _record("state kind after"),
    "shoals": _record("", "sums tile"),
    "anglers": _record("response_at effort reference caught pressure"),
    "years": _record("", "seasons anglers"),
    "triggers": _record("numerator denominator threshold_at above delay permanent error"),
}


# A shoal whose few sections mostly exchange fish also has its moves as a tile: for each source, TILE terms, one for
# each of the shoal's sums, padded with zeros.
TILE = 5


class Part(IntEnum):
    """The parts of a season. `seasons[season, part]` is a range of the table named in the comment."""

    BIRTHS = len(Stage)  # births; the numbers before it are the sums of each Stage
    STOCKING = BIRTHS + 1  # terms
    REMOVALS = BIRTHS + 2  # rounds
    SPAWNERS = BIRTHS + 3  # spawners
    CLEARED = BIRTHS + 4  # terms
    EGGS = BIRTHS + 5  # sums
    CROSSES = BIRTHS + 6  # crosses
    SURVIVAL = BIRTHS + 7  # terms
    FISHERIES = BIRTHS + 8  # fisheries
    LIMITS = BIRTHS + 9  # rounds
    MOVES = BIRTHS + 10  # shoals: the sums that give new numbers to one age of one species


class Tables(NamedTuple):
    terms: np.ndarray
    sums: np.ndarray
    births: np.ndarray
    rounds: np.ndarray
    limits: np.ndarray
    spawners: np.ndarray
    routes: np.ndarray
    crosses: np.ndarray
    fisheries: np.ndarray
    spells: np.ndarray
    creel: np.ndarray
    shoals: np.ndarray
    anglers: np.ndarray
    years: np.ndarray
    triggers: np.ndarray
    seasons: np.ndarray  # [season, part, (from, to)]
    schedule: np.ndarray  # [year, conditions met]
    own: np.ndarray  # [coefficient, set], for the coefficients that differ between sets


class Map(NamedTuple):
    """Where the kernel's rows begin, after those of the Layout."""

    sections: int
    real_cells: int
    state: int
    one: int
    drivers: int
    conditions: int  # one for each trigger
    saved: int  # two copies of the state and the tallies
    draw: int  # four rows for whole-fish draws
    scratch: int
    own: int
    rows: int


class Block(NamedTuple):
    """A block of replicates, in one season."""

    x: Rows
    work: np.ndarray  # the same memory as [row, lane]
    keys: np.ndarray  # [lane]
    whole: int  # the cells below this hold whole fish
    clock: int  # counts the seasons, for the keys of draws
    rows: Map


@step
def coefficient(terms: np.ndarray, x: Rows, at: int) -> Lanes:
    term = terms[np.uint32(at)]
    return x[term.varies] if term.varies else every(term.weight)


@step
def weighted_sum(terms: np.ndarray, x: Rows, first: int, stop: int) -> Lanes:
    total = every(0.0)
    for at in range(first, stop):
        term = terms[np.uint32(at)]
        if term.varies:
            total = multiply_add(x[term.row], x[term.varies], total)
        else:
            total = multiply_add(x[term.row], term.weight, total)
    return total


@step
def add_sums(tables: Tables, x: Rows, first: int, stop: int) -> None:
    for index in range(first, stop):
        one = tables.sums[np.uint32(index)]
        x[one.target] = multiply_add(
            weighted_sum(tables.terms, x, one.terms_from, one.terms_to), x[one.gate], x[one.target]
        )


@step
def span(tables: Tables, season: int, part: int) -> tuple[int, int]:
    return tables.seasons[np.uint32(season), part, 0], tables.seasons[np.uint32(season), part, 1]
