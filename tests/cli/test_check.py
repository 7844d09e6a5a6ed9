"""`labfit check`."""

import subprocess
import sys
from pathlib import Path

import pandas
import pytest
from support import MATERIALS, rock_file, workbook, write

import labfit

TABLE = """\
Plug,Depth (m),Porosity (%),Peff (MPa),Vp dry (km/s),Vs dry (km/s),Vp sat (km/s),Vs sat (km/s)
A,1200,20,5,3.0,1.9,3.3,1.85
A,1200,20,10,3.1,1.95,3.38,
# A,1200,20,15,3.9,1.95,3.38,1.9
A,1200,20,20,3.2,2.0,3.45,1.95
=B,1210,25,5,2.8,1.7,3.1,1.65
Mean,1205,22,10,3,1.9,3.3,1.8
"""


def cores(table=TABLE):
    return rock_file("series: Plug\ndata: t.csv\n", rock=MATERIALS, t=table)


def test_it_says_where_each_number_came_from(cli):
    status, out, _ = cli("check", cores())
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0 and not Path("reports").exists()
    assert (
        lines[0]
        == "core-A: 6 rows; Sw 0 and 1; effective pressure 5, 10 and 20 MPa; Vp 3000 to 3450 m/s; Vs 1850 to 2000 m/s"
    )
    assert "t.csv, lines 2, 3 and 5, wet:" in lines and "vp G 'Vp sat (km/s)', in km/s" in lines
    assert "porosity 25 %, from t.csv, line 6, column 'Porosity (%)'" in lines
    assert lines[-1] == "Not used in t.csv: B 'Depth (m)'; lines 4 and 7."


def test_a_number_that_only_some_blocks_leave_is_accounted_for(cli):
    keys = "data: t.csv\nblocks:\n- {columns: {vp: B, vs: C}, range: A1:C2}\n- {columns: {vp: B}, where: {Sw: 1}}\n"
    _, out, _ = cli("check", rock_file(keys, t="Sw,Vp,Vs\n0,3000,1900\n0.5,2950,1880\n1,3300,1850\n"))
    assert out.endswith("Not used in t.csv: line 3; C 'Vs' in line 4.\n")


def test_the_long_table(cli):
    assert cli("check", cores(), "-o", "long.csv")[0] == 0
    table = pandas.read_csv("long.csv")
    assert list(table) == ["sample", "sw", "effective_pressure", "vp", "vs", "liquid", "gas"]
    assert table.iloc[3].tolist() == ["core-A", 1, 5e6, 3300, 1850, "water", "air"]
    frames = pandas.concat([sample.to_frame() for sample in labfit.load_samples("core.yaml")], ignore_index=True)
    pandas.testing.assert_frame_equal(frames, table, check_dtype=False)
    status, _, err = cli("check", "core.yaml", "-o", "t.csv")
    assert status == 2 and "this is an input" in err and Path("t.csv").read_text(encoding="utf-8") == TABLE


@pytest.mark.parametrize(
    ("change", "status"),
    [(("", ""), 0), (("2.8,1.7", "fast,1.7"), 1), (("2.8,1.7,3.1,1.65", "2.8,,3.1,"), 1), ((" dry", ""), 2)],
)
def test_its_status_is_that_of_fit(cli, change, status):
    path = cores(TABLE.replace(*change))
    assert (
        cli("check", path)[0]
        == status
        == cli("fit", path, "--report", "none", "--set", "model=uniform", "--set", "intervals=none")[0]
    )


def test_specs_folders_and_ids(cli):
    status, out, _ = cli("check", "thesis")
    assert status == 0 and out.count("boise-sandstone: ") == 1
    cores()
    assert "core-=B: " not in cli("check", "core-A")[1]
    assert cli("check", write("spec.yaml", "sample: core-A\nmodel: nonsense\n"))[0] == 2


def test_blocks_for_a_bench_workbook(cli):
    times = [["Mass (g)", "tp (us)", "ts (us)"], [132.2, 16.27, 29.61], [126.5, 17.94, 28.99], [120.8, 17.95, 28.34]]
    plug = [
        ["Length (mm)", 50.12, "±", 0.05],
        ["Diameter (mm)", 38.05],
        ["Dry mass (g)", 120.8],
        ["Sat. mass (g)", 132.2],
    ]
    workbook("book.xlsx", A1=[*plug, ["P delay (us)", 0.4], [], *times], B2=[*plug, [], *times])
    path = rock_file("data: book.xlsx\nseries: auto\n", rock=MATERIALS)
    guessed = labfit.load_samples(path)
    _, blocks, _ = cli("check", path, "--blocks")
    assert "{name: B2, data: book.xlsx, sheet: B2, range: A6:C9, " in blocks and "length: 50.12 mm ± 0.05" in blocks
    stated = labfit.load_samples(write(path, path.read_text(encoding="utf-8") + blocks))
    for before, after in zip(guessed, stated, strict=True):
        assert before.to_frame().equals(after.to_frame())
        assert (before.constants, before.uncertainties) == (after.constants, after.uncertainties)


def test_it_loads_nothing_that_only_a_fit_needs():
    code = (
        "import sys; from labfit.cli.check import check_targets; "
        "check_targets(['boise-sandstone'], [], None, as_blocks=False); "
        "print('Loaded:', *{'lmfit', 'scipy', 'matplotlib', 'pandas', 'openpyxl'} & set(sys.modules))"
    )
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert out.endswith("Loaded:\n")
