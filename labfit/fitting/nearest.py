"""Misfit to the nearest point of a curve, for data with errors in x as well as y."""

from collections.abc import Callable, Sequence

import numpy as np

from .problem import Array


def nearest_offsets(
    curve: Callable[[Array], Array],
    x: Array,
    y: Array,
    *,
    x_error: Array,
    y_weight: Array,
    limits: tuple[float, float],
    corners: Sequence[Array] = (),
) -> Array:
    """Each point less the nearest point of its curve, in units of the errors: x first, then each of y.

    `curve` maps x of shape (any, rows, points) to shape (ys, any, rows, points). x is (rows, 1) and y is
    (ys, rows, 1). The curve is followed as a chain of straight pieces, ever finer around the nearest one.
    """

    def offsets(at: Array) -> Array:
        along_y = (y[:, None] - curve(at)) * y_weight[:, None]
        return np.concatenate([np.broadcast_to((x - at) / x_error, along_y.shape[1:])[None], along_y])

    # No point of the curve further away in x than this can be nearer than the one straight above.
    reach = (np.sqrt((offsets(x[None])[:, 0] ** 2).sum(axis=0)) + 0.01) * x_error
    low, high = np.maximum(x - reach, limits[0]), np.minimum(x + reach, limits[1])
    for pieces in (12, 8, 8):
        width = (high - low) / pieces
        nodes = low + width * np.arange(pieces + 1)[:, None, None]
        if corners:
            nodes = np.sort(np.concatenate([nodes, [np.clip(corner, low, high) for corner in corners]]), axis=0)
        nodes = np.clip(nodes, *limits)
        ends = offsets(nodes)
        start, chord = ends[:, :-1], np.diff(ends, axis=1)
        share = np.clip(-(start * chord).sum(axis=0) / ((chord**2).sum(axis=0) + 1e-300), 0, 1)
        nearest = start + share * chord
        piece = (nearest**2).sum(axis=0).argmin(axis=0)
        found = np.take_along_axis(nearest, piece[None, None], axis=1)[:, 0]
        middle = x - found[0] * x_error
        low, high = np.maximum(middle - width, limits[0]), np.minimum(middle + width, limits[1])
    return found
