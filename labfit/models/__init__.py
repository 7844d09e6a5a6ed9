"""What a model is: its declaration, the rock that it is given, and its form as an lmfit.Model."""

from . import builtin  # noqa: F401 - declares the models
