"""A study to models. Whatever two alternatives or two kinds of year share is worked out once."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from riversim.engine import life_cycle
from riversim.engine.counts import Recorder
from riversim.engine.model import Anglers, Driver, Model, Season, Stage, Trigger, Value, Year, by_set
from riversim.engine.mortality import MortalityBuilder, natural_survival
from riversim.engine.populations import Stock
from riversim.engine.probes import STANDING, Prober, by_stage
from riversim.study.checks import condition_of, triggers
from riversim.study.management import Management, When
from riversim.study.schema import StudySpec

T = TypeVar("T")
_ACTIONS = ("fishing", "regulations", "stocking", "removals", "weirs", "habitat")
_RIVER_RULES = ("survival", "capacity", "movement")


class Builder:
    """Any float of `spec` may be an array with one entry for each parameter set."""

    def __init__(self, spec: StudySpec) -> None:
        self.spec, self.notes = spec, list[str]()
        self.stock = Stock(spec)
        self.layout = self.stock.layout
        self.recorder = Recorder(spec, self.stock)
        self._mortality = MortalityBuilder(self.stock, self.recorder.counts, self.notes)
        self._births = [life_cycle.birth(self.stock, one) for one in self.stock.populations]
        self._built: dict[Any, Any] = {}

    def model(self, alternative: str, *, already_born: Collection[str] = ()) -> Model:
        """The study's years. Species `already_born` start just after their birthday, if that opens the year."""
        management = self.spec.managed(alternative)
        self._check_reach(management)
        conditions = triggers(management)
        cases = [
            {condition_of(one) for bit, one in enumerate(conditions) if case >> bit & 1}
            for case in range(2 ** len(conditions))
        ]
        river_rules = [
            rule for one in self.spec.river.species.values() for kind in _RIVER_RULES for rule in getattr(one, kind)
        ]
        spans = {rule.years for rule in (*management.actions(), *river_rules) if rule.years}
        kinds: dict[Any, list[Year]] = {}
        rows = []
        for year in self.spec.run_years:
            born = frozenset(already_born if year == self.spec.start_year else ())
            kind = (born, *(year in span for span in spans))
            if kind not in kinds:
                kinds[kind] = [self._year(management, year, met, born) for met in cases]
            rows.append(kinds[kind])
        return self.assemble(rows, [self._trigger(one) for one in conditions])

    def steady_year(self) -> Year:
        """The year before the start, under the baseline, with no rule that waits on monitoring."""
        return self._year(self.spec.managed(self.spec.baseline), self.spec.start_year - 1, set(), frozenset())

    def assemble(self, rows: Sequence[Sequence[Year]], conditions: Sequence[Trigger] = ()) -> Model:
        """A model from the kind of each year in each case."""
        places = {year: index for index, year in enumerate(dict.fromkeys(year for row in rows for year in row))}
        values = [value for year in places for value in _values(year)] + [one.error for one in conditions]
        drivers = list(dict.fromkeys(value for value in values if isinstance(value, Driver)))
        schedule = np.array([[places[year] for year in row] for row in rows])
        return Model(self.layout, list(places), schedule, drivers, list(conditions))

    def _once(self, name: Any, rules: Iterable[Any], build: Callable[[], T]) -> T:
        key = (name, *map(id, rules))
        if key not in self._built:
            self._built[key] = build()
        return self._built[key]

    def _year(self, everything: Management, year: int, met: set[Any], born: frozenset[str]) -> Year:
        def in_force(rules: Sequence[T]) -> list[T]:
            def holds(rule: Any) -> bool:
                when = getattr(rule, "when", None)
                return (rule.years is None or year in rule.years) and (when is None or condition_of(when) in met)

            return list(filter(holds, rules))

        management = everything.model_copy(update={kind: in_force(getattr(everything, kind)) for kind in _ACTIONS})
        river = {
            kind: {name: in_force(getattr(one, kind)) for name, one in self.spec.river.species.items()}
            for kind in _RIVER_RULES
        }

        def build() -> Year:
            seasons = [self._season(season, management, river, born) for season in self.stock.seasons(None)]
            anglers = [
                Anglers(
                    self._mortality.response(management.fishing, section),
                    self.layout.effort[section],
                    self.layout.reference[section],
                    *tallies,
                )
                for section, tallies in enumerate(self.recorder.anglers)
            ]
            return Year(seasons, anglers)

        return self._once(
            ("year", born), [*management.actions(), *(rule for kind in river.values() for rule in _flat(kind))], build
        )

    def _season(
        self, season: int, management: Management, river: dict[str, dict[str, list[Any]]], born: frozenset[str]
    ) -> Season:
        stock, survival = self.stock, _flat(river["survival"])
        naturals = self._once(
            "natural",
            survival,
            lambda: [natural_survival(stock, one, river["survival"]) for one in stock.seasons(None)],
        )
        fishing, regulations, habitat = management.fishing, management.regulations, management.habitat
        mortality = self._once(
            ("deaths", season),
            [*survival, *fishing, *regulations],
            lambda: self._mortality.season(season, naturals, fishing, regulations),
        )
        parts = Season(
            births=[
                birth
                for birth, one in zip(self._births, stock.populations, strict=True)
                if one.birthday == season and not (season == 0 and one.is_real and one.name in born)
            ],
            stocking=life_cycle.stocking(stock, season, management.stocking),
            removals=[
                [life_cycle.removal(stock, season, rule)]
                for rule in management.removals
                if stock.in_season(rule, season)
            ],
            spawning=self._once(
                ("spawning", season), management.weirs, lambda: life_cycle.spawning(stock, season, management.weirs)
            ),
            deaths=mortality.deaths,
            limits=self._once(
                ("limits", season),
                [*_flat(river["capacity"]), *habitat],
                lambda: life_cycle.capacities(stock, season, river["capacity"], habitat),
            ),
            moves=self._once(
                ("moves", season), _flat(river["movement"]), lambda: life_cycle.moves(stock, season, river["movement"])
            ),
        )
        probers = self._once(
            ("probers", season),
            (),
            lambda: [Prober(stock, one, season) for one in self.recorder.counts if season in one.seasons],
        )
        standing = self._once(
            ("probes", season),
            (),
            lambda: [probe for one in probers if one.count.kind in STANDING for probe in one.standing()],
        )
        managed = [
            probe
            for one in probers
            if one.count.kind not in STANDING
            for probe in one.managed(parts, mortality.survival, management)
        ]
        return replace(
            parts, probes=by_stage([*standing, *managed, *((Stage.SPAWNED, one) for one in mortality.probes)])
        )

    def _trigger(self, when: When) -> Trigger:
        ratio = self.recorder.as_ratio(when.measure)
        if ratio is None:
            mend = "Choose a measure of fish, or one such measure over another."
            raise when.mistake(f"a rule cannot react to the measure '{when.measure}'", mend, "measure")
        sd = np.sqrt(np.log1p(by_set(when.error_cv) ** 2))
        error: Value = Driver(np.ones(1), (), 0, f"monitoring/{when.measure}", sd) if sd.any() else np.ones(1)
        threshold = by_set(when.below if when.above is None else when.above)
        return Trigger(
            ratio[0],
            -1 if ratio[1] is None else ratio[1],
            threshold,
            when.above is not None,
            when.delay,
            when.permanent,
            error,
        )

    def _check_reach(self, management: Management) -> None:
        """A weir or habitat work that can touch no fish is a slip, not a result."""
        stock = self.stock
        for weir in management.weirs:
            spawning = [one for one in stock.named(weir.species) if one.species.spawning]
            goals = {
                goal for one in spawning for home in stock.sections(None) for goal in life_cycle.runs(stock, one, home)
            }
            if not goals & set(stock.sections(weir.section)):
                raise weir.mistake("no spawning run passes this weir", "Add `runs` to the species' spawning.")
        for work in management.habitat:
            if not any(
                set(stock.sections(rule.section)) & set(stock.sections(work.section))
                and set(stock.seasons(rule.season)) & set(stock.seasons(work.season))
                for name, species in stock.river.species.items()
                for rule in species.capacity
                if work.species is None or {name, *rule.shared_with} & set(work.species)
            ):
                raise work.mistake("the river has no capacity here to change", "Add a capacity rule to the species.")


def _flat(rules: dict[str, list[T]]) -> list[T]:
    return [rule for own in rules.values() for rule in own]


def _values(year: Year) -> Iterator[Value]:
    """Whatever in a year may be a driver."""
    for season in year.seasons:
        yield from (birth.luck for birth in season.births)
        yield from (route.efficiency for group in season.spawning.groups for route in group.routes)
        yield from (driver for _, driver in season.deaths.varying)
        yield from (value for fishery in season.deaths.fisheries for value in fishery.natural)
        yield from (limit.size for limits in season.limits for limit in limits)
