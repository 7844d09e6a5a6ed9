"""The model, the theory, and a fit's other settings."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh.models import CheckboxGroup, Div

from ..errors import InputError
from ..models.declaration import known_models
from ..models.frames.frame import known_frames
from ..reading.yaml.settings import CONSTANT_CHOICES, INTERVALS, OUTLIERS, SOLIDS, THEORIES, TRANSITIONS
from ..results.wording import label_of
from . import widgets
from .state.screen import Screen
from .state.wording import SETTING_TITLES

Action = Callable[[Screen], Screen]

_BETWEEN_ROWS = re.compile(r"[,;\s]+")
_NARROW = 96  # pixels, of a menu whose words are short
_ROWS_WIDTH = 200
_CHECKBOX_STYLE = ":host, .bk-input-group { flex-wrap: wrap; }"


class Choices:
    """`on_action` is told what is to be done to the screen, and raises InputError if the sample refuses that."""

    def __init__(self, listener: widgets.Listener, on_action: Callable[[Action], None]) -> None:
        self._listener, self._on_action = listener, on_action
        self._screen: Screen
        narrow: dict[str, Any] = {"sizing_mode": "fixed", "width": _NARROW}
        self._menus = {
            key: widgets.select(SETTING_TITLES[key], list(options), **size)
            for key, options, size in (
                ("model", known_models(), {}),
                ("theory", THEORIES, {}),
                ("solid", SOLIDS, {}),
                ("frame", known_frames(), narrow),
                ("transition", TRANSITIONS, narrow),
                ("constants", CONSTANT_CHOICES, {}),
                ("outliers", OUTLIERS, narrow),
                ("intervals", INTERVALS, narrow),
            )
        }
        self._observables = CheckboxGroup(
            inline=True, margin=0, sizing_mode="stretch_width", stylesheets=[_CHECKBOX_STYLE]
        )
        self._rows = widgets.text_box(
            SETTING_TITLES["exclude"], placeholder="click a point, or type 3, 7", sizing_mode="fixed", width=_ROWS_WIDTH
        )
        self._main_problem, self._further_problem = widgets.message(), widgets.message()

        menus = self._menus
        self.main = widgets.column(widgets.row(menus["model"], menus["theory"]), self._main_problem, spacing=3)
        fitted_to = widgets.column(
            widgets.text('<p class="muted">Fit to</p>'), self._observables, spacing=4, **widgets.named_group("Fit to")
        )
        self.further = widgets.column(
            self._further_problem,
            widgets.row(fitted_to, self._rows),
            widgets.row(menus["solid"], menus["frame"], menus["transition"]),
            widgets.row(menus["constants"], menus["outliers"], menus["intervals"]),
            spacing=6,
        )
        for key, menu in menus.items():
            place = self._main_problem if key in ("model", "theory") else self._further_problem
            listener.on_change(menu, "value", partial(self._change_setting, place, key))
        listener.on_change(self._observables, "active", self._change_observables)
        listener.on_change(self._rows, "value", self._change_rows)

    def show(self, screen: Screen) -> None:
        self._screen, manual = screen, screen.manual
        model, measured = manual.model, screen.sample.waves
        in_force = {key: getattr(model, key) for key in ("theory", "solid", "transition")}
        in_force |= {"model": model.declared.name, "frame": model.frame.name}
        for key, menu in self._menus.items():
            menu.value = in_force.get(key) or manual.settings.get(key, menu.options[0])
        self._menus["theory"].disabled = self._menus["solid"].disabled = not model.declared.biot
        self._menus["transition"].disabled = "sw_end" not in manual.sliders
        self._observables.labels = [label_of(key) for key in measured]
        self._observables.active = [measured.index(key) for key in model.observables]
        self._rows.value = ", ".join(str(row) for row in model.excluded_rows)
        for place in (self._main_problem, self._further_problem):
            widgets.show_problems(place, [])

    def _change_setting(self, place: Div, key: str, value: Any) -> None:
        self._act(place, lambda screen: screen.with_model(value) if key == "model" else screen.with_setting(key, value))

    def _act(self, place: Div, action: Action) -> None:
        try:
            self._on_action(action)
        except InputError as error:
            widgets.show_problems(place, [str(error)])

    def _change_observables(self, active: list[int]) -> None:
        if active:
            keys = [key for i, key in enumerate(self._screen.sample.waves) if i in active]
            self._change_setting(self._further_problem, "observables", keys)
        else:
            self._refuse("Fit to at least one of them.")

    def _change_rows(self, typed: str) -> None:
        rows = [row for row in _BETWEEN_ROWS.split(typed) if row]
        if all(row.isdecimal() for row in rows):
            self._act(self._further_problem, lambda screen: screen.with_rows_left_out(list(map(int, rows))))
        else:
            self._refuse(f"'{typed}' is no list of rows. Write each one's number, as in 2, 3, 4.")

    def _refuse(self, problem: str) -> None:
        with self._listener.deaf():
            self.show(self._screen)
        widgets.show_problems(self._further_problem, [problem])
