"""The schema of a river: its seasons, sections and species."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from riversim.study import hints
from riversim.study.calendar import Calendar
from riversim.study.fields import (
    Amount,
    Date,
    Distance,
    Length,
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
    Weight,
    Whole,
    blank_is_empty,
    one_or_more,
)
from riversim.study.water import Effect, Flow, FlowMetric, Reservoir

OUT = "out"  # the destination of fish that leave the river
ROUNDING = 1e-9

Effects = Annotated[list[Effect], one_or_more(Effect)]


def _at_most_all(shares: dict[str, float]) -> dict[str, float]:
    total = sum(shares.values())
    if total > 1 + ROUNDING:
        raise Mistake(
            f"the shares sum to {total:g}, which is more than all the fish", "Lower them to sum to 1 or less."
        )
    return shares


def _equal_weights(value: Any) -> Any:
    if isinstance(value, str):
        value = [value]
    return dict.fromkeys(map(str, value), 1.0) if isinstance(value, list) else value


def _by_section(mend: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if value is not None and not isinstance(value, dict):
            raise Mistake("this is not a share for each section", mend)
        return value

    return BeforeValidator(check)


Destinations = Annotated[
    dict[Name, Share],
    AfterValidator(_at_most_all),
    _by_section("Write the share that goes to each, as in `to: {canyon: 0.1, out: 0.2}`."),
]
RecruitShares = Annotated[
    dict[Name, Share],
    _by_section("Write `shares: {canyon: 0.3, flats: 0.7}`, or in its place `where_spawned: true`."),
]
Weights = Annotated[
    dict[Name, Amount], BeforeValidator(_equal_weights, json_schema_input_type=dict[str, float] | list[str] | str)
]


def check_spread_of_share(mean: float, sd: float) -> None:
    """A number between 0 and 1 cannot vary by more than its mean allows."""
    limit = (mean * (1 - mean)) ** 0.5
    if sd > 0.9 * limit > 0:
        raise Mistake(f"a share of {mean:g} cannot have an sd of {sd:g}", f"Keep sd below {0.9 * limit:.2f}.", ("sd",))


class Section(Part):
    guide = hints.SECTION
    length: Distance | None = None


class SeasonalGrowth(Part):
    amplitude: Share = Field(description="0 for steady growth, 1 for a full stop once a year.")
    peak: Date = Field(description="The date of fastest growth.")


class Growth(Part):
    """Von Bertalanffy growth in length."""

    guide = hints.GROWTH
    l_inf: Annotated[Length, Field(gt=0)]
    k: Annotated[Positive, Field(le=20)]
    t0: Annotated[Number, Field(ge=-20, le=20)] = 0.0
    cv: Annotated[Share, Field(le=0.5)] = Field(0.0, description="The spread of length within an age.")
    groups: Annotated[Whole, Field(ge=1, le=15)] = Field(1, description="Groups of slow to fast growers.")
    seasonal: SeasonalGrowth | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.groups > 1 and self.cv == 0:
            raise Mistake(
                "growth groups need a spread of length", "Give cv, such as 0.1, or remove groups.", ("groups",)
            )
        return self


class PowerOfLength(Part):
    """a × length ^ b, with length in millimetres."""

    guide = hints.POWER_OF_LENGTH
    a: Positive
    b: Annotated[Amount, Field(le=6)]


class LengthCurve(Part):
    """A logistic curve by length. Equal lengths make it a step."""

    guide = hints.LENGTH_CURVE
    length_50: Length | None = None
    length_95: Length | None = None

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        self.together("length_50", "length_95")
        if self.length_50 is not None and self.length_95 is not None and self.length_95 < self.length_50:
            raise Mistake("length_95 is below length_50", "Swap them.", ("length_95",))
        return self


class Maturity(LengthCurve):
    guide = hints.MATURITY
    age: Whole | None = Field(None, description="Fish of this age and older are mature.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("age", "length_50")
        return self


class Run(Part):
    """The shares of a section's spawners that spawn elsewhere and come back."""

    from_: Names | None = Field(None, alias="from")
    to: Destinations


