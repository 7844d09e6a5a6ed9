"""The models: check values, limits, and properties over random rocks."""

import numpy as np
import pytest
from support import FRAME, TRUTH, blank_rock, refusal, synthetic

import labfit
from labfit import physics

SW = np.linspace(0, 1, 41)
CHECK_ROCK = blank_rock(
    porosity=0.2,
    permeability=1e-13,
    liquid={"bulk_modulus": 2.25e9, "density": 1000, "viscosity": 1e-3},
    gas={"bulk_modulus": 0.05e9, "density": 100, "viscosity": 2e-5},
)
CHECK_FRAME = {"k_dry": 10e9, "mu_dry": 8e9}
WHITE = CHECK_FRAME | {
    "k_mineral": 37e9,
    "porosity": 0.2,
    "permeability": 1e-13,
    "k_liquid": 2.25e9,
    "k_gas": 0.05e9,
    "viscosity_liquid": 1e-3,
    "viscosity_gas": 2e-5,
}


def random_rock(seed):
    rng = np.random.default_rng(seed)
    gas = {"bulk_modulus": 10 ** rng.uniform(5, 7.5), "density": 10 ** rng.uniform(0, 2.3)}
    sample = labfit.load_sample(blank_rock(porosity=rng.uniform(0.05, 0.35), gas=gas))
    frame = {"k_dry": rng.uniform(1e9, 10e9), "mu_dry": rng.uniform(1e9, 10e9)}
    biot = {"kappa": 1 / rng.uniform(0.01, 1), "connected_fraction": rng.uniform(0.85, 1)}
    zone = dict(zip(("sw_onset", "sw_end"), np.sort(rng.random(2)), strict=True))
    settings = {
        "theory": ["biot-high-frequency", "geertsma-smit"][seed % 2],
        "solid": ["hashin-shtrikman", "raymer", "mineral"][seed % 3],
    }
    return sample, frame | biot, zone, settings


@pytest.mark.parametrize("seed", range(18))
def test_the_models_are_ordered_and_meet_at_the_ends(seed):
    sample, parameters, zone, settings = random_rock(seed)
    vp = {
        name: labfit.predict(sample, SW, model=name, parameters=parameters, **settings)[0]
        for name in ("uniform", "segregated", "patchy")
    }
    between = labfit.predict(sample, SW, parameters=parameters | zone, **settings)[0]
    assert (vp["uniform"] <= between + 1e-6).all() and (between <= vp["segregated"] + 1e-6).all()
    for curve in vp.values():
        assert curve[[0, -1]] == pytest.approx(between[[0, -1]])
    no_cracks = labfit.predict(
        sample, SW, model="wet-frame", parameters=parameters | zone | {"crack_fraction": 0}, **settings
    )[0]
    assert no_cracks == pytest.approx(between)
    assert labfit.predict(sample, SW, model="brie", parameters=parameters | {"exponent": 1}, **settings)[
        0
    ] == pytest.approx(vp["segregated"])


@pytest.mark.parametrize("seed", range(12))
def test_biot_lies_below_geertsma_smit_and_both_end_in_gassmann(seed):
    sample, parameters, zone, settings = random_rock(seed)
    biot, approximate = (
        labfit.predict(sample, SW, parameters=parameters | zone, **settings | {"theory": theory})[0]
        for theory in ("biot-high-frequency", "geertsma-smit")
    )
    assert (biot <= approximate + 1e-6).all()

    locked = parameters | {"kappa": np.inf, "connected_fraction": 1}
    phi, k_dry, mu = sample.porosity, parameters["k_dry"], parameters["mu_dry"]
    k_fluid = 1 / (SW / sample.liquid.bulk_modulus + (1 - SW) / sample.gas.bulk_modulus)
    ratio = k_dry / (37e9 - k_dry) + k_fluid / (phi * (37e9 - k_fluid))  # Gassmann, in another of its forms
    rho = 2650 * (1 - phi) + phi * (SW * sample.liquid.density + (1 - SW) * sample.gas.density)
    vp, vs = labfit.predict(sample, SW, model="uniform", parameters=locked, **settings)
    assert vp == pytest.approx(np.sqrt((37e9 * ratio / (1 + ratio) + 4 / 3 * mu) / rho))
    assert vs == pytest.approx(np.sqrt(mu / rho))


