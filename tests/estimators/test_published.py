"""The figures of the five studies, from their own inputs."""

import math

import numpy as np
import pytest
from pytest import approx

from riversim import estimators as e

LATE_WINTER = [17.1, 22.8, 18.7, 20.5]
SPRING_FISH = [7903, 14788, 9730, 11109]


def test_chao_mt_gives_mitros_estimates_errors_and_intervals(estimate, records, field_data):
    path = field_data / "henrys_fork/capture_frequencies.csv"
    results = estimate("chao-mt", path)
    assert len(results) == 14
    for result, row in zip(results, records(path), strict=True):
        assert (result["section"], result["area"], result["year"]) == (
            row["section"],
            int(row["area"]),
            int(row["year"]),
        )
        assert result["estimate"] == approx(float(row["published_estimate"]), abs=0.51)
        assert result["se"] == approx(float(row["published_se"]), abs=0.051)
        for limit in ("lower95", "upper95"):
            assert result[limit] == approx(float(row[f"published_{limit}"]), abs=1.5)
        assert bool(result["flags"]) == (row["f2"] == "1")


def test_box_canyon_fish_on_late_winter_flow():
    three = e.flow_response(LATE_WINTER[:3], SPRING_FISH[:3], form="linear", predict=20.5)
    assert three.estimate == approx(1213.0, abs=0.05)
    assert three.parameters["r2"] == approx(0.9997, abs=5e-5)
    assert (three.parameters["intercept"], three.parameters["prediction"]) == approx((-12887, 11980), abs=0.5)
    four = e.flow_response(LATE_WINTER, SPRING_FISH, form="linear")
    assert four.estimate == approx(1177.9, abs=0.05)
    assert four.parameters["intercept"] == approx(-12410, abs=0.5)
    assert four.parameters["r2"] == approx(0.9783, abs=5e-5)
    assert four.fragment["effects"][0]["fitted_range"] == [17.1, 22.8]
    assert e.flow_response(LATE_WINTER, SPRING_FISH).estimate == approx(2.11, abs=0.005)
    assert e.flow_response(np.add(LATE_WINTER, 6), SPRING_FISH).estimate == approx(2.76, abs=0.005)
    early = e.flow_response([15.6, 15.1, 21.1], SPRING_FISH[:3], form="linear")
    assert early.parameters["r2"] == approx(0.11, abs=0.005)
    assert "the interval includes no effect of flow" in early.flags


@pytest.mark.parametrize(
    ("flags", "expected"), [(["--add-one"], (1.0098, 0.0776, 0.0092)), ([], (1.0108, 0.0776, 0.0106))]
)
def test_mitros_movement_model(estimate, field_data, flags, expected):
    """He gives the one fish that stayed the winter in Pinehaven the parameter for moving."""
    lines = (field_data / "henrys_fork/movement_recaptures.csv").read_text(encoding="utf-8").split()
    tied = [f"{line},{'move' if line.startswith('spring,pinehaven,pinehaven') else ''}" for line in lines[1:]]
    releases = field_data / "henrys_fork/movement_releases.csv"
    flags = ["--releases", releases, "--variant", "mitro", "--stay", "period", *flags]
    found = {
        r["parameter"]: r["estimate"] for r in estimate("movement", " ".join([lines[0] + ",parameter", *tied]), *flags)
    }
    names = ("stay, summer to autumn", "stay, autumn to spring", "move")
    assert found == approx(dict(zip(names, expected, strict=True)), abs=5.1e-5)


def test_single_pass_in_box_canyon():
    assert e.single_pass(22, capture_probability=0.7334).estimate == approx(22 / 0.7334)


def test_two_sample_areas_make_lower_box_canyon():
    """Mitro's table 3.7, summer 1995."""
    result = e.section_total([2264, 1496], se=[983.6, 375.0], total_units=25, interval="normal")
    assert (result.estimate, result.se, result.lower95, result.upper95) == approx((47000, 9932, 27534, 66466), abs=1)


