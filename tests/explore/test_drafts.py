"""From dropped or pasted tables to samples, without a browser."""

import html
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from at_the_desk import (
    MATERIALS,
    PAGE,
    ROCK,
    above,
    dropped,
    empty_desk,
    of_sheet,
    problems,
    sample_of,
    samples,
    sheets,
    typed,
    upload,
)
from laboratory_files import SAMPLE_FILES, THAN_PRESSURES
from support import CASES, ROOT, TABLE, new_with_materials, outside, refusal, workbook, write

import labfit
from labfit.explore.state.draft import PLUG_LIST, SPLITS, UNUSED, Upload
from labfit.explore.state.draft_edits import given_by_position
from labfit.explore.state.draft_reading import read_draft
from labfit.explore.state.portable import PortableSample
from labfit.explore.state.wording import in_words_of_page
from labfit.explore.table_view import table_html
from labfit.reading.cells.sources import TABLE_SIZE_LIMIT
from labfit.reading.loading import read_samples
from labfit.reading.yaml.document import load_document
from labfit.words import exclusion

K1 = {"plug.length": "50.1", "plug.diameter": "38 mm", "plug.dry_mass": "118.2", "plug.saturated_mass": "131.1 g"}
PAIRS = (
    "Peff (MPa),Vp dry,Vs dry,Vp sat,Vs sat\n10,3000,1900,3300,1850\n20,3100,1950,3380,1900\n40,3200,2000,3450,1950\n"
)


def roles_of(desk, sheet=0):
    reading = read_draft(desk.draft)
    read = reading.columns_of(reading.sheets[sheet])
    return [read[j].role if j in read else UNUSED for j in range(reading.sheets[sheet].grid.width)]


def with_roles(desk, **roles):
    for letter, role in roles.items():
        desk = above(desk, letter, role=role)
    return desk


def rows_of(sample, *keys):
    return sorted(zip(*(sample.column(key).tolist() for key in keys), strict=True))


def assert_same(sample, expected):
    assert {key: sample.constants[key] for key in expected.constants} == pytest.approx(expected.constants)
    keys = (*expected.conditions, *expected.waves)
    assert (*sample.conditions, *sample.waves) == keys
    tables = [np.nan_to_num([one.column(key) for key in keys if key != "fluid"]) for one in (sample, expected)]
    np.testing.assert_allclose(*(table[:, np.lexsort(table)] for table in tables), rtol=1e-12)


@pytest.mark.parametrize("path", [ROOT / "datasets/bench/made-up-cores.xlsx", CASES / "tables/bench-workbook.xlsx"])
def test_a_workbook_gives_the_samples_that_labfit_new_would(path, cli):
    expected = labfit.load_samples(new_with_materials(cli, path))
    for sample, by_new in zip(samples(dropped(path, entries=MATERIALS)).values(), expected, strict=True):
        assert sample.series == by_new.series
        assert_same(sample, by_new)


def test_each_plug_has_its_own_constants():
    desk = typed(dropped(PAGE / "bare.xlsx", entries=MATERIALS), K1, "plug", "K1")
    assert list(dict.fromkeys(read_draft(desk.draft).plugs.values())) == ["K1", "K2", "K3"]
    assert [name for name, sample in samples(desk).items() if sample] == ["K1, drying", "K1, wetting"]
    assert samples(desk)["K1, drying"].sw[1] == pytest.approx((130.07 - 118.2) / (131.1 - 118.2))
    second = desk.with_dataset(replace(desk.dataset, chosen="bare-K2-drying"))
    assert second.dataset.series.sample is None
    assert "A velocity from a travel time needs the plug's length." in [one.text for one in problems(second)]


