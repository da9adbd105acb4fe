"""The largest files that are read. Anything larger is refused before it fills the memory."""

from pathlib import Path

from riversim.errors import InputError

MAX_BYTES = 100_000_000
MAX_UNZIPPED_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 20_000_000

SMALLER = "Keep only the sites, columns and years that you need, or use daily values in place of finer ones."


def read_bytes(path: Path) -> bytes:
    """The content of a file that exists, is not empty and is within the limit."""
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file", file=path, mend="Name a file inside it.")
        size = path.stat().st_size
        if size <= MAX_BYTES:
            with path.open("rb") as stream:
                content = stream.read(size or MAX_BYTES + 1)  # a pipe has no size
            size = len(content)
    except FileNotFoundError:
        raise InputError("there is no such file", file=path, mend="Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"the file cannot be opened ({error.strerror})", file=path, mend="If it is open in Excel, close it."
        ) from None
    if size > MAX_BYTES:
        problem = f"the file has {size / 1e6:,.1f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB"
        raise InputError(problem, file=path, mend=SMALLER)
    if not size:
        raise InputError("the file is empty", file=path, mend="Save or download it again.")
    return content


def check_size(path: Path, *, rows: int, cells: int, columns: int = 0) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"the table is past the limit of {limit:,} {what}", file=path, mend=SMALLER)
