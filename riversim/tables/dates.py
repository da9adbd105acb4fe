"""Dates as people write them. A cell is first split into parts; the whole column then settles their order."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riversim.tables.numbers import is_blank
from riversim.tables.options import DateOrder

FIRST_YEAR, LAST_YEAR = 1, 9999
_EARLIEST_GAUGES = 1880

_MONTH_NAMES = (
    "january janvier januar enero janv ene",
    "february fevrier februar febrero fevr fev",
    "march mars marz marzo mrz",
    "april avril abril avr abr",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio juil",
    "august aout agosto ago",
    "september septembre septiembre sept",
    "october octobre oktober octubre okt",
    "november novembre noviembre",
    "december decembre dezember diciembre dez dic",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in (*names.split(), names[:3])}

_CLOCK = re.compile(
    r"(?:[t,:_ ] *)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[a-z]{1,2}[sd]t)? ?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_BARE_HOUR = re.compile(r"( \d{1,2})( ?[ap]m)$")
_CLOCK_FIRST = re.compile(r"^(\d{1,2}:\d\d) (.{6,})")  # RiverWare's 24:00 January 31, 2024
_COMPACT_CLOCK = re.compile(r"(.{6,}?)[t, ] ?([012]\d)([0-5]\d)([0-5]\d)?")  # CDEC's and HEC-DSS's 20200101 0800
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_MONTHLY = re.compile(r"(\d{4})[-/](\d{1,2})|(\d{1,2})[-/](\d{4})")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_NAMED = re.compile(
    r"(?:(\d{1,4})(?:st|nd|rd|th)?[-/. ]*)?([a-z]{3,10})[-/., ]*(?:(\d{1,2})(?:st|nd|rd|th)?[-/., ]+)?'?(\d{1,4})"
)
_SERIAL = re.compile(r"\d{1,6}(?:[.,]\d+)?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d)?)?", re.ASCII)
_ZONE_HOURS = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "ast": -4,
    "est": -5,
    "cst": -6,
    "mst": -7,
    "pst": -8,
    "akst": -9,
    "hst": -10,
}
_ZONE_HOURS |= {zone[:-2] + "dt": hours + 1 for zone, hours in _ZONE_HOURS.items() if zone.endswith("st")}

# What the three numbers of a split date are.
BLANK, UNREADABLE, YEAR_MONTH_DAY, UNORDERED, MONTH_ONLY = range(5)
NO_ZONE = 99_999
Parts = tuple[int, int, int, int, bool]  # form, three numbers, whether the year has two digits
_UNREADABLE: Parts = (UNREADABLE, 0, 0, 0, False)


@dataclass(frozen=True)
class Moments:
    """A column of dates and times."""

    clock: np.ndarray  # datetime64[s] as written, NaT for a blank; 24:00 is the last second of its day
    zone: np.ndarray  # seconds ahead of UTC, NaN where the cell names no zone
    whole_months: bool = False  # the cells name months, such as 2020-01, and stand at their first days


@dataclass(frozen=True)
class SplitDates:
    """A column's cells in parts, one array element a cell."""

    form: np.ndarray
    numbers: np.ndarray  # (cells, 3)
    short_year: np.ndarray
    seconds: np.ndarray
    zone: np.ndarray


def zone_seconds(name: str) -> int:
    """How far a zone such as MST is ahead of UTC, or NO_ZONE."""
    hours = _ZONE_HOURS.get(name.lower())
    return NO_ZONE if hours is None else 3600 * hours


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = re.sub("[\u0300-\u036f\u200b]", "", unicodedata.normalize("NFKD", cell))
        cell = re.sub("[\u2010-\u2015\u2212]", "-", cell)
    return cell.lower().removeprefix("'")


