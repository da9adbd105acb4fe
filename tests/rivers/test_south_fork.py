"""The South Fork's calibrations, its study, and what the manual says of them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from small_studies import run

from riversim import load_study, simulate
from riversim.study.document import read_document

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "calibration" / "south_fork"
READINGS = {"measured_years": DATA / "fitted", "all_years": DATA / "fitted" / "all-years"}
CALIBRATION = read_document(DATA / "calibration.yaml").data
SPECIES = ("cutthroat", "rainbow", "brown")


def quoted(row):
    """The numbers in a row of one of the manual's tables."""
    lines = (ROOT / "docs" / "south-fork.md").read_text(encoding="utf-8").splitlines()
    (line,) = (line.removeprefix(f"| {row} |") for line in lines if line.startswith(f"| {row} |"))
    return [float(number) for number in re.findall(r"-?\d[\d.]*", line.replace(",", "").replace("−", "-"))]


@pytest.fixture
def replay(tmp_path):
    """Each species' mean in October by year, on the calibrated river under the recorded flows and rules."""

    def means(measure, **management):
        survey = {"section": "conant", "season": "autumn"} | measure
        data = {key: CALIBRATION[key] for key in ("format", "start_year", "years", "initial")} | {
            "river": str(READINGS["measured_years"] / "river.yaml"),
            "replicates": 100,
            "hydrology": {"sequence": "historical"},
            "management": CALIBRATION["management"] | management,
            "measures": {name: survey | {"species": name} for name in SPECIES},
        }
        return run(tmp_path, data).timeseries.pivot(index="year", columns="measure", values="mean")

    return means


@pytest.mark.parametrize("reading", READINGS)
def test_the_fit_has_the_rise_of_rainbow_and_the_fall_of_cutthroat(reading):
    fit = pd.read_csv(READINGS[reading] / "fit.csv").query("quantity == 'abundance' and ages == '1+'")
    early, late = (
        fit[fit.year.between(*years)].groupby("species")[["observed", "predicted"]].mean()
        for years in ((1989, 1991), (2002, 2007))
    )
    change = late / early
    assert change.observed.rainbow > 5 and change.observed.cutthroat < 0.5
    assert change.predicted.to_numpy() == approx(change.observed.to_numpy(), rel=0.25)


def test_the_river_has_them_without_its_fitted_year_classes(replay):
    fish = replay({"quantity": "abundance", "ages": "1+"})
    change = fish.loc[2002:2007].mean() / fish.loc[1989:1991].mean()
    assert change.rainbow > 3 and change.cutthroat < 0.8


@pytest.mark.parametrize(("metric", "delay"), [("flow_ratio", 1), ("tributary_flow", 1), ("winter_flow", 0)])
def test_yearlings_meet_last_springs_flows_and_this_years_winter(replay, metric, delay):
    yearlings = {"quantity": "abundance", "ages": 1}
    changed = replay(yearlings, release=[{"metric": metric, "years": 1990, "scale": 1.5}]) != replay(yearlings)
    assert changed.cutthroat.idxmax() == 1990 + delay


def test_the_recorded_regulations_act_in_their_years(replay):
    kept = replay({"quantity": "harvest", "season": ["summer", "autumn"], "min_length": 260, "max_length": 400})
    years_open = {name: set(kept.index[kept[name] > 1e-6]) for name in SPECIES}
    assert years_open["cutthroat"] == set()
    assert years_open["brown"] == set(range(1984, 1992))
    assert years_open["rainbow"] == {*range(1984, 1992), *range(1999, 2008)}
    early_catch = replay({"quantity": "catch", "season": "spring"}).rainbow
    assert set(early_catch.index[early_catch > 0]) == set(range(2004, 2008))


def test_the_two_readings_differ_only_in_the_cohort_analysis_rows():
    measured, every = (
        set(pd.read_csv(one / "fit.csv").query("quantity == 'abundance'").line) for one in READINGS.values()
    )
    table = pd.read_csv(DATA / "autumn_abundance.csv").query("section == 'conant'")
    assert every == set(table.index + 2)
    assert every - measured == set(table.index[table.method == "cohort_analysis"] + 2)
    assert pd.read_csv(READINGS["measured_years"] / "parameters.csv").prior.equals(
        pd.read_csv(READINGS["all_years"] / "parameters.csv").prior
    )


@pytest.mark.parametrize("species", ["cutthroat", "rainbow"])
def test_the_manual_gives_the_freshets_effect_under_a_prior_of_none(species):
    rows = [pd.read_csv(one / "parameters.csv", index_col=0).loc[f"ratio_on_{species}"] for one in READINGS.values()]
    assert [row.prior_p50 for row in rows] == approx([0, 0])
    assert quoted(f"Power on {species} fry") == approx(
        [row[key] for row in rows for key in ("best", "p05", "p95")], abs=0.05
    )


@pytest.mark.parametrize("ages", ["1+", "1"])
@pytest.mark.parametrize("species", SPECIES)
def test_the_manual_gives_the_hindcast_scores(species, ages):
    """Worked out again from the forecasts and the field data."""
    chosen = f"section == 'conant' and species == '{species}' and ages == '{ages}'"
    counts = pd.read_csv(DATA / "autumn_abundance.csv").query(f"{chosen} and method != 'cohort_analysis'")
    counts = counts.set_index("year").estimate
    forecasts = (
        pd.read_csv(DATA / "fitted" / "hindcast.csv").query(f"{chosen} and quantity == 'abundance'").set_index("year")
    )
    assert list(forecasts.index) == list(counts.loc[1998:].index)
    assert (forecasts.fitted_to == forecasts.index - 1).all()
    rules = forecasts.forecast, counts.shift(1), counts.expanding().mean().shift(1)
    errors = [np.sqrt((np.log(rule / counts).loc[1998:] ** 2).mean()) for rule in rules]
    surveys, *scores, inside = quoted(f"{species.title()}, age {ages}")
    assert scores == approx(errors, abs=0.02)
    assert surveys == len(forecasts) and inside == approx(forecasts.inside.sum(), abs=1)


def test_the_study_goes_on_with_the_calibrations_anglers():
    fishing = load_study("south-fork-cutthroat").spec.management.fishing
    for rule, fitted_under in zip(fishing, CALIBRATION["management"]["fishing"], strict=True):
        for key in ("catch_rate", "exploitation", "voluntary_release", "hooking_mortality"):
            value = fitted_under.get(key)
            assert getattr(rule, key) == (value["value"] if isinstance(value, dict) else value)


def test_the_report_says_how_much_the_freshet_depends_on_the_reading(tmp_path):
    results = simulate("south-fork-cutthroat", replicates=400)
    means = results.decisions.pivot(index="alternative", columns="hypothesis", values="mean")
    for name, alternative in results.study.spec.alternatives.items():
        assert quoted(alternative.label)[::2] == approx(means.loc[name, list(READINGS)].tolist(), rel=0.15)
    page = results.save(tmp_path / "out").read_text(encoding="utf-8")
    assert re.search(r"freshet. runs from \+[\d,]+ fish under .Measured years only. to \+[\d,]+ fish under .With", page)
