"""Splitting a table into groups and estimating each, so that one bad group does not lose the others."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from riversim import estimators
from riversim.amounts import amount, unitless
from riversim.cli import estimate_readers
from riversim.cli.estimate_columns import Rows, match
from riversim.cli.estimate_spec import Form, Method, Option
from riversim.errors import InputError, suggest
from riversim.estimators import Estimate
from riversim.estimators.checks import BadValue
from riversim.estimators.result import UNRELIABLE, refusal
from riversim.study.units import parse_quantity
from riversim.tables import Table, TableOptions, read_table

# Rows that differ in one of these are different populations, and are pooled only on request.
KEPT_APART = ("year", "season", "section", "species", "ages", "river", "stream", "creek", "reach")
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Request:
    method: Method
    file: Path
    options: dict[str, Any]
    reading: TableOptions
    second: Path | None = None
    by: list[str] = field(default_factory=list)
    combine: list[str] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)


def estimate_file(request: Request) -> tuple[list[Estimate], list[str]]:
    """Every group's results, labelled, and the notes on how the files were read."""
    method = request.method
    _check_renamed(request)
    rows = _read(request.file, method.forms, request, request.reading)
    second = None
    if method.second and request.second:
        # --sheet is the first table's. The second is found by its columns, in the same workbook or another.
        second = _read(request.second, (method.second.form,), request, replace(request.reading, sheet=None))
    identity, keys, combined = _grouping(rows, request)
    function = getattr(estimators, method.name.replace("-", "_"))
    results, errors = [], []
    groups = _groups(rows, keys)
    above_blanks = [] if rows.form.each_row else _above_blanks(rows.table, keys)
    for labels, part in groups:
        labels |= _constant(part.table, identity, labels)
        labels = request.labels | {name: labels[name] for name in part.table.columns if name in labels} | labels
        other = None if second is None else _matching(second, labels)
        try:
            group = estimate_readers.Group(part, other, function, _options(request, part), combined)
            found = _estimate(group)
        except InputError as error:
            errors.append(_located(error, part, other, method))
            found = [refusal(" ".join(str(errors[-1]).replace("\n ", ".").split()))]
        blank = [f"{name} is blank" for name in keys if not labels[name]] or [
            f"the row below line {line} has no {name}, and may belong here; fill in every row"
            for line, name in above_blanks
            if line in part.table.lines
        ][:1]
        results += [replace(one, labels=labels | one.labels, flags=one.flags + blank + rows.doubts()) for one in found]
    if len(errors) == len(groups):
        raise errors[0]
    quantity = next((result.quantity for result in results if result.quantity), "")
    notes = rows.table.notes + (second.table.notes if second else [])
    return [replace(result, quantity=result.quantity or quantity) for result in results], notes


def _estimate(group: estimate_readers.Group) -> list[Estimate]:
    if group.second is not None and not len(group.second.table):
        raise InputError("there are no rows for this group", file=group.second.table.path)
    found = getattr(estimate_readers, group.rows.form.reader)(group)
    results = found if isinstance(found, list) else [found]
    table = group.rows.table
    if table.has("flags") and (doubted := sum(UNRELIABLE in flags for flags in table.text("flags"))):
        caution = f"{doubted} of the {len(table)} estimates that went into this were flagged as not reliable"
        return [replace(result, flags=[*result.flags, caution]) for result in results]
    return results


def _check_renamed(request: Request) -> None:
    forms = (*request.method.forms, *([request.method.second.form] if request.method.second else []))
    names = sorted({column.name for form in forms for column in form.columns if column.kind != "series"})
    for name in request.renamed:
        if name not in names:
            raise InputError(f"this method has no column '{name}'", key="--column", mend=suggest(name, names))


def _read(path: Path, forms: tuple[Form, ...], request: Request, options: TableOptions) -> Rows:
    expect = [column.name + ("1" if column.kind == "series" else "") for form in forms for column in form.columns]
    table = read_table(path, expect=[*expect, *request.renamed.values()], options=options)
    renamed = request.renamed
    if request.second:  # a heading needs to be in only one of the two tables
        renamed = {name: heading for name, heading in renamed.items() if table.has(heading)}
    totals = [any(map(_TOTAL.fullmatch, cells)) for cells in zip(*map(table.cells, table.columns), strict=True)]
    if any(totals) and not all(totals):
        table.note(f"Rows of totals were left out: line {', '.join(map(str, table.lines[totals][:10]))}.")
        table = table.take(~np.array(totals))
    rows = match(table, forms, renamed, request.units)
    length = rows.sources.get("length")
    if length and not length.unit_stated and np.nanmax(table.numbers_or_nan(length.names[0]), initial=0) < 60:
        table.note("Lengths were read as mm, and all are under 60. If they are not mm, give --length-unit in, or cm.")
    return rows


