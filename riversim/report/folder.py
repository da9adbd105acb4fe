"""Write a folder of results whole or not at all, and touch no file that riversim did not write."""

import contextlib
import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from riversim.errors import InputError

MANIFEST = ".riversim-files.json"  # the files that riversim wrote in a folder, and their hashes


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot become a folder, before any long work."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not nearest.is_dir():
        raise InputError("this is a file, not a folder", file=nearest, mend="Choose another folder with --out.")
    if not os.access(nearest, os.W_OK):
        raise InputError("this folder cannot be written to", file=nearest, mend="Choose another folder with --out.")


@contextlib.contextmanager
def results_folder(folder: Path, *, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Gives an empty folder to write in. If the block ends well, its files replace the last run's in `folder`.

    A file in the way that riversim did not write is an error. One that the user has since edited is kept under another
    name. Results of the last run that this one does not make are removed, unless they are edited or among `inputs`.
    """
    check_folder(folder)
    created = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    work = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    try:
        (work / "new").mkdir()
        yield work / "new"
        _swap(folder, work, {path.resolve() for path in inputs})
    finally:
        shutil.rmtree(work, ignore_errors=True)
        if created:
            with contextlib.suppress(OSError):
                folder.rmdir()


def _manifest(folder: Path) -> dict[str, str]:
    try:
        files = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"]
        return {
            name: value for name, value in files.items() if (folder / name).resolve().is_relative_to(folder.resolve())
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _swap(folder: Path, work: Path, inputs: set[Path]) -> None:
    new = work / "new"
    files = {path.relative_to(new).as_posix(): digest(path) for path in sorted(new.rglob("*")) if path.is_file()}
    before, moves = _manifest(folder), list[tuple[Path, Path]]()
    for name in dict.fromkeys([*files, *before]):
        target = folder / name
        now = digest(target) if target.is_file() else None
        if not target.exists() or (name not in files and (now != before[name] or target.resolve() in inputs)):
            continue
        if now is None or (name not in before and now != files[name]):
            raise InputError(
                "riversim did not write this, and will not replace it",
                file=target,
                mend="Move it, or choose another folder with --out.",
            )
        ours = now in (before.get(name), files.get(name))
        moves.append((target, work / f"old-{len(moves)}" if ours else _spare_name(target)))
    (new / MANIFEST).write_text(json.dumps({"format": 1, "files": files}, indent=1), encoding="utf-8")
    if (folder / MANIFEST).exists():
        moves.append((folder / MANIFEST, work / "old-manifest"))
    for parent in {PurePosixPath(name).parent for name in files}:
        (folder / parent).mkdir(parents=True, exist_ok=True)
    _move_all(moves + [(new / name, folder / name) for name in (MANIFEST, *files)])


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.edited-{number}{path.suffix}") for number in range(1, 10**6))
    return next(name for name in names if not name.exists())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """All the moves or none. On Windows one fails if, say, Excel has the file open."""
    done = []
    with _uninterrupted():
        try:
            for source, target in moves:
                os.replace(source, target)
                done.append((source, target))
        except BaseException as error:
            for earlier_source, earlier_target in reversed(done):
                os.replace(earlier_target, earlier_source)
            if isinstance(error, PermissionError):
                raise InputError(
                    "this file is in use, so the earlier results were kept",
                    file=source,
                    mend="Close it, and run again.",
                ) from error
            raise


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back for a moment."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    heard: list[int] = []
    handlers = {
        one: signal.signal(one, lambda number, _: heard.append(number)) for one in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    for held in heard:
        signal.raise_signal(held)
