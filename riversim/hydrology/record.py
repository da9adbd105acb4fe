"""A flow file to one value a day, or to one metric a year."""

import datetime
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from riversim.errors import InputError, suggest
from riversim.hydrology.gauges import timing, usgs
from riversim.hydrology.gauges.choice import choose_series, refuse_storage_as_flow
from riversim.hydrology.gauges.days import place_rows
from riversim.hydrology.gauges.flow_units import check_unit, quantity_of, unit_in
from riversim.hydrology.gauges.formats import HYDROMET_PAGE, open_flow_file
from riversim.hydrology.gauges.readings import count, read_values
from riversim.hydrology.gauges.scaling import settle_unit
from riversim.hydrology.gauges.series import list_series
from riversim.study.units import is_unit
from riversim.tables import Table, TableOptions, read_table
from riversim.tables.numbers import parse_number
from riversim.tables.options import how_to_set
from riversim.tables.reading import NO_OPTIONS

SHORT_GAP_DAYS = 7


@dataclass(frozen=True)
class FlowRecord:
    """One value a day from `first`, in m³/s (hm³ for storage), with NaN for gaps. The ends are never gaps."""

    first: datetime.date
    values: np.ndarray
    resolution: Literal["daily", "period"]
    notes: list[str] = field(default_factory=list)
    provisional: np.ndarray | None = None  # a mask of days; None where the file has no qualifiers
    estimated: np.ndarray | None = None
    format: str = "table"
    site: str | None = None
    site_name: str | None = None
    column: str = ""
    unit: str = "m3/s"  # the file's own

    @property
    def last(self) -> datetime.date:
        return self.first + datetime.timedelta(len(self.values) - 1)

    @property
    def dates(self) -> np.ndarray:
        """The day of each value, as datetime64[D]."""
        return np.datetime64(self.first, "D") + np.arange(len(self.values)).astype("timedelta64[D]")


def read_flow(
    path: str | Path,
    *,
    unit: str | None = None,
    column: str | None = None,
    site: str | None = None,
    dimension: Literal["flow", "volume"] = "flow",
    options: TableOptions = NO_OPTIONS,
) -> FlowRecord:
    """Read one series from a gauge file, or from a table of readings, days, months or periods."""
    if unit is not None:
        check_unit(unit, dimension)
    expect = (*timing.TIME_NAMES, "flow", "discharge", *filter(None, [column]))
    table, file_format = open_flow_file(Path(path), expect=expect, options=options)
    from_hydromet = file_format == HYDROMET_PAGE
    time_columns = timing.find_time_columns(table)
    found = list_series(table, time_columns, hydromet_page=from_hydromet)
    series = choose_series(table, found, column=column, site=site, quantity=dimension)
    refuse_storage_as_flow(table, series, dimension)
    if len(series.rows) < len(table):
        table = table.take(series.rows)

    times = timing.read_times(table, time_columns)
    resolution: Literal["daily", "period"] = "daily" if times.last is None else "period"
    times = _days_covered(table, times, dimension, monthly=time_columns.end is None)
    readings = read_values(table, series.column, hydromet_page=from_hydromet)
    if np.isnan(readings.values).all():
        raise table.error(None, series.column, "every value is missing", "Choose another column, site or file.")
    unit, factors = settle_unit(table, series, times, unit, dimension)
    _refuse_doubtful_thousands(table, series.column, factors)

    placement = place_rows(table, series.column, times, readings.values)
    record = FlowRecord(
        first=datetime.date.fromisoformat(str(placement.first)),
        values=placement.mean(readings.values * factors),
        resolution=resolution,
        notes=table.notes,
        provisional=placement.any(readings.provisional),
        estimated=placement.any(readings.estimated),
        format=file_format,
        site=series.site,
        site_name=usgs.site_name(series.site, table) if series.site else None,
        column=series.label,
        unit=unit,
    )
    return replace(record, notes=record.notes + _negative_days(record, dimension))


def _days_covered(table: Table, times: timing.Times, dimension: str, *, monthly: bool) -> timing.Times:
    """Storage belongs to the day written. A flow belongs to its whole period, which for a month starts on the 1st."""
    if times.last is None:
        return times
    if dimension == "volume":
        return timing.Times(times.clock, times.zone)
    if monthly:
        table.note("There is one row a month, and each was read as its whole month's flow.")
    first = timing.month_start(times.day) if monthly else times.day
    return timing.Times(first.astype("datetime64[s]"), times.zone, times.last)


