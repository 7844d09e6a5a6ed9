"""Tests against a simpler fit. `benchmarks/referee.py` measures how often they raise a false alarm."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy import stats
from support import FRAME, GASSMANN, ROCK, TRUTH, noted, pdf_pages, refusal, synthetic, write, write_synthetic

import labfit
from labfit.analysis.questions.simulated_data import Simulator, shift_to, task_on
from labfit.analysis.solve.as_problem import make_problem
from labfit.fitting import simulated_test

BRIE = {"model": "brie", "parameters": {"exponent": 4, "connected_fraction": 1, "kappa": math.inf}}
QUICK = GASSMANN | {"model": "brie", "intervals": "none"}
SW = np.linspace(0, 1, 12)


def brie(exponent=4, seed=0, **changes):
    return synthetic(12, (0.003, 0.003), seed, "brie", BRIE["parameters"] | {"exponent": exponent}, **changes)


def parabola(bend, seed, **changes):
    """A fit that is linear in its three parameters, and the sums of squares with and without the third."""

    @labfit.model("parabola", {name: labfit.Parameter(-5000, 5000) for name in "abc"})
    def curve(sw, rock, a, b, c):
        return a + b * sw + c * sw**2, 1900 + 0 * sw

    vp = 3000 + 200 * SW + bend * SW**2 + 10 * np.random.default_rng(seed).standard_normal(len(SW))
    fit = labfit.fit(ROCK | changes | {"data": {"sw": SW, "vp": vp}}, model="parabola", parameters=FRAME)
    return fit, [np.polyfit(SW, vp, degree, full=True)[1][0] for degree in (1, 2)]


@pytest.mark.parametrize(("bend", "seed"), [(0, 1), (40, 2), (70, 3)])
def test_a_linear_model_gets_the_p_of_the_f_test(bend, seed, monkeypatch):
    monkeypatch.setattr(simulated_test, "_MOST_SIMULATIONS", 1500)
    monkeypatch.setattr(simulated_test, "_CLEARLY_LARGE", 1)
    monkeypatch.setattr(simulated_test, "_AT_ONCE", 500)
    fit, (of_line, of_parabola) = parabola(bend, seed)
    expected = stats.f.sf((of_line - of_parabola) / (of_parabola / 9), 1, 9)
    assert fit.test(parameters={"c": 0}).p_value == pytest.approx(expected, abs=3 * (expected / 1500) ** 0.5)


def test_with_stated_errors_it_gets_that_of_chi_squared():
    fit, (of_line, of_parabola) = parabola(70, 2, errors={"vp": "10 m/s"})
    low, high = fit.test(parameters={"c": 0}).p_interval
    assert low < stats.chi2.sf((of_line - of_parabola) / 100, 1) < high < low + 0.2


def test_p_is_known_as_finely_as_a_binomial_share():
    for as_large, count in [(0, 199), (9, 199), (25, 40), (40, 40)]:
        assert simulated_test.Chance(as_large, count).interval == pytest.approx(
            tuple(stats.binomtest(as_large, count).proportion_ci())
        )


def test_the_same_seed_gives_the_same_p_and_a_large_one_stops_early():
    fit = labfit.fit(brie(), **QUICK)
    first, again = (fit.test(parameters={"exponent": 4}) for _ in range(2))
    assert (first.p_value, first.text) == (again.p_value, again.text)
    assert first.p_value > 0.2 and first.simulations < 100
    assert "no evidence against exponent = 4" in first.text and "same" not in first.text
    assert len({fit.test(parameters={"exponent": 4}, seed=seed).p_value for seed in (1, 2, 3)}) > 1


def test_a_zone_that_is_there_is_found_with_a_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    sample = synthetic(12, parameters=TRUTH | {"kappa": math.inf, "connected_fraction": 1})
    found = labfit.fit(sample, intervals="none", **GASSMANN).test(model="uniform")
    assert (found.p_value, found.simulations) == (1 / 200, 199)
    assert repr(found).startswith("There is strong evidence against the model 'uniform' (p = 0.005, the least")
    assert "Simulating [" in capsys.readouterr().err


def test_series_that_differ_get_their_difference_and_its_interval():
    samples = [brie(exponent, seed, name=name) for seed, (name, exponent) in enumerate({"dry": 3, "wet": 6}.items())]
    both = labfit.fit(samples, shared=["k_dry", "mu_dry"], **QUICK | {"intervals": "profile"})
    found = both.test(shared="exponent")
    assert found.p_value == 0.005 and "that the series differ in the exponent" in found.text
    assert "From dry to wet, the exponent changes by" in found.text

    (row,) = found.differences.itertuples()
    assert (row.sample, row.less) == ("sample-2", "sample") and row.low < 3 < row.high
    assert row.value == pytest.approx(both.values["sample-2.exponent"] - both.values["sample.exponent"], rel=1e-3)
    widths = [np.ptp(both.to_dict()["parameters"][f"{name}.exponent"]["interval"]) for name in both.samples]
    assert 0.5 * max(widths) < row.high - row.low < sum(widths)


def drawn(fit, count):
    contents = fit._contents
    simulator = Simulator(contents.task, contents.estimate, np.random.default_rng(0))
    return contents.task, contents.estimate, [simulator.draw() for _ in range(count)]


def test_simulations_have_the_sample_s_own_errors_and_uncertain_constants():
    sample = brie(porosity="25 ± 1 %", errors={"vp": "9 m/s", "sw": 0.01})
    fit = labfit.fit(sample, **QUICK)
    _, _, data_sets = drawn(fit, 600)
    spread = {key: np.std([data.rows[0].observed[key] for data in data_sets], axis=0) for key in ("vp", "vs")}
    assert spread["vp"] == pytest.approx(9, rel=0.15)
    assert spread["vs"] == pytest.approx(fit.to_dict()["series"][0]["noise"]["vs"], rel=0.15)
    assert np.std([data.rows[0].sw for data in data_sets], axis=0) == pytest.approx([0, *[0.01] * 10, 0], rel=0.15)
    porosities = [data.constants[0]["porosity"] for data in data_sets]
    assert (np.mean(porosities), np.std(porosities)) == pytest.approx((fit.values["porosity"], 0.01), abs=0.0015)


@pytest.mark.parametrize("frame", ["fit", "dry-point"])
def test_a_shifted_problem_is_that_of_a_sample_with_the_simulated_values(frame):
    """A frame from the dry row then has that row's noise too."""
    keys = {"errors": {"vp": "9 m/s", "vs": "6 m/s"}}
    task, fit, (data,) = drawn(labfit.fit(brie(porosity="25 ± 1 %", **keys), frame=frame, **QUICK), 1)
    shifted = fit.problem.residuals_at(fit.point) + shift_to(task_on(data, task, fit.values), task, fit.problem)

    keys |= {"porosity": f"{data.constants[0]['porosity']!r} ± 0.01", "data": {"sw": SW, **data.rows[0].observed}}
    anew = make_problem(labfit.fit(ROCK | keys, frame=frame, **QUICK)._contents.task)
    assert shifted == pytest.approx(anew.weighted_misfit(fit.values), abs=1e-6)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "no simpler"),
        ({"parameters": {"exponent": {"min": 2, "max": 5}}}, "no simpler"),
        ({"model": "patchy-segregation"}, "it varies 4 parameters, against 3"),
        ({"parameters": {"exponent": 4}, "exclude": 3}, "other values"),
        ({"parameters": {"exponent": 4}, "observables": "vp"}, "other values"),
        ({"parameters": {"exponent": 4}, "constants": "typical"}, "other values"),
        ({"parameters": {"sw_end": 1}}, "has no sw_end"),
        ({"shared": "exponent"}, "only a joint fit"),
        ({"kappa": 2}, "goes under 'parameters'"),
    ],
)
def test_what_is_no_simpler_fit_of_the_same_values_is_refused(settings, words):
    assert words in refusal(labfit.fit(brie(), **QUICK).test, **settings)


