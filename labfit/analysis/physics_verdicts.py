"""Where a fit may be tight and still not be what it seems."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..fitting.estimate import Estimate
from ..inputs import units
from ..models.declaration import FRAME
from ..physics import biot, elastic
from ..results.records import ParameterRecord, SeriesRecord
from ..results.wording import decimals, figures, hertz, sentence, spoken, value_text
from ..words import listed
from .setup import Setup

LEAST_LITERAL_FRACTION = 0.7
REAL_POISSON_RATIOS = (-0.25, 0.45)  # of dry rock. Cracks take it a little below zero, as Spirit River's −0.09 shows
_POISSON_DOUBT = 0.1  # how far a guessed ratio may well be off


def on_physics(
    setup: Setup, record: SeriesRecord, parameters: Mapping[str, ParameterRecord], fit: Estimate
) -> Iterator[str]:
    """`parameters` are this setup's, under their plain names."""
    sample = setup.sample
    poisson = float(elastic.poisson_ratio(record.k_dry, record.mu_dry))
    frame_is_real = REAL_POISSON_RATIOS[0] <= poisson <= REAL_POISSON_RATIOS[1]
    if not frame_is_real:
        yield _unreal_frame(setup, poisson)
    if any(parameter.from_poisson_ratio for parameter in parameters.values()):
        yield _guessed_frame(setup, parameters)
    yield from _frame_departs(setup, record, parameters, fit)
    for name in setup.axes:
        if frame_is_real or name not in FRAME:  # a wider bound would only make an unreal frame more so
            yield from _pressed(setup, name, parameters[name])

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
                f"{hertz(critical)}{assumed}. There the fluid is locked to the frame "
                "(κ = ∞, or the setting 'theory: gassmann')."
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


def _unreal_frame(setup: Setup, poisson: float) -> str:
    cure = "Check the dry velocities, and any k_dry and mu_dry that are given."
    if FRAME.keys() & setup.axes.keys() and not setup.dry.measured:
        cure = "It is making up for the wrong model or fluids. Hold it with a measured 'dry: {vp: ..., vs: ...}'."
    return (
        f"The frame has a dry Poisson's ratio of {decimals(poisson, 2)}, which no real rock has, so neither its moduli "
        f"nor the other parameters can be taken literally. {cure}"
    )


def _guessed_frame(setup: Setup, parameters: Mapping[str, ParameterRecord]) -> str:
    """The data fix one wave's modulus. The ratio alone says how much of that is bulk, and how much shear."""
    stated = setup.dry.poisson_ratio or 0.0
    ratios = np.clip([stated - _POISSON_DOUBT, stated, stated + _POISSON_DOUBT], -0.95, 0.497)
    shear_over_bulk = elastic.shear_over_bulk(ratios)
    bulk = 1 / shear_over_bulk if "vs" in setup.dry.measured else 1 / (1 + 4 / 3 * shear_over_bulk)
    moves = [
        f"{spoken(name)} by about {5 * round(20 * np.ptp(modulus) / modulus[1])} %"
        for name, modulus in (("k_dry", bulk), ("mu_dry", bulk * shear_over_bulk))
        if (name in setup.axes or parameters[name].derived) and np.ptp(modulus) > 0.05 * modulus[1]
    ]
    effect = f" A ratio from {ratios[0]:.2g} to {ratios[2]:.2g} would move {listed(moves)}." if moves else ""
    return (
        f"The frame rests on the stated Poisson's ratio of {stated:g}, not on a measurement of both waves, and no "
        f"interval allows for that.{effect}"
    )


def _pressed(setup: Setup, name: str, parameter: ParameterRecord) -> Iterator[str]:
    axis, declared, sample = setup.axes[name], setup.model.parameters[name], setup.sample
    if parameter.value not in {axis.low, axis.high} - {declared.min, declared.max}:
        return
    if parameter.status == "undetermined" or parameter.flat:
        return
    stiffest = {"k_dry": (1 - sample.porosity) * sample.mineral.bulk_modulus, "mu_dry": sample.mineral.shear_modulus}
    partners = [
        other for other, own in setup.model.parameters.items() if name == own.at_least or other == declared.at_least
    ]
    if parameter.value == stiffest.get(name):
        yield sentence(f"{spoken(name)} is as high as the mineral allows: check the mineral and the porosity")
    elif any(setup.fixed.get(other) == parameter.value for other in partners):
        yield sentence(
            f"{spoken(name)} is pressed against the fixed value of {listed(partners)}, which it may not pass"
        )
    else:
        side = "min" if parameter.value == axis.low else "max"
        yield sentence(
            f"{spoken(name)} is pressed against a bound of {value_text(parameter)} that is not a physical one, "
            f"which may distort the other parameters: widen it with --set {name}.{side}=..., or in the spec"
        )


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
