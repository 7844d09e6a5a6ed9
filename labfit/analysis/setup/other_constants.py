"""A sample with another value for one of its constants, as --set and `vary:` ask."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...errors import InputError
from ...models.constants import with_constants
from ...quantities.constants import CONSTANTS, CONSTANTS_WITH_OIL, Constant
from ...quantities.notation import PLUS_MINUS
from ...quantities.notes import Note
from ...quantities.observables import CONDITIONS
from ...reading.yaml.forms import read_quantity
from ...reading.yaml.settings import Given, Settings, value_of
from ...sample.sample import Sample, fingerprint

_IN_THE_PLUG_S_SUMS = {"porosity", "mineral_density", "liquid_density", "gas_density"}


def with_values_set(sample: Sample, settings: Settings) -> Sample:
    """The sample as if its file had the constants that are among the settings. Raises InputError."""
    given: Mapping[str, Given] = value_of(settings, "values", {})
    if not given:
        return sample
    values = {name: read_constant(name, one, sample) for name, one in given.items()}
    changed = _read_again(sample, values, given) or _replaced(sample, values, given)
    notes = []
    for name, value in values.items():
        constant = constant_of(name, sample)
        if not _has_effect(name, value, sample, changed):
            raise InputError(
                f"{given[name].place()}: this changes nothing in {sample.id}, which makes no use of one "
                f"{constant.noun} for all its rows. Remove it."
            )
        instead = f", in place of {constant.show(sample.constants[name])}" if name in sample.constants else ""
        notes.append(
            Note("constant-set", f"The {constant.noun} is set to {constant.show(value)}{instead}.", "note", name)
        )
    kept = [note for note in changed.notes_found if note.kind != "constant-set" or note.place not in values]
    return replace(changed, notes_found=(*kept, *notes))


def constant_of(name: str, sample: Sample) -> Constant:
    return (CONSTANTS_WITH_OIL if sample.gas.name == "oil" else CONSTANTS)[name]


def read_constant(name: str, given: Given, sample: Sample) -> float:
    """In SI."""
    if PLUS_MINUS.search(str(given.value)):
        raise InputError(f"{given.place()}: give the value alone. It keeps any ± that the sample file has for it.")
    try:
        return read_quantity(given.value, constant_of(name, sample).quantity, None)
    except ValueError as error:
        raise InputError(f"{given.place()}: {error}") from None


def _read_again(sample: Sample, values: Mapping[str, float], given: Mapping[str, Given]) -> Sample | None:
    """None if its cells are gone, as they are from saved results; or if a program has changed it since."""
    read_again = sample._read_again
    if read_again is None:
        return None

    def read(changed: Mapping[str, float]) -> Sample:
        return replace(read_again(changed), id=sample.id, name=sample.name, plug_id=sample.plug_id)

    if fingerprint(read({})) != fingerprint(sample):
        return None
    try:
        changed = read(values)
    except InputError as error:
        raise InputError(f"{next(iter(given.values())).place()}: with this, {error}") from None
    return replace(changed, _read_again=lambda further: read_again({**values, **further}))


def _replaced(sample: Sample, values: Mapping[str, float], given: Mapping[str, Given]) -> Sample:
    """Only a constant that nothing else was worked out from can simply be replaced."""
    dry = dict(sample.dry)
    for name, value in values.items():
        section, key = CONSTANTS[name].keys[0], CONSTANTS[name].keys[-1]
        is_in_sums = name in _IN_THE_PLUG_S_SUMS and not {"vp", "vs"}.issuperset(sample.derived)
        is_in_fillings = section in ("liquid", "gas") and bool(sample.fillings)
        if section == "dry" and key in dry:
            dry[key] = value
        elif not CONSTANTS[name].is_in_rock or is_in_sums or is_in_fillings:
            raise InputError(
                f"{given[name].place()}: what follows from the {CONSTANTS[name].noun} of {sample.id} can be worked out "
                "again only from its sample file. Fit that file instead."
            )
    changed = with_constants(sample, {name: value for name, value in values.items() if name not in sample.conditions})
    for name in values:
        role, key = CONSTANTS[name].keys[0], CONSTANTS[name].keys[-1]
        material = getattr(changed, role) if role in ("mineral", "liquid", "gas") else None
        if material and material.source:
            changed = replace(changed, **{role: replace(material, source=f"{material.source}; {key} as given")})
    return replace(changed, dry=dry, _read_again=None)


def _has_effect(name: str, value: float, before: Sample, after: Sample) -> bool:
    """One that is given its own value again counts as having one."""
    if name in CONDITIONS:
        return name in after.constants and math.isclose(after.constants[name], value)
    known = before.constants | dict(before.fluid_state)
    if CONSTANTS[name].is_in_rock or CONSTANTS[name].keys[0] == "dry" or known.get(name) == value:
        return True
    return _as_models_see_it(before) != _as_models_see_it(after) or _is_of_named_fluid(name, before)


def _is_of_named_fluid(name: str, sample: Sample) -> bool:
    """Whether it is the state or the make-up of a fluid that is worked out from those."""
    key, *inner = CONSTANTS[name].keys
    return any(getattr(sample, role).source for role in ("liquid", "gas") if role == key or not inner)


def _as_models_see_it(sample: Sample) -> list[object]:
    columns = [sample.column(key).tobytes() for key in (*sample.conditions, *sample.waves)]
    return [sample.porosity, sample.mineral, sample.every_filling, *columns]
