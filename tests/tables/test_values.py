"""Numbers and dates, against Python's own formatting of known values."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riversim.errors import InputError
from riversim.tables import csv_text, read_table, write_csv


def column(cells, separator="\t"):
    return f"n{separator}x\n" + "".join(f'{row}{separator}"{cell}"\n' for row, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("cells", "separator", "numbers"),
    [
        (["1,234.5", "2,000"], ";", [1234.5, 2000]),
        (["1.234,5", "2.000"], ",", [1234.5, 2000]),
        (["0,125", "2,125"], "\t", [0.125, 2.125]),
        (["950", "1,020"], "\t", [950, 1020]),
        (["4,800", "4,900"], ",", [4800, 4900]),
        (["11,105", "11,381"], ",", [11105, 11381]),
        (["8.779", "9"], ",", [8.779, 9]),
        (["8.779", "8.916"], ";", [8.779, 8.916]),
        (["8,779", "8,916"], ";", [8.779, 8.916]),
        (["1'234.5", "1 234 567"], ";", [1234.5, 1234567]),
        (["1.5E+3", "−2", "+.5", "１２"], ",", [1500, -2, 0.5, 12]),
        (["12%", "0.5"], ",", [0.12, 0.5]),
        (["", "NA", "n/a", "#N/A", "-", "-999", "0"], ",", [np.nan] * 6 + [0]),
    ],
)
def test_numbers(table, cells, separator, numbers):
    np.testing.assert_equal(table(column(cells, separator)).numbers("x"), numbers)


@given(st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=8), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_marks_give_the_same_numbers(table, cents, marks):
    values = [cent / 100 for cent in cents if cent > -99000 or cent % 10]
    cells = [f"{value:,.2f}".translate(str.maketrans(",.", marks)) for value in [1.5, *values]]
    assert table(column(cells, ";")).numbers("x").tolist() == [1.5, *values]


@pytest.mark.parametrize(("cells", "separator"), [(["950", "1.020"], ";"), (["4.800"], ";"), (["1,234"], "\t")])
def test_a_doubtful_mark_is_put_to_the_user(table, cells, separator):
    with pytest.raises(InputError, match="--decimal point or --decimal comma"):
        table(column(cells, separator)).numbers("x")
    point, comma = (table(column(cells, separator), decimal=mark).numbers("x")[-1] for mark in ("point", "comma"))
    assert max(point / comma, comma / point) == pytest.approx(1000)


def test_the_whole_file_settles_the_conventions_of_a_part(table):
    read = table("day;x;y\n01/02/2024;1.020;0,5\n13/02/2024;950;1\n").take([True, False])
    assert (read.numbers("x").tolist(), read.lines.tolist(), len(read)) == ([1020], [2], 1)
    assert read.dates("day").tolist() == [datetime.date(2024, 2, 1)]
    assert len(read.take([]).numbers("x")) == len(read.take([]).dates("day")) == 0


def test_per_cent_stays_per_cent_in_a_column_so_named(table):
    read = table("returned_percent,QSD (%)\n6.3%,12 %\n9.4,8\n")
    assert (read.numbers("returned_percent").tolist(), read.numbers("qsd_percent").tolist()) == ([6.3, 9.4], [12, 8])


@pytest.mark.parametrize(
    "cell", ["about 12", "12O", "1,2,3", "inf", "1e999", "#DIV/0!", "<5", "10²", "1_000", "2,5", "3 m"]
)
def test_other_text_is_never_a_number(table, cell):
    with pytest.raises(InputError, match="line 4, column 'x'"):
        table(column(["1.5", "2.5", cell])).numbers("x")


def test_required_refuses_a_blank(table):
    with pytest.raises(InputError, match="line 3, column 'x': the cell is blank"):
        table(column(["1", ""])).numbers("x", required=True)


SPELLINGS = [
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%m-%d-%Y", "%m/%d/%y"),
    *("%d.%m.%y", "%d %b %Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%A, %B %d, %Y", "%Y-%b-%d", "%b %d %Y"),
    *("%m/%d/%Y 12:00:00 AM", "%Y-%m-%dT00:00:00.000-07:00", "%Y-%m-%d 24:00", "%Y%m%d 0800", "%d%b%Y 2400"),
    *("%Y-%m-%d 23:15 PST", "%Y-%m-%d 00:00:00+00:00", "%Y-%m-%dT06:00:00Z", "%d %b %Y, 24:00", "24:00 %B %d, %Y"),
    *("%Y-%m-%d 07:00:00-07", "%m/%d/%Y 1 PM", "%Y-%m-%d 00:00:00 UTC"),
]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("first", [datetime.date(1999, 12, 20), datetime.date(2004, 2, 10)])
def test_date_spellings(table, spelling, first):
    days = [first + datetime.timedelta(day) for day in range(75)]
    assert table(column(day.strftime(spelling) for day in days)).dates("x").tolist() == days


def test_spreadsheet_serial_numbers(table):
    days = table(column(["59", "61", "45292", "45292.75"])).dates("x")
    assert days.astype(str).tolist() == ["1900-02-28", "1900-03-01", "2024-01-01", "2024-01-01"]


def test_times_of_day(table):
    moments = table(column(["1/31/2024 12:15 AM", "1/31/2024 12:15 PM", "2024-01-31T01:00-07:00"])).moments("x")
    assert [str(clock)[11:16] for clock in moments.clock] == ["00:15", "12:15", "01:00"]
    np.testing.assert_equal(moments.zone, [np.nan, np.nan, -7 * 3600])


def test_day_or_month_first_is_put_to_the_user(table):
    text = column(["01/01/2024", "01/02/2024", "01/03/2024"])
    with pytest.raises(InputError, match=r"line 3.*'01/02/2024'.*\n.*--dates month-first or --dates day-first"):
        table(text).dates("x")
    assert str(table(text, dates="day-first").dates("x")[1]) == "2024-02-01"
    assert str(table(text, dates="month-first").dates("x")[1]) == "2024-01-02"


def test_another_column_can_settle_the_order(table):
    assert str(table("start,end\n01/04/2024,30/06/2024\n").dates("start")[0]) == "2024-04-01"


@pytest.mark.parametrize("step", [1, -1])
def test_two_digit_years_in_order_may_span_more_than_a_century(table, step):
    years = list(range(1900, 2024))[::step]
    read = table(column(f"10/21/{year % 100:02}" for year in years))
    assert [day.year for day in read.dates("x").tolist()] == years
    assert "1900 to 2023" in read.notes[0]


def test_two_digit_years_out_of_order(table):
    years = [*range(1950, 1996), *range(1915, 1950)]
    assert [day.year for day in table(column(f"10/21/{y % 100}" for y in years)).dates("x").tolist()] == years


def test_the_century_can_be_stated(table):
    assert str(table(column(["10/21/20", "10/22/20"]), century=1900).dates("x")[0]) == "1920-10-21"
    assert str(table(column(["10/21/80", "10/22/80"]), century=2000).dates("x")[0]) == "2080-10-21"


@pytest.mark.parametrize("cell", ["2023-02-29", "2024-13-01", "2024-01-31 25:00", "soon", "2024", "2024-01", "", "0"])
def test_a_bad_date_names_its_line(table, cell):
    with pytest.raises(InputError, match="line 4, column 'x'"):
        table(column(["2024-01-30", "2024-01-31", cell])).dates("x")


def test_mixed_orders_are_refused(table):
    with pytest.raises(InputError, match="line 4"):
        table(column(["1/13/2024", "1/14/2024", "15/1/2024"])).dates("x")


def test_text_that_would_run_as_a_formula_is_neutralised_and_restored(tmp_path):
    names = ["=1+1", "+SUM(A1)", "-x", "@cmd", "'=quoted", "plain, with a comma", "é"]
    frame = pd.DataFrame({"=name": names, "change": np.linspace(-3, 3, 7)})
    assert csv_text(frame).split("\n")[:2] == ["'=name,change", "'=1+1,-3.0"]
    write_csv(frame, tmp_path / "out.csv")
    assert b"\r" not in (tmp_path / "out.csv").read_bytes()
    read = read_table(tmp_path / "out.csv")
    assert (read.text("=name"), read.numbers("change").tolist()) == (names, frame["change"].tolist())


def test_categories_and_mixed_columns_are_neutralised_too():
    frame = pd.DataFrame({"a": pd.Categorical(["=x", "y"]), "b": [-1, "\r=z"]}, index=[5, 5])
    assert csv_text(frame) == "a,b\n'=x,-1\ny,\"'\n=z\"\n"


def test_a_two_digit_year_may_come_first(table):
    assert str(table(column(["99-12-31", "00-01-01"])).dates("x")[1]) == "2000-01-01"
    with pytest.raises(InputError, match="--dates year-first"):
        table(column(["04-02-13", "04-02-14", "04-02-15"])).dates("x")
