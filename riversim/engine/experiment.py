"""A study made ready to run: the one way into the engine, for comparisons, calibration and searches alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riversim.engine.building import Builder
from riversim.engine.drivers import Drivers, Luck
from riversim.engine.fusion import fused
from riversim.engine.kernel.packing import Kernel
from riversim.engine.life_cycle import recruitment_stream
from riversim.engine.model import Batch
from riversim.engine.parameters import PARAMETER_SETS, calibrated_state, draw_parameters
from riversim.engine.start import Start, starting_state, without_steepness
from riversim.engine.streams import stream_keys
from riversim.hydrology.supply import Supply
from riversim.study.document import Key
from riversim.study.loading import Study
from riversim.study.paths import with_values


@dataclass(frozen=True)
class Paths:
    """What some replicates did under one alternative."""

    measures: dict[str, np.ndarray]  # [year, replicate]
    final: np.ndarray  # [state row, replicate]
    readings: dict[Key, np.ndarray]  # by effect: how many readings lay below its fitted range, above it, and in all
    undefined: set[str]  # the measures that somewhere had nothing to divide by


class Experiment:
    """A study with one or many parameter sets.

    values: [set] arrays that replace floats of the study, by key; see `varies_by_replicate`. They are not checked.
    draws: for each set, which of the study's PARAMETER_SETS draws of its uncertain parameters it has. With None, all
        sets have the values as written.
    supply: the water of a study with the same flows, release rules, years and measures of water, to save building it.
    """

    def __init__(
        self,
        study: Study,
        values: Mapping[Key, np.ndarray] | None = None,
        *,
        draws: np.ndarray | None = None,
        supply: Supply | None = None,
    ) -> None:
        self.study, self._rows, notes = study, np.zeros(1, dtype=int), []
        values = dict(values or {})
        if draws is not None:
            drawn = draw_parameters(study)
            values = {key: column[draws] for key, column in drawn.values.items()} | values
            self._rows, notes = self._rows if drawn.rows is None else drawn.rows[draws], drawn.notes
        self.sets = max(len(self._rows) if study.spec.initial == "calibrated" else 1, *map(len, values.values()), 1)
        with study.locating():
            self.supply = supply or Supply(study)
            self.builder = Builder(without_steepness(with_values(study.spec, values), self.supply, self.sets))
        self._notes = notes
        self._worth_fusing = False
        self._before: dict[str, np.ndarray] = {}
        self._prepared: dict[str, tuple[Kernel, Drivers]] = {}

    @classmethod
    def with_uncertainty(cls, study: Study, *, supply: Supply | None = None) -> "Experiment":
        """As `riversim run` has it: replicate r has draw r modulo PARAMETER_SETS."""
        experiment = cls(study, draws=np.arange(PARAMETER_SETS), supply=supply)
        experiment._worth_fusing = not study.spec.whole_fish  # one model will serve many replicates
        return experiment

    @property
    def notes(self) -> list[str]:
        """What the user should know of the data and of what was assumed, so far."""
        return list(dict.fromkeys([*self.supply.notes, *self._notes, *self.builder.notes]))

    @cached_property
    def start(self) -> Start:
        calibrated = None
        if self.study.spec.initial == "calibrated":
            calibrated, deviates = calibrated_state(self.study, self.builder.stock, self._rows)
            self._before = {recruitment_stream(name): values for name, values in deviates.items()}
        with self.study.locating():
            return starting_state(self.builder, self.supply, self.sets, calibrated)

    def prepare(self, alternative: str) -> tuple[Kernel, Drivers]:
        """Build an alternative's model. After this, threads may `run` it side by side."""
        if alternative not in self._prepared:
            with self.study.locating():
                model = self.builder.model(alternative, already_born=self.start.already_born)
                self.supply.years(alternative, np.arange(1))
                self._prepared[alternative] = (
                    Kernel(fused(model) if self._worth_fusing else model),
                    Drivers(model.drivers, self.supply),
                )
        return self._prepared[alternative]

    def run(
        self,
        alternative: str,
        replicates: np.ndarray,
        sets: np.ndarray | None = None,
        *,
        noise: bool = True,
        innovations: Mapping[str, np.ndarray] | None = None,
        supply: Supply | None = None,
    ) -> Paths:
        """Run side by side the replicates with these numbers, each with its parameter set.

        sets: by default, the replicate's number modulo the number of sets.
        noise: False turns off all chance but the sequence of flow years, and the innovations given.
        innovations: by species, [year, replicate] of the standard normal innovations of recruitment; NaN to leave.
        supply: other water for this run alone, such as other release rules. The start stays as it is.
        """
        kernel, drivers = self.prepare(alternative)
        spec = self.study.spec
        sets = replicates % self.sets if sets is None else sets
        streams = {recruitment_stream(name): values for name, values in (innovations or {}).items()}
        with self.study.locating():
            water = (supply or self.supply).years(alternative, replicates)
        values, readings = drivers.yearly(
            water.metrics, Luck(spec.seed, spec.years, replicates, sets, noise, streams, self._before)
        )
        keys = stream_keys(spec.seed, "whole fish", replicates) if spec.whole_fish and noise else None
        tallies, final = kernel.run(Batch(self.start.state, sets, values, keys), spec.years)
        undefined: set[str] = set()
        return Paths(self.builder.recorder.measures(tallies, water, undefined.add), final, readings, undefined)
