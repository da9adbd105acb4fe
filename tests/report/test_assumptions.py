"""Every parameter is listed with its provenance, and measures that rest on assumed ones are named."""

from small_studies import load, run, study

from riversim import load_study
from riversim.decisions.assumptions import parameters, reliance
from riversim.decisions.results import evidence_of
from riversim.study.document import dotted, dump_document

FIXED = {"alpha": None, "beta": None, "fixed": 1000}
MEASURES = {"fry": {"quantity": "recruits"}, "old": {"quantity": "abundance", "ages": 2}}
GROWTH = {
    "l_inf": "20 in",
    "k": {"value": 0.3, "range": [0.2, 0.4], "source": "Scales"},
    "basis": "fitted",
    "source": "Survey",
}


def listing(loaded):
    rows = {dotted(one.key): (one.value, one.range, one.basis, one.source) for one in parameters(loaded)}
    return {key.removeprefix("river.species.trout."): row for key, row in rows.items()}


def test_values_are_as_written_and_a_mappings_source_covers_them(tmp_path):
    rows = listing(load(tmp_path, study(trout={"growth": GROWTH}, management={"fishing": {"catch_rate": 0.5}})))
    assert rows["growth.l_inf"] == ("20 in", "", "fitted", "Survey")
    assert rows["growth.k"] == ("0.3", "0.2 to 0.4", "fitted", "Scales")
    assert rows["weight.b"] == ("3", "", "not stated", "not stated")
    assert rows["management.fishing.0.catch_rate"][0] == "0.5"
    assert len(rows) == 14  # the 13 numbers of the species, and the anglers' one


def test_a_value_laid_over_a_file_does_not_borrow_its_source(tmp_path):
    data = study(trout={"growth": GROWTH})
    (tmp_path / "river.yaml").write_text(dump_document(data["river"]), encoding="utf-8")
    load(tmp_path, data | {"river": {"extends": "river.yaml", "species": {"trout": {"growth": {"t0": 0}}}}})
    rows = listing(load_study(tmp_path, overrides={"river.species.trout.growth.l_inf": 600}))
    assert rows["growth.t0"][2:] == ("not stated", "not stated")
    assert rows["growth.l_inf"][3].startswith("Set for this run")
    assert rows["growth.k"][2:] == ("fitted", "Scales")


def test_an_assumed_range_that_causes_the_spread_is_named(tmp_path):
    survival = [{"annual": {"value": 0.5, "range": [0.3, 0.7], "basis": "assumed"}}]
    data = study(trout={"recruitment": FIXED | {"sd": 0.05}, "survival": survival}, measures=MEASURES, replicates=200)
    driven = reliance(evidence_of(run(tmp_path, data)))
    assert list(driven) == ["old"]
    assert "nearly all of its spread, chiefly that of trout survival annual" in driven["old"]


def test_an_assumed_value_with_no_range_is_named(tmp_path):
    """Fish of age 2 have survived twice: 0.9² is 19% fewer."""
    data = study(trout={"recruitment": FIXED, "survival": [{"annual": 0.5, "basis": "assumed"}]}, measures=MEASURES)
    driven = reliance(evidence_of(run(tmp_path, data)))
    assert list(driven) == ["old"]
    assert "lowers it by 19%" in driven["old"]
    data["river"]["species"]["trout"]["survival"][0]["basis"] = "measured"
    assert reliance(evidence_of(run(tmp_path, data))) == {}
