"""Work that takes seconds, done on a thread so that the page goes on answering."""

import threading
from collections.abc import Callable
from typing import TypeVar

from bokeh.document import Document

from ..errors import FitError, InputError
from ..fitting.stopping import check_for_stop, stop_when
from .state.manual_model import Progress

Outcome = TypeVar("Outcome")


class Background:
    """One piece of work at a time. The functions that hear of it are called on the page's own thread."""

    def __init__(self, document: Document, on_progress: Progress, on_failure: Callable[[str], None]) -> None:
        self._document, self._on_progress, self._on_failure = document, on_progress, on_failure
        self._stopped = threading.Event()
        document.on_session_destroyed(lambda context: self.stop())

    def start(self, work: Callable[[Progress], Outcome], on_done: Callable[[Outcome], None]) -> None:
        """Whatever was running is stopped."""
        self.stop()
        stopped = self._stopped = threading.Event()

        def tell(callback: Callable[[], None]) -> None:
            if not stopped.is_set():
                self._document.add_next_tick_callback(lambda: None if stopped.is_set() else callback())

        def progress(done: float, total: int) -> None:
            check_for_stop()
            tell(lambda: self._on_progress(done, total))

        def run() -> None:
            stop_when(stopped)
            try:
                outcome = work(progress)
            except KeyboardInterrupt:
                return
            except Exception as error:  # or the page would wait for ever
                message = _message_of(error)
                tell(lambda: self._on_failure(message))
            else:
                tell(lambda: on_done(outcome))

        threading.Thread(target=run, daemon=True).start()  # a daemon, so that Ctrl-C need not wait for it

    def stop(self) -> None:
        """Nothing more is heard of the work. A fit ends at its next step."""
        self._stopped.set()


def _message_of(error: Exception) -> str:
    if isinstance(error, InputError | FitError):
        return str(error)
    return f"This stopped on {type(error).__name__}: {error}"
