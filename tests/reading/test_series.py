"""Several series in one file: how they are found, named, fitted and shown."""

import re
from pathlib import Path

import numpy as np
import pandas
import pytest
import yaml
from support import (
    CASE_ROCK,
    FRAME,
    MATERIALS,
    QUICK_FIT,
    blank_rock,
    case,
    new_with_materials,
    noted,
    pdf_pages,
    refusal,
    table_warnings,
    warnings_of,
    workbook,
    write,
)

import labfit

HEADER = "Sw,Vp (m/s),Vs (m/s)"
DRYING = [(1, 3162, 1630), (0.81, 2960, 1649), (0.47, 2633, 1680), (0, 2712, 1742)]
WETTING = [(0, 2710, 1740), (0.5, 2630, 1678), (0.8, 2608, 1651), (1, 3160, 1628)]
ABREAST = [(*drying, *wetting) for drying, wetting in zip(DRYING, WETTING, strict=True)]
QUICK = ("--set", "model=patchy", "--set", "intervals=none")


def lines(rows, template="{0},{1},{2}"):
    return "".join(template.format(*row) + "\n" for row in rows)


def cores(table, series="auto", rock=CASE_ROCK):
    if isinstance(table, str):
        table = write("table.csv", table)
    line = f"series: {series}\n" if series else ""
    return write("cores.yaml", f"{rock}{line}data: {table}\n")


def rows_by_id(source):
    return {one.id: list(zip(one.sw, one.vp, one.vs, strict=True)) for one in labfit.load_samples(source)}


def cycles(drying="drying", wetting="wetting", header="Cycle"):
    return f"{header},{HEADER}\n" + lines(DRYING, drying + ",{},{},{}") + lines(WETTING, wetting + ",{},{},{}")


BOTH = {"cores-drying": DRYING, "cores-wetting": WETTING}


@pytest.mark.parametrize("series", ["Cycle", "cycle", "[Cycle]", "1", "A", "[auto, Cycle]"])
def test_a_column_splits_the_table(series):
    assert rows_by_id(cores(cycles(), series)) == BOTH
    assert not any(sample.warnings for sample in labfit.load_samples("cores.yaml"))


def test_the_rows_of_a_series_may_be_anywhere():
    rng = np.random.default_rng(0)
    frame = pandas.DataFrame(
        [(plug, *row) for plug in (1.0, 2.0, 10.0) for row in DRYING], columns=["Plug", "Sw", "Vp", "Vs"]
    )
    frame["Vp"] += frame["Plug"]
    for _ in range(5):
        shuffled = frame.iloc[rng.permutation(len(frame))]
        samples = labfit.load_samples(blank_rock(data=shuffled, series="Plug"))
        assert {sample.id: sample.vp.max() for sample in samples} == {
            "sample-1": 3163,
            "sample-2": 3164,
            "sample-10": 3172,
        }
        assert all(len(sample.sw) == 4 and "Plug" in sample.name for sample in samples)


def test_a_value_that_is_written_once_holds_below():
    table = f"Cycle,{HEADER}\ndrying{lines(DRYING, ',{},{},{}')}wetting,,,\n{lines(WETTING, ',{},{},{}')}"
    assert rows_by_id(cores(table, "Cycle")) == BOTH
    gap = cycles().replace("wetting,0,", ",0,")
    assert "line 6: 'Cycle' is empty, so 'series:' cannot place" in refusal(labfit.load_samples, cores(gap, "Cycle"))


def test_a_slip_in_a_label():
    assert rows_by_id(cores(cycles().replace("drying,0,", "Drying.,0,"), "Cycle")) == BOTH
    drying, *_ = labfit.load_samples(cores(cycles().replace("drying,0,", "dryng,0,"), "Cycle"))
    assert "line 5 is the only row of 'dryng'" in drying.warnings[0]


def test_logged_pressures_split_by_their_stages():
    low, high = labfit.load_samples(case("pressure-logged.yaml", "series: Confining pressure\n"))
    assert (low.id, high.id) == ("pressure-logged-5", "pressure-logged-20")
    assert high.name == "pressure-logged, Confining pressure 20 MPa" and high.vp.tolist() == [3112, 3033, 3360, 3562]


