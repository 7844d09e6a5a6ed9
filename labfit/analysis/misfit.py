"""A task as a least-squares problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import FitError
from ..fitting.batching import Batched
from ..fitting.nearest import nearest_offsets
from ..fitting.problem import Array, Axis, Part, Problem, Values, shape_of
from ..inputs.measurements import WAVES
from .setup import Setup
from .task import Rows, Task

STARTING_ERROR = 0.01  # of the wave's mean velocity, until the noise is estimated
_MOST_KNOTS = 150  # more kinks than this are too slight to trap a descent
_COARSE_ROWS = 100
_MOST_SEARCHED_AT_ONCE = 2  # samples of a joint fit
_ROUNDING = 1e-7  # of a residual in units of its error, or of a velocity in m/s


class Block(NamedTuple):
    """The residuals of one wave of one setup, or its offsets in Sw."""

    setup: int
    key: str
    rows: Array  # into the setup's Rows
    place: slice
    errors: Array


@dataclass(frozen=True)
class Misfit:
    problem: Problem
    blocks: tuple[Block, ...]
    batches: tuple[Batched, ...]  # of the users' own models

    @property
    def times_misled(self) -> int:
        """How many of the models were found out in mixing up candidates, after a search had believed them."""
        return sum(batch.has_misled for batch in self.batches)

    @property
    def velocity_errors(self) -> Array:
        return np.concatenate([block.errors for block in self.blocks if block.key != "sw"])


def curves(setup: Setup, sw: Array) -> Callable[[Values], Array]:
    """A function of candidates that returns Vp at `sw`, and then Vs."""
    together = _stacked_curves(setup, sw, WAVES)
    return together if setup.model.is_builtin else Batched(together, together, _ROUNDING)


def _stacked_curves(setup: Setup, sw: Array, waves: Sequence[str]) -> Callable[[Values], Array]:
    wanted = [WAVES.index(wave) for wave in waves]

    def together(values: Values) -> Array:
        shape = shape_of(values)
        found = setup.curve(sw.reshape(-1, *[1] * len(shape)), values)
        if len(wanted) == 1 and np.shape(found[wanted[0]]) == (len(sw), *shape):
            return found[wanted[0]]
        stacked = np.empty((len(wanted), len(sw), *shape))
        for i, wave in enumerate(wanted):
            stacked[i] = found[wave]
        return stacked.reshape(-1, *shape)

    return together


def make_misfit(task: Task, rows: Sequence[Rows] | None = None) -> Misfit:
    rows = task.rows if rows is None else rows
    means = {
        wave: np.nanmean(np.concatenate(columns))
        for wave in WAVES
        if (columns := [own.velocity[wave] for own in task.rows if wave in own.velocity])
    }
    kinds = list(dict.fromkeys((key, key in own.errors) for own in task.rows for key in (*own.velocity, *own.errors)))
    blocks: list[Block] = []
    parts = []
    for i, (setup, own) in enumerate(zip(task.setups, rows, strict=True)):
        first = len(blocks)
        for key in (*own.velocity, *own.errors.keys() & {"sw"}):
            used = np.arange(len(own.sw)) if key == "sw" else np.flatnonzero(np.isfinite(own.velocity[key]))
            errors = own.errors[key][used] if key in own.errors else np.full(len(used), STARTING_ERROR * means[key])
            start = blocks[-1].place.stop if blocks else 0
            blocks.append(Block(i, key, used, slice(start, start + len(used)), errors))
        parts.append((_nearest if "sw" in own.errors else _vertical)(setup, own, blocks[first:]))

    def misfit(values: Values) -> Array:
        if len(parts) == 1:
            return parts[0](values)
        shape = shape_of(values)
        found = [part(task.own_values(setup, values)) for part, setup in zip(parts, task.setups, strict=True)]
        return np.concatenate(
            [np.broadcast_to(f.reshape(-1, *[1] * len(shape)) if f.ndim == 1 else f, (len(f), *shape)) for f in found]
        )

    def margin(values: Values) -> Array:
        least = task.setups[0].margin(task.own_values(task.setups[0], values))
        for setup in task.setups[1:]:
            least = np.minimum(least, setup.margin(task.own_values(setup, values)))
        return least

    groups = np.concatenate([np.full(len(b.rows), kinds.index((b.key, b.key in rows[b.setup].errors))) for b in blocks])
    axes = _with_knots(task, rows)
    names = [axis.name for axis in axes]
    pairs = dict.fromkeys(
        (task.name_of(setup, lower), task.name_of(setup, upper))
        for setup in task.setups
        for lower, upper in setup.ordered
    )
    many = rows is task.rows and max(len(own.sw) for own in rows) > 2 * _COARSE_ROWS
    coarse = make_misfit(task, [_thinned(own) for own in rows]) if many else None
    problem = Problem(
        axes,
        misfit,
        groups,
        stated=tuple(stated for _, stated in kinds),
        ordered=tuple((names.index(lower), names.index(upper)) for lower, upper in pairs),
        margin=None if all(setup.always_possible for setup in task.setups) else margin,
        coarse=coarse.problem if coarse else None,
        parts=_parts(task, parts, blocks) if len(parts) > _MOST_SEARCHED_AT_ONCE else (),
        noise_floor=1e-6 / STARTING_ERROR,
        spent=sum(
            int(((own.sw == 0).sum() == 1) * len(own.velocity))
            for s, own in zip(task.setups, rows, strict=True)
            if s.frame == "dry-point"
        ),
        counts=tuple(0 if key == "sw" else int((groups == g).sum()) for g, (key, _) in enumerate(kinds)),
    )
    batches = tuple(part for part in parts if isinstance(part, Batched))
    return Misfit(problem, tuple(blocks), batches + (coarse.batches if coarse else ()))


def _parts(task: Task, misfits: Sequence[Callable[[Values], Array]], blocks: Sequence[Block]) -> tuple[Part, ...]:
    """Each sample of a joint fit, as the search sees it."""
    names = list(task.axes)

    def part(i: int) -> Part:
        setup = task.setups[i]
        places = [block.place for block in blocks if block.setup == i]
        return Part(
            axes=tuple(names.index(task.name_of(setup, name)) for name in setup.axes),
            rows=slice(places[0].start, places[-1].stop),
            misfit=lambda values: misfits[i](task.own_values(setup, values)),
            margin=lambda values: setup.margin(task.own_values(setup, values)),
        )

    return tuple(part(i) for i in range(len(task.setups)))


def _thinned(rows: Rows) -> Rows:
    """Rows spread evenly over each wave's own."""
    chosen = []
    for column in rows.velocity.values():
        present = np.flatnonzero(np.isfinite(column))
        chosen.append(present[np.linspace(0, len(present) - 1, min(_COARSE_ROWS, len(present))).round().astype(int)])
    return rows.take(np.unique(np.concatenate(chosen)))


