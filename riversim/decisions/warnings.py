"""What a reader must know before trusting a comparison."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from riversim.decisions.comparison import Outcome
from riversim.engine.experiment import Experiment
from riversim.study.display import metric_range
from riversim.study.document import dotted
from riversim.study.fields import within
from riversim.study.management import Action
from riversim.study.paths import value_at
from riversim.study.schema import StudySpec
from riversim.study.water import Release

EXTRAPOLATION = [
    "alternative",
    "metric",
    "effect",
    "low",
    "high",
    "outside_range",
    "share_below",
    "share_above",
    "share_outside",
]
_RULES = {
    "extend": "the fitted curve was extended",
    "hold": "the effect was held at its value at the edge",
    "proportional": "the effect was taken as proportional to the metric, from the edge",
}


def extrapolation_table(spec: StudySpec, outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """For each alternative and effect, the shares of simulated years in which its metric left the fitted range."""
    rows = []
    for alternative, outcome in outcomes.items():
        for key, (below, above, total) in outcome.readings.items():
            effect, total = value_at(spec, key), max(total, 1)
            shares = below / total, above / total, (below + above) / total
            rows.append((alternative, effect.metric, dotted(key), *effect.fitted_range, effect.outside_range, *shares))
    return pd.DataFrame(rows, columns=EXTRAPOLATION)


def percent(share: float) -> str:
    """Never 0% for something that happened, nor 100% for something that did not always."""
    return "under 1%" if 0 < share < 0.005 else "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def extrapolation_warnings(spec: StudySpec, table: pd.DataFrame) -> Iterator[str]:
    for (metric, low, high, rule), rows in table.groupby(["metric", "low", "high", "outside_range"], sort=False):
        shares = rows.groupby("alternative", sort=False)["share_outside"].max()
        if shares.any():
            first, others = shares.index[0], shares.iloc[1:]
            text = (
                f"Extrapolation: '{metric}' lay outside the fitted range ({metric_range(spec, metric, low, high)}) "
                f"in {percent(shares[first])} of years under '{first}'"
            )
            ends = dict.fromkeys(map(percent, (others.min(), others.max()))) if len(others) else {}
            if ends and list(ends) != [percent(shares[first])]:
                text += f", and {' to '.join(ends)} under the other alternatives"
            yield f"{text}. There {_RULES[rule]}, which no data support."


def run_warnings(experiment: Experiment, outcomes: Mapping[str, Outcome]) -> Iterator[str]:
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
            why = "" if name in start.already_born else ", as it cannot sustain itself under the baseline"
            yield f"'{name}' is extinct at the start{which}{why}."
    if start.unsettled.any():
        yield "The stock cycles or drifts, and reached no steady state. The run starts from where it stood."
    for name in spec.measures:
        if any(name in outcome.undefined for outcome in outcomes.values()):
            yield f"In some years '{name}' had nothing to divide by, and was divided by 1: a mean of no fish is 0."
    if any(
        np.max(own) > 1e12
        for outcome in outcomes.values()
        for name, own in outcome.averages.items()
        if spec.measures[name].quantity == "abundance"
    ):
        yield "The stock grows without limit. Give it a beta above zero, or a capacity."


def setup_warnings(spec: StudySpec) -> Iterator[str]:
    """Settings that do less than they seem to."""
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
