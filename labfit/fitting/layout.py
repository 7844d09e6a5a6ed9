"""Which parameters touch which residuals, and the linear algebra of a step that makes use of that.

A sample's own parameters touch only its own rows. So one probe can step a parameter of every sample at once, and a
step's matrix has a small block for each sample. Only the shared parameters tie the blocks together.

Slopes have the shape (points, probes, data). What else has a value for each parameter has those along its last axis.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def _solve(matrix: Array, columns: Array) -> Array:
    try:
        return np.linalg.solve(matrix, columns)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(np.nan_to_num(matrix, posinf=0.0, neginf=0.0)) @ columns


class Dense:
    """Any parameter may touch any residual: there is a probe for each, and one block."""

    def __init__(self, count: int) -> None:
        self.identity = np.eye(count)  # of a block
        self.probes = np.eye(count)  # a row for each, with 1 for the parameters that it steps

    def in_blocks(self, by_parameter: Array) -> Array:
        """A value for each parameter, as one for each row of the blocks."""
        return by_parameter

    def along_slopes(self, by_parameter: Array) -> Array:
        """The same, to broadcast against the slopes."""
        return by_parameter[:, :, None]

    def least_in_block(self, by_parameter: Array) -> Array:
        """For each parameter, the least value among those that it is solved with."""
        return by_parameter.min(axis=-1, keepdims=True)

    def gradient(self, slopes: Array, residuals: Array) -> Array:
        """Jᵀr, for residuals of shape (points, trials, data)."""
        return residuals @ slopes.transpose(0, 2, 1)

    def foreseen(self, slopes: Array, steps: Array) -> Array:
        """Js, for steps of shape (points, trials, parameters)."""
        return steps @ slopes

    def curvature(self, slopes: Array) -> tuple[Array, Array]:
        """The blocks of JᵀJ, and its diagonal."""
        blocks = slopes @ slopes.transpose(0, 2, 1)
        return blocks, blocks.diagonal(axis1=1, axis2=2)

    def solve(self, blocks: Array, pull: Array) -> Array:
        """The step for which matrix @ step = pull."""
        return _solve(blocks, pull[..., None])[..., 0]


class InParts(Dense):
    """A block for each part: the rows and columns of the whole matrix for the shared parameters, and then for its own.

    Parameters
    ----------
    shared : list of int
    own : list of lists of int
        For each part, the parameters that only it depends on.
    rows : list of lists of int
        For each part, its residuals. Each residual belongs to one.
    """

    def __init__(self, shared: list[int], own: Sequence[list[int]], rows: Sequence[list[int]]) -> None:
        self._shared, self._own = slice(len(shared)), slice(len(shared), None)
        self._columns, self._is_column = _padded([shared + of_part for of_part in own])
        self._rows, self._is_row = _padded(rows)
        self._part_of_row = np.empty(self._is_row.sum(), int)
        self._part_of_row[self._rows[self._is_row]] = self._is_row.nonzero()[0]
        self._part_of, self._probe_of = np.empty((2, len(shared) + sum(map(len, own))), int)  # of each parameter
        parameters = self._columns[self._is_column]
        self._part_of[parameters], self._probe_of[parameters] = self._is_column.nonzero()

        self.identity = np.eye(self._columns.shape[1])
        self.probes = self.identity[:, self._probe_of]

    def in_blocks(self, by_parameter: Array) -> Array:
        return np.where(self._is_column, by_parameter[..., self._columns], False)

    def _by_parameter(self, in_blocks: Array) -> Array:
        return in_blocks[..., self._part_of, self._probe_of]

    def _by_part(self, by_residual: Array) -> Array:
        return by_residual[..., self._rows] * self._is_row

    def along_slopes(self, by_parameter: Array) -> Array:
        return by_parameter[..., self._columns[self._part_of_row].T]

    def least_in_block(self, by_parameter: Array) -> Array:
        values = np.where(self._is_column, by_parameter[..., self._columns], np.inf)
        least = values.min(axis=-1, keepdims=True).repeat(len(self.identity), axis=-1)
        least[..., self._shared] = least.min(axis=-2, keepdims=True)[..., self._shared]
        return self._by_parameter(least)

    def gradient(self, slopes: Array, residuals: Array) -> Array:
        sums = self._by_part(residuals).swapaxes(1, 2) @ self._by_part(slopes).transpose(0, 2, 3, 1)
        sums[..., self._shared] = sums[..., self._shared].sum(axis=1, keepdims=True)
        return self._by_parameter(sums.swapaxes(1, 2))

    def foreseen(self, slopes: Array, steps: Array) -> Array:
        return np.einsum("ipd,itpd->itd", slopes, self.along_slopes(steps))

    def curvature(self, slopes: Array) -> tuple[Array, Array]:
        by_part = self._by_part(slopes).swapaxes(1, 2)
        blocks = by_part @ by_part.swapaxes(2, 3)
        corner = (..., self._shared, self._shared)
        blocks[corner] = blocks[corner].sum(axis=1, keepdims=True)
        return blocks, self._by_parameter(blocks.diagonal(axis1=2, axis2=3))

    def solve(self, blocks: Array, pull: Array) -> Array:
        """Each part's own parameters are eliminated, which leaves equations in the shared ones (Schur's complement)."""
        shared, own = self._shared, self._own
        pull = np.broadcast_to(self.in_blocks(pull), blocks.shape[:-1])
        with_pull = np.concatenate([blocks[..., shared], pull[..., None]], axis=-1)
        padding = ~self._is_column[:, own, None] * self.identity[own, own]
        follows = _solve(blocks[..., own, own] + padding, with_pull[..., own, :])
        left = with_pull[..., 0, shared, :] - (blocks[..., shared, own] @ follows).sum(axis=-3)
        shared_step = _solve(left[..., :-1], left[..., -1:])[..., None, :, :]

        step = np.empty(pull.shape)
        step[..., shared] = shared_step[..., 0]
        step[..., own] = follows[..., -1] - (follows[..., :-1] @ shared_step)[..., 0]
        return self._by_parameter(step)


def _padded(lists: Sequence[list[int]]) -> tuple[Array, Array]:
    """The lists as rows of an array that is filled up with zeros, and a mask of what they hold."""
    lengths = np.array([len(items) for items in lists])
    is_held = np.arange(lengths.max()) < lengths[:, None]
    padded = np.zeros(is_held.shape, int)
    padded[is_held] = np.concatenate(lists)
    return padded, is_held
