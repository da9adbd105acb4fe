"""From a file to a checked study."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from riversim.errors import InputError
from riversim.study.bundle import is_bundle, unpack_until_exit
from riversim.study.checks import check_metric_units, check_study
from riversim.study.document import Document, Key, Place, parse_document, read_document
from riversim.study.examples import find_study
from riversim.study.fields import Mistake, Part, walk
from riversim.study.levels import put_levels, take_levels
from riversim.study.paths import as_written, find, set_value, value_at, with_values
from riversim.study.provenance import Note, take_notes
from riversim.study.references import check_format, inline_river, named_file
from riversim.study.river import Posterior
from riversim.study.schema import StudySpec
from riversim.study.searches import SEARCH_KEYS
from riversim.study.validation import as_mistake, located, validate
from riversim.study.water import TableFile

COMMAND_LINE = Place("--set")
_RIVER_FILE = ("river", "river.extends")  # the paths that name a river file


@dataclass(frozen=True)
class Change:
    """A value set by path."""

    path: str
    value: Any
    origin: Place
    places: Mapping[Key, Place] = field(default_factory=dict)  # of the keys inside the value


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A checked study with its river. Get one from `load_study`; its attributes are internal."""

    name: str
    spec: StudySpec
    document: Document  # as written, with the river file's content in place of its path
    notes: dict[Key, Note]
    ranges: dict[Key, tuple[float, float]] = field(default_factory=dict)  # of the values that carry one
    root: Path | None = None  # if set, the study may read no file outside this folder
    written: Document | None = None  # before its river was read in and `changes` were made
    changes: tuple[Change, ...] = ()
    rivals: dict[str, "Study"] = field(default_factory=dict)  # the study under each of its hypotheses

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.spec.alternatives)}>"

    def changed(self, overrides: Mapping[str, Any], origin: Place = COMMAND_LINE) -> "Study":
        """The study with values set by path, checked again."""
        if not overrides:
            return self
        return self.with_changes([Change(path, _plain(value), origin) for path, value in overrides.items()])

    def with_changes(self, changes: Sequence[Change]) -> "Study":
        """Another river file goes in first, under the values that were set before."""
        files = [change for change in changes if change.path in _RIVER_FILE]
        if not files or self.written is None:
            study = _checked(self.document, self.name, changes, self.root)
            return replace(study, written=self.written, changes=(*self.changes, *changes))
        earlier = [change for change in self.changes if change.path in _RIVER_FILE]
        values = [change for change in (*self.changes, *changes) if change.path not in _RIVER_FILE]
        return _checked(self.written, self.name, [*earlier, *files, *values], self.root)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give the Mistakes raised inside their file and line."""
        try:
            yield
        except Mistake as mistake:
            raise located(mistake, self.document) from None

    def refusal(self, key: Key, value: float) -> str | None:
        """Why the schema would refuse `value` at `key`, judged by itself; None if it would not."""
        depth = max(depth for depth in range(len(key)) if isinstance(value_at(self.spec, key[:depth]), Part))
        part = value_at(self.spec, key[:depth])
        kind: Any = type(part)
        name = next(name for name in kind.model_fields if name.rstrip("_") == key[depth])
        content = with_values(getattr(part, name), {key[depth + 1 :]: value})
        try:
            _field_checker(kind, name).validate_python(content)
        except ValidationError as error:
            return as_mistake(error.errors()[0]).problem
        return None

    def file_at(self, key: Key) -> Path:
        """The file named at `key`."""
        return named_file(self.document, as_written(self.document.data, key)[0], value_at(self.spec, key), self.root)

    def table_keys(self) -> list[Key]:
        """The keys that name data files."""
        keys: list[Key] = []

        def visit(key: Key, part: Any) -> None:
            if isinstance(part, TableFile | Posterior):
                names = ("file",) if isinstance(part, TableFile) else ("draws", "state")
                keys.extend((*key, name) for name in part.given(*names))

        walk(self.spec, visit)
        return keys

    def files(self) -> list[Path]:
        """Every file that the study was read from or reads."""
        own = Path(self.document.place(()).file)
        rivers = [path for _, _, path in self.document.rivers]
        rivals = [path for rival in self.rivals.values() for path in rival.files()]
        return list(dict.fromkeys([*[own] * own.is_file(), *rivers, *map(self.file_at, self.table_keys()), *rivals]))


@cache
def _field_checker(part: Any, name: str) -> TypeAdapter[Any]:
    info = part.model_fields[name]
    annotation: Any = Annotated[info.annotation, None, *info.metadata]
    return TypeAdapter(annotation)


def load_study(study: str | Path, *, overrides: Mapping[str, Any] | None = None) -> Study:
    """Read and check a study: a file, a zip of one with its files, or the name of a shipped one.

    `overrides` sets values by path, such as `{"river.species.rainbow.growth.k": 0.3}`. Wrong input raises InputError.
    """
    path = find_study(study)
    name = path.resolve().parent.name if path.stem == "study" else path.stem
    path, root = unpack_until_exit(path) if is_bundle(path) else (path, None)
    return study_from_document(read_document(path), name, overrides=overrides, root=root)


def study_from_text(text: str, path: Path, *, root: Path | None = None) -> Study:
    """Check a study's text as if it were the file `path`."""
    return study_from_document(parse_document(text, str(path)), path.stem, root=root)


def study_from_document(
    document: Document,
    name: str,
    *,
    overrides: Mapping[str, Any] | None = None,
    origin: Place = COMMAND_LINE,
    root: Path | None = None,
) -> Study:
    return _checked(
        document, name, [Change(path, _plain(one), origin) for path, one in (overrides or {}).items()], root
    )


