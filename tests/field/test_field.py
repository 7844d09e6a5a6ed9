"""The four field studies, as a user runs them."""

import json

import lasio
import numpy as np
import pytest
import yaml
from support import ROOT, outside, pdf_pages, refusal, write

import labfit
from labfit import physics
from labfit.field.studies import STUDIES
from labfit.physics import synthetics
from labfit.report.field.field_report import PAGES

LOG_STUDY = {"study": "well-log", "mineral": "quartz", "liquid": "water", "gas": {"bulk_modulus": 2e7, "density": 60}}
SHALE = {"vp": 2600, "vs": 1200, "density": 2300}
COLUMN = {
    "study": "time-lapse", "sample": "boise-sandstone", "above": SHALE, "wavelet": "ricker", "frequency": 25,
    "water": {"bulk_modulus": 2.25e9, "density": 1000}, "gas": {"bulk_modulus": 4e7, "density": 150},
}  # fmt: skip


def example(name, without=()):
    """A bundled study as a mapping, less some of its keys."""
    study = yaml.safe_load((ROOT / "datasets" / "field" / f"{name}.yaml").read_text(encoding="utf-8"))
    return {key: value for key, value in study.items() if key not in without}


@pytest.mark.parametrize("kind", STUDIES)
def test_each_study_has_pages_an_example_and_a_manual(kind):
    assert kind in PAGES
    assert example(kind)["study"] == kind
    assert (ROOT / "docs" / f"field-{kind}.md").exists()


@pytest.mark.parametrize("name", ["capillary", "three-phase", "steam-flood", "well-log", "time-lapse"])
def test_each_example_runs_by_name(cli, name):
    status, out, _ = cli("field", name, "--json", "-o", "out")
    study = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and study["format"] == 1
    column_lengths = [len(column) for column in study["table"].values()]
    assert len(set(column_lengths)) == 1

    first_page = pdf_pages(f"out/{name}.pdf")[0]
    assert study["conclusion"][:12] in first_page
    is_made_up = name in ("well-log", "time-lapse")
    assert ("made up" in first_page) == is_made_up

    csv_lines = np.loadtxt(f"out/{name}.study.csv", str, delimiter=",", encoding="utf-8-sig")
    assert len(csv_lines) == column_lengths[0] + 1


def test_capillary_inputs():
    study = example("capillary")
    assert "irreducible saturation of the whole is 0.4514" in refusal(labfit.run_study, study | {"sw": [0.3]})
    study["lithologies"] = {
        "one": {
            "sample": "boise-sandstone",
            "fraction": 1,
            "irreducible_saturation": 0.2,
            "threshold_pressure": "5 kPa",
        }
    }
    row = labfit.run_study(study | {"sw": 0.6}).to_frame().iloc[0]
    assert row.capillary_pressure == pytest.approx(5e3 * 2 ** (1 / 0.9))
    assert row.vp_lower == pytest.approx(row.vp_uniform) == row.vp_upper
    assert row.density * row.vs_lower**2 == pytest.approx(7.845e9, rel=1e-3)  # the thesis's Table 24
    study["lithologies"]["one"]["fraction"] = 0.7
    assert "add up to 0.7" in refusal(labfit.run_study, study)


def test_the_frame_follows_its_table_and_is_not_extrapolated():
    study = example("steam-flood", without=["k_dry", "mu_dry"])
    study |= {
        "frame": "Effective pressure (MPa), k_dry (GPa), mu_dry (GPa)\n5, 1, 1\n25, 3, 2",
        "overburden_pressure": "30 MPa",
        "temperature": "20 C",
    }
    depletion = {"before": {"pore_pressure": "20 MPa"}, "after": {"pore_pressure": "10 MPa"}}
    table = labfit.run_study(study | {"states": depletion}).to_frame()
    assert (table.density * table.vs**2).round().unique() == pytest.approx([1.25e9, 1.75e9])
    beyond_the_table = {"a": {"pore_pressure": "1 MPa"}}
    assert "outside the frame's table" in refusal(labfit.run_study, study | {"states": beyond_the_table})


def test_a_pressure_that_is_left_out_is_not_guessed_in_silence():
    study = example("steam-flood", without=["pore_pressure"])
    assert "taken at 1 atm" in repr(labfit.run_study(study))
    one_left_out = {"a": {"pore_pressure": "9 MPa"}, "b": {}}
    assert "has no pore_pressure" in refusal(labfit.run_study, study | {"states": one_left_out})
    assert "frame does not follow the pressure" in repr(labfit.run_study("three-phase"))