@pytest.mark.parametrize(("theory", "vp"), [("biot-high-frequency", 3347.2345), ("geertsma-smit", 3465.4093)])
def test_biot_check_value(theory, vp):
    parameters = CHECK_FRAME | {"kappa": 2, "connected_fraction": 1}
    assert labfit.predict(CHECK_ROCK, 1, model="uniform", theory=theory, parameters=parameters) == pytest.approx(
        (vp, 1898.3160), abs=1e-3
    )


def test_brie_check_value():
    assert physics.brie(0.8, k_liquid=2.25e9, k_gas=0.05e9, exponent=3) == pytest.approx(1.1764e9)


@pytest.mark.parametrize(
    ("frequency", "vp", "inverse_q"),
    [
        (0.01, 3073.380, 8.740e-5),
        (1, 3074.296, 8.702e-3),
        (10, 3137.020, 6.073e-2),
        (100, 3279.752, 2.399e-2),
        (1e4, 3306.785, 1.848e-3),
        (1e6, 3309.436, 1.788e-4),
        (1e8, 3309.701, 1.782e-5),
    ],
)
def test_white_check_values(frequency, vp, inverse_q):
    found, _ = labfit.predict(
        CHECK_ROCK | {"frequency": frequency}, 0.9, model="white", parameters=CHECK_FRAME | {"patch_radius": 0.1}
    )
    assert found == pytest.approx(vp, abs=2e-3)
    modulus = physics.white_modulus(0.9, patch_radius=0.1, frequency=frequency, **WHITE)
    assert modulus.imag / modulus.real == pytest.approx(inverse_q, rel=6e-4)


@pytest.mark.parametrize(("limit", "frequency", "radius"), [("uniform", 0.01, 1e-4), ("patchy", 1e8, 5)])
def test_white_tends_to_gassmann(limit, frequency, radius):
    white = labfit.predict(
        CHECK_ROCK | {"frequency": frequency}, SW, model="white", parameters=CHECK_FRAME | {"patch_radius": radius}
    )[0]
    assert white == pytest.approx(
        labfit.predict(
            CHECK_ROCK, SW, model=limit, theory="gassmann", parameters=CHECK_FRAME | {"connected_fraction": 1}
        )[0],
        rel=1e-5,
    )


def test_white_is_finite_and_never_gains_energy():
    sw = np.array([0, 1e-12, 0.01, 0.5, 0.999, 1 - 1e-12, 1])[:, None, None]
    modulus = physics.white_modulus(
        sw, patch_radius=np.geomspace(1e-7, 10, 17)[:, None], frequency=np.geomspace(0.01, 1e8, 21), **WHITE
    )
    assert np.isfinite(modulus).all() and (modulus.imag / modulus.real > -1e-9).all()


def test_wet_frame_by_hand():
    # dC = 0.5 (1/10 - 1/29.6) = 0.0331081 per GPa, so Kwet = 14.94949 and mu_wet = 8.607979 GPa.
    parameters = CHECK_FRAME | {"sw_onset": 0.2, "sw_end": 0.6, "crack_fraction": 0.5}
    vp, vs = labfit.predict(CHECK_ROCK, [0.4, 1], model="wet-frame", theory="gassmann", parameters=parameters)
    assert vs == pytest.approx(np.sqrt([2e9 / (1 / 8 + 1 / 8.607979) / 2212, 8.607979e9 / 2320]), rel=1e-6)
    wet = physics.gassmann(2.25e9, k_dry=14.94949e9, k_mineral=37e9, porosity=0.2) + 4 / 3 * 8.607979e9
    assert vp[1] == pytest.approx(np.sqrt(wet / 2320), rel=1e-6)


