import json

import numpy as np
import pytest
from scipy import optimize, stats
from support import (
    FITTING_CASES,
    FRAME,
    THESIS,
    TRUTH,
    blank_rock,
    bundled,
    find,
    mentions,
    noted,
    refusal,
    synthetic,
    write,
)

import labfit


def test_a_profile_ends_where_a_refit_has_risen_by_the_threshold():
    fit = labfit.fit("boise-sandstone", **THESIS).to_dict()
    for name, parameter in fit["parameters"].items():
        for end in set(parameter["interval"] or []) - set(parameter["bounds"] or []):
            held = labfit.fit("boise-sandstone", parameters={name: end}, intervals="none", **THESIS).to_dict()
            rise = 4 * ((held["statistics"]["rms_vp"] / fit["statistics"]["rms_vp"]) ** 2 - 1)
            assert rise == pytest.approx(stats.f.ppf(0.95, 1, 4), rel=0.03), name


def test_intervals_hold_the_truth_about_95_times_in_100():
    held = [
        float(low) <= (TRUTH | FRAME)[name] <= float(high)
        for seed in range(25)
        for name, (low, high) in labfit.fit(synthetic(noise=(0.001, 0.009), seed=seed)).lmfit.intervals.items()
    ]
    assert 0.87 <= np.mean(held) < 1


def test_each_wave_has_its_own_noise():
    noise = labfit.fit(synthetic(200, noise=(0.001, 0.009)), intervals="none").to_dict()["series"][0]["noise"]
    assert (noise["vp"], noise["vs"]) == pytest.approx((0.001 * 3150, 0.009 * 1900), rel=0.2)


def test_ten_times_the_errors():
    small, large = (
        labfit.fit(synthetic() | {"errors": {"vp": f"{e} m/s", "vs": f"{e} m/s"}}).to_dict() for e in (10, 100)
    )
    assert small["statistics"]["chi2"] == pytest.approx(100 * large["statistics"]["chi2"])
    assert small["statistics"]["chi2"] == pytest.approx(
        21 * (small["statistics"]["rms_vp"] ** 2 + small["statistics"]["rms_vs"] ** 2) / 100
    )
    assert small["statistics"]["chi2_probability"] == pytest.approx(stats.chi2.sf(small["statistics"]["chi2"], 36))
    assert small["threshold"] == pytest.approx(3.841459)
    for name in ("k_dry", "sw_end"):
        assert np.ptp(large["parameters"][name]["interval"]) > 4 * np.ptp(small["parameters"][name]["interval"])
    assert noted(large, "chi-squared")


def test_errors_may_be_a_percentage_or_a_column():
    sample = synthetic()
    percent = labfit.fit(sample | {"errors": {"vp": "1 %", "vs": "2 %"}}, intervals="none").to_dict()
    sample["data"] |= {"vp error (m/s)": sample["data"]["vp"] / 100, "vs error (%)": [2] * 21}
    assert labfit.fit(sample, intervals="none").to_dict()["statistics"]["chi2"] == pytest.approx(
        percent["statistics"]["chi2"]
    )


def test_errors_of_one_wave_leave_the_other_estimated():
    fit = labfit.fit(synthetic(60) | {"errors": {"vp": "16 m/s"}}, intervals="none").to_dict()
    assert fit["statistics"]["chi2"] is None
    assert fit["series"][0]["noise"] == pytest.approx({"vp": 16, "vs": 9.5}, rel=0.25)


@pytest.mark.parametrize(
    ("transition", "zone"),
    [("linear", (0.8, 0.92)), ("linear", (0.1, 0.99)), ("smooth", (0.8, 0.92)), ("smooth", (0.84, 0.845))],
)
def test_errors_in_saturation_measure_to_the_nearest_point(transition, zone):
    sample = bundled("ottawa-sand") | {"errors": {"vp": 10, "vs": 15, "sw": 0.02}}
    parameters = {"kappa": 1, "connected_fraction": 0.9, "sw_onset": zone[0], "sw_end": zone[1]}
    loaded, dense = labfit.load_sample(sample), np.linspace(0, 1, 400_001)[:, None]
    vp, vs = labfit.predict(loaded, dense, parameters=parameters, transition=transition)
    distances = ((dense - loaded.sw) / 0.02) ** 2 + ((vp - loaded.vp) / 10) ** 2 + ((vs - loaded.vs) / 15) ** 2
    expected = distances.min(axis=0)
    expected[[0, -1]] = distances[[0, -1], [0, -1]]  # a dry or a full plug has no error in Sw
    fit = labfit.fit(sample, frame="dry-point", parameters=parameters, transition=transition)
    statistics = fit.to_dict()["statistics"]
    assert (statistics["chi2"], statistics["n"]) == (pytest.approx(expected.sum(), rel=1e-3), 16)