def test_a_fixed_frame_is_named_if_only_the_overburden_changes():
    burial = {"shallow": {"overburden_pressure": "10 MPa"}, "deep": {"overburden_pressure": "30 MPa"}}
    assert "frame does not follow" in repr(labfit.run_study(example("steam-flood") | {"states": burial}))
    assert "frame does not follow" not in repr(labfit.run_study("steam-flood"))


@pytest.mark.parametrize(
    ("gas", "words"),
    [
        ({"bulk_modulus": "0.03 GPa", "density": 150}, "gas is given by its values"),
        ({"material": "methane", "pore_pressure": "15 MPa"}, "gas keeps its own pore_pressure"),
        ({"material": "methane", "bulk_modulus": "0.03 GPa"}, "gas keeps its own bulk_modulus"),
    ],
)
def test_a_fluid_that_does_not_follow_the_pressure_is_named(gas, words):
    cells = "thickness (m), sw_base, pressure_base (MPa), pressure_monitor (MPa)\n30, 0.5, 15, 5"
    for study in (example("three-phase"), COLUMN | {"cells": cells, "temperature": "60 C"}):
        assert words in " ".join(labfit.run_study(study | {"gas": gas}).to_dict()["warnings"])
        cured = " ".join(labfit.run_study(study | {"gas": "methane"}).to_dict()["warnings"])
        assert "gas keeps" not in cured and "gas is given" not in cured


def test_forward_then_inverse_gives_the_frame_back():
    rng = np.random.default_rng(0)
    count = 5000
    porosity = rng.uniform(0.03, 0.4, count)
    sw = rng.random(count)
    k_mineral = rng.uniform(25e9, 80e9, count)
    k_dry = (1 - porosity) * k_mineral * rng.uniform(0.02, 0.9, count)
    mu = rng.uniform(0.5e9, 30e9, count)
    k_liquid = rng.uniform(1e9, 3e9, count)
    k_gas = 10 ** rng.uniform(5, 8, count)
    rock = {"k_mineral": k_mineral, "porosity": porosity}

    k_fluid = physics.reuss([sw, 1 - sw], [k_liquid, k_gas])
    k_uniform = physics.gassmann(k_fluid, k_dry=k_dry, **rock)
    assert physics.dry_modulus_uniform(k_uniform, k_fluid=k_fluid, **rock) == pytest.approx(k_dry)

    patch_moduli = [physics.gassmann(k_patch, k_dry=k_dry, **rock) + 4 / 3 * mu for k_patch in (k_liquid, k_gas)]
    m_patchy = physics.reuss([sw, 1 - sw], patch_moduli)
    inverted = physics.dry_modulus_patchy(m_patchy, sw=sw, mu_dry=mu, k_liquid=k_liquid, k_gas=k_gas, **rock)
    assert inverted == pytest.approx(k_dry)


def test_the_made_up_log_is_classed_as_it_was_made(cli):
    table = labfit.run_study("well-log").to_frame()
    for top, bottom, pattern in ((1000, 1010, "either"), (1010, 1030, "uniform"), (1030, 1050, "patchy")):
        zone = table[(table.depth >= top) & (table.depth < bottom)]
        assert set(zone.pattern) == {pattern}
        assert zone.vp_brine.mean() == pytest.approx(table.vp[table.sw == 1].mean(), rel=0.01)

    brine_filled = 2650 * (1 - table.porosity) + 1012.7 * table.porosity
    assert table.density_brine.to_numpy() == pytest.approx(brine_filled.to_numpy(), abs=0.1)

    assert cli("field", "well-log", "--report", "none")[0] == 0
    las = lasio.read("reports/well-log.study.las")
    assert las["VP_BRINE"] == pytest.approx(table.vp_brine.to_numpy()) and np.isnan(las["K_DRY_PATCHY"]).any()
    again = example("well-log") | {"log": "reports/well-log.study.las"}
    assert labfit.run_study(again).to_frame().pattern.tolist() == table.pattern.tolist()


LAS = """~V
VERS. 2.0 :
WRAP. NO :
~W
STRT.F 3000 :
NULL. -999.25 :
~C
DEPT.F :
DT  .US/F :
DTS .US/F :
RHOB.G/C3 :
PHIT.% :
SW  .V/V :
~A
3000 159.0 331.2 2.030 33 0.75
3001 -9999 331.2 2.030 33 0.75
3002 159.0 -999.25 2.030 33 0.75
3003 159.0 331.2 2.030 33 14
3004 50.0 331.2 2.030 33 0.75
"""
HEAD, BODY = LAS.split("~A\n")