def test_the_solid_rules():
    moduli = {"k_mineral": 37e9, "mu_mineral": 44e9, "k_liquid": 2.49e9}
    # By hand: Vm = 6008.38 and Vl = 1484.43 m/s, so V = 0.81 Vm + 0.1 Vl = 5015.23 m/s.
    raymer = physics.solid_raymer(0.1, **moduli, rho_mineral=2650, rho_liquid=1130)
    assert raymer == pytest.approx(2650 * 5015.23**2 - 4 / 3 * 44e9, rel=1e-4)
    upper_bound = 37e9 + 0.1 / (1 / (2.49e9 - 37e9) + 0.9 / (37e9 + 4 / 3 * 44e9))
    assert physics.solid_hashin_shtrikman(0.1, **moduli) == pytest.approx(upper_bound)


def test_the_bounds_of_two_solids_in_their_original_form():
    k, mu = (10.0, 70.0), (2.0, 40.0)
    for (own, other), bound in zip(((0, 1), (1, 0)), physics.hashin_shtrikman([0.5, 0.5], k, mu), strict=True):
        m = k[own] + 4 / 3 * mu[own]
        bulk = k[own] + 0.5 / (1 / (k[other] - k[own]) + 0.5 / m)
        shear = mu[own] + 0.5 / (1 / (mu[other] - mu[own]) + (k[own] + 2 * mu[own]) / (5 * mu[own] * m))
        assert bound == pytest.approx((bulk, shear))


def test_a_dry_vp_and_one_modulus_give_the_other():
    sample = blank_rock(data={"sw": [0], "vp": [3000]})
    for given in ({"k_dry": 8e9}, {"mu_dry": 7e9}):
        assert labfit.predict(
            sample, 0, model="uniform", theory="gassmann", parameters=given | {"connected_fraction": 1}
        )[0] == pytest.approx(3000, abs=0.1)


def test_coinciding_zone_bounds_step_just_above():
    assert physics.transition([0.49, 0.5, 0.5001], sw_onset=0.5, sw_end=0.5).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("model", "own"),
    [
        ("patchy-segregation", TRUTH),
        ("uniform", {}),
        ("segregated", {}),
        ("patchy", {}),
        ("brie", {"exponent": 4}),
        ("wet-frame", {"connected_fraction": 1, "sw_onset": 0.3, "sw_end": 0.9, "crack_fraction": 0.4}),
        ("white", {"patch_radius": 3e-4}),
    ],
)
def test_noise_free_data_give_their_curve_back(model, own):
    parameters = own if model == "white" else {"kappa": 2, "connected_fraction": 0.8} | own
    sample = synthetic(noise=(0, 0), model=model, parameters=parameters)
    fit = labfit.fit(sample, model=model)
    expected = labfit.predict(sample, SW, model=model, parameters=FRAME | parameters)
    np.testing.assert_allclose(labfit.predict(sample, SW, model=model, parameters=fit.values), expected, atol=0.05)
    assert any("exactly" in warning for warning in fit.to_dict()["warnings"])


def test_impossible_arguments_are_refused():
    assert "k_dry = 8 is impossible" in refusal(physics.gassmann, 2e9, k_dry=8, k_mineral=37e9, porosity=0.2)
    assert "porosity" in refusal(physics.bulk_density, 20, 2650, 1000)
    assert "impossible in SI" in refusal(labfit.predict, "boise-sandstone", 0.5, parameters=TRUTH | {"k_dry": 8})
    assert "impossible in SI" in refusal(labfit.predict, "boise-sandstone", [0, 50], parameters=TRUTH)
    assert "sw_onset, sw_end" in refusal(
        labfit.predict, "boise-sandstone", 0.5, parameters={"kappa": 1, "connected_fraction": 1}
    )
    assert "no such frame" in refusal(
        labfit.predict, "ottawa-sand", 0.5, solid="raymer", parameters=TRUTH | {"connected_fraction": 0.3}
    )


def test_values_may_carry_units():
    with_units = labfit.predict("boise-sandstone", "50 %", parameters=TRUTH | {"k_dry": "8 GPa"})
    assert with_units == labfit.predict("boise-sandstone", 0.5, parameters=TRUTH | {"k_dry": 8e9})
