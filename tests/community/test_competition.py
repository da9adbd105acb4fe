"""Species that share recruitment and habitat."""

import numpy as np
import pytest
from pytest import approx
from small_communities import EGGS, THREE_SEASONS, TWO_SECTIONS, community, measure, plain, start
from small_studies import TROUT, merged, run

from riversim import InputError

CUTTHROAT = merged(
    TROUT,
    {
        "growth": {"cv": 0.1},
        "spawning": {"season": "spring", "mortality": 0.2, "runs": [{"from": "main", "to": {"creek": 0.6}}]},
        "recruitment": {"season": "summer", "where_spawned": True},
        "capacity": [{"ages": 0, "season": "winter", "form": "beverton_holt", "fish_per_km": 3000}],
        "movement": [{"ages": "0-1", "season": "summer", "from": "creek", "to": {"main": 0.7, "out": 0.1}}],
    },
)
BROWN = merged(
    TROUT,
    {
        "max_age": 7,
        "plus_group": False,
        "growth": {"l_inf": 650, "cv": 0.12, "groups": 3},
        "spawning": {"season": "winter"},
        "recruitment": {"season": "spring", "form": "ricker", "alpha": 0.01, "beta": 2e-7},
    },
)
ANGLERS = [{"catch_rate": 0.6, "hooking_mortality": 0.1, "vulnerability": {"length_50": 200, "length_95": 260}}]
QUANTITIES = ("abundance", "biomass", "harvest", "eggs", "recruits", "production", "emigrants", "natural_deaths")


def fished(species, measures, **top):
    return community(
        species,
        sections=TWO_SECTIONS,
        seasons=THREE_SEASONS,
        years=12,
        measures=measures,
        alternatives={"before": {}, "fished": {"fishing": ANGLERS, "regulations": [{"min_length": 300}]}},
        **top,
    )


@pytest.mark.parametrize("names", [("cutthroat", "brown"), ("brown", "cutthroat")])
def test_species_that_do_not_interact_equal_separate_runs_luck_included(tmp_path, names):
    noisy = {"recruitment": {"sd": 0.5, "autocorrelation": 0.4}, "survival": [{"annual": 0.5, "sd": 0.05}]}
    species = {name: merged({"cutthroat": CUTTHROAT, "brown": BROWN}[name], noisy) for name in names}

    def table(chosen):
        measures = {f"{name}_{one}": measure(one, name) for name in chosen for one in QUANTITIES}
        results = run(tmp_path, fished({name: species[name] for name in chosen}, measures, replicates=7))
        return results.timeseries.set_index(["alternative", "measure", "year"])

    together = table(names)
    for name in names:
        alone = table([name])
        assert (alone.p95 > alone.p05).any()
        assert together.loc[alone.index].to_numpy() == approx(alone.to_numpy(), rel=1e-8, abs=1e-7)


def test_weights_and_rates_of_zero_are_no_interaction(paths):
    measures = {name: measure("abundance", name) for name in ("one", "other")}
    idle = {
        "recruitment": {"competition": {"other": 0}},
        "spawning": {"hybridisation": {"with": "other", "rate": 0}},
        "capacity": [CUTTHROAT["capacity"][0] | {"competition": {"other": 0}}],
    }
    apart = paths(fished({"one": CUTTHROAT, "other": CUTTHROAT}, measures))
    linked = paths(fished({"one": merged(CUTTHROAT, idle), "other": CUTTHROAT}, measures))
    assert linked["one"] == approx(apart["one"], rel=1e-9)
    assert linked["other"] == approx(apart["other"], rel=1e-9)


@pytest.mark.parametrize("curve", ["beverton_holt", "ricker"])
@pytest.mark.parametrize("limit", ["ceiling", "beverton_holt"])
@pytest.mark.parametrize("sharing", ["competition", "shared_with"])
def test_a_species_split_into_equal_competitors_keeps_its_total(paths, curve, limit, sharing):
    room = CUTTHROAT["capacity"][0] | {"form": limit, "fish_per_km": 300}
    whole = merged(CUTTHROAT, {"recruitment": {"form": curve}, "capacity": [room]})
    halves = {
        name: merged(whole, {"recruitment": {"competition": other}, "capacity": [room | {sharing: other}]})
        for name, other in (("one", "other"), ("other", "one"))
    }
    measures = {one: measure(one) for one in QUANTITIES}
    fish = np.array([4000, 900, 400, 100])
    single = paths(fished({"one": whole}, measures, initial=start(one=fish.tolist())))
    measures["share"] = measure("abundance", "one", over="abundance")
    split = paths(fished(halves, measures, initial=start(one=(0.3 * fish).tolist(), other=(0.7 * fish).tolist())))
    for name in QUANTITIES:
        assert split[name] == approx(single[name], rel=1e-9), name
    assert split["share"] == approx(0.3)


def test_equal_competitors_start_at_the_equilibrium_of_one_species(paths):
    """A recruit lays EGGS in its life, so R = (alpha EGGS − 1) / (beta EGGS)."""
    species = {
        name: plain(recruitment={"alpha": 0.05, "beta": 1e-5, "competition": other})
        for name, other in (("one", "other"), ("other", "one"))
    }
    found = paths(community(species, measures={"all": measure("recruits"), "one": measure("recruits", "one")}))
    assert found["all"] == approx((0.05 * EGGS - 1) / (1e-5 * EGGS))
    assert found["one"] == approx(found["all"] / 2)


