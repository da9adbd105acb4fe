"""The files of a run, and what the terminal shows."""

import base64
import io
import json
import re
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from small_studies import TROUT, load, run, study

from riversim.cli.terminal import Terminal
from riversim.decisions.details import details
from riversim.decisions.results import evidence_of
from riversim.report import charts, fish_charts, workbook
from riversim.report.lettering import width, wrapped
from riversim.report.page import Chart, Table, save_charts
from riversim.report.run_report import report_html
from riversim.report.style import new_figure

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

NOISY = {"recruitment": {"sd": 0.4}, "growth": {"cv": 0.1}}
ANGLERS = {"fishing": [{"catch_rate": 0.3}]}
RULES = {"open": {}, "limit": {"regulations": [{"min_length": 300}]}}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_a_run_writes_every_file_and_prints_the_table(tmp_path, cli, winter_study):
    load(tmp_path, winter_study | {"goals": {"many": {"measure": "fry", "at_least": 2000}}})
    done, out = cli("run", tmp_path, "--out", tmp_path / "out"), tmp_path / "out"
    assert done.code == 0
    assert re.search(r"double +2,400 +\+1,200 \(\+100%\) +yes +\+10\.4 +60%", done.out)
    book = pd.read_excel(out / "results.xlsx", sheet_name=None)
    assert (
        {path.stem for path in out.glob("*.csv")}
        == book.keys() - {"notes"}
        >= {"summary", "timeseries", "goals", "water"}
    )
    for name in ("summary", "timeseries", "goals", "water"):
        pd.testing.assert_frame_equal(book[name], pd.read_csv(out / f"{name}.csv"), check_dtype=False)
    record = json.loads((out / "run.json").read_text(encoding="utf-8"))
    assert record["extrapolation"][0].items() >= {"share_outside": 0.7, "share_too_dry": 0.5}.items()
    assert {one["file"] for one in record["inputs"]} == {"study.yaml", "dam.csv"}
    pictures = {path.stem for path in (out / "figures").glob("*.png")}
    assert pictures == {path.stem for path in (out / "figures").glob("*.svg")}
    assert pictures >= {"trajectories", "hydrographs", "flow-response", "goal-chances", "length-structure"}
    html = (out / "report.html").read_text(encoding="utf-8")
    assert all(link.startswith("data:") for link in Page(html).links)
    first_screen = Page(html[: html.index("<h2>")]).text
    assert "70% of winters" in first_screen
    assert all(sentence in first_screen for sentence in record["finding"])


def test_the_same_study_gives_the_same_bytes_on_any_threads(tmp_path):
    data = study(trout=NOISY, replicates=600, management=ANGLERS, alternatives=RULES)
    files = []
    for threads in (1, 2):
        folder = run(tmp_path, data, threads=threads).save(tmp_path / str(threads)).parent
        files.append({path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()})
    assert files[0] == files[1]


def test_users_text_stays_text(tmp_path, cli):
    names = ["=1+1", "<script>x</script>", "../../up", r"_$\bad{$", "<r>[/b]</r>", "虹鳟 форель"]
    data = study(
        title="<b>Title</b>\x1b[2J",
        description="<iframe>",
        river={"sections": {name: {"source": "<u>", "length": 1} for name in names}, "species": {names[3]: TROUT}},
        alternatives={name: {"fishing": [{"catch_rate": 0.1 * at}]} for at, name in enumerate(names)},
        measures={"@x": {"quantity": "abundance", "label": "<i>\x01"}},
    )
    (tmp_path / "in").mkdir()
    load(tmp_path / "in", data)
    done, out = cli("run", tmp_path / "in", "--out", tmp_path / "a" / "out"), tmp_path / "a" / "out"
    assert "\x1b" not in done.out
    assert all(name in done.out for name in names)
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path / "in", out, out / "figures"}
    page = Page((out / "report.html").read_text(encoding="utf-8"))
    assert not page.tags & {"script", "b", "iframe", "i", "u", "r"}
    assert all(name in page.text for name in names)
    drawn = "".join(
        "".join(ElementTree.fromstring(base64.b64decode(link.split(",")[1])).itertext()) for link in page.links
    )
    assert all(name in drawn for name in names)
    assert "\n'=1+1,'@x," in (out / "summary.csv").read_text(encoding="utf-8")
    book = openpyxl.load_workbook(out / "results.xlsx")
    assert [cell.value for cell in book["summary"]["A"]][1:] == names
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet.rows for cell in row)


