"""Opens a flow file as a table, whichever agency or program wrote it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from riversim.errors import InputError
from riversim.hydrology.gauges import hydromet
from riversim.hydrology.gauges.usgs_json import json_table
from riversim.tables import Table, TableOptions
from riversim.tables.decoding import decode
from riversim.tables.limits import read_bytes
from riversim.tables.reading import is_json, text_table, workbook_table
from riversim.tables.workbooks import is_workbook

HYDROMET_PAGE = "Reclamation Hydromet"


def open_flow_file(path: Path, *, expect: Sequence[str], options: TableOptions) -> tuple[Table, str]:
    """The file's table, and the name of its format."""
    content = read_bytes(path)
    if is_workbook(content):
        return workbook_table(content, path, expect=expect, options=options), "Excel workbook"
    text, notes = decode(content, path, options.encoding)
    del content
    if is_json(text):
        return json_table(text, path, options)
    if "END_PACKAGE_PREAMBLE" in text[:5000]:
        mend = "Export the slot from RiverWare as CSV or to Excel."
        raise InputError("this is a RiverWare data file (RDF), not a table", file=path, mend=mend)
    block = hydromet.data_block(text, path)
    is_riverware = bool(re.match(r"[^\n]*Object\.Slot", text[:2000]))
    if block or is_riverware:  # both always put the month first
        options = replace(options, dates=options.dates or "month-first")
    table = text_table(block or text, path, expect=expect, options=options, notes=notes)
    return table, HYDROMET_PAGE if block else "RiverWare CSV" if is_riverware else _table_format(table)


def _table_format(table: Table) -> str:
    if table.has("monitoring_location_id"):
        return "USGS Water Data CSV"
    if table.has("site_no"):
        return "USGS RDB" if table.conventions.separator == "\t" else "USGS table"
    return "table"
