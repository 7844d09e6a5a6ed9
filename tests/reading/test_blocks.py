"""What a user can say about where things are, and what needs no saying."""

import json
from pathlib import Path

import jsonschema
import pandas
import pytest
import yaml
from support import (
    CASE_ROCK,
    MATERIALS,
    mentions,
    noted,
    refusal,
    rock_file,
    rows_of,
    warned,
    warning_mentions,
    warnings_of,
    workbook,
    write,
)

import labfit
from labfit.explore.state.portable import portable_copy

PAIRS = (
    "Peff (MPa),Vp dry,Vs dry,Vp sat,Vs sat\n5,3000,1900,3300,1850\n10,3100,1950,3380,1900\n20,3200,2000,3450,1950\n"
)
DRY = [(0, 5e6, 3000, 1900), (0, 10e6, 3100, 1950), (0, 20e6, 3200, 2000)]
WET = [(1, 5e6, 3300, 1850), (1, 10e6, 3380, 1900), (1, 20e6, 3450, 1950)]
KEYS = ("sw", "effective_pressure", "vp", "vs")
WIDE = "Plug,Vp_5,Vs_5,Qp_5,Vp_20,Vs_20,Qp_20\nA,3300,1850,20,3450,1950,40\nB,3500,2000,25,3600,2100,50\n"
WIDE_BLOCKS = """\
data: wide.csv
series: Plug
sw: 1
blocks:
  - {columns: {vp: Vp_5, vs: Vs_5, inverse_qp: Qp_5}, effective_pressure: 5 MPa}
  - {columns: {vp: Vp_20, vs: Vs_20, inverse_qp: Qp_20}, effective_pressure: 20 MPa}
"""
ONE = "Vp (m/s),Vs (m/s)\n3000,1900\n3010,1910\n"


def load(keys, **tables):
    return labfit.load_sample(rock_file(keys, **tables))


def load_all(keys, **tables):
    return labfit.load_samples(rock_file(keys, **tables))


def with_header(header):
    return header + "\n" + PAIRS.split("\n", 1)[1]


@pytest.mark.parametrize(
    "header",
    [
        "Peff (MPa),Vp dry,Vs dry,Vp sat,Vs sat",
        "Eff pressure (MPa),Vp_dry_m_s,Vs_dry_m_s,Vp_wet_m_s,Vs_wet_m_s",
        "Pressure (MPa),Vpdry,Vsdry,Vpsat,Vssat",
        "Peff (MPa),Dry Vp (m/s),Dry Vs (m/s),Saturated Vp (m/s),Saturated Vs (m/s)",
        "Peff (MPa),Vp (air),Vs (air),Vp (brine),Vs (brine)",
        "Peff (MPa),Vp oven dry,Vs oven dry,Vp water sat,Vs water sat",
        ",Dry,,Water-saturated,\nPeff (MPa),Vp,Vs,Vp,Vs",
        "Peff,Vp dry,Vs dry,Vp sat,Vs sat\nMPa,m/s,m/s,m/s,m/s",
    ],
)
@pytest.mark.parametrize("series", ["", "series: auto\n"])
def test_dry_beside_wet_is_one_series(header, series):
    assert rows_of(load(f"data: t.csv\n{series}", t=with_header(header)), *KEYS) == DRY + WET


def test_states_under_a_merged_heading():
    table = "Peff (MPa),Vp (m/s),,Vs (m/s),\n,dry,sat,dry,sat\n5,3000,3300,1900,1850\n"
    assert rows_of(load("data: t.csv\n", t=table), *KEYS) == [DRY[0], WET[0]]


@pytest.mark.parametrize("tag", ["50% sat", "partially saturated", "sat 2", "oil water"])
def test_a_tag_that_says_more_is_not_taken_for_wet(tag):
    path = rock_file("data: t.csv\n", t=PAIRS.replace(" sat", f" {tag}"))
    try:
        sample = labfit.load_sample(path)
    except labfit.InputError as error:
        assert "\nblocks:\n" in str(error)
    else:
        assert rows_of(sample, *KEYS) == DRY and warned(sample, "columns-left-out")


