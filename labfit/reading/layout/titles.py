"""What the text above a block or a group of columns calls its series."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..cells.grid import Grid, carried_on, cell_at, is_numeric
from .block import Title
from .labelled import PLUG_BEFORE_VALUES, labelled_values
from .statements import role_and_unit

_LONGEST_TITLE = 40
_KIND = r"(?:(?P<plug>plug|sample|core|specimen)|series|cycle|run)(?: ?(?:id|name|no\.?))?"
_LABEL_OF_A_NAME = re.compile(rf"{_KIND}\s*(?:[:=]\s*|$)", re.I)  # 'Plug ID:' or 'Cycle', before the name
_PLUG_BEFORE_CODE = re.compile(  # the 'Plug ' of 'Plug B3' or 'Plug A', but not of 'Plug recoupled'
    r"(?P<plug>plug|sample|core|specimen)\s+(?=(\S*\d\S*|\S\S?)$)", re.I
)
_CODE = r"(?!(?:run|cycle|step|stage|series|sheet|test|day)[-_]?\d)[^\W\d_]+-?\d+[^\W_]*"  # as A1 and BS-12b are
_CODE_AS_WORD = re.compile(rf"(?<![^\W_]){_CODE}", re.I)
_PLUG_AND_MORE = re.compile(r"(?:plug|sample|core|specimen)\s+(\S*\d\S*?|[^\W_]{1,2})[,:;]?\s+(\S.*)", re.I)
# What a title says of how a plug was measured, and so not of which plug it was.
_NO_NAME = re.compile(
    r"\b(?:(?:run|cycle|step|stage|series|sheet|test|day|pass|repeat)[-_ ]?\d*|(?:re-?)?(?:drying|wetting)|drainage"
    r"|imbibition|(?:de|re)?saturation|evaporation|(?:un)?loading|up|down|again|first|second|third|plug|sample|core"
    r"|specimen|[\d.,]+ ?(?:[kM]Pa|psi|bar|°?C|[kM]?Hz))\b",
    re.I,
)
_AROUND_A_NAME = " -–_,:;/()"
_KEY_AND_VALUE = re.compile(r":\s*\S")  # as in 'Operator: Ann'


class Heading(NamedTuple):
    """The two things that may name a series. Either may be empty."""

    plug: str = ""  # the B3 of 'Plug B3'
    text: str = ""  # the drying of 'Cycle: drying', or else the nearest text that has a row to itself


def heading_in(grid: Grid, rows: Sequence[int], columns: slice = slice(None)) -> Heading:
    """What these rows, within these columns, say of the series below them."""
    rows_with_values = {value.row for value in labelled_values(grid, rows)}
    stated, lone_texts = [], []
    for row in reversed(rows):
        filled = [cell for cell in grid.rows[row][columns] if cell]
        if grid.layout == "aligned":
            filled = [" ".join(filled)]
        if row in rows_with_values and not any(stated_name(filled)):
            filled = _before_first_label(filled)
        heading = stated_name(filled)
        if any(heading):
            stated.append(heading)
        elif len(filled) == 1:
            lone_texts.append(filled[0])

    lone_texts.sort(key=lambda text: _KEY_AND_VALUE.search(text) is not None)
    plugs = [heading.plug for heading in stated if heading.plug]
    texts = [heading.text for heading in stated if heading.text] + lone_texts
    plugs += [text for text in texts[1:] if _CODE_AS_WORD.fullmatch(text)]  # the A1 above 'Drying'
    return Heading(_shortened(cell_at(plugs, 0)), _shortened(cell_at(texts, 0)))


def _before_first_label(cells: list[str]) -> list[str]:
    """The B3 of 'B3, Length (mm), 50.12', if the row has such a cell."""
    if len(cells) > 2 and role_and_unit(cells[1]) and not role_and_unit(cells[0]):
        return cells[:1]
    return []


def stated_name(cells: Sequence[str]) -> Heading:
    """The name in a row that begins as 'Plug B3' or 'Cycle: drying' does, in one cell or two."""
    filled = [cell for cell in cells if cell]
    before_values = PLUG_BEFORE_VALUES.match(cell_at(filled, 0))
    if before_values:
        return Heading(plug=before_values["name"])
    label = _LABEL_OF_A_NAME.match(cell_at(filled, 0)) or _PLUG_BEFORE_CODE.match(cell_at(filled, 0))
    if label is None:
        return Heading()
    if any(cell.startswith(label[0].strip()) for cell in filled[1:]):  # then it is only the first group's
        return Heading()
    name = filled[0][label.end() :] or cell_at(filled, 1)
    if role_and_unit(filled[0]) or role_and_unit(name):  # 'Plug length', or the head of a list of plugs
        return Heading()
    return Heading(plug=name) if label["plug"] else Heading(text=name)


def codes_in(text: str) -> set[str]:
    """The words of letters and digits, such as A1, that may be a plug's name."""
    return {code.casefold() for code in _CODE_AS_WORD.findall(text)}


