"""The row of plots: a panel for each observable, with its residuals below."""

import math
from typing import Any

import numpy as np
from bokeh.events import DoubleTap
from bokeh.models import (
    BoxAnnotation,
    BoxZoomTool,
    ColumnDataSource,
    CustomJS,
    HoverTool,
    Label,
    Range1d,
    Span,
    TapTool,
)
from bokeh.plotting import figure

from ..plots.canvas import BLUE, GREY, VERMILION
from ..plots.content import Content, along_of, content_of, shown_values, x_label
from ..quantities.observables import ATTENUATIONS, OBSERVABLES
from ..results.order import with_both_velocities
from ..results.records import FitRecord, SampleRecord
from ..results.wording import label_of
from . import marks, widgets
from .marks import Columns, dash_pattern
from .state.screen import Screen

HAND_DASHES = (7, 3)
ZONE_COLOUR = "#EDEDED"
BAND_OPACITY = 0.2
OUTDATED_LOOK: dict[str, Any] = {"color": "#C3C6CA", "line_width": 2.4}
_RESIDUALS_HEIGHT = 160  # pixels
_LEFT_BORDER = 62  # the same for both plots, so that their x axes line up
_MARGIN = 0.06  # of a plot's height, above and below what is drawn
_SATURATION_LIMITS = (-0.04, 1.04)  # so that the points at 0 and 1 are whole
_BEYOND_FREQUENCIES = 1.5  # a factor
_ROUND_STEPS = (1, 1.5, 2, 3, 5, 7, 10, 15)
_AXIS_LOOK: dict[str, Any] = {
    "axis_label_text_font": "system-ui",
    "axis_label_text_font_style": "normal",
    "major_label_text_font": "system-ui",
    "major_tick_in": 0,
    "minor_tick_line_color": None,
}

_MOST_ABREAST = 4
# Of points that overlap, the one on top is meant.
_ON_CLICK = """
if (cb_obj.indices.length) {
    labfit.clickRow(source.data.row[Math.max(...cb_obj.indices)]);
    cb_obj.indices = [];
}
"""


