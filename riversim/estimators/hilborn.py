"""Movement and apparent survival between sections, from marked fish, by Hilborn's (1990) Poisson likelihood."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from riversim.errors import InputError, suggest
from riversim.estimators import checks, intervals
from riversim.estimators.fitting import inverse_information, jacobian
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimators, fitted, refusal

Rows = Iterable[Mapping[str, Any]]
RELEASE_COLUMNS = (
    "release_season",
    "recapture_season",
    "section",
    "marks_released",
    "capture_probability_at_recapture",
)
RECAPTURE_COLUMNS = ("recapture_season", "marked_in", "recaptured_in", "recaptures")


@dataclass(frozen=True)
class _Study:
    periods: list[tuple[str, str]]
    sections: list[str]
    released: Array  # period, section
    catchability: Array  # period, section
    recaptures: Array  # period, marked in, recaptured in
    listed: dict[tuple[int, int, int], str]  # the routes that have a row, and the parameter each names


@estimators("movement")
def movement(
    releases: Rows,
    recaptures: Rows,
    *,
    stay: str = "section",
    move: str = "one",
    variant: str = "hilborn",
    add_one: bool = False,
) -> list[Estimate]:
    """One result for each parameter: the chance that a fish is alive in the same section, or another, a period later.

    `releases` are mappings with release_season, recapture_season, section, marks_released and
    capture_probability_at_recapture; `recaptures` have recapture_season, marked_in, recaptured_in, recaptures and, to
    tie routes together, an optional parameter name. `stay` differs by "section" and period, or by "period" alone.
    `move` is "one" chance, or differs by "period", or by "route" and period.

    The variant "mitro" follows Mitro (1999): routes without a recapture are impossible, and each group of marks is
    carried forward by the chance of its own route. He also set `add_one`, which adds 1 to every count and prediction.
    The first usable result carries the fragment of the whole fit.
    """
    checks.choice(stay, "stay", ("section", "period"))
    checks.choice(move, "move", ("one", "period", "route"))
    checks.choice(variant, "variant", ("hilborn", "mitro"))
    study = _arrange(_rows(releases, RELEASE_COLUMNS), _rows(recaptures, RECAPTURE_COLUMNS))
    names, which = _parameters(study, stay, move, only_seen=variant == "mitro")

    def predict(values: Array) -> Array:
        return _expected(study, np.append(values, 0)[which], variant).ravel()

    seen = study.recaptures.ravel()
    values = _likeliest(predict, seen, len(names), float(add_one))
    expected = predict(values)
    possible = predict(np.ones(len(names))) > 0
    df = possible.sum() - len(names)
    deviance = 2 * special.kl_div(seen, expected).sum()
    misfit = df > 0 and special.chdtrc(df, deviance) < 0.01
    slopes = jacobian(predict, values, 1e-3)
    errors = _errors(slopes, expected, values) * math.sqrt(deviance / df if misfit else 1)
    flags = ["the model fits the recaptures poorly, so the errors are widened"] if misfit else []
    results = [
        _result(name, value, error, slope.sum(), flags)
        for name, value, error, slope in zip(names, values, errors, slopes.T, strict=True)
    ]
    picture = Picture("Predicted recaptures", "Observed recaptures", expected[possible], seen[possible], lambda x: (x,))
    known = np.append([result.estimate for result in results], 0)[which]
    shaky = np.append([not result.usable for result in results], True)[np.diagonal(which, 0, 1, 2)]
    known[shaky] = math.nan  # no rule for a section whose staying is not known
    first = next((index for index, result in enumerate(results) if result.usable), 0)
    results[first] = replace(results[first], fragment=_fragment(study, known))
    return [replace(result, picture=picture) for result in results]


def _rows(rows: Rows, columns: tuple[str, ...]) -> dict[str, list[Any]]:
    records = rows.to_dict("records") if hasattr(rows, "to_dict") else list(rows)
    if not records:
        raise Hopeless("there are no releases or no recaptures")
    for name in columns:
        if any(name not in record for record in records):
            raise InputError("a row lacks this", key=name, mend="Each row needs " + ", ".join(columns) + ".")
    return {name: [record.get(name) for record in records] for name in (*columns, "parameter")}


def _periods(releases: dict[str, list[Any]]) -> list[tuple[str, str]]:
    """The periods in order, each starting where the last one ended."""
    spans = list(
        dict.fromkeys(zip(map(str, releases["release_season"]), map(str, releases["recapture_season"]), strict=True))
    )
    following = dict(spans)
    start = next((begin for begin, _ in spans if begin not in following.values()), spans[0][0])
    periods = []
    while start in following:
        periods.append((start, following.pop(start)))
        start = periods[-1][1]
    if len(periods) != len(spans) or len({end for _, end in spans}) != len(spans):
        mend = "Start each period where the last ended, and give every survey its own name, as in autumn_1996."
        raise InputError("the periods do not follow one another", key="release_season", mend=mend)
    return periods


def _arrange(releases: dict[str, list[Any]], recaptures: dict[str, list[Any]]) -> _Study:
    periods = _periods(releases)
    ends, sections = [end for _, end in periods], list(dict.fromkeys(map(str, releases["section"])))
    places = list(zip(_index(releases, "recapture_season", ends), _index(releases, "section", sections), strict=True))
    checks.forbid(checks.repeated(places), "section", "this section is listed twice for the period")
    chance = checks.amounts(releases["capture_probability_at_recapture"], "capture_probability_at_recapture")
    checks.forbid(chance > 1, "capture_probability_at_recapture", "this is more than 1", "Write 0.06 for 6%.")
    released, catchability = np.zeros((2, len(periods), len(sections)))
    released[*np.transpose(places)] = checks.counts(releases["marks_released"], "marks_released")
    catchability[*np.transpose(places)] = chance

    keys = (("recapture_season", ends), ("marked_in", sections), ("recaptured_in", sections))
    period, origin, place = (_index(recaptures, name, choices) for name, choices in keys)
    routes = list(zip(period, origin, place, strict=True))
    checks.forbid(checks.repeated(routes), "recaptured_in", "this route is listed twice for the period")
    fish = checks.counts(recaptures["recaptures"], "recaptures")
    seen = np.zeros((len(periods), len(sections), len(sections)))
    seen[period, origin, place] = fish
    too_many = (seen.sum(axis=2) > released.cumsum(axis=0))[period, origin]
    checks.forbid(too_many, "recaptures", "more recaptures than fish marked in that section")
    checks.forbid(
        (fish > 0) & (catchability[period, place] == 0), "recaptures", "that section had no capture probability"
    )
    if not fish.sum():
        raise Hopeless("no recaptures")
    names = [name if isinstance(name, str) else "" for name in recaptures["parameter"]]
    return _Study(periods, sections, released, catchability, seen, dict(zip(routes, names, strict=True)))


def _index(rows: dict[str, list[Any]], name: str, choices: list[str]) -> list[int]:
    for row, value in enumerate(map(str, rows[name])):
        if value not in choices:
            raise checks.BadValue(
                f"'{value}' is not among the releases", key=name, row=row, mend=suggest(value, choices)
            )
    return [choices.index(str(value)) for value in rows[name]]


def _parameters(study: _Study, stay: str, move: str, *, only_seen: bool) -> tuple[list[str], NDArray[np.int_]]:
    """The parameters' names, and each route's index into them: -1 for a route that is impossible."""
    names: dict[str, int] = {}
    which = np.full(study.recaptures.shape, -1)
    for period, origin, place in np.ndindex(*which.shape):
        if only_seen and not study.recaptures[period, origin, place]:
            continue
        when, source = " to ".join(study.periods[period]), study.sections[origin]
        if origin == place:
            name = f"stay in {source}, {when}" if stay == "section" else f"stay, {when}"
        else:
            name = {"one": "move", "period": f"move, {when}"}.get(move, f"{source} to {study.sections[place]}, {when}")
        which[period, origin, place] = names.setdefault(study.listed.get((period, origin, place)) or name, len(names))
    if len(names) > 200:
        raise Hopeless(f"{len(names)} parameters are too many to fit; let more routes share one")
    return list(names), which


def _expected(study: _Study, chances: Array, variant: str) -> Array:
    """Recaptures by period, section of marking and section of recapture."""
    marks = np.zeros(chances.shape[1:])
    expected = np.empty(chances.shape)
    for period, released in enumerate(study.released):
        if variant == "mitro":
            marks = (marks + released[:, None]) * chances[period]
        else:
            marks = (marks + np.diag(released)) @ chances[period]
        expected[period] = marks * study.catchability[period]
    return expected


def _likeliest(predict: Callable[[Array], Array], seen: Array, parameters: int, added: float) -> Array:
    """The search is on the square roots, where a Poisson likelihood is nearly a bowl and zero is no edge."""

    def misfit(roots: Array) -> float:
        return float(special.kl_div(seen + added, predict(roots**2) + added + 1e-300).sum())

    found = optimize.minimize(misfit, np.full(parameters, 0.3), method="BFGS", jac="3-point", options={"maxiter": 500})
    if found.status == 1 or not np.isfinite(found.fun):
        raise Hopeless("the fit does not settle")
    return np.where(found.x**2 < 1e-9, 0, found.x**2)


def _errors(slopes: Array, expected: Array, values: Array) -> Array:
    """Standard errors from the expected information; zero for a parameter at zero, or one the data never touch."""
    free, cells = (values > 0) & (slopes.sum(axis=0) > 0), expected > 0
    errors = np.zeros_like(values)
    errors[free] = np.sqrt(np.diag(inverse_information(slopes[cells][:, free] / np.sqrt(expected[cells])[:, None])))
    return errors


def _result(name: str, value: float, se: float, exposure: float, flags: list[str]) -> Estimate:
    """`exposure` is the number of recaptures to expect if the parameter were 1."""
    quantity, labels = "survival" if name.startswith("stay") else "movement", {"parameter": name}
    if exposure <= 1e-6:
        return replace(refusal("no marked fish could have shown this", quantity), labels=labels)
    events = (value / se) ** 2 if value else 0.0  # the Poisson count that would be as precise
    lower, upper = (limit * (value / events if value else 1 / exposure) for limit in intervals.poisson(events))
    if value * exposure < 3.5:
        flags = [*flags, UNRELIABLE + "this rests on three or fewer recaptures"]
    if value > 1:
        flags = [*flags, "above 1: the capture probability given is probably too low"]
    return Estimate(value, se or math.nan, lower, upper, flags=flags, quantity=quantity, labels=labels)


def _fragment(study: _Study, chances: Array) -> dict[str, Any]:
    """The simulation lets fish die first and then move, so a route's share is its chance over that of being alive."""
    survival, moves = [], []
    for (season, _), table in zip(study.periods, chances, strict=True):
        for section, row in zip(study.sections, table, strict=True):
            alive = float(row.sum())
            if math.isnan(alive):
                continue
            survival.append(fitted(season=season, section=section, seasonal=min(alive, 1.0)))
            shares = {to: float(p / alive) for to, p in zip(study.sections, row, strict=True) if to != section and p}
            if shares:
                moves.append(fitted(**{"season": season, "from": section, "to": shares}))
    return {key: rules for key, rules in (("survival", survival), ("movement", moves)) if rules}
