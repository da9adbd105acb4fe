"""What a user can state about a file that the file itself leaves open."""

from dataclasses import dataclass
from typing import Literal, get_args

from riversim.errors import InputError, suggest

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first", "year-first"]


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Each field is a key in study files and a flag on the command line. None means "tell it from the file"."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    century: int | None = None  # of the earliest two-digit year: 1900, 2000

    def __post_init__(self) -> None:
        for key, choices in (("decimal", get_args(DecimalMark)), ("dates", get_args(DateOrder))):
            value = getattr(self, key)
            if value is not None and value not in choices:
                raise InputError(f"'{value}' is not a choice", key=key, mend=suggest(value, choices))
        if self.century is not None and self.century not in range(1700, 2300, 100):
            raise InputError(f"{self.century} does not start a century", key="century", mend="Use 1900 or 2000.")


def how_to_set(key: str, *values: object) -> str:
    """The flag and the study key that settle a doubt, for use in a message."""
    flags = " or ".join(f'--{key} "{value}"' if " " in str(value) else f"--{key} {value}" for value in values)
    return f"{flags} (in a study file, `{key}: {values[0]}`)"
