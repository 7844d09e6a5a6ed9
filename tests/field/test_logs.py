"""Well logs as loggers write them."""

import numpy as np
import pytest
import yaml
from support import CASES, refusal, write

import labfit

STUDY = yaml.safe_load((CASES / "logs" / "study.yaml").read_text(encoding="utf-8"))


def text_of(name):
    return (CASES / "logs" / name).read_text(encoding="utf-8")


def run(text, **keys):
    """The table of a study of this LAS text, and its conclusion with its warnings."""
    study = labfit.run_study(STUDY | keys | {"log": write("well.las", text)})
    return study.to_frame(), repr(study)


def with_saturations(unit, values, curve="SW"):
    """The text of a LAS file whose depths differ only in their saturation."""
    head = text_of("sw-over-one.las").split("~A")[0].replace("SW.V/V", f"{curve}.{unit}")
    return head + "~A\n" + "".join(f"{1000 + i} 85 150 2.3 {value}\n" for i, value in enumerate(values))


@pytest.mark.parametrize("name", ["sw-over-one.las", "sw-no-unit.las"])
def test_a_water_zone_stays_water(name):
    table, words = run(text_of(name))
    assert table.sw.tolist() == [0.4, 0.98, 1, 1] and "above 1 at 2 depths" in words
    assert "impossible input" not in table.flag.tolist()


@pytest.mark.parametrize(
    ("curve", "unit", "written", "sw", "words"),
    [
        ("SW", "V/V", [1.02, 1.1, 1.7, 1.9], [1, 1, 1, 1], "4 depths"),
        ("SW", "", [1.6, 1.7, 1.8, 0.4], [1, 1, 1, 0.4], "3 depths"),
        ("SW", "%", [40, 98, 102, 160], [0.4, 0.98, 1, 1], "2 depths"),
        ("SW", "%", [0.4, 0.98, 1.02, 1], [0.4, 0.98, 1, 1], "those of fractions"),
        ("SW", "V/V", [40, 98, 100, 1], [0.4, 0.98, 1, 0.01], "said to be in V/V"),
        ("SW", "", [40, 98, 100, 0.5], [0.4, 0.98, 1, 0.005], "1 value of 1.5 or less"),
        ("SG", "V/V", [0.6, 0.02, -0.02, -0.3], [0.4, 0.98, 1, 1], "below 0 at 2 depths"),
    ],
)
def test_a_saturation_s_unit_is_judged_by_its_bulk(curve, unit, written, sw, words):
    table, said = run(with_saturations(unit, written, curve))
    assert table.sw.tolist() == pytest.approx(sw) and words in said


def test_no_spike_changes_another_depth():
    rng = np.random.default_rng(0)
    for unit, factor in [("", 1), ("V/V", 1), ("", 100), ("%", 100)] * 3:
        sw = rng.uniform(0.1, 1, 12).round(3)
        written = factor * sw
        written[:4] = factor * rng.choice([1.05, 1.6, 40, 500], 4)
        assert run(with_saturations(unit, written))[0].sw[4:].tolist() == pytest.approx(sw[4:])


@pytest.mark.parametrize(
    ("unit", "written"), [("v/v_decimal", 0.2), ("CFCF", 0.2), ("frac", 0.2), ("dec", 0.2), ("m3/m3", 0.2), ("pu", 20)]
)
def test_units_of_porosity(unit, written):
    text = text_of("fraction-unit.las").replace("v/v_decimal", unit).replace("0.4 0.2", f"0.4 {written}")
    assert run(text)[0].porosity[0] == pytest.approx(0.2)


def test_a_porosity_in_percent_that_looks_like_fractions():
    text = text_of("fraction-unit.las").replace("v/v_decimal", "pu")
    table, words = run(text)
    assert table.porosity[0] == pytest.approx(0.002) and "'columns: {porosity: {column: 6, unit: fraction}}'" in words
    assert run(text, columns={"porosity": {"column": 6, "unit": "fraction"}})[0].porosity[0] == 0.2


def test_fractions_among_which_are_percentages():
    table, words = run(with_saturations("", [0, 0.2, 0.3, 0.5, 40, 60], "SG"))
    assert "2 values that only a percentage could have" in words and table.flag.tolist()[4:] == ["impossible input"] * 2


def test_a_section_of_data_that_is_not_read_is_named():
    _, words = run(text_of("fraction-unit.las") + "~Log_Data[2]\n1001 85 150 2.3 0.4 0.2\n")
    assert "~Log_Data[2] is not read" in words


def test_two_runs_are_one_log():
    text = text_of("two-runs.las")
    header_once = text[: text.rindex("~V")] + text[text.rindex("~A") :]
    for variant in (text, header_once):
        table, words = run(variant)
        assert table.sw.tolist() == [0.4, 0.5, 0.6, 0.7] and "2 runs" in words
    assert "2 rows of the log repeat" in run(text.replace("1002", "1000").replace("1003", "1001"))[1]


def test_each_run_has_its_own_null():
    first, _, second = text_of("two-runs.las").rpartition("-999.25")
    assert np.isnan(run(f"{first}0.7{second}")[0].sw).tolist() == [False, False, False, True]


def test_a_second_run_with_other_units_is_refused():
    first, _, second = text_of("two-runs.las").rpartition("DEPT.M")
    assert "line 26: run 2" in refusal(run, f"{first}DEPT.F{second}")


@pytest.mark.parametrize(
    "line", ["VERS. 4.2B : tool software", "NULL. 0.4 : of the tool", "WRAP. YES :", "DLM. COMMA :"]
)
def test_the_parameters_section_says_nothing_of_the_file(line):
    table, _ = run(text_of("vers-in-parameters.las").replace("VERS. 4.2B : tool software", line))
    assert (table.depth[0], table.sw[0]) == (1000, 0.4)


@pytest.mark.parametrize(("unit", "metres"), [("0.1IN", 304.8), (".1IN", 304.8), ("IN", 3048)])
def test_depths_in_inches(unit, metres):
    assert run(text_of("tenth-inch.las").replace("0.1IN", unit))[0].depth[0] == pytest.approx(metres)


def test_a_curve_that_is_not_used_is_named():
    assert "Columns not used: NPHI" in run(text_of("fraction-unit.las").replace("PHIT", "NPHI"))[1]


def test_the_hydrocarbon_may_be_written_as_oil():
    log = {"log": CASES / "logs" / "sw-over-one.las"}
    as_oil = {key: value for key, value in STUDY.items() if key != "gas"} | log | {"oil": {"api": 30}}
    as_gas = STUDY | log | {"gas": {"material": "oil", "api": 30}}
    assert labfit.run_study(as_oil).to_dict()["table"] == labfit.run_study(as_gas).to_dict()["table"]
