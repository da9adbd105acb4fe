"""docs/validation.md says what riversim now gives."""

import re
import subprocess
import sys
from pathlib import Path

from pytest import approx

ROOT = Path(__file__).resolve().parents[2]
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")


def last_digit(number):
    return 10.0 ** -len(number.partition(".")[2])


def test_the_page_is_current(tmp_path):
    """Another machine may round a last digit the other way."""
    subprocess.run([sys.executable, ROOT / "benchmarks" / "validation", tmp_path / "page.md"], check=True, cwd=tmp_path)
    fresh, kept = (path.read_text(encoding="utf-8") for path in (tmp_path / "page.md", ROOT / "docs" / "validation.md"))
    advice = "Run python benchmarks/validation, and check that the explanations still hold."
    assert NUMBER.sub("#", fresh) == NUMBER.sub("#", kept), advice
    for new, old in zip(NUMBER.findall(fresh), NUMBER.findall(kept), strict=True):
        assert float(new.replace(",", "")) == approx(float(old.replace(",", "")), abs=1.01 * last_digit(old)), advice
