"""labfit's models as lmfit models, used as lmfit's own are."""

import pickle
from dataclasses import replace

import lmfit
import matplotlib.pyplot as plt
import numpy as np
import pytest
from lmfit.model import load_modelresult, save_modelresult
from support import FRAME, THESIS, TRUTH, blank_rock, refusal, synthetic, write

import labfit
from labfit.models.rock_model import RockModel

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # lmfit warns of a keyword that it does not know

SW = np.linspace(0, 1, 21)
BOISE = labfit.load_sample("boise-sandstone")
BOISE_RMS = 5.48  # m/s: the least misfit in Vp under the thesis's settings, from an independent search
OWN_PARAMETERS = {
    "patchy-segregation": TRUTH,
    "uniform": {"kappa": 2, "connected_fraction": 0.8},
    "segregated": {"kappa": 2, "connected_fraction": 0.8},
    "patchy": {"kappa": 2, "connected_fraction": 0.8},
    "brie": {"kappa": 2, "connected_fraction": 0.8, "exponent": 4},
    "wet-frame": {"kappa": 2, "sw_onset": 0.35, "sw_end": 0.8, "crack_fraction": 0.3},
    "white": {"patch_radius": 3e-4},
}
PLUGIN = """
import labfit

@labfit.model("steps", {"porosity": labfit.Parameter(0, 500), "wave": labfit.Parameter(0, 500, at_least="porosity")})
def steps(sw, rock, porosity, wave):
    return 3000 + porosity * sw + wave * sw**2, 1900 + 100 * rock.porosity + 0 * sw
"""


@pytest.fixture(autouse=True)
def without_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def rms(result):
    return np.sqrt(np.mean((result.data - result.best_fit) ** 2))


def both_waves(sample):
    """The data and the independent variables of a fit to Vp and Vs together."""
    data = np.concatenate([sample.vp, sample.vs])
    return data, {"sw": np.tile(sample.sw, 2), "wave": np.repeat(["vp", "vs"], len(sample.sw))}


def drawn_fit(figure):
    (line,) = [line for axes in figure.axes for line in axes.lines if line.get_label() == "best fit"]
    return line.get_ydata()


@pytest.mark.parametrize("name", OWN_PARAMETERS)
def test_it_gives_what_predict_gives(name):
    model, values = labfit.lmfit_model(blank_rock(), model=name), FRAME | OWN_PARAMETERS[name]
    vp, vs = labfit.predict(blank_rock(), SW, model=name, parameters=values)
    assert isinstance(model, lmfit.Model)
    assert model.eval(sw=SW, wave="vp", **values) == pytest.approx(vp, rel=1e-12)
    assert model.eval(sw=[1, 1], wave=["vs", "Vp"], **values) == pytest.approx([vs[-1], vp[-1]], rel=1e-12)


@pytest.mark.parametrize("name", OWN_PARAMETERS)
def test_its_starts_lead_lmfit_to_the_truth(name):
    sample = labfit.load_sample(synthetic(noise=(0, 0), model=name, parameters=OWN_PARAMETERS[name]))
    model, (data, inputs) = labfit.lmfit_model(sample, model=name), both_waves(sample)
    for parameter in model.make_params().values():
        assert not parameter.vary or -np.inf < parameter.min < parameter.value < parameter.max < np.inf
    assert rms(model.fit(data, **inputs)) < 0.5


def test_labfit_s_own_fit_evaluates_the_same_function(monkeypatch):
    predict = RockModel._predict

    def faster(self, *arguments, **keywords):
        return {key: 1.01 * curve for key, curve in predict(self, *arguments, **keywords).items()}

    sample, settings = synthetic(noise=(0, 0)), {"parameters": TRUTH, "intervals": "none"}
    before = labfit.lmfit_model(sample, **settings).eval(sw=0.5, **FRAME)
    monkeypatch.setattr(RockModel, "_predict", faster)
    assert labfit.lmfit_model(sample, **settings).eval(sw=0.5, **FRAME) == pytest.approx(1.01 * before)
    assert labfit.fit(sample, **settings).values["mu_dry"] == pytest.approx(FRAME["mu_dry"] / 1.01**2)


