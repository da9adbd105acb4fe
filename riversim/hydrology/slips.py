"""Flows and volumes that were typed with no unit, and fit the record only as cfs or acre-feet."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from riversim.hydrology.archive import Archive
from riversim.study.calendar import DAYS, SLOTS
from riversim.study.document import Key, dotted
from riversim.study.fields import walk
from riversim.study.loading import Study
from riversim.study.paths import as_written, value_at
from riversim.study.river import River
from riversim.study.units import HM3_PER_M3S_DAY
from riversim.study.water import Effect, FlowMetric, OptionalWindow, Release, Reservoir

# On a log scale, about halfway to the number that the same water is in US units: 35 cfs to 1 m³/s, 811 af to 1 hm³.
_TIMES_THE_MEAN_FLOW = 6
_YEARS_OF_INFLOW = 30


def unit_slips(study: Study, archive: Archive) -> list[str]:
    """Sentences for the study's warnings. A number written with its unit is never doubted."""
    river, notes = study.spec.river, list[str]()

    def visit(key: Key, part: Any) -> None:
        for below, flows, window in _stated_flows(part, river):
            if _is_bare(study, (*key, *below)):
                notes.extend(_flow_slip(study, (*key, *below), _recorded(archive, river, flows, window)))

    walk(study.spec, visit)
    if river.reservoir and _is_bare(study, (*river.reservoir.key, "capacity")):
        inflow, capacity = _recorded(archive, river, [river.reservoir.inflow], None), river.reservoir.capacity
        if len(inflow) and capacity > _YEARS_OF_INFLOW * inflow.mean() * DAYS * HM3_PER_M3S_DAY > 0:
            notes.append(
                f"river.reservoir.capacity is {capacity:g} hm³, over {_YEARS_OF_INFLOW} years of inflow: a volume with "
                f"no unit is in hm³. For acre-feet, write `{capacity:g} af`."
            )
    return notes


def _stated_flows(part: Any, river: River) -> Iterator[tuple[Key, Sequence[str], OptionalWindow | None]]:
    """The keys in a part that state a flow, each with the flows and the dates that it is about."""
    if isinstance(part, Release) and part.flow:
        keys: list[Key] = [(name,) for name in part.given("set", "at_least", "at_most")]
        keys += [("move", name) for name in part.move.given("rate", "leave")] if part.move else []
        points = part.by_storage.points if part.by_storage else []
        keys += [("by_storage", "points", at, "release") for at in range(len(points))]
        yield from ((key, [part.flow], None if part.move else part) for key in keys)
        if part.pulse:
            yield ("pulse", "peak"), [part.flow], None
    elif isinstance(part, FlowMetric) and part.flow and part.threshold is not None:
        yield ("threshold",), part.flow, part
    elif isinstance(part, Effect) and (metric := river.flow_metrics[part.metric]).flow and metric.is_flow:
        key = ("logistic", "at_50") if part.logistic else ("table", 1, 0) if part.table else ("reference",)
        yield key, metric.flow, metric
    elif isinstance(part, Reservoir):
        demands: list[Key] = [("irrigation", at, "flow") for at in range(len(part.irrigation))]
        yield from ((key, [part.inflow], None) for key in [("min_flow",), *demands])


def _is_bare(study: Study, key: Key) -> bool:
    written = as_written(study.document.data, key)[1]
    written = written.get("value") if isinstance(written, dict) else written
    return bool(re.fullmatch(r"[-+.,\deE]+", str(written)))


def _recorded(archive: Archive, river: River, flows: Sequence[str], window: OptionalWindow | None) -> np.ndarray:
    """The known days of the flows' sum. Below a dam that is its inflow, on any date, as storage shifts it in time."""
    if river.reservoir and river.reservoir.outflow in flows:
        flows, window = [river.reservoir.inflow if name == river.reservoir.outflow else name for name in flows], None
    days = np.sum([archive.flows[name] for name in flows], axis=0)
    if window:
        days = days[:, np.array(archive.calendar.window(window.from_, window.to)) % SLOTS]
    return days[~np.isnan(days)]


def _flow_slip(study: Study, key: Key, days: np.ndarray) -> Iterator[str]:
    value = value_at(study.spec, key)
    if len(days) and value > max(days.max(), _TIMES_THE_MEAN_FLOW * days.mean()) > 0:
        yield (
            f"{dotted(key)} is {value:g} m³/s, where the record never passes {days.max():.3g}: a flow with no unit is "
            f"in m³/s. For cubic feet a second, write `{value:g} cfs`."
        )
