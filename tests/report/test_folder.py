"""Results are written whole or not at all, and no file of the user's is lost."""

import json
import os
import signal
import subprocess
import sys

import pytest

from riversim import InputError
from riversim.report.folder import MANIFEST, check_folder, results_folder

FIRST = {"summary.csv": "old", "figures/a.png": "old picture"}
SECOND = {"summary.csv": "new", "figures/b.png": "new picture"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or links")


def write(folder, files, **options):
    with results_folder(folder, **options) as staging:
        for name, text in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(text)


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    assert not list(folder.glob(".writing-*"))
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_run_replaces_its_own_files_and_leaves_the_users(tmp_path):
    write(tmp_path, FIRST)
    mine = {"notes.txt": "mine", "figures/photo.png": "mine too"}
    for name, text in mine.items():
        (tmp_path / name).write_text(text)
    write(tmp_path, SECOND)
    assert content(tmp_path) == SECOND | mine


def test_edited_results_and_inputs_are_kept(tmp_path):
    write(tmp_path, FIRST | {"study.yaml": "input"})
    for name in FIRST:
        (tmp_path / name).write_text("edited")
    write(tmp_path, SECOND, inputs=[tmp_path / "study.yaml"])
    assert content(tmp_path) == SECOND | {
        "summary.edited-1.csv": "edited",
        "figures/a.png": "edited",
        "study.yaml": "input",
    }


@pytest.mark.parametrize("name", ["summary.csv", "figures"])
def test_a_users_file_in_the_way_is_refused(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="did not write this"):
        write(tmp_path, FIRST)
    assert content(tmp_path) == {name: "mine"}


@pytest.mark.parametrize("stop", [RuntimeError, KeyboardInterrupt])
def test_a_failure_leaves_earlier_results_and_no_new_folder(tmp_path, stop):
    write(tmp_path / "out", FIRST)
    for folder in (tmp_path / "out", tmp_path / "new" / "deep"):
        with pytest.raises(stop), results_folder(folder) as staging:
            (staging / "summary.csv").write_text("half")
            raise stop
    assert content(tmp_path / "out") == FIRST
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("failing", range(6))
def test_a_file_in_use_at_any_move_undoes_them_all(tmp_path, monkeypatch, failing):
    write(tmp_path, FIRST)
    manifest, calls, replace = (tmp_path / MANIFEST).read_text(), iter(range(99)), os.replace

    def locked(source, target):
        if next(calls) == failing:
            raise PermissionError
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(InputError, match="in use"):
        write(tmp_path, SECOND)
    assert content(tmp_path) == FIRST
    assert (tmp_path / MANIFEST).read_text() == manifest


_STOPPED = """
import os, pathlib, signal, sys
from riversim.report.folder import results_folder
number, replace = int(sys.argv[2]), os.replace
signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
with results_folder(pathlib.Path(sys.argv[1])) as staging:
    (staging / "summary.csv").write_text("new")
    if sys.argv[3] == "writing":
        signal.raise_signal(number)
    os.replace = lambda *paths: (replace(*paths), signal.raise_signal(number))
"""


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
@pytest.mark.parametrize(("moment", "left"), [("writing", FIRST), ("moving", {"summary.csv": "new"})])
def test_a_signal_leaves_one_whole_run(tmp_path, name, moment, left):
    write(tmp_path, FIRST)
    number = int(getattr(signal, name))
    done = subprocess.run([sys.executable, "-c", _STOPPED, tmp_path, str(number), moment], capture_output=True)
    assert done.returncode == -number
    assert content(tmp_path) == left


def test_signal_handlers_are_put_back(tmp_path):
    before = signal.getsignal(signal.SIGTERM), signal.getsignal(signal.SIGINT)
    write(tmp_path, FIRST)
    assert (signal.getsignal(signal.SIGTERM), signal.getsignal(signal.SIGINT)) == before


def test_a_manifest_cannot_name_files_outside_its_folder(tmp_path):
    write(tmp_path / "other", FIRST)
    write(tmp_path / "out", FIRST)
    record = json.loads((tmp_path / "out" / MANIFEST).read_text())
    record["files"]["../other/summary.csv"] = record["files"]["summary.csv"]
    (tmp_path / "out" / MANIFEST).write_text(json.dumps(record))
    write(tmp_path / "out", SECOND)
    assert content(tmp_path / "other") == FIRST


@pytest.mark.parametrize("damage", ["", "[1]", '{"files": 3}'])
def test_a_damaged_manifest_loses_nothing(tmp_path, damage):
    write(tmp_path, FIRST)
    (tmp_path / MANIFEST).write_text(damage)
    with pytest.raises(InputError, match="did not write"):
        write(tmp_path, SECOND)
    assert content(tmp_path) == FIRST


@posix
def test_a_link_in_the_way_is_not_replaced(tmp_path):
    (tmp_path / "summary.csv").symlink_to(tmp_path / "elsewhere.csv")
    with pytest.raises(InputError, match="did not write"):
        write(tmp_path, FIRST)
    assert (tmp_path / "summary.csv").is_symlink()


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="not a folder"):
        check_folder(tmp_path / "file" / "out")


def test_a_spared_input_is_still_known_as_riversims(tmp_path):
    write(tmp_path, {"study.yaml": "first"})
    write(tmp_path, FIRST, inputs=[tmp_path / "study.yaml"])
    write(tmp_path, {"study.yaml": "second"})
    assert content(tmp_path) == {"study.yaml": "second"}