def test_the_zone_keeps_its_order():
    params = labfit.lmfit_model(BOISE).make_params(sw_onset=0.6, zone_share=0.25)
    assert params["sw_end"].value == pytest.approx(0.7) and params["kappa"].max == 1e6
    bounded = labfit.lmfit_model(BOISE, parameters={"sw_end": {"min": 0.5, "max": 0.9}})
    for onset, share, end in [(0.2, 0, 0.5), (0.2, 0.5, 0.7), (0.7, 0.5, 0.8), (0.7, 1, 0.9)]:
        assert bounded.make_params(sw_onset=onset, zone_share=share)["sw_end"].value == pytest.approx(end)
    one_end = labfit.lmfit_model(BOISE, parameters={"sw_end": 0.8}).make_params()
    assert one_end["sw_onset"].max == 0.8 and "zone_share" not in one_end


@pytest.mark.parametrize("method", ["leastsq", "least_squares", "nelder", "powell", "lbfgsb"])
def test_a_local_method_stays_at_the_guess(method):
    model = labfit.lmfit_model(BOISE, **THESIS)
    params = model.guess(BOISE.vp, sw=BOISE.sw, wave="vp")
    result = model.fit(BOISE.vp, params, sw=BOISE.sw, wave="vp", method=method)
    assert rms(result) == pytest.approx(BOISE_RMS, abs=0.01)


def test_leastsq_can_leave_a_guess_that_is_on_a_bound():
    on_bound, inside = (synthetic(noise=(0, 0), parameters=TRUTH | {"kappa": kappa})["data"] for kappa in (1, 1.5))
    model = labfit.lmfit_model(blank_rock(), parameters=FRAME | TRUTH | {"kappa": {"min": 1}})
    params = model.guess(on_bound["vs"], sw=SW, wave="vs")
    assert params["kappa"].value == pytest.approx(1, abs=1e-4)
    assert model.fit(inside["vs"], params, sw=SW, wave="vs").best_values["kappa"] == pytest.approx(1.5, rel=1e-3)


def test_a_global_method_meets_no_nan():
    model = labfit.lmfit_model(BOISE, **THESIS | {"parameters": {"kappa": 1}})  # most fractions allow no frame
    result = model.fit(BOISE.vp, sw=BOISE.sw, method="differential_evolution", fit_kws={"seed": 0, "popsize": 8})
    least = labfit.fit(BOISE, **THESIS | {"parameters": {"kappa": 1}}).to_dict()["statistics"]["rms_vp"]
    assert least - 1e-6 < rms(result) < 1.5 * least
    assert not model.eval(model.make_params(connected_fraction=0.1), sw=SW).any()


def test_guess_takes_both_waves_and_gaps_and_hints():
    sample = labfit.load_sample(synthetic(noise=(0, 0)))
    model, (data, inputs) = labfit.lmfit_model(sample), both_waves(sample)
    data[[3, 30]] = np.nan
    params = model.guess(data, **inputs)
    assert {name: params[name].value for name in TRUTH} == pytest.approx(TRUTH, rel=1e-3)
    assert rms(model.fit(data, params, nan_policy="omit", **inputs)) < 0.01

    model.set_param_hint("kappa", value=3, vary=False)
    model.set_param_hint("sw_onset", value=0.1, max=0.2)
    params = model.guess(data, **inputs)
    assert (params["kappa"].value, params["sw_onset"].value) == pytest.approx((3, 0.2), abs=1e-4)


ONE_KAPPA = {"waves": "vp", "parameters": {"kappa": 1}}


