"""What the controls do to a study, with no browser."""

import copy

import pytest

from riversim import load_study
from riversim.app import views
from riversim.app.amounts import Amount
from riversim.app.answer import first_answer
from riversim.app.bench import Bench
from riversim.app.controls import identity
from riversim.app.draft import draft_of
from riversim.app.form import SHARED
from riversim.decisions.results import evidence_of
from riversim.errors import InputError
from riversim.study.document import dump_document
from riversim.study.examples import examples
from riversim.study.paths import with_values

FLOOR = ("alternatives", "floor")
RELEASE = (*FLOOR, "release", 0)


def use(bench, verb, key, value=None):
    assert identity(verb, *key) in bench.form().controls.edits
    bench.handle({"do": "edit", "control": identity(verb, *key), "value": value})


def answer(bench):
    return first_answer(bench.draft, lambda doing, share: None)


def test_an_edit_changes_its_own_key_and_the_label_only(bench):
    expected = copy.deepcopy(bench.draft.data)
    expected["alternatives"]["floor"]["release"][0]["at_least"] = "14.5 m3/s"
    expected["alternatives"]["floor"]["label"] = "Floor of 12 (edited)"
    use(bench, "set", (*RELEASE, "at_least"), "13")
    use(bench, "set", (*RELEASE, "at_least"), "14.5")
    assert bench.draft.data == expected
    bench.handle({"do": "undo"})
    assert bench.draft.data["alternatives"]["floor"]["release"][0]["at_least"] == "12 m3/s"
    bench.handle({"do": "redo"})
    assert bench.draft.data == expected


def test_a_name_that_the_user_gave_stays(bench):
    use(bench, "set", (*FLOOR, "label"), "More water")
    use(bench, "set", (*RELEASE, "at_least"), "13")
    assert bench.draft.load().spec.alternatives["floor"].label == "More water"


def test_us_units_are_converted_and_change_nothing_else(bench):
    before = bench.draft.data
    bench.handle({"do": "units", "value": "us"})
    assert bench.draft.data == before | {"units": "us"}
    use(bench, "set", (*RELEASE, "at_least"), "1,000")
    use(bench, "set", (*FLOOR, "regulations", 0, "min_length"), "14")
    use(bench, "set", ("goals", "plenty", "measure"), "weight")
    bench.draft.load()
    use(bench, "set", ("goals", "plenty", "at_least"), "1000")
    assert bench.draft.data["goals"]["plenty"]["at_least"] == "1000 lb"
    bench.handle({"do": "units", "value": "metric"})
    assert 'value="453.6"' in views.editing_parts(bench, "")["editor"]
    spec = bench.draft.load().spec
    assert spec.managed("floor").release[0].at_least == pytest.approx(28.316846592)
    assert spec.managed("floor").regulations[0].min_length == pytest.approx(355.6)
    assert spec.goals["plenty"].at_least == pytest.approx(453.59237)


@pytest.mark.parametrize(
    ("amount", "typed", "stored", "shown"),
    [
        (Amount("%", 100), "7", 0.07, "7"),
        (Amount("%", 100), "12.5 %", 0.125, "12.5"),
        (Amount("in", 1 / 25.4, "length"), "13.25", "13.25 in", "13.25"),
        (Amount("in", 1 / 25.4, "length"), "300 mm", "300 mm", "11.81"),
        (Amount("m³/s", 1, "flow"), "4,5", "4,5", "4,5"),
        (Amount(), "9.5e-5", 9.5e-5, "0.000095"),
        (Amount(whole=True), "18446744073709551615", 2**64 - 1, "18446744073709551615"),
        (Amount(), " ", None, ""),
    ],
)
def test_what_is_typed_comes_back(amount, typed, stored, shown):
    assert amount.stored(typed) == stored
    assert amount.text(stored) == shown


def test_changing_a_shared_rule_in_one_alternative_keeps_the_rest_of_it(bench):
    shared = bench.draft.data["management"]
    use(bench, "set", (*FLOOR, "fishing", 0, "effort"), "4000")
    assert bench.draft.data["management"] == shared
    effort = {"value": 4000, "basis": "assumed", "source": "Changed in the workbench from 2000, measured: Creel survey"}
    assert bench.draft.data["alternatives"]["floor"]["fishing"] == [shared["fishing"] | {"effort": effort}]
    use(bench, "restore", (*FLOOR, "fishing"))
    assert "fishing" not in bench.draft.data["alternatives"]["floor"]


def test_an_alternatives_own_copy_of_an_uncertain_rule_stays_paired(bench):
    for effort in ("4000", "2000"):
        use(bench, "set", (*FLOOR, "fishing", 0, "effort"), effort)
    use(bench, "remove", RELEASE)
    summary = answer(bench).results.summary
    assert "fishing" in bench.draft.data["alternatives"]["floor"]
    assert not summary[["diff_p05", "diff_p95"]].any(axis=None)


def test_a_value_keeps_its_range_until_it_is_made_exact(bench):
    key = (*FLOOR, "fishing", 0, "hooking_mortality")
    use(bench, "set", key, "30")
    with pytest.raises(InputError, match="does not lie within its range"):
        bench.draft.load()
    use(bench, "fix", key)
    study = bench.draft.load()
    assert study.spec.managed("floor").fishing[0].hooking_mortality == 0.3 and key not in study.ranges
    assert ("management", *key[2:]) in study.ranges


def test_a_shared_rule_reaches_every_alternative(bench):
    bench.handle({"do": "choose", "value": SHARED})
    use(bench, "add", ("management", "regulations", 0, "catch_and_release"))
    summary = answer(bench).results.summary
    assert (summary[summary.measure == "kept"]["mean"] == 0).all()


