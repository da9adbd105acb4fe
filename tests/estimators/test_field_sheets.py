"""Sheets as crews keep them: dated surveys, scale readers' ages, and columns or flags that could mean two things."""

import math

import pytest
from pytest import approx

DATED = "Survey_Date,marked,caught,recaptured,crew 10/14/2022,99,79,9,a 4/20/2023,49,39,19,b 10/16/2023,59,49,9,a"


@pytest.mark.parametrize("flags", [(), ("--by", "year"), ("--by", "survey_date")])
def test_dated_surveys_are_not_added_up(estimate, flags):
    found = estimate("chapman", DATED, *flags)
    assert [one["estimate"] for one in found] == [799, 99, 299]
    assert [one["survey_date"] for one in found] == ["2022-10-14", "2023-04-20", "2023-10-16"]


def test_size_groups_of_one_date_are_added_up(estimate):
    (found,) = estimate("chapman", "date,size,marked,caught,recaptured 2023-10-01,s,99,79,9 2023-10-01,l,49,39,19")
    assert (found["date"], found["estimate"], found["flags"]) == ("2023-10-01", 898, [])


def test_groups_that_may_not_be_sizes_are_flagged(estimate):
    (found,) = estimate("chapman", "group,marked,caught,recaptured a,99,79,9 b,49,39,19")
    assert "added up as size groups" in found["flags"][0]


def test_removals_are_told_apart_by_date_but_may_take_two_days(estimate):
    two = estimate("two-pass", "date,pass,catch 2022-09-01,1,60 2022-09-01,2,20 2023-09-01,1,40 2023-09-01,2,20")
    assert [one["estimate"] for one in two] == [90, 80]
    (one,) = estimate("two-pass", "date,pass,catch 2022-09-01,1,60 2022-09-02,2,20")
    assert one["estimate"] == 90 and "date" not in one


def test_the_year_of_a_date_groups_any_method(estimate):
    fish = "date,length,count 2022-09-01,300,30 2022-09-08,450,10 2023-09-01,300,20 2023-09-02,450,20"
    assert [(one["year"], one["estimate"]) for one in estimate("qsd", fish, "--by", "Year")] == [(2022, 25), (2023, 50)]


def test_a_plus_group_is_left_out_and_scale_ages_are_read(estimate, cli, table):
    (pooled,) = estimate("catch-curve", "age,catch 1,800 2,400 3,200 4+,190")
    assert pooled["estimate"] == approx(math.log(2)) and "the plus group 4+ is left out" in pooled["flags"]
    assert "too high" in estimate("chapman-robson", "age,catch 1,800 2,400 3,200 4+,190")[0]["flags"][-1]
    (scales,) = estimate("catch-curve", "age,catch 0+,800 1+,400 2+,200 3+,100", "--ages", "1+")
    assert scales["estimate"] == approx(math.log(2)) and not any("plus" in flag for flag in scales["flags"])
    assert "line 4" in cli("estimate", "catch-curve", table("age,catch 4+,9 1,80 2,-4")).err


@pytest.mark.parametrize("method", ["catch-curve", "chapman-robson"])
def test_a_long_rising_limb_is_refused_with_the_ages_to_try(estimate, method):
    (found,) = estimate(method, "age,catch 1,1 2,2 3,4 4,9 5,90 6,50 7,30")
    assert found["estimate"] is None and "try ages 5+" in found["flags"][0]


def test_a_column_that_may_count_the_fish_is_flagged(estimate):
    fish = "length,number 300,30 450,10"
    assert "--column count=number" in estimate("qsd", fish)[0]["flags"][-1]
    (told,) = estimate("qsd", fish, "--column", "count=number")
    assert told["estimate"] == 25 and not any("not used" in flag for flag in told["flags"])
    runs = "marked,caught,recaptured 0,50,0 40,60,5 80,70,12"
    assert "--column marked_at_large=marked" in estimate("schnabel", runs)[0]["flags"][-1]
    (told,) = estimate("schnabel", runs, "--column", "marked_at_large=marked")
    assert told["estimate"] == approx((60 * 40 + 70 * 80) / 18) and not told["flags"]


def test_a_bare_flag_beside_a_column_in_other_units_is_refused(cli, table):
    file = table("flow_cfs,response 600,7900 800,14800 660,9700")
    refused = cli("estimate", "flow-response", file, "--reference", "700")
    assert refused.code == 2 and "--reference" in refused.err and "Write the unit" in refused.err
    assert cli("estimate", "flow-response", file, "--reference", "700 cfs").code == 0


def test_flags_take_percentages_and_thousands(estimate, cli, table):
    assert estimate("exploitation", "tagged,returned 1000,60", "--reporting", "60%")[0]["estimate"] == approx(0.1)
    assert estimate("quadrats", "count 1 3", "--total-units", "1,500")[0]["estimate"] == approx(3000)
    refused = cli("estimate", "quadrats", table("count 1 3"), "--total-units", "many")
    assert refused.code == 2 and "--total-units: 'many' is not a number" in refused.err


def test_weights_in_the_wrong_unit_are_flagged(estimate):
    (found,) = estimate("length-weight", "length,weight 150,0.035 200,0.085 300,0.29 350,0.46")
    assert "are these mm and grams" in found["flags"][0]


def test_a_method_by_its_other_name_points_to_ours(cli):
    assert "Did you mean 'chapman'" in cli("estimate", "lincoln-petersen", "x.csv").err


def test_a_plot_separates_thousands_but_not_in_years(cli, table, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("riversim.report.fit_plots.save_figure", lambda figure, *_: figures.append(figure))
    cli("estimate", "trend", table("year,count 2001,2000 2002,3100 2003,3900 2004,6000"), "--plot", tmp_path / "a.png")
    axes = figures[0].axes[0]
    assert (axes.xaxis.get_major_formatter()(2002), axes.yaxis.get_major_formatter()(2500)) == ("2002", "2,500")
