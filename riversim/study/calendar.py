"""The calendar: seasons, model years and windows of dates.

Fish live in a year of 365 days. Water lives on a grid of 366 *slots* a model year, one for each date from 1 January
to 31 December with 29 February; that slot is empty in common years. So a window of dates is one slice in every year.
"""

import datetime
import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

DAYS = 365
SLOTS = 366
_LEAP_YEAR, _COMMON_YEAR = 2000, 2001
_LEAP_DAY = "02-29"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def parse_date(text: object) -> str:
    """A date without a year, such as `1-15`, as `MM-DD`. Raises ValueError if there is no such date."""
    match = re.fullmatch(r"\s*(\d{1,2})-(\d{1,2})\s*", str(text))
    if not match:
        raise ValueError(text)
    return datetime.date(_LEAP_YEAR, int(match[1]), int(match[2])).strftime("%m-%d")


def date_in_words(date: str) -> str:
    return f"{int(date[3:])} {_MONTHS[int(date[:2]) - 1]}"


def _in_year(date: str, year: int) -> datetime.date:
    return datetime.date(year, int(date[:2]), int(date[3:]))


class Calendar:
    """A river's seasons. A model year begins with the first, and carries the calendar year in which it begins."""

    def __init__(self, seasons: Mapping[str, str]) -> None:
        self.seasons = tuple(seasons)
        self.first_date = next(iter(seasons.values()))
        self.first_days = (*(self.day(date) for date in seasons.values()), DAYS)
        self.first_slots = (*(self.slot(date) for date in seasons.values()), SLOTS)
        self.leap_slot = self.slot(_LEAP_DAY)

    def day(self, date: str) -> int:
        """Days from the start of the model year to `date`, in a year of 365."""
        date = "03-01" if date == _LEAP_DAY else date
        return (_in_year(date, _COMMON_YEAR) - _in_year(self.first_date, _COMMON_YEAR)).days % DAYS

    def slot(self, date: str) -> int:
        return (_in_year(date, _LEAP_YEAR) - _in_year(self.first_date, _LEAP_YEAR)).days % SLOTS

    def date(self, slot: int) -> str:
        start = _in_year(self.first_date, _LEAP_YEAR).timetuple().tm_yday - 1
        return (datetime.date(_LEAP_YEAR, 1, 1) + datetime.timedelta((start + slot) % SLOTS)).strftime("%m-%d")

    def days(self, season: int) -> range:
        return range(self.first_days[season], self.first_days[season + 1])

    def share(self, season: int) -> float:
        """A season's share of the year."""
        return len(self.days(season)) / DAYS

    def spells(self, season: int) -> list[range]:
        """A season's days, cut at the first of each month."""
        days = self.days(season)
        months = {self.day(f"{month:02}-01") for month in range(1, 13)}
        cuts = sorted({days.start, days.stop} | (months & set(days)))
        return [range(start, stop) for start, stop in pairwise(cuts)]

    def window(self, first: str | None, last: str | None) -> range:
        """The slots of a window, both dates included; it may run into the next year. No dates: the model year."""
        if first is None or last is None:
            return range(SLOTS)
        start = self.slot(first)
        return range(start, start + (self.slot(last) - start) % SLOTS + 1)

    def years_back(self, first: str | None, season: int) -> int:
        """0 if this year's window opens before `season` ends; otherwise the season reads last year's, so 1."""
        return int(first is not None and self.slot(first) >= self.first_slots[season + 1])

    def model_year(self, year: int, date: str) -> int:
        """The model year that holds `date` of the calendar `year`."""
        return year - (date < self.first_date)

    def real_slots(self, years: range) -> np.ndarray:
        """[year, slot]: False for a 29 February that does not exist."""
        calendar_years = np.array(years) + (self.first_date > _LEAP_DAY)
        real = np.ones((len(years), SLOTS), dtype=bool)
        real[:, self.leap_slot] = (calendar_years % 4 == 0) & (
            (calendar_years % 100 != 0) | (calendar_years % 400 == 0)
        )
        return real

    def years_of(self, first: datetime.date, days: int) -> range:
        """The model years that a daily series touches."""
        last = first + datetime.timedelta(days - 1)
        start, stop = (self.model_year(date.year, date.strftime("%m-%d")) for date in (first, last))
        return range(start, stop + 1)

    def on_grid(self, first: datetime.date, values: np.ndarray, years: range) -> np.ndarray:
        """A daily series as [year, slot], NaN where it has no value."""
        slots = np.flatnonzero(self.real_slots(years))
        day = np.arange(len(slots)) - (first - _in_year(self.first_date, years.start)).days
        inside = (day >= 0) & (day < len(values))
        grid = np.full(len(years) * SLOTS, np.nan)
        grid[slots[inside]] = values[day[inside]]
        return grid.reshape(len(years), SLOTS)


def shifted(window: range, years: int) -> range:
    return range(window.start + years * SLOTS, window.stop + years * SLOTS)


def nearest(window: range, to: range) -> range:
    """The occurrence of a first-year `window` that lies closest to the window `to`; the earlier one on a tie."""
    options = (shifted(window, years) for years in range(to.start // SLOTS - 1, to.start // SLOTS + 2))
    return min(options, key=lambda option: max(option.start - to.stop, to.start - option.stop))


def overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop
