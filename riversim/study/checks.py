"""Checks across the parts of a study: every name must be defined, and every rule must be able to act."""

from collections.abc import Iterable, Mapping
from typing import Any

from riversim.errors import suggest
from riversim.study.calendar import Calendar, nearest, overlap
from riversim.study.fields import Mistake, Part, chosen, walk, within
from riversim.study.management import Management, Stocking, When
from riversim.study.measures import RESERVOIR_QUANTITIES, Goal, Measure
from riversim.study.river import OUT, Capacity, Hybridisation, Movement, Recruitment, River, Run, Spawning, Species
from riversim.study.schema import MAX_RECORDED, Initial, StudySpec
from riversim.study.searches import SEARCH_KEYS
from riversim.study.water import Effect, FlowMetric, Hydrology, Release, Reservoir

MAX_CLASSES = 20_000  # species × growth groups × ages × sections
MAX_TRIGGERS = 4


def check_study(spec: StudySpec) -> None:
    """Raise a Mistake for the first thing that is wrong."""
    _check_size(spec)
    parts: list[Part] = []
    walk(spec, lambda _, value: parts.append(value) if isinstance(value, Part) else None)
    parts = [part for part in parts if not set(part.key[:1]) & set(SEARCH_KEYS)]  # checked by their own commands
    for part in parts:
        _check_names(part, spec)
    for part in parts:
        _check_ages(part, spec.river)
        if check := _CHECKS.get(type(part)):
            check(part, spec)
    for name in spec.alternatives:
        _check_triggers(spec.managed(name))
    _check_measure_loops(spec.measures)
    if spec.initial == "calibrated":
        _check_calibrated_start(spec)


def flow_names(river: River) -> list[str]:
    return list(dict.fromkeys([*river.flows, *([river.reservoir.outflow] if river.reservoir else [])]))


def triggers(management: Management) -> list[When]:
    """The distinct conditions of the rules that react to monitoring."""
    return list({condition_of(rule.when): rule.when for rule in management.actions() if rule.when}.values())


def condition_of(when: When) -> tuple[Any, ...]:
    """Equal for conditions that are always met together."""
    numbers = (when.below, when.above, when.error_cv)
    return when.measure, when.delay, when.permanent, *(id(n) if hasattr(n, "shape") else n for n in numbers)


def _check_size(spec: StudySpec) -> None:
    recorded = spec.replicates * spec.years * len(spec.measures)
    if recorded > MAX_RECORDED:
        problem = f"replicates × years × measures is {recorded:,}, past the limit of {MAX_RECORDED:,}"
        raise Mistake(problem, "Use fewer replicates, years or measures.", ("replicates",))
    per_section = sum(
        (one.max_age + 1) * (one.growth.groups if one.growth else 1) for one in spec.river.species.values()
    )
    if per_section * len(spec.river.sections) > MAX_CLASSES:
        problem = f"species × growth groups × ages × sections is past the limit of {MAX_CLASSES:,}"
        raise spec.river.mistake(problem, "Use fewer sections, ages or growth groups.", "sections")


def known(part: Part, key: str, names: Iterable[str], kind: str) -> None:
    """Every name under `key` must be among `names`."""
    value = getattr(part, key)
    choices = list(names)
    for name in [value] if isinstance(value, str) else value or ():
        if name not in choices:
            below = (key.rstrip("_"), name) if isinstance(value, Mapping) else (key.rstrip("_"),)
            raise part.mistake(f"unknown {kind} '{name}'", suggest(name, choices), *below)


def _check_names(part: Part, spec: StudySpec) -> None:
    river, fields = spec.river, type(part).model_fields
    lookups: dict[str, tuple[Iterable[str], str]] = {
        **dict.fromkeys(("species", "competition", "shared_with", "with_"), (river.species, "species")),
        **dict.fromkeys(("section", "shares"), (river.sections, "section")),
        **dict.fromkeys(("measure", "terms"), (spec.measures, "measure")),
        "season": (river.seasons, "season"),
        "metric": (river.flow_metrics, "flow metric"),
    }
    if isinstance(part, Movement | Run):
        lookups["from_"] = river.sections, "section"
        lookups["to"] = [*river.sections, *[OUT] * isinstance(part, Movement)], "section"
    elif isinstance(part, FlowMetric | Release | Measure):
        lookups["flow"] = flow_names(river), "flow"
    elif isinstance(part, Reservoir):
        lookups["inflow"] = river.flows, "flow"
    elif isinstance(part, Hydrology):
        lookups |= {
            "flows": (river.flows, "flow"),
            "ranked_by": ([*river.flows, *river.flow_metrics], "flow or metric"),
        }
    if isinstance(part, Measure):
        lookups["over"] = spec.measures, "measure"
    for key, (names, kind) in lookups.items():
        if key in fields:
            known(part, key, names, kind)


