"""The results format. It holds all that a report needs, in SI, and no code.

The keys that belong to an observable, such as a curve's `vp` or the statistics' `rms_vp`, are made from its table.
"""

import math
from collections.abc import Collection, Iterable, Sized
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    FiniteFloat,
    PlainSerializer,
    WithJsonSchema,
    create_model,
    model_validator,
)

from ..models.register import RESERVED_MODELS
from ..quantities.notes import Note, texts
from ..quantities.observables import ATTENUATIONS, CONDITIONS, FLUID, OBSERVABLES, VELOCITIES
from ..sample.fillings import name_of_filling

FORMAT = 3  # the latest. It has all the keys of the earlier ones, with the same meanings
_ANY_CONDITION = (*CONDITIONS, FLUID)
LEAST_CHANCE = 0.01  # of its χ², for a fit to describe the data
WORTH_DOING = 0.15  # the share by which advice must narrow an interval, to be shown
DRY_ROW = 0  # the number that stands for a sample file's `dry:` among those of its table's rows


def _not_nan(value: float) -> float:
    if math.isnan(value):
        raise ValueError("NaN is not allowed")
    return value


def _infinity_as_text(value: float) -> float | str:
    """Strict JSON has no infinity, and κ often is."""
    if math.isinf(value):
        return str(value)
    return value


Number = Annotated[
    float,
    AfterValidator(_not_nan),
    PlainSerializer(_infinity_as_text, when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"enum": ["inf", "-inf"]}]}),
]
Range = tuple[Number, Number]
Column = list[FiniteFloat]
ColumnWithGaps = list[FiniteFloat | None]
if TYPE_CHECKING:
    ObservableKey = str
