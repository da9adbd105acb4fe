"""Every trout bag and size limit of the South Fork Snake from 1974 to 2008 (High and others 2008, appendix A).

Each is written as the manual has it, and set against anglers who follow the printed words.
"""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from angling.pond import INCH, pond, sized, yearly
from angling.trips import fish_trips

SPECIES = ("cutthroat", "hybrid", "rainbow", "brown")
SECTIONS = ("dam_to_irwin", "irwin_to_heise", "below_heise")
CLASSES = [(0, 8), (8, 10), (10, 12), (12, 14), (14, 16), (16, 18), (18, 40)]  # inches; no limit cuts through one
KIND, INCHES = np.repeat(SPECIES, len(CLASSES)), np.tile([low + 1 for low, _ in CLASSES], len(SPECIES))
ALL, CT, HYB, BRN = INCHES > 0, KIND == "cutthroat", KIND == "hybrid", KIND == "brown"
SIX = [(6, ALL), (2, INCHES > 16)]


def between(low, high):
    return (low < INCHES) & (high > INCHES)


def as_printed(year, section):
    """The fish that may not be kept, and the bags."""
    if year <= 1975:
        return ~ALL, [(10, ALL), (2, INCHES > 14)]
    if year == 1976:
        return ~ALL, [(10, ALL), (5, INCHES > 12), (2, INCHES > 18)]
    if year <= 1989:
        special = section == "irwin_to_heise" if year < 1988 else section != "below_heise"
        native = (CT if year == 1984 else CT | HYB) & (special and year >= 1984)
        return native & between(10, 16), [*SIX, (2, native)]
    if year <= 1991:
        return (CT | HYB) & between(8, 16), [(6, ALL), (2, CT | HYB)]
    if year <= 1998:
        return between(8, 16), [(2, ALL)]
    if year == 1999:
        return (CT | HYB | BRN) & between(8, 16), [(6, ALL), (2, CT | HYB | BRN)]
    if year <= 2003:
        return (CT | BRN) & (INCHES < 16), [(6, ALL), (2, CT | BRN)]
    return CT | BRN & (INCHES < 16), [(2, BRN)]


def rules_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "regulations.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d{4})(?:–(\d{4}))? \|[^|]*\|(.*)\|$", page, re.MULTILINE)
    return [
        yaml.safe_load(rule) | {"years": f"{first}-{last or first}"}
        for first, last, rules in rows
        for rule in re.findall(r"`(\{.*?\})`", rules)
    ]


@pytest.fixture(scope="module")
def creel(tmp_path_factory):
    """The whole history in one run, on a stock too large to thin."""
    trout = sized(14, 1e9, survival={"annual": 1})
    trout["growth"]["cv"] = 0.28
    measures = {
        f"{quantity} {section} {species} {low}": {"quantity": quantity, "section": section, "species": species}
        | {"min_length": low * INCH, "max_length": high * INCH}
        for quantity in ("catch", "harvest")
        for section in SECTIONS
        for species in SPECIES
        for low, high in CLASSES
    }
    data = pond(
        dict.fromkeys(SPECIES, trout),
        sections=SECTIONS,
        fishing={"catch_rate": 1e-6, "catch_per_trip": 9, "dispersion": 1.5},
        regulations=rules_in_the_manual(),
        measures=measures,
        start_year=1974,
        years=35,
    )
    found = yearly(tmp_path_factory.mktemp("south_fork"), data)

    def of(quantity, section, year):
        return np.array(
            [found[f"{quantity} {section} {one} {low}"][year - 1974] for one in SPECIES for low, _ in CLASSES]
        )

    return of


@pytest.mark.parametrize("year", [1974, 1976, 1977, 1984, 1985, 1988, 1990, 1992, 1999, 2000, 2004])
def test_each_rule_behaves_as_it_reads(creel, year):
    for section in SECTIONS if 1984 <= year <= 1989 else SECTIONS[:1]:
        protected, bags = as_printed(year, section)
        catch, harvest = creel("catch", section, year), creel("harvest", section, year)
        caught, kept = fish_trips(np.random.default_rng(year), 60_000, 9, 1.5, catch, ~protected, bags)
        assert (harvest[protected] < 1e-9).all()
        assert harvest / catch == pytest.approx(kept / caught, abs=0.02)
        assert harvest.sum() / catch.sum() == pytest.approx(kept.sum() / caught.sum(), rel=0.01)


def test_the_rules_change_in_the_years_printed_and_in_no_other(creel):
    harvests = np.array([[creel("harvest", section, year) for section in SECTIONS] for year in range(1974, 2009)])
    changed = 1975 + np.flatnonzero(np.abs(np.diff(harvests, axis=0)).max(axis=(1, 2)) > 1e-3)
    assert changed.tolist() == [1976, 1977, 1984, 1985, 1988, 1990, 1992, 1999, 2000, 2004]
