"""Each series gets the values of its own plug, wherever a laboratory has written them."""

import numpy as np
import pytest
from support import MATERIALS, refusal, workbook, write

import labfit

PLUGS = {"A1": (40, 100), "B2": (50, 125), "C3": (60, 150)}  # length in mm and dry mass in g
CYCLES = {
    "drying": [(1, 3162, 1630), (0.81, 2960, 1649), (0.47, 2633, 1680), (0, 2712, 1742)],
    "wetting": [(0, 2710, 1740), (0.5, 2630, 1678), (0.8, 2608, 1651), (1, 3160, 1628)],
}
HEADER = ["Mass (g)", "tp (us)", "ts (us)"]
DELAYS = [["P delay (us)", 0.4], ["S delay (us)", 0.7]]
EMPTY = []


def values(plug):
    length, dry = PLUGS[plug]
    return [["Length (mm)", length], ["Dry mass (g)", dry], ["Sat. mass (g)", dry + 10], ["Porosity (%)", length / 2]]


def readings(plug, cycle="drying"):
    length, dry = PLUGS[plug]
    return [[dry + 10 * sw, 0.4 + 1000 * length / vp, 0.7 + 1000 * length / vs] for sw, vp, vs in CYCLES[cycle]]


def table(plug, cycle="drying"):
    return [HEADER, *readings(plug, cycle)]


def for_each_plug(rows_of):
    return [row for plug in PLUGS for row in rows_of(plug)]


def sample_file(**sheets):
    return write("cores.yaml", f"{MATERIALS}series: auto\ndata: {workbook('bench.xlsx', **sheets)}\n")


def assert_right(path, cycles=("drying",)):
    samples = labfit.load_samples(path)
    expected = [(plug, cycle) for cycle in cycles for plug in PLUGS]
    for sample, (plug, cycle) in zip(samples, expected, strict=True):
        assert plug in sample.id and sample.porosity == pytest.approx(PLUGS[plug][0] / 200)
        np.testing.assert_allclose([sample.sw, sample.vp, sample.vs], np.transpose(CYCLES[cycle]), atol=1e-6)
    assert len({sample.plug_id for sample in samples}) == len(PLUGS)
    return samples


BLOCKS = {
    "below, set apart": lambda plug: [[f"Plug {plug}"], *table(plug), EMPTY, *values(plug), EMPTY],
    "below, with a bare title": lambda plug: [[plug], *table(plug), EMPTY, *values(plug), EMPTY],
    "below, close to the next title": lambda plug: [[f"Plug {plug}"], *table(plug), EMPTY, *values(plug)],
    "below, under a heading": lambda plug: [[f"Plug {plug}"], *table(plug), EMPTY, ["Size"], *values(plug), EMPTY],
    "above and below": lambda plug: [[plug], *values(plug)[:1], *table(plug), EMPTY, *values(plug)[1:], EMPTY],
    "above the title": lambda plug: [*values(plug), EMPTY, [f"Plug {plug}"], *table(plug), EMPTY],
    "above, set apart": lambda plug: [[f"Plug {plug}"], EMPTY, *values(plug), EMPTY, *table(plug), EMPTY],
    "in the title": lambda plug: [
        [f"Plug {plug}: L = {PLUGS[plug][0]} mm, Dry mass = {PLUGS[plug][1]} g"],
        *values(plug)[2:],
        *table(plug),
        EMPTY,
    ],
}


@pytest.mark.parametrize("layout", BLOCKS)
def test_values_between_two_blocks_go_to_the_right_one(layout):
    assert_right(sample_file(All=[*DELAYS, EMPTY, *for_each_plug(BLOCKS[layout])]))


def test_values_below_blocks_under_one_header():
    blocks = for_each_plug(lambda plug: [[f"Plug {plug}"], *readings(plug), EMPTY, *values(plug), EMPTY])
    assert_right(sample_file(All=[*DELAYS, HEADER, *blocks]))


def test_a_last_plug_without_values_does_not_get_those_above_its_title():
    rows = for_each_plug(BLOCKS["below, set apart"])[:-5]
    message = refusal(labfit.load_samples, sample_file(All=rows))
    assert "above the rows of 'C3'" in message and "'A1'" not in message and "'B2'" not in message


