"""The reservoir's mass balance."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_studies import load, run, series, study, write_flow

from riversim import InputError
from riversim.hydrology.supply import Supply

DAY = 0.0864
WINTER = {"from": "12-01", "to": "02-28"}


def with_dam(dam, release=(), flows=None, metrics=None, **top):
    river = {
        "flows": flows or {"inflow": {"constant": 10}},
        "reservoir": {"inflow": "inflow", "outflow": "dam", "capacity": 100, "initial_storage": 50} | dam,
        "flow_metrics": metrics or {},
    }
    return study(river=river, management={"release": [{"flow": "dam"} | rule for rule in release]}, **top)


def daily(folder, data, replicates=1):
    """The study's real days as [replicate, day], and the storage after the last."""
    supply = Supply(load(folder, data))
    traces = next(supply.reservoir_traces("baseline", supply.rows(np.arange(replicates))))
    slots = slice(366, 366 * (1 + data["years"]))
    found = {name: values[:, slots] for name, values in (traces.flows | traces.dam).items()}
    real = traces.real[:, slots]
    return [
        {name: values[index][real[index]] for name, values in found.items()} for index in range(len(real))
    ], traces.dam["storage"][:, slots.stop]


dates = st.dates().map(lambda day: day.strftime("%m-%d"))
flows = st.floats(0, 60)
by_storage = st.builds(
    lambda date, low, high: {
        "date": date,
        "points": [{"storage": 20, "release": low}, {"storage": 80, "release": high}],
    },
    dates,
    flows,
    flows,
)
changes = st.one_of(
    *(st.fixed_dictionaries({key: flows}) for key in ("set", "at_least", "at_most")),
    st.fixed_dictionaries({"scale": st.floats(0, 3)}),
    st.fixed_dictionaries({"pulse": st.fixed_dictionaries({"peak": flows})}),
    st.fixed_dictionaries({"by_storage": by_storage}),
)
rules = st.builds(lambda first, last, change: {"from": first, "to": last} | change, dates, dates, changes)
dams = st.fixed_dictionaries(
    {"min_pool": st.floats(5, 50), "min_flow": st.floats(0, 8), "outlet_limit": st.floats(8, 50)},
    optional={"ramping_limit": st.floats(0, 5), "irrigation": st.just([{"from": "06-01", "to": "09-15", "flow": 30}])},
)


@given(dam=dams, release=st.lists(rules, max_size=4))
def test_water_is_conserved_and_the_limits_hold_under_every_policy(tmp_path, dam, release):
    if not (tmp_path / "in.csv").exists():
        write_flow(
            tmp_path / "in.csv",
            "1990-01-01",
            "1997-12-31",
            lambda day: 14 + day.year % 4 * 3 + 14.5 * np.sin(day.toordinal() / 58),
        )
    move = {"from": "03-01", "to": "03-31", "move": {"from": "01-01", "to": "02-15", "share": 0.5}}
    replicates, last = daily(tmp_path, with_dam(dam, [move, *release], {"inflow": {"file": "in.csv"}}), 3)
    for days, end in zip(replicates, last, strict=True):
        storage, controlled = np.append(days["storage"], end), days["dam"] - days["spill"]
        assert np.diff(storage) == pytest.approx((days["inflow"] - days["dam"]) * DAY, abs=1e-11)
        assert storage.max() <= 100 and controlled.min() >= -1e-9 and controlled.max() <= dam["outlet_limit"] + 1e-9
        assert (storage[1:][days["dam"] > 1e-9] >= dam["min_pool"] - 1e-9).all()
        assert (storage[1:][days["dam"] < dam["min_flow"] - 1e-9] <= dam["min_pool"] + 1e-9).all()
        assert (storage[1:][days["spill"] > 0] == 100).all()


def test_a_schedule_that_empties_the_pool(tmp_path):
    """Twice the inflow draws 0.864 hm³ a day, so the 43.2 above the pool last 50 days."""
    measures = {name: {"quantity": name} for name in ("days_unmet", "irrigation_shortfall", "filled", "water_released")}
    measures["storage"] = {"quantity": "storage", "date": "01-11"}
    dam = {"min_pool": 6.8, "irrigation": [{"from": "07-01", "to": "07-31", "flow": 14}]}
    results = run(tmp_path, with_dam(dam, [{"set": 20}], measures=measures))
    assert series(results, "days_unmet")[:2].tolist() == [315, 365]
    assert series(results, "storage")[:2] == pytest.approx([50 - 8.64, 6.8])
    assert series(results, "irrigation_shortfall") == pytest.approx(4 * 31 * DAY)
    assert series(results, "water_released")[0] == pytest.approx(3650 * DAY + 43.2)
    assert not series(results, "filled").any()


