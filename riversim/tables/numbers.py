"""Numbers as people write them: either decimal mark, thousands separators, exponents and per cent."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from riversim.tables.grid import StoredNumber
from riversim.tables.options import DecimalMark

_BLANKS = frozenset({"", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "nat", "null", "none", "nd", "."})
_NO_DATA = frozenset({-999.0, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0, -9999999.0})


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?(?: ?%)?", re.ASCII)


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PLAIN = {"point": str.maketrans("", "", ", '%"), "comma": str.maketrans(",", ".", ". '%")}


def is_blank(cell: str) -> bool:
    """An empty cell, a dash, or `NA` and its kin."""
    return cell.strip("-–—").lower() in _BLANKS


def is_no_data_code(value: float) -> bool:
    """-999 and its kin, which loggers and agencies write where there is no value."""
    return value in _NO_DATA


def _tidy(cell: str) -> str:
    if cell.isascii():
        return cell.removeprefix("'")
    if any(unicodedata.category(character) == "No" for character in cell):  # 10² is not 102
        return cell
    return unicodedata.normalize("NFKC", cell).translate({0x2212: "-", 0x2013: "-", 0x2019: "'", 0x200B: None})


def looks_like_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    cell = _tidy(cell)
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def parse_number(cell: str, mark: DecimalMark) -> float | None:
    """The cell's finite number, or None. A per cent sign is dropped, and left to the caller."""
    if isinstance(cell, StoredNumber):
        mark = "point"
    cell = _tidy(cell)
    if not _PATTERNS[mark].fullmatch(cell):
        return None
    value = float(cell.translate(_TO_PLAIN[mark]))
    return value if math.isfinite(value) else None


@dataclass
class MarkEvidence:
    """What the typed cells of a column show about its decimal mark."""

    point: int = 0  # distinct cells that are numbers only with a decimal point
    comma: int = 0
    doubtful: str | None = None  # a cell such as 1,234, which is a number either way
    small_whole: bool = False  # a cell such as 950, beside which 1,020 looks like a thousand and twenty
    all_round: bool = True  # every doubtful cell ends in 0, as gauged flows above 1,000 do

    @property
    def proven(self) -> DecimalMark | None:
        """The mark that most cells need, if any needs one."""
        if not (self.point or self.comma):
            return None
        return "comma" if self.comma > self.point else "point"


def weigh_marks(cells: Iterable[str]) -> MarkEvidence:
    """Look through a column for cells that settle the decimal mark."""
    evidence = MarkEvidence()
    for cell in dict.fromkeys(cell for cell in cells if not isinstance(cell, StoredNumber)):
        if "." not in cell and "," not in cell and cell.isascii():
            evidence.small_whole |= len(cell) <= 3 and cell.isdigit() and cell != "0"
            continue
        point, comma = parse_number(cell, "point"), parse_number(cell, "comma")
        if cell.startswith("-999."):  # the code for no data, not minus a million
            evidence.point += 1
        elif point is None or comma is None:
            evidence.point += point is not None
            evidence.comma += comma is not None
        elif point != comma:
            evidence.doubtful = evidence.doubtful or cell
            evidence.all_round &= cell.endswith("0")
    return evidence


def customary_mark(doubtful: list[MarkEvidence], separator: str | None) -> DecimalMark | None:
    """The mark of a file whose only marked numbers are like 1,234 or 1.234. None where custom does not settle it."""
    marks = {"," if "," in (column.doubtful or "") else "." for column in doubtful}
    mixed = any(column.small_whole for column in doubtful)
    like_thousands = mixed or all(column.all_round for column in doubtful)
    if separator == ",":  # where commas part the cells, the decimal mark is a point
        return "point"
    if marks == {"."}:
        return None if mixed or (like_thousands and separator == ";") else "point"
    if marks == {","} and separator == ";":
        return None if like_thousands else "comma"
    return "point" if marks == {","} and mixed else None
