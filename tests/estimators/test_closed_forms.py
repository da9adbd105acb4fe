"""Small inputs whose answers can be worked out by hand, or by a slower way."""

import datetime
import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from riversim import estimators as e


def test_chapman_sums_or_pools_size_groups():
    runs = {"marked": [99, 49], "caught": [79, 39], "recaptured": [9, 19]}
    assert e.chapman(**runs).estimate == 799 + 99
    assert e.chapman(**runs).se == approx(math.hypot(e.chapman(99, 79, 9).se, e.chapman(49, 39, 19).se))
    assert e.chapman(**runs, pooled=True).estimate == approx(149 * 119 / 29 - 1)


def test_a_flat_efficiency_curve_is_petersen():
    result = e.efficiency_curve([200, 300, 400], [300, 200, 100], [200, 150, 50], [20, 15, 5])
    assert result.estimate == approx(600 * 400 / 40)


def test_multiple_census():
    caught, recaptured = [50, 40, 60], [None, 5, 12]  # marks at large: 0, 50, 85
    assert e.schnabel(caught, recaptured).estimate == approx((40 * 50 + 60 * 85) / 18)
    assert e.schumacher_eschmeyer(caught, recaptured).estimate == approx((40 * 50**2 + 60 * 85**2) / (5 * 50 + 12 * 85))


def test_histories_and_their_summaries_agree():
    histories = {"histories": ["100", "010", "001", "110", "011", "111"], "count": [30, 40, 20, 6, 4, 1]}
    f = {"frequencies": [90, 10, 1]}
    for method, more in [
        (e.m0, {}),
        (e.chao_mh, {}),
        (e.chao_mt, {"singles": [30, 40, 20]}),
        (e.darroch_mt, {"catches": [37, 51, 25]}),
        (e.chao_mth, {"catches": [37, 51, 25]}),
    ]:
        assert method(**histories) == method(**f, **more)
    assert e.chao_mh(**f).estimate == 101 + 90**2 / 20
    assert e.chao_mt(**histories).estimate == approx(101 + (1200 + 600 + 800) / 11)


def test_darroch_is_the_peak_of_the_multinomial_likelihood():
    def likelihood(n):
        p, q = 100 / n, 50 / n
        return stats.multinomial.logpmf([90, 40, 10, n - 140], n, [p * (1 - q), (1 - p) * q, p * q, (1 - p) * (1 - q)])

    peak = max(range(450, 550), key=likelihood)
    assert e.darroch_mt(["10", "01", "11"], count=[90, 40, 10]).estimate == approx(peak, abs=0.51)


def test_removal_search_finds_what_counting_up_finds():
    for catches in itertools.product([1, 7, 30], [0, 3, 12], [0, 2, 9]):
        total, x = sum(catches), 2 * catches[0] + catches[1]
        result = e.zippin(catches)
        if not result.refused:
            enough = (
                n
                for n in itertools.count(total)
                if (n + 0.5) * (3 * n - x - total) ** 3 < (n - total + 0.5) * (3 * n - x) ** 3
            )
            assert result.estimate == next(enough)
            assert total <= result.lower95 <= result.estimate <= result.upper95


def test_removal_interval_is_the_profile_likelihood():
    catches = np.array([64, 27, 12])
    before = np.cumsum(catches) - catches
    sizes = np.arange(103, 200)
    profile = np.array([stats.binom.logpmf(catches, n - before, 103 / np.sum(n - before)).sum() for n in sizes])
    inside = sizes[profile >= profile.max() - 1.9207]
    result = e.zippin(catches)
    assert (result.lower95, result.upper95) == (inside.min(), inside.max())


def test_two_passes():
    plain = e.two_pass([50, 20])
    assert (plain.estimate, plain.se) == approx((2500 / 30, 50 * 20 * math.sqrt(70) / 30**2))  # Seber and Le Cren
    assert e.two_pass([50, 20], emigrants=4).estimate == (2500 + 200) / 30


@pytest.mark.parametrize("model", ["mean", "regression"])
def test_single_pass_learns_the_capture_probability(model):
    calibration = [[size * 16, size * 4, size] for size in (2, 4, 6, 10)]
    *known, predicted = e.single_pass_units([*calibration, [75]], model=model)
    assert [result.estimate for result in known] == [e.zippin(catches).estimate for catches in calibration]
    assert predicted.estimate == approx(100, rel=0.02)
    assert 75 <= predicted.lower95 < predicted.estimate < predicted.upper95


def test_sections():
    census = e.section_total([10, 20, 30], se=[1, 2, 2], total_units=3)
    assert (census.estimate, census.se) == approx((60, 3))
    sample = e.quadrats([10, 20, 30], total_units=12)
    assert (sample.estimate, sample.se) == approx((240, 12 * 10 * math.sqrt((1 - 3 / 12) / 3)))
    in_proportion = e.section_total([10, 30], size=[5, 15], total_units=200)
    assert (in_proportion.estimate, in_proportion.se) == approx((400, 0))
    assert e.trapezoids([10, 0, 4], [100, 300, 200]).estimate == 4 * 250 + 6 * 150


