"""What the page shows and hands out, without a browser."""

import io
import json
import math
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
from at_the_desk import PAGE, above, dataset_of, dropped, empty_desk, fitted, typed, unpacked, upload
from support import (
    DATA,
    ROCK,
    ROCK_YAML,
    TABLE,
    THESIS,
    find,
    refusal,
    sample_file,
    synthetic,
    write,
    write_synthetic,
)

import labfit
from labfit.explore import texts
from labfit.explore.state.archive import archive_of, files_of
from labfit.explore.state.manual_model import hand_fit, manual_model, models_asked_for, run_fits
from labfit.explore.state.targets import open_target
from labfit.explore.tabs import Tabs
from labfit.fitting import estimate
from labfit.fitting.stopping import stop_when
from labfit.results.storage import curves_file

HAND_FIT = {"kappa": 1.5, "connected_fraction": 0.89, "sw_onset": 0.4, "sw_end": 1}  # the thesis's Figure 27


def screen_of(target, **settings):
    screen = dataset_of(target).screen()
    for key, value in settings.items():
        screen = screen.with_model(value) if key == "model" else screen.with_setting(key, value)
    return screen


def every_manual(screen):
    request = screen.request(of_every_model=True)
    return [
        manual_model(screen.sample, request, model) for model in models_asked_for(screen.sample, request)[0].values()
    ]


def assert_repeats(dataset, screen, cli):
    spec = unpacked(dataset.with_screen(screen))
    status, out, err = cli("fit", spec, "--json", "--report", "none", "--name", "again")
    assert status == 0, err
    again, shown = json.loads(out), screen.results().model_dump(mode="json")
    assert again["samples"].keys() == shown["samples"].keys()
    assert [one["checksums"] for one in again["samples"].values()] == [screen.record.checksums]
    for repeated, on_screen in zip(again["fits"], shown["fits"], strict=True):
        if not on_screen["sensitivity"]:  # which a spec's fits get only if it asks
            assert repeated | {"checksums": {}} == on_screen
        assert (repeated["parameters"], repeated["statistics"]) == (on_screen["parameters"], on_screen["statistics"])
    assert Path("reports/again.curves.csv").read_bytes() == curves_file(screen.results())


def test_each_thesis_sample_opens_at_its_hand_fit_and_fits_as_the_thesis_spec_does(thesis):
    screens = {dataset.series.id: dataset.screen() for dataset in empty_desk().datasets.values()}
    for sample_id in thesis.to_dict()["samples"]:
        screen = fitted(screens[sample_id])
        for shown, label in ((screen.hand.record, "thesis"), (screen.fit, "best")):
            assert shown.statistics.rms_vp == find(thesis, sample_id, label)["statistics"]["rms_vp"]
    assert screen_of("boise-sandstone").values == HAND_FIT


def test_every_bundled_sample_has_a_curve_under_every_model_that_it_can_take():
    for dataset in empty_desk().datasets.values():
        screen = dataset.screen()
        for manual in every_manual(screen):
            assert np.isfinite(hand_fit(manual, screen.work.hand, "hand").series[0].curve.vp).all()


def test_the_curve_and_its_rms_are_those_of_the_python_interface():
    rng = np.random.default_rng(0)
    screen, sample = screen_of("boise-sandstone"), labfit.load_sample("boise-sandstone")
    for _ in range(10):
        for name, slider in screen.manual.sliders.items():
            screen = screen.with_value(
                name, slider.value_at(rng.uniform(0.8 if name == "connected_fraction" else 0, 1))
            )
        vp, _ = labfit.predict(sample, sample.sw, parameters=screen.values, **THESIS)
        assert screen.hand.record.statistics.rms_vp == pytest.approx(np.sqrt(np.mean((sample.vp - vp) ** 2)))


@pytest.mark.parametrize("target", ["made-up-attenuation", "made-up-sweep"])
def test_every_step_of_a_slider_is_a_new_value_that_reads_back(target):
    for manual in every_manual(screen_of(target)):
        for slider in manual.sliders.values():
            values = [slider.value_at(step / 100) for step in range(101)]
            assert (np.diff(values) > 0).all(), slider.name
            assert (values[0], values[-1]) == (slider.free.low, slider.free.high)
            for value in values[1:-1]:
                assert slider.read(slider.shown(value)) == pytest.approx(value, rel=1e-12)
                assert slider.read(str(slider.in_spec(value))) == pytest.approx(value, rel=1e-12)
            assert slider.position_of(values[37]) == pytest.approx(0.37, abs=0.005)