def _refuse_doubtful_thousands(table: Table, column: str, factors: np.ndarray) -> None:
    """Custom alone may read 4.825 m³/s with three decimals, or 4,825 cfs as thousands, but not the other way round."""
    cell = table.conventions.assumed_mark.get(column)
    if cell is None:
        return
    as_thousands = abs(parse_number(cell, table.conventions.decimal_mark(column)) or 0) >= 1000
    if as_thousands != (factors.max() < 0.5):
        raise table.conventions.doubtful_mark(column, cell)


def _negative_days(record: FlowRecord, dimension: str) -> list[str]:
    negative = record.values < 0
    if not negative.any():
        return []
    lowest = int(np.nanargmin(record.values))
    return [
        f"The {'flow' if dimension == 'flow' else 'storage'} is negative on {count(int(negative.sum()), 'day')}, "
        f"lowest on {record.dates[lowest]} at {record.values[lowest]:.3g} {'m³/s' if dimension == 'flow' else 'hm³'}."
        + (" That can be right for a reservoir's net inflow, but not for a river." if dimension == "flow" else "")
    ]


def fill_gaps(values: np.ndarray, max_days: int = SHORT_GAP_DAYS) -> tuple[np.ndarray, np.ndarray]:
    """Bridge gaps of up to `max_days` by a straight line. Returns the values, and a mask of the days filled."""
    result = np.array(values, dtype=float)
    known, missing = np.flatnonzero(~np.isnan(result)), np.flatnonzero(np.isnan(result))
    filled = np.zeros(len(result), dtype=bool)
    if len(known) > 1:
        inside = missing[(missing > known[0]) & (missing < known[-1])]
        after = np.searchsorted(known, inside)
        short = inside[known[after] - known[after - 1] - 1 <= max_days]
        result[short] = np.interp(short, known, result[known])
        filled[short] = True
    return result, filled


def read_yearly(
    path: str | Path,
    *,
    column: str | None = None,
    opens: str = "01-01",
    options: TableOptions = NO_OPTIONS,
    notes: list[str] | None = None,
) -> tuple[dict[int, float], str | None]:
    """One metric a year, as written, and the flow unit that its heading declares. Notes are added to `notes`.

    The years are the calendar years in which the metric's window opens, on the month and day `opens`.
    """
    table = read_table(path, expect=(*timing.YEAR_NAMES, *filter(None, [column])), options=options)
    year_column = timing.first_of(table, timing.YEAR_NAMES)
    if year_column is None:
        mend = "Give the table a column called `year` or `water_year`, with one year a row, such as 1996."
        raise InputError("there is no column 'year'", file=table.path, line=table.header_line, mend=mend)
    years = timing.read_years(table, year_column)
    column = _metric_column(table, year_column, column)
    values = read_values(table, column, hydromet_page=False).values
    metrics: dict[int, float] = {}
    for row in np.flatnonzero(~np.isnan(values)).tolist():
        if metrics.setdefault(int(years[row]), float(values[row])) != values[row]:
            problem = f"{years[row]} is given twice: as {values[row]:g} here, and as {metrics[years[row]]:g} above"
            raise table.error(row, column, problem, "Keep one row for each year.")
    if not metrics:
        raise table.error(None, column, "every value is missing", "Choose another column or file.")
    if timing.is_water_year(year_column):
        metrics = {year - (opens >= "10-01"): value for year, value in metrics.items()}
        table.notes.append(
            f"Each value was dated from {opens} in its water year, October to September. `from` sets that date."
        )
    if notes is not None:
        notes += table.notes
    return dict(sorted(metrics.items())), _metric_unit(table, column)


def _metric_column(table: Table, year_column: str, column: str | None) -> str:
    if column is not None:
        table.require(column)
        return table.find(column) or column
    others = [name for name in table.columns if name != year_column]
    numeric = [name for name in others if any(cell[-1:].isdigit() for cell in table.cells(name))]
    if len(numeric) != 1:
        raise InputError(
            "more than one column could be the metric" if numeric else "there is no column of numbers beside the year",
            file=table.path,
            line=table.header_line,
            mend=f"Name it with {how_to_set('column', 'NAME')}. {suggest('', numeric)}" if numeric else "Add one.",
        )
    return numeric[0]


def _metric_unit(table: Table, column: str) -> str | None:
    """`days_below_200_m3s` counts days: its unit belongs to the threshold."""
    if {"days", "ratio"}.intersection(column.split("_")):
        return None
    unit = unit_in(table.headings[column]) or unit_in(table.units.get(column, ""))
    if unit is None or quantity_of(unit) != "flow":
        return None
    if not is_unit(unit, "flow"):
        raise table.error(None, column, f"a yearly metric cannot be in {unit}", "Give it in cfs or m3/s.")
    return unit
