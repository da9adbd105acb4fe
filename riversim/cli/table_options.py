"""The flags that settle what a table leaves open, shared by every command that reads one."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from riversim.tables import TableOptions


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="If the file is ambiguous")


Sheet = Annotated[str | None, _flag("--sheet", "NAME", "The sheet of a workbook.")]
Encoding = Annotated[str | None, _flag("--encoding", "NAME", "The text encoding, such as cp1252.")]
Decimal = Annotated[str | None, _flag("--decimal", "MARK", "The decimal mark: point or comma.")]
Dates = Annotated[str | None, _flag("--dates", "ORDER", "day-first, month-first or year-first.")]
Century = Annotated[int | None, _flag("--century", "YEAR", "The century in which two-digit years start: 1900, 2000.")]


def table_options(**flags: Any) -> "TableOptions":
    """The flags, checked: `table_options(sheet=sheet, encoding=encoding, decimal=decimal, dates=dates)`."""
    from riversim.tables import TableOptions

    return TableOptions(**flags)
