"""A second, small run for the report: fish by section and by length, and the flows that the fish met."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from riversim.decisions.comparison import average_over, evaluated_years, mean_and_quantiles
from riversim.decisions.evidence import Evidence
from riversim.decisions.trials import narrowed
from riversim.engine.experiment import Experiment
from riversim.study.display import Scale, number, shown
from riversim.study.fields import within
from riversim.study.loading import Study
from riversim.study.measures import Measure
from riversim.study.schema import StudySpec

SECTIONS = ["alternative", "count", "section", "mean", "p05", "p50", "p95"]
LENGTHS = ["alternative", "species", "from_mm", "to_mm", "mean", "p05", "p50", "p95"]
_REPLICATES = 256
_MOST_VALUES = 10_000_000  # replicates × years × measures
_MOST_CLASSES = 20
_BY_SECTION = ("abundance", "biomass", "spawners", "eggs", "recruits", "catch", "harvest", "yield")
_BIG_FISH = 406.4  # mm; 16 inches, the quality length of trout

Wanted = dict[tuple[Any, ...], Measure]


@dataclass(frozen=True)
class Axis:
    """A measure's (mean, p05, p50, p95) for each alternative."""

    scale: Scale
    spreads: dict[str, np.ndarray]


@dataclass(frozen=True)
class Details:
    replicates: int
    sections: pd.DataFrame  # SECTIONS
    counts: dict[str, Scale]  # what each `count` of that table is
    lengths: pd.DataFrame  # LENGTHS; the last class has no upper end
    metrics: dict[str, dict[str, np.ndarray]]  # by metric and alternative: (mean, p05, p50, p95) of single years
    harvest_and_big_fish: tuple[Axis, Axis] | None


def with_measures(study: Study, wanted: Wanted, keep: list[str]) -> tuple[Study, dict[tuple[Any, ...], str]]:
    """The study with further measures, and the names that they have in it. No user's name holds a tab."""
    names, bare = {key: f"\t{index}" for index, key in enumerate(wanted)}, narrowed(study, keep)
    measures = bare.spec.measures | {names[key]: one for key, one in wanted.items()}
    return replace(bare, spec=bare.spec.model_copy(update={"measures": measures})), names


def count_of(**selectors: Any) -> Measure:
    return Measure.model_validate({"quantity": "abundance"} | selectors)


def details(evidence: Evidence) -> Details:
    if "details" not in evidence.kept:
        evidence.kept["details"] = _details(evidence)
    return evidence.kept["details"]


