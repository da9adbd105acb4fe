"""The Spawn Creek study, against Bernard's (1976) counts and against what must follow from its alternatives."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from riversim import load_study, simulate

DATA = Path(__file__).resolve().parents[2] / "calibration" / "spawn_creek"
CREEK = {"species": "cutthroat", "section": "creek"}


@pytest.fixture(scope="module")
def results():
    extra = {
        f"measures.age_{age}": {"quantity": "abundance", "ages": age, "season": "autumn"} | CREEK for age in range(4)
    }
    extra["measures.spawners"] = {"quantity": "spawners"} | CREEK
    extra["measures.residents"] = {"quantity": "abundance", "ages": "2+"} | CREEK
    return simulate(load_study("spawn-creek-nursery", overrides=extra), replicates=400)


@pytest.fixture(scope="module")
def summary(results):
    return results.summary.set_index(["alternative", "measure"])


def test_the_creek_holds_about_the_fish_that_were_counted(summary):
    counts = pd.read_csv(DATA / "abundance.csv").query("species == 'cutthroat' and week == 42").set_index("cohort")
    for age in range(4):
        row = summary.loc["open", f"age_{age}"]
        assert row.p05 < counts.estimate[1973 - age] < row.p95


def test_the_run_and_the_fry_are_about_those_at_the_trap(summary):
    trap = pd.read_csv(DATA / "trap.csv").query("species == 'cutthroat'").set_index("cohort")
    means = summary.loc["open", "mean"]
    assert means.fry_out == approx(trap.emigrants[1974], rel=0.25)
    assert means.spawners - means.residents == approx(trap.immigrants[trap.index <= 1971].sum(), rel=0.25)


@pytest.mark.parametrize("species", ["cutthroat", "brook"])
def test_growth_gives_the_weights_of_october_1973(species):
    weighed = pd.read_csv(DATA / "weights.csv").query(
        f"species == '{species}' and week == 42 and 1970 <= cohort < 1973"
    )
    measures = {}
    for age in 1973 - weighed.cohort:
        fish = {"species": species, "ages": int(age), "season": "winter"}
        measures[f"fish_{age}"] = {"quantity": "abundance"} | fish
        measures[f"kg_{age}"] = {"quantity": "biomass", "over": f"fish_{age}"} | fish
    study = load_study("spawn-creek-nursery", overrides={"measures": measures, "goals": {}, "whole_fish": False})
    means = simulate(study, replicates=1).summary.query("alternative == 'open'").set_index("measure")["mean"]
    assert 1000 * means.filter(like="kg").to_numpy() == approx(weighed.mean_weight_g.to_numpy(), rel=0.3)


def test_a_blocked_run_leaves_only_residents_to_spawn_and_does_not_touch_brook_trout(summary):
    blocked = summary.loc["blocked"]
    assert blocked["mean"].spawners == approx(blocked["mean"].residents)
    assert blocked.loc["brook", ["diff_p05", "diff_p95"]].tolist() == [0, 0]


def test_the_river_loses_more_with_the_nursery_than_with_the_run_under_every_hypothesis(results, summary):
    assert summary.loc[("lost", "fry_out"), "p95"] == 0
    change = results.decisions.pivot(index="hypothesis", columns="alternative", values="diff_mean")
    assert (np.diff(change[["lost", "blocked", "open", "improved"]], axis=1) > 0).all()
    assert change.lost.ample_room < change.lost.some_room < change.lost.full


def test_fish_are_whole(results):
    study = results.study.changed({"evaluate": 2040, "replicates": 20})
    adults = simulate(study).replicates.query("measure == 'river_adults'").value
    assert (adults == adults.round()).all()
    assert adults.nunique() > 10
