"""What a sample file says about its tables: a source of blocks for each entry under `blocks:`, and each file of that.

A file without `blocks:` is one entry that says nothing of its own.
"""

import contextlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, unknown
from ..quantities.constants import Stated
from ..quantities.notes import Findings
from ..quantities.observables import FLUID
from ..quantities.plus_minus import StatedError
from .cells.areas import cropped, parse_area
from .cells.sources import Sheets, is_path, sheets_of, source_label, tables_under
from .columns.series import Series, Source
from .layout.assignment import chosen_columns
from .layout.block import Label, Request, check_block_count
from .layout.meanings import fluid_named, unknown_fluid
from .layout.roles import BENCH_ROLES, ROW_CONDITIONS, SAMPLE_ROLES
from .yaml.document import Document
from .yaml.forms import Form, ask_for, valid_fields
from .yaml.sample_form import BlockForm, OwnForm, SampleForm
from .yaml.table_form import TO_FILL_IN, ColumnForm, roles_given_a_column
from .yaml.uncertainties import without_plus_minus

_OF_ROWS = ("sw", *ROW_CONDITIONS, "porosity")  # these may differ between the blocks of a series; nothing else may
OF_CELLS = ("name", "data", "sheet", "range", "columns", "where", "fluid")
_KEYS_OF_THE_BENCH = ("plug", "delay", "series", "plug_list", "by_plug")


class KeysRead(NamedTuple):
    """The keys of a sample file or of one of its blocks, as they are written and as they are read."""

    document: Document
    fields: Mapping[str, Any]  # those that are in order
    plus_minus: Mapping[str, StatedError]  # by the name of their constant


def read_keys(document: Document, form: type[Form]) -> KeysRead:
    """What is at fault goes to the document's problems."""
    document, plus_minus = without_plus_minus(document)
    return KeysRead(document, valid_fields(form, document), plus_minus)


def read_entries(file: KeysRead) -> list[KeysRead]:
    """Those under `blocks:`. Raises InputError if any is at fault."""
    document, written = file.document, file.fields["blocks"] or []
    check_block_count(len(written), document.place("blocks"))
    findings = Findings()
    entries = []
    for i, data in enumerate(written):
        entry = replace(document, findings=findings).within(data, "blocks", i)
        blanks = _keys_to_fill_in(data)
        for keys in blanks:
            entry.problem(keys, f"this is yet to be filled in. Replace the {TO_FILL_IN}, or remove the key.")
        if not blanks:
            entries.append(read_keys(entry, BlockForm))
    findings.stop_on_problems()
    document.findings.add(findings)
    return entries


def _keys_to_fill_in(value: object) -> list[tuple[str, ...]]:
    if isinstance(value, Mapping):
        return [(key, *inner) for key in value if key != "data" for inner in _keys_to_fill_in(value[key])]
    return [()] if isinstance(value, str) and value.startswith(TO_FILL_IN) else []


class _Wanted(NamedTuple):
    """One table that an entry asks for."""

    entry: int | None
    keys: KeysRead  # the entry's, or the file's if it has no `blocks:`
    table: object  # a path, pasted text, or data from Python
    title: str  # empty, if the entry has no other


def read_sources(file: KeysRead, entries: Sequence[KeysRead]) -> list[Source]:
    """Open each table once. Raises InputError if one cannot be, or if what is said of it is at fault."""
    wanted = _tables_wanted(file, entries)
    sheets: dict[Hashable, dict[str | None, None]] = {}
    for one in wanted:
        sheets.setdefault(_identity(one.table), {})[_owner(file, one.keys, "sheet").fields["sheet"]] = None
    is_one_of_several = sum(map(len, sheets.values())) > 1

    opened: dict[Hashable, tuple[dict[str | None, Sheets], Findings]] = {}
    sources = []
    for one in wanted:
        identity = _identity(one.table)
        if identity not in opened:
            document = replace(_owner(file, one.keys, "data").document, findings=Findings())
            opened[identity] = sheets_of(one.table, document, "data", list(sheets[identity])), document.findings
            for grid in (grid for grids in opened[identity][0].values() for grid in grids.values()):
                grid.is_one_of_several = is_one_of_several
                if is_one_of_several and not is_path(one.table):  # it has no file's name to tell it from the others
                    grid.label = document.place("data", *filter(None, [one.title]))
        by_sheet, findings = opened[identity]
        grids = by_sheet[_owner(file, one.keys, "sheet").fields["sheet"]]
        request = _request(file, one, source_label(grids))
        sources.append(Source(request, within_range(grids, _owner(file, one.keys, "range")), findings, one.title))
    return sources