def test_kappa_reaches_infinity_where_it_is_gassmann():
    screen = screen_of("boise-sandstone")
    slider = screen.manual.sliders["kappa"]
    assert (slider.value_at(1), slider.read("∞")) == (math.inf, math.inf)
    assert (slider.shown(math.inf), slider.value_at(0.5)) == ("∞", 2)
    locked_fluid = screen.with_value("kappa", math.inf).hand.record
    gassmann = screen.with_setting("theory", "gassmann")
    assert "kappa" not in gassmann.manual.sliders
    assert locked_fluid.series[0].curve.vp == pytest.approx(gassmann.hand.record.series[0].curve.vp)


def test_a_box_takes_its_label_s_unit_or_any_other():
    sliders = screen_of("made-up-attenuation", model="white").manual.sliders
    assert sliders["k_dry"].label == "Dry bulk modulus (GPa)"
    assert [sliders["k_dry"].read(text) for text in ("8", "8,5", "8000 MPa")] == [8e9, 8.5e9, 8e9]
    assert sliders["patch_radius"].read("2") == 0.002
    assert "not a number" in refusal(sliders["k_dry"].read, "soft")
    assert "impossible" in refusal(sliders["k_dry"].read, "-1")


@pytest.mark.parametrize("name", ["connected_fraction", "sw_onset", "sw_end"])
def test_a_bare_number_is_never_taken_for_a_percentage(name):
    slider = screen_of("boise-sandstone").manual.sliders[name]
    assert [slider.read(text) for text in ("0.9", "90 %", "1")] == [0.9, 0.9, 1]
    for text in ("1.2", "90"):
        assert "impossible" in refusal(slider.read, text)


def test_the_zone_keeps_its_order():
    screen = screen_of("boise-sandstone").with_value("sw_end", 0.2)
    assert (screen.values["sw_onset"], screen.values["sw_end"]) == (0.2, 0.2)
    assert screen.with_lock("sw_end", True).with_value("sw_onset", 0.9).values["sw_onset"] == 0.2


def test_where_no_frame_can_exist_there_is_no_curve():
    screen = screen_of("boise-sandstone", frame="fit").with_value("connected_fraction", 0.01).with_value("k_dry", 30e9)
    assert screen.hand.record is None
    assert screen.hand.problem.startswith("no such frame can exist")
    assert list(screen.spec_fits()) == ["fit"]


def test_a_fit_moves_the_sliders_and_the_hand_curve_stays_until_the_next_nudge():
    before = screen_of("boise-sandstone").with_value("kappa", 2).with_lock("kappa", True)
    after = fitted(fitted(before))
    expected = labfit.fit("boise-sandstone", parameters={"kappa": 2}, **THESIS).values
    assert after.values == expected
    assert (after.hand.record, after.at_sliders) == (before.hand.record, after.fit)
    nudged = after.with_value("sw_end", 0.9)
    assert nudged.at_sliders.series[0].zone == pytest.approx((expected["sw_onset"], 0.9))
    assert nudged.fit == after.fit
    for changed in (
        after.with_rows_left_out([3]),
        after.with_setting("solid", "mineral"),
        after.with_lock("sw_end", True),
        after.with_lock("kappa", False),
    ):
        assert (changed.fit, changed.outdated_fit) == (None, after.fit)
        (by_hand,) = changed.results().fits
        assert {name: by_hand.parameters[name].value for name in HAND_FIT} == HAND_FIT | {"kappa": 2}
    assert after.with_value("kappa", 3).fit is None
    assert after.with_rows_left_out([3]).with_rows_left_out([]).fit == after.fit


def test_a_value_that_a_model_holds_comes_back():
    screen = screen_of("boise-sandstone", model="wet-frame")
    assert (screen.values["connected_fraction"], screen.hand.record.parameters["connected_fraction"].value) == (1, 1)
    assert screen.with_value("kappa", 2).with_model("patchy-segregation").values == HAND_FIT | {"kappa": 2}
    assert screen.with_lock("connected_fraction", False).values["connected_fraction"] == 0.89