def test_clearwater_fecundity_and_logistic_curve():
    lengths = np.array([300, 400, 600, 700])
    curve = e.fecundity(lengths, 1.12e-5 * lengths**3.081).fragment["fecundity"]
    assert curve["a"] * 500 ** curve["b"] == approx(2316, abs=0.5)
    years = np.arange(1994, 2009)
    spawners = e.logistic_curve(years, rate=0.354, capacity=3911, known_year=2004, known_count=1977)
    assert spawners[0] == approx(112.7, abs=0.05)
    adults = e.logistic_trend(years, spawners / 0.75, goal=5000)
    assert adults.estimate == approx(5215, abs=0.5)
    assert adults.parameters["rate"] == approx(0.354)
    assert math.ceil(adults.parameters["goal_year"]) == 2013


def test_south_fork_chapman_estimates(estimate, records, field_data):
    results = estimate("chapman", field_data / "south_fork/mark_recapture.csv", "--interval", "normal")
    found = {(r["section"], str(r["year"]), r["species"]): r for r in results}
    published = [row for row in records(field_data / "south_fork/autumn_abundance.csv") if row["method"] == "chapman"]
    assert len(published) == 6
    for row in published:
        result = found[row["section"], row["year"], row["species"]]
        assert result["estimate"] == approx(float(row["estimate"]), abs=0.51)
        assert result["upper95"] - result["estimate"] == approx(float(row["ci95_half_width"]), abs=0.55)


def test_south_fork_indices(estimate, field_data):
    assert e.yct_index(2274, 2204, 279, 1096).estimate == approx(0.933, abs=5e-4)
    assert e.weir_efficiency(caught=475, marked=466).estimate == approx(0.981, abs=5e-4)
    totals = {
        r["species"]: r["estimate"] for r in estimate("trapezoids", field_data / "south_fork/spring_2007_density.csv")
    }
    assert totals["rainbow"] == 49144


@pytest.mark.parametrize(("removal", "expected"), [(0, 0.134), (0.391, 0.219), (0.064, 0.143)])
def test_south_fork_exploitation(removal, expected):
    result = e.exploitation(1000, 59, reporting=0.62, tag_loss=0.162, tagging_deaths=0.15, tag_removal=removal)
    assert result.estimate == approx(expected, abs=5e-4)


@pytest.mark.parametrize(("taken", "f", "m"), [(0.092, 0.168, 1.18), (0.188, 0.343, 1.01)])
def test_spokane_mortality(taken, f, m):
    result = e.split_mortality(1.35, taken)
    assert result.estimate == approx(f, abs=5e-4)
    assert result.parameters["natural_mortality"] == approx(m, abs=5e-3)


def test_spokane_growth_abundance_and_fry(estimate, field_data):
    growth = estimate("von-bertalanffy", field_data / "spokane/length_at_age.csv")[0]
    assert (growth["sample_year"], round(growth["estimate"], 1)) == (1985, 506.5)
    assert (growth["k"], growth["t0"]) == approx((0.285, -0.283), abs=5e-4)
    assert e.chapman(1014, 1950, 111).estimate == approx(17680, abs=0.5)
    assert e.quadrats([0, 1, 2], frequency=[188, 7, 15], total_units=1694).estimate == approx(298, abs=0.5)


def test_spawn_creek_export(estimate, field_data):
    results = estimate("net-export", field_data / "spawn_creek/trap.csv")
    cutthroat = [r["estimate"] for r in results if r["species"] == "cutthroat"]
    assert cutthroat == [269, 67, 135, 2790, -150, -434, -1028]


def test_bernards_printed_curves_give_more_than_his_table():
    """Brook trout of 1971, in the season of 1973 (weeks 15 to 47): tables 16 and 22, against 696 g in table 24."""
    grown = e.production_integral(
        lambda t: 60.8 * np.exp(-0.03674 * t),
        lambda t: 353 * (1 + 0.402 * np.sin(2 * np.pi * (t - 25.3) / 49.6)) * (1 - np.exp(-0.0027 * (t + 225))) ** 3,
        start=15,
        end=47,
    )
    assert grown == approx(890, abs=5)


def test_spawn_creek_production_is_refitted_for_every_cohort(estimate, field_data):
    folder = field_data / "spawn_creek"
    results = estimate(
        "production", folder / "abundance.csv", "--weights", folder / "weights.csv", "--start", 13, "--end", 42
    )
    assert len(results) == 17
    brook = next(r for r in results if (r["species"], r["cohort"]) == ("brook", 1971))
    assert 20 * (91.7 - 30.6) < brook["estimate"] < 44 * (91.7 - 30.6)  # between the fewest and the most fish
