"""Refit without the last years, forecast them, and score the forecasts against two simple rules.

A held-back year keeps its recorded flows and management. Its recruitment is then known only by its prior, so the
posterior's draws are forecasts as they stand.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from riversim.calibration.fitting import Fit, Progress, fit
from riversim.calibration.laplace import laplace_draws
from riversim.calibration.problem import Problem
from riversim.calibration.search import refit
from riversim.calibration.tables import INTERVAL, described
from riversim.calibration.weights import to_scale

RULES = {"model": "forecast", "last_survey": "last_survey", "mean": "mean_so_far"}
_DRAWS = 240
_SURVEYS = 5000


@dataclass(frozen=True)
class Hindcast:
    forecasts: pd.DataFrame  # its index is that of the observations
    scores: pd.DataFrame
    unconverged: list[int]  # the first years held back from the refits that did not converge


def hindcast(whole: Fit, tell: Progress) -> Hindcast:
    """A single refit is made as the whole fit was. Rolling ones start from the whole fit, and take Laplace draws."""
    problem = whole.problem
    spec, seed = problem.calibration.spec.hindcast, problem.calibration.study.spec.seed
    assert spec is not None
    years = np.array([row.last_year for row in problem.calibration.observations.rows])
    later = np.unique(years[years >= spec.from_]).tolist()
    cuts = later if spec.rolling else later[:1]

    def tell_of_hindcast(doing: str, share: float | None) -> None:
        tell(f"Hindcast: {doing.lower()}", share)

    def forecast(cut: int) -> tuple[pd.DataFrame, bool]:
        random = np.random.default_rng([seed, cut])
        if spec.rolling:
            own = problem.using(np.flatnonzero(years < cut))
            best = refit(own, whole.best)
            earlier = Fit(own, best, laplace_draws(own, best, _DRAWS, random, lambda _: None), None)
        else:
            own = problem.using(np.flatnonzero(years < cut), problem.pool)
            earlier = fit(own, whole.method, _DRAWS, random, tell_of_hindcast)
        predicted, spreads = earlier.predicted[1:], earlier.spreads[1:]
        repeats = max(1, _SURVEYS // len(predicted))
        surveys = problem.surveys(np.tile(predicted, (repeats, 1)), np.tile(spreads, (repeats, 1)), random)
        frame = described(problem).assign(fitted_to=cut - 1, forecast=np.median(predicted, axis=0))
        frame["survey_p05"], frame["survey_p95"] = np.quantile(surveys, INTERVAL, axis=0)
        frame = frame.join(_simple_rules(frame[years < cut]), on="series")
        return frame[years == cut if spec.rolling else years >= cut], earlier.converged

    done = []
    if spec.rolling:
        tell("Hindcasting", 0.0)
        for result in problem.each(forecast, cuts):
            done.append(result)
            tell("Hindcasting", len(done) / len(cuts))
    else:
        done.append(forecast(cuts[0]))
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
