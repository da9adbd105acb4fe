"""`riversim optimize`."""

import re
from typing import Annotated, Any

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
from riversim.errors import InputError

_REQUIREMENT = re.compile(r"(.+?)\s*(>=|<=|\sat least\s|\sat most\s)\s*(.+?)(?:\s+in\s+(\S+?\s*%)\s+of\s+years)?")


def optimize(
    study: StudyName,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH=VALUES", help="A value of an alternative: LOW:HIGH or a list A,B,C. May be repeated."
        ),
    ] = None,
    maximize: Annotated[list[str] | None, typer.Option(metavar="NAME", help="A measure or goal to make large.")] = None,
    minimize: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="One to make small. Two objectives give their trade-off.")
    ] = None,
    require: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LIMIT", help='Such as "filled at least 90%" or "water at most baseline". May be repeated.'
        ),
    ] = None,
    alternative: Annotated[str | None, typer.Option(metavar="NAME", help="The alternative to improve.")] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="How many policies the wide search may try.")
    ] = None,
    out: Out = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: Seed = None,
    settings: Settings = None,
    threads: Threads = None,
) -> None:
    """Find the best policy under constraints, and judge it on fresh random draws. Exits with 1 if none keeps them."""
    loaded = open_study(study, settings, replicates=replicates, years=years, seed=seed)
    goals = loaded.spec.goals.keys() - loaded.spec.measures.keys()
    if maximize or minimize:
        loaded = loaded.changed({"optimize.maximize": None, "optimize.minimize": None})
    if any(flag.strip().startswith("alternatives.") for flag in vary or ()):
        loaded = loaded.changed({"optimize.alternative": None})
    flags = {
        "vary": ("--vary", varied(vary)),
        "maximize": ("--maximize", maximize or None),
        "minimize": ("--minimize", minimize or None),
        "constraints": ("--require", [_constraint(text, goals) for text in require or ()] or None),
        "alternative": ("--alternative", alternative),
        "evaluations": ("--evaluations", evaluations),
    }
    loaded = with_flags(loaded, "optimize", flags)
    folder = results_path(out, f"{loaded.name}-optimize", replaces_study=True)
    if (folder / "study.yaml").resolve() in (path.resolve() for path in loaded.files()):
        problem = "the optimized study would be written over this one"
        raise InputError(problem, file=folder / "study.yaml", mend="Choose another folder with --out.")
    with progress_bar() as tell:
        from riversim.decisions.optimize import optimize as search

        optimum = search(loaded, threads=threads, progress=tell)
        tell("Writing the report", None)
        from riversim.report.search_optimize import optimize_report

        report = optimize_report(optimum)
        page = report.save(folder)
    show(report, page)
    raise typer.Exit(0 if optimum.is_feasible else 1)


def _constraint(text: str, goals: set[str]) -> dict[str, Any]:
    match = _REQUIREMENT.fullmatch(text.strip())
    if not match:
        mend = 'Write, in quotes, "NAME at least LEVEL" or "NAME at most LEVEL", and if need be add "in 90% of years".'
        raise InputError(f"'{text}' is not a constraint", file="--require", mend=mend)
    name, side, level, chance = match.groups()
    constraint = {
        "goal" if name in goals else "measure": name,
        "at_least" if side.strip() in (">=", "at least") else "at_most": level,
    }
    return constraint | ({"chance": chance} if chance else {})
