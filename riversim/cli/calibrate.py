"""`riversim calibrate`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from riversim.cli.common import Out, Seed, Settings, Threads, parse_settings, progress_bar, results_path
from riversim.errors import InputError


def calibrate(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A calibration file, or the name of a shipped one: henrys-fork.")
    ],
    out: Out = None,
    seed: Seed = None,
    settings: Settings = None,
    threads: Threads = None,
    no_hindcast: Annotated[bool, typer.Option("--no-hindcast", help="Skip the file's hindcasts.")] = False,
) -> None:
    """Fit a river to field estimates, and write a calibrated river that carries their uncertainty."""
    one_thread_for_algebra()
    from riversim.calibration.loading import load_calibration

    overrides = parse_settings(settings) | ({} if seed is None else {"seed": seed})
    calibration = load_calibration(file, overrides=overrides | ({"hindcast": None} if no_hindcast else {}))
    folder = results_path(out, f"{calibration.name.removesuffix('-calibration')}-calibration")
    _check_river_is_safe(folder)
    with progress_bar() as tell:
        from riversim.calibration import results

        result = results.calibrate(calibration, threads=threads, progress=tell)
        tell("Writing the report", None)
        report = result.save(folder)

    from riversim.cli.terminal import Terminal
    from riversim.report.calibration_report import parameters_table, scores_table, verdict

    terminal = Terminal()
    for index, sentence in enumerate(verdict(result)):
        terminal.say(sentence, "" if index else "bold")
    terminal.table(parameters_table(result, brief=True))
    terminal.table(scores_table(result))
    terminal.warnings(result.diagnosis.open_questions(), "What the data leave open")
    terminal.warnings(result.cautions)
    terminal.warnings(result.notes, "How the data were read")
    terminal.say()
    terminal.path("Report:", report)
    terminal.path("Calibrated river:", folder / "river.yaml")


def _check_river_is_safe(folder: Path) -> None:
    """Say before the fit, not after it, that the user's own river is in the way."""
    from riversim.report.folder import MANIFEST

    if (folder / "river.yaml").exists() and not (folder / MANIFEST).exists():
        mend = "Choose a folder of its own for the results, with --out."
        raise InputError("the calibrated river would replace this file", file=folder / "river.yaml", mend=mend)


def one_thread_for_algebra() -> None:
    """Call before NumPy is imported. The matrices are small, and its own threads would only fight riversim's."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
