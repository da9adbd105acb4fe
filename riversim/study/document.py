"""YAML text to plain data, with the line of every key, and back.

YAML's own guesses are never used. A scalar becomes a number only if that number prints as the same text; everything
else stays text, and the schema reads it as the type that the key calls for. So `no`, `010` and `15:1` are safe.
"""

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from riversim.errors import InputError

MAX_BYTES = 1_000_000
MAX_ALIASES = 200
MAX_VALUES = 100_000
MAX_DEPTH = 30

Key = tuple[str | int, ...]

_Loader: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INDENT = re.compile(r"^[ \xa0]+", re.MULTILINE)  # text pasted from a page or an e-mail has no-break spaces
_NUMBER = re.compile(r"-?\d{1,18}(\.\d+)?(e[-+]\d+)?")


@dataclass(frozen=True)
class Place:
    """Where a key was written."""

    file: str
    line: int | None = None


@dataclass
class Document:
    data: Any
    places: dict[Key, Place] = field(default_factory=dict)
    rivers: list[tuple[Place, str, Path]] = field(default_factory=list)  # river files read in: where named, how, which

    def place(self, key: Key) -> Place:
        """The place of `key`, or of the nearest key above it that was written."""
        while key and key not in self.places:
            key = key[:-1]
        return self.places[key]

    def error(self, key: Key, problem: str, mend: str | None = None) -> InputError:
        place = self.place(key)
        return InputError(problem, file=place.file, line=place.line, key=dotted(key) or None, mend=mend)


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def read_text(path: Path) -> str:
    """A text file as editors save it: UTF-8, or UTF-16, or else Windows-1252."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        problem = "this is a folder, not a file" if path.is_dir() else "the file cannot be opened"
        raise InputError(problem, file=path, mend="Check the path and its spelling.") from error
    return decode(raw, str(path))


def decode(raw: bytes, file: str) -> str:
    if len(raw) > MAX_BYTES:
        raise InputError("the file is larger than the limit of 1 MB", file=file, mend="Keep data in table files.")
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace")
    for zeros, encoding in ((raw[1:8:2], "utf-16-le"), (raw[0:8:2], "utf-16-be")):
        if zeros == bytes(4):
            return raw.decode(encoding, errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if not raw.decode("utf-8", errors="ignore").isascii():
            line, mend = raw.count(b"\n", 0, error.start) + 1, "Type the odd letter again, and save the file as UTF-8."
            raise InputError(
                "this line is not UTF-8 text, though others are", file=file, line=line, mend=mend
            ) from None
        return raw.decode("cp1252", errors="replace")


def read_document(path: Path) -> Document:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, file: str) -> Document:
    """Read a file that must hold keys and values."""
    document = parse_value(text, file)
    if document.data is None:
        raise InputError("the file is empty", file=file, line=1, mend="Start from a copy: riversim init EXAMPLE DIR")
    if not isinstance(document.data, dict):
        raise InputError(
            "this is not a YAML file of keys and values", file=file, line=1, mend="Write `key: value` lines."
        )
    return document


def parse_value(text: str, file: str) -> Document:
    """Read any YAML value."""
    text = _INDENT.sub(lambda indent: " " * len(indent[0]), text)
    try:
        _screen(text, file)
        node = yaml.compose(text, Loader=_Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        opened = f" (in what begins on line {error.context_mark.line + 1})" if error.context_mark else ""
        raise InputError(
            f"this is not valid YAML: {error.problem}{opened}",
            file=file,
            line=mark.line + 1 if mark else None,
            mend="Indent with spaces, not tabs; close every bracket; put quotes round text that holds a colon or a #.",
        ) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError("this is not a text file", file=file, mend="Save it as plain text, in UTF-8.") from error
    builder = _Builder(file)
    return Document(None if node is None else builder.build(node, ()), builder.places)


def _screen(text: str, file: str) -> None:
    """Refuse tags, deep nesting and floods of aliases before anything is built."""
    depth = aliases = 0
    for event in yaml.parse(text, Loader=_Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if getattr(event, "tag", None):
            problem, mend = "YAML tags (!…) are not allowed", "Remove the tag, or put the text in quotes."
        elif depth > MAX_DEPTH:
            problem, mend = f"the nesting is deeper than the limit of {MAX_DEPTH}", "Check the brackets."
        elif aliases > MAX_ALIASES:
            problem, mend = f"there are more aliases than the limit of {MAX_ALIASES}", "Write the values out."
        else:
            continue
        raise InputError(problem, file=file, line=event.start_mark.line + 1 if event.start_mark else None, mend=mend)


def _scalar(node: yaml.ScalarNode) -> Any:
    text = node.value
    if node.style:
        return text
    if text in _WORDS:
        return _WORDS[text]
    if _NUMBER.fullmatch(text):
        number = int(text) if text.lstrip("-").isdigit() else float(text)
        if str(number) == text:
            return number
    return text


class _Builder:
    def __init__(self, file: str) -> None:
        self.file = file
        self.places: dict[Key, Place] = {(): Place(file, 1)}
        self.values = 0

    def _refuse(self, node: yaml.Node, key: Key, problem: str, mend: str) -> InputError:
        return InputError(
            problem, file=self.file, line=node.start_mark.line + 1, key=dotted(key[:8]) or None, mend=mend
        )

    def build(self, node: yaml.Node, key: Key, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            problem = (
                f"with its aliases expanded, the file is past the limit of {MAX_VALUES:,} values or {MAX_DEPTH} levels"
            )
            raise self._refuse(node, key, problem, "Use fewer aliases, and none inside its own anchor.")
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if isinstance(node, yaml.SequenceNode):
            return [self._child(item, item, (*key, index), depth) for index, item in enumerate(node.value)]
        return self._mapping(node, key, depth)

    def _child(self, name: yaml.Node, node: yaml.Node, key: Key, depth: int) -> Any:
        self.places[key] = Place(self.file, name.start_mark.line + 1)
        return self.build(node, key, depth + 1)

    def _mapping(self, node: yaml.Node, key: Key, depth: int) -> dict[str, Any]:
        data: dict[str, Any] = {}
        lines: dict[str, int] = {}
        for name, value in sorted(node.value, key=lambda pair: pair[0].value != "<<"):  # merged keys give way
            if not isinstance(name, yaml.ScalarNode):
                raise self._refuse(name, key, "a key must be a plain name", "Check the brackets and colons.")
            if name.value in lines:
                problem = f"the key '{name.value}' is repeated; it is also on line {lines[name.value]}"
                raise self._refuse(name, (*key, name.value), problem, "Keep one of the two, or rename one.")
            lines[name.value] = name.start_mark.line + 1
            if name.value != "<<":
                data[name.value] = self._child(name, value, (*key, name.value), depth)
                continue
            for merged in reversed(value.value) if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(merged, yaml.MappingNode):
                    raise self._refuse(name, key, "`<<` takes an alias of keys and values", "Write `<<: *name`.")
                data |= self.build(merged, key, depth + 1)
        return data


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_text(dumper: yaml.SafeDumper, text: str) -> yaml.Node:
    """Numbers that were kept as text, such as 0.50, go back without quotes."""
    spelt_number = re.fullmatch(r"-?\d+\.\d+(e[-+]\d+)?", text) and str(float(text)) != text
    return dumper.represent_scalar("tag:yaml.org,2002:" + ("float" if spelt_number else "str"), text)


_Dumper.add_representer(str, _represent_text)
_Dumper.add_multi_representer(float, lambda dumper, value: dumper.represent_float(float(value)))


def dump_document(data: Any) -> str:
    """Plain data as YAML that `parse_document` reads back with the same meaning."""
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=116)
