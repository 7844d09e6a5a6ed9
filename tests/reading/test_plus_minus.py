"""A constant with its standard deviation, and the calibration, as a sample file has them."""

from pathlib import Path

import numpy as np
import pytest
from support import MATERIALS, TABLE, refusal, write

import labfit

ROCK = {"porosity": "26.8 %", "mineral": "quartz", "liquid": "water", "gas": "air"}


def with_lines(**lines):
    keys = "".join(f"{key}: {value}\n" for key, value in (ROCK | lines).items())
    write("table.csv", TABLE)
    return write("core.yaml", f"{keys}data: table.csv\n")


@pytest.mark.parametrize(
    "text",
    [
        "20.5 ± 0.5 %",
        "20.5 +/- 0.5 %",
        "20.5%±0.5%",
        "0.205 ± 0.005",
        "(20.5 ± 0.5) %",
        "20.5 % (± 0.5)",
        "20,5 ± 0,5 %",
    ],
)
def test_the_percent_of_a_fraction_is_points(text):
    sample = labfit.load_sample(with_lines(porosity=text))
    assert (sample.porosity, sample.uncertainties) == (pytest.approx(0.205), {"porosity": pytest.approx(0.005)})


@pytest.mark.parametrize(
    ("text", "deviation"),
    [
        ("37 ± 1.5 GPa", 1.5e9),
        ("37 GPa ± 1.5", 1.5e9),
        ("37 GPa ± 500 MPa", 0.5e9),
        ("37 GPa ± 2 %", 0.74e9),
        ("± 2 GPa", 2e9),
    ],
)
def test_a_unit_that_is_written_once_holds_for_both(text, deviation):
    sample = labfit.load_sample(with_lines(mineral=f"{{material: quartz, bulk_modulus: {text}}}"))
    assert sample.uncertainties == {"mineral_bulk_modulus": pytest.approx(deviation)}
    assert sample.mineral.bulk_modulus == pytest.approx(37e9, rel=0.02 if text.startswith("±") else 1e-12)


def test_a_difference_of_temperature_has_no_offset():
    sample = labfit.load_sample(with_lines(temperature="104 ± 9 °F"))
    assert sample.uncertainties["temperature"] == pytest.approx(5)


def test_any_value_and_deviation_come_back():
    rng = np.random.default_rng(0)
    for value, share in zip(rng.uniform(1.5, 3, 20), rng.uniform(0.001, 0.3, 20), strict=True):
        text = f"{value} {rng.choice(['±', '+/-'])} {share * value} GPa"
        sample = labfit.load_sample(with_lines(liquid=f"{{material: water, bulk_modulus: {text}}}"))
        assert sample.liquid.bulk_modulus == pytest.approx(1e9 * value)
        assert sample.uncertainties["liquid_bulk_modulus"] == pytest.approx(1e9 * share * value)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ({"porosity": "20 ± %"}, "line 1, porosity: this is no value with its standard deviation"),
        ({"porosity": "20 ± -1 %"}, "line 1, porosity: this is no value with its standard deviation"),
        ({"porosity": "20 ± 1 ± 2 %"}, "line 1, porosity"),
        ({"delay": "{vp: 0.4 ± 50 ns}"}, "Write a unit after each number"),
        ({"porosity": "0.205 ± 0.2 %"}, "Write a unit after each number"),
        ({"porosity": "2 % ± 5 %"}, "cannot exceed its value"),
        ({"permeability": "100 mD ± 2 GPa"}, "line 5, permeability"),
        ({"permeability": "± 2 mD"}, "there is a ± but no permeability"),
        ({"temperature": "40 C ± 2 %"}, "Write the ± in °C or K"),
        ({"calibration": "{vp: 1}"}, "Write it with %"),
        ({"calibration": "{vq: 1 %}"}, "calibration.vq"),
        ({"errors": "{vp: 10 ± 2 m/s}"}, "errors.vp"),
    ],
)
def test_a_wrong_one_gets_one_message(lines, words):
    (message,) = refusal(labfit.load_sample, with_lines(**lines)).splitlines()
    assert message.startswith("core.yaml") and words in message


@pytest.mark.parametrize(
    "above",
    [
        "Porosity (%),0.9 ± 0.1",
        "Porosity (%),0.9,± 0.1",
        "Porosity (%),0.9,±,0.1",
        "Porosity,0.9,±,0.1,%",
        "Porosity: 0.9 +/- 0.1 %",
        "Plug,Porosity (%),± (%)\nA,0.9,0.1",
    ],
)
def test_a_labelled_value_may_have_one(above):
    write("table.csv", f"{above}\n\n{TABLE}")
    sample = labfit.load_sample(write("core.yaml", f"{MATERIALS}data: table.csv\n"))
    assert (sample.porosity, sample.uncertainties) == (pytest.approx(0.009), {"porosity": pytest.approx(0.001)})


def test_dry_and_full_rows_have_no_error_in_sw():
    assert labfit.load_sample(with_lines(errors="{sw: ± 0.02}")).errors["sw"].tolist() == [0, 0.02, 0.02, 0.02, 0]


def test_a_new_sample_file_invites_them(cli):
    cli("new", "-o", "new.yaml")
    text = Path("new.yaml").read_text(encoding="utf-8")
    assert "26.8 ± 0.5 %" in text and "# calibration: {vp: 1 %, vs: 2 %}" in text
