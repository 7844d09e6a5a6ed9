"""What a call leaves behind, what it takes one thing for, and what it says of its answer."""

import dataclasses
import json
import os
import pickle
import re
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lmfit
import matplotlib
import numpy as np
import pytest
import yaml
from support import (
    DATA,
    QUICK_FIT,
    ROCK,
    TRUTH,
    bundled,
    case,
    find,
    pdf_pages,
    refusal,
    said,
    sample_file,
    synthetic,
    write,
)

import labfit
from labfit import physics
from labfit.results.records import ParameterRecord
from labfit.results.wording import rounded

QUICK = ("--set", "model=patchy", "--set", "intervals=none", "--report", "none")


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


@pytest.mark.parametrize("settings", [{"theory": "geertsma-smit"}, {"model": "patchy", "solid": "raymer"}], ids=str)
def test_a_fit_s_values_predict_the_fit_s_curve(settings):
    fit = labfit.fit("boise-sandstone", intervals="none", **settings)
    curve = fit.to_dict()["series"][0]["curve"]
    for values in (fit.values, {**fit.values}, pickle.loads(pickle.dumps(fit.values))):
        assert labfit.predict("boise-sandstone", curve["sw"], parameters=values)[0] == pytest.approx(
            curve["vp"], abs=0.01
        )
    assert yaml.safe_load(yaml.safe_dump(fit.values)) == json.loads(json.dumps(fit.values)) == fit.values


def test_what_predict_is_told_holds_and_what_it_is_not_is_said():
    values = labfit.fit("boise-sandstone", theory="geertsma-smit", intervals="none").values
    plain = {name: float(value) for name, value in values.items()}
    stated = labfit.predict("boise-sandstone", 1, parameters=values, theory="biot-high-frequency")
    assert stated == labfit.predict("boise-sandstone", 1, parameters=plain)
    with pytest.warns(UserWarning, match="fitted with theory='geertsma-smit'"):
        labfit.predict("boise-sandstone", 1, parameters=TRUTH | {"kappa": values["kappa"]})


def test_an_excluded_dry_row_stays_excluded_in_a_prediction():
    sample = labfit.load_sample(
        ROCK | {"data": {"sw": [0, 0, 0.5, 1], "vp": [3000, 3300, 3100, 3300], "vs": [1900] * 4}}
    )
    fit = labfit.fit(sample, frame="dry-point", exclude=[2], **QUICK_FIT)
    assert labfit.predict(sample, 0, parameters=fit.values)[0] == pytest.approx(3000, abs=1)


def joint_spec(count):
    rng = np.random.default_rng(0)
    for i in range(count):
        zone = {"sw_onset": rng.uniform(0.1, 0.5), "sw_end": rng.uniform(0.6, 0.95)}
        sample = synthetic(10, noise=(0, 0), parameters=TRUTH | zone)
        write(f"s{i}.yaml", json.dumps(sample | {"data": {key: own.tolist() for key, own in sample["data"].items()}}))
    return write("joint.yaml", f"samples: {[f's{i}.yaml' for i in range(count)]}\nshared: [kappa]\n")


def test_a_joint_fit_of_thirteen_samples_finds_every_one():
    (fit,) = labfit.run(joint_spec(13), intervals="none").to_dict()["fits"]
    assert fit["statistics"]["k"] == 66 and fit["statistics"]["rms_vp"] < 0.01
    assert fit["parameters"]["kappa"]["value"] == pytest.approx(TRUTH["kappa"], rel=1e-3)


def test_a_joint_fit_that_shares_nothing_has_each_sample_s_own_intervals():
    samples = [synthetic(9, seed=seed) | {"errors": {"vp": "0.5 %", "vs": "0.5 %"}} for seed in range(3)]
    for i, sample in enumerate(samples):
        write(f"s{i}.yaml", json.dumps(sample | {"data": {key: own.tolist() for key, own in sample["data"].items()}}))
    joint = labfit.run(write("joint.yaml", "samples: [s0.yaml, s1.yaml, s2.yaml]\n")).to_dict()["fits"][0]["parameters"]
    for i, sample in enumerate(samples):
        for name, alone in labfit.fit(sample).to_dict()["parameters"].items():
            assert joint[f"s{i}.{name}"]["interval"] == pytest.approx(alone["interval"], rel=0.02), name


