"""Where a fit may be tight and still not be what it seems."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..fitting.estimate import Estimate
from ..inputs import units
from ..models.setup import Setup
from ..physics import biot, elastic
from .records import ParameterRecord, SeriesRecord
from .wording import figures, hertz, sentence, spoken, value_text

LEAST_LITERAL_FRACTION = 0.7


def on_physics(
    setup: Setup, record: SeriesRecord, parameters: Mapping[str, ParameterRecord], fit: Estimate
) -> Iterator[str]:
    """`parameters` are this setup's, under their plain names."""
    sample = setup.sample
    yield from _frame_departs(setup, record, parameters, fit)

    for name, axis in setup.axes.items():
        declared, own = setup.model.parameters[name], parameters[name]
        narrowed = {axis.low, axis.high} - {declared.min, declared.max}
        if own.value in narrowed and own.status != "undetermined" and not own.flat:
            yield sentence(
                f"{spoken(name)} is pressed against a bound of {value_text(own)} that is not a physical one, "
                "which may distort the other parameters: widen it under 'parameters:'"
            )

    locked = "kappa" not in setup.axes and math.isinf(setup.fixed.get("kappa", math.inf))
    if not locked and sample.frequency and sample.permeability:
        critical = biot.characteristic_frequency(
            porosity=sample.porosity,
            permeability=sample.permeability,
            viscosity=sample.liquid.viscosity or 1e-3,
            rho_liquid=sample.liquid.density,
        )
        if sample.frequency < critical:
            assumed = "" if sample.liquid.viscosity else " for a liquid of 1 cP"
            yield (
                f"A high-frequency theory is used at {hertz(sample.frequency)}, "
                "below Biot's characteristic frequency of "
                f"{hertz(critical)}{assumed}. There the fluid is locked to the frame (κ = ∞, or 'theory: gassmann')."
            )

    fraction = parameters.get("connected_fraction")
    if fraction and fraction.value < LEAST_LITERAL_FRACTION and (fraction.interval or fraction.flat or (0, 0))[1] < 1:
        permeable = (
            f" in a rock of {units.PERMEABILITY.show(sample.permeability)}"
            if sample.permeability and sample.permeability > 1e-15
            else ""
        )
        yield (
            f"A connected fraction of {value_text(fraction)} is too low to be "
            f"literal{permeable}. It probably stands in for "
            "stiffening that the model lacks; compare 'wet-frame' and the other theories."
        )
    if fit.intervals and setup.frame == "dry-point" and any(p.derived for p in parameters.values()):
        yield "With 'frame: dry-point' the intervals ignore the dry point's own error, so they are too narrow."


def _frame_departs(
    setup: Setup, record: SeriesRecord, parameters: Mapping[str, ParameterRecord], fit: Estimate
) -> Iterator[str]:
    dry = setup.dry
    if dry.vp is None or dry.vs is None or fit.noise.freedom == 0:
        return
    error_vp, error_vs = (_scatter(setup, record, wave) for wave in ("vp", "vs"))
    rock = setup.rock({name: parameter.value for name, parameter in parameters.items() if not parameter.derived})
    measured = dry.moduli({}, rock.connected_porosity, rock.kappa)
    shear_error = 2 * dry.rho_bulk * dry.vs * error_vs
    errors = np.hypot(2 * dry.rho_bulk * dry.vp * error_vp, 4 / 3 * shear_error), shear_error
    # The gas stiffens the "dry" rock a little, and the dry point's formula leaves that out.
    gas = abs(elastic.moduli(record.curve.vp[0], record.curve.vs[0], dry.rho_bulk).bulk - record.k_dry)
    for name, value, error, slack in zip(("k_dry", "mu_dry"), measured, errors, (gas, 0.0), strict=True):
        fitted = parameters[name].value
        allowed = math.sqrt(fit.noise.threshold()) * error + slack
        if name in setup.axes and not parameters[name].flat and abs(fitted - value) > max(allowed, 0.01 * value):
            digits = 2 + (figures(fitted / 1e9, 2) == figures(value / 1e9, 2) or value >= 1e10)
            yield (
                f"The fitted frame departs from the dry measurement by more than the noise allows: {spoken(name)} is "
                f"{figures(fitted / 1e9, digits)} GPa against {figures(value / 1e9, digits)}. "
                "It is making up for what the model lacks."
            )


def _scatter(setup: Setup, record: SeriesRecord, wave: str) -> float:
    """The measurements' own noise. Differences between neighbouring residuals leave a wrong model's trend out."""
    sample = setup.sample
    residuals = getattr(sample, wave) - np.array(record.predicted["vp" if wave == "vp" else "vs"])
    used = setup.included & np.isfinite(residuals)
    if wave in sample.errors and used.any():
        return float(np.median(sample.errors[wave][used]))
    if used.sum() < 3:
        return 0.01 * (getattr(setup.dry, wave) or 0.0)
    in_order = residuals[used][np.lexsort((residuals[used], sample.sw[used]))]
    return float(np.sqrt(np.mean(np.diff(in_order) ** 2) / 2))
