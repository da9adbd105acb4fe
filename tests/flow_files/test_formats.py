"""The same four days as each agency and program lays them out: 100 cfs, 200 cfs (estimated), a gap, and 0."""

import datetime
import json

import numpy as np
import pytest

from riversim.errors import InputError

CFS = 0.3048**3
DAYS = [datetime.date(2021, 1, day) for day in (11, 12, 13, 14)]


def rows(template, gap="", flags=("A", "A:e", "P", "P"), scale=1):
    values = [100 * scale, 200 * scale, gap, 0]
    return "".join(
        template.format(n=n, d=day, v=value, f=flag) + "\n"
        for n, (day, value, flag) in enumerate(zip(DAYS, values, flags, strict=True), 1)
    )


def waterml(*series):
    def one(site, parameter, statistic, unit):
        values = zip(DAYS, ["100", "200", "-999999", "0"], [["A"], ["A", "e"], ["P", "Ice"], ["P"]], strict=True)
        return {
            "sourceInfo": {"siteName": "TROUT CREEK", "siteCode": [{"value": site}]},
            "variable": {
                "variableCode": [{"value": parameter}],
                "unit": {"unitCode": unit},
                "options": {"option": [{"name": "Statistic", "optionCode": statistic}]},
                "noDataValue": -999999.0,
            },
            "values": [
                {"value": [{"value": v, "qualifiers": q, "dateTime": f"{d}T00:00:00.000"} for d, v, q in values]}
            ],
        }

    return json.dumps({"value": {"timeSeries": [one(*each) for each in series]}})


def geojson(**extra):
    values = zip(DAYS, ["100", 200, None, "0"], [None, ["ESTIMATED"], ["ICE"], None], strict=True)
    fixed = {"monitoring_location_id": "USGS-01234567", "parameter_code": "00060", "unit_of_measure": "ft^3/s"}
    features = [
        {"properties": fixed | {"time": str(d), "value": v, "qualifier": q, "approval_status": status}}
        for (d, v, q), status in zip(values, ["Approved", "Approved", "Provisional", "Provisional"], strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features[::-1], **extra})


RDB_TOP = "# Data for the following 1 site(s)\n#    USGS 01234567 TROUT CREEK\n"
RDB = (
    RDB_TOP + "agency_cd\tsite_no\tdatetime\t71_00065_00003\t71_00065_00003_cd\t70_00060_00001\t70_00060_00001_cd"
    "\t71108_00060_00003\t71108_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\t14n\t10s\t14n\t10s\n"
    + rows("USGS\t01234567\t{d}\t2.5\tA\t999\tA\t{v}\t{f}", "Ice")
)
TEMPERATURE_ONLY = (
    "# next site\nagency_cd\tsite_no\tdatetime\t9_00010_00003\t9_00010_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
)
TEMPERATURE_ONLY += rows("USGS\t07654321\t{d}\t4.5\tA")
API_FLAGS = ("Approved,", "Approved,['ESTIMATED']", "Provisional,['ICE']", "Provisional,")
API_HEADER = (
    "x,y,time_series_id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,"
    "approval_status,qualifier,last_modified\n"
)
API_ROW = "-111.4,44.4,ab12,USGS-01234567,00060,00003,{d},{v},ft^3/s,{f},2025-03-1{n} 01:02:03.456+00:00"
API_CSV = API_HEADER + rows(API_ROW, flags=API_FLAGS)
API_STAGE = rows(API_ROW.replace("00060", "00065").replace("ft^3/s", "ft").replace("ab12", "cd34"), 1, API_FLAGS, 3)
R_FLAGS = ("A", "A e", "P Ice", "P")