def _details(evidence: Evidence) -> Details:
    spec, (counts, wanted) = evidence.spec, _by_section(evidence)
    angling = _angling(spec)
    wanted |= _by_length(spec) | {("angling", label): one for label, one in angling.items() if isinstance(one, Measure)}
    wanted |= {("metric", name): count_of(quantity="flow_metric", metric=name) for name in spec.river.flow_metrics}
    replicates = min(spec.replicates, _REPLICATES, max(1, _MOST_VALUES // (spec.years * max(len(wanted), 1))))
    found = _run(evidence, wanted, replicates) if wanted else {}

    def table(kind: str, columns: list[str]) -> pd.DataFrame:
        keys = [key for key in found if key[0] == kind]
        rows = [(name, *key[1:], *found[key][name]) for name in spec.alternatives for key in keys]
        return pd.DataFrame(rows, columns=columns)

    axes = [
        Axis(Scale(label, "fish", 1.0), found["angling", label]) if isinstance(one, Measure) else axis_of(evidence, one)
        for label, one in angling.items()
    ]
    metrics = {key[1]: own for key, own in found.items() if key[0] == "metric"}
    pair = (axes[0], axes[1]) if axes else None
    return Details(replicates, table("section", SECTIONS), counts, table("length", LENGTHS), metrics, pair)


def axis_of(evidence: Evidence, measure: str) -> Axis:
    return Axis(evidence.scales[measure], {name: evidence.spread(name, measure) for name in evidence.outcomes})


def _run(evidence: Evidence, wanted: Wanted, replicates: int) -> dict[tuple[Any, ...], dict[str, np.ndarray]]:
    """The first replicates of the main run again, averaged over the same years as the leading measure."""
    study, names = with_measures(evidence.study, wanted, [])
    experiment = Experiment(study, draws=np.arange(replicates), supply=evidence.experiment.supply)
    years = evaluated_years(evidence.spec, evidence.lead)
    found: dict[tuple[Any, ...], dict[str, np.ndarray]] = {key: {} for key in wanted}
    for alternative in evidence.outcomes:
        paths = experiment.run(alternative, np.arange(replicates))
        for key, name in names.items():
            values = paths.measures[name]
            own = values.flatten() if key[0] == "metric" else average_over(values, years)
            found[key][alternative] = mean_and_quantiles(own) if np.isfinite(own).all() else np.full(4, np.nan)
    return found


def _older_ages(spec: StudySpec, species: str) -> str:
    return "1+" if spec.river.species[species].max_age else "0"


def _by_section(evidence: Evidence) -> tuple[dict[str, Scale], Wanted]:
    """The leading measure, if it can be split so, and each species from age 1."""
    spec, lead = evidence.spec, evidence.spec.measures[evidence.lead]
    if len(spec.river.sections) == 1:
        return {}, {}
    measures = {
        f"{name}, age {_older_ages(spec, name)}": count_of(species=name, ages=_older_ages(spec, name))
        for name in spec.river.species
    }
    season = f", {next(iter(spec.river.seasons))}" if len(spec.river.seasons) > 1 else ""
    scales = {count: Scale(count + season, "fish", 1.0) for count in measures}
    if lead.quantity in _BY_SECTION and not (lead.over or lead.per_km):
        own = lead.model_copy(update={"section": None})
        label = definition(spec, own) if lead.section else evidence.scales[evidence.lead].label
        measures = {count: one for count, one in measures.items() if _counted(spec, one) != _counted(spec, own)}
        measures = {evidence.lead: own} | {count: one for count, one in measures.items() if count != evidence.lead}
        scales[evidence.lead] = replace(evidence.scales[evidence.lead], label=label)
    wanted: Wanted = {
        ("section", count, section): one.model_copy(update={"section": (section,)})
        for count, one in measures.items()
        for section in spec.river.sections
    }
    return {count: scales[count] for count in measures}, wanted


def _counted(spec: StudySpec, one: Measure) -> tuple[Any, ...]:
    """Equal for two measures that count the same fish."""
    species, season = one.species or tuple(spec.river.species), one.season or (next(iter(spec.river.seasons)),)
    return one.quantity, species, season, within(one.ages, range(101)), one.min_length, one.max_length


def definition(spec: StudySpec, measure: Measure) -> str:
    """Such as "abundance, age 2+, summer"."""
    unit, factor = shown(spec, "mm")
    lengths = (("from", measure.min_length), ("under", measure.max_length))
    parts = [
        measure.quantity.capitalize(),
        *(measure.species or ()),
        *([f"age {measure.ages}"] if measure.ages else ()),
        *(f"{word} {number(length * factor)} {unit}" for word, length in lengths if length is not None),
        *(measure.season or ()),
    ]
    return ", ".join(parts)


def length_edges(spec: StudySpec, species: str) -> list[float]:
    """In millimetres, at round numbers of the study's unit."""
    one, (_, factor) = spec.river.species[species], shown(spec, "mm")
    assert one.growth is not None
    longest = _longest_mean(spec, species) * (1 + 2 * one.growth.cv) * factor
    steps = (0.25, 0.5, 1, 2, 4, 10, 20, 50) if spec.units == "us" else (5, 10, 25, 50, 100, 250, 500, 1000)
    step = next(step for step in steps if longest / step <= _MOST_CLASSES)
    return [round(index * step / factor, 6) for index in range(int(longest / step) + 1)]


def _longest_mean(spec: StudySpec, species: str) -> float:
    one = spec.river.species[species]
    growth = one.growth
    return float(growth.l_inf * -np.expm1(-growth.k * max(one.max_age + 1 - growth.t0, 0))) if growth else 0.0


def _by_length(spec: StudySpec) -> Wanted:
    wanted: Wanted = {}
    for name in (name for name, one in spec.river.species.items() if one.growth):
        fish = count_of(species=name, ages=_older_ages(spec, name))
        for low, high in pairwise([*length_edges(spec, name), None]):
            wanted["length", name, low, high] = fish.model_copy(update={"min_length": low, "max_length": high})
    return wanted


def _angling(spec: StudySpec) -> dict[str, Measure | str]:
    """Harvest and big fish, by label: the names of the study's own measures, or else new ones."""
    rules = [rule for name in spec.alternatives for rule in spec.managed(name).fishing]
    fished = {name for rule in rules for name in rule.species or spec.river.species}
    sized = [name for name, one in spec.river.species.items() if one.growth and name in fished]
    if not sized or len(spec.alternatives) == 1:
        return {}
    plain = {name: one for name, one in spec.measures.items() if not one.over}
    kept = [name for name, one in plain.items() if one.quantity in ("harvest", "yield")]
    big = [name for name, one in plain.items() if one.quantity == "abundance" and one.min_length and not one.max_length]
    big.sort(key=lambda name: -(plain[name].min_length or 0))
    big += [name for name, one in plain.items() if one.quantity == "qsd"]
    unit, factor = shown(spec, "mm")
    step = 1 if spec.units == "us" else 10
    length = max(
        step, step * int(min(_BIG_FISH, 0.85 * max(_longest_mean(spec, one) for one in sized)) * factor / step + 1e-9)
    )
    return {
        "Fish kept a year": kept[0] if kept else count_of(quantity="harvest"),
        f"Fish of {length} {unit} and longer": big[0] if big else count_of(species=sized, min_length=length / factor),
    }
