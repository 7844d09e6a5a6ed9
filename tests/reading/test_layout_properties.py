"""One long table of made-up values, laid out in many ways, is always read as that table."""

import itertools
import json
import os
import random

import pytest
from support import MATERIALS, rows_of, workbook, write

import labfit

KEYS = ("sw", "effective_pressure", "vp", "vs")
SEEDS = range(int(os.environ.get("LABFIT_SEEDS", 40)))


def long_table(rng, saturations):
    """Rows of plug, porosity in %, pressure in MPa, Sw, Vp and Vs. A few lack their Vs."""
    plugs = {name: rng.randrange(10, 30) for name in rng.sample(["A1", "B2", "C3"], rng.randint(1, 3))}
    pressures = rng.sample([5, 10, 20, 40], 3)
    rows = []
    for (plug, porosity), pressure, sw in itertools.product(plugs.items(), pressures, saturations):
        vs = None if rng.random() < 0.1 else rng.randrange(1500, 1900)
        rows.append((plug, porosity, pressure, sw, rng.randrange(2800, 3400), vs))
    return rows


def expected(rows):
    return {
        plug: (porosity / 100, sorted((sw, 1e6 * p, vp, vs) for name, _, p, sw, vp, vs in rows if name == plug))
        for plug, porosity, *_ in rows
    }


def found(path):
    return {
        sample.id.removeprefix("core-"): (sample.porosity, rows_of(sample, *KEYS))
        for sample in labfit.load_samples(path)
    }


def grouped(rows, key):
    groups = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def saved(rng, stem, cells):
    """As a workbook, or as text with any delimiter. Returns the file's name."""
    if rng.random() < 0.2:
        return workbook(f"{stem}.xlsx", data=cells).name
    delimiter = rng.choice([",", ", ", ";", "\t"])
    lines = [delimiter.join("" if cell is None else str(cell) for cell in row) for row in cells]
    return write(f"{stem}.csv", "\n".join(lines) + "\n").name


def guessed_layout(rng, rows):
    """The cells of a table in which Sw and the pressure are each a column, a tag or, for the pressure, a title."""
    has_pairs = {row[3] for row in rows} == {0, 1}
    state = rng.choice(["tag", "words"]) if has_pairs else "column"
    pressure = rng.choice(["column", "tag", "title"])
    words = rng.choice([("dry", "wet"), ("Dry", "sat"), ("air", "brine")])
    gap, unit, has_twin = rng.choice(" _"), rng.choice(["", " (m/s)"]), rng.random() < 0.3

    def tag(row):
        parts = [words[int(row[3])]] * (state == "tag") + [f"{row[2]} MPa"] * (pressure == "tag")
        return "".join(gap + part for part in parts)

    def beginning(row):
        cells = {"Plug": row[0], "Porosity (%)": row[1], "Depth (m)": 1000 + row[1]}
        if pressure == "column":
            cells["Eff pressure (MPa)"] = row[2]
        if pressure == "column" and has_twin:
            cells["Eff pressure (bar)"] = 10 * row[2]
        if state != "tag":
            cells |= {"Sw": row[3]} if state == "column" else {"State": words[row[3]]}
        return tuple(cells.items())

    cells = []
    for title, part in grouped(rows, lambda row: f"{row[2]} MPa" if pressure == "title" else "").items():
        tags = list(dict.fromkeys(map(tag, part)))
        cells += [[], [title]] if title else []
        cells.append(
            [name for name, _ in beginning(part[0])] + [f"{wave}{one}{unit}" for one in tags for wave in ("Vp", "Vs")]
        )
        for start, same_line in grouped(part, beginning).items():
            by_tag = {tag(row): row[4:] for row in same_line}
            cells.append([value for _, value in start] + [value for one in tags for value in by_tag[one]])
    return cells


@pytest.mark.parametrize("seed", SEEDS)
def test_the_printed_blocks_read_what_was_guessed(cli, seed):
    rng = random.Random(seed)
    rows = long_table(rng, rng.choice([(0, 1), (0, 1), (0, 0.4, 0.8, 1)]))
    text = f"{MATERIALS}series: Plug\ndata: {saved(rng, 'table', guessed_layout(rng, rows))}\n"
    assert found(write("core.yaml", text)) == expected(rows)
    _, blocks, err = cli("check", "core.yaml", "--blocks")
    assert blocks.startswith("blocks:\n") and "do not read" not in err
    assert found(write("core.yaml", text + blocks)) == expected(rows)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_long_table_may_be_cut_in_any_way(seed):
    rng = random.Random(seed)
    rows = long_table(rng, (0, 0.5, 1))
    columns = {"Plug": 0, "Porosity (%)": 1, "Peff (MPa)": 2, "Sw": 3, "Vp (m/s)": 4, "Vs (m/s)": 5}
    whole = saved(rng, "whole", [list(columns), *rows])
    assert found(write("core.yaml", f"{MATERIALS}series: Plug\ndata: {whole}\n")) == expected(rows)

    keys = {"series": "Plug"}
    if rng.random() < 0.5:
        del columns["Porosity (%)"]
        keys["plug_list"] = saved(rng, "plugs", [["Plug", "Porosity (%)"], *dict.fromkeys(row[:2] for row in rows)])
    header, key, unit = rng.choice([("Peff (MPa)", "effective_pressure", " MPa"), ("Sw", "sw", "")])
    parts = grouped(rows, lambda row: row[columns[header]])
    way = rng.choice(["pattern", "files", "ranges", "groups", "where"])
    if way not in ("pattern", "where"):
        del columns[header]
    tables = [[list(columns), *([row[j] for j in columns.values()] for row in part)] for part in parts.values()]
    values = [{key: f"{value}{unit}"} for value in parts]

    if way == "pattern":
        for i, table in enumerate(tables):
            saved(rng, f"part{i}", table)
        keys["data"] = "part*"
    elif way == "files":
        keys["blocks"] = [{"data": saved(rng, f"part{i}", table)} | values[i] for i, table in enumerate(tables)]
    elif way == "ranges":
        keys["data"] = saved(rng, "stack", [row for table in tables for row in table])
        height = len(tables[0])
        keys["blocks"] = [{"range": f"A{i * height + 1}:F{(i + 1) * height}"} | value for i, value in enumerate(values)]
    elif way == "groups":
        cells = [line[0][:-2] + [cell for row in line for cell in row[-2:]] for line in zip(*tables, strict=True)]
        keys["data"] = saved(rng, "wide", cells)
        first = len(columns) - 1
        keys["blocks"] = [
            {"columns": {"vp": first + 2 * i, "vs": first + 2 * i + 1}} | one for i, one in enumerate(values)
        ]
    else:
        keys["data"] = saved(rng, "long", [tables[0][0], *(row for table in tables for row in table[1:])])
        keys["blocks"] = [{"where": {header: value}} for value in parts]
    text = MATERIALS + "".join(f"{name}: {json.dumps(value)}\n" for name, value in keys.items())
    assert found(write("core.yaml", text)) == expected(rows)
