"""What to tell someone who guessed how a part of a study is written, and guessed wrong."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from riversim.errors import suggest

_SURELY_A_SLIP = 0.8  # how alike two words are, from 0 to 1
_PERHAPS_A_SLIP = 0.65


@dataclass(frozen=True)
class Guide:
    """A right example of a part, and answers to wrong keys. Keys that share an answer are separated by spaces."""

    example: str = ""
    answers: dict[str, str] = field(default_factory=dict)

    def answer(self, key: str) -> str | None:
        return next((text for words, text in self.answers.items() if key.lower() in words.split()), None)

    def shown(self, mend: str) -> str:
        return f"{mend} For example: {self.example}" if self.example else mend


def _likeness(word: str, choice: str) -> float:
    word, choice = word.lower(), choice.lower()
    shortened = len(word) > 2 and (word in choice or word[:3] == choice[:3])
    ratio = difflib.SequenceMatcher(None, word[:120], choice).ratio()
    return max(ratio, _PERHAPS_A_SLIP + ratio / 100) if shortened else ratio


def nearest_choice(word: object, choices: Sequence[str]) -> str:
    """Lists the choices, and offers one only if it is near: a far one would be taken, and mean something else."""
    best = max(choices, key=lambda choice: (_likeness(str(word), choice), choice), default="")
    return suggest(best if _likeness(str(word), best) >= _PERHAPS_A_SLIP else "", choices)


def key_mend(key: str, value: Any, keys: Sequence[str], guide: Guide | None = None) -> str:
    """For an unknown key. Inside braces, a comma or a missing space makes a key with no value out of other text."""
    if value is None and ":" in key:
        return "Put a space after the colon."
    if value is None and (" " in key or key[:1].isdigit()):
        return "Inside { }, a comma ends a value. Write numbers without commas, and put text with one in quotes."
    guide = guide or Guide()
    if answer := guide.answer(key) or _ANYWHERE.answer(key):
        return answer
    mend = nearest_choice(key, keys)
    return mend if any(_likeness(key, choice) >= _SURELY_A_SLIP for choice in keys) else guide.shown(mend)


_ANYWHERE = Guide(
    answers={
        "provenance sources citation": (
            "Write `source` and `basis` beside the values, or one value as {value: 0.55, source: …, basis: assumed}."
        )
    }
)
BY_DATES = "Water goes by dates, not seasons. Write, for example, `from: 01-15, to: 03-31`."
_OF_MANAGEMENT = "fishing regulations stocking release removals weirs habitat"
_UNDER_MANAGEMENT = "This belongs under `management`, or under an alternative."

STUDY = Guide(
    answers={
        _OF_MANAGEMENT: _UNDER_MANAGEMENT,
        "seasons sections species flows flow_metrics reservoir": "This belongs under `river`.",
        "name": "A study has a `title`.",
        "scenarios": "Write `alternatives`. The first is the baseline.",
        "report report_units unit_system": "For a report in US units, write `units: us`.",
        "burn_in warm_up warmup evaluate_from": "To average only the later years, write `evaluate: 2035+`.",
        "demographic demographic_stochasticity binomial": "For whole-fish draws, write `whole_fish: true`.",
    }
)
RIVER = Guide(
    answers={
        "title description": "A river has a `name` and a `source`.",
        "initial hydrology management alternatives measures goals": "This belongs at the top of the study.",
        "file path": "Write `river: FILE`, or `river: {extends: FILE, …}` to change some of its keys.",
    }
)
INITIAL = Guide("[{species: rainbow, numbers: [900, 400, 200]}, {species: brown, total: 2550, ages: 2+}]")
SECTION = Guide("{length: 4 km}")
SPECIES = Guide(
    answers={
        "initial": "`initial` belongs at the top of the study, as in `initial: {species: rainbow, total: 2550}`.",
        _OF_MANAGEMENT: _UNDER_MANAGEMENT,
        "fecundity female_fraction frequency": "This belongs under `spawning`.",
        "growth_groups groups": "Write `groups` under `growth`.",
        "effects": "Effects belong in `recruitment`, or in a rule of `survival` or `capacity`.",
    }
)
GROWTH = Guide("{l_inf: 520 mm, k: 0.3, t0: -0.3, cv: 0.1}")
MATURITY = Guide("{age: 2}")
LENGTH_CURVE = Guide("{length_50: 200 mm, length_95: 260 mm}")
POWER_OF_LENGTH = Guide("{a: 2.1e-5, b: 2.9}")
SPAWNING = Guide("{season: spring, female_fraction: 0.5, fecundity: {a: 5.6e-4, b: 2.51}}")
RECRUITMENT = Guide(
    "{fixed: 5000}, {alpha: 0.2, beta: 1.0e-6}, {form: ricker, alpha: 0.2, beta: 1.0e-6} "
    "or {steepness: 0.7, unfished_recruits: 5000}",
    {
        "recruits number fish mean constant": "For the same recruits every year, write `fixed: 5000`.",
        "r0 r_0": "Write `unfished_recruits`, with `steepness`.",
    },
)
SURVIVAL = Guide("{annual: 0.55} or {ages: 0, season: winter, seasonal: 0.07}")
CAPACITY = Guide("{ages: 0, season: winter, form: ceiling, fish: 10800}")
MOVEMENT = Guide(
    "{ages: 0, season: summer, from: flats, to: {canyon: 0.01, out: 0.1}}",
    {"section": "Name the section that the fish leave with `from`."},
)
FLOW = Guide("{file: dam.csv, unit: cfs} or {constant: 6 m3/s}")
FLOW_METRIC = Guide(
    "{flow: dam, statistic: mean, from: 01-15, to: 03-31} or, from a table of years, {file: ratios.csv, column: ratio}",
    {"season": BY_DATES},
)
WINDOW = Guide("{from: 04-01, to: 04-14}")
LOGISTIC = Guide("{at_50: 10 m3/s, at_95: 20 m3/s}")
EFFECT = Guide(
    "{metric: winter, power: 2.1, reference: 20 m3/s}, {metric: winter, linear: 0.1, reference: 20 m3/s}, "
    "{metric: winter, logistic: {at_50: 10, at_95: 20}} or {metric: winter, table: [[5, 0], [20, 1]]}"
)
DEMAND = Guide("{from: 07-01, to: 09-15, flow: 1000 cfs}")
RESERVOIR = Guide("{inflow: inflow, outflow: dam, capacity: 135205 af, initial_storage: 90000 af, min_flow: 100 cfs}")
MOVE = Guide("{from: 11-01, to: 01-14, share: 0.2}")
STORAGE_POINT = Guide("{storage: 90000 af, release: 300 cfs}")
BY_STORAGE = Guide("{date: 10-01, points: [{storage: 50, release: 5}, {storage: 150, release: 20}]}")
PULSE = Guide("{peak: 3000 cfs}")
RELEASE = Guide(
    "{flow: dam, from: 01-15, to: 03-31, set: 600 cfs} "
    "or {flow: dam, from: 01-15, to: 03-31, move: {from: 11-01, to: 01-14, share: 0.2}}",
    {"season": BY_DATES},
)
HYDROLOGY = Guide("{sequence: historical} or {sequence: resample, block: 5, scale: 0.9}")
WHEN = Guide("{measure: fry, below: 12000, delay: 1, error_cv: 0.3}")
FISHING = Guide(
    "{catch_rate: 0.8, hooking_mortality: 0.05}, {effort: 12000, catchability: 6.0e-5} or {exploitation: 0.2}",
    {"min_length max_length protected_slot harvest_slot bag catch_and_release": "This belongs in `regulations`."},
)
BAG_OVER = Guide("{length: 16 in, bag: 2}")
REGULATION = Guide(
    "{min_length: 14 in} or {bag: 6, bag_over: {length: 16 in, bag: 2}}",
    {"hooking_mortality noncompliance voluntary_release catch_rate effort": "This belongs in `fishing`."},
)
STOCKING = Guide("{season: summer, age: 1, number: 5000, survival: 0.7, cost: 1.5}")
ALTERNATIVE = Guide(
    "{regulations: [{min_length: 14 in}]}",
    {
        "management": "Leave `management` out here: put its keys directly under the alternative.",
        "river hydrology initial set": "All alternatives share this. Vary it with `hypotheses`, or with --set.",
    },
)
MEASURE = Guide(
    "{quantity: abundance, ages: 2+, min_length: 12 in, per_km: true}",
    {
        "above above_length longer_than over_length larger_than trophy_length": (
            "To count only the fish above a length, write `min_length`."
        ),
        "below below_length shorter_than under_length": "To count only the fish below a length, write `max_length`.",
        "ratio numerator denominator divide_by divided_by relative_to measure": (
            "For one measure over another, give this one's `quantity`, and name the other with `over`."
        ),
    },
)
GOAL = Guide("{measure: adults, at_least: 5000, by: 2040, for_years: 5} or {measure: adults, below: 200}")
