"""The sheets of a workbook as cells of text."""

import io
import zipfile
from collections.abc import Mapping

from ...errors import InputError, unknown
from ...quiet import ignoring_warnings
from ..files import Findings
from .cells import Grid
from .sheets import Sheet, check_archive, grid_from_sheet

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By what the file holds, since instruments also write plain text under the name .xls."""
    return content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def grids_from_workbook(
    content: bytes, label: str, sheet: str | None, findings: Findings, most_rows: int
) -> dict[str, Grid]:
    """The named sheet, or all the visible ones, of an .xlsx, .xls or .ods file."""
    try:
        with ignoring_warnings(module="openpyxl"):  # about styles and extensions, which are not read
            sheets = _sheets(content, label, most_rows)
            return {
                name: grid_from_sheet(sheets[name].read(), f"{label}, sheet '{name}'", most_rows)
                for name in _wanted(sheets, sheet, label, findings)
            }
    except InputError:
        raise
    except Exception as error:  # the libraries pass on whatever their XML and zip readers raise
        raise InputError(
            f"{label}: not a readable workbook ({error}). Save it again as .xlsx or CSV, without a password."
        ) from None


def _sheets(content: bytes, label: str, most_rows: int) -> dict[str, Sheet]:
    """Each format's reader is imported only when it is needed."""
    if content.startswith(_XLS_SIGNATURE):
        from .xls import xls_sheets

        return xls_sheets(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_archive(archive, label)
        if "content.xml" in archive.namelist():
            from .ods import ods_sheets

            return ods_sheets(archive, label, most_rows)
        from .xlsx import xlsx_sheets

        return xlsx_sheets(archive, label, most_rows)


def _wanted(sheets: Mapping[str, Sheet], sheet: str | None, label: str, findings: Findings) -> list[str]:
    names = list(sheets)
    if sheet is None:
        findings.warnings += [f"The hidden sheet '{name}' is not read." for name in names if not sheets[name].visible]
        return [name for name in names if sheets[name].visible]
    if sheet in names:
        return [sheet]
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return [names[int(sheet) - 1]]
    raise InputError(f"{label}: {unknown('sheet', sheet, names)}")