class Hybridisation(Part):
    with_: Name = Field(alias="with", description="The species that gains the eggs.")
    rate: Share = Field(description="Eggs lost = rate × the other species' share of the spawners in the section.")


class Spawning(Part):
    guide = hints.SPAWNING
    season: Name | None = None
    female_fraction: Share
    frequency: Share = Field(1.0, description="The share of mature fish that spawn each year.")
    fecundity: PowerOfLength
    mortality: Share = Field(0.0, description="The share of spawners that die after spawning.")
    egg_weight: Weight = Field(0.0, description="The weight of one egg, for the measure `production`.")
    runs: Annotated[list[Run], one_or_more(Run)] = []
    hybridisation: Hybridisation | None = None


class Recruitment(Part):
    """From eggs to fish of age 0. Its season is the species' birthday."""

    guide = hints.RECRUITMENT
    season: Name | None = None
    form: Literal["beverton_holt", "ricker", "fixed"] | None = None
    alpha: Amount | None = Field(None, description="Recruits per egg when eggs are few.")
    beta: Amount | None = Field(None, description="Crowding, per egg.")
    steepness: Annotated[Number, Field(gt=0.2, lt=1)] | None = None
    unfished_recruits: Positive | None = None
    fixed: Amount | None = Field(None, description="This many recruits a year, whatever the eggs.")
    sd: Spread = Field(0.0, description="The standard deviation of log recruitment.")
    autocorrelation: Annotated[Number, Field(gt=-1, lt=1)] = 0.0
    shares: RecruitShares | None = Field(None, description="By section; equal if left out.")
    where_spawned: bool = Field(False, description="Recruits stay in the section where they were spawned.")
    competition: Weights = Field({}, description="Other species' eggs crowd this one's, with these weights.")
    effects: Effects = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.form == "ricker" and self.steepness is not None:
            raise Mistake("steepness describes only Beverton-Holt", "Give alpha and beta for Ricker.", ("steepness",))
        self.together("alpha", "beta")
        self.together("steepness", "unfished_recruits")
        if self.form or self.given("alpha", "steepness", "fixed"):
            forms = {"alpha": ("beverton_holt", "ricker"), "steepness": ("beverton_holt",), "fixed": ("fixed",)}
            key = self.exactly_one(*(key for key in forms if self.form in (None, *forms[key])))
            self.without(f"with the form {self.form}", *(other for other in forms if other != key))
        if self.fixed is not None and self.competition:
            raise Mistake("fixed recruitment is not crowded", "Remove 'competition'.", ("competition",))
        if self.shares is not None:
            if self.where_spawned:
                raise Mistake("shares and where_spawned contradict each other", "Keep one.", ("shares",))
            if abs(sum(self.shares.values()) - 1) > 0.011:
                raise Mistake(f"the shares sum to {sum(self.shares.values()):g}", "Make them sum to 1.", ("shares",))
        return self


class RiverRule(Part):
    """Selectors. One left out means all."""

    season: Names | None = None
    ages: Spans | None = None
    years: Spans | None = None


class Survival(RiverRule):
    """Survival from natural causes. Later rules override earlier ones where they overlap."""

    guide = hints.SURVIVAL
    section: Names | None = None
    annual: Share | None = None
    seasonal: Share | None = Field(None, description="Survival through each chosen season.")
    mortality: Amount | None = Field(None, description="The instantaneous rate M, per year.")
    sd: Share = Field(0.0, description="The standard deviation of survival from year to year.")
    effects: Effects = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        key = self.exactly_one("annual", "seasonal", "mortality")
        if key != "mortality":
            check_spread_of_share(getattr(self, key), self.sd)
        return self


class Capacity(RiverRule):
    """The habitat's limit on the chosen ages, in each chosen section, at the end of each chosen season."""

    guide = hints.CAPACITY
    section: Names | None = None
    form: Literal["ceiling", "beverton_holt"] = "ceiling"
    fish: Amount | None = None
    fish_per_km: Amount | None = None
    sd: Spread = Field(0.0, description="The standard deviation of log capacity from year to year.")
    competition: Weights = Field({}, description="Other species take up room, with these weights.")
    shared_with: Weights = Field({}, description="Other species take up room, and are thinned alike.")
    effects: Effects = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("fish", "fish_per_km")
        for name in self.competition.keys() & self.shared_with.keys():
            raise Mistake(f"'{name}' is in both competition and shared_with", "Keep one.", ("shared_with",))
        return self