def test_dry_is_not_full_of_a_dense_gas():
    rock = CASE_ROCK.replace("air", "{bulk_modulus: 0.1 GPa, density: 700 kg/m3}")
    sample = load("data: t.csv\n", rock=rock, t=PAIRS)
    assert rows_of(sample, *KEYS) == DRY + WET and sample.gas.density == pytest.approx(1.2, abs=0.01)
    flood = load("data: t.csv\n", rock=rock, t="Vp dry,Vp gas,Vp sat\n3000,2900,3300\n")
    assert flood.to_frame()[["sw", "vp", "gas"]].values.tolist() == [
        [0, 3000, "air"],
        [0, 2900, "gas"],
        [1, 3300, "gas"],
    ]


def test_the_pore_pressure_of_the_wet_rows_does_not_squeeze_the_air():
    sample = load("data: t.csv\npore_pressure: 10 MPa\ntemperature: 20 C\n", t=PAIRS)
    assert rows_of(sample, *KEYS) == DRY + WET and sample.gas.density < 2 and sample.liquid.density > 1000


THREE_ROWS = ",Dry,,,,Saturated,,,\n,5 MPa,,20 MPa,,5 MPa,,20 MPa,\nPlug" + ",Vp (m/s),Vs (m/s)" * 4 + "\n"


@pytest.mark.parametrize(
    "blocks", ["", "blocks: [" + ", ".join(f"{{columns: {{vp: {j}, vs: {j + 1}}}}}" for j in (2, 4, 6, 8)) + "]\n"]
)
def test_headings_on_several_rows(blocks):
    table = THREE_ROWS + "A,3000,1900,3200,2000,3300,1850,3450,1950\n"
    assert rows_of(load(f"data: t.csv\n{blocks}", t=table), *KEYS) == [DRY[0], DRY[2], WET[0], WET[2]]


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_pairs_with_an_error_in_every_cell(delimiter):
    table = "Peff (MPa),Vp dry (km/s),Vp sat (km/s)\n5,3.000 ± 0.02,3.300 ± 0.02\n20,3.200 ± 0.02,3.450 ± 0.02\n"
    if delimiter == ";":
        table = table.replace(",", ";").replace(".", ",")
    sample = load("data: t.csv\n", t=table)
    assert sample.vp.tolist() == [3000, 3200, 3300, 3450] and set(sample.errors["vp"]) == {20}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"Dry\n{ONE}", "headed 'Dry'"),
        (f"Oil saturated\n{ONE}", "headed 'Oil saturated'"),
        (f"{ONE}Dry rock\n2900,1950\n", "line 4: this is headed 'Dry rock'"),
        (f"Loaded to 10 MPa\n{ONE}Loaded to 20 MPa\n3100,1950\n", "fitted at one effective pressure"),
        ("NCS (psi),Vp\n800,3000\n1600,3100\n3200,3200\n", "'columns: {effective_pressure: 'NCS (psi)'}'"),
        ("Liquid,Gas,Sw,Vp\nwater,air,1,3300\nkerosene,air,1,3250\n", "names kerosene"),
    ],
)
def test_words_that_are_not_followed_may_still_object(table, words):
    assert warning_mentions(load("data: t.csv\nsw: 1\n", t=table), words)


def test_the_blocks_that_are_offered_keep_what_the_headings_say():
    rows = [["Vp", "Vs"], [3000, 1900]]
    workbook("book.xlsx", **{"Dry 10 MPa": rows, "Saturated 10 MPa": rows})
    message = refusal(load, "data: book.xlsx\n")
    assert "series: auto" not in message
    sample = load("data: book.xlsx\n" + message[message.index("blocks:\n") :])
    assert rows_of(sample, *KEYS) == [(0, 10e6, 3000, 1900), (1, 10e6, 3000, 1900)]

    message = refusal(load, "data: t.csv\n", t="Sw,Vp dry,Vs,Vp sat,Vs\n0.92,3000,1900,3300,1850\n")
    assert rows_of(load("data: t.csv\n" + message[message.index("blocks:\n") :])) == [
        (0, 3000, 1900),
        (0.92, 3300, 1850),
    ]


