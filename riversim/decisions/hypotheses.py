"""The decision table: every alternative under every rival hypothesis, with regret."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from riversim.decisions.comparison import Outcome, Progress, check_finite, mean_and_quantiles
from riversim.decisions.goals import last_year
from riversim.decisions.trials import Scores, narrowed, paired, score, standard_error
from riversim.engine.experiment import Experiment
from riversim.errors import InputError
from riversim.hydrology.supply import Supply
from riversim.study.display import Scale, chance, labels, quoted
from riversim.study.loading import Study, changes_of, is_water
from riversim.study.schema import StudySpec
from riversim.study.searches import SEARCH_KEYS

DECISIONS = ["hypothesis", "weight", "alternative", "measure", "mean", "p05", "p95", "diff_mean", "regret", "regret_se"]
DECISION_GOALS = ["hypothesis", "weight", "alternative", "goal", "probability"]
_NOTABLE_CHANCE = 0.1  # a smaller difference between hypotheses in the chance of a goal is left to the table


@dataclass(frozen=True)
class DecisionTable:
    """For the study's leading measure, in metric units. Without weights, hypotheses count equally.

    table: DECISIONS. `regret` is how far the mean falls short of the best alternative's under that hypothesis.
    goals: DECISION_GOALS.
    overall: for each alternative, the weighted `mean` and `regret`, and the `worst_regret`.
    sentence: whether the best choice changes.
    """

    measure: str
    table: pd.DataFrame
    goals: pd.DataFrame
    overall: pd.DataFrame
    sentence: str
    warnings: list[str]


def decision_table(
    experiment: Experiment, outcomes: Mapping[str, Outcome], pool: Executor, progress: Progress | None = None
) -> DecisionTable | None:
    """None if the study has no hypotheses. `experiment` and `outcomes` are those of the main run."""
    study, spec = experiment.study, experiment.study.spec
    if not study.rivals:
        return None
    measure, scores, warnings = next(iter(spec.measures)), {}, []
    for done, (name, rival) in enumerate(study.rivals.items()):
        if progress:
            progress("Trying the hypotheses", done / len(study.rivals))
        if _content(rival) == _content(study):
            scores[name] = {alternative: _from_outcome(spec, one) for alternative, one in outcomes.items()}
            continue
        try:
            supply = experiment.supply if _same_water(study, name) else Supply(rival)
            own = Experiment.with_uncertainty(narrowed(rival, [measure], spec.goals), supply=supply)
            scores[name] = {alternative: score(own, alternative, pool) for alternative in spec.alternatives}
            for one in scores[name].values():
                check_finite(rival, one.measures)
        except InputError as error:
            error.problem = f"under the hypothesis '{name}', {error.problem}"
            raise
        warnings += [f"Under the hypothesis '{name}': {note}" for note in _new_notes(own, experiment)]
    weights = _weights(spec)
    table = pd.DataFrame(
        [(name, weights[name], *row) for name, own in scores.items() for row in _rows(spec, measure, own)],
        columns=DECISIONS,
    )
    chances = [
        (name, weights[name], alternative, goal, float(met.mean()))
        for name, own in scores.items()
        for alternative, one in own.items()
        for goal, met in one.goals.items()
    ]
    overall = _overall(table)
    goals = pd.DataFrame(chances, columns=DECISION_GOALS)
    sentence = _sentence(spec, measure, table, overall) + _goal_in_doubt(spec, goals, overall)
    return DecisionTable(measure, table, goals, overall, sentence, warnings)


def _content(study: Study) -> Any:
    """Equal for two studies that give the same results."""
    values = study.spec.model_dump(exclude_unset=True, exclude=set(SEARCH_KEYS))
    return repr(values), study.ranges, [study.file_at(key) for key in study.table_keys()]


def _same_water(study: Study, hypothesis: str) -> bool:
    keys = [tuple(change.path.split(".")) for change in changes_of(study, hypothesis)]
    return all(key[:2] == ("river", "species") or (len(key) > 3 and _about_anglers(key)) for key in keys)


def _about_anglers(key: tuple[str, ...]) -> bool:
    return key[0] == "management" and key[1].isidentifier() and not is_water(key)


def _new_notes(own: Experiment, main: Experiment) -> list[str]:
    extinct = [
        f"'{name}' is extinct at the start{'' if gone.all() else ' in some parameter draws'}."
        for name, gone in own.start.extinct.items()
        if gone.any() and not np.any(main.start.extinct.get(name, False))
    ]
    return [note for note in own.notes if note not in main.notes] + extinct


def _from_outcome(spec: StudySpec, outcome: Outcome) -> Scores:
    met = {name: first <= last_year(spec.goals[name], spec.run_years) for name, first in outcome.goal_years.items()}
    return Scores(outcome.averages, met)


def _weights(spec: StudySpec) -> dict[str, float]:
    given = {name: 1.0 if one.weight is None else one.weight for name, one in spec.hypotheses.items()}
    return {name: weight / sum(given.values()) for name, weight in given.items()}


def _rows(spec: StudySpec, measure: str, scores: Mapping[str, Scores]) -> Iterable[tuple[Any, ...]]:
    sign = 1 if spec.measures[measure].more_is_better else -1
    values = {name: one.measures[measure] for name, one in scores.items()}
    best = max(values.values(), key=lambda own: sign * own.mean())
    for name, own in values.items():
        mean, low, _, high = mean_and_quantiles(own.copy())
        regret = sign * paired(best, own)
        difference = paired(own, values[spec.baseline]).mean()
        yield name, measure, mean, low, high, difference, max(0.0, regret.mean()), standard_error(regret)


def _overall(table: pd.DataFrame) -> pd.DataFrame:
    weighted = table.assign(mean=table["mean"] * table.weight, worst=table.regret, regret=table.regret * table.weight)
    totals = weighted.groupby("alternative", sort=False, as_index=False)
    return totals.agg(mean=("mean", "sum"), regret=("regret", "sum"), worst_regret=("worst", "max"))


def _named(parts: Mapping[str, Any], names: Iterable[str], joint: str = "and") -> str:
    *others, last = (quoted(labels(parts)[name]) for name in names)
    return f"{', '.join(others)} {joint} {last}" if others else last


def _sentence(spec: StudySpec, measure: str, table: pd.DataFrame, overall: pd.DataFrame) -> str:
    if len(spec.alternatives) == 1:
        return "There is only one alternative, so the hypotheses change the outlook but not the choice."
    best = {name: tuple(rows.alternative[rows.regret == 0]) for name, rows in table.groupby("hypothesis", sort=False)}
    always = list(overall.alternative[overall.worst_regret == 0])
    direction = "highest" if spec.measures[measure].more_is_better else "lowest"
    aim = f"{direction} on {_named(spec.measures, [measure])}"
    if len(always) == len(spec.alternatives):
        return f"The alternatives do not differ on {_named(spec.measures, [measure])} under any hypothesis."
    if always:
        verb = "is" if len(always) == 1 else "are equally"
        text = (
            f"The best choice does not change: {_named(spec.alternatives, always)} {verb} {aim} under every hypothesis."
        )
        return (
            text
            + _gain(spec, measure, table, always[0])
            + _least_settled(spec, table, always)
            + _too_close(spec, table)
        )
    cases = [
        f"{_named(spec.alternatives, choice, 'or')} under "
        + _named(spec.hypotheses, [name for name, own in best.items() if own == choice])
        for choice in dict.fromkeys(best.values())
    ]
    safest = overall.loc[overall.worst_regret.idxmin()]
    scale = Scale.of(spec, measure)
    text = f"The best choice changes with the hypothesis. The {aim} is {'; '.join(cases)}. "
    text += f"{_named(spec.alternatives, [safest.alternative])} risks least: it never falls short of the best by more "
    text += f"than {scale.with_unit(scale.text(safest.worst_regret), difference=True)}."
    if any(one.weight is not None for one in spec.hypotheses.values()):
        choice = _named(spec.alternatives, [overall.alternative[overall.regret.idxmin()]])
        text += f" With the study's weights, {choice} does best on average."
    return text + _too_close(spec, table)


def _gain(spec: StudySpec, measure: str, table: pd.DataFrame, alternative: str) -> str:
    """The choice may stand while the size of its gain does not."""
    scale, gains = Scale.of(spec, measure), table.diff_mean[table.alternative == alternative]
    low, high = (scale.text(value, signed=True) for value in (gains.min(), gains.max()))
    span = scale.with_unit(f"{low} to {high}", difference=True)
    return "" if low == high else f" Its difference from the baseline runs from {span}."


def _least_settled(spec: StudySpec, table: pd.DataFrame, best: list[str]) -> str:
    """Of the other alternatives, the one whose gain depends most on the hypothesis."""
    others = table[~table.alternative.isin([spec.baseline, *best])]
    swings = others.groupby("alternative", sort=False).diff_mean.agg(np.ptp)
    if not swings.any():
        return ""
    rows, scale = (
        others[others.alternative == swings.idxmax()].sort_values("diff_mean"),
        Scale.of(spec, table.measure[0]),
    )
    low, high = (
        f"{scale.with_unit(scale.text(row.diff_mean, signed=True), difference=True)} under "
        + _named(spec.hypotheses, [row.hypothesis])
        for row in (rows.iloc[0], rows.iloc[-1])
    )
    return f" The effect of {_named(spec.alternatives, [swings.idxmax()])} runs from {low} to {high}."


def _goal_in_doubt(spec: StudySpec, goals: pd.DataFrame, overall: pd.DataFrame) -> str:
    """The choice may stand while its chance of meeting the first goal does not."""
    choice = overall.alternative[overall.regret.idxmin()]
    rows = goals[(goals.alternative == choice) & (goals.goal == next(iter(spec.goals), None))].sort_values(
        "probability"
    )
    if rows.empty or np.ptp(rows.probability) < _NOTABLE_CHANCE:
        return ""
    low, high = (
        f"{chance(row.probability, spec.replicates)} under {_named(spec.hypotheses, [row.hypothesis])}"
        for row in (rows.iloc[0], rows.iloc[-1])
    )
    goal = _named(spec.goals, [rows.goal.iloc[0]])
    return f" With {_named(spec.alternatives, [choice])}, the chance of {goal} runs from {low} to {high}."


def _too_close(spec: StudySpec, table: pd.DataFrame) -> str:
    close = table.hypothesis[(table.regret > 0) & (table.regret < 2 * table.regret_se)].unique()
    if not len(close):
        return ""
    return f" Under {_named(spec.hypotheses, close)} the lead is within the Monte Carlo error: run more replicates."
