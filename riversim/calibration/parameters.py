"""The parameters of a calibration: those that the file names by path, and its extra errors and catchabilities."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from riversim.amounts import amount, unitless
from riversim.calibration.observations import Group, Observation, heading_of, words_of
from riversim.calibration.priors import Prior, lognormal
from riversim.calibration.schema import CalibrationSpec, ParameterSpec, PriorSpec
from riversim.decisions.factors import parameter_label
from riversim.engine.parameters import refusal_alone
from riversim.errors import InputError, suggest
from riversim.study.document import Key, dotted
from riversim.study.fields import Mistake
from riversim.study.loading import Study, varies_by_replicate
from riversim.study.paths import find, value_at
from riversim.study.river import Recruitment, River
from riversim.study.units import Dimension, is_unit, parse_quantity

Role = Literal["model", "catchability", "recruitment_spread", "extra_error"]
Refusal = Callable[[Any], str | None]

_DIMENSIONS: tuple[Dimension, ...] = ("length", "weight", "flow")
_INSIDE = 1e-5  # how far within an open limit a bound is put, so that six digits cannot round onto it
_VAGUE = 5.0  # the standard deviation of a log catchability that nothing is known of


@dataclass(frozen=True, eq=False)
class Parameter:
    """Roles: `model` goes through the engine; `recruitment_spread` and `extra_error` only weigh the misfits."""

    name: str
    label: str
    role: Role
    prior: Prior
    start: float | None = None
    keys: tuple[Key, ...] = ()
    group: Group | None = None
    source: str = ""
    vague: bool = False  # the prior is riversim's, and only its centre is set, from the data

    @property
    def is_weight(self) -> bool:
        """A share of the recruits. It is fitted as a weight, and scaled with its fellows."""
        return any(key[-3:-1] == ("recruitment", "shares") for key in self.keys)


def named_parameters(spec: CalibrationSpec, study: Study) -> list[Parameter]:
    found: list[Parameter] = []
    for name, stated in spec.parameters.items():
        keys = tuple(dict.fromkeys(_key(path, stated, study) for path in stated.paths or [name]))
        for key in (key for key in keys for other in found if key in other.keys):
            raise stated.mistake(f"{dotted(key)} is fitted twice", "Name it once.")
        if len({key[-1] if _is_recruitment_spread(study, key) else "" for key in keys}) > 1:
            raise stated.mistake("these paths are of different kinds", "Tie a recruitment sd only to others.", "paths")
        role: Role = "recruitment_spread" if _is_recruitment_spread(study, keys[0]) else "model"
        name = name if stated.paths else dotted(keys[0])
        label = stated.label or (name if stated.paths else parameter_label(study, keys[0]))
        prior = _prior_of(stated, keys, study)
        source = stated.source or ("" if stated.is_stated else _source_at(study, keys[0]))
        found.append(Parameter(name, label, role, prior, value_at(study.spec, keys[0]), keys, source=source))
    uses = Counter(one.label for one in found)
    return [one if uses[one.label] == 1 else replace(one, label=f"{one.label} ({one.name})") for one in found]


def _source_at(study: Study, key: Key) -> str:
    """The value's own source, or that of the nearest mapping above it."""
    above = [getattr(value_at(study.spec, key[:depth]), "source", None) for depth in range(len(key) - 1, 0, -1)]
    return next(filter(None, [study.notes[key].source if key in study.notes else None, *above]), "")


