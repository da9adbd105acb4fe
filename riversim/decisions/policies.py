"""The problem that `optimize` solves: one alternative whose values may change, beside the baseline."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from riversim.decisions.constraints import Limit, limits_of
from riversim.decisions.dials import Dial, make_dials, owner_of, paths_of, turned
from riversim.decisions.points import Question
from riversim.errors import InputError, suggest
from riversim.study.checks import known
from riversim.study.document import Key, Place
from riversim.study.loading import Change, Study, without_searches
from riversim.study.management import Management
from riversim.study.searches import Optimize, Vary

OPTIMIZED = "optimized"
_LEVERS = [name for name in Management.model_fields if name not in ("source", "basis")]


@dataclass(frozen=True)
class Objective:
    name: str  # a measure, or else a goal
    sign: int  # 1 to maximise


@dataclass(frozen=True)
class Problem:
    study: Study
    base: Study  # the baseline, and OPTIMIZED as a copy of `template`
    template: str
    borrowed: tuple[str, ...]  # the keys of `management` that were copied into it
    dials: list[Dial]
    objectives: list[Objective]
    limits: list[Limit]

    def question(self, alternative: str) -> Question:
        names, measures = [one.name for one in self.objectives], self.base.spec.measures
        return Question(
            [alternative],
            [*(name for name in names if name in measures), *(one.name for one in self.limits if not one.is_goal)],
            [*(name for name in names if name not in measures), *(one.name for one in self.limits if one.is_goal)],
            {one.name for one in self.limits if one.chance is not None},
        )


def pose_problem(study: Study) -> Problem:
    block, spec = study.spec.optimize, study.spec
    if block is None or not block.vary:
        mend = "Add an `optimize` block with `vary`, or give --vary PATH=LOW:HIGH for a value of an alternative."
        raise study.document.error(("optimize",), "there is nothing to vary", mend)
    if spec.baseline == OPTIMIZED:
        raise study.document.error(("alternatives", OPTIMIZED), "the result takes this name", "Rename the baseline.")
    with study.locating():
        known(block, "alternative", spec.alternatives, "alternative")
        for key in ("maximize", "minimize"):
            known(block, key, [*spec.measures, *spec.goals], "measure or goal")
        limits = [limit for constraint in block.constraints for limit in limits_of(constraint, spec)]
        template, rests = _inside_one_alternative(study, block)
    levers = dict.fromkeys(_first_word(rest) for own in rests.values() for rest in own)
    given = spec.alternatives[template].model_fields_set
    borrowed = tuple(key for key in levers if key not in given and key in spec.management.model_fields_set)
    base = study.with_changes([_two_alternatives(study, template, borrowed), *without_searches(study)])
    paths = {name: tuple(f"alternatives.{OPTIMIZED}.{rest}" for rest in own) for name, own in rests.items()}
    dials = make_dials(study, base, block.vary, paths)
    return Problem(study, base, template, borrowed, dials, _objectives(study, block), limits)


def _objectives(study: Study, block: Optimize) -> list[Objective]:
    given = [
        Objective(name, sign) for names, sign in ((block.maximize, 1), (block.minimize, -1)) for name in names or ()
    ]
    name, first = next(iter(study.spec.measures.items()))
    return given or [Objective(name, 1 if first.more_is_better else -1)]


def _first_word(path: str) -> str:
    return path.replace("[", ".").split(".")[0]


def _inside_one_alternative(study: Study, block: Optimize) -> tuple[str, dict[str, list[str]]]:
    """The alternative to improve, and each dial's paths from there."""
    names = list(study.spec.alternatives)
    paths = {name: paths_of(name, vary) for name, vary in block.vary.items()}
    owners = (owner_of(path, names) for own in paths.values() for path in own)
    template = block.alternative or next(filter(None, owners), names[0])
    return template, {
        name: [_rest(study, block.vary[name], path, template) for path in own] for name, own in paths.items()
    }


