"""The Python interface: joins the steps from files to a report."""

import os
import warnings
from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from .analysis import prediction
from .analysis.as_lmfit import lmfit_result
from .analysis.fitted_values import inherited_settings, with_origin
from .analysis.merging import merge
from .analysis.plan import make_plan
from .analysis.ranking import ranked
from .analysis.recording import fit_record, sample_record
from .analysis.saturation import choose_fit, saturations
from .analysis.solve import execute, solve
from .analysis.task import Task, make_task
from .errors import InputError
from .field.studies import read_study
from .field.study import StudyRecord
from .inputs.sample import load_sample
from .inputs.spec import Request, Series, read_settings
from .inputs.velocities import given_velocities
from .models.plugins import plugins_loaded
from .results import storage, tables
from .results.records import FitRecord, RunRecord
from .results.writing import write_files

PathLike = str | os.PathLike[str]


class Fit:
    """One fit of one sample, from `labfit.fit`."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._solution = solve(task)

    @property
    def values(self) -> dict[str, float]:
        """The fixed and fitted parameters in SI, as `predict` takes them. They bring this fit's settings along."""
        setup = self._task.setups[0]
        return with_origin({**setup.fixed, **self._solution[1].values}, setup)

    @cached_property
    def _record(self) -> FitRecord:
        return ranked([fit_record(self._task, *self._solution)])[0]

    def to_dict(self) -> dict[str, Any]:
        """One entry of the results file's "fits"."""
        return self._record.model_dump(mode="json")

    @cached_property
    def lmfit(self) -> Any:
        """The lmfit ModelResult. Evaluate it with `.eval(sw=..., wave="vp")`."""
        return lmfit_result(self._task, *self._solution)

    def plot(self) -> Any:
        """A matplotlib Figure of Vp and Vs against saturation."""
        from .report.fits.notebook import fit_figure

        return fit_figure(sample_record(self._task.setups[0].sample, []), self._record)

    def _shown(self) -> tuple[str, list[tables.Table], list[str]]:
        sample, record = self._task.setups[0].sample, self._record
        both = [tables.parameter_table(record), tables.statistics_table([record])]
        return (
            f"{sample.name}: {record.model}",
            both,
            list(dict.fromkeys([*record.warnings, *tables.notes_of(sample_record(sample, []))])),
        )

    def __repr__(self) -> str:
        title, both, remarks = self._shown()
        return "\n\n".join([title, *map(tables.as_text, both), "\n".join(remarks)]).rstrip()

    def _repr_html_(self) -> str:
        from .report.fits.notebook import as_html

        return as_html(*self._shown(), self.plot())


class Results:
    """The fits of a run, from `labfit.run` or `labfit.load_results`."""

    def __init__(self, record: RunRecord, inputs: Collection[Path] = ()) -> None:
        self._record, self._inputs = record, inputs

    def to_dict(self) -> dict[str, Any]:
        """What the results file holds."""
        return self._record.model_dump(mode="json")

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each fit, like the statistics CSV."""
        import pandas

        return pandas.DataFrame(storage.statistics_rows(self._record))

    def save(self, path: PathLike) -> Path:
        """Writes the results file."""
        write_files({Path(path): storage.to_json(self.to_dict()).encode()}, self._inputs)
        return Path(path)

    def report(self, path: PathLike, *, summary: bool = False) -> Path:
        """Writes the PDF."""
        from .report.fits.fit_report import fit_report

        return _write_pdf(fit_report(self._record, full=not summary), path, self._inputs)

    def saturation(self, vp: Any = None, vs: Any = None, *, sample: str | None = None, fit: str | None = None) -> Any:
        """The saturations that a velocity allows, as a dict with "ranges". For arrays, a list of them."""
        velocities, single = given_velocities(vp, vs)
        answers = saturations(self._record, *choose_fit(self._record, sample, fit, "saturation"), velocities)
        return answers[0] if single else answers

    def __repr__(self) -> str:
        return "\n".join([tables.as_text(tables.overview_table(self._record), 2), *self._remarks()])

    def _repr_html_(self) -> str:
        from .report.fits.notebook import as_html

        return as_html(self._record.name, [tables.overview_table(self._record)], self._remarks())

    def _remarks(self) -> list[str]:
        return [*map(tables.failure_text, self._record.failures), *tables.data_verdicts_of_run(self._record)]


class Study:
    """A field study's outcome, from `labfit.run_study`."""

    def __init__(self, record: StudyRecord) -> None:
        self._record = record

    def to_dict(self) -> dict[str, Any]:
        return self._record.to_dict()

    def to_frame(self) -> Any:
        import pandas

        return pandas.DataFrame(self._record.table)

    def report(self, path: PathLike) -> Path:
        from .report.field.field_report import field_report

        return _write_pdf(field_report(self._record), path, self._record.checksums)

    def __repr__(self) -> str:
        return "\n".join([self._record.conclusion, *self._record.warnings])


