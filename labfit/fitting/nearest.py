"""Misfit to the nearest point of a curve, for data with errors in x as well as y."""

from collections.abc import Callable, Sequence

import numpy as np

from .problem import Array

_PIECES = (12, 8, 8)  # of the curve, in each round of closing in
_LEAST_REACH = 0.01  # in units of x's error, so that a point on the curve has a piece too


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
    """Each measured point less the nearest point of each candidate's curve, in units of the errors.

    The curve is followed as a chain of straight pieces, ever finer around the nearest one.

    Parameters
    ----------
    curve : callable
        From x of shape (nodes, rows, candidates) to y of shape (observables, nodes, rows, candidates).
    x, x_error : array of shape (rows, 1)
    y, y_weight : array of shape (observables, rows, 1)
        The weight is one over the error, and zero where nothing was measured.
    limits : pair of float
        The range of x.
    corners : sequence of arrays
        Values of x, for each candidate, at which the curve has a corner that no piece may cut.

    Returns
    -------
    array of shape (1 + observables, rows, candidates)
        The offsets in x, and then those in each y.
    """

    def offsets_to(nodes: Array) -> Array:
        in_y = (y[:, None] - curve(nodes)) * y_weight[:, None]
        in_x = np.broadcast_to((x - nodes) / x_error, in_y.shape[1:])
        return np.concatenate([in_x[None], in_y])

    # No point of the curve further away in x than this can be nearer than the one straight above.
    straight_above = np.sqrt((offsets_to(x[None])[:, 0] ** 2).sum(axis=0))
    reach = (straight_above + _LEAST_REACH) * x_error
    middle = x
    for pieces in _PIECES:
        low, high = np.maximum(middle - reach, limits[0]), np.minimum(middle + reach, limits[1])
        width = (high - low) / pieces
        nodes = low + width * np.arange(pieces + 1)[:, None, None]
        if corners:
            nodes = np.sort(np.concatenate([nodes, [np.clip(corner, low, high) for corner in corners]]), axis=0)
        nearest = _nearest_on_chain(offsets_to(np.clip(nodes, *limits)))
        middle, reach = x - nearest[0] * x_error, width
    return nearest


def _nearest_on_chain(nodes: Array) -> Array:
    """The point nearest the origin on a chain of straight pieces. The nodes are (coordinates, nodes, ...)."""
    start, chord = nodes[:, :-1], np.diff(nodes, axis=1)
    share = np.clip(-(start * chord).sum(axis=0) / ((chord**2).sum(axis=0) + 1e-300), 0, 1)
    nearest_on_piece = start + share * chord
    piece = (nearest_on_piece**2).sum(axis=0).argmin(axis=0)
    return np.take_along_axis(nearest_on_piece, piece[None, None], axis=1)[:, 0]
