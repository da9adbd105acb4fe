"""What `riversim calibrate` writes, and studies on the calibrated river."""

import json
import math
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from riversim import InputError, load_study, simulate
from riversim.calibration import mcmc, problem
from riversim.calibration.loading import find_calibration, load_calibration
from riversim.calibration.results import calibrate
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import draw_parameters
from riversim.report import calibration_files
from riversim.report.calibration_report import NOT_CONVERGED
from riversim.study.paths import find

ROOT = Path(__file__).parents[2]
FIXED = "river.species.trout.recruitment.fixed"
STUDY = "format: 1\nriver: river.yaml\nstart_year: 2006\nyears: 2\n"


def numbers(calibration, folder):
    folder.mkdir()
    result = calibrate(calibration)
    calibration_files.write_numbers(result, folder)
    (folder / "study.yaml").write_text(STUDY)
    return result


def test_the_folder_stands_alone_and_users_text_stays_text(cli, write, tmp_path):
    (tmp_path / "flows.csv").write_text("year,flow\n" + "".join(f"{year},10\n" for year in range(1999, 2008)))
    file = write(title="<script>x</script>\nformat: 2", entry={"label": "=1+1 $x^$"}, hindcast={"from": 2002})
    metric = "river.flow_metrics={wet: {file: " + (tmp_path / "flows.csv").as_posix() + ", column: flow}}"
    outcome = cli("calibrate", file, "--out", tmp_path / "out", "--set", metric)
    assert outcome.code == 0
    assert outcome.out.startswith("The fit converged")
    moved = shutil.move(tmp_path / "out", tmp_path / "elsewhere")
    (tmp_path / "flows.csv").unlink()
    (moved / "study.yaml").write_text(STUDY)
    assert len(simulate(load_study(moved / "study.yaml", overrides={"replicates": 10})).summary) == 1
    assert {"observed", "predicted", "p05", "p95"} <= set(pd.read_csv(moved / "fit.csv"))
    assert (moved / "fit.csv").read_text().splitlines()[1].startswith("'=1+1")
    assert "<script>" not in (moved / "report.html").read_text(encoding="utf-8")
    assert (moved / "figures" / "hindcast.png").is_file()


def test_each_replicate_has_one_draw_with_its_own_fish(load, tmp_path):
    result = numbers(load(draws=50), tmp_path / "out")
    measures = {"old": {"quantity": "abundance", "ages": "1+"}, "young": {"quantity": "abundance", "ages": 0}}
    study = load_study(tmp_path / "out" / "study.yaml", overrides={"initial": "calibrated", "measures": measures})
    paths = Experiment.with_uncertainty(study).run("baseline", np.arange(50)).measures
    draws = pd.read_csv(tmp_path / "out" / "draws.csv")[FIXED]
    assert draws[0] == result.tables["parameters"].best[0] == study.spec.river.species["trout"].recruitment.fixed
    assert np.sort(paths["young"][0]) == pytest.approx(np.sort(draws[1:]))
    assert paths["old"][0] == pytest.approx(paths["young"][0], rel=1e-5)  # at a survival of 0.5 they are as many


def test_a_study_starts_where_the_data_end(load, tmp_path):
    trout = {"recruitment": {"season": "summer", "fixed": 1000, "sd": 0.5, "autocorrelation": 0.8}}
    numbers(
        load("year,estimate,cv\n2005,3000,0.001\n", trout=trout, parameters={}, entry={"extra_error": 0}),
        tmp_path / "out",
    )
    measures = {f"age{age}": {"quantity": "abundance", "ages": age} for age in (0, 1)}
    study = load_study(tmp_path / "out" / "study.yaml", overrides={"initial": "calibrated", "measures": measures})
    paths = Experiment.with_uncertainty(study).run("baseline", np.arange(4000)).measures
    assert paths["age1"][0] == pytest.approx(1500, rel=0.01)
    assert np.log(paths["age0"][0] / 1000).mean() == pytest.approx(0.8 * (math.log(3) + 0.125) - 0.125, abs=0.02)


def test_the_river_keeps_what_was_not_fitted_and_says_what_was(load, tmp_path):
    trout = {
        "growth": {"l_inf": "20 in", "k": {"value": 0.3, "range": [0.2, 0.4], "source": "A guess"}},
        "survival": {"annual": {"value": 0.5, "range": [0.4, 0.6], "source": "Elsewhere"}},
        "recruitment": {"season": "summer", "fixed": 1000, "shares": {"upper": 0.5, "lower": 0.5}},
    }
    stated = {
        FIXED: {"bounds": [100, 9000]},
        "species.trout.survival.annual": {},
        "species.trout.growth.t0": {"mean": 0, "sd": 0.1},
        "species.trout.recruitment.shares.upper": {"bounds": [0.01, 1]},
    }
    counts = "year,section,estimate,cv\n2001,upper,400,0.01\n2001,lower,1600,0.01\n"
    result = numbers(load(counts, trout=trout, parameters=stated, entry={"extra_error": 0}), tmp_path / "out")
    study = load_study(tmp_path / "out" / "study.yaml")
    assert list(study.ranges.values()) == [(0.2, 0.4)]
    assert "have a range but were not fitted" in " ".join(result.warnings)
    assert study.spec.river.species["trout"].recruitment.shares == pytest.approx({"upper": 0.2, "lower": 0.8}, abs=1e-3)
    fixed, survival = (study.notes[find(study.spec, path)] for path in (FIXED, "river.species.trout.survival.annual"))
    assert (fixed.basis, survival.basis) == ("fitted", "assumed")
    assert survival.source.endswith("Elsewhere")
    assert len(draw_parameters(study).values) == 6


