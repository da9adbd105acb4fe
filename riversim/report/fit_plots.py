"""Plots of estimates: each fit over its data, or the estimates side by side with their intervals."""

import math
import textwrap
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from riversim.estimators.result import REFUSED, UNRELIABLE, Estimate, Picture
from riversim.report.canvas import tick_text
from riversim.report.style import COLOURS, new_figure, save_figure, styled

PANELS_A_PAGE = 12
ROWS_A_PAGE = 45
_DATA, _FIT, _WARNING = COLOURS[:3]


def draw(results: Sequence[Estimate], titles: Sequence[str], heading: str, path: Path) -> list[Path]:
    """Save the plot at `path`. What does not fit on one page goes on to NAME-2, NAME-3, …"""
    named = list(zip(results, titles, strict=True))
    fits = _panels(named) if any(result.picture for result in results) else []
    items, size, page = (fits, PANELS_A_PAGE, _fits) if fits else (named, ROWS_A_PAGE, _intervals)
    paths = []
    with styled():
        for number, start in enumerate(range(0, len(items), size), 1):
            figure = page(items[start : start + size])
            figure.suptitle(heading, x=0.01, ha="left", fontweight="bold")
            paths.append(path if number == 1 else path.with_stem(f"{path.stem}-{number}"))
            save_figure(figure, paths[-1])
    return paths


def _panels(named: list[tuple[Estimate, str]]) -> list[tuple[Estimate, str]]:
    """One for each fit or refusal. Results that share a fit share a panel, and the common start of their titles."""
    sharing: dict[int, list[tuple[Estimate, str]]] = {}
    for result, title in named:
        if result.picture or result.refused:
            sharing.setdefault(id(result.picture or result), []).append((result, title))
    panels = []
    for members in sharing.values():
        parts = zip(*(title.split(", ") for _, title in members), strict=False)
        common = ", ".join(part[0] for part in takewhile(lambda part: len(set(part)) == 1, parts))
        panels.append((next((result for result, _ in members if result.usable), members[0][0]), common))
    return panels


def _fits(fits: list[tuple[Estimate, str]]) -> Figure:
    columns = 1 if len(fits) == 1 else 2 if len(fits) <= 4 else 3
    rows = math.ceil(len(fits) / columns)
    figure = new_figure(*((7, 4.4) if len(fits) == 1 else (4.2 * columns, 3.2 * rows + 0.4)))
    for place, (result, title) in enumerate(fits, 1):
        axes = figure.add_subplot(rows, columns, place)
        if result.picture:
            _fit(axes, result.picture)
        else:
            axes.set(xticks=[], yticks=[])
        width = 85 if len(fits) == 1 else 48
        warnings = (
            [] if result.usable else [next(flag for flag in result.flags if flag.startswith((REFUSED, UNRELIABLE)))]
        )
        lines = [textwrap.shorten(title, width), *(textwrap.fill(warning, width, max_lines=3) for warning in warnings)]
        axes.set_title("\n".join(filter(None, lines)), color=_WARNING if warnings else _DATA, fontsize=9.5)
        if place == 1 and result.picture and result.picture.curve:
            axes.legend(fontsize=8)
    return figure


def _fit(axes: Axes, picture: Picture) -> None:
    many = len(picture.x) > 60
    axes.plot(
        picture.x, picture.y, "o", color=_DATA, markersize=3 if many else 5, alpha=0.4 if many else 1, label="Data"
    )
    if picture.left_out is not None and len(picture.left_out[0]):
        axes.plot(*picture.left_out, "o", color=_DATA, markerfacecolor="white", markersize=5, label="Left out")
    top = None
    if picture.curve:
        left, right = picture.span or (picture.x.min(), picture.x.max())
        x = np.linspace(left, right, 300)
        with np.errstate(all="ignore"):
            middle, *limits = picture.curve(x)
        axes.plot(x, middle, color=_FIT, label="Fit")
        if limits and np.isfinite(limits).all():
            # A band may be far wider than the data, and must not squash them.
            low, high = min(picture.y.min(), middle.min()), max(picture.y.max(), middle.max())
            bounds = (low / 5, high * 5) if picture.log_y else (low - (high - low) / 2, high + (high - low) / 2)
            lower, upper = np.clip(limits, *bounds)
            axes.fill_between(x, lower, upper, color=_FIT, alpha=0.18, linewidth=0, label="95% limits of the fit")
            top = bounds[1] if upper.max() >= bounds[1] > bounds[0] else None
    if picture.log_y:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(picture.y)) < 3 else (1,)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
    axes.set_ylim(top=top)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=bool(np.all(picture.x % 1 == 0))))
    axes.xaxis.set_major_formatter("{x:g}" if picture.x_label == "Year" else tick_text)
    axes.yaxis.set_major_formatter(tick_text)
    axes.set(xlabel=picture.x_label, ylabel=picture.y_label)


def _intervals(named: list[tuple[Estimate, str]]) -> Figure:
    figure = new_figure(7.5, 1.4 + 0.24 * len(named))
    axes = figure.add_subplot()
    for row, (result, _) in enumerate(named):
        if result.refused:
            axes.annotate("refused", (0.01, row), xycoords=("axes fraction", "data"), va="center", color=_WARNING)
            continue
        colour = _FIT if result.usable else _WARNING
        endless = math.isinf(result.upper95)
        axes.plot([result.lower95, result.estimate if endless else result.upper95], [row, row], color=colour)
        face = colour if result.usable else "white"
        axes.plot(result.estimate, row, ">" if endless else "o", color=colour, markerfacecolor=face, markersize=5)
    axes.set_yticks(range(len(named)), [textwrap.shorten(title, 50) for _, title in named])
    axes.set_ylim(len(named) - 0.5, -0.5)
    axes.set_xlim(left=min(0, *(x for x in axes.dataLim.intervalx * 1.05 if math.isfinite(x)), 0))
    axes.xaxis.set_major_formatter(tick_text)
    quantities = " or ".join(dict.fromkeys(result.quantity.replace("_", " ") for result, _ in named))
    hollow = "; a hollow mark is unreliable" if any(not r.usable and not r.refused for r, _ in named) else ""
    axes.set_xlabel(f"Estimate of {quantities}, with its 95% interval{hollow}")
    return figure
