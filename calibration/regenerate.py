"""Regenerate the shipped calibrations' results, on which the shipped studies run.

    python calibration/regenerate.py [NAME ...] [--check]

RIVER/calibration.yaml is written to RIVER/fitted/, and RIVER/calibration-VARIANT.yaml to RIVER/fitted/VARIANT/.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

from riversim.cli.calibrate import one_thread_for_algebra
from riversim.cli.common import progress_bar
from riversim.errors import InputError


def fitted_folder(file: Path) -> Path:
    return file.parent / "fitted" / file.stem.removeprefix("calibration").removeprefix("-")


def is_current(file: Path) -> bool:
    """Whether the shipped result was made from the files as they now are."""
    from riversim.calibration.loading import load_calibration
    from riversim.report.folder import digest

    record = fitted_folder(file) / "run.json"
    if not record.is_file():
        return False
    then = json.loads(record.read_text(encoding="utf-8"))["inputs"]
    return [one["sha256"] for one in then] == list(map(digest, load_calibration(file).files))


def regenerate(file: Path) -> bool:
    """Gives whether the fit converged. One that did not leaves the shipped result as it was."""
    from riversim.calibration.loading import load_calibration
    from riversim.calibration.results import calibrate
    from riversim.report.calibration_files import write_numbers
    from riversim.report.calibration_report import verdict

    with progress_bar() as tell:
        result = calibrate(load_calibration(file), progress=tell)
    print(*verdict(result), *result.cautions, sep="\n")
    if result.fit.converged:
        folder = fitted_folder(file)
        with tempfile.TemporaryDirectory() as staging:
            write_numbers(result, Path(staging), seen_from=folder)
            for old in folder.glob("hindcast*.csv"):
                old.unlink()
            shutil.copytree(staging, folder, dirs_exist_ok=True)
            shutil.copymode(file.parent, folder)
    return result.fit.converged


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as henrys-fork; all if none is given")
    parser.add_argument("--check", action="store_true", help="only say which results are older than their inputs")
    arguments = parser.parse_args()
    one_thread_for_algebra()
    from riversim.calibration.loading import find_calibration, shipped_calibrations

    failed = []
    for name in arguments.names or shipped_calibrations():
        print(name, flush=True)
        if not (is_current if arguments.check else regenerate)(find_calibration(name)):
            failed.append(name)
    if failed:
        print("Out of date:" if arguments.check else "Not converged, and not written:", ", ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(f"Error: {error}")
