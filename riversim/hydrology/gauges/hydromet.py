"""Reclamation's Hydromet: its web output, and its columns named by station and parameter, such as `HEII QD`."""

import re
from pathlib import Path

from riversim.errors import InputError

_BEGIN = re.compile(r"^[ \t\"]*(?:<\w+>)*BEGIN DATA\b.*$", re.MULTILINE | re.IGNORECASE)
_END = re.compile(r"^[ \t\"]*END DATA\b", re.MULTILINE | re.IGNORECASE)
_COLUMN = re.compile(r"(?!(?:obs|sim|mean|daily|flow|river|total|avg)_)([a-z][a-z0-9]{2,4})_([a-z]{1,2})")
_FLOWS = {"qd", "qj", "qt", "qu", "qx"}
_FLOWS_IN_WEB_OUTPUT = {"q", "qc", "id", "in"}  # elsewhere these endings mean other things
_OTHERS = {"fb", "gd", "gh", "gj", "hj", "hh", "mn", "mx", "ob", "pc", "pp", "pu", "se", "wf", "wy", "wz"}


def data_block(text: str, path: Path) -> str | None:
    """The lines between BEGIN DATA and END DATA, at their own line numbers. None if this is not such a page."""
    begin = _BEGIN.search(text, 0, 50_000)
    if begin is None:
        return None
    end = _END.search(text, begin.end())
    if end is None:
        raise InputError(
            "the data start with BEGIN DATA but there is no END DATA, so the download may have been cut short",
            file=path,
            mend="Download it again. If it is whole, add a last line that says END DATA.",
        )
    return "\n" * text.count("\n", 0, begin.end()) + text[begin.end() : end.start()]


def column_meaning(column: str, *, web_output: bool) -> tuple[str, str, str | None] | None:
    """The station, the quantity (flow, volume or other) and the unit of a column that is named Hydromet's way."""
    match = _COLUMN.fullmatch(column)
    if match is None:
        return None
    station, code = match[1].upper(), match[2]
    if code in _FLOWS or (web_output and code in _FLOWS_IN_WEB_OUTPUT):
        return station, "flow", "cfs"
    if code == "af" and web_output:
        return station, "volume", "af"
    return (station, "other", None) if web_output or code in _OTHERS else None
