"""Validate a document against a schema, and word what pydantic finds for someone who is no programmer."""

from typing import Any, TypeVar

from pydantic import ValidationError

from riversim.errors import InputError
from riversim.study.document import Document, Key
from riversim.study.fields import Mistake, Part, walk
from riversim.study.hints import nearest_choice
from riversim.study.paths import as_written

SomePart = TypeVar("SomePart", bound=Part)

_BOUNDS = {
    "greater_than": ("gt", "too small", "above"),
    "greater_than_equal": ("ge", "too small", "of at least"),
    "less_than": ("lt", "too large", "below"),
    "less_than_equal": ("le", "past the limit", "of at most"),
}
_KINDS = {
    "float": ("a number", "Write digits with a decimal point, without a unit or separators."),
    "finite": ("a finite number", "Write digits."),
    "int": ("a whole number", "Write digits, without separators."),
    "bool": ("true or false", "Write true or false."),
    "string": ("text", "Write a name, or put the text in quotes."),
    "list": ("a list", "Write [first, second], or one `- item` a line."),
    "tuple": ("a list", "Write it in square brackets, such as [8 in, 16 in]."),
    "dict": ("a set of names and values", "Write `name: value` lines, or {name: value}."),
    "model": ("a set of keys and values", "Write `key: value` lines, or {key: value}."),
}


def validate(schema: type[SomePart], data: Any, document: Document) -> SomePart:
    """`data` as `schema`, each part knowing its key. `document` says where things were written."""
    try:
        spec = schema.model_validate(data)
    except ValidationError as error:
        found = error.errors()
        # Where a word or a list will do, the complaint about the list is the one that helps.
        first = next((item for item in found if not str(item["loc"][-1:]).count("literal[")), found[0])
        written = as_written(data, first["loc"])[1]  # before any unit was converted
        shown = first | {"input": written} if isinstance(written, str) and first["type"] in _BOUNDS else first
        raise located(as_mistake(shown), document) from None
    walk(spec, _stamp)
    return spec


def located(mistake: Mistake, document: Document) -> InputError:
    key, _ = as_written(document.data, mistake.at)
    return document.error(key, mistake.problem, mistake.mend)


def _stamp(key: Key, value: Any) -> None:
    if isinstance(value, Part):
        value._key = key


def as_mistake(error: Any) -> Mistake:
    key = tuple(name for name in error["loc"] if not str(name).startswith(("list[", "literal[", "[key]")))
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    shown = f"'{value}'"[:60] if isinstance(value, str | int | float) else "this"
    if isinstance(context.get("error"), Mistake):
        return Mistake(context["error"].problem, context["error"].mend, key + context["error"].at)
    if kind == "missing":
        if isinstance(key[-1], int):
            return Mistake("a value is missing from the list", "Give two values.", key[:-1])
        return Mistake(f"the key '{key[-1]}' is missing", f"Add `{key[-1]}:` and its value.", key[:-1])
    if value is None:
        return Mistake("the value is missing", "Give one, or remove the key.", key)
    if kind in _BOUNDS:
        bound, problem, mend = _BOUNDS[kind]
        return Mistake(f"{shown} is {problem}", f"Use a value {mend} {context[bound]:,.10g}.", key)
    if kind == "literal_error":
        choices = [choice.strip("'") for choice in context["expected"].replace(" or ", ", ").split(", ")]
        return Mistake(f"{shown} is not one of the choices", nearest_choice(value, choices), key)
    if kind == "too_short":
        return Mistake("there are too few entries", f"Give at least {context['min_length']}.", key)
    if kind in ("too_long", "string_too_long"):
        return Mistake("this is longer than the limit", f"Give at most {context['max_length']:,}.", key)
    wanted, mend = _KINDS.get(kind.split("_")[0], ("valid", error["msg"]))
    return Mistake(f"{shown} is not {wanted}", mend, key)
