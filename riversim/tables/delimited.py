"""Text to a grid of cells: finds the separator, and sets comments aside."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from riversim.errors import InputError
from riversim.tables.cells import is_comment, is_value
from riversim.tables.grid import Grid
from riversim.tables.limits import check_size

_SEPARATORS = ("\t", ";", "|", ",")  # a comma comes last, because it also stands inside numbers
_SAMPLE_LINES = 300
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_DECORATION = re.compile(r"```\w*|[-=+|: ]*[-=]{3}[-=+|: ]*")  # a code fence, or a rule under the header
_ALIGNED_CELL = re.compile(
    r'"([^"]*)"|((?:\d{1,2} [A-Za-z]{3,9} \d{4}\b|NO RECORD|\S+)(?: +\d{1,2}:\d\d\S*(?: [AP]M\b)?)?)'
)


def split_text(text: str, path: Path) -> Grid:
    """The cells of CSV, tab-separated or space-aligned text."""
    check_size(path, rows=text.count("\n"), cells=max(map(text.count, _SEPARATORS)))
    lines = text.split("\n")
    comments, stated = _take_opening_comments(lines)
    sample = list(islice((line[:5000] for line in lines if line.strip() and line[0] != "#"), _SAMPLE_LINES))
    grid = Grid([], [], stated or _find_separator(sample), comments=comments)
    if grid.separator == " ":
        check_size(path, rows=0, cells=sum(len(line.split()) for line in lines))
    for line, cells in _aligned_rows(lines) if grid.separator == " " else _separated_rows(lines, grid, path):
        if any(cells) and not (cells[0][:1] in "`-=+|:" and _is_decoration(cells, grid)):
            grid.rows.append(cells)
            grid.lines.append(line)
    if grid.separator == " ":
        _refuse_shifted_cells(grid, lines, path)
    return grid


def _refuse_shifted_cells(grid: Grid, lines: list[str], path: Path) -> None:
    """Between spaces a blank cell vanishes, and those after it move left. A short row must line up with a full one."""
    rows = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if row[1:] and _is_data(row)]
    fullest = max(rows, key=lambda each: len(each[1]), default=(1, []))[0]
    ends = [match.end() for match in _ALIGNED_CELL.finditer(lines[fullest - 1])]
    for line, row in rows:
        text = lines[line - 1].rstrip()
        if len(row) < len(ends) and "  " in text and len(text) - len(row[-1]) > ends[len(row) - 1]:
            mend = "Write NA in the blank cell, or save the table with commas or tabs between the cells."
            raise InputError("a cell is blank, and spaces do not show which", file=path, line=line, mend=mend)


def _is_data(row: list[str]) -> bool:
    """Mostly numbers and dates, unlike a title that happens to hold a year."""
    return 2 * sum(map(is_value, row[:6])) >= len(row[:6])


def _is_decoration(cells: list[str], grid: Grid) -> bool:
    joined = "".join(cells)
    return len(joined) < 2000 and bool(_DECORATION.fullmatch(joined)) and (len(grid.rows) < 20 or "`" in joined)


def _take_opening_comments(lines: list[str]) -> tuple[list[str], str | None]:
    """Blank the comments at the top, whose quotes and commas mean nothing. Also gives Excel's `sep=` hint."""
    comments, separator = [], None
    for index, line in enumerate(lines):
        if hint := _EXCEL_HINT.fullmatch(line):
            separator = hint[1]
        elif is_comment(line.lstrip(' "')) and not re.match(r'"?#"?[,;\t] ?"?\w', line):  # "#" can head a column
            comments.append(line.strip(' ",;\t'))
        elif line.strip(" ,;\t"):
            break
        lines[index] = ""
    return comments, separator


def _find_separator(sample: list[str]) -> str:
    """The separator that splits most lines, and leaves the most whole numbers and dates."""
    scores = {}
    for separator in _SEPARATORS:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample]
        split = [row for row in rows if sum(1 for cell in row if cell.strip()) > 1 or (len(row) > 1 and row[0])]
        values = sum(is_value(cell.strip()) for row in split for cell in row[:30])
        if split and (2 * len(split) > len(rows) or values > 1):
            scores[separator] = (values, 2 * len(split) > len(rows))
    best = max(scores, key=scores.__getitem__, default=None)
    if best and scores[best][1]:
        return best
    aligned = [cells for _, cells in _aligned_rows(sample) if len(cells) > 1 and any(map(is_value, cells[:30]))]
    whole = sum(is_value(line.strip()) for line in sample)
    if len(aligned) > whole and 2 * len(aligned) >= len(sample) and (not best or len(aligned) > scores[best][0]):
        return " "
    return best or ","


def _separated_rows(lines: list[str], grid: Grid, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=grid.separator or ",", skipinitialspace=True)
    unclosed = 'Close the quotation mark ("), or remove it.'
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallowed_rows(lines[line - 1 : reader.line_num], cells, grid):
                raise InputError("a quotation mark opens here and is not closed", file=path, line=line, mend=unclosed)
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("a cell that starts here never ends", file=path, line=line, mend=unclosed) from None


def _swallowed_rows(lines: list[str], cells: list[str], grid: Grid) -> bool:
    """Whether a cell of several lines is really rows that were caught after a stray quotation mark."""
    if sum(line.count('"') for line in lines) % 2:
        return True
    inner = [part.split(grid.separator) for cell in cells for part in cell.split("\n")[1:]]
    return any(len(row) >= len(cells) > 1 and any(is_value(cell.strip()) for cell in row) for row in inner)


def _aligned_rows(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Cells set apart by spaces. A time stays with its date, and a heading may hold single spaces."""
    for number, line in enumerate(lines, start=1):
        cells = [quoted or bare for quoted, bare in _ALIGNED_CELL.findall(line)]
        if "  " in line.strip() and not any(map(is_value, cells[:3])):
            cells = [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]
        yield number, cells
