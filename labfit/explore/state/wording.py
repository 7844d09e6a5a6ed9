"""labfit's messages speak of a sample file and a spec. Here they get the words of the page's fields instead."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...quantities.notes import Findings
from ...quantities.observables import FLUID, VARIABLES
from ...reading.cells.grid import column_letters
from ...reading.layout.yaml_lines import AUTO
from ...reading.yaml.document import parse_yaml
from ...reading.yaml.table_form import NO_COLUMN, TO_FILL_IN
from .draft import SPLITS, UNUSED
from .fields import FIELDS

SETTING_TITLES = {
    "model": "Model", "theory": "Theory", "solid": "Solid", "frame": "Frame", "transition": "Transition",
    "constants": "Uncertain constants", "outliers": "Outliers", "intervals": "Intervals", "observables": "Fit to",
    "exclude": "Rows left out",
}  # fmt: skip
EACH_IS_A_SERIES = "Each file, sheet and table is a series"
_TITLES = SETTING_TITLES | {key: field.title for key, field in FIELDS.items()} | {
    "columns": "Read as", "series": "Read as", "where": "Only rows with", "range": "Cells", "sheet": "Holds",
    "blocks": "Sw or fluid", "fluids": "Further fluids", "plug_list": "List of plugs",
    "by_plug": "Plugs", "plug": "Length, Diameter and the masses", "delay": "Delay", "dry": "Dry Vp and Dry Vs",
    "errors": "Error of each", "mineral": "Mineral", "liquid": "Liquid", "gas": "Gas, or oil", "oil": "Gas, or oil",
    FLUID: "Sw or fluid",
}  # fmt: skip
_ROLE_NAMES = {
    UNUSED: "not used", SPLITS: "tells the series apart", FLUID: "dry, wet or a fluid's name",
    "name": "the plug's name",
    "sg": "Sg, the gas's saturation", "so": "So, the oil's saturation", "mass": "mass at each step",
    "tp": "P travel time", "ts": "S travel time", "dt": "P slowness", "dts": "S slowness",
    "vs1": "Vs, one polarisation", "vs2": "Vs, the other polarisation", "youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio", "bulk_modulus": "bulk modulus", "shear_modulus": "shear modulus",
    "vp_delay": "delay of P", "vs_delay": "delay of S",
}  # fmt: skip

_KEY = "|".join(sorted({key.partition(".")[0] for key in _TITLES} | {"calibration"}))
_LINE_OF_YAML = re.compile(
    rf"""(?P<verb>\b(?:[Aa]dd|[Ww]rite) (?:a line such as )?)?(?P<quote>['"])(?P<yaml>(?:{_KEY}):(?: .*?)?)(?P=quote)"""
    r"(?![\w\]}])(?: to \S+\.yaml| (?:in|to) the sample(?: file)?| beside it in the spec| \(or --sheet\))?"
)
_PLACE = r"[^\s(]+\.yaml(?:, line \d+)?, (?!under )"
_KEY_OF_PLUG = "|".join(sorted((re.escape(key) for key in (*FIELDS, *_TITLES)), key=len, reverse=True))
_AT_KEY = re.compile(rf"{_PLACE}(?:by_plug\.(?P<plug>.+?)\.(?=(?:{_KEY_OF_PLUG}): ))?(?P<key>[a-z_]\w*(?:\.[^.:]+)*): ")
_AT_FILE = re.compile(r"^\S+\.yaml(?:, series '.*?')?: ")
_KEY_IN_TEXT = re.compile(rf"{_PLACE}(?P<key>[a-z_][\w.]*\w)")
# These cures are longer than the fields that they come to.
_LACKS_PLUG = re.compile(r".*: (?P<text>[^:]* needs the plug's [^.]*\.) (?:Put|Add) ")
_NEEDLESS = re.compile(
    r"(?<=this is blank\.) Fill it in: a name such as .*| If each series has its own, .*"
    r"|,? or fix [\w ]+ under 'parameters:'"
)
_REWORDED = {
    re.compile(r'--set "exclude=[^"]*" \(in a spec, (.*?)\)'): r"\1",
    re.compile(r"under 'blocks:'"): "above its columns, or on a tab of its own with its “Cells”",
    re.compile(r'the unit as in "plug_list: .*?"'): "its “Unit”, on that tab",
}
_KEY_AT_START = re.compile(rf"^(?:by_plug\.(?P<plug>.+?)\.|(?P<block>blocks\.\d+\.))?(?P<key>{_KEY_OF_PLUG}): ")
_TEMPLATE = re.compile(r"^blocks:$|^  (- |# )")


class Problem(NamedTuple):
    """One line of a refusal, and the field that it is about."""

    text: str
    key: str = ""  # such as 'liquid.density' or 'liquid'
    plug: str = ""


def role_name(key: str) -> str:
    """What a column's menu calls a role."""
    if key.endswith("_error"):
        return f"error of {role_name(key.removesuffix('_error'))}"
    if key in _ROLE_NAMES or key not in VARIABLES:
        return _ROLE_NAMES.get(key, key.replace("_", " "))
    return VARIABLES[key].label


def title_of(key: str) -> str:
    """That of the field for a dotted key, or else for its section."""
    parts = key.replace("oil.", "gas.").split(".")
    if parts[0] == "blocks" and len(parts) > 2:
        return {"sw": "Sw or fluid", "effective_pressure": "Pressure"}.get(parts[2]) or title_of(parts[2])
    if parts[0] == "fluids" and len(parts) > 1:
        return ", ".join(["Further fluids", *parts[1:]]).replace("_", " ")
    return _TITLES.get(".".join(parts)) or _TITLES.get(parts[0], key)


def problems_in(lines: list[str], blocks: Sequence[str] = ()) -> list[Problem]:
    """Each once, and without any YAML to paste. `blocks` say on which sheet each of the sample file's is."""
    problems = []
    for line in (line for text in lines for line in text.splitlines() if not _TEMPLATE.match(line)):
        line = _NEEDLESS.sub("", line)
        place, lacking = _AT_KEY.match(line), _LACKS_PLUG.match(line)
        if lacking:
            problems.append(Problem(lacking["text"][0].upper() + lacking["text"][1:], "plug"))
        elif place is None:
            problems.append(Problem(in_words_of_page(line)))
        elif block := re.fullmatch(r"blocks\.(\d+)", place["key"]):
            sheet, text = "".join(blocks[int(block[1]) - 1 : int(block[1])]), in_words_of_page(line[place.end() :])
            is_named = text.startswith(sheet.partition(",")[0])
            problems.append(Problem(text if is_named else f"{sheet}: {text}"))
        else:
            text = f"{title_of(place['key'])}: {in_words_of_page(line[place.end() :])}"
            problems.append(Problem(text, re.sub(r"^oil\b", "gas", place["key"]), place["plug"] or ""))
    return list(dict.fromkeys(problems))


def in_words_of_page(message: str) -> str:
    """With the names of the fields, in place of the YAML that it asks for."""
    message = _KEY_AT_START.sub(_as_title, _AT_FILE.sub("", message))
    for pattern, words in _REWORDED.items():
        message = pattern.sub(words, message)
    message = _KEY_IN_TEXT.sub(lambda place: f"“{title_of(place['key'])}”", message)
    message = _LINE_OF_YAML.sub(_as_fields, message)
    return re.sub(r"(?<=the )sample file", "form", message)


def _as_title(found: re.Match[str]) -> str:
    title = title_of((found["block"] or "") + found["key"])
    return f"{title} of {found['plug']}: " if found["plug"] else f"{title}: "


def _as_fields(found: re.Match[str]) -> str:
    try:
        keys = parse_yaml(found["yaml"], "", Findings())
    except InputError:
        return found[0]
    fields = " and ".join(dict.fromkeys(text for key, value in keys.items() for text in _fields(key, value)))
    verb = found["verb"] or ""
    return f"{'Set' if verb[0].isupper() else 'set'} {fields}" if verb else fields


def _fields(key: str, value: Any) -> Iterator[str]:
    if key == "columns" and isinstance(value, Mapping):
        yield from (_of_column(role, entry) for role, entry in value.items())
    elif key == "series" and value is not None:
        for name in value if isinstance(value, list) else [value]:
            yield f"“{EACH_IS_A_SERIES}”" if name == AUTO else f"“Read as: {role_name(SPLITS)}” above '{name}'"
    elif key == "where" and isinstance(value, Mapping):
        yield from (f"“{title_of(key)}: {wanted}” above '{name}'" for name, wanted in value.items())
    elif isinstance(value, Mapping) and all(f"{key}.{inner}" in FIELDS for inner in value):
        yield from (text for inner, own in value.items() for text in _fields(f"{key}.{inner}", own))
    elif value is None or isinstance(value, Mapping) or str(value).startswith(TO_FILL_IN):
        yield f"“{title_of(key)}”"
    else:
        yield f"“{title_of(key)}: {', '.join(map(str, value)) if isinstance(value, list) else value}”"


def _of_column(role: str, entry: Any) -> str:
    column, unit = (entry.get("column"), entry.get("unit")) if isinstance(entry, Mapping) else (entry, None)
    if column == NO_COLUMN:
        return f"“Read as: {role_name(UNUSED)}” above the column of {role_name(role)}"
    fields = f"“Read as: {role_name(role)}”"
    if unit:
        fields += " and “Unit”" if unit == TO_FILL_IN else f" and “Unit: {unit}”"
    if column in (None, "HEADER", TO_FILL_IN):
        return f"{fields} above its column"
    return (
        f"{fields} above column {column_letters(int(column) - 1)}"
        if column.isdecimal()
        else f"{fields} above '{column}'"
    )
