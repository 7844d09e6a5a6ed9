"""How a model is declared, and the register of all of them."""

import contextlib
import inspect
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

from ..errors import InputError, unknown
from ..fitting.axis import Scale
from ..physics.types import Real
from ..quantities import units
from ..quantities.constants import OPTIONAL_KEYS
from ..quantities.observables import ATTENUATIONS, OBSERVABLES

ModelFunction = Callable[..., Sequence[Real]]
Function = TypeVar("Function", bound=ModelFunction)


@dataclass(frozen=True)
class Parameter:
    """A parameter of a model of your own, for `labfit.model`.

    Parameters
    ----------
    min, max : float
        Its physical range, in SI. `max` may be infinite if `min` is above zero.
    unit : str, optional
        Its SI unit. A value in "Pa" or "m" may then be written in any unit of pressure or length.
    log : bool, optional
        Whether to search it on a logarithmic scale, as suits a range of several decades.
    fixed : float, optional
        A value at which it is held unless a fit's settings vary it.
    kink : bool, optional
        Whether it is a saturation at which the curve has a corner. The search then tries it between every two
        measurements.
    at_least : str, optional
        The name of another parameter, which it may not fall below.

    Raises
    ------
    InputError
        If the range is empty, or does not suit its scale.

    Examples
    --------
    >>> import labfit
    >>> radius = labfit.Parameter(1e-6, 0.1, "m", log=True)
    >>> radius.scale
    'log'
    """

    min: float
    max: float
    unit: str = ""
    _: KW_ONLY
    log: bool = False
    fixed: float | None = None
    kink: bool = False
    at_least: str | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.min) and self.min < self.max):
            raise InputError(f"Parameter({self.min}, {self.max}): min must be finite and below max.")
        if (self.log or math.isinf(self.max)) and self.min <= 0:
            raise InputError(f"Parameter({self.min}, {self.max}): a log scale or an infinite max needs min above 0.")

    @property
    def scale(self) -> Scale:
        """The scale on which it is searched: "linear", "log", or "reciprocal" if `max` is infinite."""
        if math.isinf(self.max):
            return "reciprocal"
        if self.log:
            return "log"
        return "linear"

    @property
    def quantity(self) -> units.Quantity:
        """The units in which its values may be written, and its range."""
        if self.unit == "Pa":
            quantity = units.MODULUS
        elif self.unit == "m":
            quantity = units.LENGTH
        elif self.unit == "Hz":
            quantity = replace(units.FREQUENCY, usual=("Hz",))
        elif self.unit:
            quantity = units.Quantity(self.unit, {self.unit: 1.0}, (self.unit,), self.min, self.max)
        elif self.min >= 0 and self.max <= 1:
            quantity = units.FRACTION
        else:
            quantity = units.NUMBER
        return quantity.within(self.min, self.max)


FRAME = {"k_dry": Parameter(1e6, 500e9, "Pa"), "mu_dry": Parameter(1e6, 500e9, "Pa")}
BIOT = {"kappa": Parameter(1, math.inf), "connected_fraction": Parameter(0.01, 1)}
ROCK_PARAMETERS = (*BIOT, *FRAME)  # these reach the function through `rock`
ZONE = {"sw_onset": Parameter(0, 1, kink=True), "sw_end": Parameter(0, 1, kink=True, at_least="sw_onset")}
# Under `frame: pressure` these take the place of FRAME.
PRESSURE_LAW = {
    "k_limit": FRAME["k_dry"],
    "mu_limit": FRAME["mu_dry"],
    "k_softening": Parameter(0, 20),
    "mu_softening": Parameter(0, 20),
    "closing_pressure": Parameter(1e6, 100e6, "Pa", log=True),
}
ANY_FRAME = FRAME | PRESSURE_LAW
# A fit has one for each 1/Q that it is fitted to.
BACKGROUNDS = {OBSERVABLES[key].background: Parameter(0, 1) for key in ATTENUATIONS}

# The built-in models that are of use only with attenuation or several frequencies. Plug-ins that were written before
# them may have their names, and then replace them.
DISPERSION_MODELS = ("layers", "squirt")


@dataclass(frozen=True)
class Declaration:
    """A model as `labfit.model` has declared it, before it meets any sample."""

    name: str
    function: ModelFunction
    parameters: Mapping[str, Parameter]  # with those that reach it through the rock
    needs: tuple[str, ...]
    biot: bool
    description: str

    @property
    def is_builtin(self) -> bool:
        return getattr(self.function, "__module__", None) == "labfit.models.builtin"

    @property
    def is_for_dispersion(self) -> bool:
        """Whether it is fitted to any attenuation unasked, and left out of a ranking of velocities at one frequency."""
        return self.is_builtin and self.name in DISPERSION_MODELS

    @property
    def has_zone(self) -> bool:
        return ZONE.keys() <= self.parameters.keys()

    @property
    def ordered(self) -> list[tuple[str, str]]:
        """The pairs of parameters of which the first may not exceed the second."""
        return [(parameter.at_least, name) for name, parameter in self.parameters.items() if parameter.at_least]