def test_a_plug_may_be_known_by_two_columns():
    table, plugs = "Well,Plug,Vp\nN,1,3000\nS,1,3100\nE,1,3200\n", "Plug,Well,Porosity (%)\n1,S,22\n1,N,18\n"
    path = rock_file("data: t.csv\nsw: 0\nseries: [Well, Plug]\nplug_list: p.csv\n", rock=MATERIALS, t=table, p=plugs)
    assert [labfit.load_sample(f"core-{well}-1").porosity for well in "NS"] == [0.18, 0.22]
    assert "'E, 1' is not in p.csv" in refusal(labfit.load_samples, path)


def test_a_plug_is_matched_by_its_own_column():
    table, plugs = "Core,Plug,Vp\n1,2,3000\n1,#3,3100\n", "Plug,Porosity (%)\n1,10\n2,20\n#3,30\n"
    samples = load_all("data: t.csv\nsw: 0\nseries: [Core, Plug]\nplug_list: p.csv\n", rock=MATERIALS, t=table, p=plugs)
    assert [sample.porosity for sample in samples] == [0.2, 0.3]


def test_the_schema_knows_blocks(cli):
    schema = jsonschema.Draft202012Validator(json.loads(cli("schema", "sample")[1]))
    text = f"{CASE_ROCK}plug_list: {{data: p.csv, range: 'A:C'}}\n{WIDE_BLOCKS}"
    assert schema.is_valid(yaml.safe_load(text))
    assert not schema.is_valid(yaml.safe_load(text.replace("effective_pressure", "pressure")))


def test_a_porosity_for_each_state_gives_their_mean():
    table = "Porosity dry (%),Vp dry,Porosity sat (%),Vp sat\n18,3000,16,3300\n"
    assert load("data: t.csv\n", rock=MATERIALS, t=table).porosity == pytest.approx(0.17)


@pytest.mark.parametrize(
    "table",
    [
        "Vp 5 MPa,Vs 5 MPa,Vp 20 MPa,Vs 20 MPa\n3300,1850,3450,1950\n",
        "Vp_5MPa (m/s),Vs_5MPa (m/s),Vp_20MPa (m/s),Vs_20MPa (m/s)\n3300,1850,3450,1950\n",
        "Vp (50 bar),Vs (50 bar),Vp (200 bar),Vs (200 bar)\n3300,1850,3450,1950\n",
        "5 MPa,,20 MPa,\nVp,Vs,Vp,Vs\n3300,1850,3450,1950\n",
        "5 MPa\nVp,Vs\n3300,1850\n\n20 MPa\nVp,Vs\n3450,1950\n",
        "Vp,Vs\nP = 5 MPa\n3300,1850\nP = 20 MPa\n3450,1950\n",
    ],
)
@pytest.mark.parametrize("series", ["", "series: auto\n"])
def test_a_pressure_in_a_heading(table, series):
    sample = load(f"data: t.csv\nsw: 1\n{series}", t=table)
    assert rows_of(sample, *KEYS) == [WET[0], WET[2]] and warned(sample, "pressures-as-one")


def test_sheets_that_are_named_for_their_pressure():
    sheets = {f"{p} MPa": [["Vp dry", "Vp sat"], [3000 + p, 3300 + p]] for p in (5, 10, 20)}
    workbook("book.xlsx", **sheets)
    rows = rows_of(load("data: book.xlsx\n"), *KEYS[:3])
    assert rows == [(sw, 1e6 * p, 3000 + 300 * sw + p) for sw in (0, 1) for p in (5, 10, 20)]


def test_auto_keeps_the_series_that_it_made_of_pressures_beside_sw():
    table = "Sw,Vp 10 MPa,Vp 20 MPa\n0,3000,3100\n1,3300,3400\n"
    samples = load_all("data: t.csv\nseries: auto\n", t=table)
    assert [(one.id, one.effective_pressure) for one in samples] == [("core-10 MPa", 1e7), ("core-20 MPa", 2e7)]
    assert len(load("data: t.csv\n").sw) == 4


@pytest.mark.parametrize("header", ["State", "Saturation", "Fluid"])
@pytest.mark.parametrize(("dry", "wet"), [("dry", "wet"), ("Dry", "Saturated"), ("air", "brine")])
def test_a_column_of_words(header, dry, wet):
    table = f"{header},Vp,Vs\n{dry},3000,1900\n{wet},3300,1850\ndecane,3200,1870\n"
    sample = load("data: t.csv\n", t=table)
    assert rows_of(sample) == [(0, 3000, 1900), (1, 3200, 1870), (1, 3300, 1850)] and not warnings_of(sample)
    assert sample.to_frame()["liquid"].tolist() == ["water", "water", "decane"]
    assert "line 4: unknown fluid 'mud'" in refusal(load, "data: t.csv\n", t=table.replace("decane", "mud"))


