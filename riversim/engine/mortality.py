"""A season's deaths: natural survival, fishing, and the tallies of the catch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from riversim.biology.angling import mean_alive
from riversim.biology.regulations import bags_in_force
from riversim.engine.counts import CATCH_KINDS, Count
from riversim.engine.encounters import Encounter, Encounters
from riversim.engine.fisheries import Fisheries, Stepped, counted
from riversim.engine.model import Deaths, Driver, Fishery, Sum, Value, Weighted, by_set, stack
from riversim.engine.populations import Stock
from riversim.study.management import Fishing, Regulation
from riversim.study.river import Survival


@dataclass(frozen=True, eq=False)
class Natural:
    """Survival from natural causes through one season."""

    level: np.ndarray  # [cell, set]; for a cell with a driver, before effects and noise
    driver: np.ndarray  # [cell] of indices into `drivers`, or -1
    drivers: list[Driver]

    @cached_property
    def by_cell(self) -> list[Value]:
        return [
            level if index < 0 else self.drivers[index] for level, index in zip(self.level, self.driver, strict=True)
        ]


def natural_survival(stock: Stock, season: int, rules: dict[str, list[Survival]]) -> Natural:
    """`rules` gives each species' rules in force."""
    levels, drivers, driver_of = list[np.ndarray](), list[Driver](), list[int]()
    owner = np.full(stock.layout.cells, -1)
    for name, own in rules.items():
        for rule in (rule for rule in own if stock.in_season(rule, season)):
            for population in (one for one in stock.populations if one.name == name):
                owner[population.cells[:, population.ages(rule.ages)][:, :, stock.sections(rule.section)]] = len(levels)
            span = 1.0 if rule.seasonal is not None else stock.span(rule.season)
            power = 1.0 if rule.seasonal is not None else stock.calendar.share(season) / span
            stated = rule.annual if rule.seasonal is None else rule.seasonal
            level = np.exp(-by_set(rule.mortality) * span) if stated is None else by_set(stated) ** span
            levels.append(level[None] ** power)
            varies = bool(rule.effects) or np.any(rule.sd)
            driver_of.append(len(drivers) if varies else -1)
            if varies:
                stream = f"survival/{name}/{rule.key[-1]}"
                drivers.append(
                    Driver(level, tuple(rule.effects), season, stream, by_set(rule.sd), is_share=True, power=power)
                )
    for population in stock.real.values() if (owner < 0).any() else ():
        for _, age, section in np.argwhere(owner[population.cells] < 0):
            where = f"age {age} in {stock.section_names[section]} in {stock.calendar.seasons[season]}"
            mend = "Begin with a rule for all fish, such as {annual: 0.55}."
            raise population.species.mistake(f"no rule gives the survival of {where}", mend, "survival")
    return Natural(stack(levels)[owner], np.array(driver_of)[owner], drivers)


@dataclass(frozen=True, eq=False)
class Mortality:
    deaths: Deaths
    probes: list[Sum]  # to be taken just before the deaths
    survival: np.ndarray  # [cell, set]: all deaths together, with no effects, noise or bags


def _deaths(natural: Natural, survival: np.ndarray, fisheries: list[Fishery]) -> Deaths:
    """Each cell dies in one way: in a fishery, by a driver, or at a survival that is known beforehand."""
    direct = np.ones(len(survival), dtype=bool)
    for fishery in fisheries:
        direct[fishery.cells] = False
    steady = np.flatnonzero(direct & (natural.driver < 0))
    varying = [(np.flatnonzero(direct & (natural.driver == index)), one) for index, one in enumerate(natural.drivers)]
    return Deaths(Weighted(steady, survival[steady]), [pair for pair in varying if len(pair[0])], fisheries)


