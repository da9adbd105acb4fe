"""The schema of what a study reports: measures and goals."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, model_validator

from riversim.study import hints
from riversim.study.fields import Date, Length, Level, Mistake, Name, Names, Number, Part, Spans, Text, Volume, Whole
from riversim.study.water import OptionalWindow


@dataclass(frozen=True)
class Quantity:
    unit: str
    keys: tuple[str, ...]  # the keys that it takes, beside those of every measure
    of_water: bool = False
    needs: tuple[str, ...] = ()


_PLACE = ("species", "section", "season")
_AGED = (*_PLACE, "ages", "per_km")
_FISH = (*_AGED, "min_length", "max_length")
_WINDOW = ("from_", "to")
QUANTITIES = {
    "abundance": Quantity("fish", _FISH),
    "biomass": Quantity("kg", _FISH),
    "spawners": Quantity("fish", _FISH),
    "eggs": Quantity("eggs", _FISH),
    "recruits": Quantity("fish", _AGED),
    "catch": Quantity("fish", _FISH),
    "harvest": Quantity("fish", _FISH),
    "yield": Quantity("kg", _FISH),
    "release_deaths": Quantity("fish", _FISH),
    "natural_deaths": Quantity("fish", _AGED),
    "emigrants": Quantity("fish", _AGED),
    "biomass_exported": Quantity("kg", _AGED),
    "stocked": Quantity("fish", _AGED),
    "removed": Quantity("fish", _AGED),
    "production": Quantity("kg", _AGED),
    "effort": Quantity("hours", ("section", "season", "per_km")),
    "catch_per_hour": Quantity("fish/hour", (*_PLACE, "ages", "min_length", "max_length")),
    "mean_length": Quantity("mm", (*_PLACE, "ages", "min_length", "max_length")),
    "qsd": Quantity("%", (*_PLACE, "ages", "stock_length", "quality_length")),
    "spr": Quantity("", ("species",)),
    "cost": Quantity("", ()),
    "index": Quantity("", ("terms", "constant"), needs=("terms",)),
    "flow_metric": Quantity("", ("metric",), True, ("metric",)),
    "water_released": Quantity("hm³", ("flow", *_WINDOW), True),
    "storage": Quantity("hm³", ("date",), True, ("date",)),
    "filled": Quantity("", ("level", *_WINDOW), True),
    "spill": Quantity("hm³", _WINDOW, True),
    "irrigation_shortfall": Quantity("hm³", _WINDOW, True),
    "days_unmet": Quantity("days", _WINDOW, True),
}
RESERVOIR_QUANTITIES = ("storage", "filled", "spill", "irrigation_shortfall", "days_unmet")
_LESS_IS_BETTER = ("release_deaths", "natural_deaths", "cost", "spill", "irrigation_shortfall", "days_unmet")
_NEEDED = {"date": "04-01", "metric": "late_winter", "terms": "{adults: 0.001}"}  # examples
_OPTIONAL = sorted({key for quantity in QUANTITIES.values() for key in quantity.keys})


class Measure(OptionalWindow):
    """One number for each year of each replicate."""

    guide = hints.MEASURE
    quantity: Literal[tuple(QUANTITIES)]  # type: ignore[valid-type]
    label: Text | None = None
    better: Literal["more", "less"] | None = Field(None, description="More, but for deaths, costs and shortfalls.")
    species: Names | None = None
    section: Names | None = None
    season: Names | None = None
    ages: Spans | None = None
    years: Spans | None = Field(None, description="The years that the summary averages, in place of `evaluate`.")
    min_length: Length | None = None
    max_length: Length | None = None
    per_km: bool | None = None
    over: Name | None = Field(None, description="Divide by this other measure.")
    stock_length: Length | None = Field(None, description="For qsd; 203 mm if left out.")
    quality_length: Length | None = Field(None, description="For qsd; 406 mm if left out.")
    terms: dict[Name, Number] | None = Field(None, description="For an index: other measures and their weights.")
    constant: Number | None = None
    metric: Name | None = None
    flow: Name | None = None
    date: Date | None = None
    level: Volume | None = Field(None, description="For filled: the storage that counts as full.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        quantity = QUANTITIES[self.quantity]
        for key in quantity.needs:
            if not self.given(key):
                raise Mistake(f"the key '{key}' is missing", f"Write, for example, `{key}: {_NEEDED[key]}`.")
        if self.season and "from_" in quantity.keys:
            raise Mistake(f"{self.quantity} has no season", hints.BY_DATES, ("season",))
        self.without(f"for the quantity {self.quantity}", *(key for key in _OPTIONAL if key not in quantity.keys))
        self.together("from_", "to")
        if self.min_length is not None and self.max_length is not None and self.min_length >= self.max_length:
            raise Mistake("min_length is not below max_length", "Swap them.", ("max_length",))
        if self.qsd_lengths[0] >= self.qsd_lengths[1]:
            raise Mistake("stock_length is not below quality_length", "Give both, the shorter first.")
        return self

    @property
    def qsd_lengths(self) -> tuple[float, float]:
        stock, quality = self.stock_length, self.quality_length
        return 203.0 if stock is None else stock, 406.0 if quality is None else quality

    @property
    def more_is_better(self) -> bool:
        return self.better == "more" if self.better else self.quantity not in _LESS_IS_BETTER

    @property
    def depends_on(self) -> list[str]:
        return [*(self.terms or ()), *([self.over] if self.over else ())]


class Goal(Part):
    """An event whose chance is reported: a measure reaches a level, holds it, or falls below a floor."""

    guide = hints.GOAL
    measure: Name
    label: Text | None = None
    at_least: Level | None = None
    at_most: Level | None = None
    above: Level | None = None
    below: Level | None = None
    by: Whole | None = Field(None, description="The last year that counts; the end of the run if left out.")
    for_years: Whole = Field(1, ge=1, description="It must hold this many years in a row.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("at_least", "at_most", "above", "below")
        return self
