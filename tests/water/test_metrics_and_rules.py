"""Flow metrics, effects, release rules and sequences of years, on records whose answers are known."""

import datetime

import numpy as np
import pandas as pd
import pytest
from small_studies import load, run, series, study, write_flow

from riversim import InputError
from riversim.engine.experiment import Experiment

FIXED = {"alpha": None, "beta": None, "fixed": 1000}
LATE = {"from": "01-15", "to": "03-31"}
EARLY = {"from": "11-01", "to": "01-14"}
DAY = 0.0864  # hm³ in a day of 1 m³/s


def wavy(day):
    return 10 + (day.year - 1990) + 5 * np.sin(day.toordinal() / 23)


RECORD = pd.Series({pd.Timestamp(day): wavy(day) for day in pd.date_range("1990-01-01", "2003-12-31").date})


def river(folder, metrics, *, flow=wavy, start="07-01", trout=None, seasons=None, **top):
    write_flow(folder / "dam.csv", "1990-01-01", "2003-12-31", flow)
    parts = {
        "seasons": seasons or {"year": start},
        "flows": {"dam": {"file": "dam.csv"}, "creek": {"constant": 6}},
        "flow_metrics": {name: {"flow": "dam", "statistic": "mean"} | one for name, one in metrics.items()},
    }
    measures = top.pop("measures", {}) | {name: {"quantity": "flow_metric", "metric": name} for name in metrics}
    settings = {"start_year": 1994, "years": 7, "hydrology": {"sequence": "historical"}, "measures": measures}
    return study(trout=trout, river=parts, **settings | top)


@pytest.mark.parametrize("start", ["01-01", "02-10", "03-01", "07-01", "12-31"])
def test_a_window_is_whole_and_belongs_to_the_model_year_in_which_it_opens(tmp_path, start):
    results = run(tmp_path, river(tmp_path, {"late": LATE, "early": EARLY}, start=start))
    late_years = np.arange(1994, 2001) + (start > "01-15")
    early_years = np.arange(1994, 2001) + (start > "11-01")
    assert series(results, "late") == pytest.approx(
        [RECORD[f"{year}-01-15" : f"{year}-03-31"].mean() for year in late_years]
    )
    assert series(results, "early") == pytest.approx(
        [RECORD[f"{year}-11-01" : f"{year + 1}-01-14"].mean() for year in early_years]
    )


def test_statistics(tmp_path):
    metrics = {name: LATE | {"statistic": name} for name in ("min", "max", "max_min_ratio")}
    metrics["dry"] = LATE | {"statistic": "days_below", "threshold": "530 cfs"}
    metrics["drop"] = LATE | {"statistic": "min_over_mean", "over": EARLY}
    metrics["both"] = LATE | {"flow": ["dam", "creek"]}
    results, days = (
        run(tmp_path, river(tmp_path, metrics, start="01-01", start_year=1996)),
        RECORD["1996-01-15":"1996-03-31"],
    )
    before = RECORD["1995-11-01":"1996-01-14"].mean()
    expected = [
        days.min(),
        days.max(),
        days.max() / days.min(),
        (days < 15.00793).sum(),
        days.min() / before,
        days.mean() + 6,
    ]
    assert [series(results, name)[0] for name in metrics] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rules", "change"),
    [
        ([{"set": 12}], lambda flow: 12 + 0 * flow),
        ([{"at_least": 16}], lambda flow: flow.clip(lower=16)),
        ([{"at_most": "500 cfs"}], lambda flow: flow.clip(upper=500 * 0.028316846592)),
        ([{"scale": 1.5, "at_most": 22}], lambda flow: (flow * 1.5).clip(upper=22)),
        ([{"at_least": 16}, {"scale": 0.5}], lambda flow: flow.clip(lower=16) / 2),
        ([{"at_least": 20}, {"at_most": 15}], lambda flow: 15 + 0 * flow),
        ([{"pulse": {"peak": 90, "date": "01-15"}}], lambda flow: np.maximum(flow, 90 * (1 - np.arange(77) / 77))),
    ],
)
def test_release_rules_and_the_water_that_they_take(tmp_path, rules, change):
    alternatives = {"recorded": {}, "changed": {"release": [{"flow": "dam"} | LATE | rule for rule in rules]}}
    results = run(tmp_path, river(tmp_path, {"late": LATE}, alternatives=alternatives, start_year=1995, years=1))
    days = RECORD["1996-01-15":"1996-03-31"]
    assert series(results, "late", "changed") == pytest.approx(change(days).mean())
    assert results.water["net_hm3"].tolist() == pytest.approx([0, (change(days) - days).sum() * DAY])
    assert results.water["released_hm3"][0] == pytest.approx(RECORD["1995-07-01":"1996-06-30"].sum() * DAY)


