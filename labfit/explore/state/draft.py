"""A sample file in the making: the tables that a user has handed over, and all that they have said of them.

It holds nothing that labfit has worked out. `draft_file.py` writes it down, and `draft_reading.py` reads that.
"""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...files import MEGABYTE, check_size
from ...reading.cells.sources import TABLE_SIZE_LIMIT
from ...reading.targets import numbered
from ...results.writing import file_stem

UNUSED, SPLITS = "", "series"  # what a column may be, besides one of the reader's roles
MEASUREMENTS, PLUG_LIST = "measurements", "plugs"  # what a sheet may hold, unless it is UNUSED
_SHORTEST_STEM = 3  # letters that several files' names must share, for that to be their sample's


class Circumstances(NamedTuple):
    """What holds for all the rows of a column. Columns that agree in these are one block."""

    fill: str = ""  # an Sw, or a fluid's name
    effective_pressure: str = ""
    frequency: str = ""
    name: str = ""  # of its series


@dataclass(frozen=True)
class Column:
    """What is said of the columns with one header, on whichever sheets have it."""

    role: str | None = None  # None leaves it to labfit
    declined: str = ""  # the role that labfit had found for one that is now UNUSED or SPLITS
    unit: str = ""
    where: str = ""
    circumstances: Circumstances = field(default_factory=Circumstances)


@dataclass(frozen=True)
class SheetUse:
    """What is said of one sheet, or of a file that has none."""

    holds: str = MEASUREMENTS
    range: str = ""
    fill: str = ""
    effective_pressure: str = ""


@dataclass(frozen=True)
class Draft:
    """All its texts are as they were typed. One that has no bearing at present is kept, in case it gets one again."""

    stem: str  # of the sample file, and so of its series' ids
    tables: Mapping[str, bytes] = field(default_factory=dict, repr=False, hash=False)  # by file name
    entries: Mapping[str, str] = field(default_factory=dict, hash=False)  # under keys such as 'liquid.density'
    by_plug: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)  # the same, by a plug's name
    fluids: tuple[Mapping[str, str], ...] = field(default=(), hash=False)
    sheets: Mapping[str, SheetUse] = field(default_factory=dict, hash=False)  # by `Sheet.key`
    columns: Mapping[str, Column] = field(default_factory=dict, hash=False)  # by header, or else by letter
    listed_columns: Mapping[str, Column] = field(default_factory=dict, hash=False)  # those of the list of plugs
    series: tuple[str, ...] | None = None  # as `series:` has it. None leaves the split to labfit

    @property
    def file_name(self) -> str:
        """Of the sample file."""
        return f"{self.stem}.yaml"

    def with_tables(self, tables: Mapping[str, bytes]) -> "Draft":
        """Each takes the place of any with its name."""
        return replace(self, tables={**self.tables, **tables})


class Upload(NamedTuple):
    """A file that was handed over. Of one that is too large, the content need not have come."""

    name: str
    content: bytes
    size: int


def tables_in(uploads: Sequence[Upload]) -> dict[str, bytes]:
    """By names that are safe for a file. Raises InputError for one that is too large, or is no table by its name."""
    tables: dict[str, bytes] = {}
    if len(uploads) > 1 and sum(upload.size for upload in uploads) > TABLE_SIZE_LIMIT:
        raise InputError(f"Together these files are over {TABLE_SIZE_LIMIT // MEGABYTE} MB. Hand over fewer at once.")
    for upload in uploads:
        stem, dot, ending = re.split(r"[/\\]", upload.name)[-1].rpartition(".")
        stem, ending = (file_stem(stem), file_stem(ending)) if dot else (file_stem(ending), "txt")
        taken = {Path(name).stem.casefold() for name in tables if name.casefold().endswith(f".{ending}".casefold())}
        name = f"{numbered(stem, taken)}.{ending}"
        check_size(max(upload.size, len(upload.content)), Path(name), TABLE_SIZE_LIMIT)
        if ending.lower() in ("yaml", "yml"):
            raise InputError(
                f'{name}: this is a sample file or a spec, not a table. Open it with: labfit explore "{name}"'
            )
        tables[name] = upload.content
    return tables


def draft_of(tables: Mapping[str, bytes]) -> Draft:
    """Nothing is said of them yet. Several files are named by what their names begin with."""
    stems = [Path(name).stem for name in tables]
    if len(stems) == 1:
        return Draft(stems[0], tables)
    shared = os.path.commonprefix(stems).rstrip("-_. ")  # noqa: RUF071 - letters are meant
    return Draft(file_stem(shared) if len(shared) >= _SHORTEST_STEM else "tables", tables)
