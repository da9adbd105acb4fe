"""The figures of a calibration."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from riversim.calibration.diagnosis import FAR_RESIDUAL, UNINFORMED
from riversim.calibration.mcmc import THIN
from riversim.calibration.observations import Series
from riversim.calibration.results import Calibrated
from riversim.report.canvas import tick_text
from riversim.report.lettering import wrapped
from riversim.report.page import Chart
from riversim.report.style import COLOURS, new_figure, styled
from riversim.study.display import measure_unit

_INK, _BLUE, _RED = COLOURS[:3]
_PANELS = 12  # to a figure
_MOST_PANELS = 72


def series_unit(result: Calibrated, series: Series) -> tuple[str, float]:
    """The unit in which to show a series, and what to multiply by."""
    top, bottom = result.calibration.measures[series]
    if bottom or (series.catchability and series.kind not in ("mean_length", "qsd")):
        return "per year" if series.kind == "total_mortality" else "", 1.0
    return measure_unit(result.calibration.study.spec, top)


def _grids(items: Sequence[Any], most: int, across: int, height: float) -> Iterator[tuple[str, Figure, list[Any]]]:
    """Figures of small panels: a suffix for the name, the figure, and each item with its axes."""
    items = items[:_MOST_PANELS]
    for first in range(0, len(items), most):
        own = items[first : first + most]
        columns = min(across, len(own)) if len(own) != 4 else 2
        rows = -(-len(own) // columns)
        figure = new_figure(9.5, rows * (height if columns > 2 else height + 0.6) + 0.4)
        panels = [(item, figure.add_subplot(rows, columns, index + 1)) for index, item in enumerate(own)]
        yield f"-{first // most + 1}" * (len(items) > most), figure, panels


def _title(axes: Axes, text: str, letters: int = 38) -> None:
    axes.set_title(wrapped(text, letters), fontsize=9)
    axes.tick_params(labelsize=8)


def _years(axes: Axes, years: Sequence[int]) -> None:
    span = max(years) - min(years)
    margin = max(0.5, span / 30, (3.9 - span) / 2)
    axes.set_xlim(min(years) - margin, max(years) + margin)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}"))


def _legend(figure: Figure) -> None:
    found = {
        name: handle for axes in figure.axes for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(found.values(), found.keys(), loc="outside upper left", ncols=len(found), fontsize=8.5)


def _band(axes: Axes, years: pd.Series, low: pd.Series, high: pd.Series, alpha: float, label: str) -> None:
    """A bar for each year, since nothing is predicted between the surveys."""
    axes.bar(years, high - low, 0.7, low, color=_BLUE, alpha=alpha, linewidth=0, label=label)


def _surveys(axes: Axes, series: Series, rows: pd.DataFrame, result: Calibrated) -> float:
    """Draw the observations, and give the factor of their unit."""
    unit, scale = series_unit(result, series)
    observed = rows.observed * scale
    errors = (np.abs(rows[["lower95", "upper95"]].to_numpy().T * scale - observed.to_numpy()),)
    axes.errorbar(
        rows.calendar_year, observed, *errors, fmt="o", color=_INK, markersize=3.5, linewidth=0.9, label="Survey, 95%"
    )
    _title(axes, series.name)
    _years(axes, rows.calendar_year.tolist())
    axes.set_ylabel(unit, fontsize=8)
    axes.yaxis.set_major_formatter(tick_text)
    return scale


def _limit(axes: Axes, series: Series, rows: pd.DataFrame) -> None:
    """From zero, but for lengths; and no one wide interval may flatten the rest."""
    axes.use_sticky_edges = False
    axes.autoscale_view(scalex=False)
    if series.kind != "mean_length":
        axes.set_ylim(0, min(axes.get_ylim()[1], 5 * rows.to_numpy().max() or np.inf))


def fit_charts(result: Calibrated) -> list[Chart]:
    table, charts = result.tables["fit"], []
    caption = (
        "Observed against fitted, by calendar year. Dark bars hold 90% of the river's fitted values. "
        "Pale bars add the error of a survey: about nine points in ten should lie within them."
    )
    with styled():
        for suffix, figure, panels in _grids(result.calibration.observations.series, _PANELS, 3, 2.0):
            for series, axes in panels:
                rows = table[table.series == series.name].sort_values("year")
                scale, once = _surveys(axes, series, rows, result), rows.drop_duplicates("year")
                years = once.calendar_year
                _band(axes, years, once.survey_p05 * scale, once.survey_p95 * scale, 0.15, "Expected of a survey, 90%")
                _band(axes, years, once.p05 * scale, once.p95 * scale, 0.35, "River, 90%")
                axes.plot(years, once.predicted * scale, "_-", color=_BLUE, linewidth=1.1, label="Best fit")
                _limit(axes, series, rows[["observed", "predicted"]] * scale)
            _legend(figure)
            charts.append(Chart(f"fit{suffix}", figure, caption))
    return charts


def residual_chart(result: Calibrated) -> Chart:
    table = result.tables["fit"]
    names = list(dict.fromkeys(table.series))[:_MOST_PANELS]
    rows = table[table.series.isin(names)]
    with styled():
        figure = new_figure(9.5, max(2.4, 0.9 + 0.27 * len(names)))
        grid, spread = figure.subplots(1, 2, width_ratios=(3, 1), sharey=True)
        level = rows.series.map(names.index)
        for above, marker, colour, label in ((True, "^", _RED, "Survey above the fit"), (False, "v", _BLUE, "Below")):
            own = (rows.residual > 0) == above
            size = 4 + 45 * rows.residual[own].abs().clip(upper=4)
            grid.scatter(rows.calendar_year[own], level[own], size, colour, marker=marker, linewidths=0, label=label)
        spread.plot(rows.residual, level, "o", color=_INK, markersize=3, alpha=0.6)
        spread.axvspan(-2, 2, color=_BLUE, alpha=0.1, linewidth=0)
        edge = max(FAR_RESIDUAL, 1.1 * rows.residual.abs().max())
        spread.set(xlim=(-edge, edge), xlabel="Standard deviations", ylim=(len(names) - 0.4, -0.6))
        grid.set_yticks(range(len(names)), [wrapped(name, 52, 1) for name in names], fontsize=8)
        _years(grid, rows.calendar_year.tolist())
        _legend(figure)
    caption = (
        "Residuals. A larger triangle is a larger miss. A run of one colour along a row, or down a year, "
        "is something that the river's description lacks."
    )
    return Chart("residuals", figure, caption)


def prior_charts(result: Calibrated) -> list[Chart]:
    charts = []
    caption = "Prior against posterior, in metric units. Where the two are alike, the data said nothing."
    with styled():
        for suffix, figure, panels in _grids(list(result.fit.values), 24, 4, 1.3):
            for one, axes in panels:
                values, prior = result.fit.values[one], result.diagnosis.prior[one]
                ends = np.quantile(prior, (0.005, 0.995)), np.quantile(values[1:], (0.002, 0.998))
                low, high = np.min(ends), np.max(ends)
                log = one.prior.log and low > 0 and high > 8 * low
                subs = (1.0, 3.0) if high < 100 * low else (1.0,)
                for draws, label in ((prior, "Prior"), (values[1:], "Posterior")):
                    _outline(axes, draws, log, label)
                axes.axvline(values[0], color=_INK, linewidth=1, label="Best fit")
                axes.set(yticks=[], ylim=(0, 1.08), xscale="log" if log else "linear")
                axes.xaxis.set_major_locator(LogLocator(subs=subs, numticks=4 + len(subs)) if log else MaxNLocator(3))
                axes.xaxis.set(major_formatter=tick_text, minor_formatter=NullFormatter())
                axes.spines["left"].set_visible(False)
                axes.grid(False)
                _title(axes, one.label, 30)
                if UNINFORMED in result.diagnosis.flags[one]:
                    axes.set_xlabel("rests on its prior", color=_RED, fontsize=8, labelpad=1)
            _legend(figure)
            charts.append(Chart(f"parameters{suffix}", figure, caption))
    return charts


def _outline(axes: Axes, draws: np.ndarray, log: bool, label: str) -> None:
    scaled = np.log(np.maximum(draws, 1e-300)) if log else draws
    low, high = np.quantile(scaled, (0.003, 0.997))
    counts, edges = np.histogram(scaled, 20, (low, high + 1e-9 * (abs(high) + 1e-9)))
    colour, alpha = (_BLUE, 0.6) if label == "Posterior" else ("#999999", 0.45)
    axes.stairs(
        counts / counts.max(), np.exp(edges) if log else edges, fill=True, color=colour, alpha=alpha, label=label
    )


def deviation_charts(result: Calibrated) -> list[Chart]:
    table, charts = result.tables["deviations"], []
    caption = "Recruitment in each model year, as a multiple of what the eggs and flows would give, with 90% intervals."
    with styled():
        for suffix, figure, panels in _grids(result.calibration.deviations, _PANELS, 3, 1.9):
            for name, axes in panels:
                rows = table[table.species == name]
                _band(axes, rows.year, rows.p05, rows.p95, 0.35, "")
                axes.plot(rows.year, rows.best, "o", color=_INK, markersize=3)
                axes.axhline(1, color=_INK, linewidth=0.8)
                axes.set_ylim(bottom=0)
                _title(axes, name)
                _years(axes, rows.year.tolist())
            charts.append(Chart(f"recruitment{suffix}", figure, caption))
    return charts


def trace_chart(result: Calibrated) -> Chart | None:
    chains = result.fit.chains
    if chains is None:
        return None
    with styled():
        figure = new_figure(9.5, 2.3)
        axes, steps = figure.add_subplot(), THIN * np.arange(1, len(chains.trace) + 1)
        low, middle, high = np.where(np.isfinite(chains.trace), chains.trace, np.nan).T
        axes.axvspan(0, chains.kept_from, color="#999999", alpha=0.25, linewidth=0, label="Not kept")
        axes.fill_between(steps, low, high, color=_BLUE, alpha=0.3, linewidth=0, label="90% of the walkers")
        axes.plot(steps, middle, color=_BLUE, linewidth=1, label="Median")
        axes.set(xlabel="Step", ylabel="Log posterior", xlim=(0, steps[-1]))
        _legend(figure)
    return Chart("sampler", figure, "The sampler's walk. Once the grey part is over, the band should be level.")


def hindcast_charts(result: Calibrated) -> list[Chart]:
    if "hindcast" not in result.tables:
        return []
    table, every, charts = result.tables["hindcast"], result.tables["fit"], []
    forecast = [one for one in result.calibration.observations.series if one.name in set(table.series)]
    caption = "Forecasts of surveys that the fit had not seen, by calendar year."
    with styled():
        for suffix, figure, panels in _grids(forecast, _PANELS, 3, 2.0):
            for series, axes in panels:
                known, rows = every[every.series == series.name], table[table.series == series.name]
                scale, rows = _surveys(axes, series, known, result), rows.drop_duplicates("year")
                years = rows.calendar_year
                _band(axes, years, rows.survey_p05 * scale, rows.survey_p95 * scale, 0.25, "Forecast, 90%")
                axes.plot(years, rows.forecast * scale, "D", color=_BLUE, markersize=4, label="Forecast")
                axes.plot(years, rows.last_survey * scale, "x", color=_RED, markersize=5, label="Same as last survey")
                _limit(axes, series, pd.concat([known.observed, rows.forecast]) * scale)
            _legend(figure)
            charts.append(Chart(f"hindcast{suffix}", figure, caption))
    return charts
