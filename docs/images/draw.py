"""Redraws the manual's figures."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import labfit
from labfit.report.canvas import LINES, SATURATION, WIDE, keyed, legend, new_axes, render, style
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

report = fit_report(labfit.run("thesis/boise-sandstone")._record, full=True)
(HERE / "fit.png").write_bytes(render([report.plots["boise-sandstone-vp"]], "png")[0])

with style():
    figure = Figure((WIDE.width / 2.54, 2 * WIDE.height / 2.54))
    sw = np.linspace(0, 1, 1001)
    for wave, axes in enumerate([new_axes(WIDE, figure, WIDE.height), new_axes(WIDE, figure)]):
        for (name, parameters), line in zip(MODELS.items(), LINES, strict=False):
            axes.plot(
                sw,
                labfit.predict("boise-sandstone", sw, model=name, parameters=parameters)[wave],
                **line,
                **keyed(name),
            )
        axes.set(xlabel=SATURATION, ylabel=f"{['Vp', 'Vs'][wave]} (m/s)")
        legend(axes)
    figure.savefig(HERE / "models.png", dpi=170)
