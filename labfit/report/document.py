"""A report as a list of blocks, which the template typesets. All text stays data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..inputs.targets import numbered
from ..results.writing import file_stem
from .canvas import Plot

MOST_CAUTIONS = 6  # so that their box, which is never broken, fits on a page
Cell = str | tuple[str, str]  # with a line of small print below


def _plain(text: str) -> str:
    """Without control characters, and with places to break a word that would run out of its column."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]", " ", text).replace("g/cm3", "g/cm³")
    return re.sub(r"[^\s/-]{31,}", lambda word: "\u200b".join(re.findall(".{1,8}", word[0])), text)


@dataclass
class Report:
    title: str
    subtitle: str
    blocks: list[dict[str, Any]] = field(default_factory=list)
    plots: dict[str, Plot] = field(default_factory=dict)

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append({"kind": "heading", "level": level, "text": _plain(text)})

    def text(self, text: str, style: str = "plain") -> None:
        """`style` is plain, lead (the answer, set off), intro (kept with what follows) or note (small print)."""
        self.blocks.append({"kind": style, "text": _plain(text)})

    def bullets(self, items: Sequence[str]) -> None:
        if items:
            self.blocks.append({"kind": "bullets", "items": [_plain(item) for item in items]})

    def cautions(self, items: Sequence[str]) -> None:
        """Set off, and on one page with what stands before and after."""
        if items:
            self.blocks.append({"kind": "cautions", "items": [_plain(item) for item in items]})

    def equation(self, key: str) -> None:
        self.blocks.append({"kind": "equation", "key": key})

    def table(self, rows: Sequence[Sequence[Cell]], align: str, note: str = "") -> None:
        """The first row is the header. `align` has l or r a column, or w or e to widen it too; the last repeats."""
        width = len(rows[0])
        if any(len(row) != width for row in rows):  # the template would let its cells slide into the wrong columns
            raise ValueError("the rows of a table differ in length")
        cells = [
            [[_plain(part) for part in ([cell, ""] if isinstance(cell, str) else cell)] for cell in row] for row in rows
        ]
        self.blocks.append(
            {"kind": "table", "rows": cells, "align": align.ljust(width, align[-1])[:width], "note": _plain(note)}
        )

    def checksums(self, files: Sequence[tuple[str, str]]) -> None:
        self.blocks.append({"kind": "checksums", "rows": [[_plain(name), checksum] for name, checksum in files]})

    def figures(self, captioned: Sequence[tuple[Plot, str]], *, titles: bool = False) -> None:
        """Side by side, as many to a row as fit. With `titles` the captions stand above."""
        rows: list[list[dict[str, Any]]] = []
        for plot, caption in captioned:
            name = numbered(file_stem(plot.name).lower(), set(self.plots))
            self.plots[name] = plot
            if not rows or sum(item["width"] for item in rows[-1]) + plot.size.width > 17.01:
                rows.append([])
            rows[-1].append({"file": f"{name}.svg", "width": plot.size.width, "caption": _plain(caption)})
        self.blocks += [{"kind": "figures", "items": row, "titles": titles} for row in rows]
