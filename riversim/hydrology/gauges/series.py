"""Lists the series in a table, by site and column, with what each seems to measure."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from riversim.hydrology.gauges import hydromet, usgs
from riversim.hydrology.gauges.flow_units import quantity_of, unit_in, words
from riversim.hydrology.gauges.timing import TimeColumns, first_of, sample
from riversim.tables import Table
from riversim.tables.cells import column_name
from riversim.tables.limits import SMALLER

MAX_SERIES = 20_000
_SITE_NAMES = (
    *("site_no", "monitoring_location_id", "station_id", "site_id", "site_number", "station_number", "station_no"),
    *(
        "station_nbr",
        "gauge_id",
        "gage_id",
        "staid",
        "site",
        "station",
        "gauge",
        "gage",
        "location",
        "site_name",
        "station_name",
    ),
)
_PARAMETER_NAMES = ("parameter_code", "parameter_cd", "parm_cd")
_STATISTIC_NAMES = ("statistic_id", "stat_cd")
_DESCRIBING = ("object.slot", "object_name", "slot_name", "parameter", "param", "variable", "sensor_type", "node")
_NUMBERING = ("run_number", "trace_number", "trace", "scenario", "sensor_number", "duration")
_VALUE_NAMES = ("value", "slot_value", "result", "values", "mean_va")
UNIT_NAMES = ("unit_of_measure", "unit", "units")

_DIGIT = re.compile(r"\d")
_FLOW_WORD = re.compile(
    r"\w*(flows?|discharge)|q|q(obs|sim|mean)|releases?|runoff|spill|debit|abfluss|durchfluss|caudal"
)
_STORAGE_WORD = re.compile(r"storage|contents?")
_OTHER_WORD = re.compile(
    r"\w*temp|temperature|stage|stg|height|ht|gh|level|elev|elevation|depth|precip\w*|rain\w*|evap\w*|snow|swe|velocity"
    r"|conduct\w+|turbidity|ph|oxygen|lat\w*|lon|longitude|year|yr|wy|month|day|doy|julian|week|index|id|row|ft|feet"
)
_REMARK_WORD = re.compile(r"cd|code|flags?|quality|qual|qualifiers?|grade|symbol|sym|status|count|notes?|comments?")
_EXTREME_WORD = re.compile(r"max|maximum|min|minimum|peak")


@dataclass(frozen=True)
class Meaning:
    """What a series measures: flow, volume, other or unknown."""

    quantity: str
    unit: str | None = None  # as the file declares it
    usual_unit: str | None = None  # as the agency's custom implies it
    certain: bool = False  # from a code or a declared unit, not from a word in the name
    extreme: bool = False  # a day's maximum or minimum, and not its mean


@dataclass(frozen=True)
class Series:
    """One column's values at one site."""

    site: str | None
    label: str  # what `--column` takes
    column: str
    rows: np.ndarray
    description: str  # every name that the file gives it
    meaning: Meaning
    empty: bool


def list_series(table: Table, time_columns: TimeColumns, *, hydromet_page: bool) -> list[Series]:
    """Wide tables have a column a series; long ones have one column of values, and others that say what each row is."""
    site = first_of(table, _SITE_NAMES) or (table.find("id") if table.has("param") else None)
    keys = (*_PARAMETER_NAMES, *_STATISTIC_NAMES, *_DESCRIBING, *_NUMBERING, "time_series_id")
    key_columns = list(dict.fromkeys(filter(None, map(table.find, keys))))
    value = first_of(table, _VALUE_NAMES) if key_columns else None
    taken = {*time_columns.names, *key_columns, site, first_of(table, UNIT_NAMES)}
    columns = [value] if value else [column for column in table.columns if column not in taken]
    groups = _groups(table, [site, *key_columns], len(columns))
    varying = _varying_keys(list(groups), key_columns)
    repeated = {name for name, count in Counter(map(column_name, table.headings.values())).items() if count > 1}
    found = []
    for column in columns:
        cells = table.cells(column)
        numeric = _is_numeric(table, column) and not _counts_rows(table, column)
        coded = hydromet.column_meaning(column, web_output=hydromet_page)
        heading = table.headings[column]
        if column_name(heading) in repeated:  # the table calls them flow and flow_2
            heading = f"{column}_1" if column in repeated else column
        for (site_code, *key_cells), rows in groups.items():
            facts = dict(zip(key_columns, key_cells, strict=True))
            shown = [_key_label(key, facts[key]) for key in varying]
            label = " ".join(filter(None, shown if value and any(shown) else [heading, *shown]))
            names = [
                table.headings[column],
                table.groups.get(column, ""),
                *(_key_label(*fact) for fact in facts.items()),
            ]
            meaning = _meaning(table, column, facts, rows, coded)
            empty = not (numeric and any(_DIGIT.search(cells[row]) for row in rows))
            station = site_code or (coded[0] if coded else None)
            found.append(Series(station, label, column, rows, " ".join(names), meaning, empty))
    return found


def _groups(table: Table, keys: list[str | None], columns: int) -> dict[tuple[str, ...], np.ndarray]:
    """The rows of each site and kind of value."""
    cells = [table.cells(key) if key else [""] * len(table) for key in keys]
    if len(named := set(cells[0]) - {""}) == 1:  # a site that is written on the first row alone
        cells[0] = [named.pop()] * len(table)
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*cells, strict=True)):
        rows.setdefault(key, []).append(row)
    if len(rows) * columns > MAX_SERIES:
        raise table.error(None, None, f"the table is past the limit of {MAX_SERIES:,} series", SMALLER)
    return {key: np.array(members) for key, members in rows.items()}


