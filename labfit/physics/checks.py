"""Refuses arguments that are impossible in SI. The searches call the unchecked functions, for speed."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ..errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

_LIMITS = {
    name: limits
    for names, limits in {
        "sw sw_onset sw_end porosity disconnected crack_fraction irreducible salinity": (0, 1, "a fraction"),
        "k_dry k_solid k_mineral mu_mineral k_liquid k_saturated p_modulus": (1e4, 2e12, "in Pa"),
        "k_fluid k_gas": (1e2, 1e11, "in Pa"),
        "mu_dry": (1e4, 2e12, "in Pa"),
        "rho rho_bulk rho_mineral rho_liquid rho_surface": (100, 25_000, "in kg/m3"),
        "rho_fluid rho_gas": (0, 25_000, "in kg/m3"),
        "vp vs vs_dry vs_wet": (20, 20_000, "in m/s"),
        "kappa": (1, np.inf, "a pure number"),
        "permeability": (1e-26, 1e-6, "in m2"),
        "pressure": (1e3, 1e9, "in Pa"),
        "temperature": (250, 1000, "in K"),
        "frequency": (1e-12, 1e15, "in Hz"),
        "patch_radius": (1e-12, 1e4, "in m"),
        "viscosity viscosity_liquid viscosity_gas": (1e-7, 1e7, "in Pa s"),
    }.items()
    for name in names.split()
}


def _as_floats(value: Any, function: str, name: str) -> Any:
    if value is None:  # which numpy would make NaN
        raise InputError(f"{function}: {name} is None. Give a number, or NaN for a missing value.")
    if np.ma.isMaskedArray(value):
        return np.ma.filled(value.astype(float), np.nan)
    return np.asarray(value, float)


def checked(function: Callable[P, T]) -> Callable[P, T]:
    """The function, refusing impossible arguments. NaN marks a missing value, and gives NaN in its place."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        bound = signature.bind(*args, **kwargs)
        has_gaps = False
        for name in bound.arguments.keys() & _LIMITS.keys():
            low, high, unit = _LIMITS[name]
            values = _as_floats(bound.arguments[name], function.__name__, name)
            has_gaps = has_gaps or bool(np.isnan(values).any())
            bad = (values < low) | (values > high)
            if name == "mu_dry":
                bad &= values != 0  # the P-only method
            if bad.any():
                raise InputError(
                    f"{function.__name__}: {name} = {values[bad].flat[0]:g} is impossible. "
                    f"It is {unit}, from {low:g} to {high:g}."
                )
            bound.arguments[name] = values[()]
        with np.errstate(invalid="ignore" if has_gaps else None):
            return function(*bound.args, **bound.kwargs)

    call.__module__ = "labfit.physics"  # where pickle finds it
    return call
