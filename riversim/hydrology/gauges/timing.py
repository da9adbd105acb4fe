"""Which columns of a flow table tell the time, and when each row is."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from riversim.errors import InputError
from riversim.tables import Table
from riversim.tables.cells import loose_name
from riversim.tables.dates import MONTHS, NO_ZONE, calendar_days, looks_like_date, split_clock, zone_seconds
from riversim.tables.numbers import is_blank, looks_like_number

DATE_NAMES = ("datetime", "date", "time", "timestep", "timestamp", "day", "dates", "datum", "fecha", "month")
_START_NAMES = ("start", "start_date", "date_start", "period_start", "start_time", "begin", "begin_date", "from")
_END_NAMES = ("end", "end_date", "date_end", "period_end", "end_time", "to")
YEAR_NAMES = ("year", "yr", "yyyy", "year_nu", "calendar_year", "water_year", "wy")
_MONTH_NAMES = ("month", "mon", "mo", "mnth", "month_nu", "mm")
_DAY_NAMES = ("day", "dy", "dd", "day_nu")
_DAY_OF_YEAR_NAMES = ("doy", "day_of_year", "julian_day", "jday", "yday")
_CLOCK_NAMES = ("time", "hour", "hr", "hh:mm", "time_of_day")
_YEARLY_TABLE = (
    "A table of one value a year is a flow metric. In a study, name it under `flow_metrics`, not `flows`, "
    "as in `freshet: {file: FILE, column: NAME}`."
)
_NOT_THE_DATE = re.compile("modified|updated|retrieved|created|approved|download")
TIME_NAMES = (*DATE_NAMES, "start", "end", "year")


@dataclass(frozen=True)
class TimeColumns:
    """Either `date`, perhaps with `end` or `clock`, or `year` with `month`, `day` or `day_of_year`."""

    date: str | None = None
    end: str | None = None
    clock: str | None = None
    year: str | None = None
    month: str | None = None
    day: str | None = None
    day_of_year: str | None = None

    @property
    def names(self) -> list[str]:
        return [name for name in vars(self).values() if name]


@dataclass(frozen=True)
class Times:
    """When each row is. Rows that cover periods have a `last` day."""

    clock: np.ndarray  # datetime64[s], as written
    zone: np.ndarray  # seconds ahead of UTC, or NaN
    last: np.ndarray | None = None
    day: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "day", self.clock.astype("datetime64[D]"))

    @cached_property
    def finer_than_daily(self) -> bool:
        return len(distinct(self.clock)) > len(distinct(self.day))


def distinct(times: np.ndarray) -> np.ndarray:
    """Each time once, in order. On rows that are nearly in order, this is far quicker than np.unique."""
    ordered = np.sort(times, kind="stable")
    return ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]


def first_of(table: Table, names: tuple[str, ...]) -> str | None:
    """The first of these columns that the table has."""
    return next(filter(None, map(table.find, names)), None)


def sample(table: Table, column: str) -> list[str]:
    """The column's first filled cells."""
    return list(islice((cell for cell in table.cells(column) if cell and not is_blank(cell)), 50))


def _holds_dates(table: Table, column: str, *, or_serials: bool) -> bool:
    cells = sample(table, column)
    if 2 * sum(map(looks_like_date, cells)) >= len(cells) > 0:
        return True
    serials = sum(bool(re.fullmatch(r"\d{3,5}([.,]\d+)?|\d{8}([ T]?\d{4})?", cell)) for cell in cells)
    return (
        or_serials and 2 * serials >= len(cells) > 0 and not np.isnat(table.conventions.moments(column)[0].clock).all()
    )


