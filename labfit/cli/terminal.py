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
from typing import Any, TextIO, cast

MOST_REMARKS = 30  # of one kind, so that they do not push the answer off the screen
_WIDEST_LINE = 120  # characters, however wide the terminal is
_FEWEST_FITS_LOGGED = 50  # a shorter run is over too soon to need lines of progress

_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # any but the newline
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL, errno.EIO)  # from a pipe, a pipe on Windows, and a closed terminal

_SPELL_OUT = "labfit-spell"  # the name under which the codecs know `_spell`
_SPELLED = {
    "κ": "kappa", "χ": "chi", "Δ": "d", "∞": "inf", "²": "2", "³": "3", "−": "-", "–": "-",
    "µ": "u", "μ": "mu", "λ": "lambda", "ρ": "rho", "φ": "phi", "ν": "nu", "σ": "sigma", "±": "+/-", "°": "",
    "…": "...", "≥": ">=", "≤": "<=",
}  # fmt: skip


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Stand in for what an encoding lacks: by the table above, or else by an escape."""
    assert isinstance(error, UnicodeEncodeError)
    spelled = ""
    for character in error.object[error.start : error.end]:
        escape = character.encode("ascii", "backslashreplace").decode()
        spelled += _SPELLED.get(character, escape)
    return spelled, error.end


codecs.register_error(_SPELL_OUT, _spell)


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
            if error.errno not in _READER_HAS_LEFT:
                raise
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())  # or Python's own last flush would fail too
            os.close(nowhere)


def _sturdy(stream: TextIO | None) -> TextIO:
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors=_SPELL_OUT)
    if stream is None:  # a program started without a console has no streams
        stream = io.StringIO()
    return cast(TextIO, _Outlet(stream))


@contextlib.contextmanager
def sturdy_streams() -> Iterator[None]:
    """Within this, printing fails neither on a character that the console lacks, nor for want of a reader."""
    stdout, stderr = _sturdy(sys.stdout), _sturdy(sys.stderr)
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        try:
            yield
        finally:
            stdout.flush()
            stderr.flush()


def printable(text: str, stream: TextIO | None = None) -> str:
    """Return text as the stream will show it, and without the control characters that could rewrite the screen."""
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    return _CONTROL_CHARACTER.sub(" ", text).encode(encoding, _SPELL_OUT).decode(encoding)


def say(text: str = "", *, indent: str = "", stream: TextIO | None = None) -> None:
    """Print a line, by default on standard output. On a terminal, an indented line is wrapped under its indent."""
    stream = stream or sys.stdout
    text = printable(text, stream)
    if indent and stream.isatty():
        text = textwrap.fill(
            text,
            width=min(shutil.get_terminal_size().columns - 1, _WIDEST_LINE),
            initial_indent=indent,
            subsequent_indent=" " * len(indent),
            break_on_hyphens=False,
        )
    else:
        text = indent + text
    print(text, file=stream)


def tell(remarks: Iterable[str], prefix: str = "Note: ") -> None:
    """Print each remark after the prefix, on standard error."""
    sys.stdout.flush()  # so that both streams keep their order in one pipe
    is_yaml = False
    for remark in remarks:
        is_yaml = remark == "blocks:" or (is_yaml and remark.startswith("  "))  # which is to be pasted as it is
        say(remark if is_yaml else prefix + remark, stream=sys.stderr)


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[float, int], None]]:
    """Yield a function that shows how many fits are done of how many: as a bar on a terminal, else as lines."""
    if not sys.stderr.isatty():
        yield _log_progress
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


def _log_progress(done: float, total: int) -> None:
    """Print a line at each tenth of a long run."""
    if total < _FEWEST_FITS_LOGGED or done == 0 or done % 1:
        return
    tenths_done = done * 10 // total
    tenths_before = (done - 1) * 10 // total
    if tenths_done > tenths_before:
        say(f"Fitted {done} of {total}", stream=sys.stderr)
