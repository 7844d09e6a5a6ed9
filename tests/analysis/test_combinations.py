"""Rules that hold whatever features meet in a fit. A new feature belongs in `experiments.py`.

LABFIT_SEEDS=300 draws that many experiments.
"""

import os

import numpy as np
import pandas as pd
import pytest
from experiments import draw, run

import labfit
from labfit.fitting import simulated_test

SEEDS = range(int(os.environ.get("LABFIT_SEEDS", 8)))
STATISTICS = ("n", "k", "rms_vp", "rms_vs", "chi2", "aicc", "weight", "cv_vp")
SAME = 2e-5  # relative. With the samples in another order, the search takes another path to the same place


def numbers(results, experiment, ids=None):
    """All that a user would quote, under keys that owe nothing to the plugs' names or order. `ids` are the plugs'."""
    ids = ids or [plug.name for plug in experiment.plugs]
    found = {}
    for fit in (fit.to_dict() for fit in results.fits if set(fit.samples) == set(ids)):
        label = fit["label"].split()[0]
        found |= {(label, key): fit["statistics"][key] for key in STATISTICS}
        found[label, "adequate"] = fit["adequate"]
        for name, parameter in fit["parameters"].items():
            sample_id, _, own_name = name.rpartition(".")
            key = label, ids.index(sample_id) if sample_id else None, own_name
            found[key] = parameter["value"]
            for end, value in zip(("low", "high"), parameter["interval"] or (), strict=False):
                found[*key, end] = value
        for series in fit["series"]:
            for key in ("k_dry", "mu_dry"):
                found[label, ids.index(series["sample"]), "frame", key] = series[key]
    for i, sample_id in enumerate(ids):
        answer = results.answers[sample_id]
        found |= {("answer", i, label.split()[0]): 1 for label in filter(None, [answer["best"], *answer["tied"]])}
        found["answer", i, "adequate"] = answer["adequate"]
        pairs = results.dry_and_wet[results.dry_and_wet["sample"] == sample_id]
        for key in ("k_excess", "mu_change", "k_excess_error"):
            found |= {("pairs", i, key, rank): value for rank, value in enumerate(sorted(pairs[key]))}
    assert found
    return {key: float(value) for key, value in found.items() if value is not None}


def assert_same(found, expected):
    assert found.keys() == expected.keys(), found.keys() ^ expected.keys()
    moved = {key: (value, found[key]) for key, value in expected.items() if found[key] != pytest.approx(value, SAME)}
    assert not moved, str(moved)


def set_aside(results, experiment):
    """Each such value's plug, observable and row, which is None for the `dry:` of a sample file."""
    values = set()
    for series in results.to_dict()["fits"][0]["series"]:
        ((i, plug),) = [(i, plug) for i, plug in enumerate(experiment.plugs) if plug.name == series["sample"]]
        for key, rows in series["set_aside"].items():
            values |= {(i, key, plug.rows.index[row - 1] if row else None) for row in rows}
    return values


def with_values(experiment, values, factor):
    changed = experiment.changed()
    for i, key, row in values:
        if row is None:
            changed.plugs[i].dry[key] *= factor
        else:
            changed.plugs[i].rows.loc[row, key] *= factor
    return changed


def check_excluded_rows(experiment, results, rng):
    if "excluded" not in experiment.features:
        return
    changed = experiment.changed()
    for plug in changed.plugs:
        for key in plug.rows:
            if key == "sw":
                plug.rows.loc[plug.excluded, key] = [0, rng.random()]
            elif key == "fluid":
                plug.rows.loc[plug.excluded, key] = "heptane"
            elif key != "Pp (MPa)":  # which may decide the pressure of the file's own fluids
                plug.rows.loc[plug.excluded, key] *= 0.8
    assert_same(numbers(run(changed, "excluded"), changed), numbers(results, experiment))


def check_values_set_aside(experiment, results, rng):
    """The fit is the one without them. So they may be anything, for as long as it is they that are set aside."""
    values = set_aside(results, experiment)
    if not values:
        return
    expected = numbers(results, experiment)
    blanked = with_values(experiment, values, np.nan)
    del blanked.settings["outliers"]
    for plug in blanked.plugs:  # or reading would drop the row, and the others would be counted differently
        is_blank = plug.rows.filter(["vp", "vs", "inverse_qp"]).isna().all(axis=1)
        plug.rows = plug.rows[~is_blank]
    assert_same(numbers(run(blanked, "blanked"), blanked), expected)

    further_off = with_values(experiment, {value for value in values if value[1] == "vp"}, rng.uniform(1.2, 1.25))
    refitted = run(further_off, "further off")
    assert {value for value in values if value[1] == "vp"} <= set_aside(refitted, further_off)
    if set_aside(refitted, further_off) == values:
        assert_same(numbers(refitted, further_off), expected)