def test_what_is_typed_for_one_plug_is_its_alone_and_wins_over_the_table():
    desk = typed(dropped(PAGE / "nolen.xlsx", entries=MATERIALS), {"plug.length": "48.3 ± 0.1"}, "plug", "K2")
    lengths = [sample.plug["length"] for name, sample in samples(desk).items() if "drying" in name]
    assert lengths == [0.0501, 0.0483, 0.052]
    assert samples(desk)["K2, drying"].vp[0] == pytest.approx(0.0483 / 13.26e-6)
    assert [bool(sample.uncertainties) for sample in samples(desk).values()] == [False] * 2 + [True] * 2 + [False] * 2
    desk = typed(typed(desk, {"plug.length": "53"}, "plug", "K3"), {"plug.length": "long"}, "plug", "K1")
    assert samples(desk)["K3, wetting"].plug["length"] == 0.053
    assert [name for name, sample in samples(desk).items() if not sample] == ["K1, drying", "K1, wetting"]
    first = desk.with_dataset(replace(desk.dataset, chosen="nolen-K1-drying"))
    assert [(one.plug, one.key) for one in problems(first) if one.plug] == [("K1", "plug.length")]


def test_a_correction_holds_on_every_sheet():
    desk = dropped(PAGE / "picks.xlsx", entries=MATERIALS)
    assert "found no velocities" in problems(desk)[0].text
    desk = above(above(desk, "C", role="tp", unit="us"), "D", sheet=2, role="ts", unit="us")
    assert list(samples(desk)) == [f"K{plug}, {cycle}" for plug in (1, 2, 3) for cycle in ("drying", "wetting")]
    assert samples(desk)["K3, drying"].vs[0] == pytest.approx(0.052 / 23.57e-6)
    without_second = samples(of_sheet(desk, 1, holds=UNUSED))
    assert list(without_second) == ["K1, drying", "K1, wetting", "K3, drying", "K3, wetting"]
    assert_same(without_second["K3, drying"], samples(desk)["K3, drying"])


def test_a_table_without_velocities_says_so_before_anything_is_typed():
    (problem,) = problems(dropped(PAGE / "novel.csv", entries={}))
    assert problem.text.startswith("novel.csv: found no velocities")


def test_the_blanks_are_asked_for_and_each_fault_is_under_its_field():
    assert {one.key for one in problems(dropped(TABLE, entries={}))} == {"porosity", "mineral", "liquid", "gas"}
    found = problems(dropped(TABLE, entries=ROCK | {"porosity": "120 %", "liquid.density": "heavy"}))
    assert [one.key for one in found] == ["porosity", "liquid.density"]
    assert found[0].text.startswith("Porosity: '120 %' is impossible")


def test_materials_may_be_mixed_or_given_by_their_values():
    entries = {
        "porosity": "20,5 ± 0,5 %",
        "mineral.material": "mix",
        "mineral.mix": "quartz: 80 %, clay: 20 %",
        "liquid.bulk_modulus": "2,2 GPa",
        "liquid.density": "1 g/cm3",
        "gas.material": "oil",
        "gas.api": "35",
    }
    desk = dropped(TABLE, entries=entries)
    sample = sample_of(desk)
    assert (sample.porosity, sample.uncertainties["porosity"]) == (0.205, pytest.approx(0.005))
    assert sample.mineral.density == pytest.approx(0.8 * 2650 + 0.2 * 2580)
    assert (sample.liquid.bulk_modulus, sample.gas.name) == (2.2e9, "oil")
    assert [one.key for one in problems(typed(desk, {"gas.api": "x"}))] == ["gas.api"]
    for shares in ("", "quartz", "quartz: 50 %, quartz: 50 %", "quartz: [1", "a: 1}\n---\n{b: 2", "a: 1}: {b: 2"):
        assert [one.key for one in problems(typed(desk, {"mineral.mix": shares}))] == ["mineral.mix"]


def test_another_material_keeps_what_was_typed_and_says_so():
    desk = dropped(TABLE, entries=ROCK | {"mineral.density": "2.7 g/cm3", "liquid.material": "brine"})
    desk = typed(desk, {"liquid.salinity": "35000 ppm", "mineral.material": "calcite"})
    assert sample_of(desk).mineral.density == 2700
    assert "What you typed holds in place of the value for calcite." in table_html(desk, "")
    in_water = typed(desk, {"liquid.material": "water"})
    assert sample_of(in_water).liquid.density < 1000 < sample_of(desk).liquid.density
    assert typed(in_water, {"liquid.material": "brine"}) == desk


