"""Results to CSV that is safe to open in a spreadsheet."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")


def neutralise(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def restore_text(cell: str) -> str:
    """Undo `neutralise`."""
    return cell[1:].strip() if cell[:1] == "'" and _FORMULA.match(cell) else cell


def csv_text(frame: "pd.DataFrame") -> str:
    """The frame as CSV with "\\n" line ends and no index."""
    safe = frame.copy()
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufcmM":
            cells = [neutralise(_one_line_end(cell)) for cell in frame.iloc[:, place]]
            safe.isetitem(place, _objects(cells, frame))
    return safe.to_csv(index=False, header=[neutralise(str(name)) for name in frame.columns], lineterminator="\n")


def _one_line_end(cell: object) -> object:
    """A bare carriage return is not quoted, and would start a new row in a spreadsheet."""
    return re.sub(r"\r\n?", "\n", cell) if isinstance(cell, str) else cell


def _objects(cells: list[object], frame: "pd.DataFrame") -> "pd.Series":
    import pandas as pd

    return pd.Series(cells, index=frame.index, dtype=object)


def write_csv(frame: "pd.DataFrame", path: str | Path) -> None:
    """Write `csv_text` as UTF-8."""
    Path(path).write_text(csv_text(frame), encoding="utf-8", newline="")
