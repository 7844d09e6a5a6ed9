"""The error budget: how much of each parameter's uncertainty comes from where.

It is linear. A fit turns a small change in its residuals into one in its parameters, by the matrix (JᵀJ)⁻¹Jᵀ. Each
source of error changes the residuals in its own way, and the sources add in quadrature.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ..fitting.estimate import Estimate
from ..fitting.problem import Array
from ..fitting.slopes import covariance, jacobian
from ..models.rock_model import RockModel
from ..quantities.constants import CONSTANTS, TYPICAL_SW_ERROR
from ..results.records import Budget, ParameterRecord
from ..results.wording import ON_BUDGET, as_stated, source_name, spoken, with_unit
from ..words import listed
from .as_problem import make_problem
from .misfit import change_over_sw
from .task import FitTask
from .uncertain_constants import deviations_under, lacks_sw_errors, with_tied

Shares = dict[str, Array]  # by source: one standard deviation of each axis, as a coordinate

NOTABLY_WIDER = 1.5  # times an interval's own width
_DEVIATIONS_IN_INTERVAL = 1.96  # on each side
_LEAST_FROM_DATA = 0.1  # of a parameter's variance. The rest is only the width of its bounds
_MOST_NAMED = 4  # parameters in the verdict


def shares_in_fit(task: FitTask, fit: Estimate) -> Shares:
    """What the sources that the intervals allow for contribute: the scatter, errors in Sw, and the tied constants."""
    problem, response = fit.problem, _response(fit)
    is_of_sw = np.zeros(problem.size, bool)
    for block in task.blocks:
        is_of_sw[block.place] = block.key == "sw"
    of_data = response[:, problem.of_data]
    shares = {"scatter": np.linalg.norm(of_data[:, ~is_of_sw[problem.of_data]], axis=1)}
    if is_of_sw.any():
        shares["sw"] = np.linalg.norm(response[:, is_of_sw], axis=1)
    for row, j in enumerate(problem.tied, start=len(problem.groups)):
        shares[problem.axes[j].name] = np.abs(response[:, row])
    return shares


def make_budget(task: FitTask, fit: Estimate) -> Budget | None:
    """The budget of a fit that has intervals."""
    if not fit.intervals or fit.noise.freedom == 0:
        return None
    inside = shares_in_fit(task, fit)
    response = _response(fit)[:, fit.problem.of_data]
    outside = _shares_of_exact_constants(task, fit, response) | _share_of_exact_sw(task, fit, response)
    shares = inside | outside
    if "sw" in inside and "sw" in outside:  # some samples of a joint fit state it, and others do not
        shares["sw"] = np.hypot(inside["sw"], outside["sw"])
    further = _DEVIATIONS_IN_INTERVAL * np.linalg.norm([0 * fit.point, *outside.values()], axis=0)

    # Where the misfit is flat, no error moves the parameter at all, which would read as great precision.
    of_errors = np.sum([share**2 for share in inside.values()], axis=0)
    follows_data = of_errors > _LEAST_FROM_DATA * np.diag(covariance(fit.problem, fit.point))

    deviations, intervals, widening = {}, {}, {}
    for j, axis in enumerate(fit.problem.axes):
        if axis.deviation:
            continue
        if follows_data[j] and np.isfinite(fit.values[axis.name]):
            to_own_units = axis.value_per_coordinate(fit.values[axis.name])
            deviations[axis.name] = {source: float(share[j] * to_own_units) for source, share in shares.items()}
        ends = np.array([axis.coordinate(end) for end in fit.intervals[axis.name]])
        wider = fit.point[j] + np.array([-1, 1]) * np.hypot(ends - fit.point[j], further[j])
        wider = np.clip(wider, fit.problem.low[j], fit.problem.high[j])
        intervals[axis.name] = axis.exact_value(wider[0]), axis.exact_value(wider[1])
        widening[axis.name] = float(np.ptp(wider) / max(np.ptp(ends), 1e-12))
    causes = {}
    for j, axis in enumerate(fit.problem.axes):
        if outside and not axis.deviation:
            causes[axis.name] = max(outside, key=lambda source: outside[source][j])
    return Budget(
        sources=list(shares), left_out=list(outside), deviations=deviations, intervals=intervals, widening=widening,
        main_causes=causes,
    )  # fmt: skip


def _response(fit: Estimate) -> Array:
    """How each coordinate follows each residual, of shape (axes, residuals)."""
    return covariance(fit.problem, fit.point) @ jacobian(fit.problem, fit.point).T


def _shares_of_exact_constants(task: FitTask, fit: Estimate, response: Array) -> Shares:
    """What the constants that the fit took as exact would move it by, at their stated or else typical uncertainty."""
    wider_task = task.with_models(
        [with_tied(model, deviations_under("typical", model.sample)) for model in task.models]
    )
    new_axes = [axis for name, axis in wider_task.axes.items() if name not in task.axes]
    if not new_axes:
        return {}
    assert fit.problem.weights is not None
    problem = make_problem(wider_task).with_weights(fit.problem.weights)
    point = np.array([axis.coordinate(fit.values.get(axis.name, axis.start)) for axis in problem.axes], float)
    names = [axis.name for axis in problem.axes]
    for j, axis in enumerate(fit.problem.axes):  # as they are, since κ = ∞ has no way back to its coordinate
        point[names.index(axis.name)] = fit.point[j]
    slopes = jacobian(problem, point)[problem.of_data]
    return {
        axis.name: np.abs(response @ slopes[:, names.index(axis.name)]) * (axis.deviation or 0.0) / axis.unit
        for axis in new_axes
    }


def _share_of_exact_sw(task: FitTask, fit: Estimate, response: Array) -> Shares:
    """The same for saturations without a stated error. A row's observables move together."""
    assert fit.problem.weights is not None
    by_row = []
    for i, (model, rows) in enumerate(zip(task.models, task.rows, strict=True)):
        if not lacks_sw_errors(model):
            continue
        change = change_over_sw(model, rows.conditions, task.values_for(model, fit.values), TYPICAL_SW_ERROR)
        moved = np.zeros((len(fit.point), len(rows.sw)))
        for block in task.blocks:
            if block.sample == i:
                in_errors = change[block.key][block.rows] * fit.problem.weights[block.place] / block.errors
                moved[:, block.rows] += response[:, block.place] * in_errors
        by_row.append(moved)
    if not by_row:
        return {}
    return {"sw": np.linalg.norm(np.hstack(by_row), axis=1)}


