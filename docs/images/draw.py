"""Redraws those of the manual's pictures that no example on a page makes."""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import labfit
from labfit.plots.canvas import LINES, SATURATION, WIDE, keyed, legend, render, stacked_axes, style
from labfit.quantities.observables import OBSERVABLES, VELOCITIES
from labfit.report.fits.fit_report import fit_report

HERE = Path(__file__).parent
BIOT = {"kappa": 2, "connected_fraction": 1}
ZONE = BIOT | {"sw_onset": 0.4, "sw_end": 0.8}
MODELS = {
    "patchy-segregation": ZONE,
    "wet-frame": ZONE | {"crack_fraction": 0.3},
    "brie": BIOT | {"exponent": 3},
    "white": {"patch_radius": "1 mm"},
    "uniform": BIOT,
    "patchy": BIOT,
    "segregated": BIOT,
}


def draw_fit() -> None:
    """The plot of Vp from the report on the thesis's fits of Boise sandstone."""
    report = fit_report(labfit.run("thesis/boise-sandstone")._record, full=True)
    (png,) = render([report.plots["boise-sandstone-vp"]], "png")
    (HERE / "fit.png").write_bytes(png)


def draw_report() -> None:
    """The first page of the tutorial's report. It needs Poppler's pdftoppm."""
    sys.path.insert(0, str(HERE.parent))
    from examples import with_fresh_outputs

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with_fresh_outputs((HERE.parent / "tutorial.md").read_text(encoding="utf-8"))
        subprocess.run(
            ["pdftoppm", "-png", "-singlefile", "-r", "110", "reports/core-7.pdf", HERE / "report"], check=True
        )


def draw_models() -> None:
    """The two velocities that each of the seven usual models predicts for Boise sandstone."""
    sw = np.linspace(0, 1, 1001)
    with style():
        figure, panels = stacked_axes(WIDE, len(VELOCITIES))
        for (name, parameters), line in zip(MODELS.items(), LINES, strict=False):
            velocities = labfit.predict("boise-sandstone", sw, model=name, parameters=parameters)
            for axes, velocity in zip(panels, velocities, strict=False):
                axes.plot(sw, velocity, **line, **keyed(name))
        for axes, key in zip(panels, VELOCITIES, strict=True):
            axes.set(xlabel=SATURATION, ylabel=f"{OBSERVABLES[key].label} ({OBSERVABLES[key].unit})")
            legend(axes)
        figure.savefig(HERE / "models.png", dpi=170)


def draw_page() -> None:
    """`labfit explore` after a fit, and with a table. It needs what the page's tests need."""
    sys.path.insert(0, str(HERE.parents[1] / "tests" / "explore"))
    from in_browser import find_browser, open_page, serving
    from playwright.sync_api import sync_playwright

    with serving() as server, sync_playwright() as playwright:
        page = open_page(playwright.chromium.launch(executable_path=find_browser()).new_context(), server.address)
        page.get_by_role("button", name="Fit", exact=True).click()
        page.get_by_text("The answer").click()  # which takes the focus from the button
        page.wait_for_timeout(500)
        page.screenshot(path=HERE / "explore.png")

        page.get_by_role("button", name="Your own table…").click()
        page.set_viewport_size({"width": 1180, "height": 800})
        page.set_input_files("#file", HERE.parents[1] / "datasets" / "bench" / "made-up-cores.xlsx")
        for label, material in (("Mineral", "quartz"), ("Liquid", "water"), ("Gas, or oil", "air")):
            page.get_by_label(label, exact=True).select_option(material)
        page.wait_for_timeout(2000)
        page.screenshot(path=HERE / "explore-table.png")


if __name__ == "__main__":
    draw_fit()
    draw_report()
    draw_models()
    draw_page()
