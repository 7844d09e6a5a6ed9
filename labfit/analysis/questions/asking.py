"""The questions on a run's ranked fits: as jobs, and then in the fits' records."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...fitting.posterior import Progress
from ...results.answers.choice import choice_among
from ...results.order import by_samples, in_order
from ...results.other_choices import check_choices
from ...results.records import Failure, FitRecord, Sensitivity, Statistics, TestRecord, fields_of_notes
from ..setup.questions import Choices, questions_for
from ..setup.task import FitTask
from ..setup.variants import SimplerFit
from .sensitivity import run_choices
from .tests import run_test

Reply = TestRecord | Sensitivity

_FITS_IN_TEST, _FITS_IN_CHOICE = 10, 0.2  # about what each costs, in fits with all that a report shows


class Asked(NamedTuple):
    """One job."""

    position: int  # of its fit in the run
    task: FitTask
    statistics: Statistics  # of that fit
    asks: SimplerFit | Choices

    @property
    def cost(self) -> float:
        return _FITS_IN_TEST if isinstance(self.asks, SimplerFit) else _FITS_IN_CHOICE * len(self.asks.others)

    @property
    def subject(self) -> str:
        """How the message of its failure begins."""
        return f"in the test '{self.asks.name}', " if isinstance(self.asks, SimplerFit) else ""


def questions_on(tasks: Sequence[FitTask], fits: Sequence[FitRecord]) -> list[Asked]:
    """Each fit is that of the task in its place."""
    position_of = {id(fit): position for position, fit in enumerate(fits)}
    asked = []
    for group in by_samples(fits).values():
        positions = [position_of[id(fit)] for fit in in_order(group)]
        shows_parameters = not choice_among(group).is_moot
        for i, task, asks in questions_for([tasks[i] for i in positions], with_standard=shows_parameters).jobs:
            asked.append(Asked(positions[i], task, fits[positions[i]].statistics, asks))
    return asked


def reply_to(asked: Asked, progress: Progress | None) -> Reply:
    """Raises FitError."""
    if isinstance(asked.asks, SimplerFit):
        return run_test(asked.task, asked.asks, progress)
    return run_choices(asked.task, asked.statistics, asked.asks, progress)


def with_replies(fits: Sequence[FitRecord], replies: Iterable[tuple[Asked, Reply | Failure]]) -> list[FitRecord]:
    fits = list(fits)
    for asked, reply in replies:
        fit = fits[asked.position]
        if isinstance(reply, TestRecord) and isinstance(asked.asks, SimplerFit):
            fit = fit.model_copy(update={"tests": {**fit.tests, asked.asks.name: reply}})
        elif isinstance(reply, Sensitivity) and reply.choices:
            fit = fit.model_copy(update={"sensitivity": reply})
            fit = fit.model_copy(update=fields_of_notes([*fit.notes_found, *check_choices(fit)]))
        fits[asked.position] = fit
    return fits
