"""The schema of water: flow records, metrics and their effects, the reservoir, release rules and futures."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riversim.study import hints
from riversim.study.fields import (
    Amount,
    Date,
    FlowRate,
    MetricValue,
    Mistake,
    Name,
    Names,
    Number,
    Part,
    Positive,
    Share,
    Spans,
    Text,
    Volume,
    Whole,
    ordered,
)


class TableFile(Part):
    """A table, and the options that settle how to read it."""

    file: Text | None = Field(None, description="The path of the table, from the file that names it.")
    unit: Text | None = None
    column: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    century: Whole | None = None


class Flow(TableFile):
    """A flow record, daily or by period, or a steady flow."""

    guide = hints.FLOW
    site: Text | None = None
    constant: FlowRate | None = None
    fill_days: Annotated[Whole, Field(le=366)] = Field(7, description="Gaps up to this many days are interpolated.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("file", "constant") == "constant":
            self.without("for a constant flow", "unit", "column", "site")
        return self


class Window(Part):
    """The same dates each year, both included."""

    guide = hints.WINDOW
    from_: Date = Field(alias="from")
    to: Date


class OptionalWindow(Part):
    from_: Date | None = Field(None, alias="from")
    to: Date | None = None


class FlowMetric(TableFile, OptionalWindow):
    """One number a year: a statistic of a flow over a window, or a column of a yearly table."""

    guide = hints.FLOW_METRIC
    label: Text | None = None
    flow: Names | None = Field(None, description="A flow, or several to be added up.")
    statistic: Literal["mean", "min", "max", "max_min_ratio", "min_over_mean", "days_below"] | None = None
    over: Window | None = Field(None, description="For min_over_mean: the window of the mean.")
    threshold: FlowRate | None = Field(None, description="For days_below.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("flow", "file") == "file":
            self.without("for a yearly table", "statistic", "over", "threshold")
            return self
        self.without("without 'file'", "unit", "column", "sheet", "encoding", "decimal", "dates", "century")
        self.together("flow", "statistic", "from_", "to")
        for statistic, key in (("min_over_mean", "over"), ("days_below", "threshold")):
            if self.statistic == statistic:
                self.together("statistic", key)
            else:
                self.without(f"for the statistic {self.statistic}", key)
        return self

    @property
    def is_flow(self) -> bool:
        """Whether the metric is in m³/s, rather than a ratio or a count."""
        return self.statistic in ("mean", "min", "max") or self.unit is not None


class Logistic(Part):
    guide = hints.LOGISTIC
    at_50: MetricValue = Field(description="The metric at which the multiplier is 0.5.")
    at_95: MetricValue = Field(description="The metric at which it is 0.95; below at_50 for a falling curve.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.at_50 == self.at_95:
            raise Mistake("at_50 and at_95 are equal", "Set them apart, or use a table.", ("at_95",))
        return self


class Effect(Part):
    """Turns a flow metric into a multiplier."""

    guide = hints.EFFECT
    metric: Name
    power: Annotated[Number, Field(ge=-50, le=50)] | None = Field(None, description="(metric / reference) ^ power")
    linear: Number | None = Field(None, description="1 + linear × (metric − reference)")
    logistic: Logistic | None = None
    table: Annotated[list[tuple[MetricValue, Amount]], Field(min_length=2)] | None = None
    reference: MetricValue | None = Field(None, description="The metric at which the multiplier is 1.")
    fitted_range: Annotated[tuple[MetricValue, MetricValue], ordered("fitted range")] | None = None
    outside_range: Literal["extend", "hold", "proportional"] = "extend"

    @model_validator(mode="after")
    def _check(self) -> Self:
        form = self.exactly_one("power", "linear", "logistic", "table")
        if form in ("power", "linear"):
            self.together(form, "reference")
        else:
            self.without(f"for a {form} effect", "reference")
        if form == "power" and self.reference is not None and self.reference <= 0:
            raise Mistake("the reference of a power must be above zero", "Use a typical value.", ("reference",))
        if self.table and any(one[0] >= other[0] for one, other in pairwise(self.table)):
            raise Mistake("the metric must rise from row to row", "Sort the [metric, multiplier] rows.", ("table",))
        if self.outside_range != "extend":
            self.together("outside_range", "fitted_range")
        if self.outside_range == "proportional" and self.fitted_range and self.fitted_range[1] <= 0:
            raise Mistake("`proportional` needs a range above zero", "Use `hold` or `extend`.", ("outside_range",))
        return self


class Demand(Window):
    guide = hints.DEMAND
    flow: FlowRate


class Reservoir(Part):
    """A daily mass balance between an inflow and the river below the dam."""

    guide = hints.RESERVOIR
    inflow: Name = Field(description="The flow that feeds it: net inflow, after evaporation and seepage.")
    outflow: Name = Field(description="The name of the flow below the dam. A record of that name is the schedule.")
    capacity: Volume
    initial_storage: Volume = Field(description="Storage on the first day of the first year.")
    min_pool: Volume = 0.0
    outlet_limit: FlowRate | None = None
    min_flow: FlowRate = 0.0
    ramping_limit: FlowRate | None = Field(None, description="The largest change of release from one day to the next.")
    irrigation: list[Demand] = Field([], description="The flow that irrigators need below the dam.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("min_pool", "initial_storage"):
            if getattr(self, key) > self.capacity:
                raise Mistake(f"{key} is above the capacity", "Check both numbers and their units.", (key,))
        if self.outlet_limit is not None and self.min_flow > self.outlet_limit:
            raise Mistake("min_flow is above the outlet limit", "Check both numbers and their units.", ("min_flow",))
        if self.inflow == self.outflow:
            raise Mistake("inflow and outflow are the same flow", "Give the outflow another name.", ("outflow",))
        return self


class Move(Window):
    """The window that gives water up, and how much."""

    guide = hints.MOVE
    share: Share | None = Field(None, description="The share of the flow above `leave` to move.")
    rate: FlowRate | None = Field(None, description="The cut in the window's mean flow.")
    volume: Volume | None = None
    leave: FlowRate = Field(0.0, description="No day is cut below this.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("share", "rate", "volume")
        return self


class StoragePoint(Part):
    guide = hints.STORAGE_POINT
    storage: Volume
    release: FlowRate


class ByStorage(Part):
    """A release read from the storage on a decision date, along straight lines between points."""

    guide = hints.BY_STORAGE
    date: Date
    points: Annotated[list[StoragePoint], Field(min_length=1, max_length=50)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(one.storage > other.storage for one, other in pairwise(self.points)):
            raise Mistake("storage must rise from point to point", "Sort the points by storage.", ("points",))
        return self


class Pulse(Part):
    """A freshet: a triangle over the window, where it is above the flow."""

    guide = hints.PULSE
    peak: FlowRate
    date: Date | None = Field(None, description="The day of the peak; the middle of the window if left out.")


class Release(OptionalWindow):
    """A change to a flow over a window of dates, or to a metric of a yearly table."""

    guide = hints.RELEASE
    flow: Name | None = None
    metric: Name | None = None
    years: Spans | None = None
    set: FlowRate | None = None
    at_least: FlowRate | None = None
    at_most: FlowRate | None = None
    scale: Annotated[Amount, Field(le=1000)] | None = None
    move: Move | None = None
    by_storage: ByStorage | None = None
    pulse: Pulse | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("flow", "metric") == "metric":
            self.without("for a yearly metric", "from_", "to", "move", "by_storage", "pulse")
        self.together("from_", "to")
        if self.given("move", "pulse"):
            self.together(self.given("move", "pulse")[0], "from_")
        changes = ("set", "scale", "move", "by_storage", "pulse")
        if self.given(*changes):
            self.exactly_one(*changes)
        elif not self.given("at_least", "at_most"):
            self.exactly_one("at_least", "at_most", *changes)
        if self.given("set", "move"):
            self.without(f"with '{self.given('set', 'move')[0]}'", "at_least", "at_most")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise Mistake("at_least is above at_most", "Swap them.", ("at_most",))
        return self


class Hydrology(Part):
    """Which years of water the future brings."""

    guide = hints.HYDROLOGY
    sequence: Literal["resample", "historical"] = "resample"
    block: Annotated[Whole, Field(ge=1, le=100)] = Field(1, description="Resample runs of this many years.")
    record_years: Spans | None = Field(None, description="Use only these years of the record.")
    only: Literal["dry", "wet"] | None = Field(None, description="Resample only the driest or wettest years.")
    share: Annotated[Share, Field(gt=0)] = Field(1 / 3, description="The share of years that `only` keeps.")
    ranked_by: Name | None = Field(None, description="The flow or metric that tells dry years from wet.")
    scale: Annotated[Positive, Field(le=100)] = Field(1.0, description="Multiplies the inflow.")
    earlier_days: Annotated[int, Field(ge=-90, le=90)] = Field(0, description="Brings the inflow this much earlier.")
    flows: Names | None = Field(None, description="The flows that scale and earlier_days change.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.sequence == "historical":
            self.without("in the historical sequence", "only")
            if self.block != 1:
                raise Mistake("'block' has no meaning in the historical sequence", "Remove it.", ("block",))
        return self
