"""The cells of a table that is pasted, named by its path, or passed from Python."""

import functools
import glob
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...files import MEGABYTE, accept_bytes, beside, decode, exists, read_bytes
from ...quantities.notes import Findings
from ..yaml.document import Document
from .grid import Grid, too_long
from .text import grid_from_text
from .workbook import grids_from_workbook, is_workbook

TABLE_SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000
_NEIGHBOURING_NUMBERS = re.compile(r"\d[,;\s]+\d")
_MOST_NEIGHBOURS_IN_A_PATH = 3  # text with more is a table that YAML has folded into one line
MOST_FILES = 2_000
_MOST_KEPT = 64  # tables in memory
_WILDCARD = re.compile(r"[*?\[]")
_DIGITS = re.compile(r"(\d+)")
Sheets = dict[str, Grid]  # by name. A table that is no workbook is one sheet, named ''


def grids_of(source: object, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS) -> Sheets:
    """The cells of a table that is pasted, named by its path, or passed from Python, under `key` in the document."""
    return sheets_of(source, document, key, [sheet], most_rows)[sheet]


def sheets_of(
    source: object, document: Document, key: str, sheets: Sequence[str | None], most_rows: int = MOST_ROWS
) -> dict[str | None, Sheets]:
    """The same for each of several values of `sheet:`, so that a workbook is opened only once."""
    if is_python_table(source):
        grid = grid_from_python(source, document.place(key), most_rows)
        return {sheet: {"": grid} for sheet in sheets}
    if not isinstance(source, str | Path):
        raise InputError(
            f"{document.place(key)}: expected the path of a table, or '|' with the table indented below it."
        )
    if isinstance(source, str) and is_pasted(source):
        line_of_key = getattr(source, "line", 0)  # text from a YAML file knows where it stands
        grid = grid_from_text(source, document.label, most_rows, first_line=line_of_key + 1)
        return {sheet: {"": grid} for sheet in sheets}
    if len(_NEIGHBOURING_NUMBERS.findall(str(source))) > _MOST_NEIGHBOURS_IN_A_PATH and isinstance(source, str):
        raise InputError(f"{document.place(key)}: the rows have run together. Write '{key}: |' above a pasted table.")
    if document.attached is None:
        path = beside(document.folder, str(source))
        content = read_bytes(path, TABLE_SIZE_LIMIT, document.findings)
        return _sheets_in(content, path, sheets, document.findings, most_rows)
    if str(source) not in document.attached:
        raise InputError(f"{document.place(key)}: no table of this name came with the file. Add it.")
    by_sheet, findings = attached_sheets(str(source), document.attached[str(source)], tuple(sheets), most_rows)
    document.findings.add(findings)
    return {sheet: {name: replace(grid) for name, grid in grids.items()} for sheet, grids in by_sheet.items()}


@functools.lru_cache(maxsize=_MOST_KEPT)
def attached_sheets(
    name: str, content: bytes, sheets: tuple[str | None, ...], most_rows: int
) -> tuple[dict[str | None, Sheets], Findings]:
    """Those of a table in memory. They are kept, since the browser page reads it again after each correction."""
    findings = Findings()
    accept_bytes(content, Path(name), TABLE_SIZE_LIMIT, findings)
    return _sheets_in(content, Path(name), sheets, findings, most_rows), findings


def tables_under(data: object, document: Document) -> list[object]:
    """Each table that `data:` stands for: a list is taken apart, and a pattern becomes the paths that it matches."""
    entries = data if isinstance(data, list | tuple) and not is_python_table(data) else [data]
    tables: list[object] = []
    for entry in entries:
        is_pattern = is_path(entry) and _WILDCARD.search(str(entry)) and document.attached is None
        if is_pattern and not exists(beside(document.folder, str(entry))):
            tables += _matches(str(entry), document)
        else:
            tables.append(entry)
        if len(tables) > MOST_FILES:
            raise InputError(f"{document.place('data')}: more than the limit of {MOST_FILES:,} files. Name fewer.")
    return tables


def _matches(pattern: str, document: Document) -> list[Path]:
    """With run-2 before run-10. The sample file itself and Excel's lock files are no tables."""
    folder = document.folder
    found = glob.iglob(str(beside(Path(), pattern)), root_dir=folder)  # noqa: PTH207 - it may be absolute
    paths = [Path(match) for match in itertools.islice(found, 2 * MOST_FILES)]
    paths = [path for path in paths if not path.name.startswith("~$") and path.suffix not in (".yaml", ".yml")]
    paths = [path for path in paths if (folder / path).is_file()]
    if not paths:
        raise InputError(
            f"{document.place('data')}: no file matches '{pattern}' in the folder {folder.resolve()}. Correct the "
            "pattern, in which * stands for any characters; it is relative to this file."
        )
    return sorted(paths, key=_with_numbers_as_numbers)


def _with_numbers_as_numbers(path: Path) -> list[str | int]:
    return [int(part) if i % 2 else part for i, part in enumerate(_DIGITS.split(path.as_posix()))]


def is_path(source: object) -> bool:
    """Whether a table is named, and neither pasted nor passed from Python."""
    return isinstance(source, Path) or (isinstance(source, str) and not is_pasted(source))


def is_pasted(text: str) -> bool:
    """Whether it is a table itself, and not the path of one."""
    return "\n" in text.strip()


def grids_in_file(path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS) -> Sheets:
    """The cells of a workbook's named sheet, or else of each visible one."""
    return _sheets_in(read_bytes(path, TABLE_SIZE_LIMIT, findings), path, [sheet], findings, most_rows)[sheet]


def _sheets_in(
    content: bytes, path: Path, sheets: Sequence[str | None], findings: Findings, most_rows: int
) -> dict[str | None, Sheets]:
    if is_workbook(content):
        return grids_from_workbook(content, str(path), sheets, findings, most_rows)
    if any(sheet is not None for sheet in sheets):
        raise InputError(f"{path}: this is text and has no sheets. Remove 'sheet:'.")
    return {None: {"": grid_from_text(decode(content, path, findings), str(path), most_rows)}}


def source_label(grids: Mapping[str, Grid]) -> str:
    """What a message calls the source before a sheet has been chosen. A workbook may have no visible sheet."""
    return next((grid.label for grid in grids.values()), "the workbook")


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