def _kind(name: str) -> str:
    if re.fullmatch(r"(.*_)?date(_.*)?", name):
        return "date"
    return "year" if re.fullmatch(r"(.*_)?(year|yr)", name) else name


def _dated_by(table: Table) -> str | None:
    return next((name for name in table.columns if _kind(name) == "date"), None)


def _named(table: Table, names: list[str], flag: str) -> list[str]:
    for name in names:
        if not table.has(name) and not (flag == "--by" and name.lower() == "year" and _dated_by(table)):
            raise InputError(
                f"there is no column '{name}'", file=table.path, key=flag, mend=suggest(name, table.columns)
            )
    return list(dict.fromkeys(table.find(name) or name.lower() for name in names))


def _grouping(rows: Rows, request: Request) -> tuple[list[str], list[str], list[str]]:
    """The columns that say what was surveyed, those that tell the groups apart, and those pooled on request."""
    table, method = rows.table, request.method
    by, combined = _named(table, request.by, "--by"), _named(table, request.combine, "--combine")
    if combined and rows.form.each_row:
        raise InputError(
            "each row of this table is an estimate of its own", key="--combine", mend="Add the rows up first."
        )
    for name in {*by} & {*combined} or {*request.labels} & {*table.columns}:
        raise InputError(f"the column '{name}' cannot both tell groups apart and be combined or given by --label")
    identity = [name for name in rows.spare if _kind(name) in (*KEPT_APART, *method.splits)]
    dates = [name for name in identity if _kind(name) == "date"]
    identity = [name for name in identity if name not in dates]
    keys = list(by)
    for name in identity + dates:
        apart = name not in by + combined and _kind(name) not in method.spans and _divides(table, keys, name)
        if apart and not (name in dates and _is_one_removal(rows, keys + combined)):
            keys.append(name)
    if not any(_kind(name) == "year" for name in [*identity, *request.labels]):  # calibration needs one or the other
        identity += [name for name in dates if not _divides(table, keys, name)]
    if (added := keys[len(by) :]) and not rows.form.each_row:
        table.note(f"The rows were grouped by {', '.join(added)}. To pool them, give --combine {added[-1]}.")
    return identity, keys, combined


def _is_one_removal(rows: Rows, keys: list[str]) -> bool:
    """Whether no group has a pass twice. The passes of one survey may be made on different days."""
    return "pass" in rows.sources and len(set(_keys(rows.table, [*keys, rows.name("pass")]))) == len(rows.table)


def _days(table: Table, column: str) -> list[str]:
    return ["" if day is None else day.isoformat() for day in table.dates(column, required=False).tolist()]


def _names(table: Table, column: str) -> list[str]:
    """The cells, with 2024.0 as 2024, and names that differ only in letter case spelled as they first were."""
    if not table.has(column):  # the year of each row's date
        return [day[:4] for day in _days(table, _dated_by(table) or column)]
    if _kind(column) == "date":
        with suppress(InputError):  # dates that cannot be read still tell surveys apart
            return _days(table, column)
    first: dict[str, str] = {}
    cells = (re.sub(r"^(\d+)\.0+$", r"\1", cell) for cell in table.text(column))
    return [first.setdefault(cell.casefold(), cell) for cell in cells]


def _keys(table: Table, names: list[str]) -> list[tuple[str, ...]]:
    return list(zip(*(_names(table, name) for name in names), strict=True)) if names else [()] * len(table)


def _divides(table: Table, keys: list[str], name: str) -> bool:
    return len(set(_keys(table, [*keys, name]))) > len(set(_keys(table, keys)))