def test_one_quantity_in_two_units():
    table = "Sw,P (MPa),P (psi),Vp (km/s),Vp (ft/s)\n0,10,1450,3.1,10128\n0.5,20,2901,3.1,10098\n1,30,4351,3.4,11158\n"
    sample = load("data: t.csv\nseries: auto\n", t=table)
    assert sample.vp == pytest.approx([3087, 3078, 3401], abs=0.5)  # the finer of the two
    assert sample.column("effective_pressure").tolist() == [10e6, 20e6, 30e6]
    assert "vp could be column" in refusal(load, "data: t.csv\n", t=table.replace("11158", "12158"))


@pytest.mark.parametrize("header", ["Pressure", "Eff pressure"])
def test_a_pressure_without_a_unit(header):
    table = PAIRS.replace("Peff (MPa)", header)
    assert warned(load("data: t.csv\n", t=table), "value-not-used", "could be in MPa or psi")
    assert rows_of(load("data: t.csv\ncolumns: {effective_pressure: {unit: MPa}}\n"), *KEYS) == DRY + WET


def test_a_porosity_may_drift_by_three_points():
    table = "Plug,Porosity (%),Peff (MPa),Vp dry,Vp sat\nA,33,5,1800,2300\nA,32,10,1900,2400\nA,30,20,2000,\n"
    sample = load("data: t.csv\n", rock=MATERIALS, t=table)
    assert sample.porosity == pytest.approx(0.95 / 3) and noted(sample, "constant-drifts", "drifts from 30 % to 33 %")
    assert "has only one" in refusal(load, "data: t.csv\n", rock=MATERIALS, t=table.replace("A,30", "A,29.9"))
    assert "'series: Plug'" in refusal(load, "data: t.csv\n", rock=MATERIALS, t=table.replace("A,30", "B,30"))


def test_groups_of_columns_under_blocks():
    first, second = load_all(WIDE_BLOCKS, wide=WIDE)
    assert (first.id, second.id) == ("core-A", "core-B") and not mentions(first, "not used")
    assert rows_of(first, *KEYS, "inverse_qp") == [(*WET[0], 0.05), (*WET[2], 0.025)]


def test_a_block_that_names_a_measurement_guesses_no_other():
    sample = load("data: t.csv\nblocks: [{columns: {vp: A}, sw: 0}]\n", t=ONE)
    assert sample.waves == ("vp",) and noted(sample, "columns-not-used", "Columns not used: Vs (m/s)")


def test_named_blocks_on_sheets_with_their_own_constants():
    rows = [["Sw", "Vp", "Vs"], [0, 3000, 1900], [1, 3300, 1850]]
    workbook("book.xlsx", one=rows, two=[["Porosity", "5 %"], [], [], *([None, *row, 7] for row in rows), [9, 9, 9, 9]])
    blocks = """\
  - {name: drying, sheet: one}
  - {name: wetting, sheet: 2, range: B4:D6, porosity: 21 ± 1 %, mineral: {density: 2.7 g/cm3}, temperature: 60 C}
"""
    drying, wetting = load_all(f"data: book.xlsx\nblocks:\n{blocks}")
    assert rows_of(drying) == rows_of(wetting) and (drying.porosity, wetting.porosity) == (0.205, 0.21)
    assert wetting.uncertainties == {"porosity": 0.01} and wetting.liquid.density < drying.liquid.density
    assert (wetting.mineral.density, wetting.mineral.bulk_modulus) == (2700, 37e9)
    assert labfit.load_sample("core-wetting").porosity == 0.21


