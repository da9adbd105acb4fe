"""The schema of what managers do: fishing, regulations, stocking, removals, weirs and habitat work."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riversim.study import hints
from riversim.study.fields import (
    Amount,
    Length,
    Level,
    Mistake,
    Name,
    Names,
    Number,
    Part,
    Positive,
    Share,
    Spans,
    Spread,
    Text,
    Whole,
    one_or_more,
    ordered,
)
from riversim.study.river import Effects, LengthCurve, check_spread_of_share
from riversim.study.water import Release

Slot = Annotated[tuple[Length, Length], ordered("slot")]
Bag = Annotated[Whole, Field(le=1_000_000)]


class When(Part):
    """Puts a rule in force only in the years after monitoring finds a measure past a threshold."""

    guide = hints.WHEN
    measure: Name
    below: Level | None = None
    above: Level | None = None
    delay: Annotated[Whole, Field(ge=1, le=100)] = Field(1, description="Years from the survey to the action.")
    error_cv: Spread = Field(0.0, description="The survey's coefficient of variation.")
    permanent: bool = Field(False, description="Once in force, the rule stays.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("below", "above")
        return self


class Action(Part):
    """Selectors. One left out means all."""

    species: Names | None = None
    section: Names | None = None
    years: Spans | None = None
    when: When | None = None


class SeasonalAction(Action):
    season: Names | None = None


class AgedAction(SeasonalAction):
    ages: Spans | None = None


class Fishing(AgedAction):
    """What anglers do. A later rule replaces an earlier one where they overlap."""

    guide = hints.FISHING
    catch_rate: Annotated[Amount, Field(le=1000)] | None = Field(None, description="Captures per fish per year.")
    catchability: Annotated[Amount, Field(le=1)] | None = Field(None, description="Captures per fish per angler hour.")
    exploitation: Annotated[Share, Field(lt=1)] | None = Field(None, description="The share of legal fish kept a year.")
    effort: Amount | None = Field(None, description="Angler hours a year, over the chosen sections and seasons.")
    vulnerability: LengthCurve | None = None
    voluntary_release: Share = 0.0
    hooking_mortality: Share = 0.0
    noncompliance: Share = 0.0
    hours_per_trip: Annotated[Positive, Field(le=1000)] | None = None
    catch_per_trip: Annotated[Positive, Field(le=1000)] | None = Field(None, description="At the starting stock.")
    dispersion: Annotated[Number, Field(ge=0.05, le=1000)] | None = Field(
        None, description="The negative binomial k of catch per trip: small when a few anglers catch most fish."
    )
    effort_response: Annotated[Amount, Field(le=2)] = Field(0.0, description="Effort follows catch per hour ^ this.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.effort is not None and not self.given("catch_rate", "exploitation"):
            self.together("effort", "catchability")
        if self.exactly_one("catch_rate", "catchability", "exploitation") == "catchability":
            self.together("catchability", "effort")
        if self.effort is None:
            self.without("without 'effort'", "hours_per_trip")
        else:
            self.without("with 'effort', which sets the number of trips", "catch_per_trip")
        if self.effort == 0 and (self.catch_rate or self.exploitation):
            raise Mistake("fish cannot be caught with no effort", "Give the hours, or remove 'effort'.", ("effort",))
        return self


class BagOver(Part):
    """Within the bag, only so many of this length or longer."""

    guide = hints.BAG_OVER
    length: Length
    bag: Bag


class Regulation(AgedAction):
    """What anglers may keep. Rules add up; where two give the same key, the later holds."""

    guide = hints.REGULATION
    min_length: Length | None = None
    max_length: Length | None = None
    protected_slot: Slot | None = None
    harvest_slot: Slot | None = None
    bag: Bag | None = Field(None, description="Fish per angler trip, of the chosen species together.")
    bag_over: Annotated[list[BagOver], Field(max_length=4), one_or_more(BagOver)] | None = None
    catch_and_release: bool | None = None
    closed: bool | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("bag", "bag_over"):
            self.without("for a bag limit, as anglers cannot age fish", "ages")
        if self.closed or self.catch_and_release:
            reason = "closed" if self.closed else "catch_and_release"
            limits = self.given("min_length", "max_length", "protected_slot", "harvest_slot", "bag_over")
            for key in limits + ["bag"] * bool(self.bag):
                raise Mistake(f"{reason} and {key} contradict each other", "Keep one of the two.", (key,))
        return self


class Stocking(SeasonalAction):
    guide = hints.STOCKING
    age: Whole
    number: Amount = Field(description="Fish a year, shared equally by the chosen species, sections and seasons.")
    survival: Share = Field(1.0, description="The share that survives release.")
    cost: Amount = Field(0.0, description="Per fish released.")


class Removal(AgedAction):
    number: Amount = Field(description="Fish a year, shared equally by the chosen seasons.")
    min_length: Length | None = None
    cost: Amount = Field(0.0, description="Per fish removed.")


class Weir(Action):
    """Stops spawners that run into a section."""

    efficiency: Share
    fate: Literal["removed", "turned_back"] = Field("removed", description="Fish turned back spawn at home.")
    sd: Share = Field(0.0, description="The standard deviation of efficiency from year to year.")
    effects: Effects = []
    cost: Amount = Field(0.0, description="Per year.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_spread_of_share(self.efficiency, self.sd)
        return self


class Habitat(SeasonalAction):
    capacity: Annotated[Amount, Field(le=1e6)] = Field(description="Multiplies the river's capacities.")
    cost: Amount = Field(0.0, description="Per year.")


class Management(Part):
    release: Annotated[list[Release], one_or_more(Release)] = []
    fishing: Annotated[list[Fishing], one_or_more(Fishing)] = []
    regulations: Annotated[list[Regulation], one_or_more(Regulation)] = []
    stocking: Annotated[list[Stocking], one_or_more(Stocking)] = []
    removals: Annotated[list[Removal], one_or_more(Removal)] = []
    weirs: Annotated[list[Weir], one_or_more(Weir)] = []
    habitat: Annotated[list[Habitat], one_or_more(Habitat)] = []

    def actions(self) -> list[Action]:
        """Every rule that acts on fish."""
        return [*self.fishing, *self.regulations, *self.stocking, *self.removals, *self.weirs, *self.habitat]


class Alternative(Management):
    """Each key given here replaces the same key of `management`."""

    guide = hints.ALTERNATIVE
    label: Text | None = None
    description: Text | None = None