def test_each_stage_of_temperature_has_its_own_fluid():
    table = cycles("20.1", "80", "Temperature (C)").replace("20.1,0,", "19.9,0,")
    cold, hot = labfit.load_samples(cores(table, "Temperature"))
    assert (cold.liquid.density, hot.liquid.density) == pytest.approx((998.2, 971.8), abs=2)  # from the steam tables


TWO_ROWS = "Sw,Vp (m/s),,Vs (m/s),\n,drying,wetting,wetting,drying\n"
LAYOUTS = {
    "blocks with headers": f"Core 7\ndrying\n{HEADER}\n{lines(DRYING)}\nwetting\n{HEADER}\n{lines(WETTING)}",
    "with no empty line": f"drying\n{HEADER}\n{lines(DRYING)}wetting\n{HEADER}\n{lines(WETTING)}",
    "with a footer": f"drying\n{HEADER}\n{lines(DRYING)}recoupled\n\nwetting\n{HEADER}\n{lines(WETTING)}",
    "other headers and units": (
        f"drying\n{HEADER}\n{lines(DRYING)}\nwetting\nVs,Saturation,Vp\nkm/s,%,km/s\n"
        + lines([(vs / 1000, 100 * sw, vp / 1000) for sw, vp, vs in WETTING])
    ),
    "titles under one header": f"{HEADER}\ndrying\n{lines(DRYING)}wetting\n{lines(WETTING)}",
    "a title above the header": f"drying\n{HEADER}\n{lines(DRYING)}\nwetting\n{lines(WETTING)}",
    "titles in comments": f"{HEADER}\n# drying\n{lines(DRYING)}# wetting\n{lines(WETTING)}",
    "titles with labels": f"Cycle:,drying\nAnn\n{HEADER}\n{lines(DRYING)}\nCycle: wetting\n{HEADER}\n{lines(WETTING)}",
    "a name on top": f"Plug: B3\ndrying\nBy: Ann\n{HEADER}\n{lines(DRYING)}\nwetting\n{HEADER}\n{lines(WETTING)}",
    "aligned": f"drying\nSw Vp Vs\n{lines(DRYING, '{} {} {}')}\nwetting\nSw Vp Vs\n{lines(WETTING, '{} {} {}')}",
    "titles above groups": f"drying,,,wetting\n{HEADER},{HEADER}\n" + lines(ABREAST, "{},{},{},{},{},{}"),
    "with a spacer": f"Core 7\n,drying,,,,wetting\n{HEADER},,{HEADER}\n" + lines(ABREAST, "{},{},{},,{},{},{}"),
    "tags in the headers": (
        "Sw_drying,Vp_drying (m/s),Vs (m/s) drying,wetting Sw,Vp (wetting),Vs wetting [m/s]\n"
        + lines(ABREAST, "{},{},{},{},{},{}")
    ),
    "like columns together": (
        "Sw drying,Sw wetting,Vp drying,Vp wetting,Vs wetting,Vs drying\n" + lines(ABREAST, "{0},{3},{1},{4},{5},{2}")
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_auto_finds_and_names_the_series(cli, layout):
    assert rows_by_id(cores(LAYOUTS[layout])) == BOTH
    assert not any(warnings_of(sample) for sample in labfit.load_samples("cores.yaml"))
    assert "\nseries: auto " in new_with_materials(cli, "table.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_without_series_the_line_to_add_is_given(layout):
    try:
        complaint = " ".join(table_warnings(cores(LAYOUTS[layout], series=None)))
    except labfit.InputError as error:
        complaint = str(error)
    assert "'series: auto'" in complaint


@pytest.mark.parametrize(
    "table",
    [
        f"{HEADER}\n{lines(DRYING)}\n{lines(WETTING)}",
        f"{HEADER}\n{lines(DRYING)}{HEADER}\n{lines(WETTING)}",
        f"{HEADER},{HEADER}\n" + lines(ABREAST, "{},{},{},{},{},{}"),
        f"{HEADER},Sw.1,Vp (m/s).1,Vs (m/s).1\n" + lines(ABREAST, "{},{},{},{},{},{}"),
        "Sw1,Vp1,Vs1,Sw2,Vp2,Vs2\n" + lines(ABREAST, "{},{},{},{},{},{}"),
    ],
)
def test_series_without_titles_are_numbered(table):
    assert rows_by_id(cores(table)) == {"cores-1": DRYING, "cores-2": WETTING}


def test_one_saturation_may_serve_several_groups():
    found = rows_by_id(cores(TWO_ROWS + lines(ABREAST, "{0},{1},{4},{5},{2}")))
    assert found["cores-drying"] == DRYING
    assert found["cores-wetting"] == [(sw, vp, vs) for sw, _, _, _, vp, vs in ABREAST]


def test_groups_keep_their_own_rows_columns_and_errors():
    table = "Sw,Vp,±,Sg,Vp,±,Vs,±\n" + lines(ABREAST, "{0},{1},10,{3},{4},20,{5},30") + ",,,0.3,2700,20,1670,30\n"
    first, second = labfit.load_samples(cores(table))
    assert first.vp.tolist() == [row[1] for row in DRYING] and np.isnan(first.vs).all()
    assert second.sw.tolist() == [1, 0.5, 0.2, 0, 0.7] and (first.errors["vp"][0], second.errors["vs"][0]) == (10, 30)


@pytest.mark.parametrize(
    "table",
    [
        f"{HEADER}\n{lines(DRYING)}",
        f"{HEADER}\n" + lines(DRYING, "{},{},{}\n"),
        f"{HEADER}\n{lines(DRYING[:2])}recoupled here\n{lines(DRYING[2:])}",
        f"{HEADER}\n{lines(DRYING[:2])}Sample recoupled\n{lines(DRYING[2:])}",
        f"{HEADER}\n{lines(DRYING[:2])}\nleft overnight\n{lines(DRYING[2:])}",
        f"Step,{HEADER}\n" + lines(DRYING, "1,{},{},{}") + "Mean value,0.57,2867,1675\nSt. dev.,0.4,240,49\n",
        f"{HEADER},Vp pick 1,Vp pick 2\n" + lines(DRYING, "{0},{1},{2},{1},{1}"),
        f"{HEADER},Vp Gassmann (m/s),Vp/Vs,Vp change (%),DT\n" + lines(DRYING, "{0},{1},{2},{1},1.6,2,100"),
    ],
)
def test_auto_leaves_one_series_whole(table):
    assert rows_by_id(cores(table)) == {"cores": DRYING} and labfit.load_sample("cores.yaml").name == "cores"


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("stacked.yaml", ["stacked-Drainage", "stacked-Imbibition"]),
        ("wide-two-series.yaml", ["wide-two-series-1", "wide-two-series-imb"]),
        ("pressure-logged.yaml", ["pressure-logged-5", "pressure-logged-20"]),
    ],
)
def test_the_line_that_a_warning_gives_ends_it(name, ids):
    assert len(labfit.load_samples(case(name))) == 1
    (warning,) = table_warnings(case(name))
    line = re.search(r"'(series: .*?)'", warning)[1]
    samples = labfit.load_samples(case(name, line + "\n"))
    assert [sample.id for sample in samples] == ids and not any(warnings_of(sample) for sample in samples)


def readings(length, dry, rows):
    """Of a plug that takes up 10 g of water."""
    return [(dry + 10 * sw, 1000 * length / vp, 1000 * length / vs) for sw, vp, vs in rows]


def block(name, length, dry, rows):
    above = [
        [name],
        ["Length (mm)", length, "Porosity (%)", length / 2],
        ["Dry mass (g)", dry, "Sat. mass (g)", dry + 10],
    ]
    return [*above, ["Mass (g)", "tp (us)", "ts (us)"], *readings(length, dry, rows)]


def beside(left, right):
    return [[*row, *[None] * (5 - len(row)), *other] for row, other in zip(left, right, strict=True)]


A, B = block("A", 40, 100, DRYING), block("B", 50, 125, WETTING)
WITH_LABELLED_VALUES = {
    "sheets": {"Notes": [["by Ann"]], "A": A, "Standard": [["tp", "ts"], [4.3, 8.7]], "B": B},
    "stacked": {"All": [*A, [], *B]},
    "stacked closely": {"All": [*A, *B]},
    "under one header": {"All": [*A, *B[:3], *B[4:]]},
    "side by side": {"All": beside(A, B)},
}


@pytest.mark.parametrize("layout", WITH_LABELLED_VALUES)
def test_each_table_has_the_values_that_stand_above_it(cli, layout):
    path = new_with_materials(cli, workbook("bench.xlsx", **WITH_LABELLED_VALUES[layout]))
    found = rows_by_id(path)
    assert list(found) == ["new-A", "new-B"]
    np.testing.assert_allclose(list(found.values()), [DRYING, WETTING], rtol=1e-9)
    assert [sample.porosity for sample in labfit.load_samples(path)] == [0.2, 0.25]


def test_blocks_of_groups():
    rows = [*beside(A, B), [], *beside(block("C", 30, 70, WETTING), block("D", 60, 150, DRYING))]
    found = rows_by_id(cores(workbook("bench.xlsx", All=rows), rock=MATERIALS))
    assert list(found) == ["cores-A", "cores-B", "cores-C", "cores-D"]
    np.testing.assert_allclose(list(found.values()), [DRYING, WETTING, WETTING, DRYING], rtol=1e-9)


def test_a_block_without_values_is_of_the_plug_above():
    rows = [["P delay (us)", 0], *A, [], ["again"], *readings(40, 100, WETTING), [], *B[:2], *B[3:]]
    cores(workbook("bench.xlsx", All=rows), rock=MATERIALS)
    again = labfit.load_sample("cores-A-again")
    np.testing.assert_allclose([again.sw, again.vp, again.vs], np.transpose(WETTING), rtol=1e-9)
    assert "needs the plug's dry and saturated mass" in refusal(labfit.load_sample, "cores-B")  # and not A's


def plug_block(above, rows, below=""):
    return f"{above}{HEADER}\n{lines(rows)}{below}"


BY_PLUG = cycles("A", "B", "Plug")
WIDE = "Sw,Vp A (m/s),Vs A (m/s),Vp B (m/s),Vs B (m/s)\n" + lines(ABREAST, "{0},{1},{2},{4},{5}")
EACH_WITH_ITS_POROSITY = {
    "a list above": "Plug,Porosity (%)\nB,25\nA,20\n\n" + BY_PLUG,
    "a list with units": "Plug,Porosity,Length\n,%,mm\nA,20,50\nB,25,50\n\n" + BY_PLUG,
    "a list across": "Plug,B,A\nPorosity (%),25,20\n\n" + BY_PLUG,
    "a list on its own sheet": {
        "Plugs": [["Sample", "Porosity"], ["A", 0.2], ["B", 0.25]],
        "Readings": [line.split(",") for line in BY_PLUG.splitlines()],
    },
    "one label for two groups": "Porosity (%),20,,25\n" + WIDE,
    "with the plugs named": "Plug,A,,B\nPorosity (%),20,,25\n" + WIDE.replace(" A", "").replace(" B", ""),
    "below each block": (
        plug_block("Plug A\n", DRYING, "Porosity: 20 %\n\n") + plug_block("Plug B\n", WETTING, "Porosity: 25 %\n")
    ),
    "below, with no empty line": (
        plug_block("A\n", DRYING, "Porosity (%),20\n") + plug_block("B\n", WETTING, "Porosity (%),25\n")
    ),
    "beside each table": {
        name: [[*HEADER.split(","), None, "Porosity (%)", porosity], [*rows[0], None, "Length (mm)", 50], *rows[1:]]
        for name, porosity, rows in (("A", 20, DRYING), ("B", 25, WETTING))
    },
    "under a remark": (
        plug_block("Plug A\nafter lunch\nPorosity,0.2\n", DRYING) + plug_block("Plug B\nPorosity,0.25\n", WETTING)
    ),
}


@pytest.mark.parametrize("layout", EACH_WITH_ITS_POROSITY)
def test_no_plug_gets_another_s_porosity(cli, layout):
    table = EACH_WITH_ITS_POROSITY[layout]
    path = write("table.csv", table) if isinstance(table, str) else workbook("table.xlsx", **table)
    samples = labfit.load_samples(new_with_materials(cli, path))
    assert {sample.id: (sample.porosity, sample.vp.max()) for sample in samples} == {
        "new-A": (0.2, 3162),
        "new-B": (0.25, 3160),
    }
    assert not any(sample.warnings for sample in samples)


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("B\nPorosty (%),25\n", "line 10, 'Porosty (%)': this label is not known. If it means 'porosity'"),
        ("B\nPorosity (%),\n", "give that of 'B' in the table"),
        ("B\nPorosity (%),n/a\n", "give that of 'B' in the table"),
        ("Plug B\n", "give that of 'B' in the table"),
    ],
)
def test_a_porosity_that_is_lacking_is_not_taken_from_the_plug_above(above, words):
    path = cores(plug_block("A\nPorosity (%),20\n", DRYING, "\n") + plug_block(above, WETTING), rock=MATERIALS)
    (message,) = refusal(labfit.load_samples, path).splitlines()
    assert words in message and labfit.load_sample("cores-A").porosity == 0.2


