"""Opens a workbook of any format, and gives the sheets that are wanted as cells of text."""

import io
import zipfile
from collections.abc import Mapping

from ...errors import InputError, unknown
from ...quantities.findings import Findings
from ...quiet import ignoring_warnings
from .grid import Grid
from .sheets import Sheet, check_archive, grid_from_sheet

_ZIP_SIGNATURE = b"PK\x03\x04"  # .xlsx and .ods files are zip archives
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Whether a file is a workbook. Its name cannot tell, since instruments write plain text under the name .xls."""
    return content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def grids_from_workbook(
    content: bytes, label: str, sheet: str | None, findings: Findings, most_rows: int
) -> dict[str, Grid]:
    """The named sheet, or all the visible ones, of an .xlsx, .xls or .ods file."""
    try:
        with ignoring_warnings(module="openpyxl"):  # about styles and extensions, which are not read
            sheets = _open_sheets(content, label, most_rows)
            names = _sheets_to_read(sheets, sheet, label, findings)
            return {name: grid_from_sheet(sheets[name].read(), f"{label}, sheet '{name}'", most_rows) for name in names}
    except InputError:
        raise
    except Exception as error:  # the libraries pass on whatever their XML and zip readers raise
        raise InputError(
            f"{label}: not a readable workbook ({error}). Save it again as .xlsx or CSV, without a password."
        ) from None


def _open_sheets(content: bytes, label: str, most_rows: int) -> dict[str, Sheet]:
    """The sheets by name. Each format's reader is slow to import, so that waits until it is needed."""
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


def _sheets_to_read(sheets: Mapping[str, Sheet], wanted: str | None, label: str, findings: Findings) -> list[str]:
    if wanted is None:
        return _visible_sheets(sheets, findings)
    return [_find_sheet(list(sheets), wanted, label)]


def _visible_sheets(sheets: Mapping[str, Sheet], findings: Findings) -> list[str]:
    names = []
    for name, sheet in sheets.items():
        if sheet.visible:
            names.append(name)
        else:
            findings.warnings.append(f"The hidden sheet '{name}' is not read.")
    return names


def _find_sheet(names: list[str], wanted: str, label: str) -> str:
    """The name of the sheet that the user means, by its name or its number from 1."""
    if wanted in names:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"{label}: {unknown('sheet', wanted, names)}")
