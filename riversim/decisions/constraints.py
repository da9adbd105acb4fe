"""What a policy must keep to, and how surely a sample of replicates shows that it does."""

import re
from dataclasses import dataclass

import numpy as np

from riversim.amounts import amount
from riversim.decisions.comparison import evaluated_years
from riversim.decisions.trials import Scores, paired, standard_error
from riversim.errors import InputError
from riversim.study.checks import known
from riversim.study.display import Scale, labels, number
from riversim.study.levels import metric_level
from riversim.study.schema import StudySpec
from riversim.study.searches import Constraint

_OF_BASELINE = re.compile(r"(?:(\d+\.?\d*)\s*%\s*of\s+)?(?:the\s+)?baseline", re.IGNORECASE)


@dataclass(frozen=True)
class Bound:
    sign: int  # 1 for at least, -1 for at most
    level: float
    of_baseline: bool = False  # the level is then a multiple of the baseline's own value

    def against(self, baseline: np.ndarray) -> np.ndarray:
        return self.level * baseline if self.of_baseline else np.full(baseline.shape, self.level)


@dataclass(frozen=True)
class Reading:
    """A limit as one sample found it. For a limit with a chance, the numbers are shares of years."""

    value: float
    required: float
    slack: float  # how far inside the limit; negative if it is broken
    error: float  # the standard error of the slack

    @property
    def is_met(self) -> bool:
        return self.slack >= 0


@dataclass(frozen=True)
class Limit:
    """One bound on a mean; or bounds that must hold together in a share of the years."""

    name: str
    is_goal: bool
    bounds: tuple[Bound, ...]
    chance: float | None = None

    def read(self, own: Scores, baseline: Scores) -> Reading:
        if self.chance is None:
            values, usual = (
                one.goals[self.name] * 1.0 if self.is_goal else one.of(self.name) for one in (own, baseline)
            )
            sign, required = self.bounds[0].sign, self.bounds[0].against(usual)
        else:
            years, usual = own.yearly[self.name], baseline.yearly[self.name]
            kept = [bound.sign * paired(years, bound.against(usual)) >= 0 for bound in self.bounds]
            values = np.all(kept, axis=0).mean(0)
            sign, required = 1, np.full(len(values), self.chance)
        slack = sign * float(paired(values.mean(), required.mean()))
        return Reading(
            float(values.mean()), float(required.mean()), slack + 0.0, standard_error(paired(values, required))
        )

    def one_event(self, spec: StudySpec) -> float:
        """If it counts events: how far one more in one replicate moves that replicate's value. Otherwise 0."""
        if self.is_goal:
            return 1.0
        counts = self.chance is not None or spec.measures[self.name].quantity in ("filled", "days_unmet")
        return counts / len(evaluated_years(spec, self.name))

    def scale(self, spec: StudySpec) -> Scale:
        """How its readings are shown."""
        own = goal_scale(spec, self.name) if self.is_goal else Scale.of(spec, self.name)
        return own if self.chance is None else Scale(own.label, "% of years", 100.0, is_chance=True)

    def in_words(self, spec: StudySpec) -> str:
        scale = goal_scale(spec, self.name) if self.is_goal else Scale.of(spec, self.name)

        def side(bound: Bound) -> str:
            share = "" if bound.level == 1 else f"{100 * bound.level:g}% of "
            level = f"{share}the baseline's" if bound.of_baseline else scale.with_unit(scale.text(bound.level))
            return f"at {'least' if bound.sign > 0 else 'most'} {level}"

        years = "" if self.chance is None else f", in {100 * self.chance:g}% of years"
        return f"{scale.label}: {' and '.join(map(side, self.bounds))}{years}"


def goal_scale(spec: StudySpec, goal: str) -> Scale:
    return Scale(labels(spec.goals)[goal], "% chance", 100.0, is_chance=True)


def scale_of(spec: StudySpec, name: str) -> Scale:
    """Of a measure, or else a goal."""
    return Scale.of(spec, name) if name in spec.measures else goal_scale(spec, name)


def limits_of(constraint: Constraint, spec: StudySpec) -> list[Limit]:
    """Raises a Mistake if the constraint does not fit the study."""
    known(constraint, "measure", spec.measures, "measure")
    known(constraint, "goal", spec.goals, "goal")
    name, is_goal = str(constraint.measure or constraint.goal), constraint.goal is not None
    bounds = tuple(_bound(constraint, side, spec) for side in constraint.given("at_least", "at_most"))
    if len(bounds) == 2 and bounds[0].of_baseline == bounds[1].of_baseline and bounds[0].level > bounds[1].level:
        raise constraint.mistake("at_least is above at_most", "Swap them.", "at_most")
    if constraint.chance is not None:
        return [Limit(name, is_goal, bounds, constraint.chance)]
    return [Limit(name, is_goal, (bound,)) for bound in bounds]


def _bound(constraint: Constraint, side: str, spec: StudySpec) -> Bound:
    text, sign = getattr(constraint, side).strip(), 1 if side == "at_least" else -1
    if match := _OF_BASELINE.fullmatch(text):
        return Bound(sign, float(match[1] or 100) / 100, of_baseline=True)
    if (found := amount(text)) is None:
        mend = "Write a number, `baseline`, or a share such as `90% of baseline`."
        raise constraint.mistake(f"'{text}' is not a level", mend, side)
    try:
        return Bound(sign, _level(*found, constraint.measure, spec))
    except InputError as error:
        raise constraint.mistake(error.problem, error.mend or "", side) from None


def _level(value: float, unit: str, measure: str | None, spec: StudySpec) -> float:
    """In the measure's metric unit. With no measure, it is a goal's chance."""
    if measure is None or Scale.of(spec, measure).is_chance:
        share = value / 100 if unit == "%" else value
        if unit not in ("", "%") or not 0 <= share <= 1:
            raise InputError(f"{value:g} {unit}".strip() + " is not a chance", mend="Write, for example, 0.9 or 90%.")
        return share
    if unit == "%" and not spec.measures[measure].over and spec.measures[measure].quantity not in ("qsd", "spr"):
        raise InputError(
            f"'%' is not a unit of '{measure}'", mend=f"Write `{number(value)}% of baseline`, or a number."
        )
    return metric_level(value, unit, measure, spec)