WITH_QUALIFIERS = {
    "RDB": RDB,
    "RDB, temperature at a second site": RDB + TEMPERATURE_ONLY,
    "RDB, temperature at a first site": TEMPERATURE_ONLY + RDB,
    "RDB saved by Excel": RDB.replace("\t", ",")
    .replace("2021-01-", "1/")
    .replace(",2.5", "/2021,2.5")
    .replace(",0123", ",123"),
    "WaterML": waterml(("01234567", "00010", "00003", "deg C"), ("01234567", "00060", "00003", "ft3/s")),
    "WaterML with a maximum": waterml(("01234567", "00060", "00001", "ft3/s"), ("01234567", "00060", "00003", "ft3/s")),
    "GeoJSON": geojson(),
    "API CSV": API_CSV,
    "API CSV with stage": API_CSV + API_STAGE,
    "API CSV saved by Excel": (API_CSV + API_STAGE).replace(",000", ",").replace(",03,", ",3,"),
    "R": '"","agency_cd","site_no","Date","X_00060_00003","X_00060_00003_cd"\n'
    + rows('"{n}","USGS","01234567",{d},{v},"{f}"', "NA", R_FLAGS),
    "R renamed": "agency_cd,site_no,Date,Flow,Flow_cd,GH,GH_cd\n"
    + rows("USGS,01234567,{d},{v},{f},2.5,A", "NA", R_FLAGS),
    "R write.table": '"agency_cd" "site_no" "Date" "X_00060_00003" "X_00060_00003_cd"\n'
    + rows('"{n}" "USGS" "01234567" {d} {v} "{f}"', "NA", R_FLAGS),
    "Python": "datetime,site_no,00010_Maximum,00060_Mean,00060_Mean_cd\n"
    + rows('{d} 00:00:00+00:00,01234567,4.5,{v},"{f}"', "-999999.0", ("A", "A, e", "P, Ice", "P")),
    "Python, bare code": "site_no,datetime,00060,00060_cd\n" + rows("01234567,{d},{v},{f}"),
}
HYDROMET_ROW = "{d:%m/%d/%Y},   650000.00,{v:>12}"
HYDROMET = "BEGIN DATA\nDATE      ,    TRT AF  ,    TRT QD  \n" + rows(HYDROMET_ROW, "NO RECORD   ") + "END DATA\n"
RIVERWARE = "Run Number,Trace Number,Object.Slot,Timestep,Slot Value,Unit,Year,Month\n" + "".join(
    rows(f"1,1,Dam.{slot},{{d:%m-%d-%Y}} 23:59:00,{{v}},{unit},2021,January", "NaN", scale=scale)
    for slot, unit, scale in (("Pool Elevation", "ft", 7), ("Outflow", "cfs", 1), ("Storage", "acre-ft", 9))
)
OTHERS = {
    "Hydromet page": f"<HTML><BODY><p>Provisional data, subject to change</p>\n<PRE>\n{HYDROMET}</PRE></BODY></HTML>",
    "Hydromet tabs": "USBR Pacific Northwest Region\n\n" + HYDROMET.replace(",", "\t").replace("NO RECORD", "MISSING"),
    "Hydromet spaces": HYDROMET.replace(",", "  "),
    "Hydromet csv": "DateTime,trt_fb,trt_af,trt_qd\n" + rows("{d},6300.5,650000,{v}", "998877.00"),
    "Hydromet table": "<html><table><tr><th>DateTime</th><th>trt_qd</th></tr>\n"
    + rows("<tr><td>{d}</td><td>{v}</td></tr>"),
    "RiverWare CSV": RIVERWARE,
    "RiverWare sheet": ",Dam.Storage,Dam.Outflow\n,acre-ft,cfs\n" + rows("{d:%m-%d-%Y} 24:00,5000,{v}", "NaN"),
    "CDEC": "STATION_ID,DURATION,SENSOR_NUMBER,SENSOR_TYPE,DATE TIME,OBS DATE,VALUE,DATA_FLAG,UNITS\n"
    + rows("TRT,D,41,M FLOW,{d:%Y%m%d} 0000,{d:%Y%m%d} 0000,{v}, ,CFS", "---"),
    "Canada": "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n"
    + rows("08XX001,1,{d:%Y/%m/%d},{v},", scale=CFS)
    + rows("08XX001,2,{d:%Y/%m/%d},1.5,"),
    "unit in a comment": "# Trout Creek, flow in acre-feet\nDate,TRT_QUAF\n" + rows("{d},{v}", scale=86400 / 43560),
    "unit in a title row": "Station,Trout Creek\nUnits,cfs\n\nDate,Value\n" + rows("{d},{v}"),
    "details and no header": "station,name,Trout\nseries,units,cfs\ndata,first,2021-01-11\n" + rows("{d},{v}"),
    "logger": "TIMESTAMP,RECORD,Flow_Avg,Batt\nTS,RN,cfs,Volts\n,,Avg,Smp\n" + rows("{d} 00:00:00,{n},{v},12.1", "NAN"),
    "commented header": "#Unit,cfs\n#Timestamp,Value,Interpolation Type\n" + rows("{d},{v},603"),
    "a mean at the foot": "date,flow_cfs\n" + rows("{d},{v}") + "Mean flow,100\n",
    "unit in a column": "date,flow,unit\n" + rows("{d},{v},cubic feet per second"),
    "unit in thousands": "Date,Stage (ft),Discharge (1000 cfs)\n" + rows("{d},2.5,{v}", scale=0.001),
    "year, month, day": "Year,Month,Day,Q_cfs\n" + rows("{d.year},{d:%b},{d.day},{v}", "-9999"),
    "day of year": "year,doy,FlowCFS\n" + rows("{d.year},{d:%j},{v}", "M"),
    "German": "Datum;Abfluss [m³/s];Wasserstand [cm]\n"
    + rows("{d:%d.%m.%Y};{v};80", "---", scale=CFS).replace(";2.", ";2,").replace(";5.", ";5,"),
    "a column called station": "station,date,flow_cfs\n" + rows("Trout Creek,{d},{v}"),
    "JSON records": json.dumps(
        [{"date": str(d), "flow_cfs": v} for d, v in zip(DAYS, [100, 200, None, 0], strict=True)]
    ),
}
WITH_NO_UNIT = {
    "no header": rows("{d},{v}"),
    "no header, a title": "Trout Creek\n" + rows("{d}\t{v}"),
    "no header, spaces": rows("{d} 00:00 {v}", "NaN"),
    "no header, compact dates": rows("{d:%Y%m%d},{v}"),
    "creek as heading": "date,Snow Creek\n" + rows("{d},{v}"),
    "site as heading": "date,13042500\n" + rows("{d},{v}"),
    "Pywr CSVRecorder": "Datetime,reach1\n" + rows("{d}T00:00:00,{v}", "nan"),
    "Pywr data frame": "Recorder,reach1\nscenario,0\n" + rows("{d},{v}"),
    "pandas series": ",0\n" + rows("{d},{v}"),
    "pandas index": ",date,value\n" + rows("{n},{d},{v}"),
    "date and time apart": "Date,Time,Flow\n" + rows("{d},8:00 AM,{v}"),
    "GRDC": "# runoff\n# DATA\nYYYY-MM-DD;hh:mm; Value\n" + rows("{d};--:--;   {v}", "-999.000"),
}


