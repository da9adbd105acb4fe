"""What a study reports of fishing, and the chances of its goals, against sums over ages and closed forms."""

import numpy as np
import pandas as pd
import pytest
from angling.pond import counting, first_year, pond, sized
from scipy import stats
from small_studies import run, study

AGES = np.arange(200)
LENGTHS = 500 * (1 - np.exp(-0.3 * (np.minimum(AGES, 5) + 0.3)))  # of the trout of `study`; age 5 is a plus group


def eggs_per_recruit(killing):
    alive = np.exp(-np.cumsum(np.append(0, np.log(2) + killing * (AGES[:-1] >= 1))))
    return (alive * 0.5 * 1e-3 * LENGTHS**2.4)[2:].sum()


@pytest.mark.parametrize(
    ("fishing", "rules", "killing"),
    [
        ({"catch_rate": 0}, [], 0),
        ({"catch_rate": 0.4}, [], 0.4),
        ({"catch_rate": 2, "hooking_mortality": 0.1}, [{"catch_and_release": True}], 0.2),
        ({"catch_rate": 0.4}, [{"bag": 1000}], 0.4),
        ({"catch_rate": 5}, [], 5),  # the stock is extinct, and the ratio is still that of one recruit
    ],
)
def test_spawning_potential_ratio_is_eggs_per_recruit_fished_over_unfished(tmp_path, fishing, rules, killing):
    management = {"fishing": fishing | {"ages": "1+"}, "regulations": rules}
    found = first_year(tmp_path, study(management=management, measures=counting("spr")))
    assert found["spr"] == pytest.approx(eggs_per_recruit(killing) / eggs_per_recruit(0))


def test_the_ratio_feels_a_bag_as_the_real_fish_do(tmp_path):
    management = {"fishing": {"catch_rate": 0.8, "catch_per_trip": 4, "dispersion": 1}, "regulations": {"bag": 1}}
    found = first_year(tmp_path, study(management=management, measures=counting("spr", "eggs", "recruits")))
    assert found["spr"] == pytest.approx(found["eggs"] / found["recruits"] / eggs_per_recruit(0))


def test_size_structure(tmp_path):
    measures = counting("qsd", "mean_length") | {
        "trophies": {"quantity": "abundance", "min_length": "17 in"},
        "own_qsd": {"quantity": "qsd", "stock_length": 150, "quality_length": 300},
    }
    trout = {"growth": {"cv": 0.1}, "recruitment": {"alpha": None, "beta": None, "fixed": 1000}}
    found = first_year(tmp_path, study(trout=trout, measures=measures))
    fish = 1000 * 0.5**AGES

    def over(length):
        return fish @ stats.norm(LENGTHS, 0.1 * LENGTHS).sf(length)

    expected = {"qsd": 100 * over(406) / over(203), "own_qsd": 100 * over(300) / over(150), "trophies": over(431.8)}
    assert found == pytest.approx(expected | {"mean_length": np.average(LENGTHS, weights=fish)}, rel=1e-6)


def chances(tmp_path, data, **goals):
    goals = {name: {"measure": "abundance"} | goal for name, goal in goals.items()}
    return run(tmp_path, data | {"goals": goals}).goals.set_index("goal")


def test_goals_on_independent_years_follow_the_geometric_law(tmp_path):
    """Each year passes 1,800 with the same chance. The median is of all replicates, not of those that get there."""
    trout = sized(5, recruitment={"fixed": 1000, "sd": 0.6})
    year = stats.lognorm(0.6, scale=1000 * np.exp(-0.18))
    high, low, usual = year.sf(1800), year.cdf(300), year.sf(800)
    found = chances(
        tmp_path,
        pond({"trout": trout}, measures=counting("abundance"), years=10, replicates=20_000),
        reach={"at_least": 1800},
        early={"at_least": 1800, "by": 2003},
        floor={"below": 300},
        hold={"at_least": 800, "for_years": 2, "by": 2003},
        never={"at_least": 1e9},
        too_long={"at_least": 0, "for_years": 11},
    )
    expected = [1 - (1 - high) ** 10, 1 - (1 - high) ** 3, 1 - (1 - low) ** 10, 2 * usual**2 - usual**3, 0, 0]
    assert found["probability"].tolist() == pytest.approx(expected, abs=0.012)
    assert found.loc["reach", "median_year"] == 2000 + stats.geom(high).median()
    assert 0.3 < found.loc["floor", "probability"] < 0.5
    assert all(pd.isna(found.loc[name, "median_year"]) for name in ("floor", "never", "too_long"))


def test_a_level_that_is_just_reached_counts_for_at_least_but_not_for_above(tmp_path):
    stocking = {"age": 0, "number": 500, "years": "2003, 2005-2007"}
    found = chances(
        tmp_path,
        pond(stocking=stocking, measures=counting("abundance"), years=8),
        reach={"at_least": 1500},
        hold={"at_least": 1500, "for_years": 3},
        late={"at_least": 1500, "by": 2002},
        beyond={"above": 1500},
    )
    assert found["probability"].tolist() == [1, 1, 0, 0]
    assert found["median_year"].tolist()[:2] == [2003, 2007]


def test_a_few_whole_fish_die_out_by_the_binomial_law(tmp_path):
    trout = sized(12, 0, plus_group=True)
    data = pond({"trout": trout}, fishing={"catch_rate": 0.3}, measures=counting("abundance"), years=4)
    data |= {"initial": {"numbers": [8]}, "whole_fish": True, "replicates": 20_000}
    gone = (1 - (0.6 * np.exp(-0.3)) ** 3) ** 8
    assert chances(tmp_path, data, lost={"below": 1}).loc["lost", "probability"] == pytest.approx(gone, abs=0.012)
