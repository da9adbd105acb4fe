"""Agencies' own files, against answers that were worked out apart from riversim."""

import json

import numpy as np
import pytest

from riversim.hydrology.record import read_flow

ANSWERS = [
    ("rdb_dv_03290500.txt", [], 366, 231.456488, 0),
    ("rdb_dv_04165500_ice_eqp.txt", [], 30720, 16.687301, 59),
    ("rdb_dv_two_sites_multiparam.rdb", [], 4018, 48.890917, 0),
    ("rdb_dv_two_sites_multiparam.rdb", ["--site", "09070500"], 4018, 48.890917, 0),
    ("rdb_iv_11447650_dst.rdb", [], 92, 440.461256, 0),
    ("usgs_12422500_spokane.tsv", [], 44926, 184.899243, 0),
    ("waterml_dv_08313000.json", [], 31, 15.872049, 0),
    ("waterml_dv_two_sites_multiparam.json", ["--site", "01491000"], 2, 11.723174, 0),
    ("ogc_daily_02085000.json", [], 10, 0.196264, 0),
    ("hydromet_rir_qd.txt", ["--unit", "cfs"], 15976, 3.903994, 4),
    ("heii_qd.csv", ["--unit", "cfs"], 28905, 193.102673, 0),
    ("heii_quAF.csv", [], 28916, 193.548436, 0),
    ("heii_quAF.csv", ["--unit", "acre-ft per day"], 28916, 193.548436, 0),
    ("UnregulationUpperSnake.xls", ["--column", "HEII QD", "--unit", "cfs"], 28942, 192.977592, 0),
    ("ResOpsUS_374_IslandPark.csv", ["--column", "inflow", "--unit", "m3/s"], 20454, 18.295821, 0),
    ("ResOpsUS_396_Palisades.csv", ["--column", "inflow", "--unit", "m3/s"], 20443, 185.659308, 11),
    ("island_park_release_massbalance.csv", [], 20453, 18.292520, 0),
]


@pytest.mark.parametrize(("name", "flags", "days", "mean", "missing"), ANSWERS)
def test_days_mean_and_missing(cli, shared, name, flags, days, mean, missing):
    outcome = cli("flows", shared / "flows" / name, *flags, "--json")
    assert outcome.code == 0, outcome.err
    summary = json.loads(outcome.out)
    assert (summary["days"], summary["missing_days"]) == (days, missing)
    assert summary["mean_m3s"] == pytest.approx(mean, abs=1e-6)


def test_island_park_release_in_the_four_published_winters(shared):
    record = read_flow(shared / "flows" / "island_park_release_massbalance.csv")
    means = [
        record.values[
            (record.dates >= np.datetime64(f"{y}-01-15")) & (record.dates <= np.datetime64(f"{y}-03-31"))
        ].mean()
        for y in range(1996, 2000)
    ]
    assert np.round(means, 2).tolist() == [17.23, 22.86, 18.81, 20.62]


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("waterml_dv_two_sites_multiparam.json", [], ["01491000", "01645000", "--site"]),
        ("rdb_dv_two_sites_multiparam.rdb", ["--site", "09071750"], ["no discharge at site 09071750"]),
        ("UnregulationUpperSnake.xls", [], ["HEII QD", "PALI QD", "--column"]),
        ("UnregulationUpperSnake.xls", ["--column", "PAL AF"], ["storage, not a flow"]),
        ("ResOpsUS_374_IslandPark.csv", ["--unit", "m3/s"], ["inflow", "outflow", "--column"]),
        ("ResOpsUS_374_IslandPark.csv", ["--column", "inflow"], ["--unit"]),
        ("ResOpsUS_396_Palisades.csv", ["--column", "outflow", "--unit", "m3/s"], ["no numbers"]),
    ],
)
def test_doubts_are_put_to_the_user(cli, shared, name, flags, words):
    outcome = cli("flows", shared / "flows" / name, *flags, "--json")
    assert outcome.code == 2
    assert all(word in outcome.err for word in words), outcome.err
