"""A study with everything it reads, for another folder."""

import copy
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from riversim.errors import InputError
from riversim.study.document import read_text
from riversim.study.loading import Study
from riversim.study.paths import as_written, value_at
from riversim.study.provenance import is_annotated


def _names(paths: Iterable[Path], folder: str = "") -> dict[Path, str]:
    """A distinct name for each file, even where letter case is not told apart."""
    names: dict[Path, str] = {}
    for path in dict.fromkeys(paths):
        taken = {name.lower() for name in names.values()} | {"study.yaml"}
        options = (
            f"{folder}{path.stem}{f'-{number}' * (number > 1)}{path.suffix}" for number in range(1, len(names) + 3)
        )
        names[path] = next(name for name in options if name.lower() not in taken)
    return names


def portable(study: Study) -> tuple[dict[str, Any], dict[str, Path]]:
    """The study as plain data with its river inside it, and its tables by the names that this data gives them."""
    data, keys = copy.deepcopy(study.document.data), study.table_keys()
    names = _names(map(study.file_at, keys), "data/")
    for key in keys:
        at, written = as_written(data, key)
        at = (*at, "value") if is_annotated(written, at) else at
        as_written(data, at[:-1])[1][at[-1]] = names[study.file_at(key)]
    return data, {name: path for path, name in names.items()}


def copy_study(study: Study, folder: Path) -> Path:
    """Copy a study's files, comments and all, to be edited. Nothing that is in the folder is replaced."""
    own, keys = Path(study.document.place(()).file), study.table_keys()
    rivers = _names(path for _, _, path in study.document.rivers)
    if len(rivers) == 1:
        rivers = dict.fromkeys(rivers, "river.yaml")
    tables = _names(map(study.file_at, keys), "data/")
    texts = {path: read_text(path).split("\n") for path in (own, *rivers)}
    links = [(place, written, rivers[path]) for place, written, path in study.document.rivers]
    links += [(study.document.place(key), value_at(study.spec, key), tables[study.file_at(key)]) for key in keys]
    for place, written, name in links:
        lines, index = texts[Path(place.file)], (place.line or 1) - 1
        lines[index] = lines[index].replace(f": {written}", f": {name}", 1)
    contents = {name: "\n".join(texts[path]).encode() for path, name in ({own: "study.yaml"} | rivers).items()}
    contents |= {name: path.read_bytes() for path, name in tables.items()}
    for target in (folder / name for name in contents):
        if target.exists() or target.is_symlink() or target.parent.is_file() or folder.is_file():
            raise InputError(
                "this is already there, and was left as it is", file=target, mend="Choose a new or empty folder."
            )
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder / "study.yaml"