def assert_the_four_days(record):
    assert (record.first, record.resolution) == (DAYS[0], "daily")
    np.testing.assert_allclose(record.values, [100 * CFS, 200 * CFS, np.nan, 0], rtol=1e-12)


@pytest.mark.parametrize("name", WITH_QUALIFIERS)
def test_usgs_files(flow, name):
    record = flow(WITH_QUALIFIERS[name])
    assert_the_four_days(record)
    assert record.estimated.tolist() == [False, True, False, False]
    assert record.provisional.tolist() == [False, False, False, True]
    assert_the_four_days(flow(WITH_QUALIFIERS[name], site="01234567", unit="cfs"))


@pytest.mark.parametrize("name", OTHERS)
def test_other_files_that_declare_a_unit(flow, name):
    assert_the_four_days(flow(OTHERS[name]))


@pytest.mark.parametrize("name", WITH_NO_UNIT)
def test_a_unit_is_never_guessed(flow, name):
    with pytest.raises(InputError, match="--unit cfs"):
        flow(WITH_NO_UNIT[name])
    assert_the_four_days(flow(WITH_NO_UNIT[name], unit="cfs"))


@pytest.mark.parametrize("column", ["00060", "discharge", "71108_00060_00003"])
def test_usgs_discharge_by_any_of_its_names(flow, column):
    assert_the_four_days(flow(RDB, column=column))


def test_the_site_is_named(flow):
    assert (flow(RDB).site, flow(RDB).site_name) == ("01234567", "TROUT CREEK")
    assert flow(WITH_QUALIFIERS["WaterML"]).site_name == "TROUT CREEK"


def test_hydromet_puts_the_month_first(flow):
    assert flow("BEGIN DATA\nDATE , TRT Q\n01/02/2021 00:00, 5\n01/02/2021 00:15, 900+\nEND DATA").first.day == 2


def test_one_page_of_a_longer_reply_is_noted(flow):
    assert "one page" in " ".join(flow(geojson(links=[{"rel": "next", "href": "page2"}])).notes)


