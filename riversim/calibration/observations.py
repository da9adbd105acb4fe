"""The tables of a calibration file as one list of observations."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from riversim.calibration.rows import Rows, check_condition, in_words
from riversim.calibration.schema import ERROR_COLUMNS, SELECTORS, CalibrationSpec, Entry, Nuisance
from riversim.calibration.targets import Recipe, Target, TargetReader, recipe
from riversim.calibration.weights import Reading, ReadingReader, own_errors
from riversim.calibration.years import Timing, new_years_passed
from riversim.errors import InputError, suggest
from riversim.study.calendar import Calendar
from riversim.study.document import Document
from riversim.study.fields import Mistake
from riversim.study.schema import StudySpec

MAX_OBSERVATIONS = 5000
_SHORTEST_FRY = 30.0  # mm
_PLACE = ("species", "section", "season", "ages")

Words = tuple[tuple[str, str], ...]  # columns and their values
Complaint = Callable[[str, str, str], Mistake | InputError]  # from a selector, a problem and a mend


@dataclass(frozen=True)
class Group:
    """The rows of an entry that share an extra error, or a catchability."""

    entry: int
    quantity: str
    words: Words


@dataclass(eq=False)
class Series:
    """One thing, observed over the years."""

    entry: Entry
    target: Target
    kind: str
    recipe: Recipe
    extra_error: Group
    catchability: Group | None
    complain: Complaint  # about its first row
    name: str = ""


@dataclass
class Observation:
    series: Series
    year: int  # the model year in which it, or the span that it covers, begins
    calendar_year: int
    reading: Reading
    file: str
    line: int
    offset: float = 0.0
    error: float = 0.0  # its own, on the scale of `weights`; 0 if it has none

    @property
    def last_year(self) -> int:
        return self.year + self.series.recipe.later


@dataclass
class Observations:
    rows: list[Observation] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def series(self) -> list[Series]:
        return list(dict.fromkeys(row.series for row in self.rows))


def read_observations(spec: CalibrationSpec, document: Document, study: StudySpec) -> Observations:
    tables = [Rows(entry, document) for entry in spec.observations]
    for index, condition in enumerate(spec.leave_out):
        check_condition(condition, tables, ("leave_out", index))
    found = Observations(files=list(dict.fromkeys(rows.table.path for rows in tables if rows.entry.file)))
    for rows in tables:
        _choose_rows(rows, spec)
        if len(found.rows) + len(rows) > MAX_OBSERVATIONS:
            problem = f"there are more observations than the limit of {MAX_OBSERVATIONS:,}"
            raise rows.entry.mistake(problem, "Give estimates, not single fish: see `riversim estimate`.")
        own = _read_entry(rows, study, list(spec.measures or ())) if len(rows) else []
        _weigh(own, rows)
        found.rows += own
        found.notes += [*rows.notes, *(f"{rows.name}: {note}" for note in rows.table.notes)]
    if not found.rows:
        raise Mistake("no observation is left to fit", "Leave out fewer rows.", ("observations",))
    _name_series(found.series, study)
    found.notes = list(dict.fromkeys([*found.notes, *_repeats(found.rows)]))
    return found


def _choose_rows(rows: Rows, spec: CalibrationSpec) -> None:
    entry = rows.entry
    if entry.only:
        check_condition(entry.only, [rows], (*entry.key, "only"))
        rows.drop(~rows.matching(entry.only))
        if not len(rows):
            raise entry.mistake(f"there is no row where {in_words(entry.only)}", "Ask for less.", "only")
    for index, condition in enumerate(entry.leave_out):
        check_condition(condition, [rows], (*entry.key, "leave_out", index))
    for condition in filter(rows.can_test, [*entry.leave_out, *spec.leave_out]):
        rows.drop(rows.matching(condition), f"where {in_words(condition)}")
    rows.drop(np.isnan(rows.numbers("estimate")), "for want of an estimate")
    rows.drop(np.array(["unreliable:" in flags for flags in rows.text("flags")], dtype=bool), "as flagged unreliable")


def _read_entry(rows: Rows, study: StudySpec, measures: list[str]) -> list[Observation]:
    entry, calendar = rows.entry, Calendar(study.river.seasons)
    timing, targets, readings = Timing(rows, calendar), TargetReader(rows, study, measures), ReadingReader(rows)
    extra_errors = _grouping(rows, entry.extra_error, ())
    catchabilities = _grouping(rows, entry.catchability, SELECTORS[1:])
    series: dict[tuple[Target, Group, Group | None], Series] = {}
    found = []
    for row in range(len(rows)):
        target = targets.target(row, timing.season(row))
        is_index = entry.catchability is not None or (target.quantity == "redds" and not target.named)
        key = target, extra_errors(row, target), catchabilities(row, target) if is_index else None
        if key not in series:
            complain = _complaint(targets, row)
            try:
                series[key] = Series(entry, target, target.kind(study), recipe(target, study), *key[1:], complain)
            except Mistake as mistake:
                raise complain(str(mistake.at[0]), mistake.problem, mistake.mend) from None
        seasons = target.seasons(study)
        year = timing.model_year(row, seasons)
        reading = readings.reading(row, series[key].kind, is_index)
        when = year, year + new_years_passed(calendar, seasons)[0]
        found.append(Observation(series[key], *when, reading, rows.table.path.name, int(rows.table.lines[row])))
        _check_years(found[-1], study, rows, row, timing.column)
    return found


def _complaint(targets: TargetReader, row: int) -> Complaint:
    return lambda selector, problem, mend: targets.error(row, selector, problem, mend)


def _grouping(rows: Rows, nuisance: Nuisance | None, usual: Sequence[str]) -> Callable[[int, Target], Group]:
    names = usual if nuisance is None or nuisance.by is None else nuisance.by
    columns = {}
    for name in (name for name in names if name not in SELECTORS):
        column = rows.any_column(name)
        if column is None:
            assert nuisance is not None
            raise nuisance.mistake(f"there is no column '{name}'", suggest(name, [*rows.table.columns, *_PLACE]), "by")
        columns[name] = rows.table.labels(column)

    def group(row: int, target: Target) -> Group:
        words = tuple((name, columns[name][row] if name in columns else target.word(name)) for name in names)
        return Group(int(rows.entry.key[-1]), target.quantity, words)

    return group


def _check_years(one: Observation, study: StudySpec, rows: Rows, row: int, column: str) -> None:
    years = study.run_years
    if one.year not in years or one.last_year not in years:
        verb, year = ("lies in", one.year) if one.year not in years else ("runs into", one.last_year)
        problem = f"this observation {verb} the model year {year}, outside the calibration's {years[0]} to {years[-1]}"
        mend = f"Change start_year or years, or leave the row out, as in `leave_out: {{{rows.column(column)}: …}}`."
        raise rows.error(row, column, problem, mend)


def _weigh(observations: list[Observation], rows: Rows) -> None:
    """Give each row its offset and own error. One with no error gets the largest of its series."""
    entry, bare = rows.entry, 0
    for series in dict.fromkeys(one.series for one in observations):
        own = [one for one in observations if one.series is series]
        offsets, errors = own_errors([one.reading for one in own], series.kind, entry.cv)
        stated = [error for one, error in zip(own, errors, strict=True) if one.reading.estimate > 0 and error > 0]
        if stated and np.isnan(errors).any():
            rows.notes.append(f"{rows.name}: rows with no error of their own were given the largest of their series.")
        for one, offset, error in zip(own, offsets, np.nan_to_num(errors, nan=max(stated, default=0)), strict=True):
            one.offset, one.error = float(offset), float(error)
            bare += not error
        if series.kind == "qsd" and 0 < max(one.reading.estimate for one in own) <= 1:
            rows.notes.append(f"{rows.name}: no QSD is above 1. QSD is read as a percentage, not as a share.")
        if series.kind == "mean_length" and max(one.reading.estimate for one in own) < _SHORTEST_FRY:
            rows.notes.append(f"{rows.name}: the mean lengths were read as mm. If they are inches, add `unit: in`.")
    if bare and entry.extra_error and entry.extra_error.known == 0:
        problem = f"{bare} rows of {rows.name} have no error of their own, and no extra error"
        raise entry.mistake(problem, "Give them a column `se`, or give the entry a `cv`.", "extra_error")
    if bare and not (entry.extra_error and (entry.extra_error.known or entry.extra_error.is_stated)):
        rows.notes.append(
            f"{rows.name}: {bare} of its rows give no error of their own ({', '.join(ERROR_COLUMNS[:4])}), "
            "so the whole of their error was fitted."
        )


def words_of(series: Series, study: StudySpec) -> dict[str, str]:
    """What a series is of, in short phrases by column. What the whole river shares is left unsaid."""
    target, river = series.target, study.river
    phrases = {
        "species": target.word("species") if len(river.species) > 1 else "",
        "section": target.word("section") if len(river.sections) > 1 else "",
        "season": target.word("season") if len(river.seasons) > 1 else "",
        "until": target.until and f"to {target.until}",
        "ages": target.ages and f"age {target.ages}",
        "min_length": target.min_length and f"from {target.min_length:.0f} mm",
        "max_length": target.max_length and f"under {target.max_length:.0f} mm",
    }
    others = dict([*series.extra_error.words, *(series.catchability.words if series.catchability else ())])
    phrases |= {name: word for name, word in others.items() if name not in SELECTORS}
    return {name: str(word).replace("_", " ") for name, word in phrases.items() if word}


def heading_of(series: Series, study: StudySpec) -> str:
    """The entry's label, or the quantity in words."""
    target = series.target
    label = series.entry.label or (study.measures[target.quantity].label if target.named else None)
    return label or {"qsd": "QSD"}.get(target.quantity) or target.quantity.replace("_", " ").capitalize()


