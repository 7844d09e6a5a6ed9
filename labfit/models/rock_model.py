"""A declared model applied to one sample's rock. Every curve that labfit fits, draws or predicts comes from here."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ..errors import FitError
from ..fitting.free_parameter import FreeParameter
from ..fitting.problem import Array, Values
from ..physics.response import Response
from ..physics.types import Real
from ..quantities.levels import usual_conditions
from ..quantities.notes import Note
from ..quantities.observables import CONDITIONS, FLUID, OBSERVABLES
from ..sample.materials import Fluid
from ..sample.sample import Sample, gas_over_liquid
from .apparatus import Apparatus
from .constants import with_constants, with_effects
from .declaration import BIOT, CHANGES, ZONE, Declaration, Parameter, ordered_pairs
from .frames.dry_point import SOFTEST, DryPoint
from .frames.frame import Frame
from .rock import Rock, lagging_porosity, solid_modulus
from .user_code import describe

Conditions = Mapping[str, Real]  # by key. `sw` is always there
Predictor = Callable[[Conditions], dict[str, Real]]  # to the observables, by key
SetAside = Mapping[str, tuple[int, ...]]  # by observable: the indices of the rows whose value of it is not fitted

_CHANGED_BY = {"k_change": ("k_dry", "k_limit"), "mu_change": ("mu_dry",)}  # the fields of a `Rock`


class _State(NamedTuple):
    """What one set of values makes of a sample."""

    sample: Sample  # with any constants that are among the values
    dry: DryPoint
    apparatus: Apparatus
    pores: dict[str, Real]  # the fields of `Rock` that follow from κ and the connected fraction
    frame: dict[str, Real]  # each of the frame's parameters
    changes: dict[str, Real]  # any `k_change` and `mu_change`


@dataclass(frozen=True)
class RockModel:
    """One sample under one model, with every setting decided.

    Its methods take `values`, which must hold each parameter in `free`. They may hold any other too, such as a
    constant, which then replaces the fixed value. Arrays of candidates broadcast against the conditions.
    """

    sample: Sample
    declared: Declaration
    parameters: Mapping[str, Parameter]  # those of the declared ones that apply, with the frame's and any backgrounds
    theory: str
    solid: str
    frame: Frame
    transition: str
    observables: tuple[str, ...]  # the keys of those that are fitted
    included: Array = field(repr=False)  # a mask of the table's rows
    dry: DryPoint  # gives whichever of the frame's moduli is neither fixed nor varied
    fixed: Mapping[str, float]
    free: Mapping[str, FreeParameter]  # those that are varied, with any constants that have a prior
    errors: Mapping[str, Array] = field(repr=False)  # the sample's, and any typical ones
    notes: tuple[Note, ...]
    set_aside: SetAside = field(default_factory=dict)  # the outliers

    @property
    def declarations(self) -> dict[str, Declaration | Frame]:
        """Its model and its frame, as the register has them."""
        return {self.declared.key: self.declared, self.frame.key: self.frame}

    @cached_property
    def is_trusted(self) -> bool:
        """Whether it takes arrays of candidates and has an answer everywhere. A user's function need do neither."""
        return self.declared.is_builtin and self.frame.function is None

    @property
    def excluded_rows(self) -> list[int]:
        """The rows that are left out, counted from 1 as users do."""
        return (np.flatnonzero(~self.included) + 1).tolist()

    @property
    def with_prior(self) -> list[str]:
        """The names of the constants that are varied."""
        return [name for name, parameter in self.free.items() if parameter.deviation]

    @cached_property
    def ordered(self) -> list[tuple[str, str]]:
        """The pairs of varied parameters of which the first may not exceed the second."""
        return [pair for pair in ordered_pairs(self.parameters) if set(pair) <= self.free.keys()]

    @cached_property
    def kinked(self) -> list[str]:
        """The parameters that are saturations at which the curve has a corner, or under a smooth transition bends."""
        return [name for name, parameter in self.parameters.items() if parameter.kink]

    @cached_property
    def changes(self) -> list[str]:
        """Those of `k_change` and `mu_change` that it has, unless they are a plug-in's own."""
        own = {*self.declared.parameters, *self.frame.parameters}
        return [name for name in CHANGES if name in self.parameters and name not in own]

    @cached_property
    def included_conditions(self) -> dict[str, Array]:
        """Those of the rows that are not excluded."""
        return {key: column[self.included] for key, column in self.sample.conditions.items()}

    @property
    def is_dry_or_full(self) -> bool:
        """Whether no row is partly full, but for any that are excluded."""
        return bool(np.isin(self.included_conditions["sw"], (0, 1)).all())

    @property
    def has_idle_zone(self) -> bool:
        """Whether a zone is fitted though no row is partly full. It is then wherever the search has left it."""
        return self.declared.has_zone and not self.free.keys().isdisjoint(ZONE) and self.is_dry_or_full

    @property
    def liquids(self) -> list[Fluid]:
        """Those of the rows that are not excluded; or the sample's own, if all are dry."""
        sample = self.sample
        numbers = np.unique(sample.filling_of_rows[self.included & (sample.sw > 0)])
        return [sample.fluids_in(number)[0] for number in numbers] or [sample.liquid]

    def is_used(self, key: str) -> Array:
        """A mask of the table's rows whose value of this observable counts: measured, included and not set aside."""
        is_set_aside = np.isin(np.arange(len(self.included)), self.set_aside.get(key, ()))
        return self.included & np.isfinite(self.sample.column(key)) & ~is_set_aside

    @cached_property
    def constants(self) -> dict[str, float]:
        """The sample's constants as parameters, at its own values."""
        return {self.name_of_constant(constant): value for constant, value in self._stated.items()}

    def name_of_constant(self, constant: str) -> str:
        """A plug-in may have a `porosity` of its own. The rock's is then called `rock_porosity`."""
        if constant in self.declared.parameters or constant in self.frame.parameters:
            return f"rock_{constant}"
        return constant

    @cached_property
    def constant_by_name(self) -> dict[str, str]:
        """The other way round."""
        return {self.name_of_constant(constant): constant for constant in self._stated}

    @cached_property
    def _stated(self) -> dict[str, float]:
        return self.sample.constants

    @cached_property
    def _arguments(self) -> list[str]:
        """The parameters that the declared function takes by name."""
        return [name for name in self.declared.parameters if name in self.parameters and name not in BIOT]

    @cached_property
    def usual_conditions(self) -> dict[str, float]:
        """For a curve along Sw: the middle level of each other condition that differs from row to row."""
        return usual_conditions(self.sample.conditions, self.included)

    def predict(
        self, conditions: Conditions, values: Values, keys: Iterable[str] | None = None, *, as_read: bool = True
    ) -> dict[str, Real]:
        """The observables in SI and by key, by default all that the model has, in the shapes of its arithmetic.

        They are as the table would have them, under any calibration, length, delay or mass that is among the values.
        Without `as_read` they are the rock's own.
        """
        return self._predict(conditions, values, self._state(values), keys, as_read)

    def predictor(self, values: Values, keys: Sequence[str], *, as_read: bool = True) -> Predictor:
        """`predict` as a function of the conditions alone, which works out the rock once for all its calls."""
        return partial(self._predict, values=values, state=self._state(values), keys=keys, as_read=as_read)

    def _predict(
        self, conditions: Conditions, values: Values, state: _State, keys: Iterable[str] | None, as_read: bool
    ) -> dict[str, Real]:
        is_off = as_read and bool(state.apparatus.changed)
        if is_off:
            conditions = {**conditions, "sw": state.apparatus.true_sw(conditions["sw"])}
        response = self._respond(conditions, values, state)
        predicted = {}
        for key in self._keys_for(response) if keys is None else keys:
            observable = OBSERVABLES[key]
            predicted[key] = observable.derive(response)
            if observable.background in self.parameters:
                predicted[key] = predicted[key] + {**self.fixed, **values}[observable.background]
            if is_off:
                predicted[key] = state.apparatus.as_read(key, predicted[key])
        return predicted

    def _keys_for(self, response: Response) -> list[str]:
        """A theory with inertia has no moduli, and a model without loss no 1/Q but a background."""
        keys = []
        for key, observable in OBSERVABLES.items():
            has_no_meaning = observable.is_of_modulus and self.theory != "gassmann"
            has_no_loss = not response.attenuates and observable.background not in self.parameters
            if not has_no_meaning and not (observable.is_attenuation and has_no_loss):
                keys.append(key)
        return keys

    def predict_finite(self, conditions: Conditions, values: Values) -> dict[str, Array]:
        """The observables for one set of parameters, each as long as `sw`. Raises FitError unless all are numbers."""
        sw = conditions["sw"]
        with np.errstate(all="ignore"):
            curves = {key: curve + np.zeros(len(sw)) for key, curve in self.predict(conditions, values).items()}
        is_finite = np.isfinite(list(curves.values())).all(axis=0)
        if not is_finite.all():
            if self.frame.function and not (has_moduli := self.has_moduli(conditions, values)).all():
                pressure = (self.other_conditions(conditions)["effective_pressure"] + np.zeros(len(sw)))[~has_moduli][0]
                raise FitError(
                    f"at {pressure / 1e6:g} MPa the frame '{self.frame.name}' gives moduli that no rock of this "
                    "mineral can have. They must be in Pa, and above zero"
                )
            raise FitError(f"the model '{self.declared.name}' gives no finite velocity at Sw = {sw[~is_finite][0]:g}")
        return curves

    def has_moduli(self, conditions: Conditions, values: Values) -> Array:
        """A mask of the conditions under which the frame can exist, for one set of parameters."""
        with np.errstate(all="ignore"):
            k_dry = self._rock(self._state(values), conditions).k_dry
        return np.broadcast_to(np.isfinite(k_dry), len(conditions["sw"]))

    def predict_or_nan(
        self, conditions: Conditions, values: Values, keys: Sequence[str], *, as_read: bool = True
    ) -> Array:
        """For one set of parameters, of shape (keys, conditions), with NaN wherever a user's function fails.

        That may well be so where nothing was measured, as at no pressure in a sand, and must not cost the fit.
        """
        count = len(conditions["sw"])
        try:
            with np.errstate(all="ignore"):
                curves = self.predict(conditions, values, keys, as_read=as_read)
            return np.array([curve + np.zeros(count) for curve in curves.values()])
        except FitError:
            if count == 1:
                return np.full((len(keys), 1), np.nan)
        halves = [
            {key: column[half] for key, column in conditions.items()}
            for half in (slice(count // 2), slice(count // 2, None))
        ]
        return np.hstack([self.predict_or_nan(half, values, keys, as_read=as_read) for half in halves])

    def has_answer(self, conditions: Conditions, values: Values) -> Array:
        """A mask of these conditions, for one set of parameters."""
        first_row = {key: column[:1] for key, column in self.included_conditions.items()}
        keys = list(self.predict_finite(first_row, values))
        return np.asarray(np.isfinite(self.predict_or_nan(conditions, values, keys)).all(axis=0))

    def within_reach(self, conditions: Conditions, values: Values) -> dict[str, Array]:
        """Those of the conditions under which the model has an answer."""
        if self.is_trusted:
            return dict(conditions)
        has_answer = self.has_answer(conditions, values)
        return {key: column[has_answer] for key, column in conditions.items()}

    def corners(self, values: Values) -> list[Real]:
        """The saturations, as the table would have them, at which the curve has a corner."""
        everything, apparatus = {**self.fixed, **values}, self._apparatus(values)
        return [apparatus.sw_as_read(everything[name]) for name in self.kinked]

    def respond(self, conditions: Conditions, values: Values) -> Response:
        """Call the declared function."""
        return self._respond(conditions, values, self._state(values))

    def _respond(self, conditions: Conditions, values: Values, state: _State) -> Response:
        sw, rock = conditions["sw"], self._rock(state, conditions)
        everything = {**self.fixed, **values}
        arguments = {name: everything[name] for name in self._arguments}
        if self.declared.is_builtin:
            vp, vs, *attenuation = self.declared.function(sw, rock, **arguments)
        else:
            vp, vs, *attenuation = self._call_users_function(sw, rock, arguments)
        inverse_qp, inverse_qs, *_ = *attenuation, 0.0, 0.0
        return Response(vp, vs, rock.bulk_density(sw), inverse_qp, inverse_qs, attenuates=bool(attenuation))

    def rock(self, values: Values, sw: Real = 0.0) -> Rock:
        """The rock that these parameters describe, under the usual conditions."""
        return self._rock(self._state(values), {"sw": sw})

    def with_frame(self, values: Values) -> dict[str, Real]:
        """The values with all of the frame's, so that they no longer need the dry point."""
        return {**values, **self._state(values).frame}

    def dry_point(self, values: Values) -> DryPoint:
        """The dry measurement, corrected for any constants that are among the values."""
        return self._state(values).dry

    def _rock(self, state: _State, conditions: Conditions) -> Rock:
        sample = state.sample
        fields = {
            "porosity": sample.porosity,
            "mineral": sample.mineral,
            **self._fluids(sample, conditions),
            "permeability": sample.permeability,
            "theory": self.theory,
            "transition": self.transition,
            "_further": sample.further_constants,
            **state.pores,
            **self.other_conditions(conditions, sample),
        }
        moduli = self.frame.moduli(state.frame, fields)
        for name, change in state.changes.items():
            factor = 1 + change * conditions["sw"]
            moduli |= {key: factor * moduli[key] for key in _CHANGED_BY[name] if key in moduli}
        if state.changes and self.frame.function:  # which has no margin to keep it to frames that can exist
            stiffest = (1 - fields["connected_porosity"]) * fields["k_solid"]
            moduli["k_dry"] = np.where(moduli["k_dry"] <= stiffest, moduli["k_dry"], np.nan)
        return Rock(**fields, **moduli)

    def _fluids(self, sample: Sample, conditions: Conditions) -> dict[str, Any]:
        """Those fields of a `Rock`, in the fillings that are given or else in the usual one."""
        liquid, gas = sample.fluids_in(conditions.get(FLUID, self.usual_conditions.get(FLUID, 0)))
        fields: dict[str, Any] = {"liquid": liquid, "gas": gas}
        if sample.fillings and liquid.viscosity is not None and sample.liquid.viscosity is not None:
            fields["_relative_viscosity"] = liquid.viscosity / sample.liquid.viscosity
        return fields

    def other_conditions(self, conditions: Conditions, sample: Sample | None = None) -> dict[str, Real]:
        """All but Sw and the fluid: as given, or else the table's usual ones, or else the sample's constants."""
        others = {key: getattr(sample or self.sample, key, None) for key in CONDITIONS}
        others |= {**self.usual_conditions, **conditions}
        return {key: others[key] for key in CONDITIONS if key != "sw"}

    def margin(self, values: Values) -> Real:
        """Negative where no frame can exist, which needs 0 < Kdry ≤ (1 − φc) K* and μ > 0."""
        sample, _, _, pores, frame, changes = self._state(values)
        stiffest = self.frame.stiffest(frame)
        if stiffest is None:  # such a frame gives NaN there
            return 1.0
        k_dry, mu_dry = stiffest
        when_full = np.maximum(1 + changes["k_change"], 1) * k_dry if "k_change" in changes else k_dry
        room = (1 - pores["connected_porosity"]) * pores["k_solid"] - when_full
        if self.dry.vs is None:  # then one modulus may be derived from the other, and come out negative
            room = np.minimum(room, np.minimum(k_dry, mu_dry))
        return room / sample.mineral.bulk_modulus

    @property
    def is_always_possible(self) -> bool:
        """Whether the search can skip the margin. With a constant K*, the tightest case is at the upper bounds."""
        if self.frame.function:
            return True
        if self.solid != "mineral" or self.dry.vs is None or self.with_prior:
            return False
        return bool(self.margin({name: parameter.high for name, parameter in self.free.items()}) >= 0)

    def confined(self, values: Values) -> dict[str, Real]:
        """The values within their bounds and in order. A step taken to measure a slope may lead just beyond."""
        confined = dict(values)
        for name, parameter in self.free.items():
            confined[name] = np.fmin(np.fmax(values[name], parameter.low), parameter.high)
        for _ in self.ordered:  # along a chain, each pass carries the order one link further
            for lower, upper in self.ordered:
                confined[upper] = np.maximum(confined[upper], confined[lower])
        return confined

    def _apparatus(self, values: Values) -> Apparatus:
        """With all the constants that these values change, whether of the apparatus or not."""
        values, sample = {**self.fixed, **values}, self.sample
        changed = {self.constant_by_name[name]: values[name] for name in values.keys() & self.constant_by_name.keys()}
        oil_over_liquid = gas_over_liquid(sample.liquid, sample.gas, sample.weighed_with)
        return Apparatus(self._stated, with_effects(changed, self._stated, sample.effects), oil_over_liquid)

    def _state(self, values: Values) -> _State:
        values = {**self.fixed, **values}
        sample, dry, apparatus = self.sample, self.dry, self._apparatus(values)
        if apparatus.changed:
            sample = with_constants(sample, apparatus.changed)
            dry = dry.corrected(sample, apparatus)

        kappa, fraction = values.get("kappa", math.inf), values.get("connected_fraction", 1.0)
        connected_porosity = sample.porosity * fraction
        k_solid = solid_modulus(sample, self.solid, fraction)
        pores = {"kappa": kappa, "connected_porosity": connected_porosity, "k_solid": k_solid}
        frame = self.frame.completed(
            values, dry, connected_porosity, self._dry_kappa(sample, connected_porosity, kappa)
        )
        return _State(sample, dry, apparatus, pores, frame, {name: values[name] for name in self.changes})

    def _dry_kappa(self, sample: Sample, connected_porosity: Real, kappa: Real) -> Real:
        """The κ that the dry point shows. Under the theory "biot", viscosity drags more of the gas along."""
        if self.theory != "biot" or self.frame.follows_pressure:
            return kappa
        frequency = self.other_conditions({}, sample)["frequency"]
        when_dry = replace(sample, gas=sample.fluids_in(self.dry.filling)[1]) if sample.fillings else sample
        with np.errstate(divide="ignore"):
            return connected_porosity / np.real(lagging_porosity(when_dry, 0.0, frequency, connected_porosity, kappa))

    def _call_users_function(self, sw: Real, rock: Rock, arguments: Values) -> Sequence[Array]:
        try:
            result = self.declared.function(np.array(sw), _nearest_possible(rock), **arguments)  # a copy, to be changed
            if not isinstance(result, tuple | list) or len(result) not in (2, 3, 4):
                raise TypeError("it must return (vp, vs), and after those any 1/Qp and 1/Qs")
            if any(np.iscomplexobj(curve) for curve in result):
                raise TypeError("it must return real velocities")
            return [np.asarray(curve, float) + np.zeros(np.shape(sw)) for curve in result]
        except (Exception, SystemExit) as error:
            raise FitError(f"the model '{self.declared.name}' failed: {describe(error)}") from error


def _nearest_possible(rock: Rock) -> Rock:
    """The search rejects a rock that cannot exist, but a user's function might raise an error on one first."""
    k_dry = np.maximum(rock.k_dry, SOFTEST)
    return replace(
        rock,
        k_dry=k_dry,
        mu_dry=np.maximum(rock.mu_dry, SOFTEST),
        k_solid=np.maximum(rock.k_solid, k_dry / (1 - rock.connected_porosity)),
    )