MODELS: dict[str, Declaration] = {}  # built in, installed, or declared by the user's own program
_REGISTER = ContextVar("register", default=MODELS)


def known_models() -> dict[str, Declaration]:
    """The models by name: MODELS, and within a run that run's plug-ins too."""
    return _REGISTER.get()


@contextlib.contextmanager
def using_register(register: dict[str, Declaration]) -> Iterator[None]:
    """Within this, and on this thread alone, models are looked up and declared in `register`."""
    token = _REGISTER.set(register)
    try:
        yield
    finally:
        _REGISTER.reset(token)


def model(
    name: str, parameters: Mapping[str, Parameter] | None = None, *, needs: Sequence[str] = (), biot: bool = False
) -> Callable[[Function], Function]:
    """Declare a model of your own, so that it can be fitted, ranked and reported like the others.

    Put it above a function `f(sw, rock, **parameters)` that returns Vp and Vs in m/s, and optionally 1/Qp, or
    1/Qp and 1/Qs. `sw` is an array of fractions. `rock` has the sample's constants, each row's frequency and effective
    pressure, the frame, and methods such as `p_modulus` and `velocities`. The function's docstring is printed in
    reports.

    Parameters
    ----------
    name : str
        As the setting `model` will give it: letters, digits and hyphens.
    parameters : mapping of str to Parameter, optional
        The function's own. Every model also has `k_dry` and `mu_dry`, which reach it through `rock`.
    needs : sequence of str, optional
        Optional keys of the sample file that it cannot do without: "permeability", "frequency",
        "effective_pressure", "liquid.viscosity" or "gas.viscosity".
    biot : bool, optional
        Whether it also has `kappa`, `connected_fraction` and the settings `theory` and `solid`. Without them, `rock`
        follows Gassmann.

    Returns
    -------
    callable
        The decorator, which leaves the function as it is.

    Raises
    ------
    InputError
        If a name is taken or unusable, or the function does not take the parameters.

    Examples
    --------
    >>> import labfit
    >>> @labfit.model("power-law", {"power": labfit.Parameter(1, 40)})
    ... def power_law(sw, rock, power):
    ...     "The fluid stiffens as a power of the saturation."
    ...     k_fluid = rock.gas.bulk_modulus + rock.liquid.bulk_modulus * sw**power
    ...     return rock.velocities(sw, rock.p_modulus(sw, k_fluid))
    >>> list(labfit.fit("boise-sandstone", model="power-law").values)
    ['power', 'k_dry', 'mu_dry']
    """
    declared = dict(parameters or {})
    _check_declaration(name, declared, needs, biot)

    def register(function: Function) -> Function:
        if name in MODELS and MODELS[name].is_builtin and name not in DISPERSION_MODELS:
            raise InputError(f"Model '{name}' is built in. Choose another name.")
        arguments = {key: 0 for key in declared if key not in ROCK_PARAMETERS}
        try:
            inspect.signature(function).bind("sw", "rock", **arguments)
        except TypeError as error:
            raise InputError(f"Model '{name}': its function must take sw, rock and its parameters ({error}).") from None
        everything = (BIOT if biot else {}) | declared | FRAME
        description = inspect.getdoc(function) or ""
        known_models()[name] = Declaration(name, function, everything, tuple(needs), biot, description)
        return function

    return register


def _check_declaration(name: str, parameters: Mapping[str, Parameter], needs: Sequence[str], biot: bool) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError("A model needs a name of letters, digits and hyphens, as in @labfit.model('my-model').")
    for key, parameter in parameters.items():
        if not isinstance(parameter, Parameter):
            raise InputError(f"Model '{name}': write '{key}' as labfit.Parameter(min, max).")
        if not key.isidentifier() or key in ("sw", "rock", "connected_porosity", *FRAME):
            raise InputError(f"Model '{name}': '{key}' cannot name a parameter of its own. Choose another name.")
        if key in BIOT and not biot:
            raise InputError(f"Model '{name}': '{key}' comes with biot=True. Add that, or choose another name.")
        if (parameter.kink or parameter.at_least) and not _is_linear_with_its_floor(parameter, parameters):
            raise InputError(
                f"Model '{name}': kink and at_least of '{key}' need declared parameters on a linear scale."
            )
    for need in needs:
        if need not in OPTIONAL_KEYS:
            raise InputError(f"Model '{name}': in needs, {unknown('key', need, OPTIONAL_KEYS)}")


def _is_linear_with_its_floor(parameter: Parameter, parameters: Mapping[str, Parameter]) -> bool:
    floor = parameters.get(parameter.at_least) if parameter.at_least else parameter
    return floor is not None and floor.scale == parameter.scale == "linear"
