"""Write a folder of results whole or not at all, and touch no file that riversim did not write."""

import contextlib
import hashlib
import json
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from riversim.errors import InputError

MANIFEST = ".riversim-files.json"  # the files that riversim wrote in a folder, and their hashes
_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot become a folder, before any long work."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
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
    created = [place for place in (folder, *folder.parents) if not place.exists()]
    # Not mkdtemp: on Windows, files made in its private folder stay unreadable to colleagues after they are moved.
    work = folder / f".writing-{secrets.token_hex(6)}"
    with _unwinding_on_termination():
        try:
            (work / "new").mkdir(parents=True)
            yield work / "new"
            _swap(folder, work, {path.resolve() for path in inputs})
        finally:
            with _uninterrupted():
                shutil.rmtree(work, ignore_errors=True)
                for place in created:
                    with contextlib.suppress(OSError):
                        place.rmdir()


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
    before, moves, spared = _manifest(folder), list[tuple[Path, Path]](), dict[str, str]()
    for name in dict.fromkeys([*files, *before]):
        target = folder / name
        try:
            now = digest(target) if target.is_file() else None
        except PermissionError as error:
            raise _in_use(target) from error
        if name not in files and (now != before[name] or target.resolve() in inputs):
            spared |= {name: before[name]} if now else {}
            continue
        if not os.path.lexists(target):
            continue
        if now is None or (name not in before and now != files[name]):
            raise _in_the_way(target)
        ours = now in (before.get(name), files.get(name))
        moves.append((target, work / f"old-{len(moves)}" if ours else _spare_name(target)))
    (new / MANIFEST).write_text(json.dumps({"format": 1, "files": files | spared}, indent=1), encoding="utf-8")
    if (folder / MANIFEST).exists():
        moves.append((folder / MANIFEST, work / "old-manifest"))
    for parent in sorted({parent for name in files for parent in PurePosixPath(name).parents}):
        if os.path.lexists(folder / parent) and not (folder / parent).is_dir():
            raise _in_the_way(folder / parent)
        (folder / parent).mkdir(exist_ok=True)
    _move_all(moves + [(new / name, folder / name) for name in (MANIFEST, *files)])


def _in_the_way(path: Path) -> InputError:
    mend = "Move it, or choose another folder with --out."
    return InputError("riversim did not write this, and will not replace it", file=path, mend=mend)


def _in_use(path: Path) -> InputError:
    return InputError(
        "this file is in use, so the earlier results were kept", file=path, mend="Close it, and run again."
    )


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
                raise _in_use(source) from error
            raise


class _Terminated(BaseException):
    pass


def _terminate(number: int, _: object) -> None:
    raise _Terminated(number)


@contextlib.contextmanager
def _handling(numbers: Iterable[int], handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Only the main thread hears signals."""
    listening = threading.current_thread() is threading.main_thread()
    before = {one: signal.signal(one, handler) for one in numbers if listening and signal.getsignal(one) is not None}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


@contextlib.contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """A signal that would end the process on the spot ends it only after `finally` blocks have run."""
    try:
        with _handling([one for one in _STOPS if signal.getsignal(one) == signal.SIG_DFL], _terminate):
            yield
    except _Terminated as stop:
        signal.raise_signal(stop.args[0])
        raise


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back for a moment."""
    heard: list[int] = []
    try:
        with _handling(_STOPS, lambda number, _: heard.append(number)):
            yield
    finally:
        for held in heard:
            signal.raise_signal(held)