def test_a_full_reservoir_spills_and_fish_get_that_water_with_the_tributarys(tmp_path):
    metrics = {"june": {"flow": ["dam", "creek"], "statistic": "mean", "from": "06-01", "to": "06-30"}}
    measures = {
        "june": {"quantity": "flow_metric", "metric": "june"},
        "spill": {"quantity": "spill"},
        "filled": {"quantity": "filled"},
    }
    results = run(
        tmp_path,
        with_dam(
            {"min_flow": 2}, (), {"inflow": {"constant": 10}, "creek": {"constant": 6}}, metrics, measures=measures
        ),
    )
    assert series(results, "june") == pytest.approx(16)
    assert series(results, "spill")[:2] == pytest.approx([8 * 365 * DAY - 50, 8 * 365 * DAY])
    assert series(results, "filled").all()


def test_ramping(tmp_path):
    (days,), _ = daily(
        tmp_path, with_dam({"ramping_limit": 4}, [{"set": 10}, {"from": "01-03", "to": "01-06", "set": 20}], years=1)
    )
    assert days["dam"][:10] == pytest.approx([10, 10, 14, 18, 20, 20, 16, 12, 10, 10])
    assert days["unmet"].sum() == 2


def test_a_release_set_by_the_storage_on_a_decision_date(tmp_path):
    policy = {"date": "01-11", "points": [{"storage": 40, "release": 0}, {"storage": 60, "release": 20}]}
    release = [
        {"set": 5},
        {"from": "02-01", "to": "02-10", "by_storage": policy},
        {"from": "02-06", "to": "02-10", "scale": 2},
    ]
    (days,), _ = daily(tmp_path, with_dam({}, release, years=1))
    decided = 50 + 10 * 5 * DAY - 40
    assert days["dam"][30:42] == pytest.approx([5, *[decided] * 5, *[2 * decided] * 5, 5])


def test_a_window_across_the_turn_of_the_year_stays_whole_when_years_are_resampled(tmp_path):
    write_flow(tmp_path / "in.csv", "1990-01-01", "1999-12-31", lambda day: day.year - 1980 - (day.month < 7))
    metrics = {"winter": {"flow": "dam", "statistic": "max_min_ratio"} | WINTER}
    data = with_dam({"initial_storage": 100}, (), {"inflow": {"file": "in.csv"}}, metrics, replicates=100)
    results = run(tmp_path, data | {"measures": {"winter": {"quantity": "flow_metric", "metric": "winter"}}})
    assert series(results) == pytest.approx(1)


def test_water_cannot_be_moved_where_storage_decides(tmp_path):
    policy = WINTER | {"by_storage": {"date": "11-01", "points": [{"storage": 40, "release": 5}]}}
    with pytest.raises(InputError, match="depend on storage"):
        run(tmp_path, with_dam({}, [policy, {"from": "03-01", "to": "03-31", "move": WINTER | {"share": 0.5}}]))


def retraced(folder, inflow, release, storage, years):
    flows = {"inflow": inflow, "dam": release}
    dam = {"capacity": 1000, "initial_storage": float(storage.iloc[0])}
    data = with_dam(dam, (), flows, start_year=storage.index[0].year, years=years, hydrology={"sequence": "historical"})
    (days,), _ = daily(folder, data)
    return np.abs(days["storage"] - storage.to_numpy()[: len(days["storage"])]).max()


def test_recorded_inflow_and_release_retrace_the_storage(tmp_path):
    days = pd.date_range("1995-01-01", "1997-12-31")
    inflow, release = (pd.Series(12 + 11 * wave(np.arange(len(days)) / 58), days.date) for wave in (np.sin, np.cos))
    write_flow(tmp_path / "in.csv", "1995-01-01", "1997-12-31", inflow.get)
    write_flow(tmp_path / "out.csv", "1995-01-01", "1997-12-31", release.get)
    storage = pd.Series(300 + np.append(0, np.cumsum(inflow - release)[:-1]) * DAY, days)
    assert retraced(tmp_path, {"file": "in.csv"}, {"file": "out.csv"}, storage, 3) < 1e-9


def test_island_park_retraces_its_recorded_storage(tmp_path, shared):
    record = shared / "flows" / "ResOpsUS_374_IslandPark.csv"
    # The record's storage is that of the end of each day.
    storage = pd.read_csv(record, index_col="date", parse_dates=True)["storage"].shift()["1966":]
    inflow = {"file": str(record), "column": "inflow", "unit": "m3/s"}
    assert (
        retraced(tmp_path, inflow, {"file": str(shared / "flows" / "island_park_release_massbalance.csv")}, storage, 55)
        < 0.01
    )