class Panel:
    """A click on one of its points goes to page.js, which waits to see whether it is half of a double click."""

    def __init__(self, key: str, along: str) -> None:
        self.key, self.along = key, along
        self._extent = (math.inf, -math.inf)  # of all that has been drawn since `show`
        self._sources: dict[str, ColumnDataSource] = {}  # by what they draw
        self._zone = BoxAnnotation(fill_color=ZONE_COLOUR, fill_alpha=1, line_color="#D9D9D9", level="image")
        self._no_residuals = Label(x=10, y=10, x_units="screen", y_units="screen", text_font_size="12px")
        self._no_residuals.text_font = "system-ui"
        self._main = self._main_plot()
        self._residuals = self._residual_plot()
        self.layout = widgets.column(self._main, self._residuals, sizing_mode="stretch_both", spacing=0)

    def show(self, screen: Screen) -> None:
        """Draw everything anew."""
        measured, fitted = self._content(screen, screen.any_curve), self._content(screen, screen.fit)
        outdated = self._content(screen, screen.outdated_fit)
        is_passed_over = self.key in ATTENUATIONS and screen.fit is not None and not fitted.is_fitted
        if is_passed_over:  # the fit has no background for it, so that its curve would only mislead
            fitted = self._content(screen, None)
        left_out = list(screen.manual.model.excluded_rows)
        if screen.fit is not None:
            left_out += screen.fit.series[0].set_aside.get(self.key, [])
        self._draw(
            points=marks.points(measured, left_out),
            error_bars=marks.error_bars(measured),
            dry={"x": measured.dry.x, "y": measured.dry.y},
            fit=marks.lines(fitted, BLUE),
            outdated=marks.lines(outdated if outdated.along == self.along else self._content(screen, None), GREY),
            band=marks.bands(fitted),
            fit_residuals=marks.residuals(fitted, left_out, BLUE),
        )
        self._points.level = "underlay" if measured.is_crowded else "glyph"
        self._residuals.xaxis.axis_label = x_label(self.along, [screen.record])
        _set_range(self._main.x_range, *_x_limits(screen.record, self.along))
        predicted = [record.series[0].predicts(self.key) for record in (screen.fit, screen.hand.record) if record]
        is_lacking = bool(predicted) and not any(predicted)
        self._no_residuals.update(
            text="not in this model" if is_lacking else "not fitted", visible=is_lacking or is_passed_over
        )
        self._extent = (math.inf, -math.inf)
        self.follow_curves(screen)
        self.follow_residuals(screen)

    def follow_curves(self, screen: Screen) -> None:
        """Draw what a nudge changes in the upper plot."""
        by_hand, at_sliders = self._content(screen, screen.hand.record), self._content(screen, screen.at_sliders)
        self._draw(hand=marks.lines(by_hand, VERMILION), limits=marks.limits(at_sliders))
        if at_sliders.zone:
            self._zone.update(left=at_sliders.zone[0], right=at_sliders.zone[1], visible=True)
        else:
            self._zone.visible = False
        self._make_room()

    def follow_residuals(self, screen: Screen) -> None:
        """The same for the lower one."""
        by_hand = marks.residuals(
            self._content(screen, screen.hand.record), screen.manual.model.excluded_rows, VERMILION
        )
        self._draw(hand_residuals=by_hand)
        residuals = np.abs(np.append(by_hand["y"], self._sources["fit_residuals"].data["y"]))
        if residuals.any():
            reach = (1 + 2 * _MARGIN) * _round_above(residuals.max())
            _set_range(self._residuals.y_range, -reach, reach)
        self._residuals.yaxis.visible = bool(len(residuals))

    def _content(self, screen: Screen, fit: FitRecord | None) -> Content:
        return content_of(screen.record, fit.series[0] if fit else None, self.key)

    def _draw(self, **by_name: Columns) -> None:
        """Each message to the browser costs milliseconds, and Bokeh would make one more of every array."""
        for name, columns in by_name.items():
            as_lists = {heading: _as_list(column) for heading, column in columns.items()}
            if as_lists != self._sources[name].data:
                self._sources[name].data = as_lists

    def _make_room(self) -> None:
        """While a slider moves the axis only grows, so that the points stay where the eye has them."""
        data = {name: source.data for name, source in self._sources.items()}
        lines = [line for name in ("hand", "fit", "limits") for line in data[name]["ys"]]
        values = np.concatenate([data["points"]["y"], data["dry"]["y"], *lines])
        if len(values) and (values.min() < self._extent[0] or values.max() > self._extent[1]):
            low, high = min(values.min(), self._extent[0]), max(values.max(), self._extent[1])
            margin = _MARGIN * ((high - low) or abs(high) or 1.0)
            self._extent = (low - margin / 2, high + margin / 2)
            _set_range(self._main.y_range, low - margin, high + margin)

    def _source(self, name: str, columns: str) -> ColumnDataSource:
        self._sources[name] = ColumnDataSource({heading: [] for heading in columns.split()}, name=f"{name} {self.key}")
        return self._sources[name]

    def _main_plot(self) -> figure:
        plot = self._new_plot(label_of(self.key), Range1d(1, 2), sizing_mode="stretch_both")
        plot.xaxis.ticker = []  # the residuals' plot has them, and each one slows a redraw
        plot.add_layout(self._zone)
        plot.multi_line("xs", "ys", source=self._source("limits", "xs ys dashes"), color=GREY, line_dash="dashes")
        band, fit, hand = (self._source(name, "xs ys colour") for name in ("band", "fit", "hand"))
        plot.patches("xs", "ys", source=band, fill_color="colour", fill_alpha=BAND_OPACITY, line_color=None)
        plot.multi_line("xs", "ys", source=self._source("outdated", "xs ys colour"), **OUTDATED_LOOK)
        plot.multi_line("xs", "ys", source=fit, color="colour", line_width=2.4)
        plot.multi_line("xs", "ys", source=hand, color="colour", line_width=2, line_dash=dash_pattern(HAND_DASHES))
        plot.segment("x0", "y0", "x1", "y1", source=self._source("error_bars", "x0 y0 x1 y1"), color="black")
        plot.scatter("x", "y", source=self._source("dry", "x y"), marker="diamond", size=12, color=GREY)
        source = self._source("points", "x y row size fill edge")
        points = self._points = plot.scatter(
            "x", "y", "size", source=source, fill_color="fill", line_color="edge", line_width=1.4
        )
        points.update(selection_glyph=None, nonselection_glyph=None)

        hint = [("row", "@row"), (label_of(self.along), "@x{%.4g}"), (label_of(self.key), "@y{%.5g}")]
        plot.add_tools(
            TapTool(renderers=[points], mode="replace"),
            HoverTool(renderers=[points], tooltips=hint, formatters={"@x": "printf", "@y": "printf"}),
            BoxZoomTool(),
        )
        source.selected.js_on_change("indices", CustomJS(code=_ON_CLICK, args={"source": source}))
        zoom_out = CustomJS(code="labfit.forgetClick(); plot.reset.emit()", args={"plot": plot})  # there is no toolbar
        plot.js_on_event(DoubleTap, zoom_out)
        return plot

    def _residual_plot(self) -> figure:
        plot = self._new_plot("Residual", self._main.x_range, sizing_mode="stretch_width", height=_RESIDUALS_HEIGHT)
        plot.yaxis.ticker.desired_num_ticks = 3
        plot.add_layout(self._no_residuals)
        plot.add_layout(Span(location=0, dimension="width", line_color=GREY, line_width=0.8))
        for name, marker in (("hand_residuals", "x"), ("fit_residuals", "circle")):
            source = self._source(name, "x y size colour opacity")
            plot.scatter(
                "x", "y", "size", source=source, marker=marker, color="colour", alpha="opacity", line_width=1.5
            )
        return plot

    def _new_plot(self, y_name: str, x_range: Any, **properties: Any) -> figure:
        unit = OBSERVABLES[self.key].unit
        plot = figure(
            x_range=x_range,
            y_range=Range1d(-1, 1),
            x_axis_type="log" if self.along == "frequency" else "linear",
            y_axis_label=f"{y_name} ({unit})" if unit else y_name,
            tools=[],
            toolbar_location=None,
            outline_line_color=None,
            min_border_left=_LEFT_BORDER,
            min_border_right=12,
            **properties,
        )
        plot.center = []  # no grid
        for axis in plot.axis:
            axis.update(**_AXIS_LOOK)
        return plot


