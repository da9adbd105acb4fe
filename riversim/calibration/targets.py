"""What an observation counted, and the measures of the engine that predict it."""

import re
from dataclasses import dataclass
from typing import Any

from riversim.calibration.rows import Rows
from riversim.calibration.schema import COLUMNS, SELECTORS
from riversim.errors import InputError, suggest
from riversim.study.calendar import DAYS, Calendar
from riversim.study.fields import Mistake, Span, within
from riversim.study.measures import QUANTITIES
from riversim.study.river import Species
from riversim.study.schema import StudySpec
from riversim.study.units import factor, is_unit, parse_quantity
from riversim.tables.cells import label_key

RATES = ("survival", "total_mortality")
_AT_A_CENSUS = ("abundance", "biomass", "mean_length", "qsd", *RATES)
_OF_FISH = [name for name, one in QUANTITIES.items() if not (one.of_water or one.needs or name == "cost")]
_OWN_KEYS = ("stock_length", "quality_length", "per_km")
_PARTS_OF_A_RIVER = ("site", "unit", "station", "area", "location", "reach")


@dataclass(frozen=True)
class Target:
    """Selectors that are None take all."""

    quantity: str
    species: tuple[str, ...] | None = None
    section: tuple[str, ...] | None = None
    season: str | None = None
    ages: Span | None = None
    min_length: float | None = None
    max_length: float | None = None
    until: str | None = None
    stock_length: float | None = None
    quality_length: float | None = None
    per_km: bool | None = None
    named: bool = False  # `quantity` is the name of one of the file's measures

    def word(self, selector: str) -> str:
        """A selector as a table shows it."""
        value = getattr(self, selector)
        if isinstance(value, tuple):
            return " + ".join(value)
        return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)

    def kind(self, spec: StudySpec) -> str:
        """The quantity of the engine, or the rate, that this is; nothing for a ratio of two measures."""
        if self.named:
            return "" if spec.measures[self.quantity].over else spec.measures[self.quantity].quantity
        return "spawners" if self.quantity == "redds" else self.quantity

    def seasons(self, spec: StudySpec) -> tuple[str, ...] | None:
        """When in the year it was counted; None for all year."""
        what: Any = spec.measures[self.quantity] if self.named else self
        quantity, first = what.quantity, next(iter(spec.river.seasons))
        if what.season:
            return what.season if self.named else (what.season,)
        species = [spec.river.species[name] for name in what.species or spec.river.species]
        events: list[Any] = []
        if quantity in ("redds", "spawners", "eggs", "recruits"):
            events = [one.recruitment if quantity == "recruits" else one.spawning for one in species]
        seasons = tuple(dict.fromkeys(event.season or first for event in events if event))
        return seasons or ((first,) if quantity in _AT_A_CENSUS else None)


@dataclass(frozen=True)
class Recipe:
    """A prediction is a measure `later` years on, over another of the observation's own year."""

    top: str | dict[str, Any]  # the name of a measure, or its keys
    bottom: dict[str, Any] | None = None
    later: int = 0
    span_years: float = 0.0  # if not 0, the prediction is −ln of that ratio over this many years