def _name_series(every: list[Series], study: StudySpec) -> None:
    """A labelled entry's series are told apart by what differs between them. No two names are alike."""
    taken: Counter[str] = Counter()
    words = {one: {"quantity": one.target.quantity.replace("_", " ")} | words_of(one, study) for one in every}
    shared: dict[int, set[tuple[str, str]]] = {}
    for series, own in words.items():
        shared[id(series.entry)] = shared.get(id(series.entry), set(own.items())) & set(own.items())
    for series, own in words.items():
        unsaid = shared[id(series.entry)] if series.entry.label else {("quantity", own["quantity"])}
        said = [word for key, word in own.items() if (key, word) not in unsaid]
        name = heading_of(series, study) + (f": {', '.join(said)}" if said else "")
        taken[name] += 1
        series.name = name if taken[name] == 1 else f"{name} ({taken[name]})"


def _repeats(rows: list[Observation]) -> list[str]:
    """Several rows for one thing in a year often mean a column that riversim was not told of, or a table twice."""
    counts = Counter((row.series, row.year) for row in rows)
    copies = Counter((row.series.target, row.year, row.reading.estimate) for row in rows if row.reading.estimate)
    doubled = {
        row.series.name: row.calendar_year
        for row in reversed(rows)
        if counts[row.series, row.year] > 1
        or (copies[row.series.target, row.year, row.reading.estimate] > 1 and not row.series.catchability)
    }
    return [
        f"{name} has more than one row for {year}. Each counts as a separate estimate of the same thing."
        for name, year in reversed(doubled.items())
    ]
