"""From a finished fit, or a sample, to its record."""

from typing import Any

import numpy as np

from ..fitting.estimate import Estimate
from ..fitting.resampling import cross_validate
from ..fitting.statistics import chi2_probability, criteria
from ..inputs.files import by_file_name
from ..inputs.measurements import WAVES
from ..inputs.sample import Sample
from ..models.plugins import PluginFunction
from ..results.records import FitRecord, Material, ParameterRecord, SampleRecord, SeriesRecord, Statistics, column
from . import verdicts
from .curves import make_curve, make_map, make_profiles
from .misfit import Misfit, finite_curves
from .physics_verdicts import on_physics
from .setup import Setup
from .task import Task

MOST_FOLDS = 10


def sample_record(sample: Sample, notes: list[str]) -> SampleRecord:
    plain = ("name", "source", "notes", "method", "porosity", "permeability", "frequency", "effective_pressure")
    fields = {key: getattr(sample, key) for key in plain}
    fields |= {key: Material(**vars(getattr(sample, key))) for key in ("mineral", "liquid", "gas")}
    fields |= {key: column(getattr(sample, key), 12) for key in ("sw", *WAVES)}
    return SampleRecord(
        **fields,
        dry=dict(sample.dry),
        errors={key: column(values, 12) for key, values in sample.errors.items()},
        assumed=list(sample.assumed),
        readings=list(sample.readings),
        warnings=[*sample.warnings, *notes],
        verdicts=[verdict.text for verdict in sample.verdicts],
        checksums=by_file_name(sample.checksums),
    )


def fit_record(task: Task, misfit: Misfit, fit: Estimate) -> FitRecord:
    series = [_series(task, misfit, fit, i) for i in range(len(task.setups))]
    own = [_parameters(task, setup, fit) for setup in task.setups]
    parameters = {
        task.name_of(setup, name): record
        for setup, mine in zip(task.setups, own, strict=True)
        for name, record in mine.items()
    }
    statistics = _statistics(task, misfit, fit, series)

    warnings = [*task.warnings, *verdicts.on_statistics(statistics, fit), *verdicts.on_parameters(parameters, fit)]
    for i, setup in enumerate(task.setups):
        prefix = f"{setup.sample.id}: " if len(task.setups) > 1 else ""
        found = [*verdicts.on_residuals(task, misfit, fit, series, i), *on_physics(setup, series[i], own[i], fit)]
        warnings += [prefix + verdict for verdict in found]
    checksums = dict(task.checksums)
    for setup in task.setups:
        if isinstance(setup.model.function, PluginFunction):
            checksums |= setup.model.function.checksums
    settings: dict[str, Any] = {
        key: " + ".join(dict.fromkeys(getattr(s, key) for s in series)) for key in ("model", "theory", "solid", "frame")
    }
    return FitRecord(
        samples=[record.sample for record in series],
        label=task.label,
        **settings,
        waves=sorted({wave for record in series for wave in record.waves}),
        parameters=parameters,
        statistics=statistics,
        warnings=list(dict.fromkeys(warnings)),
        intervals=task.intervals,
        seed=task.seed,
        shared=list(task.shared),
        data_key=task.data_key,
        threshold=fit.noise.threshold() if fit.noise.freedom else None,
        checksums=by_file_name(checksums),
        series=series,
        profiles=make_profiles(fit),
        misfit_map=make_map(fit),
    )


def _parameters(task: Task, setup: Setup, fit: Estimate) -> dict[str, ParameterRecord]:
    rock, axes = setup.rock(task.own_values(setup, fit.values)), {axis.name: axis for axis in fit.problem.axes}
    records = {}
    for name, declared in setup.model.parameters.items():
        if name in setup.axes:
            axis = axes[task.name_of(setup, name)]
            records[name] = ParameterRecord(
                value=fit.values[axis.name],
                interval=fit.intervals.get(axis.name),
                status=fit.status(axis.name),
                unit=declared.unit,
                bounds=(axis.low, axis.high),
                scale=axis.scale,
                flat=fit.flats.get(axis.name),
            )
        else:
            derived = name not in setup.fixed
            value = getattr(rock, name) if derived else setup.fixed[name]
            records[name] = ParameterRecord(
                value=value,
                interval=None,
                status="fixed",
                unit=declared.unit,
                derived=derived,
                from_poisson_ratio=derived and setup.dry.rests_on_poisson_ratio(name, {*setup.fixed, *setup.axes}),
            )
    return records


