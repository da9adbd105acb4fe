"""Fits against closed forms, quadrature and simulation."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from riversim.calibration.diagnosis import Diagnosis
from riversim.calibration.mcmc import split_r_hat
from riversim.calibration.priors import Prior
from riversim.calibration.problem import Problem
from riversim.calibration.results import calibrate
from riversim.report.calibration_report import verdict

FIXED, SURVIVAL = "species.trout.recruitment.fixed", "species.trout.survival.0.annual"
PRIOR_VARIANCE = math.log(2)  # of ln(fixed): a cv of 1
COUNTS = np.array([900, 1300, 1100, 500, 1900, 1000])
SIX_YEARS = "year,estimate,cv\n" + "".join(f"{2000 + step},{count},0.1\n" for step, count in enumerate(COUNTS))
OWN_VARIANCE = math.log(1.01)
VARYING = {"recruitment": {"season": "summer", "fixed": 1000, "sd": 0.5}}


def parameter(result, place=0):
    return result.tables["parameters"].iloc[place]


def grid_quantiles(grid, log_density):
    shares = np.cumsum(np.exp(log_density - log_density.max()))
    return np.interp([0.05, 0.5, 0.95], shares / shares[-1], grid)


@pytest.mark.parametrize(
    ("prior", "peer"),
    [
        (Prior("flat", 2, 5), stats.uniform(2, 3)),
        (Prior("flat", 1e-8, 1e-4, log=True), stats.loguniform(1e-8, 1e-4)),
        (Prior("triangular", 0.4, 0.7, 0.5), stats.triang(1 / 3, 0.4, 0.3)),
        (Prior("normal", 0, 1, 0.8, 0.2), stats.truncnorm(-4, 1, 0.8, 0.2)),
        (Prior("normal", 0, math.inf, 300, 0.7, log=True), stats.lognorm(0.7, scale=300)),
    ],
)
def test_priors_equal_scipys(prior, peer):
    scores = np.linspace(-5, 5, 21)
    assert prior.value(scores) == pytest.approx(peer.ppf(stats.norm.cdf(scores)), rel=1e-7)


def test_a_prior_takes_units_and_is_cut_where_the_river_would_refuse_it(load):
    stated = {SURVIVAL: {"mean": "90%", "sd": 0.3}, "species.trout.growth.l_inf": {"mean": "20 in", "sd": "1 in"}}
    survival, length = (one.prior for one in load(parameters=stated).parameters[:2])
    assert (survival.centre, survival.low, survival.high) == (0.9, 0, 1)
    assert (length.centre, length.spread) == pytest.approx((508, 25.4))


@pytest.mark.parametrize("posterior", ["laplace", "mcmc"])
def test_a_lognormal_mean_has_its_conjugate_posterior(load, posterior):
    result = calibrate(load(SIX_YEARS, entry={"extra_error": 0.3}, posterior=posterior))
    variance = OWN_VARIANCE + 0.3**2
    precision = 1 / PRIOR_VARIANCE + 6 / variance
    exact = stats.norm((math.log(1000) / PRIOR_VARIANCE + np.log(COUNTS).sum() / variance) / precision, precision**-0.5)
    fixed, first = parameter(result), result.tables["fit"].iloc[0]
    assert fixed.best == pytest.approx(math.exp(exact.mean()), rel=1e-4)
    assert np.log([fixed.p05, fixed.p95]) == pytest.approx(exact.interval(0.9), abs=0.2 * exact.std())
    survey = stats.norm(exact.mean(), math.sqrt(exact.var() + variance))
    assert np.log([first.survey_p05, first.survey_p95]) == pytest.approx(survey.interval(0.9), abs=0.04)
    assert first.residual == pytest.approx((math.log(900) - exact.mean()) / math.sqrt(variance), abs=1e-3)


@pytest.mark.parametrize("posterior", ["laplace", "mcmc"])
def test_a_recruitment_sd_has_the_posterior_that_quadrature_gives(load, posterior):
    stated = {FIXED: {"median": 1000, "cv": 1}, "species.trout.recruitment.sd": {"bounds": [0.05, 1.5]}}
    result = calibrate(load(SIX_YEARS, entry={"extra_error": 0}, trout=VARYING, parameters=stated, posterior=posterior))
    grid = np.linspace(0.05, 1.5, 300)
    marginal = [
        stats.multivariate_normal.logpdf(
            np.log(COUNTS / 1000), np.full(6, -(sd**2) / 2), PRIOR_VARIANCE + (sd**2 + OWN_VARIANCE) * np.eye(6)
        )
        for sd in grid
    ]
    sd = parameter(result, 1)
    assert [sd.p05, sd.p50, sd.p95] == pytest.approx(grid_quantiles(grid, np.array(marginal)), rel=0.07)


def test_an_extra_error_has_the_posterior_that_quadrature_gives(load):
    grid = np.linspace(0, 2, 400)
    marginal = [
        stats.multivariate_normal.logpdf(
            np.log(COUNTS / 1000), cov=PRIOR_VARIANCE + (one**2 + OWN_VARIANCE) * np.eye(6)
        )
        for one in grid
    ]
    extra, exact = parameter(calibrate(load(SIX_YEARS)), 1), np.array(marginal) + stats.norm.logpdf(grid, 0, 0.5)
    assert [extra.p05, extra.p50, extra.p95] == pytest.approx(grid_quantiles(grid, exact), rel=0.06)


def test_deviations_have_the_prior_of_an_autocorrelated_series(load):
    trout = {"recruitment": VARYING["recruitment"] | {"autocorrelation": 0.6}}
    problem = Problem(load(trout=trout, parameters={}, entry={"extra_error": 0})).using(np.arange(0))
    points, spreads = problem.from_prior(4000, np.random.default_rng(1))
    covariance = 0.25 * 0.6 ** np.abs(np.subtract.outer(np.arange(6), np.arange(6)))
    exact = stats.multivariate_normal(np.full(6, -0.125), covariance).logpdf(points[:5])
    assert problem.log_posterior(points[:5], spreads[:5]) - 3 * math.log(2 * math.pi) == pytest.approx(exact)
    design = problem.design(np.zeros((3, 6)), problem.weights(spreads[:1]))[0]
    assert np.linalg.inv(design.T @ design) == pytest.approx(covariance)


def test_laplace_draws_follow_a_curved_ridge(load):
    """Only recruits × survival is known, and closely. Plain normal draws would miss it by far more than 1%."""
    stated = {FIXED: {"bounds": [500, 3000]}, SURVIVAL: {"bounds": [0.1, 0.9]}}
    result = calibrate(
        load("year,estimate,cv\n2003,500,0.01\n", entry={"ages": 1, "extra_error": 0}, parameters=stated)
    )
    row = result.tables["fit"].iloc[0]
    assert np.log([row.p05 / 500, row.p95 / 500]) == pytest.approx([-0.0164, 0.0164], abs=0.003)
    assert "cannot be told apart: more of one fits as well with less" in " ".join(result.warnings)


def test_an_index_gives_its_catchability_whatever_its_units(load):
    index = {"rows": [{"year": 2000, "estimate": 3e-6}], "quantity": "abundance", "season": "summer", "ages": 1}
    counts = {"file": "counts.csv", "quantity": "abundance", "season": "summer", "ages": 0, "extra_error": 0}
    index |= {"catchability": "fitted", "cv": 0.05, "extra_error": 0}
    result = calibrate(load("year,estimate,cv\n2000,1200,0.01\n", observations=[counts, index]))
    assert parameter(result, 1).best == pytest.approx(3e-6 / 600, rel=0.01)


def test_the_data_that_are_missing_or_at_odds_are_named(load):
    stated = {FIXED: {"bounds": [100, 600], "label": "Fry"}, SURVIVAL: {"bounds": [0.3, 0.7], "label": "Survival"}}
    result = calibrate(load(entry={"extra_error": 0}, parameters=stated))
    assert result.tables["parameters"]["flags"].tolist() == ["at its upper bound", "uninformed"]
    assert "The data do not inform “Survival”. It rests on its prior" in result.warnings[0]
    assert "“Fry” sits on its upper bound, 600" in result.warnings[1]
    assert "counts.csv, line 3" in result.cautions[0]


def test_lengths_in_the_wrong_unit_do_not_pass_for_a_good_fit(load):
    counts = "year,estimate,se\n2001,5,0.1\n2002,5.2,0.1\n2003,5.1,0.1\n"
    result = calibrate(load(counts, entry={"quantity": "mean_length"}))
    assert "does not reproduce the observations" in verdict(result)[0]
    assert "Check their units" in result.cautions[-1]


def test_a_small_value_in_wide_bounds_is_not_on_a_bound(load):
    result = calibrate(load(entry={"extra_error": 0}, parameters={FIXED: {"bounds": [0, 1e6]}}))
    assert Diagnosis(result.fit, np.random.default_rng(1)).open_questions() == []
    assert 900 < parameter(result).best < 1300


def test_several_starts_escape_a_flat_start(load):
    """As written, the ceiling is above the fish, so that the fit cannot feel it."""
    trout = {"capacity": {"ages": 0, "season": "summer", "fish": 3000}}
    stated = {"species.trout.capacity.0.fish": {"bounds": [20, 300000], "log": True}}
    keys = {"trout": trout, "parameters": stated, "entry": {"season": "winter", "extra_error": 0}}
    counts = "model_year,estimate,cv\n2001,200,0.05\n"
    assert parameter(calibrate(load(counts, starts=1, **keys))).best > 1000
    assert parameter(calibrate(load(counts, starts=4, **keys))).best == pytest.approx(100, rel=0.01)


def test_shares_that_move_never_sum_past_all_the_fish(load):
    trout = {"movement": {"season": "summer", "from": "upper", "to": {"lower": 0.3, "out": 0.3}}}
    stated = {f"species.trout.movement.0.to.{name}": {"bounds": [0, 1]} for name in ("lower", "out")}
    lower, out = calibrate(load(trout=trout, parameters=stated, posterior="mcmc")).fit.by_key.values()
    assert (lower + out).max() <= 1
    assert lower.mean() == pytest.approx(1 / 3, abs=0.02)  # flat on the triangle


def test_r_hat_tells_walkers_that_agree_from_those_that_do_not():
    chain = np.random.default_rng(1).standard_normal((200, 16, 3))
    chain[:, :4, 1] += 3
    chain[..., 2] += np.linspace(0, 4, 200)[:, None]
    agreeing, apart, drifting = split_r_hat(chain)
    assert agreeing < 1.01
    assert min(apart, drifting) > 1.2


def test_hindcasts_do_not_see_the_years_they_forecast(load):
    keys = {"trout": VARYING, "entry": {"extra_error": 0}, "hindcast": {"from": 2004, "rolling": True}}
    result = calibrate(load(SIX_YEARS.replace("2003,500", "2003,"), **keys))
    table, scores = result.tables["hindcast"], result.tables["hindcast_scores"].iloc[0]
    assert table.fitted_to.tolist() == [2003, 2004]
    assert table.last_survey.tolist() == [1100, 1900]
    assert table.mean_so_far.tolist() == [1100, 1300]
    assert scores.error_last_survey == pytest.approx(math.sqrt(np.mean(np.log([1900 / 1100, 1000 / 1900]) ** 2)), 1e-5)
    variance = 0.25 + OWN_VARIANCE
    precision = 1 / PRIOR_VARIANCE + 3 / variance
    centre = (np.log(COUNTS[:3] / 1000) + 0.125).sum() / variance / precision - 0.125
    exact = stats.norm(centre, math.sqrt(1 / precision + variance)).interval(0.9)
    assert np.log([table.survey_p05[0] / 1000, table.survey_p95[0] / 1000]) == pytest.approx(exact, abs=0.15)
    assert "held 2 of the 2" in verdict(result)[2]


def test_the_same_seed_gives_the_same_result_on_any_number_of_threads(load):
    keys = {"trout": VARYING, "starts": 2, "hindcast": {"from": 2001, "rolling": True}}
    one, two = (calibrate(load(**keys), threads=threads).tables for threads in (1, 3))
    assert all(one[name].equals(two[name]) for name in one)


def test_intervals_cover_the_truth_of_simulated_data():
    """The small version of benchmarks/interval_coverage.py: 8 intervals of each of 12 data sets."""
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "interval_coverage.py"))
    shares = benchmark["coverage"](12, "laplace")
    del shares["converged"]
    assert 0.8 <= np.mean(list(shares.values())) <= 0.97
