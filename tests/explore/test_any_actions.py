"""After any run of actions: the ZIP reopens as the same state, undo gives the one before, and nothing typed is lost."""

import os
from dataclasses import replace

import numpy as np
import pytest
from at_the_desk import MATERIALS, PAGE, ROCK, dropped, empty_desk, fitted, sheets, upload
from support import TABLE

from labfit import InputError
from labfit.explore import texts
from labfit.explore.state.archive import archive_of
from labfit.explore.state.desk import History
from labfit.explore.state.draft import PLUG_LIST, SPLITS, UNUSED, Draft
from labfit.explore.state.draft_reading import read_draft
from labfit.explore.table_view import bar_html, table_html

SEEDS = int(os.environ.get("LABFIT_SEEDS", 6))
STEPS = 30
PAIRS = "Plug,Peff (MPa),Vp dry,Vs dry,Vp sat,Vs sat\n" + "".join(
    f"{plug},{p},{3000 + 5 * p + more},{1900 + 3 * p},{3300 + 4 * p + more},{1850 + 3 * p}\n"
    for plug, more in (("A1", 0), ("B2", 90))
    for p in (5, 10, 20, 40)
)
ENTRIES = {
    "porosity": ["20 %", "25 ± 1 %", "much"], "mineral.material": ["quartz", "calcite"], "name": ["<b>7", ""],
    "mineral.density": ["2.7 g/cm3", ""], "liquid.material": ["water", "brine"], "liquid.salinity": ["35000 ppm"],
    "permeability": ["100 mD", ""], "frequency": ["1 MHz", ""], "errors.vp": ["1 %", ""],
}  # fmt: skip
OF_PLUG = {"porosity": ["22 %", ""], "plug.length": ["48.3", "50 mm"], "mineral.density": ["2.66 g/cm3"]}
OF_COLUMN = {
    "role": ["vp", "vs", "sw", UNUSED, SPLITS], "unit": ["km/s", "m/s", ""], "fill": ["dry", "1", ""],
    "effective_pressure": ["10", ""], "where": ["drying", ""],
}  # fmt: skip
OF_SHEET = {"holds": ["measurements", UNUSED, PLUG_LIST], "range": ["A1:D14", ""], "effective_pressure": ["5", ""]}
SETTINGS = {
    "theory": ["gassmann", "geertsma-smit", "biot"], "frame": ["fit", "dry-point"], "solid": ["mineral", "raymer"],
    "observables": [["vp"], ["vp", "vs"]], "transition": ["smooth"], "constants": ["exact"],
}  # fmt: skip
MODELS = ["patchy-segregation", "wet-frame", "brie", "uniform", "white"]


def all_that_was_typed(desk):
    """By its place, which begins with the title of its dataset."""
    typed = {}
    for title, dataset in desk.datasets.items():
        own = {}
        for series, work in dataset.work.items():
            own |= {(series, "model"): work.model, (series, "left out"): work.left_out}
            for part in ("settings", "locks", "hand"):
                own |= {(series, part, key): value for key, value in getattr(work, part).items()}
        draft = dataset.source
        if isinstance(draft, Draft):
            own |= {("table", name): content for name, content in draft.tables.items()}
            own |= {("entry", key): text for key, text in draft.entries.items()}
            own |= {("plug", name, key): text for name, row in draft.by_plug.items() for key, text in row.items()}
            own |= {("sheet", name, key): text for name, use in draft.sheets.items() for key, text in vars(use).items()}
            for header, column in [*draft.columns.items(), *draft.listed_columns.items()]:
                said = {
                    "role": column.role,
                    "unit": column.unit,
                    "where": column.where,
                } | column.circumstances._asdict()
                is_listed = column is draft.listed_columns.get(header)
                own |= {("column", header, key, is_listed): text for key, text in said.items() if text}
        typed |= {(title, *place): value for place, value in own.items() if value not in ({}, (), "")}
    return typed


def pick(rng, options):
    options = list(options)
    return options[rng.integers(len(options))]


def one_of(rng, table):
    key = pick(rng, table)
    return key, pick(rng, table[key])


def edit_the_form(desk, rng):
    """Each action returns the new desk, and the beginnings of the places that it may change."""
    kind, sheet = (
        pick(rng, ["entry", "entry", "plug", "column", "column", "sheet", "auto", "drop"]),
        pick(rng, sheets(desk)),
    )
    plugs = [name for name in read_draft(desk.draft).plugs.values() if name]
    if kind == "plug" and plugs:
        name, (key, text) = pick(rng, plugs), one_of(rng, OF_PLUG)
        return desk.with_edit(("plug", name, key), text), [("plug", name, key)]
    if kind == "column":
        index, (key, text) = int(rng.integers(len(sheet.references))), one_of(rng, OF_COLUMN)
        return desk.with_edit(("column", sheet.key, index, key), text), [("column", sheet.references[index], key)]
    if kind == "sheet":
        key, text = one_of(rng, OF_SHEET)
        changed = desk.with_edit(("sheet", sheet.key, key), text)
        is_all_default = sheet.key not in changed.draft.sheets
        return changed, [("sheet", sheet.key, key), *[("sheet", sheet.key, "holds")] * is_all_default]
    if kind == "auto":
        return desk.with_edit(("auto",), pick(rng, ["yes", ""])), []
    if kind == "drop" and "core.csv" in desk.draft.tables:
        table = pick(rng, [TABLE, TABLE + "80,3.3,2.0\n", (PAGE / "drytypo.csv").read_bytes(), b"%PDF-1.7"])
        return desk.with_uploads([upload(table)]), [("table", "core.csv")]
    key, text = one_of(rng, ENTRIES)
    return desk.with_edit(("entry", key), text), [("entry", key)]


