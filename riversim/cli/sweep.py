"""`riversim sweep`."""

import sys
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
from riversim.cli.searches import show, varied, with_flags


def sweep(
    study: StudyName,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH=VALUES",
            help="LOW:HIGH:STEPS or a list A,B,C, such as hydrology.scale=0.7:1.3:7. May be repeated.",
        ),
    ] = None,
    alternative: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this one and the baseline. May be repeated.")
    ] = None,
    measure: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Record only this one. May be repeated.")
    ] = None,
    out: Out = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: Seed = None,
    settings: Settings = None,
    threads: Threads = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=256, help="Use this many dask processes on this machine.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the dask cluster at this address.")
    ] = None,
) -> None:
    """Run a study over a grid of values. If it is interrupted, the same command goes on where it stopped."""
    flags = {
        "vary": ("--vary", varied(vary)),
        "alternatives": ("--alternative", alternative or None),
        "measures": ("--measure", measure or None),
    }
    loaded = open_study(study, settings, replicates=replicates, years=years, seed=seed)
    if vary:  # the block's alternatives were chosen for its own grid
        loaded = loaded.changed({"sweep.alternatives": None})
    loaded = with_flags(loaded, "sweep", flags)
    folder = results_path(out, f"{loaded.name}-sweep")
    with progress_bar() as tell:
        from riversim.decisions.cluster import Machines
        from riversim.decisions.sweep import run_sweep

        try:
            results = run_sweep(loaded, folder, Machines(threads, workers, scheduler), tell)
        except KeyboardInterrupt:
            print("Stopped. Finished parts are kept: run the same command to go on.", file=sys.stderr)
            raise
        tell("Writing the report", None)
        from riversim.report.search_sweep import sweep_report

        report = sweep_report(results)
        page = report.save(folder)
    show(report, page)
