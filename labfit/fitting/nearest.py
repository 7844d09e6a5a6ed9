"""Misfit to the nearest point of a curve, for data with errors in x as well as y.

The curve is followed as a chain of straight pieces. One chain serves all the rows, since the curve is dear to
evaluate. From the nearest piece, each row then slides along the curve itself, by Newton's method.

The misfit's slopes need no such search. Each row's shift in x is an unknown that touches only its own residuals, so it
can be eliminated (Boggs, Byrd and Schnabel, 1987): see how the row's point moves with a parameter, and take out
the part of that which runs along the curve.

x runs from 0 to 1. Points have their coordinates along the first axis: each y, and then x.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .problem import Array, chunks, clip

Curve = Callable[[Array], Array]  # from x of shape (places, *candidates) to points (coordinates, places, *candidates)
X = -1  # among the coordinates

_MOST_DISTANCES = 50_000  # from rows to pieces, worked out at once: few enough to stay in the processor's cache
# Three points give a parabola only if they lie apart. These are shares of a piece.
_CLEAR_OF_ENDS, _LEAST_MOVE = 0.05, 1e-4
_LEAST_CURVATURE = 0.2  # of the squared distance, against a straight curve's. It falls on the inside of a bend
_WIDEST_STEP = 1e-6  # in x. A narrower piece may span a jump, which no tangent would show, and is taken as it is
_ON_CURVE = 1e-6  # a squared distance so small that its direction is only rounding
_NO_LENGTH = 1e-300


class Measured(NamedTuple):
    """The rows, each array of shape (coordinates, rows) but for the mask."""

    points: Array
    squared_weights: Array  # one over the variance; zero where nothing was measured, and for an exact x
    has_exact_x: Array

    def take(self, rows: Array | slice) -> "Measured":
        return Measured(self.points[:, rows], self.squared_weights[:, rows], self.has_exact_x[rows])


class Nearest(NamedTuple):
    """Each row's nearest point on each candidate's curve. Both have the shape (coordinates, rows, candidates)."""

    offsets: Array  # the measured point less that one
    direction: Array  # of the curve there, at any length


def nearest_points(curve: Curve, nodes: Array, measured: Measured) -> Nearest:
    """Find the points of the curves that are nearest to the measured ones, in units of their errors.

    `nodes` are values of x in order from 0 to 1, of shape (nodes, candidates). They must lie close on both sides of
    each corner, which no piece may cut.
    """
    count, is_exact = nodes.shape[1], measured.has_exact_x
    chain = curve(nodes)
    at_once = _MOST_DISTANCES // (len(nodes) * len(is_exact))
    pieces = np.hstack([_nearest_piece(chain[:, :, chunk], measured) for chunk in chunks(count, at_once)])
    first_node = pieces * count + np.arange(count)
    start, end = (chain.reshape(len(chain), -1).take(node, axis=1) for node in (first_node, first_node + count))
    low, high = (limit.take(first_node) for limit in _reach_of_pieces(chain))
    for x in (start[X], end[X], low, high):
        x[is_exact] = measured.points[X, is_exact, None]

    target, squared_weights, chord = measured.points[:, :, None], measured.squared_weights[:, :, None], end - start
    weighted = squared_weights * chord
    share = clip(_dot(weighted, target - start) / (_dot(weighted, chord) + _NO_LENGTH), 0.0, 1.0)

    def move_along(point: Array, tangent: Array, bend: Array) -> Array:
        """Newton's step in x, on the curve point + move × tangent + move² × bend."""
        pull = squared_weights * (target - point)
        steepness = _dot(squared_weights * tangent, tangent) + _NO_LENGTH
        curvature = np.maximum(steepness - 2 * _dot(pull, bend), _LEAST_CURVATURE * steepness)
        return _dot(pull, tangent) / curvature

    # The piece's ends and one point between them give the curve's bend. A second point then gives its very tangent.
    width = np.maximum(chord[X], _WIDEST_STEP)
    inside = clip(share, _CLEAR_OF_ENDS, 1 - _CLEAR_OF_ENDS)
    first = curve(start[X] + inside * chord[X])
    slope_before = (first - start) / (inside * width)
    bend = ((end - first) / ((1 - inside) * width) - slope_before) / width
    move = move_along(first, slope_before + inside * width * bend, bend)
    move = np.copysign(np.fmax(np.abs(move), _LEAST_MOVE * width), move)
    second = curve(clip(first[X] + move, low, high))
    move = second[X] - first[X] + _NO_LENGTH
    tangent = (second - first) / move + move * bend
    move = clip(move_along(second, tangent, bend), low - second[X], high - second[X])
    nearest = second + move * (tangent + move * bend)

    is_step = (chord[X] < _WIDEST_STEP) & ~is_exact[:, None]
    if is_step.any():
        nearest, tangent = np.where(is_step, start + share * chord, nearest), np.where(is_step, chord, tangent)
    return Nearest(target - nearest, tangent)


