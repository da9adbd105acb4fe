"""The files of a run."""

import json
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from riversim import __version__
from riversim.decisions.assumptions import reliance
from riversim.decisions.details import details
from riversim.decisions.findings import cautions, finding, interval_note
from riversim.decisions.results import Results, evidence_of
from riversim.report.folder import digest, results_folder
from riversim.report.page import write_page
from riversim.report.study_tables import assumptions_frame
from riversim.report.workbook import workbook_bytes
from riversim.study.display import measure_unit
from riversim.study.loading import Study
from riversim.study.schema import StudySpec
from riversim.tables import write_csv

FORMAT = 1
_ALWAYS = ("summary", "timeseries", "goals", "water")  # written even if they have no rows


def save_results(results: Results, folder: Path) -> Path:
    from riversim.report.run_report import report_sections, subtitle, title  # it brings in matplotlib

    with results_folder(folder, inputs=results.study.files()) as staging:
        for name, table in result_tables(results).items():
            write_csv(table, staging / f"{name}.csv")
        (staging / "results.xlsx").write_bytes(results_workbook(results))
        write_page(staging, title(results), report_sections(results), subtitle=subtitle(results))
        write_json(_findings(results) | run_record(results.study, results.warnings), staging / "run.json")
    return folder / "report.html"


def result_tables(results: Results) -> dict[str, pd.DataFrame]:
    """By the name of their file and sheet."""
    evidence = evidence_of(results)
    own = (*_ALWAYS, "goals_by_year", "decisions", "extrapolation", "monte_carlo")
    tables = {name: getattr(results, name) for name in own}
    tables |= {"decision_goals": evidence.decision.goals} if evidence.decision else {}
    tables |= {"by_section": details(evidence).sections, "by_length": details(evidence).lengths}
    tables |= {"assumptions": assumptions_frame(evidence)}
    return {name: table for name, table in tables.items() if name in _ALWAYS or len(table)}


def results_workbook(results: Results) -> bytes:
    """The tables, and a last sheet that says what they mean."""
    spec, evidence = results.study.spec, evidence_of(results)
    metric = spec.model_copy(update={"units": "metric"})
    notes = [
        ("title", spec.title or results.study.name),
        *(("finding", text) for text in finding(results)),
        ("intervals", interval_note(results)),
        *(("warning", text) for text in dict.fromkeys([*cautions(results), *results.warnings])),
        ("units", "The tables are metric, and probabilities and shares run from 0 to 1."),
        *((f"alternative {name}", label) for name, label in evidence.labels.items()),
        *(
            (f"measure {name}", f"{scale.label}; {measure_unit(metric, name)[0] or 'no unit'}; {evidence.period(name)}")
            for name, scale in evidence.scales.items()
        ),
    ]
    return workbook_bytes(result_tables(results) | {"notes": pd.DataFrame(notes, columns=["about", "text"])})


def _findings(results: Results) -> dict[str, Any]:
    table = results.extrapolation
    return {
        "format": FORMAT,
        "finding": finding(results),
        "extrapolation": table.astype(object).where(table.notna(), None).to_dict("records"),
        "driven_by_assumptions": reliance(evidence_of(results)),
    }


def run_record(study: Study, warnings: list[str], inputs: Iterable[Path] | None = None) -> dict[str, Any]:
    """What it takes to trace and repeat a run: the study in metric units, the versions and the inputs' hashes."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {
        "format": FORMAT,
        "seed": study.spec.seed,
        "versions": {"riversim": __version__, "python": platform.python_version(), **libraries},
        "inputs": [{"file": path.name, "sha256": digest(path)} for path in inputs or study.files()],
        "warnings": warnings,
        "study": _resolved(study.spec).model_dump(mode="json", by_alias=True, exclude_none=True),
    }


def _resolved(spec: StudySpec) -> StudySpec:
    """Each alternative with the management that it inherits, which would otherwise be written as empty lists."""
    inherited = {
        name: {key: rules for key, rules in spec.managed(name) if isinstance(rules, list)} for name in spec.alternatives
    }
    alternatives = {name: one.model_copy(update=inherited[name]) for name, one in spec.alternatives.items()}
    return spec.model_copy(update={"alternatives": alternatives})


def write_json(data: Any, path: Path) -> None:
    path.write_text(
        json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8", newline="\n"
    )