def _rest(study: Study, vary: Vary, path: str, template: str) -> str:
    names = list(study.spec.alternatives)
    owner = owner_of(path, names)
    if owner not in (None, template):
        mend = "Vary the values of one alternative at a time."
        raise vary.mistake(f"this lies in '{owner}', but the alternative to improve is '{template}'", mend)
    if owner is None and path.startswith("alternatives."):
        name = path.split(".")[1]
        raise vary.mistake(f"this is no value inside an alternative '{name}'", suggest(name, names))
    rest = path.removeprefix(f"alternatives.{owner}." if owner else "management.")
    if (lever := _first_word(rest)) not in _LEVERS:
        mend = f"Vary a value under {', '.join(_LEVERS)}. For the river or the water, use `riversim sweep`."
        raise vary.mistake(f"'{path}' is not something that managers decide", mend)
    if path.startswith("management.") and lever in study.spec.alternatives[template].model_fields_set:
        raise vary.mistake(f"'{template}' replaces this key of management", f"Vary alternatives.{template}.{rest}.")
    return rest


def _two_alternatives(study: Study, template: str, borrowed: Sequence[str]) -> Change:
    document, baseline = study.document, study.spec.baseline
    written = document.data.get("alternatives", {})
    own = {key: value for key, value in (written.get(template) or {}).items() if key not in ("label", "description")}
    own |= {key: document.data["management"][key] for key in borrowed}
    sources: dict[Key, Key] = {(baseline,): ("alternatives", baseline), (OPTIMIZED,): ("alternatives", template)}
    sources |= {(OPTIMIZED, key): ("management", key) for key in borrowed}
    places = {
        (*target, *at[2:]): place
        for target, source in sources.items()
        for at, place in document.places.items()
        if at[:2] == source
    }
    value = {baseline: written.get(baseline) or {}, OPTIMIZED: own}
    return Change("alternatives", value, document.place(("alternatives",)), places)


def check_dials(problem: Problem, settings: Sequence[Sequence[Any]]) -> None:
    """Each end and each listed value must be allowed beside one of some `settings` of the other dials."""
    for axis, dial in enumerate(problem.dials):
        for value in dial.values or (dial.written(dial.low), dial.written(dial.high)):
            errors: list[InputError] = []
            for setting in settings:
                try:
                    turned(problem.base, problem.dials, [*setting[:axis], value, *setting[axis + 1 :]])
                    break
                except InputError as error:
                    errors.append(error)
            else:
                errors[0].key = (errors[0].key or "").replace(f".{OPTIMIZED}.", f".{problem.template}.", 1) or None
                raise errors[0]


def study_with(problem: Problem, policies: Mapping[str, tuple[str, Sequence[Any]]], seed: int) -> Study:
    """The user's study with only its baseline and these alternatives, each given as its label and setting."""
    study, baseline = problem.study, problem.study.spec.baseline
    alternatives = {baseline: problem.base.document.data["alternatives"][baseline]}
    for name, (label, setting) in policies.items():
        own = turned(problem.base, problem.dials, setting).document.data["alternatives"][OPTIMIZED]
        alternatives[name] = {"label": label} | own
    origin: Place = study.document.place(())
    changes = [change for change in without_searches(study) if change.path != "hypotheses"]
    changes += [Change("alternatives", alternatives, origin), Change("seed", seed, origin)]
    for hypothesis, one in study.spec.hypotheses.items():
        key = ("hypotheses", hypothesis, "set")
        settings = {new: value for path, value in one.set.items() for new in _moved(problem, path, list(policies))}
        if settings != one.set:
            changes.append(Change(".".join(key), copy.deepcopy(settings), study.document.place(key)))
    return study.with_changes(changes)


def _moved(problem: Problem, path: str, names: Sequence[str]) -> list[str]:
    """Where a hypothesis's path leads once the alternatives `names` stand in for the template."""
    spec = problem.study.spec
    owner = owner_of(path, list(spec.alternatives))
    rest = path.removeprefix(f"alternatives.{owner}." if owner else "management.")
    copied = owner == problem.template or (path.startswith("management.") and _first_word(rest) in problem.borrowed)
    return [path] * (owner in (None, spec.baseline)) + [f"alternatives.{name}.{rest}" for name in names if copied]
