"""The types of the physics' arguments and results: a number, or an array of numbers that broadcasts."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    # A result is an array wherever an argument is one. A union cannot say so, and a type checker would then refuse to
    # index any result.
    Real: TypeAlias = Any
    Complex: TypeAlias = Any
else:
    # What help() shows.
    Real = float | np.ndarray
    Complex = complex | np.ndarray
