"""The three ways to state fishing, and effort that follows the catch, against Baranov's equation."""

import numpy as np
import pytest
from angling.pond import SURVIVAL, M, baranov, counting, first_year, pond, sized, yearly
from scipy.optimize import brentq
from small_studies import run

SEASONS = {"summer": "01-01", "winter": "05-27"}  # 146 days, which is 0.4 of the year, and the rest
HOURS = counting("effort", "catch_per_hour", "catch", "harvest")


@pytest.mark.parametrize("seasons", [None, SEASONS])
@pytest.mark.parametrize("habits", [{}, {"voluntary_release": 0.6, "hooking_mortality": 0.2}])
@pytest.mark.parametrize("share", [0, 0.092, 0.6])
def test_exploitation_is_the_share_of_the_starting_fish_kept(tmp_path, share, habits, seasons):
    found = first_year(tmp_path, pond(seasons=seasons, fishing={"exploitation": share, **habits}))
    assert found["harvest"] == pytest.approx(1000 * share)
    assert found["catch"] == pytest.approx(1000 * share / (1 - habits.get("voluntary_release", 0)))


def test_exploitation_in_one_season_is_of_the_fish_that_reach_it(tmp_path):
    data = pond(seasons=SEASONS, fishing={"exploitation": "30%", "season": "winter"})
    assert first_year(tmp_path, data)["harvest"] == pytest.approx(300 * SURVIVAL**0.4)


def test_a_regulation_lowers_a_stated_exploitation_and_anglers_do_not_make_up_for_it(tmp_path):
    rate = brentq(lambda rate: baranov(rate) - 300, 0, 5)
    data = pond(seasons=SEASONS, fishing={"exploitation": 0.3}, regulations={"closed": True, "season": "winter"})
    assert first_year(tmp_path, data)["harvest"] == pytest.approx(baranov(rate, years=0.4))


def test_a_catch_rate_is_per_year_but_effort_is_all_spent_in_its_seasons(tmp_path):
    def harvest(**fishing):
        return first_year(tmp_path, pond(seasons=SEASONS, fishing=fishing | {"season": "summer"}))["harvest"]

    assert harvest(catch_rate=0.5) == pytest.approx(baranov(0.5, years=0.4))
    assert harvest(effort=2000, catchability=2.5e-4) == pytest.approx(baranov(0.5 / 0.4, years=0.4))


def test_hours_go_to_sections_by_length_and_none_to_closed_water(tmp_path):
    sections = {"short": {"length": "1 km"}, "long": {"length": "3 km"}}
    fishing = {"effort": 2000, "catchability": 2.5e-4}
    alternatives = {"open": {}, "refuge": {"regulations": {"section": "long", "closed": True}}}
    data = pond(sections=sections, fishing=fishing, measures=HOURS, alternatives=alternatives)
    catch = baranov(0.5)
    assert first_year(tmp_path, data) == pytest.approx(
        {"effort": 2000, "catch": catch, "harvest": catch, "catch_per_hour": catch / 2000}
    )
    assert first_year(tmp_path, data, "refuge") == pytest.approx(
        {"effort": 500, "catch": catch / 2, "harvest": catch / 2, "catch_per_hour": catch / 1000}
    )


def test_the_same_hours_catch_every_species(tmp_path):
    fishing = [{"species": name, "effort": 1000, "catchability": q} for name, q in (("easy", 1e-3), ("wary", 2e-4))]
    found = first_year(tmp_path, pond({"easy": sized(10), "wary": sized(10)}, fishing=fishing, measures=HOURS))
    assert found["effort"] == pytest.approx(1000)
    assert found["catch_per_hour"] == pytest.approx((baranov(1) + baranov(0.2)) / 1000)


def test_hours_count_when_nothing_bites(tmp_path):
    found = first_year(
        tmp_path, pond(fishing={"effort": 100, "catchability": 0}, regulations={"bag": 2}, measures=HOURS)
    )
    assert found == pytest.approx({"effort": 100, "catch_per_hour": 0, "catch": 0, "harvest": 0})


@pytest.mark.parametrize("response", [0.5, 1])
def test_effort_follows_last_years_catch_per_hour(tmp_path, response):
    fishing = {"effort": 1000, "catchability": 5e-4, "effort_response": response}
    stocking = {"age": 0, "number": 1500, "years": "2002-2004"}
    found = yearly(tmp_path, pond(fishing=fishing, stocking=stocking, measures=HOURS, years=8))
    hours, usual = 1000.0, baranov(0.5) / 1000
    for year, fish in enumerate([1000, 2500, 2500, 2500, 1000, 1000, 1000, 1000]):
        catch = baranov(hours * 5e-4, fish=fish)
        assert (found["effort"][year], found["catch"][year]) == pytest.approx((hours, catch))
        hours = 1000 * (catch / hours / usual) ** response


def test_effort_stays_within_bounds_and_comes_back_with_the_fish(tmp_path):
    fishing = {"effort": 1000, "catchability": 1e-5, "effort_response": 2}
    stocking = [{"age": 0, "number": 1000, "years": "2000, 2001, 2005"}, {"age": 0, "number": 1e6, "years": 2003}]
    data = pond({"trout": sized(12, 0)}, fishing=fishing, stocking=stocking, measures=HOURS, years=6)
    assert yearly(tmp_path, data)["effort"] == pytest.approx([1000, 1000, 10, 5000, 10, 1000], rel=0.01)


def test_what_becomes_of_a_caught_fish(tmp_path):
    fishing = {"catch_rate": 2, "voluntary_release": 0.25, "hooking_mortality": 0.3, "noncompliance": 0.1}
    for rule, kept in (
        ({}, 0.75),
        ({"min_length": "13 in"}, 0.1),
        ({"catch_and_release": True}, 0.1),
        ({"bag": 0}, 0.1),
    ):
        catch = baranov(2, killing=2 * (kept + 0.3 * (1 - kept)))
        assert first_year(tmp_path, pond(fishing=fishing, regulations=rule)) == pytest.approx(
            {"catch": catch, "harvest": catch * kept, "release_deaths": catch * (1 - kept) * 0.3}
        )


def test_fishing_competes_with_a_survival_that_varies(tmp_path):
    """Baranov's equation, read backwards from each replicate's harvest, gives the survival that was stated."""
    trout = sized(12, survival={"annual": SURVIVAL, "sd": 0.15})
    data = pond({"trout": trout}, fishing={"catch_rate": 0.7}, measures=counting("harvest"), replicates=4000)
    harvests = run(tmp_path, data).replicates["value"].to_numpy()
    natural = np.linspace(1e-6, 6, 6000)
    implied = np.exp(-np.interp(-harvests, -700 / (natural + 0.7) * (1 - np.exp(-natural - 0.7)), natural))
    assert (implied.mean(), implied.std()) == pytest.approx((np.exp(-M), 0.15), abs=0.008)