def test_a_lock_holds_for_whichever_model_is_chosen_after_a_ranking():
    ranked = fitted(screen_of("boise-sandstone", intervals="none"), every_model=True)
    assert ranked.with_model("brie").fit.label == "brie"
    assert ranked.with_model("brie").hand.record.model == "patchy-segregation"
    locked = ranked.with_lock("kappa", True).with_model("brie")
    assert (locked.manual.fixed, locked.fit) == ({"kappa": ranked.values["kappa"]}, None)


@pytest.mark.parametrize("table", [TABLE, "Sw,Vp,Vs\n0,3087,1999\n0,3090,2001\n1,3401,1959\n1,3404,1961\n"])
def test_every_model_is_what_a_bare_sample_gets(table, cli):
    dataset = dataset_of(sample_file(table=table))
    screen = dataset.screen().with_setting("intervals", "none").with_value("connected_fraction", 0.9)
    screen = fitted(screen, every_model=True)
    bare = labfit.run("core.yaml", intervals="none").to_dict()["fits"]
    for key in ("statistics", "sensitivity"):
        on_page = {fit.label: fit.model_dump(mode="json")[key] for fit in screen.fitted.run.fits}
        assert on_page == {fit["label"]: fit[key] for fit in bare}
    assert ("gassmann" in on_page) == (table != TABLE)
    assert screen.fitted.run.notes == ["The model 'white' is left out: it needs permeability and frequency."]
    assert "Weight" not in texts.findings(screen)
    assert_repeats(dataset, screen, cli)


def test_the_fit_that_is_shown_is_one_that_used_the_attenuation():
    screen = fitted(screen_of("made-up-sweep", intervals="none"), every_model=True)
    assert "inverse_qe" in screen.fit.waves
    assert screen.manual.model.observables == tuple(screen.fit.waves)


def test_a_pair_gets_the_check_of_gassmann_before_any_fit():
    rock = {
        "porosity": "0.268", "mineral.material": "quartz", "mineral.bulk_modulus": "37 GPa", "gas.material": "air",
        "mineral.density": "2650 kg/m3", "liquid.bulk_modulus": "2.25 GPa", "liquid.density": "1000 kg/m3",
    }  # fmt: skip
    findings = texts.findings(
        dropped("Vp dry,Vs dry,Vp sat,Vs sat\n3087,1999,3401,1959\n", entries=rock).dataset.screen()
    )
    assert "does not hold" in findings
    assert "<td>14.24</td><td>12.72</td><td>+11.9 ± 3.2</td><td>+9.3 ± 3.1</td>" in findings  # Boise, by hand


@pytest.mark.parametrize(
    ("target", "settings"),
    [
        ("ottawa-sand", {"transition": "smooth"}),
        ("made-up-cores-A1-wetting", {"model": "wet-frame", "constants": "exact", "intervals": "none"}),
        ("made-up-sweep", {"model": "squirt", "intervals": "none"}),
    ],
)
def test_the_files_repeat_the_screen(target, settings, cli):
    screen = screen_of(target, **settings).with_rows_left_out([2, 5])
    (name, slider), *_, (last, last_slider) = screen.manual.sliders.items()
    screen = fitted(screen.with_value(name, slider.value_at(0.3)).with_lock(name, True))
    if last not in screen.manual.fixed:
        screen = screen.with_value(last, last_slider.value_at(0.4))
    assert_repeats(dataset_of(target), screen, cli)


def test_the_files_open_again_as_they_were_left():
    dataset = dataset_of("boise-sandstone")
    screen = fitted(fitted(dataset.screen()).with_lock("connected_fraction", True))
    dataset = dataset.with_screen(screen)
    spec = unpacked(dataset)
    Path("boise.zip").write_bytes(archive_of(dataset))
    assert dataset_of(spec) == dataset_of("boise.zip") == dataset
    assert (dataset.screen().manual.fixed, dataset.screen().fit) == ({"connected_fraction": 1}, screen.fit)

    spec.write_text(spec.read_text(encoding="utf-8") + "seed: 3\n", encoding="utf-8")
    ((_, edited),), notes = open_target(str(spec))
    again = edited.screen()
    assert (again.manual.fixed, again.work.settings["seed"], again.fit) == ({"connected_fraction": 1}, 3, None)
    assert again.hand.record == screen.hand.record
    assert "has been changed since the page saved it" in notes[0]


def test_a_spec_has_the_settings_and_locks_before_any_fit():
    dataset = dataset_of("boise-sandstone")
    screen = dataset.screen().with_setting("constants", "exact").with_lock("kappa", True)
    assert labfit.run(unpacked(dataset.with_screen(screen))).fits[1].values == fitted(screen).values


