"""Finds the unit that a heading or a comment names, and converts a file's values to m³/s or hm³."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from riversim.errors import InputError
from riversim.study.units import HM3_PER_M3S_DAY, factor, is_unit

_SCALES = {"1000": 1e3, "thousand": 1e3, "million": 1e6}
_SCALED = re.compile(r"(1000|thousand|million) (.+)")
_PER_MONTH = re.compile(r"(.+?) ?(?:/|per) ?(?:month|mon|mo)", re.IGNORECASE)
_ABOUT_FLOW = re.compile("flow|discharge|release|runoff|unit", re.IGNORECASE)
_ABOUT_STORAGE = re.compile("storage|content|capacity", re.IGNORECASE)
_INTRODUCED = re.compile(r"(?:\bin|\bunits?|flows?|discharge|[(\[,:=])\s*(?=([^()\[\],;]{1,50}))", re.IGNORECASE)


def words(text: str) -> list[str]:
    """The lower-case words of a heading: `DailyFlow_m³/s` gives daily, flow, m3, per, s."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(
        r"(?<=[a-z])(?<!\bk)(?=cfs|cms)|(?<=\bx)(?=1000)", " ", text.replace("_", " ").replace("1,000", "1000")
    )
    text = "".join(filter(lambda letter: not unicodedata.combining(letter), unicodedata.normalize("NFKD", text)))
    return re.findall(r"[^\W_]+", text.replace("^", "").replace("/", " per "))


def _parts(unit: str) -> tuple[float, str, bool]:
    """The scale, the plain unit, and whether it is a volume a month."""
    scaled = _SCALED.fullmatch(unit.strip())
    scale, unit = (_SCALES[scaled[1]], scaled[2]) if scaled else (1.0, unit)
    monthly = _PER_MONTH.fullmatch(unit)
    return (scale, monthly[1], True) if monthly and is_unit(monthly[1], "volume") else (scale, unit, False)


def quantity_of(unit: str) -> str:
    """Whether a unit measures flow, volume or something other."""
    _, plain, monthly = _parts(unit)
    return "flow" if monthly or is_unit(plain, "flow") else "volume" if is_unit(plain, "volume") else "other"


def unit_in(text: str, *, at_start: bool = False) -> str | None:
    """The unit of flow or volume that a heading names, such as `cfs` in `Release (cfs)`."""
    found = words(text[:200])
    scale = next((word for word in map(lambda word: word.removesuffix("s"), found) if word in _SCALES), None)
    starts = range(min(len(found), 3 if scale else 1) if at_start else len(found))
    for size in range(5, 0, -1):
        for start in starts:
            unit = " ".join(found[start : start + size]).replace(" per ", "/")
            if start + size > len(found) or unit == "cm s" or quantity_of(unit) == "other":
                continue
            if found[start + size : start + size + 1] == ["per"]:  # per square mile, say
                return None
            return f"{scale} {unit}" if scale and not _SCALED.fullmatch(unit) else unit
    return None


def unit_in_comments(lines: Iterable[str], quantity: str) -> str | None:
    """The unit that titles or comments give, as in `Flow in acre-feet` or `Units: cfs`, if they give just one."""
    units = []
    for line in lines:
        named = filter(None, (unit_in(phrase, at_start=True) for phrase in _INTRODUCED.findall(line[:300])))
        about_flow = _ABOUT_FLOW.search(line) and not _ABOUT_STORAGE.search(line)
        units += [
            unit for unit in named if quantity_of(unit) == quantity or (quantity_of(unit) == "volume" and about_flow)
        ]
    one_day = np.ones(1)
    sizes = {round(float(conversion(unit, quantity, one_day, one_day)[0]), 12) for unit in units}
    return units[0] if len(sizes) == 1 else None


def check_unit(unit: str, quantity: str) -> None:
    """Refuse a unit that cannot measure the quantity. A flow may be given as each row's volume."""
    if quantity_of(unit) not in (quantity, "volume"):
        try:
            factor(unit, "flow" if quantity == "flow" else "volume")
        except InputError as error:
            raise InputError(error.problem, key="unit", mend=error.mend) from None


def conversion(unit: str, quantity: str, row_days: np.ndarray, month_days: np.ndarray) -> np.ndarray:
    """What to multiply each row by, given the days that it covers and the days in its month."""
    scale, plain, monthly = _parts(unit)
    if quantity == "volume":
        return np.full(len(row_days), scale * factor(plain, "volume"))
    if is_unit(plain, "flow"):
        return np.full(len(row_days), scale * factor(plain, "flow"))
    return scale * factor(plain, "volume") / HM3_PER_M3S_DAY / (month_days if monthly else row_days)
