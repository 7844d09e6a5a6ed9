"""Calls a user's lmfit.Model: within its bounds, under its constraints, and counted."""

import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import lmfit
import numpy as np

from .problem import Array, Values, shape_of


class ModelCalls:
    """A model with its independent variables, as a function of the varied parameters.

    Attributes
    ----------
    count : int
        The sets of parameters that it has been evaluated for.
    """

    def __init__(self, model: lmfit.Model, params: lmfit.Parameters, inputs: Mapping[str, Any]) -> None:
        self._model, self._inputs = model, inputs
        self._params = deepcopy(params)
        for name in params.keys() - _names_that_matter(model, params):
            if params[name].expr:
                del self._params[name]  # such as a peak's height, which would cost more than the peak
        self._is_constrained = any(parameter.expr for parameter in self._params.values())
        self.count = 0

    def alone(self, values: Values) -> Array:
        """The model's values for one set of parameters. lmfit itself holds each within its bounds."""
        for name, value in values.items():
            self._params[name].value = value
        if self._is_constrained:
            self._params.update_constraints()  # Model.eval does not, so one expression would lag behind another
        self.count += 1
        return np.asarray(self._model.eval(self._params, **self._inputs))

    def together(self, values: Values) -> Array:
        """The same for arrays of candidates, with the data on the last axis. Raises if the model cannot take them."""
        if self._is_constrained:
            raise TypeError("an expression is evaluated for one candidate at a time")
        arguments = {}
        for name in sorted(self._params, key=len):  # so that `a_sigma` is read after another component's `sigma`
            parameter = self._params[name]
            if name in values:
                arguments[name] = np.clip(values[name], parameter.min, parameter.max)[..., None]
            else:
                arguments[name] = parameter.value
        self.count += 1  # even if it raises
        curves = np.asarray(self._model.eval(**arguments, **self._inputs))
        self.count += int(np.prod(shape_of(values))) - 1
        return curves


def _names_that_matter(model: lmfit.Model, params: lmfit.Parameters) -> set[str]:
    """The parameters that the model's functions take, and those that their expressions name."""
    waiting = []
    for component in model.components:
        for argument in component.make_funcargs(params):
            waiting += [component.prefix + argument, argument]
    names = set()
    while waiting:
        name = waiting.pop()
        if name in params and name not in names:
            names.add(name)
            waiting += re.findall(r"\w+", params[name].expr or "")
    return names
