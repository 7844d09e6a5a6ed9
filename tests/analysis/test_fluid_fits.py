"""Fits to rows in several fluids, and to a liquid that changes the frame. The curves are worked out here by hand."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from support import CASES, FITTING_CASES, GASSMANN, noted, outside, pdf_pages, refusal, rock_file, sample_file, write

import labfit

PHI, K_DRY, MU_DRY = 0.2, 8e9, 7e9
WATER, DECANE, AIR, CO2 = (2.25e9, 1000), (1.2e9, 730), (141_855, 1.204), (90e6, 700)
ROCK = {
    "porosity": PHI,
    "permeability": "100 mD",
    "frequency": "100 kHz",
    "mineral": "quartz",
    "liquid": {"bulk_modulus": 2.25e9, "density": 1000, "viscosity": 1e-3},
    "gas": "air",
    "fluids": {"decane": {"bulk_modulus": 1.2e9, "density": 730, "viscosity": 2e-3}},
}
GLYCERINE = "fluids: {glycerine: {bulk_modulus: 4.36 GPa, density: 1.26 g/cm3, viscosity: 1 Pa s}}\n"
SWEEP_ROCK = f"porosity: 8 %\nmineral: quartz\nliquid: water\ngas: air\n{GLYCERINE}"
TRUE_LAW = {"k_limit": 24e9, "mu_limit": 24e9, "k_softening": 0.9, "mu_softening": 0.7, "closing_pressure": 10e6}
SIX = ["patchy-segregation", "uniform", "segregated", "patchy", "brie", "wet-frame"]


def by_hand(sw, liquid=WATER, gas=AIR, k_dry=K_DRY, mu_dry=MU_DRY):
    k_fluid = 1 / (sw / liquid[0] + (1 - sw) / gas[0])
    k_wet = k_dry + (1 - k_dry / 37e9) ** 2 / (PHI / k_fluid + (1 - PHI) / 37e9 - k_dry / 37e9**2)
    density = (1 - PHI) * 2650 + PHI * (sw * liquid[1] + (1 - sw) * gas[1])
    return np.sqrt((k_wet + 4 / 3 * mu_dry) / density), np.sqrt(mu_dry / density)


def in_two_liquids(noise=0.0):
    rows = [
        (name, sw, *by_hand(sw, liquid))
        for name, liquid in (("wet", WATER), ("decane", DECANE))
        for sw in (0.3, 0.7, 1)
    ]
    table = pd.DataFrame([("dry", 0, *by_hand(0)), *rows], columns=["fluid", "sw", "vp", "vs"])
    table[["vp", "vs"]] += np.random.default_rng(0).normal(0, noise, (len(table), 2))
    return ROCK | {"data": table}


def test_one_frame_is_fitted_to_all_fluids_and_predicts_any():
    fit = labfit.fit(in_two_liquids(), model="uniform", **GASSMANN)
    assert [fit.values["k_dry"], fit.values["mu_dry"]] == pytest.approx([K_DRY, MU_DRY], rel=1e-6)
    curve = fit.predict([1, 1, 0.5], fluid=["decane", "wet", "decane"])
    assert curve["vp"].tolist() == pytest.approx([by_hand(1, DECANE)[0], by_hand(1)[0], by_hand(0.5, DECANE)[0]], 1e-6)
    assert curve["fluid"].tolist() == ["decane", "liquid", "decane"]
    with pytest.warns(UserWarning, match="No row is in"):
        assert fit.predict(0.4, fluid={"bulk_modulus": "90 MPa", "density": 700})["vp"][0] == pytest.approx(
            by_hand(0.4, gas=CO2)[0], rel=1e-6
        )
    with pytest.warns(UserWarning, match="No row is in glycerine"):
        in_glycerine = pickle.loads(pickle.dumps(fit)).predict(1, fluid="glycerine")
    assert in_glycerine["vp"][0] == pytest.approx(by_hand(1, (1260 * 1904**2, 1260))[0], rel=1e-6)
    with pytest.warns(UserWarning, match="No fluid is given"):
        fit.predict(1)
    assert set(fit.predict()["fluid"]) == {"liquid", "decane"} and set(fit.predict(fluid="decane")["fluid"]) == {
        "decane"
    }
    assert "Did you mean 'decane'?" in refusal(fit.predict, 1, fluid="dekane")
    assert "needs salinity" in refusal(fit.predict, 1, fluid="brine")


def test_the_file_s_uncertain_liquid_moves_its_own_rows_only():
    sample = in_two_liquids() | {"errors": {"vp": "1 m/s", "vs": "1 m/s"}}
    sample["liquid"] = {"bulk_modulus": "2.0 ± 0.5 GPa", "density": 1000}
    values = labfit.fit(sample, model="uniform", **GASSMANN).values
    assert [values["liquid_bulk_modulus"], values["k_dry"]] == pytest.approx([2.25e9, K_DRY], rel=1e-3)


@pytest.mark.parametrize("intervals", ["profile", "bootstrap", "posterior"])
def test_every_output_tells_the_fluids_apart(cli, intervals):
    sample = in_two_liquids(noise=3)
    sample["data"].to_csv("t.csv", index=False)
    write("core.yaml", json.dumps(sample | {"data": "t.csv"}))
    settings = ["--set", "model=brie", "--set", "theory=gassmann", "--set", "connected_fraction=1"]
    assert cli("fit", "core.yaml", *settings, "--set", f"intervals={intervals}", "--tables", "xlsx")[0] == 0
    assert set(pd.read_csv("reports/core.curves.csv")["fluid"]) == {"liquid", "decane"}
    assert pd.read_excel("reports/core.tables.xlsx", "Data")["fluid"].tolist() == [
        "air",
        *["liquid"] * 3,
        *["decane"] * 3,
    ]
    assert "Decane 1.2 GPa" in " ".join(pdf_pages("reports/core.pdf"))
    results = labfit.load_results("reports/core.results.json")
    assert results.to_dict()["format"] == 3 and "in liquid" in results.saturation(vp=2900)["notes"][0]
    assert {"liquid", "decane"} <= {text.get_text() for text in results.plot("vp").axes[0].get_legend().get_texts()}


def test_lmfit_takes_each_row_s_fluid():
    result = labfit.fit(in_two_liquids(noise=1), model="uniform", **GASSMANN).lmfit
    assert result.eval(sw=np.ones(2), fluid=[0, 1], wave="vp") == pytest.approx(
        [by_hand(1)[0], by_hand(1, DECANE)[0]], 1e-3
    )
    assert "from 0 to 1" in refusal(result.eval, sw=np.ones(1), fluid="decane", wave="vp")


@pytest.mark.parametrize("frame", ["fit", "dry-point"])
@pytest.mark.parametrize("place", ["dry", "row"])
def test_a_flood_has_its_dry_point_in_air(frame, place):
    sw = np.array([0, 0.5, 0.7, 0.9, 1])
    table = pd.DataFrame({"fluid": "co2", "sw": sw, **dict(zip(("vp", "vs"), by_hand(sw, gas=CO2), strict=True))})
    vp, vs = by_hand(0)
    flood = ROCK | {"gas": {"bulk_modulus": 90e6, "density": 700}, "data": table}
    if place == "dry":
        flood["dry"] = {"vp": vp, "vs": vs, "gas": "air"}
    else:
        table.loc[len(table)] = ["dry", 0, vp, vs]
    fit = labfit.fit(flood, model="uniform", frame=frame, **GASSMANN).to_dict()
    assert [fit["series"][0]["k_dry"], fit["series"][0]["mu_dry"]] == pytest.approx([K_DRY, MU_DRY], rel=2e-4)
    assert fit["statistics"]["n"] == (10 if (frame, place) == ("dry-point", "dry") else 12)
    assert not noted(fit, "dry-point-in-fluid") and not noted(fit, "fluid-in-frame")
    if place == "dry":
        del flood["dry"]["gas"]
        assert noted(labfit.fit(flood, model="brie", **GASSMANN).to_dict(), "dry-point-in-fluid", "'gas: air'")


def test_a_plot_may_run_along_the_gas_s_saturation(cli):
    fit = labfit.fit("boise-sandstone", model="brie")
    along_sw, along_sg = (fit.plot("vp", limits=True, along=along).axes[0] for along in (None, "sg"))
    assert along_sg.get_xlabel() == "Gas saturation Sg" and len(along_sg.lines) == 5
    for line, mirrored in zip(along_sw.lines, along_sg.lines, strict=True):
        assert mirrored.get_xydata() == pytest.approx(line.get_xydata() * [-1, 1] + [1, 0])
    assert "sw or sg" in refusal(fit.plot, along="so")
    assert "against frequency" in refusal(labfit.fit("made-up-sweep", model="squirt").plot, along="sg")
    labfit.run("boise-sandstone", model="brie").save("boise.results.json")
    assert cli("plot", "boise.results.json", "-o", "boise.svg", "--along", "sg")[0] == 0


OWN_PARAMETERS = {
    "patchy-segregation": {"sw_onset": 0.3, "sw_end": 0.8}, "brie": {"exponent": 3}, "white": {"patch_radius": 1e-3},
    "wet-frame": {"sw_onset": 0.3, "sw_end": 0.8, "crack_fraction": 0.1}, "layers": {"layer_period": 5e-3},
    "squirt": {"crack_fraction": 0.1, "squirt_frequency": 1e5, "sw_onset": 0, "sw_end": 1},
    "wet-cracks": {"crack_fraction": 0.1},
}  # fmt: skip


@pytest.mark.parametrize("model", [*SIX, "white", "layers", "squirt", "wet-cracks", "own"])
def test_the_changes_scale_the_frame_in_every_model(model):
    labfit.model("own")(lambda sw, rock: rock.velocities(sw, rock.p_modulus(sw, sw**2 * 2e9 + 1e5)))
    own = OWN_PARAMETERS.get(model, {}) | ({"kappa": 2, "connected_fraction": 0.9} if model in SIX else {})
    sample = ROCK | {"data": {"sw": [0], "vp": [3000], "vs": [1900]}}
    for sw in (0, 0.6, 1):
        changed = own | {"k_dry": K_DRY, "mu_dry": MU_DRY, "k_change": 0.2, "mu_change": -0.3}
        scaled = own | {"k_dry": K_DRY * (1 + 0.2 * sw), "mu_dry": MU_DRY * (1 - 0.3 * sw)}
        found, expected = (labfit.predict(sample, [sw], model=model, parameters=one) for one in (changed, scaled))
        assert np.ravel(found) == pytest.approx(np.ravel(expected), rel=1e-12)


def test_under_the_pressure_law_they_scale_its_limits_and_its_cracks():
    sample = ROCK | {"data": {"sw": [0], "effective_pressure": [5e6], "vp": [3000], "vs": [1900]}}
    law = TRUE_LAW | {"closed_share": 0.7, "k_change": 0.1, "mu_change": -0.2}
    k_frame, mu_frame = 1.1 * 24e9 / (1 + 0.9 * np.exp(-0.5)), 0.8 * 24e9 / (1 + 0.7 * np.exp(-0.5))
    closed = 0.7 * (1 / k_frame - 1 / (1.1 * 24e9))
    expected = by_hand(1, k_dry=1 / (1 / k_frame - closed), mu_dry=1 / (1 / mu_frame - 4 / 15 * closed))
    assert np.ravel(labfit.predict(sample, [1], model="wet-cracks", parameters=law)) == pytest.approx(expected)


def test_the_changes_are_fitted_only_if_they_are_asked_for():
    sw = np.linspace(0, 1, 6)
    vp, vs = by_hand(sw, k_dry=K_DRY * (1 + 0.1 * sw), mu_dry=MU_DRY * (1 - 0.15 * sw))
    sample = ROCK | {"data": {"sw": sw, "vp": vp, "vs": vs}}
    assert "mu_change" not in labfit.fit(sample, model="uniform", **GASSMANN).values
    asked = {"connected_fraction": 1, "k_change": {"vary": True}, "mu_change": {"max": 0}}
    fit = labfit.fit(sample, model="uniform", theory="gassmann", parameters=asked)
    assert [fit.values["k_change"], fit.values["mu_change"]] == pytest.approx([0.1, -0.15], abs=1e-5)
    assert fit.to_dict()["series"][0]["curve"]["limits"]["uniform"][-1] == pytest.approx(vp[-1], abs=0.02)
    assert labfit.predict(sample, sw, parameters=fit.values)[1] == pytest.approx(vs, rel=1e-6)


def test_a_plug_in_keeps_a_parameter_of_its_own_by_that_name():
    labfit.model("own", {"k_change": labfit.Parameter(0, 100)})(
        lambda sw, rock, k_change: (rock.k_dry / 1e6 + k_change, 2e3)
    )
    sample = ROCK | {"data": {"sw": [0], "vp": [3000], "vs": [1900]}}
    assert labfit.predict(sample, [1], model="own", parameters={"k_dry": 3e9, "mu_dry": 3e9, "k_change": 50})[0] == [
        3050
    ]


def test_squirt_goes_by_viscosity_and_width():
    parameters = {"k_dry": K_DRY, "mu_dry": MU_DRY, "crack_fraction": 0.2, "squirt_frequency": 4e4, "squirt_width": 0.4}
    sample = ROCK | {"data": {"fluid": ["wet", "decane"], "vp": [3300, 3200], "vs": [1800, 1800]}}
    fit = labfit.fit(sample, model="squirt", parameters=parameters)
    for fluid, frequency in (("wet", 4e4), ("decane", 2e4)):
        z = (1e5j / frequency) ** 0.6
        mu = 1 / (1 / MU_DRY - 4 / 15 * 0.2 * (1 / K_DRY - 1 / (0.8 * 37e9)) * z / (1 + z))
        assert fit.predict(1, fluid=fluid)["inverse_qs"][0] == pytest.approx(mu.imag / mu.real)
    assert "needs the viscosity of kerosene" in refusal(fit.predict, 1, fluid="kerosene")
    sample["fluids"] = {"decane": {"bulk_modulus": 1.2e9, "density": 730}}
    assert "needs the viscosity of decane" in refusal(labfit.fit, sample, model="squirt")


def assert_within_intervals(fit, truth):
    parameters = fit.to_dict()["parameters"]
    for name, value in truth.items():
        low, high = parameters[name]["interval"]
        assert abs(value - (low + high) / 2) < 0.75 * (high - low) < 0.3 * value, name  # three standard deviations


def test_three_fluids_are_one_file_and_one_fit():
    fit = labfit.fit(rock_file(f"data: {FITTING_CASES.as_posix()}/three-fluids.csv\n", rock=SWEEP_ROCK), model="squirt")
    assert_within_intervals(fit, TRUE_LAW | {"squirt_frequency": 20e3})


def test_as_series_they_share_the_squirt_frequency_of_the_file_s_liquid():
    path = rock_file(f"data: {FITTING_CASES.as_posix()}/three-fluids.csv\nseries: Fluid\n", rock=SWEEP_ROCK)
    (fit,) = labfit.run(path, model="squirt", shared=[*TRUE_LAW, "squirt_frequency"], intervals="none").fits
    assert fit.values["squirt_frequency"] == pytest.approx(20e3, rel=0.05)


def test_a_broad_peak():
    path = rock_file(f"data: {CASES.as_posix()}/answers/broad-peak.csv\n", rock=SWEEP_ROCK)
    results = labfit.run(path, observables=["youngs_modulus", "poisson_ratio", "inverse_qe"])
    table = results.to_frame().set_index("label")
    assert table["rank"]["squirt-wide+Q"] == 1
    assert table["rms_inverse_qe"][["squirt+Q", "squirt-wide+Q"]].tolist() == pytest.approx([0.0058, 0.0025], rel=0.07)
    assert_within_intervals(results.fits[-1], TRUE_LAW | {"squirt_width": 0.45})


def test_the_file_of_its_glycerine_alone_keeps_the_liquid_that_it_gives():
    sample = labfit.load_sample(CASES / "answers" / "broad-peak.yaml")
    assert not sample.fillings and sample.liquid.bulk_modulus == 4.36e9


def test_dry_and_wet_rows_get_the_fits_that_suit_them(cli):
    status, out, _ = cli("fit", CASES / "answers" / "dry-and-wet.yaml")
    fits = {fit["label"]: fit for fit in labfit.load_results("reports/dry-and-wet.results.json").to_dict()["fits"]}
    assert status == 0 and list(fits) == [*SIX, "gassmann", "wet-cracks", "gassmann+changes", "wet-cracks+changes"]
    assert fits["wet-cracks"]["statistics"]["rank"] == 1 and fits["wet-cracks"]["statistics"]["rms_vp"] < 10
    assert {fits[label]["same_as"] for label in SIX[:5]} == {"uniform", None}
    assert sum(fit["statistics"]["weight"] or 0 for fit in fits.values()) == pytest.approx(1)
    assert "sw_onset" in fits["patchy-segregation"]["parameters"] and not any(
        fit["series"][0]["zone"] for fit in fits.values()
    )
    shown = " ".join([out, *pdf_pages("reports/dry-and-wet.pdf")])
    assert "'uniform' stands for" in shown and "zone" not in shown.lower()


@pytest.mark.parametrize(
    ("rows", "settings", "further"),
    [
        ([0, 1], {}, ["gassmann", "wet-cracks"]),
        ([0, 0, 1, 1], {}, ["gassmann", "wet-cracks", "gassmann+changes"]),
        ([0, 0, 1, 1], {"theory": "geertsma-smit"}, ["wet-cracks"]),
        ([1, 1, 1], {}, ["gassmann"]),
        ([0, 0.5, 1], {}, []),
        ([0, 0.5, 1], {"exclude": [2]}, ["gassmann", "wet-cracks"]),
    ],
)
def test_only_as_far_as_the_rows_allow(rows, settings, further):
    vp, vs = by_hand(np.array(rows, float)) + np.random.default_rng(1).normal(0, 9, (2, len(rows)))
    sample = ROCK | {"frequency": None, "data": {"sw": rows, "vp": vp, "vs": vs}}
    fits = labfit.run(sample, intervals="none", **settings).to_dict()["fits"]
    assert [fit["label"] for fit in fits] == [*SIX, *further]
    if further:  # the small-sample term would decide
        assert not any(fit["statistics"]["rank"] for fit in fits)


def test_one_noise_level_may_serve_both_waves_of_dry_and_full_rocks():
    fit = labfit.fit(CASES / "answers" / "dry-and-wet.yaml", model="wet-cracks")
    sample, statistics = labfit.load_sample(CASES / "answers" / "dry-and-wet.yaml"), fit.to_dict()["statistics"]
    misfits, usual = (
        np.array([statistics["rms_vp"], statistics["rms_vs"]]),
        [0.005 * sample.vp.mean(), 0.01 * sample.vs.mean()],
    )

    def aicc(levels, k):
        return 12 * np.log(2 * np.pi * np.square(levels)).sum() + 24 + 2 * k + 2 * k * (k + 1) / (24 - k - 1)

    with_one = aicc(np.sqrt(np.mean((misfits / usual) ** 2)) * np.array(usual), 7)
    assert with_one < aicc(misfits, 8) and [statistics["aicc"], fit.lmfit.aicc] == pytest.approx([with_one] * 2)


def test_the_sandstones_under_pressure():
    """An independent fit of cracks and both changes to each gives 16 and 27 m/s."""
    path = outside("sandstones-under-pressure.csv")
    keys = f"mineral: quartz\nliquid: water\ngas: air\nseries: sample\ndata: {path.as_posix()}\n"
    table = labfit.run(write("sandstones.yaml", keys), intervals="none").to_frame().query("rank == 1")
    misfits = np.hypot(table["rms_vp"], table["rms_vs"]) / np.sqrt(2)
    assert len(table) == 27 and misfits.median() <= 19 and misfits.quantile(0.9) <= 32


@pytest.mark.parametrize(("sw", "fluid"), [(1, "dry"), (1, ["decane", "air"]), ([1, 1], ["wet", "dry"])])
def test_a_fluid_that_the_rock_does_not_hold_is_refused(sw, fluid):
    fit = labfit.fit(in_two_liquids(), model="uniform", **GASSMANN, intervals="none")
    assert "the rock holds no" in refusal(fit.predict, sw, fluid=fluid)
    dry_and_full = fit.predict([0, 1], fluid=["dry", "decane"])["vp"]
    assert dry_and_full.tolist() == pytest.approx([by_hand(0)[0], by_hand(1, DECANE)[0]], abs=0.1)


def test_rows_full_of_a_dense_gas_are_cross_validated():
    rows = [("dry", *by_hand(0)), ("wet", *by_hand(1)), ("wet", *by_hand(1))]
    rows += [("dense", by_hand(0, gas=CO2)[0] + miss, by_hand(0, gas=CO2)[1]) for miss in (-20, 20, -20, 20)]
    sample = ROCK | {"fluids": {"dense": {"bulk_modulus": CO2[0], "density": CO2[1]}}}
    sample["data"] = pd.DataFrame(rows, columns=["fluid", "vp", "vs"])
    errors = [fit["statistics"]["cv_vp"] for fit in labfit.run(sample, intervals="none").to_dict()["fits"]]
    assert min(filter(None, errors)) > 15  # four of the six rows that can be left out are 20 m/s off


def test_a_change_of_the_frame_can_be_fitted_while_all_the_rest_of_it_is_held():
    table = "Sw,Vp,Vs\n0,3087,1999\n1,3401,1959\n"
    parameters = {"connected_fraction": 1, "k_change": {"vary": True}, "mu_change": {"vary": True}}
    fit = labfit.fit(
        sample_file(table=table), model="uniform", theory="gassmann", frame="dry-point", parameters=parameters
    )
    assert fit.values["mu_change"] == pytest.approx(0.093, abs=0.002)  # Boise, by hand
