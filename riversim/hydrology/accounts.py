"""What each alternative does with the water: its hydrographs, and the volumes by which it departs from the baseline."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from riversim.hydrology.archive import MARGIN
from riversim.hydrology.metrics import known_mean
from riversim.hydrology.operation import each_record_year
from riversim.hydrology.supply import Supply
from riversim.study.calendar import DAYS, SLOTS
from riversim.study.display import labels, listed, quoted
from riversim.study.units import HM3_PER_M3S_DAY

_SAMPLE_YEARS = 2000  # replicate-years of daily flow that stand for a reservoir's whole run
COLUMNS = ["alternative", "flow", "released_hm3", "added_hm3", "held_back_hm3", "net_hm3"]


@dataclass(frozen=True)
class Accounts:
    volumes: pd.DataFrame  # COLUMNS, as means a year
    years: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]  # by (alternative, flow): [year, slot], and weights
    notes: list[str]

    @cached_property
    def hydrographs(self) -> dict[tuple[str, str], np.ndarray]:
        """By (alternative, flow): [(p10, mean, p90), slot] in m³/s."""
        return {key: _bands(*sample) for key, sample in self.years.items()}


def managed_flows(supply: Supply) -> list[str]:
    """The flows that some rule or the reservoir changes; failing those, the ones that metrics read."""
    river = supply.river
    changed = [rule.flow for name in supply.spec.alternatives for rule in supply.rules(name) if rule.flow]
    changed += [river.reservoir.outflow] if river.reservoir else []
    return list(dict.fromkeys(changed or [name for one in river.flow_metrics.values() for name in one.flow or ()]))


def water_accounts(supply: Supply) -> Accounts:
    spec, rows, years, notes = supply.spec, [], {}, []
    names = managed_flows(supply)
    sample = _reservoir_sample if supply.river.reservoir else _record_sample
    baseline: dict[str, np.ndarray] = {}
    for alternative in spec.alternatives if names else ():
        year, own, weights = sample(supply, alternative, names)
        baseline = baseline or own
        for name in names:
            change = np.nan_to_num(own[name] - baseline[name]) * HM3_PER_M3S_DAY
            added, held = (float(weights @ np.maximum(sign * change, 0).sum(1)) for sign in (1, -1))
            released = _released(year[name], weights, supply.archive.calendar.leap_slot)
            rows.append((alternative, name, released, added, held, round(added - held, 9) + 0.0))
            years[alternative, name] = year[name], weights
            notes += _uncounted(supply, alternative, name, year[name])
            notes += [] if added or held else _idle_rules(supply, alternative, name)
    by_table = [
        label for name, label in labels(spec.alternatives).items() if any(rule.metric for rule in supply.rules(name))
    ]
    if by_table:
        notes.append(
            f"The water taken by {listed([*map(quoted, by_table)])} is not known: "
            "a rule changes a yearly table, not a daily flow."
        )
    return Accounts(pd.DataFrame(rows, columns=COLUMNS), years, notes)


Sample = tuple[dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray]


def _record_sample(supply: Supply, alternative: str, names: list[str]) -> Sample:
    """Every usable year of the record, in every kind of study year, with its weight.

    Returns the model year's flows; then longer traces under that year's rules alone, so that water moved across the
    turn of the year is counted once on each side; then the weights.
    """
    spec, archive = supply.spec, supply.archive
    every_rule = [rule for name in spec.alternatives for rule in supply.rules(name) if rule.years]
    kinds: dict[tuple[bool, ...], list[int]] = {}
    for year in spec.run_years:
        kinds.setdefault(tuple(year in (rule.years or ()) for rule in every_rule), []).append(year)
    whole, alone, weights = [], [], []
    rules, historical = supply.rules(alternative), spec.hydrology.sequence == "historical" and archive.recorded
    for years in kinds.values():
        rows = (np.array(years) - archive.years.start if historical else supply.pool) - MARGIN
        rows = np.clip(rows, 0, len(archive.inner) - 1)
        around = each_record_year(archive, rules, [years[0]] * (2 * MARGIN + 1))
        single = each_record_year(archive, rules, [None] * MARGIN + [years[0]])
        whole.append([around.days(around.flows[name], range(SLOTS))[0, rows] for name in names])
        alone.append([single.flows[name][rows] for name in names])
        weights.append(np.full(len(rows), len(years) / len(rows) / spec.years))
    year_flows, own_flows = (dict(zip(names, np.concatenate(parts, axis=1), strict=True)) for parts in (whole, alone))
    return year_flows, own_flows, np.concatenate(weights)


def _reservoir_sample(supply: Supply, alternative: str, names: list[str]) -> Sample:
    replicates = np.arange(min(supply.spec.replicates, max(1, _SAMPLE_YEARS // supply.spec.years)))
    parts = list(supply.reservoir_traces(alternative, supply.rows(replicates)))
    flows = {
        name: np.concatenate([part.days(part.flows[name], range(SLOTS)).reshape(-1, SLOTS) for part in parts])
        for name in names
    }
    count = len(flows[names[0]])
    return flows, flows, np.full(count, 1 / count)


def _released(years: np.ndarray, weights: np.ndarray, leap_slot: int) -> float:
    """The mean volume of the years that are known throughout; NaN if none is."""
    volumes = known_mean(years, np.ones(SLOTS, dtype=bool)) * (DAYS + ~np.isnan(years[:, leap_slot])) * HM3_PER_M3S_DAY
    known = ~np.isnan(volumes)
    return float(np.average(volumes[known], weights=weights[known])) if known.any() else np.nan


def _bands(years: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """[(p10, mean, p90), slot] over weighted years; NaN on dates that no year has."""
    weight = np.where(np.isnan(years), 0, weights[:, None])
    total = np.where(weight.any(0), weight.sum(0), np.nan)
    order = np.argsort(np.ascontiguousarray(np.nan_to_num(years.T, nan=np.inf), dtype=np.float32)).T
    below = np.cumsum(np.take_along_axis(weight, order, 0), axis=0) / total
    slots = np.arange(SLOTS)
    low, high = (years[order[np.argmax(below >= share, axis=0), slots], slots] for share in (0.1, 0.9))
    return np.stack([low, (np.nan_to_num(years) * weight).sum(0) / total, high])


def _uncounted(supply: Supply, alternative: str, name: str, years: np.ndarray) -> list[str]:
    calendar = supply.archive.calendar
    for rule in supply.rules(alternative):
        slots = np.setdiff1d(np.array(calendar.window(rule.from_, rule.to)) % SLOTS, calendar.leap_slot)
        if rule.flow == name and np.isnan(years[:, slots]).mean() > 0.02:
            return [
                f"The record of '{name}' lacks days on which '{alternative}' changes it. Their water is not counted."
            ]
    return []


def _idle_rules(supply: Supply, alternative: str, name: str) -> list[str]:
    """Of an alternative that left a flow as under the baseline: the trap of scaling or moving a schedule of nothing."""
    reservoir, shared = supply.river.reservoir, [rule.key for rule in supply.rules(supply.spec.baseline)]
    own = [rule for rule in supply.rules(alternative) if rule.flow == name and rule.key not in shared]
    if reservoir is None or name != reservoir.outflow or name in supply.river.flows:
        return []
    if not any(rule.given("scale", "move") for rule in own):
        return []
    return [
        f"The release rules of '{alternative}' change nothing. With a reservoir, `scale` and `move` act on the "
        "schedule, not on spill or `min_flow`: put a rule with `set` before them."
    ]