def test_a_plug_s_name_and_values_hold_for_its_cycles():
    blocks = f"{HEADER}\n"
    once = "Plug,Porosity (%),Cycle," + blocks
    for plug, porosity in (("A", 20), ("B", 25)):
        blocks += f"Plug {plug}\nPorosity (%),{porosity}\ndrying\n{lines(DRYING)}wetting\n{lines(WETTING)}\n"
        once += f"{plug},{porosity},drying" + lines(DRYING, ",,,{},{},{}")[2:] + ",,wetting"
        once += lines(WETTING, ",,,{},{},{}")[2:]
    expected = {"cores-A-drying": 0.2, "cores-A-wetting": 0.2, "cores-B-drying": 0.25, "cores-B-wetting": 0.25}
    for table, series in ((blocks, "auto"), (once, "[Plug, Cycle]")):
        samples = labfit.load_samples(cores(table, series, MATERIALS))
        assert {sample.id: sample.porosity for sample in samples} == expected
        assert (
            "taken from another's, such as the porosity in" in samples[1].warnings[-1]
            and len(labfit.load_samples("cores-B")) == 2
        )


def test_one_porosity_for_several_plugs_gets_a_note():
    assert "porosity is taken for each of its 2 plugs" in labfit.load_samples(cores(BY_PLUG, "Plug"))[0].warnings[0]