def test_unknown_headers_are_put_right_one_by_one():
    desk = dropped("wetness;fast;slow\n0;3,087;1,999\n50;3,1;2,0\n100;3,401;1,959\n")
    assert "found no sw column" in problems(with_roles(desk, B="vp"))[0].text
    sample = sample_of(with_roles(desk, B="vp", A="sw", C="vs"))
    assert [sample.sw.tolist(), sample.vp.tolist()] == [[0, 0.5, 1], [3087, 3100, 3401]]


def test_a_table_without_a_header_is_put_right_too():
    sample = sample_of(with_roles(dropped("0 3087 1999\n0.5 3100 2000\n1 3401 1959\n"), A="sw", B="vp", C="vs"))
    assert sample.vs.tolist() == [1999, 2000, 1959]


def test_a_column_can_be_swapped_dropped_and_given_a_unit():
    desk = above(dropped("Sw,Vs,Vp\n0,9000,5000\n0.5,9100,5050\n1,9800,4900\n"), "B", unit="ft/s")
    swapped = above(with_roles(desk, B="vp", C="vs"), "C", unit="ft/s")
    assert roles_of(swapped) == ["sw", "vp", "vs"]
    assert sample_of(swapped).vp[0] == pytest.approx(9000 * 0.3048)
    assert roles_of(with_roles(dropped(TABLE), C=UNUSED)) == ["sw", "vp", UNUSED]
    assert roles_of(with_roles(dropped(TABLE), C="vp", B=UNUSED)) == ["sw", UNUSED, "vp"]
    twice = with_roles(dropped(TABLE), B="vp", C="vp")
    assert "columns B and C are read as the same thing" in problems(twice)[0].text


def test_the_split_into_series_can_be_undone_and_redone():
    header, *rows = TABLE.splitlines()
    desk = dropped("\n".join([f"Cycle,{header}", *(f"{cycle},{row}" for cycle in ("up", "down") for row in rows)]))
    assert (list(samples(desk)), roles_of(desk)[0]) == (["up", "down"], SPLITS)
    desk = typed(desk, {"porosity": "9 %"}, "plug", "down")
    whole = with_roles(desk, A=UNUSED)
    assert (len(sample_of(whole).sw), sample_of(whole).porosity) == (2 * len(rows), 0.2)
    assert whole.dataset.left_unused() == ["There is no plug 'down' now, so what you said of it is not used."]
    assert [sample.porosity for sample in samples(with_roles(whole, A=SPLITS)).values()] == [0.2, 0.09]
    assert len(sample_of(above(whole, "A", where="down")).sw) == len(rows)


def test_a_column_of_constants_counts_whatever_else_is_typed():
    desk = dropped("Sw,Vp,Vs,Permeability (mD)\n0,3087,1999,50\n0.5,3100,2000,50\n1,3401,1959,50\n")
    assert sample_of(desk).permeability == pytest.approx(50 * 9.869233e-16, rel=1e-6, abs=0)


def test_a_sheet_and_a_range_can_be_chosen():
    rows = [["Sw", "Vp", "Vs"], [0, 3087, 1999], [0.5, 3100, 2000], [1, 3401, 1959]]
    desk = dropped(workbook("two.xlsx", first=rows, second=rows[:3]))
    assert list(samples(desk)) == ["first", "second"]
    assert len(sample_of(of_sheet(desk, 0, holds=UNUSED)).sw) == 2
    assert sample_of(of_sheet(of_sheet(desk, 1, holds=UNUSED), 0, range="A1:C3")).vp.tolist() == [3087, 3100]


def test_sheets_are_stacked_only_if_the_user_says_so_and_a_summary_never_is():
    rows = [["Sw", "Vp", "Vs", "Mass (g)"], [0, 3087, 1999, 120], [1, 3401, 1959, 130]]
    summary = [["Vp dry", "Vp sat"], [3000, 3300]]
    desk = with_roles(dropped(workbook("one.xlsx", data=rows, summary=summary)), D=UNUSED)
    assert {name: sample.vp.tolist() for name, sample in samples(desk).items()} == {"": [3087, 3401]}
    desk = dropped(workbook("two.xlsx", first=rows, second=[rows[0], [0.5, 3100, 2000, 125]], summary=summary))
    assert list(samples(desk)) == ["first", "second"]
    assert sample_of(desk.with_edit(["auto"], "")).vp.tolist() == [3087, 3401, 3100]


