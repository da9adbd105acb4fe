"""An entry's table, under riversim's column names and with only the rows that it keeps."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from riversim.calibration.schema import Entry
from riversim.errors import InputError, suggest
from riversim.study.document import Document, Key
from riversim.study.fields import Mistake, Span
from riversim.study.paths import as_written
from riversim.study.references import named_file
from riversim.tables import Table, TableOptions, read_table
from riversim.tables.cells import column_name, label_key
from riversim.tables.numbers import is_blank

_OF_A_SURVEY = ("survey", "sample", "sampling")
_ALSO_CALLED = {
    "ages": ("age",),
    "half_width95": ("ci95_half_width",),
    "se": ("standard_error", "std_error", "std_err"),
    "year": ("yr", *(f"{word}_year" for word in _OF_A_SURVEY)),
    "date": tuple(f"{word}_date" for word in _OF_A_SURVEY),
}


class Rows:
    def __init__(self, entry: Entry, document: Document) -> None:
        self.entry, self._written = entry, as_written(document.data, entry.key)[0]
        self.whole = self.table = self._read(document) if entry.file else self._inline(document)
        self.name = self.table.path.name if entry.file else f"observations.{entry.key[-1]}"
        self.notes: list[str] = []
        for name, heading in entry.columns.items():
            if not self.table.has(heading):
                problem = f"{self.name} has no column '{heading}'"
                raise entry.mistake(problem, suggest(heading, self.table.columns), "columns", name)
        if not self.has("estimate"):
            mend = f"Say which it is, as in `columns: {{estimate: HEADING}}`. {suggest('', self.table.columns)}"
            raise entry.mistake(f"{self.name} has no column 'estimate'", mend)

    def _read(self, document: Document) -> Table:
        entry = self.entry
        options = TableOptions(
            sheet=entry.sheet, encoding=entry.encoding, decimal=entry.decimal, dates=entry.dates, century=entry.century
        )
        expected = [entry.columns.get("estimate", "estimate"), *entry.columns.values()]
        path = named_file(document, (*self._written, "file"), entry.file or "")
        return read_table(path, expect=list(dict.fromkeys(expected)), options=options)

    def _inline(self, document: Document) -> Table:
        rows = [{column_name(name): cell for name, cell in row.items()} for row in self.entry.rows or []]
        cells = {name: [row.get(name) or "" for row in rows] for row in rows for name in row}
        places = [document.place((*self._written, "rows", index)) for index in range(len(rows))]
        options = TableOptions(decimal="point", dates=self.entry.dates)
        return Table(Path(places[0].file), cells, [place.line or 0 for place in places], options=options)

    def __len__(self) -> int:
        return len(self.table)

    def column(self, name: str) -> str | None:
        """The table's column for one of riversim's. A column that `columns` gives another meaning has only that."""
        if name in self.entry.columns:
            return self.table.find(self.entry.columns[name])
        found = next(filter(None, map(self.table.find, (name, *_ALSO_CALLED.get(name, ())))), None)
        return None if found in map(self.table.find, self.entry.columns.values()) else found

    def has(self, name: str) -> bool:
        return self.column(name) is not None

    def any_column(self, name: str) -> str | None:
        """A column by riversim's name or by the table's own."""
        return self.column(name) or self.table.find(name)

    def text(self, name: str) -> list[str]:
        column = self.column(name)
        return ["" if is_blank(cell) else cell for cell in self.table.text(column)] if column else [""] * len(self)

    def numbers(self, name: str) -> np.ndarray:
        column = self.column(name)
        return self.table.numbers(column) if column else np.full(len(self), np.nan)

    def error(self, row: int, name: str | None, problem: str, mend: str | None) -> InputError:
        return self.table.error(row, self.column(name) if name else None, problem, mend)

    def drop(self, unwanted: np.ndarray, why: str = "") -> None:
        """Leave rows out, with a note if there is a reason to give."""
        if why and unwanted.any():
            count = int(unwanted.sum())
            self.notes.append(f"{self.name}: {count} {'row was' if count == 1 else 'rows were'} left out {why}.")
        self.table = self.table.take(~unwanted)

    def can_test(self, condition: Mapping[str, Sequence[str]]) -> bool:
        """Whether the table has a condition's columns."""
        return all(self.any_column(name) for name in condition)

    def matching(self, condition: Mapping[str, Sequence[str]]) -> np.ndarray:
        """The rows that have one of the values in each of the columns."""
        matches = np.ones(len(self), dtype=bool)
        for name, values in condition.items():
            cells = self.table.text(self.any_column(name) or name)
            wanted = {cell for cell in set(cells) if any(_matches(name, cell, value) for value in values)}
            matches &= np.array([cell in wanted for cell in cells], dtype=bool)
        return matches

    def values_in(self, name: str) -> list[str]:
        """What a column holds anywhere in the file."""
        column = self.any_column(name)
        return list(dict.fromkeys(self.whole.text(column))) if column else []


def check_condition(condition: Mapping[str, Sequence[str]], tables: Sequence[Rows], key: Key) -> None:
    """A column or value that none of the tables has is a slip."""
    for name, values in condition.items():
        if not any(rows.any_column(name) for rows in tables):
            columns = dict.fromkeys(column for rows in tables for column in rows.table.columns)
            raise Mistake(f"there is no column '{name}'", suggest(name, columns), (*key, name))
        cells = list(dict.fromkeys(cell for rows in tables for cell in rows.values_in(name)))
        for value in values:
            if not any(_matches(name, cell, value) for cell in cells):
                raise Mistake(f"no row has the {name} '{value}'", suggest(value, cells), (*key, name))


def in_words(condition: Mapping[str, Sequence[str]]) -> str:
    return " and ".join(f"{name} is {' or '.join(values)}" for name, values in condition.items())


def _matches(column: str, cell: str, value: str) -> bool:
    """Text matches whatever its case and spacing. A number also matches a range, but the ages `1+` are not `1`."""
    if label_key(cell) == label_key(value):
        return True
    try:
        number = float(cell)
        if "age" not in column.lower() and re.fullmatch(r"\d+\s*(\+|[-–]\s*\d+)", value):
            return number.is_integer() and int(number) in Span.parse(value)
        return number == float(value)
    except ValueError:
        return False