def work_on_the_curves(desk, rng):
    screen = desk.dataset.screen()
    name, own = pick(rng, screen.manual.sliders), screen.sample.id
    kind = pick(rng, ["value", "value", "lock", "lock", "model", "setting", "rows", "fit", "fit", "show"])
    if kind == "value":
        changed = screen.with_value(name, screen.manual.sliders[name].value_at(rng.uniform(0.2, 1)))
        pushed = {"sw_onset", "sw_end"} if name.startswith("sw_") else {name}
        assert all(changed.values[other] == value for other, value in screen.values.items() if other not in pushed)
        assert changed.is_at_hand
        hand = pushed if screen.is_at_hand else screen.values
        return desk.with_screen(changed), [(own, "locks", name), *((own, "hand", other) for other in hand)]
    if kind == "lock":
        changed = screen.with_lock(name, name not in screen.manual.fixed)
        assert (name in changed.manual.fixed) != (name in screen.manual.fixed)
        if name in changed.manual.fixed:
            assert changed.values[name] == screen.values[name]
        return desk.with_screen(changed), [(own, "locks", name), *[(own, "hand", name)] * (name in screen.manual.held)]
    if kind == "model":
        return desk.with_screen(screen.with_model(pick(rng, MODELS))), [(own, "model")]
    if kind == "setting":
        key, value = one_of(rng, SETTINGS)
        return desk.with_screen(screen.with_setting(key, value)), [(own, "settings", key)]
    if kind == "rows":
        return desk.with_screen(screen.with_rows_left_out(rng.integers(2, 7, rng.integers(3)).tolist())), [
            (own, "left out")
        ]
    if kind == "fit":
        screen = screen.with_setting("intervals", "none")
        changed = fitted(screen, every_model=rng.random() < 0.2)
        assert changed.fitted is not None
    else:
        changed = screen.with_shown(pick(rng, screen.fitted.models)) if screen.fitted else screen
    assert changed.hand == screen.hand
    return desk.with_screen(changed), [(own, "model")]


def look_elsewhere(desk, rng):
    if rng.random() < 0.5 and desk.dataset.every_series:
        return desk.with_dataset(replace(desk.dataset, chosen=pick(rng, desk.dataset.every_series).id)), []
    return replace(desk, title=pick(rng, list(desk.datasets)[-3:])), []


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_run_of_actions(seed):
    rng = np.random.default_rng(seed)
    desk = [dropped(TABLE), dropped(PAGE / "nolen.xlsx", entries=MATERIALS), dropped(PAIRS, name="pairs.csv")][seed % 3]
    assert desk.draft.entries in (ROCK, MATERIALS)
    history, visited = History(desk), []
    for _ in range(STEPS):
        before = history.present
        is_sound = replace(before, wants_form=False).screen() is not None
        actions = [look_elsewhere, *[edit_the_form] * 3 * bool(before.draft), *[work_on_the_curves] * 6 * is_sound]
        if not is_sound and visited and rng.random() < 0.6:
            history = history.undone()
            assert history.present == visited.pop()
            continue
        try:
            desk, may_change = pick(rng, actions)(before, rng)
        except InputError:
            continue

        earlier, now = all_that_was_typed(before), all_that_was_typed(desk)
        for place in (place for place, value in earlier.items() if now.get(place) != value):
            assert place[0] == before.title and any(place[1 : 1 + len(start)] == start for start in may_change), place

        history = history.after(desk)
        if desk.datasets != before.datasets:
            visited.append(before)
            assert history.undone().present == before
            assert history.undone().redone().present == desk

        again = empty_desk().with_uploads([upload(archive_of(desk.dataset), "saved.zip")])
        assert again.dataset == desk.dataset
        screen = again.screen()
        assert bar_html(history, has_curves=True, is_typesetting=False, notice="", problem="") and table_html(desk, "")
        if screen is not None:
            assert texts.findings(screen) == texts.findings(desk.dataset.screen())

    for before in reversed(visited):
        history = history.undone()
        assert history.present == before


def test_a_drag_is_undone_in_one_step():
    history = History(empty_desk())
    for value, gesture in ((2, "first"), (3, "first"), (4, "second"), (5, "second")):
        desk = history.present
        history = history.after(desk.with_screen(desk.screen().with_value("kappa", value)), gesture)
    assert history.undone().present.screen().values["kappa"] == 3
    assert history.undone().undone().present == empty_desk()