def _as_list(values: Any) -> Any:
    if isinstance(values, list):
        return [_as_list(value) for value in values]
    return values.tolist() if isinstance(values, np.ndarray) else values


def _x_limits(sample: SampleRecord, along: str) -> tuple[float, float]:
    if along == "sw":
        return _SATURATION_LIMITS
    x = shown_values(sample.column(along), along)
    if along == "frequency":
        return x.min() / _BEYOND_FREQUENCIES, x.max() * _BEYOND_FREQUENCIES
    margin = _MARGIN * np.ptp(x)
    return x.min() - margin, x.max() + margin


def _set_range(axis_range: Any, start: float, end: float) -> None:
    axis_range.update(start=start, end=end, reset_start=start, reset_end=end)


def _round_above(value: float) -> float:
    """The next round number, so that an axis changes seldom."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in _ROUND_STEPS if step * decade >= value)


class Plots:
    """A panel for each observable."""

    def __init__(self) -> None:
        self._panels: list[Panel] = []
        self.layout = widgets.column(sizing_mode="stretch_both", name="plots")

    def show(self, screen: Screen) -> None:
        """Draw everything anew. The panels are kept if they will do, since making them takes a second."""
        record = screen.any_curve
        along = along_of(record.series[0]) if record else "sw"
        keys = with_both_velocities(screen.record.measured)
        needs_others = [(panel.key, panel.along) for panel in self._panels] != [(key, along) for key in keys]
        if needs_others:
            self._panels = [Panel(key, along) for key in keys]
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
