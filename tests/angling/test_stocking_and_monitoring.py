"""Stocking, and rules that wait on a count."""

import numpy as np
import pytest
from angling.pond import SURVIVAL, counting, first_year, pond, sized, yearly
from scipy import stats
from small_studies import run, series

from riversim import InputError

HATCHERY = {"max_age": 3, "sterile": True, "survival": {"annual": SURVIVAL}}


def test_stocked_fish_survive_release_then_age_and_cost_is_for_all_released(tmp_path):
    stocking = {"age": 1, "number": 500, "survival": 0.8, "cost": 2.5, "years": "2002-2003"}
    measures = counting("abundance", "stocked", "cost") | {"two": {"quantity": "abundance", "ages": 2}}
    found = yearly(tmp_path, pond({"hatchery": HATCHERY}, stocking=stocking, measures=measures, years=5))
    assert found["abundance"] == pytest.approx([0, 400, 640, 384, 230.4])
    assert found["two"] == pytest.approx([0, 0, 240, 240, 0])
    assert found["stocked"] == pytest.approx([0, 400, 400, 0, 0])
    assert found["cost"] == pytest.approx([0, 1250, 1250, 0, 0])


def test_a_number_is_shared_by_its_sections_and_seasons_and_rules_add_up(tmp_path):
    measures = counting("stocked", "cost") | {"here": {"quantity": "stocked", "section": "upper", "season": "b"}}
    stocking = [{"age": 0, "number": 1200, "cost": 1}, {"age": 2, "number": 50, "section": "upper", "season": "b"}]
    seasons = {"a": "01-01", "b": "03-01", "c": "11-01"}
    data = pond(
        {"hatchery": HATCHERY}, seasons=seasons, sections=("upper", "lower"), stocking=stocking, measures=measures
    )
    assert first_year(tmp_path, data) == pytest.approx({"stocked": 1250, "here": 250, "cost": 1200})


def test_stocking_under_the_baseline_is_part_of_the_start(tmp_path):
    rules = {"stocking": {"age": 1, "number": 400}, "alternatives": {"as_now": {}, "stop": {"stocking": []}}}
    data = pond({"hatchery": HATCHERY}, measures=counting("abundance"), years=2, **rules)
    assert yearly(tmp_path, data)["abundance"] == pytest.approx([1000, 1000])
    assert yearly(tmp_path, data, "stop")["abundance"] == pytest.approx([600, 360])


@pytest.mark.parametrize(("weight", "left"), [(1, 600 / 1800), (0.5, 600 / 1200)])
def test_sterile_fish_crowd_wild_ones_out_of_a_shared_capacity(tmp_path, weight, left):
    wild = sized(8, max_age=1, capacity={"ages": 0, "fish": 600, "shared_with": {"hatchery": weight}})
    measures = {name: {"quantity": "abundance", "species": name, "ages": 1} for name in ("wild", "hatchery")}
    stocking = {"species": "hatchery", "age": 0, "number": 2000, "years": 2001}
    found = yearly(tmp_path, pond({"wild": wild, "hatchery": HATCHERY}, stocking=stocking, measures=measures, years=3))
    assert found["wild"] == pytest.approx([600, 600 * left, 600])
    assert found["hatchery"] == pytest.approx([0, 1200 * left, 0])


def test_stocked_fish_of_a_wild_species_spawn_and_sterile_ones_do_not(tmp_path):
    wild = sized(8, 0, maturity={"age": 0}, spawning={"female_fraction": 0.5, "fecundity": {"a": 100, "b": 0}})
    stocking = {"age": 0, "number": 80}
    data = pond({"wild": wild, "hatchery": HATCHERY}, stocking=stocking, measures=counting("eggs", "abundance", ages=0))
    assert first_year(tmp_path, data) == pytest.approx({"eggs": 40 * 0.5 * 100, "abundance": 80})