@pytest.mark.parametrize("start", ["01-01", "07-01", "12-01"])
@pytest.mark.parametrize("amount", [{"share": 0.3}, {"rate": 2}, {"volume": "9000 af"}, {"rate": 50, "leave": 12}])
@pytest.mark.parametrize(("giving", "taking"), [(EARLY, LATE), (LATE, EARLY)])
def test_moved_water_keeps_its_volume(tmp_path, start, amount, giving, taking):
    alternatives = {"recorded": {}, "moved": {"release": [{"flow": "dam", "move": giving | amount} | taking]}}
    metrics = {"winter": {"from": "11-01", "to": "03-31"}, "taking": taking, "least": giving | {"statistic": "min"}}
    results = run(tmp_path, river(tmp_path, metrics, alternatives=alternatives, start=start))
    assert series(results, "winter", "moved") == pytest.approx(series(results, "winter"), rel=1e-12)
    assert (series(results, "taking", "moved") > series(results, "taking")).all()
    assert (
        series(results, "least", "moved") >= np.minimum(series(results, "least"), amount.get("leave", 0)) - 1e-9
    ).all()
    moved = results.water.iloc[1]
    assert moved.added_hm3 == pytest.approx(moved.held_back_hm3)
    assert moved.net_hm3 == 0
    if "volume" in amount:
        assert moved.added_hm3 == pytest.approx(11.1013, rel=1e-4)


def test_a_release_rule_for_some_years(tmp_path):
    rule = {"flow": "dam", "set": 1, "years": "1996-1997"} | LATE
    results = run(tmp_path, river(tmp_path, {"late": LATE}, management={"release": [rule]}))
    assert (series(results) == 1).tolist() == [False, False, True, True, False, False, False]


def effect_study(folder, effect, flow, **top):
    trout = {"recruitment": FIXED | {"effects": [{"metric": "late"} | effect]}}
    return river(folder, {"late": LATE}, flow=flow, trout=trout, measures={"fry": {"quantity": "recruits"}}, **top)


POWER = {"power": 2, "reference": 20, "fitted_range": [16, 24]}


@pytest.mark.parametrize(
    ("effect", "flow", "expected"),
    [
        (POWER, 10, 0.25),
        (POWER | {"outside_range": "hold"}, 10, 0.64),
        (POWER | {"outside_range": "proportional"}, 10, 0.64 * 10 / 16),
        (POWER | {"outside_range": "proportional"}, 30, 1.44 * 30 / 24),
        (POWER, 0, 0),
        ({"linear": 0.1, "reference": 20}, 25, 1.5),
        ({"linear": 0.1, "reference": 20}, 5, 0),
        ({"logistic": {"at_50": 10, "at_95": 14}}, 14, 0.95),
        ({"logistic": {"at_50": 10, "at_95": 6}}, 14, 0.05),
        ({"table": [[5, 0.2], [15, 1], [25, 0.6]]}, 20, 0.8),
        ({"table": [[5, 0.2], [15, 1]]}, 1, 0.2),
    ],
)
def test_effects(tmp_path, effect, flow, expected):
    assert series(run(tmp_path, effect_study(tmp_path, effect, lambda day: flow))) == pytest.approx(1000 * expected)


def test_a_negative_power_of_no_flow_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"effects\.0\.power: 'late' is zero"):
        run(tmp_path, effect_study(tmp_path, POWER | {"power": -1}, lambda day: 0))


def test_an_effect_reads_the_latest_window_that_opened_before_its_season_ended(tmp_path):
    def recruits(season):
        trout = {
            "recruitment": FIXED | {"season": season, "effects": [{"metric": "late", "power": 1, "reference": 1000}]}
        }
        seasons = {"summer": "07-01", "winter": "01-01", "spring": "01-16"}
        data = river(
            tmp_path,
            {"late": LATE},
            flow=lambda day: day.year,
            trout=trout | {"spawning": None},
            seasons=seasons,
            measures={"fry": {"quantity": "recruits"}},
        )
        return series(run(tmp_path, data))[0]

    assert [recruits(season) for season in ("summer", "winter", "spring")] == pytest.approx([1994, 1995, 1995])


