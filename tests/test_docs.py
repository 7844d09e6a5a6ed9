"""Runs the manual's examples, and holds its pages to what they print. `python docs/examples.py` renews them."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest
from support import ROOT

import labfit

PAGES = sorted((ROOT / "docs").glob("*.md"))
EXAMPLES = runpy.run_path(str(ROOT / "docs" / "examples.py"))
NOT_FROM_EXAMPLES = {"fit.png", "report.png", "models.png", "explore.png"}
NUMBER = re.compile(r"\d+(?:\.\d*)?")


def text_of(page):
    return page.read_text(encoding="utf-8")


def words_and_numbers(text):
    return re.sub("-{2,}", "", NUMBER.sub("0", text)).split(), NUMBER.findall(text)


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in text_of(page)], ids=lambda page: page.stem)
def test_the_examples_print_and_draw_what_the_page_shows(page):
    """Another machine may round a last digit the other way."""
    shown_words, shown_numbers = words_and_numbers(text_of(page))
    words, numbers = words_and_numbers(EXAMPLES["with_fresh_outputs"](text_of(page)))
    assert words == shown_words
    for number, shown in zip(numbers, shown_numbers, strict=True):
        last_digit = 10.0 ** -len(shown.partition(".")[2])
        assert float(number) == pytest.approx(float(shown), rel=0.005, abs=1.5 * last_digit)
    for name in set(re.findall(r"\]\(images/(.+?)\)", text_of(page))) - NOT_FROM_EXAMPLES:
        assert len(list(Path().rglob(name))) == 1, name


def test_the_readme_shows_lines_that_its_command_prints(cli):
    (block,) = re.findall(r"```text\n(.*?)```", text_of(ROOT / "README.md"), re.S)
    _, printed, _ = cli("fit", "thesis", "--report", "none")
    for line in block.splitlines():
        assert " ".join(line.split()) in " ".join(printed.split())


def test_the_entry_point_of_a_package_is_the_one_that_is_read():
    (block,) = re.findall(r"```toml\n(.*?)```", text_of(ROOT / "docs" / "plugins.md"), re.S)
    assert "labfit.models" in tomllib.loads(block)["project"]["entry-points"]


def test_the_first_page_lists_every_other_and_every_picture_is_shown():
    listed = re.findall(r"^- \[.+?\]\((.+?)\)", text_of(ROOT / "docs" / "index.md"), re.M)
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in PAGES)
    manual = " ".join(map(text_of, PAGES))
    assert [path.name for path in ROOT.glob("docs/images/*.png") if f"images/{path.name}" not in manual] == []


def test_the_citation_is_of_this_version():
    assert f"\nversion: {labfit.__version__}\n" in text_of(ROOT / "CITATION.cff")


@pytest.mark.parametrize("page", [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *PAGES], ids=lambda page: page.stem)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_files_that_the_manual_names_exist():
    manual = " ".join(text_of(page) for page in PAGES)
    paths = re.findall(r"`(?:python )?([a-z]+/[\w/]+\.(?:py|typ))`", manual)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "labfit" / path).exists()] == []
