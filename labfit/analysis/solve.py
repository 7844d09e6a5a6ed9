"""From a task to its estimate, and from a plan to its results."""

from collections.abc import Callable
from concurrent.futures import Executor

from ..errors import FitError
from ..fitting.estimate import Estimate, estimate
from ..fitting.parallel import run_jobs
from ..models.plugins import describe
from ..results.records import Failure, FitRecord, RunRecord
from ..results.storage import versions
from .as_problem import make_problem
from .plan import RunPlan
from .ranking import ranked
from .recording import fit_record, sample_record
from .task import FitTask


def solve(task: FitTask) -> Estimate:
    """The optimum, the noise and the intervals."""
    return estimate(make_problem(task), intervals=task.intervals, seed=task.seed)


def execute(
    plan: RunPlan,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> RunRecord:
    """Solve, record and rank every task. What fails, or is cut short, is recorded as that."""
    finished, reason = run_jobs(_attempt, plan.tasks, processes=jobs, executor=executor, progress=progress)
    outcomes = [finished[position] for position in sorted(finished)]
    samples = {model.sample.id: model.sample for task in plan.tasks for model in task.models}
    refused = [Failure(samples=[name], label=None, message=message) for name, message in plan.refused]
    if reason:
        reason += f" after {len(finished)} of {len(plan.tasks)} fits"
    return RunRecord(
        name=plan.name,
        versions=versions(),
        partial=reason,
        notes=plan.notes,
        samples={key: sample_record(sample, plan.left_out.get(key, [])) for key, sample in samples.items()},
        fits=ranked([outcome for outcome in outcomes if isinstance(outcome, FitRecord)]),
        failures=refused + [outcome for outcome in outcomes if isinstance(outcome, Failure)],
    )


def _attempt(task: FitTask) -> FitRecord | Failure:
    try:
        return fit_record(task, solve(task))
    except FitError as error:
        message = str(error)
    except Exception as error:  # one fit's failure must not cost the others theirs
        message = f"the fit stopped on {describe(error)}"
    return Failure(samples=[model.sample.id for model in task.models], label=task.label, message=message)
