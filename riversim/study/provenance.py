"""Where numbers come from: `{value: 0.55, basis: assumed, source: …, range: [0.4, 0.7]}` in place of any value."""

from dataclasses import dataclass
from typing import Any, get_args

from riversim.errors import suggest
from riversim.study.document import Document, Key
from riversim.study.fields import Basis
from riversim.study.hints import key_mend

_KEYS = ("value", "source", "basis", "range")
_WHAT_VALUE_IS = (
    "`value` only gives one number a source, as in `min_length: {value: 14 in, source: …}`. "
    "In a rule, a number has a key of its own, such as `fixed` or `set`."
)
_NAMES_INSIDE = ("alternatives", "measures", "goals", "sections", "flows", "flow_metrics", "hypotheses", "vary")


@dataclass(frozen=True)
class Note:
    source: str | None = None
    basis: str | None = None
    range: tuple[Any, Any] | None = None  # as written


def is_annotated(data: Any, key: Key) -> bool:
    return isinstance(data, dict) and "value" in data and bool(key) and key[-1] not in _NAMES_INSIDE


def take_notes(document: Document) -> tuple[Any, dict[Key, Note]]:
    """The data with bare values in place of annotated ones, and the annotations by key."""
    notes: dict[Key, Note] = {}

    def strip(data: Any, key: Key) -> Any:
        if key[::2] == ("hypotheses", "set") or key[1:2] == ("vary",):  # their notes belong where they will be set
            return data
        if is_annotated(data, key):
            notes[key] = _note(document, data, key)
            return data["value"]
        if isinstance(data, dict):
            return {name: strip(child, (*key, name)) for name, child in data.items()}
        if isinstance(data, list):
            return [strip(child, (*key, index)) for index, child in enumerate(data)]
        return data

    return strip(document.data, ()), notes


def _note(document: Document, data: dict[str, Any], key: Key) -> Note:
    for name in data:
        if name not in _KEYS:
            mend = f"{key_mend(name, data[name], _KEYS)} {_WHAT_VALUE_IS}"
            raise document.error((*key, name), f"unknown key '{name}' beside 'value'", mend)
    basis, source, ends = data.get("basis"), data.get("source"), data.get("range")
    if basis is not None and basis not in get_args(Basis):
        raise document.error((*key, "basis"), f"'{basis}' is not a basis", suggest(basis, get_args(Basis)))
    if ends is not None and not (isinstance(ends, list) and len(ends) == 2):
        raise document.error((*key, "range"), "a range has two ends", "Write [lowest, highest].")
    if isinstance(source, list | dict):
        raise document.error((*key, "source"), "a source is a line of text", "Put it in quotes.")
    return Note(None if source is None else str(source), basis, None if ends is None else (ends[0], ends[1]))
