import shutil

import pytest
import small_studies
from small_studies import dump_document, load, merged, run

from riversim import InputError, load_study, simulate
from riversim.decisions.results import evidence_of
from riversim.study.export import copy_study, portable
from riversim.study.loading import study_from_text

SMALL, LARGE = (f"river.species.trout.capacity.{rule}.fish" for rule in (0, 1))


@pytest.fixture
def rivals(ponds):
    """1,000 fry in one pond or the other, when either pond might be the roomy one."""
    alternatives = {name: {"stocking": {"section": name, "age": 0, "number": 1000}} for name in ("small", "large")}
    hypotheses = {"as_thought": {"weight": 1}, "swapped": {"weight": 3, "set": {SMALL: 4000, LARGE: 250}}}
    return ponds | {"alternatives": alternatives, "hypotheses": hypotheses}


def test_means_and_regret_by_hand(tmp_path, rivals):
    decision = evidence_of(run(tmp_path, rivals)).decision
    assert decision.table["mean"].tolist() == pytest.approx([500, 750, 800, 200])
    assert decision.table.regret.tolist() == pytest.approx([250, 0, 0, 600])
    assert decision.overall["mean"].tolist() == pytest.approx([725, 337.5])
    assert decision.overall.worst_regret.tolist() == pytest.approx([250, 600])
    assert "The best choice changes" in decision.sentence
    assert "“small” risks least" in decision.sentence and "250 fish" in decision.sentence


def test_regret_where_less_is_better(tmp_path, rivals):
    rivals["measures"]["yearlings"]["better"] = "less"
    assert run(tmp_path, rivals).decisions.regret.tolist() == pytest.approx([0, 250, 600, 0])


def test_a_choice_that_stands(tmp_path, rivals):
    rivals["hypotheses"]["swapped"]["set"] = {LARGE: 9000}
    sentence = evidence_of(run(tmp_path, rivals)).decision.sentence
    assert "does not change: “large”" in sentence and "+250 to +400 fish" in sentence


@pytest.mark.parametrize(
    "settings",
    [{"hydrology.scale": 0.7}, {"river.species.trout.recruitment.alpha": {"value": 0.04, "range": [0.03, 0.06]}}],
)
def test_a_hypothesis_equals_the_run_with_its_values(tmp_path, creek, settings):
    decision = evidence_of(run(tmp_path, creek | {"hypotheses": {"other": {"set": settings}}})).decision
    alone = simulate(load(tmp_path, creek).changed(settings))
    assert decision.table["mean"].tolist() == pytest.approx(alone.summary.query("measure == 'adults'")["mean"].tolist())
    assert decision.goals.probability.tolist() == alone.goals.probability.tolist()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("river.species.trout.growht.k: 1", "unknown key 'growht'"),
        ("river.species.trout.capacity.5.fish: 1", "has no item '5'"),
        (f"{SMALL}: -1", "too small"),
        ("river: nowhere.yaml", "there is no file"),
        ("seed: 2", "cannot change 'seed'"),
    ],
)
def test_check_gives_the_line_of_a_bad_setting(tmp_path, cli, ponds, line, words):
    text = dump_document(ponds) + f"hypotheses:\n  other:\n    set:\n      whole_fish: false\n      {line}\n"
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    outcome = cli("check", tmp_path / "study.yaml")
    assert outcome.code == 2 and words in outcome.err and f"line {text.count(chr(10))}," in outcome.err


@pytest.mark.parametrize(
    ("hypotheses", "words"),
    [
        ({"a": {"weight": 1}, "b": {}}, "'weight' is missing"),
        ({"a": {"weight": 0}}, "every weight is zero"),
        ({"a": {"set": {"alternatives.extra": {}}}}, "adds or removes alternatives"),
    ],
)
def test_hypotheses_that_cannot_be_compared(tmp_path, ponds, hypotheses, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, ponds | {"hypotheses": hypotheses})


@pytest.fixture
def two_rivers(tmp_path, creek):
    """The study's text. Its rival river lies in another folder, with a wetter record of the same name."""
    (tmp_path / "other").mkdir()
    (tmp_path / "other/dam.csv").write_text((tmp_path / "dam.csv").read_text().replace(".0\n", ".5\n"))
    river = dump_document(creek["river"]).replace("{file: dam.csv}", "\n    file: dam.csv")
    (tmp_path / "river.yaml").write_text(river)
    (tmp_path / "other/river.yaml").write_text(river.replace("k: 0.3", "k: 0.4"))
    hypotheses = {"own": {}, "other": {"set": {"river": "other/river.yaml"}}}
    return dump_document(creek | {"river": "river.yaml", "hypotheses": hypotheses})


def test_another_river_file_goes_with_copies_and_exports(tmp_path, tmp_path_factory, two_rivers):
    (tmp_path / "study.yaml").write_text(two_rivers)
    study = load_study(tmp_path / "study.yaml")
    expected, copied, exported = simulate(study).decisions, *(tmp_path_factory.mktemp("copy") for _ in range(2))
    assert expected["mean"][0] != expected["mean"][3]
    copy_study(study, copied)
    data, tables = portable(study)
    (exported / "data").mkdir()
    for name, path in tables.items():
        shutil.copy(path, exported / name)
    shutil.rmtree(tmp_path / "other")
    assert simulate(copied / "study.yaml").decisions.equals(expected)
    assert run(exported, data).decisions.equals(expected)


def test_set_reaches_the_other_river_too(tmp_path, two_rivers):
    (tmp_path / "study.yaml").write_text(two_rivers)
    study = load_study(tmp_path / "study.yaml", overrides={"river.species.trout.growth.l_inf": 450})
    growth = study.rivals["other"].spec.river.species["trout"].growth
    assert (growth.l_inf, growth.k) == (450, 0.4)


def test_extends_swaps_the_file_under_the_studys_own_keys(tmp_path, creek, two_rivers):
    own = {"extends": "river.yaml", "species": {"trout": {"growth": {"l_inf": 450}}}}
    hypotheses = {"other": {"set": {"river.extends": "other/river.yaml"}}}
    study = load(tmp_path, merged(creek, {"hypotheses": hypotheses}) | {"river": own})
    growth = study.rivals["other"].spec.river.species["trout"].growth
    assert (growth.l_inf, growth.k) == (450, 0.4)


def test_a_confined_study_reads_no_river_outside_its_folder(tmp_path, two_rivers):
    text = two_rivers.replace("other/river.yaml", "../river.yaml")
    with pytest.raises(InputError, match="outside the study's folder"):
        study_from_text(text, tmp_path / "other/study.yaml", root=tmp_path / "other")


def test_a_goal_that_hangs_on_the_hypothesis_is_named(tmp_path):
    rivals = {
        name: {"set": {"river.species.trout.recruitment.beta": beta}} for name, beta in (("many", 1e-6), ("few", 1e-3))
    }
    data = small_studies.study(goals={"plenty": {"measure": "trout", "at_least": 1000}}, hypotheses=rivals)
    sentence = evidence_of(small_studies.run(tmp_path, data | {"replicates": 100})).decision.sentence
    assert "the chance of “plenty” runs from under 1% under “few” to over 99% under “many”" in sentence
