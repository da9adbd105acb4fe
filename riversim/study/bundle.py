"""A study and its files as one zip, which can be mailed and run without unpacking."""

import atexit
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

from riversim.errors import InputError
from riversim.study.document import read_document

STUDY_FILE = "study.yaml"
MAX_FILES = 200
MAX_UNPACKED_BYTES = 200_000_000

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*/\\]')  # in a file's name on Windows
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)", re.IGNORECASE)
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)


def plain_name(name: str) -> str:
    """The last part of a path, as a name that every system takes for an ordinary file."""
    name = _FORBIDDEN.sub("_", re.split(r"[/\\]", name)[-1]).strip().rstrip(". ")
    name = name.encode(errors="replace")[-150:].decode(errors="ignore").replace("?", "_")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def pack(text: str, tables: Mapping[str, Path]) -> bytes:
    """The zip of a study's text and of its tables, by the names that it gives them. The same input, the same bytes."""
    packed = io.BytesIO()
    contents = {STUDY_FILE: text.encode()} | {name: path.read_bytes() for name, path in tables.items()}
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def is_bundle(path: Path) -> bool:
    """Told from the first bytes, whatever the file is called. A workbook is a zip too, but not a study."""
    try:
        with path.open("rb") as file:
            return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06") and path.suffix.lower() not in (".xlsx", ".xlsm")
    except OSError:
        return False


def unpack_until_exit(path: Path) -> tuple[Path, Path]:
    """Unpack into a temporary folder that has the zip's name, for messages. Gives the study file and that folder."""
    temporary = tempfile.mkdtemp(prefix="riversim-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    folder = Path(temporary, plain_name(path.name))
    return unpack(path, folder), folder


def unpack(path: Path, folder: Path) -> Path:
    """Write a zip's files under `folder`, and nowhere else. Gives the study file among them."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = _entries(archive, path)
            for target, entry in entries.items():
                (folder / target).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(entry) as packed, (folder / target).open("xb") as file:
                    shutil.copyfileobj(packed, file)
    except InputError:
        raise
    except _DAMAGED as error:
        problem = "this zip cannot be unpacked: it may be damaged, or locked by a password"
        raise InputError(problem, file=path, mend="Zip the study's folder again.") from error
    return main_study([folder / target for target in entries], path)


def _entries(archive: zipfile.ZipFile, path: Path) -> dict[Path, zipfile.ZipInfo]:
    """By the path to write each to. zipfile reads no more of an entry than the size that it declares."""
    found: dict[Path, zipfile.ZipInfo] = {}
    for entry in archive.infolist():
        parts = [part for part in re.split(r"[/\\]", entry.filename) if part != "."]
        if not parts or not parts[-1] or "__MACOSX" in parts:  # folders, and the Finder's notes
            continue
        if any(part != plain_name(part) for part in parts) or Path(*parts) in found:
            problem = f"the name {entry.filename[:80]!r} is repeated, or is not that of a file inside the zip"
            raise InputError(problem, file=path, mend="Put the study and its files in one folder, and zip that.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("this zip is compressed in an unusual way", file=path, mend="Use plain zip (deflate).")
        found[Path(*parts)] = entry
    if len(found) > MAX_FILES or sum(entry.file_size for entry in found.values()) > MAX_UNPACKED_BYTES:
        problem = f"unpacked, this is past the limit of {MAX_FILES} files or {MAX_UNPACKED_BYTES / 1e6:.0f} MB"
        raise InputError(problem, file=path, mend="Zip only the study, its river and their tables.")
    return found


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def main_study(files: list[Path], source: Path | None = None) -> Path:
    """The study among some files: the one called study.yaml, or else the only one that looks like a study."""
    texts = [path for path in files if is_yaml(path)]
    found = [path for path in texts if path.name.lower() == STUDY_FILE]
    if not found:
        keys = {path: set(read_document(path).data) for path in texts}
        found = [path for path in texts if keys[path] & {"alternatives", "management", "measures"}]
        found = found or [path for path in texts if "river" in keys[path] and keys[path] - {"format", "river"}]
        found = found or [path for path in texts if "river" in keys[path]]
    if len(found) == 1:
        return found[0]
    if found:
        problem = "there are several studies: " + ", ".join(path.name for path in found[:10])
        raise InputError(problem, file=source, mend=f"Keep one, or call one {STUDY_FILE}.")
    raise InputError("there is no study file", file=source, mend="Add the .yaml file that has `river:` in it.")
