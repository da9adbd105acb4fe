"""Measures as tallies that the kernel keeps, and tallies back to measures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riversim.engine.model import Stage
from riversim.engine.populations import Role, Stock
from riversim.hydrology.supply import WaterYears
from riversim.study.fields import Span
from riversim.study.measures import QUANTITIES, Measure
from riversim.study.schema import StudySpec

CATCH_KINDS = ("catch", "harvest", "yield", "release_deaths")
_CENSUS = ("abundance", "biomass", "mean_length", "qsd")


@dataclass(frozen=True, eq=False)
class Count:
    """Something to add to a tally. `kind` is a quantity's name, or one of the pieces from which quantities are made."""

    tally: int
    kind: str
    species: tuple[str, ...] | None
    sections: list[int]
    seasons: list[int]
    ages: Span | None = None
    low: float | None = None
    high: float | None = None
    scale: float = 1.0
    stage: Stage = Stage.CENSUS
    role: Role = "real"


class Recorder:
    """The counts that a study's measures need. A measure of fish is one tally, or the ratio of two."""

    def __init__(self, spec: StudySpec, stock: Stock) -> None:
        self.spec, self.stock = spec, stock
        self.counts: list[Count] = []
        self.tallies = {
            name: self._add(one)
            for name, one in spec.measures.items()
            if not QUANTITIES[one.quantity].of_water and one.quantity != "index"
        }
        self.anglers = [self._add_anglers(section) for section in stock.sections(None)] if _follows_catch(spec) else []

    def _add_anglers(self, section: int) -> tuple[int, int]:
        """The tallies of one section's catch and fishing pressure."""
        caught, pressure = self.stock.layout.new_tally(), self.stock.layout.new_tally()
        seasons = self.stock.seasons(None)
        self.counts += [
            Count(caught, "catch", None, [section], seasons),
            Count(pressure, "pressure", None, [section], seasons),
        ]
        return caught, pressure

    def _add(self, measure: Measure) -> tuple[int, int | None]:
        stock, quantity = self.stock, measure.quantity
        sections = stock.sections(measure.section)
        seasons = [0] if quantity in _CENSUS and measure.season is None else stock.seasons(measure.season)
        scale = (
            1
            / (len(seasons) if quantity in _CENSUS else 1)
            / (stock.lengths_km(sections).sum() if measure.per_km else 1)
        )
        lengths = measure.min_length, measure.max_length
        top = Count(
            stock.layout.new_tally(), quantity, measure.species, sections, seasons, measure.ages, *lengths, scale
        )
        if quantity not in ("mean_length", "qsd", "catch_per_hour", "spr"):
            self.counts += self._pieces(top)
            return top.tally, None
        bottom = replace(top, tally=stock.layout.new_tally(), kind="abundance")
        stock_length, quality_length = measure.qsd_lengths
        self.counts += {
            "mean_length": [replace(top, kind="length"), bottom],
            "qsd": [
                replace(top, kind="abundance", low=quality_length, scale=100 * scale),
                replace(bottom, low=stock_length),
            ],
            "catch_per_hour": [replace(top, kind="catch"), replace(bottom, kind="effort")],
            "spr": [replace(top, kind="eggs", role="fished"), replace(bottom, kind="eggs", role="unfished")],
        }[quantity]
        return top.tally, bottom.tally

    def _pieces(self, count: Count) -> list[Count]:
        def lost(first: Stage, last: Stage) -> list[Count]:
            return [
                replace(count, kind="abundance", stage=first),
                replace(count, kind="abundance", stage=last, scale=-count.scale),
            ]

        if count.kind == "natural_deaths":  # whatever else takes fish between the census and the moves
            others = [
                replace(count, kind=kind, scale=-count.scale) for kind in ("harvest", "release_deaths", "lost_at_weirs")
            ]
            return [*lost(Stage.CENSUS, Stage.LIMITED), *others, replace(count, kind="old_age")]
        if count.kind == "emigrants" and self.spec.whole_fish and len(count.sections) == self.stock.layout.sections:
            return lost(Stage.LIMITED, Stage.MOVED)
        return [count]

    def as_ratio(self, name: str) -> tuple[int, int | None] | None:
        """A measure as one tally or the ratio of two, if it can be put so."""
        over = self.spec.measures[name].over
        if name not in self.tallies or over is None:
            return self.tallies.get(name)
        under = self.as_ratio(over)
        simple = under is not None and under[1] is None and self.tallies[name][1] is None
        return (self.tallies[name][0], under[0]) if under and simple else None

    def measures(
        self, tallies: np.ndarray, water: WaterYears, undefined: Callable[[str], Any]
    ) -> dict[str, np.ndarray]:
        """[year, replicate] of each measure. A ratio with nothing below the line is divided by 1, and reported."""
        found: dict[str, np.ndarray] = {}
        first = self.stock.layout.state

        def divide(name: str, top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
            nothing = np.abs(bottom) < 1e-200
            if nothing.any():
                undefined(name)
            return top / np.where(nothing, 1, bottom)

        def value(name: str) -> np.ndarray:
            if name not in found:
                measure = self.spec.measures[name]
                if name in self.tallies:
                    top, bottom = self.tallies[name]
                    own = (
                        tallies[top - first]
                        if bottom is None
                        else divide(name, tallies[top - first], tallies[bottom - first])
                    )
                elif measure.quantity == "index":
                    terms = (weight * value(other) for other, weight in (measure.terms or {}).items())
                    own = sum(terms, np.full(tallies.shape[1:], measure.constant or 0.0))
                else:
                    own = water.metrics[measure.metric][1:] if measure.metric else water.measures[name]
                found[name] = own if measure.over is None else divide(name, own, value(measure.over))
            return found[name]

        return {name: value(name) for name in self.spec.measures}


def _follows_catch(spec: StudySpec) -> bool:
    """Whether anglers' success must be followed from year to year: for bag limits, or for effort that responds."""
    managed = [spec.managed(name) for name in spec.alternatives]
    bags = any(rule.bag or rule.bag_over for one in managed for rule in one.regulations)
    return bags or any(np.any(rule.effort_response) for one in managed for rule in one.fishing)
