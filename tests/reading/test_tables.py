"""Tables as people save them: each gives the clean result, or a message that names the cause."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support import ROCK, ROCK_YAML, TABLE, refusal, sample_file, write

import labfit

SW, VP, VS = [0, 0.05, 0.4, 0.625, 1], [3087, 3089, 3078, 3246, 3401], [1999, 2046, 2016, 2010, 1959]
HEADER, *LINES = TABLE.splitlines()
BODY = "\n".join(LINES)


def rows(template):
    """The clean table's rows as text. `template` makes one line from Sw, Vp and Vs."""
    return "".join(template(sw, vp, vs) + "\n" for sw, vp, vs in zip(SW, VP, VS, strict=True))


def load(text, extra="", encoding="utf-8"):
    write("table.txt", text, encoding)
    return labfit.load_sample(write("core.yaml", ROCK_YAML + extra + "\ndata: table.txt\n"))


def assert_clean(sample):
    np.testing.assert_allclose([sample.sw, sample.vp, sample.vs], [SW, VP, VS], rtol=1e-9)


def with_every_cell_quoted(table):
    """A table with semicolons between its cells, with commas there instead."""
    return "\n".join('"' + line.replace(";", '","') + '"' for line in table.splitlines())


WITH_DECIMAL_COMMAS = TABLE.replace(",", ";").replace(".", ",")
FORMS = {
    "tabs": TABLE.replace(",", "\t"),
    "semicolons and decimal commas": WITH_DECIMAL_COMMAS,
    "quoted decimal commas": with_every_cell_quoted(WITH_DECIMAL_COMMAS),
    "aligned": "Water saturation (%)   Vp [Km/s]   S-wave velocity (km/s)\n" + BODY.replace(",", "     "),
    "single spaces": TABLE.replace(",", " "),
    "windows lines": TABLE.replace("\n", "\r\n"),
    "title": "Core 7, run 2\nVp and Vs, 1 MHz,,\n\n" + TABLE,
    "excel's hint": "sep=;\n" + TABLE.replace(",", ";"),
    "unit row": "Sw,Vp,Vs\n%,km/s,(km/s)\n" + BODY,
    "comments and gaps": TABLE.replace("\n40,", "\n\n# 30,9,9\n,,\n40,") + "Measured in March\n",
    "header as a comment": "# Sw Vp Vs\n" + rows(lambda sw, vp, vs: f"{sw:e} {vp:e} {vs:e}"),
    "columns in another order": "note,Vs_m_s,Vp/Vs,S_w,P-wave velocity\n"
    + rows(lambda sw, vp, vs: f"a; b,{vs},1.5,{sw},{vp}"),
    "gas saturation": "Sg,Vp,Vs\n" + rows(lambda sw, vp, vs: f"{1 - sw},{vp},{vs}"),
    "slowness": "Sw,DT (us/ft),DTS (µs/m)\n" + rows(lambda sw, vp, vs: f"{sw},{304800 / vp},{1e6 / vs}"),
    "feet": "Sw,Vp (ft/s),Vs (FT/SEC)\n" + rows(lambda sw, vp, vs: f"{sw},{vp / 0.3048},{vs / 0.3048}"),
    "units in the cells": "Sw,Vp,Vs\n" + rows(lambda sw, vp, vs: f"{100 * sw}%,{vp / 1000} km/s,{vs} m/s"),
    "thousands": "Sw\tVp (m/s)\tVs (m/s)\n" + rows(lambda sw, vp, vs: f"{sw}\t{vp:,}\t{vs:,}"),
    "thousands with points": "Sw;Vp (m/s);Vs (m/s)\n"
    + rows(lambda sw, vp, vs: f"{str(sw).replace('.', ',')};{vp / 1000:.3f};{vs / 1000:.3f}"),
    "fenced": f"```\n{TABLE}```\n",
    "a row of means": TABLE + "Mean,3.2,2.0\n",
    "markdown": "| Sw (%) | Vp (km/s) | Vs (km/s) |\n|---|---|---|\n"
    + "\n".join(f"| {line.replace(',', ' | ')} |" for line in LINES),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(form):
    assert_clean(load(FORMS[form]))
    assert_clean(labfit.load_sample(sample_file(table=FORMS[form])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert_clean(load("Grès à 20 °C\n" + FORMS["slowness"], encoding=encoding))


@pytest.mark.parametrize("mark", ["", "NaN", "-", "-999.25", "n/a", "#N/A"])
def test_a_missing_vs(mark):
    sample = load(TABLE.replace("2.016", mark))
    assert np.isnan(sample.vs).tolist() == [False, False, True, False, False] and sample.vp.tolist() == VP


def test_a_carriage_return_ends_a_line_in_text_from_python():
    assert_clean(labfit.load_sample(ROCK | {"data": TABLE.replace("\n", "\r", 2)}))


def test_a_gap_in_aligned_text_stays_in_its_column():
    sample = load("Sw     Vp     Vs\n0.0    3087   1999\n0.5           2016\n0.7    3246\n1.0    3401   1959\n")
    np.testing.assert_array_equal([sample.vp, sample.vs], [[3087, np.nan, 3246, 3401], [1999, 2016, np.nan, 1959]])


def test_columns_settles_what_is_unclear():
    assert "columns:" in refusal(load, BODY)
    assert_clean(load(BODY, "columns: {sw: 1, vp: {column: 2, unit: km/s}, vs: 3}"))
    assert_clean(load("wet,fast,slow\n" + BODY, "columns: {sw: wet, vp: fast, vs: slow}"))
    twice = "Sw,Vp,Vp,Vs\n" + rows(lambda sw, vp, vs: f"{sw},2999,{vp},{vs}")
    assert "could be column 2 ('Vp') or 3 ('Vp')" in refusal(load, twice)
    assert_clean(load(twice, "columns: {vp: 3}"))


@pytest.mark.parametrize("where", ["{Pressure: 10, cycle: Drainage}", "{Pressure (MPa): 100 bar, cycle: drainage}"])
def test_where_picks_a_series(where):
    table = "Pressure (MPa),cycle,Sw,Vp,Vs\n" + rows(
        lambda sw, vp, vs: f"10.0,drainage,{sw},{vp},{vs}\n20,drainage,{sw},3500,{vs}\n10,imbibition,{sw},3000,{vs}"
    )
    assert_clean(load(table, f"where: {where}"))
    assert any("fitted as one series" in warning for warning in load(table).warnings)
    assert any("'X': '10.0'" in warning for warning in load(table.replace("Pressure (MPa)", "X")).warnings)
    assert "choose from: 10.0, 20" in refusal(load, table, "where: {Pressure: 15}")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (TABLE.replace("3.078", "3.O78"), "line 4, column 'Vp (km/s)'"),
        (TABLE.replace("3.078", "3078"), "line 4, column 'Vp (km/s)': 3078 km/s is impossible"),
        (TABLE.replace("Vp (km/s)", "Vp (m/s)"), "off by a thousand"),
        (TABLE.replace("Vp (km/s),Vs", "Vs (km/s),Vp"), "swapped"),
        (TABLE.replace("100,", "104,"), "line 6, column 'Sw (%)'"),
        ("Sw,Vp,Vs\n0,3087,1999\n0.5,3100,2000\n1.04,3401,1959\n", "line 4, column 'Sw'"),
        ("Sw (%),Vp,Vs\n" + rows(lambda sw, vp, vs: f"{sw},{vp},{vs}"), "no value is above 1"),
        (TABLE.replace(".", ","), "cells where the header has 3"),
        (TABLE.replace("40,", ","), "line 4: this row has no saturation"),
        ("Sw,DT\n0,198\n1,190\n", "µs/ft or µs/m"),
        (TABLE.replace("km/s", "furlongs"), "no unit of velocity"),
        (TABLE.replace("3.078", '"3.078'), "unclosed quote"),
        (TABLE.replace("\n40,", "\n#DIV/0!,"), "line 4, column 'Sw (%)': '#DIV/0!' is not a number"),
        (HEADER, "no rows"),
        ("", "empty"),
    ],
)
def test_bad_tables(table, words):
    message = refusal(load, table)
    assert words in message and "table.txt" in message


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        page = book.create_sheet(name)
        for row in cells:
            page.append(row)
    return book


def load_workbook(book, extra=""):
    book.save("table.xlsx")
    return labfit.load_sample(write("core.yaml", ROCK_YAML + extra + "\ndata: table.xlsx\n"))


CELLS = [
    ["A title"],
    [],
    ["Sw (%)", "Vp (m/s)", "Vs (m/s)"],
    *([100 * sw, vp, vs] for sw, vp, vs in zip(SW, VP, VS, strict=True)),
]


def test_workbooks():
    assert_clean(load_workbook(workbook(Notes=[["by the window"]], Data=CELLS)))
    formatted = workbook(Data=CELLS)
    formatted["Data"]["XFD1"].number_format = "0.0"
    assert_clean(load_workbook(formatted))
    two = workbook(First=CELLS[:5], Second=CELLS)
    assert "'First', 'Second'" in refusal(load_workbook, two)
    assert_clean(load_workbook(two, "sheet: Second"))
    assert "Did you mean 'Second'" in refusal(load_workbook, two, "sheet: Secnd")


def test_cells_shown_as_percentages_hold_fractions():
    book = workbook(Data=CELLS)
    for cell in book["Data"]["A"][3:]:
        cell.value, cell.number_format = cell.value / 100, "0.0%"
    assert_clean(load_workbook(book))


def test_a_formula_without_a_value_is_not_a_missing_velocity():
    book = workbook(Data=CELLS)
    book["Data"]["C5"] = "=B5/1.5"
    assert "cell C5" in refusal(load_workbook, book)


def test_new_leaves_unknown_columns_blank_whatever_their_headers_say(cli):
    write("table.csv", "wet (0 is empty),fast,slow\n" + BODY)
    assert cli("new", "table.csv", "-o", "new.yaml")[0] == 0
    assert Path("new.yaml").read_text(encoding="utf-8").endswith("  sw:\n  vp:\n  vs:\n")


def test_limits():
    assert "limit of 100,000 rows" in refusal(load, HEADER + "\n0,3,2" * 102_000)
    assert "limit of 1,000 words" in refusal(load, TABLE + "1 " * 5000)
    with zipfile.ZipFile("table.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 101_000_000)
    assert "unpacks to more" in refusal(labfit.load_sample, write("core.yaml", ROCK_YAML + "data: table.xlsx"))
    write("table.xlsx", "PK\x03\x04 cut short")
    assert "not a readable" in refusal(labfit.load_sample, "core.yaml")
