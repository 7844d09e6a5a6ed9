"""Turns a table that is passed from Python into cells of text, so that it is read and checked as a file is."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...errors import InputError
from .grid import Grid, too_long


def is_python_table(source: object) -> bool:
    """Whether this is a DataFrame, a mapping of headers to columns, or rows in a list or an array."""
    if hasattr(source, "items") or getattr(source, "ndim", 0) == 2:
        return True
    return isinstance(source, list | tuple) and all(isinstance(row, list | tuple) for row in source)


def grid_from_python(source: Any, label: str, most_rows: int) -> Grid:
    """The cells of anything that `is_python_table` accepts."""
    try:
        rows, first_line = _rows_and_first_line(source)
        if len(rows) > most_rows + 1:  # and one for the header
            raise too_long(label, most_rows)
        texts = [_texts(row) for row in rows]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{label}: each column must be a list, and all of one length.") from None

    grid = Grid(label, [], [], layout="python", first_line=first_line)
    # Lists may also be written in a YAML file, whose values know their line. Its numbers need not be in SI.
    if rows and any(hasattr(cell, "line") for cell in rows[0]):
        grid.layout = "delimited"
    for line, row in enumerate(texts, first_line):
        if any(row):
            grid.add_row(row, line, is_comment=False)
    return grid


def _rows_and_first_line(source: Any) -> tuple[list[Iterable[object]], int]:
    """The rows, and the number of the first. A mapping's keys are row 0, so that its data count from 1."""
    if not hasattr(source, "items"):
        return list(source), 1
    headers = [header for header, _ in source.items()]
    columns = [column for _, column in source.items()]
    rows: list[Iterable[object]] = list(zip(*columns, strict=True))
    if headers == list(range(len(headers))):  # what pandas calls the columns of a table without a header
        return rows, 1
    return [headers, *rows], 0


def _texts(row: Iterable[object]) -> list[str]:
    return ["" if cell is None or cell is np.ma.masked else str(cell) for cell in row]