def test_mortality_of_an_exact_decline():
    ages = np.arange(2, 40)
    assert e.catch_curve(ages, 1e6 * np.exp(-0.4 * ages)).estimate == approx(0.4)
    assert e.chapman_robson(ages, np.round(1e7 * np.exp(-0.4 * ages))).estimate == approx(0.4, abs=1e-4)
    assert e.catch_curve([0, 1, 2, 3], [5, 80, 40, 20], first_age=1).estimate == approx(math.log(2))


def test_survival_ratios():
    assert e.tag_survival(80, 20).estimate == 0.25
    two = e.two_release_survival(500, 400, 25, 50)
    assert (two.estimate, two.se) == approx((0.4, 0.4 * math.sqrt(1 / 25 + 1 / 50 - 1 / 500 - 1 / 400)))
    ratio = e.abundance_survival(1000, 200, before_se=30, after_se=8)
    assert (ratio.estimate, ratio.se) == approx((0.2, 0.2 * 0.05))


def test_split_mortality_inverts_baranov():
    result = e.split_mortality(0.9, 0.3 / 0.9 * (1 - math.exp(-0.9)), z_se=0, exploitation_se=0.01)
    assert (result.estimate, result.parameters["natural_mortality"]) == approx((0.3, 0.6))
    assert result.se == approx(0.01 * 0.9 / (1 - math.exp(-0.9)))


def test_movement_recovers_fish_that_move_twice():
    chances = {"b": np.array([[0.6, 0.2], [0.1, 0.7]]), "c": np.array([[0.3, 0.1], [0.2, 0.5]])}
    releases, recaptures, marks = [], [], np.zeros((2, 2))
    for start, end in ("ab", "bc"):
        marks = (marks + np.diag([1e5, 1e5])) @ chances[end]
        for i, name in enumerate(("up", "down")):
            when = {"recapture_season": end}
            released = {"release_season": start, "section": name, "marks_released": 1e5}
            releases.append(when | released | {"capture_probability_at_recapture": 0.1})
            for j, place in enumerate(("up", "down")):
                recaptures.append(
                    when | {"marked_in": name, "recaptured_in": place, "recaptures": round(marks[i, j] / 10)}
                )
    results = e.movement(releases[::-1], recaptures, move="route")
    found = {result.labels["parameter"]: result.estimate for result in results}
    assert found["up to down, a to b"] == approx(0.2, abs=1e-4)
    assert (found["stay in up, b to c"], found["down to up, b to c"]) == approx((0.3, 0.2), abs=1e-4)
    rule = next(r for r in results[0].fragment["movement"] if (r["season"], r["from"]) == ("a", "up"))
    assert rule["to"] == approx({"down": 0.2 / 0.8}, abs=1e-4)


def test_growth_agrees_with_a_general_fitter():
    ages = np.repeat(np.arange(1.0, 9), 8)
    lengths = 520 * (1 - np.exp(-0.3 * (ages + 0.3))) * np.random.default_rng(1).normal(1, 0.08, len(ages))
    values, covariance = optimize.curve_fit(
        lambda t, a, k, t0: a * (1 - np.exp(-k * (t - t0))), ages, lengths, (500, 0.3, 0)
    )
    result = e.von_bertalanffy(ages, lengths)
    assert [result.parameters[name] for name in ("l_inf", "k", "t0")] == approx(values, rel=1e-4)
    assert result.se == approx(math.sqrt(covariance[0, 0]), rel=1e-4)
    assert result.parameters["cv"] == approx(0.08, abs=0.02)
    assert "cv" not in e.von_bertalanffy(ages, lengths, means=True).fragment["growth"]


@pytest.mark.parametrize(("days", "peak"), [(20, "07-21"), (200, "01-17"), (340, "06-06")])
def test_seasonal_growth_recovers_the_curve_that_the_simulation_uses(days, peak):
    from riversim.biology.growth import mean_length

    ages = np.arange(0.3, 6, 0.13)
    result = e.seasonal_growth(ages, mean_length(ages, 480, 0.35, -0.2, 0.7, days / 365), birthday="07-01")
    growth = result.fragment["growth"]
    assert (growth["l_inf"], growth["k"], growth["t0"], growth["seasonal"]["amplitude"]) == approx(
        (480, 0.35, -0.2, 0.7)
    )
    assert growth["seasonal"]["peak"] == peak


def test_a_weight_fragment_gives_the_mean_fish():
    generator = np.random.default_rng(2)
    lengths = generator.uniform(100, 500, 4000)
    weights = 1e-5 * lengths**3 * generator.lognormal(-(0.3**2) / 2, 0.3, 4000)
    curve = e.length_weight(lengths, weights).fragment["weight"]
    assert curve["a"] * 250 ** curve["b"] == approx(1e-5 * 250**3, rel=0.015)


