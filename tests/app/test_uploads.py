"""Opening a study, and checking a flow file, with no browser."""

import pytest
from app.creek import RIVER, STUDY, write_creek, zipped
from small_studies import write_flow

from riversim import simulate
from riversim.app.uploads import MAX_UPLOAD_BYTES

OUTSIDE = {  # each key that names a file, and a study whose river is `creek.yaml`
    "river": STUDY.replace("rivers/creek.yaml", "'{}'"),
    "extends": STUDY.replace("rivers/creek.yaml", "{extends: '{}'}"),
    "flow": STUDY.replace("rivers/creek.yaml", "{extends: creek.yaml, flows: {dam: {file: '{}'}}}"),
    "noted": STUDY.replace("rivers/creek.yaml", "{extends: creek.yaml, flows: {dam: {file: {value: '{}'}}}}"),
    "metric": STUDY.replace("rivers/creek.yaml", "{extends: creek.yaml, flow_metrics: {other: {file: '{}'}}}"),
    "draws": STUDY.replace("rivers/creek.yaml", "{extends: creek.yaml, posterior: {draws: '{}'}}"),
    "state": STUDY.replace(
        "rivers/creek.yaml", "{extends: creek.yaml, posterior: {draws: dam.csv, state: '{}', next_year: 2025}}"
    ),
    "rival river": STUDY.replace("rivers/", "") + "hypotheses: {other: {set: {river: '{}'}}}",
    "rival extends": STUDY.replace("rivers/", "") + "hypotheses: {other: {set: {river.extends: '{}'}}}",
    "rival flow": STUDY.replace("rivers/", "") + "hypotheses: {other: {set: {river.flows.dam.file: '{}'}}}",
}


@pytest.fixture
def files(tmp_path):
    paths = write_creek(tmp_path / "other", STUDY.replace("title: Test Creek", "title: Uploaded"))
    return {path.name: path.read_bytes() for path in paths}


def test_files_without_their_folders_make_the_same_study(bench, upload, files, tmp_path):
    upload("open", files)
    assert bench.draft.spec.title == "Uploaded" and bench.draft.name == "creek-study" and not bench.refusal
    assert simulate(bench.draft.load()).summary.equals(simulate(tmp_path / "other" / "creek-study.yaml").summary)


def test_files_may_come_one_at_a_time(bench, upload, files):
    draft = bench.draft
    for name, wanted in (("creek-study.yaml", "rivers/creek.yaml"), ("creek.yaml", "../data/dam.csv")):
        upload("open", {name: files[name]})
        assert f"the file '{wanted}' has not been uploaded" in bench.refusal and bench.draft is draft
    upload("open", {"DAM.CSV": files["dam.csv"]})
    assert bench.draft.spec.title == "Uploaded" and not bench.waiting


def test_a_waiting_study_gives_way_to_another(bench, upload, files):
    upload("open", {"study.yaml": STUDY.encode()})
    upload("open", files)
    assert bench.draft.spec.title == "Uploaded"


@pytest.mark.parametrize("path", [r"C:\Users\me\dam.csv", r'"..\\data\\dam.csv"', "'my data/dam.csv'", "&a x/dam.csv"])
def test_paths_of_another_machine_find_the_uploaded_file(bench, upload, files, path):
    upload("open", files | {"creek.yaml": RIVER.replace("../data/dam.csv", path).replace("\n", "\r\n").encode()})
    assert bench.draft.spec.title == "Uploaded", bench.refusal


def test_a_section_called_river_is_not_taken_for_a_file(bench, upload, files):
    river = RIVER.replace("upper", "river").replace("sd: 0.2", "shares: {river: 0.50, lower: 0.50}")
    upload("open", files | {"creek.yaml": river.encode()})
    assert bench.draft.spec.title == "Uploaded", bench.refusal


def test_two_files_of_one_name_are_not_taken_for_each_other(bench, upload, files):
    river = RIVER.replace("flows:\n", "flows:\n  other: {file: ../old/dam.csv}\n")
    upload("open", files | {"creek.yaml": river.encode()})
    assert "two files in different folders are called 'dam.csv'" in bench.refusal


