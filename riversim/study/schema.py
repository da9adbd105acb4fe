"""The schema of a study."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from riversim.study import hints
from riversim.study.fields import Amount, Mistake, Name, Names, Part, Spans, Text, Whole, as_list, blank_is_empty
from riversim.study.management import Alternative, Management
from riversim.study.measures import Goal, Measure
from riversim.study.river import River
from riversim.study.searches import Hypothesis, Optimize, Sensitivity, Sweep, check_weights
from riversim.study.water import Hydrology

FORMAT = 1
MAX_REPLICATES = 1_000_000
MAX_YEARS = 2000
MAX_RECORDED = 250_000_000  # replicates × years × measures: 2 GB


class Initial(Part):
    """Fish at the first census, before any stocking. Species that no rule names start at equilibrium."""

    guide = hints.INITIAL
    species: Names | None = None
    section: Names | None = None
    numbers: list[Amount] | None = Field(None, description="By age from 0, over the chosen sections together.")
    total: Amount | None = Field(None, description="Of the chosen ages; all ages follow the stable age structure.")
    ages: Spans | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("numbers", "total") == "numbers":
            self.without("with numbers at age", "ages")
        return self


def _initial(value: Any) -> Any:
    if value in ("equilibrium", "calibrated"):
        return value
    if isinstance(value, str):
        raise Mistake(
            f"'{value}' is not a way to start", "Write equilibrium, calibrated, or {total: …} or {numbers: […]}."
        )
    return as_list(value)


class StudySpec(Part):
    """A decision about a river: a few alternatives, and the measures that compare them."""

    guide = hints.STUDY
    format: Literal[1]
    title: Text = ""
    description: Text = ""
    units: Literal["metric", "us"] = Field("metric", description="For the report and the terminal. CSV is metric.")
    river: River = Field(description="The river, or the path of a river file.")
    start_year: Annotated[Whole, Field(le=9000)] = 1
    years: Annotated[Whole, Field(ge=1, le=MAX_YEARS)] = 30
    evaluate: Spans | None = Field(None, description="The years that the summary averages; all if left out.")
    replicates: Annotated[Whole, Field(ge=1, le=MAX_REPLICATES)] = 1000
    seed: Annotated[Whole, Field(lt=2**64)] = 1
    whole_fish: bool = Field(False, description="Draw births, deaths and moves fish by fish, for small populations.")
    hydrology: Hydrology = Field(default_factory=lambda: Hydrology.model_validate({}))
    initial: Annotated[
        Literal["equilibrium", "calibrated"] | list[Initial],
        BeforeValidator(
            _initial, json_schema_input_type=Literal["equilibrium", "calibrated"] | Initial | list[Initial]
        ),
    ] = "equilibrium"
    management: Annotated[Management, BeforeValidator(blank_is_empty)] = Field(
        default_factory=lambda: Management.model_validate({})
    )
    alternatives: Annotated[
        dict[Name, Annotated[Alternative, BeforeValidator(blank_is_empty)]], Field(min_length=1, max_length=100)
    ] = Field(
        default_factory=lambda: {"baseline": Alternative.model_validate({})}, description="The first is the baseline."
    )
    measures: Annotated[dict[Name, Measure], Field(max_length=1000)] = Field(
        {}, description="The first leads the report."
    )
    goals: Annotated[dict[Name, Goal], Field(max_length=100)] = {}
    hypotheses: Annotated[
        dict[Name, Annotated[Hypothesis, BeforeValidator(blank_is_empty)]],
        Field(max_length=20),
        AfterValidator(check_weights),
    ] = Field({}, description="Rival views of the river, for the decision table.")
    sweep: Sweep | None = Field(None, description="For `riversim sweep`.")
    optimize: Optimize | None = Field(None, description="For `riversim optimize`.")
    sensitivity: Sensitivity | None = Field(None, description="For `riversim sensitivity`.")

    @property
    def baseline(self) -> str:
        return next(iter(self.alternatives))

    @property
    def run_years(self) -> range:
        return range(self.start_year, self.start_year + self.years)

    def managed(self, alternative: str) -> Management:
        """The management in force under an alternative."""
        chosen = self.alternatives[alternative]
        keys = chosen.model_fields_set & Management.model_fields.keys()
        return self.management.model_copy(update={key: getattr(chosen, key) for key in keys})
