"""Refit without the last years, forecast them, and score the forecasts against two simple rules.

A held-back year keeps its recorded flows and management. Its recruitment is then known only by its prior, so the
posterior's draws are forecasts as they stand.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from riversim.calibration.fitting import Method, Progress, fit
from riversim.calibration.problem import Problem
from riversim.calibration.tables import INTERVAL, described
from riversim.calibration.weights import to_scale

RULES = {"model": "forecast", "last_survey": "last_survey", "mean": "mean_so_far"}
_DRAWS = 400
_SURVEYS = 10  # of each draw


@dataclass(frozen=True)
class Hindcast:
    forecasts: pd.DataFrame  # its index is that of the observations
    scores: pd.DataFrame
    unconverged: list[int]  # the first years held back from the refits that did not converge


def hindcast(problem: Problem, method: Method, tell: Progress) -> Hindcast:
    spec, seed = problem.calibration.spec.hindcast, problem.calibration.study.spec.seed
    assert spec is not None
    years = np.array([row.last_year for row in problem.calibration.observations.rows])
    later = np.unique(years[years >= spec.from_]).tolist()
    cuts = later if spec.rolling else later[:1]

    def refit(cut: int) -> tuple[pd.DataFrame, bool]:
        random = np.random.default_rng([seed, cut])
        if spec.rolling:
            earlier = fit(problem.using(np.flatnonzero(years < cut)), "laplace", _DRAWS, random, lambda *_: None)
        else:
            own = problem.using(np.flatnonzero(years < cut), problem.pool)
            earlier = fit(own, method, _DRAWS, random, lambda doing, share: tell(f"Hindcast: {doing.lower()}", share))
        predicted, spreads = earlier.predicted[1:], earlier.spreads[1:]
        repeats = max(1, _SURVEYS * _DRAWS // len(predicted))
        surveys = problem.surveys(np.tile(predicted, (repeats, 1)), np.tile(spreads, (repeats, 1)), random)
        frame = described(problem).assign(fitted_to=cut - 1, forecast=np.median(predicted, axis=0))
        frame["survey_p05"], frame["survey_p95"] = np.quantile(surveys, INTERVAL, axis=0)
        frame = frame.join(_simple_rules(frame[years < cut]), on="series")
        return frame[years == cut if spec.rolling else years >= cut], earlier.converged

    done = []
    tell("Hindcasting", 0.0)
    for result in problem.each(refit, cuts) if spec.rolling else map(refit, cuts):
        done.append(result)
        if spec.rolling:
            tell("Hindcasting", len(done) / len(cuts))
    forecasts = pd.concat([frame for frame, _ in done]).sort_index()
    forecasts["inside"] = forecasts.observed.between(forecasts.survey_p05, forecasts.survey_p95)
    unconverged = [cut for cut, (_, converged) in zip(cuts, done, strict=True) if not converged]
    return Hindcast(forecasts, _scores(forecasts, problem), unconverged)


def _simple_rules(known: pd.DataFrame) -> pd.DataFrame:
    """By series: the last survey, however long ago, and the mean of all so far."""
    yearly = known.groupby(["series", "year"])["observed"].mean().groupby("series")
    return pd.DataFrame({"last_survey": yearly.last(), "mean_so_far": yearly.mean()})


def _scores(forecasts: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """For each series, and for each species and quantity that has several. Only series surveyed before are scored."""
    offset = pd.Series(problem.offset).groupby(described(problem).series).transform("max").to_numpy()
    scored = forecasts[forecasts.last_survey.notna()].copy()

    def on_scale(column: str) -> np.ndarray:
        return to_scale(scored[column].to_numpy(), offset[scored.index], problem.is_percent[scored.index])

    for rule, column in RULES.items():
        scored[rule] = (on_scale(column) - on_scale("observed")) ** 2
    groups = [
        ("all", part) for _, part in scored.groupby(["quantity", "species"], sort=False) if part.series.nunique() > 1
    ]
    rows = [
        [name, part.quantity.iloc[0], part.species.iloc[0], len(part), int(part.inside.sum())]
        + [float(np.sqrt(part[rule].mean())) for rule in RULES]
        for name, part in [*groups, *scored.groupby("series", sort=False)]
    ]
    columns = ["series", "quantity", "species", "forecasts", "inside", *(f"error_{rule}" for rule in RULES)]
    return pd.DataFrame(rows, columns=columns)
