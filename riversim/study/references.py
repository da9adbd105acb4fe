"""The files that a study names: finding them, and reading a river file into the study."""

import os
from pathlib import Path
from typing import Any

from riversim.study.document import Document, Key, read_document
from riversim.study.paths import as_written
from riversim.study.provenance import is_annotated
from riversim.study.schema import FORMAT

MAX_RIVER_FILES = 10


def check_format(document: Document, key: Key, *, required: bool) -> None:
    data = as_written(document.data, key)[1]
    if "format" not in data and required:
        raise document.error(key, "the key 'format' is missing", f"Begin the file with `format: {FORMAT}`.")
    if data.get("format") == str(FORMAT):
        data["format"] = FORMAT
    if data.get("format", FORMAT) != FORMAT:
        mend = f"This riversim reads `format: {FORMAT}`. A file from a later release needs that release."
        raise document.error((*key, "format"), f"the format '{data['format']}' is not known", mend)


def named_file(document: Document, key: Key, name: str, root: Path | None = None) -> Path:
    """A file, from the folder of the file that names it. Either slash separates folders."""
    path = Path(os.path.normpath(Path(document.place(key).file).parent / name.replace("\\", "/")))
    inside = root is None or Path(os.path.abspath(path)).is_relative_to(os.path.abspath(root))
    if not inside or (root is not None and "\0" not in name and not path.resolve().is_relative_to(root.resolve())):
        raise document.error(key, f"'{name}' lies outside the study's folder", "Upload or zip it with the study.")
    if not os.path.isfile(path):
        raise document.error(
            key, f"there is no file '{name}'", "Give its path from the folder of the file that names it."
        )
    return path


def inline_river(document: Document, root: Path | None) -> None:
    """Put a river file's content in place of its path. Keys beside `extends` are laid over the file's."""
    for _ in range(MAX_RIVER_FILES):
        own = document.data.get("river")
        key: Key = ("river",) if isinstance(own, str) else ("river", "extends")
        name = own.pop("extends", None) if isinstance(own, dict) else own
        if not isinstance(name, str):
            return
        path = named_file(document, key, name, root)
        document.rivers.append((document.place(key), name, path))
        river = read_document(path)
        check_format(river, (), required=False)
        # A river file holds the river's keys, at the top or under `river:` as in a study.
        if not (isinstance(river.data.get("river"), dict) and set(river.data) <= {"format", "river"}):
            river = Document({"river": river.data}, {("river", *at): place for at, place in river.places.items()})
        laid_over = {at: place for at, place in document.places.items() if at not in (key, ("river",))}
        document.data["river"] = _merged(river.data["river"], own if isinstance(own, dict) else {}, ("river",))
        document.places = river.places | laid_over
    raise document.error(("river",), "river files extend each other without end", "Remove an `extends`.")


def _merged(under: Any, over: Any, key: Key) -> Any:
    """Mappings merge key by key, and `null` removes a key. Anything else is replaced whole."""
    if not (isinstance(under, dict) and isinstance(over, dict)) or is_annotated(over, key):
        return over
    both = under | {name: _merged(under.get(name), child, (*key, name)) for name, child in over.items()}
    return {name: child for name, child in both.items() if child is not None or name not in under or name not in over}
