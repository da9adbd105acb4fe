"""`riversim run`, `check`, `examples` and `init`."""

from pathlib import Path
from typing import Annotated

import typer

from riversim.cli.common import (
    Out,
    Replicates,
    Seed,
    Settings,
    StudyName,
    Threads,
    Years,
    open_study,
    progress_bar,
    results_path,
)


def run(
    study: StudyName,
    out: Out = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: Seed = None,
    settings: Settings = None,
    threads: Threads = None,
) -> None:
    """Compare a study's alternatives, and write the report."""
    loaded = open_study(study, settings, replicates=replicates, years=years, seed=seed)
    folder = results_path(out, loaded.name)
    with progress_bar() as tell:
        from riversim.decisions.results import simulate

        results = simulate(loaded, threads=threads, progress=tell)
        tell("Writing the report", None)
        report = results.save(folder)
    print(results.summary.to_string(), *results.warnings, report, sep="\n")


def check(study: StudyName, settings: Settings = None) -> None:
    """Check a study, and show length, maturity and survival at age, and the equilibrium."""
    open_study(study, settings)


def examples() -> None:
    """List the shipped studies."""
    from riversim.study import examples as shipped
    from riversim.study.document import read_document

    for name, path in shipped.examples().items():
        print(f"{name:<24}{read_document(path).data['title']}")
    print("\nRun one with `riversim run NAME`, or copy it to edit with `riversim init NAME DIR`.")


def init(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="A name from `riversim examples`.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the copy.")],
) -> None:
    """Copy a shipped study, with its river and data, to edit."""
    from riversim.study import examples as shipped
    from riversim.study.export import copy_study
    from riversim.study.loading import load_study

    copy = copy_study(load_study(shipped.example(example)), folder)
    print(f'Edit {copy}, then: riversim run "{copy}"')