def test_a_zip_that_the_first_release_with_them_saved_still_opens():
    dataset = dataset_of(DATA / "page-format-1.zip")
    screen = dataset.screen()
    assert (screen.sample.id, screen.sample.plug["length"], screen.rows_left_out) == ("nolen-K2-drying", 0.0483, [3])
    assert (screen.manual.fixed, screen.fit.label) == ({"kappa": math.inf}, "fit")


def packed(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return upload(content.getvalue(), "core.zip")


def test_a_zip_that_is_not_the_page_s_is_refused():
    files, take = files_of(dropped(TABLE).dataset), empty_desk().with_uploads
    page = files["core.page.json"]
    assert take([packed({f"folder/{name}": file for name, file in files.items()})]).dataset == dropped(TABLE).dataset
    for changed, words in (
        ({"core.csv": files["core.csv"]}, "labfit explore NAME.spec.yaml"),
        (files | {"core.page.json": page[:50]}, "damaged"),
        (files | {"core.page.json": page.replace(b'"page_format":1', b'"page_format":2')}, "a later release"),
        (files | {"core.page.json": page.replace(b'["core.csv"]', b'["../core.csv"]')}, "another folder"),
        (files | {"core.yaml": b"porosity: 3 %"}, "core.yaml has been changed"),
        ({name: file for name, file in files.items() if name != "core.csv"}, "not a whole ZIP"),
    ):
        assert words in refusal(take, [packed(changed)])
    assert "not a whole ZIP" in refusal(take, [upload(b"PK", "core.zip")])


def test_a_table_in_another_folder_comes_along_as_it_was_when_opened(cli):
    table = write("data/läb 7.csv", TABLE)
    write("specs/core.yaml", f"# Müller's\n{ROCK_YAML}data: '..\\data\\läb 7.csv'  # from the bench\nname: Core\n")
    dataset = dataset_of("specs/core.yaml")
    table.unlink()
    assert_repeats(dataset, fitted(dataset.screen()), cli)
    kept = Path("kept/core.yaml").read_text(encoding="utf-8")
    assert kept == f'# Müller\'s\n{ROCK_YAML}data: "läb 7.csv"  # from the bench\nname: Core\n'


def test_a_series_is_not_taken_for_the_bundled_sample_of_its_name(cli):
    rows = TABLE.splitlines()
    table = [f"Run,{rows[0]}", *(f"{run},{row}" for run in ("flow", "other") for row in rows[1:])]
    dataset = dataset_of(sample_file("glass-beads.yaml", "\n".join(table), "series: Run\n"))
    assert dataset.series.id == "glass-beads-flow"
    assert_repeats(dataset, fitted(dataset.screen()), cli)


def test_a_spec_brings_its_locks_bounds_and_settings():
    write_synthetic("core.yaml", synthetic())
    parameters = "{kappa: {min: 1.5, max: 3, value: 2.5}, connected_porosity: 20 %}"
    screen = screen_of(
        write("spec.yaml", f"sample: core.yaml\nseed: 4\nexclude: {{sw: 0.5}}\nparameters: {parameters}")
    )
    slider = screen.manual.sliders["kappa"]
    assert (slider.value_at(0), slider.value_at(1), screen.values["kappa"]) == (1.5, 3, 2.5)
    assert (screen.manual.fixed, screen.rows_left_out) == ({"connected_fraction": pytest.approx(0.8)}, [11])
    assert fitted(screen).values == pytest.approx(labfit.run("spec.yaml").fits[0].values)


def test_dry_rows_under_pressure_open_with_the_law_s_parameters(cli):
    pressure = np.array([5, 10, 20, 30, 40, 60])
    stiffening = 1 - 0.2 * np.exp(-pressure / 15)
    data = {"Sw": 0 * pressure, "Peff (MPa)": pressure, "Vp (m/s)": 4000 * stiffening, "Vs (m/s)": 2500 * stiffening}
    path = write_synthetic("dry.yaml", ROCK | {"porosity": 0.2, "data": data})
    screen = fitted(screen_of(path, intervals="none"))
    assert screen.manual.sliders["closing_pressure"].label == "Closing pressure (MPa)"
    assert screen.values | {"kappa": math.inf, "connected_fraction": 1} == labfit.fit(path, intervals="none").values
    assert_repeats(dataset_of(path), screen, cli)


def test_a_joint_spec_opens_each_sample_alone_and_says_so():
    screens = [dataset.screen() for _, dataset in open_target("compare/glass-beads-joint").found]
    assert [screen.manual.model.declared.name for screen in screens] == ["patchy-segregation", "uniform"]
    assert all("fitted alone" in screen.work.notes[0] for screen in screens)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["boise-sandston"], "Did you mean 'boise-sandstone'?"),
        (["nowhere.csv"], "nowhere.csv: this does not exist"),
        (["core.yaml"], "core.yaml, line 5, porosity_: unknown key"),
    ],
)
def test_a_bad_target_is_refused_before_anything_is_served(arguments, words, cli):
    sample_file(extra="porosity_: 3\n")
    status, out, err = cli("explore", *arguments)
    assert (status, out) == (2, "")
    assert words in err


