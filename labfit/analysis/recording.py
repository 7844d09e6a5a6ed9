"""From a finished fit, or a sample, to its record."""

import numpy as np

from ..files import by_file_name
from ..fitting.estimate import Estimate
from ..fitting.free_parameter import FreeParameter
from ..fitting.problem import Array, Values
from ..models.plugins import PluginFunction
from ..models.rock_model import RockModel
from ..quantities.constants import CONSTANTS
from ..quantities.notes import Note
from ..quantities.observables import OBSERVABLES, VELOCITIES
from ..results.as_sample import material_fields
from ..results.declared import described
from ..results.order import in_table_order
from ..results.records import (
    FitRecord,
    OwnFrame,
    ParameterRecord,
    SampleRecord,
    SeriesRecord,
    StatedValue,
    column,
    field_of_column,
    fields_of_notes,
)
from ..sample.sample import Sample
from .checks.conditions import check_conditions
from .checks.misfit import check_misfit
from .checks.outliers import check_outliers
from .checks.physics import check_physics
from .checks.statistics import check_budget, check_parameters, check_posterior, check_statistics, check_zone
from .setup.one_sample import usual_range
from .setup.task import FitTask
from .solve.goodness import fit_statistics, sorted_residuals
from .solve.outliers import most_outliers, outliers_of
from .uncertainty.advice import make_advice
from .uncertainty.budget import make_budget
from .uncertainty.curves import make_curves, make_map, make_profiles
from .uncertainty.draws import posterior_record

_DECIMALS_OF_DATA = 12
_DECIMALS_OF_READINGS = 16  # a travel time is some microseconds
_EXTRA_DECIMALS = 8  # of a prediction, beyond those that a table shows: enough to give the residuals back


def sample_record(sample: Sample, models_left_out: list[str]) -> SampleRecord:
    """The sample's record, with the reason for each model that was left out after its own notes."""
    left_out = [Note("model-left-out", text, "note") for text in models_left_out]
    as_read = ("name", "source", "notes", "method", "porosity", "permeability", "frequency", "effective_pressure")
    fields = {key: getattr(sample, key) for key in as_read}
    fields |= material_fields(sample)
    for key in (*sample.conditions, *VELOCITIES, *sample.waves):
        fields[field_of_column(key)] = column(sample.column(key), _DECIMALS_OF_DATA)
    return SampleRecord(
        **fields,
        dry=dict(sample.dry),
        dry_errors=dict(sample.dry_errors),
        errors={key: column(values, _DECIMALS_OF_DATA) for key, values in sample.errors.items()},
        assumed=list(sample.assumed),
        readings=list(sample.readings),
        **fields_of_notes([*sample.notes_found, *left_out], of_sample=True),
        checksums=by_file_name(sample.checksums),
        plug=dict(sample.plug),
        delay=dict(sample.delay),
        raw={key: column(values, _DECIMALS_OF_READINGS) for key, values in sample.raw.items()},
        derived=list(sample.derived),
        series=list(sample.series),
        plug_id=sample.plug_id,
        lines=list(sample.lines),
        weighed_with=sample.weighed_with,
        uncertainties=dict(sample.uncertainties),
        further_constants=dict(sample.further_constants),
        effects={name: dict(slopes) for name, slopes in sample.effects.items()},
    )


def fit_record(task: FitTask, fit: Estimate) -> FitRecord:
    """All that a report needs of a fit, worked out while its model is at hand. It is not yet ranked."""
    series = [_series_record(task, fit, i) for i in range(len(task.models))]
    statistics = fit_statistics(task, fit, series)
    parameters: dict[str, ParameterRecord] = {}
    on_each_sample = []
    for i, model in enumerate(task.models):
        its_parameters = _parameter_records(task, model, fit)
        parameters |= {task.name_of(model, name): record for name, record in its_parameters.items()}
        its_notes = [
            *check_zone(model, series[i], task.rows[i].sw),
            *check_physics(model, series[i], its_parameters, fit),
            *check_conditions(model, series[i], its_parameters),
        ]
        on_each_sample += [task.about(model, note) for note in its_notes]
    budget = make_budget(task, fit)
    is_worth_refits = task.intervals != "none" and task.outliers == "keep"
    outliers, residuals = outliers_of(task, fit, most_outliers(task) if is_worth_refits else None)
    is_adequate, on_misfit = check_misfit(task, fit, series, statistics, residuals)
    on_the_whole = [
        *on_misfit,
        *check_posterior(fit),
        *check_statistics(statistics, fit),
        *check_budget(task, budget, parameters),
        *check_parameters(parameters, fit),
        *check_outliers(task, fit, outliers),
    ]

    def setting(key: str) -> str:
        return " + ".join(dict.fromkeys(getattr(record, key) for record in series))

    return FitRecord(
        samples=[record.sample for record in series],
        label=task.label,
        model=setting("model"),
        theory=setting("theory"),
        solid=setting("solid"),
        frame=setting("frame"),
        transition=setting("transition"),
        waves=in_table_order({key for record in series for key in record.waves}),
        parameters=parameters,
        statistics=statistics,
        adequate=is_adequate,
        **fields_of_notes([*task.notes, *on_the_whole, *on_each_sample]),
        intervals=task.intervals,
        constants=task.constants,
        outliers=task.outliers,
        seed=task.seed,
        shared=list(task.shared),
        data_key=task.data_key,
        threshold=fit.noise.threshold() if fit.noise.freedom else None,
        checksums=_checksums(task),
        series=series,
        profiles={name: profile for name, profile in make_profiles(fit).items() if not parameters[name].idle},
        misfit_map=make_map(fit),
        budget=budget,
        advice=make_advice(task, fit, series, parameters),
        posterior=posterior_record(task, fit),
    )