def test_a_column_is_given_its_sw_fluid_and_pressure():
    desk = dropped("Plug,a,b,c\nA1,3000,3300,3380\nB2,3100,3400,3480\n", entries=ROCK | {"dry.poisson_ratio": "0.15"})
    desk = with_roles(desk, A=SPLITS, B="vp", C="vp", D="vp")
    for letter, fill, pressure in (("B", "dry", "10"), ("C", "50 %", "100 bar"), ("D", "water", "20")):
        desk = above(desk, letter, fill=fill, effective_pressure=pressure)
    assert rows_of(samples(desk)["B2"], "sw", "effective_pressure", "vp") == [
        (0, 10e6, 3100),
        (0.5, 10e6, 3400),
        (1, 20e6, 3480),
    ]
    assert problems(above(desk, "C", fill="soup"))[0].text.startswith("Sw or fluid: ")


def test_correcting_one_of_the_guessed_columns_keeps_the_others():
    desk, keys = dropped(PAIRS), ("sw", "effective_pressure", "vp")
    assert roles_of(desk) == ["effective_pressure", "vp", "vs", "vp", "vs"]
    half_full = above(above(desk, "D", fill="0.5"), "E", fill="0.5")
    assert rows_of(sample_of(half_full), *keys)[2:4] == [(0, 40e6, 3200), (0.5, 10e6, 3300)]
    assert_same(sample_of(above(desk, "B", unit="m/s")), sample_of(desk))
    without_wet_vs = sample_of(with_roles(desk, E=UNUSED))
    assert np.isnan(without_wet_vs.vs).tolist() == (without_wet_vs.sw == 1).tolist()
    numbered = dropped("Vp_5,Vs_5,Q_5,Vp_20,Vs_20,Q_20\n3000,1900,20,3100,1950,40\n", entries=ROCK | {"sw": "0"})
    for letter, pressure in zip("ABDE", ("5", "5", "20", "20"), strict=True):
        numbered = above(numbered, letter, effective_pressure=pressure)
    assert rows_of(sample_of(numbered), "effective_pressure", "vs") == [(5e6, 1900), (20e6, 1950)]
    side_by_side = dropped("Sw,Vp drying,Vp wetting\n0,2712,2710\n0.8,2960,2608\n1,3162,3155\n")
    corrected = samples(above(side_by_side, "C", unit="m/s"))
    assert {name: sample.vp[1] for name, sample in corrected.items()} == {"drying": 2960, "wetting": 2608}


def test_several_files_are_series_or_are_stacked_with_their_pressures_and_a_list_of_plugs():
    files = [write(f"run-{i}.csv", f"Plug,Sw,Vp,Vs\nA1,0,30{i}0,1900\nA1,1,33{i}0,1850\n") for i in (1, 2)]
    desk = dropped(*files, entries=MATERIALS)
    assert (desk.title, list(samples(desk))) == ("run, 2 files", ["run-1", "run-2"])
    desk = desk.with_uploads([upload("No,he\nA1,18\nB2,25\n", "plugs.csv")], are_added=True)
    assert "plugs.csv: found no measurements" in table_html(desk, "")
    desk = above(of_sheet(desk, 2, holds=PLUG_LIST), "B", sheet=2, role="porosity", unit="%")
    desk = with_roles(desk.with_edit(["auto"], ""), A=SPLITS)
    assert "run-2.csv: these rows have no effective pressure" in table_html(
        of_sheet(desk, 0, effective_pressure="10"), ""
    )
    sample = sample_of(of_sheet(of_sheet(desk, 0, effective_pressure="10"), 1, effective_pressure="20"))
    assert rows_of(sample, "effective_pressure", "vp") == [(10e6, 3010), (10e6, 3310), (20e6, 3020), (20e6, 3320)]
    assert sample.porosity == 0.18


def porosities(desk):
    return {name: sample and sample.porosity for name, sample in samples(desk).items()}


