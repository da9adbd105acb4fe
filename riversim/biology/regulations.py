"""From a list of regulations to what is legal, and to the bags that each fish counts against."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.study.checks import condition_of
from riversim.study.fields import Span, chosen, within
from riversim.study.management import AgedAction, Regulation
from riversim.study.river import River

LIMITS = ("min_length", "max_length", "protected_slot", "harvest_slot", "bag", "bag_over")
BANS = ("catch_and_release", "closed")
_ALWAYS = Span.parse("0+")

Interval = tuple[Any, Any]  # lengths, each a number, an array by set, or None for no bound


def intersect(one: Interval, other: Interval) -> Interval:
    lows, highs = ([end for end in ends if end is not None] for ends in zip(one, other, strict=True))
    return (np.maximum(lows[0], lows[-1]) if lows else None), (np.minimum(highs[0], highs[-1]) if highs else None)


@dataclass(frozen=True, eq=False)
class Legal:
    """The lengths that may be kept. None are under catch and release; in a closure nobody fishes."""

    closed: bool
    lengths: list[Interval]


def legal_lengths(rules: Sequence[Regulation], river: River) -> Legal:
    """What the rules that reach one fish allow together. For each key the last rule holds."""
    last: dict[str, Regulation] = {}
    for rule in rules:
        for ban in BANS:
            if ban in last and lifts(rule, last[ban], river):
                del last[ban]
        last |= dict.fromkeys(rule.given(*LIMITS, *BANS), rule)
    said = {key: getattr(rule, key) for key, rule in last.items()}
    if said.get("closed") or said.get("catch_and_release"):
        return Legal(bool(said.get("closed")), [])
    allowed = intersect((said.get("min_length"), said.get("max_length")), said.get("harvest_slot", (None, None)))
    gap = said.get("protected_slot")
    lengths = [allowed] if gap is None else [intersect(allowed, (None, gap[0])), intersect(allowed, (gap[1], None))]
    keys = [key for key in LIMITS[:4] if key in last]
    if len(keys) > 1 and all(high is not None and np.all(high <= (0 if low is None else low)) for low, high in lengths):
        mend = "Change one of them. To allow no harvest, write catch_and_release: true."
        latest = max(keys[::-1], key=lambda key: [id(rule) for rule in rules].index(id(last[key])))
        raise last[latest].mistake(f"{' and '.join(keys)} contradict each other: no length is legal", mend, latest)
    return Legal(False, lengths)


def lifts(rule: Regulation, ban: Regulation, river: River) -> bool:
    """Whether a rule opens what an earlier one closed, or put under catch and release.

    A limit does, unless the ban singles out fish or times that the limit does not. So a general bag leaves a protected
    species protected, and leaves standing a closure for some years or after a low count.
    """
    if not (rule.given(*LIMITS) or rule.catch_and_release):
        return False
    at_its_times = same_condition(rule, ban) if ban.when else rule.when is not None or in_years_of(rule, ban)
    return at_its_times and among_fish_of(rule, ban, river)


def among_fish_of(rule: AgedAction, other: AgedAction, river: River) -> bool:
    """Whether `other` reaches every species, section, season and age that `rule` does."""

    def reach(one: AgedAction) -> list[list[int]]:
        ages = range(max(river.species[name].max_age for name in rule.species or river.species) + 1)
        named = (one.species, river.species), (one.section, river.sections), (one.season, river.seasons)
        return [*(chosen(*pair) for pair in named), within(one.ages, ages)]

    return all(set(own) <= set(theirs) for own, theirs in zip(reach(rule), reach(other), strict=True))


def same_condition(rule: AgedAction, other: AgedAction) -> bool:
    return rule.when is not None and other.when is not None and condition_of(rule.when) == condition_of(other.when)


def in_years_of(rule: AgedAction, other: AgedAction) -> bool:
    own, theirs = ((one.years or _ALWAYS).parts for one in (rule, other))
    return all(any(first <= start and end <= last for first, last in theirs) for start, end in own)


@dataclass(frozen=True)
class Bag:
    species: frozenset[str]
    length: float  # counts only fish this long or longer
    size: int


def bags_in_force(rules: Sequence[Regulation], everyone: Sequence[str]) -> list[Bag]:
    """The bags of one section and season. A later bag replaces one for the same species; all others hold together."""
    whole: dict[frozenset[str], int] = {}
    over: dict[frozenset[str], list[Bag]] = {}
    for rule in rules:
        species = frozenset(rule.species or everyone)
        if rule.bag is not None:
            for wider, size in whole.items():
                if species < wider and rule.bag > size:
                    problem = f"a bag of {rule.bag} contradicts the bag of {size} that these fish share with others"
                    raise rule.mistake(problem, "Name the species of the shared bag, and leave these out of it.", "bag")
            whole[species] = rule.bag
        if rule.bag_over is not None:
            over[species] = [Bag(species, one.length, one.bag) for one in rule.bag_over]
    return [Bag(species, 0.0, size) for species, size in whole.items()] + [
        bag for some in over.values() for bag in some
    ]


def bands(bags: Sequence[Bag], species: str) -> list[tuple[Interval, frozenset[int]]]:
    """A species' classes of length, each with the bags that it counts against. A bag of zero leaves its fish out."""
    own = {index: bag for index, bag in enumerate(bags) if species in bag.species}
    cuts = sorted({0.0} | {bag.length for bag in own.values()})
    found = [
        ((low or None, high), frozenset(index for index, bag in own.items() if bag.length <= low))
        for low, high in zip(cuts, [*cuts[1:], None], strict=True)
    ]
    return [(interval, kind) for interval, kind in found if all(bags[index].size for index in kind)]
