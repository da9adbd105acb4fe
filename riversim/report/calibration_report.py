"""A calibration in sentences and tables, for the page and the terminal."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import binom

from riversim.calibration.results import Calibrated
from riversim.calibration.search import SAME_FIT
from riversim.report import calibration_charts as charts
from riversim.report.page import Lead, Section, Table, Warnings, write_page
from riversim.study.display import number, percent, year_span

NOT_CONVERGED = "This fit has not converged. Do not rely on its numbers, or on the calibrated river."
_MOST_FORECASTS = 30  # listed one by one


def verdict(result: Calibrated) -> list[str]:
    """A fit that has not converged says so first."""
    table, chains = result.tables["fit"], result.fit.chains
    inside = int(table.observed.between(table.survey_p05, table.survey_p95).sum())
    first = [NOT_CONVERGED, *result.diagnosis.failures()]
    if result.fit.converged and binom.cdf(inside, len(table), 0.9) < 0.005:
        first = ["The fit converged, but the river does not reproduce the observations."]
    elif result.fit.converged:
        first = ["The fit converged." if chains else "The fit converged; its intervals are approximate."]
    agreement = (
        f"{inside} of the {len(table)} observations {'lies' if inside == 1 else 'lie'} where the fitted river "
        "expects nine in ten."
    )
    return [*first, agreement, *hindcast_sentences(result)]


def hindcast_sentences(result: Calibrated) -> list[str]:
    spec = result.calibration.spec.hindcast
    if spec is None or result.hindcast is None:
        return []
    table, scores = result.hindcast.forecasts, result.hindcast.scores
    how = (
        f"Refitted before each year from {spec.from_}"
        if spec.rolling
        else f"Refitted on the model years before {spec.from_}"
    )
    found = [
        f"{how}, its 90% forecast intervals held {int(table.inside.sum())} of the {len(table)} later observations."
    ]
    scores = scores[scores.series != "all"]
    if len(scores):
        wins = [int((scores.error_model < scores[rival]).sum()) for rival in ("error_last_survey", "error_mean")]
        found.append(
            f"Its forecasts beat “same as the last survey” in {wins[0]} of {len(scores)} series, "
            f"and the mean so far in {wins[1]}."
        )
    return found


def _span(low: float, high: float, scale: float = 1.0) -> str:
    return "–" if np.isnan(low + high) else f"{number(low * scale)} to {number(high * scale)}"


def parameters_table(result: Calibrated, *, brief: bool = False) -> Table:
    rows = [
        {
            "Parameter": row.label
            + f"\n{row.parameter}" * (not (brief or one.group or row.parameter.endswith(row.label))),
            "Best fit": number(row.best),
            "90% interval": _span(row.p05, row.p95),
            **({} if brief else {"Prior's 90%": f"{_span(row.prior_p05, row.prior_p95)}\n{row.prior}"}),
            "Note": row.flags.replace("uninformed", "rests on its prior"),
        }
        for one, row in zip(result.fit.values, result.tables["parameters"].itertuples(), strict=True)
    ]
    note = "Metric units. An extra error is what the surveys' own errors leave unexplained: 0.2 is about 20%."
    return Table(pd.DataFrame(rows), "Parameters" * brief, note)


def scores_table(result: Calibrated) -> Table | None:
    if result.hindcast is None:
        return None
    rows = [
        {
            "Series": f"All {row.quantity.replace('_', ' ')}: {row.species}" if row.series == "all" else row.series,
            "Inside the 90% interval": f"{row.inside} of {row.forecasts}",
            "Error of the model": f"{row.error_model:.2f}",
            "Of the last survey": f"{row.error_last_survey:.2f}",
            "Of the mean so far": f"{row.error_mean:.2f}",
        }
        for row in result.hindcast.scores.itertuples()
    ]
    note = "Errors are root mean squares on the log scale: 0.20 is a typical miss of about 20%. Less is better."
    return Table(pd.DataFrame(rows), "Hindcast scores", note)


def _observations_table(result: Calibrated, name: str) -> Table | None:
    """The rows of `fit` or `hindcast`, in the units of the report."""
    if name not in result.tables or (name == "hindcast" and len(result.tables[name]) > _MOST_FORECASTS):
        return None
    units = {one.name: charts.series_unit(result, one) for one in result.calibration.observations.series}
    rows = []
    for row in result.tables[name].itertuples():
        unit, scale = units[row.series]
        own = {"Forecast": row.forecast} if name == "hindcast" else {"Best fit": row.predicted}
        rows.append(
            {"Series": row.series + f" ({unit})" * bool(unit), "Year": str(row.calendar_year)}
            | {"Observed": number(row.observed * scale), "Its 95% interval": _span(row.lower95, row.upper95, scale)}
            | {heading: number(value * scale) for heading, value in own.items()}
            | {"Expected of a survey, 90%": _span(row.survey_p05, row.survey_p95, scale)}
        )
    return Table(pd.DataFrame(rows), note="Years are calendar years.")


def _method(result: Calibrated) -> list[str]:
    fit, chains = result.fit, result.fit.chains
    shortfalls = fit.best.shortfalls
    agreed = sum(one <= SAME_FIT for one in shortfalls)
    search = f"Starting points: {len(shortfalls)}, of which {agreed} reached the best fit."
    if chains is None:
        return [
            f"{search} The posterior is a Laplace approximation, with each draw moved to follow the model's curves. "
            f"{percent(fit.draws.lost).capitalize()} of the draws could not be made to fit, and were left out. "
            "To check it, calibrate again with `posterior: mcmc`."
        ]
    return [
        f"{search} The posterior was sampled by emcee, with {chains.walkers} walkers for {chains.steps:,} steps. "
        f"The largest R-hat is {chains.r_hat.max():.2f}: 1 means that the walkers agree. For the slowest unknown the "
        f"steps kept are worth about {float(f'{chains.effective.min():.2g}'):,.0f} independent draws."
    ]


def _use(result: Calibrated) -> list[str]:
    year = result.calibration.study.spec.run_years.stop
    found = [
        "In a study, give the path of river.yaml as `river`. Each replicate then has one draw of the parameters. "
        f"To start from the fish that the data leave, add `initial: calibrated` and `start_year: {year}`."
    ]
    if any(key[0] != "river" for key in result.fit.by_key):
        found.append("Fitted values of `management` and `initial` are not part of the river. A study states its own.")
    return found


def write_report(result: Calibrated, folder: Path) -> None:
    calibration, spec = result.calibration, result.calibration.study.spec
    sections = [
        Section(
            "",
            [
                Lead(verdict(result)),
                Warnings(result.diagnosis.open_questions(), "What the data leave open"),
                Warnings(result.cautions),
                spec.description,
            ],
        ),
        Section("Observed against fitted", [*charts.fit_charts(result), charts.residual_chart(result)]),
        Section(
            "Parameters", [parameters_table(result), *charts.prior_charts(result), *charts.deviation_charts(result)]
        ),
        Section(
            "Hindcasts",
            [
                " ".join(hindcast_sentences(result)),
                scores_table(result),
                _observations_table(result, "hindcast"),
                *charts.hindcast_charts(result),
            ],
        ),
        Section("Convergence", [*result.diagnosis.failures(), *_method(result), charts.trace_chart(result)]),
        Section("Using the calibrated river", _use(result)),
        Section(
            "The observations", [Warnings(result.notes, "How the data were read"), _observations_table(result, "fit")]
        ),
    ]
    subtitle = f"{spec.river.name or calibration.name}; model years {year_span(spec.run_years)}; seed {spec.seed}"
    write_page(folder, calibration.title, sections, subtitle=subtitle)
