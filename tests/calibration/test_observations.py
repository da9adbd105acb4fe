"""Reading observations, and what the model predicts for them."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from riversim.calibration.loading import load_calibration
from riversim.calibration.problem import Problem
from riversim.errors import InputError


def predicted(calibration):
    """At the priors' medians, which are the creek's own values."""
    problem = Problem(calibration)
    return problem.predicted(np.zeros((1, problem.size)))[0]


def column(calibration, name):
    return [getattr(row, name) for row in calibration.observations.rows]


def test_each_kind_of_error_gives_its_weight(load):
    counts = (
        "year,estimate,se,cv,lower95,upper95,half_width95,sd,sample_size\n"
        "2000,1000,200,,,,,,\n2001,1000,,0.2,,,,,\n2002,1000,,,608.007,1391.993,,,\n"
        "2003,1000,,,,,391.993,,\n2004,1000,,,,,,1000,25\n2005,1000,,,500,2000,,,\n"
    )
    expected = [math.sqrt(math.log(1.04))] * 5 + [math.log(2) / norm.ppf(0.975)]
    assert column(load(counts), "error") == pytest.approx(expected, rel=1e-5)


def test_a_row_with_no_error_gets_the_stated_cv_or_the_largest_of_its_series(load):
    counts = "year,estimate,se\n2000,100,10\n2001,100,30\n2002,100,\n2003,100,0\n"
    own = column(load(counts), "error")
    assert own[2] == own[3] == own[1] > own[0]
    assert column(load(counts, entry={"cv": 0.1}), "error")[2] == pytest.approx(own[0])
    assert column(load(counts, entry={"cv": "poisson"}), "error")[2] == pytest.approx(own[0])


def test_gaps_and_unreliable_rows_are_skipped_with_a_note_and_zeros_are_kept(load):
    counts = "year,estimate,se,flags\n2000,,,\n2001,NA,,\n2002,0,,\n2003,80,8,\n2004,9,9,unreliable: few recaptures\n"
    calibration = load(counts)
    assert column(calibration, "year") == [2002, 2003]
    assert column(calibration, "offset")[0] == 40
    assert "2 rows were left out for want of an estimate" in calibration.notes[0]
    assert "1 row was left out as flagged unreliable" in calibration.notes[1]


def test_what_riversim_estimate_writes_is_read_unchanged(cli, write, tmp_path):
    (tmp_path / "marks.csv").write_text(
        "year,season,section,species,ages,marked,caught,recaptured\n"
        "2001,summer,Upper,trout,1+,100,120,24\n2002,summer,Upper,trout,1+,90,100,2\n2003,summer,Lower,trout,1+,80,99,19\n"
    )
    assert cli("estimate", "chapman", tmp_path / "marks.csv", "--out", tmp_path / "found.csv").code == 0
    calibration = load_calibration(write(observations=[{"file": "found.csv"}]))
    assert [row.reading.estimate for row in calibration.observations.rows] == pytest.approx([487.84, 404])
    assert predicted(calibration) == pytest.approx([500, 500])


@pytest.mark.parametrize(
    ("season", "year_is", "model_year"),
    [
        ("summer", None, 2002),
        ("summer", "calendar", 2002),
        ("spring", "calendar", 2001),
        ("spring", "model", 2002),
        ("spring", "season_start", 2001),
        ("winter", "season_start", 2002),
        ("winter", "season_end", 2001),
    ],
)
def test_years(load, season, year_is, model_year):
    calibration = load("year,estimate,se\n2002,900,90\n", entry={"season": season, "year_is": year_is})
    assert column(calibration, "year") == [model_year]
    assert column(calibration, "calendar_year") == [model_year + (season == "spring")]


@pytest.mark.parametrize(("season", "year_is"), [("spring", None), ("winter", None), ("winter", "calendar")])
def test_a_year_that_could_mean_two_things_is_refused(load, season, year_is):
    with pytest.raises(InputError, match=r"could be(.|\n)*year_is"):
        load(entry={"season": season, "year_is": year_is})


def test_redds_are_dated_by_the_spawning_season(load):
    entry = {"quantity": "redds", "season": None, "ages": None}
    with pytest.raises(InputError, match="spring 2000 could be a calendar year or a model year"):
        load(entry=entry)
    assert column(load("calendar_year,estimate\n2002,30\n", entry=entry), "year") == [2001]


def test_a_date_gives_the_model_year_and_the_season(load):
    calibration = load("date,estimate,se\n2002-02-10,9,1\n2002-06-30,9,1\n2002-07-01,9,1\n", entry={"season": None})
    assert column(calibration, "year") == [2001, 2001, 2002]
    assert [series.target.season for series in column(calibration, "series")] == ["winter", "spring", "summer"]


def test_rows_are_chosen_and_renamed(load):
    counts = "Site,Yr,Fish,How\nA,2000,1,net\nB,2001,2,Cohort Analysis\nB,2002,3,net\nC,2003,4,net\nB,1980,5,net\n"
    entry = {
        "columns": {"section": "Site", "year": "Yr", "estimate": "Fish"},
        "only": {"year": "2000-2005"},
        "leave_out": {"site": "C"},
        "rename": {"section": {"A": "upper", "B": ["upper", "lower"]}},
    }
    calibration = load(counts, entry=entry, leave_out={"how": "cohort_analysis"})
    assert [row.reading.estimate for row in calibration.observations.rows] == [1, 3]
    assert predicted(calibration) == pytest.approx([500, 1000])


WINTER, SPRING = 123 / 365, 274 / 365  # shares of the year gone by


def mean_length(age):
    return 500 * (1 - math.exp(-0.3 * (age + 0.5)))


def longer_than(length):
    fish = {0: 1000, 1: 500, 2: 250, 3: 125, 4: 125}
    return sum(count * norm.sf(length, mean_length(age), 0.1 * mean_length(age)) for age, count in fish.items())


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ({"season": "spring", "ages": "1-2"}, 750 * 0.5**SPRING),
        ({"ages": None, "min_length": "10 in"}, longer_than(254)),
        ({"section": "upper", "per_km": True}, 250),
        ({"quantity": "mean_length", "ages": 2}, mean_length(2)),
        ({"quantity": "qsd", "ages": None, "quality_length": 330}, 100 * longer_than(330) / longer_than(203)),
        ({"quantity": "survival", "until": "winter"}, 0.5**WINTER),
        ({"quantity": "survival", "season": "spring", "until": "winter"}, 0.5 ** (1 - SPRING + WINTER)),
        ({"quantity": "survival", "ages": "3+"}, 0.5),
        ({"quantity": "survival", "ages": None}, 0.5),
        ({"quantity": "total_mortality", "ages": "1+", "until": "spring"}, math.log(2)),
        ({"quantity": "redds", "season": None, "ages": None, "catchability": 0.4}, 0.4 * 500 * 0.5**SPRING),
        ({"quantity": "young_per_adult", "season": None, "ages": None}, 2),
    ],
)
def test_predictions_equal_closed_forms(load, entry, expected):
    measures = {
        "adults": {"quantity": "abundance", "ages": "2+"},
        "young_per_adult": {"quantity": "abundance", "ages": 0, "over": "adults"},
    }
    calibration = load("model_year,estimate\n2002,2\n", entry=entry, measures=measures)
    assert predicted(calibration) == pytest.approx([expected], rel=1e-4)


def test_lengths_in_inches_and_percentages_are_converted(load):
    def estimate(counts, **entry):
        return load(counts, entry=entry).observations.rows[0].reading.estimate

    assert estimate("year,estimate\n2001,10\n", quantity="mean_length", unit="in") == pytest.approx(254)
    assert estimate("year,len_in\n2001,10\n", quantity="mean_length", columns={"estimate": "len_in"}) == 254
    assert estimate("year,estimate\n2001,12%\n", quantity="qsd") == pytest.approx(12)
    assert estimate("year,estimate\n2001,12%\n", quantity="survival") == pytest.approx(0.12)


def test_qsd_is_weighed_as_an_empirical_logit(load):
    calibration = load("year,estimate,sample_size\n2001,20,50\n2002,0,10\n", entry={"quantity": "qsd"})
    assert Problem(calibration).observed == pytest.approx([math.log(10.5 / 40.5), math.log(0.5 / 10.5)])
    assert np.square(column(calibration, "error")) == pytest.approx([1 / 10.5 + 1 / 40.5, 1 / 0.5 + 1 / 10.5])


def test_each_group_has_its_own_catchability_and_extra_error(load):
    counts = "year,section,gear,estimate\n2001,upper,net,3\n2001,lower,net,4\n2002,lower,boat,5\n"
    by_place = load(counts, entry={"catchability": "fitted"})
    by_gear = load(counts, entry={"catchability": {"by": "gear"}, "extra_error": {"by": ["gear", "section"]}})
    assert [one.role for one in by_place.parameters[1:]] == ["catchability"] * 2 + ["extra_error"]
    assert [one.label for one in by_gear.parameters[1:3]] == [f"Catchability (Abundance, {g})" for g in ("net", "boat")]
    assert len(by_gear.parameters) == 6


def test_a_column_that_riversim_was_not_told_of_is_noticed(load):
    calibration = load("year,site,estimate,se\n2001,a,500,50\n2001,b,400,50\n")
    assert "more than one row for 2001" in calibration.notes[-1]


def test_a_file_can_extend_another(write, tmp_path):
    write(parameters={"species.trout.recruitment.fixed": {"bounds": [1, 9000]}}, leave_out={"year": 2001})
    (tmp_path / "variants").mkdir()
    (tmp_path / "variants" / "other.yaml").write_text(
        "extends: ../calibration.yaml\nleave_out: null\nparameters:\n"
        "  species.trout.recruitment.fixed: null\n  species.trout.growth.k: {bounds: [0.1, 1]}\n"
    )
    calibration = load_calibration(tmp_path / "variants" / "other.yaml")
    assert len(calibration.observations.rows) == 3
    assert [one.name for one in calibration.parameters if one.keys] == ["river.species.trout.growth.k"]
