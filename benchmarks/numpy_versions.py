"""The benchmark river in NumPy, vectorised over replicates and written for speed: the kernel's rivals.

They know that this river has one species, no bags and the same parameters in every replicate, which the kernel does
not assume. Each returns the adults, [year, replicate].
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from riversim.engine.experiment import Experiment
from riversim.engine.model import Stage


@dataclass(frozen=True)
class River:
    start: np.ndarray  # [age, section]
    eggs: float
    alpha: float
    beta: float
    shares: np.ndarray  # [section]
    survival: np.ndarray  # [season, age, section]
    moves: np.ndarray  # [season, age, goal, home]
    fecundity: np.ndarray  # [age × section]
    adults: np.ndarray
    capacity: float


def river_of(experiment: Experiment) -> River:
    seasons = experiment.prepare("baseline")[0].model.years[0].seasons
    birth, state = seasons[0].births[0], experiment.start.state[:, 0]
    _, ages, sections = birth.cells.shape
    moves = np.zeros((len(seasons), ages, sections, sections))
    for table, one in zip(moves, (season.moves for season in seasons), strict=True):
        table[one.sources // sections, one.targets % sections, one.sources % sections] = one.shares[:, 0]
    fecundity, adults = np.zeros((2, ages * sections))
    for dense, sums in ((fecundity, seasons[3].spawning.sums), (adults, seasons[0].probes[Stage.CENSUS])):
        for one in sums:
            dense[one.terms.rows] += one.terms.weights[:, 0]
    survival = np.array([season.deaths.steady.weights.reshape(ages, sections) for season in seasons])
    capacity = float(np.asarray(seasons[2].limits[0][0].size)[0])
    shares = np.asarray(birth.shares)[:, 0]
    return River(
        state[birth.cells[0]],
        state[birth.eggs].sum(),
        birth.alpha[0],
        birth.beta[0],
        shares,
        survival,
        moves,
        fecundity,
        adults,
        capacity,
    )


def step_by_step(river: River, luck: np.ndarray, *, fold: bool = False) -> np.ndarray:
    """In place, with one matrix product a season. With `fold`, survival is multiplied into the movement beforehand."""
    years, replicates = luck.shape
    fish = np.repeat(river.start[:, :, None], replicates, axis=2)
    spare, eggs, adults = np.empty_like(fish), np.full(replicates, river.eggs), np.empty_like(luck)
    survival, moves = river.survival[..., None], river.moves
    if fold:
        moves = river.moves * river.survival[:, :, None, :]
        moves[2, 0] = river.moves[2, 0]
    for year in range(years):
        spare[1:] = fish[:-1]
        spare[-1] += fish[-1]
        np.multiply.outer(river.shares, river.alpha * eggs / (1 + river.beta * eggs) * luck[year], out=spare[0])
        fish, spare = spare, fish
        np.dot(river.adults, fish.reshape(-1, replicates), out=adults[year])
        for season in range(4):
            if season == 3:
                eggs = river.fecundity @ fish.reshape(-1, replicates)
            if not fold:
                fish *= survival[season]
            if season == 2:
                if fold:
                    fish[0] *= survival[season, 0]
                fish[0] /= 1 + fish[0] / river.capacity
            np.matmul(moves[season], fish, out=spare)
            fish, spare = spare, fish
    return adults


def whole_years(river: River, luck: np.ndarray) -> np.ndarray:
    """The kernel's own trick, done by hand for this river: the seasons' matrices are multiplied together beforehand."""
    years, replicates = luck.shape
    maps = river.moves * river.survival[:, :, None, :]
    to_spawning = maps[2] @ maps[1] @ maps[0]
    year_map = maps[3] @ to_spawning
    fecundity = np.einsum("ag,agh->ah", river.fecundity.reshape(river.start.shape), to_spawning).ravel()
    counts = np.stack([river.adults, fecundity])
    to_limit, from_limit = river.survival[2, 0][:, None] * (maps[1, 0] @ maps[0, 0]), maps[3, 0] @ river.moves[2, 0]
    fish = np.repeat(river.start[:, :, None], replicates, axis=2)
    spare, eggs, adults = np.empty_like(fish), np.full(replicates, river.eggs), np.empty_like(luck)
    spare[1:] = fish[:-1]
    spare[-1] += fish[-1]
    for year in range(years):
        fish, spare = spare, fish
        np.multiply.outer(river.shares, river.alpha * eggs / (1 + river.beta * eggs) * luck[year], out=fish[0])
        adults[year], eggs = counts @ fish.reshape(-1, replicates)
        young = to_limit @ fish[0]
        np.matmul(from_limit, young / (1 + young / river.capacity), out=spare[1])
        np.matmul(year_map[1:-1], fish[1:-1], out=spare[2:])
        spare[-1] += year_map[-1] @ fish[-1]
    return adults


folded = partial(step_by_step, fold=True)


def in_blocks(
    river: River, luck: np.ndarray, size: int, version: Callable[..., np.ndarray] = folded
) -> Iterator[np.ndarray]:
    """A version on blocks of replicates that stay in cache."""
    return (version(river, luck[:, at : at + size]) for at in range(0, luck.shape[1], size))
