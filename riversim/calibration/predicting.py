"""Many sets of parameter values through the engine at once, to the values that the observations estimate."""

import threading
from collections.abc import Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass

import numpy as np

from riversim.calibration.loading import Calibration
from riversim.engine.experiment import Experiment
from riversim.errors import InputError
from riversim.hydrology.supply import Supply
from riversim.study.document import Key
from riversim.study.paths import value_at
from riversim.study.river import Survival


@dataclass(frozen=True)
class Run:
    values: np.ndarray  # [case, observation], before any catchability
    final: np.ndarray  # [state row, case]
    experiment: Experiment


class Predictor:
    """A case is a row of values of the model's parameters, with its log recruitment multipliers [species, year]."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration, self.study = calibration, calibration.study
        self.parameters = [one for one in calibration.parameters if one.role == "model"]
        self.stop = threading.Event()  # set it to end the work of every thread
        with self.study.locating():
            self.supply = Supply(self.study)
        rows = calibration.observations.rows
        pairs = [calibration.measures[row.series] for row in rows]
        self._names = list(dict.fromkeys(name for pair in pairs for name in pair if name))
        self._top = np.array([self._names.index(top) for top, _ in pairs])
        self._top_year = np.array([row.last_year for row in rows]) - self.study.spec.start_year
        self._rates = np.flatnonzero([bottom is not None for _, bottom in pairs])
        self._bottom = np.array([self._names.index(bottom) for _, bottom in pairs if bottom], dtype=int)
        self._bottom_year = np.array([row.year for row in rows])[self._rates] - self.study.spec.start_year
        self._span_years = np.array([row.series.recipe.span_years for row in rows])[self._rates, None]

    def by_key(self, cases: np.ndarray) -> dict[Key, np.ndarray]:
        """The values as the study holds them. Recruitment shares, with their fellows, are scaled to sum to 1."""
        values = {key: column for one, column in zip(self.parameters, cases.T, strict=True) for key in one.keys}
        for parent in dict.fromkeys(key[:-1] for key in values if key[-3:-1] == ("recruitment", "shares")):
            weights = self._fellows(values, parent)
            total = np.maximum(sum(weights.values()), 1e-300)
            values |= {(*parent, name): weight / total for name, weight in weights.items()}
        return values

    def _fellows(self, values: Mapping[Key, np.ndarray], parent: Key) -> dict[str, np.ndarray]:
        """What a mapping of the study holds, with the fitted values in place."""
        written = value_at(self.study.spec, parent)
        return {name: values.get((*parent, name), one) for name, one in dict(written).items()}

    def allowed(self, cases: np.ndarray) -> np.ndarray:
        """Whether each case keeps the rules that bind two or more values of a river."""
        values, good = self.by_key(cases), np.isfinite(cases).all(axis=1)
        for key in values:
            if key[-2] == "to":
                good &= sum(self._fellows(values, key[:-1]).values()) <= 1 - 1e-5
            elif key[-1] in ("length_50", "length_95"):
                curve = self._fellows(values, key[:-1])
                good &= curve["length_50"] <= curve["length_95"]
            elif key[-1] in ("annual", "seasonal") and isinstance(
                rule := value_at(self.study.spec, key[:-1]), Survival
            ):
                good &= rule.sd <= 0.9 * np.sqrt(values[key] * (1 - values[key]))
        return good

    def run(self, cases: np.ndarray, deviations: np.ndarray) -> Run:
        """Raises InputError if the engine cannot run one of the cases."""
        if self.stop.is_set():
            raise CancelledError
        distinct, sets = np.unique(cases, axis=0, return_inverse=True) if cases.size else (cases[:1], np.zeros(0))
        sets = sets.ravel() if cases.size else np.zeros(len(cases), dtype=int)
        values, innovations = self.by_key(distinct), {}
        # With an sd of 1 and no memory, the engine multiplies recruits by exp(innovation − 1/2).
        for index, name in enumerate(self.calibration.deviations):
            key = self.study.spec.river.species[name].recruitment.key
            values |= {(*key, "sd"): np.ones(1), (*key, "autocorrelation"): np.zeros(1)}
            innovations[name] = np.ascontiguousarray(np.clip(deviations[:, index], -30, 30).T) + 0.5
        with np.errstate(all="ignore"):
            experiment = Experiment(self.study, values, supply=self.supply)
            paths = experiment.run(
                self.study.spec.baseline, np.arange(len(cases)), sets, noise=False, innovations=innovations
            )
            measures = np.stack([paths.measures[name] for name in self._names])
            predicted = measures[self._top, self._top_year]
            ratio = predicted[self._rates] / np.maximum(measures[self._bottom, self._bottom_year], 1e-200)
            as_rate = -np.log(np.maximum(ratio, 1e-200)) / self._span_years
            predicted[self._rates] = np.where(self._span_years > 0, as_rate, ratio)
        return Run(predicted.T, paths.final, experiment)

    def values(self, cases: np.ndarray, deviations: np.ndarray) -> np.ndarray:
        """[case, observation], NaN for a case that is not a possible river."""
        found = np.full((len(cases), len(self._top)), np.nan)
        waiting = [np.flatnonzero(self.allowed(cases))]
        while waiting:
            part = waiting.pop()
            try:
                found[part] = self.run(cases[part], deviations[part]).values if len(part) else np.nan
            except InputError:  # the engine refuses a whole batch for one case: find it by halves
                waiting += np.array_split(part, 2) if len(part) > 1 else []
        return found
