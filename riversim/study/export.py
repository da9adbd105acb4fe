"""A study with everything it reads, for another folder."""

import copy
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from riversim.errors import InputError
from riversim.study.document import Key, read_text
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
    names = _names((one.file_at(key) for one, key in _tables(study)), "data/")
    data = _renamed(study, names)
    for name, rival in study.rivals.items():
        if _sources(rival) != _sources(study):
            settings = study.spec.hypotheses[name].set
            others = {path: value for path, value in settings.items() if path.strip().split(".")[0] != "river"}
            data["hypotheses"][name]["set"] = {"river": _renamed(rival, names)["river"]} | copy.deepcopy(others)
    return data, {name: path for path, name in names.items()}


def _tables(study: Study) -> list[tuple[Study, Key]]:
    """The keys that name data files, in the study and under each of its hypotheses."""
    return [(one, key) for one in (study, *study.rivals.values()) for key in one.table_keys()]


def _sources(study: Study) -> list[Any]:
    """Where each file that the study reads was named."""
    return [*study.document.rivers, *((key, study.document.place(key)) for key in study.table_keys())]


def _renamed(study: Study, names: dict[Path, str]) -> dict[str, Any]:
    data = copy.deepcopy(study.document.data)
    for key in study.table_keys():
        at, written = as_written(data, key)
        at = (*at, "value") if is_annotated(written, at) else at
        as_written(data, at[:-1])[1][at[-1]] = names[study.file_at(key)]
    return data


def copy_study(study: Study, folder: Path) -> Path:
    """Copy a study's files, comments and all, to be edited. Nothing that is in the folder is replaced."""
    own, keys = Path(study.document.place(()).file), _tables(study)
    named = [link for one in (study, *study.rivals.values()) for link in one.document.rivers]
    rivers = _names(path for _, _, path in named)
    if len(rivers) == 1:
        rivers = dict.fromkeys(rivers, "river.yaml")
    tables = _names((one.file_at(key) for one, key in keys), "data/")
    texts = {path: read_text(path).split("\n") for path in (own, *rivers)}
    links = [(place, written, rivers[path]) for place, written, path in named]
    links += [(one.document.place(key), value_at(one.spec, key), tables[one.file_at(key)]) for one, key in keys]
    for place, written, name in dict.fromkeys(links):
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
