"""The USGS's two JSON formats, WaterML and the Water Data API's GeoJSON, as tables with one value a row."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from riversim.errors import InputError
from riversim.tables import Table, TableOptions
from riversim.tables.cells import column_name
from riversim.tables.limits import check_size
from riversim.tables.numbers import parse_number

_AGAIN = "Download it again, or save the dates and flows as CSV."


def json_table(text: str, path: Path, options: TableOptions) -> tuple[Table, str]:
    """The values in a JSON reply, and the name of its format."""
    check_size(path, rows=text.count("{") // 2, cells=text.count(","))
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError) as error:
        problem = f"the JSON is damaged or cut short ({getattr(error, 'msg', 'it cannot be parsed')})"
        raise InputError(problem, file=path, line=getattr(error, "lineno", None), mend=_AGAIN) from None
    try:
        return _reply_table(reply, path, replace(options, decimal="point"))
    except (KeyError, IndexError, TypeError, AttributeError) as error:
        part = f"; it has no {error}" if isinstance(error, KeyError) else ""
        problem = f"this JSON is neither USGS WaterML nor the Water Data API's GeoJSON{part}"
        raise InputError(problem, file=path, mend=_AGAIN) from None


def _reply_table(reply: Any, path: Path, options: TableOptions) -> tuple[Table, str]:
    if isinstance(reply, list):
        return _table(reply, path, options), "JSON records"
    if "features" in reply:
        table = _table([feature["properties"] for feature in reply["features"]], path, options)
        if any(link.get("rel") == "next" for link in reply.get("links") or []):
            table.note(
                "This is one page of a longer reply: the service has more rows. `riversim flows fetch` gets all."
            )
        return table, "USGS Water Data GeoJSON"
    if "description" in reply and "code" in reply:
        problem = f"this is an error from the service, not data: {str(reply['description'])[:200]}"
        raise InputError(problem, file=path, mend=_AGAIN)
    all_series = reply.get("value", reply)["timeSeries"]
    table = _table([row for series in all_series for row in _waterml_rows(series)], path, options)
    sources = [series["sourceInfo"] for series in all_series]
    table.preamble = [f"USGS {site['siteCode'][0]['value']} {site.get('siteName', '')}" for site in sources]
    return table, "USGS WaterML JSON"


def _waterml_rows(series: Any) -> list[dict[str, object]]:
    """One series can hold a block of values for each sensor."""
    variable = series["variable"]
    settings = (variable.get("options") or {}).get("option") or []
    no_data = parse_number(str(variable.get("noDataValue")), "point")
    shared = {
        "site_no": series["sourceInfo"]["siteCode"][0]["value"],
        "parameter_code": variable["variableCode"][0]["value"],
        "statistic_id": next((each.get("optionCode") for each in settings if each.get("name") == "Statistic"), None),
        "unit_of_measure": (variable.get("unit") or {}).get("unitCode"),
    }
    return [
        shared
        | {
            "time_series_id": (block.get("method") or [{}])[0].get("methodID", number),
            "time": reading["dateTime"],
            "value": None if parse_number(str(reading.get("value")), "point") == no_data else reading.get("value"),
            "qualifier": reading.get("qualifiers"),
        }
        for number, block in enumerate(series["values"], start=1)
        for reading in block["value"]
    ]


def cell_text(value: object) -> str:
    """A JSON value as a cell: a list of qualifiers is joined by spaces."""
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value).strip()


def _table(rows: list[Any], path: Path, options: TableOptions) -> Table:
    if not rows:
        mend = "Check the site, the dates and the parameter (discharge is 00060), and download it again."
        raise InputError("the reply holds no values", file=path, mend=mend)
    keys = dict.fromkeys(key for row in rows for key in row)
    check_size(path, rows=len(rows), cells=len(rows) * len(keys), columns=len(keys))
    cells = {column_name(key): [cell_text(row.get(key)) for row in rows] for key in keys}
    return Table(path, cells, [0] * len(rows), options=options)
