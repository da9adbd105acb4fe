"""The picture of a flow record: every day of it, and the shape of its usual year."""

import numpy as np
from matplotlib import dates as calendar_axis
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from riversim.hydrology.inspection import runs
from riversim.hydrology.record import FlowRecord
from riversim.report.style import COLOURS, new_figure
from riversim.study.units import CFS

_MONTHS = ("Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep")
_MONTH_STARTS = np.cumsum([0, 31, 30, 31, 31, 29, 31, 30, 31, 30, 31, 31, 30])
_FEWEST_YEARS = 5
_MOST_POINTS = 4000


def hydrograph(record: FlowRecord, title: str) -> Figure:
    """Build and save it inside `styled()`. The usual year is drawn once there are five years to show."""
    long_enough = np.isfinite(record.values).sum() >= _FEWEST_YEARS * 365
    figure = new_figure(9.0, 6.4 if long_enough else 3.8)
    panels = figure.subplots(2 if long_enough else 1, squeeze=False)[:, 0]
    _draw_record(panels[0], record)
    panels[0].set_title(title if len(title) < 100 else title[:99] + "…")
    if long_enough:
        _draw_usual_year(panels[1], record)
    for axes in panels:
        _label_flows(axes)
    return figure


def _label_flows(axes: Axes) -> None:
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    axes.set_ylabel("Flow (m³/s)")
    in_cfs = axes.secondary_yaxis("right", functions=(lambda flow: flow / CFS, lambda flow: flow * CFS))  # type: ignore[operator]
    in_cfs.set_ylabel("Flow (cfs)")
    for axis in (axes.yaxis, in_cfs.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 9):,.8g}"))
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=4)


def _outline(values: np.ndarray) -> np.ndarray:
    """The days to draw: all, or in a long record each stretch's lowest, highest and first missing one."""
    size = -(-len(values) // _MOST_POINTS)
    if size < 3:
        return np.arange(len(values))
    blocks = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    missing = np.isnan(blocks)
    picks = [
        np.where(missing, np.inf, blocks).argmin(1),
        np.where(missing, -np.inf, blocks).argmax(1),
        missing.argmax(1),
    ]
    return np.unique(np.minimum(np.array(picks) + size * np.arange(len(blocks)), len(values) - 1))


def _draw_record(axes: Axes, record: FlowRecord) -> None:
    days, values = calendar_axis.date2num(record.dates), record.values
    drawn, known = _outline(values), np.isfinite(values)
    label = "Daily flow" if record.resolution == "daily" else "Mean of each period"
    axes.plot(days[drawn], values[drawn], color=COLOURS[1], linewidth=0.6 if len(values) > 1500 else 1.3, label=label)
    alone = known & ~np.pad(known[1:], (0, 1)) & ~np.pad(known[:-1], (1, 0))  # a line cannot show a lone day
    axes.plot(days[alone], values[alone], ".", color=COLOURS[1], markersize=3)
    strips = (
        ("Missing", ~known, COLOURS[2], (0.0, 1.0), 0.3),
        ("Provisional", record.provisional, COLOURS[0], (0.975, 0.025), 0.9),
        ("Estimated", record.estimated, COLOURS[5], (0.94, 0.025), 0.9),
    )
    for name, mask, colour, height, alpha in strips:
        if mask is not None and mask.any():
            spans = [(days[start] - 0.5, stop - start) for start, stop in runs(mask)]
            across = axes.get_xaxis_transform()
            axes.broken_barh(spans, height, transform=across, color=colour, alpha=alpha, linewidth=0.5, label=name)
    axes.margins(y=0.12)
    limits = calendar_axis.date2num(np.array(["0001-01-02", "9999-12-30"], dtype="datetime64[D]"))
    margin = 2 if len(days) < 5 else 0.5
    axes.set_xlim(*np.clip([days[0] - margin, days[-1] + margin], *limits))
    locator = calendar_axis.AutoDateLocator(minticks=3, maxticks=12)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(calendar_axis.ConciseDateFormatter(locator))


def _draw_usual_year(axes: Axes, record: FlowRecord) -> None:
    """Percentiles of each calendar day. 29 February is left out, as three years in four lack it."""
    months = record.dates.astype("datetime64[M]")
    slot = _MONTH_STARTS[(months.astype(int) + 3) % 12] + (record.dates - months).astype(int)
    known = np.isfinite(record.values)
    days = np.delete(np.arange(366), _MONTH_STARTS[5] - 1)
    bands = np.full((len(days), 5), np.nan)
    for place, day in enumerate(days):
        if len(flows := record.values[known & (slot == day)]):
            bands[place] = np.percentile(flows, [10, 25, 50, 75, 90])
    axes.fill_between(days, bands[:, 0], bands[:, 4], color=COLOURS[6], alpha=0.3, lw=0, label="8 years in 10")
    axes.fill_between(days, bands[:, 1], bands[:, 3], color=COLOURS[1], alpha=0.4, lw=0, label="5 years in 10")
    axes.plot(days, bands[:, 2], color=COLOURS[0], linewidth=1.2, label="Median")
    axes.set_xticks(_MONTH_STARTS[:-1], _MONTHS, ha="left")
    axes.set_xlim(0, 365)
    axes.set_title("The usual year")