@pytest.mark.parametrize(
    "changes",
    [
        {"years": 1, "trout": NOISY, "alternatives": RULES, "goals": {"g": {"measure": "trout", "below": 1}}},
        {"trout": {"recruitment": {"alpha": 1e-7}}, "alternatives": RULES, "replicates": 3},
        {"alternatives": {f"{'long ' * 20}{n}": {"regulations": [{"min_length": 10 * n}]} for n in range(30)}},
        {"river": {"species": {f"s{n}": TROUT for n in range(10)}, "sections": {f"r{n}": {} for n in range(20)}}},
        {"river": {"species": {"t": {"max_age": 0, "recruitment": {"fixed": 9}, "survival": {"annual": 0.5}}}}},
    ],
    ids=["one year", "extinct", "thirty alternatives", "many species", "no growth"],
)
def test_unusual_studies_have_a_report(tmp_path, changes):
    results = run(tmp_path, study(management=ANGLERS, **changes))
    page = Page(report_html(results))
    assert page.links
    assert not re.search(r"\b(nan|inf|None)\b", page.text)
    assert all(name in page.text for name in results.study.spec.alternatives)


def test_sections_and_length_classes_add_up_to_the_whole(tmp_path):
    data = study(
        trout=NOISY, river={"sections": {"a": {}, "b": {}}}, replicates=40, management=ANGLERS, alternatives=RULES
    )
    results = run(tmp_path, data)
    found = details(evidence_of(results))
    for table in (found.sections, found.lengths):
        totals = table.groupby("alternative", sort=False)["mean"].sum()
        assert totals.tolist() == pytest.approx(results.summary["mean"].tolist())


def plotted_points(chart):
    return [tuple(line.get_xydata()[0]) for line in chart.figure.axes[0].lines if len(line.get_xdata()) == 1]


def test_harvest_is_plotted_against_big_fish(tmp_path):
    measures = {"kept": {"quantity": "harvest"}, "big": {"quantity": "abundance", "min_length": 350}}
    results = run(tmp_path, study(trout=NOISY, management=ANGLERS, alternatives=RULES, measures=measures))
    means = results.summary["mean"].tolist()
    assert plotted_points(fish_charts.harvest_against_big_fish(results)) == [tuple(means[:2]), tuple(means[2:])]


def test_adults_are_plotted_against_storage_in_the_studys_units(tmp_path, winter_study):
    dam = {"inflow": "dam", "outflow": "below", "capacity": 100, "initial_storage": 50}
    winter_study["river"]["reservoir"] = dam
    winter_study["alternatives"] = {f"at {flow}": {"release": [{"flow": "below", "set": flow}]} for flow in (5, 15)}
    winter_study["measures"] |= {
        "adults": {"quantity": "abundance"},
        "stored": {"quantity": "storage", "date": "04-01"},
    }
    results = run(tmp_path, winter_study | {"units": "us", "years": 5})
    means = results.summary.set_index(["alternative", "measure"])["mean"]
    expected = (means["at 15", "stored"] * 810.713, means["at 15", "adults"])
    assert plotted_points(charts.trout_against_storage(results))[1] == pytest.approx(expected, rel=1e-5)


def test_a_charts_name_cannot_steer_its_files(tmp_path):
    save_charts([Chart(name, new_figure(1, 1)) for name in ("../a", "A", "con", "鱼")], tmp_path / "figures")
    assert {path.name for path in tmp_path.glob("figures/*.png")} == {"a.png", "a-2.png", "con-2.png", "figure.png"}


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    book = pd.read_excel(io.BytesIO(workbook.workbook_bytes({"a/b": pd.DataFrame({"n": range(5)})})), sheet_name=None)
    assert {name: sheet.n.tolist() for name, sheet in book.items()} == {"a b": [0, 1], "a b 2": [2, 3], "a b 3": [4]}


@pytest.mark.parametrize("text", ["x" * 99 + "1", "word " * 30 + "1", "鱼" * 50 + "1"])
def test_long_names_fit_and_keep_their_ends(text):
    assert width(wrapped(text, 20)) <= 20
    assert wrapped(text, 20).endswith("1")


def test_a_narrow_legacy_terminal_loses_no_sign_and_breaks_no_number(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", errors="replace")
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setenv("COLUMNS", "60")
    Terminal().table(Table(pd.DataFrame({"Name": ["a"]} | {f"Column {n}": ["−1,234 to −1,000"] for n in range(6)})))
    stream.seek(0)
    assert stream.read().count("-1,234 to -1,000") == 6