def words_of_name(text: str) -> list[str]:
    """The words of a title that may tell its plug from another: of 'Berea 2, drying', berea and 2."""
    words = (word.strip(_AROUND_A_NAME + ".") for word in _NO_NAME.sub(" ", text.replace("_", " ")).casefold().split())
    return [word for word in words if word]


def mentions(text: str, name: str) -> bool:
    """Whether a title is this name, or has it among its words."""
    return text.casefold() == name.casefold() != "" or _find_name(text, name) is not None


def _find_name(text: str, name: str) -> re.Match[str] | None:
    """A number or a letter or two may be any word, unless they are a code."""
    is_distinctive = bool(codes_in(name)) or (len(name) > 2 and not is_numeric(name))
    if not is_distinctive:
        return None
    return re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_]|[-.]\d)", text, re.I)


def with_plugs_in_texts(headings: Sequence[Heading]) -> list[Heading]:
    """The headings, with 'Plug A1 wetting' taken apart; and so with 'A1 wetting', if a neighbour is of plug A1."""
    parted = []
    for heading in headings:
        match = None if heading.plug else _PLUG_AND_MORE.fullmatch(heading.text)
        parted.append(Heading(match[1], match[2].strip(_AROUND_A_NAME)) if match else heading)
    plugs = sorted({heading.plug for heading in parted if heading.plug}, key=lambda plug: (-len(plug), plug))
    return [heading if heading.plug else _with_known_plug(heading, plugs) for heading in parted]


def _with_known_plug(heading: Heading, plugs: Sequence[str]) -> Heading:
    for plug in plugs:
        if heading.text.casefold() == plug.casefold():
            return Heading(plug=plug)
        match = _find_name(heading.text, plug)
        if match:
            rest = heading.text[: match.start()] + heading.text[match.end() :]
            return Heading(plug, " ".join(rest.strip(_AROUND_A_NAME).split()))
    return heading


def titles_from(headings: Sequence[Heading]) -> list[tuple[Title, ...]]:
    """The titles of several neighbours: their plugs, their texts or both, whichever tells them all apart.

    A plug that is named holds until the next is.
    """
    plugs = carried_on([heading.plug for heading in headings])
    by_plug = [Title(plug, number, names_plug=True) for number, plug in enumerate(plugs, 1)]
    by_text = [Title(heading.text, number) for number, heading in enumerate(headings, 1)]
    if all(plugs) and len(set(plugs)) == len(plugs):
        return [(title,) for title in by_plug]
    if len(set(plugs)) == 1 or not all(plugs):
        return [
            (title._replace(text=heading.text or heading.plug),)
            for title, heading in zip(by_text, headings, strict=True)
        ]
    return list(zip(by_plug, by_text, strict=True))


def _shortened(title: str) -> str:
    return " ".join(title.strip("#: ").split())[:_LONGEST_TITLE].rstrip()
