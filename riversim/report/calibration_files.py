"""The files of a calibration."""

from pathlib import Path
from typing import Any

from riversim.calibration.calibrated_river import write_river
from riversim.calibration.results import Calibrated
from riversim.calibration.schema import STUDY_KEYS
from riversim.report.calibration_report import write_report
from riversim.report.folder import results_folder
from riversim.report.outputs import run_record, write_json
from riversim.report.workbook import write_workbook
from riversim.tables import write_csv


def save_calibration(result: Calibrated, folder: Path) -> Path:
    with results_folder(folder, inputs=result.calibration.files) as staging:
        write_numbers(result, staging)
        write_workbook(result.tables, staging / "results.xlsx")
        write_report(result, staging)
    return folder / "report.html"


def write_numbers(result: Calibrated, folder: Path, *, seen_from: Path | None = None) -> None:
    """The tables, the calibrated river and run.json. `seen_from` is as for `write_river`."""
    for name, table in result.tables.items():
        write_csv(table, folder / f"{name}.csv")
    write_river(result.diagnosis, folder, seen_from=seen_from)
    write_json(_record(result), folder / "run.json")


def _record(result: Calibrated) -> dict[str, Any]:
    calibration = result.calibration
    record = run_record(calibration.study, result.warnings, calibration.files)
    own = calibration.spec.model_dump(mode="json", by_alias=True, exclude_none=True, exclude=set(STUDY_KEYS))
    return {
        "format": record["format"],
        "converged": result.fit.converged,
        "posterior": result.fit.method,
        **record,
        "calibration": own,
    }
