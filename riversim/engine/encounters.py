"""How anglers meet fish: for each species, section and season, the rates of capture, keeping and killing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from riversim.biology.angling import rate_for_exploitation
from riversim.biology.regulations import Bag, Interval, bands, intersect, legal_lengths
from riversim.engine.model import by_set
from riversim.engine.populations import Population, Stock
from riversim.study.management import Fishing, Regulation

ANY_LENGTH: Interval = (None, None)
UNLIMITED: frozenset[int] = frozenset()  # the kind of fish that counts against no bag


@dataclass(frozen=True, eq=False)
class Encounter:
    """Some ages of one population under one fishing rule and one set of regulations."""

    population: Population
    ages: list[int]
    fishing: Fishing
    rate: np.ndarray  # [age, set]: captures a year of a fully vulnerable fish
    legal: list[tuple[Interval, frozenset[int]]]  # lengths that may be kept, and the bags that they count against
    closed: bool  # if so, none of these fish are caught
    _series: dict[Any, dict[frozenset[int], np.ndarray]] = field(default_factory=dict)

    def series(self, outcome: str, lengths: Interval = ANY_LENGTH) -> dict[frozenset[int], np.ndarray]:
        """The share of `rate` that has an outcome, through the year, for `Sizes.summed` and `Sizes.daily`.

        It comes in parts: one that no bag affects, and for each kind of fish what is added if all of it fits the bags.
        Outcomes are catch, harvest, yield, release_deaths, killed, and wanted: legal fish that anglers would keep.
        """
        if (outcome, lengths) not in self._series:
            self._series[outcome, lengths] = self._work_out(outcome, lengths)
        return self._series[outcome, lengths]

    def _work_out(self, outcome: str, lengths: Interval) -> dict[frozenset[int], np.ndarray]:
        fishing, sizes = self.fishing, self.population.sizes
        hooked = by_set(fishing.hooking_mortality)
        of_caught, of_kept = {"catch": (1, 0), "release_deaths": (hooked, -hooked), "killed": (hooked, 1 - hooked)}.get(
            outcome, (0, 1)
        )

        def vulnerable(interval: Interval) -> np.ndarray:
            series = (sizes.weight if outcome == "yield" else sizes.average)(None, *interval, fishing.vulnerability)
            return series if series.shape[2] == 1 else series[:, :, self.ages]

        caught = vulnerable(lengths)
        if outcome == "catch":
            return {UNLIMITED: caught}
        legal = [(vulnerable(intersect(interval, lengths)), kind) for interval, kind in self.legal]
        poached = np.maximum(caught - sum(series for series, _ in legal), 0) * by_set(fishing.noncompliance)
        parts = {UNLIMITED: of_caught * caught + of_kept * poached}
        for series, kind in legal:
            parts[kind] = parts.get(kind, 0) + of_kept * series * (1 - by_set(fishing.voluntary_release))
        return parts

    def cells(self, section: int) -> np.ndarray:
        """[group, age]."""
        return self.population.cells[:, self.ages, section]


class Encounters:
    """Finds encounters, and gives the same object wherever the rules are the same."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self._known: dict[Any, Encounter | None] = {}

    def at(
        self,
        section: int,
        fishing: Sequence[Fishing],
        regulations: Sequence[Regulation],
        bags: Sequence[Bag],
        natural: Sequence[np.ndarray],
    ) -> list[Encounter]:
        """The rules are those of one season. `natural` is each season's survival, [cell, set]."""
        found = []
        for population in (one for one in self.stock.populations if one.role != "unfished"):
            reach = [rule for rule in (*fishing, *regulations) if self.stock.applies(rule, population.name, section)]
            by_rules: dict[tuple[int, ...], list[int]] = {}
            for age in population.ages(None) if reach else ():
                rules = tuple(index for index, rule in enumerate(reach) if rule.ages is None or age in rule.ages)
                by_rules.setdefault(rules, []).append(age)
            for rules, ages in by_rules.items():
                own = [reach[index] for index in rules]
                found.append(self._encounter(population, section, ages, own, bags, natural))
        return [one for one in found if one]

    def _encounter(
        self,
        population: Population,
        section: int,
        ages: list[int],
        rules: list[Any],
        bags: Sequence[Bag],
        natural: Sequence[np.ndarray],
    ) -> Encounter | None:
        fishing = next((rule for rule in reversed(rules) if isinstance(rule, Fishing)), None)
        if fishing is None:
            return None
        seasons = self.stock.seasons(fishing.season)
        survival = []
        if fishing.exploitation is not None:
            survival = [one[population.cells[0, ages, section]] for one in natural[seasons[0] : seasons[-1] + 1]]
        key = (id(population), *ages, None, *map(id, rules), *bags, *(one.tobytes() for one in survival))
        if key not in self._known:
            legal = legal_lengths([rule for rule in rules if isinstance(rule, Regulation)], self.stock.river)
            classes = bands(bags, population.name)
            kept = [(intersect(lengths, band), kind) for lengths in legal.lengths for band, kind in classes]
            rate = self._rate(fishing, len(ages), survival)
            fished = rate.any() or np.any(fishing.effort)  # hours count even if nothing bites
            self._known[key] = Encounter(population, ages, fishing, rate, kept, legal.closed) if fished else None
        return self._known[key]

    def _rate(self, fishing: Fishing, ages: int, survival: list[np.ndarray]) -> np.ndarray:
        if fishing.catch_rate is not None:
            return by_set(fishing.catch_rate)[None].repeat(ages, axis=0)
        if fishing.catchability is not None:
            rate = by_set(fishing.catchability) * by_set(fishing.effort) / self.stock.span(fishing.season)
            return rate[None].repeat(ages, axis=0)
        seasons = self.stock.seasons(fishing.season)
        fished = np.array(
            [self.stock.calendar.share(one) * (one in seasons) for one in range(seasons[0], seasons[-1] + 1)]
        )
        natural = -np.log(np.maximum(np.stack(np.broadcast_arrays(*survival)), 1e-300))
        kept = 1 - by_set(fishing.voluntary_release)
        killed = kept + (1 - kept) * by_set(fishing.hooking_mortality)
        rate = rate_for_exploitation(by_set(fishing.exploitation), natural, fished, kept, killed)
        if np.isnan(rate).all(axis=0).any():
            mend = "Lower exploitation, voluntary_release or hooking_mortality, or the tops of their ranges."
            raise fishing.mistake(
                "no catch rate gives this exploitation: too many fish are released or die", mend, "exploitation"
            )
        return np.where(np.isnan(rate), np.nanmin(rate, axis=0), rate)
