import numpy as np
import pytest
from small_studies import load

from riversim import load_study, simulate
from riversim.decisions.dials import Dial
from riversim.decisions.points import Question, batch_key, run_points
from riversim.decisions.results import SUMMARY
from riversim.study.document import Place, dotted
from riversim.study.fields import walk
from riversim.study.paths import value_at

SMALL, LARGE = (f"alternatives.now.stocking.{rule}.number" for rule in (0, 1))
SLOT = "alternatives.limit.regulations.0"


def test_a_grid_against_its_closed_form(search, ponds, drawn):
    vary = {"a": {"path": SMALL, "from": 0, "to": 3000, "steps": 4}, "b": {"path": LARGE, "values": [0, 900, 3000]}}
    done = search("sweep", ponds | {"sweep": {"vary": vary, "measures": "yearlings"}})
    table = done.table("sweep")
    assert len(table) == 12 and table.a.unique().tolist() == [0, 1000, 2000, 3000]
    assert table["mean"].to_numpy() == pytest.approx(table.a / (1 + table.a / 1000) + table.b / (1 + table.b / 3000))
    assert "highest with “a” at 3000 and “b” at 3000" in done.out
    assert (done.folder / "figures/yearlings.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "vary",
    [
        {f"{SLOT}.min_length": ["8 in", "14 in"], "management.fishing.0.catch_rate": [0, 1.5]},
        {"river.species.trout.survival.0.annual": [0.3, 0.7], f"{SLOT}.bag": [1, 6]},
        {"alternatives.water.release.0.from": ["01-01", "03-01"], "hydrology.scale": [0.8]},
        {"river.species.trout.recruitment.effects.0.outside_range": ["hold", "extend"], "whole_fish": [True]},
        {"river.species.trout.recruitment.sd": [0, 0.8], "river.flows.dam.file": ["wet.csv"]},
    ],
)
def test_a_point_equals_the_run_with_those_values(tmp_path, search, creek, vary, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wet.csv").write_text((tmp_path / "dam.csv").read_text().replace(".0\n", ".5\n"))
    done = search("sweep", creek | {"sweep": {"vary": vary, "alternatives": ["limit", "water"]}})
    table, goals = done.table("sweep"), done.table("goals")
    for point, places in enumerate(np.ndindex(*map(len, vary.values()))):
        settings = {path: values[at] for (path, values), at in zip(vary.items(), places, strict=True)}
        alone = simulate(load_study(tmp_path / "study.yaml", overrides=settings))
        own = table[table.point == point]
        assert own[SUMMARY[2:]].to_numpy() == pytest.approx(alone.summary[SUMMARY[2:]].to_numpy(), rel=1e-9)
        assert own.share_outside.iloc[::2].tolist() == pytest.approx(alone.extrapolation.share_outside.tolist())
        assert goals[goals.point == point].probability.tolist() == alone.goals.probability.tolist()


def test_any_number_gives_the_same_in_a_batch_as_alone(tmp_path, creek):
    study, question = load(tmp_path, creek | {"replicates": 3}), Question(["limit"], ["adults", "kept"])
    keys = []
    walk(study.spec, lambda key, value: keys.append(key) if isinstance(value, float) else None)
    keys = [key for key in keys if batch_key(study, dotted(key))]
    assert len(keys) > 20
    for key in keys:
        dial, value = Dial("x", "x", (dotted(key),), Place("test"), "list"), value_at(study.spec, key)
        settings = [[value], [value * 0.9 or 0.1]]
        together = run_points(study, [dial], settings, question)[1]
        (alone,) = run_points(study, [dial], settings[1:], question)
        if isinstance(alone, Exception):
            assert str(together) == str(alone)
        else:
            assert together.scores["limit"].of("kept") == pytest.approx(alone.scores["limit"].of("kept")), key


@pytest.mark.parametrize(
    ("flag", "values"),
    [
        (f"{SLOT}.min_length=8 in:12 in:3", [203.2, 254, 304.8]),
        (f"{SLOT}.min_length=0:10in:2", [0, 254]),
        (f"{SLOT}.bag=1:3:9", [1, 2, 3]),
        (f"{SLOT}.bag=[2, 5]", [2, 5]),
        ("management.fishing.hooking_mortality=5%:25%:3", [0.05, 0.15, 0.25]),
        ("alternatives.water.release.from=12-22:01-11:3", ["12-22", "01-01", "01-11"]),
        (f"{SLOT}.protected_slot=[300,400],[300,450]", ["[300, 400]", "[300, 450]"]),
    ],
)
def test_flags_and_metric_columns(search, creek, flag, values):
    table = search("sweep", creek, "--vary", flag, "--replicates", 2, "--measure", "kept").table("sweep")
    assert table[flag.split("=")[0]].unique().tolist() == pytest.approx(values)


def test_only_the_alternatives_that_the_grid_changes_are_run(search, creek):
    creek["sweep"] = {"vary": {"hydrology.scale": [1]}, "alternatives": "water"}
    assert set(search("sweep", creek).table("sweep").alternative) == {"now", "water"}
    assert set(search("sweep", creek, "--vary", f"{SLOT}.bag=1,2").table("sweep").alternative) == {"now", "limit"}


def test_combinations_that_cannot_be_are_left_out_and_listed(search, creek):
    creek["alternatives"]["limit"] = {"regulations": [{"protected_slot": [200, 500]}]}
    vary = {"low": {"path": f"{SLOT}.protected_slot.0", "values": [200, 350]}}
    vary["high"] = {"path": f"{SLOT}.protected_slot.1", "values": [300, 400]}
    done = search("sweep", creek | {"sweep": {"vary": vary}})
    assert done.table("sweep").point.unique().tolist() == [0, 1, 3]
    assert done.table("refused")[["low", "high"]].to_numpy().tolist() == [[350, 300]]
    assert "1 of the 4 points cannot be run" in done.out


def test_a_point_with_no_equilibrium_does_not_stop_its_batch(search, creek):
    creek["river"]["species"]["trout"]["recruitment"]["alpha"] = 0.5
    values = ",".join(["0", *(f"{at}e-7" for at in range(1, 32))])
    done = search("sweep", creek, "--vary", f"river.species.trout.recruitment.beta={values}", "--replicates", 1)
    assert done.table("sweep").point.nunique() == 31 and "without limit" in done.table("refused").problem[0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "nothing to vary"),
        (("--vary", "hydrology.scal=1,2"), "Did you mean 'scale'"),
        (("--vary", "hydrology.scale"), "gives no values"),
        (("--vary", "hydrology.scale=2:1"), "swapped"),
        (("--vary", "hydrology.scale=1:2:1"), "too small"),
        (("--vary", "hydrology.scale=1:2:3:4"), "not a range"),
        (("--vary", "hydrology.scale=1,1"), "repeated"),
        (("--vary", "management.fishing.hooking_mortality=0.5:1.5"), "not a share"),
        (("--vary", f"{SLOT}.min_length=8,10,12 in"), "some values have a unit"),
        (("--vary", f"{SLOT}.min_length=8:12 in"), "not in one unit"),
        (("--vary", f"{SLOT}.min_length=8 cfs:12 cfs"), "unit of flow"),
        (("--vary", f"{SLOT}.min_length=1,000"), "two ways"),
        (("--vary", f"{SLOT}.bag=1:2.5"), "whole numbers"),
        (("--vary", f"{SLOT}.bag=1,2", "--vary", "alternatives.limit.regulations.bag=3,4"), "same value"),
        (("--vary", "hydrology.scale=1:2:1000", "--vary", f"{SLOT}.min_length=1:2:1000"), "past the limit"),
        (("--vary", "hydrology.scale=1,2", "--measure", "adult"), "Did you mean 'adults'"),
        (("--vary", "hydrology.scale=1,2", "--workers", 2, "--threads", 2), "contradict"),
    ],
)
def test_wrong_input_is_refused_and_writes_nothing(search, creek, flags, words):
    done = search("sweep", creek, *flags, code=2)
    assert words in done.err and not done.folder.exists()


