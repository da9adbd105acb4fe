"""The Spokane studies, against what the field study measured and concluded."""

import numpy as np
import pytest
from pytest import approx

from riversim import load_study, simulate


def one_alternative(overrides, replicates=400):
    only = {"alternatives": {"six_fish": {}}, "sweep": None, "evaluate": None}
    return simulate(load_study("spokane-regulations", overrides=only | overrides), replicates=replicates)


def medians(results):
    return results.summary.set_index("measure")["p50"]


@pytest.fixture(scope="module")
def history():
    """The years of the study, on the recorded springs."""
    autumn = {"season": "autumn", "ages": "1+"}
    measures = {
        "trout": {"quantity": "abundance", **autumn},
        "kg": {"quantity": "biomass", **autumn},
        "fry": {"quantity": "abundance", "ages": 0, "season": "summer"},
    }
    settings = {"start_year": 1980, "years": 7, "hydrology.sequence": "historical", "measures": measures}
    return one_alternative(settings).timeseries.set_index(["measure", "year"])


def test_the_stock_of_1985_and_its_weight(history):
    """The weight was not fitted: 5.2 g/m² over 7.9 km of a river 58.8 m wide."""
    for measure, observed in (("trout", 19029), ("kg", 5.2 * 58.8 * 7.9)):
        assert history.loc[(measure, 1985), "p05"] < observed < history.loc[(measure, 1985), "p95"]
    assert history.loc[("kg", 1985), "p50"] / history.loc[("trout", 1985), "p50"] == approx(0.127, rel=0.25)


def test_year_classes_rank_as_they_were_seen_to(history):
    fry = history.loc["fry", "p50"]
    assert fry[1984] > fry[1985] > fry[1986]
    assert 158 < fry[1986] < 471 / 0.3  # the count's interval, if snorkellers saw three in ten or more


def test_lengths_in_april_are_those_at_annulus():
    measures = {f"annulus_{age + 1}": {"quantity": "mean_length", "ages": age, "season": "spring"} for age in range(5)}
    found = medians(one_alternative({"years": 1, "measures": measures}, replicates=5))
    assert found.tolist() == approx([154, 245, 307, 354, 396], rel=0.02)


def test_anglers_keep_about_a_tenth_of_the_catchable_fish_and_three_quarters_die():
    """Fish of age 3 in July are all catchable. Steady recruitment lets one year stand for a cohort's."""
    measures = {
        "three": {"quantity": "abundance", "ages": 3, "season": "summer"},
        "survival": {"quantity": "abundance", "ages": 4, "season": "summer", "over": "three"},
        "exploitation": {"quantity": "harvest", "ages": 3, "over": "three"},
    }
    found = medians(one_alternative({"years": 1, "measures": measures}))
    assert found["exploitation"] == approx(0.092, abs=0.02)
    assert -np.log(found["survival"]) == approx(1.35, abs=0.1)


def test_stricter_rules_add_few_fish_and_some_large_ones():
    summary = simulate("spokane-regulations", replicates=300).summary.set_index(["measure", "alternative"])["mean"]
    trout, big, kept = (summary[name] / summary[name, "six_fish"] for name in ("trout", "big_fish", "kept"))
    assert trout.between(1, 1.2).all()
    assert big.between(1, 1.6).all()
    assert (big.idxmax(), kept.idxmin()) == ("catch_and_release", "catch_and_release")


def test_stocking_after_a_weak_year_costs_less_and_does_less():
    results = simulate("spokane-stocking", replicates=300)
    summary = results.summary.set_index(["measure", "alternative"])["mean"]
    order = ["no_stocking", "after_weak_year", "yearly"]
    assert summary["cost", "yearly"] == approx(10_000 * 1.5)
    assert 0.2 < summary["cost", "after_weak_year"] / summary["cost", "yearly"] < 0.7
    assert summary["catchable"][order].is_monotonic_increasing
    assert results.goals.set_index("alternative")["probability"][order].is_monotonic_decreasing
