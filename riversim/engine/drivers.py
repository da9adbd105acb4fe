"""The values of a model's drivers: flow effects and noise, year by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from riversim.biology.effects import (
    autocorrelated,
    is_endless,
    lognormal,
    multiplier,
    noisy_share,
    outside,
    probit_spread,
)
from riversim.engine.model import Driver
from riversim.engine.streams import normals
from riversim.hydrology.supply import Supply
from riversim.study.document import Key
from riversim.study.fields import walk
from riversim.study.paths import with_values
from riversim.study.water import Effect


@dataclass(frozen=True)
class Luck:
    """The chance that some replicates meet."""

    seed: int
    years: int
    replicates: np.ndarray
    sets: np.ndarray
    noise: bool = True  # without it, only the given innovations move anything
    innovations: Mapping[str, np.ndarray] = field(default_factory=dict)  # by stream, [year, replicate]; NaN to draw
    before: Mapping[str, np.ndarray] = field(default_factory=dict)  # by stream, [set]: last year's standard deviate

    def own(self, values: np.ndarray) -> np.ndarray:
        """From an axis of sets to one of replicates."""
        return values if values.shape[-1] == 1 else values[..., self.sets]

    def deviates(self, driver: Driver) -> np.ndarray | None:
        """[year, replicate] of standard normal deviates; NaN in a year without noise, and None if all are."""
        given = self.innovations.get(driver.stream)
        if not driver.sd.any() or (given is None and not self.noise):
            return None
        drawn = (
            normals(self.seed, driver.stream, self.years, self.replicates)
            if self.noise
            else np.zeros((self.years, len(self.sets)))
        )
        before = self.own(self.before[driver.stream]) if driver.stream in self.before else None
        if given is None:
            return autocorrelated(drawn, self.own(driver.autocorrelation), before)
        series = autocorrelated(np.where(np.isnan(given), drawn, given), self.own(driver.autocorrelation), before)
        return series if self.noise else np.where(np.isnan(given), np.nan, series)


class Drivers:
    def __init__(self, drivers: Sequence[Driver], supply: Supply) -> None:
        self.drivers, self.supply = drivers, supply
        self._spreads = {one: probit_spread(one.level, one.sd) for one in drivers if one.is_share and one.sd.any()}
        self._arrays = {id(effect): _arrays_in(effect) for one in drivers for effect in one.effects}
        self._over_record = {
            id(effect): multiplier(effect, supply.typical[effect.metric][:, None])
            for one in drivers
            for effect in one.effects
        }

        for effect in (effect for one in drivers for effect in one.effects):
            if not supply.typical[effect.metric].all() and is_endless(self._over_record[id(effect)]):
                mend = "Give a fitted_range with `outside_range: hold`, or use a table."
                raise effect.mistake(f"'{effect.metric}' is zero in some years, where this has no value", mend, "power")

    def typical(self, sets: int) -> np.ndarray:
        """[1, driver, set]: each driver's mean over the record's years under the baseline, with no noise."""
        values = np.empty((1, len(self.drivers), sets))
        for index, driver in enumerate(self.drivers):
            level = driver.level[None]
            for effect in driver.effects:
                level = level * self._over_record[id(effect)]
            values[0, index] = np.minimum(level, 1).mean(0) ** driver.power if driver.is_share else level.mean(0)
        return values

    def yearly(self, metrics: Mapping[str, np.ndarray], luck: Luck) -> tuple[np.ndarray, dict[Key, np.ndarray]]:
        """[year, driver, replicate], and for each effect the readings below, above, and in all, of its fitted range."""
        values = np.empty((luck.years, len(self.drivers), len(luck.sets)))
        readings: dict[Key, np.ndarray] = {}
        multipliers: dict[tuple[int, int], np.ndarray] = {}
        deviates: dict[str, np.ndarray | None] = {}
        for index, driver in enumerate(self.drivers):
            level = luck.own(driver.level)
            if deviates.get(driver.stream) is None:
                deviates[driver.stream] = luck.deviates(driver)
            if (series := deviates[driver.stream]) is not None:
                level = self._noisy(driver, series, luck)
            for effect in driver.effects:
                back = self.supply.archive.calendar.years_back(
                    self.supply.river.flow_metrics[effect.metric].from_, driver.season
                )
                if (id(effect), back) not in multipliers:
                    multipliers[id(effect), back] = self._read(
                        effect, metrics[effect.metric][1 - back :][: luck.years], luck, readings
                    )
                level = level * multipliers[id(effect), back]
            values[:, index] = np.minimum(level, 1) ** driver.power if driver.is_share else level
        return values, readings

    def _noisy(self, driver: Driver, series: np.ndarray, luck: Luck) -> np.ndarray:
        level = luck.own(driver.level)
        if not driver.sd.any():
            return level
        if driver.is_share:
            noisy = noisy_share(series, level, luck.own(self._spreads[driver]))
        else:
            noisy = level * lognormal(series, luck.own(driver.sd))
        return noisy if luck.noise else np.where(np.isnan(series), level, noisy)

    def _read(self, effect: Effect, metric: np.ndarray, luck: Luck, readings: dict[Key, np.ndarray]) -> np.ndarray:
        own = with_values(effect, {key: luck.own(array) for key, array in self._arrays[id(effect)].items()})
        values = multiplier(own, metric)
        unknown = np.isnan(metric[0])  # the year before the start may lie before the record: it is then an average one
        if unknown.any():
            values[0] = np.where(unknown, luck.own(self._over_record[id(effect)].mean(0)), values[0])
        if effect.fitted_range is not None:
            counts = [*map(np.count_nonzero, outside(own, metric)), metric.size - unknown.sum()]
            readings[effect.key] = readings.get(effect.key, 0) + np.array(counts)
        return values


def _arrays_in(effect: Effect) -> dict[Key, np.ndarray]:
    found: dict[Key, np.ndarray] = {}

    def visit(key: Key, value: Any) -> None:
        if isinstance(value, np.ndarray):
            found[key] = value

    walk(effect, visit)
    return found
