"""Run a study at many settings. Those that differ only in the fish's and anglers' numbers share one call."""

from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.decisions.comparison import check_finite
from riversim.decisions.dials import Dial, as_text, key_of, turned
from riversim.decisions.trials import Scores, narrowed, score_sets
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS, draw_parameters
from riversim.errors import InputError
from riversim.hydrology.supply import Supply
from riversim.study.document import Key
from riversim.study.loading import Study, varies_by_replicate
from riversim.study.paths import value_at

SETS_AT_ONCE = 4096


@dataclass(frozen=True)
class Question:
    """What to run and record. `yearly` names the measures whose single years are wanted."""

    alternatives: Sequence[str]
    measures: Sequence[str]
    goals: Sequence[str] = ()
    yearly: Collection[str] = ()


@dataclass(frozen=True)
class Answer:
    study: Study
    scores: dict[str, Scores]  # by alternative
    notes: list[str]


def batch_key(study: Study, path: str) -> Key | None:
    """The key at `path`, if the kernel can give each replicate its own value there."""
    key = key_of(study, path)
    return key if key and varies_by_replicate(study.spec, key) and "fitted_range" not in key else None


def run_points(
    base: Study,
    dials: Sequence[Dial],
    settings: Sequence[Sequence[Any]],
    question: Question,
    pool: Executor | None = None,
) -> list[Answer | InputError]:
    """For each setting of the dials, what `riversim run` would give with those values, or why it would refuse."""
    answers: dict[int, Answer | InputError] = {}
    groups: dict[tuple[Any, ...], dict[int, Study]] = {}
    for index, values in enumerate(settings):
        try:
            study = turned(base, dials, values)
        except InputError as error:
            answers[index] = error
            continue
        shape = tuple(
            (not isinstance(value, dict) and batch_key(study, path)) or as_text(value)
            for dial, value in zip(dials, values, strict=True)
            for path in dial.paths
        )
        groups.setdefault(shape, {})[index] = study
    for shape, group in groups.items():
        keys = [part for part in shape if isinstance(part, tuple)]
        answers |= zip(group, _run_group(list(group.values()), keys, question, pool), strict=True)
    return [answers[index] for index in range(len(settings))]


def _run_group(
    studies: list[Study], keys: list[Key], question: Question, pool: Executor | None
) -> Iterator[Answer | InputError]:
    uncertain = studies[0].ranges or studies[0].spec.river.posterior
    draws = min(studies[0].spec.replicates, PARAMETER_SETS) if uncertain else 1
    size = SETS_AT_ONCE // draws if keys else 1
    for first in range(0, len(studies), size):
        yield from _run_or_refuse(studies[first : first + size], keys, draws, question, pool)


def _run_or_refuse(
    studies: list[Study], keys: list[Key], draws: int, question: Question, pool: Executor | None
) -> Sequence[Answer | InputError]:
    """One setting that the engine refuses, such as a stock with no equilibrium, does not stop the rest."""
    try:
        return _run_batch(studies, keys, draws, question, pool)
    except InputError as error:
        if len(studies) == 1:
            return [error]
    return [answer for study in studies for answer in _run_or_refuse([study], keys, draws, question, pool)]


def _run_batch(
    studies: list[Study], keys: list[Key], draws: int, question: Question, pool: Executor | None
) -> list[Answer]:
    """Each study has `draws` parameter sets, one after the other."""
    drawn = [draw_parameters(study).values for study in studies] if keys else []
    values = {
        key: np.concatenate(
            [
                own[key][:draws] if key in own else np.full(draws, value_at(study.spec, key))
                for study, own in zip(studies, drawn, strict=True)
            ]
        )
        for key in keys
    }
    with studies[0].locating():
        supply = Supply(studies[0])
    experiment = Experiment(
        narrowed(studies[0], question.measures, question.goals),
        values,
        draws=np.tile(np.arange(draws), len(studies)),
        supply=supply,
    )
    scores = {
        name: score_sets(experiment, name, len(studies), draws, pool, yearly=question.yearly)
        for name in question.alternatives
    }
    answers = []
    for index, study in enumerate(studies):
        own = {name: one[index] for name, one in scores.items()}
        for one in own.values():
            check_finite(study, one.measures)
        sets = np.arange(index * draws, (index + 1) * draws) % experiment.sets
        extinct = [name for name, gone in experiment.start.extinct.items() if gone[sets].all()]
        notes = [f"'{name}' is extinct at the start." for name in extinct if _is_wild(study, name)]
        answers.append(Answer(study, own, [*experiment.notes, *notes]))
    return answers


def _is_wild(study: Study, species: str) -> bool:
    return study.spec.river.species[species].recruitment.fixed != 0
