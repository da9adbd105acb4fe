"""How riversim compiles with numba, and caches the result on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# Compiled code allocates nothing, so it runs without numba's reference counts, on which threads would contend.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def step(function: Callable[..., Any]) -> Any:
    """A function that only compiled code calls. It is inlined there."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


def routine(function: Callable[..., Any]) -> Any:
    """Like `step`, but not inlined: for long code that is seldom used."""
    return numba.njit(function, no_cpython_wrapper=True, **_OPTIONS)


def entry(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls, and that threads can run side by side.

    numba keeps it beside the source or, if the install is read-only, in the user's cache folder. It would notice a
    change only in the function's own file, so the cached name carries a digest of the files beside it.
    """
    folder = Path(function.__code__.co_filename).parent
    sources = sorted(folder.glob("*.py")) if folder.name == "kernel" else []
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in (Path(__file__), *sources)))
    function.__qualname__ += f"_{digest.hexdigest()[:10]}"
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # no folder can be written: compile on every run
        return numba.njit(function, **_OPTIONS)


def thread_count() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)


def is_ready(function: Any) -> bool:
    """Whether an entry is likely to start at once: it has run, or numba's cache holds it."""
    folder = function.stats.cache_path
    return bool(function.signatures) or (
        folder is not None and any(Path(folder).glob(f"*{function.__qualname__}*.nbc"))
    )
