"""How a method of `riversim estimate` is described: the tables it reads, and its options."""

from dataclasses import dataclass
from typing import Literal

from riversim.study.units import Dimension


@dataclass(frozen=True)
class Column:
    """A column, passed to the estimator under its name or as `argument`.

    `also` is a pattern for other headings that mean the same, and `perhaps` for those that could mean something else:
    they are flagged, not read. A column with a `dimension` may end its heading with a unit, and is converted to `unit`.
    A "series" is the columns NAME1, NAME2, …
    """

    name: str
    also: str = ""
    kind: Literal["number", "text", "date", "series"] = "number"
    optional: bool = False
    dimension: Dimension | None = None
    unit: str = ""
    argument: str = ""
    perhaps: str = ""

    @property
    def key(self) -> str:
        return self.argument or self.name


@dataclass(frozen=True)
class Form:
    """One way to lay out a method's table. `reader` names the function that hands a group's rows to the estimator."""

    columns: tuple[Column, ...]
    meaning: str
    each_row: bool = False
    reader: str = "direct"


@dataclass(frozen=True)
class Option:
    """A flag. With `in_table`, a column of that name can give each group its own value."""

    name: str
    kind: type
    help: str
    in_table: bool = False
    required: bool = False
    dimension: Dimension | None = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


@dataclass(frozen=True)
class SecondTable:
    option: str
    form: Form
    required: bool = False
    sample: str = ""


@dataclass(frozen=True)
class Method:
    """A method. Its function in riversim.estimators has the same name.

    It runs across the kinds of column in `spans`, and keeps apart those in `splits` as well as the usual ones.
    The `sample` table has its rows separated by spaces, and `example` holds the flags that go with it.
    """

    name: str
    summary: str
    forms: tuple[Form, ...]
    sample: str
    options: tuple[Option, ...] = ()
    example: str = ""
    spans: tuple[str, ...] = ()
    splits: tuple[str, ...] = ()
    second: SecondTable | None = None
    fragment_note: str = ""


def numbers(*names: str, optional: bool = False) -> tuple[Column, ...]:
    return tuple(Column(name, optional=optional) for name in names)


LENGTH = Column("length", r"(mean_)?((fork|total|standard)_)?length|[tf]l|len", dimension="length", unit="mm")
COUNT = Column(
    "count",
    "counts|freq|frequency|n|(number|no|num)_of_fish|fish_count",
    optional=True,
    perhaps="(#|no|num|n|number)(_?(fish|caught|measured))?|numbers|catch|caught|total|tally|qty|quantity",
)


def describe(form: Form) -> str:
    """A form's columns as help and messages show them: `pass, catch`, with the optional ones in brackets."""
    names = {
        column: f"{column.name}1, {column.name}2, …" if column.kind == "series" else column.name
        for column in form.columns
    }
    optional = ", ".join(name for column, name in names.items() if column.optional)
    needed = ", ".join(name for column, name in names.items() if not column.optional)
    return f"{needed} (optional: {optional})" if optional else needed
