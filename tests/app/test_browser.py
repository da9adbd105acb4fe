"""The workbench in headless Chromium, on the small study unless a test opens another."""

import re

import openpyxl
import pandas as pd
import pytest
from app.browsing import settled
from app.creek import STUDY, write_creek
from small_studies import write_flow

from riversim import load_study
from riversim.app.uploads import MAX_UPLOAD_BYTES


def box(page, label):
    return page.get_by_role("textbox", name=label)


def enter(page, label, text):
    box(page, label).fill(text)
    box(page, label).press("Enter")
    settled(page, "answered")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()
    settled(page, "answered")


def choose_files(page, button, files):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    chooser.value.set_files(files)
    settled(page, "answered")


def download(page, what, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=what, exact=True).click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def figures(page, table="#comparison"):
    """[alternative][column]: the first line of each cell."""
    return page.locator(f"{table} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('td')].map(cell => cell.firstChild.data.trim()))"
    )


def means(page, table="#comparison"):
    return [float(row[0].replace(",", "")) for row in figures(page, table)]


def test_a_release_follows_its_slider_by_keyboard_and_mouse(page):
    before, line = figures(page), page.locator("#trajectories polyline").last.get_attribute("points")
    slider = page.get_by_role("slider", name="Release at least")
    slider.press("PageUp")
    settled(page, "answered")
    after = figures(page)
    assert float(box(page, "Release at least").input_value()) > 12
    assert after[0][0] == before[0][0] and means(page)[1] > float(before[1][0].replace(",", ""))
    assert after[1][-2] != before[1][-2], "the water taken"
    assert page.locator("#trajectories polyline").last.get_attribute("points") != line
    assert "Extrapolation" in page.locator("#warnings").inner_text()
    assert slider.evaluate("slider => slider === document.activeElement")

    track, top = slider.bounding_box(), slider.get_attribute("max")
    page.mouse.move(track["x"] + track["width"] / 2, track["y"] + track["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"] - 5, track["y"], steps=5)
    page.mouse.up()
    settled(page, "answered")
    assert box(page, "Release at least").input_value() == "0" and slider.get_attribute("max") == top
    assert figures(page)[1][1] == "same"


def test_a_length_limit_in_inches_lowers_the_harvest(page):
    others = "[aria-label='Other measures table']"
    kept, adults = means(page, others), means(page)
    page.get_by_text("US", exact=True).click()
    settled(page, "answered")
    assert box(page, "Minimum length (in)").input_value() == "7.874"
    enter(page, "Minimum length (in)", "14")
    assert means(page, others)[0] == kept[0] and means(page, others)[1] < kept[1] / 2
    assert means(page)[1] > adults[1]


def test_the_downloaded_study_gives_the_screens_numbers(page, cli, tmp_path):
    page.get_by_label("River and study").select_option("henrys-fork-winter")
    settled(page, "answered")
    enter(page, "Replicates", "300")
    enter(page, "Seed", "11")
    press(page, "Copy")
    enter(page, "Cut the flow then by", "2.5")
    for button in ("Add regulation", "Add anglers to every alternative", "Add stocking", "Add goal"):
        press(page, button)
    enter(page, "Reaches at least", "12000")
    enter(page, "By the year", "2028")
    study = download(page, "Study", tmp_path)

    assert cli("run", study, "--out", tmp_path / "run").code == 0
    summary, goals = (pd.read_csv(tmp_path / "run" / f"{name}.csv") for name in ("summary", "goals"))
    lead = summary[summary.measure == summary.measure[0]]
    assert len(lead) == len(load_study("henrys-fork-winter").spec.alternatives) + 1
    assert means(page) == lead["mean"].round().tolist()
    assert 0.01 < goals.probability.iloc[-1] < 0.99 and figures(page)[-1][3] == f"{goals.probability.iloc[-1]:.0%}"

    report, workbook = download(page, "Report", tmp_path), download(page, "Workbook", tmp_path)
    sheets = pd.read_excel(workbook, sheet_name=None)
    own = next(sheet for name, sheet in sheets.items() if name.lower() == "summary")
    assert own["mean"].tolist() == pytest.approx(summary["mean"].tolist(), rel=1e-9)
    screen = page.locator("#comparison tbody").inner_text(), page.locator("#finding").inner_text().split()
    assert "Largest regret" in page.locator("#outcome").inner_text()
    for path in (report, tmp_path / "run" / "report.html"):
        page.set_content(path.read_text(encoding="utf-8"))
        assert (page.locator("tbody").first.inner_text(), page.locator(".lead").first.inner_text().split()) == screen


