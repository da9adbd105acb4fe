"""`riversim sensitivity`."""

from typing import Annotated

import typer

from riversim.cli.common import Out, Seed, Settings, StudyName, Threads, Years, open_study, progress_bar, results_path
from riversim.cli.searches import show, varied, with_flags


def sensitivity(
    study: StudyName,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=VALUES", help="Beside the river's own: LOW:HIGH or a list A,B,C. May be repeated."),
    ] = None,
    alternative: Annotated[
        str | None, typer.Option(metavar="NAME", help="The one to examine.", show_default="the best")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="NAME", help="What to compare it with.", show_default="the baseline")
    ] = None,
    measure: Annotated[
        str | None, typer.Option(metavar="NAME", help="A measure or goal.", show_default="the first")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="More give narrower margins.", show_default="512")
    ] = None,
    out: Out = None,
    replicates: Annotated[
        int | None, typer.Option(metavar="N", help="Replicates for each set of parameters.", show_default="32")
    ] = None,
    years: Years = None,
    seed: Seed = None,
    settings: Settings = None,
    threads: Threads = None,
) -> None:
    """Find which uncertain values drive the difference between two alternatives, and so what to measure next."""
    flags = {
        "vary": ("--vary", varied(vary)),
        "alternative": ("--alternative", alternative),
        "against": ("--against", against),
        "measure": ("--measure", measure),
        "samples": ("--samples", samples),
        "replicates": ("--replicates", replicates),
    }
    loaded = with_flags(open_study(study, settings, years=years, seed=seed), "sensitivity", flags)
    folder = results_path(out, f"{loaded.name}-sensitivity")
    with progress_bar() as tell:
        from riversim.decisions.sensitivity import analyse_sensitivity

        influence = analyse_sensitivity(loaded, threads=threads, progress=tell)
        tell("Writing the report", None)
        from riversim.report.search_sensitivity import sensitivity_report

        report = sensitivity_report(influence)
        page = report.save(folder)
    show(report, page)