def worked_on(desk, action):
    return desk.with_screen(action(desk.dataset.screen()))


def test_the_curve_follows_a_corrected_table():
    desk = dropped((PAGE / "drytypo.csv").read_bytes())
    desk = worked_on(desk, lambda screen: fitted(screen.with_model("brie").with_value("exponent", 5)))
    screen = desk.with_uploads([upload(PAGE / "core.csv")]).dataset.screen()
    assert screen.hand.record.series[0].curve.vp[0] == pytest.approx(2712, rel=0.01)
    assert (screen.hand.record.model, screen.values["exponent"], screen.fit, screen.outdated_fit) == (
        "brie",
        5,
        None,
        None,
    )


def test_a_row_stays_left_out_wherever_it_moves():
    desk = worked_on(dropped(TABLE), lambda screen: screen.with_rows_left_out([3]))
    header, *rows = TABLE.splitlines()

    def after(*rows):
        return desk.with_uploads([upload("\n".join([header, *rows]))]).dataset.screen()

    assert after("2,3.08,2", *rows).rows_left_out == [4]
    assert after(*rows[1:], rows[0]).rows_left_out == [2]
    assert after(rows[0], "40,3.5,2", *rows[3:]).rows_left_out == [2]
    assert above(desk, "C", unit="km/s").dataset.screen().rows_left_out == [3]
    gone = after(*rows[:2], *rows[3:])
    assert (gone.rows_left_out, len(gone.warnings())) == ([], 1)


def test_a_setting_that_the_sample_no_longer_allows_is_set_aside_with_a_warning():
    desk = typed(dropped(TABLE), {"permeability": "100 mD", "frequency": "1 MHz"})
    assert "needs permeability" in refusal(dropped(TABLE).dataset.screen().with_model, "white")
    desk = worked_on(desk, lambda screen: fitted(screen.with_model("white").with_setting("intervals", "none")))
    without = typed(desk, {"permeability": ""})
    assert "needs permeability" in without.dataset.screen().warnings()[0]
    again = typed(without, {"permeability": "100 mD", "name": "Core 7"}).dataset.screen()
    assert (again.fit.model, again.results().samples["core"].name) == ("white", "Core 7")


def test_a_reload_keeps_the_work_and_reads_the_target_again():
    tabs = Tabs(str(sample_file()))
    first = tabs.open("")
    first.history = first.history.after(worked_on(first.history.present, lambda screen: screen.with_model("brie")))
    assert tabs.open(first.key).history == first.history
    assert tabs.open("unknown").history.present.dataset.work == {}
    sample_file(extra="frequency: 1 MHz\n")
    screen = tabs.open(first.key).history.present.screen()
    assert (screen.sample.frequency, screen.hand.record.model) == (1e6, "brie")
    sample_file(extra="frequency: fast\n")
    broken = tabs.open(first.key)
    assert broken.history == first.history and "not read again" in broken.notes[0]


def test_a_fit_ends_within_its_profile_once_it_is_told_to_stop(monkeypatch):
    screen, signal, outcomes = screen_of("boise-sandstone"), threading.Event(), []
    profiles = estimate.trace_profiles
    monkeypatch.setattr(
        estimate, "trace_profiles", lambda *given, **named: (signal.set(), profiles(*given, **named))[1]
    )

    def fit():
        stop_when(signal)
        outcomes.append(run_fits(screen.sample, screen.request(), lambda done, total: None).run)

    thread = threading.Thread(target=fit)
    thread.start()
    thread.join()
    assert outcomes[0].fits == [] and "interrupted" in outcomes[0].partial
    assert fitted(screen).fit is not None  # this thread has not been told