class TargetReader:
    def __init__(self, rows: Rows, spec: StudySpec, measures: list[str]) -> None:
        self.rows, self.spec, self.measures = rows, spec, measures
        self._cells = {name: rows.text(name) for name in SELECTORS}
        for name, words in rows.entry.rename.items():
            for word in words:
                if label_key(word) not in map(label_key, rows.values_in(name)):
                    problem = f"no row has the {name} '{word}'"
                    raise rows.entry.mistake(problem, suggest(word, rows.values_in(name)), "rename", name, word)
        self._check_unread_columns()

    def _check_unread_columns(self) -> None:
        """With no section or species a row stands for the whole river, so a part of it must not pass as that."""
        rows, river = self.rows, self.spec.river
        if rows.entry.quantity in self.measures:
            return
        read = {rows.column(name) for name in COLUMNS}
        unread = [name for name in rows.table.columns if name not in read]
        for name, choices in (("section", river.sections), ("species", river.species)):
            if rows.has(name) or getattr(rows.entry, name):
                continue
            for column in unread if len(choices) > 1 else ():
                if {label_key(cell) for cell in rows.table.cells(column)} & set(map(label_key, choices)):
                    problem = f"the column '{column}' of {rows.name} names a {name}, but the rows would count as of all"
                    mend = f"Add `columns: {{{name}: {column}}}`, or `{name}: all` if they are."
                    raise rows.entry.mistake(problem, mend)
            for column in (one for one in unread if name == "section" and one in _PARTS_OF_A_RIVER):
                if rows.entry.catchability is None and not rows.entry.per_km:
                    rows.notes.append(
                        f"{rows.name}: the column '{column}' was not used, so each row stands for the whole river. "
                        "If it does not, give its `section`, or a `catchability`."
                    )

    def target(self, row: int, season_of_date: str | None) -> Target:
        entry, river = self.rows.entry, self.spec.river
        quantity = self._one(row, "quantity", [*self.measures, *_OF_FISH, "redds", *RATES])
        if quantity is None:
            raise self._missing(row, "quantity", "what was counted", "abundance")
        if quantity in self.measures:
            return self._named(row, quantity)
        season = self._one(row, "season", list(river.seasons))
        if season is None and quantity in _AT_A_CENSUS:
            season = season_of_date or (next(iter(river.seasons)) if len(river.seasons) == 1 else None)
            if season is None:
                raise self._missing(row, "season", "the season of the survey", " or ".join(river.seasons))
        target = Target(
            quantity,
            self._names(row, "species", list(river.species)),
            self._names(row, "section", list(river.sections)),
            season,
            self._ages(row),
            self._length(row, "min_length"),
            self._length(row, "max_length"),
            self._one(row, "until", list(river.seasons)),
            *(getattr(entry, key) for key in _OWN_KEYS),
        )
        if target.until and quantity not in RATES:
            raise self.error(row, "until", f"'until' has no meaning for {quantity}", "Remove it.")
        return target

    def _named(self, row: int, name: str) -> Target:
        """The measure does the selecting, so a row that selects something else is refused."""
        measure, river = self.spec.measures[name], self.spec.river
        for key, names in (("species", river.species), ("section", river.sections), ("season", river.seasons)):
            own = self._names(row, key, list(names))
            if own and set(own) != set(getattr(measure, key) or names):
                mend = f"Give the measure that {key}, or choose its rows with `only`."
                raise self.error(row, key, f"the measure '{name}' is not of the {key} '{own[0]}'", mend)
        if (ages := self._ages(row)) and ages != measure.ages:
            raise self.error(row, "ages", f"the measure '{name}' is not of the ages {ages}", "Make the two agree.")
        for key in self.rows.entry.given("min_length", "max_length", "until", *_OWN_KEYS):
            raise self.rows.entry.mistake(f"'{key}' has no meaning here", f"Give it in the measure '{name}'.", key)
        return Target(name, measure.species, measure.section, ages=measure.ages, named=True)

    def error(self, row: int, name: str, problem: str, mend: str) -> Mistake | InputError:
        """At the cell if the table gave the value, and otherwise at the entry's key."""
        if name in self._cells and self._cells[name][row]:
            return self.rows.error(row, name, problem, mend)
        return self.rows.entry.mistake(problem, mend, name)

    def _missing(self, row: int, name: str, what: str, example: str) -> Mistake | InputError:
        mend = f"Give it in a column '{name}', or for the whole entry, as in `{name}: {example}`."
        if self.rows.has(name):
            return self.rows.error(row, name, f"this row does not say {what}", mend)
        return self.rows.entry.mistake(f"{self.rows.name} does not say {what}", mend)

    def _words(self, row: int, name: str) -> tuple[str, ...]:
        """A cell under the river's names. Nothing if it is blank."""
        cell = self._cells[name][row]
        renamed = {label_key(word): new for word, new in self.rows.entry.rename.get(name, {}).items()}
        return renamed.get(label_key(cell), (cell,)) if cell else ()

    def _agreed(self, row: int, name: str, own: Any, stated: Any) -> Any:
        """The row's value, or the entry's where it has none."""
        if own is not None and stated is not None and own != stated:
            mend = f"To choose rows, write `only: {{{name}: …}}`; to translate the table's words, use `rename`."
            raise self.rows.error(
                row, name, f"'{self._cells[name][row]}' is not the {name} that the entry states", mend
            )
        return stated if own is None else own

    def _names(self, row: int, name: str, choices: list[str]) -> tuple[str, ...] | None:
        known = {label_key(choice): choice for choice in choices}

        def resolved(words: tuple[str, ...], in_table: bool) -> tuple[str, ...] | None:
            found = set()
            for word in words:
                if label_key(word) == "all" and "all" not in known and name in ("species", "section"):
                    return None
                for part in [word] if label_key(word) in known else re.split(r"\s*[+;,]\s*", word):
                    if label_key(part) not in known:
                        problem, mend = f"the river has no {name} '{part}'", suggest(part, choices)
                        if name == "quantity":
                            problem, mend = f"unknown quantity '{part}'", f"{mend} Or define it under `measures`."
                        if not in_table:
                            raise self.rows.entry.mistake(problem, mend, name)
                        mend += f" Or add `rename: {{{name}: {{{part}: …}}}}`, or `leave_out: {{{name}: {word}}}`."
                        raise self.rows.error(row, name, problem, mend)
                    found.add(part if part in choices else known[label_key(part)])
            return tuple(choice for choice in dict.fromkeys(choices) if choice in found) or None

        stated = getattr(self.rows.entry, name) or ()
        stated = resolved((stated,) if isinstance(stated, str) else stated, False)
        return self._agreed(row, name, resolved(self._words(row, name), True), stated)

    def _one(self, row: int, name: str, choices: list[str]) -> str | None:
        names = self._names(row, name, choices)
        if names and len(names) > 1:
            raise self.error(row, name, f"a row can have only one {name}", "For several, define one of `measures`.")
        return names[0] if names else None

    def _ages(self, row: int) -> Span | None:
        words = [re.sub(r"(?i)^age[- ]?|\.0$", "", word) for word in self._words(row, "ages")]
        try:
            own = Span.parse(words) if words and label_key(words[0]) != "all" else None
        except Mistake as mistake:
            mend = f"{mistake.mend} A spreadsheet may turn 2-4 into a date."
            raise self.rows.error(row, "ages", mistake.problem, mend) from None
        return self._agreed(row, "ages", own, self.rows.entry.ages)

    def _length(self, row: int, name: str) -> float | None:
        own = None
        for word in self._words(row, name)[:1]:
            unit = (self.rows.column(name) or "").rpartition("_")[2]
            scale = factor(unit, "length") if is_unit(unit, "length") and word[-1].isdigit() else 1
            try:
                own = parse_quantity(word, "length") * scale
            except InputError as error:
                raise self.rows.error(row, name, error.problem, error.mend) from None
        return self._agreed(row, name, own, getattr(self.rows.entry, name))


