"""What labfit 1.1 and 1.2 pickled still loads, and what is pickled now is plain data."""

import contextlib
import lzma
import pathlib
import pickle
import pickletools
import sys

import pytest
from support import DATA, FITTING_CASES, GASSMANN, HERTZ_MINDLIN, noted, synthetic, write

import labfit


@pytest.fixture
def paths_of_linux(monkeypatch):
    """1.1 pickled its system's kind of path, and these pickles were made on Linux."""
    if sys.platform == "win32":
        monkeypatch.setattr(pathlib, "PosixPath", pathlib.WindowsPath)


def test_a_sample_and_a_fit_that_1_1_pickled_still_predict(paths_of_linux):
    sample, fit = pickle.loads((DATA / "1.1-sample-and-fit.pickle").read_bytes())
    assert sample.vp.tolist() == labfit.load_sample("boise-sandstone").vp.tolist()
    assert fit.predict(sample.sw)["vp"].tolist() == pytest.approx(sample.vp, abs=10)


@pytest.mark.filterwarnings("error:This fit of labfit 1.1")
def test_so_do_a_fit_that_was_used_a_law_a_plug_in_and_results(paths_of_linux):
    """The file also has what 1.1 itself gave for each."""
    saved = pickle.loads(lzma.decompress((DATA / "1.1-more-pickles.xz").read_bytes()))
    for name, fit in saved["fits"].items():
        conditions = {"effective_pressure": 1e7} if name == "law" else {}
        assert isinstance(fit, labfit.Fit) and fit.values == pytest.approx(saved["values"][name], rel=1e-3)
        with pytest.warns(UserWarning, match="partly full") if conditions else contextlib.nullcontext():
            assert fit.predict(0.5, **conditions)["vp"].tolist() == pytest.approx(saved["vp"][name], abs=0.05)
        assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()
    assert saved["fits"]["used"].lmfit.params["kappa"].max == 5
    assert saved["results"].fits[0].values == saved["values"]["plug-in"] and saved["results"].report("old.pdf").exists()

    sample = saved["sample"]
    assert sample.warnings == saved["warnings"]
    assert noted(labfit.fit(sample, intervals="none").to_dict(), "pressures-as-one")
    assert not noted(labfit.fit(sample, frame="pressure", intervals="none").to_dict(), "pressures-as-one")


def test_every_kind_of_thing_that_1_2_pickled_still_loads():
    """The file also has what 1.2 itself predicted."""
    saved = pickle.loads(lzma.decompress((DATA / "1.2-pickles.xz").read_bytes()))
    for name, fit in saved["fits"].items():
        predicted = fit.predict(1, **saved["conditions"][name]).loc[0, ["vp", "vp_low", "vp_high"]]
        assert fit.values == saved["values"][name]
        assert predicted.tolist() == pytest.approx(saved["predicted"][name], abs=0.05)
    again = labfit.fit(saved["sample"], model="uniform", **GASSMANN)
    assert again.values == pytest.approx(saved["results"].fits[0].values, rel=1e-4)
    assert saved["results"].report("old.pdf").exists()


def names_in(packed):
    texts = [argument for _, argument, _ in pickletools.genops(packed) if isinstance(argument, str)]
    return {text for text in texts if text.startswith(("labfit.", "pathlib", "lmfit.", "pydantic"))}


def test_a_pickle_names_nothing_of_labfit_s_but_one_module():
    sample = labfit.load_sample("boise-sandstone")
    fit = labfit.fit(sample, model="brie", intervals="none")
    assert fit.lmfit and len(fit.predict())  # neither may add to what is pickled
    plugin = write("contacts.py", HERTZ_MINDLIN)
    results = labfit.run(
        FITTING_CASES / "sand-pack.yaml", plugins=plugin, frame="hertz-mindlin", model="uniform", **GASSMANN
    )
    packed = pickle.dumps([sample, fit, fit.values, results, results.fits[0]])
    assert names_in(packed) == {"labfit.pickles"}

    plugin.unlink()
    sample_again, fit_again, values, results_again, saved = pickle.loads(packed)
    assert sample_again.to_frame().equals(sample.to_frame()) and sample_again.notes_found == sample.notes_found
    assert fit_again.to_dict() == fit.to_dict() and results_again.to_dict() == results.to_dict()
    assert labfit.predict(sample, 0.5, parameters=values) == labfit.predict(sample, 0.5, parameters=fit.values)
    assert saved.predict(1, effective_pressure="7 MPa").equals(results.fits[0].predict(1, effective_pressure="7 MPa"))


def test_a_pickled_posterior_keeps_all_its_draws():
    fit = labfit.fit(synthetic(), model="patchy", intervals="posterior", frame="dry-point", theory="gassmann")
    assert pickle.loads(pickle.dumps(fit)).draws.equals(fit.draws)
