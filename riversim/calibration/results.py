"""Calibrate a river, and hold the result."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from riversim.calibration.diagnosis import Diagnosis
from riversim.calibration.fitting import Fit, Progress, fit, usual_method
from riversim.calibration.hindcast import Hindcast, hindcast
from riversim.calibration.loading import Calibration
from riversim.calibration.problem import Problem
from riversim.calibration.tables import deviation_table, fit_table, parameter_table, stored
from riversim.decisions.comparison import thread_pool
from riversim.study.display import year_span

_LAPLACE_DRAWS = 1000


@dataclass(frozen=True)
class Calibrated:
    calibration: Calibration
    fit: Fit
    diagnosis: Diagnosis
    hindcast: Hindcast | None
    tables: dict[str, pd.DataFrame]  # by the stems of their files

    @property
    def cautions(self) -> list[str]:
        """All but the failure to converge, and what the data leave open."""
        found = self.diagnosis.misfits(self.tables["fit"])
        if self.hindcast and self.hindcast.unconverged:
            years = year_span(self.hindcast.unconverged)
            found.append(f"The hindcast's refit had not converged for {years}, so those forecasts are rough.")
        return found

    @property
    def notes(self) -> list[str]:
        """On how the data were read."""
        return [*self.calibration.notes, *self.fit.problem.predictor.supply.notes]

    @property
    def warnings(self) -> list[str]:
        return [*self.diagnosis.failures(), *self.diagnosis.open_questions(), *self.cautions, *self.notes]

    def save(self, folder: Path) -> Path:
        """Write everything, whole or not at all. Gives the report's path."""
        from riversim.report.calibration_files import save_calibration

        return save_calibration(self, folder)


def calibrate(calibration: Calibration, *, threads: int | None = None, progress: Progress | None = None) -> Calibrated:
    """The result depends on the file's seed, and not on the number of threads."""
    tell, random = progress or (lambda *_: None), np.random.default_rng([calibration.study.spec.seed])
    with thread_pool(threads) as pool:
        problem = Problem(calibration, pool)
        try:
            whole = fit(problem, usual_method(problem), max(calibration.spec.draws, _LAPLACE_DRAWS), random, tell)
            table = fit_table(whole, random)
            held_back = hindcast(whole, tell) if calibration.spec.hindcast else None
        except BaseException:
            problem.predictor.stop.set()
            raise
        finally:
            problem.pool = None
    diagnosis = Diagnosis(whole, random)
    tables = {
        "fit": table,
        "parameters": parameter_table(whole, diagnosis.prior, diagnosis.flags),
        "deviations": deviation_table(whole),
    }
    if held_back:
        tables |= {"hindcast": held_back.forecasts, "hindcast_scores": held_back.scores}
    return Calibrated(calibration, whole, diagnosis, held_back, {name: stored(one) for name, one in tables.items()})
