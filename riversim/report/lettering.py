"""Users' words in figures: wrapped to fit, and in a font that has their letters."""

import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from riversim.study.display import printable

_FONT = "DejaVu Sans"  # comes with matplotlib, and has Latin, Greek, Cyrillic, Arabic and Hebrew


def width(text: str) -> int:
    """Of the longest line, in ordinary letters. Chinese and Japanese ones take about two."""
    lines = text.split("\n")
    return max(sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in line) for line in lines)


def wrapped(text: str, letters: int, lines: int = 2) -> str:
    """Broken at spaces where there are any. Too long a text loses its middle, as names often differ at the end."""
    rest, done = " ".join(text.split()), list[str]()
    while width(rest) > letters and len(done) < lines - 1:
        fits = _fitting(rest, letters)
        cut = rest.rfind(" ", fits // 2, fits + 1)
        cut = fits if cut < 0 else cut
        done, rest = [*done, rest[:cut]], rest[cut:].lstrip()
    if width(rest) > letters:
        head = "" if done else rest[: _fitting(rest, letters // 2)]
        rest = f"{head}…{rest[-_fitting(rest[::-1], letters - width(head) - 1) :]}"
    return "\n".join([*done, rest])


def _fitting(text: str, letters: int) -> int:
    return next(
        count for count in range(min(letters, len(text)), 0, -1) if count == 1 or width(text[:count]) <= letters
    )


def make_legible(figure: Figure) -> None:
    """Drop control characters, and give text in other scripts an installed font that has them, if there is one."""
    for text in figure.findobj(Text):
        words = text.get_text()
        if not (words.isascii() and words.isprintable()):
            text.set_text(printable(words))
            families = dict.fromkeys(_family_with(letter) for letter in words if ord(letter) > 0x24F)
            if others := [family for family in families if family != _FONT]:
                text.set_fontfamily([_FONT, *others, "sans-serif"])


@cache
def _family_with(letter: str) -> str:
    return next((family for family, letters in _fonts(only_own=True) if ord(letter) in letters), None) or next(
        (family for family, letters in _fonts(only_own=False) if ord(letter) in letters), _FONT
    )


@cache
def _fonts(*, only_own: bool) -> list[tuple[str, frozenset[int]]]:
    """Families and their letters, those without serifs first."""
    files = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal") and (font.name == _FONT) == only_own
    }
    found = []
    for family in sorted(files, key=lambda name: ("Sans" not in name and "UI" not in name, name)):
        try:
            if "lastresort" not in family.replace(" ", "").lower():  # it has a placeholder for every letter
                found.append((family, frozenset(font_manager.get_font(files[family]).get_charmap())))
        except (OSError, RuntimeError):  # a font that has been removed, or cannot be read
            continue
    return found
