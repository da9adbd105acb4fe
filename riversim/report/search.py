"""What the reports of `sweep`, `optimize` and `sensitivity` share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from riversim.amounts import amount
from riversim.decisions.dials import Dial
from riversim.report.canvas import WIDTH, tick_text
from riversim.report.folder import results_folder
from riversim.report.lettering import wrapped
from riversim.report.outputs import run_record, write_json
from riversim.report.page import Lead, Section, Table, Warnings, write_page
from riversim.report.style import new_figure
from riversim.report.workbook import write_workbook
from riversim.study.calendar import Calendar
from riversim.study.display import listed, quoted
from riversim.study.loading import Study
from riversim.tables import write_csv

_MOST_TICKS = 12
_WORKBOOK_ROWS = 200_000  # more would take minutes to write, and to open


@dataclass(frozen=True)
class SearchReport:
    """`finding`, `summary` and `warnings` open the page, and are what the terminal shows."""

    study: Study
    command: str
    subtitle: str
    finding: list[str]
    summary: list[Table]
    warnings: list[str]
    sections: list[Section]
    tables: dict[str, pd.DataFrame]  # by the name of their file and sheet
    record: dict[str, Any]  # for run.json, under the command's name
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.study.spec.title or self.study.name

    def save(self, folder: Path) -> Path:
        """Whole or not at all. Returns the page's path."""
        opening = Section("", [Lead(self.finding), *self.summary, Warnings(self.warnings)])
        with results_folder(folder, inputs=self.study.files()) as staging:
            for name, table in self.tables.items():
                write_csv(table, staging / f"{name}.csv")
            if sum(map(len, self.tables.values())) <= _WORKBOOK_ROWS:
                write_workbook(self.tables, staging / "results.xlsx")
            for name, content in self.files.items():
                (staging / name).parent.mkdir(exist_ok=True)
                (staging / name).write_bytes(content)
            write_page(staging, self.title, [opening, *self.sections], subtitle=self.subtitle)
            own = {"finding": self.finding, self.command: self.record}
            write_json(run_record(self.study, self.warnings) | own, staging / "run.json")
        return folder / "report.html"


def columns_for(count: int) -> int:
    return 2 if count == 4 else min(count, 3)


def panels(count: int, *, height: float = 2.7, **options: Any) -> tuple[Figure, list[Axes]]:
    columns = columns_for(count)
    rows = math.ceil(count / columns)
    figure = new_figure(WIDTH, height * rows + (0.5 if count > 1 else 1.1))
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.set_visible(False)
    return figure, axes[:count]


def plain_numbers(*scales: Any) -> None:
    """Ticks such as 12,000 and 0.0005, with no factor set apart at the axis's end."""
    for scale in scales:
        scale.set_major_formatter(FuncFormatter(tick_text))


def positions(dial: Dial, values: Sequence[Any]) -> np.ndarray | None:
    """Where values lie along an axis; None if they are not numbers in one unit, nor dates."""
    if dial.kind == "date":
        return np.array([Calendar({"": dial.unit}).slot(value) for value in values], dtype=float)
    found = [one for one in map(amount, dial.values or values) if one]
    if len(found) < len(dial.values or values) or len({unit for number, unit in found if number}) > 1:
        return None
    return np.array([(amount(value) or (0, ""))[0] for value in values])


def dial_axis(scale: Any, dial: Dial, letters: int = 45) -> None:
    """Name and mark an axis along a dial. Values that have no `positions` lie at 0, 1, 2 and so on."""
    label = dial.label
    if dial.kind == "date":
        scale.set_major_locator(MaxNLocator(4, integer=True))
        scale.set_major_formatter(FuncFormatter(lambda day, _: _short_date(dial, day)))
    elif positions(dial, dial.values) is None:
        shown = range(0, len(dial.values), math.ceil(len(dial.values) / _MOST_TICKS))
        room = max(6, letters // len(shown)) if scale.axis_name == "x" else 14
        scale.set_ticks(list(shown), [wrapped(dial.shown(dial.values[at]), room, 3) for at in shown])
    else:
        unit = dial.unit or next((found[1] for found in map(amount, dial.values) if found and found[1]), "")
        label += f" ({unit.replace('m3', 'm³')})" * bool(unit)
        scale.set_major_locator(MaxNLocator(5, integer=dial.kind == "whole", steps=[1, 2, 5, 10]))
        plain_numbers(scale)
    scale.set_label_text(wrapped(label, letters))


def _short_date(dial: Dial, day: float) -> str:
    number, month = dial.shown(dial.written(day)).split()
    return f"{number} {month[:3]}"


def setting_in_words(dials: Sequence[Dial], values: Sequence[Any]) -> str:
    return listed([f"{quoted(dial.label)} at {dial.shown(one)}" for dial, one in zip(dials, values, strict=True)], 8)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