def test_draws_under_changed_headings_are_not_dropped_in_silence(load, tmp_path):
    numbers(load(), tmp_path / "out")
    draws = tmp_path / "out" / "draws.csv"
    draws.write_text(draws.read_text().replace("river.", "River."))
    with pytest.raises(InputError, match="not a parameter's path"):
        draw_parameters(load_study(tmp_path / "out" / "study.yaml"))


def test_a_value_that_the_user_edits_wins_over_its_draws(load, tmp_path):
    numbers(load(), tmp_path / "out")
    drawn = draw_parameters(load_study(tmp_path / "out" / "study.yaml", overrides={FIXED: 500}))
    assert drawn.values == {}
    assert "no longer at its calibrated value" in drawn.notes[0]


def test_one_parameter_can_be_tied_to_the_river_and_to_management(load, tmp_path):
    stocking = {"stocking": [{"season": "summer", "age": 0, "number": 1000}]}
    tied = {"fry": {"paths": [FIXED, "management.stocking.0.number"], "bounds": [10, 5000]}}
    numbers(load("year,estimate,cv\n2001,800,0.01\n", management=stocking, parameters=tied), tmp_path / "out")
    draws = pd.read_csv(tmp_path / "out" / "draws.csv")
    assert draws[FIXED].equals(draws["management.stocking.0.number"])
    assert draws[FIXED][0] == pytest.approx(400, rel=0.3)


def test_the_samplers_walk_is_set_by_the_seed(load, monkeypatch):
    monkeypatch.setattr(mcmc, "_WARM_UP_ROUNDS", 1)
    one, same, other = (calibrate(load(posterior="mcmc", max_steps=100, seed=seed)).fit.points for seed in (1, 1, 2))
    assert np.array_equal(one, same)
    assert not np.array_equal(one, other)


def test_a_fit_that_has_not_converged_says_so_first_and_everywhere(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(mcmc, "R_HAT_LIMIT", 0.5)  # which no chain meets
    monkeypatch.setattr(mcmc, "_WARM_UP_ROUNDS", 1)
    outcome = cli("calibrate", write(posterior="mcmc", max_steps=100), "--out", tmp_path / "out")
    assert outcome.out.startswith(NOT_CONVERGED)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert page.split("<main>")[1].split("<span>")[1].startswith(NOT_CONVERGED)
    assert json.loads((tmp_path / "out" / "run.json").read_text(encoding="utf-8"))["converged"] is False
    (tmp_path / "out" / "study.yaml").write_text(STUDY)
    assert "had not converged" in draw_parameters(load_study(tmp_path / "out" / "study.yaml")).notes[0]


@pytest.mark.parametrize(("owner", "step"), [(problem.Problem, "jacobian"), (calibration_files, "write_workbook")])
def test_an_interrupted_fit_leaves_earlier_results_intact(cli, write, tmp_path, monkeypatch, owner, step):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in (tmp_path / "out").rglob("*")}

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(calibration_files, "write_report", lambda *_: None)
    assert cli("calibrate", write(), "--out", tmp_path / "out").code == 0
    before = files()
    monkeypatch.setattr(owner, step, interrupt)
    assert cli("calibrate", write(), "--out", tmp_path / "out", "--seed", 2).code != 0
    assert files() == before


def test_an_interrupted_sampler_prints_no_traceback(cli, write, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(mcmc._Coordinates, "draws", interrupt)
    outcome = cli("calibrate", write(posterior="mcmc"), "--out", tmp_path / "out")
    assert outcome.code != 0
    assert "Traceback" not in outcome.out + outcome.err
    assert not (tmp_path / "out").exists()


def springs(table):
    return table[(table.section == "box_canyon") & (table.season == "spring")]


def test_the_henrys_fork_meets_its_published_springs_and_is_shipped_as_fitted():
    result = calibrate(load_calibration("henrys-fork", overrides={"posterior": "laplace", "starts": 1}))
    shipped = {name: pd.read_csv(ROOT / "calibration/henrys_fork/fitted" / f"{name}.csv") for name in result.tables}
    for tables in (result.tables, shipped):
        fit, forecast = springs(tables["fit"]), springs(tables["hindcast"]).iloc[0]
        assert fit.calendar_year.tolist() == [1996, 1997, 1998, 1999]
        assert fit.predicted.between([5608, 11835, 7372, 8986], [10197, 17740, 12082, 13233]).all()
        assert forecast.fitted_to == 1997
        assert forecast.survey_p05 < 11109 < forecast.survey_p95
    assert "“Adult survival”. Each rests on its prior" in result.warnings[0]
    assert shipped["fit"].predicted.tolist() == pytest.approx(result.tables["fit"].predicted.tolist(), rel=0.02)


def test_the_shipped_henrys_fork_is_not_older_than_its_inputs():
    is_current = runpy.run_path(str(ROOT / "calibration" / "regenerate.py"))["is_current"]
    assert is_current(find_calibration("henrys-fork")), "Run: python calibration/regenerate.py henrys-fork"


def test_init_copies_a_study_with_its_calibrated_river(cli, tmp_path):
    assert cli("init", "henrys-fork-winter", tmp_path).code == 0
    copied, shipped = (draw_parameters(load_study(study)).values for study in (tmp_path, "henrys-fork-winter"))
    assert len(copied) > 10
    assert all(np.array_equal(copied[key], shipped[key]) for key in shipped)
