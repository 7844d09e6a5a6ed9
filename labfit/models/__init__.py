"""Velocity against saturation: physics wrapped as models, and set up to be fitted to a sample."""

from . import builtin  # noqa: F401 - declares the models