@pytest.mark.parametrize(
    ("name", "hint", "as_setting"),
    [
        ("sw_end", {"max": 0.9}, {"max": 0.9}),
        ("sw_end", {"max": 0.6}, {"max": 0.6}),
        ("sw_end", {"value": 0.7, "vary": False}, 0.7),
        ("sw_onset", {"value": 0.2, "vary": False}, 0.2),
        ("k_dry", {"min": 0, "max": np.inf}, {"min": 1e9, "max": 3e10}),
    ],
    ids=str,
)
def test_a_hint_gives_the_fit_that_the_same_setting_does(name, hint, as_setting):
    expected = labfit.fit(BOISE, waves="vp", parameters={"kappa": 1, name: as_setting}).to_dict()["statistics"]
    model = labfit.lmfit_model(BOISE, **ONE_KAPPA)
    model.set_param_hint(name, **hint)
    params = model.guess(BOISE.vp, sw=BOISE.sw)
    result = model.fit(BOISE.vp, params, sw=BOISE.sw)
    assert result.init_fit == pytest.approx(result.best_fit, abs=0.05)
    assert (rms(result), result.nvarys) == pytest.approx((expected["rms_vp"], expected["k"]), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "hint"), [("zone_share", {"value": 0.2, "vary": False}), ("sw_end", {"expr": "sw_onset + 0.1"})]
)
def test_guess_refuses_a_constraint_that_it_cannot_follow(name, hint):
    model = labfit.lmfit_model(BOISE, **ONE_KAPPA)
    model.set_param_hint(name, **hint)
    assert f"cannot follow the hint on {name}" in refusal(model.guess, BOISE.vp, sw=BOISE.sw)


def test_a_start_for_the_zone_s_end_is_only_a_start():
    model, best = labfit.lmfit_model(BOISE, **ONE_KAPPA), labfit.fit(BOISE, **ONE_KAPPA).values
    guessed = model.guess(BOISE.vp, sw=BOISE.sw)
    for params, keywords in [
        (model.make_params(**best | {"sw_end": 0.7}), {}),
        (model.guess(BOISE.vp, sw=BOISE.sw, sw_end=0.7), {}),
        (guessed, {"sw_end": 0.7}),
    ]:
        result = model.fit(BOISE.vp, params, sw=BOISE.sw, **keywords)
        assert result.init_values["sw_end"] == pytest.approx(0.7)
        assert result.best_values["sw_end"] == pytest.approx(best["sw_end"], abs=1e-3)
    assert model.make_params(sw_end=0.2)["sw_end"].value == pytest.approx(0.2)  # below the onset's own start

    guessed["sw_end"].set(value=0.7, vary=False)
    by_hand = model.fit(BOISE.vp, guessed, sw=BOISE.sw)
    assert (by_hand.nvarys, by_hand.errorbars, by_hand.best_values["sw_end"]) == (3, True, 0.7)


def test_a_refit_in_place_plots_its_own_wave():
    result = labfit.lmfit_model(BOISE, model="patchy", frame="dry-point").fit(BOISE.vp, sw=BOISE.sw)
    result.fit(BOISE.vs, wave="vs")
    assert drawn_fit(result.plot()) == pytest.approx(BOISE.vs, rel=0.05)


def test_emcee_agrees_with_the_profile():
    sample = labfit.load_sample(synthetic(41) | {"errors": {"vp": "15 m/s"}})
    settings = {"waves": "vp", "parameters": FRAME | {"kappa": 2, "connected_fraction": 0.8}}
    model = labfit.lmfit_model(sample, **settings)
    params = model.guess(sample.vp, sw=sample.sw)
    sampler = {"steps": 400, "burn": 100, "nwalkers": 12, "seed": 1, "progress": False, "is_weighted": True}
    chain = model.fit(sample.vp, params, sw=sample.sw, weights=1 / 15, method="emcee", fit_kws=sampler).flatchain
    low, high = labfit.fit(sample, **settings).lmfit.intervals["sw_onset"]
    assert chain["sw_onset"].quantile([0.025, 0.975]).tolist() == pytest.approx([low, high], abs=0.25 * (high - low))


def test_it_composes_with_another_model():
    data = synthetic(noise=(0, 0))["data"]
    drift = lmfit.Model(lambda sw, drift: drift * sw**2)
    model = labfit.lmfit_model(blank_rock(), parameters=FRAME | TRUTH | {"kappa": {"min": 1, "value": 3}}) + drift
    result = model.fit(data["vs"] + 40 * SW**2, model.make_params(drift=1), sw=SW, wave="vs")
    assert (result.params["kappa"].value, result.params["drift"].value) == pytest.approx((2, 40), rel=1e-3)
    assert drawn_fit(result.plot()) == pytest.approx(result.best_fit)