def _key(path: str, stated: ParameterSpec, study: Study) -> Key:
    first, tops = path.strip().replace("[", ".").split(".")[0], ("river", "management", "initial")
    at = ("paths",) if stated.paths else ()
    if first not in (*tops, *River.model_fields):
        mend = f"A path begins with species, management or initial. {suggest(first, ['species', *tops])}"
        raise stated.mistake(f"'{path}' is not the path of a parameter", mend, *at)
    try:
        key = find(study.spec, path if first in tops else f"river.{path.strip()}")
    except InputError as error:
        mend = f"{error.mend} A value must be written in the river or the calibration before it can be fitted."
        raise stated.mistake(f"unknown parameter: {error.problem}", mend, *at) from None
    if not varies_by_replicate(study.spec, key):
        mend = "Name one number of a species, of management or of initial. Whole numbers and water cannot be fitted."
        raise stated.mistake(f"{dotted(key)} cannot be fitted", mend, *at)
    if key[-1] in ("sd", "error_cv") and not _is_recruitment_spread(study, key):
        mend = "Only recruitment varies from year to year in a fit. Other yearly variation shows as extra error."
        raise stated.mistake(f"{dotted(key)} cannot be fitted", mend, *at)
    return key


def _is_recruitment_spread(study: Study, key: Key) -> bool:
    return key[-1] in ("sd", "autocorrelation") and isinstance(value_at(study.spec, key[:-1]), Recruitment)


def _prior_of(stated: ParameterSpec, keys: tuple[Key, ...], study: Study) -> Prior:
    written = value_at(study.spec, keys[0])
    if stated.is_stated:
        return stated_prior(stated, lambda one: next(filter(None, (refusal_alone(study, k, one) for k in keys)), None))
    if keys[0] not in study.ranges:
        mend = "Give it `bounds: [lowest, highest]`, `mean` and `sd`, or `median` and `cv`."
        raise stated.mistake("this parameter has no prior, and its value has no range", mend)
    return Prior("triangular", *study.ranges[keys[0]], written)


def stated_prior(stated: PriorSpec, refusal: Refusal) -> Prior:
    """Cut where the values would be refused."""
    low, high = -math.inf, math.inf
    if stated.bounds:
        low, high = (_number(text, stated, "bounds", refusal) for text in stated.bounds)
        if low >= high:
            raise stated.mistake("the bounds are swapped or equal", "Put the lower first.", "bounds")
        low, high = _usable(low, high, stated, refusal), _usable(high, low, stated, refusal)
    if stated.mean is None and stated.median is None:
        if stated.log and low <= 0:
            raise stated.mistake("bounds on the log scale must be above zero", "Raise the lower one.", "bounds")
        return Prior("flat", low, high, log=bool(stated.log))
    name = "mean" if stated.median is None else "median"
    centre = _number(getattr(stated, name), stated, name, refusal)
    inside = _usable(centre, centre + (abs(centre) or 1), stated, refusal, name)
    if not low <= inside <= high:
        raise stated.mistake(f"the {name} lies outside the bounds", "Move one or the other.", name)
    if stated.cv is None:
        prior = Prior("normal", centre=centre, spread=_number(stated.sd or "", stated, "sd", refusal))
    else:
        prior = lognormal(centre, stated.cv)
    if prior.spread <= 0 or (prior.log and centre <= 0):
        raise stated.mistake(
            "this must be above zero", "To hold a value fixed, do not name it.", "median" if prior.log else "sd"
        )
    least, most = (_furthest(inside, float(end), refusal) for end in prior.value(np.array([-12.0, 12.0])))
    return replace(prior, low=max(low, least), high=min(high, most))


def _number(text: str, stated: PriorSpec, name: str, refusal: Refusal) -> float:
    """A number, a percentage, or one with a unit that the parameter takes."""
    value, unit = unitless(text), (amount(text) or (0, ""))[1]
    dimension = next((one for one in _DIMENSIONS if is_unit(unit, one)), None)
    if dimension and not refusal(text):
        value = parse_quantity(text, dimension)
    if value is None:
        raise stated.mistake(f"'{text}' is not a value that this parameter can have", "Write a number.", name)
    return value


def _usable(value: float, towards: float, stated: PriorSpec, refusal: Refusal, name: str = "bounds") -> float:
    """A bound may be a limit that is itself not allowed, such as 0 for a value that must be above it."""
    problem, nudged = refusal(value), value + _INSIDE * (towards - value)
    if problem and refusal(nudged):
        raise stated.mistake(problem, "Keep the prior to values that the parameter can have.", name)
    return nudged if problem else value