def las_study(text):
    return LOG_STUDY | {"log": write("well.las", text)}


def test_no_depth_is_dropped_or_filled():
    study = labfit.run_study(las_study(LAS))
    table = study.to_frame()
    assert table.depth.tolist() == pytest.approx(0.3048 * np.arange(3000, 3005))
    assert table.flag.tolist() == ["", "missing input", "P only", "impossible input", "no physical frame"]
    assert np.isfinite(table.vp_brine).tolist() == [True, False, True, False, False]
    assert "1 with no physical frame" in repr(study) and "P-only" in repr(study)


def test_a_gap_in_the_shear_log_asks_for_the_mineral_s_shear_modulus():
    no_shear_modulus = {"bulk_modulus": 37e9, "density": 2650}
    study = labfit.run_study(las_study(LAS) | {"mineral": no_shear_modulus})
    assert study.to_frame().flag[2] == "no physical frame"
    assert "needs the shear_modulus of the mineral" in repr(study)
    # Without a clay curve the clay is not used.
    assert "shear_modulus" not in repr(labfit.run_study(las_study(LAS) | {"clay": no_shear_modulus}))


def test_a_unit_that_the_values_contradict():
    study = labfit.run_study(las_study(LAS.replace("G/C3", "K/M3")))
    assert study.to_frame().density[0] == 2030 and "said to be in K/M3" in repr(study)


def test_a_short_row_in_a_las_file_is_refused():
    short = LAS.replace("-9999 ", "")
    assert "line 16: has 5 values" in refusal(labfit.run_study, las_study(short))


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}~A\n{BODY}~Other\nA remark\n",
        f"{HEAD.lower()}~a\n\n# a comment\n{BODY}".replace("null. ", "NULL. "),
        HEAD.replace("~W", "DLM . COMMA :\n~W") + "~A\n" + BODY.replace(" ", ",").replace("-999.25", ""),
        HEAD.replace("WRAP. NO", "WRAP. YES") + "~A\n" + BODY.replace(" 2.030", "\n2.030"),
        LAS.replace(" -999.25 2", "-999.25 2"),
        LAS.replace("-999.25", "555.50"),
    ],
    ids=["a later section", "lower case", "commas", "wrapped evenly", "run together", "an odd null"],
)
def test_forms_of_one_las_file(text):
    plain = labfit.run_study(las_study(LAS)).to_dict()["table"]
    assert labfit.run_study(las_study(text)).to_dict()["table"] == plain


def test_an_unlisted_column_is_refused():
    wide = f"{HEAD}~A\n" + BODY.replace(" 33 ", " 9 33 ")
    assert "has 7 values" in refusal(labfit.run_study, las_study(wide))


def test_the_clay_curve_softens_the_mineral():
    log = {"depth (m)": [1, 2], "vp": [3000] * 2, "vs": [1700] * 2, "rhob": [2250] * 2, "sw": [1, 1], "vclay": [0, 0.5]}
    table = labfit.run_study(LOG_STUDY | {"log": log, "liquid": {"bulk_modulus": 2.25e9, "density": 1000}}).to_frame()
    assert table.porosity.tolist() == pytest.approx([400 / 1650, 365 / 1615])
    k_mineral = (29 + 777 / 29) / 2 * 1e9  # Hill's average of equal parts of quartz, 37 GPa, and clay, 21 GPa
    wet = physics.gassmann(2.25e9, k_dry=table.k_dry_uniform[1], k_mineral=k_mineral, porosity=365 / 1615)
    assert wet == pytest.approx(2250 * (3000**2 - 4 / 3 * 1700**2))


def test_a_public_well():
    study = labfit.run_study(LOG_STUDY | {"log": outside("qsiwell2.csv"), "gas": {"bulk_modulus": 1e9, "density": 780}})
    table = study.to_frame()
    assert len(table) == 4117 and ((table.flag == "missing input") == table.density.isna()).all()
    assert "If it is in feet" in repr(study)


@pytest.mark.parametrize("resistivity", [{}, {"water_resistivity": 0.05}])
def test_public_las_files_run_or_name_what_they_lack(resistivity):
    for path in outside("las").glob("*.las"):
        try:
            assert "P-only" in repr(labfit.run_study(LOG_STUDY | resistivity | {"log": path}))
        except labfit.InputError as error:
            assert "the log lacks a" in str(error) and "no shear curve" in str(error)


