"""The USGS's codes for parameters and statistics, as they stand in RDB, WaterML, the API and dataRetrieval."""

import re

from riversim.tables import Table

PARAMETERS = {  # quantity and unit
    "00060": ("flow", "cfs"),
    "00061": ("flow", "cfs"),
    "72137": ("flow", "cfs"),  # with the tide filtered out
    "30208": ("flow", "m3/s"),
    "30209": ("flow", "m3/s"),
    "00054": ("volume", "af"),
    "72036": ("volume", "kaf"),
}
EXTREMES = {"00001": "maximum", "00002": "minimum"}
_STATISTIC = re.compile(r"0000\d|00011|0002[1-4]|3\d{4}")


def is_usgs(table: Table) -> bool:
    """Whether the table has the columns that the USGS puts on every row."""
    return table.has("site_no") or table.has("agency_cd") or table.has("monitoring_location_id")


def column_codes(column: str, table: Table) -> tuple[str, str] | None:
    """Parameter and statistic in a name such as 149640_00060_00003, X_00060_00003 or 00060_Mean."""
    codes = re.findall(r"(?<!\d)\d{5}(?!\d)", column)
    statistic = codes.pop() if len(codes) > 1 and _STATISTIC.fullmatch(codes[-1]) else ""
    if codes and (codes[-1].startswith("000") or statistic or is_usgs(table)):
        return codes[-1], statistic
    return None


def site_name(site: str, table: Table) -> str | None:
    """From a comment such as `USGS 13042500 HENRYS FORK NR ISLAND PARK ID`."""
    number = site.rpartition("-")[2].lstrip("0")
    pattern = re.compile(rf"[#\s]*USGS 0*{re.escape(number)} (.+)")
    return next((match[1].strip() for line in table.preamble if (match := pattern.fullmatch(line))), None)
