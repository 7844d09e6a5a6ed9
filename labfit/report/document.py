"""A report as a list of blocks, which the template typesets. All text stays data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..inputs.targets import numbered
from ..results.writing import file_stem
from .canvas import Plot

MOST_CAUTIONS = 6  # so that their box, which is never broken, fits on a page
Cell = str | tuple[str, str]  # a text, alone or with a line of small print below it

_TEXT_WIDTH = 17.01  # cm between the margins, and a little for rounding
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]")  # controls but the newline, and lone surrogates
_LONG_WORD = re.compile(r"[^\s/-]{31,}")  # with no space, slash or hyphen at which a line could break
_ZERO_WIDTH_SPACE = "\u200b"


class Captioned(NamedTuple):
    """A plot and the words that go with it."""

    plot: Plot
    caption: str


def _plain(text: str) -> str:
    """Removes control characters, and gives a word that would run out of its column places to break."""
    text = _UNPRINTABLE.sub(" ", text).replace("g/cm3", "g/cm³")
    return _LONG_WORD.sub(_breakable, text)


def _breakable(word: re.Match[str]) -> str:
    return _ZERO_WIDTH_SPACE.join(re.findall(".{1,8}", word[0]))


def _cell_lines(cell: Cell) -> list[str]:
    if isinstance(cell, str):
        return [_plain(cell), ""]
    return [_plain(line) for line in cell]


@dataclass
class Report:
    """A document that is built from the top down. Each method adds a block that template.typ knows by its kind."""

    title: str
    subtitle: str
    blocks: list[dict[str, object]] = field(default_factory=list)
    plots: dict[str, Plot] = field(default_factory=dict)  # by the stem of each one's file

    def heading(self, text: str, level: int = 1) -> None:
        """Adds the heading of a chapter or, at level 2, of a section."""
        self.blocks.append({"kind": "heading", "level": level, "text": _plain(text)})

    def text(self, text: str, style: str = "plain") -> None:
        """Adds a paragraph.

        `style` is "plain", "lead" (the answer, set off), "intro" (kept with what follows) or "note" (small print).
        """
        self.blocks.append({"kind": style, "text": _plain(text)})

    def bullets(self, items: Sequence[str]) -> None:
        """Adds a list, unless it is empty."""
        if items:
            self.blocks.append({"kind": "bullets", "items": [_plain(item) for item in items]})

    def cautions(self, items: Sequence[str]) -> None:
        """Adds a box of warnings, if there are any, on one page with what stands before and after it."""
        if items:
            self.blocks.append({"kind": "cautions", "items": [_plain(item) for item in items]})

    def equation(self, key: str) -> None:
        """Adds the equation that has this key in equations.typ."""
        self.blocks.append({"kind": "equation", "key": key})

    def table(self, rows: Sequence[Sequence[Cell]], align: str, note: str = "") -> None:
        """Adds a table.

        Parameters
        ----------
        rows
            The header, and then the body.
        align
            A letter for each column: "l" for flush left or "r" for flush right, or "w" and "e" for the same in a
            column that widens to fill the page. The last letter stands for all further columns.
        note
            Small print below the table.
        """
        width = len(rows[0])
        if any(len(row) != width for row in rows):  # the template would let its cells slide into the wrong columns
            raise ValueError("the rows of a table differ in length")
        cells = [[_cell_lines(cell) for cell in row] for row in rows]
        align = align.ljust(width, align[-1])[:width]
        self.blocks.append({"kind": "table", "rows": cells, "align": align, "note": _plain(note)})

    def checksums(self, files: Sequence[tuple[str, str]]) -> None:
        """Adds the names of files, each with its checksum."""
        self.blocks.append({"kind": "checksums", "rows": [[_plain(name), checksum] for name, checksum in files]})

    def figures(self, captioned: Sequence[tuple[Plot, str]], *, titles: bool = False) -> None:
        """Adds plots side by side, as many to a row as fit. With `titles` their captions stand above them."""
        row: list[dict[str, object]] = []
        row_width = 0.0
        for plot, caption in captioned:
            if not row or row_width + plot.size.width > _TEXT_WIDTH:
                row = []
                row_width = 0.0
                self.blocks.append({"kind": "figures", "items": row, "titles": titles})
            name = numbered(file_stem(plot.name).lower(), set(self.plots))
            self.plots[name] = plot
            row.append({"file": f"{name}.svg", "width": plot.size.width, "caption": _plain(caption)})
            row_width += plot.size.width