def test_the_zone_alone_can_be_fitted():
    sample = synthetic(noise=(0, 0))
    fixed = {"kappa": 2, "connected_fraction": 0.8, "k_dry": 8e9, "mu_dry": 7.5e9}
    values = labfit.fit(sample, parameters=fixed, intervals="none").values
    assert (values["sw_onset"], values["sw_end"]) == pytest.approx((0.35, 0.8), abs=1e-4)


@pytest.mark.parametrize(
    "arguments", [("fit", "boise-sandstone", *QUICK), ("field", "capillary", "--json", "--report=none")]
)
def test_files_are_written_when_nobody_reads_the_terminal(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "labfit", *arguments], stdout=writer, stderr=writer, timeout=120)
    os.close(writer)
    assert done.returncode == 0 and len(list(Path("reports").iterdir())) == 2


def test_threads_leave_the_process_as_it_was(monkeypatch):
    line = lmfit.Model(lambda x, a: a * x)
    workbook = case("formats.xlsx", "name: 岩石\n")

    def work(i):
        fit = labfit.fit(workbook, **QUICK_FIT)
        fit._repr_html_()
        labfit.fit_model(line, [1, 2, 3.1], line.make_params(a=1), x=[1, 2, 3], intervals="none")
        labfit.run([workbook, workbook], **QUICK_FIT).report(f"{i}.pdf", summary=True)

    warnings.filterwarnings("ignore", "No font")
    work(0)  # libraries add filters of their own when they are first imported
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")
    monkeypatch.setitem(matplotlib.rcParams, "font.size", 17)
    before = list(warnings.filters), dict(matplotlib.rcParams.copy()), dict(os.environ)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    labfit.run([workbook, workbook], jobs=2, **QUICK_FIT)
    assert (list(warnings.filters), dict(matplotlib.rcParams.copy()), dict(os.environ)) == before


def test_no_file_gets_a_name_that_windows_reserves(cli):
    assert "named 'aux_'" in cli("fit", "boise-sandstone", *QUICK, "--name", "aux")[2]
    cli("fit", sample_file("con.yaml"), *QUICK)
    cli("fit", sample_file("LPT1.old.yaml"), *QUICK, "--figures", "svg")
    cli("fit", sample_file("console.yaml"), *QUICK)
    cli("new", write("nul.csv", "Sw,Vp,Vs\n0,3000,2000\n"), "-o", "reports/nul.yaml")
    stems = {path.name.split(".")[0].lower() for path in Path("reports").rglob("*")}
    assert {"aux_", "con_", "lpt1_", "nul_", "console"} <= stems and not stems & {"aux", "con", "lpt1", "nul"}


def test_nan_is_a_missing_value_in_the_physics():
    bulk, shear = physics.moduli([3000, 3000], [np.nan, 1500], 2000)
    np.testing.assert_array_equal([bulk, shear], [[np.nan, 12e9], [np.nan, 4.5e9]])
    assert np.isnan(physics.moduli(3000, np.ma.masked_equal([-999.25], -999.25), 2000).shear).all()
    assert np.isnan(physics.gassmann(2e9, k_dry=np.nan, k_mineral=37e9, porosity=0.2))
    assert np.isnan(labfit.predict("boise-sandstone", [np.nan, 1], parameters=TRUTH)[0]).tolist() == [True, False]
    assert "impossible" in refusal(physics.moduli, [3, np.nan], 1500, 2000)
    assert "is None" in refusal(physics.moduli, None, 1500, 2000)


def test_a_frame_that_rests_on_a_guessed_poisson_s_ratio():
    fit = labfit.fit(case("co2-no-dry.yaml"), model="patchy", theory="gassmann", parameters={"connected_fraction": 1})
    assert said(fit.to_dict(), "from 0.05 to 0.25 would move the dry bulk modulus by about 40 %")
    assert "from Poisson's ratio" in repr(fit) and "from the dry point" not in repr(fit)

    def k_dry(ratio):
        text = Path("co2-no-dry.yaml").read_text().replace("0.15}", f"{ratio}}}")
        settings = {"model": "patchy", "theory": "gassmann", "parameters": {"connected_fraction": 1}}
        return labfit.fit(write("other.yaml", text), **settings).values["k_dry"]

    # The verdict's figure is at a fixed P-wave modulus, which a refit moves a little too.
    assert (k_dry(0.25) - k_dry(0.05)) / k_dry(0.15) == pytest.approx(0.4, abs=0.1)