class MortalityBuilder:
    def __init__(self, stock: Stock, counts: Sequence[Count], notes: list[str]) -> None:
        self.stock, self.encounters, self.fisheries = stock, Encounters(stock), Fisheries(stock, notes)
        self.counts = [count for count in counts if count.kind in (*CATCH_KINDS, "effort", "pressure")]
        self._integrals: dict[Any, np.ndarray] = {}

    def response(self, fishing: Sequence[Fishing], section: int) -> np.ndarray:
        """How a section's effort follows the catch: the strongest response that a rule states."""
        own = [by_set(rule.effort_response)[None] for rule in fishing if section in self.stock.sections(rule.section)]
        return stack(own).max(axis=0, initial=0)

    def season(
        self,
        season: int,
        naturals: Sequence[Natural],
        all_fishing: Sequence[Fishing],
        all_regulations: Sequence[Regulation],
    ) -> Mortality:
        stock, natural, layout = self.stock, naturals[season], self.stock.layout
        fishing = [rule for rule in all_fishing if stock.in_season(rule, season)]
        regulations = [rule for rule in all_regulations if stock.in_season(rule, season)]
        fisheries, probes, killed = [], [], []
        for section in stock.sections(None) if fishing else ():
            local = [rule for rule in regulations if section in stock.sections(rule.section)]
            bags = bags_in_force(local, list(stock.real))
            reached = self.encounters.at(section, fishing, local, bags, [one.level for one in naturals])
            met, pressure = [one for one in reached if not one.closed], self.fisheries.pressure(reached, season)
            effort_row = int(layout.effort[section]) if self.response(all_fishing, section).any() else layout.one
            together = effort_row != layout.one or any(kind for one in met for _, kind in one.legal)
            # A cell whose survival varies needs the kernel's spells; so do all, under a bag or an effort that responds.
            stepped = [(one, together | (natural.driver[one.cells(section)[0]] >= 0)) for one in met]
            if any(mask.any() for _, mask in stepped):
                fisheries.append(
                    self.fisheries.fishery(
                        season,
                        section,
                        stepped,
                        survival=natural.by_cell,
                        counts=self._catch_counts(season, section),
                        bags=bags,
                        regulations=local,
                        pressure=pressure,
                        effort_row=effort_row,
                    )
                )
            probes += self._steady_probes(season, section, stepped, natural)
            probes += self._effort_probes(season, section, met, pressure, effort_row)
            killed += [Weighted.of(one.cells(section), self._killed(one, season)) for one in met]
        fished = Weighted.join(killed)
        survival = natural.level * np.ones(fished.weights.shape[1])
        survival[fished.rows] *= np.exp(-fished.weights)
        return Mortality(_deaths(natural, survival, fisheries), probes, survival)

    def _killed(self, encounter: Encounter, season: int) -> np.ndarray:
        """[group, age, set]: fishing mortality over the season, if no bag fills."""
        key = (id(encounter), season)
        if key not in self._integrals:
            series = sum(encounter.series("killed").values())
            self._integrals[key] = (
                encounter.population.sizes.summed(np.asarray(series), self.stock.calendar.days(season)) * encounter.rate
            )
        return self._integrals[key]

    def _catch_counts(self, season: int, section: int) -> list[Count]:
        return [
            one for one in self.counts if one.kind in CATCH_KINDS and season in one.seasons and section in one.sections
        ]

    def _steady_probes(self, season: int, section: int, stepped: Stepped, natural: Natural) -> list[Sum]:
        probes = []
        for count in self._catch_counts(season, section):
            for encounter, is_stepped in stepped:
                scale = counted(count, encounter) * ~is_stepped[:, None]
                if scale.any():
                    cells = encounter.cells(section)
                    per_fish = self._per_fish(encounter, season, natural.level[cells[0]], count)
                    probes.append(Sum(count.tally, Weighted.of(cells, per_fish * scale), self.stock.layout.one))
        return probes

    def _per_fish(self, encounter: Encounter, season: int, survival: np.ndarray, count: Count) -> np.ndarray:
        """[group, age, set]: what a fish alive at the start adds to a count, by Baranov's equation day by day."""
        sizes, days = encounter.population.sizes, self.stock.calendar.days(season)
        wanted = (id(encounter), season, survival.tobytes(), count.kind, count.low, count.high)
        if wanted not in self._integrals:
            killed = sizes.daily(np.asarray(sum(encounter.series("killed").values())), days) * encounter.rate
            total = killed - np.log(np.maximum(survival, 1e-300)) / len(days)
            exposed = np.exp(total - np.cumsum(total, axis=0)) * mean_alive(total)
            rates = sizes.daily(np.asarray(sum(encounter.series(count.kind, (count.low, count.high)).values())), days)
            self._integrals[wanted] = np.maximum((exposed * rates).sum(0), 0) * encounter.rate
        return self._integrals[wanted]

    def _effort_probes(
        self, season: int, section: int, met: list[Encounter], pressure: np.ndarray, effort_row: int
    ) -> list[Sum]:
        probes = []
        for count in self.counts:
            if count.kind in ("effort", "pressure") and season in count.seasons and section in count.sections:
                for fishing in (one.fishing for one in met if one.fishing.effort is None and count.kind == "effort"):
                    raise fishing.mistake("a measure needs the anglers' effort", "Add `effort:`, in hours a year.")
                amount = self.fisheries.hours(met, season, section) if count.kind == "effort" else pressure
                terms = Weighted.of(np.array([self.stock.layout.one]), amount[None] * count.scale)
                probes.append(Sum(count.tally, terms, effort_row))
        return probes
