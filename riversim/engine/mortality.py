"""A season's deaths: natural survival, fishing, and the tallies of the catch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.biology.angling import MAX_BAG_STATES, creel, mean_alive
from riversim.biology.regulations import Bag, bags_in_force
from riversim.engine.counts import CATCH_KINDS, Count
from riversim.engine.encounters import ANY_LENGTH, UNLIMITED, Encounter, Encounters
from riversim.engine.model import Deaths, Driver, Fishery, Sum, Value, Weighted, by_set, stack
from riversim.engine.populations import Stock
from riversim.study.management import Fishing, Regulation
from riversim.study.river import Survival

# What a bag limit needs, where a study does not say. Each use is reported.
ASSUMED = {"hours_per_trip": 4.0, "catch_per_trip": 2.0, "dispersion": 1.0}


@dataclass(frozen=True, eq=False)
class Natural:
    """Survival from natural causes through one season."""

    level: np.ndarray  # [cell, set]; for a cell with a driver, before effects and noise
    driver: np.ndarray  # [cell] of indices into `drivers`, or -1
    drivers: list[Driver]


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


class MortalityBuilder:
    def __init__(self, stock: Stock, counts: Sequence[Count], notes: list[str]) -> None:
        self.stock, self.notes, self.encounters = stock, notes, Encounters(stock)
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
            met = self.encounters.at(section, fishing, local, bags, [one.level for one in naturals])
            effort_row = int(layout.effort[section]) if self.response(all_fishing, section).any() else layout.one
            together = effort_row != layout.one or any(kind for one in met for _, kind in one.legal)
            # A cell whose survival varies needs the kernel's spells; so do all, under a bag or an effort that responds.
            stepped = [(one, together | (natural.driver[one.cells(section)[0]] >= 0)) for one in met]
            if any(mask.any() for _, mask in stepped):
                fisheries.append(self._fishery(season, section, stepped, natural, bags, local, effort_row))
            probes += self._steady_probes(season, section, stepped, natural) + self._effort_probes(
                season, section, met, effort_row
            )
            killed += [Weighted.of(one.cells(section), self._killed(one, season)) for one in met]
        fished = Weighted.join(killed)
        survival = natural.level * np.ones(fished.weights.shape[1])
        survival[fished.rows] *= np.exp(-fished.weights)
        direct = np.ones(layout.cells, dtype=bool)
        for fishery in fisheries:
            direct[fishery.cells] = False
        steady = np.flatnonzero(direct & (natural.driver < 0))
        varying = [
            (np.flatnonzero(direct & (natural.driver == index)), one) for index, one in enumerate(natural.drivers)
        ]
        deaths = Deaths(Weighted(steady, survival[steady]), [pair for pair in varying if len(pair[0])], fisheries)
        return Mortality(deaths, probes, survival)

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

    @staticmethod
    def _counted(count: Count, encounter: Encounter) -> np.ndarray:
        """[age, 1]: the count's scale for the encounter's ages that it takes, and 0 for the rest."""
        population = encounter.population
        taken = population.is_real and population.name in (count.species or [population.name])
        return np.array(
            [[count.scale * (taken and (count.ages is None or age in count.ages))] for age in encounter.ages]
        )

    def _steady_probes(
        self, season: int, section: int, stepped: list[tuple[Encounter, np.ndarray]], natural: Natural
    ) -> list[Sum]:
        probes = []
        for count in self._catch_counts(season, section):
            for encounter, is_stepped in stepped:
                scale = self._counted(count, encounter) * ~is_stepped[:, None]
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

    def _effort_probes(self, season: int, section: int, met: list[Encounter], effort_row: int) -> list[Sum]:
        probes = []
        for count in self.counts:
            if count.kind in ("effort", "pressure") and season in count.seasons and section in count.sections:
                for fishing in (one.fishing for one in met if one.fishing.effort is None and count.kind == "effort"):
                    raise fishing.mistake("a measure needs the anglers' effort", "Add `effort:`, in hours a year.")
                amount = self._hours(met, season, section) if count.kind == "effort" else self._pressure(met, season)
                probes.append(
                    Sum(
                        count.tally,
                        Weighted.of(np.array([self.stock.layout.one]), amount[None] * count.scale),
                        effort_row,
                    )
                )
        return probes

    def _hours(self, met: list[Encounter], season: int, section: int) -> np.ndarray:
        """[set]. The same anglers fish for every species, so their hours are the most that any rule states."""
        hours = []
        for fishing in (one.fishing for one in met if one.fishing.effort is not None):
            sections = self.stock.sections(fishing.section)
            lengths = self.stock.lengths_km(sections)
            share = 1 / len(sections) if np.isnan(lengths).any() else lengths[sections.index(section)] / lengths.sum()
            hours.append(
                by_set(fishing.effort)[None]
                * share
                * self.stock.calendar.share(season)
                / self.stock.span(fishing.season)
            )
        return stack(hours).max(axis=0, initial=0)

    def _pressure(self, met: list[Encounter], season: int) -> np.ndarray:
        """[set]: effort on a scale that needs no hours, as captures of the most catchable old fish."""
        return stack([one.rate[-1:] for one in met]).max(axis=0, initial=0) * self.stock.calendar.share(season)

    def _fishery(
        self,
        season: int,
        section: int,
        stepped: list[tuple[Encounter, np.ndarray]],
        natural: Natural,
        bags: list[Bag],
        regulations: list[Regulation],
        effort_row: int,
    ) -> Fishery:
        met, spells = [one for one, _ in stepped], self.stock.calendar.spells(season)
        kinds = list(dict.fromkeys([UNLIMITED, *(kind for one in met for _, kind in one.legal)]))
        cells = np.concatenate([one.cells(section)[:, mask].ravel() for one, mask in stepped])

        def rates(outcome: str, lengths: Any = ANY_LENGTH, count: Count | None = None) -> np.ndarray:
            """[spell, kind, cell, set]."""
            blocks = []
            for one, mask in stepped:
                scale = (
                    np.float64(one.population.is_real or outcome == "killed")
                    if count is None
                    else self._counted(count, one)
                )
                block = (
                    self._by_spell(one, season, kinds, outcome, lengths) * scale
                    if scale.any()
                    else np.zeros((1, 1, 1, len(mask), 1))
                )
                block = np.broadcast_to(
                    block, (len(spells), len(kinds), len(one.population.cells), len(mask), block.shape[-1])
                )
                blocks.append(
                    np.moveaxis(block[:, :, :, mask].reshape(len(spells), len(kinds), -1, block.shape[-1]), 2, 0)
                )
            return np.moveaxis(stack(blocks), 0, 2)

        shares = np.array([len(spell) for spell in spells]) / len(self.stock.calendar.days(season))
        killed, limited = rates("killed"), len(kinds) > 1
        wanted = np.zeros((*killed.shape[:3], 1))
        if limited:
            wanted = np.concatenate(np.broadcast_arrays(rates("catch"), rates("wanted")), axis=1)[
                :, [0, *range(len(kinds) + 1, 2 * len(kinds))]
            ]
        hours = self._hours(met, season, section)
        in_hours = any(one.fishing.effort is not None for one in met)
        needed = ["dispersion", "hours_per_trip" if in_hours else "catch_per_trip"] if limited else []
        trip = {key: self._of_trip(met, key) if key in needed else by_set(value) for key, value in ASSUMED.items()}
        ways = creel([bag.size for bag in bags], kinds[1:]) if len(kinds) > 2 else None
        if len(kinds) > 2 and ways is None:
            problem = f"the bags together can be filled in more ways than the limit of {MAX_BAG_STATES:,}"
            raise regulations[-1].mistake(problem, "Remove bags that are too large ever to be filled.")
        survival: list[Value] = [
            natural.level[cell] if natural.driver[cell] < 0 else natural.drivers[natural.driver[cell]] for cell in cells
        ]
        return Fishery(
            cells=cells,
            natural=survival,
            shares=shares,
            killed=killed,
            wanted=wanted,
            tallies=[
                (one.tally, rates(one.kind, (one.low, one.high), one)) for one in self._catch_counts(season, section)
            ],
            effort_row=effort_row,
            reference_row=int(self.stock.layout.reference[section]),
            trips=shares[:, None] * hours / trip["hours_per_trip"],
            pressure=shares[:, None] * self._pressure(met, season) * (not in_hours),
            catch_per_trip=trip["catch_per_trip"],
            dispersion=trip["dispersion"],
            bag=min((bags[index].size for index in kinds[-1]), default=0),
            creel=ways,
        )

    def _by_spell(
        self, encounter: Encounter, season: int, kinds: list[frozenset[int]], outcome: str, lengths: Any
    ) -> np.ndarray:
        """[spell, kind, group, age, set]."""
        key = (id(encounter), season, outcome, lengths, *kinds)
        if key not in self._integrals:
            parts, summed = encounter.series(outcome, lengths), encounter.population.sizes.summed
            blocks = [
                summed(parts.get(kind, np.zeros((1, 1, 1, 1))), spell) * encounter.rate
                for spell in self.stock.calendar.spells(season)
                for kind in kinds
            ]
            table = np.stack(np.broadcast_arrays(*blocks))
            self._integrals[key] = table.reshape(-1, len(kinds), *table.shape[1:])
        return self._integrals[key]

    def _of_trip(self, met: list[Encounter], key: str) -> np.ndarray:
        for encounter in reversed(met):
            if getattr(encounter.fishing, key) is not None:
                return by_set(getattr(encounter.fishing, key))
        self.notes.append(
            f"A bag limit's effect depends on `{key}`, which the fishing rule does not give. "
            f"It was assumed to be {ASSUMED[key]:g}."
        )
        return by_set(ASSUMED[key])