def test_a_plug_that_has_its_own_porosity_is_not_counted_in_that_note():
    path = cores(BY_PLUG, "Plug")
    path.write_text(path.read_text(encoding="utf-8") + "by_plug: {A: {porosity: 0.22}}\n", encoding="utf-8")
    assert not any("is taken for" in text for sample in labfit.load_samples(path) for text in sample.warnings)


def test_a_table_whose_header_stands_higher_is_not_lost_in_silence():
    rows = [(*drying, *wetting) for drying, wetting in zip(DRYING[1:], WETTING, strict=False)]
    table = f"{HEADER}\n1,3162,1630,{HEADER},Porosity\n" + lines(rows, "{},{},{},{},{},{}")
    write("table.csv", table)
    assert "Another table seems to stand in columns 1 to 3" in " ".join(table_warnings(cores(table)))


def twenty_plugs():
    """Each with its own size, porosity and frame."""
    rows = [
        ["ID", "Length (mm)", "Diameter (mm)", "Dry mass (g)", "Porosity", "k (mD)", "Mass (g)", "tP (µs)", "tS (µs)"]
    ]
    sw = np.linspace(1, 0, 6)
    for i in range(20):
        porosity, length = 0.1 + 0.01 * i, 40 + i
        volume = np.pi / 4 * 3.8**2 * length / 10
        dry = 2.65 * (1 - porosity) * volume
        parameters = FRAME | {"k_dry": 5e9 + 1e8 * i, "kappa": 2, "connected_fraction": 1}
        vp, vs = labfit.predict(blank_rock(porosity=porosity), sw, model="patchy", parameters=parameters)
        for row in zip(dry + 0.9971 * sw * porosity * volume, 1000 * length / vp, 1000 * length / vs, strict=True):
            rows.append([f"P{i + 1}", length, 38, dry, 100 * porosity, 2**i / 100, *row])
    return rows


