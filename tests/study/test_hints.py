"""A natural guess at the format is either understood, or answered with the right spelling."""

import re

import pytest
from small_studies import load, study

from riversim import InputError, load_study
from riversim.study.document import dump_document, parse_value
from riversim.study.fields import Part
from riversim.study.schema import StudySpec


def kinds(part=Part):
    return [kind for child in part.__subclasses__() for kind in (child, *kinds(child))]


@pytest.mark.parametrize("part", [kind for kind in kinds() if "guide" in vars(kind) and kind.guide.example])
def test_the_examples_in_messages_are_valid(part):
    listed = re.sub(r"\} or[^{]*\{", "}, {", part.guide.example).strip("[]")
    examples = parse_value(f"[{listed}]", "example").data
    assert examples
    for example in examples:
        assert isinstance(part.model_validate(example), part)


def test_no_answer_is_for_a_valid_key():
    for part in [StudySpec, *kinds()]:
        keys = [field.alias or name for name, field in part.model_fields.items()]
        assert [key for key in keys if part.guide.answer(key)] == []


def recruitment(**keys):
    return study(trout={"recruitment": {"alpha": None, "beta": None} | keys})


def measure(**keys):
    return study(measures={"n": {"quantity": "abundance"} | keys})


def release(**keys):
    return study(river={"flows": {"dam": {"constant": 5}}}, management={"release": [{"flow": "dam"} | keys]})


@pytest.mark.parametrize(
    ("data", "right", "misleading"),
    [
        (recruitment(form="fixed", recruits=9), "`fixed: 5000`", "unfished"),
        (recruitment(form="fixed", value=9), "such as `fixed`", None),
        (recruitment(form="fixed"), "{fixed: 5000}", "exactly one"),
        (recruitment(ricker={"alpha": 1}), "{form: ricker, alpha", "Did you mean"),
        (recruitment(form="ricker", steepness=0.7, unfished_recruits=9), "alpha and beta", None),
        (recruitment(fixed=9, shares="where_spawned"), "`where_spawned: true`", None),
        (study(initial={"trout": [9, 4]}), "{species: rainbow, numbers: [", "Did you mean"),
        (study(trout={"initial": 9}), "top of the study", None),
        (study(trout={"maturity": 2}), "{age: 2}", None),
        (study(trout={"movement": {"section": "main", "to": {"out": 0.1}}}), "`from`", "season"),
        (study(trout={"movement": {"to": "out"}}), "out: 0.2", None),
        (study(trout={"growth": {"provenance": "Smith"}}), "`source` and `basis`", None),
        (study(fishing=[]), "under `management`", None),
        (study(units="imperial"), "metric, us", "Did you mean"),
        (study(reps=5), "Did you mean 'replicates'", None),
        (study(alternatives={"a": {"management": {}}}), "directly under", None),
        (measure(above_length=300), "`min_length`", "max_length"),
        (measure(above=300), "`min_length`", "'over'"),
        (measure(ratio="m"), "`over`", "'to'"),
        (measure(quantity="release"), "Did you mean 'water_released'", None),
        (measure(quantity="storage", season="year"), "`date: 04-01`", "Remove"),
        (measure(quantity="water_released", season="year"), "from: 01-15", "Remove"),
        (measure(quantity="water_released"), "under `flows`", None),
        (release(season="year", set=9), "from: 01-15", "'years'"),
        (release(move=0.5), "{from: 11-01, to: 01-14, share: 0.2}", None),
    ],
)
def test_a_wrong_guess_is_led_to_the_right_spelling(tmp_path, data, right, misleading):
    with pytest.raises(InputError) as caught:
        load(tmp_path, data)
    assert right in caught.value.mend
    assert misleading is None or misleading not in caught.value.mend
    assert caught.value.line


def test_a_river_file_given_as_a_study(tmp_path, cli):
    (tmp_path / "river.yaml").write_text(dump_document(study()["river"]), encoding="utf-8")
    outcome = cli("check", tmp_path / "river.yaml")
    assert outcome.code == 2 and "a river, not a study" in outcome.err
    (tmp_path / "study.yaml").write_text("format: 1\nriver: river.yaml\n", encoding="utf-8")
    assert cli("check", tmp_path / "study.yaml").code == 0


def test_a_yearly_table_named_as_a_flow(tmp_path, cli):
    (tmp_path / "years.csv").write_text("year,ratio\n2001,3\n2002,4\n", encoding="utf-8")
    load(tmp_path, study(river={"flows": {"dam": {"file": "years.csv"}}}))
    outcome = cli("check", tmp_path / "study.yaml")
    assert outcome.code == 2 and "under `flow_metrics`" in outcome.err


def test_text_pasted_from_a_page(tmp_path):
    plain = load(tmp_path, study()).spec
    text = dump_document(study())
    pasted = re.sub(r"(?m)^ +", lambda indent: "\xa0" * len(indent[0]), text).replace("-0.3", "\N{MINUS SIGN}0.3")
    assert "\xa0" in pasted and "\N{MINUS SIGN}" in pasted
    (tmp_path / "study.yaml").write_text(pasted, encoding="utf-8")
    assert load_study(tmp_path / "study.yaml").spec == plain
