"""The Clearwater study, against the published model (Erhardt and Scarnecchia 2014, table 1) worked out here."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from riversim import load_study, simulate
from riversim.study.examples import shipped_folder

RECRUITMENT = "river.species.bull.recruitment"
AGES = np.arange(13)
SURVIVAL = np.where(AGES < 5, 0.8, 0.723)
EGGS = (AGES >= 5) * 0.5 * 0.75 * 1.12e-5 * (644.71 * (1 - np.exp(-0.22 * (AGES + 0.02)))) ** 3.081
PER_RECRUIT = np.cumprod([1, *SURVIVAL[:-1]]) / np.where(AGES == 12, 0.277, 1)
MODELS = [(7.73e-7, 5818), (1.23e-6, 3657)]


def equilibrium(beta):
    eggs = PER_RECRUIT @ EGGS
    return PER_RECRUIT * (0.004722 * eggs - 1) / (beta * eggs)


def adults(overrides, **options):
    still = {f"{RECRUITMENT}.sd": 0, "alternatives": {"closed": {}}, "hypotheses": None}
    table = simulate(load_study("clearwater-recovery", overrides=still | overrides), **options).timeseries
    return table[table.measure == "adults"].set_index("year")


@pytest.fixture(scope="module")
def results():
    return simulate("clearwater-recovery", replicates=500)


@pytest.mark.parametrize(("beta", "expected"), MODELS)
def test_with_no_noise_every_replicate_settles_at_the_published_models_equilibrium(beta, expected):
    last = adults({f"{RECRUITMENT}.beta": beta}, years=200, replicates=20).iloc[-1]
    assert [last.p05, last.p95] == approx([equilibrium(beta)[5:].sum()] * 2, rel=1e-7)
    assert last["mean"] == approx(expected, abs=1)


@pytest.mark.parametrize("beta", [7.73e-7, 1.23e-6])
def test_check_prints_the_equilibrium(cli, beta):
    outcome = cli("check", "clearwater-recovery", "--set", f"{RECRUITMENT}.beta={beta}")
    assert f"{equilibrium(beta)[5:].sum():,.0f}" in outcome.out


def test_the_path_from_the_papers_start_is_that_of_a_plain_projection():
    found = adults({"start_year": 2005, "initial": {"total": 2550, "ages": "5+"}}, years=30, replicates=1)["mean"]
    fish = PER_RECRUIT * 2550 / PER_RECRUIT[5:].sum()
    for year in found.index:
        assert found[year] == approx(fish[5:].sum())
        eggs, alive = fish @ EGGS, fish * SURVIVAL
        fish = np.array([0.004722 * eggs / (1 + 7.73e-7 * eggs), *alive[:-2], alive[-2:].sum()])
    assert found.index[found >= 5000][0] == 2021


def test_the_calibration_leaves_the_published_values_alone():
    draws = pd.read_csv(shipped_folder() / "calibration" / "clearwater" / "fitted" / "draws.csv")
    assert [path for path in draws if path.startswith("river.")] == [f"{RECRUITMENT}.sd"]


def test_the_study_starts_near_the_last_counts_and_is_unsure_of_them(results):
    first = results.timeseries.query("measure == 'adults' and year == 2009").iloc[0]
    assert first.p05 < 2550 * 1.15 < first.p95
    assert first.p95 / first.p05 > 1.5


def test_each_step_towards_harvest_costs_adults(results):
    summary = results.summary.set_index(["measure", "alternative"])["mean"]
    order = ["closed", "open_above_goal", "reopen_at_goal", "reopen_now"]
    assert summary["adults"][order].is_monotonic_decreasing
    assert summary["kept"][order].is_monotonic_increasing
    assert summary["kept", "closed"] == 0


def test_the_goal_rests_on_which_published_model_is_right(results, tmp_path):
    results.save(tmp_path / "out")
    chances = pd.read_csv(tmp_path / "out" / "decision_goals.csv").set_index(["goal", "alternative", "hypothesis"])
    lasting = chances["probability"].sort_index()["lasting", "closed"]
    assert lasting["model_1"] > 0.5 > 0.1 > lasting["model_2"]