def find_time_columns(table: Table) -> TimeColumns:
    """By name where the names are known, and otherwise by content."""
    start, end = first_of(table, _START_NAMES), first_of(table, _END_NAMES)
    if start and end and _holds_dates(table, start, or_serials=True):
        return TimeColumns(date=start, end=end)
    known = [column for column in map(table.find, DATE_NAMES) if column]
    known += [column for column in table.columns if "date" in column and not _NOT_THE_DATE.search(column)]
    date = next((column for column in known if _holds_dates(table, column, or_serials=True)), None)
    year, month, day = (first_of(table, names) for names in (YEAR_NAMES, _MONTH_NAMES, _DAY_NAMES))
    clock = next((name for name in map(table.find, _CLOCK_NAMES) if name and name != date), None)
    if date is None and year and month:
        return TimeColumns(year=year, month=month, day=day, clock=clock if day else None)
    if date is None and year and (day_of_year := first_of(table, _DAY_OF_YEAR_NAMES)):
        return TimeColumns(year=year, day_of_year=day_of_year, clock=clock)
    date = date or _dates_by_content(table, known, year)
    if clock is None:  # with no header, or one in another language
        clock = next((name for name in table.columns if _holds_clock(sample(table, name))), None)
    return TimeColumns(date=date, clock=clock if clock and _is_clock_column(table, clock) else None)


