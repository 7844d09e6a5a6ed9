"""The types of the keywords that several functions take."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

Names: TypeAlias = str | Sequence[str]
Parameters: TypeAlias = Mapping[str, float | str | Mapping[str, float | str | bool]]
Exclusions: TypeAlias = int | Sequence[int | Mapping[str, float | str]]


def given(**keywords: object) -> dict[str, object]:
    """The keywords that were not left at None."""
    return {key: value for key, value in keywords.items() if value is not None}
