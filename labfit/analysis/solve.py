"""From a plan to its results."""

from collections.abc import Callable
from typing import Any

from ..errors import FitError
from ..fitting.estimate import Estimate, estimate
from ..fitting.parallel import run_jobs
from ..models.plugins import describe
from ..results.records import Failure, FitRecord, RunRecord
from ..results.storage import versions
from .misfit import Misfit, make_misfit
from .plan import Plan
from .ranking import ranked
from .recording import fit_record, sample_record
from .task import Task


def solve(task: Task) -> tuple[Misfit, Estimate]:
    misfit = make_misfit(task)
    while True:
        misled_before = misfit.times_misled
        fit = estimate(misfit.problem, intervals=task.intervals, seed=task.seed)
        if misfit.times_misled == misled_before:
            return misfit, fit


def _attempt(task: Task) -> FitRecord | Failure:
    try:
        return fit_record(task, *solve(task))
    except Exception as error:  # one fit's failure must not cost the others theirs
        message = str(error) if isinstance(error, FitError) else f"the fit stopped on {describe(error)}"
        return Failure(samples=[setup.sample.id for setup in task.setups], label=task.label, message=message)


def execute(
    plan: Plan, *, jobs: int = 1, executor: Any = None, progress: Callable[[int, int], None] = lambda done, total: None
) -> RunRecord:
    done, stopped = run_jobs(_attempt, plan.tasks, processes=jobs, executor=executor, progress=progress)
    outcomes = [done[i] for i in sorted(done)]
    samples = {setup.sample.id: setup.sample for task in plan.tasks for setup in task.setups}
    refused = [Failure(samples=[name], label=None, message=message) for name, message in plan.refused]
    return RunRecord(
        name=plan.name,
        versions=versions(),
        partial=stopped and f"{stopped} after {len(done)} of {len(plan.tasks)} fits",
        notes=plan.notes,
        samples={key: sample_record(sample, plan.left_out.get(key, [])) for key, sample in samples.items()},
        fits=ranked([outcome for outcome in outcomes if isinstance(outcome, FitRecord)]),
        failures=refused + [outcome for outcome in outcomes if isinstance(outcome, Failure)],
    )
