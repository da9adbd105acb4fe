"""Finds the table in a grid: its header, and the titles, units, totals and footnotes around its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from pathlib import Path

from riversim.errors import InputError
from riversim.study.units import is_unit
from riversim.tables.cells import column_name, is_comment, is_value, is_word, loose_name
from riversim.tables.dates import looks_like_date
from riversim.tables.grid import Grid
from riversim.tables.limits import check_size
from riversim.tables.numbers import looks_like_number
from riversim.tables.writing import restore_text

_SAMPLE_ROWS = 300
_RDB_TYPE = re.compile(r"\d+[sdn]", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"[(\[].*[)\]]|%|°.|deg ?[cf]|units?:?|[ymd/.-]{4,10}", re.IGNORECASE)
_UNIT_OR_HEADING = re.compile(r"#|n|no\.?|count|number|fish|percent|years?|yrs?|days?|minutes?|none", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(grand |overall )?(totals?|sum|summe|mean|average|avg|median|min|max|minimum|maximum|count)\b[ .:]*",
    re.IGNORECASE,
)


@dataclass
class Layout:
    """A grid sorted into headings, columns of cells, and the text around them."""

    headings: list[str] = field(default_factory=list)
    columns: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    header_line: int | None = None
    units: dict[int, str] = field(default_factory=dict)  # by column, from a row of units
    groups: dict[int, str] = field(default_factory=dict)  # by column, from the row above the header
    preamble: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Shape:
    """Which columns hold dates, and which hold numbers."""

    dates: frozenset[int]
    numbers: frozenset[int]

    def is_data(self, row: list[str]) -> bool:
        if any(looks_like_date(row[column]) for column in self.dates if column < len(row)):
            return True
        cells = [row[column] for column in self.dates | self.numbers if column < len(row)]
        return sum(map(looks_like_number, cells)) > sum(map(is_word, cells))


def _shape(rows: list[list[str]]) -> _Shape:
    """Judged from the later rows, which lie past any titles. A value outweighs three words, such as Ice."""
    kinds: dict[int, Counter[str]] = {}
    later = rows[len(rows) // 3 :]
    later = later[:: 1 + len(later) // 60]
    for row in later:
        for column, cell in enumerate(row[:200]):
            if is_value(cell) or is_word(cell):
                kind = "number" if looks_like_number(cell) else "date" if looks_like_date(cell) else "word"
                kinds.setdefault(column, Counter())[kind] += 1 if kind == "word" else 3
    usual = {column: counts.most_common(1)[0][0] for column, counts in kinds.items()}
    dates = [column for column in usual if usual[column] == "date" and kinds[column]["date"] >= len(later)]
    return _Shape(frozenset(dates), frozenset(column for column in usual if usual[column] == "number"))


def _matches(row: list[str], expected: set[str]) -> int:
    return len(expected.intersection(loose_name(cell) for cell in row[:200] if len(cell) < 100))


def _is_rdb_types(row: list[str]) -> bool:
    """The USGS's row of widths and types: 5s, 15s, 20d, 14n."""
    types = [cell for cell in row if _RDB_TYPE.fullmatch(cell)]
    return len(types) > 1 and 3 * len(types) > 2 * sum(map(bool, row))


def _is_units_row(row: list[str], shape: _Shape) -> bool:
    if _is_rdb_types(row) or not "".join(row).strip("-–—"):
        return True
    filled = [cell for cell in row if cell.strip("-–—")]
    cells = [row[column] for column in shape.numbers if column < len(row) and row[column].strip("-–—")]
    units = [cell for cell in cells if is_unit(cell.strip("()[]")) or _OTHER_UNIT.fullmatch(cell)]
    all_may_be = all(cell in units or _UNIT_OR_HEADING.fullmatch(cell) for cell in cells)
    return bool(cells) and not any(map(is_value, filled)) and (2 * len(units) >= len(cells) or all_may_be)


def _details_end(rows: list[list[str]]) -> int:
    """Where lines such as `Rows,275` give way to a wider row of words. They would otherwise pass for data."""
    for index, row in enumerate(rows[:60]):
        filled = list(filter(None, row[:200]))
        if len(filled) > 2:
            is_new_header = all(map(is_word, filled)) and all(earlier[0] != row[0] for earlier in rows[:index])
            return index if is_new_header and any(map(is_value, (rows[index + 1 :] or [[]])[0][:200])) else 0
        if not is_word(filled[0] if filled else ""):
            break
    return 0


