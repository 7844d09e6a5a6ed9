"""A finished fit as an lmfit result."""

import contextlib
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

import lmfit
import numpy as np
from scipy import special

from ..errors import InputError
from .descent import Minima
from .estimate import Estimate
from .problem import Array, Values
from .profile import covariance, profiles
from .resampling import envelope
from .statistics import criteria


class SearchResult(lmfit.model.ModelResult):
    """An lmfit ModelResult whose uncertainties hold at bounds, across kinks and with one free parameter.

    `intervals` maps each varied parameter to its 95 % interval, and `statuses` says which bounds that reaches.
    """

    def __init__(
        self,
        model: lmfit.Model,
        params: lmfit.Parameters,
        fit: Estimate,
        *,
        data: Array,
        errors: Array,
        weights: Array,
        inputs: dict[str, Any],
    ) -> None:
        params = deepcopy(params)
        stated = all(fit.problem.stated)
        super().__init__(
            model, params, data, weights.reshape(data.shape), "leastsq", fcn_kws=inputs, scale_covar=not stated
        )
        self._fit = fit
        self.var_names = [axis.name for axis in fit.problem.axes]
        self.init_values = {name: parameter.value for name, parameter in params.items()}
        self.init_vals = [self.init_values[name] for name in self.var_names]
        self.init_fit = None
        with np.errstate(all="ignore"), contextlib.suppress(ArithmeticError):  # the search needs no sound start
            self.init_fit = model.eval(params, **inputs)
        self.params = params
        for name, value in fit.values.items():
            params[name].value = value
        params.update_constraints()
        self.userargs = (self.data, self.weights)
        self.best_values = {name: params[name].value for name in model.param_names}
        self.best_fit = (np.ravel(model.eval(params, **inputs)) + np.zeros(data.size)).reshape(data.shape)
        self.residual = ((data - self.best_fit) * self.weights).ravel()
        self.ndata, self.nvarys = len(errors), len(self.var_names)
        self.nfree = self.ndata - self.nvarys
        self.chisqr = fit.cost if stated else float(self.residual @ self.residual)
        self.redchi = self.chisqr / max(1, self.nfree)
        self.rsquared = 1 - float(((data - self.best_fit) ** 2).sum() / max(((data - data.mean()) ** 2).sum(), 1e-300))
        self.aic, self.aicc, self.bic = (np.inf if value is None else value for value in criteria(fit, errors))
        self.success, self.aborted, self.message = True, False, "The search converged."
        self.intervals = fit.intervals
        self.statuses = {name: fit.status(name) for name in fit.intervals}
        self._set_standard_errors()

    def fit(self, *_: Any, **__: Any) -> None:
        raise InputError("A local refit would leave this result's intervals stale. Fit again with labfit.")

    def _set_standard_errors(self) -> None:
        """Only where they mean something: not on a bound or in a flat stretch."""
        fit, problem = self._fit, self._fit.problem
        for parameter in self.params.values():
            parameter.stderr = parameter.correl = None
        sound = [a.low < fit.values[a.name] < a.high and a.name not in fit.flats for a in problem.axes]
        self.covar, self.errorbars = None, False
        if not any(sound) or fit.noise.freedom == 0:
            return
        slopes = np.array(
            [axis.slope(fit.values[axis.name]) if own else 1.0 for axis, own in zip(problem.axes, sound, strict=True)]
        )
        spread = covariance(problem, fit.point, bounded=False) * np.outer(slopes, slopes)
        deviation = np.sqrt(np.diag(spread))
        for j in np.flatnonzero(sound):
            parameter = self.params[self.var_names[j]]
            parameter.stderr = float(deviation[j])
            parameter.correl = {
                self.var_names[i]: float(spread[i, j] / (deviation[i] * deviation[j] + 1e-300))
                for i in np.flatnonzero(sound)
                if i != j
            }
        self.covar, self.errorbars = spread if all(sound) else None, True

    def _profiles(self, sigma: float) -> tuple[float, float, list[Any]]:
        fit = self._fit
        if fit.noise.freedom == 0 or not self.var_names:
            raise InputError(
                "There is no uncertainty to give: nothing is varied, or no data are left over to show the noise."
            )
        probability = sigma if sigma < 1 else float(special.erf(sigma / np.sqrt(2)))
        rise = fit.noise.threshold(probability)
        return probability, fit.cost + rise, profiles(fit.problem, Minima(fit.point[None], np.array([fit.cost])), rise)

    def conf_interval(
        self, p_names: Sequence[str] | None = None, sigmas: Sequence[float] = (1, 2, 3), **_: Any
    ) -> dict[str, list[tuple[float, float]]]:
        """Profile intervals in lmfit's layout. As there, a sigma under 1 is a probability."""
        fit = self._fit
        found = {name: [(0.0, value)] for name, value in fit.values.items() if p_names is None or name in p_names}
        for probability, limit, traces in sorted(map(self._profiles, sigmas), key=lambda level: level[0]):
            for axis, trace in zip(fit.problem.axes, traces, strict=True):
                if axis.name in found:
                    low, high = map(axis.exact_value, trace.interval(fit.cost, limit))
                    found[axis.name] = [(probability, low), *found[axis.name], (probability, high)]
        self.ci_out = found
        return found

    def eval_uncertainty(self, params: lmfit.Parameters | None = None, sigma: float = 1, **inputs: Any) -> Array:
        """Half the width of the band of curves that the data allow."""
        if params is not None and params is not self.params:
            raise InputError("eval_uncertainty describes the best fit: leave out params.")
        fit = self._fit
        _, limit, traces = self._profiles(sigma)
        evaluate = one_at_a_time(self.model, self.params, self.userkws | inputs)

        def curves(points: Array) -> Array:
            return np.column_stack([evaluate(fit.problem.exact_values(point)) for point in points])

        inside = np.vstack([trace.points[trace.cost <= limit] for trace in traces])
        low, high = envelope(fit.problem, inside, limit, curves, np.random.default_rng(0))
        self.dely = ((high - low) / 2).reshape(np.shape(self.eval(**inputs)))
        return self.dely


def one_at_a_time(model: lmfit.Model, params: lmfit.Parameters, inputs: dict[str, Any]) -> Callable[[Values], Array]:
    working = deepcopy(params)
    constrained = any(parameter.expr for parameter in params.values())

    def evaluate(values: Values) -> Array:
        for name, value in values.items():
            working[name].value = value
        if constrained:
            working.update_constraints()  # Model.eval does not, so one expression would lag behind another
        return np.asarray(model.eval(working, **inputs), float).ravel()

    return evaluate
