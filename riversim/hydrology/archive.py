"""A river's flow records and yearly tables, laid on one grid of model years."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from riversim.errors import InputError
from riversim.hydrology.gauges.readings import count
from riversim.hydrology.record import FlowRecord, fill_gaps, read_flow, read_yearly
from riversim.study.calendar import SLOTS, Calendar
from riversim.study.loading import Study
from riversim.study.units import factor
from riversim.study.water import Flow, FlowMetric, TableFile
from riversim.tables import TableOptions

MARGIN = 2  # empty years on each side, so that every year of the record has neighbours
_YEARS_WITHOUT_RECORD = range(2001, 2002)


@dataclass(frozen=True)
class Archive:
    calendar: Calendar
    years: range  # the record's model years, margins included
    real: np.ndarray  # [year, slot]
    flows: dict[str, np.ndarray]  # [year, slot], m³/s, NaN where unknown
    yearly: dict[str, np.ndarray]  # [year], the metrics that come from yearly tables
    recorded: bool  # False if every flow is constant
    notes: list[str]

    @property
    def inner(self) -> np.ndarray:
        """The rows between the margins."""
        return np.arange(MARGIN, len(self.years) - MARGIN)


def load_archive(study: Study) -> Archive:
    river, calendar = study.spec.river, Calendar(study.spec.river.seasons)
    notes: list[str] = []
    records = {name: _record(study, name, flow, notes) for name, flow in river.flows.items() if flow.file}
    tables = {name: _yearly(study, one, calendar, notes) for name, one in river.flow_metrics.items() if one.file}
    spans = [calendar.years_of(record.first, len(record.values)) for record in records.values()]
    spans += [range(min(table), max(table) + 1) for table in tables.values()]
    recorded, spans = bool(spans), spans or [_YEARS_WITHOUT_RECORD]
    years = range(min(span.start for span in spans) - MARGIN, max(span.stop for span in spans) + MARGIN)
    real = calendar.real_slots(years)
    flows = {}
    for name, flow in river.flows.items():
        if name in records:
            first, values = records[name].first, records[name].values
            earlier = study.spec.hydrology.earlier_days * _is_changed(study, name)
            flows[name] = calendar.on_grid(first - np.timedelta64(earlier, "D").item(), values, years)
        else:
            flows[name] = np.where(real, np.full((len(years), SLOTS), flow.constant), np.nan)
        flows[name] *= study.spec.hydrology.scale if _is_changed(study, name) else 1
    yearly = {name: np.array([table.get(year, np.nan) for year in years]) for name, table in tables.items()}
    if tables and (study.spec.hydrology.scale != 1 or study.spec.hydrology.earlier_days):
        notes.append(f"Scaled or earlier flow does not change the metrics of yearly tables: {', '.join(tables)}.")
    return Archive(calendar, years, real, flows, yearly, recorded, notes)


def _is_changed(study: Study, name: str) -> bool:
    """Whether the future's `scale` and `earlier_days` apply: to the named flows, or the reservoir's inflow, or all."""
    reservoir, named = study.spec.river.reservoir, study.spec.hydrology.flows
    return name in named if named else reservoir is None or name == reservoir.inflow


def _options(table: TableFile) -> TableOptions:
    return TableOptions(
        sheet=table.sheet, encoding=table.encoding, decimal=table.decimal, dates=table.dates, century=table.century
    )


@lru_cache(maxsize=16)
def _read(path: Path, stamp: tuple[int, ...], **how: Any) -> FlowRecord:
    return read_flow(path, **how)


def _check_unit(table: TableFile) -> None:
    try:
        factor(table.unit or "m3/s", "flow")
    except InputError as error:
        raise table.mistake(error.problem, error.mend or "", "unit") from None


def _record(study: Study, name: str, flow: Flow, notes: list[str]) -> FlowRecord:
    """A flow with its short gaps filled. Negative values are gaps too, except in a reservoir's net inflow."""
    path = study.file_at((*flow.key, "file"))
    status = path.stat()
    try:
        how = {"unit": flow.unit, "column": flow.column, "site": flow.site, "options": _options(flow)}
        record = _read(path, (status.st_mtime_ns, status.st_ctime_ns, status.st_size), **how)
    except InputError as error:
        if error.file is None:  # the fault is in the study's keys, not in the table
            raise flow.mistake(error.problem, error.mend or "", error.key or "unit") from None
        raise
    notes += [f"{path.name}: {note}" for note in record.notes]
    river, values = study.spec.river, record.values
    if (river.reservoir is None or name != river.reservoir.inflow) and (values < 0).any():
        notes.append(f"The flow '{name}' is negative on {count(int((values < 0).sum()), 'day')}, treated as gaps.")
        values = np.where(values < 0, np.nan, values)
    values, filled = fill_gaps(values, flow.fill_days)
    if filled.any():
        notes.append(
            f"The flow '{name}' had {count(int(filled.sum()), 'day')} filled in by straight lines, "
            f"in gaps of up to {flow.fill_days} days."
        )
    for metric_name, metric in river.flow_metrics.items():
        if record.resolution == "period" and name in (metric.flow or ()) and metric.statistic != "mean":
            notes.append(f"The metric '{metric_name}' needs daily flows, but '{name}' has only means by period.")
    return FlowRecord(record.first, values, record.resolution)


def _yearly(study: Study, metric: FlowMetric, calendar: Calendar, notes: list[str]) -> dict[int, float]:
    """A yearly table by model year. Its years are those in which the metric's window opens."""
    _check_unit(metric)
    path, found = study.file_at((*metric.key, "file")), list[str]()
    opens = metric.from_ or calendar.first_date
    table, declared = read_yearly(path, column=metric.column, opens=opens, options=_options(metric), notes=found)
    notes += [f"{path.name}: {note}" for note in found]
    scale = factor(metric.unit or declared or "m3/s", "flow")
    if declared and scale != factor(declared, "flow"):
        raise metric.mistake(f"the table's heading says {declared}", "Correct the unit, or remove it.", "unit")
    return {calendar.model_year(year, opens): value * scale for year, value in table.items()}
