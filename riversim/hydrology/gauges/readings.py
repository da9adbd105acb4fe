"""A series' cells to numbers. Whatever stands for "no value" becomes a gap, never a zero."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from riversim.tables import Table
from riversim.tables.numbers import is_blank, is_no_data_code, parse_number

_NO_DATA = (998877.0, 999999.0, -9998.0, -9997.0, -8888.0, -99999.9, -99999.99)  # the first is Hydromet's
_DOUBTFUL_NO_DATA = (-99.0, -99.9, -99.99, -901.0, -902.0)  # a net inflow could take these values
_FLAGGED = re.compile(r"([eE] ?)?(.*?\d) ?([eEAP][ ,:eEAP]*)?")
_REJECTED_BY_HYDROMET = re.compile(r"[-\d.]+ ?[-+^?m]")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]")
_FLAG_NAMES = ("qualifier", "qualifiers", "approval_status", "approval", "sym", "symbol", "flag", "data_flag")
_FLAG_NAMES_ALSO = ("quality", "quality_flag", "qc_flag", "status", "code", "cd")


@dataclass(frozen=True)
class Readings:
    """One element a row. The masks are None where the file has no qualifiers."""

    values: np.ndarray
    provisional: np.ndarray | None
    estimated: np.ndarray | None


def count(number: int, noun: str) -> str:
    """`1 day`, `1,204 days`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def read_values(table: Table, column: str, *, hydromet_page: bool) -> Readings:
    """The column's numbers in the file's own unit, with its qualifiers."""
    values, cells = table.numbers_or_nan(column), table.cells(column)
    gaps: Counter[str] = Counter()
    attached: dict[int, str] = {}
    for row in np.flatnonzero(np.isnan(values)).tolist():
        cell = cells[row]
        if is_blank(cell) or _is_gap_word(cell) or (hydromet_page and _REJECTED_BY_HYDROMET.fullmatch(cell)):
            gaps[cell if not re.match(r"-?\d", cell) else "flagged as bad"] += 1
            continue
        flagged = _FLAGGED.fullmatch(cell[:60])
        number = parse_number(flagged[2], table.conventions.decimal_mark(column)) if flagged else None
        if flagged is None or number is None:
            raise table.not_a_number(row, column)
        values[row], attached[row] = number, " ".join((flagged[1] or "") + (flagged[3] or ""))
    if percent := next((cell for cell in cells if cell.endswith("%")), None):
        raise table.not_a_number(cells.index(percent), column)
    for code in _no_data_codes(values):
        gaps[f"{code:.10g}"] = int((values == code).sum())
        values[values == code] = np.nan
    gaps.pop("", None)
    if gaps:
        listing = ", ".join(f"'{word}' ({count(rows, 'row')})" for word, rows in gaps.most_common(8))
        table.note(f"Read as missing, not as zero: {listing}{', …' if len(gaps) > 8 else ''}.")
    return Readings(values, *_qualifiers(table, column, attached))


def _is_gap_word(cell: str) -> bool:
    """Ice, Eqp, NO RECORD, ***. A cell with a digit in it may be a mistyped number, so it is never a gap."""
    wordless = len(cell) <= 40 and not any(character.isdigit() for character in cell)
    return wordless or bool(_SPREADSHEET_ERROR.fullmatch(cell))


def _no_data_codes(values: np.ndarray) -> list[float]:
    odd = np.unique(values[(values < 0) | (values > 998_000)]).tolist()
    codes = [value for value in odd if is_no_data_code(value) or value in _NO_DATA or abs(value) >= 1e20]
    negatives = [value for value in odd if value < 0 and value not in codes]
    return codes + negatives if all(value in _DOUBTFUL_NO_DATA for value in negatives) else codes


def _qualifiers(table: Table, column: str, attached: dict[int, str]) -> tuple[np.ndarray | None, np.ndarray | None]:
    """Which rows are provisional, and which estimated."""
    own = [name for ending in ("cd", "flag", "qualifier", "symbol") if (name := table.find(f"{column}_{ending}"))]
    columns = own or list(filter(None, map(table.find, (*_FLAG_NAMES, *_FLAG_NAMES_ALSO))))
    if not columns and not attached:
        return None, None
    provisional, estimated = np.zeros((2, len(table)), dtype=bool)
    flag_columns = [table.cells(name) for name in columns]
    if attached:
        flag_columns.append([attached.get(row, "") for row in range(len(table))])
    for cells in flag_columns:
        flags = {cell: set(re.findall("[a-z]+", re.sub(r"\b([AP])e\b", r"\1 e", cell).lower())) for cell in set(cells)}
        for mask, marks in ((provisional, {"p", "provisional", "working"}), (estimated, {"e", "est", "estimated"})):
            marked = {cell for cell in flags if flags[cell] & marks}
            mask |= np.array([cell in marked for cell in cells])
    return provisional, estimated
