"""Which uncertain values drive the difference between two alternatives: Sobol's indices, by SALib.

Sobol's method needs independent values, and a calibration's parameters are not. So its draws stay whole, as one factor,
and each parameter's own share is then read from the same runs by RBD-FAST, which needs no independence.
"""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riversim.decisions.comparison import Progress, check_finite, thread_pool
from riversim.decisions.dials import as_text, bare, turned
from riversim.decisions.factors import Factor, Uncertainty, parameter_label, uncertainty_of
from riversim.decisions.points import SETS_AT_ONCE
from riversim.decisions.trials import TIE, extrapolation_warning, narrowed, paired, score, score_sets
from riversim.decisions.warnings import setup_warnings, start_warnings
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS, triangular
from riversim.errors import import_extra
from riversim.hydrology.supply import Supply
from riversim.study.checks import known
from riversim.study.document import Key, dotted
from riversim.study.loading import Study
from riversim.study.paths import value_at
from riversim.study.searches import Sensitivity

REPLICATES = 32
COLUMNS = [
    *("parameter", "label", "drawn_from", "first_order", "first_order_margin", "total", "total_margin"),
    *("low", "high", "mean_at_low", "mean_at_high"),
]
_TAIL = 0.2  # "low" and "high" are the lowest and highest fifth of a parameter's values
_HARMONICS = 6
_COLUMNS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Influence:
    """`outcomes` is, for each independent set of parameters, the mean difference over its replicates.

    With no `against`, as the study has one alternative, it is the measure itself. `table` has COLUMNS, the most
    influential first. `inputs` has the sets' values under each parameter's name.
    """

    study: Study
    alternative: str
    against: str | None
    measure: str
    table: pd.DataFrame
    inputs: pd.DataFrame
    outcomes: np.ndarray
    chance_share: float  # of the variance among single replicates, what no knowledge of the parameters would remove
    sets: int
    replicates: int
    factors: list[Factor]
    warnings: list[str]


def plan_sensitivity(study: Study) -> tuple[Sensitivity, Study, Uncertainty]:
    spec = study.spec
    block = spec.sensitivity or Sensitivity.model_validate({})
    with study.locating():
        for key in ("alternative", "against"):
            known(block, key, spec.alternatives, "alternative")
        known(block, "measure", [*spec.measures, *spec.goals], "measure or goal")
        if block.against is not None and (block.alternative == block.against or len(spec.alternatives) == 1):
            raise block.mistake("this compares an alternative with itself", "Name two alternatives.", "against")
    base = bare(study)
    return block, base, uncertainty_of(study, base, block)


def analyse_sensitivity(study: Study, *, threads: int | None = None, progress: Progress | None = None) -> Influence:
    import_extra("SALib", "decisions")
    from SALib.sample import sobol

    tell = progress or (lambda doing, share: None)
    tell("Choosing the parameters", None)
    block, base, uncertainty = plan_sensitivity(study)
    spec, factors = base.spec, uncertainty.factors
    measure, replicates = (
        block.measure or next(iter(spec.measures)),
        block.replicates or min(spec.replicates, REPLICATES),
    )
    seed = spec.seed % (2**32 - 1) + 1  # SALib takes 0 for no seed
    design = sobol.sample(
        _cube(len(factors)), 1 << (block.samples - 1).bit_length(), calc_second_order=False, seed=seed
    )
    with thread_pool(threads) as pool:
        pair = _pair(base, block, measure, pool)
        runs = _Runs(base.changed({"replicates": replicates}), factors, pair, measure, pool)
        runs.run(design, tell)
    tell("Sharing out the variance", None)
    free = np.isin(np.arange(len(design)) % (len(factors) + 2), (0, len(factors) + 1))  # the rest repeat their values
    inputs, table = _indices(base, uncertainty, design, runs.means, free, seed)
    within, between = runs.variances[free].mean(), runs.means[free].var()
    warnings = [*extrapolation_warning(runs.outside), *runs.notes, *_setup_warnings(base, factors)]
    share = float(within / (within + between)) if within else 0.0
    return Influence(
        study, *pair, measure, table, inputs, runs.means[free], share, len(design), replicates, factors, warnings
    )