def test_twenty_plugs_take_one_file_and_one_command(cli):
    path = new_with_materials(cli, workbook("plugs.xlsx", Plugs=twenty_plugs()))
    assert yaml.safe_load(path.read_text(encoding="utf-8"))["series"] == "ID"
    assert cli("fit", path, *QUICK, "--set", "connected_fraction=1", "--report", "summary")[0] == 0
    results = labfit.load_results("reports/new.results.json")
    assert results.to_frame()["k_dry"].tolist() == pytest.approx(5e9 + 1e8 * np.arange(20), rel=1e-3)
    text = " ".join(pdf_pages("reports/new.pdf"))
    assert "Porosity (%)" in text and "Permeability (mD)" in text and "Series compared" not in text


def test_a_constant_that_varies_is_refused_with_its_cell():
    rows = twenty_plugs()[:13]
    message = refusal(labfit.load_samples, cores(workbook("plugs.xlsx", Plugs=rows), None, MATERIALS))
    assert "cell E8, column 'Porosity': the porosity is 11 % here, but 10 %" in message and "'series: ID'" in message
    rows[1][1] = 44
    (message,) = refusal(labfit.load_samples, cores(workbook("plugs.xlsx", Plugs=rows), "ID", MATERIALS)).splitlines()
    assert "cell B2, column 'Length (mm)': the length is 44 mm here, but 40 mm in row 3" in message


