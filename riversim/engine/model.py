"""A study as arrays: all that the kernel and its twin need to run one alternative.

The engine works on *rows*, each holding one number for every replicate. The first rows are fish, one for each
species, growth group, age and section: a *cell*. `Layout` names the rest. Every array of numbers here has a last
axis of parameter sets, whose length is 1 where all sets agree.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from riversim.biology.angling import Creel
from riversim.study.water import Effect

MAX_EFFORT = 5.0  # effort that follows the catch stays between these multiples of the stated effort
MIN_EFFORT = 0.01
FEW_FISH = 1e-5  # below this catch per trip, no bag fills
BAG_TOLERANCE = 1e-10
LONGEST_TRIP = 100_000  # fish
NORMAL_ABOVE = 50.0  # the variance above which a binomial draw is a normal one, corrected for skew


def by_set(value: Any) -> np.ndarray:
    """A number of the study, or an array that stands in for it, as [set]."""
    return np.asarray(value, dtype=float).reshape(-1)


def stack(arrays: list[np.ndarray]) -> np.ndarray:
    """Join [n, set] arrays whose sets may differ between one and many."""
    sets = max((array.shape[-1] for array in arrays), default=1)
    wide = [array if array.shape[-1] == sets else array.repeat(sets, axis=-1) for array in arrays]
    return np.concatenate(wide) if wide else np.zeros((0, 1))


class Stage(IntEnum):
    """The moments of a season at which fish can be counted."""

    START = 0
    RECRUITED = 1
    STOCKED = 2
    CENSUS = 3
    RUN = 4  # spawners have met the weirs; none has died yet
    SPAWNED = 5
    SURVIVED = 6
    LIMITED = 7
    MOVED = 8


class Form(IntEnum):
    """The curves of recruitment and of limits."""

    BEVERTON_HOLT = 0
    RICKER = 1
    FIXED = 2
    CEILING = 3
    REMOVAL = 4


class Event(IntEnum):
    """What a whole-fish draw is for. Limits take the numbers from LIMIT up, one for each round."""

    START = 0
    BIRTH = 1
    STOCKING = 2
    SPAWNING = 3
    DEATH = 4
    MOVE = 5
    LIMIT = 6


@dataclass(frozen=True, eq=False)
class Driver:
    """A value that changes with the year and the replicate, but not with the fish: level × effects × noise.

    A share stays at or below 1, and is then raised to `power`.
    """

    level: np.ndarray
    effects: tuple[Effect, ...]
    season: int
    stream: str
    sd: np.ndarray
    autocorrelation: np.ndarray = field(default_factory=lambda: np.zeros(1))
    is_share: bool = False
    power: float = 1.0


Value = np.ndarray | Driver


@dataclass(frozen=True, eq=False)
class Weighted:
    rows: np.ndarray  # [n]
    weights: np.ndarray  # [n, set]

    @staticmethod
    def of(rows: np.ndarray, weights: Any) -> "Weighted":
        """Rows of any shape, with weights that broadcast to that shape and an axis of sets. Zeros are dropped."""
        weights = np.asarray(weights, dtype=float)
        sets = weights.shape[-1] if weights.ndim else 1
        flat = np.empty((*rows.shape, sets))
        flat[...] = weights
        flat = flat.reshape(-1, sets)
        used = flat.any(axis=1)
        return Weighted(rows.reshape(-1)[used], flat[used])

    @staticmethod
    def join(parts: "list[Weighted]") -> "Weighted":
        if len(parts) == 1:
            return parts[0]
        rows = np.concatenate([part.rows for part in parts]) if parts else np.zeros(0, dtype=int)
        return Weighted(rows, stack([part.weights for part in parts]))


NOTHING = Weighted.join([])


@dataclass(frozen=True, eq=False)
class Sum:
    """Adds a weighted sum of rows, times the row `gate`, to the row `target`."""

    target: int
    terms: Weighted
    gate: int


@dataclass(frozen=True, eq=False)
class Birth:
    cells: np.ndarray  # [group, age, section]
    plus_group: bool
    form: Form
    alpha: np.ndarray  # with Form.FIXED, the number of recruits
    beta: np.ndarray
    luck: Value
    eggs: np.ndarray  # [section] rows
    crowd: Weighted  # the eggs that crowd each other
    shares: np.ndarray | None  # [section, set]; None to follow the eggs


@dataclass(frozen=True, eq=False)
class Limit:
    """Thins cells by a share that depends on a weighted count. A thinning weight is the share of the cell exposed."""

    form: Form
    size: Value
    counted: Weighted
    thinned: Weighted
    count_row: int  # gets the count; after a removal, the number removed


@dataclass(frozen=True, eq=False)
class Route:
    share: np.ndarray
    efficiency: Value
    turned_back: bool
    passed_row: int  # these get shares of the home section's spawners
    removed_row: int


@dataclass(frozen=True, eq=False)
class Spawners:
    """One species in one home section. The weights are the shares of each cell that spawn."""

    fish: Weighted
    mortality: np.ndarray
    routes: list[Route]
    stayed_row: int


@dataclass(frozen=True, eq=False)
class Cross:
    """In one section, eggs pass from one species to another. All but `rate` are rows."""

    rate: np.ndarray
    spawners: int
    other_spawners: int
    eggs: int
    other_eggs: int


@dataclass(frozen=True, eq=False)
class Spawning:
    groups: list[Spawners] = field(default_factory=list)
    cleared: list[int] = field(default_factory=list)  # the rows that `sums` fill
    sums: list[Sum] = field(default_factory=list)
    crosses: list[Cross] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Fishery:
    """Cells of one section whose deaths in a season must be worked out as the fish decline, spell by spell.

    Rates are [spell, kind, cell, set], as captures per fish over the spell. Kind 0 is what no bag affects. Each other
    kind is a class of fish that anglers want to keep, and counts only as far as the bags let them.
    """

    cells: np.ndarray
    natural: list[Value]  # survival through the season, by cell
    shares: np.ndarray  # [spell], of the season
    killed: np.ndarray
    wanted: np.ndarray  # kind 0 here is every capture
    tallies: list[tuple[int, np.ndarray]]  # a row, and the rates that add to it
    effort_row: int
    reference_row: int
    trips: np.ndarray  # [spell, set], if effort is in hours
    pressure: np.ndarray  # [spell, set]; trips = pressure × the reference catch ÷ catch_per_trip, if it is not
    catch_per_trip: np.ndarray
    dispersion: np.ndarray
    bag: int  # with one kind of fish to keep, the bag; with more, see `creel`
    creel: Creel | None


@dataclass(frozen=True, eq=False)
class Deaths:
    steady: Weighted = NOTHING  # survival, where it is known beforehand; zeros are kept
    varying: list[tuple[np.ndarray, Driver]] = field(default_factory=list)  # cells, and their survival
    fisheries: list[Fishery] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Moves:
    """The shares that go from cell to cell, those that stay included. Cells that are not named are left alone."""

    cells: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    shares: np.ndarray  # [move, set]


NO_MOVES = Moves(NOTHING.rows, NOTHING.rows, NOTHING.rows, NOTHING.weights)


@dataclass(frozen=True, eq=False)
class Season:
    births: list[Birth] = field(default_factory=list)
    stocking: Weighted = NOTHING
    removals: list[list[Limit]] = field(default_factory=list)  # rounds; the limits of a round act at once
    spawning: Spawning = field(default_factory=Spawning)
    deaths: Deaths = field(default_factory=Deaths)
    limits: list[list[Limit]] = field(default_factory=list)
    moves: Moves = NO_MOVES
    probes: dict[Stage, list[Sum]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Anglers:
    """How one section's effort follows last year's catch per unit of effort. All but `response` are rows."""

    response: np.ndarray
    effort: int
    reference: int
    caught: int
    pressure: int


@dataclass(frozen=True, eq=False)
class Year:
    seasons: list[Season]
    anglers: list[Anglers] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Trigger:
    """A condition on a tally, or on the ratio of two, of `delay` years ago."""

    numerator: int
    denominator: int  # -1 for none
    threshold: np.ndarray
    above: bool
    delay: int
    permanent: bool
    error: Value


class Layout:
    """The rows. The state, which is carried from year to year, comes first. Tallies start each year at zero."""

    def __init__(self, cells: int, real_cells: int, populations: int, sections: int) -> None:
        self.cells, self.real_cells, self.sections = cells, real_cells, sections
        self.eggs = cells + np.arange(populations * sections).reshape(populations, sections)
        self.effort = cells + self.eggs.size + np.arange(sections)  # a multiple of the stated effort
        self.reference = self.effort + sections  # the catch per unit of effort at the start; 0 until it is known
        self.state = cells + self.eggs.size + 2 * sections
        self.tallies = 0
        self._named: dict[Hashable, int] = {}

    def new_tally(self) -> int:
        assert not self._named, "tallies come before the other rows"
        self.tallies += 1
        return self.state + self.tallies - 1

    def row(self, *name: Hashable) -> int:
        """A working row."""
        return self._named.setdefault(name, self.rows)

    @property
    def one(self) -> int:
        """The row that holds 1."""
        return self.state + self.tallies

    @property
    def rows(self) -> int:
        return self.one + 1 + len(self._named)


@dataclass(frozen=True, eq=False)
class Model:
    layout: Layout
    years: list[Year]  # the distinct kinds of year
    schedule: np.ndarray  # [year, conditions met, as bits] of indices into `years`
    drivers: list[Driver]
    triggers: list[Trigger] = field(default_factory=list)


@dataclass(frozen=True)
class Batch:
    """Replicates to run side by side. Arrays end in an axis of replicates, except `start`."""

    start: np.ndarray  # [state row, set]
    sets: np.ndarray  # the parameter set of each
    drivers: np.ndarray  # [year or 1, driver, replicate]
    keys: np.ndarray | None = None  # for whole-fish draws
    settling: bool = False  # the reference catch follows the stock, and effort does not respond