def _tables_wanted(file: KeysRead, entries: Sequence[KeysRead]) -> list[_Wanted]:
    listing = (file.fields["plug_list"] or {}).get("data")
    wanted = []
    for number, keys in enumerate(entries) if entries else [(None, file)]:
        owner = _owner(file, keys, "data")
        if owner.fields["data"] is None:
            hint = SampleForm.model_fields["data"].description
            raise InputError(f"{keys.document.place('data')}: {ask_for('data', hint, keys.document)}")
        tables = list(
            {_identity(table): table for table in tables_under(owner.fields["data"], owner.document)}.values()
        )
        if len(tables) > 1:  # a pattern may match the list of plugs too
            tables = [table for table in tables if _identity(table) != _identity(listing)]
        for position, table in enumerate(tables, 1):
            title = Path(_as_written(table)).stem or str(position)
            wanted.append(_Wanted(number, keys, table, title if len(tables) > 1 else ""))
        check_block_count(len(wanted), keys.document.place())
    return wanted


def _as_written(table: object) -> str:
    """A table's path with plain slashes, or '' if it has none."""
    return Path(str(table).strip().replace("\\", "/")).as_posix() if is_path(table) else ""


def _identity(table: object) -> Hashable:
    return _as_written(table) or id(table)


def _owner(file: KeysRead, entry: KeysRead, key: str) -> KeysRead:
    """A block takes the file's keys, unless it has its own."""
    return entry if entry.document.data.get(key) is not None else file


def within_range(grids: Sheets, keys: KeysRead) -> Sheets:
    """The cells that `range:` names, on each sheet that has any there. Raises InputError if none has."""
    ranges, place = keys.fields["range"], keys.document.place("range")
    if not ranges:
        return grids
    try:
        areas = [parse_area(text) for text in ranges]
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    within, refusals = {}, []
    for name, grid in grids.items():
        try:
            within[name] = cropped(grid, dict(zip(ranges, areas, strict=True)), place)
        except InputError as error:
            refusals.append(error)
    if refusals and not within:
        raise refusals[0]
    return within


def _request(file: KeysRead, wanted: _Wanted, label: str) -> Request:
    fields, data = file.fields, file.document.data
    chosen = chosen_columns(fields["columns"], BENCH_ROLES, label, [FLUID])
    plain_keys = {FLUID, *(role.key for role in SAMPLE_ROLES if not role.is_constant)}
    is_from_bench = data.get("porosity") is None or any(key in data for key in _KEYS_OF_THE_BENCH)
    request = Request(
        chosen=chosen,
        where=fields["where"],
        series=tuple(fields["series"]),
        listed_fluids=tuple(fields["fluids"]),
        sw=None if fields["sw"] is None else Stated(fields["sw"], file.document.place("sw")),
        has_range=bool(_owner(file, wanted.keys, "range").fields["range"]),
        file=_as_written(wanted.table),
        is_from_bench=is_from_bench or bool(wanted.title) or not chosen.keys() <= plain_keys,
    )
    return request if wanted.entry is None else _with_entry(request, wanted.keys, wanted.entry)


def _with_entry(request: Request, entry: KeysRead, number: int) -> Request:
    fields, document = entry.fields, entry.document
    own = chosen_columns(fields["columns"], BENCH_ROLES, document.place(), [FLUID])
    chosen = dict(request.chosen)
    for key, form in own.items():
        of_file = chosen.get(key, form)
        chosen[key] = ColumnForm.model_construct(column=form.column or of_file.column, unit=form.unit or of_file.unit)
    fluid = fluid_named(fields["fluid"] or "", request.listed_fluids)
    if fields["fluid"] and not fluid:
        raise InputError(f"{document.place('fluid')}: {unknown_fluid(fields['fluid'], request.listed_fluids)}")
    return replace(
        request,
        chosen=chosen,
        where={**request.where, **fields["where"]},
        name=tuple(fields["name"]),
        values={key: Stated(fields[key], document.place(key)) for key in _OF_ROWS if fields[key] is not None},
        fluid=fluid,
        entry=number,
        place=document.place(),
        own_columns=frozenset(roles_given_a_column(own)),
        is_from_bench=request.is_from_bench or "plug" in document.data or "delay" in document.data,
    )


