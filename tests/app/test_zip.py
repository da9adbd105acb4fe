"""A study and its files as one zip."""

import pandas as pd
import pytest
from app.creek import write_creek, zipped

from riversim import load_study, simulate
from riversim.errors import InputError
from riversim.study import bundle


@pytest.fixture
def files(tmp_path):
    return {path.relative_to(tmp_path / "own").as_posix(): path.read_bytes() for path in write_creek(tmp_path / "own")}


def load(tmp_path, files, name="mailed.zip"):
    (tmp_path / name).write_bytes(zipped(files))
    return load_study(tmp_path / name)


@pytest.mark.parametrize(
    "spelt", [lambda name: name, lambda name: f"Río 2025/{name}", lambda name: name.replace("/", "\\")]
)
def test_a_zipped_folder_gives_the_folders_numbers(tmp_path, files, spelt):
    mac = {"__MACOSX/._creek-study.yaml": b"\x00\x05\x16\x07", "empty/": b""}
    study = load(tmp_path, {spelt(name): content for name, content in files.items()} | mac)
    assert study.name == "mailed"
    expected = simulate(tmp_path / "own" / "creek-study.yaml").summary
    pd.testing.assert_frame_equal(simulate(study).summary, expected, check_exact=True)


def test_an_error_names_the_zip_and_the_file_in_it(tmp_path, files):
    files["creek-study.yaml"] = files["creek-study.yaml"].replace(b"years: 12", b"yeers: 12")
    with pytest.raises(InputError, match=r"mailed.zip.creek-study.yaml, line 5, yeers: unknown key"):
        load(tmp_path, files)


@pytest.mark.parametrize("name", ["../out.csv", "/out.csv", "a/../../out.csv", "C:/out.csv", "NUL.csv", "a.csv:b"])
def test_a_name_cannot_lead_out_of_the_folder(tmp_path, files, name):
    (tmp_path / "mailed.zip").write_bytes(zipped(files | {name: b"x"}))
    with pytest.raises(InputError, match="is not that of a file inside the zip"):
        bundle.unpack(tmp_path / "mailed.zip", tmp_path / "deep" / "unpacked")
    assert not (tmp_path / "deep").exists()


def test_a_zipped_study_reads_nothing_outside_the_zip(tmp_path, files):
    files["rivers/creek.yaml"] = files["rivers/creek.yaml"].replace(
        b"../data/dam.csv", (tmp_path / "own" / "data" / "dam.csv").as_posix().encode()
    )
    with pytest.raises(InputError, match="lies outside the study's folder"):
        load(tmp_path, files)


def test_a_zip_that_unpacks_too_large_is_refused_unread(tmp_path, files, monkeypatch):
    monkeypatch.setattr(bundle, "MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="past the limit"):
        load(tmp_path, files | {"zeros.csv": bytes(1_000_000)})


def test_zips_that_hold_no_single_study_are_explained(tmp_path, files):
    with pytest.raises(InputError, match=r"several studies: creek-study\.yaml, other\.yaml"):
        load(tmp_path, files | {"other.yaml": files["creek-study.yaml"]})
    with pytest.raises(InputError, match="there is no study file"):
        load(tmp_path, {"dam.csv": files["data/dam.csv"]})
    (tmp_path / "cut.zip").write_bytes(zipped(files)[:300])
    with pytest.raises(InputError, match="may be damaged"):
        load_study(tmp_path / "cut.zip")