def _holds_clock(cells: list[str]) -> bool:
    return bool(cells) and all(re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?( ?[AP]M)?", cell, re.IGNORECASE) for cell in cells)


def _is_clock_column(table: Table, column: str) -> bool:
    cells = sample(table, column)
    return _holds_clock(cells[:1]) or (bool(cells) and all(cell.isdecimal() and len(cell) < 5 for cell in cells))


def _dates_by_content(table: Table, known: list[str], year: str | None) -> str:
    others = [column for column in table.columns if not _NOT_THE_DATE.search(column)]
    dated = [column for column in others if _holds_dates(table, column, or_serials=False)]
    if len(dated) > 1 and table.cells(dated[0]) != table.cells(dated[1]):
        problem = f"both '{table.headings[dated[0]]}' and '{table.headings[dated[1]]}' hold dates"
        raise table.error(None, None, problem, "Name one `date`, or name them `start` and `end` if rows are periods.")
    if dated:
        return dated[0]
    first = next(iter(table.columns), "")
    if first == "column_1" and all(re.fullmatch(r"(1[89]|20)\d{6}", cell) for cell in sample(table, first)):
        return first
    if known and not year:
        return known[0]  # reading it will name the cell that is wrong
    raise InputError(
        "no column holds dates; the columns are: " + ", ".join(list(table.headings.values())[:20])[:300],
        file=table.path,
        line=table.header_line,
        mend="A flow record needs a `date` column, `start` and `end`, or `year` and `month`."
        + (f" {_YEARLY_TABLE}" if year else ""),
    )


def is_water_year(column: str) -> bool:
    """Whether a column holds water years, which begin on 1 October of the calendar year before."""
    return loose_name(column) in ("wateryear", "wy")


def read_times(table: Table, columns: TimeColumns) -> Times:
    """The time of each row. Monthly rows become periods."""
    if columns.date:
        moments = table.moments(columns.date)
        clock, zone, monthly = moments.clock, moments.zone, moments.whole_months
    else:
        clock, zone = _days_from_parts(table, columns).astype("datetime64[s]"), np.full(len(table), np.nan)
        monthly = not (columns.day or columns.day_of_year)
    if columns.end:
        return _periods(table, columns, Times(clock, zone))
    if columns.clock and (clock == clock.astype("datetime64[D]")).all():
        clock = clock + _seconds_of_day(table, columns.clock)
    if zones := first_of(table, ("tz_cd", "tz", "time_zone")):
        offsets = {name: zone_seconds(name) for name in set(table.cells(zones))}
        named = np.array([offsets[name] for name in table.cells(zones)], dtype=float)
        zone = np.where(np.isnan(zone) & (named != NO_ZONE), named, zone)
    times = Times(clock, zone)
    if monthly or (_one_a_month(times.day) and not times.finer_than_daily):
        return Times(clock, zone, _month_end(times.day))
    return times


def _month_end(days: np.ndarray) -> np.ndarray:
    return (days.astype("datetime64[M]") + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")


def month_start(days: np.ndarray) -> np.ndarray:
    """The first day of each day's month."""
    return days.astype("datetime64[M]").astype("datetime64[D]")


def days_in_month(days: np.ndarray) -> np.ndarray:
    """The length of each day's month."""
    return (_month_end(days) - month_start(days)).astype(int) + 1


def _one_a_month(days: np.ndarray) -> bool:
    """Whether the dates step through the months, all on the first day or all on the last."""
    days = distinct(days)
    if len(days) < 2 or not 28 <= np.median(np.diff(days).astype(int)) <= 31:
        return False
    return bool((days == month_start(days)).all() or (days == _month_end(days)).all())


def _periods(table: Table, columns: TimeColumns, starts: Times) -> Times:
    ends = table.moments(columns.end or "")
    last = ends.clock.astype("datetime64[D]")
    if (ends.clock < starts.clock).any():
        row = int((ends.clock < starts.clock).argmax())
        raise table.error(row, columns.end, "the period ends before it starts", "Correct its start or its end.")
    if starts.finer_than_daily:
        return starts
    if ends.whole_months:
        return Times(starts.clock, starts.zone, _month_end(last))
    if (last > starts.day).all() and 2 * np.isin(last, starts.day).sum() >= len(last):
        table.note("Each period ends on the day that the next starts, so the end day was counted in the next.")
        last = last - np.timedelta64(1, "D")
    return Times(starts.clock, starts.zone, last)


def whole_numbers(table: Table, column: str, largest: int) -> np.ndarray:
    """A column of years, months or days."""
    values = table.numbers(column, required=True)
    wrong = (values != np.round(values)) | (values < 1) | (values > largest)
    if wrong.any():
        row = int(wrong.argmax())
        problem = f"'{table.cells(column)[row]}' is not a whole number from 1 to {largest}"
        raise table.error(row, column, problem, "Correct the cell.")
    return values.astype(int)


def read_years(table: Table, column: str) -> np.ndarray:
    """A column of years, which must be written in full."""
    years = whole_numbers(table, column, 9999)
    if years.max() < 100:
        raise table.error(0, column, f"'{years[0]}' is not a full year", "Write the years with four digits.")
    return years


def _days_from_parts(table: Table, columns: TimeColumns) -> np.ndarray:
    year = read_years(table, columns.year or "")
    one = np.ones(len(table), dtype=int)
    by_water_year = is_water_year(columns.year or "")
    if columns.day_of_year:
        if by_water_year:
            problem = "a day of the year beside a water year could count from 1 January or from 1 October"
            raise table.error(None, columns.day_of_year, problem, "Add a `date` column.")
        first = calendar_days(year, one, one)
        days = first + (whole_numbers(table, columns.day_of_year, 366) - 1).astype("timedelta64[D]")
        days[days.astype("datetime64[Y]") != first.astype("datetime64[Y]")] = np.datetime64("NaT", "D")
    else:
        month = _months(table, columns.month or "")
        day = whole_numbers(table, columns.day, 31) if columns.day else one
        days = calendar_days(year - (by_water_year & (month >= 10)), month, day)
    if np.isnat(days).any():
        column = columns.day or columns.day_of_year
        raise table.error(int(np.isnat(days).argmax()), column, "the calendar has no such day", "Remove the row.")
    return days


def _months(table: Table, column: str) -> np.ndarray:
    cells = table.cells(column)
    if looks_like_number(cells[0]):
        return whole_numbers(table, column, 12)
    months = np.array([MONTHS.get(cell.lower().rstrip("."), 0) for cell in cells])
    if not months.all():
        row = int(months.argmin())
        raise table.error(row, column, f"'{cells[row]}' is not a month", "Write its name, or a number from 1 to 12.")
    return months


def _seconds_of_day(table: Table, column: str) -> np.ndarray:
    """From 08:15, 8:15 AM, 815 or the hour alone."""
    cells = table.cells(column)
    in_hours = all(len(cell) <= 2 for cell in set(cells))
    seconds = {"": 0}
    for cell in filter(None, dict.fromkeys(cells)):
        written = cell.lower()
        if cell.isdecimal():
            written = f"{cell}:00" if in_hours else f"{cell.zfill(4)[:-2]}:{cell.zfill(4)[-2:]}"
        rest, seconds[cell], _ = split_clock(" " + written)
        if rest or seconds[cell] < 0:
            raise table.error(cells.index(cell), column, f"'{cell}' is not a time of day", "Write it like 08:15.")
    return np.array([seconds[cell] for cell in cells], dtype="timedelta64[s]")
