"""Try policies on one sample of replicates. Every policy meets the same luck, and none is run twice."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riversim.decisions.constraints import Reading
from riversim.decisions.dials import Dial, as_text, in_metric
from riversim.decisions.points import Answer, run_points
from riversim.decisions.policies import OPTIMIZED, Problem
from riversim.decisions.trials import Scores, paired, standard_error
from riversim.engine.parameters import PARAMETER_SETS
from riversim.errors import InputError

SAFETY = 2.5  # standard errors: a limit kept by this much is broken on fresh draws about one time in 160
REFUSED = 1e6  # the shortfall of a policy that cannot be run
_AT_ONCE = 4  # policies for one thread


@dataclass(frozen=True)
class Trial:
    """What one policy did. The arrays of objectives and limits are in the problem's order."""

    place: np.ndarray  # [dial], from 0 to 1
    setting: tuple[Any, ...]
    values: np.ndarray  # [objective]
    gains: np.ndarray  # [objective]: the mean paired difference from the baseline
    errors: np.ndarray  # [objective]: its standard error
    losses: np.ndarray  # [objective], scaled so that less is better
    readings: tuple[Reading, ...]
    room: np.ndarray  # [limit]: the slack beyond the safety margin, scaled
    metric: tuple[Any, ...] = ()  # the setting, for CSV
    refusal: InputError | None = None

    @property
    def shortfall(self) -> float:
        """Zero if every limit is kept with its safety margin."""
        return REFUSED if self.refusal else min(float(np.maximum(-self.room, 0).sum()), REFUSED / 2)

    @property
    def is_feasible(self) -> bool:
        return self.refusal is None and all(reading.is_met for reading in self.readings)

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Lowest for the best."""
        return not self.is_feasible, self.shortfall, float(self.losses[0])


def choices(dial: Dial) -> int | None:
    """How many values a dial has; None if it turns smoothly."""
    return len(dial.values) or (None if dial.kind == "number" else round(dial.high - dial.low) + 1)


def value_of(dial: Dial, place: float) -> Any:
    """Rounded before it is tried, so that the policy which is written down is the one which was judged."""
    if count := choices(dial):
        at = min(max(int(place * count), 0), count - 1)
        return dial.values[at] if dial.values else dial.written(dial.low + at)
    return dial.between(place)


def setting_at(dials: Sequence[Dial], place: Iterable[float]) -> tuple[Any, ...]:
    return tuple(value_of(dial, float(at)) for dial, at in zip(dials, place, strict=True))


def _least_errors(problem: Problem, earlier: Sequence[Trial], replicates: int) -> list[float]:
    """For each limit, the standard error of one event that the sample may have missed.

    A fine search finds the policy that, in its sample, happens never to lose a year of filling: no difference, and no
    error. Such a tie is trusted only if earlier trials show that chance plays no part, or that a tie is all there is.
    """
    if all(map(choices, problem.dials)):
        return [0.0] * len(problem.limits)
    ran = [trial for trial in earlier if trial.refusal is None]
    return [
        limit.one_event(problem.base.spec)
        / replicates
        * any(trial.readings[index].error for trial in ran)
        * any(trial.room[index] > 0 and not trial.shortfall for trial in ran)
        for index, limit in enumerate(problem.limits)
    ]


class Judge:
    def __init__(
        self,
        problem: Problem,
        replicates: int,
        seed: int,
        pool: Executor,
        counted: Callable[[int], None],
        earlier: Sequence[Trial] = (),
    ) -> None:
        """`counted` hears how many policies have been tried. `earlier` are trials on another sample."""
        self._least_errors = _least_errors(problem, earlier, replicates)
        self.problem, self.replicates, self._pool, self.counted = problem, replicates, pool, counted
        self._base = problem.base.changed({"replicates": replicates, "seed": seed})
        (answer,) = run_points(self._base, [], [[]], problem.question(self._base.spec.baseline), pool)
        if isinstance(answer, InputError):
            raise answer
        self._usual = answer.scores[self._base.spec.baseline]
        self._trials: dict[str, Trial] = {}
        # The margin covers this sample's error, and that of the fresh sample which will check it.
        independent = [min(count, PARAMETER_SETS) for count in (replicates, problem.base.spec.replicates)]
        self._margin = SAFETY * math.sqrt(1 + independent[0] / independent[1])
        self.baseline = self._trial(np.empty(0), (), self._usual)

    @property
    def trials(self) -> list[Trial]:
        return list(self._trials.values())

    def best(self) -> Trial:
        return min(self._trials.values(), key=lambda trial: trial.rank)

    def one(self, place: np.ndarray) -> Trial:
        return self.many([place])[0]

    def many(self, places: Iterable[np.ndarray]) -> list[Trial]:
        asked = [(np.array(place, dtype=float), setting_at(self.problem.dials, place)) for place in places]
        names = [as_text(list(setting)) for _, setting in asked]
        new = list({name: one for name, one in zip(names, asked, strict=True) if name not in self._trials}.values())
        pieces = [new[first : first + _AT_ONCE] for first in range(0, len(new), _AT_ONCE)]
        done = self._pool.map(self._run, pieces) if len(pieces) > 1 else (self._run(one, self._pool) for one in pieces)
        for trials in done:
            self._trials |= {as_text(list(trial.setting)): trial for trial in trials}
            self.counted(len(self._trials))
        return [self._trials[name] for name in names]

    def _run(self, piece: list[tuple[np.ndarray, tuple[Any, ...]]], pool: Executor | None = None) -> list[Trial]:
        settings, question = [setting for _, setting in piece], self.problem.question(OPTIMIZED)
        answers = run_points(self._base, self.problem.dials, settings, question, pool)
        return [
            self._answered(*one, answer) if isinstance(answer, Answer) else self._refused(*one, answer)
            for one, answer in zip(piece, answers, strict=True)
        ]

    def _answered(self, place: np.ndarray, setting: tuple[Any, ...], answer: Answer) -> Trial:
        metric = (in_metric(answer.study, dial, value) for dial, value in zip(self.problem.dials, setting, strict=True))
        return replace(self._trial(place, setting, answer.scores[OPTIMIZED]), metric=tuple(metric))

    def _trial(self, place: np.ndarray, setting: tuple[Any, ...], scores: Scores) -> Trial:
        rows = []
        for objective in self.problem.objectives:
            own, usual = scores.of(objective.name), self._usual.of(objective.name)
            gain = paired(own, usual)
            loss = -objective.sign * gain.mean() / (abs(usual.mean()) or 1)
            rows.append((own.mean(), gain.mean(), standard_error(gain), loss))
        readings, room = [], []
        for limit, least in zip(self.problem.limits, self._least_errors, strict=True):
            readings.append(reading := limit.read(scores, self._usual))
            size = max(abs(reading.required), abs(limit.read(self._usual, self._usual).value)) or 1
            room.append((reading.slack - self._margin * max(reading.error, least)) / size)
        values, gains, errors, losses = np.array(rows).T
        return Trial(place, setting, values, gains, errors, losses, tuple(readings), np.array(room))

    def _refused(self, place: np.ndarray, setting: tuple[Any, ...], error: InputError) -> Trial:
        blank, count = np.full(len(self.problem.objectives), np.nan), len(self.problem.limits)
        return Trial(place, setting, blank, blank, blank, np.zeros(len(blank)), (), -np.ones(count), (), error)
