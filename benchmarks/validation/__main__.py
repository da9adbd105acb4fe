"""Write docs/validation.md: each published figure of the five studies, beside riversim's value.

Run: python benchmarks/validation [FILE]
"""

import sys
from pathlib import Path

import clearwater
import henrys_fork
import south_fork
import spawn_creek
import spokane
from common import ROOT, Figure

INTRODUCTION = """\
# Published figures beside riversim's

`python benchmarks/validation` works out the riversim column from the project's field data, rivers and shipped
calibrations, and writes this page. A test keeps it current. Where the last column is empty, the two agree to the digits
shown. A dash means that the study prints no such figure.

Agreement shows that the arithmetic is the same, not that a forecast will be right. For that, see the hindcasts of the
[South Fork](south-fork.md#hindcasts).
"""


def table(figures: list[Figure]) -> str:
    rows = [f"| {one.what} | {one.published} | {one.riversim} | {one.why} |" for one in figures]
    return "\n".join(["| Figure | Published | riversim | Why they differ |", "|---|---|---|---|", *rows])


def page() -> str:
    rivers = (henrys_fork, clearwater, south_fork, spokane, spawn_creek)
    return INTRODUCTION + "".join(f"\n## {one.TITLE}\n\n{one.SOURCE}\n\n{table(one.figures())}\n" for one in rivers)


if __name__ == "__main__":
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs" / "validation.md"
    path.write_text(page(), encoding="utf-8", newline="\n")
    print(f"Wrote {path}")