@pytest.mark.parametrize("cells", ["B2:C4", "$b$2:$c$4", "B2:C999", "B:C", "[B2:C2, B3:C4]"])
def test_ways_to_write_a_range(cells):
    table = "x,,,x\n1,Vp (m/s),Vs (m/s),Vp (m/s)\n2,3000,1900,5\n3,3010,1910,5\n"
    expected = [(0, 3000, 1900), (0, 3010, 1910)]
    assert rows_of(load(f"data: t.csv\nsw: 0\nrange: {cells}\n", t=table)) == expected
    pasted = "".join(f"  {line}\n" for line in table.splitlines())
    assert rows_of(load(f"sw: 0\nrange: {cells}\ndata: |\n{pasted}")) == expected


@pytest.mark.parametrize("data", ["run-*.csv", "[run-2.csv, run-10.csv]", "[run-2.csv, 'run-*.csv']"])
def test_the_rows_of_several_files_are_stacked(data):
    write("run-2.csv", "Sw,Vp (m/s)\n0,3000\n")
    write("run-10.csv", "Vp (km/s);Sw (%)\n3,3;100\n")
    sample = load(f"data: {data}\n")
    assert sample.vp.tolist() == [3000, 3300] and len(sample.checksums) == 3
    assert [one.id for one in load_all(f"data: {data}\nseries: auto\n")] == ["core-run-2", "core-run-10"]


def test_a_pressure_that_is_labelled_above_each_file():
    tables = {f"p{p}": f"Effective pressure (MPa),{p}\n\nSw,Vp\n0,30{p}\n1,33{p}\n" for p in (10, 20, 30)}
    rows = rows_of(load("data: p*.csv\n", **tables), *KEYS[:3])
    assert rows == [(sw, 1e6 * p, 3000 + 300 * sw + p) for sw in (0, 1) for p in (10, 20, 30)]


def test_blocks_from_python():
    frames = [pandas.DataFrame({"vp": [3000.0 + sw], "vs": [1900.0]}) for sw in (0, 1)]
    rock = {"porosity": 0.2, "mineral": "quartz", "liquid": "water", "gas": "air"}
    blocks = [{"data": frames[0], "fluid": "dry"}, {"data": frames[1], "sw": 1}]
    assert rows_of(labfit.load_sample(rock | {"blocks": blocks})) == [(0, 3000, 1900), (1, 3001, 1900)]
    assert len(labfit.load_sample(rock | {"data": frames, "sw": 0}).sw) == 2


def test_dry_rows_need_no_liquid():
    rock = CASE_ROCK.replace("liquid: water\n", "")
    sample = load("data: t.csv\nsw: 0\n", rock=rock, t=ONE)
    assert sample.assumed == ("liquid",) and labfit.fit(sample, model="uniform", intervals="none").values["mu_dry"] > 0
    assert "liquid: this key is missing" in refusal(load, "data: t.csv\nsw: 0.1\n", rock=rock)


def test_the_list_of_plugs():
    plugs = "Note,Plug,Porosity,±,Grain density\nx,b,0.8,0.1,2.71\ny,A ,21.5,0.5,2.66\ny,A,21.5,0.5,2.66\nz,C,25,,\n"
    first, second = load_all(f"plug_list: plugs.csv\n{WIDE_BLOCKS}", rock=MATERIALS, wide=WIDE, plugs=plugs)
    assert (first.porosity, first.mineral.density, second.porosity) == pytest.approx((0.215, 2660, 0.008))
    assert first.uncertainties == {"porosity": 0.005} and Path("plugs.csv").resolve() in first.checksums


def test_the_list_on_a_sheet_with_its_own_headers():
    workbook("book.xlsx", x=[["x"]], plugs=[[], [None, "No", "n", "k"], [None, "A", 20, 5], [None, "B", 25, 7]])
    columns = "{name: No, porosity: n, permeability: {column: k, unit: mD}}"
    keys = f"{{data: book.xlsx, sheet: plugs, range: B2:D4, columns: {columns}}}"
    first, second = load_all(f"plug_list: {keys}\n{WIDE_BLOCKS}", rock=MATERIALS, wide=WIDE)
    assert (first.porosity, second.permeability / first.permeability) == pytest.approx((0.2, 1.4))
    assert (
        labfit.load_sample(rock_file(f"plug_list: {keys}\ndata: t.csv\nsw: 0\n", "B.yaml", MATERIALS, t=ONE)).porosity
        == 0.25
    )