def _species_of(part: Part, river: River) -> dict[str, Species]:
    if part.key[:2] == ("river", "species"):
        return {str(part.key[2]): river.species[str(part.key[2])]}
    return {name: river.species[name] for name in getattr(part, "species", None) or river.species}


def _check_ages(part: Part, river: River) -> None:
    ages = getattr(part, "ages", None)
    if ages is not None:
        oldest = max(species.max_age for species in _species_of(part, river).values())
        if not within(ages, range(oldest + 1)):
            raise part.mistake(f"no fish is of age {ages}", f"Choose ages from 0 to max_age, {oldest}.", "ages")


def _check_season_given(part: Spawning | Recruitment, spec: StudySpec) -> None:
    (species,) = _species_of(part, spec.river).values()
    if part.season is None and len(spec.river.seasons) > 1 and not species.sterile:
        raise part.mistake("the key 'season' is missing", "Choose from: " + ", ".join(spec.river.seasons) + ".")


def _check_others(part: Part, *keys: str) -> None:
    for key in keys:
        value = getattr(part, key)
        if part.key[2] in ([value] if isinstance(value, str) else value):
            raise part.mistake("a species cannot name itself here", "Name only other species.", key.rstrip("_"))


def _check_recruitment(recruitment: Recruitment, spec: StudySpec) -> None:
    _check_season_given(recruitment, spec)
    _check_others(recruitment, "competition")
    for name in recruitment.competition:
        if spec.river.species[name].spawning is None:
            raise recruitment.mistake(f"'{name}' lays no eggs", "Let it share a capacity instead.", "competition", name)


def _check_hybridisation(hybridisation: Hybridisation, spec: StudySpec) -> None:
    _check_others(hybridisation, "with_")
    (own,) = _species_of(hybridisation, spec.river).values()
    other = spec.river.species[hybridisation.with_].spawning
    if other is None or (len(spec.river.seasons) > 1 and own.spawning and other.season != own.spawning.season):
        raise hybridisation.mistake("the two species do not spawn in the same season", "Give them the same.", "with")


def _check_capacity(capacity: Capacity, spec: StudySpec) -> None:
    _check_others(capacity, "competition", "shared_with")
    if capacity.fish_per_km is not None:
        _need_lengths(capacity, spec.river, "fish_per_km")


def _need_lengths(part: Capacity | Measure, river: River, key: str) -> None:
    for name in part.section or river.sections:
        if river.sections[name].length is None:
            raise part.mistake(f"the section '{name}' has no length", "Give it one, such as {length: 4 km}.", key)


def _check_stocking(stocking: Stocking, spec: StudySpec) -> None:
    for name, species in _species_of(stocking, spec.river).items():
        if stocking.age > species.max_age:
            raise stocking.mistake(f"no {name} is of age {stocking.age}", f"Use an age up to {species.max_age}.", "age")


def _check_release(release: Release, spec: StudySpec) -> None:
    river = spec.river
    if release.metric is not None and river.flow_metrics[release.metric].file is None:
        mend = "Change its flow instead: give flow, from and to."
        raise release.mistake(f"'{release.metric}' is worked out from a flow", mend, "metric")
    if release.by_storage and (river.reservoir is None or release.flow != river.reservoir.outflow):
        raise release.mistake("only a reservoir's outflow can depend on storage", "Add river.reservoir.", "by_storage")
    if river.reservoir and release.flow == river.reservoir.inflow:
        mend = f"Use the outflow, '{river.reservoir.outflow}'. To change the inflow, use hydrology.scale."
        raise release.mistake("a release rule cannot change a reservoir's inflow", mend, "flow")
    calendar = Calendar(river.seasons)
    window = calendar.window(release.from_, release.to)
    if release.move and overlap(window, nearest(calendar.window(release.move.from_, release.move.to), window)):
        raise release.mistake("the two windows overlap", "Move water between windows that share no date.", "move")
    if release.pulse and release.pulse.date and len(calendar.window(release.from_, release.pulse.date)) > len(window):
        raise release.mistake("the peak lies outside the window", "Choose a date from `from` to `to`.", "pulse", "date")


