"""Tables to an Excel workbook in which text is never a formula, a link or a number."""

import datetime
import io
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from riversim.study.display import printable

MAX_ROWS = 1_048_575  # under the headings; a longer table goes on in further sheets
_WIDEST = 90  # letters; longer text wraps


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, without its index. The same tables give the same bytes."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        styles = {
            "heading": book.add_format({"bold": True, "bottom": 1, "num_format": "@"}),
            "text": book.add_format({"num_format": "@", "valign": "top"}),
            "long": book.add_format({"num_format": "General", "valign": "top", "text_wrap": True}),
            "large": book.add_format({"num_format": "#,##0"}),
            "small": book.add_format({"num_format": "#,##0.000"}),
        }
        for name, frame in _named_parts(sheets):
            _fill(book.add_worksheet(name), frame, styles)
    return buffer.getvalue()


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    path.write_bytes(workbook_bytes(sheets))


def _named_parts(sheets: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Under names that Excel accepts."""
    taken = {"history"}  # Excel keeps this one for itself
    for wanted, frame in sheets.items():
        stem = re.sub(r"[\[\]:*?/\\\n']", " ", printable(wanted)).strip() or "sheet"
        for first in range(0, max(len(frame), 1), MAX_ROWS):
            names = [stem[:31], *(f"{stem[:26]} {count}" for count in range(2, len(taken) + 3))]
            name = next(name for name in names if name.lower() not in taken)
            taken.add(name.lower())
            yield name, frame.iloc[first : first + MAX_ROWS]


def _fill(sheet: Any, frame: pd.DataFrame, styles: dict[str, Any]) -> None:
    for column, heading in enumerate(map(str, frame.columns)):
        _write_text(sheet, 0, column, heading, styles["heading"])
        widest = max(len(heading) + 2, 10)
        for row, cell in enumerate(frame.iloc[:, column].tolist(), start=1):
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                plain = isinstance(cell, int) or abs(cell) < 0.001
                sheet.write_number(
                    row, column, cell, None if plain else styles["large" if abs(cell) >= 1e3 else "small"]
                )
            elif not (pd.isna(cell) is True or cell == ""):
                text = str(cell)
                _write_text(sheet, row, column, text, styles["long" if len(text) > _WIDEST else "text"])
                widest = max(widest, len(text))
        sheet.set_column(column, column, min(widest, _WIDEST) + 2)
    sheet.freeze_panes(1, 0)
    if frame.size:
        sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = printable(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take this for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
