"""A run's parameters, statistics, tests and other choices as LaTeX tables, rounded as the report rounds them."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ..quantities.rounding import NO_VALUE
from .latex_text import as_latex, beyond_pdflatex
from .notes_shown import has_note
from .order import ordered_groups
from .other_choices import choices_note, choices_table
from .records import FitRecord, ParameterRecord, RunRecord
from .simpler_fits import cautions, describe_differences, evidence, p_range_text, p_text
from .tables import parameters_of, statistics_note, statistics_table
from .wording import UNDETERMINED, display_unit, finding, heading_of

# What a page offers in characters and lines of the table's font. It is 14 cm wide, and takes six parameters.
_PAGE_WIDTH, _PAGE_LINES = 96, 37
_BETWEEN_COLUMNS = 2
_CHARACTER = 0.45  # em, on average
_SMALL_PRINT = 0.85  # the width of its characters, against the others'
_WIDEST_LABEL, _WIDEST_HEADING = 22, 10
_MOST_FLOATS = 10  # that LaTeX is asked to hold back at a time
_MOST_NAMED = 12  # characters in a note
_FIXED, _DERIVED, _SHARED = "*", "†", "‡"
_MARKS = {
    _FIXED: "Held fixed.",
    _DERIVED: "From the dry rock's velocities or Poisson's ratio.",
    _SHARED: "One value, shared by the samples of a joint fit.",
}
_PREAMBLE = r"% Needs \usepackage{booktabs}. Paste a table into a paper, or \input this file."


class _Column(NamedTuple):
    """A column's heading line by line, and for each row a cell with a line of small print. All is plain text."""

    heading: Sequence[str]
    cells: Sequence[tuple[str, str]]

    @property
    def width(self) -> float:
        widths = [max(len(text), _SMALL_PRINT * len(small_print)) for text, small_print in self.cells]
        return _BETWEEN_COLUMNS + max(*widths, *(len(line) for line in self.heading))


class _Row(NamedTuple):
    title: str  # of its sample, which heads the rows that share it
    label: str


def latex_tables(run: RunRecord) -> tuple[str, list[str]]:
    """The contents of the .tex file, and a note if pdfLaTeX cannot print all of it."""
    fits = [fit for group in ordered_groups(run.fits) for fit in group]
    tables = [*_parameter_tables(run, fits), *_statistics_tables(run, fits)] if fits else []
    tables += [*_test_tables(run, fits), *(table for fit in fits for table in _choice_tables(run, fit))]
    parts = [_PREAMBLE]
    for number, table in enumerate(tables, 1):
        parts.append(table)
        if number % _MOST_FLOATS == 0:
            parts.append(r"\clearpage")
    latex = "\n\n".join(parts) + "\n"
    beyond = "".join(sorted(beyond_pdflatex(latex))[:_MOST_NAMED])
    if beyond:
        return latex, [f"The LaTeX tables have letters that pdfLaTeX lacks ({beyond}). Use XeLaTeX or LuaLaTeX."]
    return latex, []


def _parameter_tables(run: RunRecord, fits: Sequence[FitRecord]) -> list[str]:
    rows, all_parameters, all_shared = [], [], []
    for fit in fits:
        for sample_id in fit.samples:
            name = run.samples[sample_id].name
            rows.append(_Row(f"{name} (joint)" if len(fit.samples) > 1 else name, fit.label))
            parameters = parameters_of(fit, sample_id)
            all_parameters.append({key: value for key, value in parameters.items() if value.stated is None})
            all_shared.append(fit.shared)
    of_all = {key: parameter for parameters in all_parameters for key, parameter in parameters.items()}

    columns = []
    for key, any_parameter in of_all.items():
        unit = display_unit(any_parameter).name
        heading = heading_of(key, any_parameter).rsplit(" ", 1)
        if unit:
            heading.append(f"({unit})")
        pairs = zip(all_parameters, all_shared, strict=True)
        columns.append(_Column(heading, [_parameter_cell(row.get(key), key in shared) for row, shared in pairs]))
    return _tables(rows, columns, "Parameters of the fits", _describe_parameters(fits, columns))


def _parameter_cell(parameter: ParameterRecord | None, is_shared: bool) -> tuple[str, str]:
    if parameter is None:
        return NO_VALUE, ""
    value, interval = finding(parameter)
    if parameter.derived:
        return value + _DERIVED, ""
    if parameter.bounds is None:
        return value + _FIXED, ""
    if is_shared:
        value += _SHARED
    if "−" in interval:  # which a dash would be mistaken for
        return value, interval
    return value, interval.replace(" to ", "–")


def _describe_parameters(fits: Sequence[FitRecord], columns: Sequence[_Column]) -> str:
    cells = [cell for column in columns for cell in column.cells]
    caption = ""
    if any(parameter.interval for fit in fits for parameter in fit.parameters.values()):
        caption += " A range below a value is its 95 % interval."
    if any(text.startswith(("≥", "≤")) for text, _ in cells):
        caption += " Where an interval reaches a bound of the parameter, its other end is given as a limit."
    if any(text == UNDETERMINED for text, _ in cells):
        caption += " An undetermined parameter's interval spans all that its bounds allow."
    if any(has_note(fit, "budget") for fit in fits):
        caption += " The intervals take as exact every constant that has no stated uncertainty."
    for mark, meaning in _MARKS.items():
        if any(text.endswith(mark) for text, _ in cells):
            caption += f" {mark}{meaning}"
    return caption.strip()


