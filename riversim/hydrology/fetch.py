"""Saves a USGS gauge's daily mean discharge, through the dataretrieval package."""

import datetime
import logging
import os
import re
import tempfile
from pathlib import Path
from typing import Any

from riversim.errors import InputError, import_extra
from riversim.hydrology.gauges.usgs_json import cell_text
from riversim.tables import csv_text

_DISCHARGE, _DAILY_MEAN = "00060", "00003"
_COLUMNS = [
    *("monitoring_location_id", "time", "value", "unit_of_measure", "approval_status", "qualifier"),
    *("parameter_code", "statistic_id", "time_series_id"),
]


def site_number(site: str) -> str:
    """The digits of `13042500` or `USGS-13042500`."""
    match = re.fullmatch(r"(?:USGS[-: ]?)?([0-9]{8,15})", site.strip(), re.IGNORECASE)
    if match is None:
        mend = "Give its 8 to 15 digits with any leading zero, such as 13042500 or 06037500."
        raise InputError(f"'{site}' is not a USGS site number", mend=mend)
    return match[1]


def fetch_daily(
    site: str,
    path: Path,
    *,
    start: datetime.date | None = None,
    end: datetime.date | None = None,
    replace: bool = False,
) -> int:
    """Save the record as CSV, whole or not at all, and return its rows. A failed download is a ConnectionError."""
    number = site_number(site)
    if start and end and end < start:
        raise InputError(f"the end, {end}, is before the start, {start}", mend="Swap --start and --end.")
    if path.is_dir() or (path.exists() and not replace):
        mend = "Name another file with --out" + ("." if path.is_dir() else ", or give --replace.")
        raise InputError("this already exists", file=path, mend=mend)
    frame = _download(number, f"{start or '..'}/{end or '..'}" if start or end else None)
    if frame.empty:
        raise InputError(
            f"the USGS has no daily mean discharge for site {number}" + (" in those dates" if start or end else ""),
            mend="Check the number, and the gauge's period of record, at waterdata.usgs.gov.",
        )
    frame = frame.reindex(columns=_COLUMNS).astype(object)
    frame = frame.where(frame.notna(), None).map(cell_text).drop_duplicates().sort_values("time", kind="stable")
    _save(csv_text(frame.assign(value=frame["value"].map(_number).astype(object))), path)
    return len(frame)


def _number(cell: str) -> object:
    """A negative flow must be written as a number, or it would be marked as text that looks like a formula."""
    return float(cell) if re.fullmatch(r"-\d+(\.\d*)?", cell) else cell


def _download(number: str, interval: str | None) -> Any:
    """The package follows the pages, retries a busy service, and raises rather than return a part of the record."""
    logging.getLogger("dataretrieval").setLevel(logging.ERROR)  # it warns on import about geopandas, unused here
    package = import_extra("dataretrieval", "fetch")
    try:
        frame, _ = package.waterdata.get_daily(
            monitoring_location_id=f"USGS-{number}",
            parameter_code=_DISCHARGE,
            statistic_id=_DAILY_MEAN,
            time=interval,
            properties=_COLUMNS,
            skip_geometry=True,
            convert_type=False,
        )
    except package.ConfigurationError as error:
        raise InputError(f"the settings of the dataretrieval package are wrong: {error}") from error
    except package.DataRetrievalError as error:
        cause = error.__cause__ if isinstance(error, package.FanOutInterrupted) and error.__cause__ else error
        raise ConnectionError(
            f"the download of site {number} failed, and nothing was saved: {cause}\n"
            "  Try again later, or download the daily data from waterdata.usgs.gov and read that file."
        ) from error
    return frame


def _save(text: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".riversim-") as folder:
        draft = Path(folder) / "record.csv"
        draft.write_text(text, encoding="utf-8", newline="")
        os.replace(draft, path)