def test_two_of_labfit_s_models_compose_under_a_prefix():
    first, second = labfit.lmfit_model(BOISE), labfit.lmfit_model(BOISE, model="wet-frame")
    expected = first.eval(first.make_params(), sw=SW) / second.eval(second.make_params(sw_onset=0.7), sw=SW)
    second.prefix = "wet_"
    ratio = first / second
    assert ratio.eval(ratio.make_params(wet_sw_onset=0.7), sw=SW) == pytest.approx(expected)


def test_a_constant_is_a_parameter_that_can_be_varied():
    stiffer = {"material": "water", "bulk_modulus": "2.6 GPa"}
    sample = labfit.load_sample(synthetic(noise=(0, 0), porosity=0.22, liquid=stiffer))
    model, (data, inputs) = labfit.lmfit_model(blank_rock(), parameters=FRAME | TRUTH), both_waves(sample)
    params = model.make_params()
    assert (params["porosity"].value, params["porosity"].vary) == (0.25, False)
    params["porosity"].vary = params["liquid_bulk_modulus"].vary = True
    best = model.fit(data, params, **inputs).best_values
    assert (best["porosity"], best["liquid_bulk_modulus"]) == pytest.approx((0.22, 2.6e9), rel=1e-5)


def test_a_frame_from_the_dry_point_follows_the_constants():
    model = labfit.lmfit_model(BOISE, model="patchy", frame="dry-point")
    params = model.make_params(mineral_density=2400, porosity=0.2)
    lighter = replace(BOISE, porosity=0.2, mineral=replace(BOISE.mineral, density=2400))
    values = {name: params[name].value for name in ("kappa", "connected_fraction")}
    assert model.eval(params, sw=SW) == pytest.approx(labfit.predict(lighter, SW, model="patchy", parameters=values)[0])
    assert model.eval(params, sw=0, wave="vs") == pytest.approx(1999)


@pytest.mark.parametrize("wave", ["vp", "vs"])
def test_a_result_plots_and_is_saved_with_its_wave(wave):
    model, data = labfit.lmfit_model(BOISE, model="patchy", frame="dry-point"), getattr(BOISE, wave)
    result = model.fit(data, model.guess(data, sw=BOISE.sw, wave=wave), sw=BOISE.sw, wave=wave)
    save_modelresult(result, "result.sav")
    for version in (result, load_modelresult("result.sav"), pickle.loads(pickle.dumps(result))):
        assert drawn_fit(version.plot()) == pytest.approx(data, rel=0.05)
        assert version.eval(sw=SW) == pytest.approx(model.eval(result.params, sw=SW, wave=wave))


def test_a_fit_is_a_result_of_that_model():
    fit = labfit.fit(BOISE, model="wet-frame")
    result, model = fit.lmfit, labfit.lmfit_model(BOISE, model="wet-frame")
    data, inputs = both_waves(BOISE)
    assert type(result.model) is type(model) and result.params.keys() == model.make_params().keys()
    assert model.eval(result.params, **inputs) == pytest.approx(result.best_fit)
    refit = result.model.fit(data, result.params, weights=result.weights, method="least_squares", **inputs)
    assert refit.chisqr == pytest.approx(result.chisqr, rel=1e-5)

    drawn = drawn_fit(result.plot(numpoints=100))
    assert np.isnan(drawn[len(BOISE.sw)]) and drawn[np.isfinite(drawn)] == pytest.approx(result.best_fit)
    save_modelresult(result, "fit.sav")
    assert load_modelresult("fit.sav").best_fit == pytest.approx(result.best_fit)