def test_the_last_plug_that_is_left_keeps_its_own_values():
    rows = [["Sw", "Vp", "Vs"], [0, 3087, 1999], [0.5, 3100, 2000], [1, 3401, 1959]]
    table = "Plug,Sw,Vp,Vs\n" + "".join(f"{plug},{sw},{vp},{vs}\n" for plug in "AB" for sw, vp, vs in rows[1:])
    in_column, on_sheets = (
        typed(dropped(content), {"porosity": "12 %"}, "plug", "B")
        for content in (table, workbook("two.xlsx", A=rows, B=rows))
    )
    for desk in (
        above(in_column, "A", where="B"),
        in_column.with_uploads([upload(table.replace("\nA,", "\nB,"))]),
        of_sheet(on_sheets, 0, holds=UNUSED),
        on_sheets.with_uploads([upload(workbook("two.xlsx", B=rows))]),
    ):
        assert porosities(desk) == {"B": 0.12}


def test_a_file_that_is_added_does_not_get_the_first_one_s_porosity():
    for desk in (dropped(TABLE, name="K1.csv"), dropped(TABLE, name="K1.csv").with_edit(["auto"], "")):
        assert porosities(desk.with_uploads([upload(TABLE, "K2.csv")], are_added=True)) == {"K1": 0.2, "K2": None}
    both = dropped(write("K1.csv", TABLE), write("K2.csv", TABLE))
    assert "Several plugs take their porosity from the row for every plug." in table_html(both, "")


def test_tables_one_below_the_other_are_never_joined_unasked():
    desk = dropped(f"Plug A\n{TABLE}\nPlug B\n{TABLE}")
    half_way = above(desk, "B", effective_pressure="10")
    assert "its 2 tables would be joined" in problems(half_way)[0].text
    read = samples(above(half_way, "C", effective_pressure="10"))
    assert {name: (len(one.sw), one.effective_pressure) for name, one in read.items()} == {"A": (5, 1e7), "B": (5, 1e7)}


def test_each_table_on_a_sheet_can_have_its_own_sw():
    desk = of_sheet(dropped("Dry\nVp,Vs\n3000,1900\n\nIn brine\nVp,Vs\n3300,1850\n"), 0, range="A2:B3")
    assert "Another table&#39;s cells" in table_html(desk, "")
    desk = typed(desk, {"range": "A6:B7", "fill": "1"}, "sheet", "core.csv//2")
    desk = of_sheet(desk, 0, fill="dry").with_edit(["auto"], "")
    assert rows_of(sample_of(desk), "sw", "vp") == [(0, 3000), (1, 3300)]
    assert given_by_position(desk.draft, ["core.csv"]) == ["A2:B3", "A6:B7"]


def test_a_pressure_above_one_of_two_tables_side_by_side_is_that_one_s():
    desk = dropped("Plug A,,,Plug B,,\nSw,Vp,Vs,Sw,Vp,Vs\n0,3000,1900,0,3500,2200\n1,3300,1820,0.9,3750,2120\n")
    desk = above(above(desk, "B", effective_pressure="10"), "C", effective_pressure="10")
    read = {name: (one.sw[1], one.effective_pressure) for name, one in samples(desk).items()}
    assert read == {"Plug A": (1, 1e7), "Plug B": (0.9, None)}
    assert "column B" in given_by_position(desk.draft, ["core.csv"])


def test_files_with_other_headers_are_each_read_by_their_own():
    first, second = write("a.csv", "Sw,fast,Vs\n0,3000,1900\n1,3300,1850\n"), write("b.csv", TABLE)
    read = samples(with_roles(dropped(first, second), B="vp"))
    assert [(sample.vp[0], sample.vs[0]) for sample in read.values()] == [(3000, 1900), (3087, 1999)]


