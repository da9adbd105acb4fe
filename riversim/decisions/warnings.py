"""What a reader must know before trusting a comparison."""

from collections.abc import Iterable, Iterator

import numpy as np

from riversim.decisions.evidence import Evidence
from riversim.decisions.slips import slips
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS
from riversim.study.display import listed, percent, quoted
from riversim.study.document import dotted
from riversim.study.fields import within
from riversim.study.management import Action
from riversim.study.schema import StudySpec
from riversim.study.water import Release

_ENDLESS = 1e12  # fish


def start_warnings(experiment: Experiment) -> Iterator[str]:
    spec, start = experiment.study.spec, experiment.start
    stocked = {
        name
        for one in spec.alternatives
        for rule in spec.managed(one).stocking
        for name in rule.species or spec.river.species
    }
    for name, extinct in start.extinct.items():
        if extinct.any() and not (name in stocked and spec.river.species[name].recruitment.fixed == 0):
            which = "" if extinct.all() else f" in {percent(float(extinct.mean()))} of the parameter draws"
            given = name in start.already_born or spec.initial == "calibrated"
            why = "" if given else ", as it cannot sustain itself under the baseline"
            yield f"'{name}' is extinct at the start{which}{why}."
    if start.unsettled.any():
        which = "" if start.unsettled.all() else f" in {percent(float(start.unsettled.mean()))} of the parameter draws"
        yield f"The stock cycles or drifts, and reached no steady state{which}. The run starts from where it stood."


def stock_warnings(evidence: Evidence) -> Iterator[str]:
    """Of a stock that is gone, unsettled or boundless."""
    yield from start_warnings(evidence.experiment)
    counts = [name for name, one in evidence.spec.measures.items() if one.quantity == "abundance" and not one.over]
    if any(np.max(outcome.averages[name]) > _ENDLESS for outcome in evidence.outcomes.values() for name in counts):
        yield "The stock grows without limit. Give it a beta above zero, or a capacity."


def ratio_warnings(evidence: Evidence) -> Iterator[str]:
    for name in evidence.spec.measures:
        if any(name in outcome.undefined for outcome in evidence.outcomes.values()):
            yield f"In some years '{name}' had nothing to divide by, and was divided by 1: a mean of no fish is 0."


def ranking_warnings(evidence: Evidence, measures: Iterable[str]) -> Iterator[str]:
    """Of alternatives whose order another seed could reverse."""
    close = {name: pairs for name in measures if (pairs := evidence.unsettled_pairs(name))}
    if not close:
        return
    names = listed([quoted(evidence.scales[name].label) for name in close])
    count = len({frozenset(pair) for own in close.values() for pair in own})
    one, other = map(evidence.named, next(iter(close.values()))[0])
    more = f", and of {count - 1} more pair{'s' * (count > 2)}," if count > 1 else ""
    mend = "Run more replicates, or take them as equal."
    if evidence.draws.varies and evidence.spec.replicates >= 4 * PARAMETER_SETS:
        mend = f"Take them as equal: with {PARAMETER_SETS:,} parameter draws, more replicates may not settle it."
    if evidence.spec.replicates == 1:
        yield f"With one replicate the Monte Carlo error is unknown, and the ranking on {names} may be luck."
    else:
        yield f"The ranking of {one} and {other}{more} on {names} lies within the Monte Carlo error. {mend}"


def setup_warnings(spec: StudySpec) -> Iterator[str]:
    """Settings that do less than they seem to."""
    yield from slips(spec)
    years = spec.run_years
    span = f"the run ({years[0]} to {years[-1]})"
    for name, goal in spec.goals.items():
        if goal.by is not None and goal.by > years[-1]:
            yield f"The goal '{name}' is set for {goal.by}, after the end of {span}. Its chance is that by {years[-1]}."
    for chosen in dict.fromkeys([spec.evaluate, *(measure.years for measure in spec.measures.values())]):
        if chosen is not None and not within(chosen, years):
            yield f"The evaluated years {chosen} lie outside {span}, so all years were averaged."
    for name in spec.alternatives:
        management = spec.managed(name)
        rules: list[Release | Action] = [*management.release, *management.actions()]
        for rule in rules:
            if rule.years and not within(rule.years, range(years.start - 1, years.stop)):
                yield f"The rule {dotted(rule.key)} is for the years {rule.years}, outside {span}, and never acts."
        if (
            management.regulations
            and not management.fishing
            and "regulations" in spec.alternatives[name].model_fields_set
        ):
            yield f"'{name}' has regulations but no fishing, so they change nothing."
