"""Numbers are printed as precisely as they are known."""

import re

import numpy as np
import pytest
from support import case

import labfit
from labfit.results.records import ParameterRecord
from labfit.results.wording import interval_text, rounded, value_text


@pytest.mark.parametrize(
    ("value", "interval", "unit", "expected"),
    [
        (0.77483, (0.7621, 0.8062), "", ("0.775", "0.762 to 0.806")),
        (0.6932, (0.5, 1), "", ("0.69", "0.50 to 1")),
        (4.8612e9, (4.21e9, 5.51e9), "Pa", ("4.9 GPa", "4.2 to 5.5 GPa")),
        (0.123456, (0.12344, 0.12347), "", ("0.123456", "0.123440 to 0.123470")),
    ],
)
def test_values_are_rounded_to_their_uncertainty(value, interval, unit, expected):
    parameter = ParameterRecord(value=value, interval=interval, status="determined", unit=unit, bounds=(0, 1))
    assert (value_text(parameter), interval_text(parameter)) == expected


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
