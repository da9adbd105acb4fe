"""The state in which every alternative starts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.engine.building import Builder
from riversim.engine.drivers import Drivers
from riversim.engine.kernel.packing import Kernel
from riversim.engine.model import Batch, Season, Year, by_set
from riversim.engine.populations import Population
from riversim.hydrology.supply import Supply
from riversim.study.document import Key
from riversim.study.management import Alternative, Management
from riversim.study.measures import Measure
from riversim.study.paths import with_values
from riversim.study.schema import Initial, StudySpec

EXTINCT = 1e-6  # fish
_ENDLESS = 1e14
_TOLERANCE = 1e-12
_STRIDES = (30, 30, 40, 60, 80, *[120] * 6, *[200] * 20)  # years between looks
_STRIDES_FOR_AGES = (30, 30, 40)  # enough for an age structure, though the total may still creep


@dataclass(frozen=True)
class Start:
    state: np.ndarray  # [state row, set]
    already_born: frozenset[str]  # species whose numbers are those of the first census
    extinct: dict[str, np.ndarray]  # by species, [set]
    unsettled: np.ndarray  # [set]: no steady state was reached


class Steady:
    """Runs one kind of year over and over, with average flow effects and no noise."""

    def __init__(self, builder: Builder, supply: Supply, sets: int, year: Year | None = None) -> None:
        self.builder, self.sets = builder, sets
        self.kernel = Kernel(builder.assemble([[year or builder.steady_year()]]))
        self.drivers = Drivers(self.kernel.model.drivers, supply).typical(sets)

    def run(self, state: np.ndarray, years: int = 1, sets: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The tallies and the state after some years, for all sets or the ones given."""
        sets = np.arange(self.sets) if sets is None else sets
        return self.kernel.run(Batch(state, sets, self.drivers[..., sets], settling=True), years)

    def settle(self, strides: tuple[int, ...] = _STRIDES) -> tuple[np.ndarray, np.ndarray]:
        """The steady state [row, set], and the sets that reached none. A set's result does not depend on the others."""
        layout = self.builder.layout
        state = blank_state(self.builder, self.sets)
        state[: layout.real_cells] = 100
        for population in self.builder.stock.real.values():
            state[population.eggs] = 0 if population.spawning_season is None else 10_000
        moving, endless = np.arange(self.sets), np.zeros(self.sets, dtype=bool)
        for years in strides:
            state[:, moving] = before = self.run(state, years, moving)[1]
            state[:, moving] = after = self.run(state, 1, moving)[1]
            endless[moving] = ~(after[: layout.cells] < _ENDLESS).all(0)
            with np.errstate(invalid="ignore"):
                changing = (np.abs(after - before) > _TOLERANCE * (np.abs(after) + 1)).any(0)
            moving = moving[changing & ~endless[moving]]
            if not len(moving):
                break
        endless[moving] = True
        return state, endless


def blank_state(builder: Builder, sets: int) -> np.ndarray:
    state = np.zeros((builder.layout.state, sets))
    state[builder.layout.effort] = 1
    return state


def starting_state(builder: Builder, supply: Supply, sets: int, calibrated: np.ndarray | None = None) -> Start:
    """`calibrated` is [row, set], NaN in the rows that a calibration does not give."""
    stock, layout = builder.stock, builder.layout
    rules = builder.spec.initial if isinstance(builder.spec.initial, list) else []
    given = {one.name for rule in rules for one in stock.named(rule.species)}
    by_total = {one.name for rule in rules if rule.total is not None for one in stock.named(rule.species)}
    free = set(stock.real) - given if calibrated is None else set()
    state, unsettled = blank_state(builder, sets), np.zeros(sets, dtype=bool)
    if free or by_total or layout.cells > layout.real_cells:
        state, unsettled = Steady(builder, supply, sets).settle(_STRIDES if free else _STRIDES_FOR_AGES)
    for population in (stock.real[name] for name in stock.real if name in free | by_total):
        fish = state[population.cells]
        if not (fish < (_ENDLESS if population.name in free else np.inf)).all():
            mend = "Give it a beta above zero or a capacity, or start it from `initial` numbers."
            raise population.species.mistake(
                "this species grows without limit, so it has no equilibrium", mend, "recruitment"
            )
    if rules:
        state = _with_given_numbers(builder, supply, state, rules, given)
    if calibrated is not None:
        state = np.where(np.isnan(calibrated), state, calibrated)
    if rules or calibrated is not None:
        state[layout.reference], state[layout.effort] = 0, 1
    gone = {name: _is_gone(one, state) for name, one in stock.real.items()}
    for name in free:
        state[np.append(stock.real[name].cells, stock.real[name].eggs)] *= ~gone[name]
    extinct = {name: gone[name] for name, one in stock.real.items() if not one.species.sterile}
    state[layout.reference] *= state[layout.reference] >= EXTINCT
    return Start(state, frozenset(given), extinct, unsettled & bool(free))


