"""From one group of rows to a call of its estimator. A form names its reader."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riversim import estimators
from riversim.cli.estimate_columns import Rows, until_blank
from riversim.errors import InputError
from riversim.estimators import Estimate, checks
from riversim.estimators.growth_curves import since_birthday
from riversim.study.units import factor

_SIZES = re.compile(r"length|size|inch|class|strat|(^|_)(bin|age|[tf]l|mm|cm)")


@dataclass(frozen=True)
class Group:
    rows: Rows
    second: Rows | None
    function: Callable[..., Any]
    options: dict[str, Any]
    combined: list[str]  # the columns that the user asked to pool over

    def call(self, **values: Any) -> Any:
        return self.function(**{**self.options, **values})


def direct(group: Group) -> Estimate | list[Estimate]:
    return group.call(**group.rows.values())


def _flagged(result: Estimate, flag: str) -> Estimate:
    return replace(result, flags=[*result.flags, flag])


def size_groups(group: Group) -> Estimate:
    table, result = group.rows.table, group.call(**group.rows.values())
    sizes = [name for name in group.rows.spare if _SIZES.search(name)]
    if len(table) == 1 or group.combined or any(len(set(table.text(name))) == len(table) for name in sizes):
        return result
    return _flagged(result, f"{len(table)} rows are added up as size groups; if they are separate surveys, use --by")


def census(group: Group) -> Estimate:
    values = group.rows.values()
    if "occasion" not in values:
        return group.call(**values)
    occasions = checks.reals(values.pop("occasion"), "occasion")
    checks.distinct(occasions, "occasion")
    order = np.argsort(occasions)
    try:
        return group.call(**{key: column[order] for key, column in values.items()})
    except checks.BadValue as error:
        error.row = int(order[error.row])
        raise


def histories(group: Group) -> Estimate:
    values = group.rows.values()
    if "occasion" in values:
        return group.call(histories=np.nan_to_num(values.pop("occasion")), **values)
    written = values.pop("history")
    checks.forbid([not history for history in written], "history", "the history is missing")
    longest = max(map(len, written))
    result = group.call(histories=[history.zfill(longest) for history in written], **values)
    if any(len(history) < longest and history[0] == "0" for history in written):
        checks.forbid([len(history) < longest for history in written], "history", "the histories differ in length")
    if min(map(len, written)) < longest:
        group.rows.table.note("Short histories were given back the leading zeros that spreadsheets drop.")
    if "count" not in values and len(set(written)) == len(written):
        return _flagged(result, "each row was taken as one fish, yet no two are alike; is the column 'count' missing?")
    return result


def _in_order(passes: np.ndarray, catches: np.ndarray, rows: list[int], *, add: bool) -> np.ndarray:
    """The catch of each pass, from some of a group's rows."""
    chosen = np.isin(np.arange(len(passes)), rows)
    if not add:
        checks.distinct(np.where(chosen, passes, np.nan), "pass")
    made = len(set(passes[chosen]))
    mend = "Number the passes 1, 2, 3, and give a pass that caught nothing a row with 0."
    checks.forbid(chosen & ((passes < 1) | (passes > made)), "pass", "the passes do not run from 1 without a gap", mend)
    return np.bincount(passes[chosen].astype(int) - 1, catches[chosen])


def passes(group: Group) -> Estimate:
    values = group.rows.values()
    numbers, catches = checks.counts(values["pass"], "pass"), checks.counts(values["catch"], "catch")
    ordered = _in_order(numbers, catches, list(range(len(catches))), add=bool(group.combined))
    if len({count for count in np.bincount(numbers.astype(int))[1:]}) > 1:
        raise InputError("the surveys to be combined differ in their number of passes", key="pass")
    return group.call(catch=ordered)


def _unit_catches(group: Group) -> list[tuple[dict[str, str], np.ndarray]]:
    """Each unit's labels, and the catches of its passes."""
    values, table = group.rows.values(), group.rows.table
    names = group.combined + ([group.rows.name("unit")] if "unit" in values else [])
    columns = {name: table.text(name) for name in names}
    wide = values["catch"].ndim == 2
    if "unit" not in values and (wide or "pass" not in values or (values["pass"] == 1).all()):
        columns["line"] = [str(line) for line in table.lines]
    keys = [tuple(column[row] for column in columns.values()) for row in range(len(table))]
    labels = [dict(zip(columns, key, strict=True)) for key in keys]
    if wide:
        catches = [until_blank(row) for row in values["catch"]]
        wrong = [bool(np.any(np.isnan(row) | (row < 0) | (row % 1 != 0))) for row in catches]
        for row in np.flatnonzero(wrong)[:1]:
            raise table.error(row, None, "the catches must be whole numbers, with no empty pass before the last")
        return list(zip(labels, catches, strict=True))
    numbers = checks.counts(values.get("pass", np.ones(len(table))), "pass")
    fish = checks.counts(values["catch"], "catch")
    members: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(keys):
        members.setdefault(key, []).append(row)
    return [(labels[rows[0]], _in_order(numbers, fish, rows, add=False)) for rows in members.values()]


