"""A slider, a number box and a lock for each parameter."""

from collections.abc import Callable
from html import escape

from bokeh import models

from ..errors import InputError
from ..plots.canvas import BLUE, VERMILION
from ..results.records import FitRecord, ParameterRecord
from ..results.wording import UNDETERMINED, finding, heading_of, status_text, value_text
from . import widgets
from .state.screen import Screen
from .state.slider import Slider

STEPS = 100  # of a slider, each of which is one press of an arrow key
_BOX_WIDTH = 78  # pixels
_LOCK_WIDTH = 50
_INTERVAL_WIDTH = 136  # which leaves the slider clear of the box
_BOX_STYLE = f"""{widgets.INLINE}
label {{ flex: 1; color: inherit; font-size: inherit; white-space: normal; }}
.bk-input-container {{ flex: none; width: {_BOX_WIDTH}px; }}
.bk-input {{ text-align: right; --padding-vertical: 1px; min-height: 22px; }}
"""
_SLIDER_STYLE = f"""
.noUi-target {{ height: 4px !important; border: none; box-shadow: none; background: #D7D9DC; }}
.noUi-horizontal .noUi-handle {{
  width: 15px; height: 15px; top: -6px; right: -7px; border-radius: 50%; box-shadow: none; cursor: grab;
  border: 2px solid {VERMILION}; background: white;
}}
.noUi-handle:before, .noUi-handle:after {{ display: none; }}
.noUi-handle:focus-visible {{ {widgets.FOCUS} }}
"""
_INTERVAL_STYLE = f"p {{ color: {BLUE}; font-size: 12px; }}"

OnValue = Callable[[str, float, bool], None]  # the last says whether it is dragged
OnLock = Callable[[str, bool], None]


class Sliders:
    """`on_value` and `on_lock` are told a parameter's name. The second may raise InputError."""

    def __init__(self, listener: widgets.Listener, on_value: OnValue, on_lock: OnLock) -> None:
        self._listener, self._on_value, self._on_lock = listener, on_value, on_lock
        self._rows: dict[str, _SliderRow] = {}  # by label. They are kept, and with them the keyboard's focus
        self._others = widgets.text()
        self._list = widgets.column(spacing=4)
        self.layout = widgets.column(self._list, self._others, spacing=4)

    def show(self, screen: Screen) -> None:
        sliders = screen.manual.sliders
        before = self._rows
        self._rows = {}
        for name, slider in sliders.items():
            row = before.get(slider.label) or _SliderRow(slider, self._listener, self._on_value, self._on_lock)
            row.show(slider, screen.values[name], name in screen.manual.fixed, screen.fit)
            self._rows[slider.label] = row
        if list(self._rows) != list(before):
            self._list.children = [row.layout for row in self._rows.values()]
        self._others.text = _on_others(screen)


class _SliderRow:
    def __init__(self, slider: Slider, listener: widgets.Listener, on_value: OnValue, on_lock: OnLock) -> None:
        self._slider, self._on_value, self._on_lock = slider, on_value, on_lock
        self._box = widgets.text_box(slider.label, _BOX_STYLE)
        self._track = models.Slider(
            start=0,
            end=STEPS,
            step=1,
            value=0,
            title=None,
            tooltips=False,
            bar_color="#D7D9DC",
            sizing_mode="stretch_width",
            margin=(0, 7),
            stylesheets=[_SLIDER_STYLE],
        )
        self._lock = models.CheckboxGroup(labels=["lock"], margin=(3, 0, 0, 0), width=_LOCK_WIDTH)
        self._interval = widgets.text(style=_INTERVAL_STYLE, sizing_mode=None, width=_INTERVAL_WIDTH, min_height=18)
        self._problem = widgets.message()
        self.layout = widgets.column(
            widgets.row(self._box, self._lock),
            widgets.row(self._track, self._interval),
            self._problem,
            spacing=2,
            **widgets.named_group(slider.label),
        )
        listener.on_change(self._track, "value", self._slide, echo=False)  # which would pull at a drag
        listener.on_change(self._box, "value", self._type)
        listener.on_change(self._lock, "active", self._set_lock)

    def show(self, slider: Slider, value: float, is_locked: bool, fit: FitRecord | None) -> None:
        self._slider = slider
        if slider.value_at(self._track.value / STEPS) != value:  # or a drag would be pulled back to a rounded step
            self._track.value = round(STEPS * slider.position_of(value))
        self._box.value = slider.shown(value)
        self._lock.active = [0] if is_locked else []
        interval = ""
        if fit is not None and slider.name in fit.parameters and not is_locked:
            interval = f"<p>{escape(_interval_text(fit.parameters[slider.name]))}</p>"
        self._interval.text = interval
        widgets.show_problems(self._problem, [])

    def _slide(self, step: int) -> None:
        self._on_value(self._slider.name, self._slider.value_at(step / STEPS), True)

    def _type(self, typed: str) -> None:
        try:
            self._on_value(self._slider.name, self._slider.read(typed), False)
        except InputError as error:
            widgets.show_problems(self._problem, [str(error)])

    def _set_lock(self, active: list[int]) -> None:
        try:
            self._on_lock(self._slider.name, bool(active))
        except InputError as error:
            widgets.show_problems(self._problem, [str(error)])


def _interval_text(parameter: ParameterRecord) -> str:
    """What the report would quote: an interval, a limit, or that the data say nothing."""
    if parameter.bounds is None:
        return ""
    value, interval = finding(parameter)
    if parameter.status == "one-sided":
        return f"{value}, one-sided"
    if parameter.status == UNDETERMINED:
        return UNDETERMINED
    return interval


def _on_others(screen: Screen) -> str:
    """What the blue figures are; and the parameters that the dry point or the theory settles, which have no slider."""
    record, lines = screen.at_sliders, []
    if not screen.is_at_hand:
        lines.append('<p class="muted">Your dashed curve stays as it was until you move a slider.</p>')
    if record is None or record.model != screen.manual.model.declared.name:
        return "".join(lines)
    if screen.fit is not None and screen.fit.intervals != "none":
        lines.append(f'<p class="muted" style="color: {BLUE}">In blue: the fit\'s 95 % intervals.</p>')
    for name, parameter in record.model_parameters.items():
        if name not in screen.manual.sliders:
            origin = "by Gassmann's theory" if name == "kappa" else status_text(parameter)
            lines.append(
                f'<p class="muted">{escape(f"{heading_of(name, parameter)} is {value_text(parameter)}, {origin}.")}</p>'
            )
    return "".join(lines)