def _write_pdf(report: Any, path: PathLike, inputs: Collection[Path]) -> Path:
    from .report.typeset import figure_files, typeset

    pdf, remarks = typeset(report, figure_files(report, "svg"))
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    write_files({Path(path): pdf}, inputs)
    return Path(path)


def fit(sample: Any, **settings: Any) -> Fit:
    """Fit one model to one sample. The keywords are a spec's settings."""
    series = Series(load_sample(sample)).layered(*read_settings(settings, "fit"))
    return Fit(make_task(Request("best", (series,))))


def predict(sample: Any, sw: Any, **settings: Any) -> tuple[Any, Any]:
    """Vp and Vs in m/s at the saturations `sw`, with no fit.

    Parameters
    ----------
    sample : Sample, str, path or mapping
        As `load_sample` takes it.
    sw : float or array
        Fractions of one. NaN gives NaN.
    **settings
        A spec's settings. `parameters` must have a value for each of the model's, but the frame is the dry point's
        unless it has `k_dry` and `mu_dry`. With a fit's `values`, the settings that are left out are that fit's.

    Returns
    -------
    vp, vs : float or array
        In the shape of `sw`.
    """
    sample = load_sample(sample)
    inherited, remarks = inherited_settings(sample, settings)
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return prediction.velocities(sample, sw, settings | inherited)


def run(
    *targets: Any, jobs: int = 1, executor: Any = None, plugins: Collection[PathLike] = (), **settings: Any
) -> Results:
    """Run specs, samples, folders or bundled names, as `labfit fit` does, but write nothing.

    Other keywords are settings for every fit. `executor` is any concurrent.futures executor. The models of `plugins`
    are known to this run alone.
    A file or fit that fails, or an interruption, gives a warning and is recorded in the results.
    """
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"run: jobs is {jobs!r}. Give a whole number, 1 or more.")
    files = [Path(plugins)] if isinstance(plugins, str | os.PathLike) else [Path(plugin) for plugin in plugins]
    each = [one for target in targets for one in (target if isinstance(target, list | tuple) else [target])]
    with plugins_loaded(files) as notes:
        plan = make_plan(each, settings, "run")
    plan.notes += notes
    record = execute(plan, jobs=jobs, executor=executor)
    for remark in [
        *record.notes,
        *map(tables.failure_text, record.failures),
        *[f"This is a partial run: {record.partial}."] * bool(record.partial),
    ]:
        warnings.warn(remark, stacklevel=2)
    return Results(record, plan.inputs)


def load_results(*paths: PathLike) -> Results:
    """Saved results. Several files are merged, and their fits to the same values ranked together."""
    if not paths:
        raise InputError("load_results: name at least one .results.json file.")
    return Results(merge([storage.read_results(Path(path)) for path in paths]))


def run_study(study: Any) -> Study:
    """Run a field study from a bundled name, a path, or a mapping with a study file's keys."""
    return Study(read_study(study))