def test_age_length_key():
    young, old = e.age_length_key([110, 110, 140, 140, 140], [0, None, 0, 1, None], count=[5, 55, 1, 3, 36])
    assert (young.estimate, old.estimate) == approx((0.7, 0.3))
    assert young.parameters["mean_length"] == approx((60 * 110 + 10 * 140) / 70)
    assert old.parameters["key"] == {"100": 0, "125": 0.75}


def test_age_split_without_overlap_is_the_gap():
    result = e.age_split([90, 100, 110, 120, 160, 170, 180, 250], [0, 0, 0, 0, 1, 1, 1, 2])
    assert (result.lower95, result.estimate, result.upper95) == (120, 140, 160)


def test_qsd_counts_a_fish_at_each_limit():
    result = e.qsd([202, 203, 405, 406], count=[50, 20, 10, 10])
    interval = stats.binomtest(10, 40).proportion_ci(method="wilson")
    assert (result.estimate, result.lower95, result.upper95) == approx((25, 100 * interval.low, 100 * interval.high))


@pytest.mark.parametrize(
    ("method", "curve"), [(e.beverton_holt, lambda x: 1 / (1 + x)), (e.ricker, lambda x: np.exp(-x))]
)
def test_a_recruitment_fragment_gives_the_mean_per_egg(method, curve):
    spawners = np.repeat(np.linspace(100, 3000, 10), 2)
    result = method(spawners, 8 * spawners * curve(spawners / 1000) * np.exp([0.3, -0.3] * 10), eggs_per_spawner=800)
    assert (result.estimate, result.parameters["beta"]) == approx((8, 1e-3))
    sd, fragment = 0.3 * math.sqrt(20 / 18), result.fragment["recruitment"]
    assert (fragment["alpha"], fragment["beta"], fragment["sd"]) == approx((0.01 * math.exp(sd**2 / 2), 1.25e-6, sd))


def test_trend_is_the_regression_of_logarithms():
    years, redds = [2003, 2001, 2002, 2004, 2006], [20, 9, 15, 19, 41]
    result, line = e.trend(years, redds), stats.linregress(years, np.log(redds))
    assert (result.estimate, result.se) == approx((line.slope, line.stderr))


def test_a_linear_flow_effect_is_one_at_the_reference():
    result = e.flow_response([10, 20, 30], [100, 300, 500], form="linear", reference=25, predict=40)
    assert result.fragment["effects"][0]["linear"] == approx(20 / 400)
    assert any("outside the fitted range" in flag for flag in result.flags)


def test_production_is_growth_rate_times_mean_biomass():
    """Ricker's closed form, for exponential growth G and mortality Z."""
    weeks, g, z = np.arange(0, 41, 10), 0.05, 0.02
    exact = g * 100 * 10 * math.expm1((g - z) * 40) / (g - z)
    number, weight = (lambda t: 100 * np.exp(-z * t)), (lambda t: 10 * np.exp(g * t))
    assert e.production_integral(number, weight, start=0, end=40) == approx(exact)
    assert e.production(weeks, number(weeks), weight(weeks), eggs_shed=50).estimate == approx(exact + 50)
    steady = e.production([0, 10], [100, 100], [10, 30], number_se=[0, 0], weight_se=[3, 4])
    assert (steady.estimate, steady.se) == approx((2000, 500))


def test_production_refits_bernards_curves():
    def number(t):
        return 250 * np.exp(-(0.5 * np.sin(2 * np.pi * (t - 29) / 24) + 0.03 * t))

    def weight(t):
        return 400 * (1 + 0.4 * np.sin(2 * np.pi * (t - 25) / 52)) * (1 - np.exp(-0.004 * (t + 120))) ** 3

    weeks = np.arange(10, 100, 7)
    result = e.production(weeks, number(weeks), weight(weeks), start=15, end=46, w_inf=400, number_period=24)
    assert result.estimate == approx(e.production_integral(number, weight, start=15, end=46), rel=1e-5)


def test_emergence_adds_daily_shares():
    days = [datetime.date(2024, 2, 1) + datetime.timedelta(day) for day in range(150)]
    result = e.emergence(days, [10] * 150, spawned="2024-02-10", degree_days=600, cv=0.1)
    assert (result.estimate, result.se) == approx((60, 6))
    assert result.parameters["emergence_date"] == "2024-04-10"  # 29 February counts
    halves = e.emergence(days, [5] * 50 + [10] * 100, spawned=days[0], days_at={5: 100, 10: 40})
    assert halves.estimate == approx(50 + 20)
    assert e.emergence(days, [7.5] * 150, spawned=days[0], days_at={5: 100, 10: 25}).estimate == approx(50)