def _find_header(rows: list[list[str]], shape: _Shape, expected: set[str]) -> int | None:
    """The row with the most expected names, then the most words; of equals, the one nearest the data."""
    first_data = next((index for index in range(_details_end(rows), len(rows)) if shape.is_data(rows[index])), None)
    best, best_score = None, (0, 0, 0)
    for index, row in enumerate(rows):
        above_data = first_data is not None and index < first_data
        if not above_data and best_score[1]:
            break
        if is_comment(row[0]) and not any(row[1:]):
            continue
        words, matches = sum(map(is_word, row[:200])), _matches(row, expected) if index < 100 else 0
        named = sum(1 for column in shape.numbers if column < len(row) and row[column])
        if not words or any(map(looks_like_date, row[:200])) or (shape.numbers and not named):
            continue
        if best is not None and index <= best + 2 and matches <= best_score[1] and _is_units_row(row, shape):
            continue
        score = (int(2 * named >= len(shape.numbers) or matches > 1), matches, words)
        if above_data:
            better = score >= best_score
        else:
            better = score > best_score and (first_data in (None, index) or (matches > 0 and not shape.is_data(row)))
            better = better and (matches > 0 or first_data is None or (best is None and not shape.dates))
        if better:
            best, best_score = index, score
    return best


def fitness(grid: Grid, expect: Sequence[str]) -> tuple[bool, int]:
    """How well a sheet suits: whether it has rows of values, and how many expected names head them."""
    rows, expected = grid.rows[:_SAMPLE_ROWS], set(map(loose_name, expect))
    shape = _shape(rows)
    header = _find_header(rows, shape, expected)
    matches = 0 if header is None else _matches(rows[header], expected)
    return len(rows) > 1 and (matches > 1 or sum(map(shape.is_data, rows)) > len(rows) / 3), matches


def find_layout(grid: Grid, path: Path, expect: Sequence[str]) -> Layout:
    """Sort the grid's rows. Whatever is left out, other than titles and comments, gets a note."""
    sample = grid.rows[:_SAMPLE_ROWS]
    shape = _shape(sample)
    layout = Layout(preamble=list(grid.comments))
    header = _find_header(sample, shape, set(map(loose_name, expect)))
    if header is None or _is_not_a_header(grid, header, shape, expect):
        start = next((index for index, row in enumerate(sample) if shape.is_data(row)), 0)
        headings = _commented_header(grid, max(map(len, grid.rows[start:])))
        layout.preamble += [" ".join(filter(None, row)) for row in sample[:start]]
        start = _read_subheaders(grid, start, shape, layout)
    else:
        headings, layout.header_line = sample[header], grid.lines[header]
        layout.preamble += [" ".join(filter(None, row)) for row in sample[:header]]
        if header and grid.lines[header - 1] == layout.header_line - 1 and any(sample[header - 1][1:]):
            layout.groups = {column: cell for column, cell in enumerate(sample[header - 1]) if cell}
        start = _read_subheaders(grid, header + 1, shape, layout)
    end = _drop_footer(grid, start, shape, layout)
    if _has_row_names(headings, grid.rows[start : min(end, start + _SAMPLE_ROWS)], grid.separator):
        headings = ["", *headings]
        layout.notes.append("The first column has no heading and was read as row numbers.")
    _gather_columns(grid, range(start, end), headings, layout, path)
    return layout


def _is_not_a_header(grid: Grid, index: int, shape: _Shape, expect: Sequence[str]) -> bool:
    """The first row of data under a commented header, or one of the details above dated rows that have no header."""
    row = grid.rows[index]
    if index == 0 and shape.is_data(row):
        return any(_commented_header(grid, len(row)))
    details = takewhile(lambda below: not shape.is_data(below), grid.rows[index + 1 : _SAMPLE_ROWS])
    dated = any(looks_like_date(cell) for below in details for cell in below[:200])
    return bool(shape.dates) and dated and not _matches(row, set(map(loose_name, expect)))


def _commented_header(grid: Grid, width: int) -> list[str]:
    """The last comment, where it names each column as `# date,flow` does. Otherwise the columns have no names."""
    last = grid.comments[-1].lstrip("# ") if grid.comments else ""
    cells = [cell.strip(' "') for cell in last.split(None if grid.separator == " " else grid.separator)]
    return cells if len(cells) == width and all(map(is_word, cells)) else [""] * width


def _has_row_names(headings: list[str], rows: list[list[str]], separator: str | None) -> bool:
    """R's write.table numbers the rows, and gives that column no heading. Passes and ages also count from 1."""
    if separator not in (" ", "\t") or len(rows) < 2 or loose_name(headings[0]) in ("pass", "age", "occasion", "id"):
        return False
    return all(len(row) == len(headings) + 1 and row[0] == str(n) and row[-1] for n, row in enumerate(rows, 1))


def _read_subheaders(grid: Grid, start: int, shape: _Shape, layout: Layout) -> int:
    """Take in the rows of units, types or scenario numbers under the header. Returns the first row of data."""
    for index, row in enumerate(grid.rows[start : start + 6], start):
        dates = [row[column] if column < len(row) else "" for column in shape.dates]
        undated = bool(dates) and not any(character.isdigit() for cell in dates for character in cell)
        numbers = [cell for cell in row if looks_like_number(cell)]
        if _is_units_row(row, shape):
            if not _is_rdb_types(row):
                layout.units |= {column: cell for column, cell in enumerate(row) if cell}
                layout.notes.append(f"Line {grid.lines[index]} was read as units: {', '.join(filter(None, row))}.")
        elif undated and (not numbers or (numbers[0] == "0" and all(map(str.isdigit, numbers)))):
            layout.units |= {column: cell for column, cell in enumerate(row) if is_unit(cell)}
            layout.notes.append(f"Line {grid.lines[index]} has no date and was read as part of the header.")
        else:
            return index
    return min(start + 6, len(grid.rows))