def test_what_the_fit_says_of_a_parameter_is_dropped_with_it(monkeypatch):
    monkeypatch.setattr(simulated_test, "_MOST_SIMULATIONS", 9)
    settings = QUICK | {"parameters": {"connected_fraction": 1, "exponent": {"max": 20}}}
    both = labfit.fit([brie(), brie(seed=1)], shared=["exponent", "k_dry"], **settings)
    assert both.test(model="uniform").p_value == 0.1


def test_rows_that_show_no_noise_cannot_be_tested(cli):
    write_synthetic("few.yaml", synthetic([0, 1], model="patchy", parameters={"kappa": 2, "connected_fraction": 1}))
    status, _, err = cli("fit", "few.yaml", "--set=model=patchy-segregation", "--test=model=uniform", "--report=none")
    assert status == 1 and "in the test 'model=uniform', the rows are too few" in err


SPEC = """sample: core.yaml
theory: gassmann
intervals: none
tests:
  exponent: {parameters: {exponent: 4}}
fits:
  free: {model: brie, parameters: {connected_fraction: 1}}
  limit: {model: uniform, parameters: {connected_fraction: 1}}
"""


def test_a_spec_s_test_goes_to_the_fits_that_it_simplifies_and_into_every_output(cli):
    write_synthetic("core.yaml", brie())
    status, out, _ = cli("fit", write("spec.yaml", SPEC), "--tables=xlsx", "--tables=latex")
    assert status == 0
    results = labfit.load_results("reports/spec.results.json")
    assert results["limit"].to_dict()["tests"] == {}
    test = results["free"].to_dict()["tests"]["exponent"]
    assert test["p_value"] == labfit.fit("core.yaml", **QUICK).test(parameters={"exponent": 4}).p_value
    assert test["p_value"] == results["free"].test(parameters={"exponent": 4}).p_value

    sentence, pdf = "There is no evidence against exponent = 4", " ".join(pdf_pages("reports/spec.pdf"))
    assert sentence in out and sentence in results.answers["core"]["text"] and sentence in pdf
    assert "tested by the likelihood ratio" in pdf and sentence in repr(results["free"])
    assert results.to_frame().set_index("label").loc["free", "p_value exponent"] == test["p_value"]
    header, row = openpyxl.load_workbook("reports/spec.tables.xlsx")["Tests"].values
    assert dict(zip(header, row, strict=True))["p_value"] == pytest.approx(test["p_value"])
    assert "no evidence against" in Path("reports/spec.tables.tex").read_text("utf-8")


