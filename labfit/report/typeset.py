"""A report to PDF, and its figures to files."""

import functools
import json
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

_NEARLY_EMPTY = 8.0  # cm from the top of the page
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def figure_files(report: Report, file_format: str, jobs: int = 1) -> dict[str, bytes]:
    plots = list(report.plots.values())
    size = max(30, -(-len(plots) // jobs))
    batches = [plots[i : i + size] for i in range(0, len(plots), size)]
    draw = functools.partial(render, file_format=file_format)
    done, _ = run_jobs(draw, batches, processes=jobs, executor=None, progress=lambda *_: None, keep_partial=False)
    files = [file for i in range(len(batches)) for file in done[i]]
    return {f"{name}.{file_format}": file for name, file in zip(report.plots, files, strict=True)}


def typeset(report: Report, figures: dict[str, bytes]) -> tuple[bytes, list[str]]:
    """The PDF, and a warning if some character has no font. `figures` are the report's, as SVG."""
    title = " ".join(report.title.split())
    content = {"title": title, "footer": shortened(title, 90), "subtitle": report.subtitle, "blocks": report.blocks}
    text = json.dumps(content, ensure_ascii=False)
    unusual = _lacking({c for c in set(text) if unicodedata.category(c)[0] not in "CZ"}, _FONTS / "DejaVuSans.ttf")
    fonts = typst.Fonts(include_system_fonts=bool(unusual), font_paths=[str(_FONTS)])
    for path in {font.path for font in fonts.fonts() if font.path and "Last" not in font.family} if unusual else ():
        unusual = _lacking(unusual, Path(path))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for source in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(source, folder / source.name)
        for name, file in {"report.json": text.encode(errors="replace"), **figures}.items():
            (folder / name).write_bytes(file)
        pdf = _compile(folder, fonts)
    missing = " ".join(sorted(unusual)[:12])
    return pdf, [
        f"No font on this machine has {missing}, so the report shows boxes there. Install a font for that script."
    ] * bool(unusual)


def _compile(folder: Path, fonts: typst.Fonts) -> bytes:
    """With narrower margins if that saves a last page of a few lines."""
    best = None
    for squeeze in ("0", "0.3", "0.6"):
        compiler = typst.Compiler(
            str(folder / "template.typ"), root=str(folder), font_paths=fonts, sys_inputs={"squeeze": squeeze}
        )
        pages, end = json.loads(compiler.query("<end>", field="value", one=True))
        if best is None or end > _NEARLY_EMPTY:
            best = compiler
        if end > _NEARLY_EMPTY or not 1 < pages < 60:
            break
    pdf = best.compile() if best else None
    assert isinstance(pdf, bytes)
    return pdf


def _lacking(characters: set[str], font: Path) -> set[str]:
    try:
        face = FT2Font(str(font))
    except (OSError, RuntimeError):
        return characters
    return {character for character in characters if not face.get_char_index(ord(character))}
