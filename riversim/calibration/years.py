"""Which model year a row of observations belongs to. A year that could mean two things is refused."""

import numpy as np

from riversim.calibration.rows import Rows
from riversim.calibration.schema import YEAR_COLUMNS
from riversim.study.calendar import DAYS, Calendar, date_in_words


def new_years_passed(calendar: Calendar, seasons: tuple[str, ...] | None) -> tuple[int, int]:
    """How many New Years (0 or 1) the model year has seen by the first, and by the last, day of these seasons."""
    indices = [calendar.seasons.index(name) for name in seasons or calendar.seasons]
    new_year = calendar.day("01-01") or DAYS
    return int(calendar.days(min(indices))[0] >= new_year), int(calendar.days(max(indices))[-1] >= new_year)


class Timing:
    """Reads the one column that dates an entry's rows."""

    def __init__(self, rows: Rows, calendar: Calendar) -> None:
        self.rows, self.calendar, entry = rows, calendar, rows.entry
        found = [name for name in ("model_year", "date", "calendar_year", "year") if rows.has(name)]
        found.sort(key=lambda name: not rows.table.has(name))  # riversim's own headings go before their synonyms
        present = [name for name in YEAR_COLUMNS if name in entry.columns] or found
        if not present:
            columns = ", ".join(rows.table.columns)
            mend = f"Name it, as in `columns: {{year: HEADING}}` or `{{date: HEADING}}`. Its columns are: {columns}."
            raise entry.mistake(f"{rows.name} has no column of years", mend)
        self.column = present[0]
        implied = {"model_year": "model", "calendar_year": "calendar", "date": "date"}.get(self.column)
        self.meaning = entry.year_is or implied
        allowed = ("calendar", "season_start", "season_end") if implied == "calendar" else (implied,)
        if implied and self.meaning not in allowed:
            mend = "Remove year_is, or choose the column with `columns: {year: HEADING}`."
            raise entry.mistake(f"the column '{self.column}' already says what its years are", mend, "year_is")
        if self.column == "date":
            self._dates = rows.table.dates(rows.column("date") or "").tolist()
        else:
            self._years = rows.table.numbers(rows.column(self.column) or "", required=True)

    def season(self, row: int) -> str | None:
        """The season that holds a row's date, if it has one."""
        if self.column != "date":
            return None
        day = self.calendar.day(self._dates[row].strftime("%m-%d"))
        return self.calendar.seasons[int(np.searchsorted(self.calendar.first_days, day, side="right")) - 1]

    def model_year(self, row: int, seasons: tuple[str, ...] | None) -> int:
        if self.column == "date":
            return self.calendar.model_year(self._dates[row].year, self._dates[row].strftime("%m-%d"))
        if not (self._years[row].is_integer() and 0 <= self._years[row] < 10**5):
            raise self.rows.error(row, self.column, f"{self._years[row]:g} is not a year", "Write it as 1998.")
        year, (first, last) = int(self._years[row]), new_years_passed(self.calendar, seasons)
        what = f"{' and '.join(seasons)} {year}" if seasons else f"the year {year}"
        opening = f"This river's model year begins on {date_in_words(self.calendar.first_date)}."
        if self.meaning in (None, "calendar") and first != last:
            mend = (
                f"{opening} Write `year_is: season_start` if it is the one that began in {year}, "
                f"or `year_is: season_end` if it is the one that ended in {year}."
            )
            problem = f"in {self.rows.name}, {what} could be either of two, since it runs over New Year"
            raise self.rows.entry.mistake(problem, mend)
        if self.meaning is None and first:
            mend = (
                f"{opening} Write `year_is: calendar` if that survey was made in {year} (model year {year - 1}), "
                f"or `year_is: model` if it was made in {year + 1}."
            )
            raise self.rows.entry.mistake(f"in {self.rows.name}, {what} could be a calendar year or a model year", mend)
        return year - {"model": 0, "season_end": last}.get(self.meaning or "", first)
