"""One look for every figure: colour-blind safe, fit to print, and users' text never read as markup."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's palette, the baseline first. Line styles and markers keep series apart in grey print.
COLOURS = ("#333333", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

_SETTINGS: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "font.size": 9.5,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    "svg.hashsalt": "riversim",
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """Build and save figures inside this."""
    with matplotlib.rc_context(_SETTINGS):
        yield


def new_figure(width: float = 8.0, height: float = 3.8) -> Figure:
    """A figure that needs no screen and no global state. Sizes are inches."""
    return Figure(figsize=(width, height), layout="constrained")


def series_style(index: int) -> dict[str, Any]:
    """Colour and line style of the `index`th series."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": LINES[index % len(LINES)]}


def save_figure(figure: Figure, path: Path) -> None:
    """Save in the format of the path's suffix, with the same bytes on every run."""
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
