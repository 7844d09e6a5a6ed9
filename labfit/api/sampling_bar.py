"""The progress bar that a Python call shows while it samples a posterior or simulates, which may take a minute."""

import contextlib
import sys
from collections.abc import Callable, Iterator

_WIDTH = 30  # characters


@contextlib.contextmanager
def sampling_bar(is_wanted: bool, doing: str = "Sampling") -> Iterator[Callable[[float, int], None]]:
    """Yield a function that is told how much is done of how much. It draws only on a terminal or in a notebook."""
    stream = sys.stderr
    if not (is_wanted and stream and (stream.isatty() or "ipykernel" in sys.modules)):
        yield lambda done, total: None
        return

    def draw(done: float, total: int) -> None:
        filled = "#" * round(_WIDTH * done / total)
        print(f"\r{doing} [{filled.ljust(_WIDTH)}] {100 * done / total:3.0f} %", end="", file=stream, flush=True)

    draw(0, 1)
    try:
        yield draw
    finally:
        print("\r" + " " * (2 * _WIDTH) + "\r", end="", file=stream, flush=True)
