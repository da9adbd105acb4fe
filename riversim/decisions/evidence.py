"""What a run found, in the form that its sentences, tables and figures share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import stdtrit

from riversim.decisions.comparison import Outcome, evaluated_years, mean_and_quantiles
from riversim.decisions.goals import chance_by_year
from riversim.decisions.hypotheses import DecisionTable
from riversim.decisions.trials import TIE, paired
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS, Draws, draw_parameters
from riversim.hydrology.accounts import water_accounts
from riversim.study.display import Scale, chance, labels, quoted, year_span
from riversim.study.document import Key
from riversim.study.fields import walk

_FEWEST_CLUSTERS = 30


@dataclass(frozen=True)
class Contrast:
    """The paired difference between two alternatives in one measure."""

    mean: float
    low: float  # the 5th percentile
    high: float  # the 95th
    higher: float  # the share of replicates in which it is above zero
    lower: float
    error: float  # the standard error of the mean; NaN if one replicate had to stand for many
    margin: float  # half the 95% confidence interval of the mean

    @property
    def is_zero(self) -> bool:
        return not (self.higher or self.lower)

    @property
    def is_unsettled(self) -> bool:
        """Whether another seed could well reverse its sign."""
        return not self.is_zero and self.margin != 0 and not abs(self.mean) > self.margin


def monte_carlo_error(values: np.ndarray, clusters: np.ndarray) -> tuple[float, float]:
    """The standard error of the mean, and half its 95% interval, for replicates that are alike within a cluster."""
    sizes = np.bincount(clusters)
    count = np.count_nonzero(sizes)
    if count < 2:
        return np.nan, np.nan
    size = np.abs(values).max() or 1.0  # so that no square overflows
    sums = np.bincount(clusters, (values - values.mean()) / size) if np.ptp(values) else np.zeros(1)
    error = float(size * np.sqrt(count / (count - 1) * np.square(sums).sum()) / len(values))
    return error, error * float(stdtrit(count - 1, 0.975))


class Evidence:
    def __init__(
        self, experiment: Experiment, outcomes: Mapping[str, Outcome], decision: DecisionTable | None = None
    ) -> None:
        self.experiment, self.outcomes, self.decision = experiment, dict(outcomes), decision
        self.study, self.spec = experiment.study, experiment.study.spec
        self.baseline, self.lead = self.spec.baseline, next(iter(self.spec.measures))
        self.labels = labels(self.spec.alternatives)
        self.scales = {name: Scale.of(self.spec, name) for name in self.spec.measures}
        self.accounts = water_accounts(experiment.supply)
        self.goal_chances = {
            (alternative, goal): chance_by_year(first, self.spec.years)
            for alternative, outcome in outcomes.items()
            for goal, first in outcome.goal_years.items()
        }
        self.kept: dict[str, Any] = {}  # what further runs for the report found
        self._contrasts: dict[tuple[str, str, str], Contrast] = {}

    def named(self, alternative: str) -> str:
        return quoted(self.labels[alternative])

    def period(self, measure: str) -> str:
        """The years that a measure's summary averages."""
        return year_span([self.spec.start_year + year for year in evaluated_years(self.spec, measure)])

    def averaged(self, measure: str) -> str:
        """Such as "averaged over 2025 to 2054", or "in 2054"."""
        return f"{'averaged over' if len(evaluated_years(self.spec, measure)) > 1 else 'in'} {self.period(measure)}"

    def mean(self, alternative: str, measure: str) -> float:
        return float(self.outcomes[alternative].averages[measure].mean())

    def spread(self, alternative: str, measure: str) -> np.ndarray:
        """(mean, p05, p50, p95) of the replicates' averages."""
        return mean_and_quantiles(self.outcomes[alternative].averages[measure])

    def error(self, values: np.ndarray) -> tuple[float, float]:
        """As `monte_carlo_error`, for [replicate] values of this run."""
        return monte_carlo_error(values, self._clusters) if self.is_random else (0.0, 0.0)

    def contrast(self, alternative: str, measure: str, against: str | None = None) -> Contrast:
        key = (alternative, measure, against or self.baseline)
        if key not in self._contrasts:
            difference = paired(self.outcomes[alternative].averages[measure], self.outcomes[key[2]].averages[measure])
            error = self.error(difference) if alternative != key[2] else (0.0, 0.0)
            mean, low, _, high = mean_and_quantiles(difference).tolist()
            shares = float(np.mean(difference > 0)), float(np.mean(difference < 0))
            self._contrasts[key] = Contrast(mean, low, high, *shares, *error)
        return self._contrasts[key]

    def sign(self, measure: str) -> int:
        """1 if more of a measure is better, and -1 if less is."""
        return 1 if self.spec.measures[measure].more_is_better else -1

    def ranking(self, measure: str) -> list[str]:
        """The alternatives from best to worst mean. Equal ones keep the study's order."""
        return sorted(self.outcomes, key=lambda name: -self.sign(measure) * self.contrast(name, measure).mean)

    def unsettled_pairs(self, measure: str) -> list[tuple[str, str]]:
        """Neighbours in the ranking, and alternatives beside the baseline, whose order lies within the error."""
        order = self.ranking(measure)
        pairs = [*pairwise(order), *(sorted((one, self.baseline), key=order.index) for one in order)]
        distinct = dict.fromkeys((one, other) for one, other in pairs)
        return [(one, other) for one, other in distinct if self.contrast(one, measure, other).is_unsettled]

    def chance(self, share: float) -> str:
        """A share of the replicates, in words that claim no more than the run shows."""
        return chance(share, self.spec.replicates) if self.is_random else "yes" if share >= 0.5 else "no"

    @property
    def has_intervals(self) -> bool:
        return self.is_random and self.spec.replicates > 1

    @cached_property
    def is_random(self) -> bool:
        """Whether chance moves any result."""
        if self.spec.replicates == 1:
            return bool(self.sources_of_chance)
        outcomes = self.outcomes.values()
        return any(np.ptp(own) > TIE * np.abs(own).max() for one in outcomes for own in one.averages.values()) or any(
            not np.allclose(own[:, 1], own[:, 3], rtol=TIE, atol=0) for one in outcomes for own in one.yearly.values()
        )

    @cached_property
    def draws(self) -> Draws:
        return draw_parameters(self.study)

    @cached_property
    def calibrated(self) -> dict[Key, np.ndarray]:
        """[set] draws of the parameters that come from a calibration."""
        return draw_parameters(replace(self.study, ranges={})).values

    @cached_property
    def sources_of_chance(self) -> list[str]:
        spec, supply = self.spec, self.experiment.supply
        noisy: set[Any] = set()

        def visit(key: Key, value: Any) -> None:
            if key and key[-1] in ("sd", "error_cv") and isinstance(value, float) and value > 0:
                noisy.add(key[-1])

        walk([spec.river, *map(spec.managed, spec.alternatives)], visit)
        reads_water = bool(spec.river.flow_metrics or supply.measures) and supply.archive.recorded
        found = {
            "the order of wet and dry years": reads_water
            and spec.hydrology.sequence == "resample"
            and len(supply.pool) > 1,
            "good and bad years for fish": "sd" in noisy,
            "the luck of single fish": spec.whole_fish,
            "survey error": "error_cv" in noisy,
            "the values of uncertain parameters": self.draws.varies,
        }
        return [source for source, present in found.items() if present]

    @cached_property
    def _clusters(self) -> np.ndarray:
        """Replicates that share a draw of the parameters are not independent."""
        replicates, rows = np.arange(self.spec.replicates), self.draws.rows
        if rows is not None and len(np.unique(rows)) >= _FEWEST_CLUSTERS:
            return rows[replicates % PARAMETER_SETS]
        return replicates % PARAMETER_SETS if self.draws.varies else replicates
