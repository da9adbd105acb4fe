"""The files of a run."""

import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from riversim import __version__
from riversim.decisions.results import Results
from riversim.report.folder import digest, results_folder
from riversim.study.loading import Study
from riversim.tables import write_csv

FORMAT = 1


def save_results(results: Results, folder: Path) -> Path:
    with results_folder(folder, inputs=results.study.files()) as staging:
        for name in ("summary", "timeseries", "goals", "water"):
            write_csv(getattr(results, name), staging / f"{name}.csv")
        record = run_record(results.study, results.warnings) | {
            "extrapolation": results.extrapolation.to_dict("records")
        }
        write_json(record, staging / "run.json")
    return folder / "report.html"


def run_record(study: Study, warnings: list[str]) -> dict[str, Any]:
    """What it takes to trace and repeat a run: the study in metric units, the versions and the inputs' hashes."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {
        "format": FORMAT,
        "seed": study.spec.seed,
        "versions": {"riversim": __version__, "python": platform.python_version(), **libraries},
        "inputs": [{"file": path.name, "sha256": digest(path)} for path in study.files()],
        "warnings": warnings,
        "study": study.spec.model_dump(mode="json", by_alias=True, exclude_none=True),
    }


def write_json(data: Any, path: Path) -> None:
    path.write_text(
        json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8", newline="\n"
    )
