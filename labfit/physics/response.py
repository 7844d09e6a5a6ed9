"""What a model predicts. Every observable is derived from it."""

from typing import NamedTuple

from .types import Real


class Response(NamedTuple):
    """A rock's response to waves, in SI. The arrays broadcast against each other."""

    vp: Real
    vs: Real
    density: Real  # of the whole rock with its fluids
    inverse_qp: Real = 0.0  # a plain zero if the model has no attenuation
