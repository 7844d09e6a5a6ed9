"""Printing: users' text stays text, and a console that lacks a character gets it spelled out."""

import codecs
import contextlib
import errno
import io
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TextIO

_SPELLED = {
    "κ": "kappa", "χ": "chi", "Δ": "d", "∞": "inf", "²": "2", "³": "3", "−": "-", "–": "-",
    "µ": "u", "μ": "mu", "λ": "lambda", "ρ": "rho", "φ": "phi", "ν": "nu", "±": "+/-", "°": "", "…": "...",
}  # fmt: skip


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLED.get(c, c.encode("ascii", "backslashreplace").decode()) for c in lacking), error.end


codecs.register_error("labfit-spell", _spell)


class _Outlet:
    """A stream whose reader may leave, as `head` does. What follows is dropped, so that the files are still written."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._reader_may_leave():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._reader_may_leave():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextlib.contextmanager
    def _reader_may_leave(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL, errno.EIO):  # a pipe; one on Windows; a closed terminal
                raise
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())  # or Python's own last flush would fail too
            os.close(nowhere)


@contextlib.contextmanager
def sturdy_streams() -> Iterator[None]:
    """Within this, printing fails neither on a character that the console lacks, nor for want of a reader."""
    outlets: list[Any] = []
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="labfit-spell")
        outlets.append(_Outlet(stream or io.StringIO()))  # a program started without a console has no streams
    with contextlib.redirect_stdout(outlets[0]), contextlib.redirect_stderr(outlets[1]):
        try:
            yield
        finally:
            for outlet in outlets:
                outlet.flush()


def printable(text: str, stream: TextIO | None = None) -> str:
    """As the stream will show it, and without the control characters that could rewrite the screen."""
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text).encode(encoding, "labfit-spell").decode(encoding)


def say(text: str = "", *, indent: str = "", stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    text = printable(text, stream)
    if indent and stream.isatty():
        text = textwrap.fill(
            text,
            min(shutil.get_terminal_size().columns - 1, 120),
            initial_indent=indent,
            subsequent_indent=" " * len(indent),
            break_on_hyphens=False,
        )
    else:
        text = indent + text
    print(text, file=stream)


def tell(remarks: Iterable[str], prefix: str = "Note: ") -> None:
    for remark in remarks:
        say(prefix + remark, stream=sys.stderr)


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a line at each tenth of a long run."""
    if not sys.stderr.isatty():

        def log(done: int, total: int) -> None:
            if total >= 50 and done and done * 10 // total > (done - 1) * 10 // total:
                say(f"Fitted {done} of {total}", stream=sys.stderr)

        yield log
        return
    from rich import progress
    from rich.console import Console

    columns = ("Fitting", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    # No refresh thread: forking a pool while one holds a lock can hang a worker.
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    ) as bar:
        task = bar.add_task("")
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
