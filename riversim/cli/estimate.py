"""`riversim estimate METHOD FILE`: field data to estimates."""

import inspect
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from riversim.cli import estimate_abundance, estimate_rates
from riversim.cli.estimate_spec import Method, describe
from riversim.cli.table_options import Century, Dates, Decimal, Encoding, Sheet, table_options
from riversim.errors import InputError, suggest

FAMILIES = {
    "Mark-recapture": estimate_abundance.MARK_RECAPTURE,
    "Removal": estimate_abundance.REMOVAL,
    "From samples to a section": estimate_abundance.SECTIONS,
    "Mortality and movement": estimate_rates.MORTALITY,
    "Growth and structure": estimate_rates.GROWTH,
    "Trends and indices": estimate_rates.TRENDS,
}
METHODS = {method.name: method for family in FAMILIES.values() for method in family}
_FAMILY = {method.name: name for name, family in FAMILIES.items() for method in family}
_KNOWN_AS = {
    **dict.fromkeys(("peters", "lincoln", "recapture"), "chapman"),
    **dict.fromkeys(("removal", "depletion"), "zippin"),
    "growth": "von-bertalanffy",
    "psd": "qsd",
}
_USUAL_UNITS = {"length": "mm, cm or in", "weight": "g, kg, lb or oz", "flow": "m3/s or cfs"}


