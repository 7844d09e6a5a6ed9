"""A run's short answer, as the terminal and a notebook show it."""

from collections.abc import Sequence
from typing import NamedTuple

from ...quantities.rounding import NO_VALUE
from .. import tables
from ..dry_and_wet.sentences import Plug, answer_on, check_pairs, on_errors, plugs_of
from ..notes_shown import data_warnings_of_run, gravest, warnings_on_best_fits
from ..order import Groups, main_varied_fits, ordered_groups
from ..other_choices import choices_note, choices_table, in_parts
from ..records import FitRecord, RunRecord
from ..reruns import describe_rerun, rerun_table
from ..simpler_fits import answers_to_tests, cautions, p_values_table
from ..tables import QUOTE_THE_WIDER, Table, parameter_note, parameter_table
from ..wording import finding, heading_with_unit
from .batch import commonest_parameters, describe_batch
from .choice import choice_among
from .next_step import advice_on
from .sentences import describe_fits, describe_rocks

_MOST_IN_FULL = 3  # samples, that each get their table of parameters
_WIDEST_TABLE = 120  # characters
_MOST_SAMPLES = 10  # that get a line
_MOST_PARAMETERS = 4  # that have a column in the table of a batch


class Line(NamedTuple):
    """A sentence or a few."""

    text: str
    mark: str = ""  # "!" for a warning, and ">" for what to do next

    def __str__(self) -> str:
        return f"{self.mark} {self.text}".lstrip()


Part = Line | Table
Paragraph = list[Part]


def summary_of(run: RunRecord, rest_are_in: str, *, in_full: bool = False) -> list[Paragraph]:
    """What was found, the parameters, and the gravest warnings. `in_full` gives every sample's parameters."""
    groups, plugs = ordered_groups(run.fits), plugs_of(run)
    if not groups:
        return []
    paragraphs: list[Paragraph] = []
    has_tables = in_full or len(groups) == 1 or (len(groups) <= _MOST_IN_FULL and not are_only_pairs(groups))
    if len(groups) > _MOST_IN_FULL or (len(groups) > 1 and plugs):
        paragraphs.append([Line(text) for text in describe_run(run, groups, plugs)])
    if has_tables:
        for fits in groups:
            answer = [*describe_rocks(run, fits, plugs, named=True), describe_fits(run, fits)]
            paragraphs.append([Line(text) for text in answer])
            paragraphs += [_parameters(fit, fits) for fit in fits_with_tables(fits)]
            paragraphs += _replies(run, fits)
        _keep_last_note(paragraphs)
    else:
        paragraphs += [*_batch(run, groups, plugs), _tests_of_batch(run)]
    paragraphs += _reruns(run, in_full=in_full)

    on_fits = warnings_to_show(groups, with_budget=not has_tables)
    closing: Paragraph = [Line(on_errors(plugs))] if on_errors(plugs) else []
    closing += [Line(text, "!") for text in gravest(warnings_on_data(run, plugs), on_fits, rest_are_in)]
    if len(groups) == 1 and (advice := advice_to_show(groups[0])):
        closing.append(Line(advice, ">"))
    return [paragraph for paragraph in (*paragraphs, closing) if paragraph]


def as_text(paragraphs: Sequence[Paragraph]) -> str:
    """With an empty line between them."""
    lines = [[str(part) if isinstance(part, Line) else tables.as_text(part) for part in one] for one in paragraphs]
    return "\n\n".join("\n".join(of_paragraph) for of_paragraph in lines if of_paragraph)


def describe_run(run: RunRecord, groups: Groups, plugs: Sequence[Plug]) -> list[str]:
    """The answer on several samples together. Plugs with one pair each need nothing said of their fits."""
    sentences = [answer_on(plugs, among_others=len(run.samples) > 1)] if plugs else []
    if not (plugs and are_only_pairs(groups)):
        sentences.append(describe_batch(groups))
    return sentences


def are_only_pairs(groups: Groups) -> bool:
    """Whether every sample has no more than a few dry and full rows."""
    return all(choice_among(fits).is_moot for fits in groups)


def warnings_on_data(run: RunRecord, plugs: Sequence[Plug]) -> list[str]:
    """Those that are never hidden."""
    return [*data_warnings_of_run(run), *check_pairs(run, plugs)]


def warnings_to_show(groups: Groups, *, with_budget: bool = False) -> list[str]:
    """Those on the fits whose parameters are shown, the gravest first."""
    return warnings_on_best_fits([fits for fits in groups if not choice_among(fits).is_moot], with_budget=with_budget)


def advice_to_show(fits: Sequence[FitRecord]) -> str:
    """Narrower intervals are no gain while the model is in doubt."""
    choice = choice_among(fits)
    return "" if not choice.best or choice.adequate is False else advice_on(choice.first)


