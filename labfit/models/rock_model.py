"""A declared model applied to one sample's rock. Every curve that labfit fits, draws or predicts comes from here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import FitError
from ..fitting.axis import Axis
from ..fitting.problem import Array, Values
from ..inputs.sample import Sample
from ..observables import OBSERVABLES
from ..physics.response import Response
from ..physics.types import Real
from .constants import CONSTANTS, constants_of, with_constants
from .declaration import FRAME, ROCK_PARAMETERS, Declaration
from .frame import DryPoint
from .plugins import describe
from .rock import Rock, solid_modulus

Conditions = Mapping[str, Real]  # by key. `sw` is always there


@dataclass(frozen=True)
class RockModel:
    """One sample under one model, with every setting decided.

    Its methods take `values`, which must hold each parameter in `axes`. They may hold any other too, such as a
    constant, which then replaces the fixed value. Arrays of candidates broadcast against the conditions.
    """

    sample: Sample
    declared: Declaration
    theory: str
    solid: str
    frame: str
    observables: tuple[str, ...]  # the keys of those that are fitted
    included: Array = field(repr=False)  # a mask of the table's rows
    dry: DryPoint  # gives whichever of the frame's moduli is neither fixed nor varied
    fixed: Mapping[str, float]
    axes: Mapping[str, Axis]  # the parameters that are varied
    warnings: tuple[str, ...]

    @property
    def excluded_rows(self) -> list[int]:
        """The rows that are left out, counted from 1 as users do."""
        return (np.flatnonzero(~self.included) + 1).tolist()

    @cached_property
    def ordered(self) -> list[tuple[str, str]]:
        """The pairs of varied parameters of which the first may not exceed the second."""
        return [(lower, upper) for lower, upper in self.declared.ordered if lower in self.axes and upper in self.axes]

    @cached_property
    def constants(self) -> dict[str, float]:
        """The rock's constants as parameters, at the sample's own values."""
        values = constants_of(self.sample)
        return {name: values[constant] for name, constant in self._constant_by_name.items() if constant in values}

    @cached_property
    def _constant_by_name(self) -> dict[str, str]:
        """A plug-in may have a `porosity` of its own. The rock's is then called `rock_porosity`."""
        by_name = {}
        for constant in CONSTANTS:
            is_taken = constant in self.declared.parameters
            by_name[f"rock_{constant}" if is_taken else constant] = constant
        return by_name

    @cached_property
    def _arguments(self) -> list[str]:
        """The parameters that the declared function takes by name."""
        return [name for name in self.declared.parameters if name not in ROCK_PARAMETERS]

    @cached_property
    def usual_conditions(self) -> dict[str, float]:
        """For a curve along Sw: the median of each other condition that the table has."""
        return {key: float(np.median(column)) for key, column in self.sample.conditions.items() if key != "sw"}

    def predict(self, conditions: Conditions, values: Values, keys: Iterable[str] = OBSERVABLES) -> dict[str, Real]:
        """The observables in SI, by key. Their shapes are as the model's arithmetic leaves them."""
        response = self.respond(conditions, values)
        return {key: OBSERVABLES[key].derive(response) for key in keys}

    def predict_finite(self, conditions: Conditions, values: Values) -> dict[str, Array]:
        """The observables for one set of parameters, each as long as `sw`. Raises FitError unless all are numbers."""
        sw = conditions["sw"]
        with np.errstate(all="ignore"):
            response = self.respond(conditions, values)
            curves = {key: observable.derive(response) + np.zeros(len(sw)) for key, observable in OBSERVABLES.items()}
        is_finite = np.isfinite(list(curves.values())).all(axis=0) & np.isfinite(response.inverse_qp)
        if not is_finite.all():
            raise FitError(f"the model '{self.declared.name}' gives no finite velocity at Sw = {sw[~is_finite][0]:g}")
        return curves

    def respond(self, conditions: Conditions, values: Values) -> Response:
        """Call the declared function."""
        sw, rock = conditions["sw"], self.rock(values, conditions)
        everything = {**self.fixed, **values}
        arguments = {name: everything[name] for name in self._arguments}
        if self.declared.is_builtin:
            vp, vs, *attenuation = self.declared.function(sw, rock, **arguments)
        else:
            vp, vs, *attenuation = self._call_users_function(sw, rock, arguments)
        inverse_qp = attenuation[0] if attenuation else 0.0
        return Response(vp=vp, vs=vs, density=rock.bulk_density(sw), inverse_qp=inverse_qp)

    def rock(self, values: Values, conditions: Conditions | None = None) -> Rock:
        """The rock that these parameters describe."""
        sample, frame = self._sample_and_frame(values)
        others: dict[str, Real] = {"frequency": sample.frequency, "effective_pressure": sample.effective_pressure}
        for key, usual in self.usual_conditions.items():
            others[key] = (conditions or {}).get(key, usual)
        return Rock(
            porosity=sample.porosity,
            mineral=sample.mineral,
            liquid=sample.liquid,
            gas=sample.gas,
            permeability=sample.permeability,
            theory=self.theory,
            **frame,
            **others,
        )

    def margin(self, values: Values) -> Real:
        """Negative where no frame can exist, which needs 0 < Kdry ≤ (1 − φc) K* and μ > 0."""
        sample, frame = self._sample_and_frame(values)
        room = (1 - frame["connected_porosity"]) * frame["k_solid"] - frame["k_dry"]
        if self.dry.vs is None:  # then one modulus may be derived from the other, and come out negative
            room = np.minimum(room, np.minimum(frame["k_dry"], frame["mu_dry"]))
        return room / sample.mineral.bulk_modulus

    @property
    def is_always_possible(self) -> bool:
        """Whether the search can skip the margin. With a constant K*, the tightest case is at the upper bounds."""
        if self.solid != "mineral" or self.dry.vs is None or self.axes.keys() & self.constants.keys():
            return False
        return bool(self.margin({name: axis.high for name, axis in self.axes.items()}) >= 0)

    def confined(self, values: Values) -> dict[str, Real]:
        """The values within their bounds and in order. A step taken to measure a slope may lead just beyond."""
        confined = dict(values)
        for name, axis in self.axes.items():
            confined[name] = np.fmin(np.fmax(values[name], axis.low), axis.high)
        for _ in self.ordered:  # along a chain, each pass carries the order one link further
            for lower, upper in self.ordered:
                confined[upper] = np.maximum(confined[upper], confined[lower])
        return confined

    def _sample_and_frame(self, values: Values) -> tuple[Sample, dict[str, Real]]:
        """The sample with any constants that are among the parameters, and the fields of `Rock` for its frame."""
        values = {**self.fixed, **values}
        sample, dry = self.sample, self.dry
        changed = values.keys() & self._constant_by_name.keys()
        if changed:
            sample = with_constants(sample, {self._constant_by_name[name]: values[name] for name in changed})
            dry = dry.with_densities_of(sample)

        kappa, fraction = values.get("kappa", math.inf), values.get("connected_fraction", 1.0)
        connected_porosity = sample.porosity * fraction
        k_dry, mu_dry = dry.moduli(values, connected_porosity, kappa)
        return sample, {
            "k_dry": k_dry,
            "mu_dry": mu_dry,
            "kappa": kappa,
            "connected_porosity": connected_porosity,
            "k_solid": solid_modulus(sample, self.solid, fraction),
        }

    def _call_users_function(self, sw: Real, rock: Rock, arguments: Values) -> Sequence[Array]:
        try:
            result = self.declared.function(np.array(sw), _nearest_possible(rock), **arguments)  # a copy, to be changed
            if not isinstance(result, tuple | list) or len(result) not in (2, 3):
                raise TypeError("it must return (vp, vs) or (vp, vs, inverse_q)")
            if any(np.iscomplexobj(curve) for curve in result):
                raise TypeError("it must return real velocities")
            return [np.asarray(curve, float) + np.zeros(np.shape(sw)) for curve in result]
        except (Exception, SystemExit) as error:
            raise FitError(f"the model '{self.declared.name}' failed: {describe(error)}") from error


def _nearest_possible(rock: Rock) -> Rock:
    """The search rejects a rock that cannot exist, but a user's function might raise an error on one first."""
    k_dry = np.maximum(rock.k_dry, FRAME["k_dry"].min)
    return replace(
        rock,
        k_dry=k_dry,
        mu_dry=np.maximum(rock.mu_dry, FRAME["mu_dry"].min),
        k_solid=np.maximum(rock.k_solid, k_dry / (1 - rock.connected_porosity)),
    )
