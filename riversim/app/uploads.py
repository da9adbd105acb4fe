"""Files from the browser: a study with its river and tables, or a flow record. Their names never choose a folder."""

import base64
import json
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from riversim.app.draft import Draft, Folder, bare, draft_of, put
from riversim.errors import InputError
from riversim.hydrology.record import FlowRecord, read_flow
from riversim.study.bundle import MAX_FILES, is_bundle, is_yaml, main_study, plain_name, unpack
from riversim.study.document import Key, dotted, parse_document, read_document, read_text
from riversim.study.loading import study_from_document
from riversim.tables import TableOptions

MAX_UPLOAD_BYTES = 30_000_000
FLOW_OPTIONS = ("unit", "column", "site", "sheet", "dates", "decimal", "century", "encoding")
_NAMES_A_FILE = re.compile(
    r"(hypotheses\..+\.set\.)?"
    r"(river|(river\.)?(extends|(flows|flow_metrics)\..+\.file|posterior\.(draws|state)))(\.value)?"
)


def received(files: Sequence[Mapping[str, Any]]) -> dict[str, bytes]:
    """The content of each file, by a safe name. The page sends only the sizes of files that are too large."""
    size = sum(max(int(file["size"]), len(file.get("content", "")) * 3 // 4 - 2) for file in files)
    if size > MAX_UPLOAD_BYTES or len(files) > MAX_FILES:
        raise InputError(
            f"the upload has {size / 1e6:,.1f} MB in {len(files)} file{'s' * (len(files) > 1)}, "
            f"and the workbench's limit is {MAX_UPLOAD_BYTES / 1e6:.0f} MB in {MAX_FILES} files",
            file=plain_name(files[0]["name"]) if len(files) == 1 else None,
            mend="Keep only the years and columns that you need, or start with: riversim serve STUDY",
        )
    return {plain_name(file["name"]): base64.b64decode(file["content"]) for file in files}


def open_upload(files: Mapping[str, bytes], waiting: Mapping[str, bytes], folder: Folder) -> Draft:
    """The study among `files`, or else among those `waiting` for them. All are first written to the empty `folder`."""
    for name, content in (*waiting.items(), *files.items()):
        (folder.path / name).write_bytes(content)
    new, old = ([folder.path / name for name in some] for some in (files, waiting))
    if len(new) == 1 and is_bundle(new[0]):
        root, name, study = new[0], new[0].stem, _unpacked_in_place(new[0], Folder(folder.home))
    else:
        has_study = any(
            "river" in (keys := read_document(path).data) and len(keys) > 2 for path in filter(is_yaml, new)
        )
        study = main_study(new if has_study else old + new)
        root, name = folder.path, study.stem
        _link_by_name(study, {path.name.lower(): path for path in old + new}, {})
    return draft_of(study_from_document(read_document(study), name, root=root), folder.home)


def _unpacked_in_place(path: Path, aside: Folder) -> Path:
    """A folder takes the zip's name, so that messages read `mailed.zip/study.yaml`."""
    packed = Path(shutil.move(path, aside.path))
    try:
        return unpack(packed, path)
    except InputError as error:
        error.file = str(path) if error.file == str(packed) else error.file
        raise


def _link_by_name(path: Path, uploaded: Mapping[str, Path], meant: dict[Path, list[str]]) -> None:
    """A browser gives files without their folders. So `data/dam.csv` comes to mean the uploaded `dam.csv`.

    `meant` holds the folders and name by which each file has been called so far.
    """
    text = read_text(path)
    document, lines = parse_document(text, str(path)), text.splitlines(keepends=True)
    for key, written in _file_names(document.data, ()):
        file = uploaded.get(plain_name(written).lower())
        if file is None:
            problem = f"the file '{written}' has not been uploaded"
            raise document.error(key, problem, "Add it to the files so far, or open a zip of them all.")
        parts = [part for part in re.split(r"[/\\]", written.lower()) if part not in (".", "..")]
        is_new = file not in meant
        shorter, longer = sorted((parts, meant.setdefault(file, parts)), key=len)
        if longer[-len(shorter) :] != shorter:
            problem = f"two files in different folders are called '{file.name}'"
            raise document.error(key, problem, "Zip the folder that holds the study and its files, and open that.")
        if is_new and is_yaml(file):
            _link_by_name(file, uploaded, meant)
        start = (document.place(key).line or 1) - 1
        lines[start:] = _renamed("".join(lines[start:]), written, file.name).splitlines(keepends=True)
    path.write_text("".join(lines), encoding="utf-8", newline="")


def _renamed(text: str, written: str, name: str) -> str:
    """The first value that is `written`, in whatever quotes, replaced on the same line."""
    spellings = (json.dumps(written, ensure_ascii=False), "'" + written.replace("'", "''") + "'", written)
    value = rf"(:\s+(?:&\S+\s+)?)(?:{'|'.join(map(re.escape, spellings))})(?=\s*(?:[,}}\]#\r]|$))"
    return re.sub(value, lambda found: found[1] + json.dumps(name, ensure_ascii=False), text, count=1, flags=re.M)


def _file_names(data: Any, key: Key) -> Iterator[tuple[Key, str]]:
    if isinstance(data, dict):
        for name, child in data.items():
            yield from _file_names(child, (*key, name))
    if isinstance(data, str) and _NAMES_A_FILE.fullmatch(dotted(key)):
        yield key, data


@dataclass(frozen=True)
class FlowUpload:
    """A flow file, and how the user has said to read it."""

    folder: Folder
    name: str
    options: dict[str, str] = field(default_factory=dict)

    @staticmethod
    def of(name: str, content: bytes, home: Path) -> "FlowUpload":
        upload = FlowUpload(Folder(home), name)
        upload.path.write_bytes(content)
        return upload

    @property
    def path(self) -> Path:
        return self.folder.path / self.name

    def keys(self) -> dict[str, Any]:
        """The options as keys of a flow in a study."""
        given = {name: text for name, text in self.options.items() if text}
        return given | ({"century": int(given["century"])} if "century" in given else {})

    def read(self) -> FlowRecord:
        keys = self.keys()
        series = {name: keys.pop(name, None) for name in ("unit", "column", "site")}
        return read_flow(self.path, **series, options=TableOptions(**keys))

    def used_for(self, flow: str, draft: Draft) -> Draft:
        """The draft with this file as the record of one of its flows, under every hypothesis that had the same."""
        names = (f"data/{self.path.stem}{f'-{number}' * (number > 1)}{self.path.suffix}" for number in count(1))
        name = next(name for name in names if not (draft.folder.path / name).exists())
        shutil.copyfile(self.path, draft.folder.path / name)
        key, data = ("river", "flows", flow), draft.data
        old = bare(data, key)
        kept = {"fill_days": old["fill_days"]} if "fill_days" in old else {}
        new = {"file": name, **self.keys(), **kept, "source": f"Uploaded as {self.name}"}
        for at in (key, *(("hypotheses", one, "set", *key) for one in draft.spec.hypotheses)):
            data = put(data, at, new) if bare(data, at) == old else data
        return replace(draft, data=data, typical=draft.typical | {flow: float(np.nanmean(self.read().values))})