def laboratory_desk(name):
    """Each is what a user would do for the sample file of that name."""
    files = sorted(Path().glob(f"{name}*.[cx]*"))
    desk = dropped(*files, entries=MATERIALS)
    if name == "blangy":
        desk = of_sheet(desk, 6, holds=PLUG_LIST).with_edit(["auto"], "")
        return above(above(desk, "B", unit="MPa"), "C", role="porosity")
    if name == "yin":
        splits = [j for j, role in enumerate(roles_of(desk)) if role == SPLITS]
        for j in splits:
            desk = above(desk, j, role=UNUSED)
        return typed(
            above(above(desk, "A", role="effective_pressure", unit="MPa"), "I", role=SPLITS), {"porosity": "35 %"}
        )
    if name == "than":
        desk = typed(of_sheet(desk, 0, holds=PLUG_LIST), {"sw": "1"}).with_edit(["auto"], "")
        for i, pressure in enumerate(THAN_PRESSURES):
            for j in (1 + 6 * i, 3 + 6 * i):
                desk = above(desk, j, sheet=1, effective_pressure=str(pressure))
        return above(desk, "A", sheet=1, role=SPLITS)
    if name == "tver":
        for i in range(1, len(sheets(desk))):
            desk = of_sheet(desk, i, holds=UNUSED)
        return typed(typed(desk, {"mineral.material": "calcite"}), {"name": "oil", "api": "40"}, "fluid", 0)
    if name == "chen":
        desk = above(above(desk, "G", role="vp", fill="1"), "I", role="vp", fill="0")
        return typed(desk, {"porosity": "5 %", "dry.poisson_ratio": "0.15"})
    mineral = {"material": "values", "bulk_modulus": "160 GPa", "shear_modulus": "95 GPa", "density": "3 g/cm3"}
    desk = typed(desk, {f"mineral.{key}": text for key, text in mineral.items()} | {"porosity": "0.5 %", "sw": "0"})
    return above(above(desk, "D", role="effective_pressure", unit="MPa"), "A", role=SPLITS)


@pytest.mark.parametrize("name", SAMPLE_FILES)
def test_a_real_laboratory_s_tables_go_in_without_yaml(name):
    shutil.copytree(outside("laboratory"), ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    desk = laboratory_desk(name)
    expected = read_samples(load_document(write(f"{name}.yaml", SAMPLE_FILES[name]))).samples
    read = [sample for sample in samples(desk).values() if sample]
    assert [sample.id for sample in read] == [sample.id for sample in expected], problems(desk)
    for sample, by_yaml in zip(read, expected, strict=True):
        assert_same(sample, by_yaml)
    assert desk.dataset.screen().hand.record is not None


def test_the_sheet_is_marked_with_what_was_read():
    form = table_html(dropped(PAGE / "nolen.xlsx", entries=MATERIALS), "nolen.xlsx/K3")
    marks = {html.unescape(text): mark for mark, text in re.findall(r'<td class="([^"]*)"[^>]*>([^<]+)</td>', form)}
    assert [marks[text] for text in ("Length (mm)", "52", "tP (µs)", "drying", "64.98", "12.61")] == [
        "",
        "given",
        "header",
        "label",
        "given",
        "measured",
    ]


@pytest.mark.parametrize(
    ("message", "on_page"),
    [
        ("If all are dry, write 'sw: 0'.", "If all are dry, set “Sw of all rows: 0”."),
        ("Add 'dry: {vs: ...}' to the sample, or fit.", "Set “Dry Vs”, or fit."),
        ("Use the setting 'constants: typical'.", "Use the setting “Uncertain constants: typical”."),
        ("add 'columns: {vp: {column: 3, unit: ft/s}}'.", "set “Read as: Vp” and “Unit: ft/s” above column C."),
        ("by_plug.K1.5.plug.length: '50,1 mm' was read as 50.1 mm", "Length of K1.5: '50,1 mm' was read as 50.1 mm"),
        ("blocks.3.effective_pressure: it was read so", "Pressure: it was read so"),
        (f"Try {exclusion([1])}.", "Try “Rows left out: 1”."),
        ("To fit each, write 'series: Leg'.", "To fit each, set “Read as: tells the series apart” above 'Leg'."),
        ("It is 20 % (core.yaml, line 3, porosity).", "It is 20 % (“Porosity”)."),
        ("It's the user's 'own: text'.", "It's the user's 'own: text'."),
    ],
)
def test_a_message_names_the_page_s_fields(message, on_page):
    assert in_words_of_page(message) == on_page


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "core.csv: this holds no table"),
        (b"PK\x03\x04 broken", "core.csv: not a readable workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "core.csv: this is not a text file"),
        (b"%PDF-1.4\n1 0 obj\n2 0 obj\n", "core.csv: this holds no table"),
    ],
)
def test_what_is_no_table_is_refused_even_under_the_name_of_one(content, words):
    assert refusal(dropped(TABLE).with_uploads, [upload(content)]).startswith(words)


