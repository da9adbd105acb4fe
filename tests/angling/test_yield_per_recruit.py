"""Yield per recruit, against rFAMS and against quadrature over one cohort's life."""

import json

import numpy as np
import pytest
from angling.pond import counting, first_year, pond
from scipy import integrate, stats

L_INF, K, T0, LIFESPAN = 480.0, 0.35, -0.2, 8


def cohort(mortality, lifespan=LIFESPAN, weight=(1.2e-5, 2.95), **growth):
    return {
        "max_age": lifespan - 1,
        "plus_group": False,
        "growth": {"l_inf": L_INF, "k": K, "t0": T0} | growth,
        "weight": dict(zip("ab", weight, strict=True)),
        "recruitment": {"fixed": 1000},
        "survival": {"mortality": mortality},
    }


def rfams_study(inputs):
    life = inputs["lhparms"]
    trout = cohort(
        -float(np.log1p(-inputs["cm"])),
        life["tmax"],
        (10 ** life["LWalpha"], life["LWbeta"]),
        l_inf=life["Linf"],
        k=life["K"],
        t0=life["t0"],
    )
    trout["recruitment"]["fixed"] = life["N0"]

    def rate(key):
        return {"catch_rate": -float(np.log1p(-inputs[key]))}

    if "minLL" in inputs:
        fishing, rule = rate("cf"), {"min_length": inputs["minLL"]}
    elif inputs["cfin"]:
        fishing, rule = rate("cfin"), {"harvest_slot": [inputs["lowerSL"], inputs["upperSL"]]}
    else:  # the two sides of the slot differ in their rates: change over at the first birthday inside it
        inside = int(np.ceil(life["t0"] - np.log1p(-inputs["lowerSL"] / life["Linf"]) / life["K"]))
        fishing = [rate("cfunder"), rate("cfabove") | {"ages": f"{inside}+"}]
        rule = {"min_length": inputs["recruitmentTL"], "protected_slot": [inputs["lowerSL"], inputs["upperSL"]]}
    return pond({"trout": trout}, fishing=fishing, regulations=rule, measures=counting("harvest", "yield"))


def test_every_case_of_rfams(shared, tmp_path):
    cases = json.loads((shared / "reference" / "yield_per_recruit.json").read_text(encoding="utf-8"))["cases"]
    assert len(cases) >= 6
    for case in cases:
        found = first_year(tmp_path, rfams_study(case["inputs"]))
        assert found["yield"] * 1000 == pytest.approx(case["rfams_yield_g"], rel=1e-3), case["id"]
        assert found["harvest"] == pytest.approx(case["by_integration"]["nharvest"], rel=1e-3), case["id"]


def one_life(legal, *, rate=0.9, mortality=0.4, release=0.0, hooking=0.0, poached=0.0, vulnerable=np.ones_like, cv=0):
    """Catch, harvest, yield and release deaths of 1,000 recruits, on a fine grid of age and length."""
    age = np.linspace(0, LIFESPAN, 2001 if cv else 80_001)
    spread = stats.norm.ppf((np.arange(1000) + 0.5) / 1000) if cv else np.zeros(1)
    length = np.outer(L_INF * (1 - np.exp(-K * (age - T0))), 1 + cv * spread)
    caught = rate * vulnerable(length)
    kept = caught * np.where(legal(length), 1 - release, poached)
    rates = {
        "catch": caught,
        "harvest": kept,
        "yield": kept * 1.2e-5 * length**2.95 / 1000,
        "release_deaths": (caught - kept) * hooking,
    }
    dying = mortality + (kept + rates["release_deaths"]).mean(axis=1)
    alive = 1000 * np.exp(-integrate.cumulative_trapezoid(dying, age, initial=0))
    return {name: integrate.trapezoid(alive * each.mean(axis=1), age) for name, each in rates.items()}


