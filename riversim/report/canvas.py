"""Panels and legends at places worked out beforehand. Matplotlib's own layout costs more than the drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from riversim.report.lettering import width, wrapped

WIDTH = 9.0  # inches, as are the rest
LETTER, LINE = 0.08, 0.17
NUMBERS = 0.72  # the room for an axis' numbers
_RIGHT, _GAP = 0.25, 0.12

Entry = tuple[Artist, str]


@dataclass(frozen=True)
class Panel:
    title: str = ""
    height: float = 2.3
    x_label: str = ""


def canvas(
    panels: Sequence[Panel], legend: Sequence[Entry] = (), *, columns: int = 1, left: float = NUMBERS
) -> tuple[Figure, list[Axes]]:
    """Panels in rows, under a legend. `left` is the room beside each panel."""
    columns = min(columns, len(panels))
    cell = WIDTH / columns
    titles = [wrapped(one.title, int((cell - left) / (LETTER * 1.08))) for one in panels]
    texts, legend_columns, top = _legend_plan(legend)
    boxes = []
    for first in range(0, len(panels), columns):
        row = panels[first : first + columns]
        top += _GAP + LINE * max(len(title.splitlines()) for title in titles[first : first + columns])
        boxes += [(place * cell + left, top + one.height, one.height) for place, one in enumerate(row)]
        top += max(one.height + 0.32 + LINE * 1.2 * bool(one.x_label) for one in row)
    figure = Figure(figsize=(WIDTH, top))
    all_axes = []
    for one, title, (x, bottom, height) in zip(panels, titles, boxes, strict=True):
        axes = figure.add_axes((x / WIDTH, 1 - bottom / top, (cell - left - _RIGHT) / WIDTH, height / top))
        axes.set_title(title, y=1.0)
        axes.set_xlabel(wrapped(one.x_label, int((cell - left) / LETTER), 1))
        axes.xaxis.set_label_coords(0.5, -0.29 / height)
        axes.yaxis.set_label_coords(0, 0.5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(tick_text))
            axis.set_major_locator(MaxNLocator(8 if axis is axes.xaxis and columns == 1 else 6, steps=[1, 2, 5, 10]))
        all_axes.append(axes)
    if legend:
        handles = [handle for handle, _ in legend]
        drawn = figure.legend(handles, ["-"] * len(legend), loc="upper left", ncols=legend_columns, handlelength=3)
        for place, text in zip(drawn.get_texts(), texts, strict=True):
            place.set_text(text)  # given as a label, a name that begins with _ would be dropped
    return figure, all_axes


def _legend_plan(legend: Sequence[Entry]) -> tuple[list[str], int, float]:
    """The wrapped texts, the number of columns, and the height."""
    if not legend:
        return [], 1, 0.0
    texts = [wrapped(text, 44) for _, text in legend]
    columns = max(1, min(len(texts), int(WIDTH / (max(map(width, texts)) * LETTER + 0.75))))
    rows = -(-len(texts) // columns)
    lines = sorted((len(text.splitlines()) for text in texts), reverse=True)[:rows]
    return texts, -(-len(texts) // rows), 0.1 + sum(count * LINE + 0.04 for count in lines)


def tick_text(value: float, _: Any = None) -> str:
    size, sign = abs(value), "−" if value < 0 else ""
    if size < 1e-13:
        return "0"
    return sign + (f"{size:.3g}" if size >= 1e10 else f"{size / 1e6:,.6g}M" if size >= 1e6 else f"{size:,.6g}")


def row_names(names: Sequence[str], letters: int = 36) -> tuple[list[str], float]:
    """Names for the rows of a panel, and the room that they need beside it."""
    texts = [wrapped(name, letters) for name in names]
    return texts, max(NUMBERS, max(map(width, texts)) * LETTER + 0.25)


def name_rows(axes: Axes, texts: Sequence[str]) -> None:
    """The first at the top."""
    axes.set_yticks(range(len(texts)), texts)
    axes.set_ylim(len(texts) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.tick_params(axis="y", length=0)


def from_zero(axes: Axes, axis: str = "y") -> None:
    """Start at zero, so that a small difference does not look large."""
    low, high = getattr(axes.dataLim, f"interval{axis}")
    if low >= -1e-9:
        getattr(axes, f"set_{axis}lim")(0, high * 1.06 if high > 1e-9 else 1)


def year_axis(axes: Axes, years: range) -> None:
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}"))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.set_xlim((years[0], years[-1]) if len(years) > 1 else (years[0] - 0.5, years[0] + 0.5))
