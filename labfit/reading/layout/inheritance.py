"""The labelled values that a table lacks, and takes from another in its file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...quantities.constants import DELAYS, TABLE_CONSTANTS
from .block import Block, plain_label
from .statements import Labelled
from .titles import codes_in, mentions, words_of_name


class _Identity(NamedTuple):
    """What may show that two tables are of one plug."""

    position: int
    sheet: str
    columns: tuple[int, ...]
    plug: str  # empty, unless a title says that it is a plug's name
    titles: str
    words: list[str]  # those of its titles that may be part of a plug's name


def with_inherited_values(blocks: Sequence[Block]) -> list[Block]:
    """Each table takes from the one whose plug its title names, or else from the one above it in the same columns."""
    identities = [_identity(position, block) for position, block in enumerate(blocks)]
    lenders = [identity for identity in identities if _of_plug(blocks[identity.position].labelled)]
    above: dict[tuple[object, ...], tuple[Labelled, ...]] = {}
    complete = []
    for block, identity in zip(blocks, identities, strict=True):
        values, is_new_plug = block.labelled, bool(block.plug)
        if not _of_plug(values):
            lender = _of_same_plug(identity, lenders)
            if lender:
                values += _as_inherited(_of_plug(blocks[lender.position].labelled))
            is_new_plug = is_new_plug or _may_be_another_plug(identity, lenders)
        place = (block.sheet, block.columns)
        values += _from_above(above.get(place, ()), values, names_new_plug=is_new_plug)
        above[place] = values
        complete.append(replace(block, labelled=values))
    return _with_delays_of_other_sheets(_with_values_at_foot(complete))


def _identity(position: int, block: Block) -> _Identity:
    plug = next((title.text for title in block.titles if title.names_plug), block.plug)
    titles = " ".join(title.text for title in block.titles)
    return _Identity(position, block.sheet, block.columns, plain_label(plug), titles, words_of_name(titles))


def _of_plug(values: Sequence[Labelled]) -> list[Labelled]:
    """Those that are of one plug, and not of the apparatus or of a list of plugs."""
    return [value for value in values if TABLE_CONSTANTS[value.key].is_of_plug and not value.owner]


def _as_inherited(values: Sequence[Labelled]) -> tuple[Labelled, ...]:
    return tuple(value._replace(is_inherited=not value.owner) for value in values)


def _of_same_plug(table: _Identity, lenders: Sequence[_Identity]) -> _Identity | None:
    """The nearest table that names the same plug; or, where none is named, whose title has no word that this lacks."""

    def distance(other: _Identity) -> tuple[int, ...]:
        ahead = other.position - table.position
        return other.sheet != table.sheet, other.columns != table.columns, ahead > 0, abs(ahead)

    lenders = sorted(lenders, key=distance)
    if not table.plug:
        alike = [lender for lender in lenders if lender.words and set(lender.words) <= set(table.words)]
        return max(alike, key=lambda lender: len(lender.words), default=None)
    for lender in lenders:
        if lender.plug == table.plug or (not lender.plug and mentions(lender.titles, table.plug)):
            return None if _has_further_code(table, lender) else lender
    return None


def _has_further_code(table: _Identity, lender: _Identity) -> bool:
    """As 'A2 drying' has below 'Plug A1', whose name would otherwise hold for it."""
    return len(codes_in(table.titles)) > len(codes_in(lender.titles))


def _may_be_another_plug(table: _Identity, lenders: Sequence[_Identity]) -> bool:
    """Whether its title seems to name one whose values are lacking. Under a file's only plug, that takes a code."""
    earlier = [lender for lender in lenders if lender.position < table.position]
    if not earlier:
        return False
    above = earlier[-1]
    if table.plug:
        return _has_further_code(table, above)
    if len(lenders) == 1:
        return bool(codes_in(table.titles) - codes_in(above.titles))
    return bool(set(table.words) - set(above.words))


def _from_above(above: Sequence[Labelled], stated: Sequence[Labelled], *, names_new_plug: bool) -> tuple[Labelled, ...]:
    """What a table takes from the one above it, since it does not state that itself.

    One that names its plug, or states anything of a plug anew, is of another, and takes only what is the apparatus's.
    """
    keys = {value.key for value in stated}
    is_another_plug = names_new_plug or any(
        value.key in keys and TABLE_CONSTANTS[value.key].is_of_plug for value in above
    )
    left_behind = _of_plug(above) if is_another_plug else []
    return _as_inherited([value for value in above if value.key not in keys and value not in left_behind])


def _with_values_at_foot(blocks: Sequence[Block]) -> list[Block]:
    """A delay or a condition that is stated only below a sheet's last table holds for all the tables above it."""
    by_sheet: dict[str, list[Block]] = {}
    for block in blocks:
        by_sheet.setdefault(block.sheet, []).append(block)
    complete = []
    for *upper, last in by_sheet.values():
        keys_above = {value.key for block in upper for value in block.labelled}
        for_all = [
            value for value in last.below if not TABLE_CONSTANTS[value.key].is_of_plug and value.key not in keys_above
        ]
        complete += [replace(block, labelled=block.labelled + _as_inherited(for_all)) for block in upper]
        complete.append(last)
    return complete


def _with_delays_of_other_sheets(blocks: Sequence[Block]) -> list[Block]:
    """The transducers are the same from one sheet to the next, until other delays are stated."""
    last_stated: dict[str, Labelled] = {}
    complete = []
    for block in blocks:
        own = {value.key: value for value in block.labelled if value.key in DELAYS and value.text and not value.owner}
        lacking = [value for key, value in last_stated.items() if key not in own]
        from_other_sheets = [value for value in lacking if value.source != block.grid.label]
        complete.append(replace(block, labelled=block.labelled + _as_inherited(from_other_sheets)))
        last_stated |= own
    return complete
