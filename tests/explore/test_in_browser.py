"""`labfit explore` in a real Chromium. Every test also holds the page to asking no other host for anything."""

import base64
import contextlib
import csv
import http.client
import http.server
import json
import os
import re
import select
import signal
import socket
import socketserver
import subprocess
import threading
import zipfile
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from at_the_desk import PAGE
from in_browser import find_browser, open_page, serving
from playwright.sync_api import expect, sync_playwright
from support import CASES, TABLE, pdf_pages, sample_file, write

from labfit.explore.state.wording import in_words_of_page

MARKUP = "<img src=x onerror=window.hacked=1>$$x$$"
REBOUND = "rebound.test"  # a site that has pointed its name at this machine
expect.set_options(timeout=40_000)


@pytest.fixture(scope="module")
def browser():
    path = find_browser()
    if path is None:
        reason = "no Chromium or Chrome is on PATH, or at LABFIT_BROWSER"
        if os.environ.get("LABFIT_NEEDS_BROWSER"):
            pytest.fail(reason)
        pytest.skip(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[f"--host-resolver-rules=MAP {REBOUND} 127.0.0.1"])


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    """Of a server whose user has told Bokeh, for some other program, to use the internet and to trust everyone."""
    environment = os.environ | {"BOKEH_RESOURCES": "cdn", "BOKEH_ALLOW_WS_ORIGIN": "*"}
    log = tmp_path_factory.mktemp("server") / "errors.txt"
    with log.open("w") as errors, serving(env=environment, stderr=errors, cwd=log.parent) as server:
        yield server.address
    assert len(log.read_text().splitlines()) == 1, log.read_text()
    assert list(log.parent.iterdir()) == [log]


@pytest.fixture
def context(browser):
    context = browser.new_context()
    asked, complaints = [], []
    context.on("request", lambda request: asked.append(request.url))
    context.on("page", lambda page: page.on("websocket", lambda websocket: asked.append(websocket.url)))
    context.on("weberror", lambda error: complaints.append(error.error))
    context.on("console", lambda line: line.type in ("error", "warning") and complaints.append(line.text))
    yield context
    hosts = {urlsplit(url.removeprefix("blob:")).hostname for url in asked if not url.startswith("data:")}
    assert hosts == {"127.0.0.1"}
    assert complaints == []
    context.close()


@pytest.fixture
def page(context, address):
    return open_page(context, address)


def settle(page):
    page.wait_for_selector("body[aria-busy=false]")