def _furthest(inside: float, wanted: float, refusal: Refusal) -> float:
    """The value nearest to `wanted` that is not refused."""
    if not refusal(wanted):
        return wanted
    good, bad = inside, wanted
    for _ in range(200):
        middle = (good + bad) / 2
        good, bad = (good, middle) if refusal(middle) else (middle, bad)
        if abs(good - bad) < 1e-13 * max(abs(good), abs(inside), 1e-3):
            break
    limit = round(good, 9) + 0.0
    return limit + _INSIDE * (inside - limit) if refusal(limit) else limit


def nuisance_parameters(observations: list[Observation], study: Study) -> list[Parameter]:
    """A catchability and an extra error for each group that has not been given a known one."""
    found = []
    for role in ("catchability", "extra_error"):
        groups = dict.fromkeys(getattr(row.series, role) for row in observations)
        for group in filter(None, groups):
            rows = [row for row in observations if getattr(row.series, role) == group]
            stated = getattr(rows[0].series.entry, role)
            if stated is None or stated.known is None:
                found.append(_nuisance(role, group, rows, stated, study))
    names = [one.name for one in found]
    return [
        replace(one, name=f"{one.name} ({count + 1})", label=f"{one.label} ({count + 1})")
        if (count := names[:index].count(one.name))
        else one
        for index, one in enumerate(found)
    ]


def _nuisance(role: Role, group: Group, rows: list[Observation], stated: PriorSpec | None, study: Study) -> Parameter:
    series, is_stated = rows[0].series, bool(stated and stated.is_stated)
    words = [word for name, word in words_of(series, study.spec).items() if name in dict(group.words)]
    what = ", ".join([heading_of(series, study.spec), *words])
    if stated and is_stated:
        prior = stated_prior(stated, _above_zero)
    elif role == "catchability":
        prior = Prior("normal", 0, math.inf, 1.0, _VAGUE, log=True)
    elif all(row.error for row in rows):
        prior = Prior("normal", 0, math.inf, 0.0, 0.1 if series.kind == "mean_length" else 0.5)
    else:  # it is all the error that some rows have, so it cannot be 0
        prior = lognormal(0.05 if series.kind == "mean_length" else 0.3, 1.0)
    label = f"{role.replace('_', ' ').capitalize()} ({what})"
    source = stated.source or "" if stated else ""
    vague = role == "catchability" and not is_stated
    return Parameter(f"{role}: {what}", label, role, prior, group=group, source=source, vague=vague)


def _above_zero(value: Any) -> str | None:
    return None if isinstance(value, float) and value > 0 else f"{value} is not above zero"


def deviating_species(spec: CalibrationSpec, study: Study, parameters: list[Parameter]) -> list[str]:
    """The species whose recruitment is fitted year by year."""
    species, fitted = study.spec.river.species, {key for one in parameters for key in one.keys}
    varying = [name for name, one in species.items() if one.recruitment.sd or (*one.recruitment.key, "sd") in fitted]
    for name in spec.deviations or ():
        if name not in species:
            mend = f"List species, or write [] for none. {suggest(name, species)}"
            raise Mistake(f"unknown species '{name}'", mend, ("deviations",))
        if name not in varying:
            raise Mistake(f"the recruitment of {name} has no sd", "Give it one, or fit it.", ("deviations",))
    chosen = [name for name in varying if spec.deviations is None or name in spec.deviations]
    for one, stated in zip(parameters, spec.parameters.values(), strict=True):
        if one.role == "recruitment_spread" and not any(key[2] in chosen for key in one.keys):
            mend = "Give the species a recruitment sd, and list it under `deviations`."
            raise stated.mistake("this cannot be fitted without the species' yearly deviations", mend)
    return chosen
