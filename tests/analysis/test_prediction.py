"""A prediction from a fit's values."""

import json
import pickle

import pytest
import yaml
from support import (
    QUICK_FIT,
    ROCK,
    TRUTH,
)

import labfit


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