def watched(when, counts=(1000, 1000, 100, 1000, 100, 100, 1000, 1000), wild=None, **top):
    """A run in which the wild fry are `counts`, and one hatchery fish is released whenever the rule is in force."""
    fry = [{"species": "wild", "age": 0, "number": count, "years": 2001 + year} for year, count in enumerate(counts)]
    rule = {"species": "hatchery", "age": 1, "number": 1, "when": {"measure": "fry"} | when}
    measures = {
        "acted": {"quantity": "stocked", "species": "hatchery"},
        "fry": {"quantity": "abundance", "species": "wild"},
    } | top.pop("measures", {})
    species = {"wild": wild or sized(3, 0), "hatchery": HATCHERY}
    return pond(species, stocking=[*fry, rule], measures=measures, **{"years": len(counts)} | top)


@pytest.mark.parametrize(
    ("when", "acted"),
    [
        ({"below": 500}, [0, 0, 0, 1, 0, 1, 1, 0]),
        ({"below": 500, "delay": 2}, [0, 0, 0, 0, 1, 0, 1, 1]),
        ({"below": 500, "permanent": True}, [0, 0, 0, 1, 1, 1, 1, 1]),
        ({"above": 500}, [0, 1, 1, 0, 1, 0, 0, 1]),
        ({"below": 100}, [0] * 8),
        ({"above": 1000}, [0] * 8),
        ({"above": 0, "delay": 20}, [0] * 8),
    ],
)
def test_a_rule_acts_in_the_years_after_its_count(tmp_path, when, acted):
    assert yearly(tmp_path, watched(when))["acted"] == pytest.approx(acted)


def test_survey_error_is_lognormal_with_the_stated_cv_and_new_each_year(tmp_path):
    chance = stats.lognorm(np.sqrt(np.log(1.25)), scale=1000 / np.sqrt(1.25)).cdf(700)  # mean 1000, cv 0.5
    when, counts = {"below": 700, "error_cv": 0.5}, [1000] * 4
    found = yearly(tmp_path, watched(when, counts, replicates=20_000))
    assert found["fry"] == pytest.approx(counts)
    assert found["acted"] == pytest.approx([0, chance, chance, chance], abs=0.012)
    found = yearly(tmp_path, watched(when | {"permanent": True}, counts, replicates=20_000))
    assert found["acted"] == pytest.approx(1 - (1 - chance) ** np.arange(4), abs=0.012)


def test_each_replicate_reacts_to_its_own_count(tmp_path):
    wild = sized(3, recruitment={"fixed": 1000, "sd": 0.8})
    measures = {"first": {"quantity": "abundance", "species": "wild", "years": 2001}}
    data = watched({"below": 600}, [], wild, years=2, replicates=300, measures=measures)
    table = run(tmp_path, data).replicates.pivot(index="replicate", columns="measure", values="value")
    assert 0.2 < (table["first"] < 600).mean() < 0.6
    assert (table["acted"] * 2).to_numpy() == pytest.approx((table["first"] < 600).to_numpy(float))


@pytest.mark.parametrize(("threshold", "acted"), [("3.1 in", [0, 1]), ("2.9 in", [0, 0])])
def test_a_threshold_takes_the_unit_of_its_measure(tmp_path, threshold, acted):
    measures = {"size": {"quantity": "mean_length", "species": "wild"}}
    data = watched({"measure": "size", "below": threshold}, [5, 5], measures=measures)
    assert yearly(tmp_path, data)["acted"] == pytest.approx(acted)


def test_a_rule_can_watch_one_measure_over_another(tmp_path):
    measures = {"all": {"quantity": "abundance"}, "share": {"quantity": "abundance", "species": "wild", "over": "all"}}
    data = watched({"measure": "share", "above": 0.9}, [5, 5, 5, 100, 5], measures=measures)
    assert series(run(tmp_path, data), "acted") == pytest.approx([0, 1, 0, 0, 1])


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ({"below": 5, "delay": 0}, "at least 1"),
        ({"below": 5, "above": 1}, "contradict"),
        ({}, "below, above"),
        ({"measure": "fri", "below": 5}, "fry"),
    ],
)
def test_conditions_that_cannot_be_watched(tmp_path, when, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, watched(when))
