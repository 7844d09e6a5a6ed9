"""`vary`, the standard choices, and other values for a constant."""

import dataclasses
import math
import pickle
from pathlib import Path

import openpyxl
import pytest
from support import GASSMANN, bundled, noted, pdf_pages, refusal, synthetic, write

import labfit

QUICK = GASSMANN | {"model": "brie", "intervals": "none"}
BENCH = """mineral: quartz
liquid: water
gas: air
temperature: {temperature}
plug: {{length: {length}, diameter: 38 mm, dry_mass: 120 g, saturated_mass: 131.3 g}}
delay: {{vp: {delay}}}
data: |
  Mass (g),tp (us),ts (us)
  120,16.7,26.3
  123,16.8,26.6
  126,16.6,26.9
  129,15.9,27.2
  131.3,14.8,27.5
"""
AS_STATED = {"temperature": "20 C", "length": "50 mm", "delay": "0.4 us"}


@pytest.fixture(scope="module")
def boise():
    return labfit.run("boise-sandstone")


def test_each_choice_is_the_fit_that_one_would_make_with_it():
    file = bundled("boise-sandstone")
    softer = file | {"mineral": file["mineral"] | {"bulk_modulus": "33 GPa"}}
    by_hand = {
        "solid: mineral": labfit.fit(file, solid="mineral"),
        "kappa: 2": labfit.fit(file, parameters={"kappa": 2}),
        "exclude: 2, 3": labfit.fit(file, exclude=[2, 3]),
        "mineral.bulk_modulus: 33 GPa": labfit.fit(softer),
    }
    vary = {"solid": "mineral", "kappa": [2], "exclude": [[2, 3]], "mineral.bulk_modulus": [33e9]}
    table = labfit.fit(file).sensitivity(vary)
    assert list(table.index) == list(by_hand)
    for label, fit in by_hand.items():
        expected = fit.values | {"aicc": fit.to_dict()["statistics"]["aicc"]}
        assert table.loc[label, list(expected)].to_dict() == pytest.approx(expected, rel=1e-3)
    assert table["delta_aicc"].isna().tolist() == [False, False, True, False]


def test_the_best_fit_of_a_bare_sample_gets_the_standard_choices(boise):
    (fit,) = [fit for fit in boise.to_dict()["fits"] if fit["sensitivity"]]
    assert fit["label"] == "patchy-segregation"
    assert {choice["key"] for choice in fit["sensitivity"]["choices"]} == {"theory", "solid", "transition"}
    assert noted(fit, "other-choices", "The connected fraction depends on 'solid' and 'theory' more than on the data.")
    assert not noted(fit, "other-choices", "zone")
    (line,) = [line for line in repr(boise).splitlines() if line.startswith("Connected fraction")]
    assert line.endswith(" to 1") and "Under other choices" in repr(boise)


def test_a_choice_that_fits_far_worse_does_not_count(boise):
    table = boise["patchy-segregation"].sensitivity()
    row = boise.to_frame().set_index("label").loc["patchy-segregation"]
    counted = [*table["k_dry"][table["aicc"] <= row["aicc"] + 10], row["k_dry"]]
    assert (row["k_dry_choices_low"], row["k_dry_choices_high"]) == pytest.approx((min(counted), max(counted)))
    assert table["k_dry"].max() > 1.02 * max(counted)
    assert table.loc["theory: gassmann", "kappa"] == math.inf > row["kappa_choices_high"]  # which that does not fit


def test_one_that_fits_far_better_is_named():
    sample = synthetic(
        12, (0.0005, 0.0005), model="brie", parameters={"exponent": 4, "kappa": 1, "connected_fraction": 1}
    )
    (fit,) = labfit.run(sample, **QUICK, vary={"theory": "biot-high-frequency"}).to_dict()["fits"]
    assert noted(fit, "better-choice", "With 'theory: biot-high-frequency'")


def test_on_a_few_rows_the_small_sample_term_alone_rules_no_choice_out_or_in():
    sample = synthetic(5, model="uniform", parameters={"kappa": 3, "connected_fraction": 0.8})
    for own, other in [("gassmann", "biot-high-frequency"), ("biot-high-frequency", "gassmann")]:
        results = labfit.run(sample, model="brie", theory=own, vary={"theory": other})
        (fit,) = results.to_dict()["fits"]
        assert abs(fit["sensitivity"]["choices"][0]["gap"]) > 10
        assert not noted(fit, "better-choice") and "k_dry_choices_low" in results.to_frame()


def test_a_range_is_given_only_if_a_choice_counts_and_takes_in_all_that_fits_equally_well():
    settings = {"model": "patchy-segregation", "intervals": "none"}
    assert "k_dry_choices_low" not in labfit.run("boise-sandstone", **settings, vary={"solid": "raymer"}).to_frame()
    sample = synthetic([0, 0.1, 0.2, 0.3, 0.5, 0.6, 0.85, 0.9, 0.95, 1], noise=(0, 0))
    row = labfit.run(sample, **settings, vary={"exclude": [[5, 6]]}).to_frame().iloc[0]
    assert (row["sw_onset_choices_low"], row["sw_onset_choices_high"]) == pytest.approx((0.3, 0.85), abs=0.01)


