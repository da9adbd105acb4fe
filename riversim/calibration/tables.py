"""A fit as tables, in metric units."""

import numpy as np
import pandas as pd

from riversim.calibration.fitting import Fit
from riversim.calibration.parameters import Parameter
from riversim.calibration.problem import Problem

INTERVAL = (0.05, 0.95)
QUANTILES = (0.05, 0.5, 0.95)
_SURVEYS = 4000


def rounded(values: np.ndarray) -> np.ndarray:
    """To the six significant digits that results are stored with."""
    return np.array([float(f"{value:.6g}") for value in np.ravel(values).tolist()]).reshape(np.shape(values))


def stored(frame: pd.DataFrame) -> pd.DataFrame:
    floats = [name for name, kind in frame.dtypes.items() if kind.kind == "f"]
    return frame.assign(**{name: rounded(frame[name].to_numpy()) for name in floats}).reset_index(drop=True)


def described(problem: Problem) -> pd.DataFrame:
    """What each observation is of, and what it found."""
    river = problem.calibration.study.spec.river
    only = {
        key: next(iter(names))
        for key, names in (("species", river.species), ("section", river.sections))
        if len(names) == 1
    }
    return pd.DataFrame(
        {
            "series": row.series.name,
            **{
                key: row.series.target.word(key) or only.get(key, "all")
                for key in ("quantity", "species", "section", "season", "ages")
            },
            "year": row.year,
            "calendar_year": row.calendar_year,
            "observed": row.reading.estimate,
            "lower95": row.reading.lower95,
            "upper95": row.reading.upper95,
        }
        for row in problem.calibration.observations.rows
    )


def fit_table(fit: Fit, random: np.random.Generator) -> pd.DataFrame:
    problem, best, predicted = fit.problem, fit.predicted[0], fit.predicted[1:]
    frame, rows = described(problem).assign(predicted=best), problem.calibration.observations.rows
    frame["p05"], frame["p95"] = np.quantile(predicted, INTERVAL, axis=0)
    again = np.arange(max(_SURVEYS, len(predicted))) % len(predicted)
    surveys = problem.surveys(predicted[again], fit.spreads[1:][again], random)
    frame["survey_p05"], frame["survey_p95"] = np.quantile(surveys, INTERVAL, axis=0)
    frame["residual"] = (problem.observed - problem.to_scale(best)) / problem.weights(fit.spreads[:1]).errors[0]
    return frame.assign(file=[row.file for row in rows], line=[row.line for row in rows])


def parameter_table(fit: Fit, prior: dict[Parameter, np.ndarray], flags: dict[Parameter, list[str]]) -> pd.DataFrame:
    names = [f"p{round(100 * share):02}" for share in QUANTILES]
    rows = [
        {"parameter": one.name, "label": one.label, "best": values[0]}
        | dict(zip(names, np.quantile(values[1:], QUANTILES), strict=True))
        | dict(zip((f"prior_{name}" for name in names), np.quantile(prior[one], QUANTILES), strict=True))
        | {"prior": str(one.prior), "flags": "; ".join(flags[one])}
        for one, values in fit.values.items()
    ]
    columns = ["parameter", "label", "best", *names, *(f"prior_{name}" for name in names), "prior", "flags"]
    return pd.DataFrame(rows, columns=columns)


def deviation_table(fit: Fit) -> pd.DataFrame:
    calibration, multiples = fit.problem.calibration, np.exp(fit.problem.deviations(fit.points))
    rows = [
        (name, year, multiples[0, index, step], *np.quantile(multiples[1:, index, step], QUANTILES))
        for index, name in enumerate(calibration.deviations)
        for step, year in enumerate(calibration.study.spec.run_years)
    ]
    return pd.DataFrame(rows, columns=["species", "year", "best", "p05", "p50", "p95"])
