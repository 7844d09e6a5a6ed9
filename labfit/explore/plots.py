"""The row of plots: a panel for each observable."""

import math
from collections.abc import Callable

import numpy as np

from ..report.fits.along import along_of
from ..results.order import with_both_velocities
from . import widgets
from .panel import Panel
from .screen import Screen

_MOST_ABREAST = 4


class Plots:
    """`on_click` is told the number of the row whose point was clicked."""

    def __init__(self, listener: widgets.Listener, on_click: Callable[[int], None]) -> None:
        self._listener, self._on_click = listener, on_click
        self._panels: list[Panel] = []
        self.layout = widgets.column(sizing_mode="stretch_both", name="plots")

    def show(self, screen: Screen) -> None:
        """Draw everything anew. The panels are kept if they will do, since making them takes a second."""
        record = screen.any_curve
        along = along_of(record.series[0]) if record else "sw"
        keys = with_both_velocities(screen.sample.measured)
        needs_others = [(panel.key, panel.along) for panel in self._panels] != [(key, along) for key in keys]
        if needs_others:
            self._panels = [Panel(key, along, self._listener, self._on_click) for key in keys]
        for panel in self._panels:
            panel.show(screen)
        if needs_others:  # last, so that the browser gets them in one piece
            rows = np.array_split(np.arange(len(keys)), math.ceil(len(keys) / _MOST_ABREAST))
            self.layout.children = [
                widgets.row(*(self._panels[i].layout for i in row), sizing_mode="stretch_both") for row in rows
            ]

    def follow_curves(self, screen: Screen) -> None:
        """Draw only what a nudge changes."""
        for panel in self._panels:
            panel.follow_curves(screen)

    def follow_residuals(self, screen: Screen) -> None:
        for panel in self._panels:
            panel.follow_residuals(screen)
