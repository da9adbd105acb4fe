"""Paths to values, such as `river.species.rainbow.survival.0.annual`: reading them, and setting what they name."""

import copy
import re
from collections.abc import Iterable, Mapping
from typing import Any

from riversim.errors import InputError, suggest
from riversim.study.document import Document, Key, Place, dotted
from riversim.study.fields import Part

_NAMED_BY_USERS = ("alternatives", "measures", "goals", "hypotheses", "species", "sections", "flows", "flow_metrics")


_OF_THE_RIVER = ("seasons", "sections", "flows", "flow_metrics", "reservoir", "species")


def _words(path: str) -> list[str]:
    return re.sub(r"\[(\d+)\]", r".\1", path.strip()).split(".")


def _next_name(words: list[str], names: Iterable[str]) -> int:
    """How many words make the next key. A user's name may hold dots."""
    known = set(names)
    return next((count for count in range(len(words), 1, -1) if ".".join(words[:count]) in known), 1)


def _children(node: Any) -> dict[str, Any]:
    if isinstance(node, Part):
        return {name.rstrip("_"): child for name, child in node.__dict__.items()}
    if isinstance(node, list | tuple):
        return {str(index): child for index, child in enumerate(node)}
    return node if isinstance(node, dict) else {}


def find(spec: Part, path: str | Key) -> Key:
    """The key of a value that the validated study has. The index of a list of one may be left out."""
    words = _words(path) if isinstance(path, str) else [str(word) for word in path]
    node: Any = spec
    key: Key = ()
    while words:
        children, listed = _children(node), isinstance(node, list | tuple)
        if listed and len(node) == 1 and not words[0].isdigit():
            words = ["0", *words]
        count = _next_name(words, children)
        name, words = ".".join(words[:count]), words[count:]
        if children.get(name) is None:
            choices = [name for name, child in children.items() if child is not None]
            problem = f"there is no '{name}' in {dotted(key) or 'the study'}"
            raise InputError(problem, key=path if isinstance(path, str) else dotted(path), mend=suggest(name, choices))
        node, key = children[name], (*key, int(name) if listed else name)
    return key


def value_at(spec: Part, key: Key) -> Any:
    node: Any = spec
    for name in key:
        node = _children(node)[str(name)]
    return node


def with_values(node: Any, values: Mapping[Key, Any]) -> Any:
    """A copy with values put in unchecked. The engine takes an array, one entry a parameter set, for any float."""
    if not values:
        return node
    if () in values:
        return values[()]
    below: dict[Any, dict[Key, Any]] = {}
    for key, value in values.items():
        below.setdefault(key[0], {})[key[1:]] = value
    if isinstance(node, Part):
        names = {name.rstrip("_"): name for name in node.__dict__}
        return node.model_copy(
            update={names[name]: with_values(getattr(node, names[name]), rest) for name, rest in below.items()}
        )
    if isinstance(node, dict):
        return {name: with_values(child, below.get(name, {})) for name, child in node.items()}
    return type(node)(with_values(child, below.get(index, {})) for index, child in enumerate(node))


def as_written(data: Any, key: Key) -> tuple[Key, Any]:
    """The longest part of a validated study's `key` that the file spells out, and the data there."""
    found: Key = ()
    for name in key:
        in_list = isinstance(data, list) and isinstance(name, int) and name < len(data)
        if in_list or (isinstance(data, dict) and name in data):
            data, found = data[name], (*found, name)
        elif name != 0:  # 0 is a single item that stands for a list of one
            break
    return found, data


def set_value(document: Document, path: str, value: Any, origin: Place) -> Key:
    """Set, add or (with None) remove a value in a document, as if it had been written at `origin`. Gives its key."""

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(problem, file=origin.file, line=origin.line, key=path, mend=mend)

    words = _words(path)
    if words[0] in _OF_THE_RIVER:
        raise refuse(f"'{words[0]}' is a key of the river", f"Write river.{path.strip()}")
    node, key = document.data, ()
    name: Any
    while True:
        if isinstance(node, list):
            if len(node) == 1 and not words[0].isdigit():
                words = ["0", *words]
            if not words[0].isdecimal() or int(words[0]) >= len(node) + (len(words) == 1):
                raise refuse(f"{dotted(key)} has no item '{words[0]}'", f"It has {len(node)}, counted from 0.")
            name, words = int(words[0]), words[1:]
            node.extend([None] * (name == len(node)))
        elif isinstance(node, dict):
            if words[0] == "0" and "0" not in node and len(words) > 1:
                words = words[1:]
            count = _next_name(words, node)
            name, words = ".".join(words[:count]), words[count:]
            if words and name not in node and key and key[-1] in _NAMED_BY_USERS:
                raise refuse(f"there is no '{name}' in {dotted(key)}", suggest(name, node))
        else:
            raise refuse(f"{dotted(key)} is a single value, with no '{words[0]}' in it", "Shorten the path.")
        key = (*key, name)  # type: ignore[assignment]
        if not words:
            break
        if (node[name] if isinstance(node, list) else node.get(name)) is None:
            node[name] = [{}] if words[0] == "0" else {}
            document.places[key] = origin
        node = node[name]
    document.places = {other: place for other, place in document.places.items() if other[: len(key)] != key}
    document.places[key] = origin
    node[name] = copy.deepcopy(value)
    if value is None and isinstance(node, dict) and key[:-1] != ("alternatives",):
        del node[name]
    return key
