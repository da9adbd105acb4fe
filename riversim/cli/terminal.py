"""Sentences and tables on the terminal. Users' text is never markup, and cannot steer the terminal."""

import os
import sys
from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as Grid
from rich.text import Text

from riversim.report.page import Table
from riversim.study.display import printable

_PIPE_WIDTH = 160  # a file or a pipe has no edge to wrap at
_HEADING_WIDTH, _GAP = 14, 3
_PLAIN = {"−": "-", "–": "-", "“": '"', "”": '"', "³": "3", "≈": "~", "±": "+/-", "×": "x", "…": "...", "∞": "inf"}


class Terminal:
    def __init__(self) -> None:
        piped = not sys.stdout.isatty() and "COLUMNS" not in os.environ
        self._console = Console(highlight=False, width=_PIPE_WIDTH if piped else None)
        encoding = self._console.encoding  # a lost minus sign would turn a loss into a gain
        self._plain = {ord(sign): plain for sign, plain in _PLAIN.items() if not sign.encode(encoding, "ignore")}

    def _text(self, text: str, style: str = "") -> Text:
        return Text(printable(text).translate(self._plain), style)

    def _cell(self, cell: str) -> Text:
        first, line_end, rest = cell.partition("\n")
        return self._text(first) + self._text(line_end + rest, "dim")

    def say(self, text: str = "", style: str = "") -> None:
        self._console.print(self._text(text, style), soft_wrap=not self._console.is_terminal)

    def heading(self, text: str) -> None:
        self.say()
        self.say(text, "bold")

    def path(self, words: str, path: object) -> None:
        """Never wrapped, so that it can be copied."""
        self._console.print(self._text(f"{words} {path}"), soft_wrap=True)

    def table(self, table: Table | None) -> None:
        if table is None or not table.rows:
            return
        self.heading(table.caption) if table.caption else self.say()
        for part, columns in enumerate(self._fitted(table)):
            grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
            for column, width in columns.items():
                justify: JustifyMethod = "right" if table.numeric[column] else "left"
                grid.add_column(self._cell(table.headings[column]), justify=justify, overflow="fold", width=width)
            for row in table.rows:
                grid.add_row(*(self._cell(row[column]) for column in columns))
            if part:
                self.say()
            self._console.print(grid)
        if table.note:
            self.say(table.note, "dim")

    def _fitted(self, table: Table) -> list[dict[int, int]]:
        """The columns' widths, in as many tables as it takes to break no number. Each repeats the first column."""
        room, widths = self._console.width, []
        for column, heading in enumerate(table.headings):
            cells = max(cell_len(line) for row in table.rows for line in self._text(row[column]).plain.split("\n"))
            title = max(map(cell_len, self._text(heading).plain.split("\n")))
            word = max(map(cell_len, self._text(heading).plain.split()), default=0)
            widths.append(
                max(1, min(max(cells, word, min(title, _HEADING_WIDTH)), room // 3 if column == 0 else room // 2))
            )
        parts = [{0: widths[0]}]
        for column, width in list(enumerate(widths))[1:]:
            if len(parts[-1]) > 1 and sum(parts[-1].values()) + width + _GAP * len(parts[-1]) > room:
                parts.append({0: widths[0]})
            parts[-1][column] = width
        return parts

    def warnings(self, sentences: Sequence[str], heading: str = "Warnings") -> None:
        if sentences:
            self.heading(heading)
        for sentence in sentences:
            self.say(f"- {sentence}")
