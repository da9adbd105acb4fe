"""A table gives the same columns however it was saved."""

import pytest

from riversim.errors import InputError
from riversim.tables import limits, read_table

CLEAN = "section,year,length_mm\nBox Canyon,1995,130.5\nPrès du pont,1996,1204\nFlats,1997,98.25\n"
HEADER, BODY = CLEAN.split("\n", 1)
SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "one stray byte": "Été à Noël\n".encode() + CLEAN.encode("cp1252"),
    "split accents": CLEAN.replace("è", "e\u0300"),
    "no-break space": CLEAN.replace(" ", "\xa0"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "european": CLEAN.replace(",", ";").replace(".", ",").replace("1204", "1.204"),
    "european with a title": "Trout, brown, 1995\nBy bank, day\n" + CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace("1204", '"1,204"'),
    "thousands by space": CLEAN.replace("1204", "1\u202f204"),
    "quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Autumn sampling\n\nRiver:,Henrys Fork\nExported,2024-03-01\nRows,3\n\n" + CLEAN,
    "comments": '# an "open quote, here\n#\n' + HEADER + "\n# checked\n" + BODY + "# end\n",
    "commented header": "# " + CLEAN,
    "groups above": "Place,When,Size\n" + CLEAN,
    "units below": HEADER + "\n,-,mm\n" + BODY,
    "units in cells": CLEAN.replace("130.5", "130.5 mm"),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "total": CLEAN + "Total,,1432.75\n",
    "footnote": CLEAN + "\nSource: the 1995 survey\n",
    "headings as words": "Section , YEAR,Length (mm)\n" + BODY,
    "joined files": CLEAN.replace("Flats", HEADER + "\nFlats"),
    "joined in another order": CLEAN.replace("Flats,1997,98.25", "section,length_mm,year\nFlats,98.25,1997"),
    "aligned": 'section  year  length_mm\n"Box Canyon" 1995 130.5\n"Près du pont" 1996 1204\nFlats 1997 98.25\n',
    "code fence": f"```csv\n{CLEAN}```\n",
    "web page": "<html><table>" + "".join(f"<tr><td>{line.replace(',', '<td>')}" for line in CLEAN.splitlines()),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_an_ordinary_file_reads_as_the_clean_one(table, way):
    read = table(SAVED_AS[way], expect=["section", "year"])
    assert read.columns == ["section", "year", "length_mm"]
    assert read.text("section") == ["Box Canyon", "Près du pont", "Flats"]
    assert read.numbers("year").tolist() == [1995, 1996, 1997]
    assert read.numbers("length_mm").tolist() == [130.5, 1204, 98.25]


@pytest.mark.parametrize("way", SAVED_AS)
def test_the_header_is_found_with_no_names_expected(table, way):
    read = table(SAVED_AS[way])
    assert (read.columns, len(read)) == (["section", "year", "length_mm"], 3)


def test_lines_are_the_files_own(table):
    read = table('Title\n\npass,catch,note\n1,50,"two\nlines"\n\n2,x,\n')
    assert read.lines.tolist() == [4, 7]
    with pytest.raises(InputError, match=r"table.csv, line 7, column 'catch': 'x' is not a number"):
        read.numbers("catch")


@pytest.mark.parametrize(("way", "note"), [("total", "left out: Total"), ("windows", "cp1252"), ("units below", "mm")])
def test_what_was_assumed_or_left_out_is_noted(table, way, note):
    assert note in " ".join(table(SAVED_AS[way]).notes)
    assert table(CLEAN).notes == []


@pytest.mark.parametrize(
    "rows",
    [
        ["brown,1", "total,3", "brown,2", "total,5"],  # a group that is called total
        ["#1,5", "#2,6"],
        ["brown,", "rainbow,4"],
        ["brown,-", "rainbow,4"],
        ["brown,4", "rainbow,"],
        ["brown,lost", "rainbow,4", "brook,5"],
        ["brown,lost", "rainbow,lost"],
    ],
)
def test_rows_that_only_look_odd_are_kept(table, rows):
    read = table("species,catch\n" + "\n".join(rows), expect=["catch"])
    assert read.text("species") == [row.split(",")[0] for row in rows]


def test_one_column_and_one_row(table):
    assert table("length\n12.5\n13\n").numbers("length").tolist() == [12.5, 13]
    assert table("fork length\n12.5\n13\n").numbers("fork_length").tolist() == [12.5, 13]
    assert table("marked;caught;recaptured\n100;80;9").numbers("caught").tolist() == [80]
    assert table("history\n0101\n1100\n").text("history") == ["0101", "1100"]
    assert table("creek\nBurns Creek\nPine Creek\n").text("creek") == ["Burns Creek", "Pine Creek"]


def test_headings_may_be_numbers(table):
    read = table("section,1995,1996\ncanyon,5,6\nflats,7,8\n")
    assert (read.columns, read.numbers("1996").tolist()) == (["section", "1995", "1996"], [6, 8])


def test_r_row_names_do_not_shift_the_columns(table):
    assert table('"year" "catch"\n"1" 1995 50\n"2" 1996 20\n').numbers("catch").tolist() == [50, 20]


def test_labels_join_spellings_of_one_name(table):
    read = table("section,n\nBox Canyon,1\nflats,2\nbox_canyon,3\nFlats.,4\n")
    assert read.labels("section") == ["Box Canyon", "flats", "Box Canyon", "flats"]
    assert read.take([2]).labels("section") == ["Box Canyon"]
    assert "'box_canyon' was read as 'Box Canyon'" in read.notes[0]


def test_a_stated_encoding_is_used(table):
    assert table("river,n\nВолга,1\n".encode("cp1251"), encoding="cp1251").text("river") == ["Волга"]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "the file is empty"),
        ("\n \n", {}, "holds no table"),
        ("age,catch\n", {}, "no rows under the header"),
        ("age,catch\n1,50\n2,1,204\n", {}, "line 3: this row has 3 cells"),
        ("age,catch\n1,50,5\n2,20,5\n", {}, "line 2: this row has 3 cells"),
        ('age,note\n1,"open\n2,x\n3,y\n', {}, "line 2: a quotation mark opens here"),
        ('age,note\n1,"open\n2,x\n3,"y\n', {}, "line 2: a quotation mark opens here"),
        ("age,catch,note\n1,50,\n2,1,204,\n", {}, "line 3: this row has 4 cells"),
        ("age  catch  effort\n1    50     3\n2           4\n", {}, "line 3: a cell is blank"),
        (b"%PDF-1.7 ...", {}, "a PDF"),
        (bytes(range(256)), {}, "not a text file"),
        (b"PK\x03\x04 cut short", {}, "not a workbook that can be read"),
        ('{"a": 1}', {}, "JSON"),
        ("<!DOCTYPE html><html><body>503 Service Unavailable</body></html>", {}, "web page"),
        (CLEAN, {"encoding": "ascii"}, "line 3: the text is not valid ascii"),
        (CLEAN, {"encoding": "zlib"}, "not an encoding"),
        (CLEAN, {"decimal": "coma"}, "Did you mean 'comma'"),
    ],
)
def test_a_bad_file_is_explained(table, content, options, message):
    with pytest.raises(InputError, match=message):
        table(content, **options)


def test_a_wrong_path_is_explained(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path)


def test_a_missing_or_doubled_column_is_explained(table):
    with pytest.raises(InputError, match="Did you mean 'recaptures'"):
        table("marked,recaptures\n1,2\n").require("marked", "recaptured")
    with pytest.raises(InputError, match="two different columns are both called 'catch'"):
        table("age,catch,Catch\n1,2,3\n").numbers("catch")
    with pytest.raises(InputError, match="first row that names the columns"):
        table("1,50\n2,20\n").require("catch")


@pytest.mark.parametrize(
    ("limit", "word"), [("MAX_BYTES", "MB"), ("MAX_ROWS", "rows"), ("MAX_COLUMNS", "columns"), ("MAX_CELLS", "cells")]
)
def test_a_file_past_a_limit_is_refused(table, monkeypatch, limit, word):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=f"limit.*{word}"):
        table(CLEAN)


def test_a_blank_last_cell_between_spaces(table):
    assert table("age  catch  effort\n1       50     3\n2        4\n").numbers("catch").tolist() == [50, 4]
