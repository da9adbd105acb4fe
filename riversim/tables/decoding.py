"""Bytes to text, in whatever encoding the file was saved."""

import codecs
import re
from pathlib import Path

from riversim.errors import InputError
from riversim.tables.options import how_to_set

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "a gzip archive"}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN = re.compile("[\x00-\x7f\xa0°±²³µ·§©®«»¿¡ºª½¼¾€£‰–—‘’“”„…•À-ÿŒœŠšŽž]*")
SAVE_AS = "Save the table as CSV or as an Excel workbook (.xlsx)."


def decode(content: bytes, path: Path, encoding: str | None) -> tuple[str, list[str]]:
    """The text with "\\n" line ends, and a note if the encoding had to be assumed."""
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise InputError(f"this is {kind}, not a table", file=path, mend=SAVE_AS)
    notes = []
    chosen = _marked_encoding(content) or encoding
    if chosen is None:
        content = _mend_stray_bytes(content)
        chosen = "utf-8" if _fits(content, "utf-8") else _legacy_encoding(content)
        if chosen != "utf-8":
            notes.append(
                f"The file is not UTF-8 and was read as {chosen}. "
                f"If names look wrong, give {how_to_set('encoding', 'NAME')}."
            )
    text = _decode_as(content, path, chosen).replace("\ufeff", "").rstrip("\x1a\x00")
    if _CONTROL.search(text, 0, 100_000) or "\x00" in text:
        raise InputError("this is not a text file or a workbook, or it is damaged", file=path, mend=SAVE_AS)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def _marked_encoding(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16 without one."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _mend_stray_bytes(content: bytes) -> bytes:
    """UTF-8 that was edited in an older program has a few letters in Windows' Western code page."""
    if _fits(content, "utf-8"):
        return content
    sample = b"\n".join(_non_ascii_lines(content)).decode("utf-8", errors="surrogateescape")
    if 2 * len(_STRAY.findall(sample)) > sum(not character.isascii() for character in sample):
        return content
    text = content.decode("utf-8", errors="surrogateescape")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), text).encode()


def _non_ascii_lines(content: bytes) -> list[bytes]:
    return [line for line in content.splitlines() if not line.isascii()][:500]


def _legacy_encoding(content: bytes) -> str:
    """Windows' Western code page where it reads as Western words; a detector is unsure on so few letters."""
    lines = b"\n".join(_non_ascii_lines(content))
    for encoding in ("cp1252", "mac_roman"):
        text = lines.decode(encoding, errors="replace")
        if _WESTERN.fullmatch(text) and not re.search("[À-ÿ]{4}|[a-z][À-ÞŒŠŽ„…]+[a-z]", text):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(lines).best()
    return best.encoding if best and not best.encoding.startswith("utf") else "latin-1"


def _decode_as(content: bytes, path: Path, encoding: str) -> str:
    mend = f"Save it as 'CSV UTF-8', or give {how_to_set('encoding', 'cp1252')} with the encoding that it has."
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"the text is not valid {encoding}", file=path, line=line, mend=mend) from None
    except (LookupError, ValueError):
        raise InputError(
            f"'{encoding}' is not an encoding", file=path, key="encoding", mend="Usual ones: utf-8, utf-16, cp1252."
        ) from None
