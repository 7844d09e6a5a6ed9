"""Verdicts on several fits or samples, with each said once."""

import re
from collections.abc import Iterable, Sequence

from ..words import listed
from . import tables
from .headline import doubts
from .records import FitRecord, RunRecord
from .wording import ON_BUDGET, ON_STATUS

_MOST_NAMES = 4
_FIGURE = re.compile(r"[−∞\d][\d.,]*( [kMG]?Hz| GPa| mD)?")


def follows_from_tables(verdict: str) -> bool:
    """Whether it only puts a parameter's status, or the error budget, into words."""
    return ON_STATUS in verdict or verdict.startswith(ON_BUDGET)


def verdicts_on_best_fits(run: RunRecord, groups: Sequence[Sequence[FitRecord]]) -> list[str]:
    """Those on the first of each sample's fits, with each said once. Those on its data are not among them."""
    by_name = {group[0].joined_ids: group for group in groups}
    verdicts = [(name, verdict) for name, group in by_name.items() for verdict in _brief_verdicts(run, group)]
    return said_once(verdicts, list(by_name), "sample")


def _brief_verdicts(run: RunRecord, fits: Sequence[FitRecord]) -> list[str]:
    """Those on the best of a sample's fits. The longest lose their figures, so that samples can share them."""
    best, verdicts = fits[0], []
    if any(verdict.startswith(ON_BUDGET) for verdict in best.warnings):
        verdicts.append(
            f"{ON_BUDGET} the intervals would be much wider. State your own, or use the setting 'constants: typical'."
        )
    if best.statistics.rank and doubts(fits):
        verdicts.append("The winner misses much of a wave's variation, or cross-validation prefers another fit.")
    return verdicts + [text for text in tables.own_verdicts(run, best) if not follows_from_tables(text)]


def said_once(verdicts: Iterable[tuple[str, str]], everyone: Sequence[str], noun: str) -> list[str]:
    """Joins the verdicts that differ in their figures at most. Each is given after the name of whom it is on.

    `everyone` has all the names, and `noun` says what they are, as in 'Every sample: ...'.
    """
    by_kind: dict[str, dict[str, list[str]]] = {}
    for name, verdict in verdicts:
        by_kind.setdefault(_FIGURE.sub("", verdict), {}).setdefault(verdict, []).append(name)
    lines = []
    for names_by_verdict in by_kind.values():
        first, *rest = (_after_subject(*pair, everyone, noun) for pair in names_by_verdict.items())
        names_of_first, *names_of_rest = names_by_verdict.values()
        further = [name for names in names_of_rest for name in names]
        is_one_each = len({*names_of_first, *further}) == len(names_of_first) + len(further)
        if further and is_one_each:
            lines.append(f"{first} Likewise {some_names(further)}, with other figures.")
        else:  # two on one sample are two faults, such as two rows
            lines += [first, *rest]
    return lines


def _after_subject(verdict: str, names: Sequence[str], everyone: Sequence[str], noun: str) -> str:
    if len(everyone) == 1:
        return verdict
    if set(names) == set(everyone):
        return f"Every {noun}: {verdict}"
    return f"{some_names(names)}: {verdict}"


def some_names(names: Sequence[str]) -> str:
    """Lists the first few, and counts the rest."""
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return listed(names)