def _drop_footer(grid: Grid, start: int, shape: _Shape, layout: Layout) -> int:
    """Leave out totals and footnotes under the table. Returns the index past the last row of data."""
    end = len(grid.rows)
    while end > start + 1 and end > len(grid.rows) - 50 and _is_footer(grid, start, end - 1, shape):
        end -= 1
    for index in range(end, len(grid.rows)):
        text = " ".join(filter(None, grid.rows[index]))
        if is_comment(text):
            layout.preamble.append(text)
        else:
            layout.notes.append(f"Line {grid.lines[index]} is a total or a footnote, and was left out: {text[:60]}")
    return end


def _is_footer(grid: Grid, start: int, index: int, shape: _Shape) -> bool:
    row = grid.rows[index]
    column, label = next((column, cell) for column, cell in enumerate(row) if cell)
    if not is_word(label):
        return False
    if _SUMMARY.fullmatch(label):  # unless it is a group like any other, used further up
        return not any(other[column : column + 1] == [label] for other in grid.rows[start:index])
    if column in shape.dates and _SUMMARY.search(label):
        return True
    if any(map(is_value, row)) and not (is_comment(label) and not label[1:2].isdigit()):
        return False
    if column in shape.dates:
        return not re.match(r"\d", label)
    wide = sum(map(bool, grid.rows[start])) > 1 and bool(shape.dates or shape.numbers)
    set_apart = grid.lines[index] > grid.lines[index - 1] + 1
    return wide and sum(map(bool, row)) == 1 and (set_apart or len(label.split()) > 2 or ":" in label)


def _gather_columns(grid: Grid, body: range, headings: list[str], layout: Layout, path: Path) -> None:
    """Rows to columns. Where files were joined end to end, each part's columns are placed by its own header."""
    first = loose_name(headings[0])
    starts_header = {headings[0], headings[0].lower(), headings[0].upper()} if first else set()
    rows: list[list[str]] = []
    for index in body:
        row = grid.rows[index]
        if row[0][:1] == "#" and is_comment(row[0]) and _is_comment_row(row):
            layout.preamble.append(" ".join(filter(None, row)))
        elif row == headings or (row[0] in starts_header and len(row) > 1 and all(map(is_word, filter(None, row)))):
            _add_part(layout, headings, rows, path)
            headings, rows = row, []
        elif rows or not layout.columns or not _is_rdb_types(row):
            if len(row) > len(headings) and (any(row[len(headings) :]) or _holds_cut_number(row, grid, body)):
                headings = _widen(headings, row, grid, grid.lines[index], path)
            rows.append(row)
            layout.lines.append(grid.lines[index])
    _add_part(layout, headings, rows, path)


def _is_comment_row(row: list[str]) -> bool:
    return not any(row[1:]) or not row[0][1:2].isalnum() or not any(map(is_value, row))


def _holds_cut_number(row: list[str], grid: Grid, body: range) -> bool:
    """An unquoted 1,204 can hide in a row whose last cells are blank. The row is then longer than others."""
    cut = any(left[-1:].isdigit() and right.isdigit() for left, right in pairwise(row))
    return grid.separator == "," and cut and any(len(grid.rows[index]) < len(row) for index in body[:20])


def _widen(headings: list[str], row: list[str], grid: Grid, line: int, path: Path) -> list[str]:
    """A sheet may have jottings beside the table. In text, a longer row means that a cell was cut in two."""
    if grid.separator is None:
        return headings + [""] * (len(row) - len(headings))
    mend = "Give each column a heading, and put quotes round any cell that holds the separator"
    raise InputError(
        f"this row has {len(row)} cells, but the header has {len(headings)}",
        file=path,
        line=line,
        mend=mend + (', such as "1,234" or "12,5".' if grid.separator == "," else "."),
    )


def _add_part(layout: Layout, headings: list[str], rows: list[list[str]], path: Path) -> None:
    total = len(layout.lines)
    free: dict[str, list[int]] = {}
    for place, heading in enumerate(layout.headings):
        free.setdefault(column_name(heading), []).append(place)
    new = sum(column_name(heading) not in free for heading in headings)
    width = len(layout.headings) + new
    check_size(path, rows=total, cells=total * width, columns=width)
    for column, heading in enumerate(headings):
        if places := free.get(column_name(heading)):
            place = places.pop(0)
        else:
            place = len(layout.columns)
            layout.headings.append(restore_text(heading))
            layout.columns.append([""] * (total - len(rows)))
        layout.columns[place] += [row[column] if column < len(row) else "" for row in rows]
    for cells in layout.columns:
        cells += [""] * (total - len(cells))
