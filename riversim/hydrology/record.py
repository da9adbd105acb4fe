"""A flow file to one value a day."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from riversim.errors import InputError
from riversim.study.units import factor, is_unit
from riversim.tables import TableOptions, read_table
from riversim.tables.reading import NO_OPTIONS


@dataclass(frozen=True)
class FlowRecord:
    """One value a day from `first`, in m³/s (hm³ for storage), with NaN for gaps."""

    first: datetime.date
    values: np.ndarray
    resolution: Literal["daily", "period"]
    notes: list[str] = field(default_factory=list)


def read_flow(
    path: str | Path,
    *,
    unit: str | None = None,
    column: str | None = None,
    site: str | None = None,
    dimension: Literal["flow", "volume"] = "flow",
    options: TableOptions = NO_OPTIONS,
) -> FlowRecord:
    """Read a table of days or periods."""
    table = read_table(path, expect=["date", "start", "end"], options=options)
    by_period = table.has("start")
    start = table.dates("start" if by_period else table.columns[0])
    end = table.dates("end") if by_period and dimension == "flow" else start
    column = column or table.columns[-1]
    unit = unit or column.rsplit("_")[-1]
    if not is_unit(unit, dimension):
        raise InputError("no unit is given", file=path, mend="Give --unit.")
    values = np.full(int((end.max() - start.min()).astype(int)) + 1, np.nan)
    for a, b, value in zip(start - start.min(), end - start.min(), table.numbers(column), strict=True):
        values[a.astype(int) : b.astype(int) + 1] = value * factor(unit, dimension)
    return FlowRecord(start.min().item(), values, "period" if by_period else "daily", table.notes)


def fill_gaps(values: np.ndarray, max_days: int = 7) -> tuple[np.ndarray, np.ndarray]:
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
    path: str | Path, *, column: str | None = None, options: TableOptions = NO_OPTIONS
) -> tuple[dict[int, float], str | None]:
    """One metric a year."""
    table = read_table(path, expect=["year"], options=options)
    column = column or table.columns[-1]
    unit = column.rsplit("_")[-1]
    pairs = zip(table.numbers("year", required=True), table.numbers(column), strict=True)
    return {int(y): float(v) for y, v in pairs if not np.isnan(v)}, unit if is_unit(unit, "flow") else None
