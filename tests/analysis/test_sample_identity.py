"""Which samples count as the same one."""

import dataclasses
import json
from pathlib import Path

import pytest
from support import (
    DATA,
    QUICK_FIT,
    ROCK,
    sample_file,
    write,
)

import labfit


def test_a_sample_is_known_by_its_content():
    write("sample.csv", "Run,Sw,Vp,Vs\na,0,2712,1742\na,1,3162,1630\nb,0,2812,1800\nb,1,3262,1700\n")
    first, second = (ROCK | {"data": "sample.csv", "where": {"Run": run}} for run in "ab")
    loaded = labfit.load_sample(sample_file())
    changed = [dataclasses.replace(loaded, porosity=0.2), dataclasses.replace(loaded, vp=loaded.vp + 50)]
    for samples in ([first, second], [loaded, *changed], [first, first]):
        together = labfit.run(samples, **QUICK_FIT).to_frame()
        assert together.k_dry.tolist() == [labfit.fit(own, **QUICK_FIT).values["k_dry"] for own in samples]
        assert together["sample"].is_unique


def test_one_file_that_two_specs_reach_by_different_paths_is_one_sample():
    sample_file()
    write("a.yaml", "sample: core.yaml\nmodel: patchy\n")
    write("specs/b.yaml", "sample: ../core.yaml\nmodel: uniform\n")
    assert labfit.run("a.yaml", "specs/b.yaml", intervals="none").to_frame().weight.sum() == pytest.approx(1)


def test_a_sample_saved_by_the_first_release_is_still_the_same_sample():
    labfit.run("boise-sandstone", **QUICK_FIT).save("new.json")
    saved = json.loads(Path("new.json").read_text())
    labfit.run(sample_file(), **QUICK_FIT).save("core.json")
    older = json.loads(Path("core.json").read_text())
    del older["samples"]["core"]["liquid"]["name"], older["samples"]["core"]["verdicts"]
    assert list(labfit.load_results(write("old.json", json.dumps(older)), "core.json").to_dict()["samples"]) == ["core"]
    merged = labfit.load_results(DATA / "format-1.results.json", "new.json").to_dict()
    assert saved["samples"].keys() <= merged["samples"].keys() and "boise-sandstone-2" not in merged["samples"]