def drop(page, name, content=None, **others):
    """A file of the cases, or one of this content; and any others, by their names."""
    files = {name: (PAGE / name).read_bytes() if content is None else content} | others
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, content] of files)
                dataTransfer.items.add(new File([Uint8Array.from(atob(content), (one) => one.charCodeAt(0))], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [[name, base64.b64encode(content).decode()] for name, content in files.items()],
    )
    settle(page)


def paste(target, cells):
    """As Excel does: with CRLF after every row, and with HTML and a picture beside the text."""
    target.evaluate(
        """(target, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            clipboardData.setData("text/html", "<table><tr><td>1</td></tr></table>");
            clipboardData.items.add(new File(["PNG"], "image.png", { type: "image/png" }));
            target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        "".join("\t".join(row) + "\r\n" for row in cells),
    )


def field(page, label):
    return page.get_by_label(label, exact=True)


def lock(page, parameter):
    return page.get_by_role("group", name=parameter).get_by_label("lock")


def fit(page, button="Fit"):
    click(page, button)
    expect(page.get_by_role("heading", name="The answer")).to_be_visible()


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def type_in(page, label, text):
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(text)
    field.press("Enter")


def choose_materials(page):
    for label, material in (("Mineral", "quartz"), ("Liquid", "water"), ("Gas, or oil", "air")):
        page.get_by_label(label, exact=True).select_option(material)


def box(page, parameter):
    return page.get_by_role("textbox", name=parameter)


def handle(page, parameter):
    return page.get_by_role("group", name=parameter).get_by_role("slider")


def drag(page, parameter, pixels):
    handle(page, parameter).hover()
    place = handle(page, parameter).bounding_box()
    page.mouse.down()
    page.mouse.move(place["x"] + place["width"] / 2 + pixels, place["y"], steps=8)
    page.mouse.up()


def legend(page):
    return page.locator(".misfit")


IN_PLOT = """
const shows = (renderer) => renderer.data_source?.name === name;
const [plot] = Bokeh.index.query((view) => view.repainted && view.model.renderers.some(shows));
const { data } = plot.model.renderers.find(shows).data_source;
"""


def drawn(page, name):
    return page.evaluate(f"(name) => {{ {IN_PLOT} return data; }}", name)


def click_point(page, row, clicks=1):
    place = """
        const [corner, i] = [plot.canvas_view.el.getBoundingClientRect(), data.row.indexOf(row)];
        return [corner.x + plot.frame.x_scale.compute(data.x[i]), corner.y + plot.frame.y_scale.compute(data.y[i])];
    """
    page.wait_for_timeout(350)  # or Bokeh takes it for the second half of a double click
    x, y = page.evaluate(f"([name, row]) => {{ {IN_PLOT} {place} }}", ["points vp", row])
    page.mouse.click(x, y, click_count=clicks, delay=40)


def download(page, button):
    with page.expect_download(timeout=60_000) as started:
        click(page, button)
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def test_from_a_messy_workbook_to_files_that_give_the_same_numbers(page, cli):
    drop(page, "bench workbook.xlsx", (CASES / "tables" / "bench-workbook.xlsx").read_bytes())
    expect(page.get_by_text("row 22 is text, and was skipped")).to_be_visible()
    expect(page.get_by_text("Mineral: this is blank")).to_be_visible()
    expect(page.get_by_label("Porosity", exact=True)).to_have_attribute("placeholder", "table: 20.5 %")
    expect(page.get_by_label("Column G", exact=True)).to_have_value("vp")
    click(page, "Show the curves")
    expect(page.get_by_text("Put right what is marked in red")).to_be_visible()
    type_in(page, "Porosity", "120 %")
    expect(page.get_by_text("Porosity: '120 %' is impossible")).to_be_visible()
    type_in(page, "Porosity", "20.5 ± 0.3 %")
    choose_materials(page)
    page.get_by_label("Column C", exact=True).select_option("not used")
    click(page, "Show the curves")
    expect(page.get_by_text("bench-workbook: 13 rows, porosity 20.5 %")).to_be_visible()

    before, curve = legend(page).inner_text(), drawn(page, "hand vp")
    drag(page, "Mass coupling κ", 400)
    expect(box(page, "Mass coupling κ")).to_have_value("∞")
    expect(legend(page)).not_to_have_text(before)
    assert drawn(page, "hand vp")["ys"][0][-1] < curve["ys"][0][-1]  # a locked fluid weighs most
    page.get_by_role("group", name="Mass coupling κ").get_by_label("lock").check()
    for row, left_out in ((5, "5"), (7, "5, 7"), (5, "7")):
        click_point(page, row)
        expect(page.get_by_label("Rows left out")).to_have_value(left_out)
    assert drawn(page, "points vp")["fill"].count("white") == 1

    hand_curve = drawn(page, "hand vp")
    click(page, "Fit")
    expect(page.get_by_text("95 % band")).to_be_visible()
    assert drawn(page, "hand vp") == hand_curve
    archive, curves, pdf = (download(page, name) for name in ("Save (ZIP)", "Curves (CSV)", "Report (PDF)"))
    zipfile.ZipFile(archive).extractall("kept")
    status, out, err = cli("fit", "kept/bench-workbook.spec.yaml", "--json", "--report", "none")
    assert status == 0, err

    hand, fit = json.loads(out)["fits"]
    assert (fit["series"][0]["excluded"], fit["parameters"]["kappa"]["value"]) == ([7], "inf")
    assert fit["parameters"]["porosity"]["stated"]["deviation"] == pytest.approx(0.003)
    on_screen = [float(number) for number in re.findall(r"([\d.]+) m/s", legend(page).inner_text())]
    repeated = [one["statistics"][key] for one in (hand, fit) for key in ("rms_vp", "rms_vs")]
    assert on_screen == pytest.approx(repeated, rel=0.005)
    for parameter, name, unit in (("Zone onset", "sw_onset", 1), ("Dry bulk modulus", "k_dry", 1e9)):
        value = float(box(page, parameter).input_value()) * unit
        assert value == pytest.approx(fit["parameters"][name]["value"], rel=5e-4)
    assert drawn(page, "fit vp")["ys"] == [fit["series"][0]["curve"]["vp"]]
    for warning in fit["warnings"]:
        expect(page.locator("#findings")).to_contain_text(in_words_of_page(warning))
    assert curves.read_bytes() == Path("reports/bench-workbook.spec.curves.csv").read_bytes()
    assert {row["label"] for row in csv.DictReader(curves.read_text("utf-8-sig").splitlines())} == {"hand", "fit"}
    assert f"misses Vp by {fit['statistics']['rms_vp']:.2g} m/s" in " ".join(pdf_pages(pdf))


def test_the_keyboard_does_it_all_and_another_tab_is_left_alone(context, address):
    page, other = open_page(context, address), open_page(context, address)
    page.bring_to_front()
    expect(legend(page)).to_contain_text("Vp 53.7 m/s")  # of the thesis's Figure 27
    page.get_by_label("Theory").focus()
    for key in ("Tab", "Tab", "Space", "Tab", "ArrowRight"):  # past κ's box to its lock and its slider
        page.keyboard.press(key)
    expect(box(page, "Mass coupling κ")).to_have_value("1.52")
    page.keyboard.press("End")
    expect(box(page, "Mass coupling κ")).to_have_value("∞")
    type_in(page, "Mass coupling κ", "0.5")
    expect(page.get_by_role("group", name="Mass coupling κ")).to_contain_text("'0.5' is impossible")
    type_in(page, "Rows left out", "9")
    expect(page.get_by_text("boise-sandstone has no row 9")).to_be_visible()
    page.mouse.move(200, 200)
    page.mouse.down()
    page.mouse.move(300, 300, steps=4)
    page.mouse.up()
    page.wait_for_function(f"(name) => {{ {IN_PLOT} return plot.model.x_range.start > 0; }}", arg="points vp")
    page.mouse.dblclick(200, 200)
    page.wait_for_function(f"(name) => {{ {IN_PLOT} return plot.model.x_range.start < 0; }}", arg="points vp")
    type_in(page, "Rows left out", "2, 3")
    page.get_by_role("button", name="Fit", exact=True).press("Enter")
    expect(page.get_by_text("In blue: the fit's 95 % intervals")).to_be_visible()
    expect(box(page, "Mass coupling κ")).to_have_value("∞")

    expect(legend(other)).to_have_text(re.compile(r"By hand\sRMS Vp 53.7 m/s, Vs 37.1 m/s$"))
    expect(box(other, "Mass coupling κ")).to_have_value("1.5")
    expect(other.get_by_label("Rows left out")).to_have_value("")


def test_the_page_answers_while_every_model_is_fitted_and_needs_no_scrolling(page):
    field(page, "Data").select_option("Made-up cores")
    page.evaluate(  # all at once, so that they cross the server's answer to the first
        """(choices) => {
            const models = [...Bokeh.documents[0].all_models];
            for (const [title, value] of choices) models.find((model) => model.title === title).value = value;
        }""",
        [["Theory", "biot"], ["Model", "wet-frame"]],
    )
    expect(handle(page, "Crack fraction")).to_be_visible()
    expect(page.get_by_label("Theory")).to_have_value("biot")
    for part in (*page.get_by_role("slider").all(), page.locator("#plots"), legend(page)):
        expect(part).to_be_in_viewport(ratio=1)
    type_in(page, "Dry bulk modulus (GPa)", "60")
    expect(page.get_by_text("No such frame can exist")).to_be_in_viewport()
    assert drawn(page, "hand vp")["ys"] == []
    type_in(page, "Dry bulk modulus (GPa)", "8")
    expect(page.get_by_text("No such frame can exist")).to_be_hidden()

    page.get_by_label("Data", exact=True).select_option("Boise sandstone")
    expect(handle(page, "Crack fraction")).to_be_hidden()
    page.get_by_label("Intervals").select_option("posterior")  # which takes minutes
    click(page, "Fit every model")
    expect(page.get_by_role("progressbar")).to_be_visible()
    handle(page, "Zone onset").press("Home")
    expect(box(page, "Zone onset")).to_have_value("0")
    click(page, "Stop")
    expect(page.get_by_role("progressbar")).to_be_hidden()

    page.get_by_label("Intervals").select_option("none")
    click(page, "Fit every model")
    expect(page.get_by_text("among the 7 models")).to_be_visible()
    page.get_by_label("Show the fit").select_option("white")
    expect(legend(page)).to_contain_text("Fit, white")
    expect(handle(page, "Patch radius (mm)")).to_be_visible()


def test_bad_files_are_refused_and_a_user_s_text_stays_text(page):
    secret = write("secret.csv", TABLE).resolve()
    for name, content, words in (
        ("core.xlsx", b"PK\x03\x04 cut short", "core.xlsx: not a readable workbook"),
        ("core.yaml", f"data: {secret}".encode(), "this is a sample file or a spec, not a table"),
        ("model.py", b"open('ran', 'w')\n", "model.py: this holds no table"),
        ("path.txt", str(secret).encode(), "path.txt: this holds no table"),
    ):
        drop(page, name, content)
        expect(page.get_by_role("alert").filter(has_text=words)).to_be_visible()
    with Path("big.csv").open("wb") as file:
        file.truncate(90_000_000)
    click(page, "Your own table…")
    page.set_input_files("#file", "big.csv")
    expect(page.get_by_text("big.csv: larger than the limit of 50 MB")).to_be_visible()

    header, *rows = TABLE.replace(",", "\t").splitlines()
    cells = [
        f"Cycle\t{header}\t{MARKUP}",
        *(f"{cycle}\t{row}\t{MARKUP}" for cycle in ("up", "<b>down") for row in rows),
    ]
    page.get_by_label("Pasted cells").fill("\n".join(cells))
    page.get_by_label("Pasted cells").blur()
    expect(page.get_by_text(f"Columns not used: {MARKUP}")).to_be_visible()
    page.get_by_label("Series", exact=True).select_option(index=1)
    type_in(page, "Porosity of every plug", MARKUP)
    expect(page.get_by_text(f"Porosity: '{MARKUP}' is not a number")).to_be_visible()
    type_in(page, "Porosity of every plug", "20 %")
    type_in(page, "Name in the report", MARKUP)
    choose_materials(page)
    click(page, "Show the curves")
    expect(page.locator("#findings")).to_contain_text(f"{MARKUP}, <b>down: 5 rows")
    expect(field(page, "Series").locator(":checked")).to_have_text("<b>down")
    assert page.evaluate("window.hacked") is None
    assert page.locator("img").count() == 0


def test_each_plug_has_a_row_and_each_table_keeps_its_form(page):
    drop(page, "bare.xlsx")
    choose_materials(page)
    paste(field(page, "Length (mm) of K1"), [["50.1", "38", "118.2", "131.1"]])
    expect(field(page, "Porosity of K1")).to_have_attribute("placeholder", "22.77 %")
    field(page, "Series").select_option("K2, drying")
    expect(page.get_by_text("K2. A velocity from a travel time needs the plug's length.")).to_be_visible()
    expect(field(page, "Length (mm) of K2")).to_have_value("")

    drop(page, "nolen.xlsx")
    expect(field(page, "Mineral")).to_have_value("")
    choose_materials(page)
    type_in(page, "Length (mm) of K2", "48.3")
    expect(page.get_by_text("Of 6 series, 6 can be fitted.")).to_be_visible()
    expect(field(page, "Length (mm) of K3")).to_have_attribute("placeholder", "52 mm")
    drop(page, "report.pdf", b"%PDF-1.7\n1 0 obj\n")
    expect(page.get_by_role("alert").filter(has_text="report.pdf: this holds no table")).to_be_visible()
    expect(field(page, "Length (mm) of K2")).to_have_value("48.3")

    drop(page, "picks.xlsx")
    expect(page.get_by_text("picks.xlsx: found no velocities")).to_be_visible()
    for letter, role in (("C", "tp"), ("D", "ts")):
        field(page, f"Column {letter}").select_option(role)
        type_in(page, f"Unit of column {letter}", "us")
    choose_materials(page)
    expect(page.get_by_text("Of 6 series, 6 can be fitted.")).to_be_visible()

    field(page, "Data").select_option("bare.xlsx")
    expect(field(page, "Dry mass (g) of K1")).to_have_value("118.2")
    page.set_viewport_size({"width": 960, "height": 1000})
    for part in (field(page, "Column D"), page.get_by_role("cell", name="tS (µs)"), field(page, "Gas, or oil")):
        expect(part).to_be_in_viewport(ratio=1)
    field(page, "Series").select_option("K1, wetting")
    click(page, "Show the curves")
    expect(page.get_by_text("bare, K1, wetting: 7 rows")).to_be_visible()


def test_the_hand_curve_and_the_locks_stay_and_a_fit_goes_out_of_date(page):
    type_in(page, "Mass coupling κ", "2")
    lock(page, "Mass coupling κ").check()
    fit(page)
    by_hand = drawn(page, "hand vp")
    click_point(page, 4, clicks=2)
    page.wait_for_timeout(600)
    expect(field(page, "Rows left out")).to_have_value("")
    expect(legend(page)).not_to_contain_text("out of date")
    click_point(page, 4)
    expect(legend(page)).to_contain_text("out of date")
    expect(page.get_by_text("In blue")).to_be_hidden()
    assert drawn(page, "hand vp") == by_hand
    page.keyboard.press("Control+z")
    expect(page.get_by_text("In blue")).to_be_visible()
    lock(page, "Zone end").check()
    expect(legend(page)).to_contain_text("out of date")
    click(page, "Undo")
    expect(lock(page, "Zone end")).not_to_be_checked()

    type_in(page, "Connected fraction", "1.2")
    expect(page.get_by_role("group", name="Connected fraction")).to_contain_text("is impossible")
    type_in(page, "Connected fraction", "0.89")
    for model, fraction in (("wet-frame", "1"), ("brie", "0.89")):
        field(page, "Model").select_option(model)
        expect(box(page, "Connected fraction")).to_have_value(fraction)
    expect(lock(page, "Mass coupling κ")).to_be_checked()

    field(page, "Intervals").select_option("posterior")  # which takes minutes
    click(page, "Fit every model")
    expect(page.get_by_role("progressbar")).to_be_visible()
    type_in(page, "Mass coupling κ", "3")
    expect(page.get_by_text("That change has stopped the fit")).to_be_visible()
    expect(box(page, "Mass coupling κ")).to_have_value("3")


def test_a_reload_and_the_zip_give_it_all_back(page, context, address):
    drop(page, "core.csv", (PAGE / "drytypo.csv").read_bytes())
    choose_materials(page)
    type_in(page, "Porosity", "20.5 %")
    click(page, "Show the curves")
    field(page, "Model").select_option("brie")
    expect(handle(page, "Exponent")).to_be_visible()
    assert drawn(page, "hand vp")["ys"][0][0] == pytest.approx(2172, rel=0.01)
    drop(page, "core.csv")
    expect(page.get_by_text("The earlier core.csv is replaced")).to_be_visible()
    assert drawn(page, "hand vp")["ys"][0][0] == pytest.approx(2712, rel=0.01)

    field(page, "Intervals").select_option("none")
    lock(page, "Mass coupling κ").check()
    fit(page, "Fit every model")
    field(page, "Show the fit").select_option("patchy")
    expect(page.get_by_text("The parameters of 'patchy'")).to_be_visible()
    shown = page.locator("#findings .bk-clearfix").inner_text(), legend(page).inner_text(), drawn(page, "hand vp")
    archive = download(page, "Save (ZIP)")

    page.reload()
    page.wait_for_selector("body[data-ready]", timeout=60_000)
    other = open_page(context, address)
    drop(other, archive.name, archive.read_bytes())
    for again in (page, other):
        expect(lock(again, "Mass coupling κ")).to_be_checked()
        expect(field(again, "Show the fit")).to_have_value("patchy")
        findings = again.locator("#findings .bk-clearfix").inner_text()
        assert (findings, legend(again).inner_text(), drawn(again, "hand vp")) == shown
    click(other, "Table and rock…")
    expect(field(other, "Porosity")).to_have_value("20.5 %")
    click(page, "Undo")
    expect(legend(page)).to_contain_text("Fit, patchy-segregation")


def test_cells_from_excel_and_several_files_get_their_fluids_and_pressures_on_the_sheet(page):
    paste(
        page.locator("body"), [['"P-wave\n(km/s)"', "Vs (km/s)", "full", "its S"], ["3,087", "1,999", "3,401", "1,959"]]
    )
    expect(field(page, "Data")).to_have_value("pasted1.txt")
    for letter, role, fill in (("A", "vp", "dry"), ("B", "vs", "dry"), ("C", "vp", "1"), ("D", "vs", "1")):
        field(page, f"Column {letter}").select_option(role)
        type_in(page, f"Sw or fluid of column {letter}", fill)
    choose_materials(page)
    type_in(page, "Porosity", "26.8 %")
    click(page, "Show the curves")
    expect(page.get_by_text("Gassmann's equation does not hold: the wet rock is stiffer")).to_be_visible()
    assert drawn(page, "points vp")["y"] == [3087, 3401]

    tables = {f"run-{i}.csv": f"Vp dry,Vs dry\n3{i}00,19{i}0\n".encode() for i in (1, 2, 3)}
    drop(page, "run-1.csv", tables.pop("run-1.csv"), **tables)
    expect(field(page, "Porosity of run-3")).to_have_value("")
    page.get_by_label("Each file, sheet and table is a series").uncheck()
    for i in (1, 2, 3):
        click(page, f"run-{i}.csv")
        settle(page)
        type_in(page, "Pressure (MPa)", f"{i}0")
    choose_materials(page)
    type_in(page, "Porosity", "20 %")
    click(page, "Show the curves")
    expect(handle(page, "Closing pressure")).to_be_visible()
    assert drawn(page, "points vp")["x"] == [10, 20, 30]


def test_an_attenuation_is_drawn_only_by_a_fit_that_used_it(page):
    field(page, "Data").select_option("Made-up sandstone, forced oscillation")
    expect(page.get_by_role("checkbox", name="1/QE")).to_be_visible()
    field(page, "Intervals").select_option("none")
    fit(page, "Fit every model")
    expect(page.get_by_role("checkbox", name="1/QE")).to_be_checked()
    assert drawn(page, "fit inverse_qe")["ys"]
    field(page, "Show the fit").select_option("squirt")
    expect(page.get_by_role("checkbox", name="1/QE")).not_to_be_checked()
    assert drawn(page, "fit inverse_qe")["ys"] == []


def test_the_page_needs_its_token_and_its_own_host(browser, address):
    page = browser.new_page()
    origin, token = address.rstrip("/").rsplit("/", 1)
    for refused in (
        f"{origin}/",
        f"{origin}/{token[:-1]}/",
        f"{origin}/static/js/bokeh.min.js",
        f"{address}autoload.js",
        f"{address}?bokeh-session-id=another-tab",
        address.replace("127.0.0.1", REBOUND),
    ):
        assert page.goto(refused).status == 403, refused
        assert token not in page.content()
    assert page.goto(address.replace("127.0.0.1", "localhost")).status == 200
    page.close()


class Tunnel(socketserver.BaseRequestHandler):
    """Passes bytes on to another port, as `ssh -L` does."""

    def handle(self):
        with socket.create_connection(self.server.far_end) as far, contextlib.suppress(OSError):
            other_end = {self.request: far, far: self.request}
            while True:
                (ready, *_), _, _ = select.select(list(other_end), [], [])
                if not (received := ready.recv(65536)):
                    return
                other_end[ready].sendall(received)


def test_the_page_works_through_a_tunnel_from_another_port(browser, address):
    port = urlsplit(address).port
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Tunnel) as tunnel:
        tunnel.far_end, tunnel.daemon_threads = ("127.0.0.1", port), True
        threading.Thread(target=tunnel.serve_forever, daemon=True).start()
        page = open_page(browser.new_context(), address.replace(f":{port}/", f":{tunnel.server_address[1]}/"))
        expect(page.get_by_role("button", name="Fit every model")).to_be_enabled()
        page.context.close()
        tunnel.shutdown()


class EmptySite(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()

    def log_message(self, *arguments):
        pass


def test_another_site_gets_nothing_even_with_the_address(browser, address):
    page = browser.new_page()
    session_token = re.search(r'"token":"([^"]+)"', page.goto(address).text())[1]
    connects = """([address, token]) => new Promise((resolve) => {
        const socket = new WebSocket(address.replace("http", "ws") + "ws", ["bokeh", token]);
        socket.onmessage = () => resolve(true);
        socket.onclose = () => resolve(false);
    })"""
    assert page.evaluate(connects, [address, session_token])
    assert not page.evaluate(connects, [urljoin(address, "/"), session_token])

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), EmptySite) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        site_address = f"http://127.0.0.1:{site.server_port}/"
        is_read = "(address) => fetch(address, { mode: 'no-cors' }).then(() => true, () => false)"
        assert not page.evaluate(is_read, site_address)  # nor may the page itself ask that site
        page.goto(site_address)
        assert not page.evaluate(connects, [address, session_token])
        site.shutdown()
    page.close()
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", urlsplit(address).path, headers={"Origin": site_address.rstrip("/")})
    assert connection.getresponse().status == 403


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="only Linux lists its sockets there")
def test_it_listens_on_loopback_alone(address):
    port = f":{urlsplit(address).port:04X}"
    sockets = [line.split() for path in Path("/proc/net").glob("tcp*") for line in path.read_text().splitlines()]
    listening = [fields[1] for fields in sockets if fields[1].endswith(port) and fields[3] == "0A"]
    assert listening == [f"0100007F{port}"]


@pytest.mark.skipif(os.name != "posix", reason="Ctrl-C cannot be sent to one process alone")
def test_a_target_opens_on_the_port_asked_for_and_ctrl_c_stops_even_a_fit(browser, address):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    sample_file(extra="name: Core 7\n")
    spec = write("spec.yaml", "sample: core.yaml\nintervals: posterior\n")
    with serving(spec, "--port", port, stderr=subprocess.PIPE) as server:
        assert re.fullmatch(rf"http://127\.0\.0\.1:{port}/[\w-]{{32}}/", server.address)
        assert urlsplit(server.address).path != urlsplit(address).path
        page = open_page(browser.new_context(), server.address)
        expect(page.get_by_label("Data", exact=True)).to_have_value("Core 7")
        click(page, "Fit every model")
        expect(page.get_by_role("progressbar")).to_be_visible()
        server.process.send_signal(signal.SIGINT)
        out, err = server.process.communicate(timeout=30)
        assert (server.process.returncode, out, err.splitlines()[1:]) == (0, "", ["Stopped."])
        expect(page.get_by_text("labfit has stopped")).to_be_visible()
        page.context.close()


def test_a_port_that_is_taken_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, out, err = cli("explore", "--no-browser", "--port", taken.getsockname()[1])
    assert (status, out) == (2, "")
    assert "cannot be used" in err