@pytest.mark.parametrize(
    ("plugs", "wide", "words"),
    [
        ("A,20\n", WIDE, "'B' is not in plugs.csv"),
        ("A,20\nB,\n", WIDE, "plugs.csv gives no porosity for 'B'"),
        ("A,20\nB,high\n", WIDE, "plugs.csv gives no porosity for 'B'"),
        (
            "A,20\nB,22\nB,24\n",
            WIDE,
            "plugs.csv, line 4: plug 'B' is listed twice. Its porosity is 24 % here, but 22 % in line 3",
        ),
        ("A,20\nB,22\n", WIDE.replace("3500", "fast"), "wide.csv, line 3, column 'Vp_5'"),
    ],
)
def test_a_plug_at_fault_is_named_and_the_rest_go_on(cli, plugs, wide, words):
    path = rock_file(
        f"plug_list: plugs.csv\n{WIDE_BLOCKS}", rock=MATERIALS, wide=wide, plugs=f"Plug,Porosity (%)\n{plugs}"
    )
    status, out, err = cli("check", path)
    assert status == 1 and "core-A: 2 rows" in out and "Error: core-B: " in err and words in err


def test_a_plug_without_measurements_is_named():
    (sample,) = load_all(WIDE_BLOCKS, wide=WIDE.split("B,")[0] + "B107,,,,,,\n")
    assert noted(sample, "empty-series", "Nothing was measured on 'B107'")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("data: run-*.csv\n", "core.yaml, line 5, data: no file matches 'run-*.csv'"),
        ("data: t.csv\nrange: H1:K9\n", "line 6, range: H1:K9 holds nothing in t.csv. Name cells within A1:E4."),
        ("data: t.csv\nblocks: [{range: A30:E40}]\n", "line 6, blocks.1.range: A30:E40 holds nothing"),
        ("data: t.csv\nrange: E4:A1\n", "runs backwards"),
        ("data: t.csv\nrange: A1\n", "is no range"),
        ("data: t.csv\nsw: 1\n", "line 6, sw: this says 1 for all rows"),
        (
            "data: t.csv\nblocks:\n- {columns: {vp: B}, sw: 0}\n- {columns: {vs: B}, sw: 0}\n",
            "line 8, blocks.2: this reads t.csv, line 2, column 'Vp dry' as vs at Sw 0, but block 1 reads it as vp",
        ),
        (
            "data: t.csv\nblocks:\n- {columns: {vp: B}, sw: 0}\n- {columns: {vp: B}, sw: 1, name: x}\n",
            "A cell has one meaning",
        ),
        ("data: t.csv\nblocks:\n- {columns: {vp: B}}\n- {columns: {vp: B}, range: A1:B3}\n", "would count twice"),
        (
            "data: t.csv\nblocks:\n- {columns: {vp: B}, permeability: 1 D}\n- {columns: {vp: D}, permeability: 2 D}\n",
            "block 2 has another permeability",
        ),
        ("data: t.csv\nblocks:\n- {columns: {vp: B}, porosity: 10 %}\n- {columns: {vp: D}}\n", "has only one"),
        (
            "data: t.csv\nblocks:\n- {columns: {vp: B}, frequency: 1 MHz}\n- {columns: {vp: D}}\n",
            "blocks.2: these rows have no frequency",
        ),
        ("data: t.csv\nblocks: [{columns: {vp: B}, sw: ...}]\n", "blocks.1.sw: this is yet to be filled in"),
        ("data: t.csv\nblocks: [{columns: {vp: Vp drie}}]\n", "Did you mean 'Vp dry'?"),
        ("data: t.csv\nblocks: [{fluid: mud}]\n", "blocks.1.fluid: unknown fluid 'mud'"),
        ("data: t.csv\nblocks: [{presure: 5 MPa}]\n", "blocks.1.presure: unknown key"),
        ("blocks: [{sw: 0}]\n", "blocks.1.data: this key is missing"),
        ("data: t.csv\nblocks:\n" + "- {sw: 0}\n" * 2001, "limit of 2,000 blocks"),
        (f"data: [{', '.join(['t.csv'] * 2001)}]\n", "limit of 2,000 files"),
    ],
    ids=lambda value: value[-40:],
)
def test_refusals(keys, words):
    message = refusal(load_all, keys, t=PAIRS)
    assert words in message and "\n" not in message


