"""Rankings, plug-ins and joint fits."""

import json

import numpy as np
import pytest
from support import ROOT, TRUTH, find, pdf_pages, refusal, sample_file, synthetic, write

import labfit

PLUGIN = """
import math
import numpy as np
import labfit

print("loading")

@labfit.model("looped", {"exponent": labfit.Parameter(1, 30)})
def looped(sw, rock, exponent):
    kl, kg = rock.liquid.bulk_modulus, rock.gas.bulk_modulus
    return rock.velocities(sw, rock.p_modulus(sw, np.array([(kl - kg) * math.pow(s, exponent) + kg for s in sw])))

@labfit.model("broken")
def broken(sw, rock):
    return 1 / 0
"""


@pytest.mark.parametrize(
    ("name", "vp", "vs", "rival"), [("spirit-river", 36, 23, (34, 114)), ("sierra-white-granite", 59, 26, (52, 81))]
)
def test_wet_frame_follows_the_shear_velocity(name, vp, vs, rival):
    write("spec.yaml", f"sample: {name}\nintervals: none\nfits: {{wet: {{model: wet-frame}}, thesis: }}")
    results = labfit.run("spec.yaml")
    wet, other = find(results, name, "wet"), find(results, name, "thesis")["statistics"]
    assert wet["statistics"]["rms_vp"] <= vp and wet["statistics"]["rms_vs"] <= vs
    assert wet["parameters"]["connected_fraction"]["value"] == 1
    assert wet["statistics"]["weight"] > 0.99
    assert (other["rms_vp"], other["rms_vs"]) == pytest.approx(rival, abs=1)


@pytest.mark.parametrize(
    ("model", "parameters"),
    [
        ("patchy-segregation", TRUTH),
        ("brie", {"kappa": 2, "connected_fraction": 0.8, "exponent": 4}),
        ("white", {"patch_radius": 3e-4}),
    ],
)
def test_the_true_model_ranks_first(model, parameters):
    table = labfit.run(synthetic(noise=(0.001, 0.001), model=model, parameters=parameters), intervals="none").to_frame()
    assert len(table) == 7 and table.weight.sum() == pytest.approx(1)
    assert table.label[table.weight.idxmax()] == model


def test_a_plugin_gets_everything_and_its_failure_stays_its_own(cli):
    write("mine.py", PLUGIN)
    write(
        "spec.yaml",
        "sample: boise-sandstone\ntheory: gassmann\nframe: dry-point\nfits:\n  mine: {model: looped}\n  bad: "
        "{model: broken}\n  brie: {model: brie, parameters: {connected_fraction: 1}}\n",
    )
    status, out, err = cli("fit", "spec.yaml", "--plugin", "mine.py", "--json", "--report", "none")
    mine, brie = json.loads(out)["fits"]
    assert status == 1 and "the model 'broken' failed: ZeroDivisionError" in err and "mine.py, line 15" in err
    assert mine["parameters"]["exponent"]["interval"] == pytest.approx(
        brie["parameters"]["exponent"]["interval"], rel=2e-3
    )
    assert mine["statistics"]["weight"] == pytest.approx(0.5, abs=1e-3)


def test_a_function_that_broadcasts_wrongly_is_looped():
    @labfit.model("mixing", {"slope": labfit.Parameter(0, 900, "m/s")})
    def mixing(sw, rock, slope):
        return 3000 + np.mean(slope) * sw, 1900 + 0 * sw

    sample = synthetic() | {"data": {"sw": [0, 0.2, 0.5, 1], "vp": [3000, 3040, 3100, 3200], "vs": [1900] * 4}}
    assert labfit.fit(sample, model="mixing", frame="dry-point").values["slope"] == pytest.approx(200)


def test_an_installed_package_s_model_is_found(monkeypatch):
    from labfit.models.plugins import load_entry_points

    write("site/their_models.py", PLUGIN)
    write("site/theirs-1.dist-info/METADATA", "Name: theirs\nVersion: 1\n")
    write("site/theirs-1.dist-info/entry_points.txt", "[labfit.models]\ntheirs = their_models\n")
    monkeypatch.syspath_prepend("site")
    load_entry_points.cache_clear()
    assert (
        labfit.fit("boise-sandstone", model="looped", frame="dry-point", intervals="none").to_dict()["model"]
        == "looped"
    )


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("x = (", "SyntaxError"),
        ("x = 1", "registers no model"),
        ("import labfit\nlabfit.model('uniform')(lambda sw, rock: 0)", "built in"),
    ],
)
def test_bad_plugins(cli, source, words):
    status, _, err = cli("fit", "boise-sandstone", "--plugin", write("bad.py", source))
    assert status == 2 and "bad.py" in err and words in err


def test_a_model_that_the_sample_cannot_feed_is_left_out(cli):
    status, out, err = cli("fit", sample_file(), "--report", "none", "--set", "intervals=none", "--verbose")
    assert status == 0 and "brie" in out and "'white' is left out: it needs permeability and frequency" in err
    assert "needs permeability" in refusal(labfit.fit, "core.yaml", model="white")


def test_the_beads_share_a_frame_and_one_dry_point():
    results = labfit.run("compare/glass-beads-joint")
    (fit,) = results.to_dict()["fits"]
    assert fit["samples"] == ["glass-beads-flow", "glass-beads-imbibition"]
    assert (fit["statistics"]["n"], fit["statistics"]["k"]) == (2 * (19 + 5), 4 + 2 + 2)
    assert fit["series"][0]["k_dry"] == fit["series"][1]["k_dry"] == fit["parameters"]["k_dry"]["value"]
    assert "κ of glass-beads-flow" in " ".join(pdf_pages(results.report("joint.pdf")))


def test_a_joint_fit_recovers_what_is_shared():
    for name, zone in (("a", {}), ("b", {"sw_onset": 0.12, "sw_end": 0.55})):
        sample = synthetic(noise=(0, 0), parameters=TRUTH | zone)
        write(
            f"{name}.yaml",
            json.dumps(sample | {"data": {key: column.tolist() for key, column in sample["data"].items()}}),
        )
    write(
        "joint.yaml", "samples: [a.yaml, b.yaml]\nshared: [kappa, connected_fraction, k_dry, mu_dry]\nintervals: none\n"
    )
    parameters = labfit.run("joint.yaml").to_dict()["fits"][0]["parameters"]
    assert [parameters[name]["value"] for name in ("kappa", "a.sw_end", "b.sw_onset")] == pytest.approx(
        [2, 0.8, 0.12], rel=1e-3
    )
    write("joint.yaml", "samples: [a.yaml, b.yaml]\nshared: [kapa]\n")
    assert "Did you mean 'kappa'" in refusal(labfit.run, "joint.yaml")


def test_every_bundled_spec_is_sound():
    from labfit.analysis.setup.plan import make_plan

    plan = make_plan(["compare"], {})
    assert not plan.refused and len(plan.tasks) == 10 * len(list((ROOT / "datasets").glob("*.yaml"))) + 1