@pytest.mark.parametrize(("on_one", "on_other", "expected"), [(0.5, 0.25, (24000 / 7, 8000 / 7)), (3, 0.25, (0, 2000))])
def test_competitors_settle_where_lotka_and_volterra_say(paths, on_one, on_other, expected):
    """Alone they have 4,000 and 2,000 recruits. Together R₁ + w₁R₂ = 4,000 and R₂ + w₂R₁ = 2,000, or one is lost."""
    species = {
        "one": plain(recruitment={"alpha": 0.05, "beta": 1e-5, "competition": {"other": on_one}}),
        "other": plain(recruitment={"alpha": 0.03, "beta": 1e-5, "competition": {"one": on_other}}),
    }
    found = paths(community(species, measures={name: measure("recruits", name) for name in species}))
    assert (found["one"][0], found["other"][0]) == approx(expected, abs=1e-4)


def test_autumn_eggs_crowd_the_fry_of_the_next_summer(paths):
    seasons = {"spring": "04-01", "summer": "07-01", "autumn": "10-01"}
    lasting = [{"annual": 1}]
    species = {
        "one": plain(
            spawning={"season": "spring"},
            recruitment={"season": "summer", "beta": 1e-5, "competition": {"brown": 2}},
            survival=lasting,
        ),
        "brown": plain(spawning={"season": "autumn"}, recruitment={"season": "spring", "alpha": 0}, survival=lasting),
    }
    initial = start(one=[0, 0, 1000], brown=[0, 0, 500])
    found = paths(community(species, seasons=seasons, initial=initial, measures={"fry": measure("recruits", "one")}))
    assert found["fry"] == approx(0.01 * 1000 * EGGS / (1 + 1e-5 * (1000 + 2 * 500) * EGGS))


def sharing_room(rule, **top):
    """800 and 400 fry reach the limit, which is 600."""
    limit = {"ages": 0, "fish": 600} | rule
    species = {"one": plain(capacity=[limit]), "other": plain()}
    measures = {name: measure("abundance", name, ages=1) for name in species}
    return community(species, initial=start(one=[1600], other=[800]), measures=measures, **top)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({}, (600, 400)),
        ({"competition": {"other": 0.5}}, (800 * 0.6, 400)),
        ({"shared_with": {"other": 0.5}}, (800 * 0.6, 400 * 0.6)),
        ({"shared_with": "other"}, (400, 200)),
        ({"shared_with": "other", "fish": 5000}, (800, 400)),
        ({"shared_with": "other", "fish": 0}, (0, 0)),
        ({"competition": {"other": 2}, "form": "beverton_holt"}, (800 / (1 + 1600 / 600), 400)),
    ],
)
def test_shared_habitat_by_hand(paths, rule, expected):
    found = paths(sharing_room(rule))
    assert (found["one"][1], found["other"][1]) == approx(expected)


@pytest.mark.parametrize("species", [None, "one", "other", ["one", "other"]])
def test_habitat_work_enlarges_a_shared_limit_once_whichever_species_it_names(paths, species):
    work = {"capacity": 1.5} | ({"species": species} if species else {})
    found = paths(sharing_room({"shared_with": "other"}, management={"habitat": [work]}))
    assert (found["one"][1], found["other"][1]) == approx((600, 300))


def test_habitat_work_acts_only_in_its_years_and_section_and_adds_up(paths):
    species = {"one": plain(recruitment={"fixed": 4000, "alpha": None, "beta": None, "where_spawned": None})}
    species["one"]["capacity"] = [{"ages": 0, "fish_per_km": 100}]
    works = [
        {"section": "creek", "years": "2002+", "capacity": 2, "cost": 50},
        {"section": "creek", "years": 2003, "capacity": 1.5, "cost": 7},
    ]
    measures = {name: measure("abundance", section=name, ages=1) for name in TWO_SECTIONS} | {"cost": measure("cost")}
    found = paths(community(species, sections=TWO_SECTIONS, years=5, management={"habitat": works}, measures=measures))
    assert found["creek"] == approx([100, 100, 200, 300, 200])
    assert found["main"] == approx(400)
    assert found["cost"] == approx([0, 50, 57, 50, 50])


def test_a_competitor_too_young_for_the_limit_takes_no_room(paths):
    species = {
        "one": plain(max_age=4, capacity=[{"ages": "3+", "fish": 100, "shared_with": "other"}]),
        "other": plain(),
    }
    measures = {"one": measure("abundance", "one", ages=4), "other": measure("abundance", "other", ages=2)}
    found = paths(community(species, initial=start(one=[0, 0, 0, 400], other=[0, 0, 400]), measures=measures))
    assert (found["one"][1], found["other"][1]) == approx((100, 200))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"recruitment": {"competition": "one"}}, "cannot name itself"),
        ({"recruitment": {"competition": {"othre": 1}}}, "other"),
        ({"recruitment": {"competition": {"other": -1}}}, "competition"),
        ({"capacity": [{"fish": 1, "competition": "other", "shared_with": "other"}]}, "in both"),
    ],
)
def test_impossible_competition_is_refused(paths, changes, words):
    with pytest.raises(InputError, match=words):
        paths(community({"one": plain(**changes), "other": plain()}, initial=start(one=[1], other=[1])))


def test_habitat_work_where_there_is_no_limit_is_refused(paths):
    data = sharing_room({"competition": "other"}, management={"habitat": [{"species": "other", "capacity": 2}]})
    with pytest.raises(InputError, match="no capacity here"):
        paths(data)