def test_a_constant_may_stand_in_its_first_row_only():
    table = cycles(header="Plug").replace("Vs (m/s)", "Vs (m/s),Porosity").replace("1630\n", "1630,20\n")
    table = table.replace("1740\n", "1740,0.8\n")
    assert [sample.porosity for sample in labfit.load_samples(cores(table, "Plug", MATERIALS))] == [0.2, 0.008]


def test_load_sample_names_the_series():
    path = cores(cycles(), "Cycle")
    for call in (labfit.load_sample, labfit.fit):
        assert "2 series, 'cores-drying' and 'cores-wetting'" in refusal(call, path)
    assert labfit.load_sample("cores-wetting").vp[0] == 2710
    assert "Did you mean 'cores-wetting'" in refusal(labfit.load_sample, "cores-weting")


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ("Cycel", "under 'series:', unknown column 'Cycel'. Did you mean 'Cycle'"),
        ("Cycle, Sw", "Write several in brackets, as in [Cycle, Sw]"),
        ("Vp", "8 series of 8 rows"),
        ("", "blank"),
    ],
)
def test_a_wrong_series_is_refused(series, words):
    assert words in refusal(labfit.load_samples, cores(cycles(), None, f"{CASE_ROCK}series: {series}\n"))


@pytest.mark.parametrize(
    ("rows", "words"),
    [("bad,0.5,fast,1700\n", "line 10, column 'Vp (m/s)'"), ("bad,0.5,2700,\nbad,1,3000,\n", "series 'cores-bad'")],
    ids=["in reading", "in setting up"],
)
@pytest.mark.parametrize("target", ["cores.yaml", "spec.yaml"])
def test_one_bad_series_does_not_stop_the_rest(cli, rows, words, target):
    cores(cycles() + rows, "Cycle")
    write("spec.yaml", "sample: cores.yaml\n")
    status, _, err = cli("fit", target, *QUICK, "--report", "none", "--name", "run")
    results = labfit.load_results("reports/run.results.json").to_dict()
    assert status == 1 and words in err and list(results["samples"]) == list(BOTH)
    assert [failure["samples"] for failure in results["failures"]] == [["cores-bad"]]