def test_one_that_simplifies_no_fit_is_refused_before_any_is_made():
    write_synthetic("core.yaml", brie())
    message = refusal(labfit.run, write("spec.yaml", SPEC.replace("{exponent: 4}", "{kappa: .inf}")))
    assert message.startswith("spec.yaml, line 5, tests.exponent: this is no simpler")


def test_of_a_bare_sample_only_the_best_fit_that_it_simplifies_is_tested(cli):
    write_synthetic("core.yaml", brie())
    options = ["--set=theory=gassmann", "--set=intervals=none", "--set=vary={}", "--report=none", "--json"]
    results = json.loads(cli("fit", "core.yaml", "--test=connected_fraction=1", "--test=model=uniform", *options)[1])
    (tested,) = [fit for fit in results["fits"] if fit["tests"]]
    assert tested["label"] == results["answers"]["core"]["best"] == "brie"
    assert list(tested["tests"]) == ["connected_fraction=1", "model=uniform"]


def test_a_plug_in_can_be_tested_and_have_its_outliers_set_aside():
    plugin = write(
        "mine.py",
        "import labfit\n"
        "@labfit.model('mine', {'power': labfit.Parameter(1, 40)})\n"
        "def mine(sw, rock, power):\n"
        "    k_fluid = rock.gas.bulk_modulus + rock.liquid.bulk_modulus * sw**power\n"
        "    return rock.velocities(sw, rock.p_modulus(sw, k_fluid))\n",
    )
    sample = brie()
    sample["data"]["vp"][5] *= 1.1
    settings = {"model": "mine", "outliers": "set-aside", "tests": {"power": {"parameters": {"power": 4}}}}
    fit = labfit.run(sample, plugins=plugin, **settings).fits[0].to_dict()
    assert noted(fit, "set-aside") and fit["tests"]["power"]["p_value"] > 0.1


def test_a_joint_fit_from_python_is_that_of_a_spec_in_a_file_or_a_mapping():
    samples = [brie(3, 0), brie(6, 1)]
    settings = QUICK | {"shared": ["k_dry", "mu_dry"]}
    paths = [
        str(write_synthetic(f"{name}.yaml", one)) for name, one in zip(["sample", "sample-2"], samples, strict=True)
    ]
    expected = labfit.run(write("spec.yaml", json.dumps(settings | {"samples": paths}))).fits[0].values

    both = labfit.fit(samples, **settings)
    mapping = settings | {"samples": [samples[0], {"sample": labfit.load_sample(samples[1])}]}
    for fit in (both, pickle.loads(pickle.dumps(both)), labfit.run(mapping).fits[0]):
        assert fit.values == pytest.approx(expected)
    assert set(both.predict([0.5])["sample"]) == {"sample", "sample-2"} and len(both.plot().axes) > 0
    assert not hasattr(both, "lmfit")
    assert "labfit.run" in refusal(labfit.fit, mapping)
    assert "only a joint fit" in refusal(labfit.fit, samples[0], **settings)
    assert len(labfit.fit("made-up-cores-A1", **settings).samples) == 2
