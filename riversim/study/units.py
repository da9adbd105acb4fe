"""Quantities with units. Inside riversim everything is mm, km, g, m³/s and hm³."""

import math
import re
from typing import Literal

from riversim.errors import InputError

Dimension = Literal["length", "distance", "weight", "flow", "volume"]

MINUS = "\N{MINUS SIGN}"  # comes with numbers that are pasted from a paper
CFS = 0.028316846592
ACRE_FOOT = 43560 * CFS / 1e6
SECONDS_A_DAY = 86400
HM3_PER_M3S_DAY = SECONDS_A_DAY / 1e6

_MILLIMETRES = {
    **dict.fromkeys(("mm", "millimetres", "millimeters"), 1.0),
    "cm": 10.0,
    "m": 1e3,
    "km": 1e6,
    **dict.fromkeys(("in", "inch", "inches", '"'), 25.4),
    **dict.fromkeys(("ft", "foot", "feet"), 304.8),
    **dict.fromkeys(("mi", "mile", "miles"), 1609344.0),
}
_FACTORS: dict[Dimension, dict[str, float]] = {
    "length": _MILLIMETRES,
    "distance": {unit: factor / 1e6 for unit, factor in _MILLIMETRES.items()},
    "weight": {"g": 1.0, "kg": 1e3, "lb": 453.59237, "lbs": 453.59237, "oz": 28.349523125},
    "flow": {
        **dict.fromkeys(("m3/s", "m3s", "cms", "cumec", "cumecs", "m3/sec"), 1.0),
        **dict.fromkeys(("cfs", "ft3/s", "ft3s", "ft3/sec"), CFS),
        "kcfs": 1e3 * CFS,
        "l/s": 1e-3,
        **dict.fromkeys(("af/d", "af/day", "afd", "afday"), ACRE_FOOT / HM3_PER_M3S_DAY),
        **dict.fromkeys(("ml/d", "ml/day", "mld", "mlday"), 1e3 / SECONDS_A_DAY),
        **dict.fromkeys(("m3/d", "m3/day", "m3d", "m3day"), 1 / SECONDS_A_DAY),
        **dict.fromkeys(("hm3/d", "hm3/day", "mcm/d", "mcm/day"), 1 / HM3_PER_M3S_DAY),
        "mgd": 3785.411784 / SECONDS_A_DAY,
    },
    "volume": {"hm3": 1.0, "mcm": 1.0, "m3": 1e-6, "af": ACRE_FOOT, "kaf": 1e3 * ACRE_FOOT, "taf": 1e3 * ACRE_FOOT},
}
_USUAL: dict[Dimension, str] = {
    "length": "mm, cm or in",
    "distance": "km, m, mi or ft",
    "weight": "g, kg, lb or oz",
    "flow": "m3/s, cfs, kcfs, L/s, af/day, ML/day or mgd",
    "volume": "hm3, m3, af or kaf",
}
_IN_WORDS = {
    "cubic(?:feet|foot|ft)": "ft3",
    "cubicmet(?:re|er)s?": "m3",
    "megalit(?:re|er)s?": "ml",
    "lit(?:re|er)s?": "l",
    "/sec(?:ond)?$|[·.]?s(?:-1|⁻¹)$": "/s",
}
_QUANTITY = re.compile(r"\s*([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)?(?:\.\d*)?(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


def _spelling(unit: str) -> str:
    unit = re.sub(r"acre[- _]?(?:feet|foot|ft)|ac[- _]?ft", "af", unit.lower())
    unit = re.sub(r"[\s^]", "", unit.replace(" per ", "/").replace("³", "3"))
    for words, short in _IN_WORDS.items():
        unit = re.sub(words, short, unit)
    return unit


def factor(unit: str, dimension: Dimension) -> float:
    """What one `unit` is in riversim's own unit of that dimension."""
    spelling = _spelling(unit)
    if spelling in _FACTORS[dimension]:
        return _FACTORS[dimension][spelling]
    other = next((name for name, units in _FACTORS.items() if spelling in units), None)
    problem = (
        f"'{unit}' is a unit of {other}, not of {dimension}" if other else f"'{unit}' is not a unit of {dimension}"
    )
    raise InputError(problem, mend=f"Use {_USUAL[dimension]}.")


def is_unit(text: str, dimension: Dimension | None = None) -> bool:
    """Whether `text` spells a unit of that dimension, or of any."""
    return any(_spelling(text) in units for name, units in _FACTORS.items() if dimension in (None, name))


def parse_quantity(value: object, dimension: Dimension) -> float:
    """A bare number, or text such as `14 in`, in riversim's own unit."""
    mend = f"Write a number and one of {_USUAL[dimension]}."
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"{value!r} is not a {dimension}", mend=mend)
    match = _QUANTITY.fullmatch(str(value).replace(MINUS, "-"))
    try:
        number, unit = (float(match[1].replace(",", "")), match[2]) if match else (math.nan, "")
    except ValueError:
        number, unit = math.nan, ""
    if not math.isfinite(number) or unit.startswith(","):
        raise InputError(f"'{value}' is not a {dimension}", mend=mend)
    return number * factor(unit, dimension) if unit else number