RULES = {
    "none": ({}, lambda length: length > 0),
    "minimum": ({"min_length": "12 in"}, lambda length: length >= 304.8),
    "maximum": ({"max_length": 250}, lambda length: length < 250),
    "protected": ({"protected_slot": [220, 380]}, lambda length: (length < 220) | (length >= 380)),
    "harvest slot": ({"harvest_slot": [220, 380]}, lambda length: (length >= 220) & (length < 380)),
    "both": (
        {"min_length": 150, "protected_slot": [220, 380]},
        lambda length: (length >= 150) & ((length < 220) | (length >= 380)),
    ),
    "above l_inf": ({"min_length": 500}, lambda length: length >= 500),
    "catch and release": ({"catch_and_release": True}, lambda length: length < 0),
}
EVERYTHING = counting("catch", "harvest", "yield", "release_deaths")
FOUR_SEASONS = {"a": "01-01", "b": "02-11", "c": "06-23", "d": "11-05"}


@pytest.mark.parametrize("name", RULES)
def test_fish_of_one_length_at_age(tmp_path, name):
    rule, legal = RULES[name]
    data = pond({"trout": cohort(0.4)}, fishing={"catch_rate": 0.9}, regulations=rule, measures=EVERYTHING)
    assert first_year(tmp_path, data) == pytest.approx(one_life(legal), rel=1e-3)


@pytest.mark.parametrize("seasons", [None, FOUR_SEASONS], ids=["one season", "four"])
@pytest.mark.parametrize("name", RULES)
def test_spread_of_length_with_every_habit_of_anglers(tmp_path, name, seasons):
    rule, legal = RULES[name]
    habits = {"voluntary_release": 0.3, "hooking_mortality": 0.15, "noncompliance": 0.08}
    fishing = {"catch_rate": 0.9, "vulnerability": {"length_50": 200, "length_95": 270}, **habits}
    data = pond(
        {"trout": cohort(0.4, cv=0.12)}, seasons=seasons, fishing=fishing, regulations=rule, measures=EVERYTHING
    )
    expected = one_life(
        legal, release=0.3, hooking=0.15, poached=0.08, vulnerable=lambda mm: 1 / (1 + 19 ** ((200 - mm) / 70)), cv=0.12
    )
    assert first_year(tmp_path, data) == pytest.approx(expected, rel=2e-3)


def test_growth_groups_approach_fish_that_keep_their_rank_for_life(tmp_path):
    """Under a minimum length the fast growers go first, so the old fish that are left are the slow ones."""
    own_l_inf = L_INF * (1 + 0.12 * stats.norm.ppf((np.arange(4000) + 0.5) / 4000))
    legal_at = T0 - np.log(np.maximum(1 - 350 / own_l_inf, 1e-300)) / K
    alive = np.exp(-0.3 * 6 - 1.0 * np.maximum(6 - legal_at, 0))
    expected = np.average(own_l_inf, weights=alive) * (1 - np.exp(-K * (6 - T0)))

    def old_fish(groups, rate=1.0):
        trout, measures = cohort(0.3, cv=0.12, groups=groups), counting("mean_length", "abundance", ages=6)
        rules = {"fishing": {"catch_rate": rate}, "regulations": {"min_length": 350}}
        return first_year(tmp_path, pond({"trout": trout}, measures=measures, **rules))

    unfished = L_INF * (1 - np.exp(-K * (6 - T0)))
    assert old_fish(1)["mean_length"] == pytest.approx(unfished)
    assert old_fish(15, rate=0)["mean_length"] == pytest.approx(unfished)
    assert expected < 0.9 * unfished
    assert old_fish(15)["mean_length"] == pytest.approx(expected, rel=0.02)
    assert old_fish(15)["abundance"] == pytest.approx(1000 * alive.mean(), rel=0.05)
    assert old_fish(1)["mean_length"] > old_fish(3)["mean_length"] > old_fish(15)["mean_length"]