def _checksums(task: FitTask) -> dict[str, str]:
    checksums = dict(task.request.checksums)
    for model in task.models:
        for function in (model.declared.function, model.frame.function):
            if isinstance(function, PluginFunction):
                checksums |= function.checksums
    return by_file_name(checksums)


def _parameter_records(task: FitTask, model: RockModel, fit: Estimate) -> dict[str, ParameterRecord]:
    """One model's parameters, under its own names for them."""
    with_frame = model.with_frame(task.values_for(model, fit.values))
    records = {}
    for name, parameter in model.parameters.items():
        if name in model.free:
            record = _varied(task.free[task.name_of(model, name)], fit, parameter.unit)
            records[name] = record.model_copy(update={"confined": _is_confined(model, name)})
        elif name in model.fixed:
            records[name] = ParameterRecord(value=model.fixed[name], interval=None, status="fixed", unit=parameter.unit)
        else:
            records[name] = ParameterRecord(
                value=with_frame[name],
                interval=None,
                status="fixed",
                unit=parameter.unit,
                derived=True,
                from_poisson_ratio=model.dry.rests_on_poisson_ratio(name),
            )
        records[name] = described(records[name], name, model)
    for name, constant in model.constant_by_name.items():
        unit = CONSTANTS[constant].quantity.si_unit
        if name in model.free:
            is_typical = constant not in model.sample.uncertainties
            records[name] = _varied(task.free[task.name_of(model, name)], fit, unit, is_typical=is_typical)
        elif name in model.fixed:
            records[name] = ParameterRecord(value=model.fixed[name], interval=None, status="fixed", unit=unit)
    return records


def _is_confined(model: RockModel, name: str) -> bool:
    parameter, usual = model.free[name], usual_range(name, model)
    return (parameter.low, parameter.high) != (usual.low, usual.high)


def _varied(parameter: FreeParameter, fit: Estimate, unit: str, *, is_typical: bool = False) -> ParameterRecord:
    value, stated = fit.values[parameter.name], None
    if parameter.deviation and parameter.start is not None:
        stated = StatedValue(
            value=parameter.start, deviation=parameter.deviation, pull=parameter.pull(value), typical=is_typical
        )
    return ParameterRecord(
        value=value,
        interval=fit.intervals.get(parameter.name),
        status=fit.status(parameter.name),
        unit=unit,
        bounds=(parameter.low, parameter.high),
        scale=parameter.scale,
        flat=fit.flats.get(parameter.name),
        stated=stated,
    )


def _at_rows(model: RockModel, values: Values) -> dict[str, Array]:
    """The velocities and all that was measured, at each row. Only an excluded one may lack an answer."""
    at_included = model.predict_finite(model.included_conditions, values)
    keys = [key for key in at_included if key in (*VELOCITIES, *model.sample.waves)]
    at_all = model.predict_or_nan(model.sample.conditions, values, keys)
    return dict(zip(keys, np.where(np.isfinite(at_all), at_all, np.nan), strict=True))


def _series_record(task: FitTask, fit: Estimate, i: int) -> SeriesRecord:
    model = task.models[i]
    values = task.values_for(model, fit.values)
    everything, rock = {**model.fixed, **values}, model.rock(values)
    predicted = _at_rows(model, values)
    zone = None
    if "sw_onset" in everything and "sw_end" in everything and not model.has_idle_zone:
        zone = everything["sw_onset"], everything["sw_end"]

    noise = {}
    for key in predicted:  # for one that is not fitted, its misfit is all that there is to go by
        residuals = sorted_residuals(model, key, predicted[key])
        if len(residuals):
            noise[key] = float(np.sqrt(np.mean(residuals**2)))
    for block in task.observed_blocks:
        if block.sample == i and len(block.rows) and fit.noise.freedom:
            noise[block.key] = float(np.median(block.errors * fit.noise.levels[fit.problem.groups[block.place]]))

    description, own_frame = model.declared.description, None
    if not model.frame.is_builtin:
        own_frame = OwnFrame(description=model.frame.description.summary, cites=dict(model.frame.description.cites))
    return SeriesRecord(
        sample=model.sample.id,
        model=model.declared.name,
        description=description.summary,
        cites={} if model.declared.is_builtin else dict(description.cites),
        own_frame=own_frame,
        theory=model.theory,
        solid=model.solid,
        frame=model.frame.name,
        transition=model.transition,
        builtin=model.declared.is_builtin,
        dry_or_full=model.is_dry_or_full,
        waves=list(model.observables),
        excluded=model.excluded_rows,
        set_aside={key: [row + 1 for row in rows] for key, rows in model.set_aside.items()},
        k_dry=rock.k_dry,
        mu_dry=rock.mu_dry,
        zone=zone,
        noise=noise,
        predicted={
            key: column(of_rows, OBSERVABLES[key].decimals_in_si + _EXTRA_DECIMALS)
            for key, of_rows in predicted.items()
        },
        values=model.with_frame(everything),
        **make_curves(task, model, fit)._asdict(),
    )
