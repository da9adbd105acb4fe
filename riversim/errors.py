"""The one error that means "the input is wrong", and the helpers that word it."""

import difflib
import importlib
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType


class InputError(ValueError):
    """Wrong input. The message names the file, line and key, says what is wrong, and how to mend it."""

    def __init__(
        self,
        problem: str,
        *,
        file: str | Path | None = None,
        line: int | None = None,
        key: str | None = None,
        mend: str | None = None,
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.file = None if file is None else str(file)
        self.line = line
        self.key = key
        self.mend = mend

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, f"line {self.line}" if self.line else None, self.key) if part)
        text = f"{place}: {self.problem}" if place else self.problem
        return f"{text}\n  {self.mend}" if self.mend else text


def suggest(word: object, choices: Iterable[object]) -> str:
    """A mend for a name that is not among `choices`: the nearest one, and the list."""
    names = [str(choice) for choice in choices]
    if not names:
        return "None is defined."
    folded = {name.lower(): name for name in names}
    nearest = difflib.get_close_matches(str(word).lower(), folded, n=1, cutoff=0.5)
    listing = "Choose from: " + ", ".join(names[:40]) + (", …" if len(names) > 40 else ".")
    return f"Did you mean '{folded[nearest[0]]}'? {listing}" if nearest else listing


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional library, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs the package {module.split('.')[0]}, which is not installed",
            mend=f'In the riversim folder, run: python -m pip install ".[{extra}]"',
        ) from error
