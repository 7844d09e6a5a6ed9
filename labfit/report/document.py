"""A report as a list of blocks, which the template typesets. All text stays data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..plots.canvas import Plot
from ..reading.targets import numbered
from ..results.writing import file_stem
from ..words import first_few

MOST_WARNINGS = 6  # so that their box, which is never broken, fits on a page
Cell = str | tuple[str, str]  # a text, alone or with a line of small print below it
Block = dict[str, Any]  # its "kind" tells template.typ what else it has

_MOST_BELOW_BOX = 200  # warnings: some pages of them
_TEXT_WIDTH = 17.01  # cm between the margins, and a little for rounding
_NARROW = 12  # cm: a lone plot of less has its caption beside it
_MOST_ROWS_TOGETHER = 3  # of one figure's panels, that are kept on one page
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]")  # controls but the newline, and lone surrogates
_LONG_WORD = re.compile(r"[^\s/-]{31,}")  # with no space, slash or hyphen at which a line could break
_ZERO_WIDTH_SPACE = "\u200b"
_LONGEST_IN_THREE_COLUMNS = 28  # characters of an entry in the contents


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
    blocks: list[Block] = field(default_factory=list)
    plots: dict[str, Plot] = field(default_factory=dict)  # by the stem of each one's file
    cited: dict[str, str] = field(default_factory=dict)  # the full references, by citation
    _counts: Counter[str] = field(default_factory=Counter)  # of its figures and tables so far

    def __post_init__(self) -> None:
        self._add("title", leads_on=True)

    def _add(self, kind: str, *, leads_on: bool = False, begins_page: bool = False, **content: object) -> None:
        """A block that `leads_on` stays on one page with the next."""
        self.blocks.append({"kind": kind, "leads_on": leads_on, "begins_page": begins_page, **content})

    def _next_number(self, noun: str) -> str:
        self._counts[noun] += 1
        return f"{noun} {self._counts[noun]}"

    def heading(self, text: str, level: int = 1, *, begins_page: bool = False) -> None:
        """Adds the heading of a chapter or, at level 2, of a section."""
        self._add("heading", leads_on=True, begins_page=begins_page, level=level, text=_plain(text))

    def insert_contents(self, position: int) -> None:
        """Puts the list of all the chapters before the block of this number. Call it last."""
        entries = [block["text"] for block in self.blocks if block["kind"] == "heading" and block["level"] == 1]
        if len(entries) > 1:
            columns = 3 if max(len(entry) for entry in entries) <= _LONGEST_IN_THREE_COLUMNS else 2
            self._add("contents", entries=entries, columns=columns)
            self.blocks.insert(position, self.blocks.pop())

    def text(self, text: str, style: str = "plain") -> None:
        """Adds a paragraph.

        `style` is "plain", "lead" (the answer, set off), "intro" (kept with what follows) or "note" (small print).
        """
        self._add(style, leads_on=style in ("lead", "intro"), text=_plain(text))

    def bullets(self, items: Sequence[str]) -> None:
        """Adds a list, unless it is empty."""
        if items:
            self._add("bullets", items=[_plain(item) for item in items])

    def warnings(self, items: Sequence[str]) -> None:
        """Adds a box of warnings, if there are any, on one page with what stands around it. Any more follow it."""
        if items:
            self._add("warnings", leads_on=True, items=[_plain(item) for item in items[:MOST_WARNINGS]])
        self.bullets(first_few(items[MOST_WARNINGS:], _MOST_BELOW_BOX, "the statistics file"))

    def equation(self, mathematics: str) -> None:
        """Adds an equation in Typst's notation, with `Kd` and `Sw`. It is evaluated, so it must be labfit's own."""
        self._add("equation", mathematics=mathematics)

    def table(self, rows: Sequence[Sequence[Cell]], align: str, caption: str, note: str = "") -> None:
        """Adds a numbered table.

        Parameters
        ----------
        rows
            The header, and then the body.
        align
            A letter for each column: "l" for flush left or "r" for flush right, or "w" and "e" for the same in a
            column that widens to fill the page. "|" is a gap. The last letter stands for all further columns.
        caption, note
            What stands above the table, and the small print below it.
        """
        width = len(rows[0])
        if any(len(row) != width for row in rows):  # the template would let its cells slide into the wrong columns
            raise ValueError("the rows of a table differ in length")
        cells = [[_cell_lines(cell) for cell in row] for row in rows]
        align = align.ljust(width, align[-1])[:width]
        number = self._next_number("Table")
        self._add("table", rows=cells, align=align, number=number, caption=_plain(caption), note=_plain(note))

    def table_in_parts(self, parts: Sequence[Sequence[Sequence[Cell]]], align: str, caption: str, note: str) -> None:
        """Adds a table that is too wide for one. The first part has the caption, and the last the note."""
        for part in parts[:-1]:
            self.table(part, align, caption)
            caption = "The same, continued."
        self.table(parts[-1], align, caption, note)

    def checksums(self, files: Sequence[tuple[str, str]]) -> None:
        """Adds the names of files, each with its checksum."""
        self._add("checksums", rows=[[_plain(name), checksum] for name, checksum in files])

    def references(self, entries: Sequence[str]) -> None:
        """Adds a list of works."""
        self._add("references", items=list(entries))

    def figures(self, captioned: Sequence[tuple[Plot, str]], *, leads_on: bool = False) -> None:
        """Adds plots side by side, as many to a row as fit. Each is a numbered figure, with its caption.

        With `leads_on`, they stay on one page with what follows.
        """
        for row in _in_rows(captioned):
            if len(row) == 1 and row[0][0].size.width < _NARROW:
                self.panels([(row[0][0], "")], row[0][1])
                continue
            items = [self._item(plot, number=self._next_number("Figure"), caption=caption) for plot, caption in row]
            self._add("figures", leads_on=leads_on, items=items, number="")

    def panels(self, titled: Sequence[tuple[Plot, str]], caption: str, *, leads_on: bool = False) -> None:
        """Adds one numbered figure that is made of several plots, each with a title above it unless that is empty."""
        rows = _in_rows(titled)
        for row in rows:
            items = [self._item(plot, title=title) for plot, title in row]
            if row is rows[-1]:
                number = self._next_number("Figure")
                self._add("figures", leads_on=leads_on, items=items, number=number, caption=_plain(caption))
            else:
                self._add("figures", leads_on=len(rows) <= _MOST_ROWS_TOGETHER, items=items, number="")

    def _item(self, plot: Plot, title: str = "", number: str = "", caption: str = "") -> dict[str, object]:
        name = numbered(file_stem(plot.name).lower(), set(self.plots))
        self.plots[name] = plot
        size = {"width": plot.size.width, "height": plot.size.height}
        return {
            "name": name,
            "file": f"{name}.svg",
            **size,
            "title": _plain(title),
            "number": number,
            "caption": _plain(caption),
        }


def _in_rows(plots: Sequence[tuple[Plot, str]]) -> list[list[tuple[Plot, str]]]:
    rows: list[list[tuple[Plot, str]]] = []
    for plot, words in plots:
        if not rows or sum(other.size.width for other, _ in rows[-1]) + plot.size.width > _TEXT_WIDTH:
            rows.append([])
        rows[-1].append((plot, words))
    return rows
