"""Which of a run's fits its tests and its other choices go to."""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...reading.yaml.settings import Given
from .task import FitTask
from .variants import OtherChoice, SimplerFit, other_choices, simpler_fit, standard_choices


class Choices(NamedTuple):
    """All that one fit is tried under."""

    others: list[OtherChoice]
    are_standard: bool  # nobody asked for them


class Question(NamedTuple):
    """One job that follows the fits."""

    position: int  # of its fit, among those of its samples
    task: FitTask
    asks: SimplerFit | Choices


def questions_for(tasks: Sequence[FitTask], *, with_standard: bool) -> tuple[list[Question], list[str]]:
    """For the fits of one sample, or of one set of samples, with the best first; and why any suits none of them.

    What is asked of many fits goes to each that it suits, and for a bare sample only to the first of those.
    """
    questions: list[Question] = []
    refusals: list[str] = []
    for name, given, positions in [*_asked_under("tests", tasks), *_asked_under("vary", tasks)]:
        suited, reasons = _where_it_suits(name, given, tasks, positions)
        questions += suited
        if not suited and not given.is_general:  # as one from saved results is
            refusals += reasons[:1]
    first = tasks[0]
    wants_standard = with_standard and first.request.is_bare and first.free and "vary" not in first.request.settings[0]
    if wants_standard and (others := standard_choices(first)):
        questions.append(Question(0, first, Choices(others, are_standard=True)))
    return questions, refusals


def _asked_under(key: str, tasks: Sequence[FitTask]) -> list[tuple[str | None, Given, list[int]]]:
    """Each test with its name, or each `vary` with none; and the positions of the fits that it is asked of."""
    asked: dict[int, tuple[str | None, Given, list[int]]] = {}
    for i, task in enumerate(tasks):
        given = task.request.settings[0].get(key)
        if given and given.value:
            for name, one in given.value.items() if key == "tests" else [(None, given)]:
                asked.setdefault(id(one), (name, one, []))[2].append(i)
    return list(asked.values())


def _where_it_suits(
    name: str | None, given: Given, tasks: Sequence[FitTask], positions: Sequence[int]
) -> tuple[list[Question], list[str]]:
    """And the refusals of the other fits. A reference curve has nothing to move, and so is tried only for its own."""
    suited, refusals = [], []
    for i in [i for i in positions if tasks[i].free] or positions:
        task = tasks[i]
        try:
            asks = Choices(other_choices(task, given), False) if name is None else simpler_fit(task, name, given)
        except InputError as error:
            refusals.append(str(error))
            continue
        suited.append(Question(i, task, asks))
        if task.request.is_bare:
            break
    return suited, refusals
