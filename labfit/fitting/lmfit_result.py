"""A finished fit as an lmfit result."""

import contextlib
import re
from collections.abc import Sequence
from copy import deepcopy
from typing import Any

import lmfit
import numpy as np
from scipy import special

from ..errors import InputError
from .descent import Minima
from .estimate import Estimate
from .model_calls import ModelCalls
from .model_data import ModelData, as_floats, as_wide_integers
from .problem import Array
from .profile import covariance, profiles
from .resampling import envelope
from .statistics import criteria

METHOD = "labfit global search"
_FLAT = 1e-7  # the covariance loses a direction this flat to rounding, and would make its parameters look precise


class SearchResult(lmfit.model.ModelResult):
    """An lmfit ModelResult whose uncertainties hold at bounds, across kinks and with one free parameter.

    `intervals` maps each varied parameter to its 95 % interval, and `statuses` says which bounds that reaches.
    """

    def __init__(
        self,
        model: lmfit.Model,
        params: lmfit.Parameters,
        fit: Estimate,
        data: ModelData,
        errors: Array,
    ) -> None:
        params = deepcopy(params)
        stated = all(fit.problem.stated)
        super().__init__(model, params, data.values, data.weights, METHOD, fcn_kws=data.inputs, scale_covar=not stated)
        self._fit = fit
        self.components = model.components
        self.var_names = [axis.name for axis in fit.problem.axes]
        self.init_values = {name: parameter.value for name, parameter in params.items()}
        self.init_vals = [self.init_values[name] for name in self.var_names]
        self.init_fit = None
        with np.errstate(all="ignore"), contextlib.suppress(Exception):  # the search needs no sound start
            self.init_fit = model.eval(params, **data.inputs)
        self.params = params
        for name, value in fit.values.items():
            params[name].init_value = params[name].value
            params[name].value = np.float64(value)  # as in the search, where 1/0 raises nothing
        params.update_constraints()
        self.userargs = (self.data, self.weights)
        self.best_values = {name: params[name].value for name in model.param_names}
        with np.errstate(all="ignore"):  # where the values are left out, anything may stand
            self.best_fit = (np.ravel(model.eval(params, **data.inputs)) + np.zeros(data.used.size)).reshape(
                data.used.shape
            )
            self.residual = np.where(data.used, (data.values - self.best_fit) * data.weights, 0.0).ravel()
        self.ndata, self.nvarys = len(errors), len(self.var_names)
        self.nfree = self.ndata - self.nvarys
        self.chisqr = fit.cost if stated else float(self.residual @ self.residual)
        self.redchi = self.chisqr / max(1, self.nfree)
        observed, predicted = data.values[data.used], self.best_fit[data.used]
        self.rsquared = 1 - float(np.mean((observed - predicted) ** 2) / max(observed.var(), 1e-300))
        self.aic, self.aicc, self.bic = (np.inf if value is None else value for value in criteria(fit, errors))
        self.success, self.aborted, self.message = True, False, "The search converged."
        self.intervals = fit.intervals
        self.statuses = {name: fit.status(name) for name in fit.intervals}
        self._set_standard_errors()
        self.nfev = fit.evaluations

    def fit_report(self, *args: Any, **kwargs: Any) -> str:
        """lmfit's report, with the true reason for any missing standard error, and with the intervals."""
        report = super().fit_report(*args, **kwargs)
        report = re.sub(r"^##  Warning.*?(?=^\[\[Variables)", "", report, flags=re.M | re.S)  # it blames numdifftools
        lines = [
            "[[Notes]]",
            "    The information criteria are of the normal likelihood, with any estimated noise level.",
        ]
        for name in self.var_names:
            if self.params[name].stderr is None:
                lines.append(f"    {name} has no standard error: {self._why_no_error(name)}.")
        if self.intervals:
            lines.append("[[95 % Intervals]]")
        for name, (low, high) in self.intervals.items():
            lines.append(f"    {name}: {low:.7g} to {high:.7g} ({self.statuses[name]})")
        return "\n".join([report, *lines])

    def _why_no_error(self, name: str) -> str:
        if self._fit.noise.freedom == 0:
            return "no data are left over to show the noise"
        return "it is on a bound" if self._is_on_bound(name) else "the misfit is flat in it"

    def _is_on_bound(self, name: str) -> bool:
        return not self.params[name].min < self.params[name].value < self.params[name].max

    def eval(self, params: lmfit.Parameters | None = None, **inputs: Any) -> Any:
        """The model's values, by default at the best fit and at the fit's own independent variables."""
        return super().eval(params, **self._as_fitted(inputs))

    def _as_fitted(self, inputs: dict[str, Any]) -> dict[str, Any]:
        """New independent variables in the types that the fit gave the model, so that none overflows."""
        floats = {name: own for name, own in inputs.items() if np.asarray(self.userkws.get(name)).dtype.kind == "f"}
        return as_wide_integers(inputs) | as_floats(floats)

    def fit(self, *_: Any, **__: Any) -> None:
        raise InputError("A local refit would leave this result's intervals stale. Fit again with labfit.")

    def _set_standard_errors(self) -> None:
        """Only where they mean something: not on a bound, in a flat stretch or on a ridge."""
        fit, problem = self._fit, self._fit.problem
        for parameter in self.params.values():
            parameter.stderr = parameter.correl = None
        self.covar, self.errorbars = None, False
        if not self.var_names or fit.noise.freedom == 0:
            return
        sound = [
            not (self._is_on_bound(name) or name in fit.flats or on_ridge)
            for name, on_ridge in zip(self.var_names, problem.on_ridge(fit.point, _FLAT), strict=True)
        ]
        if not any(sound):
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
        calls = ModelCalls(self.model, self.params, self.userkws | self._as_fitted(inputs))

        def curves(points: Array) -> Array:
            return np.column_stack([calls.alone(fit.problem.exact_values(point)).ravel() for point in points])

        inside = np.vstack([trace.points[trace.cost <= limit] for trace in traces])
        low, high = envelope(fit.problem, inside, limit, curves, np.random.default_rng(0))
        self.dely = ((high - low) / 2).reshape(np.shape(self.eval(**inputs)))
        return self.dely
