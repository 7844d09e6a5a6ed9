"""Saved results, the PDF and the diagnostics."""

import csv
import json
from pathlib import Path

import numpy as np
import pypdf
import pytest
from support import THESIS, bundled, find, pdf_pages, sample_file, synthetic, write

import labfit

QUICK = ("--set", "model=patchy", "--set", "intervals=none")


def test_the_thesis_report(thesis):
    pages = pdf_pages(thesis.report("thesis.pdf"))
    for words in ("Ottawa sand", "Sierra White granite", "36.7", "10.6", "5.48", "93.8"):
        assert words in pages[0]
    assert f"Page 1 of {len(pages)}" in pages[0] and "SHA-256" in pages[-1]
    whole = " ".join(pages)
    for words in (
        "κ 2.0 1.3 to 2.2 ",
        "44 GPa (assumed)",
        "The shear modulus rises by 24 %",
        "1/Vs² estimate of saturation does not apply",
        "cross the pole",
        # Boise by hand: Kdry 8.249 and μ 7.797 GPa, and D = k F/(η φ) with F = 2.001 GPa.
        "Biot coefficient of 0.78 and a dry Poisson's ratio of 0.14",
        "D = 7.4 m²/s",
    ):
        assert words in whole
    reader = pypdf.PdfReader("thesis.pdf")
    assert "Boise sandstone" in [entry.title for entry in reader.outline if not isinstance(entry, list)]
    assert not any(page.images for page in reader.pages)


def test_the_curves_for_each_kappa_are_those_of_table_24(thesis):
    curves = find(thesis, "boise-sandstone", "best")["series"][0]["curve"]["vs_by_kappa"]
    assert [curve[0] for curve in curves.values()] == pytest.approx([1999] * 4)
    assert [curve[-1] for curve in curves.values()] == pytest.approx([1999, 1958, 1921, 1887], abs=4)


def test_the_biot_coefficient_is_that_of_the_bulk_modulus():
    results = labfit.run(synthetic(), model="patchy", parameters={"k_dry": 3.7e9, "mu_dry": 7.4e9}, intervals="none")
    assert "Biot coefficient of 0.90" in " ".join(pdf_pages(results.report("one.pdf")))