@pytest.mark.parametrize(
    ("first", "later"),
    [
        (["Plug {}"], ["Plug {} - wetting"]),
        (["Plug {}"], ["{} wetting"]),
        (["Plug {}"], ["{}"]),
        (["Plug {}"], ["Plug {}"]),
        (["Plug {} (drying)"], ["Plug {} (wetting)"]),
        (["Sample ID: {}", "drying"], ["Sample ID: {}", "wetting"]),
        (["{}", "Drying"], ["{}", "Wetting"]),
        (["{} drying"], ["Wetting, {}"]),
        (["Well W7, {}"], ["Well W7, {} again"]),
    ],
)
def test_a_plug_that_comes_back_has_its_own_values(first, later):
    def titles(texts, plug):
        return [[text.format(plug)] for text in texts]

    drying = for_each_plug(lambda plug: [*titles(first, plug), *values(plug), *table(plug), EMPTY])
    wetting = for_each_plug(lambda plug: [*titles(later, plug), *table(plug, "wetting"), EMPTY])
    samples = assert_right(sample_file(All=[*DELAYS, EMPTY, *drying, *wetting]), CYCLES)
    assert samples[0].plug_id == samples[3].plug_id
    assert any("taken from another's, such as the porosity in cell B" in note for note in samples[3].warnings)


@pytest.mark.parametrize(
    "names", [("Berea", "Bentheimer", "Boise"), ("B3-a", "B3-b", "B3-c"), ("1502.3 m", "1502.8 m", "1511 m")]
)
def test_any_name_will_do(names):
    rows = list(DELAYS)
    for cycle in CYCLES:
        for name, plug in zip(names, PLUGS, strict=True):
            rows += [EMPTY, [f"{name} {cycle}"], *(values(plug) if cycle == "drying" else []), *table(plug, cycle)]
    assert [sample.plug["length"] for sample in labfit.load_samples(sample_file(All=rows))] == [0.04, 0.05, 0.06] * 2


@pytest.mark.parametrize(
    "titles", [("A1", "A2"), ("Plug A1", "A2 drying"), ("A1 drying", "A2 drying"), ("Berea", "Boise", "Navajo")]
)
def test_a_plug_whose_values_were_forgotten_is_refused(titles):
    rows = [row for title in titles[:-1] for row in [[title], *values("A1"), *table("A1"), EMPTY]]
    assert "needs the plug's length" in refusal(
        labfit.load_samples, sample_file(All=[*rows, [titles[-1]], *table("A1")])
    )


def test_delays_hold_on_the_next_sheets():
    sheets = {plug: [*values(plug), *table(plug)] for plug in PLUGS}
    samples = assert_right(sample_file(**sheets | {"A1": [*DELAYS, *sheets["A1"]]}))
    assert any("is taken from another sheet" in note for note in samples[2].warnings)


def test_delays_may_stand_on_the_sheet_that_lists_the_plugs():
    assert_right(sample_file(Setup=[*DELAYS, EMPTY, *list_across()], **{plug: table(plug) for plug in PLUGS}))


def test_a_plug_may_come_back_on_another_sheet():
    drying = for_each_plug(lambda plug: [[f"Plug {plug}"], *values(plug), *table(plug), EMPTY])
    wetting = for_each_plug(lambda plug: [[f"Plug {plug}"], *table(plug, "wetting"), EMPTY])
    assert_right(sample_file(Drying=[*DELAYS, *drying], Wetting=[*DELAYS, *wetting]), CYCLES)


def test_untitled_blocks_side_by_side_take_from_their_own_columns():
    def beside(left, right):
        return [[*row, *[None] * (4 - len(row)), *other] for row, other in zip(left, right, strict=True)]

    drying = beside(*([*values(plug), *table(plug)] for plug in ("A1", "B2")))
    wetting = beside(*(table(plug, "wetting") for plug in ("A1", "B2")))
    path = sample_file(North=[*drying, EMPTY, *wetting], South=[*values("C3"), *table("C3")])
    assert [sample.plug["length"] for sample in labfit.load_samples(path)] == [0.04, 0.05, 0.04, 0.05, 0.06]


def list_across():
    rows = [[label, *(values(plug)[i][1] for plug in PLUGS)] for i, (label, _) in enumerate(values("A1"))]
    return [["Plug", *PLUGS], *rows]


def test_delays_below_a_list_of_plugs_hold_for_all():
    blocks = for_each_plug(lambda plug: [[f"Plug {plug}"], *table(plug), EMPTY])
    assert_right(sample_file(All=[*list_across(), EMPTY, *DELAYS, EMPTY, *blocks]))


def test_delays_at_the_foot_of_a_sheet_hold_for_all():
    blocks = for_each_plug(lambda plug: [[f"Plug {plug}"], *values(plug), *table(plug), EMPTY])
    assert_right(sample_file(All=[*blocks, *DELAYS]))


def test_a_sheet_is_of_the_listed_plug_that_its_name_holds():
    sheets = {f"{plug} {cycle}": [*DELAYS, *table(plug, cycle)] for cycle in CYCLES for plug in PLUGS}
    assert_right(sample_file(Plugs=list_across(), **sheets), CYCLES)
