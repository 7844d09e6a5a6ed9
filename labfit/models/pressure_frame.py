"""The frame under `frame: pressure`: its five parameters, and where they are searched."""

from collections.abc import Mapping

import numpy as np

from ..fitting.axis import Axis
from ..fitting.problem import Array
from ..physics import elastic
from ..physics.types import Real
from ..sample.sample import Sample
from .declaration import PRESSURE_LAW
from .frame import DryPoint, modulus_axis, rough_frame

OF_SHEAR = ("mu_limit", "mu_softening")
_MODULUS_OF = {"k_limit": "k_dry", "k_softening": "k_dry", "mu_limit": "mu_dry", "mu_softening": "mu_dry"}
_SOFTENING_STARTS = (0.1, 10.0)  # the least and the most
_USUAL_SOFTENING = 0.5


def whole_law(values: Mapping[str, Real], dry: DryPoint) -> dict[str, Real]:
    """All five parameters. Where those of μ are not among the values, the dry Poisson's ratio holds at any pressure."""
    law = {name: values[name] for name in PRESSURE_LAW if name in values}
    law.setdefault("mu_softening", law["k_softening"])
    if "mu_limit" not in law:
        law["mu_limit"] = law["k_limit"] * elastic.shear_over_bulk(dry.any_poisson_ratio)
    return law


def moduli_at(law: Mapping[str, Real], pressure: Real) -> elastic.Moduli:
    """Kdry and μ in Pa at an effective pressure."""

    def modulus(limit: str, softening: str) -> Real:
        return elastic.modulus_under_pressure(
            pressure, limit=law[limit], softening=law[softening], closing_pressure=law["closing_pressure"]
        )

    return elastic.Moduli(modulus("k_limit", "k_softening"), modulus(*OF_SHEAR))


def law_axis(name: str, sample: Sample, dry: DryPoint, included: Array) -> Axis:
    """Where one of the five is searched. The starts come from the rows at the highest and at the lowest pressure."""
    parameter = PRESSURE_LAW[name]
    if name == "closing_pressure":
        return Axis(name, parameter.min, parameter.max, parameter.scale)
    modulus, pressure = _MODULUS_OF[name], sample.conditions.get("effective_pressure", np.zeros(len(included)))
    pressed, loose = (
        rough_frame(sample, dry, included & (pressure == end))[modulus]
        for end in (pressure[included].max(), pressure[included].min())
    )
    if name.endswith("_limit"):
        return modulus_axis(name, modulus, pressed, sample)
    softening = 2 * (pressed / loose - 1)  # about half of it has gone at the lowest pressure of a usual series
    start = float(np.clip(np.nan_to_num(softening, nan=_USUAL_SOFTENING), *_SOFTENING_STARTS))
    return Axis(name, parameter.min, parameter.max, start=start)
