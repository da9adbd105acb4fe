"""Noise, pairing and repeatability."""

import numba
import numpy as np
import pytest
from scipy import stats
from small_studies import load, run, series, study

from riversim.engine.experiment import Experiment
from riversim.engine.kernel import lanes
from riversim.engine.kernel.whole_fish import binomial_quantile
from riversim.engine.quantiles import order_statistics
from riversim.engine.streams import normals, uniforms
from riversim.tables import csv_text

FIXED = {"alpha": None, "beta": None, "fixed": 1000}
MANY = np.arange(40_000)


def paths(folder, data, replicates=MANY):
    return Experiment.with_uncertainty(load(folder, data)).run("baseline", replicates).measures


def test_streams_are_uniform_and_unrelated():
    draws = uniforms(1, "one", 50, np.arange(4000))
    others = [
        np.roll(draws, 1, 0),
        np.roll(draws, 1, 1),
        uniforms(2, "one", 50, np.arange(4000)),
        uniforms(1, "two", 50, np.arange(4000)),
    ]
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.01
    assert max(abs(np.corrcoef(draws.ravel(), other.ravel())[0, 1]) for other in others) < 4 / np.sqrt(draws.size)


def test_normal_draws_are_the_quantiles_of_the_uniform_ones():
    assert normals(1, "one", 50, np.arange(4001)) == pytest.approx(
        stats.norm.ppf(uniforms(1, "one", 50, np.arange(4001))), abs=1e-8
    )


def test_recruitment_noise_is_unbiased_and_stationary(tmp_path):
    data = study(
        trout={"recruitment": FIXED | {"sd": 0.6, "autocorrelation": 0.7}}, measures={"fry": {"quantity": "recruits"}}
    )
    fry = paths(tmp_path, data)["fry"]
    assert fry.mean(1) == pytest.approx(1000, abs=4 * fry.std() / 200)
    assert np.log(fry).std(1) == pytest.approx(0.6, rel=0.02)
    assert np.corrcoef(np.log(fry))[0] == pytest.approx(0.7 ** np.arange(5), abs=0.02)


def test_survival_noise_has_the_stated_mean_and_spread_and_never_passes_one(tmp_path):
    trout = {
        "recruitment": FIXED | {"season": "a"},
        "spawning": {"season": "a"},
        "survival": [{"annual": 0.85, "sd": 0.15}],
    }
    data = study(
        trout=trout,
        river={"seasons": {"a": "01-01", "b": "05-01"}},
        measures={"n": {"quantity": "abundance", "ages": 1}},
    )
    survival = paths(tmp_path, data)["n"][1:] / 1000
    assert (survival.mean(), survival.std()) == pytest.approx((0.85, 0.15), abs=0.002)
    assert survival.max() <= 1


def test_a_range_is_a_triangle_drawn_once_for_each_replicate(tmp_path):
    data = study(
        trout={"recruitment": FIXED | {"fixed": {"value": 200, "range": [100, 600]}}},
        measures={"fry": {"quantity": "recruits"}},
    )
    fry = paths(tmp_path, data, np.arange(1024))["fry"]
    assert np.ptp(fry, axis=0).max() == 0
    assert stats.kstest(fry[0], stats.triang(0.2, 100, 500).cdf).pvalue > 0.01


@pytest.mark.parametrize("fish", [12, 5000])
def test_whole_fish_survive_and_move_as_a_multinomial(tmp_path, fish):
    trout = {"recruitment": FIXED | {"fixed": 0}, "movement": [{"from": "a", "to": {"b": 0.4, "out": 0.1}}]}
    measures = {name: {"quantity": "abundance", "section": name} for name in "ab"}
    start = {"section": "a", "numbers": [fish]}
    found = paths(
        tmp_path,
        study(
            trout=trout,
            river={"sections": {"a": {}, "b": {}}},
            initial=start,
            whole_fish=True,
            years=2,
            measures=measures,
        ),
    )
    both, expected = np.array([found["a"][1], found["b"][1]]), stats.multinomial(fish, [0.25, 0.2, 0.55])
    assert (both == both.round()).all()
    assert both.mean(1) == pytest.approx(expected.mean()[:2], rel=0.01)
    assert np.cov(both) == pytest.approx(expected.cov()[:2, :2], rel=0.08)


