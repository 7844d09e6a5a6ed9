"""The minima that a search has found so far."""

from typing import NamedTuple

import numpy as np

from .problem import Array

_SAME_COST = 1e-5  # minima whose costs differ by less than this share are taken for one


class Minima(NamedTuple):
    """Points, and the cost of each."""

    points: Array
    cost: Array

    def take(self, which: Array | slice) -> "Minima":
        return Minima(self.points[which], self.cost[which])


def joined(*groups: Minima) -> Minima:
    """All the minima, in the order given."""
    return Minima(np.vstack([group.points for group in groups]), np.concatenate([group.cost for group in groups]))


def distinct(*groups: Minima) -> Minima:
    """The possible minima, best first, without those that repeat the cost of a better one."""
    minima = joined(*groups)
    minima = minima.take(np.argsort(minima.cost, kind="stable")[: np.isfinite(minima.cost).sum()])
    return minima.take(np.diff(minima.cost, prepend=-np.inf) > _SAME_COST * minima.cost)
