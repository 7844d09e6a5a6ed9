"""A rock model as a real lmfit.Model.

lmfit plots only a model that has one independent variable, and ours has `wave` besides `sw`. So after a fit, the
result gets a copy of the model that holds `wave` as a fixed option.
"""

import operator
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

import lmfit
import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, unknown
from ..fitting.problem import Array
from ..observables import OBSERVABLES
from .lmfit_function import CurveFunction, wave_positions
from .lmfit_parameters import as_starts, hints
from .rock_model import RockModel

# The best values of a model's axes, for these conditions and measured columns.
Search = Callable[[RockModel, dict[str, Array], dict[str, Array]], dict[str, float]]


class _TakesWave(lmfit.Model):
    """What a labfit model shares with any composite that begins with one."""

    def fit(
        self, data: ArrayLike, params: lmfit.Parameters | None = None, *args: Any, **kwargs: Any
    ) -> lmfit.model.ModelResult:
        """Fit by one of lmfit's own methods, from `params`.

        Parameters
        ----------
        data : array
            Measured values, in SI.
        params : lmfit.Parameters, optional
            By default `make_params()`. A local method finds the best optimum only from a start such as `guess` gives.
        *args, **kwargs
            `sw` and `wave` as for `guess`, and whatever `lmfit.Model.fit` takes, such as `weights` and `method`.

        Returns
        -------
        lmfit.model.ModelResult
        """
        kwargs = {"wave": "vp", **self.opts, **kwargs}
        if not isinstance(kwargs["wave"], str):
            kwargs["wave"] = wave_positions(kwargs["wave"])  # lmfit turns every array into floats
        result = lmfit.Model.fit(holding(self, {}), data, params, *args, **kwargs)
        result.model = holding(self, result.userkws)
        result.components = result.model.components
        return result

    def __add__(self, other: lmfit.Model) -> "_Composite":
        return _Composite(self, other, operator.add)

    def __sub__(self, other: lmfit.Model) -> "_Composite":
        return _Composite(self, other, operator.sub)

    def __mul__(self, other: lmfit.Model) -> "_Composite":
        return _Composite(self, other, operator.mul)

    def __truediv__(self, other: lmfit.Model) -> "_Composite":
        return _Composite(self, other, operator.truediv)


class _Composite(_TakesWave, lmfit.CompositeModel):
    """A labfit model combined with another."""


class LabfitModel(_TakesWave):
    """One of labfit's models for one sample's rock, as an lmfit.Model. `labfit.lmfit_model` makes it.

    Its independent variables are `sw` and `wave`. Where no frame can exist, it gives zero.
    """

    def __init__(
        self, function: CurveFunction, search: Search, prefix: str = "", nan_policy: str = "raise", **held: ArrayLike
    ) -> None:
        variables = [name for name in function.variables if name not in held]
        parameters = [*function.names.values(), *function.shares.values()]
        name = function.rock_model.declared.name
        super().__init__(function, variables, parameters, nan_policy, prefix, name, **held)
        self._search = search
        for parameter, hint in hints(function, prefix).items():
            self.set_param_hint(prefix + parameter, **hint)

    @property
    def prefix(self) -> str:
        """What stands before each parameter's name. Set one to combine two of labfit's models."""
        return super().prefix

    @prefix.setter
    def prefix(self, prefix: str) -> None:
        lmfit.Model.prefix.fset(self, prefix)
        for parameter, hint in hints(self.func, prefix).items():
            if "expr" in hint:
                self.set_param_hint(prefix + parameter, expr=hint["expr"])

    def guess(self, data: ArrayLike, sw: ArrayLike, wave: ArrayLike | None = None, **kwargs: Any) -> lmfit.Parameters:
        """Find the best parameters by labfit's global search, as a start for `fit`.

        It keeps to any bounds and fixed values that `set_param_hint` has given, and holds the rock's constants.

        Parameters
        ----------
        data : array
            Measured values in SI. NaN is left out.
        sw : array
            The saturation of each, as a fraction.
        wave : str or array of str, optional
            Which observable each value is, such as "vp" (the default) or "vs". Several are weighed by their noise.
        **kwargs : float
            As in lmfit's own models, values that replace those found.

        Returns
        -------
        lmfit.Parameters
            At the optimum, but just inside any bound, on which `leastsq` would stall.
        """
        if wave is None:
            wave = self.opts.get("wave", "vp")
        conditions, positions = self.func.rows(sw, wave, kwargs)
        params = self.make_params()
        for name in sorted(kwargs.keys() - conditions.keys()):
            if self.prefix + name not in params:
                raise InputError(f"guess: {unknown('parameter', name, self.func.names.values())}")

        model = self._as_hinted(params)
        best = self._search(model, conditions, _by_observable(data, positions))
        for name, value in (as_starts(CurveFunction(model), best) | kwargs).items():
            if name not in conditions and not params[self.prefix + name].expr:
                params[self.prefix + name].set(value=value)
        params.update_constraints()
        return params

    def _as_hinted(self, params: lmfit.Parameters) -> RockModel:
        """The rock model, with whatever the user's hints have fixed or bounded."""
        model: RockModel = self.func.rock_model
        fixed, axes = {}, {}
        for name, alias in self.func.names.items():
            parameter = params[self.prefix + alias]
            is_varied = parameter.vary or (name in self.func.shares and parameter.expr)
            if name in model.axes and is_varied:
                axis = model.axes[name]
                start = None if axis.start is None else parameter.value
                axes[name] = replace(axis, low=parameter.min, high=parameter.max, start=start)
            else:
                fixed[name] = parameter.value
        for lower, upper in model.ordered:
            if lower in fixed and upper in axes:
                axes[upper] = axes[upper].within(fixed[lower], np.inf)
            if upper in fixed and lower in axes:
                axes[lower] = axes[lower].within(-np.inf, fixed[upper])
        return replace(model, fixed=fixed, axes=axes)


def holding(model: lmfit.Model, inputs: Mapping[str, ArrayLike]) -> lmfit.Model:
    """A copy of the model in which each of labfit's holds the `inputs` other than `sw` as options, and no others."""
    if isinstance(model, lmfit.CompositeModel):
        copy = _Composite(holding(model.left, inputs), holding(model.right, inputs), model.op)
    elif isinstance(model, LabfitModel):
        held = {name: inputs[name] for name in model.func.variables if name in inputs and name != "sw"}
        copy = LabfitModel(model.func, model._search, model.prefix, model.nan_policy, **held)
    else:
        return model
    copy.param_hints, copy.nan_policy = deepcopy(model.param_hints), model.nan_policy
    return copy


def _by_observable(data: ArrayLike, positions: Array) -> dict[str, Array]:
    """A column for each observable that has any value, with NaN in the others' rows."""
    values: Array = np.ma.filled(np.ma.asarray(data, float), np.nan).ravel()
    if values.shape != positions.shape:
        raise InputError(f"guess: there are {values.size} values for {positions.size} saturations. Give one for each.")
    columns = {}
    for position, (key, observable) in enumerate(OBSERVABLES.items()):
        column = np.where(positions == position, values, np.nan)
        measured = column[~np.isnan(column)]
        if not observable.quantity.possible(measured).all():
            raise InputError(f"guess: {key} must be from {observable.quantity.limits}. Give the data in SI.")
        if len(measured):
            columns[key] = column
    if not columns:
        raise InputError("guess: the data hold no number. Check that this wave was measured.")
    return columns