def _reach_of_pieces(chain: Array) -> tuple[Array, Array]:
    """The least and the greatest x to which a row may slide from each piece.

    The nearest point of the curve may lie just beyond the nearest piece. So that takes in the pieces on either side,
    unless a corner lies between, or the curve has no answer there.
    """
    x = chain[X]
    is_smooth = (np.diff(x, axis=0) >= _WIDEST_STEP) & np.isfinite(chain[0, 1:] + chain[0, :-1])
    low, high = x[:-1].copy(), x[1:].copy()
    np.copyto(low[1:], x[:-2], where=is_smooth[:-1] & is_smooth[1:])
    np.copyto(high[:-1], x[2:], where=is_smooth[:-1] & is_smooth[1:])
    return low, high


def _nearest_piece(chain: Array, measured: Measured) -> Array:
    """The number of the nearest piece, of shape (rows, candidates).

    Each distance is multiplied out, so that the sums over coordinates are matrix products. These are the largest
    arrays of such a fit, and so are worked on in place.
    """
    coordinates, _, candidates = chain.shape
    by_candidate = chain.transpose(0, 2, 1)
    start = by_candidate[:, :, :-1].reshape(coordinates, -1)
    chord = np.diff(by_candidate, axis=2).reshape(coordinates, -1)
    of_rows = np.concatenate([measured.squared_weights * measured.points, measured.squared_weights]).T

    along = of_rows @ np.concatenate([chord, -start * chord])
    length = measured.squared_weights.T @ (chord**2 + _NO_LENGTH)
    share = along / length
    share.clip(0, 1, out=share)

    # distance² = |row − start|² + share (share × length − 2 along), but for a term that all pieces have in common.
    distance = length
    distance *= share
    distance -= along
    distance -= along
    distance *= share
    distance += of_rows @ np.concatenate([-2 * start, start**2])
    if np.isnan(chain).any():  # the curve has no answer along some of its length
        distance[np.isnan(distance)] = np.inf
    return distance.reshape(len(of_rows), candidates, -1).argmin(axis=2)


def changes_of_offsets(curve: Curve, corners: Array, measured: Measured, offsets: Array) -> Array:
    """How the offsets change from each of some candidates to its probes, of shape (coordinates, rows, points, probes).

    Parameters
    ----------
    curve : callable
        For candidates of shape (points, 3 + probes): each point three times, and then its probes.
    corners : array of shape (corners, points, 3 + probes)
        The x of their corners.
    measured : Measured
    offsets : array of shape (coordinates, rows, points)
        As `nearest_points` found them.
    """
    can_slide, squared_weights = ~measured.has_exact_x[:, None, None], measured.squared_weights[:, :, None]
    x = measured.points[X, :, None] - offsets[X]
    moves = _carried_along(x, corners)
    moves[:, :, 0], moves[:, :, 1] = -_WIDEST_STEP, _WIDEST_STEP  # for the tangent, which so runs up any jump
    points = curve(clip(x[:, :, None] + moves * can_slide, 0.0, 1.0))

    # A row can slide only at right angles to its offset. That is along the tangent, unless it is caught on a corner.
    tangent, pull = points[..., 1] - points[..., 0], squared_weights * offsets
    tangent -= offsets * (_dot(pull, tangent) / (_dot(pull, offsets) + _ON_CURVE))
    weighted = squared_weights * tangent
    weighted /= _dot(weighted, tangent) + _NO_LENGTH
    changes = points[..., 2:3] - points[..., 3:]
    changes -= tangent[..., None] * np.einsum("crp,crpk->rpk", weighted, changes)
    return changes


def _carried_along(x: Array, corners: Array) -> Array:
    """How far the rows' points move as the corners do, if each keeps its share of the way from one corner to the next.

    So no point changes sides at a corner. The result has the shape (rows, points, candidates of each).
    """
    corners = np.sort(corners.clip(0, 1), axis=0).transpose(1, 0, 2)
    ends = np.pad(corners[:, :, 0], ((0, 0), (1, 1)), constant_values=(0, 1))
    passed = clip((x.T[:, :, None] - ends[:, None, :-1]) / (np.diff(ends)[:, None] + _NO_LENGTH), 0.0, 1.0)
    return (-np.diff(passed) @ (corners - corners[:, :, :1])).transpose(1, 0, 2)


def _dot(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=0)
