"""The decimal mark and the order of dates, settled once for a whole file, and the dates that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from riversim.errors import InputError
from riversim.tables import dates
from riversim.tables.numbers import MarkEvidence, customary_mark, parse_number, weigh_marks
from riversim.tables.options import DateOrder, DecimalMark, TableOptions, how_to_set


@dataclass
class Conventions:
    """Looks at every row of the file, so that a part of a table is read as the whole would be."""

    cells: dict[str, list[str]]
    options: TableOptions
    separator: str | None
    dates_from_1904: bool
    error: Callable[[int, str, str, str], InputError]
    note: Callable[[str], None]
    assumed_mark: dict[str, str] = field(default_factory=dict)  # by column, a cell that was read by custom alone
    _evidence: dict[str, MarkEvidence] = field(default_factory=dict)
    _moments: dict[str, tuple[dates.Moments, np.ndarray]] = field(default_factory=dict)

    def _marks(self, column: str) -> MarkEvidence:
        if column not in self._evidence:
            self._evidence[column] = weigh_marks(self.cells[column])
        return self._evidence[column]

    def decimal_mark(self, column: str) -> DecimalMark:
        """From the options, the column, the other columns or the custom of such files, in that order."""
        if self.options.decimal:
            return self.options.decimal
        own = self._marks(column)
        if own.proven or own.doubtful is None:
            return own.proven or "point"
        if self.separator == "," and "." in own.doubtful and not own.small_whole:
            return "point"
        everywhere = [self._marks(name) for name in self.cells]
        proven = {evidence.proven for evidence in everywhere if evidence.proven}
        if len(proven) == 1:
            return proven.pop()
        mark = None if proven else customary_mark([each for each in everywhere if each.doubtful], self.separator)
        if mark is None:
            raise self.doubtful_mark(column, own.doubtful)
        if self.separator == ";" or ("," in own.doubtful and not own.small_whole):
            other = "comma" if mark == "point" else "point"
            self.note(
                f"Numbers such as {own.doubtful} were read as {parse_number(own.doubtful, mark):g}. "
                f"If that is wrong, give {how_to_set('decimal', other)}."
            )
            self.assumed_mark[column] = own.doubtful
        return mark

    def doubtful_mark(self, column: str, cell: str) -> InputError:
        """The error for a number that can be read two ways."""
        return self.error(
            self.cells[column].index(cell),
            column,
            f"'{cell}' is {parse_number(cell, 'point'):g} if the decimal mark is a point, and "
            f"{parse_number(cell, 'comma'):g} if it is a comma; nothing in the file tells which",
            f"Give {how_to_set('decimal', 'point', 'comma')}.",
        )

    def moments(self, column: str) -> tuple[dates.Moments, np.ndarray]:
        """The column's dates and times, and a mask of the cells that are filled but are not dates."""
        if column not in self._moments:
            quick = dates.iso_moments(self.cells[column])
            self._moments[column] = (quick, np.zeros(len(quick.clock), bool)) if quick else self._any_moments(column)
        return self._moments[column]

    def _any_moments(self, column: str) -> tuple[dates.Moments, np.ndarray]:
        split = dates.split_dates(self.cells[column], from_1904=self.dates_from_1904)
        year, month, day = dates.ordered(split, self.date_order(column, split)).T
        if split.short_year.any():
            year[split.short_year] = self._full_years(column, year[split.short_year], int(split.short_year.argmax()))
        clock = dates.calendar_days(year, month, day) + split.seconds.astype("timedelta64[s]")
        filled, months = split.form != dates.BLANK, split.form == dates.MONTH_ONLY
        whole_months = bool(2 * months.sum() > filled.sum())
        zone = np.where(filled & (split.zone != dates.NO_ZONE), split.zone, np.nan)
        return dates.Moments(clock, zone, whole_months), filled & (np.isnat(clock) | (months != whole_months))

    def date_order(self, column: str, split: dates.SplitDates) -> DateOrder:
        """From the options, the column, or the file's other columns of dates."""
        unordered = split.form == dates.UNORDERED
        if self.options.dates or not unordered.any():
            return self.options.dates or "month-first"
        orders = dates.possible_orders([split])
        if len(orders) > 1:
            others = [cells for name, cells in self.cells.items() if name != column and _holds_dates(cells)]
            orders = dates.possible_orders([split, *map(dates.split_dates, others)])
        if len(orders) > 1:
            row = int(np.argmax(unordered & (split.numbers[:, 0] != split.numbers[:, 1])))
            raise self.error(
                row,
                column,
                f"'{self.cells[column][row]}' could be {' or '.join(order.replace('-', ' ') for order in orders)}, "
                "and no date in the file tells which",
                f"Give {how_to_set('dates', *orders)}, or write dates like 2024-01-31.",
            )
        return orders[0]

    def _full_years(self, column: str, short: np.ndarray, row: int) -> np.ndarray:
        years = dates.full_years(short, self.options.century)
        if years is None:
            problem = "the years have two digits, cover a century or more and are not in order, so they cannot be told"
            raise self.error(row, column, problem, "Save the dates with four-digit years.")
        if self.options.century is None:
            other = 2000 if years.min() < 2000 else 1900
            self.note(
                f"Two-digit years in '{column}' were read as {years.min()} to {years.max()}. "
                f"If they start in another century, give {how_to_set('century', other)}."
            )
        return years


def _holds_dates(cells: list[str]) -> bool:
    return dates.looks_like_date(next(filter(None, cells), ""))
