"""A sweep's results do not depend on where it ran, nor on how often it was stopped."""

import subprocess
import sys
import time

import pytest
from small_studies import load

from riversim.decisions import cluster, sweep
from riversim.decisions.cluster import Machines
from riversim.decisions.sweep import run_sweep

VARY = {"management.fishing.0.catch_rate": {"from": 0, "to": 2, "steps": 6}, "hydrology.scale": [0.8, 1, 1.2]}


def swept(study, folder, progress=lambda doing, share: None, **machines):
    return run_sweep(study, folder, Machines(**machines), progress)


@pytest.fixture
def data(creek):
    return creek | {"sweep": {"vary": VARY}}


def test_one_thread_and_three_agree(tmp_path, data):
    study = load(tmp_path, data)
    assert swept(study, tmp_path / "a", threads=1).table.equals(swept(study, tmp_path / "b", threads=3).table)


def test_a_two_worker_cluster_agrees_though_a_worker_is_killed(tmp_path, data):
    pytest.importorskip("distributed")
    import psutil

    study, killed = load(tmp_path, data), []
    with cluster.local_cluster(2) as local:
        assert local.scheduler_address.startswith("tcp://127.0.0.1:")

        def kill_once(doing, share):
            if share and not killed:
                killed.append(local.workers[0].pid)
                psutil.Process(killed[0]).kill()

        remote = swept(study, tmp_path / "cluster", kill_once, scheduler=local.scheduler_address)
    here = swept(study, tmp_path / "threads")
    assert killed and remote.reused == 0
    assert remote.table.equals(here.table) and remote.goals.equals(here.goals)


def test_a_killed_command_goes_on_where_it_stopped(tmp_path, data):
    study, out = load(tmp_path, data | {"replicates": 500}), tmp_path / "out"
    command = [sys.executable, "-m", "riversim", "sweep", tmp_path / "study.yaml", "--out", out, "--threads", "1"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and len(list(out.glob(".parts/*.json"))) < 2:
            time.sleep(0.005)
        process.kill()
    assert not (out / "sweep.csv").exists()
    resumed = swept(study, out)
    assert resumed.reused >= 2 and resumed.table.equals(swept(study, tmp_path / "whole").table)


@pytest.mark.parametrize("change", ["value", "seed", "table", "code"])
def test_a_changed_study_reuses_nothing(tmp_path, data, monkeypatch, change):
    data["sweep"] = {"vary": {"hydrology.scale": [0.8, 1]}}
    first = swept(load(tmp_path, data), tmp_path / "out")
    assert swept(load(tmp_path, data), tmp_path / "out").reused == first.parts == 2
    if change == "table":
        (tmp_path / "dam.csv").write_text((tmp_path / "dam.csv").read_text().replace(".0\n", ".5\n"))
    elif change == "code":
        monkeypatch.setattr(sweep, "code_digest", lambda: "a later release")
    else:
        data |= {"seed": 2} if change == "seed" else {"start_year": 2002}
    assert swept(load(tmp_path, data), tmp_path / "out").reused == 0
    assert len(list((tmp_path / "out/.parts").iterdir())) == 2


def test_a_damaged_part_is_run_again(tmp_path, data):
    study = load(tmp_path, data)
    first = swept(study, tmp_path / "out")
    cut, altered, *_ = (tmp_path / "out/.parts").iterdir()
    cut.write_text(cut.read_text()[:100])
    altered.write_text(altered.read_text().replace("adults", "adult"))
    again = swept(study, tmp_path / "out")
    assert again.reused == first.parts - 2 and again.table.equals(first.table)


def test_without_dask_the_extra_is_named(search, data, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[cluster]" in search("sweep", data, "--workers", 2, code=2).err