def split_clock(cell: str) -> tuple[str, int, int]:
    """The date's text, the seconds since midnight (-1 for an impossible time), and the zone."""
    if cell[-1:] == "m":
        cell = _BARE_HOUR.sub(r"\1:00\2", cell)
    if ":" in cell[:3]:
        cell = _CLOCK_FIRST.sub(r"\2 \1", cell)
    if ":" in cell and (match := _CLOCK.search(cell)):
        hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
        if match[4] and hour <= 12:
            hour = hour % 12 + 12 * (match[4] == "p")
        zone = zone_seconds(match[5] or "")
        if match[6]:
            zone = int(match[6] + "1") * (3600 * int(match[7]) + 60 * int(match[8] or 0))
        return cell[: match.start()].rstrip(" ,"), _seconds(hour, minute, second), zone
    if len(cell) > 11 and (match := _COMPACT_CLOCK.fullmatch(cell)) and re.search(r"\d{4}", match[1]):
        return match[1].rstrip(" ,"), _seconds(int(match[2]), int(match[3]), int(match[4] or 0)), NO_ZONE
    return cell, 0, NO_ZONE


def _seconds(hour: int, minute: int, second: int) -> int:
    seconds = 3600 * hour + 60 * minute + second
    return -1 if seconds > 86400 or minute > 59 or second > 60 else min(seconds, 86399)


def _split_day(text: str) -> Parts:
    if match := _NUMERIC.fullmatch(text):
        first, middle, last = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4 and len(match[4]) <= 2:
            return YEAR_MONTH_DAY, first, middle, last, False
        if len(match[1]) <= 2 and len(match[4]) in (2, 4):
            return UNORDERED, first, middle, last, len(match[4]) == 2
    elif match := _MONTHLY.fullmatch(text):
        return MONTH_ONLY, int(match[1] or match[4]), int(match[2] or match[3]), 1, False
    elif (match := _NAMED.fullmatch(_WEEKDAY.sub("", text))) and match[2] in MONTHS:
        return _split_named(match[1], MONTHS[match[2]], match[3], match[4])
    return _UNREADABLE


def _split_named(before: str | None, month: int, between: str | None, last: str) -> Parts:
    """31 Jan 2024, Jan 31, 2024, 2024-Jan-31 or Jan-24."""
    if before and len(before) == 4 and not between:
        return YEAR_MONTH_DAY, int(before), month, int(last), False
    if (before and between) or len(last) not in (2, 4):
        return _UNREADABLE
    day = before or between
    return YEAR_MONTH_DAY if day else MONTH_ONLY, int(last), month, int(day or 1), len(last) == 2


def looks_like_date(cell: str) -> bool:
    """Whether the cell is spelt as a date. A bare number is not, though a column of dates may hold them."""
    return 5 < len(cell) < 60 and _split_day(split_clock(_tidy(cell))[0])[0] != UNREADABLE


def _split_serial(text: str, from_1904: bool) -> tuple[Parts, int]:
    """A spreadsheet's count of days. Excel counts a 29 February 1900 that never was."""
    days, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 86400)
    start = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30 + (days < 61))
    day = start + datetime.timedelta(days)
    return (YEAR_MONTH_DAY, day.year, day.month, day.day, False), seconds


def _are_serials(cells: Sequence[str]) -> bool:
    """Whether bare numbers count a spreadsheet's days. Years, days of the year and row numbers stay below 3,000."""
    numbers = [float(cell.replace(",", ".")) for cell in cells if _SERIAL.fullmatch(cell)]
    if not numbers or not 3000 < max(numbers) < 110_000 or min(numbers) <= 1:
        return False
    return 2 * len(numbers) > len(cells) or min(numbers) > 3000


def iso_moments(cells: Sequence[str]) -> Moments | None:
    """The quick way, for a column in which every cell is like 2024-01-31 or 2024-01-31 08:15."""
    if not all(map(_ISO.fullmatch, cells)):
        return None
    try:
        clock = np.array(cells, dtype="datetime64[s]")
    except ValueError:
        return None
    return None if (clock < np.datetime64("0001-01-01")).any() else Moments(clock, np.full(len(cells), np.nan))


