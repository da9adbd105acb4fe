import copy
import json

import jsonschema
import pytest
import yaml
from app.creek import RIVER, STUDY

from riversim.study.document import parse_document
from riversim.study.examples import examples, shipped_folder
from riversim.study.json_schema import river_schema, study_schema

READERS = {"riversim": lambda text: parse_document(text, "file").data, "YAML 1.1": yaml.safe_load}
RIVERS = [*shipped_folder().glob("scenarios/rivers/*.yaml"), *shipped_folder().glob("calibration/*/*/river.yaml")]
STUDIES, RIVER_FILES = jsonschema.Draft7Validator(study_schema()), jsonschema.Draft7Validator(river_schema())


def inline(**changes):
    return yaml.safe_load(STUDY) | {"river": yaml.safe_load(RIVER)} | changes


@pytest.mark.parametrize("kind", [(), ("river",)])
def test_the_command_prints_a_valid_schema_in_ascii(cli, kind):
    done = cli("schema", *kind)
    assert done.code == 0 and done.out.isascii()
    jsonschema.Draft7Validator.check_schema(json.loads(done.out))
    assert json.loads(done.out) == (river_schema() if kind else study_schema())


@pytest.mark.parametrize("reader", READERS)
def test_every_shipped_file_is_accepted_as_written(reader):
    assert examples() and RIVERS
    for validator, paths in ((STUDIES, examples().values()), (RIVER_FILES, RIVERS)):
        for path in paths:
            validator.validate(READERS[reader](path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"river": "river.yaml"},
        {"river": {"extends": "river.yaml", "flows": {"dam": None}, "species": {"trout": {"growth": {"k": 0.2}}}}},
        {"years": {"value": 20, "source": "A plan"}, "management": None, "initial": {"total": "1e4"}},
        {"management": {"regulations": {"protected_slot": ["8 in", {"value": "16 in", "basis": "assumed"}]}}},
        {"management": {"regulations": {"protected_slot": {"value": [200, 400], "source": 1985}}}},
        {"management": {"fishing": [{"exploitation": "20%", "ages": [2, "4+"], "species": ["trout"]}]}},
    ],
)
def test_the_ways_of_writing_a_study_are_accepted(changes):
    STUDIES.validate(inline(**changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"format": 2},
        {"years": "many"},
        {"years": 0},
        {"units": "imperial"},
        {"river": {"name": "Neither whole nor an extension"}},
        {"river": {"extends": "river.yaml", "species": {"trout": {"grwoth": {"k": 0.2}}}}},
        {"river": {"extends": "river.yaml", "species": {"trout": {"capacity": [{"effects": [{"power": 1}]}]}}}},
        {"years": {"value": 20, "basis": "guessed"}},
        {"management": {"regulations": {"min_length": "long"}}},
        {"management": {"regulations": {"protected_slot": [200]}}},
    ],
)
def test_wrong_values_are_rejected(changes):
    assert not STUDIES.is_valid(inline(**changes))


def test_every_misspelt_key_is_rejected():
    def keys(node, at=()):
        for name, child in (
            node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
        ):
            yield (*at, name)
            yield from keys(child, (*at, name))

    named_by_users = ("seasons", "sections", "flows", "flow_metrics", "species", "alternatives", "measures", "goals")
    fixed = [key for key in keys(inline()) if isinstance(key[-1], str) and ("", *key)[-2] not in named_by_users]
    assert len(fixed) > 70
    for key in fixed:
        holder = data = copy.deepcopy(inline())
        for name in key[:-1]:
            holder = holder[name]
        holder[key[-1] + "x"] = holder.pop(key[-1])
        assert not STUDIES.is_valid(data), key


def test_a_river_file_may_hold_its_keys_under_river():
    river = yaml.safe_load(RIVER)
    RIVER_FILES.validate({"format": 1, "river": river})
    assert not RIVER_FILES.is_valid(river | {"sectons": {}})
