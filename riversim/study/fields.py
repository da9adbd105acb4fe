"""The building blocks of the schema: the strict base class, and the kinds of value."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    WithJsonSchema,
    model_validator,
)

from riversim.errors import InputError
from riversim.study.calendar import parse_date
from riversim.study.document import Key
from riversim.study.hints import Guide, key_mend
from riversim.study.units import MINUS, Dimension, parse_quantity

LARGEST = 1e15
_OPEN_END = 10**6


class Mistake(ValueError):
    """Wrong input at a key. The loader, which knows the file and line of every key, turns it into an InputError."""

    def __init__(self, problem: str, mend: str, at: Key = ()) -> None:
        super().__init__(problem, mend, at)
        self.problem, self.mend, self.at = problem, mend, at


def _text(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float) else value


def _name(value: str) -> str:
    if not value.strip() or len(value) > 120 or not value.isprintable():
        raise Mistake(f"{value[:40]!r} cannot be a name", "Use 1 to 120 printable characters, on one line.")
    return value


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise Mistake(f"{str(value).lower()} is not a number", "Write a number.")
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}(,\d{3}){2,}", value):
        return value.replace(",", "")
    return value.replace(MINUS, "-") if isinstance(value, str) else value


def _whole(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\d(\.\d+)?[eE]\+?\d{1,2}", value):
        return float(value)
    return _number(value)


def _percentage(value: Any) -> Any:
    match = re.fullmatch(r"(\d+\.?\d*)\s*%", value) if isinstance(value, str) else None
    return float(match[1]) / 100 if match else _number(value)


def _share(value: float) -> float:
    if not 0 <= value <= 1:
        hint = f"For {value:g}%, write {value / 100:g}." if 1 < value <= 100 else "Write a number from 0 to 1."
        raise Mistake(f"{value:g} is not a share between 0 and 1", hint)
    return value


def _measured(dimension: Dimension) -> BeforeValidator:
    def convert(value: Any) -> float:
        try:
            return parse_quantity(value, dimension)
        except InputError as error:
            raise Mistake(error.problem, error.mend or "") from None

    return BeforeValidator(convert, json_schema_input_type=float | str)


def _date(value: Any) -> str:
    try:
        return parse_date(value)
    except ValueError:
        raise Mistake(
            f"'{value}' is not a date in the year", "Write month-day, such as 01-15 for 15 January."
        ) from None


def as_list(value: Any) -> Any:
    """One item stands for a list of one."""
    if value is None:
        raise Mistake("the value is missing", "Give one, write [] for none, or remove the key.")
    return value if isinstance(value, list | tuple) else [value]


@dataclass(frozen=True)
class Span:
    """Ages or years: `2`, `2-4`, `2+`, or a list of these."""

    parts: tuple[tuple[int, int], ...]

    def __contains__(self, number: int) -> bool:
        return any(low <= number <= high for low, high in self.parts)

    def __str__(self) -> str:
        return ", ".join(
            f"{low}+" if high == _OPEN_END else str(low) if low == high else f"{low}-{high}" for low, high in self.parts
        )

    @staticmethod
    def parse(value: Any) -> "Span":
        if isinstance(value, Span):
            return value
        parts = []
        for item in ",".join(map(str, as_list(value))).split(","):
            match = re.fullmatch(r"\s*(\d{1,5})\s*(?:(\+)|[-–]\s*(\d{1,5}))?\s*", item)
            if not match:
                raise Mistake(f"'{item}' is not a number or a range", "Write 2, 2-4 or 2+, or a list of these.")
            low, high = int(match[1]), _OPEN_END if match[2] else int(match[3] or match[1])
            if high < low:
                raise Mistake(f"the range {item} runs backwards", "Put the lower end first, and write years in full.")
            parts.append((low, high))
        return Span(tuple(parts))


def within(span: Span | None, numbers: Iterable[int]) -> list[int]:
    """The numbers that a selector takes. One left out takes all."""
    return [number for number in numbers if span is None or number in span]


def chosen(selector: Sequence[str] | None, names: Iterable[str]) -> list[int]:
    """The positions of the names that a selector takes. One left out takes all."""
    return [index for index, name in enumerate(names) if selector is None or name in selector]


def ordered(what: str) -> AfterValidator:
    def check(pair: tuple[float, float]) -> tuple[float, float]:
        if pair[0] >= pair[1]:
            raise Mistake(f"the ends of the {what} are swapped or equal", "Put the lower end first.")
        return pair

    return AfterValidator(check)


def one_or_more(item: Any) -> BeforeValidator:
    return BeforeValidator(as_list, json_schema_input_type=item | list[item])


def blank_is_empty(value: Any) -> Any:
    return {} if value is None else value


_AS_TEXT = BeforeValidator(_text, json_schema_input_type=str | float)
Text = Annotated[str, Field(max_length=5000), _AS_TEXT]
Name = Annotated[str, _AS_TEXT, AfterValidator(_name)]
Names = Annotated[tuple[Name, ...], Field(min_length=1), one_or_more(str)]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_number)]
Level = Annotated[  # of a measure; the loader has converted any unit
    float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_number, json_schema_input_type=float | str)
]
Amount = Annotated[float, Field(ge=0, le=LARGEST), BeforeValidator(_number)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), BeforeValidator(_number)]
Spread = Annotated[float, Field(ge=0, le=5), BeforeValidator(_number)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_whole)]
Share = Annotated[float, BeforeValidator(_percentage, json_schema_input_type=float | str), AfterValidator(_share)]
Length = Annotated[float, Field(ge=0, le=10_000), _measured("length")]
Distance = Annotated[float, Field(gt=0, le=1e5), _measured("distance")]
Weight = Annotated[float, Field(ge=0, le=1e6), _measured("weight")]
FlowRate = Annotated[float, Field(ge=0, le=1e7), _measured("flow")]
Volume = Annotated[float, Field(ge=0, le=1e9), _measured("volume")]
MetricValue = Annotated[
    float, Field(ge=-LARGEST, le=LARGEST), _measured("flow")
]  # a unit only where the metric is a flow
Date = Annotated[str, BeforeValidator(_date)]
Spans = Annotated[
    Span,
    PlainValidator(Span.parse),
    PlainSerializer(str),
    WithJsonSchema({"type": ["integer", "string", "array"], "description": "2, 2-4 or 2+, or a list of these"}),
]
Basis = Literal["measured", "fitted", "assumed"]


class Part(BaseModel):
    """A mapping in a file. Unknown keys are errors, and any mapping can say where its numbers come from."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    source: Text | None = Field(None, description="Where these values come from.")
    basis: Basis | None = Field(None, description="Whether they were measured, fitted or assumed.")
    _key: Key = PrivateAttr(())
    guide: ClassVar[Guide] = Guide()

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            keys = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in keys:
                    raise Mistake(
                        f"unknown key '{key}'", key_mend(key, data[key], keys[2:] + keys[:2], cls.guide), (key,)
                    )
        elif cls.guide.example and data is not None and not isinstance(data, Part):
            shown = f"'{data}'"[:60] if isinstance(data, str | int | float) else "this"
            raise Mistake(f"{shown} is not a set of keys and values", cls.guide.shown("Write {key: value}."))
        return data

    @property
    def key(self) -> Key:
        """Where this part stands in the study."""
        return self._key

    def mistake(self, problem: str, mend: str, *below: str | int) -> Mistake:
        return Mistake(problem, mend, (*self._key, *below))

    def given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def exactly_one(self, *names: str) -> str:
        found = self.given(*names)
        mend = f"Give exactly one of: {', '.join(names)}."
        if len(found) > 1:
            raise Mistake(f"{' and '.join(found)} contradict each other", mend, (found[1],))
        if not found and len(names) == 1:
            raise Mistake(f"the key '{names[0]}' is missing", self.guide.shown("Add it."))
        if not found:
            raise Mistake("a key is missing", self.guide.shown(mend))
        return found[0]

    def together(self, *names: str) -> None:
        found = self.given(*names)
        if found and len(found) < len(names):
            missing = next(name for name in names if name not in found).rstrip("_")
            mend = self.guide.shown(f"Give '{missing}' with '{found[0].rstrip('_')}'.")
            raise Mistake(f"the key '{missing}' is missing", mend)

    def without(self, reason: str, *names: str) -> None:
        for name in self.given(*names):
            raise Mistake(f"'{name.rstrip('_')}' has no meaning {reason}", "Remove it.", (name.rstrip("_"),))


def walk(value: Any, visit: Callable[[Key, Any], None], key: Key = ()) -> None:
    """Call `visit` on everything in a validated study, with its key as written in the file."""
    visit(key, value)
    children: Iterable[tuple[Any, Any]] = ()
    if isinstance(value, Part):
        children = ((name.rstrip("_"), child) for name, child in value.__dict__.items() if child is not None)
    elif isinstance(value, dict):
        children = value.items()
    elif isinstance(value, list | tuple):
        children = enumerate(value)
    for name, child in children:
        walk(child, visit, (*key, name))
