"""The `riversim` command: registers the subcommands and turns errors into exit codes."""

import sys
from typing import Annotated

import typer

from riversim import __version__
from riversim.cli import calibrate, estimate, flows, optimize, schema, sensitivity, serve, studies, sweep
from riversim.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"riversim {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compare dam releases, harvest regulations and recovery goals for trout in regulated rivers."""


# Subcommands
app.command()(studies.run)
app.command()(studies.check)
app.command()(studies.examples)
app.command()(studies.init)
app.add_typer(estimate.estimate, name="estimate")
app.command()(calibrate.calibrate)
app.command(cls=flows.FlowsCommand)(flows.flows)
app.command()(sweep.sweep)
app.command()(optimize.optimize)
app.command()(sensitivity.sensitivity)
app.command()(serve.serve)
app.command()(schema.schema)


def main() -> None:
    """Exit 0 when done, 2 when the input is wrong, 1 otherwise."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe in a legacy code page cannot take every character
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="riversim")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
