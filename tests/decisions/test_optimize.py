import math
import shutil
from statistics import NormalDist

import numpy as np
import pytest
import small_studies

from riversim import load_study, simulate
from riversim.decisions.optimize import optimize
from riversim.decisions.search_checks import check_searches

BOTH = {name: {"path": f"stocking.{at}.number", "from": 0, "to": 5000} for at, name in enumerate(("small", "large"))}


def best(tmp_path, data, **block):
    return optimize(small_studies.load(tmp_path, data | {"optimize": block}))


def test_the_fishing_rate_of_maximum_sustained_yield(tmp_path):
    """With R = aS / (1 + bS) and fish caught before they spawn, the best F is ln(a) / 2, and takes (√a − 1)² / b."""
    trout = {
        "max_age": 0,
        "plus_group": False,
        "maturity": {"age": 0},
        "spawning": {"season": "late", "female_fraction": 1, "fecundity": {"a": 1, "b": 0}},
        "recruitment": {"season": "early", "alpha": 9, "beta": 1e-3},
        "survival": [{"annual": 1}],
    }
    data = small_studies.study(
        trout=trout,
        river={"seasons": {"early": "01-01", "late": "10-20"}},  # four fifths of the year, and one
        years=60,
        evaluate=2060,
        initial={"numbers": [1000]},
        management={"fishing": {"season": "early", "catch_rate": 0.2}},
        measures={"kept": {"quantity": "harvest"}},
    )
    found = best(tmp_path, data, vary={"management.fishing.catch_rate": {"from": 0, "to": 3}}, evaluations=60)
    assert found.status == "better"
    assert 0.8 * found.winner.setting[0] == pytest.approx(math.log(9) / 2, rel=2e-3)
    assert found.winner.values[0] == pytest.approx(4000, rel=1e-5)


def test_stocking_stops_where_a_fry_no_longer_pays(tmp_path, ponds):
    """N = K (1/√cost − 1)."""
    found = best(tmp_path, ponds, vary=BOTH, maximize="profit", evaluations=100)
    assert found.winner.setting == pytest.approx((1000, 3000), rel=5e-3)


def test_a_budget_is_shared_in_proportion_to_capacity(tmp_path, ponds):
    found = best(tmp_path, ponds, vary=BOTH, constraints={"measure": "cost", "at_most": "200% of baseline"})
    assert sum(found.winner.setting) <= 2000
    assert found.winner.setting == pytest.approx((500, 1500), rel=1e-2)
    assert found.winner.values[0] == pytest.approx(4000 / 3, rel=2e-4)


def test_the_front_lies_on_the_known_trade_off(search, ponds, drawn):
    """The best use of N fry gives N / (1 + N/4000) yearlings."""
    pytest.importorskip("pymoo")
    block = {
        "vary": BOTH | {"small": BOTH["small"] | {"to": 5000 / 3}},
        "maximize": "yearlings",
        "minimize": "cost",
        "evaluations": 400,
    }
    done = search("optimize", ponds | {"optimize": block})
    front = done.table("front").pivot(index="policy", columns="name", values="value")
    fry = front.cost * 4
    assert len(front) >= 10 and fry.min() < 200 and fry.max() > 6600
    assert front.yearlings.to_numpy() == pytest.approx(fry / (1 + fry / 4000), rel=0.003, abs=1)
    rerun = simulate(done.folder / "front.yaml").summary.query("measure == 'yearlings'")
    assert rerun["mean"].tolist()[1:] == pytest.approx(front.yearlings.tolist())


