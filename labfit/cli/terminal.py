"""Printing: users' text stays text, and a console that lacks a character gets it spelled out."""

import codecs
import contextlib
import io
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO

_SPELLED = {
    "κ": "kappa", "χ": "chi", "Δ": "d", "∞": "inf", "²": "2", "³": "3", "−": "-", "–": "-",
    "µ": "u", "μ": "mu", "λ": "lambda", "ρ": "rho", "φ": "phi", "ν": "nu", "±": "+/-", "°": "", "…": "...",
}  # fmt: skip


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLED.get(c, c.encode("ascii", "backslashreplace").decode()) for c in lacking), error.end


codecs.register_error("labfit-spell", _spell)


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="labfit-spell")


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