class Movement(RiverRule):
    """The shares that move at the end of each chosen season. The destination `out` is out of the river."""

    guide = hints.MOVEMENT
    from_: Names | None = Field(None, alias="from")
    to: Destinations


class Species(Part):
    guide = hints.SPECIES
    max_age: Annotated[Whole, Field(le=100)]
    plus_group: bool = Field(True, description="Whether the oldest class accumulates, or dies at its birthday.")
    sterile: bool = Field(False, description="Hatchery fish that neither spawn nor recruit.")
    growth: Growth | None = None
    weight: PowerOfLength | None = Field(None, description="Grams from millimetres.")
    maturity: Maturity | None = None
    spawning: Spawning | None = None
    recruitment: Recruitment = Field(default_factory=lambda: Recruitment.model_validate({}))
    survival: Annotated[list[Survival], Field(min_length=1), one_or_more(Survival)]
    capacity: Annotated[list[Capacity], one_or_more(Capacity)] = []
    movement: Annotated[list[Movement], one_or_more(Movement)] = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        recruits = self.recruitment.given("alpha", "steepness", "fixed")
        if self.sterile:
            self.without("for sterile fish", "spawning")
            if recruits and recruits != ["fixed"]:
                raise Mistake("sterile fish have no recruits", "Keep only the season.", ("recruitment", recruits[0]))
        elif not recruits:
            mend = "Give alpha and beta, steepness and unfished_recruits, or fixed; or write `sterile: true`."
            raise Mistake("the recruitment is not described", mend, ("recruitment",))
        if self.spawning is None and (recruits in (["alpha"], ["steepness"]) or self.recruitment.where_spawned):
            raise Mistake("the key 'spawning' is missing", "Give spawning and maturity, or use fixed recruitment.")
        if self.spawning:
            self.together("spawning", "maturity")
        if self.maturity and self.maturity.age is not None and self.maturity.age > self.max_age:
            raise Mistake("no fish lives to mature", f"Use an age up to max_age, {self.max_age}.", ("maturity", "age"))
        return self


class Posterior(Part):
    """What a calibration left: draws of the parameters, and of the state in which the data end."""

    draws: Text = Field(description="A table with a column for each parameter path. Its first row is the best fit.")
    state: Text | None = Field(None, description="A table of the fish alive at the end, a row for each draw.")
    next_year: Whole | None = Field(None, description="The model year that follows that state.")
    converged: bool = Field(True, description="If not, every study on this river warns of it.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.together("state", "next_year")
        return self


class River(Part):
    guide = hints.RIVER
    format: Literal[1] = 1
    extends: Text | None = Field(None, description="A river file. The keys given here are laid over its own.")
    name: Text = ""
    seasons: Annotated[dict[Name, Date], Field(min_length=1, max_length=53, description="Start dates, in order.")]
    sections: Annotated[
        dict[Name, Annotated[Section, BeforeValidator(blank_is_empty)]], Field(min_length=1, max_length=500)
    ]
    flows: Annotated[dict[Name, Flow], Field(max_length=50)] = {}
    flow_metrics: Annotated[dict[Name, FlowMetric], Field(max_length=50)] = {}
    reservoir: Reservoir | None = None
    species: Annotated[dict[Name, Species], Field(min_length=1, max_length=20)]
    posterior: Posterior | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        days = Calendar({name: date.replace("02-29", "03-01") for name, date in self.seasons.items()}).first_days
        for index, (name, date) in enumerate(self.seasons.items()):
            if date == "02-29":
                raise Mistake("a season cannot start on 29 February", "Use 03-01.", ("seasons", name))
            if index and days[index] <= days[index - 1]:
                mend = "List the seasons in the order in which they start, each on its own date."
                raise Mistake(f"the season '{name}' is out of order", mend, ("seasons", name))
        if OUT in self.sections:
            raise Mistake(f"'{OUT}' means out of the river", "Give the section another name.", ("sections", OUT))
        return self
