"""Bag limits, against anglers' trips simulated one fish at a time."""

import numpy as np
import pytest
from angling.pond import M, baranov, counting, first_year, pond, sized, yearly
from angling.trips import fish_trips, fish_year

SMALL, LARGE = sized(11, 3000), sized(18, 1500)


def anglers(rate, trips, dispersion, **habits):
    return {"catch_rate": rate, "effort": trips * 5, "hours_per_trip": 5, "dispersion": dispersion, **habits}


def by_species(names):
    return {name: {"quantity": "harvest", "species": name} for name in names}


@pytest.mark.parametrize(
    ("rate", "trips", "bag", "dispersion"),
    [(0.8, 300, 2, 1), (2, 150, 6, 0.5), (1, 400, 1, 20), (30, 3000, 2, 1), (100, 3000, 2, 0.5)],
    ids=["two fish", "six, uneven anglers", "one, even anglers", "put and take", "emptied in weeks"],
)
def test_one_bag(tmp_path, rate, trips, bag, dispersion):
    fishing = anglers(rate, trips, dispersion, voluntary_release=0.2, hooking_mortality=0.1)
    found = first_year(tmp_path, pond(fishing=fishing, regulations={"bag": bag}))
    steps = 200 if rate < 10 else 1000
    caught, kept, _ = fish_year(
        [1000], M, rate, trips, dispersion, [True], [(bag, [1])], release=0.2, hooking=0.1, steps=steps
    )
    assert found["harvest"] == pytest.approx(kept[0], rel=0.015)
    assert found["catch"] == pytest.approx(caught[0], rel=0.015)
    assert found["release_deaths"] == pytest.approx(0.1 * (found["catch"] - found["harvest"]))


