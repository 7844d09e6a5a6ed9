"""Follows the architecture page in a copy of labfit: a model, an observable and a condition, each in one place."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import DATA, FRAME, ROCK_YAML, ROOT, TRUTH, blank_rock, pdf_pages, write

import labfit

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ADDITIONS = dict(re.findall(r"^```python add-to=(\S+)\n(.*?)^```", PAGE, re.M | re.S))
FREQUENCY = 'Condition(key="frequency", label="f", unit="Hz", quantity=units.FREQUENCY),\n'
SW = np.linspace(0, 1, 15)
ROCK = blank_rock(porosity=0.268)  # as in ROCK_YAML


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs the command of the extended copy, and returns what it prints."""
    folder = tmp_path_factory.mktemp("extended")
    package = shutil.copytree(ROOT / "labfit", folder / "labfit")
    table = package / "observables.py"
    text = table.read_text(encoding="utf-8")
    text = text.replace("]\n\n_OBSERVABLES = [", f"{FREQUENCY}]\n\n_OBSERVABLES = [")
    text = text.replace("]\n\nCONDITIONS = ", f"{ADDITIONS['observables.py']}]\n\nCONDITIONS = ")
    table.write_text(text, encoding="utf-8")
    with (package / "models" / "builtin.py").open("a", encoding="utf-8") as builtin:
        builtin.write(ADDITIONS["models/builtin.py"])

    def command(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run([sys.executable, "-m", "labfit", *arguments], env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    return command


def write_sample(header, columns, extra=""):
    np.savetxt("table.csv", np.transpose(columns), delimiter=",", header=header, comments="", encoding="utf-8")
    write("core.yaml", f"{ROCK_YAML}{extra}data: table.csv\n")


def young_of(vp, vs):
    """E = 2μ (1 + ν), with the density worked out here."""
    rock = labfit.load_sample(ROCK)
    density = 0.732 * rock.mineral.density + 0.268 * (SW * rock.liquid.density + (1 - SW) * rock.gas.density)
    poisson_ratio = (vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2))
    return 2 * density * vs**2 * (1 + poisson_ratio)


def test_new_observables_are_read_fitted_recorded_and_reported(extended):
    vp, vs = labfit.predict(ROCK, SW, parameters=FRAME | TRUTH)
    noise = np.random.default_rng(0).standard_normal((2, len(SW)))
    young, ratio = young_of(vp, vs) + 2e7 * noise[0], vp / vs + 0.002 * noise[1]
    write_sample("Sw,Young's modulus (MPa),Vp/Vs (-)", [SW, young / 1e6, ratio])  # and no velocity at all

    results = json.loads(extended("fit", "core.yaml", "--set", "model=patchy-segregation", "--json"))
    (fit,) = results["fits"]
    assert fit["waves"] == ["young", "ratio"] and fit["statistics"]["n"] == 2 * len(SW)
    assert results["samples"]["core"]["young"] == pytest.approx(young)
    assert fit["series"][0]["noise"] == pytest.approx({"young": 2e7, "ratio": 0.002}, rel=0.5)
    for name in ("k_dry", "mu_dry", "sw_end"):
        assert fit["parameters"][name]["value"] == pytest.approx((FRAME | TRUTH)[name], rel=0.02)
    text = " ".join(pdf_pages("reports/core.pdf"))
    for words in ("RMS E", "E against saturation", "E in GPa and Vp/Vs without a unit", f" {young[0] / 1e9:.5g} "):
        assert words in text


def test_their_errors_can_be_stated_and_they_can_be_left_out(extended):
    vp, vs = labfit.predict(ROCK, SW, model="patchy", parameters=FRAME | {"kappa": 2, "connected_fraction": 0.8})
    columns = [SW, vp, vs, young_of(vp, vs) / 1e9 + 0.2, np.full(len(SW), 0.1)]
    write_sample("Sw,Vp (m/s),Vs (m/s),E (GPa),±", columns, "errors: {vp: 0.001 %, vs: 0.001 %}\n")
    write("spec.yaml", "sample: core.yaml\nmodel: patchy\nintervals: none\nfits: {all: , some: {waves: [vp, vs]}}\n")

    everything, velocities = json.loads(extended("fit", "spec.yaml", "--json", "--report", "none"))["fits"]
    assert everything["statistics"]["chi2"] == pytest.approx(len(SW) * 2**2, rel=0.01)
    assert velocities["statistics"]["rms_young"] == pytest.approx(2e8, rel=1e-3)


def test_a_new_condition_reaches_the_model_row_by_row(extended):
    truth, frequencies = FRAME | {"patch_radius": 1e-3}, (1e3, 1e6)
    curves = [labfit.predict(ROCK | {"frequency": f}, SW, model="white", parameters=truth) for f in frequencies]
    columns = [np.tile(SW, 2), np.repeat(frequencies, len(SW)), *np.concatenate(curves, axis=1)]
    write_sample("Sw,Frequency (Hz),Vp (m/s),Vs (m/s)", columns, "permeability: 100 mD\nfrequency: 1 Hz\n")
    (fit,) = json.loads(extended("fit", "core.yaml", "--set", "model=white", "--json", "--report", "none"))["fits"]
    assert {name: parameter["value"] for name, parameter in fit["parameters"].items()} == pytest.approx(truth, rel=1e-4)


def test_a_new_model_is_fitted(extended):
    write_sample("Sw,Vp (m/s),Vs (m/s)", [SW, *labfit.predict(ROCK, SW, parameters=FRAME | TRUTH)])
    arguments = ("--set", "model=half-and-half", "--set", "intervals=none", "--json", "--report", "none")
    curve = json.loads(extended("fit", "core.yaml", *arguments))["fits"][0]["series"][0]["curve"]
    assert curve["limits"]["uniform"][50] < curve["vp"][50] < curve["limits"]["segregated"][50]


def test_results_from_before_the_new_entries_still_open(extended):
    assert b"RMS Vp" in extended("report", str(DATA / "format-1.results.json"), "--name", "old")
    assert "RMS E" not in " ".join(pdf_pages("reports/old.pdf"))
