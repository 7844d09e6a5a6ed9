"""The search and its intervals for any lmfit.Model, returned as an lmfit result."""

import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import lmfit
import numpy as np

from ..errors import InputError, unknown
from .batching import batched
from .estimate import estimate
from .lmfit_result import SearchResult, one_at_a_time
from .problem import Array, Axis, Problem, Values
from .search import search_widely


def fit_model(
    model: lmfit.Model,
    data: Any,
    params: lmfit.Parameters | None = None,
    *,
    weights: Any = None,
    scale_covar: bool = True,
    intervals: str = "profile",
    seed: int = 0,
    **inputs: Any,
) -> SearchResult:
    """Fit any lmfit.Model by a global search within its parameters' bounds.

    `inputs` are the model's independent variables. `weights` multiply the residuals, as in lmfit; with
    `scale_covar=False` they are taken as 1/σ. A parameter without bounds is searched around its starting value.
    """
    if intervals not in ("profile", "bootstrap", "none"):
        raise InputError("fit_model: " + unknown("intervals", intervals, ("profile", "bootstrap", "none")))
    params = model.make_params() if params is None else params
    _check_names(model, params, inputs)
    if np.iscomplexobj(data):
        raise InputError("fit_model: the data are complex. Fit their real and imaginary parts as one real array.")
    data = np.asarray(data, float)
    if np.size(weights) not in (1, data.size):
        raise InputError(f"fit_model: there are {np.size(weights)} weights for {data.size} data.")
    weights = np.broadcast_to(np.asarray(1.0 if weights is None else weights, float).ravel(), data.size)
    if not data.size or not np.isfinite(data).all() or not (np.isfinite(weights) & (weights > 0)).all():
        raise InputError("fit_model: the data must be finite and the weights above zero. Remove the other rows first.")
    inputs = {name: _as_array(value) for name, value in inputs.items()}
    axes = tuple(_axis(parameter) for parameter in params.values() if parameter.vary and not parameter.expr)
    predict = _prediction(model, params, axes, inputs, data.size)

    def misfit(values: Values) -> Array:
        return ((data.ravel() - predict(values).T) * weights).T

    problem = Problem(
        axes,
        misfit,
        np.zeros(data.size, int),
        (not scale_covar,),
        noise_floor=1e-11 * float(np.abs(data.ravel() * weights).max()) + 1e-150,
    )
    fit = estimate(problem, intervals=intervals, seed=seed, find=search_widely)
    if not np.isfinite(fit.cost):
        raise InputError("fit_model: nothing is varied, and the model is not finite at the given parameters.")
    shapes = {np.squeeze(own).shape for own in (data, model.eval(_at(params, fit.values), **inputs))} - {()}
    if len(shapes) > 1 and min(map(len, shapes)) > 1:
        raise InputError(f"fit_model: the data and the model differ in shape: {' and '.join(map(str, shapes))}.")
    return SearchResult(model, params, fit, data=data, errors=1 / weights, weights=weights, inputs=inputs)


def _at(params: lmfit.Parameters, values: Values) -> lmfit.Parameters:
    params = params.copy()
    for name, value in values.items():
        params[name].value = value
    return params


def _as_array(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, list | tuple) or hasattr(value, "to_numpy") else value


def _check_names(model: lmfit.Model, params: lmfit.Parameters, inputs: dict[str, Any]) -> None:
    for name in inputs.keys() - set(model.independent_vars):
        raise InputError("fit_model: " + unknown("independent variable", name, model.independent_vars))
    for name in model.independent_vars:
        if name not in inputs and name not in model.opts and name not in model.independent_vars_defvals:
            raise InputError(f"fit_model: the model needs its independent variable. Pass {name}=...")
    for name in set(model.param_names) - params.keys():
        raise InputError(f"fit_model: params lacks '{name}'. Build them with model.make_params().")


def _axis(parameter: lmfit.Parameter) -> Axis:
    low, high = float(parameter.min), float(parameter.max)
    start = float(parameter.value) if np.isfinite(parameter.value) else None
    if low > 0 and np.isinf(high) and (start or low) < 1e3 * low:  # such as κ: 1/x reaches infinity
        return Axis(parameter.name, low, high, "reciprocal", start)
    return Axis(parameter.name, low, high, start=start)


def _prediction(
    model: lmfit.Model, params: lmfit.Parameters, axes: tuple[Axis, ...], inputs: dict[str, Any], size: int
) -> Callable[[Values], Array]:
    evaluate = one_at_a_time(model, params, inputs)

    def alone(values: Values) -> Array:
        try:
            curve = evaluate(values)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, ValueError) and not re.search("domain error|expected a .* input", str(error)):
                raise
            return np.full(size, np.nan)  # the math module's way of saying so
        if curve.size not in (1, size):
            raise InputError(f"fit_model: the model gives {curve.size} values for {size} data.")
        return curve + np.zeros(size)

    def together(values: Values) -> Array:
        # lmfit reads only `.value`, and its own Parameter cannot hold an array.
        columns = {name: SimpleNamespace(value=parameter.value) for name, parameter in params.items()}
        columns |= {name: SimpleNamespace(value=np.asarray(value)[..., None]) for name, value in values.items()}
        return np.moveaxis(np.asarray(model.eval(columns, **inputs), float), -1, 0)

    rng = np.random.default_rng(0)
    probe = {}
    for axis in axes:
        low, high = axis.coordinate(axis.low), axis.coordinate(axis.high)
        around = (
            rng.uniform(low, high, 7)
            if np.isfinite(high - low)
            else axis.coordinate(axis.start or 1.0) * rng.uniform(0.5, 2, 7)
        )
        probe[axis.name] = axis.value(np.clip(around, low, high))
    return batched(together, alone, probe)
