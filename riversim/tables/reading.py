"""A file to a Table. The kind of file is told from its content, never from its name."""

import re
from collections.abc import Sequence
from pathlib import Path

from riversim.errors import InputError, suggest
from riversim.tables.decoding import SAVE_AS, decode
from riversim.tables.delimited import split_text
from riversim.tables.grid import Grid
from riversim.tables.layout import find_layout, fitness
from riversim.tables.limits import read_bytes
from riversim.tables.options import TableOptions, how_to_set
from riversim.tables.table import Table
from riversim.tables.webpages import is_web_page, split_page
from riversim.tables.workbooks import Sheet, is_workbook, open_sheets

NO_OPTIONS = TableOptions()
_JSON = re.compile(r'\s*(?:(?://|```).*\s+)?(?:\{\s*["}]|\[\s*[\[{\]])')


def read_table(path: str | Path, *, expect: Sequence[str] = (), options: TableOptions = NO_OPTIONS) -> Table:
    """Read CSV, other delimited text, xlsx or xls. Column names in `expect` help to find the header and the sheet."""
    path = Path(path)
    content = read_bytes(path)
    if is_workbook(content):
        return workbook_table(content, path, expect=expect, options=options)
    text, notes = decode(content, path, options.encoding)
    if is_json(text):
        raise InputError("this is JSON, not a table", file=path, mend=SAVE_AS)
    return text_table(text, path, expect=expect, options=options, notes=notes)


def is_json(text: str) -> bool:
    """Whether the text starts as a JSON object or list does."""
    return bool(_JSON.match(text))


def text_table(text: str, path: Path, *, expect: Sequence[str], options: TableOptions, notes: list[str]) -> Table:
    """The table in text that is already decoded."""
    grid = split_page(text, path) if is_web_page(text) else split_text(text, path)
    grid.notes += notes
    return _table(grid, path, expect, options)


def workbook_table(content: bytes, path: Path, *, expect: Sequence[str], options: TableOptions) -> Table:
    """The table on the sheet that is named, or else on the one sheet that suits."""
    with open_sheets(content, path) as sheets:
        if options.sheet is not None:
            grid = _named_sheet(sheets, str(options.sheet), path).read(None)
        else:
            grid = _best_sheet(sheets, expect, path).read(None)
            if len(sheets) > 1:
                grid.notes.append(f"Of the workbook's {len(sheets)} sheets, '{grid.sheet}' was read.")
    return _table(grid, path, expect, options)


def _named_sheet(sheets: list[Sheet], name: str, path: Path) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    raise InputError(f"there is no sheet '{name}'", file=path, mend=suggest(name, [sheet.name for sheet in sheets]))


def _best_sheet(sheets: list[Sheet], expect: Sequence[str], path: Path) -> Sheet:
    if not sheets:
        raise InputError("the workbook has no sheet of cells", file=path, mend=SAVE_AS)
    if len(sheets) == 1:
        return sheets[0]
    scores = []
    for sheet in sheets:
        top = sheet.read(400)
        has_values, matches = fitness(top, expect)
        scores.append((has_values, not sheet.hidden, matches, bool(top.rows)))
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores)[-1]:
        raise InputError(
            "more than one sheet could hold the table: " + ", ".join(f"'{sheet.name}'" for sheet in best[:20]),
            file=path,
            mend=f"Choose one with {how_to_set('sheet', best[0].name)}.",
        )
    return best[0]


def _table(grid: Grid, path: Path, expect: Sequence[str], options: TableOptions) -> Table:
    if not grid.rows:
        said = f"; it says: {grid.comments[0].lstrip('# ')[:200]}" if len(grid.comments) in (1, 2, 3) else ""
        problem = f"sheet '{grid.sheet}' is empty" if grid.sheet else f"the file holds no table{said}"
        raise InputError(problem, file=path, mend="A table needs a row of column names, then rows of values.")
    layout = find_layout(grid, path, expect)
    if not layout.lines:
        raise InputError(
            f"there are no rows under the header '{', '.join(layout.headings)[:100]}'",
            file=path,
            line=layout.header_line,
            mend="Add the rows of values, or export the file again.",
        )
    return Table.from_layout(path, layout, grid, options)
