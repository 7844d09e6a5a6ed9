"""NaN and masks in the public physics."""

import numpy as np
from support import TRUTH, refusal

import labfit
from labfit import physics


def test_nan_is_a_missing_value_in_the_physics():
    bulk, shear = physics.moduli([3000, 3000], [np.nan, 1500], 2000)
    np.testing.assert_array_equal([bulk, shear], [[np.nan, 12e9], [np.nan, 4.5e9]])
    assert np.isnan(physics.moduli(3000, np.ma.masked_equal([-999.25], -999.25), 2000).shear).all()
    assert np.isnan(physics.gassmann(2e9, k_dry=np.nan, k_mineral=37e9, porosity=0.2))
    assert np.isnan(labfit.predict("boise-sandstone", [np.nan, 1], parameters=TRUTH)[0]).tolist() == [True, False]
    assert "impossible" in refusal(physics.moduli, [3, np.nan], 1500, 2000)
    assert "is None" in refusal(physics.moduli, None, 1500, 2000)
