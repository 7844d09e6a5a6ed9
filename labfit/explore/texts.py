"""The page's prose and tables, as HTML. Every text from a record or a user is escaped here."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from ..plots.canvas import BLUE, GREY, LINES, VERMILION
from ..plots.content import MOST_POINTS, content_of
from ..quantities.rounding import NO_VALUE, with_minus_sign
from ..results import tables
from ..results.answers.choice import choice_among
from ..results.answers.sentences import describe_fits, describe_rocks
from ..results.answers.summary import advice_to_show, parameters_caption, ranking_table
from ..results.dry_and_wet.sentences import Plug, answer_on, check_pairs, on_errors, plugs_of
from ..results.notes_shown import MOST_SHOWN, data_warnings, warnings_on_best_fits
from ..results.order import ordered_groups, with_both_velocities
from ..results.records import FitRecord, RunRecord
from ..results.wording import amount_text, label_of
from ..words import counted
from .marks import LIMIT_DASHES
from .panel import BAND_OPACITY, HAND_DASHES, OUTDATED_LOOK, ZONE_COLOUR
from .state.manual_model import FITTED
from .state.screen import Screen
from .state.wording import in_words_of_page
from .widgets import MUTED

LEGEND_STYLE = """
p { display: flex; flex-wrap: wrap; gap: 0 18px; }
span { white-space: nowrap; font-variant-numeric: tabular-nums; }
svg { vertical-align: middle; margin-right: 5px; }
.misfit { font-size: 14px; gap: 0 30px; min-height: 24px; }
"""
FINDINGS_STYLE = f"""
.bk-clearfix > * + * {{ margin-top: 6px; }}
.bk-clearfix > * + h2 {{ margin-top: 14px; }}
ul {{ padding-left: 18px; }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th {{ color: {MUTED}; font-weight: normal; border-bottom: 1px solid #CCC; }}
th, td {{ padding: 1px 0 1px 22px; text-align: right; overflow-wrap: normal; }}
th:first-child, td:first-child {{ padding-left: 0; text-align: left; }}
summary {{ color: {MUTED}; cursor: pointer; }}
.shown {{ color: {BLUE}; font-weight: 600; }}
"""
_MOST_PAIRS = 24  # that get a row
_OUT_OF_DATE = "The data, a lock or a setting has changed since. Fit again, or undo that change."
_HINT = (
    "Move a slider to see what its parameter does. Fit finds the best values of those that are not locked. "
    "In a plot, click a point to leave it out, drag to zoom, and double-click to zoom out."
)


def misfit_line(screen: Screen) -> str:
    """The key to the two curves, with each one's RMS."""
    has_levels = screen.any_curve is not None and len(screen.any_curve.series[0].drawn) > 1
    hand = _line("black" if has_levels else VERMILION, 2, HAND_DASHES)
    name = "By hand"
    if screen.hand_model is not screen.manual or (screen.fit and screen.fit.model != screen.manual.model.declared.name):
        name += f", {screen.hand_model.model.declared.name}"
    entries = [f"{hand}<b>{escape(name)}</b>&ensp;{escape(_rms_text(screen.hand.record))}"]
    if screen.fit is not None:
        name = "Fit" if screen.fit.label == FITTED else f"Fit, {screen.fit.label}"
        line = _line("black" if has_levels else BLUE, 2.4)
        entries.append(f"{line}<b>{escape(name)}</b>&ensp;{escape(_rms_text(screen.fit))}")
    elif screen.work.fitted is not None and screen.fitted is None:
        entries.append(f"{_line(OUTDATED_LOOK['color'], 2.4)}<b>Fit</b>&ensp;out of date")
    return _entries(entries, "misfit")


def key_line(screen: Screen) -> str:
    """The key to all else in the plots."""
    entries = [f"{_dot('black')}measured", f"{_dot('white')}left out"]
    if len(screen.record.sw) >= MOST_POINTS:
        entries[0] += " (some are drawn, and all count)"
    series = screen.any_curve.series[0] if screen.any_curve else None
    contents = [content_of(screen.record, series, key) for key in with_both_velocities(screen.record.measured)]
    if any(len(content.dry.row) for content in contents):
        entries.append(_swatch(f'<path d="M11 1 15 6 11 11 7 6z" fill="{GREY}"/>') + "dry, as stated")
    if len(contents[0].levels) > 1:
        for label, line in zip(contents[0].levels, LINES, strict=False):
            entries.append(_line(line["color"], 2) + escape(label))
    if screen.fit is not None and screen.fit.series[0].curve.band:
        entries.append(f"{_area(BLUE, BAND_OPACITY)}95 % band")
    if any(content.zone for content in contents):
        entries.append(f"{_area(ZONE_COLOUR, 1)}transition zone")
    for limit, dashes in zip(contents[0].limits, LIMIT_DASHES, strict=False):
        entries.append(_line(GREY, 1, dashes) + limit.label)
    return _entries(entries, "muted")


def findings(screen: Screen) -> str:
    """The answer, the fit that is shown, the check of Gassmann's equation, and what there is to say of the data."""
    run, fit = screen.results(), screen.fit
    plugs = plugs_of(run)
    if screen.fitted is not None:
        parts = _answer(screen.fitted.run, screen, has_pairs=bool(plugs))
    elif screen.work.fitted is not None:
        parts = [_heading("The fit is out of date"), _paragraph(_OUT_OF_DATE, "muted")]
    else:
        parts = [_heading("No fit yet"), _paragraph(_HINT, "muted")]
    parts += _on_pairs(plugs)

    said = fit.warnings if fit else []
    warnings = [*check_pairs(run, plugs), *map(str, screen.manual.model.notes), *screen.record.warnings]
    notes = [*screen.work.notes, *(warning for warning in warnings if warning not in said)]
    parts += [_heading("The data"), f"<p>{escape(' '.join(_about_sample(screen)))}</p>", _bullets(notes)]
    return "".join(parts)


def _answer(run: RunRecord, screen: Screen, *, has_pairs: bool) -> list[str]:
    """Of a plug that was measured dry and full, the finding is that on its pairs."""
    parts = [_heading("The answer")]
    for fits in ordered_groups(run.fits):
        findings = [] if has_pairs else describe_rocks(run, fits, [], named=False)
        parts.append(_paragraph(" ".join([*findings, describe_fits(run, fits)])))
        if screen.fit is not None:
            parts += _on_fit(screen.fit, fits)
        if len(fits) > 1 and not choice_among(fits).is_moot:
            note = tables.statistics_note(fits, brief=True) + tables.describe_repeats(run.fits)
            parts += [_heading("Ranking"), _table(ranking_table(fits), screen.work.shown), _paragraph(note, "muted")]
    parts += [_paragraph(tables.failure_text(failure), "problem") for failure in run.failures]
    return parts + [_paragraph(note, "muted") for note in run.notes]


def _on_fit(fit: FitRecord, fits: Sequence[FitRecord]) -> list[str]:
    """The gravest warnings, as the command prints them. The rest are a click away."""
    parts, on_fit = [], []
    if not choice_among(fits).is_moot:
        on_fit = warnings_on_best_fits([[fit]], with_budget=False)
        parts += [_paragraph(parameters_caption(fit, fits), "muted")] if len(fits) > 1 else []
        parts += [_table(tables.parameter_table(fit)), _paragraph(tables.parameter_note(fit), "muted")]
    constants = tables.constants_table(fit)
    if len(constants) > 1:
        note = "The fit has moved these within their ±. A curve by hand keeps them as they were stated."
        parts += [_table(constants), _paragraph(note, "muted")]
    gravest = [*data_warnings([fit]), *on_fit[:MOST_SHOWN]]
    advice = advice_to_show(fits) if fit is fits[0] else ""
    parts.append(_bullets([*gravest, *filter(None, [advice])]))
    if rest := [warning for warning in fit.warnings if warning not in gravest]:
        parts.append(f"<details><summary>{counted(len(rest), 'more note')}</summary>{_bullets(rest)}</details>")
    return parts


def _on_pairs(plugs: Sequence[Plug]) -> list[str]:
    if not plugs:
        return []
    columns = plugs[0].pairs.columns()
    table = [["Liquid", "Pressure (MPa)", "K wet (GPa)", "K Gassmann", "K excess (%)", "μ change (%)"]]
    for i, liquid in enumerate(columns["liquid"][:_MOST_PAIRS].tolist()):
        pressure = columns["effective_pressure"][i]
        row = [liquid, NO_VALUE if math.isnan(pressure) else f"{pressure / 1e6:.4g}"]
        row += [f"{columns[key][i] / 1e9:.2f}" for key in ("k_wet", "k_gassmann")]
        for key in ("k_excess", "mu_change"):
            row.append(with_minus_sign(f"{100 * columns[key][i]:+.1f} ± {100 * columns[f'{key}_error'][i]:.1f}"))
        table.append(row)
    count = len(columns["liquid"])
    note = f"These are {_MOST_PAIRS} of {count:,} pairs. " * (count > _MOST_PAIRS) + on_errors(plugs)
    return [_heading("Dry and wet"), _paragraph(answer_on(plugs)), _table(table), _paragraph(note, "muted")]


def _about_sample(screen: Screen) -> list[str]:
    sample = screen.record
    sentences = [f"{sample.name}: {len(sample.sw):,} rows, porosity {100 * sample.porosity:.3g} %."]
    if sample.source:
        sentences.append(f"Source: {sample.source.rstrip('.')}.")
    if sample.notes:
        sentences.append(sample.notes)
    return sentences


def _rms_text(fit: FitRecord | None) -> str:
    """Such as 'RMS Vp 12.3 m/s, Vs 8.10 m/s'."""
    if fit is None:
        return "no curve"
    parts = []
    for key in fit.series[0].predicted:
        misfit = tables.shown_statistic(fit, "rms", key)
        note = "" if fit.is_reference or key in fit.waves else " (not fitted)"
        if misfit is not None:
            parts.append(f"{label_of(key)} {amount_text(misfit, key)}{note}")
    return f"RMS {', '.join(parts)}"


def _bullets(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(in_words_of_page(text))}</li>" for text in dict.fromkeys(texts))
    return f"<ul>{items}</ul>" if items else ""


def _heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def _paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(in_words_of_page(text))}</p>' if text else ""


def _table(table: tables.Table, shown: str = "") -> str:
    """The row that begins with `shown` stands out."""
    header, *rows = table
    lines = ["<tr>" + "".join(f"<th>{escape(cell)}</th>" for cell in header) + "</tr>"]
    for row in rows:
        kind = "shown" if row[0] == shown else ""
        lines.append(f'<tr class="{kind}">' + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>")
    return f"<table>{''.join(lines)}</table>"


def _entries(entries: Iterable[str], kind: str) -> str:
    return f'<p class="{kind}">' + "".join(f"<span>{entry}</span>" for entry in entries) + "</p>"


def _swatch(shape: str) -> str:
    return f'<svg width="22" height="12" aria-hidden="true">{shape}</svg>'


def _line(colour: str, width: float, dashes: Sequence[int] = ()) -> str:
    pattern = " ".join(map(str, dashes))
    return _swatch(f'<path d="M0 6h22" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{pattern}"/>')


def _dot(fill: str) -> str:
    return _swatch(f'<circle cx="16" cy="6" r="4" fill="{fill}" stroke="black" stroke-width="1.4"/>')


def _area(colour: str, opacity: float) -> str:
    return _swatch(f'<rect width="22" height="12" fill="{colour}" fill-opacity="{opacity}"/>')