def noisy(**more):
    trout = {"recruitment": {"sd": 0.5}, "survival": [{"annual": {"value": 0.5, "range": [0.4, 0.6]}, "sd": 0.1}]}
    return study(trout=trout, management={"fishing": [{"catch_rate": 0.3}]}, **{"replicates": 700} | more)


@pytest.mark.parametrize("whole_fish", [False, True])
def test_twin_alternatives_differ_by_exactly_zero(tmp_path, whole_fish):
    alternatives = {"one": {}, "other": {"fishing": [{"catch_rate": 0.9}]}, "twin": {"fishing": [{"catch_rate": 0.3}]}}
    results = run(tmp_path, noisy(alternatives=alternatives, whole_fish=whole_fish))
    values = results.replicates.pivot(index="replicate", columns="alternative", values="value")
    assert values["one"].std() > 0
    assert values["twin"].equals(values["one"])
    assert (results.summary.set_index("alternative").loc["twin", "diff_mean":] == 0).all()


def test_a_range_repeated_in_an_alternative_gets_the_same_draws(tmp_path):
    fishing = {"fishing": [{"catch_rate": {"value": 0.3, "range": [0.1, 0.9]}}]}
    results = run(tmp_path, study(management=fishing, alternatives={"one": {}, "twin": fishing}, replicates=50))
    assert results.summary.p05[0] < results.summary.p95[0]
    assert results.summary.diff_p05[1] == results.summary.diff_p95[1] == 0


def test_the_same_bytes_on_one_thread_and_two(tmp_path):
    one, two = (run(tmp_path, noisy(replicates=3000), threads=threads) for threads in (1, 2))
    assert csv_text(one.timeseries) + csv_text(one.summary) == csv_text(two.timeseries) + csv_text(two.summary)


def test_a_replicate_is_the_same_whatever_else_is_run(tmp_path):
    few = run(tmp_path, noisy(replicates=18)).replicates
    more = {"baseline": {}, "bags": {"regulations": [{"bag": 1}]}}
    many = run(tmp_path, noisy(replicates=1500, alternatives=more)).replicates
    assert few["value"].tolist() == many["value"][:18].tolist()
    assert series(run(tmp_path, noisy(years=3))).tolist() == series(run(tmp_path, noisy(years=9)))[:3].tolist()
    assert run(tmp_path, noisy(replicates=18, seed=2)).replicates["value"][17] != few["value"][17]


@pytest.mark.parametrize(
    "shape", [lambda z: z, lambda z: np.exp(9 * z), np.round, lambda z: np.maximum(z, 0), np.zeros_like]
)
def test_order_statistics_equal_a_sort(shape):
    values, ranks = shape(np.random.default_rng(1).normal(size=(2, 9001))), np.array([450, 451, 4500, 0, 9000, 8550])
    assert np.array_equal(order_statistics(values, ranks), np.sort(values)[:, ranks])


def test_quantiles_are_numpys(tmp_path):
    results = run(tmp_path, noisy(replicates=333))
    fish = paths(tmp_path, noisy(), np.arange(333))["trout"]
    assert results.timeseries[["p05", "p50", "p95"]].to_numpy() == pytest.approx(
        np.quantile(fish, [0.05, 0.5, 0.95], axis=1).T
    )
    assert series(results) == pytest.approx(fish.mean(1))


@pytest.mark.parametrize(
    ("ours", "numpys", "values"),
    [(lanes.exp, np.exp, np.linspace(-680, 700, 3200)), (lanes.log, np.log, np.geomspace(1e-300, 1e300, 3200))],
)
def test_the_kernels_exp_and_log(ours, numpys, values):
    @numba.njit
    def apply(array):
        for at in range(0, len(array), lanes.LANES):
            lanes.store(array, at, ours(lanes.load(array, at)))
        return array

    assert apply(values.copy()) == pytest.approx(numpys(values), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("trials", "chance", "slack"), [(7, 0.3, 0), (150, 0.9, 0), (190, 0.5, 0), (900, 0.07, 1), (1e6, 0.6, 1)]
)
def test_binomial_quantiles(trials, chance, slack):
    quantile, shares = numba.njit(lambda u, z, n, p: binomial_quantile(u, z, n, p)), np.linspace(1e-5, 1 - 1e-5, 500)
    ours = np.array([quantile(share, stats.norm.ppf(share), float(trials), chance) for share in shares])
    wrong = ours - stats.binom.ppf(shares, trials, chance)
    assert np.abs(wrong).max() <= slack
    assert np.mean(wrong != 0) < 0.02
