"""Finding a method's columns in a table, and reading them in riversim's units."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riversim.cli.estimate_spec import Column, Form, describe
from riversim.errors import InputError, suggest
from riversim.study import units
from riversim.tables import Table

_AND_OLDER = re.compile(r"[0-9]{1,3} ?\+")


@dataclass(frozen=True)
class Source:
    """Where a column's values are in the file, and what turns them into riversim's unit."""

    column: Column
    names: list[str]
    factor: float = 1.0
    unit_stated: bool = False


@dataclass(frozen=True)
class Rows:
    """A table, or a group of its rows, seen through one form of a method."""

    table: Table
    form: Form
    sources: dict[str, Source]

    def take(self, rows: list[int]) -> "Rows":
        return replace(self, table=self.table.take(rows))

    def name(self, key: str) -> str:
        return self.sources[key].names[0]

    @property
    def spare(self) -> list[str]:
        """The columns that are not the method's."""
        used = {name for source in self.sources.values() for name in source.names}
        return [name for name in self.table.columns if name not in used]

    def doubts(self) -> list[str]:
        """Flags for the spare columns that may have been meant as an optional one."""
        absent = [column for column in self.form.columns if column.perhaps and column.key not in self.sources]
        given = {source.column.perhaps for source in self.sources.values()}
        flags = []
        for name in self.spare:
            meant = [one.name for one in absent if one.perhaps not in given and re.fullmatch(one.perhaps, name)]
            if meant:
                ways = " or ".join(f"--column {one}={name}" for one in meant)
                flags.append(f"the column '{name}' was not used; to use it, give {ways}")
        return flags

    def open_ended(self) -> np.ndarray:
        """The rows whose age is written as `4+`."""
        return np.array([bool(_AND_OLDER.fullmatch(cell)) for cell in self.table.text(self.name("age"))], dtype=bool)

    def values(self) -> dict[str, Any]:
        """The estimator's arguments. An optional column that is empty throughout is left out."""
        found = {}
        for key, source in self.sources.items():
            values = self._read(source)
            if not (source.column.optional and _is_empty(values)):
                found[key] = self._of_one_row(source, values) if self.form.each_row else values
        return found

    def _read(self, source: Source) -> Any:
        name = source.names[0]
        if source.column.kind == "text":
            return self.table.text(name)
        if source.column.kind == "date":
            return self.table.dates(name, required=not source.column.optional)
        if source.column.kind == "series":
            return np.column_stack([self.table.numbers(name) for name in source.names])
        if source.column.name == "age":
            return self._ages(name)
        return self.table.numbers(name) * source.factor

    def _ages(self, name: str) -> np.ndarray:
        """Scale readers write ages 0 and 1 as 0+ and 1+. A lone 4+ is a plus group, and so no one age."""
        plus, cells = self.open_ended(), np.array(self.table.text(name))
        if len(set(cells[plus])) < 2:
            return self.table.numbers(name)
        ages = np.empty(len(cells))
        ages[plus] = [float(cell.rstrip("+ ")) for cell in cells[plus]]
        ages[~plus] = self.table.take(~plus).numbers(name)
        return ages

    def _of_one_row(self, source: Source, values: Any) -> Any:
        return until_blank(values[0]) if source.column.kind == "series" else values[0]


def until_blank(values: np.ndarray) -> np.ndarray:
    """A row of a series, without the empty cells at its end."""
    filled = np.flatnonzero(~np.isnan(values))
    return values[: filled[-1] + 1 if len(filled) else 1]


def _is_empty(values: Any) -> bool:
    return not any(values) if isinstance(values, list) else bool(np.isnan(values).all())


def match(table: Table, forms: tuple[Form, ...], renamed: dict[str, str], stated: dict[str, str]) -> Rows:
    """The table, in the first form whose columns it has. `stated` holds the units given by flags, by dimension."""
    lacking = []
    for form in forms:
        names = {column: _find(table, column, renamed) for column in form.columns}
        missing = [column for column in form.columns if not names[column] and not column.optional]
        if not missing:
            return Rows(table, form, {c.key: _source(table, c, found, stated) for c, found in names.items() if found})
        lacking.append((len(missing) - sum(map(bool, names.values())), missing[0]))
    column = min(lacking, key=lambda pair: pair[0])[1]
    name = column.name + ("1" if column.kind == "series" else "")
    mend = f"This method reads {'; or '.join(map(describe, forms))}. The file has: {', '.join(table.columns[:30])}."
    if column.kind != "series":
        mend += f" If one of them is '{name}', give --column {name}=HEADING."
    raise InputError(f"there is no column '{name}'", file=table.path, line=table.header_line, mend=mend)


def _find(table: Table, column: Column, renamed: dict[str, str]) -> list[str]:
    if column.kind == "series":
        return _series(table, column)
    wanted = renamed.get(column.name, column.name)
    if found := table.find(wanted):
        table.require(found)
        return [found]
    if column.name in renamed:
        raise InputError(
            f"there is no column '{wanted}'", file=table.path, key="--column", mend=suggest(wanted, table.columns)
        )
    for pattern in filter(None, (column.name, column.also)):
        alike = [name for name in table.columns if re.fullmatch(pattern, _stem_and_unit(name, column)[0])]
        if len(alike) > 1:
            problem = f"{' and '.join(alike)} could each be the column '{column.name}'"
            mend = f"Choose one with --column {column.name}={alike[0]}."
            raise InputError(problem, file=table.path, line=table.header_line, mend=mend)
        if alike:
            return alike
    return []


def _series(table: Table, column: Column) -> list[str]:
    for stem in (column.name, *filter(None, column.also.split("|"))):
        found = {int(m[1]): name for name in table.columns if (m := re.fullmatch(stem + r"_?([1-9]\d{0,3})", name))}
        if gap := next((number for number in range(1, len(found) + 1) if number not in found), None):
            problem = f"there is a column '{found[max(found)]}' but no '{stem}{gap}'"
            raise InputError(
                problem, file=table.path, line=table.header_line, mend="Add it, with 0 if there were none."
            )
        if found:
            return [found[number] for number in sorted(found)]
    return []


def _stem_and_unit(name: str, column: Column) -> tuple[str, str]:
    """`fork_length_in` is `fork_length`, in inches."""
    for split in re.finditer("_(in_)?", name) if column.dimension else ():
        if _factor(name[split.end() :], column):
            return name[: split.start()], name[split.end() :]
    return name, ""


def _factor(unit: str, column: Column) -> float | None:
    assert column.dimension
    for spelling in (unit, unit.replace("_", "/"), _SPELLED.get(unit.lower(), "")):
        try:
            return units.factor(spelling, column.dimension) / units.factor(column.unit, column.dimension)
        except InputError:
            continue
    return None


_SPELLED = {"grams": "g", "pounds": "lb", "ounces": "oz", "meters": "m", "metres": "m"}


def _source(table: Table, column: Column, names: list[str], stated: dict[str, str]) -> Source:
    if not column.dimension:
        return Source(column, names)
    said = [
        _stem_and_unit(names[0], column)[1],
        table.units.get(names[0], "").strip("-–"),
        stated.get(column.dimension, ""),
    ]
    try:
        factors = {unit: _factor(unit, column) or units.factor(unit, column.dimension) for unit in said if unit}
    except InputError as error:
        raise table.error(None, names[0], error.problem, error.mend) from None
    if factors and not math.isclose(min(factors.values()), max(factors.values())):
        raise table.error(None, names[0], f"this is said to be in both {' and '.join(factors)}", "Keep the right unit.")
    return Source(column, names, next(iter(factors.values()), 1.0), bool(factors))
