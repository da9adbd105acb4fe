"""Spawning runs, weirs and hybridisation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from small_communities import EGGS, THREE_SEASONS, TWO_SECTIONS, community, measure, plain, start
from small_studies import TROUT, merged, run

from riversim import InputError

CREEKS = {"main": {}, "pine": {}, "burns": {}}
shares = st.sampled_from([0, 0.1, 0.35, 0.8, 1])


def running(weirs=(), *, mortality=0.0, **top):
    """1,000 adults, of which 800 spawn: half of those in Pine Creek and a quarter in Burns Creek."""
    runs = [{"from": "main", "to": {"pine": 0.5, "burns": 0.25}}]
    measures = {f"{one}_{name}": measure(one, section=name) for name in CREEKS for one in ("spawners", "recruits")}
    measures |= {f"removed_{name}": measure("removed", section=name) for name in CREEKS}
    measures |= {"back": measure("abundance", section="main", ages=2), "died": measure("natural_deaths")}
    species = {"one": plain(spawning={"frequency": 0.8, "mortality": mortality, "runs": runs})}
    top = {"management": {"weirs": list(weirs)}, "measures": measures, "initial": start(one=[0, 1000])} | top
    return community(species, sections=CREEKS, **top)


def by_creek(found, quantity, year=0):
    return [found[f"{quantity}_{name}"][year] for name in CREEKS]


def efficiency_in_pine(found):
    """The run to Pine Creek is twice the spawners that stay in the main river."""
    return found["removed_pine"] / (2 * found["spawners_main"])


def test_spawners_leave_their_eggs_in_the_creeks_and_come_back(paths):
    found = paths(running(mortality=0.25))
    assert by_creek(found, "spawners") == approx([200, 400, 200])
    assert by_creek(found, "recruits", 1) == approx(np.array([200, 400, 200]) * EGGS * 0.01)
    assert found["back"][1] == approx((1000 - 800 * 0.25) * 0.5)


def test_a_weir_removes_its_share_of_the_run_before_it_spawns(paths):
    found = paths(running([{"section": "pine", "efficiency": 0.9}], mortality=0.25))
    assert by_creek(found, "removed") == approx([0, 360, 0])
    assert by_creek(found, "spawners") == approx([200, 40, 200])
    assert found["back"][1] == approx((200 + 440 * 0.75) * 0.5)
    assert found["died"][0] == approx(440 * 0.25 + (200 + 440 * 0.75) * 0.5)


def test_fish_turned_back_spawn_at_home(paths):
    found = paths(running([{"section": "pine", "efficiency": 0.9, "fate": "turned_back"}]))
    assert by_creek(found, "removed") == [0, 0, 0]
    assert by_creek(found, "spawners") == approx([560, 40, 200])
    assert found["back"][1] == approx(500)


def test_a_weir_does_not_touch_fish_that_live_above_it(paths):
    found = paths(running([{"efficiency": 1}], initial=start("pine", one=[0, 1000])))
    assert by_creek(found, "spawners") == approx([0, 800, 0])
    assert by_creek(found, "removed") == [0, 0, 0]


def test_weirs_follow_their_years_and_the_last_rule_holds(paths):
    weirs = [
        {"section": "pine", "efficiency": 0.2, "years": "2002+"},
        {"section": "pine", "efficiency": 0.98, "years": 2003},
    ]
    assert efficiency_in_pine(paths(running(weirs, years=4))) == approx([0, 0.2, 0.98, 0.2])


def test_a_replaced_weir_is_not_paid_for_twice(paths):
    weirs = [
        {"section": "pine", "efficiency": 0.2, "cost": 100},
        {"section": "burns", "efficiency": 0.2, "cost": 5},
        {"section": "pine", "efficiency": 0.98, "years": 2002, "cost": 900},
    ]
    assert paths(running(weirs, measures={"cost": measure("cost")}))["cost"] == approx([105, 905])


def test_efficiency_falls_with_that_years_flow_and_never_passes_one(paths, tmp_path):
    (tmp_path / "runoff.csv").write_text("year,runoff\n2001,5\n2002,20\n2003,40\n", encoding="utf-8")
    weir = {"section": "pine", "efficiency": 0.6, "effects": [{"metric": "runoff", "power": -1, "reference": 20}]}
    data = running([weir], years=3, hydrology={"sequence": "historical"})
    data["river"]["flow_metrics"] = {"runoff": {"file": "runoff.csv", "column": "runoff"}}
    assert efficiency_in_pine(paths(data)) == approx([1, 0.6, 0.3])


def test_an_efficiency_that_varies_keeps_its_mean_and_spread(tmp_path):
    data = running([{"section": "pine", "efficiency": 0.4, "sd": 0.3}], years=1, replicates=4000)
    caught = run(tmp_path, data).replicates.query("measure == 'removed_pine'").value / 400
    assert (caught.mean(), caught.std()) == approx((0.4, 0.3), abs=0.015)
    assert caught.between(0, 1).all()


def test_hybridisation_follows_the_overlap_in_each_section_after_the_weir(paths):
    species = {
        "cutthroat": plain(
            spawning={"runs": {"from": "main", "to": {"creek": 0.8}}, "hybridisation": {"with": "rainbow", "rate": 0.6}}
        ),
        "rainbow": plain(spawning={"runs": {"from": "main", "to": {"creek": 0.4}}, "fecundity": {"a": 600}}),
    }
    measures = {f"{name}_{place}": measure("recruits", name, place) for name in species for place in TWO_SECTIONS}
    weirs = [{"species": "rainbow", "section": "creek", "efficiency": 0.75}]
    initial = start(cutthroat=[0, 1000], rainbow=[0, 500])
    found = paths(
        community(species, sections=TWO_SECTIONS, initial=initial, management={"weirs": weirs}, measures=measures)
    )
    for place, cutthroat, rainbow in (("main", 200, 300), ("creek", 800, 50)):
        lost = cutthroat * 0.6 * rainbow / (cutthroat + rainbow)
        assert found[f"cutthroat_{place}"][1] == approx(cutthroat - lost)
        assert found[f"rainbow_{place}"][1] == approx(3 * rainbow + lost)


@pytest.mark.parametrize("order", [1, -1])
def test_hybrid_eggs_are_not_passed_on_again_whatever_the_order_of_the_species(paths, order):
    crosses = {"a": ("b", 1), "b": ("c", 0.5), "c": ("b", 0.2)}
    species = {
        name: plain(spawning={"hybridisation": {"with": other, "rate": rate}})
        for name, (other, rate) in list(crosses.items())[::order]
    }
    measures = {name: measure("recruits", name) for name in species}
    found = paths(community(species, initial=start(a=[0, 100], b=[0, 300], c=[0, 600]), measures=measures))
    a, b, c = 100 * 300 / 400, 300 * 0.5 * 600 / 900, 600 * 0.2 * 300 / 900
    assert [found[name][1] for name in "abc"] == approx([100 - a, 300 + a - b + c, 600 + b - c])


@pytest.mark.parametrize(("rainbow", "section"), [([0, 0], "main"), ([0, 500], "creek"), ([500, 0], "main")])
def test_no_eggs_are_lost_to_fish_that_are_absent_elsewhere_or_immature(paths, rainbow, section):
    species = {"cutthroat": plain(spawning={"hybridisation": {"with": "rainbow", "rate": 1}}), "rainbow": plain()}
    initial = start(cutthroat=[0, 1000]) + start(section, rainbow=rainbow)
    measures = {"fry": measure("recruits", "cutthroat")}
    assert paths(community(species, sections=TWO_SECTIONS, initial=initial, measures=measures))["fry"][1] == 1000


def busy_river(run_share, efficiency, mortality, leaving, fate, plus_group=True, **top):
    """Everything that adds or takes fish, with a measure for each."""
    trout = merged(
        TROUT,
        {
            "plus_group": plus_group,
            "growth": {"cv": 0.1},
            "maturity": {"age": None, "length_50": 220, "length_95": 300},
            "spawning": {
                "season": "spring",
                "frequency": 0.8,
                "mortality": mortality,
                "runs": [{"from": "main", "to": {"creek": run_share}}],
            },
            "recruitment": {"season": "summer", "where_spawned": True, "alpha": 0.01, "beta": 1e-5},
            "capacity": [{"ages": 0, "season": "winter", "fish_per_km": 30}],
            "movement": [
                {"ages": "0-1", "season": "summer", "from": "creek", "to": {"main": leaving / 2, "out": leaving / 2}},
                {"ages": "1+", "season": "winter", "from": "main", "to": {"creek": 0.1}},
            ],
        },
    )
    species = {"cutthroat": merged(trout, {"spawning": {"hybridisation": {"with": "rainbow", "rate": 0.5}}})}
    management = {
        "weirs": [{"species": "rainbow", "section": "creek", "efficiency": efficiency, "fate": fate}],
        "removals": [{"species": "rainbow", "section": "main", "season": "winter", "ages": "1+", "number": 20}],
        "stocking": [{"species": "rainbow", "section": "main", "season": "summer", "age": 1, "number": 40}],
        "fishing": [{"catch_rate": 0.5, "hooking_mortality": 0.1, "voluntary_release": 0.5, "ages": "1+"}],
    }
    flows = ("recruits", "stocked", "removed", "harvest", "release_deaths", "natural_deaths", "emigrants", "abundance")
    return community(
        species | {"rainbow": trout},
        sections=TWO_SECTIONS,
        seasons=THREE_SEASONS,
        years=6,
        management=management,
        initial=start(cutthroat=[300, 200, 100, 50, 20, 10], rainbow=[100, 80, 60, 40, 20, 10]),
        measures={one: measure(one) for one in flows},
        **top,
    )


def unaccounted(found):
    lost = sum(found[one] for one in ("removed", "harvest", "release_deaths", "natural_deaths", "emigrants"))
    return np.diff(found["abundance"]) - (found["recruits"] + found["stocked"] - lost)[:-1]


@given(shares, shares, shares, shares, st.sampled_from(["removed", "turned_back"]), st.booleans())
def test_every_fish_is_accounted_for(paths, run_share, efficiency, mortality, leaving, fate, plus_group):
    found = paths(busy_river(run_share, efficiency, mortality, leaving, fate, plus_group))
    assert unaccounted(found) == approx(0, abs=1e-8)


@given(shares, shares, st.sampled_from(["removed", "turned_back"]))
def test_where_nothing_dies_only_weirs_take_fish(paths, run_share, efficiency, fate):
    """With no tally of deaths to absorb an error."""
    species = plain(
        spawning={"runs": {"from": "main", "to": {"creek": run_share}}},
        recruitment={"alpha": 0},
        survival=[{"annual": 1}],
    )
    data = community(
        {"one": species},
        sections=TWO_SECTIONS,
        years=4,
        initial=start(one=[0, 40, 60]),
        management={"weirs": [{"efficiency": efficiency, "fate": fate}]},
        measures={one: measure(one) for one in ("abundance", "removed", "spawners", "natural_deaths")},
    )
    found = paths(data)
    assert found["abundance"] == approx(100 * (1 - run_share * efficiency * (fate == "removed")) ** np.arange(4))
    assert found["abundance"][1:] + np.cumsum(found["removed"])[:-1] == approx(100)
    assert found["spawners"] + found["removed"] == approx(found["abundance"])
    assert found["natural_deaths"] == approx(0, abs=1e-9)


def test_whole_fish_are_accounted_for(paths):
    found = paths(busy_river(0.6, 0.7, 0.3, 0.8, "removed", whole_fish=True))
    assert found["abundance"] == approx(np.round(found["abundance"]))
    assert unaccounted(found) == approx(0, abs=1e-8)


def test_whole_fish_at_a_weir_are_binomial(tmp_path):
    data = running([{"section": "pine", "efficiency": 0.5}], mortality=0.25, whole_fish=True, replicates=4000)
    data |= {"initial": start(one=[0, 20]), "evaluate": 2002}
    back = run(tmp_path, data).replicates.query("measure == 'back'").value
    alive = (0.2 + 0.8 * 0.75 * 0.75) * 0.5
    assert (back.mean(), back.var()) == approx((20 * alive, 20 * alive * (1 - alive)), rel=0.05)


@pytest.mark.parametrize(
    ("spawning", "weirs", "words"),
    [
        ({"runs": {"to": {"pine": 0.7, "burns": 0.7}}}, [], "more than all the fish"),
        ({"runs": [{"to": {"pine": 0.7}}, {"from": "main", "to": {"burns": 0.7}}]}, [], "sum to 1.4"),
        ({"runs": {"to": {"out": 0.5}}}, [], "unknown section 'out'"),
        ({"runs": {"to": {"pine": 0.5}}}, [{"section": "burns", "efficiency": 1}], "no spawning run passes"),
        ({"runs": {"to": {"pine": 0.5}}}, [{"efficiency": 98}], "efficiency"),
        ({"hybridisation": {"with": "one", "rate": 1}}, [], "cannot name itself"),
    ],
)
def test_impossible_runs_and_weirs_are_refused(paths, spawning, weirs, words):
    data = community({"one": plain(spawning=spawning)}, sections=CREEKS, initial=start(one=[0, 10]))
    with pytest.raises(InputError, match=words):
        paths(data | {"management": {"weirs": weirs}, "measures": {"fish": measure("abundance")}})