def units(group: Group) -> list[Estimate]:
    labels, catches = zip(*_unit_catches(group), strict=True)
    options = dict(group.options)
    model = options.pop("model", None)
    if "capture_probability" in options and model is None:
        results = [estimators.single_pass(passes[0], **options) for passes in catches]
    elif options:
        raise InputError("a known capture probability needs --capture-probability, and no --model")
    else:
        results = estimators.single_pass_units(catches, model=model or "mean")
    if len(results) < len(labels):
        return results
    return [replace(result, labels=label) for result, label in zip(results, labels, strict=True)]


def sites(group: Group) -> Estimate:
    values, place, density = group.rows.values(), group.rows.name("km"), group.rows.name("density")
    mile = factor("mi", "distance")
    if "mile" in place and "_per_" not in density:
        raise InputError("is this per km or per mile?", key="density", mend="Head it fish_per_km or fish_per_mile.")
    scales = {"km": mile if "mile" in place else 1} | dict.fromkeys(
        ("density", "se"), 1 / mile if "mile" in density else 1
    )
    return group.call(**{key: column * scales[key] for key, column in values.items()})


def catch_at_age(group: Group) -> Estimate:
    """A plus group holds several ages, so it is left out."""
    rows, plus = group.rows, group.rows.open_ended()
    pooled = set(np.array(rows.table.text(rows.name("age")))[plus])
    if len(pooled) != 1 or plus.all():
        return _catch_at_single_ages(group)
    single = np.flatnonzero(~plus)
    try:
        result = _catch_at_single_ages(replace(group, rows=rows.take(single.tolist())))
    except checks.BadValue as error:
        error.row = int(single[error.row])
        raise
    effect = ", which makes Z too high; catch-curve does not need it" * (group.function is estimators.chapman_robson)
    return _flagged(result, f"the plus group {pooled.pop()} is left out{effect}")


def _catch_at_single_ages(group: Group) -> Estimate:
    options, values = dict(group.options), group.rows.values()
    if "ages" in options:
        chosen = re.fullmatch(r"\s*(\d+)\s*(?:\+|[-–:]\s*(\d+))\s*", text := options.pop("ages"))
        if not chosen or int(chosen[1]) >= float(chosen[2] or math.inf):
            raise InputError(f"'{text}' is not a range of ages", key="ages", mend="Write it as 2-6 or 3+.")
        options |= {"first_age": int(chosen[1]), "last_age": int(chosen[2]) if chosen[2] else None}
    if group.combined:
        ages, which = np.unique(checks.amounts(values["age"], "age"), return_inverse=True)
        values = {"age": ages, "catch": np.bincount(which, checks.amounts(values["catch"], "catch"))}
    return group.function(**values, **options)


def growth(group: Group) -> Estimate:
    options, rows = dict(group.options), group.rows
    options["means"] = options.get("means") or "mean" in rows.name("length")
    if "birthday" not in options:  # dates are then not needed, so they need not be readable
        rows = replace(rows, sources={key: source for key, source in rows.sources.items() if key != "date"})
    values = rows.values()
    if "date" in values:
        mend = "Give whole ages with dates, or fractions of a year without."
        checks.forbid(values["age"] % 1 > 0, "age", "the date would add the fraction of a year a second time", mend)
        days = values.pop("date").tolist()
        values["age"] += [math.nan if day is None else since_birthday(day, options["birthday"]) for day in days]
    if group.function is estimators.von_bertalanffy:
        options.pop("birthday", None)
    return group.function(**values, **options)


def movement(group: Group) -> list[Estimate]:
    assert group.second
    releases, recaptures = (
        [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
        for values in (group.second.values(), group.rows.values())
    )
    return group.call(releases=releases, recaptures=recaptures)


def production(group: Group) -> Estimate:
    values = group.rows.values()
    if group.second:
        values = {key: column for key, column in values.items() if "weight" not in key} | group.second.values()
    if "weight" not in values:
        raise InputError("there are no weights", key="weight", mend="Add a column 'weight', or give --weights FILE.")
    return group.call(**values)


def temperatures(group: Group) -> Estimate:
    values, name = group.rows.values(), group.rows.name("temperature")
    heading = f"{name}_{group.rows.table.units.get(name, '')}".lower()
    if re.search(r"[_°](deg_?)?f(ahrenheit)?(_|$)", heading):
        values["temperature"] = (values["temperature"] - 32) / 1.8
    if "days_at" in group.options:
        try:
            pairs = [pair.split("=") for pair in group.options["days_at"].split(",")]
            values["days_at"] = {float(degrees): float(days) for degrees, days in pairs}
        except ValueError:
            raise InputError("this is not a list of °C=days", key="days_at", mend="Write 5=95,8=62,11=41.") from None
    return group.call(**values)