def _is_gone(population: Population, state: np.ndarray) -> np.ndarray:
    """[set]: no fish, no eggs, and no recruits that come without them."""
    left = state[population.cells].sum((0, 1, 2)) + state[population.eggs].sum(0)
    fixed = population.species.recruitment.fixed
    return (left < EXTINCT) & (by_set(0 if fixed is None else fixed) == 0)


def _with_given_numbers(
    builder: Builder, supply: Supply, steady: np.ndarray, rules: list[Initial], given: set[str]
) -> np.ndarray:
    """Sections of a given species that no rule names start empty."""
    stock, sets, year = builder.stock, steady.shape[1], builder.steady_year()
    steady = np.where(np.isfinite(steady), steady, 0)
    cells = {id(stock.real[name].cells) for name in given}
    birthdays = Year([Season(births=[birth for birth in year.seasons[0].births if id(birth.cells) in cells])])
    census = Steady(builder, supply, sets, birthdays).run(steady)[1]
    state = steady.copy()
    for population in (one for one in stock.real.values() if one.name in given):
        own = [rule for rule in rules if population.name in (rule.species or [population.name])]
        state[population.cells] = 0
        for rule in own:
            sections = stock.sections(rule.section)
            state[population.cells[:, :, sections]] = _numbers(rule, population, sections, census)
        if all(rule.total is not None for rule in own):  # last year's eggs, in proportion
            state[population.eggs] *= state[population.cells].sum((0, 1, 2)) / census[population.cells].sum((0, 1, 2))
        else:  # as many as these fish would lay
            spawnings = Year([Season(spawning=season.spawning) for season in year.seasons])
            state[population.eggs] = Steady(builder, supply, sets, spawnings).run(state)[1][population.eggs]
    return state


def _numbers(rule: Initial, population: Population, sections: list[int], census: np.ndarray) -> np.ndarray:
    """[group, age, section, set]."""
    shape = census[population.cells[:, :, sections]]
    if rule.numbers is not None:
        fish = np.zeros_like(shape)
        for age, number in enumerate(rule.numbers):
            fish[:, age] = by_set(number) / (len(shape) * len(sections))
        return fish
    counted = shape[:, population.ages(rule.ages)].sum((0, 1, 2))
    if not (counted > 0).all():
        raise rule.mistake(
            f"{population.name} has no stable age structure here to scale", "Give `numbers` at age.", "total"
        )
    return shape / counted * by_set(rule.total)


def without_steepness(spec: StudySpec, supply: Supply, sets: int) -> StudySpec:
    """The study with each steepness turned into alpha and beta, by the eggs per recruit with no fishing or capacity."""
    steep = [name for name, one in spec.river.species.items() if one.recruitment.steepness is not None]
    if not steep:
        return spec
    bare: dict[Key, Any] = {
        ("management",): Management.model_validate({}),
        ("alternatives",): {"unfished": Alternative.model_validate({})},
        ("measures",): {name: Measure.model_validate({"quantity": "eggs", "species": name}) for name in steep},
    }
    for species in spec.river.species.values():
        one_recruit: dict[str, Any] = {"fixed": 1.0, "alpha": None, "effects": [], "competition": {}}
        bare[species.key] = species.model_copy(
            update={"capacity": [], "recruitment": species.recruitment.model_copy(update=one_recruit)}
        )
    builder = Builder(with_values(spec, bare))
    steady = Steady(builder, supply, sets)
    tallies = steady.run(steady.settle()[0])[0]
    values: dict[Key, Any] = {}
    for name, eggs in zip(steep, tallies[:, 0], strict=True):
        rule = spec.river.species[name].recruitment
        if not (eggs > 0).all():
            raise rule.mistake("no recruit lives to lay an egg", "Check survival and maturity.", "steepness")
        steepness, eggs = by_set(rule.steepness), eggs if np.ptp(eggs) else eggs[:1]
        values[*rule.key, "alpha"] = 4 * steepness / ((1 - steepness) * eggs)
        values[*rule.key, "beta"] = (5 * steepness - 1) / ((1 - steepness) * by_set(rule.unfished_recruits) * eggs)
    return with_values(spec, values)
