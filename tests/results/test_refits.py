"""Fitting saved results again, and two runs of one sample in one report."""

import json
import lzma
from pathlib import Path

import pytest
from support import DATA, bundled, pdf_pages, refusal, synthetic, write

import labfit

BRIE = ("--set=model=brie", "--set=intervals=none", "--report=none")


def numbers(results):
    found = {}
    for fit in results.to_dict()["fits"]:
        for name, parameter in fit["parameters"].items():
            found[*fit["samples"], fit["label"], name] = float(parameter["value"])
            found[*fit["samples"], fit["label"], name, "is varied"] = parameter["bounds"] is not None
        found[*fit["samples"], fit["label"]] = fit["statistics"]["aicc"] or 0
    return found


@pytest.mark.parametrize(
    "target", ["thesis/boise-sandstone", "compare/glass-beads-joint", "made-up-plugs-P07", "made-up-attenuation"]
)
def test_results_are_fitted_again_as_they_were(target):
    first = labfit.run(target, intervals="none", vary={})
    again = labfit.run(first.save("first.results.json"), vary={})
    assert numbers(again) == pytest.approx(numbers(first), rel=1e-5)
    for key in ("data_key", "warnings", "checksums"):
        assert [fit.to_dict()[key] for fit in again.fits] == [fit.to_dict()[key] for fit in first.fits]
    assert again.to_dict()["samples"] == first.to_dict()["samples"]


@pytest.mark.parametrize("name", ["format-1.results.json", "format-2.results.json.xz", "format-3.results.json.xz"])
def test_so_are_those_of_earlier_releases(name):
    content = (DATA / name).read_bytes()
    Path("old.json").write_bytes(lzma.decompress(content) if name.endswith("xz") else content)
    saved, again = labfit.load_results("old.json"), labfit.run("old.json", intervals="none", vary={})
    assert len(again.fits) == len(saved.fits)
    for old, new in zip(saved.to_dict()["fits"], again.to_dict()["fits"], strict=True):
        assert (new["data_key"], new["statistics"]["k"]) == (old["data_key"], old["statistics"]["k"])
        misfit = f"rms_{old['waves'][0]}"
        assert new["statistics"][misfit] == pytest.approx(old["statistics"][misfit], rel=0.01)


@pytest.mark.parametrize(
    "changes",
    [{"frame": "dry-point"}, {"theory": "biot"}, {"model": "wet-frame"}, {"porosity": 0.25}, {"exclude": 2}],
    ids=lambda changes: next(iter(changes)),
)
def test_a_setting_does_to_results_what_it_does_to_their_sample_file(changes):
    quick = {"intervals": "none", "vary": {}}
    path = labfit.run("boise-sandstone", **quick).save("boise.results.json")
    expected = numbers(labfit.run("boise-sandstone", **quick, **changes))
    assert numbers(labfit.run(path, **quick, **changes)) == pytest.approx(expected, rel=1e-5)


def test_the_command_needs_no_sample_file_and_leaves_the_results_as_they_are(cli):
    sample = write("core.yaml", json.dumps(bundled("boise-sandstone")))
    cli("fit", sample, "--test=connected_fraction=0.44", "--vary=solid=mineral", *BRIE)
    sample.unlink()
    before = Path("reports/core.results.json").read_bytes()
    status, out, _ = cli("fit", "reports/core.results.json", "--set=kappa=2", "--report=none")
    assert status == 0 and "Test 'connected_fraction=0.44'" in out and "solid: mineral" in out
    assert Path("reports/core.results.json").read_bytes() == before
    assert labfit.load_results("reports/core-refit.results.json").fits[0].values["kappa"] == 2
    assert cli("fit", "reports/core.results.json", "--name=core")[0] == 2
    assert cli("check", "reports/core.results.json")[0] == 0
    _, out, err = cli("fit", "reports/core.results.json", "--set=connected_fraction=1", "--report=none")
    assert "Test" not in out and "Not repeated: " in err and "no simpler" in err


def test_a_choice_that_needs_the_sample_file_is_named_and_the_others_are_repeated():
    vary = {"temperature": "50 C", "porosity": 0.2}
    path = labfit.run(synthetic(8), model="brie", intervals="none", vary=vary).save("a.results.json")
    with pytest.warns(UserWarning, match="Not repeated: .*vary.temperature"):
        (fit,) = labfit.run(path).to_dict()["fits"]
    assert [choice["key"] for choice in fit["sensitivity"]["choices"]] == ["porosity"]


def test_a_constant_that_was_lacking_brings_its_models():
    sample = {key: value for key, value in synthetic(8).items() if key != "permeability"}
    quick = {"intervals": "none", "vary": {}}
    path = labfit.run(sample, exclude=2, **quick).save("a.results.json")
    again = labfit.run(path, permeability="1 D", vary={})
    assert numbers(again) == pytest.approx(
        numbers(labfit.run(sample, permeability="1 D", exclude=2, **quick)), rel=1e-5
    )
    assert "white" in again and "left out" not in " ".join(again.to_dict()["samples"]["sample"]["warnings"])


def test_damaged_results_are_refused_as_that():
    assert "damaged" in refusal(labfit.run, write("a.results.json", '{"format": 1, "name": "a"}'))


def test_a_report_names_what_differs_between_two_runs_and_shows_what_moved(cli):
    file = bundled("boise-sandstone")
    write("core.yaml", json.dumps(file))
    cli("fit", "core.yaml", "--set=model=brie", "--name=monday", "--report=none")
    write("core.yaml", json.dumps(file | {"porosity": "20 ± 1 %", "data": file["data"].replace("3.246", "3.264")}))
    cli(
        "fit", "core.yaml", "--set=solid=mineral", "--set=kappa=2", "--set=model=brie", "--name=friday", "--report=none"
    )

    paths = ["reports/monday.results.json", "reports/friday.results.json"]
    out = cli("report", *paths)[1]
    sentence = (
        "the runs 'monday' and 'friday' differ in the porosity (26.8 %, then 20.0 ± 1.0 %), Vp in row 6, the solid "
        "(hashin-shtrikman, then mineral) and κ (not held, then held at 2)."
    )
    assert sentence in out and sentence in " ".join(pdf_pages("reports/comparison.pdf")).replace("’", "'")
    (rerun,) = labfit.load_results(*paths).to_dict()["reruns"]
    for name, pair in rerun["parameters"].items():
        assert [one["value"] for one in pair] == [labfit.load_results(path).fits[0].values[name] for path in paths]
    assert "beyond its interval" in out
    assert labfit.load_results(paths[0], paths[0]).to_dict()["reruns"] == []
