"""One self-contained, printable page from sections of sentences, tables, figures and warnings.

    sections = [
        Section("", [Lead(["The finding."]), Warnings(["A doubt."]), Table(frame, note="How to read it.")]),
        Section("Fit", ["A paragraph.", Chart("fit", figure, "A caption.")]),
    ]
    write_page(folder, "A title", sections)

Every string is text: nothing given here is read as markup.
"""

import base64
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import pandas as pd

from riversim import __version__
from riversim.study.display import number, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NUMERIC = re.compile(r"([-+−±≈<>]? ?\d|–$|(over|under) \d|(yes|no|none|same|baseline|not by \d+)$)")


@dataclass(frozen=True)
class Lead:
    """The finding, set large."""

    sentences: Sequence[str]


@dataclass(frozen=True)
class Warnings:
    sentences: Sequence[str]
    heading: str = "Warnings"


@dataclass(frozen=True)
class Table:
    """Floats are shown to three figures. In a heading or cell, what follows a line end is set small beneath it."""

    frame: pd.DataFrame
    caption: str = ""
    note: str = ""
    marked: Sequence[int] = ()  # the rows to stress
    dense: bool = False  # small type, all set to the left: for long tables of words

    @cached_property
    def headings(self) -> list[str]:
        return [printable(name) for name in self.frame.columns]

    @cached_property
    def rows(self) -> list[list[str]]:
        return [[_cell_text(cell) for cell in row] for row in self.frame.itertuples(index=False, name=None)]

    @cached_property
    def numeric(self) -> list[bool]:
        """By column: whether to set it to the right."""
        return [
            bool(column) and not self.dense and any(_NUMERIC.match(row[column]) for row in self.rows)
            for column in range(len(self.headings))
        ]


def _cell_text(cell: Any) -> str:
    if cell is None or cell is pd.NA:
        return "–"
    return number(cell) if isinstance(cell, float) else printable(cell)


@dataclass(frozen=True)
class Chart:
    """A figure and its caption. `name` is the stem of its files."""

    name: str
    figure: "Figure"
    caption: str = ""

    @cached_property
    def svg(self) -> bytes:
        return self._drawn("svg", metadata={"Date": None, "Creator": None})

    @cached_property
    def png(self) -> bytes:
        return self._drawn("png", pil_kwargs={"compress_level": 3})

    @property
    def data_uri(self) -> str:
        """For the `src` of an image."""
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode("ascii")

    def _drawn(self, kind: str, **options: Any) -> bytes:
        from riversim.report.lettering import make_legible
        from riversim.report.style import styled

        buffer = io.BytesIO()
        with styled(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            make_legible(self.figure)
            self.figure.savefig(buffer, format=kind, **options)
            self.figure.set_layout_engine(None)  # laying out costs more than drawing, and once is enough
        return buffer.getvalue()


Block = str | Lead | Warnings | Table | Chart | None


@dataclass(frozen=True)
class Section:
    """Blocks that are None or empty are left out, and so is a section with nothing else."""

    heading: str
    blocks: Sequence[Block]


def _has_content(block: Block) -> bool:
    if isinstance(block, Lead | Warnings):
        return bool(block.sentences)
    return len(block.frame) > 0 if isinstance(block, Table) else bool(block)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["kind"] = lambda block: "str" if isinstance(block, str) else type(block).__name__
    environment.filters["text"] = printable
    environment.tests["interval"] = re.compile(r"\S{1,14} to \S{1,14}").fullmatch
    return environment.from_string(resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8"))


def render_page(title: str, sections: Iterable[Section], *, subtitle: str = "") -> str:
    """The page as HTML that needs no other file and no network."""
    kept = [Section(one.heading, list(filter(_has_content, one.blocks))) for one in sections]
    return _template().render(
        title=title, subtitle=subtitle, sections=[one for one in kept if one.blocks], version=__version__
    )


def save_charts(charts: Iterable[Chart], folder: Path) -> None:
    """Each as PNG and SVG. Whatever a chart's name, its files lie in `folder` and replace no other chart's."""
    taken: set[str] = set()
    for chart in charts:
        stem = re.sub(r"[^a-z0-9_-]+", "-", chart.name.lower()).strip("-")[:60] or "figure"
        if stem in taken or re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem):  # devices, on Windows
            stem = next(name for count in range(2, len(taken) + 4) if (name := f"{stem}-{count}") not in taken)
        taken.add(stem)
        folder.mkdir(exist_ok=True)
        (folder / f"{stem}.svg").write_bytes(chart.svg)
        (folder / f"{stem}.png").write_bytes(chart.png)


def write_page(
    folder: Path, title: str, sections: Sequence[Section], *, subtitle: str = "", name: str = "report.html"
) -> None:
    """Write the page, and its charts in `figures/`."""
    save_charts((block for one in sections for block in one.blocks if isinstance(block, Chart)), folder / "figures")
    (folder / name).write_text(render_page(title, sections, subtitle=subtitle), encoding="utf-8", newline="\n")
