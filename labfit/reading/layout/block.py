"""What tells one series from the others."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

NAMES_A_PLUG = re.compile(r"sample|specimen|plug|(?<![a-z])(core|id|name|rock)(?![a-z])", re.I)
WHOLE_NUMBER_AS_FLOAT = re.compile(r"(?<=\d)\.0$")  # as a DataFrame or an old workbook has plug 3


class Label(NamedTuple):
    """One thing that tells a series from the others."""

    value: str  # in its id
    words: str  # in its name: a bare number has its column's header and unit
    names_plug: bool = False


RowsByLabels = dict[tuple[Label, ...], list[int]]


def name_of(labels: Sequence[Label]) -> str:
    """What a message calls a series, such as 'B3, drying'."""
    return ", ".join(label.words for label in labels)


def plain_label(cell: str) -> str:
    """The form in which two labels are compared."""
    return unicodedata.normalize("NFKC", WHOLE_NUMBER_AS_FLOAT.sub("", cell)).casefold().rstrip(".,;")