def test_add_copy_remove_and_make_baseline(bench):
    use(bench, "copy", ("alternatives",))
    use(bench, "new", ("alternatives",))
    summary = answer(bench).results.summary.set_index(["alternative", "measure"])["mean"]
    assert summary["alternative_3"].equals(summary["floor"]) and summary["alternative_4"].equals(summary["current"])
    use(bench, "remove", ("alternatives", "alternative_4"))
    use(bench, "first", ("alternatives",))
    assert list(bench.draft.load().spec.alternatives) == ["floor", "current", "alternative_3"]


@pytest.mark.parametrize(
    ("chosen", "verb", "key", "value", "reused"),
    [
        ("floor", "set", (*RELEASE, "at_least"), "14", True),
        ("floor", "set", (*FLOOR, "regulations", 0, "min_length"), "300", True),
        ("floor", "new", (*FLOOR, "stocking", 0), None, True),
        ("floor", "copy", ("alternatives",), None, True),
        ("floor", "first", ("alternatives",), None, False),
        ("floor", "set", ("seed",), "8", False),
        ("floor", "set", ("goals", "plenty", "at_least"), "3000", False),
        ("current", "set", ("alternatives", "current", "fishing", 0, "effort"), "500", False),
        (SHARED, "set", ("management", "fishing", 0, "effort"), "500", False),
    ],
)
def test_running_only_what_changed_gives_a_whole_runs_numbers(bench, chosen, verb, key, value, reused):
    earlier = answer(bench)
    bench.handle({"do": "choose", "value": chosen})
    use(bench, verb, key, value)
    quick, whole = first_answer(bench.draft, lambda doing, share: None, earlier).results, answer(bench).results
    for table in ("summary", "timeseries", "goals", "water", "extrapolation"):
        assert getattr(quick, table).equals(getattr(whole, table))
    assert (evidence_of(quick).outcomes["current"] is evidence_of(earlier.results).outcomes["current"]) == reused


def test_a_wrong_value_gives_the_command_lines_message_and_stays(bench, cli, tmp_path):
    use(bench, "set", (*RELEASE, "at_least"), "12 in")
    with pytest.raises(InputError) as caught:
        answer(bench)
    name, content = bench.draft.as_file()
    (tmp_path / name).write_bytes(content)
    done = cli("run", tmp_path / name, "--out", tmp_path / "out")
    message = bench.draft.folder.hidden_in(caught.value)
    assert message.startswith("study.yaml, line") and "not of flow" in message
    assert done.code == 2 and done.err.strip().endswith(message)
    assert 'value="12 in"' in views.editing_parts(bench, caught.value.key)["editor"]


def test_a_run_too_large_for_a_page_is_refused(bench):
    use(bench, "set", ("replicates",), "1000000")
    with pytest.raises(InputError, match="past the workbench's limit"):
        answer(bench)


def test_wrong_text_changes_nothing_and_right_text_is_taken(bench):
    draft = bench.draft
    bench.handle({"do": "text", "value": draft.text.replace("max_age", "max_aeg")})
    assert bench.draft is draft and "Did you mean 'max_age'?" in bench.text_refusal
    bench.handle({"do": "text", "value": draft.text.replace("max_age: 5", "max_age: 6")})
    assert bench.draft.load().spec.river.species["trout"].max_age == 6 and not bench.text_refusal
    assert bench.draft.name == draft.name


def test_names_with_dots_and_a_study_with_no_alternatives(bench):
    data = {key: value for key, value in bench.draft.data.items() if key != "alternatives"}
    bench.handle({"do": "text", "value": dump_document(data)})
    use(bench, "new", ("alternatives",))
    bench.handle({"do": "text", "value": bench.draft.text.replace("alternative_2", "baseline.release")})
    use(bench, "new", ("alternatives", "baseline.release", "release", 0))
    spec = bench.draft.load().spec
    assert not spec.managed("baseline").release and spec.managed("baseline.release").release[0].from_ == "01-15"


def test_every_setting_that_can_be_added_starts_valid(bench):
    use(bench, "new", ("goals",))
    for kind in ("stocking", "removals"):
        use(bench, "new", (*FLOOR, kind, 0))
    edits = bench.form().controls.edits
    adders = [key for control, (key, _) in edits.items() if control == identity("add", *key)]
    assert len(adders) > 40
    for key in adders:
        own = copy.copy(bench)
        use(own, "add", key)
        own.draft.load()


@pytest.mark.parametrize("name", examples())
def test_a_shipped_study_takes_each_rule_on_offer_and_comes_out_unchanged(name, tmp_path):
    bench = Bench(draft_of(load_study(name), tmp_path))
    offering = copy.copy(bench)
    for group in offering.form().groups:
        offering.handle({"do": "edit", "control": group.add.id})
    offering.draft.load()
    for chosen in (SHARED, *bench.draft.spec.alternatives):
        bench.handle({"do": "choose", "value": chosen})
        assert "Add goal" in views.editing_parts(bench, "")["editor"]
    file, content = bench.draft.as_file()
    (tmp_path / file).write_bytes(content)
    assert content_of(load_study(tmp_path / file)) == content_of(load_study(name))


def content_of(study):
    """Every value, range and table of a study and of its hypotheses, without the names of files."""
    spec = with_values(study.spec, dict.fromkeys(study.table_keys(), "")).model_dump(exclude={"hypotheses"})
    tables = [study.file_at(key).read_bytes() for key in study.table_keys()]
    return spec, study.ranges, tables, {name: content_of(rival) for name, rival in study.rivals.items()}