def fits_with_tables(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """Those of one sample's fits whose parameters are shown: the first, and any that cannot be ranked against it."""
    return [] if choice_among(fits).is_moot else main_varied_fits(fits)


def ranking_table(fits: Sequence[FitRecord]) -> Table:
    """Of one sample's fits. It lacks the weights, which look sure where the rows cannot choose."""
    choice = choice_among(fits)
    header, *rows = tables.statistics_table(fits, brief=True)
    marks = ["tied" if fit in choice.tied else "best" if fit is choice.best and len(fits) > 1 else "" for fit in fits]
    columns = [column for column in zip(header, *rows, strict=True) if column[0] != "Weight"]
    columns.insert(1, ("", *marks))
    return [list(row) for row in zip(*columns, strict=True)]


def parameters_caption(fit: FitRecord, fits: Sequence[FitRecord]) -> str:
    if fit.adequate is not False and any(fit is tied for tied in choice_among(fits).tied):
        return f"The parameters of '{fit.label}', one of the tied fits. They hold only if that is the right one."
    return f"The parameters of '{fit.label}'."


def _parameters(fit: FitRecord, fits: Sequence[FitRecord]) -> Paragraph:
    is_plain_whose = len(fits_with_tables(fits)) == 1 and not choice_among(fits).tied
    paragraph: Paragraph = [] if is_plain_whose else [Line(parameters_caption(fit, fits))]
    paragraph.append(parameter_table(fit))
    return [*paragraph, Line(parameter_note(fit))] if parameter_note(fit) else paragraph


def _replies(run: RunRecord, fits: Sequence[FitRecord]) -> list[Paragraph]:
    """To the tests, and to any `vary`."""
    paragraphs: list[Paragraph] = [[Line(text) for text in answers_to_tests(fits, run.samples)]]
    for fit in fits:
        if fit.has_own_choices:
            first, *rest = in_parts(choices_table(fit), _WIDEST_TABLE)
            paragraphs.append([Line(f"'{fit.label}' under other choices:"), first])
            paragraphs.extend([part] for part in rest)
            paragraphs[-1] += [Line(note) for note in [choices_note(fit)] if note]
    return paragraphs


def _tests_of_batch(run: RunRecord) -> Paragraph:
    header, *rows = p_values_table(run.fits)
    if not rows:
        return []
    note = f"These are {_MOST_SAMPLES} of {len(rows):,}. The report has all. " if len(rows) > _MOST_SAMPLES else ""
    paragraph: Paragraph = [Line("The evidence against each simpler fit:"), [header, *rows[:_MOST_SAMPLES]]]
    return paragraph + [Line(text) for text in [f"{note}{cautions(run.fits)}".strip()] if text]


def _reruns(run: RunRecord, *, in_full: bool) -> list[Paragraph]:
    """What differs between two runs of a sample."""
    shown = run.reruns if in_full else run.reruns[:_MOST_IN_FULL]
    paragraphs: list[Paragraph] = []
    for rerun in shown:
        paragraphs.append([Line(describe_rerun(rerun))])
        if len(table := rerun_table(rerun)) > 1:
            paragraphs[-1].append(table)
    if len(shown) < len(run.reruns):
        paragraphs.append([Line(f"{len(run.reruns) - len(shown)} more differ between the runs: see the report.")])
    return paragraphs


def _keep_last_note(paragraphs: Sequence[Paragraph]) -> None:
    """A note that stands below several tables is said once. One against quoting stays with each."""
    with_note = [one for one in paragraphs if one[-1:] == [Line(QUOTE_THE_WIDER)]]
    for paragraph in with_note[:-1]:
        paragraph.pop()


def _batch(run: RunRecord, groups: Groups, plugs: Sequence[Plug]) -> list[Paragraph]:
    """A line on each sample, and one table of them all."""
    findings: Paragraph = []
    if len(groups) <= _MOST_SAMPLES:
        alone = [fits for fits in groups if len(fits[0].samples) == 1]
        findings = [Line(text) for fits in alone for text in describe_rocks(run, fits, plugs, named=True)]
    shown = [fits for fits in groups if not choice_among(fits).is_moot][:_MOST_SAMPLES]
    if not shown:
        return [findings]
    names = commonest_parameters([fits[0] for fits in shown], _MOST_PARAMETERS)
    any_of = {name: parameter for fits in shown for name, parameter in fits[0].model_parameters.items()}
    table = [["Sample", "Fit", *(heading_with_unit(name, any_of[name]) for name in names)]]
    for fits in shown:
        first, parameters = fits[0], fits[0].model_parameters
        label = first.model if first.label == "best" else first.label
        if first.adequate is False or choice_among(fits).tied:
            label += " (fails)" if first.adequate is False else " (tied)"
        values = [finding(parameters[name]).value if name in parameters else NO_VALUE for name in names]
        table.append([first.joined_ids, label, *values])
    note = "The intervals, and any other parameters, are in the report and the statistics file."
    if len(shown) < len(groups):
        note = f"These are {len(shown)} of {len(groups):,} samples. The statistics file has all, with their intervals."
    return [findings, [table, Line(note)]]