def on_budget(task: FitTask, budget: Budget | None, parameters: Mapping[str, ParameterRecord]) -> Iterator[str]:
    """The verdict on intervals that leave out much. `constants: exact` says that they are meant to."""
    if budget is None or task.constants == "exact":
        return
    widened = [name for name, factor in budget.widening.items() if factor >= NOTABLY_WIDER]
    if not widened:
        return
    clauses = []
    for name in widened[:_MOST_NAMED]:
        wider = with_unit(
            parameters[name].model_copy(update={"interval": budget.intervals[name]}), *budget.intervals[name]
        )
        clauses.append(f"{spoken(name)} {wider}, mostly from {source_name(budget.main_causes[name])}")
    if len(widened) > _MOST_NAMED:
        clauses.append("and more")
    lines = dict.fromkeys(_line_to_add(task, budget.main_causes[name]) for name in widened[:_MOST_NAMED])
    yield (
        f"{ON_BUDGET} the intervals would be about: {'; '.join(clauses)}. State your own in the sample file, "
        f"as in {listed(list(lines))}; or use the setting 'constants: typical'."
    )


def _line_to_add(task: FitTask, source: str) -> str:
    sample_id, _, name = source.rpartition(".")
    if name == "sw":
        return f"'errors: {{sw: {TYPICAL_SW_ERROR}}}'"
    model = _model_of(task, sample_id)
    constant = model.constant_by_name[name]
    *sections, key = CONSTANTS[constant].keys
    typical = deviations_under("typical", model.sample)
    if sections == ["calibration"]:
        waves = [wave for wave in model.observables if f"calibration_{wave}" in typical]
        entries = [f"{wave}: {100 * typical[f'calibration_{wave}']:g} %" for wave in dict.fromkeys([*waves, key])]
        return f"'calibration: {{{', '.join(entries)}}}'"
    line = f"'{key}: {as_stated(constant, model.constants[name], typical[constant])}'"
    return f"{line} under '{sections[0]}:'" if sections else line


def _model_of(task: FitTask, sample_id: str) -> RockModel:
    return next((model for model in task.models if model.sample.id == sample_id), task.models[0])
