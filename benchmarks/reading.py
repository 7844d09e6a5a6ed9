"""How long reading takes: `labfit check` beside importing lmfit, and ten times the files or blocks beside once."""

import contextlib
import tempfile
from functools import partial
from pathlib import Path

from speed import command, medians, print_row, python

import labfit

ROCK = "porosity: 20 %\nmineral: quartz\nliquid: water\ngas: air\n"
HEADER = "Sw,Vp (m/s),Vs (m/s)\n"
ROWS = "0,3087,1999\n0.4,3078,2016\n0.8,3360,1994\n1,3401,1959\n"
FEW, MANY = 100, 1000


def sample_file(name, keys, **tables):
    for stem, text in tables.items():
        Path(f"{stem}.csv").write_text(text, encoding="utf-8")
    Path(f"{name}.yaml").write_text(ROCK + keys, encoding="utf-8")
    return f"{name}.yaml"


def files(count):
    tables = {f"run{count}-{i}": HEADER + ROWS for i in range(count)}
    return sample_file(f"files{count}", f"data: run{count}-*.csv\n", **tables)


def stated_blocks(count, name=""):
    height = len((HEADER + ROWS).splitlines())
    entries = [f"- {{range: A{i * height + 1}:C{(i + 1) * height}{name.format(i)}}}\n" for i in range(count)]
    table = {f"stack{count}": (HEADER + ROWS) * count}
    return sample_file(f"blocks{count}{bool(name)}", f"data: stack{count}.csv\nblocks:\n{''.join(entries)}", **table)


def guessed_blocks(count):
    table = {f"titled{count}": "".join(f"Plug A{i}\n{HEADER}{ROWS}\n" for i in range(count))}
    return sample_file(f"auto{count}", f"data: titled{count}.csv\nseries: auto\n", **table)


def main():
    print_row("Work", "Beside", "Seconds", "Ratio")
    print_row(*["---"] * 4)
    path = sample_file("one", "data: one.csv\n", one=HEADER + ROWS)
    check, lmfit = medians([command("check", path), partial(python, "-c", "import lmfit")])
    print_row("`labfit check` of one table", "importing lmfit", f"{check:.2f}", f"{check / lmfit:.2f}")
    for work, make in {
        "files of one series": files,
        "stated blocks of one series": stated_blocks,
        "stated blocks, each a series": partial(stated_blocks, name=", name: s{}"),
        "blocks under `series: auto`": guessed_blocks,
    }.items():
        many, few = medians([partial(labfit.load_samples, make(count)) for count in (MANY, FEW)])
        print_row(f"{MANY:,} {work}", str(FEW), f"{many:.2f}", f"{many / few:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main()