def test_errors_in_saturation_widen_the_zone():
    errors = {"vp": 15, "vs": 10}
    exact, loose = (
        labfit.fit(synthetic(11) | {"errors": own}, parameters={"kappa": 2}).lmfit
        for own in (errors, errors | {"sw": 0.05})
    )
    assert np.ptp(loose.intervals["sw_end"]) > 1.2 * np.ptp(exact.intervals["sw_end"])
    assert loose.chisqr < exact.chisqr


def test_the_band_at_a_corner_reaches_as_far_as_a_constrained_search_does():
    """scipy lowers Vp at the onset until χ² has risen by 1.2 times the threshold."""
    sample = labfit.load_sample(synthetic(11) | {"errors": {"vp": "15 m/s", "vs": "10 m/s"}})
    known = {"kappa": 2, "connected_fraction": 0.8}
    fit = labfit.fit(sample, parameters=known)
    best, limit = fit.values, fit.to_dict()["statistics"]["chi2"] + 1.2 * stats.chi2.ppf(0.95, 1)

    def curves(percent, sw):
        names = ("sw_end", "k_dry", "mu_dry")
        moved = {name: best[name] * (1 + change / 100) for name, change in zip(names, percent, strict=True)}
        return labfit.predict(sample, sw, parameters=best | moved)

    def room(percent):
        vp, vs = curves(percent, sample.sw)
        return limit - (((vp - sample.vp) / 15) ** 2 + ((vs - sample.vs) / 10) ** 2).sum()

    onset = best["sw_onset"]
    lowest = optimize.minimize(
        lambda percent: curves(percent, onset)[0], np.zeros(3), constraints={"type": "ineq", "fun": room}
    ).fun
    band = fit.predict([onset]).iloc[0]
    assert band["vp"] - band["vp_low"] == pytest.approx(band["vp"] - lowest, rel=0.04)


def test_units_and_row_order_change_nothing():
    sample = synthetic(10)
    sw, vp, vs = (column.round(3) for column in sample["data"].values())
    plain = labfit.fit(sample | {"data": {"sw": sw, "vp": vp, "vs": vs}}).to_dict()
    other = sample | {
        "porosity": "25 %",
        "data": {"Vs (ft/s)": vs[::-1] / 0.3048, "Sw (%)": 100 * sw[::-1], "Vp (km/s)": vp[::-1] / 1000},
    }
    other = labfit.fit(other).to_dict()
    assert (other["parameters"], other["statistics"]) == (plain["parameters"], plain["statistics"])


def test_a_flat_stretch_gives_its_middle_and_its_range():
    sample = synthetic(
        [0, 0.1, 0.2, 0.3, 0.8, 0.85, 0.9, 1], noise=(0, 0), parameters=TRUTH | {"sw_onset": 0.5, "sw_end": 0.6}
    )
    for seed in range(3):
        fit = labfit.fit(sample | {"errors": {"vp": 5, "vs": 5}}, parameters={"kappa": 2}, seed=seed)
        for name in ("sw_onset", "sw_end"):
            parameter = fit.to_dict()["parameters"][name]
            assert [parameter["value"], *parameter["flat"]] == pytest.approx([0.55, 0.3, 0.8], abs=0.002)
    assert noted(fit.to_dict(), "zone-not-tested")
    assert "0.3 to 0.8" in repr(fit).replace("0.30", "0.3").replace("0.80", "0.8")


def test_an_outlier_is_named_and_can_be_excluded():
    sample = synthetic()
    assert not noted(labfit.fit(sample).to_dict(), "outlier")
    sample["data"]["vp"][6] += 200
    assert noted(labfit.fit(sample).to_dict(), "outlier", "Row 7 is an outlier in Vp")
    without = labfit.fit(
        sample | {"data": {key: np.delete(column, 6) for key, column in sample["data"].items()}}
    ).to_dict()
    for exclude in ([7], [{"sw": "30 %"}]):
        assert labfit.fit(sample, exclude=exclude).to_dict()["statistics"] == without["statistics"]
    assert "no row 22" in refusal(labfit.fit, sample, exclude=[22])