def _setup_warnings(base: Study, factors: list[Factor]) -> list[str]:
    """Of the study as written, and at the ends of each value that is varied."""
    dials = [one.dial.stepped(2) for one in factors if one.dial]
    ends = [turned(base, [dial], [value]) for dial in dials for value in (dial.values[0], dial.values[-1])]
    return list(dict.fromkeys(warning for study in (base, *ends) for warning in setup_warnings(study.spec)))


def _cube(count: int) -> dict[str, Any]:
    return {"num_vars": count, "names": [f"x{index}" for index in range(count)], "bounds": [[0.0, 1.0]] * count}


def _experiment(study: Study, measure: str, values: Any, draws: np.ndarray) -> Experiment:
    with study.locating():
        supply = Supply(study)
    own = narrowed(study, [measure]) if measure in study.spec.measures else narrowed(study, [], [measure])
    return Experiment(own, values, draws=draws, supply=supply)


def _pair(base: Study, block: Sensitivity, measure: str, pool: Executor) -> tuple[str, str | None]:
    """The alternative and what it is set against. Whichever is not named is the baseline, or the best of the rest."""
    spec = base.spec
    if len(spec.alternatives) == 1:
        return spec.baseline, None
    named = block.against or spec.baseline
    if block.alternative not in (None, named):
        return str(block.alternative), named
    others = [name for name in spec.alternatives if name != named]
    if len(others) > 1:
        experiment = _experiment(base, measure, {}, np.arange(PARAMETER_SETS))
        sign = -1 if measure in spec.measures and not spec.measures[measure].more_is_better else 1
        others.sort(key=lambda name: -sign * score(experiment, name, pool).of(measure).mean())
    return (named, others[0]) if block.alternative else (others[0], named)