def split_dates(cells: Sequence[str], *, from_1904: bool = False) -> SplitDates:
    """Split every cell of a column."""
    serials = _are_serials(cells)
    table = np.zeros((len(cells), 7), dtype=np.int32)
    previous, parts = "", _UNREADABLE
    for row, cell in enumerate(cells):
        if is_blank(cell):
            continue
        text, seconds, zone = split_clock(_tidy(cell)) if len(cell) < 60 else ("", -1, NO_ZONE)
        if serials and _SERIAL.fullmatch(text):
            parts, seconds = _split_serial(text, from_1904)
        elif len(text) == 8 and text.isdecimal():
            parts = YEAR_MONTH_DAY, int(text[:4]), int(text[4:6]), int(text[6:]), False
        elif text != previous:
            parts = _split_day(text)
        previous = text
        table[row] = (*(parts if seconds >= 0 else _UNREADABLE), seconds, zone)
    return SplitDates(table[:, 0], table[:, 1:4], table[:, 4].astype(bool), table[:, 5], table[:, 6])


_POSITIONS: dict[DateOrder, list[int]] = {"month-first": [2, 0, 1], "day-first": [2, 1, 0], "year-first": [0, 1, 2]}


def ordered(dates: SplitDates, order: DateOrder) -> np.ndarray:
    """Year, month and day of each cell, shape (cells, 3)."""
    return np.where((dates.form == UNORDERED)[:, None], dates.numbers[:, _POSITIONS[order]], dates.numbers)


def possible_orders(columns: Sequence[SplitDates]) -> list[DateOrder]:
    """The orders that fit the most cells such as 01/02/2024. More than one means that the file does not tell."""
    numbers = np.concatenate([column.numbers[column.form == UNORDERED] for column in columns])
    misfits: dict[DateOrder, int] = {}
    for order, (_, month, day) in _POSITIONS.items():
        misfits[order] = int(((numbers[:, month] > 12) | (numbers[:, day] > 31) | (numbers[:, day] < 1)).sum())
    orders = [order for order, count in misfits.items() if count == min(misfits.values())]
    changes = (np.diff(numbers, axis=0) != 0).sum(axis=0)
    if len(orders) > 1 and "year-first" in orders and changes[2] <= changes[:2].max():
        orders.remove("year-first")  # the last number changes slowly, as a year does
    if orders == ["month-first", "day-first"] and (numbers[:, 0] == numbers[:, 1]).all():
        return orders[:1]
    return orders


def _one_way(steps: np.ndarray) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def full_years(short: np.ndarray, century: int | None) -> np.ndarray | None:
    """Two-digit years in full, or None if they cannot be told. Unless `century` is given, none lies in the future."""
    this_year = datetime.date.today().year
    years = this_year - (this_year - short) % 100
    steps = (np.diff(short) + 50) % 100 - 50
    running = short[0] + np.concatenate([[0], np.cumsum(steps)])  # rows in order may span more than a century
    running += (this_year - running.max()) // 100 * 100
    believable = running.min() >= _EARLIEST_GAUGES or (np.abs(steps) <= 10).all()
    if _one_way(steps) and believable and not _one_way(np.diff(years)):
        years = running
    elif years.max() - years.min() == 99 and not _one_way(np.diff(years)):  # cut them at their widest gap
        present = np.unique(short)
        if len(present) == 100:
            return None
        earliest = np.roll(present, -1)[np.argmax((np.roll(present, -1) - present) % 100)]
        years = earliest + (short - earliest) % 100
    if century is not None:
        return years + century - years.min() // 100 * 100
    return years + (this_year - years.max()) // 100 * 100


def calendar_days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Whole numbers to datetime64[D], with NaT for a day that the calendar does not have."""
    months = ((year.astype(np.int64) - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    real = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    return np.where(real & (days.astype("datetime64[M]") == months), days, np.datetime64("NaT", "D"))