else:
    ObservableKey = Literal[tuple(OBSERVABLES)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


def _field_for_each_observable(kind: Any, prefix: str = "") -> dict[str, Any]:
    """Every release has saved the velocities. The other observables may be absent from an older file."""
    fields: dict[str, Any] = {}
    for key in OBSERVABLES:
        if key in VELOCITIES:
            fields[prefix + key] = (kind, ...)
        else:
            fields[prefix + key] = (kind | None, None)
    return fields


def _optional_numbers(names: Iterable[str]) -> dict[str, Any]:
    return dict.fromkeys(names, (FiniteFloat | None, None))


def _record_of(name: str, fields: dict[str, Any]) -> Any:
    """A base class with these fields."""
    return create_model(name, __base__=Record, **fields)


def field_of_column(key: str) -> str:
    """Where a sample's record keeps a column. A key such as `frequency` is taken by the value for the whole sample."""
    if key in _ANY_CONDITION and key != "sw":
        return f"{key}_by_row"
    return key


_SampleColumns: Any = _record_of(
    "SampleColumns",
    {field_of_column(key): (Column | None, None) for key in _ANY_CONDITION}
    | _field_for_each_observable(ColumnWithGaps),
)
_CurveColumns: Any = _record_of(
    "CurveColumns", dict.fromkeys(_ANY_CONDITION, (Column | None, None)) | _field_for_each_observable(Column)
)
_StatisticsByObservable: Any = _record_of(
    "StatisticsByObservable",
    _field_for_each_observable(FiniteFloat | None, "rms_")
    | _optional_numbers(f"r2_{key}" for key in OBSERVABLES)
    | _optional_numbers(f"cv_{key}" for key in OBSERVABLES),
)


class Material(Record):
    bulk_modulus: FiniteFloat
    density: FiniteFloat
    shear_modulus: FiniteFloat | None = None
    viscosity: FiniteFloat | None = None
    source: str = ""
    name: str = ""  # of a fluid's material, where the file names one


class FillingRecord(Record):
    """A liquid and a gas that some rows are in."""

    liquid: Material
    gas: Material
    liquid_pressure: FiniteFloat | None = None  # only if the sample has that fluid at several pore pressures
    gas_pressure: FiniteFloat | None = None


class SampleRecord(_SampleColumns):
    """A sample as it was read, with a column for each condition and observable."""

    name: str
    source: str | None
    notes: str | None
    method: str | None
    porosity: FiniteFloat
    permeability: FiniteFloat | None
    frequency: FiniteFloat | None
    effective_pressure: FiniteFloat | None
    mineral: Material
    liquid: Material
    gas: Material
    dry: dict[str, FiniteFloat]
    dry_errors: dict[str, FiniteFloat] = {}
    sw: Column
    errors: dict[str, ColumnWithGaps]
    assumed: list[str]
    readings: list[str]
    warnings: list[str]
    verdicts: list[str] = []  # those of the warnings that may change the answer
    notes_found: list[Note] = []  # the warnings again, with their kinds
    checksums: dict[str, str]
    plug: dict[str, FiniteFloat] = {}
    delay: dict[str, FiniteFloat] = {}
    raw: dict[Literal["mass", "tp", "ts"], ColumnWithGaps] = {}
    derived: list[str] = []  # what was worked out from those three
    series: list[str] = []  # what tells it from the other series of its file
    plug_id: str | None = None  # equal for the series of one file that are of one plug
    uncertainties: dict[str, FiniteFloat] = {}  # one standard deviation of each constant that has a ±
    further_constants: dict[str, FiniteFloat] = {}  # as the `Sample` has them
    effects: dict[str, dict[str, FiniteFloat]] = {}  # by constant: the slope of each that was worked out from it
    weighed_with: str | None = None  # as the sample file's `plug:` has it
    fluids: dict[str, Material] = {}  # those under the sample file's `fluids:`
    fillings: list[FillingRecord] = []  # to which `fluid_by_row` and a curve's `fluid` refer, counted from 0
    dry_filling: int = 0  # that of `dry`
    fluid_state: dict[Literal["pore_pressure", "temperature"], FiniteFloat] = {}
    lines: list[int] = []  # equal for the rows that are from one line of a table, if any are

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        columns = [getattr(self, field_of_column(key)) for key in (*_ANY_CONDITION, *OBSERVABLES)]
        _require(len(self.sw) > 0 and self.has_fillings([self.dry_filling, *(self.fluid_by_row or ())]))
        _require_length(len(self.sw), [*columns, self.lines or None, *self.errors.values(), *self.raw.values()])
        return self

    @property
    def every_filling(self) -> list[FillingRecord]:
        """The `fillings`, or else the one that all rows have."""
        return self.fillings or [FillingRecord(liquid=self.liquid, gas=self.gas)]

    def has_fillings(self, numbers: Iterable[float]) -> bool:
        return set(numbers) <= set(range(len(self.every_filling)))

    def in_filling(self, number: float) -> Self:
        """The sample with that liquid and gas for its own."""
        if not self.fillings:
            return self
        filling = self.fillings[int(number)]
        return self.model_copy(update={"liquid": filling.liquid, "gas": filling.gas})

    def column(self, key: str) -> NDArray[np.float64]:
        """A condition or observable at each row, with NaN where there is no value."""
        values = getattr(self, field_of_column(key))
        if values is None:
            return np.full(len(self.sw), np.nan)
        return np.array(values, float)

    @property
    def conditions(self) -> dict[str, NDArray[np.float64]]:
        """The columns of Sw and of any other condition that differs from row to row, by key."""
        return {key: self.column(key) for key in _ANY_CONDITION if getattr(self, field_of_column(key)) is not None}

    @property
    def fluid_names(self) -> list[str]:
        """What each row is in, if the rows are in several."""
        rows = zip(self.fluid_by_row, self.sw, strict=True) if self.fluid_by_row else ()
        return [name_of_filling(self.fillings, number, sw) for number, sw in rows]

    @property
    def measured(self) -> list[str]:
        """The keys of the observables that have any value."""
        return [key for key in OBSERVABLES if np.isfinite(self.column(key)).any()]


class StatedValue(Record):
    """What was known of a constant before the fit."""

    value: FiniteFloat
    deviation: FiniteFloat
    pull: FiniteFloat  # how many deviations the fit has moved it
    typical: bool  # the deviation is labfit's, and not the file's


class ParameterRecord(Record):
    """One parameter of a fit, whether it was varied or not."""

    value: Number
    interval: Range | None  # 95 %
    status: Literal["fixed", "determined", "one-sided", "undetermined"] | None
    unit: str = ""
    label: str = ""  # what it is called, if not by its key
    of_frame: bool = False
    is_pressure: bool = False  # so that it is shown in MPa, and not in GPa as a modulus is
    bounds: Range | None = None  # only if it was varied
    confined: bool = False  # its bounds are the user's, or follow from those, and not the model's own
    scale: Literal["linear", "log", "reciprocal"] = "linear"
    flat: Range | None = None  # every value in here fits equally well
    derived: bool = False  # from the dry point
    from_poisson_ratio: bool = False  # derived through the ratio that the sample file states, not from a measurement
    stated: StatedValue | None = None  # only for an uncertain constant
    idle: bool = False  # it bounds a zone of partial saturation, where no row is. It is not shown


class Statistics(_StatisticsByObservable):
    """How well a fit does. Each observable has its `rms_`, `r2_` and, from cross-validation, `cv_`."""

    n: int  # the values that were fitted
    k: int  # the parameters that were varied, without the uncertain constants
    chi2: FiniteFloat | None = None
    chi2_probability: FiniteFloat | None = None
    aic: FiniteFloat | None = None
    aicc: FiniteFloat | None = None  # the same as that, if all errors are stated
    bic: FiniteFloat | None = None
    weight: FiniteFloat | None = None
    rank: int | None = None

    def of(self, statistic: Literal["rms", "r2", "cv"], key: str) -> float | None:
        """One statistic of one observable, or None where it has none."""
        return getattr(self, f"{statistic}_{key}")


class Curve(_CurveColumns):
    """The fitted model along one condition, with a column for each observable and for each condition that is held."""

    sw: Column
    along: str = "sw"
    fluid_name: str = ""  # of its `fluid`, if the sample's rows are in several
    rows: list[int] = []  # of the table, from 1, that lie on it. Only one of several curves has them
    inverse_q: Column | None = None
    band: dict[ObservableKey, tuple[Column, Column]] = {}  # 95 %
    limits: dict[str, Column] = {}  # Vp of this frame under the uniform, patchy and segregated models
    vs_by_kappa: dict[str, Column] = {}

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        columns: list[Sized | None] = [self.column(key) for key in (*_ANY_CONDITION, *OBSERVABLES)]
        columns += [self.inverse_q or None, *self.limits.values(), *self.vs_by_kappa.values()]
        for low, high in self.band.values():
            columns += [low, high]
        _require(len(self.sw) > 1 and self.along in self.conditions)
        _require_length(len(self.sw), columns)
        return self

    def column(self, key: str) -> list[float]:
        """A condition or an observable at each point, or None if the curve lacks it."""
        return getattr(self, key)

    @property
    def conditions(self) -> dict[str, NDArray[np.float64]]:
        """Sw, and any other condition that it has a column for."""
        return {key: np.array(self.column(key)) for key in _ANY_CONDITION if self.column(key)}

    @property
    def held(self) -> dict[str, float]:
        """The values of those that it does not run along."""
        return {key: float(column[0]) for key, column in self.conditions.items() if key != self.along}

    @property
    def filling(self) -> float:
        """The number of its fluids among the sample's `fillings`."""
        return self.held.get(FLUID, 0)


class OwnFrame(Record):
    """What a user has said of a frame of their own."""

    description: str
    cites: dict[str, str]


class SeriesRecord(Record):
    """A fit as it applies to one of its samples."""

    sample: str
    model: str
    description: str
    cites: dict[str, str] = {}  # of a user's model: each citation, with its full reference if that was given
    own_frame: OwnFrame | None = None
    theory: str
    solid: str
    frame: str
    transition: str = "linear"
    builtin: bool = False  # see `is_builtin`
    dry_or_full: bool = False  # no row that was fitted is partly full
    depends_on: list[str] = []  # the conditions besides Sw that change its curves
    waves: list[ObservableKey]  # those that were fitted
    excluded: list[int]  # rows, from 1
    set_aside: dict[ObservableKey, list[int]] = {}  # the rows of its outliers, from 1, or DRY_ROW
    k_dry: FiniteFloat  # at the pressure of `curve`
    mu_dry: FiniteFloat
    zone: Range | None
    noise: dict[ObservableKey, FiniteFloat]  # one standard deviation of a measurement about the curve
    predicted: dict[ObservableKey, ColumnWithGaps]  # at each row of the table. A plug-in may fail at an excluded one
    curve: Curve  # along Sw, at the middle level of any other condition: the velocities, and all that was measured
    curves: list[Curve] = []  # see `drawn`
    at_frequencies: list[Curve] = []  # along Sw, at those of the field and at the sample's own
    # From these two the curve and its band can be computed anywhere. labfit 1.0 saved neither.
    values: dict[str, Number] = {}  # of every parameter and uncertain constant, under the model's own names
    band_sets: dict[str, list[Number]] = {}  # of those that vary: their extreme sets from a profile, or else draws

    @model_validator(mode="after")
    def _sets_agree(self) -> Self:
        lengths = {len(column) for column in self.band_sets.values()}
        _require(len(lengths) <= 1 and 0 not in lengths and self.band_sets.keys() <= self.values.keys())
        return self

    @property
    def drawn(self) -> list[Curve]:
        """A curve for each level of the conditions, with all that the model predicts. Often `curve` is just that."""
        return self.curves or [self.curve]

    @property
    def is_builtin(self) -> bool:
        """labfit 1.0 did not record it. Its plug-ins could have any name but these."""
        return self.builtin or self.model in RESERVED_MODELS

    def at_rows(self, key: str) -> NDArray[np.float64]:
        """What it predicts of an observable at each row, with NaN for a gap."""
        return np.array(self.predicted[key], float)

    def predicts(self, key: str) -> bool:
        """Whether it has curves of this observable."""
        return bool(self.drawn[0].column(key))


class ProfileRecord(Record):
    """The misfit against one parameter, with the others refitted."""

    values: list[Number]
    rise: Column  # of χ² above the best fit


class MisfitMap(Record):
    """The misfit against κ and the connected fraction, with the others refitted."""

    kappa: list[Number]
    connected_fraction: Column
    rise: list[list[FiniteFloat | None]]  # by κ, then fraction; null where no frame can exist
    threshold: FiniteFloat  # 95 % for the two together

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        _require(len(self.rise) == len(self.kappa))
        _require_length(len(self.connected_fraction), self.rise)
        return self


class Budget(Record):
    """Where the uncertainty of each of the model's varied parameters comes from, by linear estimate."""

    sources: list[str]  # "scatter", "sw", and the names of constants
    left_out: list[str]  # those of them that the fit took as exact
    deviations: dict[str, dict[str, FiniteFloat]]  # by parameter, unless it is infinite or flat; then by source
    intervals: dict[str, Range]  # 95 %, with the sources that were left out
    widening: dict[str, FiniteFloat]  # how many times as wide as the fit's own, on the scale that is searched
    main_causes: dict[str, str]  # the largest of those sources


class Advice(Record):
    """The one step that would most narrow the loosest parameter: a measurement, or a better constant."""

    text: str
    parameter: str
    narrowing: FiniteFloat  # the share of its interval that would go
    sample: str | None = None
    sw: FiniteFloat | None = None
    frequency: FiniteFloat | None = None
    effective_pressure: FiniteFloat | None = None
    fluid: str | None = None
    constant: str | None = None


class PosteriorRecord(Record):
    """How the posterior was sampled, and some of its draws."""

    converged: bool
    walkers: int
    steps: int
    effective_draws: int
    draws: dict[str, list[Number]]  # by parameter, and by noise level as in `noise_vp`

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        _require(len({len(column) for column in self.draws.values()}) == 1)
        return self


class Difference(Record):
    """How far one series' value of a parameter lies above another's."""

    parameter: str
    sample: str
    less: str  # the sample whose value is taken off
    value: Number
    interval: Range  # 95 %


class TestRecord(Record):
    """A fit against a simpler one."""

    settings: dict[str, Any]  # as they were written
    simpler: str  # what they hold or change, in words; apart from what they share
    shared: list[str]  # the parameters that only the simpler fit shares
    gain: FiniteFloat  # in deviance
    p_value: FiniteFloat
    p_interval: Range  # 95 %, for so few simulations
    simulations: int
    differences: list[Difference] = []


class ChoiceRecord(Record):
    """A fit under another value of one setting, parameter or constant."""

    key: str
    value: Any  # as it was written
    label: str  # both, as in 'solid: mineral'
    aicc: FiniteFloat | None
    gap: FiniteFloat | None  # above the fit's own AICc; null unless it is to the same values, and both have one
    plain_gap: FiniteFloat | None  # the same without AICc's small-sample term
    values: dict[str, Number]  # of the parameters that it varies
    flat: dict[str, Range] = {}  # as a parameter has it
    held: dict[str, Number] = {}  # the values of those that it does not vary

    def span_of(self, name: str) -> Range:
        """The stretch of a varied parameter that fits equally well, or else its value twice."""
        return self.flat.get(name, (self.values[name], self.values[name]))


class Sensitivity(Record):
    """A fit under other choices, one at a time."""

    standard: bool  # they are labfit's, and nobody asked for them
    choices: list[ChoiceRecord]


class FitRecord(Record):
    """One fit of one sample, or of several together."""

    samples: list[str]
    label: str
    model: str
    theory: str
    solid: str
    frame: str
    transition: str = "linear"
    waves: list[ObservableKey]
    parameters: dict[str, ParameterRecord]
    statistics: Statistics
    adequate: bool | None = None  # whether it describes its data, if they can tell
    warnings: list[str]
    notes_found: list[Note] = []  # the warnings again, with their kinds
    unranked: str | None = None  # why it has no weight
    same_as: str | None = None  # the label of a fit that is the same at every row, and is shown in its place
    intervals: str
    constants: str = "stated"
    outliers: str = "keep"
    seed: int
    shared: list[str]
    data_key: str  # equal for fits to the very same values, which alone can be ranked together
    threshold: FiniteFloat | None  # the rise in χ² that ends a 95 % interval
    checksums: dict[str, str]
    series: list[SeriesRecord]
    profiles: dict[str, ProfileRecord] = {}
    misfit_map: MisfitMap | None = None
    budget: Budget | None = None
    advice: Advice | None = None
    posterior: PosteriorRecord | None = None
    tests: dict[str, TestRecord] = {}
    sensitivity: Sensitivity | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require(bool(self.samples) and self.samples == [series.sample for series in self.series])
        for name, profile in self.profiles.items():
            _require(name in self.parameters and len(profile.values) == len(profile.rise))
        if self.budget:
            _require(self.budget.deviations.keys() <= self.budget.intervals.keys() <= self.parameters.keys())
        for difference in (one for test in self.tests.values() for one in test.differences):
            _require(
                {f"{one}.{difference.parameter}" for one in (difference.sample, difference.less)} <= {*self.parameters}
            )
        return self

    @property
    def joined_ids(self) -> str:
        """Its sample's id, or 'a + b' for a joint fit."""
        return " + ".join(self.samples)

    @property
    def model_parameters(self) -> dict[str, ParameterRecord]:
        """The parameters that are shown as the model's: without the uncertain constants, and without an idle zone."""
        return {name: one for name, one in self.parameters.items() if one.stated is None and not one.idle}

    @property
    def varied_parameters(self) -> dict[str, ParameterRecord]:
        """Those of them that were fitted."""
        return {name: one for name, one in self.model_parameters.items() if one.bounds}

    @property
    def choices(self) -> list[ChoiceRecord]:
        """Any other choices that it was tried under."""
        return self.sensitivity.choices if self.sensitivity else []

    @property
    def has_own_choices(self) -> bool:
        """Whether the user asked for those."""
        return self.sensitivity is not None and not self.sensitivity.standard

    @property
    def is_dry_or_full(self) -> bool:
        return all(series.dry_or_full for series in self.series)

    @property
    def has_attenuation(self) -> bool:
        """Whether it was fitted to any."""
        return not set(self.waves).isdisjoint(ATTENUATIONS)

    @property
    def is_reference(self) -> bool:
        """Whether it varies nothing, as a curve from a paper's values does."""
        return self.statistics.k == 0


class Failure(Record):
    """A file that was refused, or a fit that stopped."""

    samples: list[str]
    label: str | None  # null where the file was refused, so that no fit was tried
    message: str


class Answer(Record):
    """What the fits of one sample have found."""

    text: str
    best: str | None  # the label of a fit, or null if the data cannot choose
    tied: list[str]  # the labels of those that they cannot tell apart
    adequate: bool | None  # whether the best, or any of those, describes the data; null if they cannot tell


class Rerun(Record):
    """Two runs of one sample, or of one set of samples, that differ. Each pair has the earlier first."""

    name: str  # of the sample
    runs: tuple[str, str]
    labels: tuple[str, str]  # of the fits that are set side by side
    differences: list[str]  # in the values and the settings, as in 'the porosity (26.8 %, then 25 %)'
    parameters: dict[str, tuple[ParameterRecord, ParameterRecord]]


class RunRecord(Record):
    """labfit's saved results."""

    format: Literal[1, 2, 3] = 1
    name: str
    versions: dict[str, str]
    partial: str | None = None  # why the run stopped early
    notes: list[str] = []
    answers: dict[str, Answer] = {}  # by sample. They follow from the rest, and are made anew for each saving
    samples: dict[str, SampleRecord]
    fits: list[FitRecord]
    failures: list[Failure] = []
    reruns: list[Rerun] = []  # only in merged results

    @model_validator(mode="after")
    def _fits_have_their_samples(self) -> Self:
        for fit in self.fits:
            for series in fit.series:
                _require(series.sample in self.samples and series.predicted.keys() >= set(VELOCITIES))
                sample = self.samples[series.sample]
                rows = len(sample.sw)
                _require_length(rows, series.predicted.values())
                _require(sample.has_fillings(curve.filling for curve in (series.curve, *series.curves)))
                on_curves = [row for curve in series.curves for row in curve.rows]
                _require(all(1 <= row <= rows for row in (*series.excluded, *on_curves)))
                _require(all(0 <= row <= rows for outliers in series.set_aside.values() for row in outliers))
        return self

    def joined_names(self, fit: FitRecord) -> str:
        """The name of a fit's sample, or 'A + B' for a joint fit."""
        return " + ".join(self.samples[sample_id].name for sample_id in fit.samples)


def fields_of_notes(notes: Iterable[Note], *, of_sample: bool = False) -> dict[str, Any]:
    """The fields of a fit's record, or a sample's, that hold these. Users' programs read them as text."""
    notes = list(dict.fromkeys(notes))
    fields: dict[str, Any] = {"notes_found": notes, "warnings": texts(notes)}
    if of_sample:
        fields["verdicts"] = texts(note for note in notes if note.grade == "warning")
    return fields


def format_for(samples: Collection[SampleRecord]) -> Literal[1, 2, 3]:
    """The lowest that is not misread.

    labfit 1.0 takes any sample for velocities at one frequency and pressure, and 1.1 takes all its rows for being in
    one liquid and gas.
    """
    if any(sample.fillings for sample in samples):
        return 3
    if any(len(sample.conditions) > 1 or not set(sample.measured) <= set(VELOCITIES) for sample in samples):
        return 2
    return 1


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("its parts do not match in length or name")


def _require_length(length: int, columns: Iterable[Sized | None]) -> None:
    _require(all(len(column) == length for column in columns if column is not None))


def column(values: NDArray[np.float64], decimals: int = 4) -> list[Any]:
    """An array as a list for a record, with null for NaN."""
    return [None if math.isnan(value) else value for value in values.round(decimals).tolist()]
