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


class Questions(NamedTuple):
    """Those on the fits of one sample, or of one set of samples."""

    jobs: list[Question]
    refusals: list[str]  # of what suits none of the fits
    dropped: list[str]  # the same for what saved results had, which other settings may well leave no point to


def questions_for(tasks: Sequence[FitTask], *, with_standard: bool) -> Questions:
    """`tasks` are of the same samples, with the best first.

    What is asked of many fits goes to each that it suits, and for a bare sample only to the first of those.
    """
    questions = Questions([], [], [])
    for name, given, positions in [*_asked_under("tests", tasks), *_asked_under("vary", tasks)]:
        _add_where_it_suits(name, given, tasks, positions, questions)
    first = tasks[0]
    wants_standard = with_standard and first.request.is_bare and first.free and "vary" not in first.request.settings[0]
    if wants_standard and (others := standard_choices(first)):
        questions.jobs.append(Question(0, first, Choices(others, are_standard=True)))
    return questions


def _asked_under(key: str, tasks: Sequence[FitTask]) -> list[tuple[str | None, Given, list[int]]]:
    """Each test with its name, or each `vary` with none; and the positions of the fits that it is asked of."""
    asked: dict[int, tuple[str | None, Given, list[int]]] = {}
    for i, task in enumerate(tasks):
        given = task.request.settings[0].get(key)
        if given and given.value:
            for name, one in given.value.items() if key == "tests" else [(None, given)]:
                asked.setdefault(id(one), (name, one, []))[2].append(i)
    return list(asked.values())


def _add_where_it_suits(
    name: str | None, given: Given, tasks: Sequence[FitTask], positions: Sequence[int], questions: Questions
) -> None:
    """A reference curve has nothing to move, and so is tried only if no other fit is asked."""
    is_saved, suited, refusals = given.is_general, [], []
    for i in [i for i in positions if tasks[i].free] or positions:
        task = tasks[i]
        try:
            if name is None:
                others = other_choices(task, given, questions.dropped if is_saved else None)
                suited.append(Question(i, task, Choices(others, are_standard=False)))
            else:
                suited.append(Question(i, task, simpler_fit(task, name, given)))
        except InputError as error:
            refusals.append(str(error))
        if suited and task.request.is_bare:
            break
    questions.jobs.extend(suited)
    if not suited:
        (questions.dropped if is_saved else questions.refusals).append(refusals[0])
