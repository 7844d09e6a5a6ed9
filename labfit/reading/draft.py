"""A table that a user has handed over, and what they have said of it so far: a sample file in the making."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..files import check_size
from ..quantities.findings import Findings
from .cells.sources import TABLE_SIZE_LIMIT
from .layout.headers import roles_named_by
from .layout.roles import BENCH_ROLES
from .portable import PortableSample, yaml_text
from .yaml.document import parse_yaml
from .yaml.table_form import NO_COLUMN

# What a column may be, besides one of BENCH_ROLES.
UNUSED, SPLITS = "", "series"
MIXTURE = "mix"  # as a mineral's `material`: its shares are under the key of that name
_ASKED_FOR = ("porosity", "mineral", "liquid", "gas")  # written even if blank, so that the messages say "blank"
_HEADING = "A labfit sample, from `labfit explore`. Keep its table beside it."


class ColumnReading(NamedTuple):
    """How one of a table's columns was read."""

    reference: str  # what `columns:` and `series:` call it: its header, or else its number
    letter: str
    header: str
    cells: list[str]  # its first few
    role: str  # a role's key, SPLITS or UNUSED
    given_unit: str  # that the user has stated
    read_as: str  # such as 'in km/s'


@dataclass(frozen=True)
class Draft:
    """Each method gives a changed copy."""

    table_name: str
    content: bytes = field(repr=False)
    entries: Mapping[str, str] = field(default_factory=dict)  # as typed, under keys such as 'liquid.density'
    sheet: str | None = None
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # the corrections, as `columns:` has them
    series: tuple[str, ...] | None = None  # None leaves the split to labfit

    @property
    def file_name(self) -> str:
        """Of the sample file."""
        return f"{Path(self.table_name).stem}.yaml"

    def with_sheet(self, sheet: str | None) -> "Draft":
        """The corrections were of another sheet's columns, and so are dropped."""
        return replace(self, sheet=sheet, columns={}, series=None)

    def with_role(self, column: ColumnReading, role: str) -> "Draft":
        """The column in this role, and in no other."""
        columns = {key: entry for key, entry in self.columns.items() if entry["column"] != column.reference}
        if role in (UNUSED, SPLITS):
            would_take = [named.key for named in roles_named_by(column.header, BENCH_ROLES)]
            if column.role not in (UNUSED, SPLITS, *self.columns):
                would_take.append(column.role)
            columns = {key: {"column": NO_COLUMN} for key in would_take} | columns
        else:
            columns[role] = {"column": column.reference}
        if SPLITS not in (role, column.role):
            return replace(self, columns=columns)
        keys = [key for key in self.series or () if key != column.reference]
        if role == SPLITS:
            keys.append(column.reference)
        return replace(self, columns=columns, series=tuple(keys))

    def with_unit(self, column: ColumnReading, unit: str) -> "Draft":
        """A column that has a role, read in this unit. If that is blank, labfit finds it."""
        entry = {"column": column.reference}
        if unit.strip():
            entry["unit"] = unit.strip()
        return replace(self, columns={**self.columns, column.role: entry})

    def as_sample_file(self, series: Sequence[str] | None) -> PortableSample:
        """With this under `series:`, unless it is None. Raises InputError if a mixture cannot be read."""
        data = _rock(self.entries, self.file_name) | {"data": self.table_name}
        if self.sheet is not None:
            data["sheet"] = self.sheet
        if series is not None:
            data["series"] = list(series)
        if self.columns:
            data["columns"] = {key: dict(entry) for key, entry in self.columns.items()}
        return PortableSample(self.file_name, yaml_text(_HEADING, data).encode(), {self.table_name: self.content})


def check_upload(name: str, size: int) -> None:
    """Raise InputError for a file that is too large, or is no table by its name."""
    check_size(size, Path(name), TABLE_SIZE_LIMIT)
    if Path(name).suffix.lower() in (".yaml", ".yml"):
        raise InputError(f'{name}: this is a sample file or a spec, not a table. Open it with: labfit explore "{name}"')


def _rock(entries: Mapping[str, str], file_name: str) -> dict[str, Any]:
    """The keys of a sample file for all that was typed."""
    data: dict[str, Any] = dict.fromkeys(_ASKED_FOR)
    for dotted, text in entries.items():
        section, _, key = dotted.rpartition(".")
        if text.strip() and section:
            data[section] = (data.get(section) or {}) | {key: text.strip()}
        elif text.strip():
            data[key] = text.strip()

    mineral = data["mineral"] or {}
    if mineral.get("material") == MIXTURE:
        del mineral["material"]
        mineral["mix"] = _shares(mineral.get("mix", ""), f"{file_name}, mineral.mix")
    if (data["gas"] or {}).get("material") == "oil":
        data["oil"] = data.pop("gas")
    for key, value in data.items():
        if isinstance(value, dict) and list(value) == ["material"]:
            data[key] = value["material"]
    return data


def _shares(text: str, place: str) -> dict[str, str]:
    """Those of 'quartz: 80 %, clay: 20 %'."""
    try:
        shares = parse_yaml(f"{{{text.strip('{}')}}}", place, findings := Findings())
        findings.stop_on_problems()
    except InputError:
        shares = {}
    if not shares or not all(isinstance(share, str) for share in shares.values()):
        raise InputError(f"{place}: name each mineral once, with its share, as in quartz: 80 %, clay: 20 %.")
    return {str(name): str(share) for name, share in shares.items()}
