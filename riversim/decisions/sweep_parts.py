"""A sweep in parts. A part carries all it needs, so it gives the same result in any thread or on any machine."""

import atexit
import contextlib
import hashlib
import json
import os
import pickle
import re
import tempfile
import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

import riversim
from riversim.decisions.comparison import mean_and_quantiles
from riversim.decisions.dials import Dial, in_metric
from riversim.decisions.points import Answer, Question, run_points
from riversim.decisions.trials import paired, standard_error
from riversim.decisions.warnings import setup_warnings
from riversim.errors import InputError
from riversim.study.document import Document, Place
from riversim.study.export import portable
from riversim.study.loading import Study, study_from_document

FORMAT = 1
PARTS = ".parts"
STATISTICS = ["mean", "p05", "p50", "p95", "diff_mean", "diff_p05", "diff_p95", "prob_higher", "diff_se"]
_SHAPING = ("biology", "decisions", "engine", "hydrology", "study", "tables")  # the packages that shape a result
_unpacked: dict[str, Study] = {}
_unpacking = threading.Lock()


@cache
def code_digest() -> str:
    package = Path(riversim.__file__).parent
    files = sorted((path for name in _SHAPING for path in (package / name).rglob("*.py")), key=Path.as_posix)
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in files)).hexdigest()


def _digest(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


@dataclass(frozen=True)
class Bundle:
    """A study and its tables, as they were when the sweep began."""

    data: dict[str, Any]
    tables: dict[str, bytes]

    @classmethod
    def of(cls, study: Study) -> "Bundle":
        data, tables = portable(study)
        return cls(data, {name: path.read_bytes() for name, path in tables.items()})

    @cached_property
    def digest(self) -> str:
        return _digest(self.data, {name: hashlib.sha256(table).hexdigest() for name, table in self.tables.items()})

    def study(self) -> Study:
        """Each process writes the tables out once."""
        with _unpacking:
            if self.digest not in _unpacked:
                folder = tempfile.TemporaryDirectory(prefix="riversim-", ignore_cleanup_errors=True)
                atexit.register(folder.cleanup)
                (Path(folder.name) / "data").mkdir()
                for name, table in self.tables.items():
                    (Path(folder.name) / name).write_bytes(table)
                document = Document(self.data, {(): Place(str(Path(folder.name) / "study.yaml"))})
                _unpacked[self.digest] = study_from_document(document, "study")
            return _unpacked[self.digest]


@dataclass(frozen=True)
class Part:
    bundle: str  # its digest
    dials: Sequence[Dial]
    settings: Sequence[Sequence[Any]]
    question: Question
    code: str

    @cached_property
    def name(self) -> str:
        """Changes with anything that could change the result."""
        paths = [dial.paths for dial in self.dials]
        return _digest(self.bundle, paths, self.settings, vars(self.question), self.code, _library_versions())


@cache
def _library_versions() -> list[str]:
    return [metadata.version(name) for name in ("numpy", "scipy", "numba")]


def run_part(bundle: Bundle, part: Part) -> str:
    """JSON with an entry for each setting."""
    answers = run_points(bundle.study(), part.dials, part.settings, part.question)
    return json.dumps([_entry(part, values, answer) for values, answer in zip(part.settings, answers, strict=True)])


def run_packed(bundle: bytes, part: bytes) -> str | None:
    """`run_part` on a cluster's worker. None if its riversim is not the one that made the part."""
    own = pickle.loads(part)
    return run_part(pickle.loads(bundle), own) if own.code == code_digest() else None


def refusal_entry(error: InputError) -> dict[str, Any]:
    return {"refused": f"{error.key}: {error.problem}" if error.key else error.problem}


def _entry(part: Part, values: Sequence[Any], answer: Answer | InputError) -> dict[str, Any]:
    if isinstance(answer, InputError):
        return refusal_entry(answer)
    baseline, measures, goals = answer.scores[answer.study.spec.baseline], [], []
    for alternative, scores in answer.scores.items():
        for name in part.question.measures:
            own, difference = scores.measures[name], paired(scores.measures[name], baseline.measures[name])
            mean, low, _, high = mean_and_quantiles(difference.copy())
            row = (
                *mean_and_quantiles(own.copy()),
                mean,
                low,
                high,
                np.mean(difference > 0),
                standard_error(difference),
            )
            measures.append([alternative, name, *map(float, row), scores.outside])
        goals += [[alternative, name, float(met.mean())] for name, met in scores.goals.items()]
    setting = [in_metric(answer.study, dial, value) for dial, value in zip(part.dials, values, strict=True)]
    notes = list(dict.fromkeys([*answer.notes, *setup_warnings(answer.study.spec)]))
    return {"setting": setting, "measures": measures, "goals": goals, "notes": notes}


class Store:
    """Finished parts, each in a file named for everything that went into it."""

    def __init__(self, results: Path) -> None:
        self.folder = results / PARTS

    def read(self, part: Part) -> str | None:
        """None if the part is not there, or is damaged."""
        try:
            kept = json.loads((self.folder / f"{part.name}.json").read_text(encoding="utf-8"))
            return kept["result"] if kept["check"] == _digest(FORMAT, part.name, kept["result"]) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def write(self, part: Part, result: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / f"{part.name}.{os.getpid()}.draft"
        kept = {"format": FORMAT, "check": _digest(FORMAT, part.name, result), "result": result}
        draft.write_text(json.dumps(kept), encoding="utf-8")
        os.replace(draft, self.folder / f"{part.name}.json")

    def keep_only(self, names: Collection[str]) -> None:
        """Remove the parts of earlier, different sweeps."""
        for path in self.folder.glob("*"):
            if re.fullmatch(r"[0-9a-f]{64}\.(json|\d+\.draft)", path.name) and path.stem not in names:
                with contextlib.suppress(OSError):
                    path.unlink()
