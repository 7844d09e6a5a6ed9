"""Cuts lines into cells where only spaces divide them, so that a gap in a row shows only by its position."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .grid import is_numeric

_LINES_SAMPLED = 2_000  # to find where the columns lie
_RAREST_FULL_ROWS = 5  # one row in this many. Long rows that are rarer have a remark after their numbers

_WORD = re.compile(r"\"[^\"]*\"|\S+(?: [(\[][^)\]]*[)\]])?")  # such as 2712, "Water saturation" or Vp (m/s)
_PHRASE = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them


class _Span(NamedTuple):
    """The positions in a line that a column takes up."""

    start: int
    end: int


def aligned_rows(lines: list[str], comments: set[int]) -> Iterator[list[str]]:
    """The cells of each line. `comments` are the indices of the lines that say nothing of where the columns lie."""
    lines = [line.expandtabs() for line in lines]
    spans = _column_spans([line for i, line in enumerate(lines[:_LINES_SAMPLED]) if i not in comments])
    for line in lines:
        pieces = _cut(line, len(spans))
        may_have_gaps = 0 < len(pieces) < len(spans) and "  " in line.rstrip()
        if may_have_gaps:
            yield _placed_in_columns(pieces, spans)
        else:
            yield _texts(pieces)


def _column_spans(lines: list[str]) -> list[_Span]:
    """Where each column lies, as the rows of numbers without gaps mark it out."""
    rows = [list(_WORD.finditer(line)) for line in lines]
    numeric_rows = [row for row in rows if _is_mostly_numbers(row)]
    if not numeric_rows:
        return []
    rows_of_length = Counter(len(row) for row in numeric_rows)
    enough = len(numeric_rows) / _RAREST_FULL_ROWS
    common_lengths = [length for length, count in rows_of_length.items() if count >= enough]
    width = max(common_lengths or rows_of_length)

    full_rows = [row for row in numeric_rows if len(row) == width]
    spans = []
    for words in zip(*full_rows, strict=True):
        spans.append(_Span(min(word.start() for word in words), max(word.end() for word in words)))
    return spans


def _is_mostly_numbers(words: list[re.Match[str]]) -> bool:
    numbers = sum(is_numeric(word.group()) for word in words)
    return numbers > 0 and numbers >= len(words) / 2


def _cut(line: str, width: int) -> list[re.Match[str]]:
    """Cut at every space, unless cutting only at wider gaps suits the table better, as in 'Water saturation   Vp'."""
    words = list(_WORD.finditer(line))
    if len(words) == width:
        return words
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == width:
        return phrases
    if len(phrases) > width and not any(is_numeric(word.group()) for word in words):
        return phrases
    return words


def _texts(pieces: list[re.Match[str]]) -> list[str]:
    return [piece.group().strip('"') for piece in pieces]


def _placed_in_columns(pieces: list[re.Match[str]], spans: list[_Span]) -> list[str]:
    """A full row with empty cells for its gaps, if each piece has one column to itself. Otherwise the short row."""
    texts = _texts(pieces)
    text_in_column: dict[int, str] = {}
    for piece, text in zip(pieces, texts, strict=True):
        columns = [j for j, span in enumerate(spans) if piece.start() < span.end and piece.end() > span.start]
        if len(columns) != 1 or columns[0] in text_in_column:
            return texts
        text_in_column[columns[0]] = text
    return [text_in_column.get(j, "") for j in range(len(spans))]
