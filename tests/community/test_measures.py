"""Seasonal growth, production, exported biomass, and measures made of others."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from small_communities import TWO_SECTIONS, community, measure, plain, start
from small_studies import run

from riversim.estimators import yct_index

QUARTERS = {"summer": "07-01", "autumn": "10-01", "winter": "01-01", "spring": "04-01"}
QUARTER_DAYS = [0, 92, 184, 274, 365]
PEAK = 31 / 365  # 1 August, from the birthday


def length(age, amplitude=0.0):
    """Growth whose rate swings as a cosine about its peak, by integrating that rate."""
    grown = quad(lambda t: 1 + amplitude * np.cos(2 * np.pi * (t - PEAK)), -0.3, age)[0]
    return 400 * (1 - np.exp(-0.35 * grown))


def kilograms(age, amplitude=0.0):
    return 1e-5 * length(age, amplitude) ** 3 / 1000


def growing(amplitude=0.0, cv=0.0, **changes):
    growth = {"l_inf": 400, "k": 0.35, "t0": -0.3, "cv": cv, "seasonal": {"amplitude": amplitude, "peak": "08-01"}}
    base = {"spawning": {"season": "summer"}, "recruitment": {"season": "summer", "alpha": 0}, "max_age": 4}
    return plain(growth=growth, weight={"a": 1e-5, "b": 3}, **(base | changes))


def cohort(species, measures, seasons=QUARTERS, **top):
    """1,000 fish on their first birthday."""
    return community({"one": species}, seasons=seasons, initial=start(one=[0, 1000]), measures=measures, **top)


@pytest.mark.parametrize("amplitude", [0, 0.6, 1])
def test_seasonal_growth_follows_its_rate(paths, amplitude):
    found = paths(cohort(growing(amplitude), {name: measure("mean_length", season=name) for name in QUARTERS}))
    for year in (0, 1):
        expected = [length(1 + year + day / 365, amplitude) for day in QUARTER_DAYS[:4]]
        assert [found[name][year] for name in QUARTERS] == approx(expected)


def test_the_peak_is_a_date_whichever_season_opens_the_year(paths):
    seasons = {name: QUARTERS[name] for name in ("winter", "spring", "summer", "autumn")}
    found = paths(cohort(growing(0.8), {name: measure("mean_length", season=name) for name in seasons}, seasons))
    assert (found["spring"][0], found["autumn"][0]) == approx((length(1 + 274 / 365, 0.8), length(2 + 92 / 365, 0.8)))


@pytest.mark.parametrize("seasons", [QUARTERS, {"summer": "07-01"}])
@pytest.mark.parametrize(("survival", "fishing", "amplitude"), [(1, 0, 0), (0.5, 0, 0), (0.3, 0.8, 0.9), (0.02, 0, 1)])
def test_production_is_the_integral_of_numbers_over_weight(paths, seasons, survival, fishing, amplitude):
    """By parts, it is the gain in biomass plus the weight of the dead."""
    z = fishing - np.log(survival)
    dead = quad(lambda t: z * np.exp(-z * t) * kilograms(1 + t, amplitude), 0, 1)[0]
    expected = 1000 * (np.exp(-z) * kilograms(2, amplitude) - kilograms(1, amplitude) + dead)
    species, management = growing(amplitude, survival=[{"annual": survival}]), {"fishing": [{"catch_rate": fishing}]}
    found = paths(cohort(species, {"grown": measure("production")}, seasons, management=management))
    assert found["grown"][0] == approx(expected, rel=2e-3)


def test_production_counts_the_spread_of_length_and_the_eggs_where_they_are_shed(paths):
    spawning = {"season": "summer", "egg_weight": 0.05, "runs": {"from": "main", "to": {"creek": 0.4}}}
    species = growing(cv=0.1, spawning=spawning, survival=[{"annual": 1}])
    measures = {name: measure("production", section=name) for name in TWO_SECTIONS}
    measures["per_km"] = measure("production", section="main", per_km=True)
    found = paths(cohort(species, measures, sections=TWO_SECTIONS))
    eggs = 1000 * 100 * 0.05 / 1000
    grown = 1000 * (kilograms(2) - kilograms(1)) * (1 + 3 * 0.1**2)  # the third moment of a normal
    assert (found["main"][0], found["creek"][0]) == approx((grown + 0.6 * eggs, 0.4 * eggs))
    assert found["per_km"] == approx(found["main"] / 4)


def test_exported_biomass_is_the_weight_of_the_leavers_when_they_leave(paths):
    sections = TWO_SECTIONS | {"pond": {}}
    moves = [{"season": "autumn", "from": "main", "to": {"creek": 0.3, "pond": 0.2, "out": 0.1}}]
    chosen = {"main": "main", "two": ["main", "creek"], "river": None, "creek": "creek"}
    measures = {name: measure("biomass_exported", section=section) for name, section in chosen.items()}
    measures |= {"fish": measure("emigrants", section="main"), "early": measure("biomass_exported", season="summer")}
    found = paths(cohort(growing(0.7, movement=moves), measures, sections=sections))
    alive = 1000 * 0.5 ** (184 / 365)
    standing = alive * kilograms(1 + 184 / 365, 0.7)
    assert [found[name][0] for name in chosen] == approx([0.6 * standing, 0.3 * standing, 0.1 * standing, 0])
    assert (found["fish"][0], found["early"][0]) == approx((0.6 * alive, 0))


def test_fish_that_leave_on_the_eve_of_their_birthday_have_a_full_years_weight(paths):
    species = growing(movement=[{"season": "spring", "to": {"out": 1}}])
    found = paths(cohort(species, {"exported": measure("biomass_exported")}))
    assert found["exported"] == approx([500 * kilograms(2), 0])


def yearlings(cutthroat, rainbow, brown):
    species = dict.fromkeys(("cutthroat", "rainbow", "brown"), plain())
    measures = {name: measure("abundance", name, ages=1) for name in species}
    terms = {"cutthroat": 3.083e-4, "rainbow": -2.359e-4, "share": 2.559}
    measures |= {
        "all": measure("abundance", ages=1),
        "share": measure("abundance", "cutthroat", ages=1, over="all"),
        "ratio": measure("abundance", "cutthroat", ages=1, over="rainbow"),
        "index": measure("index", terms=terms, constant=0.1),
    }
    initial = start(cutthroat=[0, cutthroat], rainbow=[0, rainbow], brown=[0, brown])
    goals = {"ahead": {"measure": "ratio", "above": 1}}
    return community(species, years=1, initial=initial, measures=measures, goals=goals)


def test_the_recruit_ratio_and_the_yct_index(paths):
    found = paths(yearlings(2274, 2204, 1455))
    assert found["ratio"] == approx(2274 / 2204)
    assert found["index"] == approx(0.701074 - 0.519924 + 2.559 * 2274 / 5933 + 0.1, abs=1e-6)
    assert found["index"] == approx(yct_index(2274, 2204, 2274, 5933).estimate)


@pytest.mark.parametrize(("cutthroat", "rainbow", "met"), [(10, 9, 1), (10, 10, 0), (10, 0, 1), (0, 0, 0)])
def test_more_cutthroat_than_rainbow_is_judged_rightly_even_with_no_rainbow(tmp_path, cutthroat, rainbow, met):
    results = run(tmp_path, yearlings(cutthroat, rainbow, 5))
    assert results.goals.probability.tolist() == [met]
    assert any("ratio" in warning for warning in results.warnings) == (rainbow == 0)
