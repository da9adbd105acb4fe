"""Excel workbooks, new and old, to grids of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from riversim.errors import InputError
from riversim.tables import limits
from riversim.tables.decoding import SAVE_AS
from riversim.tables.grid import Grid, StoredNumber

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')
UNCALCULATED = "=formula (open and save the workbook, so that its result is stored)"


@dataclass(frozen=True)
class Sheet:
    """A sheet that has not been read yet. `read` takes the most rows wanted, or None for all."""

    name: str
    hidden: bool
    read: Callable[[int | None], Grid]


def is_workbook(content: bytes) -> bool:
    """Told from the first bytes, whatever the file is called."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


@contextmanager
def open_sheets(content: bytes, path: Path) -> Iterator[list[Sheet]]:
    """The workbook's sheets, readable inside the `with` block."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        with _damage_explained(path):
            sheets = _xlsx_sheets(content, path) if content.startswith(_ZIP) else _xls_sheets(content, path)
        yield sheets


@contextmanager
def _damage_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the libraries have no one error for a damaged file
        raise InputError(
            "this is not a workbook that can be read: it may be damaged, locked by a password, or of another kind",
            file=path,
            mend=SAVE_AS,
        ) from error


def _grid(rows: Iterable[list[str]], most: int | None, name: str, path: Path, from_1904: bool) -> Grid:
    grid = Grid([], [], sheet=name, dates_from_1904=from_1904)
    cells = 0
    with _damage_explained(path):
        for line, row in enumerate(islice(rows, most), start=1):
            cells += len(row)
            limits.check_size(path, rows=line, cells=cells)
            if any(row):
                while not row[-1]:
                    row.pop()
                grid.rows.append(row)
                grid.lines.append(line)
    return grid


def _cell_text(value: object, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
            return StoredNumber(f"{100 * value:.15g}%")
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        rounded = (value + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return rounded.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).strip()


def _xlsx_sheets(content: bytes, path: Path) -> list[Sheet]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNZIPPED_BYTES:
        problem = f"unpacked, the workbook is past the limit of {limits.MAX_UNZIPPED_BYTES / 1e6:,.0f} MB"
        raise InputError(problem, file=path, mend="Save the one sheet that you need as CSV.")
    if not any(name.endswith("workbook.xml") for name in archive.namelist()):
        problem = "this is a zip archive or a kind of workbook (.ods, .xlsb, .numbers) that is not read"
        raise InputError(problem, file=path, mend=f"Unpack it if it is an archive. {SAVE_AS}")
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)

    def sheet(source: Any) -> Sheet:
        def read(most: int | None) -> Grid:
            rows = _xlsx_rows(source, archive if most is None else None)
            return _grid(rows, most, source.title, path, book.epoch.year == 1904)

        return Sheet(source.title, source.sheet_state != "visible", read)

    return [sheet(source) for source in book.worksheets]


def _xlsx_rows(sheet: Any, archive: zipfile.ZipFile | None) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    uncalculated, merged = _hidden_structure(archive.read(sheet._worksheet_path)) if archive else ({}, {})
    labels: dict[int, tuple[int, str]] = {}
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        row = ["" if cell.value is None else _cell_text(cell.value, cell.number_format or "") for cell in cells]
        for column in uncalculated.get(line, ()):
            row[column] = UNCALCULATED
        _fill_merged(row, line, merged.get(line, []), labels)
        yield row


def _hidden_structure(xml: bytes) -> tuple[dict[int, list[int]], dict[int, list[tuple[int, int]]]]:
    """By row, what openpyxl's streaming reader shows as blank: formulas with no stored result, and merged cells."""
    from openpyxl.utils import column_index_from_string

    uncalculated: dict[int, list[int]] = {}
    merged: dict[int, list[tuple[int, int]]] = {}
    for letters, line in _UNCALCULATED.findall(xml) if b"<f" in xml else ():
        uncalculated.setdefault(int(line), []).append(column_index_from_string(letters.decode()) - 1)
    for letters, top, bottom in _MERGED_DOWN.findall(xml):
        merged.setdefault(int(top), []).append((column_index_from_string(letters.decode()) - 1, int(bottom)))
    return uncalculated, merged


def _fill_merged(row: list[str], line: int, starts: list[tuple[int, int]], labels: dict[int, tuple[int, str]]) -> None:
    """A cell merged down several rows belongs to each. `labels` holds each column's last line and text."""
    labels.update({column: (bottom, row[column]) for column, bottom in starts if column < len(row)})
    if labels and any(row):
        for column, (bottom, label) in labels.items():
            if line <= bottom:
                row += [""] * (column + 1 - len(row))
                row[column] = label


def _xls_sheets(content: bytes, path: Path) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)

    def sheet(source: Any) -> Sheet:
        def read(most: int | None) -> Grid:
            return _grid(_xls_rows(book, source), most, source.name, path, book.datemode == 1)

        return Sheet(source.name, source.visibility != 0, read)

    return [sheet(source) for source in book.sheets()]


def _xls_rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    import xlrd

    formats = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
    merged: dict[int, list[tuple[int, int]]] = {}
    for top, bottom, left, right in sheet.merged_cells:
        if right == left + 1:
            merged.setdefault(top + 1, []).append((left, bottom))

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _cell_text(moment if cell.value >= 1 else moment.time())
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        return _cell_text(
            bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, formats[cell.xf_index]
        )

    labels: dict[int, tuple[int, str]] = {}
    for line, cells in enumerate(sheet.get_rows(), start=1):
        row = [text(cell) for cell in cells]
        _fill_merged(row, line, merged.get(line, []), labels)
        yield row
