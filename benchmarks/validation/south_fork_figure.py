"""Draw docs/figures/south-fork.png from the shipped calibration.

Run: python benchmarks/validation/south_fork_figure.py
"""

import pandas as pd
from common import ROOT, field_data
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from south_fork import SPECIES, replay

from riversim.report.style import COLOURS, new_figure, save_figure, styled

INK, BLUE, RED = COLOURS[:3]


def surveys(axes: Axes, rows: pd.DataFrame) -> None:
    errors = rows.upper95 - rows.observed
    axes.errorbar(rows.year, rows.observed, errors, fmt="o", color=INK, ms=3.5, lw=0.9, label="Survey, 95%", zorder=3)


def fit_panel(axes: Axes, rows: pd.DataFrame, unfitted: pd.Series) -> None:
    axes.fill_between(rows.year, rows.p05, rows.p95, color=BLUE, alpha=0.2, lw=0)
    axes.plot(rows.year, rows.predicted, color=BLUE, label="Fit, 90%")
    axes.plot(unfitted.loc[1986:], "--", color=RED, label="Without fitted year classes")
    surveys(axes, rows)
    axes.set_xticks([1990, 1995, 2000, 2005])


def hindcast_panel(axes: Axes, rows: pd.DataFrame) -> None:
    axes.bar(rows.year, rows.survey_p95 - rows.survey_p05, 0.6, rows.survey_p05, color=BLUE, alpha=0.2)
    axes.plot(rows.year, rows.forecast, "_", color=BLUE, ms=11, mew=2, label="Forecast, 90%")
    axes.plot(rows.year, rows.last_survey, "x", color=RED, ms=5, label="Same as the last survey")
    surveys(axes, rows)
    axes.use_sticky_edges = False
    axes.set_xticks([1998, 2001, 2004, 2007])


def main() -> None:
    fit, hindcast = (field_data(f"south_fork/fitted/{name}.csv") for name in ("fit", "hindcast"))
    unfitted = replay("abundance", ages="1+")
    with styled():
        figure = new_figure(9, 5.4)
        grid = figure.subplots(2, 3)
        for (upper, lower), name in zip(grid.T, SPECIES, strict=True):
            chosen = f"quantity == 'abundance' and ages == '1+' and species == '{name}'"
            fit_panel(upper, fit.query(chosen), unfitted[name])
            hindcast_panel(lower, hindcast.query(chosen))
            for axes, kind in ((upper, "fit"), (lower, "hindcasts")):
                axes.set_title(f"{name.title()}: {kind}")
                axes.set_ylim(bottom=0)
                axes.yaxis.set_major_formatter("{x:,.0f}")
        entries: dict[str, Artist] = {}
        for axes in grid[:, 0]:
            axes.set_ylabel("Fish of age 1 and older")
            entries |= {name: handle for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)}
        figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=5, fontsize=8.5)
        save_figure(figure, ROOT / "docs" / "figures" / "south-fork.png")


if __name__ == "__main__":
    main()
