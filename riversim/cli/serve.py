"""`riversim serve`."""

from typing import Annotated

import typer

from riversim.errors import import_extra


def serve(
    study: Annotated[
        str | None,
        typer.Argument(metavar="[STUDY]", help="A study file, or the name of a shipped study.", show_default=False),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="The port; 0 for any.", show_default="8000, if it is free"),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench: change a study in the browser, and see the answer follow."""
    import_extra("shiny", "app")
    from riversim.app.launch import launch

    launch(study, port=port, open_browser=not no_browser)
