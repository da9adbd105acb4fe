"""Tables in saved web pages, which is also what some programs export under the name .xls."""

import html
import re
from html.parser import HTMLParser
from pathlib import Path

from riversim.errors import InputError
from riversim.tables.decoding import SAVE_AS
from riversim.tables.delimited import split_text
from riversim.tables.grid import Grid
from riversim.tables.limits import check_size

_MARKUP = re.compile(r"\s*<(?:!doctype|\?xml|!--|html|head|body|table|pre|meta|title|div|p|h\d)\b", re.IGNORECASE)


class _Tables(HTMLParser):
    """Collects each table of a page."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "table":
            self.grids.append(Grid([], []))
            self.in_cell = False
        elif tag in ("tr", "td", "th") and self.grids:
            grid = self.grids[-1]
            if tag == "tr" or not grid.rows:
                grid.rows.append([])
                grid.lines.append(self.getpos()[0])
            self.in_cell = tag != "tr"
            if self.in_cell:
                grid.rows[-1].append("")
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.in_cell = False

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.grids[-1].rows[-1][-1] += data


def is_web_page(text: str) -> bool:
    """Whether the text starts as HTML or XML does."""
    return bool(_MARKUP.match(text))


def split_page(text: str, path: Path) -> Grid:
    """The page's longest table, or else its preformatted text."""
    lower = text.lower()
    check_size(path, rows=lower.count("<tr"), cells=lower.count("<td"))
    parser = _Tables()
    parser.feed(text.replace("<![", "&lt;!["))  # the parser raises on a damaged section of this kind
    longest = max(parser.grids, key=lambda grid: len(grid.rows), default=Grid([], []))
    kept = [(line, row) for line, row in zip(longest.lines, longest.rows, strict=True) if "".join(row).strip()]
    start, end = lower.find("<pre"), lower.find("</pre")
    if start >= 0 and text.count("\n", start, end) > len(kept):
        inside = html.unescape(re.sub(r"<[^<>\n]*>", "", text[start : end if end > start else None]))
        return split_text("\n" * text.count("\n", 0, start) + inside, path)
    if len(kept) < 2:
        raise InputError(
            "this is a web page or XML with no table in it; a failed download often leaves one",
            file=path,
            mend=f"Download the data again as CSV, tab-separated text or JSON. {SAVE_AS}",
        )
    return Grid([[" ".join(cell.split()) for cell in row] for _, row in kept], [line for line, _ in kept])
