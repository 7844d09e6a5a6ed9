"""A sample, once it has been read."""

import dataclasses
import hashlib
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..physics import elastic, mixing
from ..physics.types import Real
from ..pickles import Reduced, fields_of, plain
from ..quantities.constants import CONSTANTS, FURTHER_OF_ROCK
from ..quantities.notes import Note, Rows, texts
from ..quantities.observables import CONDITIONS, FLUID, OBSERVABLES, VELOCITIES
from .fillings import Filling, fluid_of_rows
from .materials import Fluid, Mineral

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS_AS_FIELDS = ("sw", "vp", "vs")
_NOT_COMPARED = ("label", "readings", "notes_found", "harmless", "_read_again")


@dataclass(frozen=True, eq=False)
class Sample:
    """A rock and its measurements, in SI. `labfit.load_sample` makes one.

    Attributes
    ----------
    id, name : str
        The file's stem, by which results know it, with a hyphen and its value for a series; and the name in reports.
    porosity : float
        The total porosity, as a fraction.
    mineral : Mineral
    liquid, gas : Fluid
        The file's own.
    fluids : dict of Fluid
        Those under the file's `fluids:`, by name.
    fillings : tuple
        If any row is in another fluid or at another pore pressure, each `liquid` and `gas` that go together. The first
        has the file's own.
    sw, vp, vs : array
        For each row, the liquid's saturation as a fraction, and the velocities in m/s: NaN if not measured.
    conditions : dict of arrays
        Each row's "sw"; its "frequency" and "effective_pressure" if they differ; and under "fluid" its number among any
        `fillings`. `column` gives any observable.
    errors : dict of arrays
        One standard deviation of each row, by the key of each column whose errors are stated.
    dry, dry_errors : dict of float
        What the file's `dry:` states, and the errors of those velocities.
    permeability, frequency, effective_pressure : float or None
        In m², Hz and Pa. A frequency or pressure that differs from row to row is None here, and is in `conditions`.
    method, source, notes : str or None
        As the file has them.
    assumed : tuple of str
        The keys whose values were not measured.
    plug, delay : dict of float
        The values under those keys that are known, from the file or its table; in m, kg and s.
    raw : dict of arrays
        The `mass`, `tp` and `ts` of each row, as far as they were read.
    derived : tuple of str
        What was worked out from those, of "sw", "vp", "vs", "porosity", "grain_density" and "saturated_mass".
    uncertainties : dict of float
        One standard deviation of each constant that has a ±, and of each calibration, under names such as
        "porosity", "plug_length" and "calibration_vp".
    series : tuple of str
        What tells it from the other series of its file, such as ("B3", "drying").
    readings, warnings : tuple of str
        How the file was understood, and what was doubtful in it.
    notes_found : tuple
        The `warnings` again, each with its `text`, its `kind`, its `grade` of "warning" or "note", and any `place`.
    """

    id: str
    name: str
    porosity: float
    mineral: Mineral
    liquid: Fluid
    gas: Fluid
    sw: NDArray[np.float64] = field(repr=False)
    vp: NDArray[np.float64] = field(repr=False)
    vs: NDArray[np.float64] = field(repr=False)
    errors: Mapping[str, NDArray[np.float64]] = field(repr=False)
    dry: Mapping[str, float]
    dry_errors: Mapping[str, float] = field(repr=False)
    permeability: float | None
    frequency: float | None
    effective_pressure: float | None
    method: str | None
    source: str | None
    notes: str | None = field(repr=False)
    assumed: tuple[str, ...] = field(repr=False)
    readings: tuple[str, ...] = field(repr=False)
    notes_found: tuple[Note, ...] = field(repr=False)
    checksums: Mapping[Path, str] = field(repr=False)
    label: str = field(repr=False)  # how messages name its file
    harmless: Mapping[Note, tuple[Rows, ...]] = field(default_factory=dict, repr=False)  # as in `Findings`
    further_columns: Mapping[str, NDArray[np.float64]] = field(default_factory=dict, repr=False)  # see `column`
    plug: Mapping[str, float] = field(default_factory=dict, repr=False)
    delay: Mapping[str, float] = field(default_factory=dict, repr=False)
    raw: Mapping[str, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    derived: tuple[str, ...] = field(default=(), repr=False)
    series: tuple[str, ...] = field(default=(), repr=False)
    plug_id: str | None = field(default=None, repr=False)  # equal for a file's series of one plug
    uncertainties: Mapping[str, float] = field(default_factory=dict, repr=False)  # "sw" is there if its error is 0
    # What the materials were made from, such as "temperature", where it has a ±; and any FURTHER_OF_ROCK.
    further_constants: Mapping[str, float] = field(default_factory=dict, repr=False)
    # By a constant's name: the slope against it of each other constant that was worked out from it.
    effects: Mapping[str, Mapping[str, float]] = field(default_factory=dict, repr=False)
    weighed_with: str | None = field(default=None, repr=False)  # as `plug:` has it
    fluids: Mapping[str, Fluid] = field(default_factory=dict, repr=False)
    fillings: tuple[Filling, ...] = field(default=(), repr=False)
    dry_filling: int = field(default=0, repr=False)  # the number of that in which `dry:` was measured
    fluid_state: Mapping[str, float] = field(default_factory=dict, repr=False)  # any pore_pressure and temperature
    lines: tuple[int, ...] = field(default=(), repr=False)  # equal for the rows from one line of a table, if any share
    # Makes it anew from its cells, with other values for the constants of these names. A pickle does not keep it.
    _read_again: "Callable[[Mapping[str, float]], Sample] | None" = field(default=None, repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the file."""
        return tuple(texts(self.notes_found))

    @property
    def verdicts(self) -> tuple[Note, ...]:
        """Those of `notes_found` that may change the answer, under the name that labfit 1.1 gave them."""
        return tuple(note for note in self.notes_found if note.grade == "warning")

    def column(self, key: str) -> NDArray[np.float64]:
        """Any observable, or a condition that the table has, at each row."""
        if key in _COLUMNS_AS_FIELDS:
            return getattr(self, key)
        if key in OBSERVABLES and key not in self.further_columns:
            return np.full(len(self.sw), np.nan)
        return self.further_columns[key]

    @property
    def conditions(self) -> dict[str, NDArray[np.float64]]:
        """The columns of the conditions that the table has, by key: Sw, and any other that differs between rows."""
        present = (*_COLUMNS_AS_FIELDS, *self.further_columns)
        return {key: self.column(key) for key in (*CONDITIONS, FLUID) if key in present}

    @property
    def every_filling(self) -> tuple[Filling, ...]:
        """The `fillings`, or else the one that all rows have."""
        return self.fillings or (Filling(self.liquid, self.gas),)

    @property
    def filling_of_rows(self) -> NDArray[np.float64]:
        """Each row's number among the `fillings`. It is 0 throughout if there are none."""
        return self.further_columns.get(FLUID, np.zeros(len(self.sw)))

    def fluids_in(self, filling: Real) -> tuple[Fluid, Fluid]:
        """The liquid and the gas of the filling of this number. For an array of numbers their properties are arrays."""
        if not self.fillings:
            return self.liquid, self.gas
        liquid = fluid_of_rows([one.liquid for one in self.fillings], filling, self.liquid)
        return liquid, fluid_of_rows([one.gas for one in self.fillings], filling, self.gas)

    def is_in(self, filling: float) -> NDArray[np.bool_]:
        """A mask of the rows whose fluids are of that filling. A dry row may be of several, and so may a full one."""
        fillings = self.every_filling
        wanted, numbers = fillings[int(filling)], self.filling_of_rows.astype(int)
        has_liquid = np.array([one.liquid == wanted.liquid for one in fillings])[numbers]
        has_gas = np.array([one.gas == wanted.gas for one in fillings])[numbers]
        return (has_liquid | (self.sw == 0)) & (has_gas | (self.sw == 1))

    def bulk_density(self, sw: Real, filling: Real) -> Real:
        """In kg/m³, of the rock with the filling of this number."""
        liquid, gas = self.fluids_in(filling)
        rho_fluid = mixing.voigt([sw, 1 - sw], [liquid.density, gas.density])
        return elastic.bulk_density(self.porosity, self.mineral.density, rho_fluid)

    @property
    def waves(self) -> tuple[str, ...]:
        """The keys of the observables that were measured."""
        return tuple(key for key in OBSERVABLES if np.isfinite(self.column(key)).any())

    @property
    def constants(self) -> dict[str, float]:
        """Every constant that is known, in SI, under the names of `uncertainties`. A calibration is a factor of 1."""
        calibrations = {f"calibration_{key}": 1.0 for key in VELOCITIES}
        return constants_in(vars(self)) | dict(self.further_constants) | calibrations

    def to_frame(self) -> "pd.DataFrame":
        """Give the measurements as they were read, in one long table.

        Returns
        -------
        DataFrame
            A row for each measurement, in SI. Its columns are `sample`, `sw`, any other conditions and the
            observables under their keys, and the names of the `liquid` and the `gas`.

        Examples
        --------
        >>> import labfit
        >>> list(labfit.load_sample("boise-sandstone").to_frame().columns)
        ['sample', 'sw', 'frequency', 'effective_pressure', 'vp', 'vs', 'liquid', 'gas']
        """
        import pandas as pd  # which is slow to import

        return pd.DataFrame(long_table([self]))

    def has(self, key: str) -> bool:
        """Whether the file gives a value such as 'frequency' or 'gas.viscosity'."""
        if key in self.conditions:
            return True
        if key in FURTHER_OF_ROCK:
            return key in self.further_constants
        read = operator.attrgetter(key)
        owners = self.fillings if key.startswith(("liquid.", "gas.")) else ()
        return all(read(owner) is not None for owner in (self, *owners))

    def __reduce__(self) -> Reduced:
        checksums = {str(path): checksum for path, checksum in self.checksums.items()}  # a Path is of one system
        fields = {key: value for key, value in fields_of(self).items() if key != "_read_again"}
        return plain("Sample", **fields | {"checksums": checksums})

    @classmethod
    def _restored(cls, checksums: Mapping[str, str], **fields: Any) -> "Sample":
        return cls(checksums={Path(path): checksum for path, checksum in checksums.items()}, **fields)


def long_table(samples: Sequence[Sample]) -> dict[str, list[Any]]:
    """The rows of all these samples, by column. It has every condition and observable that any of them has."""
    conditions = [key for key in CONDITIONS if any(sample.has(key) for sample in samples)]
    observables = [key for key in OBSERVABLES if any(key in sample.waves for sample in samples)]
    table: dict[str, list[Any]] = {key: [] for key in ("sample", *conditions, *observables, "liquid", "gas")}
    for sample in samples:
        fillings = sample.every_filling
        for key, column in table.items():
            if key in observables or key in sample.conditions:
                column += sample.column(key).tolist()
            elif key in ("liquid", "gas"):
                column += [getattr(fillings[int(number)], key).name or key for number in sample.filling_of_rows]
            else:
                value = sample.id if key == "sample" else getattr(sample, key, None)
                column += [np.nan if value is None else value] * len(sample.sw)
    return table


def gas_over_liquid(liquid: Fluid, gas: Fluid, weighed_with: str | None) -> float:
    """The ratio of their densities if the second fluid was in the plug on the balance, and otherwise 0.

    An oil stays in a plug and a gas escapes, unless the file says otherwise.
    """
    is_weighed = gas.name == "oil" if weighed_with is None else weighed_with != "air"
    return gas.density / liquid.density if is_weighed else 0.0


def constants_in(tree: Mapping[str, Any]) -> dict[str, float]:
    """The constants among some fields, by name. Each field is a number, or a mapping or object that has some."""
    constants = {}
    for name, constant in CONSTANTS.items():
        value: Any = tree
        for key in constant.keys:
            value = value.get(key) if isinstance(value, Mapping) else getattr(value, key, None)
        if value is not None:
            constants[name] = value
    return constants


def with_columns(columns: Mapping[str, NDArray[np.float64]]) -> dict[str, Any]:
    """The fields of a Sample that hold these columns. Those that every program knows have fields of their own."""
    further = {key: column for key, column in columns.items() if key not in _COLUMNS_AS_FIELDS}
    return {key: columns[key] for key in _COLUMNS_AS_FIELDS} | {"further_columns": further}


def fingerprint(sample: Sample) -> str:
    """Equal for two samples only if all that they hold is equal."""
    # Wording is left out: it has the path as it was typed, and one file can be reached in many ways.
    names = [entry.name for entry in dataclasses.fields(sample) if entry.name not in _NOT_COMPARED]
    content = [_in_full(getattr(sample, name)) for name in names]
    return hashlib.sha256(repr(content).encode(errors="replace")).hexdigest()


def _in_full(value: object) -> object:
    """With arrays as lists, whose repr leaves nothing out."""
    if isinstance(value, Mapping):
        return {key: _in_full(inner) for key, inner in value.items()}
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value


def errors_of_sw(sw: NDArray[np.float64], error: float) -> NDArray[np.float64]:
    """One error for every row, but for the dry and the full ones: those are what Sw is measured against."""
    return np.where((sw == 0) | (sw == 1), 0.0, error)
