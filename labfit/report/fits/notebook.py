"""Fits as a notebook shows them."""

import base64
import html
import io
from collections.abc import Sequence

from matplotlib.figure import Figure

from ...results.records import FitRecord, SampleRecord
from ...results.tables import Table
from ..canvas import WIDE, new_axes, style
from . import fit_plots


def fit_figure(sample: SampleRecord, fit: FitRecord) -> Figure:
    """Vp above Vs."""
    with style():
        figure = Figure((WIDE.width / 2.54, 2 * WIDE.height / 2.54), dpi=130)
        own = [(fit.label, fit.series[0])]
        fit_plots.draw_vp(new_axes(WIDE, figure, WIDE.height), sample, own)
        fit_plots.draw_vs(new_axes(WIDE, figure), sample, own, "right")
        figure.draw_without_rendering()  # makes the ticks while the style holds
    figure._repr_png_ = lambda: _png(figure)  # type: ignore[attr-defined]  # shows in a notebook without pyplot
    return figure


def _png(figure: Figure) -> bytes:
    file = io.BytesIO()
    with style():
        figure.savefig(file, format="png")
    return file.getvalue()


def as_html(title: str, tables: Sequence[Table], remarks: Sequence[str], figure: Figure | None = None) -> str:
    parts = [f"<p><b>{html.escape(title)}</b></p>"]
    for table in tables:
        rows = (
            "".join(f"<{'td' if i else 'th'}>{html.escape(cell)}</{'td' if i else 'th'}>" for cell in row)
            for i, row in enumerate(table)
        )
        parts.append("<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>")
    parts.append("<ul>" + "".join(f"<li>{html.escape(remark)}</li>" for remark in remarks) + "</ul>")
    if figure is not None:
        parts.append(
            '<img alt="Velocity against saturation" '
            f'src="data:image/png;base64,{base64.b64encode(_png(figure)).decode()}">'
        )
    return '<div class="tex2jax_ignore mathjax_ignore">' + "".join(parts) + "</div>"
