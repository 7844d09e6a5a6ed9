"""Lets any function stand in for one that takes arrays of candidates."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from .problem import Array, Values, shape_of

_CHECKS_AT_FIRST = 8  # of the first batch's candidates, so that most unfit functions never mislead at all


class Batched:
    """Evaluates many candidates in one call, for as long as that agrees with evaluating them one at a time.

    A function may take arrays and still mix its candidates up, and only in some region, as `if np.any(x > 5)` does.
    No trial beforehand can show that. So in every batch the best candidate and one at random are evaluated alone too,
    and after any difference the candidates are looped over for good.

    Parameters
    ----------
    together : callable
        Takes arrays of candidates, and returns the data along its first axis and the candidates along the others.
    alone : callable
        Takes one candidate's floats, and returns the data.
    rounding : float
        A difference between the two that is too small to matter.

    Attributes
    ----------
    has_failed : bool
        Whether a difference showed only after earlier batches had been believed. A search should then start again.
    """

    def __init__(self, together: Callable[[Values], Array], alone: Callable[[Values], Array], rounding: float) -> None:
        self._together, self._alone, self._rounding = together, alone, rounding
        self._rng = np.random.default_rng(0)
        self._takes_arrays = True
        self._was_believed = False
        self.has_failed = False

    @property
    def is_believed(self) -> bool:
        """Whether it has shown that it takes arrays of candidates, and has not been caught out since."""
        return self._was_believed and self._takes_arrays

    def __call__(self, values: Values) -> Array:
        shape = shape_of(values)
        count = math.prod(shape)
        columns = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items()}

        def alone(i: int) -> Array:
            return self._alone({name: column[i] for name, column in columns.items()})

        if count > 1 and self._takes_arrays:
            batch = self._try_together(values)
            if batch is not None and batch.shape[1:] == shape and self._agrees(batch.reshape(-1, count), alone):
                self._was_believed = True
                return batch
            self._takes_arrays = False
            self.has_failed = self._was_believed and batch is not None
        return np.stack([alone(i) for i in range(count)], axis=-1).reshape(-1, *shape)

    def _try_together(self, values: Values) -> Array | None:
        try:
            return self._together({name: np.array(value) for name, value in values.items()})  # copies, to be changed
        except Exception:  # if a single candidate raises it too, the loop passes it on
            return None

    def _agrees(self, batch: Array, alone: Callable[[int], Array]) -> bool:
        count = batch.shape[1]
        cost = np.einsum("ij,ij->j", batch, batch)
        best = int(np.where(np.isnan(cost), np.inf, cost).argmin())
        at_random = self._rng.integers(count, size=1 if self._was_believed else _CHECKS_AT_FIRST)
        for i in {best, *at_random.tolist()}:
            expected = alone(i)
            if expected.shape != batch[:, i].shape:
                return False
            is_close = np.abs(batch[:, i] - expected) <= self._rounding + 1e-9 * np.abs(expected)
            both_impossible = not (np.isfinite(expected).all() or np.isfinite(batch[:, i]).all())
            if not (is_close.all() or both_impossible):
                return False
        return True


def batch_failures(functions: Iterable[Batched]) -> int:
    """How many of them have been caught mixing up candidates, after a search had believed them."""
    return sum(function.has_failed for function in functions)
