"""The view of one sample: plots and findings on the left, and the controls on the right."""

import time
from collections.abc import Callable

from bokeh.document import Document

from ..errors import InputError
from ..plots.canvas import BLUE
from ..results.order import ordered_groups
from . import texts, widgets
from .background import Background
from .choices import Choices
from .panel import Plots
from .sliders import Sliders
from .state.manual_model import run_fits
from .state.screen import Screen
from .state.wording import in_words_of_page
from .state.work import Fitted, Request

_GATHERING = 0.012  # s after each redraw in which a drag's steps pile up, so that only the last of them is drawn
_AFTER_CURVES = 0.025  # s until the residuals and the numbers follow, so that the browser paints the curves first
_END_OF_DRAG = 1.0  # s without a step, after which the next one is undone by itself
_STATUS_STYLE = f"p {{ display: flex; gap: 8px; align-items: center; }} progress {{ flex: 1; accent-color: {BLUE}; }}"


class CurvesView:
    """`on_change` is told each screen that the user makes, and the gesture that it is part of, if any."""

    def __init__(
        self, document: Document, listener: widgets.Listener, on_change: Callable[[Screen, str], None]
    ) -> None:
        self._document, self._listener, self._on_change = document, listener, on_change
        self._screen: Screen
        self._title = ""  # of its dataset, or empty while this view is hidden
        self._running: Request | None = None
        self._due: set[Callable[[], None]] = set()  # what is yet to be drawn after a nudge
        self._drawn_at = self._dragged_at = self._drag_began = 0.0
        self._fitting = Background(document, self._show_progress, self._show_failure)
        self._plots = Plots()
        self._sliders = Sliders(listener, self._set_value, self._set_lock)
        self._choices = Choices(listener, self._change)
        self._misfit, self._key = (widgets.text(style=texts.LEGEND_STYLE) for _ in range(2))
        self._findings = widgets.text(style=texts.FINDINGS_STYLE, name="findings")
        self._no_curve = widgets.text(style=widgets.CARD, name="no_curve", html_attributes={"role": "alert"})
        self._status = widgets.text(style=_STATUS_STYLE, visible=False, html_attributes={"role": "status"})
        self._problem = widgets.message()
        self._stop = widgets.button("Stop", self._stop_fitting, visible=False)
        self._shown = widgets.select("Show the fit", [], widgets.INLINE, visible=False)
        listener.on_change(self._shown, "value", lambda label: self._change(lambda screen: screen.with_shown(label)))

        wide = {"sizing_mode": "stretch_width"}
        buttons = widgets.row(
            widgets.button("Fit", lambda: self._fit(of_every_model=False), button_type="primary", **wide),
            widgets.button("Fit every model", lambda: self._fit(of_every_model=True), **wide),
            self._stop,
        )
        self.roots = [
            widgets.column(self._misfit, self._key, spacing=0, name="legend"),
            self._no_curve,
            self._plots.layout,
            self._findings,
            widgets.column(
                self._choices.main, self._sliders.layout, self._choices.further, spacing=10, name="controls"
            ),
            widgets.column(self._problem, self._status, self._shown, buttons, spacing=6, name="fitting"),
        ]

    def open(self, screen: Screen | None, title: str) -> None:
        """Show that of the dataset with this title. With None, the view is hidden."""
        is_same_sample = screen is not None and title == self._title and screen.sample.id == self._screen.sample.id
        if not is_same_sample:
            self._stop_fitting()
        self._title = "" if screen is None else title
        if screen is not None and not (is_same_sample and screen == self._screen):
            self._show(screen)

    def toggle_row(self, row: int) -> None:
        """Leave it out, or bring it back."""
        try:
            self._change(lambda screen: screen.with_rows_left_out(list({row} ^ set(screen.rows_left_out))))
        except InputError as error:
            self._show_problem(f"Row {row} stays in. {error}")

    def _show(self, screen: Screen) -> None:
        self._screen = screen
        groups = ordered_groups(screen.fitted.run.fits) if screen.fitted else []
        labels = list(dict.fromkeys(fit.label for fits in groups for fit in (*fits, *filter(None, [screen.fit]))))
        with self._listener.deaf():
            self._choices.show(screen)
            self._plots.show(screen)
            self._shown.update(options=labels, value=screen.work.shown if labels else "", visible=len(labels) > 1)
            self._show_sliders()
        self._findings.text = texts.findings(screen)
        self._show_problem("")
        if self._running is not None and not screen.would_ask(self._running):
            self._stop_fitting()
            self._show_problem("That change has stopped the fit. Start it again when you are ready.")

    def _show_sliders(self) -> None:
        screen = self._screen
        self._sliders.show(screen)
        self._misfit.text, self._key.text = texts.misfit_line(screen), texts.key_line(screen)
        problem = "" if screen.at_sliders else in_words_of_page(screen.hand.problem)
        widgets.show_problems(self._no_curve, [problem[:1].upper() + problem[1:]])

    def _show_problem(self, problem: str) -> None:
        """Above the buttons, until the next change."""
        widgets.show_problems(self._problem, [in_words_of_page(problem), *self._screen.warnings()])

    def _change(self, action: Callable[[Screen], Screen]) -> None:
        """After a refusal, the widgets go back."""
        if not self._title:  # it has crossed the change of view
            return
        try:
            screen = action(self._screen)
        except InputError as error:
            self._show(self._screen)
            raise InputError(in_words_of_page(str(error))) from None
        self._on_change(screen, "")
        self._show(screen)

    def _set_lock(self, name: str, is_locked: bool) -> None:
        self._change(lambda screen: screen.with_lock(name, is_locked) if name in screen.values else screen)

    def _set_value(self, name: str, value: float, is_dragged: bool) -> None:
        before, now = self._screen, time.monotonic()
        if not self._title or name not in before.values:
            return
        if not is_dragged or now > self._dragged_at + _END_OF_DRAG:
            self._drag_began = now
        self._dragged_at = now if is_dragged else 0.0
        screen = self._screen = before.with_value(name, value)
        self._on_change(screen, f"{name} {self._drag_began}")
        is_stale = self._running is not None and not screen.would_ask(self._running)
        if is_stale or screen.fitted is not before.fitted or screen.hand_model.model is not before.hand_model.model:
            self._show(screen)
        else:
            self._soon(self._follow_curves, max(self._drawn_at + _GATHERING - now, 0))

    def _follow_curves(self) -> None:
        self._plots.follow_curves(self._screen)
        self._drawn_at = time.monotonic()
        self._soon(self._follow_rest, _AFTER_CURVES)

    def _follow_rest(self) -> None:
        self._plots.follow_residuals(self._screen)
        self._show_sliders()

    def _soon(self, draw: Callable[[], None], seconds: float) -> None:
        """Draw after so long, unless that is due already."""

        def draw_now() -> None:
            self._due.remove(draw)
            with self._listener.deaf():
                draw()

        if draw not in self._due:
            self._due.add(draw)
            self._document.add_timeout_callback(draw_now, round(1000 * seconds))

    def _fit(self, *, of_every_model: bool) -> None:
        screen = self._screen
        if not of_every_model and screen.manual.sliders.keys() <= screen.manual.fixed.keys():
            self._show_problem("Every parameter is locked. Unlock those that are to be fitted.")
            return
        request = self._running = screen.request(of_every_model=of_every_model)
        self._show_problem("")
        self._show_progress(0, 1)
        self._fitting.start(lambda progress: run_fits(screen.sample, request, progress), self._finish)

    def _show_progress(self, done: float, total: int) -> None:
        """A bar without a value only shows that something is going on."""
        words = "Fitting" if total == 1 else f"Fitted {int(done)} of {total}"
        value = f'value="{done:.2f}" max="{total}"' if done else ""
        self._status.update(text=f"<p>{words}<progress {value}></progress></p>", visible=True)
        self._stop.visible = True

    def _finish(self, fitted: Fitted) -> None:
        self._stop_fitting()
        self._change(lambda screen: screen.with_fitted(fitted))

    def _show_failure(self, problem: str) -> None:
        self._stop_fitting()
        self._show_problem(problem)

    def _stop_fitting(self) -> None:
        self._fitting.stop()
        self._running = None
        self._status.visible = self._stop.visible = False
