"""A typed number with whatever follows it: `14 in`, `62%`, `1,694`."""

import math
import re

_AMOUNT = re.compile(
    r"\s*([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:[eE][-+]?\d+)?)\s*([^\d\s,+–-].*?)?\s*"
)


def amount(value: object) -> tuple[float, str] | None:
    """The number and unit of a value such as `14 in`."""
    match = None if isinstance(value, bool | list | dict) else _AMOUNT.fullmatch(str(value))
    number = float(match[1].replace(",", "")) if match else math.nan
    return (number, match[2] or "") if match and math.isfinite(number) else None


def unitless(value: object) -> float | None:
    """A plain number, or a percentage as a share; None for anything else."""
    number, unit = amount(value) or (None, "")
    return None if number is None or unit not in ("", "%") else number / 100 if unit else number