def test_one_interface_and_one_layer():
    frequencies = np.fft.rfftfreq(512, 0.001)
    spikes = np.fft.irfft(synthetics.layered_response([4, 6], [0.01], frequencies))
    assert spikes[10] == pytest.approx(0.2) == np.abs(spikes).sum()
    spikes = np.fft.irfft(synthetics.layered_response([4, 12, 3], [0.01, 0.02], frequencies))
    top, base = 0.5, -0.6
    assert spikes[10:150:20] == pytest.approx([top, *((1 - top**2) * base * (-top * base) ** np.arange(6))])


def test_the_wavelets():
    ricker = np.fft.irfft(synthetics.wavelet_spectrum(1024, 0.001, 25, minimum_phase=False))
    causal = np.fft.irfft(synthetics.wavelet_spectrum(1024, 0.001, 25, minimum_phase=True))
    square = (np.pi * 25 * 0.001 * np.arange(100)) ** 2
    assert ricker[:100] == pytest.approx((1 - 2 * square) * np.exp(-square), abs=1e-9)
    assert np.abs(causal[512:]).max() < 1e-3  # nothing before time zero
    spectra = [np.abs(np.fft.rfft(wavelet)) for wavelet in (ricker, causal)]
    assert spectra[1] / spectra[1].max() == pytest.approx(spectra[0] / spectra[0].max(), abs=2e-4)


def test_a_thick_layer_gives_its_coefficient_and_its_delay():
    thick_layer = COLUMN | {"cells": "thickness (m), sw_base, sw_monitor\n300, 1, 0.7"}
    study = labfit.run_study(thick_layer).to_dict()
    table, details = study["table"], study["details"]
    time = np.array(details["time"])
    time_zero = int(np.abs(time).argmin())
    shale = SHALE["vp"] * SHALE["density"]
    for pattern in ("uniform", "patchy"):
        for state in ("base", "monitor"):
            sand = table[f"ip_{pattern}_{state}"][0]
            coefficient = pytest.approx((sand - shale) / (sand + shale), abs=1e-6)
            assert details[pattern][state][0][time_zero] == coefficient
            assert details["gathers"][pattern][state]["zoeppritz"]["traces"][0][time_zero] == coefficient
        delay = 600 / table[f"vp_{pattern}_monitor"][0] - 600 / table[f"vp_{pattern}_base"][0]
        assert details[pattern]["time_shift"][0] == pytest.approx(delay)
    assert table["vp_uniform_change"][0] < table["vp_patchy_change"][0] < 0
    assert details["uniform"]["detectable"]

    base = np.array(details["uniform"]["base"][0])
    around = (time > -0.03) & (time < 600 / table["vp_uniform_base"][0] + 0.03)
    assert details["uniform"]["noise"] == pytest.approx(np.sqrt(2 * np.mean(base[around] ** 2)) / 10, rel=0.01)
    noisy = labfit.run_study(thick_layer | {"signal_to_noise": 0.5})
    assert not noisy.to_dict()["details"]["uniform"]["detectable"]


def test_identical_states_give_no_difference():
    study = labfit.run_study(
        COLUMN
        | {"cells": "thickness (m), sw_base, sw_monitor, vp, vs, density\n20, 0.6, 0.6\n5,,,2600,1200,2300\n9, 1, 1"}
    )
    for pattern in ("uniform", "patchy"):
        comparison = study.to_dict()["details"][pattern]
        assert not np.any(comparison["difference"])
        assert comparison["time_shift"] == [0]
        assert not comparison["detectable"]
    assert "lost in the noise" in pdf_pages(study.report("column.pdf"))[0]


def test_pressure_changes_the_gas():
    cells = "thickness (m), sw_base, pressure_base (MPa), pressure_monitor (MPa)\n20, 0, 30, 15"
    row = labfit.run_study(COLUMN | {"cells": cells, "gas": "methane", "temperature": "60 C"}).to_frame().iloc[0]
    assert row.density_base - row.density_monitor == pytest.approx(0.268 * (178.90 - 95.456), rel=1e-4)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("thickness (m), sw_base\n5, 1", "no monitor state"),
        ("thickness (m), sw_base, sw_monitor, sg_monitor\n5, 1, 0.8, 0.4", "more than 1"),
        ("thickness (m), sw_base, sw_monitor, sg_monitor\n5, 1, 0.2, 0.4", "Add 'oil:'"),
        ("depth (m), thickness (m), sw_base, sw_monitor\n10, 5, 1, 1\n30, 5, 1, 1", "leave a gap"),
    ],
)
def test_bad_cells(cells, words):
    assert words in refusal(labfit.run_study, COLUMN | {"cells": cells})
