"""Runs the manual. A block with file=NAME is saved; other Python and shell blocks are run, in order."""

import re
import shlex
import subprocess
import sys
import tomllib

import pytest
from support import ROOT, write

PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page):
    return re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_the_examples_run(page, cli):
    names = {}
    for language, file, text in blocks(page):
        if file:
            write(file, text)
        elif language == "python":
            exec(text, names)
        elif language == "toml":
            assert "labfit.models" in tomllib.loads(text)["project"]["entry-points"]
        else:
            assert language == "sh"
            for program, *arguments in map(shlex.split, text.splitlines()):
                if program == "python":
                    subprocess.run([sys.executable, *arguments], check=True, timeout=200)
                else:
                    status, _, err = cli(*arguments)
                    assert (program, status) == ("labfit", 0), err


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.replace("`", "").lower().replace(" ", "-") for heading in headings]


def test_the_files_that_the_manual_names_exist():
    manual = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    paths = re.findall(r"`(?:python )?([a-z]+/[\w/]+\.(?:py|typ))`", manual)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "labfit" / path).exists()] == []