def test_riverware_traces_and_slots_are_chosen_by_column(flow):
    text = RIVERWARE + rows("1,2,Dam.Outflow,{d:%m-%d-%Y} 23:59:00,7,cfs,2021,January")
    with pytest.raises(InputError, match=r"'Dam\.Outflow trace 1', 'Dam\.Outflow trace 2'"):
        flow(text)
    assert_the_four_days(flow(text, column="Dam.Outflow trace 1"))
    assert flow(text, column="Dam.Storage", dimension="volume").values[0] == pytest.approx(900 * 43560 * CFS / 1e6)


TWO_SITES = RDB + RDB.replace("01234567", "07654321").replace("71108", "5").replace("\t100\t", "\t101\t")
TWO_GAUGES = "date,Heise,Irwin\n" + rows("{d},{v},5")


def test_site_and_column_settle_a_choice(flow):
    assert_the_four_days(flow(TWO_SITES, site="USGS-01234567"))
    assert flow(TWO_SITES, site="7654321").values[0] == pytest.approx(101 * CFS)
    assert_the_four_days(flow(TWO_GAUGES, column="heise", unit="cfs"))
    assert_the_four_days(flow(TWO_GAUGES, site="Heise", unit="cfs"))
    assert_the_four_days(flow("Date,TRT QD,HEII QD\n" + rows("{d},{v},5"), site="trt"))
    assert_the_four_days(flow(",Heise,Irwin\ndate,flow_cfs,flow_cfs\n" + rows("{d},{v},5"), column="Heise"))


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (TWO_SITES, {}, r"2 sites have discharge: '01234567', '07654321'\n.*--site 01234567"),
        (TWO_SITES, {"site": "01234568"}, "Did you mean '01234567'"),
        (TWO_GAUGES, {"unit": "cfs"}, r"'Heise', 'Irwin'\n.*--column Heise"),
        (TWO_GAUGES, {"column": "Hiese"}, "Did you mean 'Heise'"),
        ("date,flow,flow\n" + rows("{d},{v},5"), {"unit": "cfs"}, "'flow_1', 'flow_2'"),
        ("date,flow,flow\n" + rows("{d},{v},5"), {"column": "flow"}, "--column flow_1"),
        ("Datetime,catchment,reach,outflow\n" + rows("{d},1,2,{v}"), {"unit": "cfs"}, "3 columns"),
        (RDB.replace("70_00060_00001", "70_00060_00003"), {}, "2 columns could be the discharge"),
        (API_CSV + API_CSV.replace("ab12", "ef56"), {}, "'ab12', 'ef56'"),
        (RDB + TEMPERATURE_ONLY, {"site": "07654321"}, "no discharge at site 07654321"),
        (RDB, {"column": "71_00065_00003", "unit": "cfs"}, "no discharge"),
        ("date,water_temperature\n" + rows("{d},{v}"), {"unit": "cfs"}, "no discharge, only 'water_temperature'"),
        (HYDROMET, {"column": "TRT AF"}, "storage, not a flow"),
        (RDB, {"unit": "m3/s"}, "given as m3/s, but the file says cfs"),
        (OTHERS["unit in a comment"], {"unit": "cfs"}, "comments say acre feet"),
        (RDB, {"unit": "mm"}, "not of flow"),
        ("date,flow,unit\n2021-01-01,5,cfs\n2021-01-02,5,cms\n", {}, "line 3.*changes from cfs to cms"),
        ("date,flow (cfs/mi2)\n" + rows("{d},{v}"), {}, "--unit"),
        (HYDROMET.replace("END DATA", ""), {}, "cut short"),
        (geojson()[:-30], {}, "cut short"),
        ('{"type": "FeatureCollection", "features": []}', {}, "no values"),
        ('{"code": "InvalidQuery", "description": "bad date"}', {}, "an error from the service.*bad date"),
        ('{"value": 3}', {}, "neither USGS WaterML"),
        ("#  No sites found matching all criteria\n", {}, "No sites found"),
        ("name:Run\nEND_PACKAGE_PREAMBLE\n", {}, "Export the slot"),
        ("year,flow_cfs\n2001,5\n2002,6\n", {}, "no column holds dates"),
    ],
)
def test_a_doubt_or_fault_is_named(flow, text, arguments, message):
    with pytest.raises(InputError, match=message):
        flow(text, **arguments)
