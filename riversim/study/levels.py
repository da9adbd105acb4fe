"""Levels of a measure written with a unit, such as `14 in` or `3000 fish/mi`, in goals and conditions."""

import re
from collections.abc import Iterator
from typing import Any

from riversim.errors import InputError
from riversim.study.display import measure_unit, number
from riversim.study.document import Key
from riversim.study.fields import Mistake
from riversim.study.schema import StudySpec
from riversim.study.units import Dimension, factor

_LEVEL_KEYS = ("at_least", "at_most", "above", "below")
_WITH_UNIT = re.compile(r"\s*(-?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?)\s*(?![eE][-+]?\d)([^\d\s.,:_].*?)\s*")
_DIMENSIONS: dict[str, tuple[Dimension, float]] = {
    "mm": ("length", 1),
    "kg": ("weight", 1e-3),
    "m³/s": ("flow", 1),
    "hm³": ("volume", 1),
}


def metric_level(value: float, unit: str, measure: str, spec: StudySpec) -> float:
    """A level in its measure's metric unit."""
    (own, _), (us, scale) = (measure_unit(spec.model_copy(update={"units": one}), measure) for one in ("metric", "us"))
    unit = re.sub(r"\s*(/|\bper\b|\ba\b)\s*miles?$", "/mi", unit)
    if unit in ("", own) or own == f"fish{unit}":
        return value
    if us in (unit, f"fish{unit}"):
        return value / scale
    if own in _DIMENSIONS and unit != "%":
        return value * factor(unit, _DIMENSIONS[own][0]) * _DIMENSIONS[own][1]
    if unit == "%" and not own:
        return value / 100
    units = " or ".join(dict.fromkeys([own, us]))
    raise InputError(f"'{unit}' is not a unit of '{measure}'", mend=f"Write {number(value)}{f' {units}' * bool(own)}.")


def take_levels(data: Any) -> list[tuple[Key, dict[str, Any], float, str]]:
    """Find the levels that carry a unit, and leave their bare numbers in `data`, so that it can be validated."""
    found = []
    for key, holder in _holders(data, ()):
        for name in _LEVEL_KEYS:
            if isinstance(holder.get(name), str) and (match := _WITH_UNIT.fullmatch(holder[name])):
                holder[name] = float(match[1].replace(",", ""))
                found.append(((*key, name), holder, holder[name], match[2]))
    return found


def put_levels(levels: list[tuple[Key, dict[str, Any], float, str]], spec: StudySpec) -> None:
    """Write the levels back in metric units, now that their measures are known."""
    for key, holder, value, unit in levels:
        try:
            holder[str(key[-1])] = metric_level(value, unit, str(holder["measure"]), spec)
        except InputError as error:
            raise Mistake(error.problem, error.mend or "", key) from None


def _holders(data: Any, key: Key) -> Iterator[tuple[Key, dict[str, Any]]]:
    if isinstance(data, dict) and (key[-1:] == ("when",) or (len(key) == 2 and key[0] == "goals")):
        yield key, data
    elif isinstance(data, dict | list) and key[:1] in ((), ("goals",), ("management",), ("alternatives",)):
        for name, child in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _holders(child, (*key, name))
