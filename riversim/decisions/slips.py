"""Fishing rules and regulations that are valid, but are unlikely to be what their writer meant."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from riversim.biology.regulations import BANS, LIMITS, among_fish_of, in_years_of, lifts, same_condition
from riversim.study.document import Key, dotted
from riversim.study.fields import walk
from riversim.study.management import Fishing, Management, Regulation
from riversim.study.river import River
from riversim.study.schema import StudySpec

SHORTEST_MEANT = 50.0  # mm; a shorter limit was most likely typed in inches or centimetres
_LENGTHS = {
    "l_inf",
    "min_length",
    "max_length",
    "protected_slot",
    "harvest_slot",
    "length_50",
    "stock_length",
    "quality_length",
}


def slips(spec: StudySpec) -> list[str]:
    """Sentences for the study's warnings."""
    found = list(_short_lengths(spec))
    for management in map(spec.managed, spec.alternatives):
        found += [*_replaced_fishing(management.fishing, spec.river), *_replaced_keys(management, spec.river)]
        found += _poaching(management)
    return list(dict.fromkeys(found))


def _short_lengths(spec: StudySpec) -> Iterator[str]:
    lengths: list[tuple[Key, float]] = []

    def visit(key: Key, value: Any) -> None:
        names = [name for name in key if isinstance(name, str)]
        if isinstance(value, float) and (names[-1] in _LENGTHS or names[-2:] == ["bag_over", "length"]):
            lengths.append((key, value))

    walk(spec, visit)
    for key, length in lengths:
        if length < SHORTEST_MEANT and (length > 0 or key[-1] == "max_length"):
            mend = f"For inches, write `{length:g} in`." if length else "For no maximum, leave it out."
            yield f"{dotted(key)} is only {length:g} mm: a length with no unit is in millimetres. {mend}"


def _covers(later: Fishing | Regulation, earlier: Fishing | Regulation, river: River) -> bool:
    """Whether the later rule is in force wherever and whenever the earlier one is."""
    with_it = later.when is None or same_condition(later, earlier)
    return with_it and in_years_of(earlier, later) and among_fish_of(earlier, later, river)


def _replaced_fishing(rules: Sequence[Fishing], river: River) -> Iterator[str]:
    for earlier, later in combinations(rules, 2):
        if _covers(later, earlier, river):
            yield (
                f"The rule {dotted(earlier.key)} never acts, as {dotted(later.key)} replaces it. Fishing rules do not "
                "add up: give one for all anglers together, and put a general rule before its exceptions."
            )


def _replaced_keys(management: Management, river: River) -> Iterator[str]:
    for earlier, later in combinations(management.regulations, 2):
        same_species = set(earlier.species or river.species) == set(later.species or river.species)
        for key in earlier.given(*LIMITS, *BANS) if _covers(later, earlier, river) else ():
            own, other = getattr(earlier, key), getattr(later, key)
            replaced = other is not None and other != own and (same_species or key not in ("bag", "bag_over"))
            if replaced or (key in BANS and own and other is None and lifts(later, earlier, river)):
                yield (
                    f"`{key}` in {dotted(earlier.key)} never acts, as {dotted(later.key)} comes later and contradicts "
                    "it. Put a general rule before its exceptions."
                )


def _poaching(management: Management) -> Iterator[str]:
    for rule in management.fishing if management.regulations else ():
        if rule.noncompliance > 1 - rule.voluntary_release + 1e-12:
            yield (
                f"In {dotted(rule.key)}, anglers keep more of the illegal fish (`noncompliance`) than of the legal "
                "(1 less `voluntary_release`), so a stricter rule raises the harvest."
            )
