"""The engine against results worked out by hand."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from small_studies import TROUT, run, series, study

AGES = np.arange(6)
FOUR_SEASONS = {"winter": "01-01", "spring": "03-17", "summer": "06-01", "autumn": "10-09"}
IN_WINTER = {"recruitment": {"season": "winter"}, "spawning": {"season": "winter"}}
ALL = {"fish": {"quantity": "abundance"}}


def length(age):
    return 500 * (1 - np.exp(-0.3 * (age + 0.3)))


def per_recruit(survival=0.5, plus_group=True):
    alive = survival ** AGES.astype(float)
    alive[-1] /= 1 - survival * plus_group
    return alive


def eggs_per_recruit(**how):
    return np.sum(per_recruit(**how) * (AGES >= 2) * 0.5 * 1e-3 * length(AGES) ** 2.4)


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("seasons", [{"winter": "01-01"}, FOUR_SEASONS])
def test_beverton_holt_equilibrium(tmp_path, plus_group, seasons):
    phi = eggs_per_recruit(plus_group=plus_group)
    results = run(
        tmp_path, study(trout=IN_WINTER | {"plus_group": plus_group}, river={"seasons": seasons}, measures=ALL)
    )
    expected = (0.05 * phi - 1) / (1e-6 * phi) * per_recruit(plus_group=plus_group).sum()
    assert series(results) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("age", [0, 1])
def test_a_species_that_spawns_once(tmp_path, age):
    fecundity = {"fecundity": {"a": 400, "b": 0}}
    trout = {"max_age": age, "plus_group": False, "maturity": {"age": age}, "spawning": fecundity}
    results, phi = run(tmp_path, study(trout=trout, measures={"fry": {"quantity": "recruits"}})), 200 * 0.5**age
    assert series(results) == pytest.approx((0.05 * phi - 1) / (1e-6 * phi))


def test_a_species_that_winters_only_as_eggs_is_not_extinct(tmp_path):
    spawning = {"fecundity": {"a": 400, "b": 0}}
    trout = {"max_age": 0, "maturity": {"age": 0}, "spawning": spawning, "survival": [{"annual": 0}]}
    results = run(tmp_path, study(trout=trout))
    assert series(results) == pytest.approx((0.05 * 200 - 1) / (1e-6 * 200))
    assert not results.warnings


def test_ricker_equilibrium(tmp_path):
    phi = eggs_per_recruit()
    data = study(trout={"recruitment": {"form": "ricker", "alpha": 0.02}}, measures={"fry": {"quantity": "recruits"}})
    assert series(run(tmp_path, data)) == pytest.approx(np.log(0.02 * phi) / (1e-6 * phi), rel=1e-9)


def test_steepness_gives_the_unfished_recruits_and_its_share_at_a_fifth_of_the_eggs(tmp_path):
    curve = {"alpha": None, "beta": None, "steepness": 0.7, "unfished_recruits": 1000}
    data = study(trout={"recruitment": curve}, measures={"fry": {"quantity": "recruits"}})
    assert series(run(tmp_path, data)) == pytest.approx(1000, rel=1e-9)
    fifth = data | {"initial": {"total": 0.2 * 1000 * per_recruit().sum()}}
    assert series(run(tmp_path, fifth))[:2] == pytest.approx([200, 700], rel=1e-9)


def test_fishing_follows_baranov(tmp_path):
    data = study(
        trout={"recruitment": {"alpha": None, "beta": None, "fixed": 1000}},
        management={"fishing": [{"catch_rate": 0.4}]},
        measures=ALL | {"kept": {"quantity": "harvest"}, "died": {"quantity": "natural_deaths"}},
    )
    results, total = run(tmp_path, data), 0.4 + np.log(2)
    assert series(results, "fish") == pytest.approx(1000 / (1 - np.exp(-total)), rel=1e-9)
    assert series(results, "kept") == pytest.approx(1000 * 0.4 / total, rel=1e-9)
    assert series(results, "died") == pytest.approx(1000 * np.log(2) / total, rel=1e-9)


@pytest.mark.parametrize(("form", "survivors"), [("ceiling", 300), ("beverton_holt", 500 / (1 + 500 / 300))])
def test_capacity_limits_the_survivors(tmp_path, form, survivors):
    trout = {
        "recruitment": {"alpha": None, "beta": None, "fixed": 1000},
        "capacity": [{"ages": 0, "form": form, "fish": 300}],
    }
    data = study(trout=trout, measures={"yearlings": {"quantity": "abundance", "ages": 1}})
    assert series(run(tmp_path, data)) == pytest.approx(survivors)


def test_what_depends_on_length_is_averaged_over_its_spread(tmp_path):
    trout = {"growth": {"cv": 0.15}, "maturity": {"age": None, "length_50": 300, "length_95": 330}}
    measures = {
        "eggs": {"quantity": "eggs"},
        "big": {"quantity": "abundance", "min_length": "14 in"},
        "mass": {"quantity": "biomass", "max_length": 320},
    }
    results = run(tmp_path, study(trout=trout, initial={"numbers": [0, 0, 0, 1000]}, measures=measures))
    lengths = stats.norm(length(3), 0.15 * length(3))

    def mean(value, high=700):
        return integrate.quad(lambda x: value(x) * lengths.pdf(x), 0, high, points=[300])[0]

    assert series(results, "eggs")[0] == pytest.approx(
        1000 * mean(lambda x: 0.5e-3 * x**2.4 / (1 + 19 ** ((300 - x) / 30))), rel=1e-4
    )
    assert series(results, "big")[0] == pytest.approx(1000 * lengths.sf(355.6))
    assert series(results, "mass")[0] == pytest.approx(mean(lambda x: 1e-5 * x**3, 320), rel=1e-6)


def test_length_is_never_below_zero(tmp_path):
    data = study(trout={"growth": {"t0": 0.7, "cv": 0.1}}, measures={"fry": {"quantity": "mean_length", "ages": 0}})
    assert series(run(tmp_path, data)) == pytest.approx(0)


def test_movement_conserves_fish_and_follows_the_matrix(tmp_path):
    moves = [{"from": "a", "to": {"b": 0.3, "c": 0.2}}, {"from": "b", "to": {"a": 0.1}}, {"from": "c", "to": {"b": 1}}]
    trout = {"recruitment": {"alpha": None, "beta": None, "fixed": 0}, "survival": [{"annual": 1}], "movement": moves}
    measures = ALL | {name: {"quantity": "abundance", "section": name} for name in "abc"}
    data = study(
        trout=trout,
        river={"sections": {name: {} for name in "abc"}},
        initial={"section": "a", "numbers": [900]},
        measures=measures,
    )
    results, matrix = run(tmp_path, data), np.array([[0.5, 0.3, 0.2], [0.1, 0.9, 0], [0, 1, 0]])
    assert series(results, "fish") == pytest.approx(900, rel=1e-14)
    assert [series(results, name)[4] for name in "abc"] == pytest.approx(900 * np.linalg.matrix_power(matrix, 4)[0])


def test_two_identical_sections_equal_one(tmp_path):
    common = {
        "replicates": 50,
        "management": {"fishing": [{"effort": 3000, "catchability": 1e-4}], "regulations": [{"bag": 2}]},
    }
    trout = {"recruitment": {"sd": 0.5}, "capacity": [{"ages": 0, "fish_per_km": 5000, "form": "beverton_holt"}]}
    one = run(tmp_path, study(trout=trout, river={"sections": {"a": {"length": 4}}}, **common))
    moves = [{"from": "a", "to": {"b": 0.3}}, {"from": "b", "to": {"a": 0.3}}]
    two = run(
        tmp_path,
        study(
            trout=trout | {"movement": moves}, river={"sections": {"a": {"length": 2}, "b": {"length": 2}}}, **common
        ),
    )
    assert series(two, statistic="p95") == pytest.approx(series(one, statistic="p95"), rel=1e-9)


@pytest.mark.parametrize("cv", [0, 0.1])
def test_cutting_a_season_in_two_changes_nothing(tmp_path, cv):
    anglers = {"catch_rate": 0.9, "hooking_mortality": 0.1, "vulnerability": {"length_50": 180, "length_95": 240}}
    common = {
        "trout": IN_WINTER | {"growth": {"cv": cv}},
        "management": {"fishing": [anglers], "regulations": [{"protected_slot": [280, 360]}]},
        "measures": {name: {"quantity": name} for name in ("abundance", "harvest", "yield", "release_deaths", "eggs")},
    }
    whole, cut = (
        run(tmp_path, study(river={"seasons": seasons}, **common)) for seasons in ({"winter": "01-01"}, FOUR_SEASONS)
    )
    assert cut.summary["mean"].to_numpy() == pytest.approx(whole.summary["mean"].to_numpy(), rel=1e-10)


def test_eggs_laid_after_the_birthday_hatch_the_next_year(tmp_path):
    trout = {
        "recruitment": {"season": "spring", "beta": 0},
        "spawning": {"season": "autumn"},
        "survival": [{"annual": 1}],
    }
    data = study(
        trout=trout,
        river={"seasons": FOUR_SEASONS},
        initial={"numbers": [0, 0, 10]},
        measures={"fry": {"quantity": "recruits"}},
    )
    since_birthday = (281 - 75) / 365
    eggs = [10 * 0.5e-3 * length(age + since_birthday) ** 2.4 for age in (2, 3)]
    assert series(run(tmp_path, data))[:2] == pytest.approx(0.05 * np.array(eggs))


def test_a_total_starts_with_the_stable_age_structure(tmp_path):
    measures = {"adults": {"quantity": "abundance", "ages": "2+"}, "fry": {"quantity": "abundance", "ages": 0}}
    results = run(tmp_path, study(initial={"total": 120, "ages": "2+"}, measures=measures))
    assert (series(results, "adults")[0], series(results, "fry")[0]) == pytest.approx(
        (120, 120 / per_recruit()[2:].sum())
    )


def test_a_linear_stock_grows_at_the_euler_lotka_rate(tmp_path):
    def births(rate):
        alive = per_recruit(0.5 / rate)
        return 0.01 * np.sum(alive * (AGES >= 2) * 0.5e-3 * length(AGES) ** 2.4) / rate - 1

    data = study(trout={"recruitment": {"alpha": 0.01, "beta": 0}}, initial={"numbers": [10, 10, 10]}, years=80)
    fish = series(run(tmp_path, data))
    assert fish[-1] / fish[-2] == pytest.approx(optimize.brentq(births, 0.6, 3), rel=1e-6)


def test_all_alternatives_start_from_the_baselines_equilibrium(tmp_path):
    results = run(tmp_path, study(alternatives={"unfished": {}, "fished": {"fishing": [{"catch_rate": 1}]}}))
    assert series(results, alternative="fished")[0] == series(results)[0]
    assert series(results, alternative="fished")[1] == pytest.approx(series(results)[1] / np.e)


def test_a_river_rule_can_hold_for_some_years(tmp_path):
    trout = {
        "recruitment": {"alpha": None, "beta": None, "fixed": 100},
        "survival": [*TROUT["survival"], {"annual": 0.1, "years": 2002}],
    }
    data = study(trout=trout, measures={"yearlings": {"quantity": "abundance", "ages": 1}})
    assert series(run(tmp_path, data)) == pytest.approx([50, 50, 10, 50, 50])


def test_a_stock_that_cannot_replace_itself_is_extinct_and_says_so(tmp_path):
    measures = ALL | {"length": {"quantity": "mean_length"}}
    results = run(tmp_path, study(trout={"recruitment": {"alpha": 1e-4}}, measures=measures))
    assert (results.summary["mean"] == 0).all()
    assert "extinct at the start" in results.warnings[0]