def check_order_and_names(experiment, results, rng):
    changed = experiment.changed()
    for plug, name in zip(changed.plugs, ["z.1", "Gülpen 7", "b"], strict=False):
        plug.name, plug.rows = name, plug.rows.sample(frac=1, random_state=rng)
    ids = [plug.name for plug in changed.plugs]
    changed.plugs.reverse()
    assert_same(numbers(run(changed, "shuffled"), changed, ids), numbers(results, experiment))


def check_errors_of_zero(experiment, results, rng):
    if "typical constants" in experiment.features:  # there a zero says that no typical error applies
        return
    changed = experiment.changed()
    changed.zero_errors = True
    assert_same(numbers(run(changed, "zero"), changed), numbers(results, experiment))


def check_constants_by_plug(experiment, results, rng):
    if experiment.features & {"typical constants", "errors in Sw"}:  # which are slow, and no matter of reading
        return
    changed = experiment.changed()
    changed.by_plug = True
    ids = [f"{plug.name}-own" for plug in changed.plugs]
    assert_same(numbers(run(changed, "by plug"), changed, ids), numbers(results, experiment))


def check_saving_and_merging(experiment, results, rng):
    """The second run has other rocks under the same names."""
    other = experiment.changed()
    other.settings["intervals"] = "none"
    for plug in other.plugs:
        plug.rows["vp"] *= 1.01
    paths = [run(other, "other").save("other.results.json"), results.save("own.results.json")]
    assert labfit.load_results(paths[1]).to_dict() == results.to_dict()

    merged, ids = labfit.load_results(*paths), [f"{plug.name}-2" for plug in experiment.plugs]
    assert numbers(merged, experiment, ids) == numbers(results, experiment)
    fit, renamed = results.fits[0], next(fit for fit in merged.fits if fit.samples == ids)
    for plug, new_id, series in zip(experiment.plugs, ids, fit.to_dict()["series"], strict=True):
        conditions = {
            key: plug.rows[key].to_numpy() for key in ("sw", "frequency", "effective_pressure") if key in plug.rows
        }
        fluids = results._record.samples[plug.name].fluid_names or None
        curve = renamed.predict(**conditions, fluid=fluids, sample=new_id)
        pd.testing.assert_frame_equal(curve, fit.predict(**conditions, fluid=fluids, sample=plug.name))
        assert curve["vp"].tolist() == pytest.approx(series["predicted"]["vp"], rel=SAME)
        if len(ids) == 1 and not fluids:
            vp, _ = labfit.predict(f"as drawn/{plug.name}.yaml", **conditions, parameters=renamed.values)
            assert vp.tolist() == pytest.approx(series["predicted"]["vp"], rel=SAME)


def check_refitting_and_questions(experiment, results, rng):
    """From the results alone. A choice that changes nothing moves nothing, and holding the best value costs nothing."""
    best = results.fits[0].values
    name = next(name for name in best if name.endswith(("exponent", "sw_onset", "layer_period")))
    questions = {"vary": {"mineral.bulk_modulus": "37 GPa"}}
    if len(experiment.plugs) == 1:
        questions["tests"] = {"held": {"parameters": {name: best[name]}}}
    else:
        questions["tests"] = (
            {"shared": {"shared": name.rpartition(".")[2]}} if "intervals" in experiment.features else {}
        )
    again = labfit.run(results.save("saved.results.json"), **questions)
    assert_same(numbers(again, experiment), numbers(results, experiment))

    fit = again.to_dict()["fits"][0]
    (choice,) = fit["sensitivity"]["choices"]
    assert choice["values"] == pytest.approx({name: best[name] for name in choice["values"]}, rel=1e-3)
    assert fit["tests"].keys() == questions["tests"].keys()
    for kind, test in fit["tests"].items():
        assert test["gain"] == pytest.approx(0, abs=0.3) if kind == "held" else test["gain"] > -0.01


@pytest.mark.filterwarnings("error:.*interpolated", "ignore:.*beyond")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_rules_hold_for_any_mixture_of_features(seed, monkeypatch):
    monkeypatch.setattr(simulated_test, "_MOST_SIMULATIONS", 2)
    experiment = draw(seed)
    print(sorted(experiment.features), experiment.settings)
    results = run(experiment, "as drawn")
    assert results.to_dict()["failures"] == []
    for check in (
        check_excluded_rows,
        check_values_set_aside,
        check_order_and_names,
        check_errors_of_zero,
        check_constants_by_plug,
        check_saving_and_merging,
        check_refitting_and_questions,
    ):
        check(experiment, results, np.random.default_rng(seed))