def test_sound_data_seldom_get_an_alarm():
    fits = [labfit.fit(synthetic(seed=seed), intervals="none").to_dict() for seed in range(40)]
    for alarm in ("outlier", "systematic-misfit", "departs"):
        assert sum(mentions(fit, alarm) for fit in fits) <= 3, alarm


@pytest.mark.parametrize("intervals", ["profile", "bootstrap", "none"])
@pytest.mark.parametrize("rows", [1, 2, 3, 4])
def test_more_parameters_than_points(rows, intervals):
    fit = labfit.fit(synthetic(rows), intervals=intervals).to_dict()
    json.dumps(fit, allow_nan=False)
    assert noted(fit, "too-few-points") and noted(fit, "no-aicc", "AICc is undefined")
    assert fit["statistics"]["aicc"] is None


def test_all_parameters_fixed():
    fit = labfit.fit(synthetic(noise=(0, 0)), parameters=TRUTH | FRAME).to_dict()
    assert fit["statistics"]["k"] == 0 and fit["statistics"]["rms_vp"] < 1e-6
    assert {parameter["status"] for parameter in fit["parameters"].values()} == {"fixed"}


def test_the_bootstrap_agrees_with_the_profile_where_all_is_smooth():
    profile, bootstrap = (
        labfit.fit(synthetic(41), intervals=method).lmfit.intervals for method in ("profile", "bootstrap")
    )
    for name in ("k_dry", "mu_dry", "sw_end"):
        assert np.ptp(bootstrap[name]) == pytest.approx(np.ptp(profile[name]), rel=0.25)


def test_a_dry_measurement_outside_the_table_is_one_more_row():
    counts = [
        labfit.fit("glass-beads-imbibition", model="uniform", frame=frame).to_dict()["statistics"]["n"]
        for frame in ("fit", "dry-point")
    ]
    assert counts == [12, 10]
    assert labfit.fit(bundled("boise-sandstone") | {"dry": {"vp": 3087, "vs": 1999}}).to_dict()["statistics"]["n"] == 16


def test_samples_that_lack_vs_or_a_dry_point():
    sample = synthetic(noise=(0, 0))
    p_only = sample | {"data": {key: sample["data"][key] for key in ("sw", "vp")}}
    assert "poisson_ratio" in refusal(labfit.fit, p_only)
    poisson = (3 * 8 - 2 * 7.5) / (6 * 8 + 2 * 7.5)
    wet = {key: column[3:] for key, column in sample["data"].items()}
    for usable in (
        p_only | {"dry": {"poisson_ratio": poisson}},
        sample | {"data": wet},
        sample | {"data": {"sw": wet["sw"], "vp": wet["vp"]}, "dry": {"poisson_ratio": poisson}},
    ):
        assert labfit.fit(usable, intervals="none").values["k_dry"] == pytest.approx(8e9, rel=2e-3)
    assert "dry: {vp" in refusal(labfit.fit, sample | {"data": wet}, frame="dry-point")


def test_only_fits_to_the_same_values_are_ranked():
    write(
        "spec.yaml",
        "sample: boise-sandstone\nintervals: none\nfits:\n  a: {model: patchy}\n  b: {model: "
        "brie}\n  p: {waves: vp}\n  x: {exclude: [2]}\n",
    )
    results = labfit.run("spec.yaml")
    a, b, p, x = (find(results, "boise-sandstone", label) for label in "abpx")
    assert a["statistics"]["weight"] == pytest.approx(
        1 / (1 + np.exp((a["statistics"]["aicc"] - b["statistics"]["aicc"]) / 2))
    )
    deviance = sum(8 * (np.log(2 * np.pi * a["statistics"][f"rms_{wave}"] ** 2) + 1) for wave in ("vp", "vs"))
    assert (a["statistics"]["aicc"], a["statistics"]["bic"]) == pytest.approx(
        (deviance + 12 + 84 / 9, deviance + 6 * np.log(16))
    )
    for fit in (p, x):
        assert (
            fit["statistics"]["weight"] is None and fit["statistics"]["cv_vp"] is None and "values" in fit["unranked"]
        )


