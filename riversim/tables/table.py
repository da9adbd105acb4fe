"""A table whose cells become text, numbers or dates on request, with errors that point into the file."""

import copy
import math
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from riversim.errors import InputError, suggest
from riversim.study.units import is_unit
from riversim.tables.cells import column_name, label_key, loose_name, plain_text
from riversim.tables.conventions import Conventions
from riversim.tables.dates import Moments, looks_like_date
from riversim.tables.grid import Grid, StoredNumber
from riversim.tables.layout import Layout
from riversim.tables.numbers import is_blank, is_no_data_code, looks_like_number, parse_number
from riversim.tables.options import TableOptions, how_to_set
from riversim.tables.writing import restore_text

_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\W\d].*)")


def _heading_ends_in(heading: str, unit: str) -> bool:
    """`330 mm` is a plain number under `length_mm`, but `0.33 m` is not."""
    return is_unit(unit) and heading.endswith("_" + column_name(unit).replace("/", ""))


class Table:
    """Named columns of cells. Names are found whatever their letter case, spacing and punctuation."""

    def __init__(
        self,
        path: Path,
        cells: dict[str, list[str]],
        lines: Sequence[int],
        *,
        options: TableOptions,
        separator: str | None = None,
        dates_from_1904: bool = False,
    ) -> None:
        self.path = path
        self.columns = list(cells)
        self.lines = np.asarray(lines, dtype=np.int64)  # the line or sheet row of each row; 0 where there is none
        self.notes: list[str] = []  # what was assumed or left out; it grows as columns are read
        self.sheet: str | None = None
        self.header_line: int | None = None
        self.headings = {name: name for name in cells}  # as the file spells them
        self.units: dict[str, str] = {}  # from a row of units under the header
        self.groups: dict[str, str] = {}  # from a row of names above the header
        self.preamble: list[str] = []  # titles and comments
        self.conventions = Conventions(cells, options, separator, dates_from_1904, self.error, self.note)
        self._cells = cells
        self._rows: np.ndarray | None = None
        self._repeated: dict[str, str] = {}
        self._alike: dict[str, list[str]] = {}
        for column in cells:
            self._alike.setdefault(loose_name(column), []).append(column)

    @classmethod
    def from_layout(cls, path: Path, layout: Layout, grid: Grid, options: TableOptions) -> "Table":
        """Name the columns. One with no heading is `column_3`; the second of two alike is `flow_2`."""
        names: dict[int, str] = {}
        taken = set(map(column_name, layout.headings))
        seen: Counter[str] = Counter()
        repeated = {}
        for place, heading in enumerate(layout.headings):
            if not heading and not any(layout.columns[place]):
                continue
            name = base = column_name(heading) or f"column_{place + 1}"
            seen[base] += 1
            if seen[base] > 1 or (not column_name(heading) and name in taken):
                name = f"{base}_{seen[base]}"
                while name in taken:
                    name += "_"
                taken.add(name)
                repeated[base] = name
            names[place] = name
        cells = {name: layout.columns[place] for place, name in names.items()}
        table = cls(
            path, cells, layout.lines, options=options, separator=grid.separator, dates_from_1904=grid.dates_from_1904
        )
        table.sheet, table.header_line, table.preamble = grid.sheet, layout.header_line, layout.preamble
        table.notes += grid.notes + layout.notes
        table.headings = {name: layout.headings[place] or name for place, name in names.items()}
        table.units = {names[place]: unit for place, unit in layout.units.items() if place in names}
        table.groups = {names[place]: group for place, group in layout.groups.items() if place in names}
        table._repeated = {base: name for base, name in repeated.items() if cells.get(base) != cells[name]}
        return table

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: str) -> str | None:
        """The entry of `columns` that `name` means, if there is one."""
        if name in self._cells:
            return name
        if column_name(name) in self._cells:
            return column_name(name)
        alike = self._alike.get(loose_name(name), [])
        return alike[0] if len(alike) == 1 else None

    def has(self, name: str) -> bool:
        """Whether there is such a column."""
        return self.find(name) is not None

    def require(self, *names: str) -> None:
        """Refuse the table unless it has each of these columns."""
        for name in names:
            self._column(name)

    def _column(self, name: str) -> str:
        column = self.find(name)
        if column is None:
            mend = suggest(name, self.columns) if self.header_line else "Add a first row that names the columns."
            raise InputError(f"there is no column '{name}'", file=self.path, line=self.header_line, mend=mend)
        if column in self._repeated:
            raise InputError(
                f"two different columns are both called '{self.headings[column]}'",
                file=self.path,
                line=self.header_line,
                mend="Rename or remove one of them.",
            )
        return column

    def cells(self, column: str) -> list[str]:
        """The cells of an entry of `columns`, untouched. The list must not be changed."""
        cells = self._cells[column]
        return cells if self._rows is None else [cells[row] for row in self._rows.tolist()]

    def text(self, name: str) -> list[str]:
        """Trimmed text, "" for a blank."""
        return [plain_text(restore_text(cell)) for cell in self.cells(self._column(name))]

    def labels(self, name: str) -> list[str]:
        """Text to group rows by: `Box Canyon` and `box_canyon` both take the commoner spelling."""
        cells, column = self.text(name), self._column(name)
        commonest: dict[str, str] = {}
        for cell, _ in Counter(map(plain_text, map(restore_text, self._cells[column]))).most_common():
            if (usual := commonest.setdefault(label_key(cell), cell)) != cell:
                self.note(f"In '{column}', '{cell}' was read as '{usual}'.")
        spelling = {cell: commonest[label_key(cell)] for cell in set(cells)}
        return [spelling[cell] for cell in cells]

    def numbers(self, name: str, *, required: bool = False) -> np.ndarray:
        """Floats, NaN for a blank, `NA` or -999. `12%` is 12 in a column named as a percentage, and otherwise 0.12."""
        column = self._column(name)
        values, cells = self.numbers_or_nan(column), self.cells(column)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if not is_blank(cells[row]):
                raise self.not_a_number(row, column)
        for code in filter(is_no_data_code, np.unique(values[values <= -999]).tolist()):
            self.note(f"In '{column}', {code:.10g} was read as a missing value.")
            values[values == code] = np.nan
        if required and np.isnan(values).any():
            row = int(np.isnan(values).argmax())
            problem = f"a number is needed, not '{cells[row]}'" if cells[row] else "the cell is blank"
            raise self.error(row, column, problem, "Fill in the number, or remove the row.")
        return values

    def numbers_or_nan(self, column: str) -> np.ndarray:
        """The numbers of an entry of `columns`, with NaN for every cell that is not one."""
        mark = self.conventions.decimal_mark(column)
        label = column_name(f"{self.headings[column]} {self.units.get(column, '')}").replace("/", "")
        per_cent = 1 if re.search("per_?cent|pct|%", label) else 100

        def number(cell: str) -> float:
            value = parse_number(cell, mark)
            if value is None and (unit := _WITH_UNIT.fullmatch(cell[:60])) and _heading_ends_in(label, unit[2]):
                value = parse_number(unit[1], mark)
            return math.nan if value is None else value / per_cent if cell.endswith("%") else value

        cells = self.cells(column)
        typed = {cell: number(cell) for cell in {cell for cell in cells if not isinstance(cell, StoredNumber)}}
        return np.array([number(cell) if isinstance(cell, StoredNumber) else typed[cell] for cell in cells], float)

    def not_a_number(self, row: int, column: str) -> InputError:
        """The error for a cell that should be a number."""
        cell = self.cells(column)[row]
        if looks_like_number(cell) and parse_number(cell, "point") != parse_number(cell, "comma"):
            mark = self.conventions.decimal_mark(column)
            mend = f"Use one decimal mark throughout, or give {how_to_set('decimal', 'point', 'comma')}."
            return self.error(row, column, f"'{cell[:80]}' is not a number where the decimal mark is a {mark}", mend)
        mend = "Write the number alone, or leave the cell blank if there is none."
        if looks_like_date(cell):
            mend = f"A spreadsheet may have turned it into a date. {mend}"
        return self.error(row, column, f"'{cell[:80]}' is not a number", mend)

    def dates(self, name: str, *, required: bool = True) -> np.ndarray:
        """Days as datetime64[D], without any time of day. A blank is an error, or NaT if not `required`."""
        return self.moments(name, required=required).clock.astype("datetime64[D]")

    def moments(self, name: str, *, required: bool = True) -> Moments:
        """Dates with their times of day and zones."""
        column = self._column(name)
        whole, unreadable = self.conventions.moments(column)
        rows = slice(None) if self._rows is None else self._rows
        moments = Moments(whole.clock[rows].copy(), whole.zone[rows].copy(), whole.whole_months)
        wrong = unreadable[rows] | (np.isnat(moments.clock) & required)
        if wrong.any():
            row = int(wrong.argmax())
            cell = self.cells(column)[row]
            if is_blank(cell):
                raise self.error(row, column, "the date is missing", "Fill in the date, or remove the row.")
            order = self.conventions.options.dates
            problem = f"'{cell[:80]}' is not a date"
            if looks_like_date(cell):
                problem += f" when read {order}" if order else ", or is not written as the other dates are"
            raise self.error(row, column, problem, "Write a day of the calendar, like 2024-01-31.")
        return moments

    def take(self, rows: Sequence[int] | Sequence[bool] | np.ndarray) -> "Table":
        """The rows picked by a mask or by indices. Number and date conventions, and notes, stay the whole file's."""
        picked = np.asarray(rows)
        picked = picked if picked.dtype == bool else picked.astype(np.int64)
        part = copy.copy(self)
        part.lines = self.lines[picked]
        part._rows = (np.arange(len(self)) if self._rows is None else self._rows)[picked]
        return part

    def error(self, row: int | None, column: str | None, problem: str, mend: str | None = None) -> InputError:
        """An error that names the file, the row's line and the column."""
        place = [f"sheet '{self.sheet}'"] if self.sheet else []
        if column:
            place.append(f"column '{self.headings.get(self.find(column) or '', column)}'")
        line = None if row is None else int(self.lines[row]) or None
        return InputError(problem, file=self.path, line=line, key=", ".join(place) or None, mend=mend)

    def note(self, text: str) -> None:
        """Add a note, once."""
        if text not in self.notes:
            self.notes.append(text)
