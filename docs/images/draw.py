"""Redraws the manual's figures."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import labfit
from labfit.observables import OBSERVABLES, VELOCITIES
from labfit.report.canvas import LINES, SATURATION, WIDE, keyed, legend, render, stacked_axes, style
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


def draw_by_command(name: str, target: str, model: str, *observables: str) -> None:
    """A made-up sample as `labfit plot` draws it, at a screen's resolution."""
    with tempfile.TemporaryDirectory() as folder:
        results = labfit.run(target, model=model).save(Path(folder, "made-up.results.json"))
        for_screen = Path(folder, "screen.mplstyle")
        for_screen.write_text("savefig.dpi: 200")
        options = ["-o", HERE / f"{name}.png", "--style", for_screen, *(f"--observable={key}" for key in observables)]
        subprocess.run([sys.executable, "-m", "labfit", "plot", results, *options], check=True)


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
    """`labfit explore` after a fit. It needs what the page's tests need."""
    sys.path.insert(0, str(HERE.parents[1] / "tests" / "explore"))
    from in_browser import find_browser, open_page, serving
    from playwright.sync_api import sync_playwright

    with serving() as server, sync_playwright() as playwright:
        page = open_page(playwright.chromium.launch(executable_path=find_browser()).new_context(), server.address)
        page.get_by_role("button", name="Fit", exact=True).click()
        page.get_by_text("What the fit says").wait_for()
        page.get_by_text("What the fit says").click()  # which takes the focus from the button
        page.wait_for_timeout(500)
        page.screenshot(path=HERE / "explore.png")


if __name__ == "__main__":
    draw_fit()
    draw_by_command("hysteresis", "made-up-cores-A1", "patchy-segregation", "vp")
    draw_by_command("attenuation", "made-up-attenuation", "layers", "vp", "inverse_qp")
    draw_by_command("sweep", "made-up-sweep", "squirt", "youngs_modulus", "inverse_qe")
    draw_models()
    draw_page()
