"""Cells as they stand in a file or sheet, before anything is known about headers or types."""

from dataclasses import dataclass, field


class StoredNumber(str):
    """A workbook's numeric cell. It is written with a point, whatever marks the typed cells around it use."""

    __slots__ = ()


@dataclass
class Grid:
    """The rows that are not blank, with trimmed cells, and the line or sheet row of each."""

    rows: list[list[str]]
    lines: list[int]
    separator: str | None = None  # None in a workbook or a web page
    sheet: str | None = None
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dates_from_1904: bool = False