def plug_names(labels: Sequence[Label]) -> list[str]:
    """What `by_plug:` may call a series: 'K1', and then 'K1, drying'."""
    return [", ".join(label.value for label in labels[:count]) for count in range(1, len(labels) + 1)]


def every_plug_name(every_series: Sequence[Series]) -> list[str]:
    """The same for all of a file's series, each once."""
    return list(dict.fromkeys(name for series in every_series for name in plug_names(series.labels)))


def check_plugs_exist(file: KeysRead, every_series: Sequence[Series]) -> None:
    """A misspelt name would leave its plug with the values of the others, so it is a problem of every series."""
    names = every_plug_name(every_series)
    # A table that is refused has not been split, so any name that begins as its own may be right.
    unsplit = tuple("".join(plug_names(series.labels)[-1:]) for series in every_series if not series.tables)
    for name in file.fields.get("by_plug", {}):
        if name not in names and not name.startswith(unsplit):
            reason = unknown("plug", name, names) if names else "the table is one series. Split it with 'series:'."
            for series in every_series:
                series.findings.problems.append(f"{file.document.place('by_plug', name)}: {reason}")


def _with_own_constants(file: KeysRead, series: Series) -> KeysRead:
    """The file's keys, with what `by_plug:` says of the series laid over them."""
    document, by_plug = replace(file.document, findings=series.findings), file.fields.get("by_plug", {})
    data, fields, plus_minus = dict(document.data), dict(file.fields), dict(file.plus_minus)
    for name in (name for name in plug_names(series.labels) if name in by_plug):
        entry = replace(document, findings=Findings()).within(by_plug[name], "by_plug", name)
        with contextlib.suppress(InputError):  # which is among its findings
            own = read_keys(entry, OwnForm)
            plus_minus |= own.plus_minus
            for key, written in own.document.data.items():
                if key not in own.fields:  # it is at fault, and so is not asked for as well
                    data[key] = written
                    fields.pop(key, None)
                elif key in fields:
                    of_file = data.pop(key, None)  # so that a message finds the plug's line
                    are_mappings = isinstance(of_file, Mapping) and isinstance(written, Mapping)
                    data[key] = {**of_file, **written} if are_mappings else written
                    fields[key] = _laid_over(fields[key], own.fields[key])
        series.findings.add(entry.findings)
    return KeysRead(replace(document, data=data), fields, plus_minus)


def keys_of_series(file: KeysRead, entries: Sequence[KeysRead], series: Series) -> KeysRead:
    """The file's keys, with those that its plug and its blocks lay over them. Blocks that disagree are a problem."""
    file = _with_own_constants(file, series)
    document = file.document
    numbers = dict.fromkeys(table.request.entry for table in series.tables)
    own = [entries[number] for number in numbers if number is not None]
    data, fields, plus_minus = dict(document.data), dict(file.fields), dict(file.plus_minus)
    written = dict.fromkeys(key for entry in own for key in entry.document.data if key not in (*OF_CELLS, *_OF_ROWS))
    for key in written:
        having = [entry for entry in own if key in entry.document.data or file.document.data.get(key) is not None]
        stated = [(entry, _laid_over(file.fields.get(key), entry.fields[key])) for entry in having]
        first, value = next((entry, value) for entry, value in stated if key in entry.document.data)
        for entry in (entry for entry, other in stated if other != value):
            series.findings.problems.append(
                f"{first.document.place(key)}: block {int(entry.document.outer_keys[1]) + 1} has another {key}, and a "
                "series has only one. Make them equal, or give the blocks different names."
            )
        for replaced in {"gas": ("gas", "oil"), "oil": ("gas", "oil")}.get(key, (key,)):
            data.pop(replaced, None)  # so that a message finds the block's line
            fields[replaced] = None
        data |= {name: text for name, text in first.document.data.items() if name == key}
        fields[key] = value
    varies = {key for key in ROW_CONDITIONS if len({entry.fields[key] for entry in own}) > 1}
    for entry in own:
        plus_minus |= {name: error for name, error in entry.plus_minus.items() if name not in varies}
    return KeysRead(replace(document, data=data), fields, plus_minus)


def _laid_over(of_file: Any, of_block: Any) -> Any:
    """A block's {density: 2.7 g/cm3} changes only that of the file's mineral, but a name replaces it whole."""
    if of_block is None or not isinstance(of_file, Form):
        return of_file if of_block is None else of_block
    own = {name: getattr(of_block, name) for name in of_block.model_fields_set}
    return of_block if own.keys() & {"material", "mix"} else of_file.model_copy(update=own)
