"""The ternary diagram of a three-phase study."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...physics.types import Real
from ..canvas import Axes
from .field_plots import colour_bar

_HEIGHT = np.sqrt(0.75)  # of a triangle whose sides are 1
_LEAST_RANGE = 1e-6  # values that differ by less differ only by rounding, and get one colour
_LEVEL_MARGIN = 1e-9  # keeps the extreme values inside the outermost contours


def draw_ternary(axes: Axes, so: Real, sg: Real, values: Real, limits: tuple[float, float], label: str) -> None:
    """Contour the values at these oil and gas saturations. The colours span `limits`, and `label` names them."""
    x = so + sg / 2
    y = sg * _HEIGHT
    levels = _contour_levels(*limits)
    drawn = axes.tricontourf(x, y, values, levels, cmap="cividis")
    axes.tricontour(x, y, values, levels, colors="white", linewidths=0.25, linestyles="solid")
    axes.plot([0, 1, 0.5, 0], [0, 0, _HEIGHT, 0], color="black", linewidth=0.6)
    axes.text(0, -0.1, "water", ha="left")
    axes.text(1, -0.1, "oil", ha="right")
    axes.text(0.5, 0.9, "gas", ha="center")
    axes.set(xlim=(-0.01, 1.01), ylim=(-0.01, 0.99))
    axes.set_axis_off()
    colour_bar(axes, drawn, label, (0.05, -0.2, 0.9, 0.05), "horizontal")


def _contour_levels(lowest: float, highest: float) -> Real:
    if highest - lowest > _LEAST_RANGE:
        return MaxNLocator(10).tick_values(lowest - _LEVEL_MARGIN, highest + _LEVEL_MARGIN)
    return np.array([lowest - 1, lowest + 1])