def test_a_result_keeps_the_habits_of_the_first_release():
    fit = labfit.fit(synthetic())
    result = fit.lmfit
    assert result.best_values == fit.values and result.var_names == list(fit.values)
    assert result.params["sw_end"].vary and result.params["sw_end"].stderr > 0
    changed = result.params.copy()
    changed["sw_end"].value = 0.9
    vs = labfit.predict(synthetic(), SW, parameters=fit.values | {"sw_end": 0.9})[1]
    assert result.eval(changed, sw=SW, wave=1, series=0) == pytest.approx(vs)
    assert result.eval(sw=[1, 1], wave=np.array([False, True])) == pytest.approx(result.best_fit[[20, 41]])
    everywhere = np.linspace(0, 1, result.ndata)
    vp = labfit.predict(synthetic(), everywhere, parameters=result.params.valuesdict())[0]
    assert result.model.eval(result.params, sw=everywhere) == pytest.approx(vp)
    inputs = {"sw": everywhere, "wave": "vp", "series": 0}
    assert result.model.fit(vp, result.params, **inputs).chisqr == pytest.approx(0, abs=1e-6)
    assert result.eval(changed, sw=0.85, wave="vp") < result.eval(sw=0.85, wave="vp")


def test_an_infinite_kappa_stays_infinite_in_the_result():
    locked = synthetic(noise=(0, 0), parameters=TRUTH | {"kappa": np.inf})
    locked["data"]["vs"] = locked["data"]["vs"] - 5 * SW  # slower than any κ allows
    fit = labfit.fit(locked, parameters=FRAME)
    assert fit.values["kappa"] == fit.lmfit.params["kappa"].value == np.inf


@pytest.mark.parametrize("errors", [{}, {"vp": "1 %", "vs": "1 %", "sw": 0.01}], ids=["plain", "errors in sw"])
def test_a_fit_pickles(errors):
    fit = labfit.fit(synthetic(9) | {"errors": errors}, model="brie")
    before_anything_is_asked = pickle.dumps(fit)
    expected = fit.to_dict(), fit.lmfit.conf_interval(["k_dry"], [1])
    for packed in (before_anything_is_asked, pickle.dumps(fit)):
        copy = pickle.loads(packed)
        assert (copy.to_dict(), copy.lmfit.conf_interval(["k_dry"], [1])) == expected


def test_the_model_pickles():
    model = pickle.loads(pickle.dumps(labfit.lmfit_model(BOISE, **THESIS)))
    assert rms(model.fit(BOISE.vp, model.guess(BOISE.vp, BOISE.sw), sw=BOISE.sw)) == pytest.approx(BOISE_RMS, abs=0.01)


def test_a_model_of_one_s_own_may_use_names_that_are_taken():
    exec(write("steps.py", PLUGIN).read_text(), {})
    model = labfit.lmfit_model(blank_rock(), model="steps", frame="dry-point")
    params = model.guess(3000 + 100 * SW + 300 * SW**2, sw=SW)
    values = [params[name].value for name in ("porosity", "parameter_wave", "wave_share", "rock_porosity")]
    assert values == pytest.approx([100, 300, 0.5, 0.25], rel=1e-4)
    assert model.eval(params, sw=0, wave="vs") == pytest.approx(1925)


def test_bad_input():
    model = labfit.lmfit_model(BOISE)
    params = model.make_params()
    assert "Choose from: vp, vs" in refusal(model.eval, params, sw=0.5, wave="p")
    assert "fraction" in refusal(model.fit, BOISE.vp, params, sw=100 * BOISE.sw)
    assert "in SI" in refusal(model.guess, BOISE.vp / 1000, sw=BOISE.sw)
    assert "one for each" in refusal(model.guess, BOISE.vp[1:], sw=BOISE.sw)
    assert "Did you mean 'kappa'" in refusal(model.guess, BOISE.vp, sw=BOISE.sw, kapa=2)
    assert "Did you mean 'theory'" in refusal(labfit.lmfit_model, BOISE, theroy="gassmann")
    assert "wave='vs'" in refusal(labfit.lmfit_model(BOISE, waves="vs").guess, BOISE.vs, sw=BOISE.sw)
    assert "unknown parameter 'porosity'" in refusal(labfit.fit, BOISE, parameters={"porosity": 0.2})
    assert "make_params" in refusal(model.eval, sw=0.5)
