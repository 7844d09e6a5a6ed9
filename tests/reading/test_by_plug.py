"""`by_plug:`, and reading a file's tables once for several rocks."""

import numpy as np
import pytest
from support import MATERIALS, refusal, write

import labfit
from labfit.reading.loading import read_samples
from labfit.reading.yaml.document import load_document

TABLE = "Plug,Cycle,Porosity (%),Sw,tp (us),ts (us)\n" + "".join(
    f"{plug},{cycle},20,{sw},{16 - sw},26\n" for plug in ("K1", "K2") for cycle in ("up", "down") for sw in (0, 1)
)


def cores(keys):
    write("cores.csv", TABLE)
    return write("cores.yaml", f"{MATERIALS}data: cores.csv\nseries: [Plug, Cycle]\n{keys}")


def test_a_plug_s_own_values_win_over_the_file_s_and_the_table_s():
    keys = """plug: {length: 50 ± 0.1 mm, diameter: 38 mm}
by_plug:
  K2: {porosity: 25 ± 1 %, plug: {length: 48 mm}, mineral: {density: 2.7 g/cm3}}
  K2, down: {plug: {length: 47 ± 0.3 mm}}
"""
    samples = labfit.load_samples(cores(keys))
    assert [sample.vp[0] for sample in samples] == pytest.approx(np.array([50, 50, 48, 47]) * 1e3 / 16)
    assert [sample.porosity for sample in samples] == [0.2, 0.2, 0.25, 0.25]
    assert [sample.uncertainties["plug_length"] for sample in samples] == pytest.approx([1e-4, 1e-4, 1e-4, 3e-4])
    assert [sample.mineral.density for sample in samples] == [2650, 2650, 2700, 2700]
    assert {sample.plug["diameter"] for sample in samples} == {0.038}
    assert [any(note.kind == "stated-twice" for note in one.notes_found) for one in samples] == [
        False,
        False,
        True,
        True,
    ]


def test_a_constant_that_is_set_wins_over_a_plug_s_own():
    path = cores("plug: {length: 50 mm}\nby_plug: {K2: {plug: {length: 48 mm}}}\n")
    run = labfit.run(path.with_name("cores-K2-up"), model="uniform", intervals="none", **{"plug.length": "40 mm"})
    assert run.to_dict()["samples"]["cores-K2-up"]["vp"][0] == pytest.approx(2500)


@pytest.mark.parametrize("value", ["{porosity: much}", "{porosity: 20 ± x %}", "{length: 48 mm}", "{plug: {length: }}"])
def test_a_bad_value_refuses_its_plug_alone(value):
    keys = f"by_plug:\n  K1: {{plug: {{length: 50 mm}}}}\n  K2: {value}\n"
    samples, refused = read_samples(load_document(cores(keys)))
    assert [sample.id for sample in samples] == ["cores-K1-up", "cores-K1-down"]
    assert "line 8, by_plug.K2." in refused[0][1] or "needs the plug's length" in refused[0][1]


def test_a_misspelt_plug_is_refused():
    message = refusal(labfit.load_samples, cores("plug: {length: 50 mm}\nby_plug: {K22: {porosity: 25 %}}\n"))
    assert message.startswith("cores.yaml, line 7, by_plug.K22: unknown plug 'K22'. Did you mean 'K2'?")


@pytest.mark.parametrize(
    ("header", "cell", "inverse_q"),
    [("Qp", 50, 0.02), ("Attenuation P (dB/cm)", 2, 200 / (20 / np.log(10)) * 3000 / (np.pi * 1e6))],
)
def test_an_attenuation_is_converted_once_however_often_the_sample_is_read(header, cell, inverse_q):
    write("q.csv", f"Sw,Vp (m/s),Vs (m/s),{header}\n0,3000,1900,{cell}\n1,3300,1850,{cell}\n")
    path = write("q.yaml", f"{MATERIALS}porosity: 20 %\nfrequency: 1 MHz\ndata: q.csv\n")
    run = labfit.run(path, model="uniform", intervals="none", porosity="21 %")
    assert run.to_dict()["samples"]["q"]["inverse_qp"][0] == pytest.approx(inverse_q, rel=1e-3)


def test_a_misspelt_plug_is_refused_even_beside_a_table_that_cannot_be_read():
    write("good.csv", "Sw,Vp,Vs\n0,3000,1900\n1,3300,1850\n")
    write("bad.csv", "a,b\n1,2\n")
    keys = "porosity: 20 %\ndata: [good.csv, bad.csv]\nseries: auto\nby_plug: {god: {porosity: 25 %}}\n"
    assert "unknown plug 'god'" in refusal(read_samples, load_document(write("cores.yaml", MATERIALS + keys)))
