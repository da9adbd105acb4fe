"""What `sweep`, `optimize` and `sensitivity` share: flags that stand for their block's keys, and their output."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from riversim.errors import InputError

if TYPE_CHECKING:
    from riversim.report.search import SearchReport
    from riversim.study.loading import Study

_FORMS = "Write PATH=LOW:HIGH, PATH=LOW:HIGH:STEPS or PATH=A,B,C, in quotes if it has spaces."


def with_flags(study: "Study", block: str, flags: Mapping[str, tuple[str, Any]]) -> "Study":
    """The study with keys of one block replaced. `flags` gives each key's flag, and its value or None."""
    from riversim.study.document import Place
    from riversim.study.loading import Change

    changes = [
        Change(f"{block}.{key}", value, Place(flag)) for key, (flag, value) in flags.items() if value is not None
    ]
    return study.with_changes(changes) if changes else study


def varied(flags: Sequence[str] | None) -> dict[str, Any] | None:
    """The `vary` key that some --vary flags stand for."""
    found: dict[str, Any] = {}
    for flag in flags or ():
        path, _, text = (part.strip() for part in flag.partition("="))
        if not (path and text):
            raise InputError(f"'{flag}' gives no values", file="--vary", mend=_FORMS)
        name = path[-120:]  # the longest that a name can be
        if name in found:
            raise InputError(f"'{path}' is given twice", file="--vary", mend="Keep one of the two.")
        found[name] = {"path": path} | _values(text)
    return found or None


def _values(text: str) -> dict[str, Any]:
    from riversim.study.document import parse_value

    if ":" in text and not text.startswith(("[", "{")):
        parts = [part.strip() for part in text.split(":")]
        if len(parts) <= 3 and all(re.match(r"[-+.\d]", part) for part in parts):
            return dict(zip(("from", "to", "steps"), parts, strict=False))
        if not re.search(r"[A-Za-z]:[\\/]", text):  # a Windows path
            raise InputError(f"'{text}' is not a range", file="--vary", mend=_FORMS)
    if re.search(r"\d,0\d\d(?!\d)", text):
        raise InputError(f"'{text}' could be read two ways", file="--vary", mend="Write 5000, not 5,000.")
    whole = re.fullmatch(r"\[[^\[\]]*\]|\[\s*[\[{].*[\]}]\s*\]", text) and not re.fullmatch(r"\[[^\[]*\]\s*,.*", text)
    return {"values": parse_value(text if whole else f"[{text}]", "--vary").data}


def show(report: "SearchReport", page: Path) -> None:
    from riversim.cli.terminal import Terminal

    terminal = Terminal()
    terminal.say(report.title, "bold")
    for sentence in report.finding:
        terminal.say(sentence)
    for table in report.summary:
        terminal.table(table)
    terminal.warnings(report.warnings)
    terminal.say()
    terminal.path("The report is", page)
