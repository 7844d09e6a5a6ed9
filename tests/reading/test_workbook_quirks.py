"""Workbooks as programs other than Excel write them, and formats that only look like others."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from support import CASE_ROCK, CASES, refusal, workbook, write

import labfit

HEADER = ("Sw (%)", "Vp (m/s)", "Vs (m/s)")
ROWS = [(0, 2712, 1742), (47, 2633, 1680), (81, 2960, 1649), (100, 3162, 1630)]


def rewritten(path, pattern, replacement):
    """Changes the XML of a workbook."""
    with zipfile.ZipFile(path) as archive:
        before = {name: archive.read(name) for name in archive.namelist()}
    after = {name: re.sub(pattern, replacement, xml) for name, xml in before.items()}
    assert after != before
    with zipfile.ZipFile(Path(path).name, "w") as archive:
        for name, xml in after.items():
            archive.writestr(name, xml)
    return Path(path).name


def load(name):
    return labfit.load_sample(write("core.yaml", f"{CASE_ROCK}data: {name}\n"))


def assert_read(name):
    sample = load(name)
    assert sample.sw == pytest.approx([0, 0.47, 0.81, 1]) and sample.vp.tolist() == [2712, 2633, 2960, 3162]


@pytest.mark.parametrize("number_format", ["0.0_%", "0.0 [$%]", "0.0*%", '0.0"%"', r"0.0\%"])
def test_a_percent_sign_that_does_not_multiply(number_format):
    book = openpyxl.load_workbook(workbook("a.xlsx", data=[HEADER, *ROWS]))
    for cell in book.active["A"]:
        cell.number_format = number_format
    book.save("a.xlsx")
    assert_read("a.xlsx")


def test_a_windows_line_break_in_a_header():
    assert_read(rewritten(workbook("a.xlsx", data=[HEADER, *ROWS]), rb"Vp ", b"Vp_x000D_\n"))


def test_an_empty_fill():
    assert_read(rewritten(workbook("a.xlsx", data=[HEADER, *ROWS]), rb"<fill><patternFill ?/></fill>", b"<fill/>"))


def test_formulas_that_were_all_saved_as_zero_are_refused():
    path = workbook("a.xlsx", data=[HEADER, *[(f"={sw}", vp, vs) for sw, vp, vs in ROWS]])
    empty_value = rb"<f>(\d+)</f><v(?: ?/>|></v>)"
    assert "never calculated" in refusal(load, rewritten(path, empty_value, rb"<f>\1</f><v>0</v>"))
    assert_read(rewritten(path, rb"<f>(\d+)</f><v>0</v>", rb"<f>\1</f><v>\1</v>"))


def test_a_number_that_is_shown_after_a_hash_is_no_error():
    path = CASES / "tables" / "formats.ods"
    expected = load(path.as_posix())
    assert load(rewritten(path, rb"<text:p>(\d)", rb"<text:p>#\1")).vp.tolist() == expected.vp.tolist()
