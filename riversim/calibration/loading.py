"""From a calibration file to its study, observations and parameters, all checked."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from riversim.calibration.observations import Observations, Series, read_observations
from riversim.calibration.parameters import Parameter, deviating_species, named_parameters, nuisance_parameters
from riversim.calibration.schema import STUDY_KEYS, CalibrationSpec
from riversim.errors import InputError, suggest
from riversim.study.document import Document, read_document
from riversim.study.examples import shipped_folder
from riversim.study.fields import Mistake
from riversim.study.loading import COMMAND_LINE, Study, study_from_document
from riversim.study.paths import set_value
from riversim.study.references import named_file
from riversim.study.river import River
from riversim.study.validation import located, validate

MAX_UNKNOWNS = 600
_MAX_EXTENDS = 10
_OBSERVED = "observed #"


@dataclass(frozen=True, eq=False)
class Calibration:
    name: str
    spec: CalibrationSpec
    document: Document
    study: Study  # on the recorded flows, with a measure for whatever is observed
    observations: Observations
    measures: dict[Series, tuple[str, str | None]]  # the names of the top and bottom of each recipe
    parameters: list[Parameter]
    deviations: list[str]  # species
    files: list[Path]
    notes: list[str]

    @property
    def title(self) -> str:
        return self.study.spec.title or f"Calibration of {self.study.spec.river.name or self.name}"


def shipped_calibrations() -> dict[str, Path]:
    """`henrys_fork/calibration.yaml` is `henrys-fork`; `calibration-measured.yaml` would be `henrys-fork-measured`."""
    paths = (shipped_folder() / "calibration").glob("*/calibration*.yaml")
    return dict(sorted((_name(path), path) for path in paths))


def _name(path: Path) -> str:
    if path.stem == "calibration" or path.stem.startswith("calibration-"):
        return (path.resolve().parent.name + path.stem.removeprefix("calibration")).replace("_", "-")
    return path.stem


def find_calibration(name: str | Path) -> Path:
    """From its path, its folder, or the name of a shipped one."""
    shipped = shipped_calibrations()
    for path in (Path(name), Path(name) / "calibration.yaml", shipped.get(str(name).replace("_", "-"))):
        if path is not None and path.is_file():
            return path
    mend = "Check the path, or name a shipped calibration. " + suggest(Path(name).stem, shipped)
    raise InputError("there is no such calibration file", file=name, mend=mend)


def load_calibration(name: str | Path, *, overrides: Mapping[str, Any] | None = None) -> Calibration:
    """`overrides` sets keys of the file, or of its river, by path."""
    path = find_calibration(name)
    document, files = _read_extended(path)
    of_river = {}
    for at, value in (overrides or {}).items():
        first = at.split(".")[0]
        if first in River.model_fields and first not in CalibrationSpec.model_fields:
            of_river[f"river.{at}"] = value
        elif at.startswith("river."):
            of_river[at] = value
        else:
            set_value(document, at, value, COMMAND_LINE)
    if "observations" not in document.data and "alternatives" in document.data:
        raise document.error((), "this is a study, not a calibration", "Run it with `riversim run`.")
    spec = validate(CalibrationSpec, document.data, document)
    try:
        return _assemble(_name(path).strip(". ") or "calibration", spec, document, of_river, files)
    except Mistake as mistake:
        raise located(mistake, document) from None


def _read_extended(path: Path) -> tuple[Document, list[Path]]:
    """A file laid over those that it extends, and all of them."""
    document, files = read_document(path), [path]
    while (name := document.data.pop("extends", None)) is not None:
        if len(files) > _MAX_EXTENDS:
            raise document.error(("extends",), "calibration files extend each other without end", "Remove one.")
        files.append(named_file(document, ("extends",), str(name)))
        under = read_document(files[-1])
        data = under.data | document.data
        if isinstance(under.data.get("parameters"), dict) and isinstance(document.data.get("parameters"), dict):
            both = under.data["parameters"] | document.data["parameters"]
            removed = {name for name in under.data["parameters"] if document.data["parameters"].get(name, {}) is None}
            data["parameters"] = {name: one for name, one in both.items() if name not in removed}
        own = {key: place for key, place in document.places.items() if key != ("extends",)}
        kept = {key: place for key, place in under.places.items() if key[:1] not in own or key[:1] == ("parameters",)}
        document = Document({key: one for key, one in data.items() if one is not None}, kept | own)
    return document, files


def _assemble(
    name: str, spec: CalibrationSpec, document: Document, of_river: dict[str, Any], files: list[Path]
) -> Calibration:
    if spec.initial == "calibrated":
        mend = "Write equilibrium, or give numbers."
        raise Mistake("a calibration cannot start from an earlier one's end", mend, ("initial",))
    data = {key: value for key, value in document.data.items() if key in STUDY_KEYS}
    if spec.hydrology not in (None, {"sequence": "historical"}):
        mend = "Remove `hydrology`. If the flow record is too short, change start_year or years."
        raise Mistake("a calibration runs on the flows as they were recorded", mend, ("hydrology",))
    data |= {"replicates": 1, "hydrology": {"sequence": "historical"}}
    bare = study_from_document(Document(data, document.places), name, overrides=of_river)
    observations = read_observations(spec, document, bare.spec)
    study, measures = _with_measures(bare, observations)
    named = named_parameters(spec, study)
    deviations = deviating_species(spec, study, named)
    parameters = [*named, *nuisance_parameters(observations.rows, study)]
    unknowns = len(parameters) + len(deviations) * study.spec.years
    if not (named or deviations):
        raise Mistake("there is nothing to fit", "Name `parameters`, or give a species a recruitment sd.", ())
    if unknowns > MAX_UNKNOWNS:
        problem = f"with the yearly deviations there are {unknowns:,} unknowns, past the limit of {MAX_UNKNOWNS}"
        raise Mistake(problem, "Use fewer years, or list fewer species under `deviations`.", ("years",))
    _check_hindcast(spec, observations)
    notes = list(observations.notes)
    if bare.spec.river.posterior:
        notes.append("The river was calibrated before. Values fitted then and not now lose their uncertainty.")
    files = list(dict.fromkeys([*files, *study.files(), *observations.files]))
    return Calibration(name, spec, document, study, observations, measures, parameters, deviations, files, notes)


def _with_measures(bare: Study, observations: Observations) -> tuple[Study, dict[Series, tuple[str, str | None]]]:
    """The study with the measures that predict the observations, and with no earlier calibration's draws."""
    document = Document(copy.deepcopy(bare.document.data), bare.document.places, bare.document.rivers)
    document.data["river"].pop("posterior", None)
    measures = document.data["measures"] = document.data.get("measures") or {}
    owners: dict[str, Series] = {}

    def name_of(keys: Any, series: Series) -> Any:
        if not isinstance(keys, dict):
            return keys
        name = next((name for name in owners if measures[name] == keys), f"{_OBSERVED}{len(owners)}")
        measures[name], owners[name] = keys, owners.get(name, series)
        return name

    names = {one: (name_of(one.recipe.top, one), name_of(one.recipe.bottom, one)) for one in observations.series}
    try:
        return study_from_document(document, bare.name), names
    except InputError as error:
        words = [*(error.key or "").split("."), "", ""]
        if words[1] not in owners:
            raise
        raise owners[words[1]].complain(words[2] or "quantity", error.problem, error.mend or "") from None


def _check_hindcast(spec: CalibrationSpec, observations: Observations) -> None:
    years = [row.last_year for row in observations.rows]
    if spec.hindcast and not min(years) < spec.hindcast.from_ <= max(years):
        mend = f"The observations lie in the model years {min(years)} to {max(years)}."
        raise spec.hindcast.mistake("a hindcast needs observations both before this year and from it on", mend, "from")