def test_an_unclear_layout_ends_in_yaml_to_complete(cli):
    path = rock_file("data: wide.csv\nseries: Plug\n", wide=WIDE)
    status, _, err = cli("fit", path)
    assert status == 2 and "found no sw column" in err
    template = err[err.index("\nblocks:\n") :]
    completed = template.replace("sw: ...", "sw: 1").replace("... MPa", "5 MPa", 1).replace("... MPa", "20 MPa")
    first, _ = labfit.load_samples(write(path, path.read_text(encoding="utf-8") + completed))
    assert rows_of(first, *KEYS, "inverse_qp") == [(*WET[0], 0.05), (*WET[2], 0.025)]

    cli("new", "wide.csv")
    assert Path("wide.yaml").read_text(encoding="utf-8").endswith(template)


def test_new_reads_what_is_guessed(cli):
    table = "".join(f"{name},{line}\n" for name in "AB" for line in PAIRS.splitlines()[1:])
    write("t.csv", f"Plug,{PAIRS.splitlines()[0]}\n{table}")
    assert cli("new", "t.csv")[0] == 0
    text = Path("t.yaml").read_text(encoding="utf-8")
    for line in CASE_ROCK.splitlines():
        text = text.replace(f"\n{line.split()[0]} ", f"\n{line} ")
    assert [rows_of(sample, *KEYS) for sample in labfit.load_samples(write("t.yaml", text))] == [DRY + WET] * 2


def test_a_copy_to_hand_on_has_every_table():
    for folder, p in (("a", 10), ("b", 20)):
        write(f"{folder}/run.csv", f"Plug,Peff (MPa),Vp dry\nA,{p},30{p}\n")
    write("lists/plugs.csv", "Plug,Porosity (%)\nA,20\n")
    for data in (
        "data: '*/run.csv'\n",
        "data:\n- a/run.csv\n- b/run.csv\n",
        "blocks: [{data: a/run.csv}, {data: b/run.csv}]\n",
    ):
        copy = portable_copy(rock_file(f"{data}plug_list: lists/plugs.csv\nseries: Plug\n", rock=MATERIALS))
        (series,) = copy.series
        assert len(copy.tables) == 3 and series.sample.vp.tolist() == [3010, 3020] and series.sample.porosity == 0.2


def test_a_range_may_be_one_column_without_a_header():
    blocks = "blocks: [{range: A2:A3, columns: {vp: A}, sw: 0}]\n"
    assert load(f"data: t.csv\n{blocks}", t=ONE).vp.tolist() == [3000, 3010]


def test_a_column_without_a_unit_is_refused_once_for_all_its_plugs():
    table = "Plug,Length,Sw,tp (us)\nA,5,0,17\nB,5.2,0,18\nC,4.9,0,16\n"
    message = refusal(load_all, "data: t.csv\nseries: Plug\n", t=table)
    assert message.count("\n") == 0 and "t.csv, column 'Length': its values could be in mm or cm" in message


@pytest.mark.parametrize("keys", ["data: t.csv\n", "data: v.csv\nplug_list: t.csv\n"])
def test_a_permeability_without_a_unit_costs_only_a_warning(keys):
    samples = load_all(
        f"{keys}series: Plug\n", t="Plug,Perm,Vp dry\nA,0.8,3000\nB,12,3100\n", v="Plug,Vp dry\nA,3000\n"
    )
    assert all(
        sample.permeability is None and noted(sample, "value-not-used", "could be in mD or D") for sample in samples
    )


def test_pasted_tables_are_not_taken_for_the_same_cells():
    dry, wet = "Sw,Vp\n0,3000\n0,3010\n", "Sw,Vp\n1,3300\n1,3310\n"
    rock = yaml.safe_load(CASE_ROCK)
    in_file = rock_file("blocks:\n" + "".join(f"- {json.dumps({'data': table})}\n" for table in (dry, wet)))
    for source in (rock | {"data": [dry, wet]}, rock | {"blocks": [{"data": dry}, {"data": wet}]}, in_file):
        assert labfit.load_sample(source).vp.tolist() == [3000, 3010, 3300, 3310]
    assert "sample, data.2, line 2" in refusal(labfit.load_sample, rock | {"data": [dry, wet.replace("3300", "x")]})