def _varying_keys(groups: list[tuple[str, ...]], key_columns: list[str]) -> list[str]:
    """The fewest keys that tell the series of a site apart."""
    kept = [0]
    for place in range(1, len(key_columns) + 1):
        before, after = (
            {tuple(group[each] for each in places) for group in groups} for places in (kept, [*kept, place])
        )
        if len(after) > len(before):
            kept.append(place)
    return [key_columns[place - 1] for place in kept[1:]]


def _key_label(key: str, cell: str) -> str:
    if key in (*_PARAMETER_NAMES, *_STATISTIC_NAMES) and cell.isdigit():
        return cell.zfill(5)  # a spreadsheet drops the zeros
    return f"{key.removesuffix('_number')} {cell}" if key in _NUMBERING else str(cell)


def _is_numeric(table: Table, column: str) -> bool:
    """Words such as Ice may fill much of a column of numbers, but there are few different ones."""
    distinct = list(dict.fromkeys(table.cells(column)[:: 1 + len(table) // 5000]))[:300] + sample(table, column)
    with_digits = {cell for cell in distinct if _DIGIT.search(cell)}
    numbers = [cell for cell in with_digits if re.fullmatch(r"\W*[eE]?[\d\W]+(?:[eE][-+]?\d+)?[ \w]{0,5}", cell)]
    return 2 * len(numbers) >= len(with_digits) > 0 and not all(":" in cell or cell.count("-") > 1 for cell in numbers)


def _counts_rows(table: Table, column: str) -> bool:
    """The row numbers that R and pandas put first, under no heading."""
    unnamed = re.fullmatch(r"column_1|unnamed:?_0|\.\.\.1", column)
    return bool(unnamed) and len(table.columns) > 2 and all(cell.isdigit() for cell in sample(table, column))


def _meaning(
    table: Table, column: str, facts: dict[str, str], rows: np.ndarray, coded: tuple[str, str, str | None] | None
) -> Meaning:
    about = " ".join(facts[key] for key in facts if key in _DESCRIBING)
    name = words(f"{table.headings[column]} {about}")
    if any(map(_REMARK_WORD.fullmatch, name[-1:] if not about else [])):
        return Meaning("other")
    unit = _declared_unit(table, column, rows, about)
    extreme = any(map(_EXTREME_WORD.fullmatch, name))
    if codes := _usgs_codes(table, column, facts):
        quantity, implied = usgs.PARAMETERS.get(codes[0], ("other", None))
        return Meaning(quantity, unit or implied, certain=True, extreme=extreme or codes[1] in usgs.EXTREMES)
    if facts.get("param") in ("1", "2") and table.has("sym"):  # the Water Survey of Canada's discharge and level
        return Meaning("flow", "m3/s", certain=True) if facts["param"] == "1" else Meaning("other", certain=True)
    if coded and not (unit and quantity_of(unit) == "flow"):
        return Meaning(coded[1], unit, coded[2], extreme=column.endswith("_qx"))
    quantity = _quantity_named(name, unit)
    usual = "cfs" if table.has("agency_cd") and re.fullmatch("flow(_inst)?", column) else None  # R's renameNWISColumns
    return Meaning(quantity, unit, usual, certain=unit is not None and quantity_of(unit) != "volume", extreme=extreme)


def _quantity_named(name: list[str], unit: str | None) -> str:
    if unit and quantity_of(unit) != "volume":
        return quantity_of(unit)
    if any(map(_STORAGE_WORD.fullmatch, name)):
        return "volume"
    rivers = {word for word, following in pairwise(name) if following in ("creek", "river", "fork")}  # Snow Creek
    others = {word for word in name if _OTHER_WORD.fullmatch(word)} - rivers
    if any(map(_FLOW_WORD.fullmatch, name)):
        return "other" if others - {"day", "month", "ft", "feet", "id"} else "flow"
    if unit:
        return "volume"
    return "other" if others else "unknown"


def _usgs_codes(table: Table, column: str, facts: dict[str, str]) -> tuple[str, str] | None:
    parameter = next((facts[key] for key in _PARAMETER_NAMES if facts.get(key, "").isdigit()), None)
    if parameter and column in _VALUE_NAMES:
        return parameter.zfill(5), next((facts[key].zfill(5) for key in _STATISTIC_NAMES if key in facts), "")
    return usgs.column_codes(column, table)


def _declared_unit(table: Table, column: str, rows: np.ndarray, about: str) -> str | None:
    """From the heading, a row of units, or a column of units."""
    under = table.units.get(column, "")
    if unit := unit_in(table.headings[column]) or unit_in(under):
        return unit
    units = first_of(table, UNIT_NAMES)
    if units and (column in _VALUE_NAMES or any(map(_FLOW_WORD.fullmatch, words(column)))):
        cells = table.cells(units)
        if written := next(filter(None, (cells[row] for row in rows.tolist())), None):
            return unit_in(written) or written
    return unit_in(about) or unit_in(table.groups.get(column, ""))
