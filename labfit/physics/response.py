"""What a model predicts. Every observable is derived from it."""

from typing import NamedTuple

from .types import Real


class Response(NamedTuple):
    """A rock's response to waves, in SI. The arrays broadcast against each other."""

    vp: Real
    vs: Real
    # Of the whole rock with its fluids, as a laboratory uses it. At a finite κ less than that moves with the wave, so
    # density × vs² is then the apparent shear modulus, and a little above the frame's.
    density: Real
    inverse_qp: Real  # a plain zero if the model has no attenuation
