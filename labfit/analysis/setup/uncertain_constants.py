"""Which constants a fit varies about their stated values, and which of those the samples of a joint fit share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...fitting.free_parameter import FreeParameter
from ...models.rock_model import RockModel
from ...quantities.constants import CONSTANTS, TYPICAL, TYPICAL_SW_ERROR
from ...quantities.notes import Note
from ...quantities.observables import OBSERVABLES, VELOCITIES
from ...sample.sample import Sample, errors_of_sw
from .other_constants import constant_of

_REACH = 10  # standard deviations, to which a constant is bounded
_LEAST_SHARE = 0.01  # of a positive constant's value, below which it may not fall
_AS_GOOD_AS_EXACT = 1e-7  # a deviation, as a share of its value. A smaller one would be lost in rounding


def deviations_under(setting: str, sample: Sample) -> dict[str, float]:
    """The standard deviation of each uncertain constant, by the setting `constants`."""
    if setting == "exact":
        return {}
    constants, deviations = sample.constants, dict(sample.uncertainties)
    if setting == "typical":
        deviations = {name: float(error.of(constants[name])) for name, error in TYPICAL.items()} | deviations
    return {
        name: deviations[name]
        for name, value in constants.items()
        if deviations.get(name, 0.0) > _AS_GOOD_AS_EXACT * abs(value)
    }


def lacks_sw_errors(model: RockModel) -> bool:
    """Whether a typical error would apply to some Sw, since none is stated."""
    is_between_ends = errors_of_sw(model.sample.sw[model.included], 1.0) > 0
    return "sw" not in model.errors and "sw" not in model.sample.uncertainties and bool(is_between_ends.any())


def with_uncertainties(model: RockModel, setting: str) -> RockModel:
    """The model with a prior on each uncertain constant, and under `constants: typical` with errors in Sw."""
    if setting == "typical" and lacks_sw_errors(model):
        model = replace(model, errors={**model.errors, "sw": errors_of_sw(model.sample.sw, TYPICAL_SW_ERROR)})
    return with_priors(model, deviations_under(setting, model.sample))


def with_priors(model: RockModel, deviations: Mapping[str, float]) -> RockModel:
    """The model with a parameter for each of these constants that bears on it."""
    free, notes = dict(model.free), list(model.notes)
    for constant, deviation in deviations.items():
        name = model.name_of_constant(constant)
        reason = _why_no_prior(model, constant)
        if reason:
            text = f"The ± of the {CONSTANTS[constant].noun} is not used: {reason}."
            notes.append(Note("uncertainty-not-used", text, place=name))
        elif reason is None and name not in model.fixed:
            free[name] = _with_prior(model, constant, deviation)
    return replace(model, free=free, notes=tuple(notes))


def _why_no_prior(model: RockModel, constant: str) -> str | None:
    """None if it gets one, and empty if its ± is used in another way or needs no word."""
    section, _, key = constant.partition("_")
    if section == "delay" and "length" not in model.sample.plug:
        return "that needs the plug's length. Add 'plug: {length: ...}'"
    if section == "calibration" and set(model.sample.waves).isdisjoint(VELOCITIES) and not model.sample.dry:
        return "no velocity was measured" if constant in model.sample.uncertainties else ""
    is_a_row = section == "dry" and model.frame.fits_dry_point and key in model.observables
    if not is_a_row:
        return None
    if key in model.errors:
        return ""
    return (
        f"under 'frame: fit' it is one more row, as noisy as the other {OBSERVABLES[key].label}. "
        f"State their error too, with 'errors: {{{key}: ...}}'"
    )


def _with_prior(model: RockModel, constant: str, deviation: float) -> FreeParameter:
    name = model.name_of_constant(constant)
    value, quantity = model.constants[name], constant_of(constant, model.sample).quantity
    least = min(quantity.low, value)
    if least >= 0:
        least = max(least, _LEAST_SHARE * value)
    low, high = max(value - _REACH * deviation, least), min(value + _REACH * deviation, max(quantity.high, value))
    return FreeParameter(name, low, high, start=value, deviation=deviation)


def names_in_common(models: Sequence[RockModel], shared: Sequence[str]) -> dict[tuple[str, str], str]:
    """What a joint fit calls each uncertain constant, by the sample's id and the model's name for it.

    One that all the samples have in common keeps its plain name. Any other is named after the first that has it.
    """
    names = {}
    for model in models:
        for name in model.with_prior:
            owners = [other for other in models if _is_one_error(name, model, other, shared)]
            names[model.sample.id, name] = name if len(owners) == len(models) else f"{owners[0].sample.id}.{name}"
    return names


def _is_one_error(name: str, model: RockModel, other: RockModel, shared: Sequence[str]) -> bool:
    """It is, if it is stated alike, and is of one plug or of one file's fluids and apparatus."""
    if other.free.get(name) != model.free[name]:
        return False
    first, second = model.sample, other.sample
    if first is second or name in shared:
        return True
    is_one_file = first.plug_id is not None and first.checksums == second.checksums
    if is_one_file and not CONSTANTS[model.constant_by_name[name]].is_of_plug:
        return True
    is_one_plug = is_one_file and first.plug_id == second.plug_id
    return is_one_plug or not model.frame.parameters.keys().isdisjoint(shared)  # only one plug has one frame
