"""The river's species as blocks of cells, and the selectors that pick cells out."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from riversim.engine.model import Layout, Weighted, by_set
from riversim.engine.sizes import Bound, Sizes
from riversim.study.calendar import Calendar
from riversim.study.fields import Span, chosen, within
from riversim.study.river import Species
from riversim.study.schema import StudySpec

# The spawning potential ratio needs two shadows of a species. Each gets one recruit a year and meets no capacity;
# one is fished as the species is, and the other is not. They touch nothing else.
Role = Literal["real", "fished", "unfished"]


@dataclass(frozen=True, eq=False)
class Population:
    name: str
    species: Species
    role: Role
    cells: np.ndarray  # [group, age, section]
    eggs: np.ndarray  # [section] rows of the real species
    birthday: int
    spawning_season: int | None
    sizes: Sizes

    @property
    def is_real(self) -> bool:
        return self.role == "real"

    def ages(self, selector: Span | None) -> list[int]:
        return within(selector, range(self.cells.shape[1]))

    def weighted(self, ages: list[int], sections: list[int], weights: Any = 1.0) -> Weighted:
        """Some cells, with weights that broadcast to [group, age, set] over all ages."""
        weights = np.asarray(weights, dtype=float)
        if weights.ndim == 3:
            weights = (weights if weights.shape[1] == 1 else weights[:, ages])[:, :, None]
        return Weighted.of(self.cells[:, ages][:, :, sections], weights)

    def mature(self, time: float, low: Bound = None, high: Bound = None, power: Any = 0.0) -> np.ndarray:
        """[group, age, set]: the share of fish that are mature; with a power, their mean length to it times that."""
        maturity = self.species.maturity
        assert maturity is not None
        old_enough = np.arange(self.cells.shape[1])[:, None] >= (maturity.age or 0)
        return self.sizes.average(time, low, high, maturity, power) * old_enough

    def spawners(self, time: float, low: Bound = None, high: Bound = None) -> np.ndarray:
        assert self.species.spawning is not None
        return self.mature(time, low, high) * by_set(self.species.spawning.frequency)

    def eggs_per_fish(self, time: float, low: Bound = None, high: Bound = None) -> np.ndarray:
        spawning = self.species.spawning
        assert spawning is not None
        per_mature = by_set(spawning.frequency) * by_set(spawning.female_fraction) * by_set(spawning.fecundity.a)
        return self.mature(time, low, high, spawning.fecundity.b) * per_mature


class Stock:
    """Every population of a study, and the rows that hold them."""

    def __init__(self, spec: StudySpec) -> None:
        river = self.river = spec.river
        self.calendar = calendar = Calendar(river.seasons)
        self.section_names = list(river.sections)
        wanted: list[tuple[str, Role]] = [(name, "real") for name in river.species]
        for name, species in river.species.items():
            ratios = [
                one for one in spec.measures.values() if one.quantity == "spr" and name in (one.species or [name])
            ]
            wanted += [(name, "fished"), (name, "unfished")] if ratios and species.spawning else []
        shapes = [_shape(river.species[name], len(river.sections)) for name, _ in wanted]
        firsts = np.cumsum([0, *map(np.prod, shapes)]).tolist()
        self.layout = Layout(firsts[-1], firsts[len(river.species)], len(river.species), len(river.sections))
        self.populations: list[Population] = []
        self.real: dict[str, Population] = {}
        for (name, role), shape, first in zip(wanted, shapes, firsts, strict=False):
            species = river.species[name]
            birthday = self._season(species.recruitment.season)
            spawns = self._season(species.spawning.season) if species.spawning else None
            sizes = Sizes(species, calendar, birthday) if role == "real" else self.real[name].sizes
            cells, eggs = (
                first + np.arange(np.prod(shape)).reshape(shape),
                self.layout.eggs[list(river.species).index(name)],
            )
            self.populations.append(Population(name, species, role, cells, eggs, birthday, spawns, sizes))
            self.real.setdefault(name, self.populations[-1])

    def _season(self, name: str | None) -> int:
        return 0 if name is None else self.calendar.seasons.index(name)

    def named(self, selector: tuple[str, ...] | None, role: Role = "real") -> list[Population]:
        return [one for one in self.populations if one.role == role and (selector is None or one.name in selector)]

    def sections(self, selector: tuple[str, ...] | None) -> list[int]:
        return chosen(selector, self.section_names)

    def seasons(self, selector: tuple[str, ...] | None) -> list[int]:
        return chosen(selector, self.calendar.seasons)

    def in_season(self, rule: Any, season: int) -> bool:
        return rule.season is None or self.calendar.seasons[season] in rule.season

    def applies(self, rule: Any, species: str, section: int) -> bool:
        return species in (rule.species or [species]) and (
            rule.section is None or self.section_names[section] in rule.section
        )

    def span(self, selector: tuple[str, ...] | None) -> float:
        """The share of the year that some seasons take."""
        return 1.0 if selector is None else sum(map(self.calendar.share, self.seasons(selector)))

    def time(self, population: Population, season: int, *, at_end: bool = False) -> float:
        """Years from a population's birthday to the start, or the end, of a season."""
        return population.sizes.since_birthday(self.calendar.days(season)[-at_end], at_end=at_end)

    def lengths_km(self, sections: list[int]) -> np.ndarray:
        """NaN where a section has no length."""
        return np.array([self.river.sections[self.section_names[index]].length or np.nan for index in sections])


def _shape(species: Species, sections: int) -> tuple[int, int, int]:
    return species.growth.groups if species.growth else 1, species.max_age + 1, sections
