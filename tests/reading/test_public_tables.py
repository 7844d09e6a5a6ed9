"""Real laboratories' tables, untouched. Each velocity that is read is held against pandas' reading of the file."""

import shutil
from pathlib import Path

import pandas
import pytest
from laboratory_files import SAMPLE_FILES, THAN_PRESSURES
from support import outside, write


def rows(table, plug, sw, pressure, vp, vs, to_si=1000):
    """From the names of a table's columns, or a pressure itself."""
    columns = {"sample": plug, "sw": sw, "effective_pressure": 1e6 * table.get(pressure, pressure or 0)}
    return pandas.DataFrame(columns | {"vp": to_si * table[vp], "vs": to_si * table.get(vs, float("nan"))})


def by_pandas(name):
    if name == "blangy":
        table = pandas.concat(
            [pandas.read_csv(f"blangy-T{i}.csv", dtype={"Sample nbr": str}) for i in range(2, 8)], ignore_index=True
        )
        return [
            rows(table, table["Sample nbr"], sw, "Eff pressure", f"Vp {state}", f"Vs {state}")
            for sw, state in enumerate(("dry", "wet"))
        ]
    if name == "yin":
        table = pandas.read_csv("yin.csv")
        return [
            rows(table, table["Clay"], sw, "Pressure", f"Vp_{state}", f"Vs_{state}")
            for sw, state in enumerate(("dry", "sat"))
        ]
    if name == "than":
        table = pandas.read_csv("than.csv").rename(columns=str.strip)
        listed = pandas.read_csv("than-plugs.csv")["Sample"].str.strip()
        table = (
            table[table["Sample"].str.strip().isin(listed)]
            .apply(pandas.to_numeric, errors="coerce")
            .assign(Sample=table["Sample"].str.strip())
            .dropna(subset="Vp_60")
        )
        return [
            rows(table, table["Sample"].str.removesuffix(".0"), 1, p, f"Vp_{p}", f"Vs_{p}", 1) for p in THAN_PRESSURES
        ]
    if name == "tver":
        table = pandas.read_excel("tver.xlsx", dtype={"Sample": str})
        return [
            rows(table, table["Sample"], sw, None, f"Vp {state}", f"Vs {state}")
            for sw, state in ((0, "air"), (1, "oil"), (1, "water"))
        ]
    if name == "chen":
        table = pandas.read_excel("chen.xlsx", header=None, skiprows=2)
        return [rows(table, "chen", sw, 0, column, None, 1) for sw, column in enumerate((8, 6))]
    table = pandas.read_csv("smv.csv")
    return [rows(table, table["Sample_name"].str.strip(), 0, "Pressure", "Vp", "Vs")]


def in_order(table):
    table = table.dropna(subset=["vp", "vs"], how="all").astype({"sample": str})
    return table.round(5).sort_values(list(table), ignore_index=True)


@pytest.mark.parametrize("name", SAMPLE_FILES)
def test_every_velocity_is_the_file_s(cli, name):
    shutil.copytree(outside("laboratory"), ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    status, _, err = cli("check", write(f"{name}.yaml", SAMPLE_FILES[name]), "-o", "long.csv")
    assert (status, err.count("Error: ")) == ((1, 3) if name == "than" else (0, 0))  # three names differ in its list
    expected = pandas.concat(by_pandas(name), ignore_index=True)
    read = pandas.read_csv("long.csv").reindex(columns=list(expected)).fillna({"effective_pressure": 0})
    read["sample"] = read["sample"].str.removeprefix(f"{name}-")
    pandas.testing.assert_frame_equal(in_order(read), in_order(expected), check_dtype=False)
    first = "chen.yaml" if name == "chen" else f"{name}-{read['sample'][0]}"
    assert cli("fit", first, "--set", "model=uniform", "--report", "summary")[0] == 0 and list(
        Path("reports").glob("*.pdf")
    )
