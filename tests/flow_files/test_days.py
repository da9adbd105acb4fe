"""Gaps, repeats, finer readings, periods and yearly tables."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riversim.errors import InputError
from riversim.hydrology.record import fill_gaps, read_flow, read_yearly

CALIBRATION = Path(__file__).resolve().parents[2] / "calibration"
NAN = np.nan


def daily(*cells):
    return "date,flow_m3s\n" + "".join(f"2021-01-{day:02},{cell}\n" for day, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    "cell", ["Ice", "Eqp", "Ssn", "***", "NO RECORD", "-999", "-999999.0", "998877", "-99", "-3.4e38", "#DIV/0!", "inf"]
)
def test_missing_is_a_gap_and_is_reported(flow, cell):
    record = flow(daily(cell, 4, cell, 0, cell))
    assert record.first == datetime.date(2021, 1, 2)
    np.testing.assert_equal(record.values, [4, NAN, 0])
    assert "missing, not as zero" in record.notes[0] and "3 rows" in record.notes[0]


def test_a_record_that_starts_with_a_long_freeze(flow):
    days = pd.date_range("2000-01-01", periods=900).date
    text = "date,flow_m3s\n" + "".join(f"{day},{'Ice' if n < 800 else 5}\n" for n, day in enumerate(days))
    assert (flow(text).first, len(flow(text).values)) == (days[800], 100)


@pytest.mark.parametrize("cell", ["12O", "about 12", "<0.1", "12%", "1.2.3"])
def test_a_mistyped_number_is_not_a_gap(flow, cell):
    with pytest.raises(InputError, match="line 3"):
        flow(daily(1.5, cell, 2.5))


def test_a_flag_beside_the_number(flow):
    record = flow(daily("5", "6e", "7 P", "e8"))
    assert (record.values.tolist(), record.estimated.tolist()) == ([5, 6, 7, 8], [False, True, False, True])


def test_negative_values_are_kept_and_reported(flow):
    record = flow(daily(4, -1.5, -99))
    assert record.values.tolist() == [4, -1.5, -99]
    assert "negative on 2 days, lowest on 2021-01-03" in record.notes[0]


def test_a_record_with_no_values_is_refused(flow):
    with pytest.raises(InputError, match="every value is missing"):
        flow(daily(-999, -999))


def test_repeats_count_once_unless_they_conflict(flow):
    record = flow(daily(1, 2, "") + "2021-01-02,2.0\n2021-01-03,3\n")
    assert record.values.tolist() == [1, 2, 3]
    assert "1 row repeated" in record.notes[0]
    with pytest.raises(InputError, match=r"line 5.*2021-01-02 is given twice: as 2.5 here, and as 2 on line 3"):
        flow(daily(1, 2, 3) + "2021-01-02,2.5\n")


@given(st.dictionaries(st.integers(0, 24 * 12), st.integers(0, 5000), min_size=1), st.randoms())
def test_readings_in_any_order_average_as_pandas_does(flow, readings, random):
    times = pd.Timestamp("2020-02-24") + pd.to_timedelta(list(readings), unit="h")
    series = pd.Series(list(readings.values()), index=times)
    lines = [f"{time},{value}\n" for time, value in series.items()]
    random.shuffle(lines)
    np.testing.assert_allclose(flow("time,q_cms\n" + "".join(lines)).values, series.resample("D").mean())


@pytest.mark.parametrize("zones", [(",PDT", ",PST"), ("-07:00,", "-08:00,"), (",", ",")])
def test_the_hour_that_repeats_in_autumn_is_no_conflict(flow, zones):
    readings = [("00:00", 0, 1), ("01:00", 0, 2), ("01:00", 1, 3), ("02:00", 1, 6)]
    text = "datetime,tz_cd,q_cms\n" + "".join(f"2019-11-03 {time}{zones[z]},{q}\n" for time, z, q in readings)
    assert flow(text).values.tolist() == [3]


def test_any_other_repeated_time_is_a_conflict(flow):
    with pytest.raises(InputError, match="2019-11-04 01:00:00 is given twice"):
        flow("datetime,q_cms\n2019-11-04 00:00,1\n2019-11-04 01:00,2\n2019-11-04 01:00,3\n")


def test_hour_24_ends_its_day(flow):
    assert flow("date,hour,q_cms\n2021-01-01,12,1\n2021-01-01,24,3\n2021-01-02,12,7\n").values.tolist() == [2, 7]


def test_days_in_utc_are_noted(flow):
    assert "UTC" in flow("time,q_cms\n2021-01-01T00:00Z,1\n2021-01-01T12:00Z,3\n").notes[0]


def test_periods_are_spread_over_their_days(flow):
    text = "start,end,q_cms,storage_hm3\n2020-02-28,2020-03-01,2,50\n2020-03-03,2020-03-04,5,60\n"
    assert flow(text).resolution == "period"
    np.testing.assert_equal(flow(text).values, [2, 2, 2, NAN, 5, 5])
    np.testing.assert_equal(flow(text, dimension="volume").values, [50, NAN, NAN, NAN, 60])


def test_periods_that_end_as_the_next_starts(flow):
    assert flow("from,to,q_cms\n2020-01-01,2020-01-03,2\n2020-01-03,2020-01-04,5\n").values.tolist() == [2, 2, 5]


@pytest.mark.parametrize(
    ("second", "message"),
    [("2020-01-05,2020-01-20", "overlaps the one on line 2"), ("2020-01-20,2020-01-11", "ends before it starts")],
)
def test_bad_periods(flow, second, message):
    with pytest.raises(InputError, match=f"line 3.*{message}"):
        flow(f"start,end,q_cms\n2020-01-01,2020-01-10,2\n{second},5\n")


@pytest.mark.parametrize(
    ("heading", "months"),
    [
        ("date", ["2019-12-01", "2020-01-01", "2020-02-01"]),
        ("date", ["12-31-2019 24:00", "01-31-2020 24:00", "02-29-2020 24:00"]),
        ("month", ["2019-12", "2020-01", "2020-02"]),
        ("month", ["Dec-19", "Jan-20", "Feb-20"]),
        ("year,month", ["2019,12", "2020,1", "2020,2"]),
        ("water year,month", ["2020,Dec", "2020,Jan", "2020,Feb"]),
    ],
)
@pytest.mark.parametrize("unit", ["hm3", "hm3/month"])
def test_monthly_volumes_keep_their_water(flow, heading, months, unit):
    record = flow(f"{heading},inflow\n" + "".join(f"{month},10\n" for month in months), unit=unit)
    assert (record.first, record.last) == (datetime.date(2019, 12, 1), datetime.date(2020, 2, 29))
    assert record.values.sum() * 86400 == pytest.approx(30e6)
    assert record.values[-1] == pytest.approx(10e6 / (29 * 86400))


def test_weekly_rows_are_not_spread(flow):
    text = "date,flow\n2021-01-01,1\n2021-01-08,2\n2021-01-15,3\n"
    assert np.isnan(flow(text, unit="cms").values).sum() == 12
    assert "7 days apart" in flow(text, unit="cms").notes[0]
    with pytest.raises(InputError, match="af is a volume"):
        flow(text, unit="af")


def test_three_decimals_of_cfs_among_semicolons_may_be_thousands(flow):
    text = "date;flow\n2021-01-01;11.105\n2021-01-02;11.381\n"
    assert flow(text, unit="m3/s").values[0] == 11.105
    with pytest.raises(InputError, match="--decimal"):
        flow(text, unit="cfs")


def test_the_shipped_seasons_table():
    path = CALIBRATION / "henrys_fork" / "island_park_seasons.csv"
    seasons = pd.read_csv(path, parse_dates=["start", "end"])
    record = read_flow(path, column="release_m3s")
    assert record.values.sum() == pytest.approx(
        (seasons.release_m3s * ((seasons.end - seasons.start).dt.days + 1)).sum()
    )


def test_only_short_interior_gaps_are_filled():
    values = np.array([NAN, 1, NAN, NAN, 4, NAN, NAN, NAN, 8, NAN])
    filled, mask = fill_gaps(values, 2)
    np.testing.assert_equal(filled, [NAN, 1, 2, 3, 4, NAN, NAN, NAN, 8, NAN])
    assert np.flatnonzero(mask).tolist() == [2, 3] and np.isnan(values[2])
    assert not fill_gaps(values, 0)[1].any() and not fill_gaps(np.full(3, NAN))[1].any()


def test_yearly_tables(saved):
    assert read_yearly(saved("Water Year,Peak (cfs)\n2002,9\n2001,5\n2003,\n2004,-999\n")) == (
        {2001: 5, 2002: 9},
        "cfs",
    )
    path = CALIBRATION / "spokane" / "flow_metrics.csv"
    assert read_yearly(path, column="april_mean_m3s")[1] == "m3s"
    metrics, unit = read_yearly(path, column="days_below_200_m3s")
    assert (metrics[1980], unit) == (26, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,a,b\n2001,1,2\n", "--column"),
        ("year,a\n2001,1\n2001,2\n", "line 3.*2001 is given twice"),
        ("year,a\n2001.5,1\n", "not a whole number"),
        ("year,a\n95,1\n96,2\n", "four digits"),
        ("when,a\n2001,1\n", "no column 'year'"),
    ],
)
def test_bad_yearly_tables(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_yearly(saved(text))


def test_quoted_commas_are_thousands_of_cfs_but_may_be_decimals_of_m3s(flow):
    text = 'date,flow\n2021-01-01,"11,105"\n2021-01-02,"11,381"\n'
    assert flow(text, unit="cfs").values[0] == pytest.approx(11105 * 0.3048**3)
    with pytest.raises(InputError, match="--decimal"):
        flow(text, unit="m3/s")
