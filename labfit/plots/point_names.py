"""Names beside the points of a plot, wherever there is room for them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .canvas import CM_PER_INCH, Axes, shortened

_LONGEST_NAME = 12  # characters
_NAME_SIZE = 5  # points
_NAME_WIDTH, _NAME_HEIGHT = 0.115, 0.2  # cm, of one character


class Named(NamedTuple):
    """Some points that share a name, which may be empty."""

    name: str
    colour: str
    points: NDArray[np.float64]  # a row of x and y for each, in the order in which they are tried


def name_points(axes: Axes, groups: Sequence[Named], level_line: float | None = None) -> None:
    """Writes each name once, clear of the points, the other names and any line at this y. The first have the pick."""
    size = axes.get_position().size * axes.figure.get_size_inches() * CM_PER_INCH

    def in_cm(points: NDArray[np.float64]) -> NDArray[np.float64]:
        return (axes.transData - axes.transAxes).transform(points) * size

    every_point = np.vstack([in_cm(group.points) for group in groups])
    line = np.nan if level_line is None else in_cm(np.array([[axes.get_xlim()[0], level_line]]))[0, 1]
    taken: list[tuple[NDArray[np.float64], NDArray[np.float64]]] = []  # the middle and half the size of each name
    written = {""}
    for name, colour, points in groups:
        text = shortened(name, _LONGEST_NAME)
        half = np.array([_NAME_WIDTH * len(text), _NAME_HEIGHT]) / 2
        beside = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)]) * (half + _NAME_HEIGHT / 2)
        for middle in (point + step for point in in_cm(points) for step in beside):
            if name in written:
                break
            is_inside = (middle >= half).all() and (middle + half <= size).all()
            covers_point = (np.abs(every_point - middle) < half + _NAME_HEIGHT / 4).all(axis=1).any()
            covers_name = any((np.abs(middle - other) < half + its_half).all() for other, its_half in taken)
            if is_inside and not covers_point and not covers_name and not abs(middle[1] - line) < half[1]:
                look = {"color": colour, "fontsize": _NAME_SIZE, "ha": "center", "va": "center_baseline"}
                axes.text(*(middle / size), text, transform=axes.transAxes, **look)
                taken.append((middle, half))
                written.add(name)
