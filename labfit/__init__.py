"""Fit Biot models to P- and S-wave velocity against water saturation."""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import FitError, InputError
from .version import __version__ as __version__

if TYPE_CHECKING:
    from . import physics
    from .api import Fit, Results, Study, fit, load_results, predict, run, run_study
    from .fitting.any_model import fit_model
    from .inputs.sample import load_sample
    from .models.declaration import Parameter, model

# Imported on first use: lmfit alone takes over a second, which `labfit --help` should not.
_HOMES = {
    **dict.fromkeys(["Fit", "Results", "Study", "fit", "load_results", "predict", "run", "run_study"], "api"),
    "fit_model": "fitting.any_model",
    "load_sample": "inputs.sample",
    "Parameter": "models.declaration",
    "model": "models.declaration",
}

__all__ = [
    "Fit",
    "FitError",
    "InputError",
    "Parameter",
    "Results",
    "Study",
    "fit",
    "fit_model",
    "load_results",
    "load_sample",
    "model",
    "physics",
    "predict",
    "run",
    "run_study",
]


def __getattr__(name: str) -> Any:
    if name == "physics":
        return importlib.import_module(".physics", __name__)
    if name in _HOMES:
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module 'labfit' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
