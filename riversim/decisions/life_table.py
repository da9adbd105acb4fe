"""A river's fish age by age, and where they settle under the baseline."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from riversim.decisions.details import count_of, with_measures
from riversim.engine.experiment import Experiment
from riversim.engine.mortality import natural_survival
from riversim.engine.start import Steady
from riversim.errors import InputError
from riversim.hydrology.supply import Supply, WaterYears
from riversim.study.loading import Study
from riversim.study.measures import QUANTITIES


@dataclass(frozen=True)
class Equilibrium:
    experiment: Experiment  # with the values as written
    measures: dict[str, float] = field(default_factory=dict)  # the study's measures of fish
    fish: dict[tuple[str, int], float] = field(default_factory=dict)  # by species and age, at the birthday
    problem: str = ""  # why there is none


def equilibrium(study: Study, supply: Supply) -> Equilibrium:
    spec = study.spec
    wanted = {
        (name, age): count_of(species=name, ages=age, season=one.recruitment.season)
        for name, one in spec.river.species.items()
        for age in range(one.max_age + 1)
    }
    counted, names = with_measures(study, wanted, list(spec.measures))
    experiment = Experiment(counted, supply=supply)
    try:
        with study.locating():
            steady = Steady(experiment.builder, supply, 1)
    except InputError as error:  # the rules cover the run's years, but not the year before
        return Equilibrium(experiment, problem=f"in the year before the start, {error.problem}")
    state, unsettled = steady.settle()
    if unsettled.any():
        return Equilibrium(experiment, problem="the stock cycles, drifts or grows without limit")
    water = WaterYears(
        {name: np.full((2, 1), values.mean()) for name, values in supply.typical.items()},
        {name: np.full((1, 1), np.nan) for name in supply.measures},
    )
    found = experiment.builder.recorder.measures(steady.run(state)[0], water, lambda _: None)
    values = {name: float(own.item()) for name, own in found.items() if np.isfinite(own).all()}
    measures = {
        name: values[name]
        for name, one in spec.measures.items()
        if name in values and not QUANTITIES[one.quantity].of_water
    }
    return Equilibrium(experiment, measures, {(species, age): values[name] for (species, age), name in names.items()})


def life_table(settled: Equilibrium, species: str) -> pd.DataFrame:
    """By age, in the run's first year. A column is absent if the species lacks what it needs."""
    stock, spec = settled.experiment.builder.stock, settled.experiment.study.spec
    population = stock.real[species]
    own, shape = population.species, population.cells.shape[:2]

    def by_age(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values[..., 0], shape).mean(0)

    rules = {
        name: [rule for rule in one.survival if rule.years is None or spec.start_year in rule.years]
        for name, one in spec.river.species.items()
    }
    seasons = [natural_survival(stock, season, rules).level[population.cells[0], 0] for season in stock.seasons(None)]
    survival = np.prod(seasons, axis=0)
    table = pd.DataFrame({"lowest_survival": survival.min(1), "highest_survival": survival.max(1)})
    if own.growth:
        table["length_mm"] = by_age(population.sizes.average(0.0, power=1.0))
    if own.growth and own.weight:
        table["weight_g"] = by_age(population.sizes.weight(0.0)) * 1000
    if own.maturity and (own.growth or own.maturity.age is not None):
        season = population.birthday if population.spawning_season is None else population.spawning_season
        table["mature"] = by_age(population.mature(stock.time(population, season)))
    if settled.fish:
        table["fish"] = [settled.fish[species, age] for age in table.index]
    return table