def test_cross_validation_is_the_error_of_rows_left_out():
    settings = {"theory": "gassmann", "frame": "dry-point", "waves": ["vp"], "intervals": "none"}
    sample = labfit.load_sample("boise-sandstone")
    missed = []
    for row in range(2, 9):
        fit = labfit.fit(sample, model="patchy", exclude=[row], **settings).to_dict()
        missed.append(sample.vp[row - 1] - fit["series"][0]["predicted"]["vp"][row - 1])
    ranked = find(labfit.run(sample, **settings), "boise-sandstone", "patchy")
    assert ranked["statistics"]["cv_vp"] == pytest.approx(np.sqrt(np.mean(np.square(missed))), rel=1e-3)


def test_many_rows():
    fit = labfit.fit(synthetic(5000)).to_dict()
    for name, value in (TRUTH | FRAME).items():
        low, high = fit["parameters"][name]["interval"]
        assert abs(fit["parameters"][name]["value"] - value) < high - low < 0.15 * value


def test_a_model_in_the_wrong_unit_is_called_out():
    @labfit.model("kilometres")
    def kilometres(sw, rock):
        return [velocity / 1000 for velocity in rock.velocities(sw, rock.p_modulus(sw, 1e9))]

    assert noted(labfit.fit(synthetic(), model="kilometres").to_dict(), "gross-misfit")


def test_overstated_errors_do_not_let_a_gross_misfit_pass():
    sample = synthetic(errors={"vp": "500 m/s", "vs": "500 m/s"})
    fit = labfit.fit(sample, model="uniform", parameters={"k_dry": 4e9, "connected_fraction": 1}).to_dict()
    assert fit["statistics"]["chi2_probability"] > 0.5 and noted(fit, "gross-misfit") and fit["adequate"] is False


def test_bounds_are_kept():
    fit = labfit.fit(
        synthetic(), parameters={"sw_end": {"min": 0.5, "max": 0.7}, "sw_onset": {"value": 0.9, "max": 1}}
    ).to_dict()
    assert (fit["parameters"]["sw_end"]["value"], fit["parameters"]["sw_end"]["status"]) == (0.7, "one-sided")
    assert noted(fit, "against-bound", "end is pressed against a bound of 0.7")
    assert "above sw_end" in refusal(labfit.fit, blank_rock(), parameters={"sw_onset": 0.8, "sw_end": 0.3})


def test_two_rows_of_velocities_do_not_pool_the_noise_of_a_sweep():
    path, of_sweep = FITTING_CASES / "sweep-ultrasonic.yaml", ["youngs_modulus", "poisson_ratio", "inverse_qe"]
    fit = labfit.fit(path, model="squirt", observables=["vp", "vs", *of_sweep]).to_dict()
    alone = labfit.fit(path, model="squirt", observables=of_sweep).to_dict()
    assert not noted(fit, "outlier")
    for key in of_sweep:
        assert fit["series"][0]["noise"][key] == pytest.approx(alone["series"][0]["noise"][key], rel=0.1)
    widths = [np.ptp(each["parameters"]["squirt_frequency"]["interval"]) for each in (fit, alone)]
    assert widths[0] == pytest.approx(widths[1], rel=0.1)


@pytest.mark.parametrize(("sw", "rows"), [(0.5, [2, 6, 10, 14, 18]), (0.9, [3, 7, 11, 15, 19])])
def test_a_saturation_from_a_mass_is_excluded_as_it_is_printed(sw, rows):
    fit = labfit.fit(FITTING_CASES / "exclude-sw.yaml", exclude={"sw": sw}, model="patchy", intervals="none")
    assert fit.to_dict()["series"][0]["excluded"] == rows


def test_a_saturation_that_no_row_has_is_refused_with_the_nearest():
    assert "the nearest is at 0.5" in refusal(labfit.fit, FITTING_CASES / "exclude-sw.yaml", exclude={"sw": 0.51})


@pytest.mark.parametrize("seed", range(3))
def test_no_advice_says_that_a_dry_or_full_row_would_place_the_zone(seed):
    advice = labfit.fit(synthetic([0] * 4 + [1] * 4, seed=seed)).to_dict()["advice"]
    assert advice is None or advice["parameter"] not in ("sw_onset", "sw_end")