def test_a_download_opens_again(bench, upload):
    data = bench.draft.data
    name, content = bench.draft.as_file()
    upload("open", {name: content})
    assert name == "creek-study.zip" and len(bench.earlier) == 1
    assert bench.draft.data == data and bench.draft.as_file() == (name, content)


def test_a_wrong_study_is_refused_at_the_users_own_line(bench, upload, files):
    draft = bench.draft
    upload("open", files | {"creek.yaml": RIVER.replace("max_age", "max_aeg").encode()})
    assert bench.refusal.startswith("creek.yaml, line 11, river.species.trout.max_aeg: unknown key")
    assert bench.draft is draft


@pytest.mark.parametrize("key", OUTSIDE)
@pytest.mark.parametrize("start", ["", "../" * 12])
def test_a_study_reads_no_other_file_on_the_machine(bench, upload, files, tmp_path, key, start):
    private = tmp_path / "private.yaml"
    private.write_text("secret_word: 1\n", encoding="utf-8")
    path = start + private.as_posix().removeprefix(private.anchor) if start else private.as_posix()
    study, draft = OUTSIDE[key].replace("'{}'", f"'{path}'"), bench.draft
    files |= {"creek-study.yaml": study.encode(), "creek.yaml": RIVER.replace("../data/", "").encode()}
    upload("open", files)
    assert "has not been uploaded" in bench.refusal
    upload("open", {"mailed.zip": zipped(files)})
    assert bench.refusal.startswith("mailed.zip") and "lies outside the study's folder" in bench.refusal
    for name in ("creek.yaml", "dam.csv"):
        (draft.folder.path / name).write_bytes(files[name])
    bench.handle({"do": "text", "value": study})
    assert "lies outside the study's folder" in bench.text_refusal
    assert bench.draft is draft and "secret_word" not in bench.refusal + bench.text_refusal


@pytest.mark.parametrize("name", ["../../out.csv", "..\\..\\out.csv", "..", "NUL", "a\0b.csv", "x" * 400, "<b>.csv"])
def test_a_files_name_cannot_steer_a_path(bench, upload, files, tmp_path, name):
    before = set(tmp_path.rglob("*"))
    upload("flow", {name: files["dam.csv"]})
    bench.handle({"do": "use_flow", "value": "dam"})
    written = {path.parent for path in set(tmp_path.rglob("*")) - before if path.is_file()}
    assert written == {bench.flow.upload.folder.path, bench.draft.folder.path / "data"}
    assert bench.draft.load().file_at(("river", "flows", "dam", "file")).read_bytes() == files["dam.csv"]


def test_uploads_have_a_size_limit(bench, upload):
    bench.handle({"do": "flow", "files": [{"name": "big.csv", "size": MAX_UPLOAD_BYTES + 1, "content": ""}]})
    assert "limit is 30 MB" in bench.flow.problem
    bench.handle({"do": "open", "files": [{"name": "big.zip", "size": 1, "content": "A" * 41_000_000}]})
    assert "limit is 30 MB" in bench.refusal
    upload("open", {"study.yaml": b"#" * 1_000_001})
    assert "limit of 1 MB" in bench.refusal


def test_a_flow_files_unit_is_asked_for_and_then_kept(bench, upload, tmp_path, cli, monkeypatch):
    write_flow(tmp_path / "gauge.csv", "2000-07-01", "2002-06-30", lambda day: 500)
    content = (tmp_path / "gauge.csv").read_bytes().replace(b"flow_m3s", b"flow")
    (tmp_path / "gauge.csv").write_bytes(content)
    upload("flow", {"gauge.csv": content})
    monkeypatch.chdir(tmp_path)
    assert cli("flows", "gauge.csv").err.strip() == f"Error: {bench.flow.problem}"
    bench.handle({"do": "flow_option", "control": "unit", "value": "cfs"})
    assert dict(bench.flow.facts)["Mean"] == "14.2 m³/s (500 cfs)"
    bench.handle({"do": "use_flow", "value": "dam"})
    released = simulate(bench.draft.load()).water.released_hm3[0]
    assert released == pytest.approx(500 * 0.028316846592 * 86400 * 365 / 1e6)
