"""`riversim flows FILE` and `riversim flows fetch SITE`."""

import datetime
import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from riversim.cli import table_options as flags
from riversim.errors import InputError

if TYPE_CHECKING:
    from riversim.hydrology.record import FlowRecord

_YEARS_SHOWN = 15


class FlowsCommand(TyperCommand):
    """A command that takes a file, but hands over to `fetch` when that is its first word."""

    def make_context(self, info_name: str | None, args: list[str], parent: Any = None, **extra: Any) -> Any:
        if args[:1] != ["fetch"]:
            return super().make_context(info_name, args, parent, **extra)
        app = typer.Typer(add_completion=False)
        app.command()(fetch)
        return typer.main.get_command(app).make_context(f"{info_name} fetch", args[1:], parent, **extra)


def flows(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A gauge file, or a table of dates and flows.")],
    unit: Annotated[str | None, typer.Option(help="The file's unit, if it does not say: cfs, m3/s, af/day.")] = None,
    column: Annotated[str | None, typer.Option(help="The column, if there are several.")] = None,
    site: Annotated[str | None, typer.Option(help="The site, if there are several.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object, and write no files.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for the hydrograph.", show_default="outputs/flows/NAME"),
    ] = None,
    sheet: flags.Sheet = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    dates: flags.Dates = None,
    century: flags.Century = None,
) -> None:
    """Inspect a flow record: its span, gaps, quality, yearly flows and hydrograph.

    To download a USGS gauge's daily record, use: riversim flows fetch SITE
    """
    from riversim.hydrology.inspection import summarise
    from riversim.hydrology.record import read_flow

    options = flags.table_options(sheet=sheet, encoding=encoding, decimal=decimal, dates=dates, century=century)
    record = read_flow(file, unit=unit, column=column, site=site, options=options)
    summary = summarise(record)
    if as_json:
        print(json.dumps(summary, allow_nan=False))
        return
    _show(file, record, summary)
    name = re.sub(r"[^\w-]+", "_", " ".join(filter(None, (file.stem, site, column)))).strip("_")[:100]
    folder = out or Path("outputs", "flows", name or "record")
    try:
        _save(folder, file, record, summary)
    except OSError as error:
        if out:
            raise
        print(f"The hydrograph was not saved ({error}). Choose a folder with --out.", file=sys.stderr)
    else:
        print(f"\nHydrograph:  {folder / 'hydrograph.png'}\nEvery year:  {folder / 'water_years.csv'}")


def fetch(
    site: Annotated[str, typer.Argument(metavar="SITE", help="A USGS site number, such as 13042500.")],
    start: Annotated[str | None, typer.Option(metavar="DATE", help="The first day, such as 1995-10-01.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="The last day.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The CSV file to write.", show_default="usgs_SITE.csv")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Write over the file if it exists.")] = False,
) -> None:
    """Download a USGS gauge's daily mean discharge, by default the whole record."""
    from riversim.hydrology.fetch import fetch_daily, site_number

    name = f"usgs_{site_number(site)}.csv"
    path = out / name if out and out.is_dir() else out or Path(name)
    rows = fetch_daily(site, path, start=_day(start, "--start"), end=_day(end, "--end"), replace=replace)
    quoted = f'"{path}"' if " " in str(path) else path
    print(f"Saved {rows:,} daily values to {path}\nTo inspect them: riversim flows {quoted}")


def _day(text: str | None, flag: str) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text}' is not a date", key=flag, mend="Write it like 1995-10-01.") from None


def _printable(text: str) -> str:
    """A file's own text must not move the cursor or recolour the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _show(file: Path, record: "FlowRecord", summary: dict[str, Any]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from riversim.report.flow_facts import facts, figure
    from riversim.study.units import CFS

    console = Console(markup=False, highlight=False, emoji=False)
    console.print(_printable(f"{file.name} ({record.format})"), style="bold")
    listing = Table.grid(padding=(0, 2))
    listing.add_column(no_wrap=True)
    listing.add_column(overflow="fold")
    for name, text in facts(record, summary):
        listing.add_row(name, _printable(text))
    console.print(listing)

    unit, size = ("cfs", CFS) if re.search("cfs|ft|af|acre|feet", record.unit.lower()) else ("m³/s", 1.0)
    years = summary["water_years"]
    which = f"The last {_YEARS_SHOWN} of {len(years):,} water years" if len(years) > _YEARS_SHOWN else "Water years"
    console.print(f"\n{which} (October to September), in {unit}", style="bold")
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in ("Year", "Missing days", "Mean", "Lowest", "Highest", "Highest on", "Max/min"):
        table.add_column(heading, justify="right")
    for year in years[-_YEARS_SHOWN:]:
        sizes = [figure(year[key] / size) for key in ("mean_m3s", "min_m3s", "max_m3s")]
        name = f"{year['water_year']}{'*' if year['missing_days'] else ' '}"
        table.add_row(name, str(year["missing_days"]), *sizes, year["max_date"], figure(year["max_min_ratio"]))
    console.print(table)
    if any(year["missing_days"] for year in years[-_YEARS_SHOWN:]):
        console.print("* Not a whole year: the figures are of the days that have a flow.")


def _save(folder: Path, file: Path, record: "FlowRecord", summary: dict[str, Any]) -> None:
    import warnings

    import pandas as pd

    from riversim.report.folder import results_folder
    from riversim.report.hydrograph import hydrograph
    from riversim.report.style import save_figure, styled
    from riversim.tables import write_csv

    if (folder / "water_years.csv").resolve() == file.resolve():
        raise InputError("the table of years would be written over this file", file=file, mend="Give another --out.")
    title = f"{record.site_name} ({record.site})" if record.site_name else f"{file.name}: {record.column}"
    with results_folder(folder) as staging, styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        save_figure(hydrograph(record, _printable(title)), staging / "hydrograph.png")
        write_csv(pd.DataFrame(summary["water_years"]).round(6), staging / "water_years.csv")
