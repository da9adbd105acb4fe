"""What the commands that take a study share: options, loading, and the progress bar."""

import gc
import importlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riversim.errors import InputError

if TYPE_CHECKING:
    from riversim.study.loading import Study

StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="A study file, or the name of a shipped study.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder for the results.", show_default="outputs/NAME")
]
Replicates = Annotated[int | None, typer.Option(metavar="N", help="In place of the study's replicates.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="In place of the study's years.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="In place of the study's seed.")]
Threads = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=1024, help="Threads to use.", show_default="all cores")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change one value, such as hydrology.scale=0.9. May be repeated."),
]


def preload(module: str) -> None:
    """Import a heavy module. What it makes is never garbage, and looking through it takes a tenth of a short run."""
    if module not in sys.modules:
        gc.disable()
        try:
            importlib.import_module(module)
        finally:
            gc.freeze()
            gc.enable()


def open_study(study: str, settings: list[str] | None = None, **options: Any) -> "Study":
    """Load a study with the command line's changes. `options` are top-level keys, None where not given."""
    from riversim.study.loading import load_study

    given = {key: value for key, value in options.items() if value is not None}
    try:
        return load_study(study, overrides=parse_settings(settings) | given)
    except InputError as error:
        if error.file == "--set" and error.key in given:
            error.file, error.key = f"--{error.key}", None
        raise


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    """The values of `--set`, by path."""
    from riversim.study.document import parse_value

    overrides = {}
    for setting in settings or ():
        path, equals, value = setting.partition("=")
        if not (equals and path.strip() and value.strip()):
            raise InputError(f"'{setting}' is not PATH=VALUE", file="--set", mend="Write, for example, --set years=20.")
        overrides[path.strip()] = parse_value(value, "--set").data
    return overrides


def results_path(out: Path | None, name: str, *, replaces_study: bool = False) -> Path:
    """Where results go, checked before the work begins."""
    from riversim.report.folder import check_folder

    folder = out or Path("outputs") / name
    if out is None and (folder / "study.yaml").is_file() and not replaces_study:
        folder /= "run"  # the study that `optimize` wrote takes its name from its folder
    check_folder(folder)
    return folder


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float | None], None]]:
    """A bar on the terminal. Where there is none, each new stage is a line on the standard error."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        stages: dict[str, Any] = {}

        def tell(doing: str, share: float | None) -> None:
            if doing not in stages:
                for task in stages.values():
                    bar.update(task, visible=False)
                stages[doing] = bar.add_task(doing, total=None)
                if not console.is_terminal:
                    print(f"{doing}...", file=sys.stderr, flush=True)
            if share is not None:
                bar.update(stages[doing], total=1, completed=share)

        yield tell
