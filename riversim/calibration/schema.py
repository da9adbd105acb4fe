"""The schema of a calibration file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from riversim.errors import suggest
from riversim.study.fields import (
    Length,
    Mistake,
    Name,
    Names,
    Part,
    Positive,
    Spans,
    Spread,
    Text,
    Whole,
    as_list,
    blank_is_empty,
    one_or_more,
)

SELECTORS = ("quantity", "species", "section", "season", "ages", "min_length", "max_length", "until")
YEAR_COLUMNS = ("year", "model_year", "calendar_year", "date")
ERROR_COLUMNS = ("se", "cv", "lower95", "upper95", "half_width95", "sd", "sample_size")
COLUMNS = (*YEAR_COLUMNS, "estimate", *ERROR_COLUMNS, *SELECTORS, "flags")
STUDY_KEYS = (
    *("format", "title", "description", "units", "seed"),
    *("river", "start_year", "years", "hydrology", "initial", "management", "measures"),
)

Written = Text  # a number, perhaps with a unit; it is read once its parameter is known
Condition = Annotated[dict[Name, Names], Field(min_length=1)]
Conditions = Annotated[list[Condition], BeforeValidator(as_list)]
SomeNames = Annotated[tuple[Name, ...], BeforeValidator(as_list)]


class PriorSpec(Part):
    """Flat between bounds, normal or lognormal. Bounds cut the last two."""

    bounds: tuple[Written, Written] | None = None
    log: bool | None = Field(None, description="With bounds alone: flat on the log scale.")
    mean: Written | None = None
    sd: Written | None = None
    median: Written | None = None
    cv: Annotated[Positive, Field(le=1e6)] | None = None

    @model_validator(mode="after")
    def _check_prior(self) -> Self:
        if self.given("mean", "sd") and self.given("median", "cv"):
            raise Mistake("two kinds of prior are mixed", "Give mean and sd (normal), or median and cv (lognormal).")
        self.together("mean", "sd")
        self.together("median", "cv")
        if self.given("mean", "median"):
            self.without("with a mean or a median", "log")
        elif self.log:
            self.together("log", "bounds")
        return self

    @property
    def is_stated(self) -> bool:
        return bool(self.given("bounds", "mean", "median"))


class ParameterSpec(PriorSpec):
    paths: Annotated[list[Text], Field(min_length=1), one_or_more(str)] | None = None
    label: Text | None = None


class Nuisance(PriorSpec):
    """An extra error or a catchability: known, or fitted for each group of rows."""

    known: Annotated[float, Field(ge=0, le=1e15)] | None = None
    by: SomeNames | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.known is not None:
            self.without("for a known value", "bounds", "mean", "median", "by")
        return self


def _nuisance(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    if value == "fitted":
        return {}
    try:
        return {"known": float(str(value))}
    except ValueError:
        mend = "Write fitted, a number, or a prior such as {median: 0.2, cv: 1}."
        raise Mistake(f"'{value}' is neither a number nor a prior", mend) from None


class Entry(Part):
    """A table of observations, and how to read it."""

    file: Text | None = None
    rows: Annotated[list[dict[Name, Text | None]], Field(min_length=1)] | None = None
    label: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    century: Literal[1800, 1900, 2000] | None = None
    columns: dict[Name, Text] = {}
    rename: dict[Name, dict[Name, Names]] = {}
    only: Condition | None = None
    leave_out: Conditions = []
    year_is: Literal["model", "calendar", "season_start", "season_end"] | None = None
    quantity: Name | None = None
    species: Names | None = None
    section: Names | None = None
    season: Name | None = None
    until: Name | None = None
    ages: Spans | None = None
    min_length: Length | None = None
    max_length: Length | None = None
    stock_length: Length | None = None
    quality_length: Length | None = None
    per_km: bool | None = None
    unit: Text | None = None
    cv: Literal["poisson"] | Spread | None = None
    extra_error: Annotated[Nuisance, BeforeValidator(_nuisance)] | None = None
    catchability: Annotated[Nuisance, BeforeValidator(_nuisance)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_cv(cls, data: Any) -> Any:
        cv = data.get("cv") if isinstance(data, dict) else None
        if cv not in (None, "poisson"):
            try:
                usable = 0 < float(str(cv)) <= 5
            except ValueError:
                usable = False
            if not usable:
                raise Mistake(f"'{cv}' is not a cv", "Write a number such as 0.2 for 20%, or poisson.", ("cv",))
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("file", "rows")
        for key, choices in (("columns", COLUMNS), ("rename", SELECTORS)):
            for name in getattr(self, key):
                if name not in choices:
                    raise Mistake(f"riversim has no column '{name}'", suggest(name, choices), (key, name))
        if self.catchability and self.catchability.known == 0:
            raise Mistake("a catchability of 0 counts nothing", "Use a value above 0.", ("catchability",))
        if self.extra_error and (self.extra_error.known or 0) > 5:
            raise Mistake("this error is past the limit of 5", "Write 0.2 for about 20%.", ("extra_error",))
        return self


class HindcastSpec(Part):
    from_: Whole = Field(alias="from", description="The first model year that is held back and forecast.")
    rolling: bool = Field(False, description="Refit before each year, and forecast one year ahead.")


class CalibrationSpec(Part):
    """The keys of STUDY_KEYS are checked as a study's are."""

    format: Any = None
    extends: Any = None
    title: Any = None
    description: Any = None
    units: Any = None
    seed: Any = None
    river: Any
    start_year: Any
    years: Any
    hydrology: Any = None
    initial: Any = None
    management: Any = None
    measures: Any = None
    observations: Annotated[list[Entry], Field(min_length=1, max_length=200), BeforeValidator(as_list)]
    leave_out: Conditions = []
    parameters: Annotated[
        dict[Text, Annotated[ParameterSpec, BeforeValidator(blank_is_empty)]], BeforeValidator(blank_is_empty)
    ] = {}
    deviations: SomeNames | None = None
    posterior: Literal["auto", "mcmc", "laplace"] = "auto"
    starts: Annotated[Whole, Field(ge=1, le=100)] = 4
    draws: Annotated[Whole, Field(ge=20, le=5000)] = 500
    max_steps: Annotated[Whole, Field(ge=100, le=100_000)] = 4000
    hindcast: HindcastSpec | None = None
