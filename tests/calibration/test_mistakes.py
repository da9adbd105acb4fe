"""Wrong input gets a message that says where it is, and how to mend it."""

import pytest

from riversim.calibration.results import calibrate
from riversim.errors import InputError

HEAD = "year,estimate,se,section\n2000,900,90,upper\n"
SURVIVAL = "species.trout.survival.0.annual"
FEEBLE = {"recruitment": {"season": "summer", "alpha": 1e-4, "beta": 1e-5}}


@pytest.mark.parametrize(
    ("row", "entry", "words"),
    [
        ("2010,5,1,upper", {}, ["column 'year'", "model year 2010", "2000 to 2005", "leave_out"]),
        ("2005,0.5,0.1,upper", {"quantity": "survival", "only": {"year": 2005}}, ["runs into the model year 2006"]),
        ("2001,5,1,uper", {}, ["column 'section'", "no section 'uper'", "Did you mean 'upper'", "rename"]),
        ("2001,5,1,lower", {"section": "upper"}, ["'lower' is not the section", "only"]),
        ("2001,-5,1,upper", {}, ["column 'estimate'", "below zero"]),
        ("2001,5,-1,upper", {}, ["column 'se'", "below zero"]),
        ("2001,many,1,upper", {}, ["'many' is not a number"]),
        ("2001.5,5,1,upper", {}, ["2001.5 is not a year"]),
        (",5,1,upper", {}, ["column 'year'", "blank"]),
        ("2001,23,1,upper", {"quantity": "survival", "only": {"year": 2001}}, ["0.23 for 23%"]),
    ],
)
def test_a_bad_row_is_named_by_its_line(cli, write, row, entry, words):
    outcome = cli("calibrate", write(HEAD + row + "\n", entry=entry))
    assert outcome.code == 2
    for word in ["counts.csv, line 3", *words]:
        assert word in outcome.err


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parameters": {"species.trout.survivl.0.annual": {}}}, ["unknown parameter", "Did you mean 'survival'"]),
        ({"parameters": {"trout.growth.k": {}}}, ["not the path of a parameter", "begins with species"]),
        ({"parameters": {"species.trout.max_age": {"bounds": [3, 9]}}}, ["cannot be fitted"]),
        ({"parameters": {"species.trout.survival.0.sd": {"bounds": [0, 0.2]}}}, ["Only recruitment varies"]),
        ({"parameters": {SURVIVAL: {}}}, ["no prior"]),
        ({"parameters": {SURVIVAL: {"bounds": [30, 80]}}}, ["not a share"]),
        ({"parameters": {SURVIVAL: {"bounds": [0.8, 0.3]}}}, ["swapped"]),
        ({"parameters": {SURVIVAL: {"bounds": [0, 1], "log": True}}}, ["above zero"]),
        ({"parameters": {SURVIVAL: {"mean": 0.5}}}, ["'sd' is missing"]),
        ({"parameters": {SURVIVAL: {"mean": 0.5, "sd": 0}}}, ["above zero"]),
        ({"parameters": {SURVIVAL: {"mean": "5 in", "sd": 1}}}, ["'5 in' is not a value"]),
        ({"parameters": {SURVIVAL: {"bounds": [0, 1]}, f"river.{SURVIVAL}": {"bounds": [0, 1]}}}, ["twice"]),
        ({"parameters": {}}, ["nothing to fit"]),
        ({"deviations": ["trout"]}, ["has no sd"]),
        ({"hindcast": {"from": 2000}}, ["2000 to 2002"]),
        ({"leave_out": {"method": "guess"}}, ["no column 'method'"]),
        ({"entry": {"leave_out": {"year": 1999}}}, ["no row has the year '1999'"]),
        ({"entry": {"file": "count.csv"}}, ["no file 'count.csv'"]),
        ({"entry": {"columns": {"estimate": "fish"}}}, ["no column 'fish'"]),
        ({"entry": {"quantity": "abundnce"}}, ["Did you mean 'abundance'"]),
        ({"entry": {"season": None}}, ["does not say the season"]),
        ({"entry": {"ages": 9}}, ["observations.0.ages", "no fish is of age 9"]),
        ({"entry": {"quantity": "survival", "ages": 3}}, ["cannot be followed past their birthday"]),
        ({"entry": {"cv": 20}}, ["0.2 for 20%"]),
        ({"entry": {"columns": {"sample_size": "se"}, "extra_error": 0}}, ["no error of their own"]),
        ({"posterior": "bayes"}, ["mcmc"]),
        ({"hydrology": {"sequence": "resample"}}, ["as they were recorded"]),
    ],
)
def test_a_bad_key_is_named_by_its_line(cli, write, keys, words):
    outcome = cli("calibrate", write(**keys))
    assert outcome.code == 2
    for word in ["calibration.yaml, line", *words]:
        assert word in outcome.err


def test_an_unknown_calibration_lists_the_shipped_ones(cli):
    outcome = cli("calibrate", "henry-fork")
    assert outcome.code == 2
    assert "Did you mean 'henrys-fork'" in outcome.err


def test_a_river_that_goes_extinct_is_refused(load):
    calibration = load(trout=FEEBLE, parameters={SURVIVAL: {"bounds": [0.3, 0.6]}})
    with pytest.raises(InputError, match=r"trout goes extinct .* 900 in 2000 \(counts.csv, line 2\)\n.*Raise"):
        calibrate(calibration)


def test_an_extinct_start_is_left_for_one_within_the_priors(load):
    alpha = {"species.trout.recruitment.alpha": {"bounds": [1e-5, 0.1], "log": True}}
    result = calibrate(load(trout=FEEBLE, parameters=alpha))
    assert "the river goes extinct" in result.cautions[0]
    assert result.tables["fit"].predicted.between(900, 1300).all()


def test_fish_seen_where_the_river_has_none_are_refused(load):
    trout = {"recruitment": {"season": "summer", "fixed": 1000, "shares": {"upper": 1}}}
    with pytest.raises(InputError, match=r"no such fish.*lower"):
        calibrate(load(trout=trout, entry={"section": "lower"}))


def test_the_users_own_river_is_not_replaced(cli, write, tmp_path):
    (tmp_path / "river.yaml").write_text("name: Mine")
    outcome = cli("calibrate", write(), "--out", tmp_path)
    assert (outcome.code, (tmp_path / "river.yaml").read_text()) == (2, "name: Mine")
    assert "Finding the best fit" not in outcome.err
