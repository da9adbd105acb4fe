import json

import pandas as pd
import pytest


@pytest.fixture
def record(saved, tmp_path, monkeypatch):
    """Six water years at 10 m³/s, with a flood of 40, gaps of 3 and 20 days, and a provisional last year."""
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame({"flow_m3s": 10.0, "flag": "A"}, index=pd.date_range("2014-10-01", "2020-09-30", name="date"))
    frame.loc["2016-09-30", "flow_m3s"] = 40
    frame.loc["2017-01-01":"2017-01-03", "flow_m3s"] = frame.loc["2018-01-01":"2018-01-20", "flow_m3s"] = None
    frame.loc["2019-10-01":, "flag"] = "P"
    return saved(frame.to_csv(lineterminator="\n"), "[red]my $river$.csv")


def test_json_is_one_object_and_writes_nothing(cli, record, tmp_path):
    outcome = cli("flows", "--json", record)
    summary = json.loads(outcome.out)
    assert (summary["first"], summary["last"]) == ("2014-10-01", "2020-09-30")
    assert (summary["days"], summary["missing_days"], summary["fillable_days"]) == (2169, 23, 3)
    assert summary["mean_m3s"] == pytest.approx(10 + 30 / 2169)
    assert (summary["provisional_share"], summary["estimated_share"]) == (366 / 2169, 0)
    assert summary["gaps"][1] == {"first": "2018-01-01", "last": "2018-01-20", "days": 20}
    assert list(tmp_path.iterdir()) == [record]


def test_water_years_run_from_october(cli, record):
    years = {year["water_year"]: year for year in json.loads(cli("flows", record, "--json").out)["water_years"]}
    assert list(years) == list(range(2015, 2021))
    assert (years[2016]["days"], years[2016]["max_date"], years[2016]["max_min_ratio"]) == (366, "2016-09-30", 4)
    assert years[2015]["volume_hm3"] == pytest.approx(315.36)
    assert (years[2018]["missing_days"], years[2018]["volume_hm3"]) == (20, None)


def test_the_summary_and_its_files(cli, record, tmp_path):
    outcome = cli("flows", record)
    assert outcome.code == 0
    for text in ("[red]my $river$.csv", "23 days in 2 gaps", "16.9% (366 days)", "2018*", "hydrograph.png"):
        assert text in outcome.out
    folder = tmp_path / "outputs" / "flows" / "red_my_river"
    assert (folder / "hydrograph.png").read_bytes().startswith(b"\x89PNG")
    assert pd.read_csv(folder / "water_years.csv").missing_days.tolist() == [0, 0, 3, 20, 0, 0]


@pytest.mark.parametrize("rows", ["2021-01-01,0", "0021-01-01,1\n2021-01-02,-2\n9999-12-31,3"])
def test_odd_records_can_be_drawn(cli, saved, tmp_path, rows):
    assert cli("flows", saved(f"date,q_cms\n{rows}\n"), "--out", tmp_path / "here").code == 0
    assert (tmp_path / "here" / "hydrograph.png").exists()


def test_the_flags_settle_what_the_messages_ask(cli, saved):
    path = saved("date\tflow\n01/02/21\t1,234\n")
    flags = []
    for flag, value in (("--dates", "day-first"), ("--decimal", "comma"), ("--unit", "m3/s")):
        outcome = cli("flows", path, "--json", *flags)
        assert (outcome.code, outcome.out) == (2, "") and f"{flag} {value}" in outcome.err
        flags += [flag, value]
    summary = json.loads(cli("flows", path, "--json", "--century", "1900", *flags).out)
    assert (summary["first"], summary["mean_m3s"]) == ("1921-02-01", 1.234)