def test_a_fault_of_the_whole_file_is_told_once(cli):
    status, _, err = cli("fit", cores(cycles(), "Cycle", CASE_ROCK.replace("quartz", "quarz")))
    assert status == 2 and err.count("quarz") == 1


def fitted_samples(*targets, **settings):
    return [fit["samples"] for fit in labfit.run(*targets, **QUICK_FIT | settings).to_dict()["fits"]]


def test_a_spec_names_a_file_or_a_series():
    cores(cycles(), "Cycle")
    both = list(BOTH)
    for text, expected in {
        "sample: ../cores.yaml": [both[:1], both[1:]],
        "sample: ../cores-wetting": [both[1:]],
        "sample: ../cores.yaml\nshared: [k_dry, mu_dry]": [both],
        "sample: ../cores.yaml\nfits: {apart: {}, together: {shared: mu_dry}}": [both[:1], both[1:], both],
        "samples: [{sample: ../cores-wetting, waves: vp}, ../cores-drying]\nshared: k_dry": [both[::-1]],
    }.items():
        assert fitted_samples(write("specs/spec.yaml", text)) == expected
    assert fitted_samples("cores.yaml", shared="k_dry, mu_dry") == [both]
    assert fitted_samples("cores-drying") == [both[:1]]


def test_a_joint_fit_says_what_it_lacks_and_what_it_joins():
    cores(cycles() + "bad,0.5,fast,1700\n", "Cycle")
    with pytest.warns(UserWarning, match="cores-bad"):
        (fit,) = labfit.run("cores.yaml", shared="k_dry", **QUICK_FIT).to_dict()["fits"]
    assert noted(fit, "series-lacking") and not noted(fit, "frame-of-several-plugs")
    (fit,) = labfit.run(cores(cycles("A", "B", "Plug"), "Plug"), shared="k_dry", **QUICK_FIT).to_dict()["fits"]
    assert noted(fit, "frame-of-several-plugs")


def test_the_made_up_workbook_gives_back_what_it_was_made_from():
    (fit,) = labfit.run("made-up-cores-A1", shared=["k_dry", "mu_dry"], model="patchy-segregation").to_dict()["fits"]
    values = {name.removeprefix("made-up-cores-A1-"): entry["value"] for name, entry in fit["parameters"].items()}
    truth = {"k_dry": 6e9, "mu_dry": 5.5e9, "drying.sw_end": 0.85, "wetting.sw_onset": 0.82}
    assert {name: values[name] for name in truth} == pytest.approx(truth, rel=0.015)


def test_the_series_of_each_plug_are_drawn_together(cli):
    assert cli("fit", "made-up-cores", *QUICK, "--report", "summary", "--figures", "svg")[0] == 0
    figures = sorted(Path("reports/made-up-cores.figures").glob("*-series-vp.svg"))
    assert len(figures) == 3
    assert all(word in figures[0].read_text(encoding="utf-8") for word in (">drying<", ">wetting<"))
    text = " ".join(pdf_pages(labfit.load_results("reports/made-up-cores.results.json").report("again.pdf")))
    assert "Made-up cores, B2: Vp." in text and "no rock was measured" in text
    joint = labfit.run("made-up-cores-C3", shared="k_dry", **QUICK_FIT)
    assert "Made-up cores, C3: Vs." in " ".join(pdf_pages(joint.report("joint.pdf")))


def test_a_series_name_stays_text(cli):
    name = "=1+1 $x$ #let a/../b: *c*"
    path = new_with_materials(cli, write("table.csv", cycles(wetting=f'"{name}"')))
    write(path, path.read_text(encoding="utf-8").replace("porosity: ", "porosity: 20 %"))
    assert cli("fit", path, *QUICK, "--figures", "svg")[0] == 0
    assert name in " ".join(pdf_pages("reports/new.pdf")) and not list(Path().glob("*.svg"))


@pytest.mark.parametrize("columns", ["{mass: none}", "{sw: {unit: '%'}}"])
def test_a_calibration_sheet_is_no_series_for_what_columns_says_of_a_saturation(columns):
    assert len(labfit.load_samples(case("bench-workbook.xlsx", f"series: auto\ncolumns: {columns}\n"))) == 1
