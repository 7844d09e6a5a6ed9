"""Results that lmfit can plot.

It plots only a model with one independent variable, and labfit's have `wave` besides `sw`. So these results are
plotted through a copy of their model that has the fit's `wave` as a fixed option.
"""

import copy
from collections.abc import Mapping
from typing import Any

import lmfit
import numpy as np

from .lmfit_function import CurveFunction, wave_positions


class PlottableResult(lmfit.model.ModelResult):
    """An lmfit ModelResult of one of labfit's models, or of a composite with one."""

    @classmethod
    def like(cls, result: lmfit.model.ModelResult) -> "PlottableResult":
        """The same result, as one of these."""
        plottable = cls.__new__(cls)
        plottable.__dict__.update(result.__dict__)
        return plottable

    def plot(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the fit and its residuals, as `lmfit.model.ModelResult.plot` does. Returns the figure."""
        return lmfit.model.ModelResult.plot(self._along_sw(), *args, **kwargs)

    def plot_residuals(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the residuals, as `lmfit.model.ModelResult.plot_residuals` does. Returns the axes."""
        return lmfit.model.ModelResult.plot_residuals(self._along_sw(), *args, **kwargs)

    def plot_fit(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the fit, as `lmfit.model.ModelResult.plot_fit` does. Returns the axes.

        Several observables are drawn at the measured saturations only, each with a line of its own.
        """
        if self._has_one_wave:
            return lmfit.model.ModelResult.plot_fit(self._along_sw(), *args, **kwargs)
        axes = lmfit.model.ModelResult.plot_fit(self._along_sw(), *args, **kwargs | {"numpoints": None})
        positions = wave_positions(self.userkws["wave"])
        order = np.argsort(positions, kind="stable")
        seams = np.flatnonzero(np.diff(positions[order])) + 1
        for line in axes.lines:
            if line.get_label() in ("best fit", "initial fit") and len(line.get_xdata()) == len(order):
                line.set_data(*(np.insert(values[order], seams, np.nan) for values in line.get_data()))
        return axes

    def dumps(self, **kwargs: Any) -> str:
        """The result as JSON, for `lmfit.model.save_modelresult`. One of a single wave can be plotted once loaded."""
        return lmfit.model.ModelResult.dumps(self._along_sw() if self._has_one_wave else self, **kwargs)

    @property
    def _has_one_wave(self) -> bool:
        return np.ndim(self.userkws["wave"]) == 0

    def _along_sw(self) -> "PlottableResult":
        twin = copy.copy(self)
        twin.model = _holding(self.model, self.userkws)
        return twin


def _holding(model: lmfit.Model, inputs: Mapping[str, Any]) -> lmfit.Model:
    """A plain lmfit model in which each of labfit's has all the `inputs` but `sw` as options."""
    if isinstance(model, lmfit.CompositeModel):
        return lmfit.CompositeModel(_holding(model.left, inputs), _holding(model.right, inputs), model.op)
    function = model.func
    if not isinstance(function, CurveFunction):
        return model
    options = {name: inputs[name] for name in function.variables if name != "sw"}
    held = lmfit.Model(function, ["sw"], function.parameters, model.nan_policy, model.prefix, function.label, **options)
    for name, hint in model.param_hints.items():
        held.set_param_hint(model.prefix + name, **hint)
    return held
