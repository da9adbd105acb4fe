import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from riversim.errors import InputError
from riversim.tables import limits

ROWS = [["age", "catch"], [1, 50], [2, 1.234]]


def workbook(adjust=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_is_told_from_its_content_and_its_table_found(table):
    offset = [["Catch at age"], [], *([None, *row] for row in ROWS), [None, "Total", 51.234]]
    read = table(workbook(About=[["Sampled in autumn"], ["Crew", "agency"]], Data=offset, Empty=[]))
    assert (read.sheet, read.lines.tolist(), read.numbers("catch").tolist()) == ("Data", [4, 5], [50, 1.234])
    assert "sheet 'Data', column 'catch'" in str(read.error(0, "catch", "wrong"))


def test_stored_numbers_ignore_the_decimal_mark_of_typed_ones(table):
    assert table(workbook(Data=[*ROWS, [3, "2,5"], [4, "1.234"]])).numbers("catch").tolist() == [50, 1.234, 2.5, 1234]


def test_sheets_that_suit_equally_are_put_to_the_user(table):
    content = workbook(Spring=ROWS, Autumn=[*ROWS, [3, 4]], Lengths=[["age", "length"], [1, 150]])
    with pytest.raises(InputError, match=r"'Spring', 'Autumn'\n.*--sheet Spring"):
        table(content, expect=["age", "catch"])
    assert len(table(content, sheet="autumn")) == 3
    assert table(content, expect=["age", "length"]).sheet == "Lengths"
    with pytest.raises(InputError, match="Did you mean 'Autumn'"):
        table(content, sheet="Autum")


def test_a_hidden_sheet_gives_way(table):
    assert (
        table(workbook(lambda book: setattr(book["Old"], "sheet_state", "hidden"), New=ROWS, Old=ROWS)).sheet == "New"
    )


@pytest.mark.parametrize("adjust", [None, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)])
def test_dates_in_either_of_excels_systems(table, adjust):
    days = [datetime.date(2024, 2, 1), datetime.date(2024, 2, 2)]
    assert table(workbook(adjust, Data=[["date", "n"], *([day, 1] for day in days)])).dates("date").tolist() == days


def test_per_cent_cells_read_as_they_would_in_csv(table):
    def as_per_cent(book):
        book["Data"]["A2"].number_format = book["Data"]["B2"].number_format = "0.0%"

    read = table(workbook(as_per_cent, Data=[["survival", "returned_percent"], [0.23, 0.063]]))
    assert (read.numbers("survival")[0], read.numbers("returned_percent")[0]) == (0.23, 6.3)


def test_a_label_merged_down_belongs_to_each_row(table):
    rows = [["section", "catch"], ["canyon", 1], [None, 2], [None, 3]]
    read = table(workbook(lambda book: book["Data"].merge_cells("A2:A3"), Data=rows))
    assert read.text("section") == ["canyon", "canyon", ""]


def test_a_formula_with_no_stored_result_is_not_a_blank(table):
    with pytest.raises(InputError, match=r"line 4.*open and save the workbook"):
        table(workbook(Data=[*ROWS, [3, "=B2*2"]])).numbers("catch")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNZIPPED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked"):
        table(workbook(Data=ROWS))


def test_another_kind_of_zip_is_explained(table):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", "<office/>")
    with pytest.raises(InputError, match="zip archive"):
        table(stream.getvalue())


def test_excel_97(table, request):
    read = table((request.path.parent / "sample.xls").read_bytes())
    assert read.dates("date").astype(str).tolist() == ["2024-02-01", "2024-02-02", "2024-02-03"]
    assert read.text("section") == ["canyon", "canyon", "flats"]
    assert read.numbers("survival").tolist() == [0.23, 0.5, 1.234]
