"""How often a run read a flow effect outside the range of the data behind it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riversim.decisions.comparison import Outcome
from riversim.study.calendar import SLOTS, Calendar
from riversim.study.display import labels, listed, metric_range, percent, quoted
from riversim.study.document import dotted
from riversim.study.paths import value_at
from riversim.study.schema import StudySpec

EXTRAPOLATION = [
    *("alternative", "metric", "effect", "low", "high", "outside_range"),
    *("share_below", "share_above", "share_outside", "share_too_dry", "share_too_wet"),
]
RULES = {
    "extend": "the fitted curve was extended",
    "hold": "the effect was held at its value at the edge",
    "proportional": "the effect was scaled in proportion from the edge",
}
_WINTER = ("10-01", "04-30")


def dry_side(spec: StudySpec, metric: str) -> int | None:
    """0 if low values of a metric are the dry ones, 1 if high ones are, and None for a ratio."""
    one = spec.river.flow_metrics[metric]
    return 0 if one.is_flow else 1 if one.statistic == "days_below" else None


def years_word(spec: StudySpec, metric: str) -> str:
    """`winters` for a window in winter, by its name, its season's name or its dates; otherwise `years`."""
    one, calendar = spec.river.flow_metrics[metric], Calendar(spec.river.seasons)
    window, cold = calendar.window(one.from_, one.to), calendar.window(*_WINTER)
    middle = window[len(window) // 2] % SLOTS
    season = calendar.seasons[int(np.searchsorted(calendar.first_slots, middle, side="right")) - 1].lower()
    within_winter = len(window) <= len(cold)
    named = "winter" in f"{metric} {one.label} {season if within_winter else ''}".lower()
    dated = (window.start - cold.start) % SLOTS + len(window) <= len(cold) and calendar.date(middle)[:2] in (
        *("12", "01", "02"),
    )
    return "winters" if named or (dated and "summer" not in season) else "years"


def extrapolation_table(spec: StudySpec, outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """For each alternative and effect, the shares of simulated years in which its metric left the fitted range."""
    rows = []
    for alternative, outcome in outcomes.items():
        for key, (below, above, total) in outcome.readings.items():
            effect, total = value_at(spec, key), max(total, 1)
            shares, dry = (below / total, above / total, (below + above) / total), dry_side(spec, effect.metric)
            sides = (np.nan, np.nan) if dry is None else (shares[dry], shares[1 - dry])
            fitted = (effect.metric, dotted(key), *effect.fitted_range, effect.outside_range)
            rows.append((alternative, *fitted, *shares, *sides))
    return pd.DataFrame(rows, columns=EXTRAPOLATION)


@dataclass(frozen=True)
class Excursions:
    """How often one fitted range was left, in words."""

    metric: str  # its label
    fitted: str
    years: str  # or winters
    rule: str
    sides: tuple[str, str]  # what to call below and above
    shares: dict[str, tuple[float, float]]  # by alternative: below, above

    def outside(self, alternative: str) -> str:
        return share_of_years(sum(self.shares[alternative]))

    def split(self, alternative: str) -> list[str]:
        return [
            f"{share_of_years(share)} {side}" for share, side in zip(self.shares[alternative], self.sides, strict=True)
        ]


def share_of_years(share: float) -> str:
    return percent(min(share, 1.0)) if share else "none"


def excursions(spec: StudySpec, table: pd.DataFrame) -> list[Excursions]:
    """One for each distinct fitted range, the most often left first."""
    groups: dict[tuple[str, float, float, str], dict[str, tuple[float, float]]] = {}
    for row in table.itertuples():
        own = groups.setdefault((row.metric, row.low, row.high, row.outside_range), {})
        own[row.alternative] = max(own.get(row.alternative, (0, 0)), (row.share_below, row.share_above), key=sum)
    names = {0: ("too dry", "too wet"), 1: ("too wet", "too dry"), None: ("too low", "too high")}
    found = [
        Excursions(
            labels(spec.river.flow_metrics)[metric],
            metric_range(spec, metric, low, high),
            years_word(spec, metric),
            RULES[rule],
            names[dry_side(spec, metric)],
            shares,
        )
        for (metric, low, high, rule), shares in groups.items()
    ]
    return sorted(found, key=lambda one: -max(map(sum, one.shares.values())))


def extrapolation_warnings(spec: StudySpec, table: pd.DataFrame) -> Iterator[str]:
    names = {name: quoted(label) for name, label in labels(spec.alternatives).items()}
    for one in excursions(spec, table):
        left = [name for name, shares in one.shares.items() if any(shares)]
        if not left:
            continue
        first, others = left[0], sorted(left[1:], key=lambda name: sum(one.shares[name]))
        alike = len(names) > 1 and all(one.shares.get(name) == one.shares[first] for name in names)
        text = (
            f"Extrapolation: {quoted(one.metric)} lay outside the fitted range ({one.fitted}) in {one.outside(first)} "
            f"of {one.years} under {'every alternative' if alike else names[first]} ({', '.join(one.split(first))})"
        )
        if others and not alike:
            ends = " to ".join(dict.fromkeys(map(one.outside, (others[0], others[-1]))))
            whose = "the other alternatives" if len(left) == len(names) > 2 else listed([names[n] for n in left[1:]], 3)
            text += f", and in {ends} under {whose}"
        yield f"{text}. There {one.rule}, which no data support."