def test_a_chance_constraint_holds_in_truth_and_on_fresh_draws(tmp_path):
    """The least stocking that lifts lognormal recruits to 1,000 in 9 years of 10. With no margin, half would fail."""
    trout = {"max_age": 0, "plus_group": False, "recruitment": {"fixed": 1000, "sd": 0.5}, "survival": [{"annual": 1}]}
    data = small_studies.study(
        river={"species": {"trout": trout}},
        years=10,
        replicates=200,
        alternatives={"none": {}, "stock": {"stocking": {"age": 0, "number": 1, "cost": 1}}},
        measures={"cost": {"quantity": "cost"}, "fry": {"quantity": "abundance"}},
    )
    block = {
        "vary": {"alternatives.stock.stocking.number": {"from": 0, "to": 1000}},
        "constraints": {"measure": "fry", "at_least": 1000, "chance": "90%"},
        "evaluations": 48,
    }
    for seed in range(0, 16, 2):
        found = best(tmp_path, data | {"seed": seed}, **block)
        truth = 1 - NormalDist(-0.125, 0.5).cdf(math.log(1 - found.winner.setting[0] / 1000))
        assert found.is_feasible and 0.9 <= truth < 0.94, seed
        assert found.winner.readings[0].value != found.searched.readings[0].value


def test_bags_and_listed_values_are_all_tried(tmp_path, search, creek):
    rule = "alternatives.limit.regulations.0"
    flags = ["--vary", f"{rule}.bag=1:3", "--vary", f"{rule}.min_length=6 in,10 in,14 in"]
    grid = search("sweep", creek, *flags, out="grid").table("sweep").query("alternative == 'limit'")
    top = grid.loc[grid.query("measure == 'kept'")["mean"].idxmax()]
    policy = search("optimize", creek, *flags, "--maximize", "kept").table("policy")
    assert policy.value.tolist() == pytest.approx([top[f"{rule}.bag"], top[f"{rule}.min_length"]])


def test_the_written_study_repeats_the_verdict_from_anywhere(tmp_path, tmp_path_factory, search, creek, drawn):
    creek["hypotheses"] = {
        "dry": {"set": {"hydrology.scale": 0.8, "alternatives.limit.regulations.0.bag": 1}},
        "short": {"set": {"alternatives.water.release.0.to": "02-15"}},
    }
    creek["measures"]["water"] = {"quantity": "water_released"}
    flags = ["--vary", "alternatives.water.release.0.at_least=100 cfs:600 cfs", "--evaluations", 32]
    done = search("optimize", creek, *flags, "--require", "water at most 110% of baseline", "--require", "many>=50%")
    moved = shutil.move(done.folder, tmp_path_factory.mktemp("elsewhere"))
    done.folder = type(tmp_path)(moved)
    (tmp_path / "dam.csv").unlink()
    results = simulate(done.folder / "study.yaml")
    assert list(results.study.spec.alternatives) == ["now", "optimized"] and results.study.spec.seed != 1
    assert results.summary["mean"].tolist() == pytest.approx(done.table("summary")["mean"].tolist(), rel=1e-14)
    water = results.summary.query("measure == 'water'")["mean"].tolist()
    assert 1.07 < water[1] / water[0] <= 1.1
    assert done.table("constraints").value[0] == pytest.approx(water[1])
    assert results.study.rivals["short"].spec.alternatives["optimized"].release[0].to == "02-15"


def test_running_the_written_study_leaves_the_search_s_results(tmp_path, cli, ponds, monkeypatch):
    small_studies.load(tmp_path, ponds | {"optimize": {"vary": BOTH, "evaluations": 20}})
    monkeypatch.chdir(tmp_path)
    assert cli("optimize", "study.yaml").code == 0
    (folder,) = (tmp_path / "outputs").iterdir()
    assert cli("run", folder / "study.yaml").code == 0
    assert (folder / "policy.csv").exists() and (folder / "run/summary.csv").exists()
    assert cli("optimize", "study.yaml").code == 0
    assert "written over" in cli("optimize", "study.yaml", "--out", ".").err