def _with_knots(task: Task, rows: Sequence[Rows]) -> tuple[Axis, ...]:
    axes = task.axes
    for setup, own in zip(task.setups, rows, strict=True):
        saturations = np.unique(own.sw)
        if len(saturations) > _MOST_KNOTS:
            continue
        for name in setup.axes:
            if setup.model.parameters[name].kink:
                axis = axes[task.name_of(setup, name)]
                inside = saturations[(saturations > axis.low) & (saturations < axis.high)]
                axes[axis.name] = replace(axis, knots=(*axis.knots, axis.low, *inside.tolist()))
    return tuple(axes.values())


def _vertical(setup: Setup, rows: Rows, blocks: Sequence[Block]) -> Callable[[Values], Array]:
    predict = _stacked_curves(setup, rows.sw, setup.waves)
    observed = np.concatenate(list(rows.velocity.values()))
    used = slice(None) if np.isfinite(observed).all() else np.isfinite(observed)
    observed, weight = observed[used], 1 / np.concatenate([block.errors for block in blocks])

    def misfit(values: Values) -> Array:
        predicted = predict(values)[used]
        column = (-1, *[1] * (predicted.ndim - 1))
        return (observed.reshape(column) - predicted) * weight.reshape(column)

    return misfit if setup.model.is_builtin else Batched(misfit, misfit, _ROUNDING)


def _nearest(setup: Setup, rows: Rows, blocks: Sequence[Block]) -> Callable[[Values], Array]:
    """Both waves of a row share its true saturation, so they are matched to one point of the curve."""
    observed = np.array(list(rows.velocity.values()))
    used = np.isfinite(observed)
    weight = np.zeros(observed.shape)
    weight[used] = 1 / np.concatenate([block.errors for block in blocks[:-1]])
    wanted = [WAVES.index(wave) for wave in setup.waves]
    kinks = [name for name, declared in setup.model.parameters.items() if declared.kink]

    def offsets(values: Values, count: int, curve: Callable[[Array], Sequence[Array]]) -> Array:
        found = nearest_offsets(
            lambda at: np.stack(
                [wave + np.zeros((*at.shape[:2], count)) for wave in map(curve(at).__getitem__, wanted)]
            ),
            rows.sw[:, None],
            np.nan_to_num(observed)[..., None],
            x_error=np.maximum(rows.errors["sw"], 1e-9)[:, None],
            y_weight=weight[..., None],
            limits=(0.0, 1.0),
            corners=[{**setup.fixed, **values}[name] for name in kinks],
        )
        return np.concatenate([found[1:][used], found[0]])

    def together(values: Values) -> Array:
        shape = shape_of(values)
        flat = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items()}
        count, size = int(np.prod(shape)), max(1, 3000 // len(rows.sw))
        found = []
        for first in range(0, count, size):
            part = {name: value[first : first + size] for name, value in flat.items()}
            found.append(offsets(part, min(size, count - first), lambda at, part=part: setup.curve(at, part)))  # type: ignore[misc]
        return np.concatenate(found, axis=1).reshape(-1, *shape)

    def alone(values: Values) -> Array:
        return offsets(values, 1, lambda at: [wave.reshape(at.shape) for wave in setup.curve(at.ravel(), values)])[:, 0]

    return together if setup.model.is_builtin else Batched(together, alone, _ROUNDING)


def finite_curves(setup: Setup, sw: Array, values: Values) -> list[Array]:
    """One candidate's Vp, Vs and any 1/Q, which must be numbers everywhere."""
    with np.errstate(all="ignore"):
        found = [part + np.zeros(len(sw)) for part in setup.curve(sw, values)]
    if (bad := ~np.isfinite(found).all(axis=0)).any():
        raise FitError(f"the model '{setup.model.name}' gives no finite velocity at Sw = {sw[bad][0]:g}")
    return found