def _statistics_tables(run: RunRecord, fits: Sequence[FitRecord]) -> list[str]:
    rows = [_Row(run.joined_names(fit), fit.label) for fit in fits]
    _, *statistics = zip(*statistics_table(fits, brief=True), strict=True)
    columns = [_Column([heading], [(cell, "") for cell in cells]) for heading, *cells in statistics]
    return _tables(rows, columns, "Statistics of the fits", statistics_note(fits, brief=True))


def _test_tables(run: RunRecord, fits: Sequence[FitRecord]) -> list[str]:
    tests = [(fit, test) for fit in fits for test in fit.tests.values()]
    if not tests:
        return []
    rows = [_Row(f"{run.joined_names(fit)}, {fit.label}", evidence(test, fit)) for fit, test in tests]
    columns = [
        _Column(["p"], [(p_text(test), "") for _, test in tests]),
        _Column(["Known to", "within"], [(p_range_text(test), "") for _, test in tests]),
        _Column(["Simulations"], [(str(test.simulations), "") for _, test in tests]),
    ]
    differences = [text for fit, test in tests for text in describe_differences(test, fit, run.samples)]
    note = " ".join([*differences, cautions(fits)])
    return _tables(rows, columns, "Tests against simpler fits", note, first_heading="Finding")


def _choice_tables(run: RunRecord, fit: FitRecord) -> list[str]:
    if fit.sensitivity is None:
        return []
    (_, *labels), *others = zip(*choices_table(fit), strict=True)
    rows = [_Row(f"{run.joined_names(fit)}, {fit.label}", label) for label in labels]
    columns = [
        _Column(textwrap.wrap(heading, _WIDEST_HEADING), [(cell, "") for cell in cells]) for heading, *cells in others
    ]
    return _tables(rows, columns, "Parameters under other choices", choices_note(fit), first_heading="Choice")


def _tables(
    rows: Sequence[_Row], columns: Sequence[_Column], subject: str, note: str, first_heading: str = "Fit"
) -> list[str]:
    """One table, or as many as it takes to fit a page each. A row that has nothing in one is left out of it."""
    label_width = min(max(len(row.label) for row in rows), _WIDEST_LABEL)
    tables: list[str] = []
    for some in _side_by_side(columns, _PAGE_WIDTH - label_width):
        filled = [i for i in range(len(rows)) if any(column.cells[i][0] != NO_VALUE for column in some)]
        width = max(int(label_width + sum(column.width for column in some)), _WIDEST_LABEL)
        pages: list[list[str]] = [[]]
        for i, previous in zip(filled, [None, *filled], strict=False):
            lines = _lines_of_row(rows[i].label, [column.cells[i] for column in some])
            is_full = len(pages[-1]) + len(lines) > _PAGE_LINES
            if is_full:
                pages.append([])
            if is_full or previous is None or rows[previous].title != rows[i].title:
                pages[-1] += _title_lines(rows[i].title, len(some) + 1, width, is_first=not pages[-1])
            pages[-1] += lines
        for body in pages:
            caption = f"{subject}, continued." if tables else f"{subject}. {note}"
            tables.append(_table(first_heading, some, body, caption.strip()))
    return tables


def _side_by_side(columns: Sequence[_Column], room: float) -> list[list[_Column]]:
    groups: list[list[_Column]] = [[]]
    for column in columns:
        if groups[-1] and sum(other.width for other in groups[-1]) + column.width > room:
            groups.append([])
        groups[-1].append(column)
    return groups


def _wrapped(text: str, most: int) -> str:
    """Text as LaTeX, in a box that breaks it into lines if it is longer than so many characters."""
    if len(text) <= most:
        return as_latex(text)
    return rf"\parbox[b]{{{most * _CHARACTER:.3g}em}}{{\raggedright\strut {as_latex(text)}\strut}}"


def _title_lines(title: str, columns: int, width: int, *, is_first: bool) -> list[str]:
    line = rf"\multicolumn{{{columns}}}{{@{{}}l}}{{\itshape {_wrapped(title, width)}}} \\"
    return [line] if is_first else [rf"\addlinespace {line}"]


def _lines_of_row(label: str, cells: Sequence[tuple[str, str]]) -> list[str]:
    lines = [_line([_wrapped(label, _WIDEST_LABEL), *(as_latex(text) for text, _ in cells)])]
    if any(small_print for _, small_print in cells):
        lines.append(_line(["", *(rf"\scriptsize {as_latex(small)}" if small else "" for _, small in cells)]))
    return lines


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _table(first_heading: str, columns: Sequence[_Column], body: Sequence[str], caption: str) -> str:
    headings = [[first_heading], *(column.heading for column in columns)]
    depth = max(len(heading) for heading in headings)
    header = [_line([as_latex(heading[i]) if i < len(heading) else "" for heading in headings]) for i in range(depth)]
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            rf"\caption{{{as_latex(caption)}}}",
            r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}",
            r"\makebox[\linewidth]{%",  # centres it even in a narrower text
            rf"\begin{{tabular}}{{@{{}}l{'r' * len(columns)}@{{}}}}",
            r"\toprule",
            *header,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    )
