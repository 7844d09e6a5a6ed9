"""Silences a library's warnings for a while, and leaves the process's filters as they were."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from typing import cast


@contextlib.contextmanager
def ignoring_warnings(*, message: str = "", module: str = "") -> Iterator[None]:
    """Ignore the warnings whose text and module begin with these regular expressions.

    `warnings.catch_warnings` swaps the whole list of filters, so two threads that use it leave one's list in place for
    good. This adds one filter, and takes that one out again.
    """
    filters = cast(list[object], warnings.filters)  # its stub calls it read-only
    # A filter's members are its action, message, category, module and line, where 0 is any line.
    entry = ("ignore", re.compile(message), Warning, re.compile(module), 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):  # the program has reset its filters meanwhile
            filters.remove(entry)