def _check_measure(measure: Measure, spec: StudySpec) -> None:
    river = spec.river
    if measure.per_km:
        _need_lengths(measure, river, "per_km")
    if measure.quantity in RESERVOIR_QUANTITIES and river.reservoir is None:
        raise measure.mistake(f"{measure.quantity} needs a reservoir", "Add river.reservoir.", "quantity")
    if measure.quantity == "water_released" and not (measure.flow or river.reservoir or len(river.flows) == 1):
        mend = suggest("", river.flows) if river.flows else "Give the river a flow under `flows`, and name it here."
        raise measure.mistake("the key 'flow' is missing", mend)
    if measure.quantity in ("spawners", "eggs", "spr", "recruits"):
        species = _species_of(measure, river).values()
        events = [one.recruitment if measure.quantity == "recruits" else one.spawning for one in species]
        seasons = [event.season or next(iter(river.seasons)) for event in events if event]
        if not seasons:
            raise measure.mistake("the chosen species do not spawn", "Give them spawning and maturity.", "quantity")
        if not chosen(measure.season, seasons):
            raise measure.mistake(f"there are no {measure.quantity} in that season", "Remove 'season'.", "season")


def _check_measure_loops(measures: Mapping[str, Measure]) -> None:
    waiting = dict(measures)
    for _ in range(20):
        waiting = {name: one for name, one in waiting.items() if any(other in waiting for other in one.depends_on)}
    for name, measure in waiting.items():
        raise measure.mistake(f"'{name}' is defined in terms of itself", "Break the loop of `over` and `terms`.")


def _check_goal(goal: Goal, spec: StudySpec) -> None:
    if goal.by is not None and goal.by < spec.start_year:
        raise goal.mistake(
            f"{goal.by} is before the start, {spec.start_year}", "Give a calendar year in the run.", "by"
        )


def _check_initial(initial: Initial, spec: StudySpec) -> None:
    for name, species in _species_of(initial, spec.river).items():
        if initial.numbers is not None and len(initial.numbers) > species.max_age + 1:
            mend = f"Give at most {species.max_age + 1} numbers, for ages 0 to {species.max_age}."
            raise initial.mistake(f"there are more numbers than {name} has ages", mend, "numbers")


def _check_calibrated_start(spec: StudySpec) -> None:
    posterior = spec.river.posterior
    if posterior is None or posterior.state is None:
        raise Mistake(
            "the river is not a calibrated one", "Use the river file that `riversim calibrate` writes.", ("initial",)
        )
    if spec.start_year != posterior.next_year:
        mend = f"Write `start_year: {posterior.next_year}`, or use `initial: equilibrium`."
        raise Mistake(f"the calibrated state is that of the start of {posterior.next_year}", mend, ("start_year",))


def _check_triggers(management: Management) -> None:
    for when in triggers(management)[MAX_TRIGGERS:]:
        raise when.mistake(f"an alternative can have at most {MAX_TRIGGERS} different conditions", "Use fewer.")


def check_metric_units(spec: StudySpec, written: Any) -> None:
    """A flow unit fits only a metric that is a flow. `written(key)` gives the data as typed."""

    def visit(key: Any, part: Any) -> None:
        if not isinstance(part, Effect):
            return
        metric = spec.river.flow_metrics[part.metric]
        if metric.is_flow or metric.file:  # a yearly table's header may declare the unit
            return
        for name in ("reference", "fitted_range", "logistic"):
            value = written((*key, name)) if getattr(part, name, None) is not None else None
            for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]:
                if isinstance(item, str) and item[-1:].isalpha() and item[:1].isdigit():
                    raise part.mistake(
                        f"'{part.metric}' is not a flow, so '{item}' does not fit", "Drop the unit.", name
                    )

    walk(spec, visit)


_CHECKS: dict[type, Any] = {
    Spawning: _check_season_given,
    Recruitment: _check_recruitment,
    Hybridisation: _check_hybridisation,
    Capacity: _check_capacity,
    Stocking: _check_stocking,
    Release: _check_release,
    Measure: _check_measure,
    Goal: _check_goal,
    Initial: _check_initial,
}