class _Runs:
    """Every set of parameters meets the same luck, so that only the parameters tell their results apart."""

    def __init__(
        self, base: Study, factors: list[Factor], pair: tuple[str, str | None], measure: str, pool: Executor
    ) -> None:
        self.base, self.factors, self.pair, self.measure, self.pool = base, factors, pair, measure, pool
        self.outside: list[float] = []
        self.notes: list[str] = []

    def run(self, design: np.ndarray, tell: Progress) -> None:
        self.means, self.variances, done = np.empty(len(design)), np.empty(len(design)), 0
        for study, rows in self._batches(design):
            values = self._differences(study, design[rows])
            self.means[rows], self.variances[rows] = values.mean(1), values.var(1)
            done += len(rows)
            tell("Simulating", done / len(design))

    def _batches(self, design: np.ndarray) -> Iterator[tuple[Study, np.ndarray]]:
        """A study for each combination of levels, with the rows of the design that have it."""
        own = [(one, one.dial, column) for one, column in zip(self.factors, design.T, strict=True) if one.dial]
        levels = [one.values(column) if one.levels else np.zeros(len(design), dtype=int) for one, _, column in own]
        groups = np.array(levels, dtype=int).reshape(len(own), len(design)).T
        size = max(1, min(SETS_AT_ONCE // 4, _COLUMNS_AT_ONCE // self.base.spec.replicates))
        for group in np.unique(groups, axis=0) if own else [groups[0]]:
            dials = [dial for _, dial, _ in own]
            setting = [
                dial.values[at] if dial.values else dial.written((dial.low + dial.high) / 2)
                for dial, at in zip(dials, group, strict=True)
            ]
            study, rows = turned(self.base, dials, setting), np.flatnonzero((groups == group).all(1))
            for first in range(0, len(rows), size):
                yield study, rows[first : first + size]

    def _differences(self, study: Study, design: np.ndarray) -> np.ndarray:
        """[set, replicate]."""
        values, draws = dict[Key, np.ndarray](), np.zeros(len(design), dtype=int)
        for factor, column in zip(self.factors, design.T, strict=True):
            if factor.kind == "calibration":
                draws = _draws(column)
            elif factor.kind == "even":
                values |= dict.fromkeys(factor.keys, factor.values(column))
            elif factor.kind == "range":
                for key in study.ranges.keys() & factor.keys:  # a level may have replaced its rule
                    low, high = study.ranges[key]
                    values[key] = triangular(column, low, value_at(study.spec, key), high)
        experiment, results = _experiment(study, self.measure, values, draws), []
        for name in filter(None, self.pair):
            sets = score_sets(experiment, name, len(design), 1, self.pool)
            results.append(np.array([one.of(self.measure) for one in sets]))
            self.outside.append(sets[0].outside)
            check_finite(study, sets[int(np.argmin(np.isfinite(results[-1]).all(1)))].measures)
        notes = [*experiment.notes, *start_warnings(experiment)]
        self.notes += [note for note in notes if not any(note[:30] == other[:30] for other in self.notes)]
        return paired(*results) if len(results) == 2 else results[0]


def _draws(shares: np.ndarray) -> np.ndarray:
    return np.minimum(shares * PARAMETER_SETS, PARAMETER_SETS - 1).astype(int)


def _indices(
    base: Study, uncertainty: Uncertainty, design: np.ndarray, means: np.ndarray, free: np.ndarray, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The independent sets' values, and the table of indices. These are blank if nothing varies."""
    from SALib.analyze import sobol

    factors, outcomes = uncertainty.factors, means[free]
    varies = np.ptp(outcomes) > TIE * np.abs(outcomes).max()
    found = sobol.analyze(_cube(len(factors)), means, calc_second_order=False, seed=seed) if varies else {}
    inputs, rows = dict[str, Any](), list[list[Any]]()
    for index, factor in enumerate(factors):
        shares = [found[name][index] if varies else np.nan for name in ("S1", "S1_conf", "ST", "ST_conf")]
        if factor.kind != "calibration":
            values = factor.values(design[free, index])
            inputs[factor.name] = np.array(factor.level_names)[values] if factor.levels else values
            rows.append([factor.name, factor.label, factor.kind, *shares, *_extremes(factor.levels, values, outcomes)])
            continue
        rows.append([factor.name, factor.label, "calibration", *shares, None, None, np.nan, np.nan])
        for key, drawn in uncertainty.calibrated.items():
            inputs[dotted(key)] = values = drawn[_draws(design[free, index])]
            shares = [*(_own_share(values, outcomes, seed) if varies else [np.nan] * 2), np.nan, np.nan]
            rows.append(
                [dotted(key), parameter_label(base, key), "posterior", *shares, *_extremes((), values, outcomes)]
            )
    table = pd.DataFrame(rows, columns=COLUMNS)
    uses = Counter(table.label)
    table["label"] = [
        label if uses[label] == 1 else name for name, label in zip(table.parameter, table.label, strict=True)
    ]
    return pd.DataFrame(inputs), table.sort_values("first_order", ascending=False, kind="stable", ignore_index=True)


def _own_share(values: np.ndarray, outcomes: np.ndarray, seed: int) -> list[float]:
    """A calibrated parameter's first-order index and its margin. A draw that came up twice counts once."""
    from SALib.analyze import rbd_fast

    means = pd.Series(outcomes).groupby(values).mean()
    if len(means) < 8 * _HARMONICS:
        return [np.nan, np.nan]
    found = rbd_fast.analyze(_cube(1), means.index.to_numpy()[:, None], means.to_numpy(), M=_HARMONICS, seed=seed)
    return [found[name][0] * means.var(ddof=0) / outcomes.var() for name in ("S1", "S1_conf")]


def _extremes(levels: tuple[Any, ...], values: np.ndarray, outcomes: np.ndarray) -> list[Any]:
    """A low and a high value, and the mean outcome at each. Of levels, those with the least and greatest outcome."""
    if levels:
        means = pd.Series(outcomes).groupby(values).mean()
        low, high = sorted((int(means.idxmin()), int(means.idxmax())))
        return [as_text(levels[low]), as_text(levels[high]), means[low], means[high]]
    order, count = np.argsort(values, kind="stable"), round(_TAIL * len(values))
    tails = order[:count], order[-count:]
    return [*(float(values[tail].mean()) for tail in tails), *(float(outcomes[tail].mean()) for tail in tails)]
