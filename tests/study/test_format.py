"""What a study file means."""

import subprocess
import sys

import pytest

import riversim
from riversim import load_study, simulate
from riversim.study.document import dump_document, parse_document
from riversim.study.examples import examples
from riversim.study.units import parse_quantity

RIVER = """\
name: Río Añejo
seasons: {year: 1-1}
sections: {no: {length: 2.5 mi}, 010: , 1.10: {}}
species:
  trout:
    max_age: 010
    plus_group: no
    growth: {l_inf: 20 in, k: 3e-1, source: A guess, basis: assumed}
    recruitment: {fixed: 1e3}
    survival: &rules {annual: {value: 55%, basis: measured, source: "Tags, 1985"}}
  char: {<<: {max_age: 3, survival: *rules}, max_age: 4, recruitment: {fixed: 5}}
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "rivers").mkdir()
    (tmp_path / "rivers" / "creek.yaml").write_text(RIVER, encoding="utf-8")
    (tmp_path / "study.yaml").write_text("format: 1\ntitle: 15:1\nriver: rivers\\creek.yaml\n")
    return tmp_path


def test_yamls_traps_keep_their_meaning(folder):
    spec = load_study(folder).spec
    trout = spec.river.species["trout"]
    assert (spec.title, list(spec.river.sections)) == ("15:1", ["no", "010", "1.10"])
    assert (trout.max_age, trout.plus_group, trout.growth.k, trout.recruitment.fixed) == (10, False, 0.3, 1000)
    assert (trout.growth.l_inf, trout.survival[0].annual) == (508, 0.55)
    assert (spec.river.species["char"].max_age, spec.river.species["char"].survival[0].annual) == (4, 0.55)


def test_a_dumped_document_reads_back_the_same():
    data = parse_document(RIVER + "odd: [0.50, '0.5', 'true', 'null', '', 1e-6, 1.0e-06, 07-01, 2+, '=1+1']", "x").data
    assert parse_document(dump_document(data), "x").data == data


def test_provenance_is_kept(folder):
    note = load_study(folder).notes["river", "species", "trout", "survival", 0, "annual"]
    assert (note.basis, note.source) == ("measured", "Tags, 1985")


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("14 in", "length", 355.6),
        ("600 cfs", "flow", 16.990108),
        ("135,205 acre-feet", "volume", 166.7729),
        ("2.5mi", "distance", 4.02336),
        ("2 lb", "weight", 907.18474),
        ("20 m³/s", "flow", 20),
    ],
)
def test_units(text, dimension, value):
    assert parse_quantity(text, dimension) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_as_windows_saves_it(folder, encoding):
    (folder / "rivers" / "creek.yaml").write_bytes(RIVER.replace("\n", "\r\n").encode(encoding))
    assert load_study(folder).spec.river.name == "Río Añejo"


def test_values_set_by_path(folder):
    overrides = {
        "river.species.trout.survival[0].annual": 0.3,
        "river.sections.1.10.length": "500 m",
        "hydrology.block": 4,
    }
    spec = load_study(folder, overrides=overrides).spec
    assert (spec.river.species["trout"].survival[0].annual, spec.river.species["char"].survival[0].annual) == (
        0.3,
        0.55,
    )
    assert (spec.river.sections["1.10"].length, spec.hydrology.block) == (0.5, 4)


def test_a_study_extends_a_river(folder):
    (folder / "study.yaml").write_text(
        "format: 1\nriver:\n  extends: rivers/creek.yaml\n  species: {char: null, trout: {growth: {k: 0.5}}}\n"
    )
    species = load_study(folder).spec.river.species
    assert (list(species), species["trout"].growth.k, species["trout"].growth.l_inf) == (["trout"], 0.5, 508)


def test_an_alternative_replaces_only_the_keys_that_it_gives(folder):
    management = {"fishing": [{"catch_rate": 1}], "regulations": [{"bag": 2}]}
    spec = load_study(
        folder, overrides={"management": management, "alternatives": {"now": None, "open": {"regulations": []}}}
    ).spec
    assert [(len(spec.managed(name).fishing), len(spec.managed(name).regulations)) for name in spec.alternatives] == [
        (1, 1),
        (1, 0),
    ]


@pytest.mark.parametrize("name", examples())
def test_a_copy_of_a_shipped_study_gives_the_same_numbers(cli, tmp_path, name):
    assert name in cli("examples").out
    assert cli("init", name, tmp_path / "copy").code == 0
    (tmp_path / "copy").rename(tmp_path / "moved")
    copy = load_study(tmp_path / "moved" / "study.yaml")
    assert all(path.is_relative_to(tmp_path) for path in copy.files())
    assert simulate(copy, replicates=8, years=4).summary.equals(simulate(name, replicates=8, years=4).summary)


def test_init_replaces_nothing(cli, tmp_path):
    (tmp_path / "study.yaml").write_text("mine")
    assert cli("init", "henrys-fork-winter", tmp_path).code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_help_imports_nothing_heavy():
    code = "import sys\nfrom riversim.cli.main import main\ntry: main()\nfinally: print(*sys.modules)"
    loaded = set(
        subprocess.run(
            [sys.executable, "-c", code, "--help"], capture_output=True, text=True, check=True
        ).stdout.split()
    )
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "numba", "matplotlib", "pydantic"}


def test_version(cli):
    assert cli("--version").out == f"riversim {riversim.__version__}\n"


@pytest.mark.parametrize(
    ("measure", "written", "level"),
    [
        ({"quantity": "mean_length"}, "14 in", 355.6),
        ({"quantity": "biomass"}, "1,000 lb", 453.59237),
        ({"quantity": "abundance", "section": "no", "per_km": True}, "3100 fish per mile", 3100 / 1.609344),
        ({"quantity": "abundance"}, "5,000 fish", 5000),
        ({"quantity": "abundance"}, "5e3", 5000),
        ({"quantity": "qsd"}, "20%", 20),
    ],
)
def test_a_goal_or_condition_takes_its_measures_units(folder, measure, written, level):
    when = {"catch_rate": 1, "when": {"measure": "one", "above": written}}
    changes = {
        "measures.one": measure,
        "goals.goal": {"measure": "one", "at_least": written},
        "management.fishing": when,
    }
    spec = load_study(folder, overrides=changes).spec
    assert (spec.goals["goal"].at_least, spec.management.fishing[0].when.above) == pytest.approx((level, level))


def test_a_goal_in_the_wrong_unit(folder):
    with pytest.raises(riversim.InputError, match=r"goals\.goal\.below: 'in' is not a unit of 'trout'"):
        load_study(folder, overrides={"goals.goal": {"measure": "trout", "below": "14 in"}})
