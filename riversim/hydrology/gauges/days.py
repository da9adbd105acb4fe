"""Rows to days: repeats are checked, finer readings averaged, and periods spread."""

from dataclasses import dataclass

import numpy as np

from riversim.errors import InputError
from riversim.hydrology.gauges.readings import count
from riversim.hydrology.gauges.timing import Times
from riversim.tables import Table


@dataclass(frozen=True)
class Placement:
    """Row `rows[i]` counts towards day `first + offsets[i]`."""

    first: np.datetime64
    rows: np.ndarray
    offsets: np.ndarray

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Each day's mean of its rows, NaN where it has none."""
        readings = np.bincount(self.offsets)
        return np.bincount(self.offsets, weights=values[self.rows]) / np.where(readings, readings, np.nan)

    def any(self, mask: np.ndarray | None) -> np.ndarray | None:
        """The days on which a row is marked."""
        return None if mask is None else np.bincount(self.offsets, weights=mask[self.rows]) > 0


def place_rows(table: Table, column: str, times: Times, values: np.ndarray) -> Placement:
    """Sort the rows that have values into days. Two different values for one time are an error."""
    rows = _without_repeats(table, column, times, values)
    first = times.day[rows].min()
    offsets = (times.day[rows] - first).astype(np.int64)
    if times.last is None:
        _note_spacing(table, times, rows, offsets)
        return Placement(first, rows, offsets)
    overlaps = np.flatnonzero(times.day[rows[1:]] <= times.last[rows[:-1]])
    if len(overlaps):
        earlier, later = rows[overlaps[0]], rows[overlaps[0] + 1]
        problem = (
            f"the period from {times.day[later]} overlaps the one{_on_line(table, earlier)} to {times.last[earlier]}"
        )
        raise table.error(later, column, problem, "Give each day to one period; the end day belongs to its period.")
    lengths = (times.last[rows] - times.day[rows]).astype(np.int64) + 1
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return Placement(first, np.repeat(rows, lengths), np.repeat(offsets, lengths) + within)


def _on_line(table: Table, row: int) -> str:
    return f" on line {table.lines[row]}" if table.lines[row] else ""


def _without_repeats(table: Table, column: str, times: Times, values: np.ndarray) -> np.ndarray:
    """The rows that have values, in order of time, each time once."""
    instants = times.clock.astype(np.int64)
    if times.last is None and times.finer_than_daily:
        instants = instants - np.nan_to_num(times.zone).astype(np.int64)
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(instants[rows], kind="stable")]
    repeat = np.concatenate([[False], np.diff(instants[rows]) == 0])
    if repeat.any() and times.finer_than_daily:
        second_only = repeat & ~np.roll(repeat, 1) & ~np.roll(repeat, -1)
        may_repeat = _in_repeated_hour(times.clock[rows]) & np.isnan(times.zone[rows])
        if not (repeat & ~may_repeat).any():  # otherwise the rows were pasted twice
            repeat &= ~second_only
    again = np.flatnonzero(repeat)
    differs = ~np.isclose(values[rows[again]], values[rows[again - 1]], rtol=1e-9, atol=0)
    if times.last is not None:
        differs |= times.last[rows[again]] != times.last[rows[again - 1]]
    if differs.any():
        place = again[differs.argmax()]
        raise _conflict(table, column, times, rows[place - 1], rows[place], int(differs.sum()))
    if len(again):
        table.note(f"{count(len(again), 'row')} repeated an earlier date and value, and counted once.")
    return rows[~repeat]


def _in_repeated_hour(clock: np.ndarray) -> np.ndarray:
    """The small hours of a Sunday on which clocks may have gone back, north or south of the equator."""
    days = clock.astype("datetime64[D]")
    month = clock.astype("datetime64[M]").astype(int) % 12 + 1
    hour = (clock - days).astype(int) // 3600
    return np.is_busday(days, weekmask="Sun") & np.isin(month, (3, 4, 9, 10, 11)) & np.isin(hour, (1, 2))


def _conflict(table: Table, column: str, times: Times, earlier: int, later: int, conflicts: int) -> InputError:
    cells = table.cells(column)
    when = str(times.clock[later]).replace("T", " ").removesuffix(" 00:00:00")
    problem = f"{when} is given twice: as {cells[later]} here, and as {cells[earlier]}{_on_line(table, earlier)}"
    if conflicts > 1:
        problem += f"; {count(conflicts - 1, 'more row')} conflict like this"
    mend = "Keep one row for each date. If the rows are of different gauges, name them in a column called `site`."
    return table.error(later, column, problem, mend)


def _note_spacing(table: Table, times: Times, rows: np.ndarray, offsets: np.ndarray) -> None:
    readings = np.bincount(offsets)
    usual = int(np.median(readings[readings > 0]))
    if readings.max() > 1:
        in_utc = bool((times.zone[rows] == 0).all())
        table.note(
            f"Readings (usually {usual} a day) were averaged by date"
            + (". The times are UTC, so these days are not the gauge's local days." if in_utc else " as written.")
        )
        if thin := int(((readings > 0) & (2 * readings < usual)).sum()):
            table.note(f"On {count(thin, 'day')}, the mean rests on fewer than half the usual readings.")
    elif len(offsets) > 2 and (step := int(np.median(np.diff(offsets)))) > 1:
        table.note(
            f"The rows are usually {step} days apart, and the days between count as missing. "
            "If each value is the mean of a period, give the table `start` and `end` columns."
        )
