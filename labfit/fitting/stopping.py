"""Ends a fit on another thread, where Ctrl-C cannot reach it."""

import threading
from contextvars import ContextVar

_SIGNAL: ContextVar[threading.Event | None] = ContextVar("signal", default=None)


def stop_when(signal: threading.Event) -> None:
    """From now on, a fit on this thread ends at its next step once the signal is set."""
    _SIGNAL.set(signal)


def check_for_stop() -> None:
    """Raise KeyboardInterrupt, which ends a run as Ctrl-C does, if this thread has been told to stop."""
    signal = _SIGNAL.get()
    if signal is not None and signal.is_set():
        raise KeyboardInterrupt
