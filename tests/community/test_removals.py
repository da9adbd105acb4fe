"""Direct removal of a number of fish a year."""

import math

import pytest
from pytest import approx
from scipy.stats import norm
from small_communities import TWO_SECTIONS, community, measure, plain, start
from small_studies import run

HALVES = {"first": "01-01", "second": "07-01"}


def removing(*rules, **top):
    """Fish that neither die nor breed: 100, 300 and 600 of `one`, and 1,000 of `other`."""
    lasting = plain(
        growth={"l_inf": 500, "k": 0.3, "t0": -0.5, "cv": 0.1},
        spawning={"season": "first"},
        recruitment={"season": "first", "alpha": 0},
        survival=[{"annual": 1}],
    )
    measures = {f"age_{age}": measure("abundance", "one", ages=age) for age in range(3)}
    measures |= {"other": measure("abundance", "other"), "removed": measure("removed"), "cost": measure("cost")}
    top = {"initial": start(one=[100, 300, 600], other=[0, 0, 1000]), "measures": measures} | top
    species = {"one": lasting, "other": lasting}
    return community(species, sections=TWO_SECTIONS, seasons=HALVES, management={"removals": list(rules)}, **top)


def first_census(found):
    return [found[name][0] for name in ("age_0", "age_1", "age_2", "other")]


@pytest.mark.parametrize(
    ("rule", "left"),
    [
        ({"season": "first"}, [91, 273, 546, 910]),
        ({"season": "first", "species": "one", "ages": "1+"}, [100, 240, 480, 1000]),
        ({"species": "one", "ages": "1+"}, [100, 270, 540, 1000]),  # the other half goes in the second season
    ],
)
def test_the_number_is_taken_in_proportion_from_the_chosen_fish(paths, rule, left):
    found = paths(removing(rule | {"number": 180, "cost": 2}))
    assert first_census(found) == approx(left)
    assert (found["removed"][0], found["cost"][0]) == approx((180, 360))


def test_no_more_are_removed_or_paid_for_than_there_are(paths):
    found = paths(removing({"species": "one", "number": 700, "cost": 2}, years=3))
    assert found["removed"] == approx([700, 300, 0])
    assert found["cost"] == approx([1400, 600, 0])
    assert paths(removing({"section": "creek", "number": 700}))["removed"] == approx(0)


def test_two_crews_do_not_take_the_same_fish(paths):
    crew = {"species": "one", "season": "first", "number": 700}
    found = paths(removing(crew | {"cost": 1}, crew | {"cost": 10}))
    assert (found["removed"][0], found["cost"][0]) == approx((1000, 700 + 3000))


def test_a_minimum_length_takes_each_age_by_its_share_above_it(paths):
    fish = [100, 300, 600]
    means = [500 * (1 - math.exp(-0.3 * (age + 0.5))) for age in range(3)]
    exposed = [number * norm.sf(190, mean, 0.1 * mean) for number, mean in zip(fish, means, strict=True)]
    found = paths(removing({"species": "one", "season": "first", "min_length": 190, "number": 200}))
    taken = [200 * some / sum(exposed) for some in exposed]
    assert first_census(found)[:3] == approx([number - some for number, some in zip(fish, taken, strict=True)])


def test_removal_waits_for_the_survey_that_calls_for_it(paths):
    rule = {"species": "other", "season": "first", "number": 150, "when": {"measure": "other", "above": 750}}
    assert paths(removing(rule, years=5))["other"] == approx([1000, 850, 700, 700, 700])


def test_whole_fish_are_removed_whole_and_right_on_average(tmp_path):
    data = removing({"season": "first", "number": 7}, whole_fish=True, replicates=2000, years=1)
    removed = run(tmp_path, data).replicates.query("measure == 'removed'").value
    assert (removed == removed.round()).all()
    assert removed.mean() == approx(7, abs=0.06)
