"""The cells of a table that is pasted, named by its path, or passed from Python."""

import re
from collections.abc import Mapping
from pathlib import Path

from ...errors import InputError
from ...files import MEGABYTE, accept_bytes, beside, decode, read_bytes
from ...quantities.findings import Findings
from ..yaml.document import Document
from .grid import Grid
from .python_data import grid_from_python, is_python_table
from .text import grid_from_text
from .workbook import grids_from_workbook, is_workbook

TABLE_SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000
_NEIGHBOURING_NUMBERS = re.compile(r"\d[,;\s]+\d")
_MOST_NEIGHBOURS_IN_A_PATH = 3  # text with more is a table that YAML has folded into one line


def grids_of(
    source: object, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The cells of a table that is pasted, named by its path, or passed from Python.

    `source` is what stands under `key` in the document. The result is as that of `grids_in_file`.
    """
    if is_python_table(source):
        return {"": grid_from_python(source, document.place(key), most_rows)}
    if not isinstance(source, str | Path):
        raise InputError(
            f"{document.place(key)}: expected the path of a table, or '|' with the table indented below it."
        )
    if isinstance(source, str) and is_pasted(source):
        line_of_key = getattr(source, "line", 0)  # text from a YAML file knows where it stands
        return {"": grid_from_text(source, document.label, most_rows, first_line=line_of_key + 1)}
    if len(_NEIGHBOURING_NUMBERS.findall(str(source))) > _MOST_NEIGHBOURS_IN_A_PATH:
        raise InputError(f"{document.place(key)}: the rows have run together. Write '{key}: |' above a pasted table.")
    if document.attached is None:
        return grids_in_file(beside(document.folder, str(source)), sheet, document.findings, most_rows)
    if source not in document.attached:
        raise InputError(f"{document.place(key)}: no table of this name came with the file. Add it.")
    content = accept_bytes(document.attached[str(source)], Path(source), TABLE_SIZE_LIMIT, document.findings)
    return grids_in(content, Path(source), sheet, document.findings, most_rows)


def is_pasted(text: str) -> bool:
    """Whether it is a table itself, and not the path of one."""
    return "\n" in text.strip()


def grids_in_file(path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS) -> dict[str, Grid]:
    """The cells of a workbook's named sheet, or else of each visible one, by name. Text is one sheet, named ''."""
    return grids_in(read_bytes(path, TABLE_SIZE_LIMIT, findings), path, sheet, findings, most_rows)


def grids_in(
    content: bytes, path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The same for the content of such a file."""
    if is_workbook(content):
        return grids_from_workbook(content, str(path), sheet, findings, most_rows)
    if sheet is not None:
        raise InputError(f"{path}: this is text and has no sheets. Remove 'sheet:'.")
    return {"": grid_from_text(decode(content, path, findings), str(path), most_rows)}


def source_label(grids: Mapping[str, Grid]) -> str:
    """What a message calls the source before a sheet has been chosen. A workbook may have no visible sheet."""
    return next((grid.label for grid in grids.values()), "the workbook")
