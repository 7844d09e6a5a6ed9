"""Follows the architecture page in a copy of labfit: a model and two observables, each in one place."""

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
SW = np.linspace(0, 1, 15)
ROCK = blank_rock(porosity=0.268)  # as in ROCK_YAML


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs the command of the extended copy, and returns what it prints."""
    folder = tmp_path_factory.mktemp("extended")
    package = shutil.copytree(ROOT / "labfit", folder / "labfit")
    table = package / "quantities" / "observables.py"
    text = table.read_text(encoding="utf-8")
    text = text.replace("]\n\nCONDITIONS = ", f"{ADDITIONS['quantities/observables.py']}]\n\nCONDITIONS = ")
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


def impedance_of(vp):
    rock = labfit.load_sample(ROCK)
    return vp * (0.732 * rock.mineral.density + 0.268 * (SW * rock.liquid.density + (1 - SW) * rock.gas.density))


def test_new_observables_are_read_fitted_recorded_and_reported(extended):
    vp, vs = labfit.predict(ROCK, SW, parameters=FRAME | TRUTH)
    noise = np.random.default_rng(0).standard_normal((2, len(SW)))
    impedance, ratio = impedance_of(vp) + 5e3 * noise[0], vp / vs + 0.002 * noise[1]
    write_sample("Sw,P impedance (Rayl),Vp/Vs (-)", [SW, impedance, ratio])  # and no velocity at all

    results = json.loads(extended("fit", "core.yaml", "--set", "model=patchy-segregation", "--json"))
    (fit,) = results["fits"]
    assert fit["waves"] == ["impedance", "ratio"] and fit["statistics"]["n"] == 2 * len(SW)
    assert results["samples"]["core"]["impedance"] == pytest.approx(impedance)
    assert fit["series"][0]["noise"] == pytest.approx({"impedance": 5e3, "ratio": 0.002}, rel=0.5)
    for name in ("k_dry", "mu_dry", "sw_end"):
        assert fit["parameters"][name]["value"] == pytest.approx((FRAME | TRUTH)[name], rel=0.02)
    text = " ".join(pdf_pages("reports/core.pdf"))
    for words in ("RMS Ip", "Ip against saturation", "Ip in MRayl and Vp/Vs without a", f" {impedance[0] / 1e6:.5g} "):
        assert words in text


def test_their_errors_can_be_stated_and_they_can_be_left_out(extended):
    vp, vs = labfit.predict(ROCK, SW, model="patchy", parameters=FRAME | {"kappa": 2, "connected_fraction": 0.8})
    columns = [SW, vp, vs, impedance_of(vp) / 1e6 + 0.2, np.full(len(SW), 0.1)]
    write_sample("Sw,Vp (m/s),Vs (m/s),Ip (MRayl),±", columns, "errors: {vp: 0.001 %, vs: 0.001 %}\n")
    fits = "{all: {observables: [vp, vs, impedance]}, some: }"
    write("spec.yaml", f"sample: core.yaml\nmodel: patchy\nintervals: none\nfits: {fits}\n")

    everything, velocities = json.loads(extended("fit", "spec.yaml", "--json", "--report", "none"))["fits"]
    assert everything["statistics"]["chi2"] == pytest.approx(len(SW) * 2**2, rel=0.01)
    assert velocities["statistics"]["rms_impedance"] == pytest.approx(2e5, rel=1e-3)


def test_a_new_model_is_fitted(extended):
    write_sample("Sw,Vp (m/s),Vs (m/s)", [SW, *labfit.predict(ROCK, SW, parameters=FRAME | TRUTH)])
    arguments = ("--set", "model=half-and-half", "--set", "intervals=none", "--json", "--report", "none")
    curve = json.loads(extended("fit", "core.yaml", *arguments))["fits"][0]["series"][0]["curve"]
    assert curve["limits"]["uniform"][50] < curve["vp"][50] < curve["limits"]["segregated"][50]


def test_results_from_before_the_new_entries_still_open(extended):
    assert b"RMS Vp" in extended("report", str(DATA / "format-1.results.json"), "--name", "old")
    assert "RMS Ip" not in " ".join(pdf_pages("reports/old.pdf"))
