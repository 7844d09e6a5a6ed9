"""The error on rows that a fit has not seen, against fits that are made one by one without them."""

import numpy as np
import pytest
from support import bundled, find, synthetic, write_synthetic

import labfit

ERRORS = {"errors": {"vp": "15 m/s", "vs": "10 m/s"}}  # so that leaving a row out changes no weight


def left_out_one_by_one(path, model):
    sample, misses = labfit.load_sample(path), []
    for row in np.flatnonzero(sample.sw > 0):
        fit = labfit.fit(sample, model=model, exclude=[int(row) + 1], intervals="none")
        misses.append(sample.vp[row] - fit.predict([sample.sw[row]])["vp"][0])
    return np.sqrt(np.mean(np.square(misses)))


@pytest.mark.filterwarnings("ignore::UserWarning")  # a row at either end is extrapolated to
@pytest.mark.parametrize("seed", range(2))
def test_the_folds_searched_together_are_those_searched_alone(seed):
    path = write_synthetic("core.yaml", synthetic(10, seed=seed) | ERRORS)
    results = labfit.run(path, intervals="none")
    for model in ("patchy-segregation", "brie"):
        together = find(results, "core", model)["statistics"]["cv_vp"]
        assert together == pytest.approx(left_out_one_by_one(path, model), rel=5e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_narrow_basin_at_a_large_exponent_is_found(seed):
    """Without its fourth row, this sample is fitted a little better by an exponent near 80 than by any beyond."""
    sample = bundled("glass-beads-imbibition") | {"errors": {"vp": 26.0, "vs": 42.0}}
    settings = {"model": "brie", "exclude": [4], "intervals": "none"}
    held = [labfit.fit(sample, parameters={"exponent": value}, **settings) for value in (80, 1e4)]
    assert labfit.fit(sample, seed=seed, **settings).lmfit.chisqr <= min(fit.lmfit.chisqr for fit in held) + 1e-6
