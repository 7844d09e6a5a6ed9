"""What a `Fit` holds: a search that has just ended, or the record of one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ..analysis.recording import fit_record, sample_record
from ..analysis.setup.fitted_values import saved_values, with_origin
from ..analysis.setup.saved_requests import saved_outliers, saved_requests
from ..analysis.setup.task import FitTask, make_task
from ..analysis.solve.as_problem import solve
from ..analysis.solve.outliers import without_outliers
from ..analysis.uncertainty.budget import make_budget
from ..analysis.uncertainty.draws import draws_of
from ..models.plugins import also_known
from ..models.register import Declared
from ..reading.spec import FitRequest
from ..reading.yaml.settings import read_settings
from ..results.ranking import ranked
from ..results.records import Budget, FitRecord, RunRecord, SampleRecord
from ..sample.sample import Sample
from .sampling_bar import sampling_bar

Draws = tuple[Mapping[str, ArrayLike], bool]  # a posterior's, and whether they have converged


class Recipe(NamedTuple):
    """What `labfit.fit` was called with."""

    sample: Sample | tuple[Sample, ...]  # several for a joint fit
    keywords: Mapping[str, Any]
    constants: Mapping[str, float]  # that stand in for the sample's own


class FreshFit:
    """Its record takes longer than the search, and so is made only when it is needed."""

    def __init__(self, recipe: Recipe, declared: Declared) -> None:
        """`declared` are models and frames that it needs, and that may not be known here."""
        task = _task_of(recipe, declared)
        with sampling_bar(task.intervals == "posterior") as progress:
            self.estimate = solve(task, lambda share: progress(share, 1))
        self.recipe, self.task, self.label = recipe, task, task.label
        self.sample_ids = [model.sample.id for model in task.models]
        self.declared = task.declarations

    @cached_property
    def record(self) -> FitRecord:
        return ranked([fit_record(self.task, self.estimate)])[0]

    @cached_property
    def samples(self) -> Mapping[str, SampleRecord]:
        return {model.sample.id: sample_record(model.sample, []) for model in self.task.models}

    @property
    def values(self) -> dict[str, float]:
        if self.task.is_joint:
            return saved_values(self.record)
        (model,) = self.task.models
        return with_origin({**model.fixed, **self.estimate.values}, model)

    @property
    def budget(self) -> Budget | None:
        return make_budget(self.task, self.estimate)

    @property
    def draws(self) -> Draws | None:
        posterior = self.estimate.posterior
        return None if posterior is None else (draws_of(self.task, self.estimate), posterior.has_converged)


def _task_of(recipe: Recipe, declared: Declared) -> FitTask:
    samples = recipe.sample if isinstance(recipe.sample, tuple) else (recipe.sample,)
    settings = read_settings(recipe.keywords, "fit")
    with also_known(declared):
        task = make_task(FitRequest("best", samples, (settings,) * len(samples), fixed_constants=recipe.constants))
    return without_outliers([task])[0] if task.outliers == "set-aside" else task


@dataclass(frozen=True)
class SavedFit:
    """One from results or from a pickle. Only the latter has a recipe."""

    record: FitRecord
    samples: Mapping[str, SampleRecord]
    declared: Declared
    values: Mapping[str, float]
    draws: Draws | None
    recipe: Recipe | None = None

    @property
    def label(self) -> str:
        return self.record.label

    @property
    def sample_ids(self) -> list[str]:
        return self.record.samples

    @property
    def budget(self) -> Budget | None:
        return self.record.budget

    @cached_property
    def task(self) -> FitTask:
        """The fit as it was set up, from the data that its record holds."""
        if self.recipe:
            return _task_of(self.recipe, self.declared)
        with also_known(self.declared):
            (request,) = saved_requests(self.samples, [self.record], "results", {})
            return make_task(request, saved_outliers(self.record))


def saved_fit(run: RunRecord, record: FitRecord, declared: Declared) -> SavedFit:
    """One of a run's fits, with no more of the run than it needs."""
    samples = {sample_id: run.samples[sample_id] for sample_id in record.samples}
    needed = {key for series in record.series for key in (series.model, f"frame {series.frame}")}
    draws = None if record.posterior is None else (record.posterior.draws, record.posterior.converged)
    return SavedFit(
        record, samples, {key: declared[key] for key in needed & declared.keys()}, saved_values(record), draws
    )
