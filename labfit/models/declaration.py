"""How a model is declared, and the register of all of them."""

import contextlib
import inspect
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeVar

from ..errors import InputError, unknown
from ..fitting.problem import Scale
from ..inputs import units
from ..inputs.sample import OPTIONAL_KEYS

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Parameter:
    """A model's parameter and its physical range, in SI. `max` may be infinite if `min` is above zero."""

    min: float
    max: float
    unit: str = ""
    _: KW_ONLY
    log: bool = False  # search it on a log scale
    fixed: float | None = None  # its value unless a spec says otherwise
    kink: bool = False  # it is a saturation at which the curve has a corner
    at_least: str | None = None  # another parameter, which it may not fall below

    def __post_init__(self) -> None:
        if not (math.isfinite(self.min) and self.min < self.max):
            raise InputError(f"Parameter({self.min}, {self.max}): min must be finite and below max.")
        if (self.log or math.isinf(self.max)) and self.min <= 0:
            raise InputError(f"Parameter({self.min}, {self.max}): a log scale or an infinite max needs min above 0.")

    @property
    def scale(self) -> Scale:
        return "reciprocal" if math.isinf(self.max) else "log" if self.log else "linear"

    @property
    def quantity(self) -> units.Quantity:
        known = {
            "Pa": units.MODULUS,
            "m": units.LENGTH,
            "": units.FRACTION if self.min >= 0 and self.max <= 1 else units.NUMBER,
        }
        own = units.Quantity(self.unit, {self.unit: 1.0}, (self.unit,), self.min, self.max)
        return known.get(self.unit, own).within(self.min, self.max)


FRAME = {"k_dry": Parameter(1e6, 500e9, "Pa"), "mu_dry": Parameter(1e6, 500e9, "Pa")}
BIOT = {"kappa": Parameter(1, math.inf), "connected_fraction": Parameter(0.01, 1)}
ROCK_PARAMETERS = (*BIOT, *FRAME)  # these reach the function through `rock`


@dataclass(frozen=True)
class Model:
    name: str
    function: Callable[..., Any]
    parameters: Mapping[str, Parameter]
    needs: tuple[str, ...]
    biot: bool
    description: str

    @property
    def is_builtin(self) -> bool:
        return getattr(self.function, "__module__", None) == "labfit.models.builtin"


MODELS: dict[str, Model] = {}  # built in, installed, or declared by the user's own program
_REGISTER = ContextVar("register", default=MODELS)


def known_models() -> dict[str, Model]:
    """The models by name: MODELS, and within a run that run's plug-ins too."""
    return _REGISTER.get()


@contextlib.contextmanager
def using_register(register: dict[str, Model]) -> Iterator[None]:
    """Within this, and on this thread alone, models are looked up and declared in `register`."""
    token = _REGISTER.set(register)
    try:
        yield
    finally:
        _REGISTER.reset(token)


def model(
    name: str, parameters: Mapping[str, Parameter] | None = None, *, needs: Sequence[str] = (), biot: bool = False
) -> Callable[[Function], Function]:
    """Registers `function(sw, rock, **parameters)`, which returns Vp and Vs in m/s and optionally 1/Q.

    Every model gets `k_dry` and `mu_dry`. With `biot` it also gets `kappa`, `connected_fraction` and the settings
    `theory` and `solid`; without, `rock` is Gassmann's. `needs` names optional keys of the sample file.
    The function's docstring is printed in reports.
    """
    own = dict(parameters or {})
    _check(name, own, needs, biot)

    def register(function: Function) -> Function:
        if name in MODELS and MODELS[name].is_builtin:
            raise InputError(f"Model '{name}' is built in. Choose another name.")
        try:
            inspect.signature(function).bind("sw", "rock", **{key: 0 for key in own if key not in ROCK_PARAMETERS})
        except TypeError as error:
            raise InputError(f"Model '{name}': its function must take sw, rock and its parameters ({error}).") from None
        everything = (BIOT if biot else {}) | own | {key: own.get(key, FRAME[key]) for key in FRAME}
        known_models()[name] = Model(name, function, everything, tuple(needs), biot, inspect.getdoc(function) or "")
        return function

    return register


def _check(name: str, parameters: Mapping[str, Parameter], needs: Sequence[str], biot: bool) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError("A model needs a name of letters, digits and hyphens, as in @labfit.model('my-model').")
    for key, parameter in parameters.items():
        if not isinstance(parameter, Parameter):
            raise InputError(f"Model '{name}': write '{key}' as labfit.Parameter(min, max).")
        if not key.isidentifier() or key in ("sw", "rock", "connected_porosity", *FRAME):
            raise InputError(f"Model '{name}': '{key}' cannot name a parameter of its own. Choose another name.")
        if key in BIOT and not biot:
            raise InputError(f"Model '{name}': '{key}' comes with biot=True. Add that, or choose another name.")
        other = parameters.get(parameter.at_least or key)
        if other is None or ((parameter.at_least or parameter.kink) and {parameter.scale, other.scale} != {"linear"}):
            raise InputError(
                f"Model '{name}': kink and at_least of '{key}' need declared parameters on a linear scale."
            )
    for need in needs:
        if need not in OPTIONAL_KEYS:
            raise InputError(f"Model '{name}': in needs, {unknown('key', need, OPTIONAL_KEYS)}")