def test_one_value_may_not_stand_for_those_of_several_plugs():
    spec = {"samples": [synthetic(8, porosity=0.2), synthetic(8, porosity=0.25)], "shared": "exponent"}
    assert "differ in the porosity" in refusal(labfit.run, spec, **QUICK, vary={"porosity": 0.22})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set=liquid=water"], "only in the sample file"),
        (["--vary=errors.vp=5,10"], "only in the sample file"),
        (["--set=porosity=25±1%"], "give the value alone"),
        (["--test=kappa=inf,connected_fraction=1"], "takes one KEY=VALUE"),
        (["--test=porosity=20%"], "Use --vary"),
        (["--vary=solid=raymer", "--set=vary={}"], "Keep one"),
    ],
)
def test_an_option_that_is_at_fault_is_refused_with_its_cure(cli, options, words):
    status, _, err = cli("fit", "boise-sandstone", *options)
    assert status == 2 and words in err


def test_a_spec_and_an_empty_vary_get_none():
    for results in (
        labfit.run({"sample": "boise-sandstone"}, **QUICK),
        labfit.run("boise-sandstone", **QUICK, vary={}),
    ):
        assert results.fits[0].to_dict()["sensitivity"] is None


def test_the_choices_go_into_every_output(cli):
    options = ["--vary=solid=raymer,mineral", "--vary=porosity=25%", "--tables=xlsx", "--tables=latex", "--figures=svg"]
    status, out, _ = cli("fit", "boise-sandstone", "--set=model=patchy-segregation", "--name=b", *options)
    pdf, labels = " ".join(pdf_pages("reports/b.pdf")), ["solid: raymer", "solid: mineral", "porosity: 25 %"]
    figure = Path("reports/b.figures/boise-sandstone-choices.svg").read_text("utf-8")
    assert status == 0 and all(label in text for label in labels for text in (out, pdf, figure))
    assert "repeated with the softening of the solid and the porosity changed" in pdf
    assert [row[2] for row in openpyxl.load_workbook("reports/b.tables.xlsx")["Other choices"].values][1:] == labels
    assert "solid: mineral" in Path("reports/b.tables.tex").read_text("utf-8")


@pytest.mark.parametrize(
    ("key", "blank", "value"),
    [("plug.length", "length", "50.5 mm"), ("delay.vp", "delay", "0.6 us"), ("temperature", "temperature", "60 C")],
)
def test_all_that_was_worked_out_from_a_constant_follows_it(cli, key, blank, value):
    write("core.yaml", BENCH.format(**AS_STATED))
    expected = labfit.fit(write("edited.yaml", BENCH.format(**AS_STATED | {blank: value})), **QUICK).values
    as_stated = labfit.fit("core.yaml", **QUICK)
    assert as_stated.values != pytest.approx(expected, rel=1e-3)
    assert as_stated.sensitivity({key: value}).iloc[0][list(expected)].to_dict() == pytest.approx(expected)

    options = ["--set=model=brie", "--set=theory=gassmann", "--set=connected_fraction=1", "--report=none"]
    assert "is set to" in cli("fit", "core.yaml", f"--set={key}={value}", *options)[2]
    assert labfit.load_results("reports/core.results.json").fits[0].values == pytest.approx(expected, rel=1e-5)
    assert "only from its sample file" in refusal(pickle.loads(pickle.dumps(as_stated)).sensitivity, {key: value})


def test_a_constant_that_is_set_wins_over_the_table_s_and_keeps_its_error():
    data = synthetic(8)["data"] | {"Porosity (%)": ["25 ± 1"] * 8}
    sample = {key: value for key, value in synthetic().items() if key != "porosity"} | {"data": data}
    saved = labfit.run(sample, **QUICK, porosity="20 %", vary={}).to_dict()["samples"]["sample"]
    assert (saved["porosity"], saved["uncertainties"]) == (0.2, {"porosity": pytest.approx(0.01)})
    assert saved["warnings"][0] == "The porosity is set to 20 %, in place of 25 %." and not saved["verdicts"]


def test_a_sample_that_a_program_has_changed_keeps_those_changes():
    sample = labfit.load_sample("boise-sandstone")
    fit = labfit.fit(dataclasses.replace(sample, vs=1.02 * sample.vs), **QUICK)
    assert fit.sensitivity({"porosity": sample.porosity})["mu_dry"].item() == pytest.approx(fit.values["mu_dry"])


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"solids": "raymer"}, "vary.solids: unknown key 'solids'. Did you mean 'solid'?"),
        ({"solid": ["raymer", "rock"]}, "vary.solid: unknown solid 'rock'"),
        ({"solid": []}, "vary.solid"),
        ({"mineral.bulk": 1}, "Did you mean 'mineral.bulk_modulus'?"),
        ({"porosity": "120 %"}, "vary.porosity: '120 %' is impossible"),
        ({"mineral.bulk_modulus": "5 GPa"}, "stiffer than its mineral allows"),
        ({"plug.length": "5 cm"}, "changes nothing"),
        ({"temperature": "50 C"}, "changes nothing"),
        ({"sw_end": 0.9}, "has no sw_end"),
        ({"intervals": "bootstrap"}, "moves no parameter"),
    ],
)
def test_a_choice_that_is_at_fault_is_refused(vary, words):
    assert words in refusal(labfit.run, "boise-sandstone", **QUICK, vary=vary)
