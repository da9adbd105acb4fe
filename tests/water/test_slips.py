"""Water that is valid as written, but is not what its writer meant."""

import pytest
from small_studies import run, series, study

WINTER = {"from": "01-15", "to": "03-31"}
METRIC = {"flow": "dam", "statistic": "mean"} | WINTER
DAM = {"inflow": "inflow", "outflow": "dam", "capacity": 160, "initial_storage": 100}


def river_with(*, release=(), effect=None, metric=None, reservoir=None):
    flows = {"inflow" if reservoir is not None else "dam": {"constant": "500 cfs"}}
    river = {"flows": flows, "flow_metrics": {"winter": METRIC | (metric or {})}}
    return study(
        trout={"recruitment": {"effects": effect and {"metric": "winter"} | effect}},
        river=river | ({} if reservoir is None else {"reservoir": DAM | reservoir}),
        alternatives={"now": {}, "new": {"release": [{"flow": "dam"} | WINTER | rule for rule in release]}},
        measures={"winter": {"quantity": "flow_metric", "metric": "winter"}},
    )


PLACES = {
    "release.0.at_least": lambda flow: river_with(release=[{"at_least": flow}]),
    "release.0.set": lambda flow: river_with(release=[{"set": {"value": flow, "basis": "assumed"}}], reservoir={}),
    "pulse.peak": lambda flow: river_with(release=[{"pulse": {"peak": flow}}]),
    "effects.0.reference": lambda flow: river_with(effect={"power": 1, "reference": flow}),
    "table.1.0": lambda flow: river_with(effect={"table": [[0, 0], [flow, 1]]}),
    "winter.threshold": lambda flow: river_with(metric={"statistic": "days_below", "threshold": flow}),
    "reservoir.min_flow": lambda flow: river_with(reservoir={"min_flow": flow}),
}


def doubts(folder, data):
    return [warning for warning in run(folder, data).warnings if "no unit" in warning]


@pytest.mark.parametrize("place", PLACES)
def test_cfs_typed_without_the_unit(tmp_path, place):
    (warning,) = doubts(tmp_path, PLACES[place](600))
    assert place in warning and "`600 cfs`" in warning
    for meant in ("600 cfs", "600 m3/s", 20):
        assert doubts(tmp_path, PLACES[place](meant)) == []


def test_acre_feet_typed_without_the_unit(tmp_path):
    (warning,) = doubts(tmp_path, river_with(reservoir={"capacity": 135205}))
    assert "`135205 af`" in warning
    for meant in ("135205 af", "135205 hm3", 167):
        assert doubts(tmp_path, river_with(reservoir={"capacity": meant})) == []


def test_scaling_a_schedule_of_nothing(tmp_path):
    idle = run(tmp_path, river_with(release=[{"scale": 2}], reservoir={"min_flow": 5}))
    assert any("change nothing" in warning for warning in idle.warnings)
    mended = run(tmp_path, river_with(release=[{"set": 8}, {"scale": 2}], reservoir={"min_flow": 5}))
    assert not any("change nothing" in warning for warning in mended.warnings)
    assert series(mended, alternative="new") == pytest.approx(16)


@pytest.mark.parametrize(
    ("heading", "opens", "row"),
    [("year", "11-01", 2001), ("year", "01-15", 2002), ("Water Year", "11-01", 2002), ("WY", "01-15", 2002)],
)
def test_a_table_by_water_year_is_not_a_year_late(tmp_path, heading, opens, row):
    """The winter of 2001-02 is in model year 2001, and in water year 2002."""
    rows = "".join(f"{year},{year}\n" for year in range(1999, 2009))
    (tmp_path / "years.csv").write_text(f"{heading},flow\n{rows}", encoding="utf-8")
    data = study(
        river={"seasons": {"year": "07-01"}, "flow_metrics": {"winter": {"file": "years.csv", "from": opens}}},
        hydrology={"sequence": "historical"},
        measures={"winter": {"quantity": "flow_metric", "metric": "winter"}},
    )
    assert series(run(tmp_path, data))[0] == row
