"""Which notes on a run are shown where, with each said once."""

import re
from collections.abc import Iterable, Sequence

from ..quantities.notes import Note, texts
from ..words import counted, listed
from .order import Groups, main_varied_fits
from .records import FitRecord, RunRecord, SampleRecord

MOST_SHOWN = 3  # warnings, in a short answer
_ANY_OTHER = ""
_GRAVEST_FIRST = (
    *("gross-misfit", "not-converged", "too-few-points", "unreal-frame"),  # nothing may be quoted
    *("outlier", "set-aside", "against-bound"),  # what may be the cause of a misfit, and can be cured
    *("chi-squared", "systematic-misfit"),
    *("other-choices", "better-choice"),
    _ANY_OTHER,
    *("budget", "zone-not-tested", "below-biot-frequency"),
)
_ON_BUDGET = (
    "With typical uncertainties for what is taken as exact, the intervals would be much wider. State your own, or use "
    "the setting 'constants: typical'."
)
_MOST_NAMES = 4
_FIGURE = re.compile(r"[−∞\d][\d.,]*( [kMG]?Hz| GPa| mD)?")


def has_note(fit: FitRecord, kind: str) -> bool:
    return any(note.kind == kind for note in fit.notes_found)


def follows_from_tables(note: Note) -> bool:
    """Whether it only puts a parameter's status, or the error budget, into words."""
    return note.kind in ("status", "budget")


def plain_notes(sample: SampleRecord) -> list[str]:
    """Those that do not bear on the answer. The sample's warnings are among its fits'."""
    return texts(note for note in sample.notes_found if note.grade == "note")


def data_warnings(fits: Iterable[FitRecord]) -> list[str]:
    """Those of the fits' warnings that are on how their data were read."""
    return texts(note for fit in fits for note in fit.notes_found if note.is_on_data)


def own_notes(fit: FitRecord) -> list[Note]:
    """The rest: those on the fit itself."""
    return [note for note in fit.notes_found if not note.is_on_data]


def data_warnings_by_sample(run: RunRecord) -> list[tuple[str, str]]:
    """The warnings on how the run's data were read, each after its sample's id."""
    on_data = [(fit, note) for fit in run.fits for note in fit.notes_found if note.is_on_data]
    return list(dict.fromkeys((note.sample or fit.samples[0], note.text) for fit, note in on_data))


def data_warnings_of_run(run: RunRecord) -> list[str]:
    """The same as sentences, which name no sample if there is only one."""
    warnings = data_warnings_by_sample(run)
    if len(run.samples) == 1:
        return [text for _, text in warnings]
    return with_their_samples(warnings)


def with_their_samples(notes: Sequence[tuple[str, str]]) -> list[str]:
    """Each note once, after the samples that it is on. Its figures name rows, so only the very same are joined."""
    names_by_note: dict[str, list[str]] = {}
    for name, note in notes:
        names_by_note.setdefault(note, []).append(name)
    return [f"{some_names(names)}: {note}" for note, names in names_by_note.items()]


def warnings_on_best_fits(groups: Groups, *, with_budget: bool = True) -> list[str]:
    """Those on each sample's main fits, the gravest first, and each said once. Those on its data are not among them.

    The one on the error budget is not needed beside a table of parameters. It loses its figures, so that it is shared.
    """
    by_name = {}
    for group in groups:
        fits = main_varied_fits(group)
        for fit in fits:
            by_name[fit.joined_ids if len(fits) == 1 else f"{fit.joined_ids}, '{fit.label}'"] = fit
    notes = [(name, note) for name, fit in by_name.items() for note in own_notes(fit) if note.grade == "warning"]
    notes.sort(key=lambda pair: _gravity(pair[1]))
    warnings = [
        (name, _ON_BUDGET if note.kind == "budget" else str(note))
        for name, note in notes
        if with_budget or note.kind != "budget"
    ]
    return said_once(warnings, list(by_name), "sample" if len(by_name) == len(groups) else "fit")


def _gravity(note: Note) -> int:
    return _GRAVEST_FIRST.index(note.kind if note.kind in _GRAVEST_FIRST else _ANY_OTHER)


def gravest(on_data: Sequence[str], on_fits: Sequence[str], rest_are_in: str) -> list[str]:
    """Every warning on how the data were read, as many others as make three, and a count of the rest."""
    room = max(MOST_SHOWN - len(on_data), 1)
    warnings = [*on_data, *on_fits[:room]]
    if len(on_fits) > room:
        warnings.append(f"{counted(len(on_fits) - room, 'more warning')}: see {rest_are_in}.")
    return warnings


def said_once(sentences: Iterable[tuple[str, str]], everyone: Sequence[str], noun: str) -> list[str]:
    """Joins the sentences that differ in their figures at most. Each is given after the name of whom it is on.

    `everyone` has all the names, and `noun` says what they are, as in 'Every sample: ...'.
    """
    by_wording: dict[str, dict[str, list[str]]] = {}
    for name, text in sentences:
        by_wording.setdefault(_FIGURE.sub("", text), {}).setdefault(text, []).append(name)
    lines = []
    for names_by_text in by_wording.values():
        first, *rest = (_after_subject(*pair, everyone, noun) for pair in names_by_text.items())
        names_of_first, *names_of_rest = names_by_text.values()
        further = [name for names in names_of_rest for name in names]
        is_one_each = len({*names_of_first, *further}) == len(names_of_first) + len(further)
        if further and is_one_each:
            lines.append(f"{first} Likewise {some_names(further)}, with other figures.")
        else:  # two on one sample are two faults, such as two rows
            lines += [first, *rest]
    return lines


def _after_subject(text: str, names: Sequence[str], everyone: Sequence[str], noun: str) -> str:
    if len(everyone) == 1:
        return text
    if set(names) == set(everyone):
        return f"Every {noun}: {text}"
    return f"{some_names(names)}: {text}"


def some_names(names: Sequence[str]) -> str:
    """Lists the first few, and counts the rest."""
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return listed(names)
