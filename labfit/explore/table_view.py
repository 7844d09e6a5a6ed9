"""The bar and the table's form, as HTML. The templates escape every text."""

import functools
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import jinja2

from ..errors import InputError
from ..quantities.constants import TABLE_CONSTANTS, show_constant
from ..quantities.notes import texts
from ..reading.columns.constants import readings_in_use
from ..reading.layout.yaml_lines import AUTO
from ..reading.sample_file import ReadSeries
from ..words import counted
from .sheet_view import Input, sheet_shown
from .state.dataset import Dataset
from .state.desk import Desk, History
from .state.draft import MEASUREMENTS, PLUG_LIST, UNUSED, Draft
from .state.draft_reading import DraftReading, read_draft
from .state.fields import BY_VALUES, FIELDS, GROUPS, OF_FLUID, OF_PLUG, OF_SHEET, Field, Group
from .state.sheets import Sheet, key_of_another
from .state.wording import EACH_IS_A_SERIES, Problem, in_words_of_page, problems_in

_HOLDS = [(MEASUREMENTS, "measurements"), (PLUG_LIST, "a list of plugs"), (UNUSED, "nothing to use")]
_MOST_PLUGS = 80  # that have a row at once
_MOST_PROBLEMS = 6  # in one place
_MOST_PASTED = 200_000  # bytes that are shown for correction
_CONSTANT_OF_FIELD = {".".join(constant.keys): key for key, constant in TABLE_CONSTANTS.items()}


class ShownGroup(NamedTuple):
    inputs: list[Input]
    problems: list[str]
    note: str
    is_needed: bool  # or else it is shown only on request


class PlugRow(NamedTuple):
    name: str
    inputs: list[Input]
    is_chosen: bool = False
    is_refused: bool = False


class _Found(NamedTuple):
    """A constant that was not typed."""

    value: str = ""  # such as '20.5 %'
    is_in_table: bool = False  # or else it follows from the others

    @property
    def with_origin(self) -> str:
        if not self.value:
            return ""
        return f"{'table' if self.is_in_table else 'follows'}: {self.value}"


@functools.cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined).get_template(name)


def bar_html(history: History, **shown: object) -> str:
    desk = history.present
    every_series, chosen = desk.dataset.every_series, desk.dataset.series
    parts = {
        "Yours": [title for title in desk.datasets if title not in desk.bundled],
        "Bundled": [title for title in desk.datasets if title in desk.bundled],
    }
    return _template("bar.html").render(
        desk=desk,
        history=history,
        parts=parts,
        series=[(series.id, ", ".join(series.values)) for series in every_series],
        chosen=chosen.id if chosen else "",
        **shown,
    )


def table_html(desk: Desk, sheet_key: str) -> str:
    """Of the sheets, it shows the one with this key, or else that of the chosen series."""
    dataset, draft = desk.dataset, desk.draft
    pasted = draft.tables[desk.pasted_table] if draft and desk.pasted_table else b""
    cells = pasted.decode(errors="replace") if len(pasted) <= _MOST_PASTED else ""
    problems = _problems(dataset)
    if draft is None:
        return _template("table.html").render(desk=desk, cells="", problems=[one.text for one in problems], form=None)

    reading, series = read_draft(draft), dataset.series
    has_plugs = len(set(reading.plugs.values())) > 1 or not draft.by_plug.keys().isdisjoint(reading.plug_names)
    is_raw = any(readings_in_use(table) for table in reading.every_table)
    on_plugs = [one for one in problems if has_plugs and (one.plug or one.key in (*OF_PLUG, "plug"))]
    on_fluids = [one for one in problems if one.key.startswith("fluids")]
    on_groups = [one for one in problems if one not in on_plugs and _group_of(one.key) is not None]
    own_tables = reading.tables.get(series.id, ()) if series else ()
    own_sheets = [sheet for sheet in reading.sheets if any(map(sheet.is_source_of, own_tables))]
    sheet = next((one for one in reading.sheets if one.key == sheet_key), [*own_sheets, *reading.sheets][0])

    notes = [note for note in series.notes if note.kind != "one-value-for-plugs"] if series else []
    asked_for = " ".join([*(one.text for one in problems), *texts(notes)])
    form = {
        "sheets": [(one.key, _name_of(one, reading), _is_passed_over(one, reading)) for one in reading.sheets],
        "sheet": sheet_shown(reading, sheet, series),
        "of_sheet": _of_sheet(reading, sheet),
        "auto": Input(json.dumps(["auto"]), EACH_IS_A_SERIES, "yes" if AUTO in reading.series_keys else ""),
        "summary": _summary(reading, series),
        "plugs": _plug_rows(reading, series) if has_plugs else [],
        "plug_columns": _plug_columns(reading, asked_for, is_raw=is_raw),
        "plug_problems": [f"{reading.plugs.get(series.id) if series else ''}. {one.text}" for one in on_plugs],
        "groups": [
            _shown_group(group, reading, series, on_groups, asked_for, has_plugs=has_plugs, is_raw=is_raw)
            for group in GROUPS
        ],
        "fluids": _fluid_rows(reading),
        "fluid_problems": [one.text for one in on_fluids],
        "needs_fluids": any(draft.fluids) or "Further fluids" in asked_for,
        "warnings": dataset.left_unused(),
        "notes": [*reading.taken_for_several(), *map(in_words_of_page, texts(notes))],
    }
    others = [one.text for one in problems if one not in (*on_plugs, *on_fluids, *on_groups)]
    others = list(dict.fromkeys([*_on_unread_tables(reading), *others]))
    return _template("table.html").render(desk=desk, cells=cells, problems=others[:_MOST_PROBLEMS], form=form)


