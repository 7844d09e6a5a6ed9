"""A report to PDF, and its figures to files."""

import functools
import json
import math
import shutil
import tempfile
import unicodedata
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from ..fitting.parallel import run_jobs
from .canvas import render, shortened
from .document import Report

_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_LEAST_BATCH = 30  # plots: fewer would not repay the start of another process
_FOOTER_CHARACTERS = 90
_MOST_MISSING = 12  # characters that a warning lists
_SQUEEZES = ("0", "0.3", "0.6")  # cm that are taken from the top and bottom margins, in the order of trying
_NEARLY_EMPTY = 8.0  # cm from the top of the page
_LONG_REPORT = 60  # pages: to save one of so many is not worth another layout


def figure_files(report: Report, file_format: str, jobs: int = 1) -> dict[str, bytes]:
    """Draws the report's plots as svg, pdf or png, in up to `jobs` processes. Returns the files by name."""
    plots = list(report.plots.values())
    batch_size = max(_LEAST_BATCH, math.ceil(len(plots) / jobs))
    batches = [plots[i : i + batch_size] for i in range(0, len(plots), batch_size)]
    draw = functools.partial(render, file_format=file_format)
    done, _ = run_jobs(draw, batches, processes=jobs, executor=None, progress=lambda *_: None, keep_partial=False)
    files = []
    for i in range(len(batches)):
        files += done[i]
    return {f"{name}.{file_format}": file for name, file in zip(report.plots, files, strict=True)}


def typeset(report: Report, figures: dict[str, bytes]) -> tuple[bytes, list[str]]:
    """Returns the PDF, and a warning if some character has no font. `figures` are the report's, as SVG."""
    content = _as_json(report)
    fonts, missing = _fonts_for(content)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for source in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(source, folder / source.name)
        (folder / "report.json").write_bytes(content.encode(errors="replace"))
        for name, file in figures.items():
            (folder / name).write_bytes(file)
        pdf = _best_layout(folder, fonts).compile()
    assert isinstance(pdf, bytes)

    warnings = []
    if missing:
        examples = " ".join(sorted(missing)[:_MOST_MISSING])
        warnings.append(
            f"No font on this machine has {examples}, so the report shows boxes there. Install a font for that script."
        )
    return pdf, warnings


def _as_json(report: Report) -> str:
    title = " ".join(report.title.split())
    footer = shortened(title, _FOOTER_CHARACTERS)
    content = {"title": title, "footer": footer, "subtitle": report.subtitle, "blocks": report.blocks}
    return json.dumps(content, ensure_ascii=False)


def _fonts_for(text: str) -> tuple[typst.Fonts, set[str]]:
    """The fonts to typeset with, and the characters that none of them has.

    The machine's own fonts are slow to list, so they are used only if the bundled one lacks a character.
    """
    visible = {character for character in set(text) if _is_visible(character)}
    missing = _lacking(visible, _FONTS / "DejaVuSans.ttf")
    fonts = typst.Fonts(include_system_fonts=bool(missing), font_paths=[str(_FONTS)])
    if missing:
        # The "Last Resort" font claims every character, but draws each as a box.
        paths = {font.path for font in fonts.fonts() if font.path and "Last" not in font.family}
        for path in paths:
            missing = _lacking(missing, Path(path))
    return fonts, missing


def _is_visible(character: str) -> bool:
    return not unicodedata.category(character).startswith(("C", "Z"))  # Unicode's controls and spaces


def _lacking(characters: set[str], font: Path) -> set[str]:
    try:
        face = FT2Font(str(font))
    except (OSError, RuntimeError):
        return characters
    return {character for character in characters if not face.get_char_index(ord(character))}


def _best_layout(folder: Path, fonts: typst.Fonts) -> typst.Compiler:
    """Lays the report out with its usual margins, or with narrower ones if that saves a last page of a few lines."""
    tried = []
    for squeeze in _SQUEEZES:
        layout = typst.Compiler(
            str(folder / "template.typ"), root=str(folder), font_paths=fonts, sys_inputs={"squeeze": squeeze}
        )
        pages, last_page_depth = json.loads(layout.query("<end>", field="value", one=True))
        if last_page_depth > _NEARLY_EMPTY:
            return layout
        tried.append(layout)
        if pages == 1 or pages >= _LONG_REPORT:
            break
    return tried[0]