def _series(task: Task, misfit: Misfit, fit: Estimate, i: int) -> SeriesRecord:
    setup = task.setups[i]
    values = task.own_values(setup, fit.values)
    everything, rock = {**setup.fixed, **values}, setup.rock(values)
    predicted = dict(zip(WAVES, finite_curves(setup, setup.sample.sw, values), strict=False))
    noise = {}
    for wave in setup.sample.waves:
        if (residuals := _residuals(setup, wave, predicted[wave])).size:
            noise[wave] = float(np.sqrt(np.mean(residuals**2)))
    for block in misfit.blocks:
        if block.setup == i and block.key != "sw" and len(block.rows) and fit.noise.freedom:
            noise[block.key] = float(np.median(block.errors * fit.noise.levels[fit.problem.groups[block.place]]))
    return SeriesRecord.model_validate(
        {
            "sample": setup.sample.id,
            "model": setup.model.name,
            "description": setup.model.description,
            **{key: getattr(setup, key) for key in ("theory", "solid", "frame", "waves")},
            "excluded": (np.flatnonzero(~setup.included) + 1).tolist(),
            "k_dry": rock.k_dry,
            "mu_dry": rock.mu_dry,
            "zone": (everything["sw_onset"], everything["sw_end"])
            if {"sw_onset", "sw_end"} <= everything.keys()
            else None,
            "noise": noise,
            "predicted": {wave: column(curve, 8) for wave, curve in predicted.items()},
            "curve": make_curve(task, setup, fit),
        }
    )


def _residuals(setup: Setup, wave: str, predicted: Any) -> Any:
    residuals = (getattr(setup.sample, wave) - np.asarray(predicted))[setup.included]
    return np.sort(residuals[np.isfinite(residuals)])


def _statistics(task: Task, misfit: Misfit, fit: Estimate, series: list[SeriesRecord]) -> Statistics:
    n, k = int(fit.problem.group_sizes.sum()), len(fit.point)
    found: dict[str, Any] = {"n": n, "k": k, "rms_vp": None, "rms_vs": None}
    for wave in series[0].predicted:
        residuals = np.concatenate(
            [_residuals(setup, wave, own.predicted[wave]) for setup, own in zip(task.setups, series, strict=True)]
        )
        if residuals.size:
            variance = np.concatenate([_residuals(setup, wave, 0.0) for setup in task.setups]).var()
            found[f"rms_{wave}"] = np.sqrt(np.mean(residuals**2))
            found[f"r2_{wave}"] = 1 - np.mean(residuals**2) / variance if variance > 1e-12 else None
    if all(fit.problem.stated):
        found |= {"chi2": fit.cost, "chi2_probability": chi2_probability(fit.cost, n - k)}
    if k:
        _, found["aicc"], found["bic"] = criteria(fit, misfit.velocity_errors)
    if task.ranked and found.get("aicc") is not None:
        found |= _prediction_errors(task, misfit, fit)
    return Statistics(**found)


def _prediction_errors(task: Task, misfit: Misfit, fit: Estimate) -> dict[str, float]:
    """RMS of each wave over rows that were left out. The dry rows anchor the frame, so they always stay in."""
    row_folds, count = [], 0
    for rows in task.rows:
        wet = rows.sw > 0
        row_folds.append(np.where(wet, (count + np.cumsum(wet) - 1) % MOST_FOLDS, -1))
        count += int(wet.sum())
    folds = np.concatenate([row_folds[block.setup][block.rows] for block in misfit.blocks])
    missed: dict[str, list[float]] = {}
    for fold, values in enumerate(cross_validate(fit.problem, fit.point, folds, np.random.default_rng(task.seed))):
        for setup, rows, own_folds in zip(task.setups, task.rows, row_folds, strict=True):
            left_out = rows.take(own_folds == fold)
            if len(left_out.sw):
                predicted = dict(
                    zip(WAVES, finite_curves(setup, left_out.sw, task.own_values(setup, values)), strict=False)
                )
                for wave, observed in left_out.velocity.items():
                    missed.setdefault(wave, []).extend((observed - predicted[wave])[np.isfinite(observed)])
    return {f"cv_{wave}": float(np.sqrt(np.mean(np.square(errors)))) for wave, errors in missed.items() if errors}
