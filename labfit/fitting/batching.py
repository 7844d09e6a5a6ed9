"""Lets any function stand in for one that takes arrays of candidates."""

import warnings
from collections.abc import Callable

import numpy as np

from .problem import Array, Values


def batched(
    together: Callable[[Values], Array], alone: Callable[[Values], Array], probe: Values
) -> Callable[[Values], Array]:
    """`together` if it agrees with `alone` on the candidates in `probe`, else a loop over `alone`.

    Both return the data along their first axis; `alone` takes floats.
    """

    def looped(values: Values) -> Array:
        arrays = np.broadcast_arrays(*values.values())
        if not arrays:
            return alone({})
        columns = [alone(dict(zip(values, row, strict=True))) for row in zip(*(a.ravel() for a in arrays), strict=True)]
        return np.stack(columns, axis=-1).reshape(-1, *arrays[0].shape)

    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = looped(probe)
        try:
            found = together(probe)
            agrees = found.shape == expected.shape and np.allclose(found, expected, rtol=1e-10, atol=0, equal_nan=True)
        except Exception:  # whatever it is, the loop above has shown that single candidates work
            agrees = False
    return together if agrees and np.isfinite(expected).any() else looped
