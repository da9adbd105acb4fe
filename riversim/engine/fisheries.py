"""Anglers' effort, and the tables for deaths that the kernel must work out as the fish decline."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from riversim.biology.angling import MAX_BAG_STATES, Creel, creel
from riversim.biology.regulations import Bag
from riversim.engine.counts import Count
from riversim.engine.encounters import ANY_LENGTH, UNLIMITED, Encounter
from riversim.engine.model import Fishery, Value, by_set, stack
from riversim.engine.populations import Stock
from riversim.study.calendar import DAYS
from riversim.study.management import Regulation

# What a bag limit needs, where a study does not say. Each use is reported.
ASSUMED = {"hours_per_trip": 4.0, "catch_per_trip": 2.0, "dispersion": 1.0}
MONTHLY_UP_TO = 12  # captures per fish a year; beyond it the bags are worked out more often than once a month

Stepped = list[tuple[Encounter, np.ndarray]]  # each with a mask of the ages that the kernel steps through


def counted(count: Count, encounter: Encounter) -> np.ndarray:
    """[age, 1]: the count's scale for the encounter's ages that it takes, and 0 for the rest."""
    population = encounter.population
    taken = population.is_real and population.name in (count.species or [population.name])
    return np.array([[count.scale * (taken and (count.ages is None or age in count.ages))] for age in encounter.ages])


class Fisheries:
    def __init__(self, stock: Stock, notes: list[str]) -> None:
        self.stock, self.notes = stock, notes
        self._integrals: dict[Any, np.ndarray] = {}

    def hours(self, met: Sequence[Encounter], season: int, section: int) -> np.ndarray:
        """[set]. The same anglers fish for every species, so their hours are the most that any rule states."""
        hours = []
        for fishing in (one.fishing for one in met if one.fishing.effort is not None):
            sections = self.stock.sections(fishing.section)
            lengths = self.stock.lengths_km(sections)
            share = 1 / len(sections) if np.isnan(lengths).any() else lengths[sections.index(section)] / lengths.sum()
            time = self.stock.calendar.share(season) / self.stock.span(fishing.season)
            hours.append(by_set(fishing.effort)[None] * share * time)
        return stack(hours).max(axis=0, initial=0)

    def pressure(self, reached: Sequence[Encounter], season: int) -> np.ndarray:
        """[set]: effort on a scale that needs no hours, as captures of the most catchable old fish.

        Closed fish count while any are open, so that closing one species does not change the scale.
        """
        rates = [] if all(one.closed for one in reached) else [one.rate[-1:] for one in reached]
        return stack(rates).max(axis=0, initial=0) * self.stock.calendar.share(season)

    def fishery(
        self,
        season: int,
        section: int,
        stepped: Stepped,
        *,
        survival: Sequence[Value],
        counts: Sequence[Count],
        bags: Sequence[Bag],
        regulations: Sequence[Regulation],
        pressure: np.ndarray,
        effort_row: int,
    ) -> Fishery:
        """`survival` is natural survival through the season, for every cell of the river."""
        met = [one for one, _ in stepped]
        kinds = list(dict.fromkeys([UNLIMITED, *(kind for one in met for _, kind in one.legal)]))
        limited, in_hours = len(kinds) > 1, any(one.fishing.effort is not None for one in met)
        spells = self._spells(season, met) if limited else self.stock.calendar.spells(season)
        cells = np.concatenate([one.cells(section)[:, mask].ravel() for one, mask in stepped])
        shares = np.array([len(spell) for spell in spells]) / len(self.stock.calendar.days(season))
        killed = self._rates(stepped, spells, kinds, "killed")
        wanted = np.zeros((*killed.shape[:3], 1))
        if limited:
            caught, legal = (self._rates(stepped, spells, kinds, outcome) for outcome in ("catch", "wanted"))
            caught, legal = np.broadcast_arrays(caught, legal)
            wanted = np.concatenate([caught[:, :1], legal[:, 1:]], axis=1)
        needed = ["dispersion", "hours_per_trip" if in_hours else "catch_per_trip"] if limited else []
        trip = {key: self._of_trip(met, key) if key in needed else by_set(value) for key, value in ASSUMED.items()}
        return Fishery(
            cells=cells,
            natural=[survival[cell] for cell in cells],
            shares=shares,
            killed=killed,
            wanted=wanted,
            tallies=[(one.tally, self._rates(stepped, spells, kinds, one.kind, one)) for one in counts],
            effort_row=effort_row,
            reference_row=int(self.stock.layout.reference[section]),
            trips=shares[:, None] * self.hours(met, season, section) / trip["hours_per_trip"],
            pressure=shares[:, None] * pressure * (not in_hours),
            catch_per_trip=trip["catch_per_trip"],
            dispersion=trip["dispersion"],
            bag=min((bags[index].size for index in kinds[-1]), default=0),
            creel=_ways_to_fill(bags, kinds[1:], regulations),
        )

    def _spells(self, season: int, met: Sequence[Encounter]) -> list[range]:
        """Months, or shorter where anglers could empty the water within one, as they can after a stocking."""
        pieces = int(np.clip(np.ceil(max(one.rate.max() for one in met) / MONTHLY_UP_TO), 1, DAYS))
        cuts = (
            np.unique(np.linspace(month.start, month.stop, pieces + 1).round()).astype(int).tolist()
            for month in self.stock.calendar.spells(season)
        )
        return [range(start, stop) for days in cuts for start, stop in pairwise(days)]

    def _rates(
        self,
        stepped: Stepped,
        spells: list[range],
        kinds: list[frozenset[int]],
        outcome: str,
        count: Count | None = None,
    ) -> np.ndarray:
        """[spell, kind, cell, set]. Shadows die as real fish do, and count for nothing else."""
        blocks = []
        lengths = ANY_LENGTH if count is None else (count.low, count.high)
        for one, mask in stepped:
            scale = np.float64(one.population.is_real or outcome == "killed") if count is None else counted(count, one)
            block = np.zeros(1)
            if scale.any():
                block = self._by_spell(one, spells, kinds, outcome, lengths) * scale
            sets = block.shape[-1]
            block = np.broadcast_to(block, (len(spells), len(kinds), len(one.population.cells), len(mask), sets))
            blocks.append(np.moveaxis(block[:, :, :, mask].reshape(len(spells), len(kinds), -1, sets), 2, 0))
        return np.moveaxis(stack(blocks), 0, 2)

    def _by_spell(
        self, encounter: Encounter, spells: list[range], kinds: list[frozenset[int]], outcome: str, lengths: Any
    ) -> np.ndarray:
        """[spell, kind, group, age, set]."""
        key = (id(encounter), tuple(spells), outcome, lengths, *kinds)
        if key not in self._integrals:
            parts, summed = encounter.series(outcome, lengths), encounter.population.sizes.summed
            blocks = [
                summed(parts.get(kind, np.zeros((1, 1, 1, 1))), spell) * encounter.rate
                for spell in spells
                for kind in kinds
            ]
            table = np.stack(np.broadcast_arrays(*blocks))
            self._integrals[key] = table.reshape(-1, len(kinds), *table.shape[1:])
        return self._integrals[key]

    def _of_trip(self, met: Sequence[Encounter], key: str) -> np.ndarray:
        for encounter in reversed(met):
            if getattr(encounter.fishing, key) is not None:
                return by_set(getattr(encounter.fishing, key))
        self.notes.append(
            f"A bag limit's effect depends on `{key}`, which the fishing rule does not give. "
            f"It was assumed to be {ASSUMED[key]:g}."
        )
        return by_set(ASSUMED[key])


def _ways_to_fill(bags: Sequence[Bag], kinds: list[frozenset[int]], regulations: Sequence[Regulation]) -> Creel | None:
    """None where there is at most one kind of fish to keep, which needs no creel."""
    if len(kinds) < 2:
        return None
    ways = creel([bag.size for bag in bags], kinds)
    if ways is None:
        largest = max(regulations, key=lambda rule: max([rule.bag or 0, *(one.bag for one in rule.bag_over or ())]))
        problem = f"the bags together can be filled in more ways than the limit of {MAX_BAG_STATES:,}"
        raise largest.mistake(problem, "For fish with no limit, give no bag in place of a very large one.")
    return ways
