"""The 95 % band around a fitted curve, and the sets of parameters from which it can be drawn anywhere."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...fitting.band import corner_points, spanning_points, spanning_points_of_many
from ...fitting.estimate import Estimate
from ...fitting.problem import Array, Values, chunks, shape_of
from ...models.rock_model import RockModel
from ...quantities.rounding import to_figures
from ..setup.task import FitTask
from ..solve.misfit import curves_at

Sets = dict[str, list[float]]  # by parameter: its value in each set

_SAVED_FIGURES = 9
_MOST_AT_ONCE = 1_000_000  # values times sets
_CENTRAL = (0.025, 0.975)
_MOST_PLACES_OF_CORNER = 20  # at which the band is pushed out to its edge
# At a corner the curve has two ways to miss, by its height and by the corner's place. The rise in χ² is then partly
# that of two parameters, and its 95 % point lies about this much higher.
_RISE_AT_CORNER = 1.2
_VIEW_TRUE_TO = 0.1  # of the limit's rise: how far a view's cost may be out, which is 5 % of the way to the edge
_MOST_DRAWS = 2000  # whose curves make a band
_DRAWS_AT_CORNER = 250  # those whose corner is nearest to a place


class Places(NamedTuple):
    """Some observables under some conditions."""

    conditions: Mapping[str, Array]
    keys: Sequence[str]


@dataclass(frozen=True)
class Band:
    """Where the rock's true curve lies, whatever the apparatus made of it. It can be drawn under any conditions."""

    model: RockModel
    best: Values
    sets: Sets  # empty if the fit has no intervals
    intervals: str
    # A posterior's band is wider than that of its sets where the curve may have a corner: by so much, at these Sw.
    widening: Mapping[str, Array] = field(default_factory=dict)
    sw: Sequence[float] = ()

    def at(self, conditions: Mapping[str, Array], keys: Sequence[str]) -> dict[str, Array]:
        """Each observable's two edges. They always hold the best curve, which is as the apparatus reads it."""
        if not self.sets:
            return {}
        values = {name: np.array(of_sets) for name, of_sets in self.sets.items()}
        pieces = []
        for some in chunks(len(conditions["sw"]), _MOST_AT_ONCE // (shape_of(values)[0] * len(keys))):
            places = Places({key: column[some] for key, column in conditions.items()}, keys)
            curves = _or_best_curve(self.model, self.best, places)(values)
            if self.intervals == "profile":
                low, high = curves.min(axis=1), curves.max(axis=1)
            else:
                low, high = np.quantile(curves, _CENTRAL, axis=1)
            as_read = curves_at(self.model, *places)(self.best)
            pieces.append(np.reshape([np.minimum(low, as_read), np.maximum(high, as_read)], (2, len(keys), -1)))
        band = dict(zip(keys, np.concatenate(pieces, axis=2).swapaxes(0, 1), strict=True))
        for key in band.keys() & self.widening.keys():
            band[key] = band[key] + [np.interp(conditions["sw"], self.sw, edge) for edge in self.widening[key]]
        return band

    def widened_to(self, conditions: Mapping[str, Array], edges: Mapping[str, ArrayLike]) -> "Band":
        """The band that has these edges along Sw."""
        own = self.at(conditions, list(edges))
        return replace(self, widening={key: edges[key] - own[key] for key in edges}, sw=conditions["sw"].tolist())


def make_band(task: FitTask, model: RockModel, fit: Estimate, along_sw: Places, elsewhere: Places | None) -> Band:
    """The band of one model in a fit. A profile's sets are chosen to span it along Sw, and `elsewhere` too."""
    best = task.values_for(model, fit.values)
    band = Band(model, best, _make_sets(task, model, fit, along_sw, elsewhere), task.intervals)
    if task.intervals != "posterior" or not band.sets:
        return band
    edges = band.at(*along_sw)
    for place, (lowest, highest) in _given_corners(task, model, fit, along_sw):
        for i, (low, high) in enumerate(edges.values()):
            low[place], high[place] = min(low[place], lowest[i]), max(high[place], highest[i])
    return band.widened_to(along_sw.conditions, edges)


def _make_sets(task: FitTask, model: RockModel, fit: Estimate, along_sw: Places, elsewhere: Places | None) -> Sets:
    """The model's varied values for the curves that make its band: the extreme ones of a profile, or else draws."""
    if fit.plausible is None:
        return {}
    points = fit.plausible[:_MOST_DRAWS]
    if task.intervals == "profile":
        points = _extremes_in_view(task, model, fit, along_sw, elsewhere)
    values = model.with_frame(task.values_for(model, fit.problem.values(points)))
    return {
        name: [to_figures(value, _SAVED_FIGURES) for value in np.broadcast_to(of_points, len(points)).tolist()]
        for name, of_points in values.items()
    }


def _extremes_in_view(
    task: FitTask, model: RockModel, fit: Estimate, along_sw: Places, elsewhere: Places | None
) -> Array:
    """The extreme points, from the view of this model's part if the fit has one and that proves true."""
    if fit.views and model.free:
        assert fit.plausible is not None
        view = next(view for view, other in zip(fit.views, task.models, strict=True) if other is model)
        plausible = np.unique(fit.plausible[:, view.positions], axis=0)
        in_view = replace(fit, problem=view.problem, point=fit.point[view.positions], plausible=plausible)
        points = _extremes(task, model, in_view, along_sw, elsewhere)
        true = view.in_whole(points)
        if np.abs(true.cost - view.problem.cost(points)).max() <= _VIEW_TRUE_TO * fit.noise.threshold():
            return true.points
    return _extremes(task, model, fit, along_sw, elsewhere)


def _extremes(task: FitTask, model: RockModel, fit: Estimate, along_sw: Places, elsewhere: Places | None) -> Array:
    """A few points within the limit, whose curves span all of those."""
    assert fit.plausible is not None
    starts = np.vstack([fit.plausible, *_at_corners(task, model, fit, along_sw)])
    rng = np.random.default_rng(task.seed)
    points = spanning_points(fit.problem, starts, fit.limit, _of_points(task, model, fit, along_sw), rng)
    if not elsewhere:
        return points
    starts, curves_of = np.vstack([fit.plausible, points]), _of_points(task, model, fit, elsewhere)
    further = spanning_points_of_many(fit.problem, starts, fit.limit, curves_of, rng)
    return np.unique(np.vstack([points, further]), axis=0)


def _of_points(task: FitTask, model: RockModel, fit: Estimate, places: Places) -> Callable[[Array], Array]:
    """From points of the search to the rock's true curves."""
    true_curves = _true_curves(task, model, fit, places)
    return lambda points: true_curves(fit.problem.values(points))


def _or_best_curve(model: RockModel, best: Values, places: Places) -> Callable[[Values], Array]:
    """From a model's values to the observables of the rock itself. Where one has no answer, the best's stands in."""
    predict = curves_at(model, *places, as_read=False)
    with np.errstate(all="ignore"):
        of_best = np.nan_to_num(predict(best)).reshape(-1, 1)

    def curves_of(values: Values) -> Array:
        with np.errstate(all="ignore"):
            curves = predict(values).reshape(len(of_best), -1)
        return np.where(np.isfinite(curves), curves, of_best)

    return curves_of


def _true_curves(task: FitTask, model: RockModel, fit: Estimate, places: Places) -> Callable[[Values], Array]:
    """The same from the whole fit's values, of which this model may vary none."""
    curves_of = _or_best_curve(model, task.values_for(model, fit.values), places)
    return lambda values: curves_of(task.values_for(model, values)) + np.zeros(shape_of(values))


def _corner_axes(task: FitTask, model: RockModel, fit: Estimate, sw: Array) -> Iterator[tuple[int, Array]]:
    """The number of each parameter that sets a corner of the curve, and which of `sw` lie within its interval."""
    names = [parameter.name for parameter in fit.problem.free]
    for name in model.kinked:
        if name in model.free and model.transition == "linear":
            low, high = fit.intervals[task.name_of(model, name)]
            yield names.index(task.name_of(model, name)), (sw >= low) & (sw <= high)


def _given_corners(task: FitTask, model: RockModel, fit: Estimate, along_sw: Places) -> Iterator[tuple[int, Array]]:
    """For each place along Sw where a corner may lie, the central 95 % of each observable if it does lie there.

    A curve is furthest out at its own corner, so the central 95 % of all the draws would miss it there too often.
    """
    problem, draws, sw = fit.problem, fit.plausible, along_sw.conditions["sw"]
    assert draws is not None
    for j, may_be_corner in _corner_axes(task, model, fit, sw):
        for place in np.flatnonzero(may_be_corner).tolist():
            corner = problem.free[j].coordinate(sw[place])
            nearest = draws[np.argsort(np.abs(draws[:, j] - corner))[:_DRAWS_AT_CORNER]]
            nearest[:, j] = corner
            at_place = _true_curves(task, model, fit, Places({"sw": sw[[place]]}, along_sw.keys))
            curves = at_place(problem.values(problem.confine(nearest)))
            yield place, np.quantile(curves, _CENTRAL, axis=1)


def _at_corners(task: FitTask, model: RockModel, fit: Estimate, along_sw: Places) -> Iterator[Array]:
    """For each corner of the curve, points at the band's edge wherever along Sw that corner may lie."""
    problem, sw = fit.problem, along_sw.conditions["sw"]
    if problem.is_large:  # its corners are known too well to matter
        return
    assert fit.plausible is not None
    limit = fit.cost + _RISE_AT_CORNER * fit.noise.threshold()
    for j, may_be_corner in _corner_axes(task, model, fit, sw):
        places = sw[may_be_corner]
        places = places[:: len(places) // _MOST_PLACES_OF_CORNER + 1]
        if len(places):
            at_places = _true_curves(task, model, fit, Places({"sw": places}, along_sw.keys))
            yield corner_points(problem, fit.plausible, limit, j, problem.free[j].coordinate(places), at_places)
