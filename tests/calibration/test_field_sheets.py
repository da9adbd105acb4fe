"""Tables with a crew's own headings, and numbers that could be misread."""

import pytest

from riversim.errors import InputError

BY_REACH = "year,reach,estimate,se\n2000,Upper,500,50\n2001,Upper,520,50\n"


def test_estimates_from_a_dated_sheet_are_read_unchanged(cli, load, tmp_path):
    sheet, out = tmp_path / "sheet.csv", tmp_path / "out.csv"
    sheet.write_text("Survey Date,Marked,Caught,Recaptured\n8/14/2001,99,79,9\n4/20/2003,49,39,19\n", encoding="utf-8")
    assert cli("estimate", "chapman", sheet, "--out", out).code == 0
    rows = load(out.read_text(encoding="utf-8"), entry={"season": None, "quantity": None}).observations.rows
    found = [(row.year, row.series.target.season, row.reading.estimate) for row in rows]
    assert found == [(2001, "summer", 799), (2002, "spring", 99)]


def test_usual_headings_for_the_year_and_the_error(load):
    (row,) = load("Sample Year,Estimate,Std Error\n2001,900,90\n").observations.rows
    assert (row.year, row.reading.se) == (2001, 90)


def test_a_part_of_the_river_does_not_pass_as_the_whole(load):
    with pytest.raises(InputError, match=r"column 'reach' .* names a section"):
        load(BY_REACH)
    for entry, section in (({"columns": {"section": "reach"}}, ("upper",)), ({"section": "all"}, None)):
        assert load(BY_REACH, entry=entry).observations.series[0].target.section == section
    assert "each row stands for the whole river" in load(BY_REACH.replace("Upper", "A")).observations.notes[0]


def test_mean_lengths_that_look_like_inches_get_a_note(load):
    lengths, entry = "year,estimate,se\n2001,9.1,0.2\n", {"quantity": "mean_length", "ages": 2}
    assert "add `unit: in`" in load(lengths, entry=entry).observations.notes[0]
    assert not load(lengths, entry=entry | {"unit": "in"}).observations.notes


def test_a_decimal_comma_in_a_prior_is_not_thousands(load):
    with pytest.raises(InputError, match="'0,500' is not a value"):
        load(parameters={"species.trout.recruitment.fixed": {"median": "0,500", "cv": 1}})


def test_parameters_are_named_in_words_and_never_alike(load):
    rules = [{"annual": 0.5}, {"annual": 0.4, "years": 2003}, {"ages": 0, "season": "winter", "seasonal": 0.3}]
    paths = [f"species.trout.survival.{end}" for end in ("0.annual", "1.annual", "2.seasonal")]
    calibration = load(trout={"survival": rules}, parameters={path: {"bounds": [0.1, 0.9]} for path in paths})
    labels = [one.label for one in calibration.parameters]
    assert labels[2] == "Survival, seasonal (age 0, winter)" and len(set(labels)) == len(labels)