def test_a_good_flow_file_is_plotted_and_used_and_a_bad_one_loses_nothing(page, cli, tmp_path, monkeypatch):
    enter(page, "Release at least", "13")
    before = means(page)
    write_flow(tmp_path / "good.csv", "2010-07-01", "2013-06-30", lambda day: 20)
    (tmp_path / "bad.csv").write_text("date,flow_cfs\n2020-01-01,5\n2020-13-45,6\n", encoding="utf-8")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(MAX_UPLOAD_BYTES + 1)
    monkeypatch.chdir(tmp_path)
    page.get_by_role("tab", name="Flow file").click()

    choose_files(page, "Choose a flow file", tmp_path / "bad.csv")
    message = page.locator("#flow-problem .message").text_content()
    assert "line 3" in message and cli("flows", "bad.csv").err.strip() == f"Error: {message}"
    choose_files(page, "Choose a flow file", tmp_path / "huge.csv")
    assert "limit is 30 MB" in page.locator("#flow-problem").inner_text()
    assert means(page) == before and box(page, "Release at least").input_value() == "13"

    choose_files(page, "Choose a flow file", tmp_path / "good.csv")
    assert "1,096 days with a flow" in page.locator("#flow-facts").inner_text()
    page.wait_for_function("() => document.querySelector('#flow-facts img').naturalWidth > 0")
    press(page, "Use it as the flow “dam”")
    assert means(page)[0] == means(page)[1] > before[0], "a floor of 13 does nothing to a steady 20"


def test_a_wrong_value_is_explained_and_edits_outlive_it_and_a_reload(page):
    enter(page, "Minimum length", "250")
    before = figures(page)
    enter(page, "Release at least", "-3")
    assert re.match(r"study.yaml, line \d+, \S+at_least: '-3.*' is too small", page.locator("#problem").inner_text())
    assert box(page, "Release at least").get_attribute("aria-invalid") == "true" and figures(page) == before
    page.get_by_role("button", name="Report").click()
    page.get_by_text("There is no report until the study is mended").wait_for()
    page.reload()
    settled(page)
    assert [box(page, label).input_value() for label in ("Release at least", "Minimum length")] == ["-3", "250"]
    press(page, "Undo")
    assert figures(page) == before and not page.locator("#problem").count()


def test_text_that_is_refused_stays_in_its_box(page):
    page.get_by_role("tab", name="Study file").click()
    source = box(page, "The study as it will be downloaded")
    text = source.input_value()
    source.fill(text.replace("fixed: 5000", "fixed: many"))
    press(page, "Apply the text")
    assert "'many' is not a number" in page.locator("#text-problem").inner_text() and "many" in source.input_value()
    before = means(page)
    source.fill(text.replace("fixed: 5000", "fixed: 10000"))
    press(page, "Apply the text")
    assert means(page) == pytest.approx([2 * mean for mean in before], abs=2)


def test_an_uploaded_studys_text_stays_text(page, tmp_path):
    markup = '</textarea></option>"><img src=x onerror=alert(1)><i>'
    study = STUDY
    for word in ("Test Creek", "Floor of 12", "Adults", "current", "plenty"):
        study = study.replace(word, f"'={word}{markup}'")
    choose_files(page, "Open your own", write_creek(tmp_path, study))
    enter(page, "Release at least", markup)
    assert markup[:20] in page.locator("#problem").inner_text()
    press(page, "Undo")
    assert f"=Floor of 12{markup}" in page.locator("#comparison").inner_text()
    assert not page.locator("img, i").count()
    cells = [
        cell for sheet in openpyxl.load_workbook(download(page, "Workbook", tmp_path)) for row in sheet for cell in row
    ]
    assert any(markup in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)


def test_every_control_has_a_name_and_is_reached_by_tab(page):
    press(page, "Add stocking")
    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    roles = ("button", "textbox", "slider", "combobox", "checkbox", "radio", "tab")
    names = [node["name"]["value"] for node in tree if not node["ignored"] and node["role"]["value"] in roles]
    assert len(names) > 50 and all(name.strip(" ×") for name in names)

    # One of each group of radio buttons or tabs takes Tab, and the arrow keys reach the others.
    page.evaluate("""() => {
        const all = document.querySelectorAll('button:not([tabindex]), select, summary, [type=radio]:checked, ' +
            'input:not([type=radio])');
        window.unreached = new Set([...all].filter(one => one.checkVisibility()));
        document.addEventListener('focusin', event => unreached.delete(event.target));
    }""")
    page.get_by_label("River and study").focus()
    for _ in range(page.evaluate("unreached.size") + 5):
        page.keyboard.press("Tab")
    assert page.evaluate("[...unreached].map(one => one.outerHTML)") == []

    page.get_by_role("button", name="Add removal").press("Enter")
    settled(page, "answered")
    page.keyboard.press("Control+a")
    page.keyboard.type("250\n")
    settled(page, "answered")
    assert page.get_by_role("group", name="Removal").get_by_role("textbox").first.input_value() == "250"


@pytest.mark.parametrize("size", [(1366, 768), (768, 1024)])
def test_the_slider_and_the_result_share_the_screen(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    for part in (page.get_by_role("slider").first, page.locator("#comparison"), page.locator("#warnings li").first):
        place = part.bounding_box()
        assert place["x"] + place["width"] <= size[0] and place["y"] + place["height"] <= size[1]
