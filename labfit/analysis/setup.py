"""One sample with one model, every setting decided."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import FitError, InputError, unknown
from ..fitting.problem import Axis, Values
from ..inputs import units
from ..inputs.measurements import WAVES
from ..inputs.sample import Sample
from ..inputs.spec import FRAMES, SOLIDS, THEORIES, Series
from ..models.declaration import FRAME, ROCK_PARAMETERS, Model, known_models
from ..models.frame import DryPoint, dry_point, frame_axis
from ..models.plugins import describe, load_entry_points
from ..models.rock import Rock, solid_modulus
from ..physics.types import Real
from ..words import listed
from .parameters import given_parameters, in_order, resolve


@dataclass(frozen=True)
class Setup:
    sample: Sample
    model: Model
    theory: str
    solid: str
    frame: str
    waves: tuple[str, ...]
    included: Any = field(repr=False)  # a mask of the table's rows
    dry: DryPoint
    fixed: Mapping[str, float]
    axes: Mapping[str, Axis]
    warnings: tuple[str, ...]

    def _frame(self, values: Values) -> dict[str, Real]:
        sample, kappa, fraction = self.sample, values.get("kappa", math.inf), values.get("connected_fraction", 1.0)
        connected = sample.porosity * fraction
        k_dry, mu_dry = self.dry.moduli(values, connected, kappa)
        k_solid = solid_modulus(sample, self.solid, fraction)
        return {"k_dry": k_dry, "mu_dry": mu_dry, "kappa": kappa, "connected_porosity": connected, "k_solid": k_solid}

    def rock(self, varied: Values) -> Rock:
        s = self.sample
        return Rock(
            s.porosity,
            s.mineral,
            s.liquid,
            s.gas,
            s.permeability,
            s.frequency,
            s.effective_pressure,
            self.theory,
            **self._frame({**self.fixed, **varied}),
        )

    def margin(self, varied: Values) -> Real:
        """Negative where no frame can exist, which needs 0 < Kdry ≤ (1 − φc) K* and μ > 0."""
        frame = self._frame({**self.fixed, **varied})
        room = (1 - frame["connected_porosity"]) * frame["k_solid"] - frame["k_dry"]
        if self.dry.vs is None:
            room = np.minimum(room, np.minimum(frame["k_dry"], frame["mu_dry"]))
        return room / self.sample.mineral.bulk_modulus

    @property
    def always_possible(self) -> bool:
        """Whether the search can skip the margin. With a constant K*, the tightest case is at the upper bounds."""
        highest = {name: axis.high for name, axis in self.axes.items()}
        return self.solid == "mineral" and self.dry.vs is not None and bool(self.margin(highest) >= 0)

    @cached_property
    def ordered(self) -> list[tuple[str, str]]:
        """The pairs of varied parameters of which the first may not exceed the second."""
        pairs = [(declared.at_least, name) for name, declared in self.model.parameters.items()]
        return [(lower, upper) for lower, upper in pairs if lower and {lower, upper} <= self.axes.keys()]

    def _confined(self, varied: Values) -> dict[str, Real]:
        """Within the bounds and in order. Rounding, or a step taken to measure a slope, may lead just beyond them."""
        confined = dict(varied)
        for name, axis in self.axes.items():
            confined[name] = np.fmin(np.fmax(varied[name], axis.low), axis.high)
        for lower, upper in self.ordered * len(self.ordered):
            confined[upper] = np.maximum(confined[upper], confined[lower])
        return confined

    def curve(self, sw: Real, varied: Values) -> tuple[Real, ...]:
        """Vp, Vs and, if the model has it, 1/Q. Shapes are as the model's arithmetic leaves them."""
        varied = self._confined(varied)
        values = {**self.fixed, **varied}
        own = {name: value for name, value in values.items() if name not in ROCK_PARAMETERS}
        if self.model.is_builtin:
            return self.model.function(sw, self.rock(varied), **own)
        try:
            result = self.model.function(np.array(sw), _possible(self.rock(varied)), **own)
            if not isinstance(result, tuple | list) or len(result) not in (2, 3):
                raise TypeError("it must return (vp, vs) or (vp, vs, inverse_q)")
            if any(map(np.iscomplexobj, result)):
                raise TypeError("it must return real velocities")
            return tuple(np.asarray(part, float) + np.zeros(np.shape(sw)) for part in result)
        except (Exception, SystemExit) as error:
            raise FitError(f"the model '{self.model.name}' failed: {describe(error)}") from error


def _possible(rock: Rock) -> Rock:
    """The nearest rock that can exist. The search rejects the others, but a plug-in might raise an error on them."""
    k_dry = np.maximum(rock.k_dry, FRAME["k_dry"].min)
    return replace(
        rock,
        k_dry=k_dry,
        mu_dry=np.maximum(rock.mu_dry, FRAME["mu_dry"].min),
        k_solid=np.maximum(rock.k_solid, k_dry / (1 - rock.connected_porosity)),
    )


def find_model(name: str, place: str) -> Model:
    models = known_models()
    if name not in models:
        load_entry_points()
    for key, model in models.items():
        if key == name or (name not in models and key.casefold() == name.casefold()):
            return model
    raise InputError(
        f"{place}: {unknown('model', name, models)} A model of your own needs --plugin FILE.py; "
        "from Python, import its file, or give run plugins=[...]."
    )


def lacking(model: Model, sample: Sample) -> str:
    """The keys that the model needs and the sample file does not give, in words."""
    needs = [need for need in model.needs if not sample.has(need)]
    if sample.gas.name == "oil":
        needs = [need.replace("gas.viscosity", "the oil's viscosity") for need in needs]
    return listed(needs)