def _groups(rows: Rows, keys: list[str]) -> list[tuple[dict[str, str], Rows]]:
    table = rows.table
    if rows.form.each_row:
        # Rows that the usual columns do not tell apart are named by the table's first column of its own, or their line.
        keys = keys + [name for name in rows.spare[:1] if name not in keys and _divides(table, keys, name)]
        labels = [dict(zip(keys, key, strict=True)) for key in _keys(table, keys)]
        if len(set(_keys(table, keys))) < len(table):
            labels = [label | {"line": str(line)} for label, line in zip(labels, table.lines, strict=True)]
        return [(label, rows.take([row])) for row, label in enumerate(labels)]
    members: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(_keys(table, keys)):
        members.setdefault(key, []).append(row)
    return [(dict(zip(keys, key, strict=True)), rows.take(chosen)) for key, chosen in members.items()]


def _above_blanks(table: Table, keys: list[str]) -> list[tuple[int, str]]:
    """Where a name is followed by a blank, as merged cells leave it: the line, and the column."""
    return [
        (int(line), name)
        for name in keys
        for line, (cell, below) in zip(table.lines, pairwise(_names(table, name)), strict=False)
        if cell and not below
    ]


def _constant(table: Table, names: list[str], known: dict[str, str]) -> dict[str, str]:
    values = {name: set(_names(table, name)) for name in names if name not in known}
    return {name: found.pop() for name, found in values.items() if len(found) == 1}


def _matching(second: Rows, labels: dict[str, str]) -> Rows:
    """The rows of a second table that belong to a group."""
    shared = [name for name in labels if name in second.spare]
    wanted = [labels[name].casefold() for name in shared]
    keys = ([name.casefold() for name in key] for key in _keys(second.table, shared))
    return second.take([row for row, key in enumerate(keys) if key == wanted])


def _options(request: Request, rows: Rows) -> dict[str, Any]:
    found, table = {}, rows.table
    for option in request.method.options:
        value = request.options.get(option.name)
        if value is None and option.in_table and table.has(option.name):
            value = _from_table(option, table)
        if value is None and option.required:
            mend = f"Give {option.flag}, or a column '{option.name}'. {option.help}"
            raise InputError("this is needed", key=option.flag, mend=mend)
        if value is not None and value is not False:
            found[option.name] = _parsed(option, value, rows)
    return found


def _parsed(option: Option, value: Any, rows: Rows) -> Any:
    if option.kind is float:
        if (number := unitless(value)) is None:
            raise InputError(f"'{value}' is not a number", key=option.flag, mend="Write it with no unit, as 0.15.")
        return number
    if not option.dimension:
        return value
    for source in rows.sources.values():
        if source.column.dimension == option.dimension and source.factor != 1 and not (amount(value) or (0, "?"))[1]:
            problem = f"{value} could be in {source.column.unit}, or in the unit of the column '{source.names[0]}'"
            raise InputError(problem, key=option.flag, mend="Write the unit after the number.")
    try:
        return parse_quantity(value, option.dimension)
    except InputError as error:
        raise InputError(error.problem, key=option.flag, mend=error.mend) from None


def _from_table(option: Option, table: Table) -> Any:
    """The one value that a group's rows give an option."""
    if option.name == "spawned":
        values = set(table.dates(option.name, required=False).tolist()) - {None}
    elif option.kind is str:
        values = set(table.text(option.name)) - {""}
    else:
        values = {number for number in table.numbers(option.name).tolist() if not np.isnan(number)}
    if len(values) > 1:
        raise table.error(0, option.name, "one group has different values here", "Make them the same, or use --by.")
    return values.pop() if values else None


def _located(error: InputError, rows: Rows, second: Rows | None, method: Method) -> InputError:
    """An estimator's complaint about an argument, as one about a cell or a flag."""
    if error.file or (error.key or "").startswith("--"):
        return error
    row = error.row if isinstance(error, BadValue) else None
    key = {"history": "occasion", "weight_week": "week"}.get(error.key or "", "")
    places = [(part, error.key) for part in (rows, second)] + [(rows, key)]
    for part, name in places:
        if part is not None and name in part.sources:
            source = part.sources[name]
            if part.form.each_row:
                return part.table.error(
                    0, source.names[min(row or 0, len(source.names) - 1)], error.problem, error.mend
                )
            column = None if source.column.kind == "series" else source.names[0]
            return part.table.error(row, column, error.problem, error.mend)
    flags = {option.name: option.flag for option in method.options}
    if error.key in flags and not rows.table.has(error.key):
        return InputError(error.problem, key=flags[error.key], mend=error.mend)
    return rows.table.error(0, error.key if error.key in flags else None, error.problem, error.mend)
