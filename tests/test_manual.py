"""Every command, study and Python example in the manual works, page by page, from an empty folder.

In a page, `<!-- file: NAME -->` saves the block below it as NAME, and `<!-- not run: REASON -->` skips that block.
"""

import re
import shlex
from pathlib import Path

import pytest

from riversim import load_study
from riversim.study.document import parse_value

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- (file|not run): ([^\n]*?) -->\n)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LAUNCHERS = ("$ riversim ", "$ python start.py ")


def commands(text):
    for line in text.replace("\\\n", "").splitlines():
        for launcher in LAUNCHERS:
            if line.startswith(launcher):
                yield shlex.split(line.removeprefix(launcher), comments=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_work(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for mark, name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if mark == "file":
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        elif mark:
            continue
        elif language == "yaml":
            Path("unnamed.yaml").write_text(text, encoding="utf-8")
            data = parse_value(text, page.name).data or {}
            assert "format" not in data or "observations" in data or load_study("unnamed.yaml")
        elif language == "python":
            exec(text, {})
        for arguments in commands(text) if language == "console" else ():
            if arguments[0] == "test":
                continue
            target = arguments[arguments.index(">") + 1] if ">" in arguments else None
            outcome = cli(*(arguments[: arguments.index(">")] if target else arguments))
            assert outcome.code == 0, f"riversim {shlex.join(arguments)}\n{outcome.err}"
            if target:
                Path(target).write_text(outcome.out, encoding="utf-8")


def anchors(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    return {
        re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
        for title in re.findall(r"^#+ (.*)", text, re.MULTILINE)
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
