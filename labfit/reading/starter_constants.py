"""The lines of a new sample file for what its table says of the rock and the plug."""

import math
from collections.abc import Sequence

from ..quantities.constants import DELAYS, PLUG_KEYS, TABLE_CONSTANTS, stated_value
from .columns.constants import readings_in_use
from .layout.block import name_of
from .survey import SurveyedSeries, needed_constants

_ENTRY_WIDTH = 29  # so that the comments after the entries are aligned

_OPTIONAL = {
    "permeability": "# permeability: 1000 mD       # with frequency: for White's model and patch sizes",
    "frequency": "# frequency: 1 MHz",
    "pore_pressure": "# pore_pressure: 10 MPa       # with temperature: for named fluids, which are otherwise at room "
    "conditions",
    "temperature": "# temperature: 40 C",
}
_PLUG_EXAMPLES = {
    "length": "50.12 ± 0.05 mm",
    "diameter": "38.05 mm",
    "dry_mass": "120.41 g",
    "saturated_mass": "132.08 g",
}
_DELAY_EXAMPLE = "# delay: {vp: 0.4 us, vs: 0.7 us}   # of the transducers, unless it has been taken off the times"


def porosity_line(series: Sequence[SurveyedSeries]) -> str:
    """The porosity as the table gives it, or a blank."""
    found = _found_line("porosity", series)
    if found:
        return found
    if series and all(set(PLUG_KEYS) <= one.constants.keys() for one in series):
        return "# porosity: follows from the plug, unless you give it here"
    if _has_plug(series):
        return "porosity:     # total, such as 26.8 ± 0.5 %; or leave it blank, and fill in all of the plug"
    return "porosity:     # total, such as 26.8 ± 0.5 %"


def other_constants(series: Sequence[SurveyedSeries]) -> str:
    """The plug and the delays, whatever else the table states, and examples of the optional keys that it does not."""
    found = {key: _found_line(key, series) for key in (*_OPTIONAL, "effective_pressure")}
    lines = [line for line in (*found.values(), _grain_density_line(series)) if line]
    if _has_plug(series):
        lines += _plug_lines(series)
    lines += _delay_lines(series)
    if lines:
        lines.append("")
    lines.append("# Optional. Remove the # from those that you know.")
    lines += [example for key, example in _OPTIONAL.items() if not found[key]]
    return "\n".join(lines)


def _has_plug(series: Sequence[SurveyedSeries]) -> bool:
    return any(readings_in_use(one.table) or one.constants.keys() & set(PLUG_KEYS) for one in series)


def _plug_lines(series: Sequence[SurveyedSeries]) -> list[str]:
    needed = {key for one in series for key in needed_constants(one.table)}
    entries = []
    for key, example in _PLUG_EXAMPLES.items():
        hint = f"such as {example}"
        if key not in needed:
            hint = f"optional, {hint}"
        elif key == "saturated_mass":
            hint += "; or leave it blank, and give the porosity and the size"
        entries.append(_found_line(key, series) or _entry(f"{key}:", hint, is_inner=True))
    return _section("plug", entries)


def _delay_lines(series: Sequence[SurveyedSeries]) -> list[str]:
    entries = [_found_line(key, series) for key in DELAYS]
    if any(entries):
        return _section("delay", [entry for entry in entries if entry])
    has_times = any(key in one.table.columns for one in series for key in ("tp", "ts"))
    return [_DELAY_EXAMPLE] if has_times else []


def _section(key: str, entries: Sequence[str]) -> list[str]:
    """A key with only comments below it would be refused as blank."""
    has_only_comments = all(entry.lstrip().startswith("#") for entry in entries)
    return [f"# {key}:" if has_only_comments else f"{key}:", *entries]


def _grain_density_line(series: Sequence[SurveyedSeries]) -> str:
    line = _found_line("grain_density", series).strip()
    if not line or line.startswith("#"):
        return line.replace("density", "grain density", 1)
    return f"# Give the mineral its {line}"


def _found_line(key: str, series: Sequence[SurveyedSeries]) -> str:
    """The entry for a constant that the table has, or else ''.

    It has the value if that is labelled, and the same for all. Otherwise it is a comment, and the table is read for it.
    """
    if not any(key in one.constants for one in series):
        return ""
    *sections, name = TABLE_CONSTANTS[key].keys
    indent = "  " if sections else ""
    lacking = [one for one in series if math.isnan(stated_value(one.constants, key))]
    if 0 < len(lacking) < len(series) or any(key not in one.constants for one in lacking):
        which = name_of(lacking[0].series.labels)  # a value here would override the others'
        return _one_line(f"{indent}# {name}: is read from the table. Add or correct it there for {which}")
    first = series[0]
    if key in first.table.columns:
        return _one_line(f"{indent}# {name}: is read from {first.table.columns[key].name}")

    label = next(value for value in first.series.labelled if value.key == key)
    origin = f"'{label.label}' in {label.cell}"
    _, is_on_sheet, sheet = label.source.rpartition(", sheet ")
    if is_on_sheet:
        origin += f" of sheet {sheet}"
    if lacking:
        return _entry(f"{name}:", f"fill in; the table's is unclear, as at {origin}", is_inner=bool(sections))
    if len({one.constants[key].value for one in series}) > 1:
        return _one_line(f"{indent}# {name}: is read for each series, as {label.text} from {origin}")
    return _entry(
        f"{name}: {_one_line(label.text_in(table_has_commas=first.table.has_decimal_commas))}",
        f"from {origin}",
        is_inner=bool(sections),
    )


def _entry(entry: str, comment: str, *, is_inner: bool) -> str:
    indent = "  " if is_inner else ""
    return f"{indent}{entry}".ljust(_ENTRY_WIDTH) + f" # {_one_line(comment)}"


def _one_line(text: str) -> str:
    """A line break in a cell would end the comment, and make a key of what follows."""
    return "".join(character if character.isprintable() else " " for character in text)
