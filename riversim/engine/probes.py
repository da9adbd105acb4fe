"""The sums that add a season's fish to the tallies. Those of the catch come with the deaths, from `mortality`."""

from collections.abc import Iterator, Sequence

import numpy as np

from riversim.engine.counts import Count
from riversim.engine.life_cycle import runs, spawning_gates, weir_row, working_weirs
from riversim.engine.model import Season, Stage, Sum, Weighted, by_set
from riversim.engine.populations import Population, Stock
from riversim.study.management import Management

Probe = tuple[Stage, Sum]

STANDING = ("abundance", "biomass", "length", "recruits", "spawners", "eggs", "lost_at_weirs")
_GROWTH_STEPS = 24


class Prober:
    """The probes of one count in one season."""

    def __init__(self, stock: Stock, count: Count, season: int) -> None:
        self.stock, self.count, self.season = stock, count, season
        self.populations = stock.named(count.species, count.role)

    def _sum(self, terms: Weighted, gate: int | None = None) -> Sum:
        return Sum(self.count.tally, terms, self.stock.layout.one if gate is None else gate)

    def _fish(
        self, population: Population, weights: np.ndarray | float = 1.0, sections: list[int] | None = None
    ) -> Weighted:
        count = self.count
        return population.weighted(population.ages(count.ages), sections or count.sections, weights * count.scale)

    def _difference(self, more: Stage, fewer: Stage) -> Iterator[Probe]:
        for population in self.populations:
            yield more, self._sum(self._fish(population))
            yield fewer, self._sum(self._fish(population, -1.0))

    def standing(self) -> Iterator[Probe]:
        """For the STANDING kinds, which are the same in every kind of year."""
        count = self.count
        for one in self.populations:
            lengths = self.stock.time(one, self.season), count.low, count.high
            if count.kind == "biomass":
                yield count.stage, self._sum(self._fish(one, one.sizes.weight(*lengths)))
            elif count.kind in ("abundance", "length"):
                yield (
                    count.stage,
                    self._sum(self._fish(one, one.sizes.average(*lengths, power=float(count.kind == "length")))),
                )
            elif count.kind == "recruits" and one.birthday == self.season:
                yield from self._recruits(one)
            elif count.kind in ("spawners", "eggs") and one.spawning_season == self.season:
                yield from self._spawned(
                    one, (one.spawners if count.kind == "spawners" else one.eggs_per_fish)(*lengths)
                )
            elif count.kind == "lost_at_weirs":
                yield from self._at_weirs(one, by_home=True)

    def _recruits(self, population: Population) -> Iterator[Probe]:
        youngest = (np.arange(population.cells.shape[1]) == 0)[None, :, None] * 1.0
        yield Stage.RECRUITED, self._sum(self._fish(population, youngest))
        if population.species.max_age == 0 and population.species.plus_group:
            yield Stage.START, self._sum(self._fish(population, -youngest))

    def _spawned(self, population: Population, per_fish: np.ndarray) -> Iterator[Probe]:
        """Counted in the section where the fish spawn."""
        for home in self.stock.sections(None):
            for goal, gate in spawning_gates(self.stock, population, home).items():
                if goal in self.count.sections:
                    yield Stage.RUN, self._sum(self._fish(population, per_fish, [home]), gate)

    def _at_weirs(self, population: Population, *, by_home: bool) -> Iterator[Probe]:
        for home in self.stock.sections(None) if population.spawning_season == self.season else ():
            for goal in runs(self.stock, population, home):
                if (home if by_home else goal) in self.count.sections:
                    spawners = self._fish(
                        population, population.spawners(self.stock.time(population, self.season)), [home]
                    )
                    yield Stage.RUN, self._sum(spawners, weir_row(self.stock, population, home, goal))

    def managed(self, parts: Season, survival: np.ndarray, management: Management) -> Iterator[Probe]:
        """For the kinds that depend on the rest of the season. `survival` is [cell, set]."""
        kind = self.count.kind
        if kind == "stocked" and len(parts.stocking.rows):
            yield from self._difference(Stage.STOCKED, Stage.RECRUITED)
        if kind == "removed" and parts.removals:
            yield from self._difference(Stage.STOCKED, Stage.CENSUS)
        if kind == "cost":
            yield from self._costs(parts, management)
        for one in self.populations:
            if kind == "removed":
                yield from self._at_weirs(one, by_home=False)
            elif (
                kind == "old_age"
                and not one.species.plus_group
                and any(birth.cells is one.cells for birth in parts.births)
            ):
                oldest = (np.arange(one.cells.shape[1]) == one.species.max_age)[None, :, None] * 1.0
                yield Stage.START, self._sum(self._fish(one, oldest))
            elif kind in ("emigrants", "biomass_exported"):
                yield self._leaving(one, parts)
            elif kind == "production":
                yield from self._production(one, survival)

    def _leaving(self, population: Population, parts: Season) -> Probe:
        """What moves from the chosen sections to anywhere else."""
        moves, weight = parts.moves, np.ones((1, 1, 1))
        if self.count.kind == "biomass_exported":
            weight = population.sizes.weight(self.stock.time(population, self.season, at_end=True))
        leaving = np.zeros((self.stock.layout.cells, moves.shares.shape[1]))
        leaving[moves.cells] = 1
        inside = np.isin(moves.targets % self.stock.layout.sections, self.count.sections)
        np.subtract.at(leaving, moves.sources[inside], moves.shares[inside])
        fish = self._fish(population, weight)
        return Stage.LIMITED, self._sum(
            Weighted.of(fish.rows, fish.weights * np.where(leaving < 1e-14, 0, leaving)[fish.rows])
        )

    def _production(self, population: Population, survival: np.ndarray) -> Iterator[Probe]:
        """The integral of N dW, and the weight of eggs shed.

        It is a weighted sum of the numbers before and after the deaths, exact if they fall as `survival` foresees.
        """
        start, end = (self.stock.time(population, self.season, at_end=at_end) for at_end in (False, True))
        weights = np.stack(
            [population.sizes.weight(time) for time in np.linspace(start, end, _GROWTH_STEPS + 1).tolist()]
        )
        gains = np.diff(weights, axis=0)[:, :, :, None]  # [step, group, age, section, set]
        ages, sections = population.ages(self.count.ages), self.count.sections
        cells = population.cells[:, ages][:, :, sections]
        decline = np.clip(survival[cells], 1e-300, 1 - 1e-9)
        times = ((np.arange(_GROWTH_STEPS) + 0.5) / _GROWTH_STEPS).reshape(-1, 1, 1, 1, 1)
        after = (gains[:, :, ages] * np.expm1(times * np.log(decline)) / (decline - 1)).sum(0)
        yield Stage.SPAWNED, self._sum(Weighted.of(cells, (gains[:, :, ages].sum(0) - after) * self.count.scale))
        yield Stage.SURVIVED, self._sum(Weighted.of(cells, after * self.count.scale))
        spawning = population.species.spawning
        if spawning and population.spawning_season == self.season:
            yield from self._spawned(population, population.eggs_per_fish(start) * by_set(spawning.egg_weight) / 1000)

    def _costs(self, parts: Season, management: Management) -> Iterator[Probe]:
        stock, one = self.stock, self.stock.layout.one
        yearly = [weir.cost for weir in working_weirs(stock, management.weirs)]
        yearly += [work.cost for work in management.habitat]
        costs = [(one, by_set(cost)) for cost in yearly if self.season == 0]
        for rule in management.stocking:
            if stock.in_season(rule, self.season):
                costs.append((one, by_set(rule.cost) * by_set(rule.number) / len(stock.seasons(rule.season))))
        removals = [rule for rule in management.removals if stock.in_season(rule, self.season)]
        costs += [(limit.count_row, by_set(rule.cost)) for rule, (limit,) in zip(removals, parts.removals, strict=True)]
        for row, cost in costs:
            yield Stage.CENSUS, self._sum(Weighted.of(np.array([row]), cost))


def by_stage(probes: Sequence[Probe]) -> dict[Stage, list[Sum]]:
    stages: dict[Stage, list[Sum]] = {}
    for stage, one in probes:
        if len(one.terms.rows):
            stages.setdefault(stage, []).append(one)
    return stages