def _problems(dataset: Dataset) -> list[Problem]:
    """Those of the chosen series."""
    try:
        dataset.screen()
    except InputError as error:
        return problems_in([str(error)], read_draft(dataset.source).blocks if isinstance(dataset.source, Draft) else ())
    return []


def _on_unread_tables(reading: DraftReading) -> list[str]:
    """So that one of several is not passed over, whichever series is chosen."""
    unread = [series for series in reading.series if not reading.tables[series.id]]
    if len(unread) == len(reading.series):
        return []
    return [one.text for series in unread for one in problems_in(series.problems, reading.blocks) if not one.key]


def _is_passed_over(sheet: Sheet, reading: DraftReading) -> bool:
    is_unused = sheet.use(reading.draft).holds == UNUSED
    return is_unused or (bool(reading.every_table) and not reading.tables_on(sheet))


def _name_of(sheet: Sheet, reading: DraftReading) -> str:
    has_several_files = len(reading.draft.tables) > 1
    file = sheet.file if has_several_files or not sheet.name else ""
    return ", ".join(filter(None, [file, sheet.name, sheet.use(reading.draft).range]))


def _summary(reading: DraftReading, series: ReadSeries | None) -> str:
    """Such as '14 rows in K1, drying. Of 6 series, 4 can be fitted.'."""
    tables = reading.tables.get(series.id, ()) if series else ()
    if series is None or not tables:
        return ""
    text = counted(sum(len(table.rows) for table in tables), "row")
    if len(reading.series) == 1:
        return text
    ready = sum(one.sample is not None for one in reading.series)
    return f"{text} in {', '.join(series.values)}. Of {len(reading.series):,} series, {ready:,} can be fitted."


def _input(field: Field, address: Sequence[object], typed: Mapping[str, str], placeholder: str = "") -> Input:
    placeholder = placeholder or (f"e.g. {field.example}" if field.example else "")
    name = json.dumps([*address, field.key])
    return Input(name, field.label, typed.get(field.key, ""), placeholder, {"": field.options} if field.options else {})


def _of_sheet(reading: DraftReading, sheet: Sheet) -> list[Input]:
    """A lone sheet has no use for a purpose or a pressure of its own."""
    use, is_alone = vars(sheet.use(reading.draft)), len(reading.sheets) == 1
    is_measured = use["holds"] == MEASUREMENTS
    inputs = [_input(Field("holds", "Holds", options=_HOLDS), ["sheet", sheet.key], use)]
    inputs[0] = inputs[0]._replace(is_hidden=is_alone and is_measured)
    for field in OF_SHEET:
        is_shown = field.key == "range" or use[field.key] or (is_measured and not is_alone)
        inputs.append(_input(field, ["sheet", sheet.key], use)._replace(is_hidden=not is_shown))
    another = _input(Field("range", "Another table's cells"), ["sheet", key_of_another(sheet, reading.draft)], {})
    return [*inputs, another._replace(is_hidden=not use["range"])]


