"""Wrong input gets exit 2, with the file, the line, the key and the mend."""

import pytest
from small_studies import write_flow

from riversim import InputError, load_study

GOOD = """\
format: 1
title: A creek
river:
  seasons: {summer: 07-01, winter: 11-01}
  sections:
    canyon: {length: 4 km}
    flats: {length: 2.5 mi}
  flows:
    dam: {file: dam.csv}
  flow_metrics:
    late: {flow: dam, statistic: mean, from: 01-15, to: 03-31}
  species:
    trout:
      max_age: 6
      growth: {l_inf: 520 mm, k: 0.3}
      recruitment: {season: summer, fixed: 1000}
      survival:
        - {annual: 0.55}
      capacity:
        - {ages: 0, fish: 500, effects: [{metric: late, power: 2, reference: 600 cfs}]}
      movement:
        - {from: flats, to: {canyon: 0.6}}
start_year: 2000
years: 3
replicates: 10
hydrology: {sequence: historical}
alternatives:
  current: {}
  more:
    release:
      - {flow: dam, from: 01-15, to: 03-31, at_least: 20}
measures:
  adults: {quantity: abundance, ages: 2+}
"""


@pytest.fixture
def write(tmp_path):
    write_flow(tmp_path / "dam.csv", "2000-01-01", "2003-12-31", lambda day: 15)

    def changed(old="", new=""):
        assert old in GOOD
        (tmp_path / "creek.yaml").write_text(GOOD.replace(old, new, 1), encoding="utf-8")
        return tmp_path / "creek.yaml"

    return changed


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("max_age", "maxage", 14, ["trout.maxage", "Did you mean 'max_age'"]),
        ("years: 3", "years: 3\nyears: 4", 25, ["repeated", "line 24"]),
        ("annual: 0.55", "annual: 60", 18, ["survival.0.annual", "For 60%, write 0.6"]),
        ("annual: 0.55", "annual: 0.55, ages: 1+", 17, ["age 0 in canyon in summer"]),
        ("annual: 0.55", "annual: 0.5, seasonal: 0.5", 18, ["contradict"]),
        ("annual: 0.55", "annual: true", 18, ["not a number"]),
        ("annual: 0.55", "annual: .nan", 18, ["not a number"]),
        ("annual: 0.55", "annual: nan", 18, ["finite"]),
        ("annual: 0.55", "annual: {value: 0.5, range: [0.2, 1.5]}", 18, ["1.5 is not a share"]),
        ("annual: 0.55", "annual: {value: 0.5, range: [0.6, 0.7]}", 18, ["within its range"]),
        ("annual: 0.55", "annual: {value: 0.5, basis: guessed}", 18, ["assumed"]),
        ("fish: 500", "fish: 10,500", 20, ["without commas"]),
        ("fish: 500", "fish:500", 20, ["space after the colon"]),
        ("annual: 0.55", "annual: {value: 0.5, source: Smith, and Jones}", 18, ["in quotes"]),
        ("from: flats", "from: flat", 22, ["unknown section 'flat'", "Did you mean 'flats'"]),
        ("canyon: 0.6", "canyon: 0.6, out: 0.5", 22, ["movement.0.to", "sum to 1.1"]),
        ("canyon: 0.6}}", "canyon: 0.6}}\n        - {to: {out: 0.5}}", 23, ["leave flats sum to 1.1"]),
        ("520 mm", "520 cfs", 15, ["growth.l_inf", "unit of flow, not of length", "mm, cm or in"]),
        ("600 cfs", "600 furlongs", 20, ["reference", "cfs"]),
        ("dam.csv}", "dam.csv, unit: km}", 9, ["flows.dam.unit"]),
        ("statistic: mean", "statistic: max_min_ratio", 20, ["not a flow"]),
        ("to: 03-31}", "to: 02-30}", 11, ["late.to", "not a date"]),
        ("winter: 11-01", "winter: 13-01", 4, ["seasons.winter", "not a date"]),
        ("winter: 11-01", "winter: 02-01, autumn: 10-01", 4, ["out of order"]),
        ("years: 3", "years: 9", 24, ["does not cover the model years 2003-2008", "resample"]),
        ("start_year: 2000", "start_year: 1980", 23, ["does not cover"]),
        ("file: dam.csv", "file: lost.csv", 9, ["no file 'lost.csv'"]),
        ("replicates: 10", "replicates: 1000000000", 25, ["past the limit", "1,000,000"]),
        ("replicates: 10", "replicates: 0", 25, ["too small"]),
        ("replicates: 10", "replicates: 2.5", 25, ["whole number"]),
        ("replicates: 10", "replicates: 15:1", 25, ["whole number"]),
        ("years: 3", "years: 1e6", 24, ["past the limit"]),
        ("years: 3\nreplicates: 10", "years: 2000\nreplicates: 1000000", 25, ["past the limit"]),
        ("max_age: 6", "max_age: 1000000", 14, ["past the limit"]),
        ("ages: 2+", "ages: 9+", 33, ["no fish is of age 9+"]),
        ("ages: 2+", "ages: 4-2", 33, ["backwards"]),
        ("abundance", "abundence", 33, ["Did you mean 'abundance'"]),
        ("abundance, ages: 2+", "biomass", 13, ["weight"]),
        ("abundance, ages: 2+", "abundance, over: adults", 33, ["itself"]),
        ("abundance, ages: 2+", "storage, date: 04-01", 33, ["needs a reservoir"]),
        ("at_least: 20", "at_least: -20 cfs", 31, ["'-20 cfs' is too small"]),
        ("at_least: 20", "move: {from: 11-01, to: 02-01, share: 0.2}", 31, ["overlap"]),
        ("season: summer, fixed: 1000", "fixed: 1000", 16, ["'season' is missing"]),
        ("season: summer, fixed: 1000", "season: summer", 16, ["alpha and beta"]),
        ("format: 1", "format: 2", 1, ["later release"]),
        ("format: 1\n", "", 1, ["format: 1"]),
        ("  seasons:", "\tseasons:", 4, ["not valid YAML", "tabs"]),
        ("title: A creek", "title: !!python/object/apply:os.getcwd []", 2, ["tags"]),
        ("title: A creek", "title: &a [*a]", 2, ["limit"]),
        ("title: A creek", "title: " + "[" * 5000, 2, ["nesting"]),
        ("title: A creek", "initial: {totl: 5}", 2, ["Did you mean 'total'"]),
        ("title: A creek", "initial: calibrated", 2, ["not a calibrated one"]),
        ("  current: {}", "  current: {fishing: }", 28, ["[] for none"]),
    ],
)
@pytest.mark.parametrize("command", ["run", "check"])
def test_a_mistake(cli, write, tmp_path, monkeypatch, command, old, new, line, words):
    monkeypatch.chdir(tmp_path)
    outcome = cli(command, write(old, new))
    assert outcome.code == 2
    message = outcome.err[outcome.err.index("Error: ") :]
    assert f"creek.yaml, line {line}" in message
    assert len(message.splitlines()) == 2, "a problem and its mend"
    for word in words:
        assert word in message
    assert not (tmp_path / "outputs").exists()


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"# nothing\n", "empty"),
        (b"date,flow\n2001-01-01,3\n", "keys and values"),
        (b"\x89PNG\x00\x00\x01", "not a text file"),
        ("title: Étude\n".encode() + b"# caf\xe9\n", "line 2: this line is not UTF-8"),
        (b"#" * 1_000_001, "1 MB"),
        (BOMB.encode(), "aliases"),
        (b"a: &a 1\nb: [" + b"*a, " * 300 + b"]", "aliases"),
        (b"format: 1\n---\nformat: 1\n", "not valid YAML"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_study(tmp_path, content, words):
    (tmp_path / "odd.yaml").write_bytes(content)
    with pytest.raises(InputError, match=words) as caught:
        load_study(tmp_path / "odd.yaml")
    assert "odd.yaml" in str(caught.value)


def test_a_mistake_in_the_river_file_names_that_file(tmp_path):
    (tmp_path / "river.yaml").write_text("seasons: {year: 01-01}\nsections: {a: }\nspecies:\n  trout: {max_ag: 3}\n")
    (tmp_path / "study.yaml").write_text("format: 1\nriver: river.yaml\n")
    with pytest.raises(InputError, match=r"river\.yaml, line 4, river\.species\.trout\.max_ag"):
        load_study(tmp_path / "study.yaml")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("years", "PATH=VALUE"),
        ("yeers=3", "Did you mean 'years'"),
        ("alternatives.mor.release=[]", "Did you mean 'more'"),
        ("river.species.trout.survival.3.annual=0.5", "no item '3'"),
        ("river.species.trout.survival.0.annual=55", "write 0.55"),
        ("species.trout.max_age=3", "Write river.species.trout.max_age"),
        ("years.many=3", "single value"),
    ],
)
def test_a_wrong_setting(cli, write, setting, words):
    outcome = cli("check", write(), "--set", setting)
    assert outcome.code == 2
    assert "--set" in outcome.err and words in outcome.err


def test_a_wrong_option_is_named(cli, write):
    assert "Error: --replicates: '0' is too small" in cli("run", write(), "--replicates", 0).err


def test_an_unknown_study(cli):
    outcome = cli("run", "henrys-fork-wintr")
    assert outcome.code == 2
    assert "Did you mean 'henrys-fork-winter'" in outcome.err