def make_setup(series: Series) -> Setup:
    sample = series.sample
    model = find_model(series.setting("model", next(iter(known_models()))), series.place("model"))
    if missing := lacking(model, sample):
        raise InputError(f"{sample.label}: the model '{model.name}' needs {missing}. Add that to the sample file.")
    theory, solid = (
        (series.setting("theory", THEORIES[0]), series.setting("solid", SOLIDS[0]))
        if model.biot
        else ("gassmann", "mineral")
    )
    frame = series.setting("frame", FRAMES[0])
    included = _included(series)
    waves = _waves(series, included)
    dry = dry_point(sample, included)
    given = given_parameters(series, model)

    warnings: list[str] = []
    resolved: dict[str, float | Axis] = {}
    for name, declared in model.parameters.items():
        default = (
            frame_axis(name, sample, dry, included)
            if name in FRAME
            else Axis(name, declared.min, declared.max, declared.scale)
        )
        if name in given:
            resolved[name] = resolve(default, declared, given[name], sample.porosity, warnings)
        elif declared.fixed is not None:
            resolved[name] = declared.fixed
        elif name not in FRAME or (frame == "fit" and (name == "k_dry" or "vs" in waves)):
            resolved[name] = default
    if model.biot and theory == "gassmann":
        if "kappa" in given and resolved["kappa"] != math.inf:
            warnings.append(
                "Gassmann's theory locks the fluid to the frame, so κ is ∞ and the kappa given is not used."
            )
        resolved["kappa"] = math.inf
    _check_frame(sample, dry, frame, waves, set(resolved) & FRAME.keys(), "mu_dry" in given or "k_dry" in given)
    place = next(iter(given.values())).place() if given else sample.label
    resolved = in_order(model, resolved, given["sw_onset"].place() if "sw_onset" in given else place)

    fixed = {name: value for name, value in resolved.items() if not isinstance(value, Axis)}
    axes = {name: axis for name, axis in resolved.items() if isinstance(axis, Axis)}
    setup = Setup(sample, model, theory, solid, frame, waves, included, dry, fixed, axes, tuple(warnings))
    if not axes.keys() & {"connected_fraction", *FRAME} and not setup.margin({"kappa": 1.0}) >= 0:
        rock = setup.rock({"kappa": 1.0})
        place = given["connected_fraction"].place() if "connected_fraction" in given else place
        raise InputError(
            f"{place}: no such frame can exist. "
            f"k_dry is {units.MODULUS.show(rock.k_dry, 3)} and mu_dry "
            f"{units.MODULUS.show(rock.mu_dry, 3)}, and with 'solid: {solid}' k_dry "
            f"must be from 0 to {units.MODULUS.show(max((1 - rock.connected_porosity) * rock.k_solid, 0), 3)}. "
            "Raise connected_fraction, or change the frame or the solid."
        )
    return setup


def _check_frame(
    sample: Sample, dry: DryPoint, frame: str, waves: tuple[str, ...], parameters: set[str], any_given: bool
) -> None:
    no_shear = dry.vs is None and dry.poisson_ratio is None
    if (
        no_shear
        and "vs" not in waves
        and "mu_dry" not in parameters
        and not (any_given and not dry.lacks("mu_dry", parameters))
    ):
        cure = "or fit Vs too, under 'frame: fit'" if "vs" in sample.waves else "or fix mu_dry under 'parameters:'"
        raise InputError(
            f"{sample.label}: Vp alone cannot tell the bulk modulus from the shear modulus, and there is no dry Vs. "
            f"Add 'dry: {{vs: ...}}' or 'dry: {{poisson_ratio: ...}}' to the sample, {cure}."
        )
    if any(dry.lacks(name, parameters) for name in FRAME.keys() - parameters):
        raise InputError(
            f"{sample.label}: 'frame: {frame}' with {' and '.join(waves)} needs a dry "
            "measurement, and there is none at Sw = 0. "
            "Add 'dry: {vp: ..., vs: ...}' to the sample, or give k_dry and mu_dry under 'parameters:'. "
            "A fit can also find them, with 'frame: fit'."
        )


def _included(series: Series) -> Any:
    sw = series.sample.sw
    included = np.ones(len(sw), bool)
    for entry in series.setting("exclude", []):
        if (entry.row is None) == (entry.sw is None):
            raise InputError(f"{series.place('exclude')}: give each as a row number, or as {{sw: 0.74}}.")
        rows = np.arange(len(sw)) + 1 == entry.row if entry.sw is None else np.abs(sw - entry.sw) < 1e-9
        if not rows.any():
            what = f"row {entry.row}" if entry.sw is None else f"row at Sw {entry.sw:g}"
            raise InputError(
                f"{series.place('exclude')}: {series.sample.id} has no {what}. Its rows count from 1 to {len(sw)}."
            )
        included &= ~rows
    return included


def _waves(series: Series, included: Any) -> tuple[str, ...]:
    sample = series.sample
    present = [wave for wave in WAVES if np.isfinite(getattr(sample, wave)[included]).any()]
    if not present:
        raise InputError(f"{series.place('exclude')}: every row is excluded. Keep some.")
    wanted = series.setting("waves", present)
    for wave in set(wanted) - set(present):
        raise InputError(f"{series.place('waves')}: {sample.id} has no {wave} to fit. Use 'waves: [{present[0]}]'.")
    return tuple(wave for wave in WAVES if wave in wanted)