def test_a_bad_cell_is_named():
    assert problems(dropped(TABLE.replace("3.078", "fast")))[0].text.startswith("core.csv, line 4, column 'Vp (km/s)'")


def test_an_upload_names_no_file_on_the_machine():
    secret = write("secret.csv", TABLE).resolve()
    for content in (f"{secret}\n1", f"data: {secret}\nporosity: 20 %\n1"):
        assert not any(samples(dropped(content)).values())
    sample = sample_of(dropped(TABLE.replace("3.087", "3.09"), entries=ROCK | {"name": f"x\ndata: {secret}"}))
    assert (sample.vp[0], sample.name) == (3090, f"x\ndata: {secret}")
    content = f"porosity: 20 %\nmineral: quartz\nliquid: water\ngas: air\ndata: {secret}".encode()
    assert "no table of this name came with" in PortableSample("core.yaml", content, {}).series[0].problems[0]


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../secret.csv", "secret.csv"),
        ("C:\\data\\Core 7 (new).XLSX", "Core-7-new.XLSX"),
        ("aux.csv", "aux_.csv"),
        ("~", "unnamed.txt"),
        ("1 2 3 4 5 6\n7.csv", "1-2-3-4-5-6-7.csv"),
    ],
)
def test_an_upload_s_name_is_made_safe(name, safe):
    desk = dropped(TABLE, name=name)
    assert (list(desk.draft.tables), desk.dataset.file.file_name) == ([safe], f"{Path(safe).stem}.yaml")
    assert len(sample_of(desk).sw) == 5


def test_a_sample_file_and_a_file_beyond_the_limit_are_refused():
    take = empty_desk().with_uploads
    assert 'labfit explore "core.yaml"' in refusal(take, [Upload("core.yaml", b"data: /etc/passwd", 17)])
    assert "big.csv: larger than the limit of 50 MB" in refusal(take, [Upload("big.csv", b"", TABLE_SIZE_LIMIT + 1)])
    assert "Together" in refusal(take, [Upload(name, b"", TABLE_SIZE_LIMIT - 1) for name in ("a.csv", "b.csv")])


@pytest.mark.parametrize("layout", ["sheets", "titles", "tabs", "headings"])
def test_a_correction_that_changes_nothing_leaves_every_row_at_its_own_pressure(layout):
    header, first, second = ["Vp dry", "Vs dry", "Vp sat", "Vs sat"], [3000, 1900, 3300, 1850], [3100, 1950, 3380, 1900]
    if layout == "titles":
        desk = dropped(workbook("t.xlsx", all=[["10 MPa"], header, first, [], ["20 MPa"], header, second]))
    elif layout == "headings":
        tables = {
            name: [[low, "", high, ""], ["Vp", "Vs"] * 2, row]
            for name, low, high, row in (("A", "5 MPa", "9 MPa", first), ("B", "30 MPa", "40 MPa", second))
        }
        desk = dropped(workbook("t.xlsx", **tables), entries=ROCK | {"sw": "0"})
    else:
        names = ("10 MPa", "20 MPa") if layout == "sheets" else ("a", "b")
        desk = dropped(workbook("t.xlsx", **{names[0]: [header, first], names[1]: [header, second]}))
    if layout == "tabs":
        desk = of_sheet(of_sheet(desk, 0, effective_pressure="10"), 1, effective_pressure="20")

    def every_row(desk):
        tables = [
            sample.to_frame()[["sample", "effective_pressure", "sw", "vp", "vs"]] for sample in samples(desk).values()
        ]
        return sorted(row for table in tables for row in table.itertuples(index=False))

    assert len({row[1] for row in every_row(desk)}) == (4 if layout == "headings" else 2)
    corrected = above(desk, "A", unit="m/s")
    assert every_row(corrected) == every_row(desk) or (not samples(corrected) and layout == "headings")