def _checked(written: Document, name: str, changes: Sequence[Change], root: Path | None) -> Study:
    document = Document(copy.deepcopy(written.data), dict(written.places), list(written.rivers))
    if "river" not in document.data and {"seasons", "species"} <= document.data.keys():
        mend = "Name it in a study, with `format: 1` and `river: FILE`. Those two lines are enough to check a river."
        raise document.error((), "this is a river, not a study", mend)
    check_format(document, (), required=True)
    for change in changes:
        if change.path not in _RIVER_FILE:
            inline_river(document, root)
        path = "river" if change.path in _RIVER_FILE and isinstance(document.data.get("river"), str) else change.path
        at = set_value(document, path, change.value, change.origin)
        document.places |= {(*at, *below): place for below, place in change.places.items()}
    inline_river(document, root)
    data, written_notes = take_notes(document)
    _add_default_measures(data)
    spec = _validated(data, document)
    notes = {find(spec, key): note for key, note in written_notes.items() if _is_in(spec, key)}
    study = Study(
        name.strip(". ") or "study", spec, document, notes, root=root, written=written, changes=tuple(changes)
    )
    study.ranges.update(_ranges(study, data))
    for key in study.table_keys():
        study.file_at(key)
    study.rivals.update({hypothesis: _rival(study, hypothesis) for hypothesis in spec.hypotheses})
    return study


def _validated(data: Any, document: Document) -> StudySpec:
    levels = take_levels(data)
    spec = validate(StudySpec, data, document)
    try:
        check_study(spec)
        check_metric_units(spec, lambda key: as_written(data, key)[1])
        put_levels(levels, spec)
    except Mistake as mistake:
        raise located(mistake, document) from None
    return validate(StudySpec, data, document) if levels else spec


def changes_of(study: Study, hypothesis: str) -> list[Change]:
    places, changes = study.document.places, []
    for path, value in study.spec.hypotheses[hypothesis].set.items():
        key = ("hypotheses", hypothesis, "set", path)
        inside = {at[len(key) :]: place for at, place in places.items() if at[: len(key)] == key}
        changes.append(Change(path.strip(), value, study.document.place(key), inside))
    return changes


def without_searches(study: Study) -> list[Change]:
    """The changes that take a study's hypotheses and searches out of it."""
    return [Change(key, None, study.document.place(())) for key in SEARCH_KEYS if key in study.document.data]


def _rival(study: Study, hypothesis: str) -> Study:
    try:
        rival = study.with_changes([*changes_of(study, hypothesis), *without_searches(study)])
    except InputError as error:
        error.problem = f"under the hypothesis '{hypothesis}', {error.problem}"
        raise
    for part in ("alternatives", "measures", "goals"):
        if list(getattr(rival.spec, part)) != list(getattr(study.spec, part)):
            mend = f"Every hypothesis is judged on the same {part}. Change only values inside them."
            raise study.document.error(("hypotheses", hypothesis), f"this hypothesis adds or removes {part}", mend)
    return rival


def _plain(value: Any) -> Any:
    """NumPy values, tuples and paths as the plain data that YAML gives."""
    if isinstance(value, Mapping):
        return {str(name): _plain(child) for name, child in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(child) for child in value]
    return value.tolist() if hasattr(value, "tolist") else str(value) if isinstance(value, Path) else value


def _is_in(spec: Part, key: Key) -> bool:
    try:
        find(spec, key)
    except InputError:
        return False
    return True


def _add_default_measures(data: dict[str, Any]) -> None:
    """With no measures, count each species from age 1 up."""
    species = data["river"].get("species") if isinstance(data.get("river"), dict) else None
    if not data.get("measures") and isinstance(species, dict):
        data["measures"] = {
            name: {
                "quantity": "abundance",
                "species": name,
                "ages": "1+" if isinstance(one, dict) and one.get("max_age") else 0,
            }
            for name, one in species.items()
        }


def _ranges(study: Study, data: Any) -> dict[Key, tuple[float, float]]:
    """The ends of each range in riversim's units, each checked as the value itself is."""
    written = {key: note.range for key, note in study.notes.items() if note.range}
    ends = []
    for end in (0, 1) if written else ():
        trial = Document(copy.deepcopy(data), dict(study.document.places))
        for key, pair in written.items():
            at = as_written(data, key)[0]
            as_written(trial.data, at[:-1])[1][at[-1]] = pair[end]
        ends.append(validate(StudySpec, trial.data, trial))
    ranges = {key: (value_at(ends[0], key), value_at(ends[1], key)) for key in written}
    with study.locating():
        for key, (low, high) in ranges.items():
            if not varies_by_replicate(study.spec, key):
                raise Mistake("this value cannot have a range", "Only the biology's and anglers' numbers can.", key)
            if not low <= value_at(study.spec, key) <= high or low == high:
                raise Mistake("the value does not lie within its range", "Write range: [lowest, highest].", key)
    return ranges


def is_water(key: Key) -> bool:
    """Whether the value at `key` changes the flows."""
    of_river = key[:2] in (("river", "flows"), ("river", "flow_metrics"), ("river", "reservoir"))
    rules = key[1:2] if key[0] == "management" else key[2:3] if key[0] == "alternatives" else ()
    return of_river or key[0] == "hydrology" or rules == ("release",)


def varies_by_replicate(spec: StudySpec, key: Key) -> bool:
    """Whether the kernel can give each replicate its own value at `key`. Whole numbers, names and water cannot."""
    fish = key[:2] == ("river", "species") or key[0] in ("management", "alternatives", "initial")
    return fish and not is_water(key) and "bag_over" not in key and isinstance(value_at(spec, key), float)