class _Methods(TyperGroup):
    """Builds a method's command when it is asked for, so that other commands do not wait for them all."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(METHODS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        name = cmd_name.lower().replace("_", "-")
        if name not in METHODS:
            meant = next((ours for word, ours in _KNOWN_AS.items() if word in name), name)
            raise InputError(f"there is no method '{cmd_name}'", mend=suggest(meant, METHODS))
        return _command(METHODS[name])


estimate = typer.Typer(cls=_Methods, subcommand_metavar="METHOD FILE")


@estimate.callback(invoke_without_command=True)
def _list_methods(context: typer.Context) -> None:
    """Turn field data into estimates. Alone, this lists the methods."""
    if context.invoked_subcommand:
        return
    print("Usage: riversim estimate METHOD FILE [--by COLUMN] [--out FILE.csv] [--plot FILE.png] [--json]")
    for name, family in FAMILIES.items():
        print(f"\n{name}", *(f"  {method.name:22}{method.summary}" for method in family), sep="\n")
    print("\nriversim estimate METHOD --help shows a method's columns and a sample.")


def _flag(name: str, metavar: str, text: str, panel: str = "Groups and columns") -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


def _run(
    method: Method,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or a workbook.", show_default=False)],
    by: Annotated[
        list[str] | None, _flag("--by", "COLUMN", "One estimate for each value. List several with commas.")
    ] = None,
    combine: Annotated[
        list[str] | None,
        _flag("--combine", "COLUMN", "Pool years, sections or species, which are otherwise kept apart."),
    ] = None,
    column: Annotated[
        list[str] | None, _flag("--column", "NAME=HEADING", "Your heading for one of the columns.")
    ] = None,
    label: Annotated[
        list[str] | None, _flag("--label", "NAME=VALUE", "Add a column to the results: year=2024.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.", rich_help_panel="Results")] = False,
    out: Annotated[
        Path | None, _flag("--out", "FILE.csv", "Write the table that calibration reads.", "Results")
    ] = None,
    plot: Annotated[Path | None, _flag("--plot", "FILE.png", "Draw the results: png, svg or pdf.", "Results")] = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    century: Century = None,
    **options: Any,
) -> None:
    from riversim.cli import estimate_output as output
    from riversim.cli.estimate_groups import Request, estimate_file

    second = options.pop(method.second.option) if method.second else None
    _check_target(out, "--out", (".csv",), [file, second])
    _check_target(plot, "--plot", (".png", ".svg", ".pdf"), [file, second])
    request = Request(
        method=method,
        file=file,
        second=second,
        units={name: unit for name in _USUAL_UNITS if (unit := options.pop(f"{name}_unit", None))},
        options=options,
        reading=table_options(sheet=sheet, encoding=encoding, decimal=decimal, dates=dates, century=century),
        by=_names(by),
        combine=_names(combine),
        renamed=_pairs(column, "--column"),
        labels=_pairs(label, "--label"),
    )
    results, notes = estimate_file(request)
    print(output.as_json(results, method) if as_json else output.as_text(results, method))
    if refused := sum(result.refused for result in results):
        notes.append(f"{refused} of {len(results)} results were refused; their flags say why.")
    for note in notes:
        print(f"Note: {output.printable(note)}", file=sys.stderr)
    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
        output.write_observations(results, method, out)
        print(f"Wrote {out}", file=sys.stderr)
    if plot:
        from riversim.report.fit_plots import draw

        plot.parent.mkdir(parents=True, exist_ok=True)
        for path in draw(results, [output.title(result) for result in results], method.name, plot):
            print(f"Wrote {path}", file=sys.stderr)


def _names(values: list[str] | None) -> list[str]:
    return [name.strip() for value in values or () for name in value.split(",") if name.strip()]


def _pairs(values: list[str] | None, flag: str) -> dict[str, str]:
    pairs = {}
    for value in values or ():
        name, _, text = (part.strip() for part in value.partition("="))
        if not name or not text:
            raise InputError(f"'{value}' is not a name and a value", key=flag, mend="Join the two with =.")
        pairs[name.lower()] = text
    return pairs


def _check_target(path: Path | None, flag: str, suffixes: tuple[str, ...], inputs: list[Path | None]) -> None:
    if path is None:
        return
    if path.suffix.lower() not in suffixes or path.is_dir():
        raise InputError(f"'{path}' is not the name of a {' or '.join(suffixes)} file", key=flag)
    if path.exists() and any(source and source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"this would overwrite the field data in {path}", key=flag, mend="Choose another name.")


def _own_parameters(method: Method) -> list[inspect.Parameter]:
    """The method's options, its second table, and a unit for each kind of measurement it reads."""

    def parameter(name: str, kind: Any, text: str, default: Any = None) -> inspect.Parameter:
        metavar = None
        if kind == float | None:  # read later, so that 62% and 1,694 are numbers too
            kind, metavar = str | None, "NUMBER"
        flag = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=text, rich_help_panel="This method")
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
        )

    found = [
        parameter(option.name, bool, option.help, False)
        if option.kind is bool
        else parameter(option.name, option.kind | None, option.help + " Or a column." * option.in_table)
        for option in method.options
    ]
    if second := method.second:
        text = f"A table of {describe(second.form)}: {second.form.meaning}."
        found.append(parameter(second.option, Path | None, text, inspect.Parameter.empty if second.required else None))
    dimensions = {column.dimension for form in method.forms for column in form.columns}
    for name, usual in _USUAL_UNITS.items():
        if name in dimensions:
            found.append(
                parameter(f"{name}_unit", str | None, f"{usual}, if the heading does not say. The first by default.")
            )
    return found


def _help(method: Method) -> str:
    def block(heading: str, lines: list[str]) -> str:
        return "\n".join(["\b", heading, *(f"  {line}" for line in lines)])

    forms = [f"{'Or' if at else 'Columns'}: {describe(form)}; {form.meaning}." for at, form in enumerate(method.forms)]
    samples = [block("Sample, as sample.csv:", method.sample.split())]
    if method.second and method.second.sample:
        samples.append(block(f"And {method.second.option}.csv:", method.second.sample.split()))
    example = f"riversim estimate {method.name} sample.csv {method.example}".strip()
    return "\n\n".join([method.summary, *forms, *samples, block("Run:", [example])])


def _command(method: Method) -> Any:
    def command(**arguments: Any) -> None:
        _run(method, **arguments)

    _, file, *shared, _ = inspect.signature(_run).parameters.values()
    shared = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in shared]
    parameters = [file, *_own_parameters(method), *shared]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    holder = typer.Typer(add_completion=False)
    holder.command(method.name, help=_help(method), no_args_is_help=True, rich_help_panel=_FAMILY[method.name])(command)
    return typer.main.get_command(holder)