def test_an_effect_never_lifts_survival_past_one(tmp_path):
    trout = {
        "recruitment": FIXED,
        "survival": [{"annual": 0.5}, {"ages": 0, "annual": 0.5, "effects": [{"metric": "late"} | POWER]}],
    }
    data = river(
        tmp_path,
        {"late": LATE},
        flow=lambda day: 100,
        trout=trout,
        measures={"n": {"quantity": "abundance", "ages": 1}},
    )
    assert series(run(tmp_path, data)) == pytest.approx(1000)


def test_the_share_of_years_outside_the_fitted_range_is_reported(tmp_path):
    results = run(tmp_path, effect_study(tmp_path, POWER, lambda day: {1995: 3, 1996: 3, 1999: 50}.get(day.year, 16)))
    assert results.extrapolation.loc[0, "share_below":"share_outside"].tolist() == pytest.approx([2 / 7, 1 / 7, 3 / 7])
    assert any("43%" in warning for warning in results.warnings)


def drawn(folder, hydrology, **top):
    """The record years that 3,000 replicates meet, as told by a window that crosses the turn of the model year."""
    data = river(
        folder,
        {"winter": {"from": "11-01", "to": "02-28"}},
        flow=lambda day: day.year - (day.month < 7),
        start="01-01",
        hydrology=hydrology,
        **top,
    )
    return Experiment(load(folder, data)).run("baseline", np.arange(3000)).measures["winter"]


def test_resampled_years_keep_each_window_whole_and_are_equally_likely(tmp_path):
    years, counts = np.unique(drawn(tmp_path, {"sequence": "resample"}), return_counts=True)
    assert years.tolist() == list(range(1990, 2003))
    assert counts == pytest.approx(21000 / 13, rel=0.1)


def test_blocks_keep_runs_of_years(tmp_path):
    steps = np.diff(drawn(tmp_path, {"block": 3}), axis=0) % 13
    assert ((steps[:3] != 1).sum(0) <= 1).all()
    assert np.mean(steps == 1, axis=1) == pytest.approx(2 / 3 + 1 / 3 / 13, abs=0.03)


@pytest.mark.parametrize(
    ("hydrology", "years"),
    [
        ({"only": "dry"}, range(1990, 1994)),
        ({"only": "wet", "share": 0.15}, [2001, 2002]),
        ({"record_years": "1995-1996"}, [1995, 1996]),
    ],
)
def test_only_some_years(tmp_path, hydrology, years):
    assert np.unique(drawn(tmp_path, hydrology)).tolist() == list(years)


def test_scaled_and_earlier_flow(tmp_path):
    future = {"sequence": "historical", "scale": 0.8, "earlier_days": 10}
    results = run(tmp_path, river(tmp_path, {"late": LATE}, hydrology=future))
    assert series(results)[0] == pytest.approx(0.8 * RECORD["1995-01-25":"1995-04-10"].mean())


def test_short_gaps_are_filled_and_a_year_with_a_long_one_is_dropped(tmp_path):
    def flow(day):
        gap = datetime.date(1993, 2, 1) <= day <= datetime.date(1993, 2, 5) or (day.year, day.month) == (1997, 2)
        return None if gap else -3 if day == datetime.date(1999, 2, 1) else 10

    results = run(tmp_path, river(tmp_path, {"late": LATE}, flow=flow, hydrology={}, replicates=200))
    assert series(results) == pytest.approx(10)
    told = " ".join(results.warnings)
    assert "6 days filled" in told and "negative" in told and "1996" in told and "left out" in told
    with pytest.raises(InputError, match="does not cover the model years 1996"):
        run(tmp_path, river(tmp_path, {"late": LATE}, flow=flow))


def test_period_and_yearly_tables(tmp_path):
    (tmp_path / "periods.csv").write_text("start,end,flow_cfs\n2000-11-01,2001-01-31,100\n2001-02-01,2001-03-31,200\n")
    (tmp_path / "yearly.csv").write_text("year,ratio\n2000,3\n2001,7\n")
    parts = {
        "seasons": {"year": "07-01"},
        "flows": {"dam": {"file": "periods.csv"}},
        "flow_metrics": {
            "late": {"flow": "dam", "statistic": "mean"} | LATE,
            "freshet": {"file": "yearly.csv", "from": "03-23"},
        },
    }
    measures = {name: {"quantity": "flow_metric", "metric": name} for name in parts["flow_metrics"]}
    alternatives = {"recorded": {}, "higher": {"release": [{"metric": "freshet", "at_least": 15}]}}
    results = run(tmp_path, study(river=parts, measures=measures, alternatives=alternatives))
    assert series(results, "late") == pytest.approx((17 * 100 + 59 * 200) / 76 * 0.028316846592)
    assert (series(results, "freshet")[0], series(results, "freshet", "higher")[0]) == (7, 15)