def _found(field: Field, series: ReadSeries | None) -> _Found:
    """What the series has for a field that is blank."""
    key = _CONSTANT_OF_FIELD.get(field.key, "")
    stated = series.constants.get(key) if series else None
    if stated is None or math.isnan(stated.value) or ".yaml" in stated.place:  # the last was typed
        return _Found()
    return _Found(show_constant(key, stated.value), is_in_table=not stated.is_derived)


def _shown_group(
    group: Group,
    reading: DraftReading,
    series: ReadSeries | None,
    problems: Sequence[Problem],
    messages: str,
    *,
    has_plugs: bool,
    is_raw: bool,
) -> ShownGroup:
    """Whatever has a value that counts is in sight, also if that comes from the table; and whatever is asked for."""
    entries = reading.draft.entries
    inputs = [
        _input(field, ["entry"], entries, _found(field, series).with_origin)._replace(
            is_hidden=not field.applies(entries) or (has_plugs and field.key in OF_PLUG)
        )
        for field in group.fields
    ]
    own = [problem.text for problem in problems if _group_of(problem.key) is group]
    shown = [(field, one) for field, one in zip(group.fields, inputs, strict=True) if not one.is_hidden]
    material = entries.get(f"{group.fields[0].section}.material", "")
    is_needed = group.when == "always" or (group.when == "raw" and is_raw) or material == BY_VALUES or bool(own)
    is_needed |= any(one.value or _found(field, series).is_in_table for field, one in shown)
    is_needed |= any(f"“{field.title}" in messages for field in group.fields)
    overrules = group.when == "more" and material not in ("", BY_VALUES) and any(one.value for one in inputs)
    return ShownGroup(inputs, own, f"What you typed holds in place of the value for {material}." * overrules, is_needed)


def _group_of(key: str) -> Group | None:
    """That of the field with this key, or else of the first in the key's section, such as 'liquid'."""
    exact = (group for group in GROUPS if any(field.key == key for field in group.fields))
    in_section = (group for group in GROUPS if any(field.section == key.partition(".")[0] for field in group.fields))
    return next(exact, None) or next(in_section, None)


def _plug_columns(reading: DraftReading, messages: str, *, is_raw: bool) -> list[tuple[str, bool]]:
    """Each one's heading, and whether it is shown unasked."""
    typed = {*reading.draft.entries, *(key for entries in reading.draft.by_plug.values() for key in entries)}
    typed |= {key for key in OF_PLUG if f"“{FIELDS[key].title}" in messages}
    return [
        (FIELDS[key].label, key == "porosity" or key in typed or (is_raw and key.startswith("plug.")))
        for key in OF_PLUG
    ]


def _plug_rows(reading: DraftReading, chosen: ReadSeries | None) -> list[PlugRow]:
    """First a row for what they all have. Of very many, those around the chosen one follow."""
    draft = reading.draft
    by_name: dict[str, list[ReadSeries]] = {}
    for series in reading.series:
        by_name.setdefault(reading.plugs[series.id], []).append(series)
    by_name |= {name: [] for name in draft.by_plug if name in reading.plug_names and name not in by_name}
    names, chosen_name = list(by_name), reading.plugs[chosen.id] if chosen else ""
    first = names.index(chosen_name) // _MOST_PLUGS * _MOST_PLUGS if chosen_name in by_name else 0

    fields = [FIELDS[key] for key in OF_PLUG]
    for_all = [_input(field._replace(example=""), ["entry"], draft.entries) for field in fields]
    rows = [PlugRow("every plug", for_all)]
    for name in filter(None, names[first : first + _MOST_PLUGS]):
        its_first = next(iter(by_name[name]), None)
        inputs = []
        for field in fields:
            found = draft.entries.get(field.key) or _found(field, its_first).value
            inputs.append(_input(field._replace(example=""), ["plug", name], draft.by_plug.get(name, {}), found))
        rows.append(PlugRow(name, inputs, name == chosen_name, any(one.sample is None for one in by_name[name])))
    return rows


def _fluid_rows(reading: DraftReading) -> list[list[Input]]:
    """With a blank one at the end."""
    fluids = [*reading.draft.fluids]
    if not fluids or fluids[-1]:
        fluids.append({})
    return [[_input(field, ["fluid", number], typed) for field in OF_FLUID] for number, typed in enumerate(fluids)]
