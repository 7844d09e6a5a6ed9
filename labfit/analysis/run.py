"""From a task to its estimate, and from a plan to its results."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from ..errors import FitError
from ..fitting.parallel import processes_worth_starting, run_jobs
from ..fitting.posterior import Progress
from ..models.plugins import also_known
from ..models.user_code import describe
from ..results.ranking import ranked
from ..results.records import Failure, FitRecord, RunRecord, format_for
from ..results.storage import versions
from .questions.asking import Asked, Reply, questions_on, reply_to, with_replies
from .recording import fit_record, sample_record
from .setup.plan import RunPlan, mark_comparable
from .setup.task import FitTask
from .solve.as_problem import solve
from .solve.outliers import without_outliers

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_SECONDS_OF_FIT = 0.2  # with all that a report shows, on a usual laptop
_SLOW_FIT = 10  # times that: one that draws samples, has errors in Sw, or has several samples or conditions


def execute(
    plan: RunPlan,
    *,
    jobs: int | None = 1,
    executor: Executor | None = None,
    progress: Callable[[float, int], None] = lambda done, total: None,
    meanwhile: Callable[[], object] = lambda: None,
) -> RunRecord:
    """Solve, record and rank every task, and answer what is asked of the fits.

    What fails, or is cut short, is recorded as that. With `jobs` None, it starts as many processes as will pay.
    `meanwhile` is called while they work.
    """
    workers = _Workers(jobs, executor, progress, meanwhile)
    processes = workers.processes_for(plan.tasks)
    tasks, reason = _with_outliers_set_aside(plan.tasks, processes, executor)
    finished: dict[int, FitRecord | Failure] = {}
    if not reason:
        finished, reason = workers.run(_attempt, tasks, processes)
    outcomes = dict(sorted(finished.items()))
    fitted = [position for position, outcome in outcomes.items() if isinstance(outcome, FitRecord)]
    fits = ranked([outcome for outcome in outcomes.values() if isinstance(outcome, FitRecord)])
    failures = [Failure(samples=[name], label=None, message=message) for name, message in plan.refused]
    failures += [outcome for outcome in outcomes.values() if isinstance(outcome, Failure)]
    if reason:
        reason += f" after {len(finished)} of {len(plan.tasks)} fits"
    else:
        # A request that has been to a worker and back can no longer read its sample again.
        with also_known(plan.known):
            asked = questions_on([replace(tasks[i], request=plan.tasks[i].request) for i in fitted], fits)
        processes = workers.processes_for([one.task for one in asked], [one.cost for one in asked])
        replies, reason = workers.run(_reply, asked, processes)
        fits = with_replies(fits, [(asked[i], reply) for i, reply in sorted(replies.items())])
        failures += [reply for _, reply in sorted(replies.items()) if isinstance(reply, Failure)]
        if reason:
            reason += " before all the tests and other choices were done"

    samples = {model.sample.id: model.sample for task in plan.tasks for model in task.models}
    records = {key: sample_record(sample, plan.left_out.get(key, [])) for key, sample in samples.items()}
    return RunRecord(
        format=format_for(records.values()),
        name=plan.name,
        versions=versions(),
        partial=reason,
        notes=plan.notes,
        samples=records,
        fits=fits,
        failures=failures,
    )


@dataclass
class _Workers:
    """Runs one round of jobs after another, and counts them all as one piece of work."""

    jobs: int | None
    executor: Executor | None
    progress: Callable[[float, int], None]
    meanwhile: Callable[[], object]
    _before: int = 0  # the jobs of earlier rounds

    def processes_for(self, tasks: Sequence[FitTask], costs: Sequence[float] = ()) -> int:
        """`costs` are in fits of each task. A user's model gets only one unasked: it may write a scratch file."""
        if self.jobs is not None:
            return self.jobs
        if len(tasks) < 2 or not all(model.is_trusted for task in tasks for model in task.models):
            return 1
        seconds = 0.0
        for task, cost in zip(tasks, costs or [1] * len(tasks), strict=True):
            has_much_to_fit = task.is_joint or "sw" in task.models[0].errors or bool(task.models[0].usual_conditions)
            is_slow = has_much_to_fit or task.intervals in ("bootstrap", "posterior")
            seconds += cost * _SECONDS_OF_FIT * (_SLOW_FIT if is_slow else 1)
        return processes_worth_starting(seconds)

    def run(
        self, function: Callable[..., Outcome], jobs: Sequence[Job], processes: int
    ) -> tuple[dict[int, Outcome], str | None]:
        """As `run_jobs`. The function also takes a `progress`, to tell how far it is within a job."""
        if not jobs:
            return {}, None
        before, total, done = self._before, self._before + len(jobs), 0
        self._before = total

        def after_job(count: int, _: int) -> None:
            nonlocal done
            done = count
            if count or not before:
                self.progress(before + done, total)

        def within_job(share: float) -> None:
            if share < 1:
                self.progress(before + done + share, total)

        is_here = min(processes, len(jobs)) == 1 and self.executor is None  # a worker cannot tell
        attempt = partial(function, progress=within_job if is_here else None)
        return run_jobs(
            attempt, jobs, processes=processes, executor=self.executor, progress=after_job, meanwhile=self.meanwhile
        )


def _with_outliers_set_aside(
    tasks: Sequence[FitTask], jobs: int, executor: Executor | None
) -> tuple[list[FitTask], str | None]:
    """The tasks as they are to be fitted, and why that could not be settled, if it could not."""
    positions_by_comparison = defaultdict(list)
    for position, task in enumerate(tasks):
        if task.outliers == "set-aside":
            positions_by_comparison[task.comparison].append(position)
    if not positions_by_comparison:
        return list(tasks), None
    comparisons = list(positions_by_comparison.values())
    compared = [[tasks[position] for position in positions] for positions in comparisons]
    screened, reason = run_jobs(without_outliers, compared, processes=jobs, executor=executor, progress=lambda *_: None)
    changed = dict(enumerate(tasks))
    for i, its_tasks in screened.items():
        changed.update(zip(comparisons[i], its_tasks, strict=True))
    return mark_comparable(list(changed.values())), reason


def _attempt(task: FitTask, progress: Progress | None) -> FitRecord | Failure:
    return _or_failure(lambda: fit_record(task, solve(task, progress)), task, "")


def _reply(asked: Asked, progress: Progress | None) -> Reply | Failure:
    return _or_failure(lambda: reply_to(asked, progress), asked.task, asked.subject)


def _or_failure(work: Callable[[], Outcome], task: FitTask, subject: str) -> Outcome | Failure:
    try:
        return work()
    except FitError as error:
        message = str(error)
    except Exception as error:  # one fit's failure must not cost the others theirs
        message = f"the fit stopped on {describe(error)}"
    return Failure(samples=[model.sample.id for model in task.models], label=task.label, message=subject + message)