def test_a_stale_block_stops_check_but_not_run(tmp_path, cli, creek):
    study = load(tmp_path, creek | {"sweep": {"vary": {"alternatives.gone.regulations.0.bag": [1, 2]}}})
    assert len(simulate(study).summary)
    line = (tmp_path / "study.yaml").read_text().count("\n")
    outcome = cli("check", tmp_path / "study.yaml")
    assert outcome.code == 2 and f"line {line}," in outcome.err and "no 'gone'" in outcome.err


def test_users_words_stay_text(search, ponds, drawn):
    vary = {"=cmd()": {"path": SMALL, "label": "<script>$x^$</script>", "values": [1, 2]}}
    done = search("sweep", ponds | {"sweep": {"vary": vary, "measures": "cost"}})
    assert "<script>" not in (done.folder / "report.html").read_text(encoding="utf-8")
    assert "'=cmd()" in done.table("sweep").columns


@pytest.mark.parametrize(("command", "flags"), [("sweep", ()), ("sensitivity", ("--samples", 64, "--replicates", 4))])
def test_varied_lengths_with_no_unit_are_warned_of(search, creek, command, flags):
    if command == "sensitivity":
        pytest.importorskip("SALib")
    done = search(command, creek, "--vary", f"{SLOT}.min_length=8:16:2", *flags)
    assert any("is only 16 mm" in warning for warning in done.record["warnings"])
