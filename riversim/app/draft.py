"""The study being edited: plain data, and a private folder with the only files that it may read."""

import contextlib
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from riversim.errors import InputError
from riversim.hydrology.archive import load_archive
from riversim.study.bundle import STUDY_FILE, pack, plain_name
from riversim.study.document import Key, decode, dump_document
from riversim.study.examples import examples
from riversim.study.export import portable
from riversim.study.loading import Study, study_from_text
from riversim.study.provenance import is_annotated
from riversim.study.schema import StudySpec

REMOVE = object()


class Folder:
    """A temporary folder that goes when nothing refers to it."""

    def __init__(self, home: Path) -> None:
        self.home, self.path = home, Path(tempfile.mkdtemp(dir=home))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def hidden_in(self, error: Exception) -> str:
        """The command line's message, as it would read if the command were run in this folder."""
        return str(error).replace(f"{self.path}{os.sep}", "")


@dataclass(frozen=True, eq=False)
class Draft:
    """Never changed in place, so that earlier drafts can be gone back to."""

    name: str
    data: dict[str, Any]  # the river is inside it; it may be wrong
    folder: Folder
    opened: StudySpec  # for what no control changes: the river's names and the measures
    typical: dict[str, float]  # the mean of each flow and yearly metric, where sliders start
    shipped: bool = False  # whether it is a shipped study, unchanged
    marked: frozenset[Key] = frozenset()  # alternatives and goals whose labels need no "(edited)"

    @cached_property
    def text(self) -> str:
        return dump_document(self.data)

    @cached_property
    def spec(self) -> StudySpec:
        """`opened`, in the units now chosen."""
        return self.opened.model_copy(update={"units": bare(self.data, ("units",)) or "metric"})

    def load(self, text: str | None = None) -> Study:
        """The study that the draft's text, or this other text, describes."""
        text = decode((self.text if text is None else text).encode(errors="replace"), STUDY_FILE)
        study = study_from_text(text, self.folder.path / STUDY_FILE, root=self.folder.path)
        return replace(study, name=self.name)

    def as_file(self) -> tuple[str, bytes]:
        """A name and content that `riversim run` takes: a zip, or the text alone if it names no table."""
        present = {path.relative_to(self.folder.path).as_posix(): path for path in self.folder.path.glob("data/*")}
        tables = {name: present[name] for name in _texts(self.data) if name in present}
        stem = plain_name(self.name)
        return (f"{stem}.zip", pack(self.text, tables)) if tables else (f"{stem}.yaml", self.text.encode())


def draft_of(study: Study, home: Path) -> Draft:
    """Copy a study and its tables into a new folder under `home`."""
    (data, tables), folder = portable(study), Folder(home)
    (folder.path / "data").mkdir()
    for table, path in tables.items():
        shutil.copyfile(path, folder.path / table)
    shipped = Path(study.document.place(()).file) in examples().values()
    return Draft(study.name, data, folder, study.spec, _typical(study), shipped)


def _typical(study: Study) -> dict[str, float]:
    with contextlib.suppress(InputError), study.locating():  # the run will report it
        archive = load_archive(study)
        known = {name: values[np.isfinite(values)] for name, values in (archive.yearly | archive.flows).items()}
        return {name: float(values.mean()) for name, values in known.items() if len(values)}
    return {}


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    for child in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from _texts(child)


def listed(node: Any) -> list[Any]:
    """One item stands for a list of one."""
    return list(node) if isinstance(node, list) else [] if node is None else [node]


def written(data: Any, key: Key) -> Any:
    """What stands at `key`, with any provenance; None if nothing does."""
    if not key:
        return data
    holder, name = bare(data, key[:-1]), key[-1]
    if isinstance(name, int):
        return next(iter(listed(holder)[name:]), None)
    return holder.get(name) if isinstance(holder, dict) else None


def bare(data: Any, key: Key) -> Any:
    node = written(data, key)
    return node["value"] if is_annotated(node, key) else node


def put(node: Any, key: Key, value: Any, above: Key = ()) -> Any:
    """A copy with `value`, or REMOVE, at `key`. Provenance stays. Unlike a dotted path, a key fits any user's name."""
    if is_annotated(node, above):
        return node | {"value": put(node["value"], key, value, above)}
    if not key:
        return value
    name, removing = key[0], value is REMOVE and len(key) == 1
    if isinstance(name, int):
        items = listed(node)
        old = items[name] if name < len(items) else None
        items[name : name + 1] = [] if removing else [put(old, key[1:], value, (*above, name))]
        return items
    mapping = dict(node or {})
    if removing:
        mapping.pop(name, None)
        return mapping
    return mapping | {name: put(mapping.get(name), key[1:], value, (*above, name))}