SEVERAL = {
    "6, only 2 over 16": ({"bag": 6, "bag_over": {"length": "16 in", "bag": 2}}, [(6, [1, 1]), (2, [0, 1])]),
    "any number, only 1 over 16": ({"bag_over": {"length": "16 in", "bag": 1}}, [(1, [0, 1])]),
    "shared": ({"bag": 3}, [(3, [1, 1])]),
    "one each": ([{"species": "small", "bag": 3}, {"species": "large", "bag": 1}], [(3, [1, 0]), (1, [0, 1])]),
    "one within a shared one": ([{"bag": 4}, {"species": "small", "bag": 2}], [(4, [1, 1]), (2, [1, 0])]),
    "the same, in the other order": ([{"species": "small", "bag": 2}, {"bag": 4}], [(4, [1, 1]), (2, [1, 0])]),
    "one species free": ({"species": "large", "bag": 1}, [(1, [0, 1])]),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_several_bags(tmp_path, name):
    rules, bags = SEVERAL[name]
    species = {"small": SMALL, "large": LARGE}
    data = pond(species, fishing=anglers(1.2, 600, 0.8), regulations=rules, measures=by_species(species))
    _, kept, _ = fish_year([3000, 1500], M, 1.2, 600, 0.8, [True, True], bags, steps=200)
    assert first_year(tmp_path, data) == pytest.approx(dict(zip(species, kept, strict=True)), rel=0.015)


def test_a_nested_bag_within_one_species_follows_the_spread_of_length(tmp_path):
    trout = sized(15, 1e9)  # too many to thin, and 16 inches is two thirds of a standard deviation above the mean
    trout["growth"]["cv"] = 0.1
    rule = {"bag": 6, "bag_over": {"length": "16 in", "bag": 2}}
    measures = counting("catch", "harvest") | {"over": {"quantity": "harvest", "min_length": "16 in"}}
    fishing = {"catch_rate": 1e-5, "catch_per_trip": 5, "dispersion": 1}
    data = pond({"trout": trout | {"survival": {"annual": 1}}}, fishing=fishing, regulations=rule, measures=measures)
    found, bags = first_year(tmp_path, data), [(6, [1, 1]), (2, [0, 1])]
    caught, kept = fish_trips(np.random.default_rng(1), 200_000, 5, 1, np.array([0.7475, 0.2525]), [True, True], bags)
    assert found["harvest"] / found["catch"] == pytest.approx(kept.sum() / caught.sum(), rel=0.01)
    assert found["over"] / found["catch"] == pytest.approx(kept[1] / caught.sum(), rel=0.01)


def test_a_bag_of_one_keeps_a_fish_from_each_trip_that_catches_any(tmp_path):
    """With a dispersion of 1 the catch is geometric: with a mean of m, a share m / (1 + m) of trips catch a fish."""
    trout, fishing = sized(12, 1e9, survival={"annual": 1}), {"catch_rate": 1e-6, "catch_per_trip": 3, "dispersion": 1}
    alternatives = {"usual": {}, "doubled": {"stocking": {"age": 0, "number": 1e9}}}
    data = pond({"trout": trout}, fishing=fishing, regulations={"bag": 1}, alternatives=alternatives)
    trips = 1000 / 3
    assert first_year(tmp_path, data)["harvest"] == pytest.approx(trips * 3 / 4, rel=1e-4)
    assert first_year(tmp_path, data, "doubled")["harvest"] == pytest.approx(trips * 6 / 7, rel=1e-4)


def test_a_bag_that_never_fills_is_no_bag_and_a_bag_of_none_is_catch_and_release(tmp_path):
    def kept(bag):
        return first_year(tmp_path, pond(fishing=anglers(1, 500, 1), regulations={"bag": bag}))["harvest"]

    assert kept(1_000_000) == pytest.approx(baranov(1))
    assert 0 == kept(0) < kept(1) < kept(2) < kept(6) < kept(1_000_000)


def test_closing_one_species_leaves_the_trips_after_another_as_they_were(tmp_path):
    fishing = [{"species": "small", "catch_rate": 0.2, "catch_per_trip": 4}, {"species": "large", "catch_rate": 2}]
    bag = {"species": "small", "bag": 1}
    alternatives = {"open": {}, "closed": {"regulations": [bag, {"species": "large", "closed": True}]}}
    species = {"small": SMALL, "large": LARGE}
    data = pond(species, fishing=fishing, regulations=bag, measures=by_species(species), alternatives=alternatives)
    assert first_year(tmp_path, data, "closed") == pytest.approx(first_year(tmp_path, data) | {"large": 0})


def test_cutting_the_year_or_the_river_in_two_changes_no_bag(tmp_path):
    rules = {"fishing": anglers(2, 300, 1, hooking_mortality=0.1), "regulations": {"bag": 2}}
    whole = first_year(tmp_path, pond(**rules))
    assert first_year(tmp_path, pond(seasons={"a": "01-01", "b": "05-17"}, **rules)) == pytest.approx(whole, rel=1e-3)
    assert first_year(tmp_path, pond(sections=("upper", "lower"), **rules)) == pytest.approx(whole)


@pytest.mark.parametrize("whole_fish", [False, True])
@pytest.mark.parametrize("plus_group", [False, True])
def test_every_fish_is_accounted_for(tmp_path, plus_group, whole_fish):
    """The year's first census comes before any birthday or stocking, so the next one holds its survivors."""
    growth = {"l_inf": 500, "k": 0.35, "cv": 0.1, "groups": 3}
    wild = {"max_age": 5, "plus_group": plus_group, "growth": growth, "survival": {"annual": 0.6, "sd": 0.1}}
    wild |= {"recruitment": {"season": "b", "fixed": 4000, "sd": 0.5}}
    wild |= {"movement": {"season": "c", "from": "upper", "to": {"lower": 0.2, "out": 0.1}}}
    wild |= {"capacity": {"ages": 1, "season": "c", "fish": 900, "shared_with": "hatchery"}}
    hatchery = {"max_age": 3, "sterile": True, "growth": growth, "survival": {"annual": 0.3}}
    gains, losses = ("recruits", "stocked"), ("harvest", "release_deaths", "natural_deaths", "emigrants")
    data = pond(
        {"wild": wild, "hatchery": hatchery},
        seasons={"a": "01-01", "b": "04-01", "c": "09-01"},
        sections=("upper", "lower"),
        fishing=anglers(1, 900, 1, hooking_mortality=0.1, noncompliance=0.05, effort_response=0.5),
        regulations={"bag": 3, "min_length": "8 in", "bag_over": {"length": "14 in", "bag": 1}},
        stocking={"species": "hatchery", "season": "b", "age": 1, "number": 1000, "survival": 0.8},
        measures=counting("abundance", *gains, *losses),
        years=6,
        replicates=20,
        whole_fish=whole_fish,
    )
    found = yearly(tmp_path, data)
    assert all((found[name] > 0).all() for name in found)
    left = found["abundance"] + sum(found[name] for name in gains) - sum(found[name] for name in losses)
    assert found["abundance"][1:] == pytest.approx(left[:-1], rel=1e-9)


def test_natural_deaths_under_a_bag_are_those_of_the_fish_that_were_there(tmp_path):
    """Captures and natural deaths are both in proportion to the mean stock, whatever the bag does to it."""
    fishing, measures = anglers(2, 300, 1, hooking_mortality=0.2), counting("catch", "natural_deaths")
    data = pond({"trout": sized(12, plus_group=True)}, fishing=fishing, regulations={"bag": 2}, measures=measures)
    found = first_year(tmp_path, data)
    assert found["natural_deaths"] == pytest.approx(found["catch"] / 2 * M)
