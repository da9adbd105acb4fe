"""JSON Schemas of riversim's files as people write them, for editors to complete and check.

pydantic describes the data after loading. A file may also hold provenance in place of any value, numbers as text, a
path in place of the river, and a river that gives only what differs from the one it extends. The schemas are draft 7,
which editors' YAML plug-ins support. Names, units and contradictions are left to `riversim check`.
"""

import json
from typing import Any, get_args

from riversim.study.fields import LARGEST, Basis
from riversim.study.schema import StudySpec

Schema = dict[str, Any]

_DRAFT = "http://json-schema.org/draft-07/schema#"
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_NULL = {"type": "null"}
_TEXT = {"type": ["string", "number", "boolean"]}
_NUMBER_AS_TEXT = {"type": "string", "pattern": r"^\s*[-+]?[\d.][\d.,_]*([eE][-+]?\d+)?\s*$"}  # 1e-6, to YAML 1.1
_WITH_UNIT = {"type": "string", "pattern": r"^\s*[-+]?\.?\d"}
_YES_OR_NO = {"type": "string", "pattern": "^([Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|True|TRUE|False|FALSE)$"}
_NOTES: dict[str, Schema] = {
    "source": {"type": [*_TEXT["type"], "null"], "description": "Where the value comes from."},
    "basis": {"enum": [*get_args(Basis), None], "description": "Whether it was measured, fitted or assumed."},
    "range": {
        "type": ["array", "null"],
        "minItems": 2,
        "maxItems": 2,
        "description": "[lowest, highest]. Each replicate draws its own value.",
    },
}


def study_schema() -> Schema:
    writer = _Writer()
    return writer.finish(writer.mapping(writer.source, partial=False) | {"type": "object"}, "A riversim study")


def river_schema() -> Schema:
    """A river file holds the river's keys, at the top or under `river:`."""
    writer = _Writer()
    river = writer.river()
    nested = {"properties": {"format": {"const": 1}, "river": river}, "additionalProperties": False}
    body = {"type": "object", "if": {"required": ["river"]}, "then": nested, "else": river}
    return writer.finish(body, "A riversim river")


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


class _Writer:
    """Turns pydantic's schema into that of the file. `partial` is true inside a river that extends another."""

    def __init__(self) -> None:
        self.source = StudySpec.model_json_schema(by_alias=True)
        self.definitions: dict[str, Schema] = {}
        self._shared: dict[str, str] = {}

    def finish(self, body: Schema, title: str) -> Schema:
        return {"$schema": _DRAFT, "title": title, **body, "definitions": self.definitions}

    def river(self) -> Schema:
        choice = {
            "if": {"required": ["extends"]},
            "then": self.part("River", partial=True),
            "else": self.part("River", partial=False),
        }
        return {"anyOf": [{"type": "string", "description": "The path of a river file."}, {"type": "object"} | choice]}

    def part(self, name: str, *, partial: bool) -> Schema:
        own = name + "Changes" * partial
        if own not in self.definitions:
            self.definitions[own] = {}
            self.definitions[own] = self.plain(self.source["$defs"][name], partial=partial)
        return _reference(own)

    def value(self, node: Schema, *, partial: bool = False) -> Schema:
        """A value, bare or with its provenance."""
        bare = self._share(self.plain(node, partial=partial))
        noted = {
            "title": "a value with its source",
            "type": "object",
            "properties": {"value": bare, **{key: self._share(note) for key, note in _NOTES.items()}},
            "required": ["value"],
            "additionalProperties": False,
        }
        said = {key: node[key] for key in ("description", "default") if node.get(key) not in (None, "", [], {})}
        return said | {"anyOf": [bare, self._share(noted), *[_NULL] * partial]}

    def plain(self, node: Schema, *, partial: bool = False) -> Schema:
        if "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            return self.river() if name == "River" else self.part(name, partial=partial)
        if "anyOf" in node:
            if [option.get("type") for option in node["anyOf"][:2]] == ["number", "string"]:  # 14 in, 600 cfs, 5%
                return {"anyOf": [{"type": "number"}, _WITH_UNIT, *map(self.plain, node["anyOf"][2:])]}
            return {"anyOf": [self.plain(option, partial=partial) for option in node["anyOf"]]}
        if "enum" in node or "const" in node:
            return {"enum": node.get("enum") or [node["const"]]}
        match node.get("type"):
            case "object":
                return self.mapping(node, partial=partial)
            case "array":
                return self._list(node)
            case "number" | "integer":
                return {"anyOf": [{"type": node["type"]} | _bounds(node), _NUMBER_AS_TEXT]}
            case "boolean":
                return {"anyOf": [{"type": "boolean"}, _YES_OR_NO]}
            case "string":
                return _TEXT
        return {"type": node["type"]} if "type" in node else {}

    def mapping(self, node: Schema, *, partial: bool) -> Schema:
        """One that needs no key may be left blank."""
        required = [] if partial else node.get("required", [])
        schema: Schema = {"type": "object" if required or node.get("minProperties") else ["object", "null"]}
        schema |= {key: node[key] for key in ("description", "maxProperties") if key in node}
        if "properties" in node:
            keys = sorted(node["properties"], key=lambda key: key in _NOTES)
            schema["properties"] = {key: self.value(node["properties"][key], partial=partial) for key in keys}
        others = node.get("additionalProperties", True)
        schema["additionalProperties"] = self.value(others, partial=partial) if isinstance(others, dict) else others
        return schema | ({"required": required} if required else {})

    def _list(self, node: Schema) -> Schema:
        """A list is replaced whole, so its items are never partial."""
        items = list(map(self.value, node["prefixItems"])) if "prefixItems" in node else self.value(node["items"])
        return {"type": "array", "items": items} | {key: node[key] for key in ("minItems", "maxItems") if key in node}

    def _share(self, schema: Schema) -> Schema:
        """Equal schemas are written once."""
        if "$ref" in schema:
            return schema
        name = self._shared.setdefault(json.dumps(schema), f"value{len(self._shared)}")
        self.definitions[name] = schema
        return _reference(name)


def _bounds(node: Schema) -> Schema:
    found = {name: node.get(short, node.get(name)) for short, name in _BOUNDS.items()}
    return {name: bound for name, bound in found.items() if bound is not None and abs(bound) < LARGEST}