def test_a_frame_that_no_rock_has(thesis):
    results = labfit.run(case("oil-water.yaml"))
    winner = next(fit for fit in results.to_dict()["fits"] if fit["statistics"]["rank"] == 1)
    assert said(winner, "Poisson's ratio of −0.83, which no real rock has") and not said(winner, "widen")
    assert not said(find(thesis, "spirit-river", "best"), "no real rock")
    text = " ".join(pdf_pages(results.report("oil.pdf")))
    assert "Oil dead oil of 850" in text and "Gas dead oil" not in text and "liquid, oil and mixed" in text


def test_no_limit_is_rounded_past_its_bound():
    fit = labfit.fit(case("at-least-zero.yaml"), model="uniform").to_dict()
    limit = re.search(r"connected fraction is at least ([\d.]+\d)", " ".join(fit["warnings"]))[1]
    assert 0.01 <= float(limit) == pytest.approx(fit["parameters"]["connected_fraction"]["interval"][0], abs=0.005)

    rng = np.random.default_rng(0)
    for _ in range(500):
        low = float(f"{10 ** rng.uniform(-3, 1):.2g}")
        high = float(f"{low * 10 ** rng.uniform(0.1, 3):.2g}")
        ends = low + (high - low) * 10 ** rng.uniform(-5, -0.4), high - (high - low) * 10 ** rng.uniform(-5, -0.4)
        scale = rng.choice(["linear", "log"])
        parameter = ParameterRecord(value=ends[0], interval=ends, status="determined", bounds=(low, high), scale=scale)
        assert all(low <= float(rounded(parameter, end).replace("−", "-")) <= high for end in ends)


def test_the_lambda_caption_counts_what_its_plot_shows(thesis):
    series = find(thesis, "spirit-river", "best")["series"][0]
    sample, curve = labfit.load_sample("spirit-river"), series["curve"]
    patchy = np.interp(sample.sw, curve["sw"], np.array(curve["limits"]["patchy"]) / curve["vs"])
    assert not (sample.vp / sample.vs >= patchy)[sample.sw > 0.2].any()
    text = " ".join(pdf_pages(labfit.run("thesis/spirit-river").report("spirit.pdf")))
    assert re.search(r"\d+ between, 0 at or above the patchy", text)


def test_the_headline_owns_up_to_a_poor_winner(cli):
    noisy = synthetic(12, noise=(0.08, 0.001))
    write("noisy.yaml", json.dumps(noisy | {"data": {key: own.tolist() for key, own in noisy["data"].items()}}))
    out = cli("fit", "noisy.yaml", "--set", "intervals=none", "--report", "none")[1]
    table = labfit.load_results("reports/noisy.results.json").to_frame().sort_values("rank")
    assert table.r2_vp.iloc[0] < 0.6 and f"little of the variation in Vp (R² {table.r2_vp.iloc[0]:.2f})" in out


@pytest.mark.parametrize(
    ("factor", "words"), [(0.5, "cross-validation puts it second, with 'uniform' first"), (2, None)]
)
def test_the_headline_owns_up_to_cross_validation(cli, factor, words):
    write("core.yaml", json.dumps(bundled("ottawa-sand")))
    spec = write("spec.yaml", "sample: core.yaml\nintervals: none\nfits: {best: , uniform: {model: uniform}}\n")
    results = labfit.run(spec).to_dict()
    best, rival = (fit["statistics"] for fit in results["fits"])
    rival |= {key: factor * best[key] for key in ("cv_vp", "cv_vs")}
    headline = cli("report", write("saved.json", json.dumps(results)), "--report", "none")[1].splitlines()[0]
    assert "'best' ranks first" in headline and (words in headline if words else "cross-validation" not in headline)
