"""Checks on the numbers handed to an estimator."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riversim.errors import InputError, suggest
from riversim.estimators.result import Array, Hopeless

LARGEST = 1e15


class BadValue(InputError):
    """An impossible value. `row` is its position in the sequence, from which a reader of files can tell the line."""

    def __init__(self, problem: str, *, key: str, row: int, mend: str | None = None) -> None:
        super().__init__(problem, key=key, mend=mend)
        self.row = row


def forbid(wrong: Any, name: str, problem: str, mend: str | None = None) -> None:
    """Raise at the first position where `wrong` holds."""
    if np.any(wrong):
        raise BadValue(problem, key=name, row=int(np.argmax(wrong)), mend=mend)


def _forbid_values(wrong: Any, array: Array, name: str, problem: str, mend: str) -> None:
    if np.any(wrong):
        forbid(wrong, name, f"{array[np.argmax(wrong)]:g} {problem}", mend)


def reals(values: ArrayLike, name: str, *, blanks: bool = False) -> Array:
    """A flat array of finite numbers; with `blanks`, NaN and None pass as NaN."""
    try:
        array = np.atleast_1d(np.array(values, dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise InputError("these are not all numbers", key=name, mend="Give a number or a list of numbers.") from None
    if array.ndim != 1 or not array.size:
        raise InputError("this needs a number or a flat list of numbers", key=name)
    if not blanks:
        forbid(np.isnan(array), name, "the value is missing", "Enter it (0 if none), or remove the row.")
    _forbid_values(np.abs(array) > LARGEST, array, name, "is too large to be a measurement", "Correct it.")
    return array


def amounts(values: ArrayLike, name: str, *, blanks: bool = False) -> Array:
    """Numbers of zero or more."""
    array = reals(values, name, blanks=blanks)
    _forbid_values(array < 0, array, name, "is negative", "Correct it; a missing value is an empty cell.")
    return array


def positives(values: ArrayLike, name: str, *, blanks: bool = False) -> Array:
    array = amounts(values, name, blanks=blanks)
    _forbid_values(array == 0, array, name, "is not above zero", "Correct it; a missing value is an empty cell.")
    return array


def counts(values: ArrayLike, name: str, *, blanks: bool = False) -> Array:
    """Whole numbers of zero or more."""
    array = amounts(values, name, blanks=blanks)
    _forbid_values(np.abs(array - np.round(array)) > 1e-9, array, name, "is not a whole number", "Enter the count.")
    return np.round(array)


def _only(array: Array, name: str) -> float:
    if array.size != 1:
        raise InputError(f"this needs one number, not {array.size}", key=name)
    return float(array[0])


def real(value: float, name: str) -> float:
    return _only(reals(value, name), name)


def amount(value: float, name: str) -> float:
    return _only(amounts(value, name), name)


def positive(value: float, name: str) -> float:
    return _only(positives(value, name), name)


def count(value: float, name: str) -> float:
    return _only(counts(value, name), name)


def share(value: float, name: str, *, zero: bool = True, one: bool = True) -> float:
    """A number from 0 to 1; `zero` and `one` say whether the ends are allowed."""
    number = amount(value, name)
    forbid(number > 1, name, f"{number:g} is more than 1", "Write a share from 0 to 1: 0.15 for 15%.")
    forbid((number == 0 and not zero) or (number == 1 and not one), name, f"this cannot be {number:g}")
    return number


def choice(value: str, name: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"'{value}' is not a choice", key=name, mend=suggest(value, choices))
    return value


def same_length(**columns: Any) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(f"the lists differ in length: {sizes}", mend="Give one value of each for every row.")


def repeated(values: Sequence[Any] | Array) -> list[bool]:
    """For each value, whether it has come before."""
    first: dict[Any, int] = {}
    return [first.setdefault(value, row) != row for row, value in enumerate(values)]


def distinct(values: Array, name: str) -> None:
    mend = "If the rows are separate surveys, name the column that tells them apart with --by."
    _forbid_values(repeated(values), values, name, "appears more than once", mend)


def complete_pairs(x: Array, y: Array, flags: list[str]) -> tuple[Array, Array]:
    """The rows that have both values. The others are counted in a flag."""
    same_length(x=x, y=y)
    whole = ~np.isnan(x) & ~np.isnan(y)
    if not whole.any():
        raise Hopeless("no row has both values")
    if not whole.all():
        flags.append(f"{(~whole).sum()} of {whole.size} rows lack a value and are left out")
    return x[whole], y[whole]
