"""The schema of rival hypotheses, and of the searches that a study can ask for."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from riversim.study.fields import Amount, Mistake, Name, Names, Part, Share, Text, Whole, blank_is_empty, one_or_more

SEARCH_KEYS = ("hypotheses", "sweep", "optimize", "sensitivity")
SHARED_KEYS = ("format", "title", "description", "units", "years", "replicates", "seed", *SEARCH_KEYS)
MAX_STEPS = 10_000


class Hypothesis(Part):
    """Another way the river might work: the study with some values changed."""

    label: Text | None = None
    description: Text | None = None
    weight: Amount | None = Field(None, description="How likely it is, against the others' weights.")
    set: Annotated[dict[str, Any], BeforeValidator(blank_is_empty), Field(max_length=200)] = Field(
        {}, description="Values by path, as for --set."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for path in self.set:
            if (top := path.split(".")[0].strip()) in SHARED_KEYS:
                mend = "All hypotheses share it, so that they can be compared. Set it for the whole study."
                raise Mistake(f"a hypothesis cannot change '{top}'", mend, ("set", path))
        return self


def check_weights(hypotheses: dict[str, Hypothesis]) -> dict[str, Hypothesis]:
    weights = {name: one.weight for name, one in hypotheses.items()}
    if any(weight is not None for weight in weights.values()):
        for name in (name for name, weight in weights.items() if weight is None):
            raise Mistake("the key 'weight' is missing", "Give every hypothesis a weight, or none.", (name,))
        if not any(weights.values()):
            raise Mistake("every weight is zero", "Give at least one hypothesis a weight above zero.")
    return hypotheses


class Vary(Part):
    """A value to vary: through a list of `values`, or `from` one end `to` the other."""

    path: Annotated[tuple[str, ...], Field(min_length=1), one_or_more(str)] | None = Field(
        None, description="As for --set, or several that move together. If left out, this entry's name is the path."
    )
    label: Text | None = None
    values: Annotated[list[Any], Field(min_length=1, max_length=MAX_STEPS)] | None = None
    from_: Text | None = Field(None, alias="from", description="A number, with its unit if it has one, or a date.")
    to: Text | None = None
    steps: Annotated[Whole, Field(ge=2, le=MAX_STEPS)] | None = Field(
        None, description="Evenly spaced, with both ends."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.together("from_", "to")
        if (self.values is None) == (self.from_ is None):
            raise Mistake("this needs a list of values or two ends, not both", "Give `values`, or `from` and `to`.")
        if self.values is not None:
            self.without("with a list of values", "steps")
        return self


def _list_is_values(value: Any) -> Any:
    if not isinstance(value, list | dict):
        raise Mistake("this is not a list or a range", "Write [first, second], or {from: 1, to: 5}.")
    return {"values": value} if isinstance(value, list) else value


Varied = dict[Name, Annotated[Vary, BeforeValidator(_list_is_values, json_schema_input_type=Vary | list[Any])]]


class Sweep(Part):
    """A grid: every combination of the values is run."""

    vary: Annotated[Varied, Field(max_length=8)] = {}
    alternatives: Names | None = Field(
        None, description="Beside the baseline. If left out: those that the paths name, or all."
    )
    measures: Names | None = Field(None, description="All if left out. The first leads the report.")


class Constraint(Part):
    """A level that a measure's mean, or a goal's chance, must keep."""

    measure: Name | None = None
    goal: Name | None = None
    at_least: Text | None = Field(None, description="A number, `baseline`, or a share such as `90% of baseline`.")
    at_most: Text | None = None
    chance: Annotated[Share, Field(gt=0)] | None = Field(
        None, description="In place of the mean: the share of evaluated years, over all replicates, that must keep it."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("measure", "goal") == "goal":
            self.without("for a goal, whose level is itself a chance", "chance")
        if not self.given("at_least", "at_most"):
            raise Mistake("the level is missing", "Give at_least, at_most, or both.")
        return self


class Optimize(Part):
    """The best values for one alternative. With two objectives, the trade-off between them."""

    alternative: Name | None = Field(None, description="The one to improve; that of the paths if left out.")
    vary: Annotated[Varied, Field(max_length=20)] = {}
    maximize: Names | None = Field(None, description="Measures or goals; the first measure if there is no objective.")
    minimize: Names | None = None
    constraints: Annotated[list[Constraint], Field(max_length=20), one_or_more(Constraint)] = []
    evaluations: Annotated[Whole, Field(ge=20, le=100_000)] | None = Field(
        None, description="How many policies the wide search may try."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        objectives = [*(self.maximize or ()), *(self.minimize or ())]
        if len(objectives) > 2:
            raise Mistake("there are more than two objectives", "Keep two, and make constraints of the rest.")
        if len(set(objectives)) < len(objectives):
            raise Mistake(f"'{objectives[0]}' is an objective twice", "Name it once.")
        return self


class Sensitivity(Part):
    """Which uncertain values drive the difference between two alternatives."""

    alternative: Name | None = Field(None, description="The best of the others if left out.")
    against: Name | None = Field(None, description="The baseline if left out.")
    measure: Name | None = Field(None, description="A measure or a goal; the first measure if left out.")
    vary: Annotated[Varied, Field(max_length=30)] = Field({}, description="Beside those with ranges or a calibration.")
    samples: Annotated[Whole, Field(ge=64, le=65_536)] = Field(512, description="Rounded up to a power of 2.")
    replicates: Annotated[Whole, Field(ge=1, le=10_000)] | None = Field(
        None, description="For each set of parameters; 32 if left out, or the study's if it has fewer."
    )