def test_when_nothing_is_feasible(search, ponds):
    block = {"vary": BOTH, "constraints": {"measure": "yearlings", "at_least": 4000}, "evaluations": 20}
    done = search("optimize", ponds | {"optimize": block}, code=1)
    assert "No policy found keeps every constraint" in done.out and done.record["optimize"]["status"] == "infeasible"
    assert list(load_study(done.folder / "study.yaml").spec.alternatives) == ["now", "closest"]


def test_when_nothing_beats_the_baseline(search, ponds):
    done = search("optimize", ponds, "--vary", "stocking.0.number=0:500", "--evaluations", 20)
    assert "Nothing found beats the baseline" in done.out and done.record["optimize"]["status"] == "no_better"


def test_threads_do_not_change_the_answer(tmp_path, creek):
    block = {"vary": {"management.fishing.0.catch_rate": {"from": 0, "to": 2}}, "maximize": "kept", "evaluations": 32}
    study = small_studies.load(tmp_path, creek | {"optimize": block})
    one, three = (optimize(study, threads=threads).winner for threads in (1, 3))
    assert one.setting == three.setting and np.array_equal(one.values, three.values)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--vary", "river.species.trout.growth.k=0.1:0.5"), "not something that managers decide"),
        (("--vary", "alternatives.limt.regulations.0.bag=1:5"), "Did you mean 'limit'"),
        (("--vary", "alternatives.limit.regulations.0.bagg=1,5"), "Did you mean 'bag'"),
        (("--vary", "fishing.0.hooking_mortality=0:2"), "not a share"),
        (
            ("--vary", "alternatives.water.release.0.at_least=1:5", "--alternative", "limit"),
            "one alternative at a time",
        ),
        (("--maximize", "adult"), "Did you mean 'adults'"),
        (("--maximize", "adults", "--maximize", "kept", "--minimize", "many"), "more than two"),
        (("--require", "kept"), "not a constraint"),
        (("--require", "kept at least lots"), "not a level"),
        (("--require", "kept at least 90%"), "% of baseline"),
        (("--require", "kept at least 5 cfs"), "not a unit of 'kept'"),
        (("--require", "many at least 90"), "not a chance"),
    ],
)
def test_wrong_input_is_refused(search, creek, flags, words):
    creek["optimize"] = {"vary": {"fishing.0.catch_rate": {"from": 0, "to": 1}}}
    assert words in search("optimize", creek, *flags, code=2).err


@pytest.mark.parametrize("name", ["henrys-fork-winter", "henrys-fork-reservoir"])
def test_the_shipped_searches_fit_their_studies(name):
    study = load_study(name)
    assert study.spec.optimize or (study.spec.sweep and study.spec.sensitivity)
    check_searches(study)


def test_a_tie_that_is_only_luck_is_not_trusted(tmp_path):
    """Any cut in stocking loses the goal in truth, but a small one does so in no replicate of the sample."""
    trout = {"max_age": 0, "plus_group": False, "recruitment": {"fixed": 1000, "sd": 0.5}, "survival": [{"annual": 1}]}
    data = small_studies.study(
        river={"species": {"trout": trout}},
        years=1,
        replicates=400,
        alternatives={"now": {"stocking": {"age": 0, "number": 200, "cost": 1}}},
        measures={"cost": {"quantity": "cost"}, "fry": {"quantity": "abundance"}},
        goals={"enough": {"measure": "fry", "at_least": 1000}},
    )
    vary, constraint = {"stocking.number": {"from": 198, "to": 300}}, {"goal": "enough", "at_least": "baseline"}
    found = best(tmp_path, data, vary=vary, constraints=constraint, evaluations=120)
    assert found.status == "no_better" and 200 <= found.winner.setting[0] < 260


def test_a_baseline_that_breaks_the_constraint_is_not_called_unbeaten(search, ponds):
    flags = ("--vary", "stocking.1.number=0:3000", "--minimize", "cost", "--require", "yearlings at least 1500")
    done = search("optimize", ponds, *flags, "--evaluations", 20)
    assert "Keeping the constraints has a price" in done.out and "Nothing found" not in done.out
