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
    preload,
    progress_bar,
    results_path,
)

_TRIAL_REPLICATES = 256  # `check` runs these, to meet whatever `run` would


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
        preload("riversim.decisions.results")
        from riversim.decisions.results import simulate

        results = simulate(loaded, threads=threads, progress=tell)
        tell("Writing the report", None)
        preload("riversim.report.run_report")
        report = results.save(folder)
    from riversim.cli.study_output import show_results

    show_results(results).path("The report is", report)


def check(study: StudyName, settings: Settings = None) -> None:
    """Check a study, and show length, maturity and survival at age, and the equilibrium."""
    loaded = open_study(study, settings)
    with progress_bar() as tell:
        preload("riversim.decisions.results")
        from riversim.decisions.life_table import equilibrium
        from riversim.decisions.results import evidence_of, simulate
        from riversim.decisions.search_checks import check_searches

        check_searches(loaded)
        trial = simulate(loaded, replicates=min(loaded.spec.replicates, _TRIAL_REPLICATES), progress=tell)
        settled = equilibrium(loaded, evidence_of(trial).experiment.supply)
    from riversim.cli.study_output import show_check

    show_check(loaded.spec, trial, settled)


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