def recipe(target: Target, spec: StudySpec) -> Recipe:
    """Raises a Mistake whose key is the selector at fault."""
    if target.named:
        return Recipe(target.quantity)
    keys = {key: getattr(target, key) for key in (*SELECTORS, *_OWN_KEYS) if key != "until"}
    keys = {key: list(one) if isinstance(one, tuple) else one for key, one in keys.items() if one is not None}
    keys |= {"quantity": target.kind(spec)} | ({"ages": str(target.ages)} if target.ages else {})
    if target.quantity not in RATES:
        return Recipe(keys)
    for key in keys.keys() & {"min_length", "max_length"}:
        raise Mistake("survival follows ages, not lengths", "Choose the fish by `ages`.", (key,))
    calendar = Calendar(spec.river.seasons)
    first, last = (calendar.seasons.index(name or "") for name in (target.season, target.until or target.season))
    later = int(last <= first)
    passed = [step % len(calendar.seasons) for step in range(first + 1, last + later * len(calendar.seasons) + 1)]
    species = [spec.river.species[name] for name in target.species or spec.river.species]
    aged = {calendar.seasons.index(one.recruitment.season or calendar.seasons[0]) in passed for one in species}
    if len(aged) > 1:
        raise Mistake("only some of these species have a birthday in between", "Give each its own rows.", ("species",))
    before = keys | {"quantity": "abundance"}
    after = before | {"season": calendar.seasons[last]}
    if aged.pop():
        after["ages"] = _a_year_older(target.ages or Span.parse("0+"), species)
    days = calendar.first_days[last] + later * DAYS - calendar.first_days[first]
    return Recipe(after, before, later, days / DAYS if target.quantity == "total_mortality" else 0.0)


def _a_year_older(ages: Span, species: list[Species]) -> str:
    older = Span(tuple((low + 1, high + (high < 1000)) for low, high in ages.parts))
    for one in species:
        oldest = one.max_age
        if one.plus_group and (oldest in ages) != (oldest - 1 in ages):
            mend = f"Age {oldest} holds all older fish too. Choose ages up to {oldest - 2}, or such as {oldest - 1}+."
            raise Mistake(f"fish of the ages {ages} cannot be followed past their birthday", mend, ("ages",))
        if not within(older, range(oldest + 1)):
            raise Mistake(f"no fish of the ages {ages} outlives its birthday", "Choose younger ages.", ("ages",))
    return str(older)
