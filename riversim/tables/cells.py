"""What kind of thing a single cell holds, and the names by which columns are known."""

import re
import string
import unicodedata

from riversim.tables.dates import looks_like_date
from riversim.tables.numbers import is_blank, looks_like_number

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|#+$)")
_LOOK_ALIKES = {0xA0: " ", 0x202F: " ", 0x200B: ""} | {
    ord(letter) + 0xFEE0: letter for letter in string.ascii_letters + string.digits
}


def is_value(cell: str) -> bool:
    """A number or a date, in any spelling."""
    return looks_like_number(cell) or looks_like_date(cell)


def is_word(cell: str) -> bool:
    """Text that is neither a value nor a way of writing "no value"."""
    return not is_blank(cell) and not is_value(cell)


def is_comment(cell: str) -> bool:
    """Whether a row that starts with this cell may be a comment."""
    return cell.startswith("#") and not _SPREADSHEET_ERROR.match(cell)


def plain_text(cell: str) -> str:
    """One spelling for what looks the same: composed accents, and ordinary spaces and letters."""
    return str(cell) if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_LOOK_ALIKES).strip()


def label_key(label: str) -> str:
    """The same for labels that differ only in letter case, spacing or a closing full stop."""
    return re.sub(r"[\s_]+|(?<=[a-z])-(?=[a-z])", " ", label.casefold()).removesuffix(".")


def column_name(heading: str) -> str:
    """`Fork Length (mm)` is `fork_length_mm`."""
    plain = unicodedata.normalize("NFKC", heading).lower().replace("\u200b", "")
    return re.sub(r"[\s\-_()\[\]]+", "_", plain).strip("_")


def loose_name(heading: str) -> str:
    """Letters and digits alone, so that `Release (m³/s)` finds `release_m3s`."""
    return re.sub(r"[\W_]+", "", column_name(heading).replace("%", "percent"))