def test_runs_are_ranked_against_each_other_without_a_refit(cli, monkeypatch):
    for name, model in (("a", "patchy"), ("b", "brie")):
        write(f"{name}.yaml", f"sample: boise-sandstone\nmodel: {model}\n")
        cli("fit", f"{name}.yaml", "--report", "none")
    monkeypatch.setattr("labfit.analysis.solve.as_problem.estimate", None)
    assert cli("report", "reports/a.results.json", "reports/b.results.json", "reports/a.results.json")[0] == 0
    with Path("reports/comparison.statistics.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["label"] for row in rows] == ["best (a)", "best (b)"]
    assert sum(float(row["weight"]) for row in rows) == pytest.approx(1)
    assert "The ranking." in pdf_pages("reports/comparison.pdf")[1]


def test_one_fit_under_other_intervals_is_kept_but_takes_no_weight():
    for name, model, intervals in (("a", "patchy", "none"), ("b", "patchy", "profile"), ("c", "brie", "none")):
        labfit.run("boise-sandstone", model=model, intervals=intervals).save(f"{name}.json")
    quick, full, rival = labfit.load_results("a.json", "b.json", "c.json").to_dict()["fits"]
    assert "again, with 'intervals: none'" in quick["unranked"] and full["parameters"]["k_dry"]["interval"]
    assert full["statistics"]["weight"] + rival["statistics"]["weight"] == pytest.approx(1)


def test_different_samples_of_one_name_stay_apart():
    for name, porosity in (("a", 0.25), ("b", 0.2)):
        labfit.run(synthetic(porosity=porosity), model="patchy", intervals="none").save(f"{name}.json")
    merged = labfit.load_results("a.json", "b.json").to_dict()
    assert list(merged["samples"]) == ["sample", "sample-2"] and merged["fits"][0]["statistics"]["weight"] is None


def test_users_text_stays_text(cli):
    name = '=SUM(A1) $x$ #read("a") [bold] <b> Ωμέγα Керн Grès'
    sample_file(extra=f"name: '{name}'\n")
    write("spec.yaml", "sample: core.yaml\nfits: {'_$y^2$ [red]': , '=1+1': {model: uniform}}\nmodel: patchy\n")
    status, out, err = cli("fit", "spec.yaml", "--figures", "svg")
    assert status == 0 and name in out and "_$y^2$ [red]" in out and "font" not in err
    assert name in pdf_pages("reports/spec.pdf")[0]
    assert "_$y^2$ [red]" in Path("reports/spec.figures/core-vp.svg").read_text(encoding="utf-8")
    with Path("reports/spec.statistics.csv").open(encoding="utf-8-sig") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    assert "<b> Ω" not in labfit.fit("core.yaml", model="patchy")._repr_html_()


def test_a_script_without_a_font_gets_a_warning(cli):
    assert "No font on this machine has" in cli("fit", sample_file(extra="name: \U00016fe1\U0001e4d0\n"), *QUICK)[2]


def test_a_sample_with_little_gets_what_it_can(cli):
    only_vp = "Sw, Vp\n0, 3087\n0.4, 3078\n0.6, 3246\n1, 3401\n"
    sample_file("p.yaml", only_vp, extra="dry: {poisson_ratio: 0.14}\nerrors: {vp: 1 %}\n")
    assert cli("fit", "p.yaml", "--set", "exclude=2", "--report", "full", "--figures", "png")[0] == 0
    assert "Not shown: the λ, modulus and AVO plots need both Vp and Vs" in " ".join(pdf_pages("reports/p.pdf"))
    assert Path("reports/p.figures/p-vp.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "settings",
    [{"parameters": {"kappa": 2, "connected_fraction": 1}, "frame": "dry-point"}, {}, {"intervals": "bootstrap"}],
)
@pytest.mark.parametrize("sample", [synthetic(2), synthetic(noise=(0, 0))], ids=["two rows", "no noise"])
def test_odd_fits_are_reported_without_nan(sample, settings):
    pdf = labfit.run(sample, model="patchy", **settings).report("odd.pdf")
    words = " ".join(pdf_pages(pdf)).lower().split()
    assert "equations" in words and not {"nan", "inf", "none"} & {word.strip(".,") for word in words}


def test_a_summary_of_many_samples_is_short():
    results = labfit.run([synthetic(8, seed=seed) for seed in range(60)], model="patchy", intervals="none")
    pages = pdf_pages(results.report("many.pdf", summary=True))
    assert len(pages) <= 5 and "60 samples" in pages[0] and "sample-60" in " ".join(pages)


def test_a_fit_shows_as_a_table_and_a_plot():
    fit = labfit.fit("boise-sandstone", **THESIS)
    assert "<table>" in fit._repr_html_() and "image/png" in fit._repr_html_()
    measured = fit.plot().axes[0].lines[0]
    assert measured.get_ydata().tolist() == labfit.load_sample("boise-sandstone").vp.tolist()


def test_from_a_velocity_to_saturations(thesis, cli):
    path = thesis.save("thesis.json")

    def answer(*arguments):
        return json.loads(cli("saturation", path, "--sample", "boise-sandstone", "--json", *arguments)[1])

    ((low, high),) = answer("--vp", "3.25 km/s")["ranges"]
    assert 0.55 < low < 0.6 < high < 0.65
    ranges = answer("--vp", "3075")["ranges"]
    assert sum(min(high, 0.4) - low for low, high in ranges) > 0.3 and ranges[-1][1] < 0.5
    none = answer("--vp", "4")
    assert none["ranges"] == [] and "above all that this fit allows" in none["reason"]
    assert answer("--vp", "3250", "--fit", "thesis")["fit"] == "thesis"
    rows = answer("--table", write("v.csv", "Depth,Vp (km/s)\n1,3.25\n2,\n3,4\n"))["rows"]
    assert [row["ranges"] for row in rows] == [[[low, high]], [], []]
    assert "--sample" in cli("saturation", path, "--vp", "3250")[2]
    _, out, _ = cli("saturation", path, "--sample", "spirit-river", "--vp", "3500", "--vs", "2300")
    assert "shear modulus changes by +24 %" in out


def test_a_curve_that_turns_gives_two_ranges_and_vs_picks_one():
    sample = synthetic(
        41, noise=(1e-4, 1e-4), parameters={"kappa": np.inf, "connected_fraction": 1, "sw_onset": 0.5, "sw_end": 0.9}
    )
    results = labfit.run(sample, model="patchy-segregation")
    vp, vs = sample["data"]["vp"][8], sample["data"]["vs"][8]
    assert len(results.saturation(vp)["ranges"]) == 2
    both = results.saturation(vp, vs)
    ((low, high),) = both["ranges"]
    assert low < 0.2 < high and both["model_free"]["vs"]["sw"] == pytest.approx(0.2, abs=0.01)
    assert both["model_free"]["patchy"]["sw"] is None


def test_stated_errors_and_a_joint_fit_are_drawn():
    write("a.yaml", json.dumps(bundled("ottawa-sand") | {"errors": {"vp": "1 %", "vs": "15 m/s", "sw": 0.01}}))
    write("joint.yaml", "samples: [a.yaml, glass-beads-flow]\nshared: kappa\nintervals: none\n")
    whole = " ".join(pdf_pages(labfit.run("joint.yaml").report("joint.pdf")))
    assert "1255 ± 13" in whole and whole.count("Biot coefficient") == 2


def test_a_summary_keeps_the_warnings(thesis):
    text = " ".join(pdf_pages(thesis.report("summary.pdf", summary=True)))
    assert "below Biot's characteristic frequency" in text and "Likewise" in text


def test_a_study_in_a_notebook():
    study = labfit.run_study("capillary")
    assert "Capillary equilibrium puts Vp" in study._repr_html_() and "<th>vp_lower</th>" in study._repr_html_()
