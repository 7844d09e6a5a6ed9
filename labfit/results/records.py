"""The results format. It holds all that a report needs, in SI, and no code."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    FiniteFloat,
    PlainSerializer,
    WithJsonSchema,
    model_validator,
)

FORMAT = 1


def _not_nan(value: float) -> float:
    if math.isnan(value):
        raise ValueError("NaN is not allowed")
    return value


Number = Annotated[
    float,
    AfterValidator(_not_nan),
    PlainSerializer(lambda value: str(value) if math.isinf(value) else value, when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"enum": ["inf", "-inf"]}]}),
]
Range = tuple[Number, Number]
Column = list[FiniteFloat]
Wave = Literal["vp", "vs"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Material(Record):
    bulk_modulus: FiniteFloat
    density: FiniteFloat
    shear_modulus: FiniteFloat | None = None
    viscosity: FiniteFloat | None = None
    source: str = ""
    name: str = ""  # of a fluid's material, where the file names one


class SampleRecord(Record):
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
    sw: Column
    vp: list[FiniteFloat | None]
    vs: list[FiniteFloat | None]
    errors: dict[str, list[FiniteFloat | None]]
    assumed: list[str]
    readings: list[str]
    warnings: list[str]
    verdicts: list[str] = []  # those of the warnings that may change the answer
    checksums: dict[str, str]

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        _require({len(column) for column in (self.vp, self.vs, *self.errors.values())} == {len(self.sw)} != {0})
        return self


class ParameterRecord(Record):
    value: Number
    interval: Range | None  # 95 %
    status: Literal["fixed", "determined", "one-sided", "undetermined"] | None
    unit: str = ""
    bounds: Range | None = None  # only if it was varied
    scale: Literal["linear", "log", "reciprocal"] = "linear"
    flat: Range | None = None  # every value in here fits equally well
    derived: bool = False  # from the dry point
    from_poisson_ratio: bool = False  # derived through the ratio that the sample file states, not from a measurement


class Statistics(Record):
    n: int
    k: int
    rms_vp: FiniteFloat | None
    rms_vs: FiniteFloat | None
    r2_vp: FiniteFloat | None = None
    r2_vs: FiniteFloat | None = None
    chi2: FiniteFloat | None = None
    chi2_probability: FiniteFloat | None = None
    aicc: FiniteFloat | None = None
    bic: FiniteFloat | None = None
    weight: FiniteFloat | None = None
    rank: int | None = None
    cv_vp: FiniteFloat | None = None
    cv_vs: FiniteFloat | None = None


class Curve(Record):
    sw: Column
    vp: Column
    vs: Column
    inverse_q: Column | None = None
    band: dict[Wave, tuple[Column, Column]] = {}  # 95 %
    limits: dict[str, Column] = {}  # Vp of this frame under the uniform, patchy and segregated models
    vs_by_kappa: dict[str, Column] = {}

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        bands = [column for pair in self.band.values() for column in pair]
        columns = [
            self.sw,
            self.vp,
            self.vs,
            self.inverse_q or self.sw,
            *bands,
            *self.limits.values(),
            *self.vs_by_kappa.values(),
        ]
        _require(len(set(map(len, columns))) == 1 and len(self.sw) > 1)
        return self


class SeriesRecord(Record):
    """A fit as it applies to one of its samples."""

    sample: str
    model: str
    description: str
    theory: str
    solid: str
    frame: str
    waves: list[Wave]
    excluded: list[int]  # rows, from 1
    k_dry: FiniteFloat
    mu_dry: FiniteFloat
    zone: Range | None
    noise: dict[Wave, FiniteFloat]  # one standard deviation of a measurement about the curve
    predicted: dict[Wave, Column]  # at each row of the table
    curve: Curve


class ProfileRecord(Record):
    values: list[Number]
    rise: Column  # of χ² above the best fit


class MisfitMap(Record):
    kappa: list[Number]
    connected_fraction: Column
    rise: list[list[FiniteFloat | None]]  # by κ, then fraction; null where no frame can exist
    threshold: FiniteFloat  # 95 % for the two together

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        _require([len(row) for row in self.rise] == [len(self.connected_fraction)] * len(self.kappa))
        return self


class FitRecord(Record):
    samples: list[str]
    label: str
    model: str
    theory: str
    solid: str
    frame: str
    waves: list[Wave]
    parameters: dict[str, ParameterRecord]
    statistics: Statistics
    warnings: list[str]
    unranked: str | None = None  # why it has no weight
    intervals: str
    seed: int
    shared: list[str]
    data_key: str
    threshold: FiniteFloat | None  # the rise in χ² that ends a 95 % interval
    checksums: dict[str, str]
    series: list[SeriesRecord]
    profiles: dict[str, ProfileRecord] = {}
    misfit_map: MisfitMap | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require(bool(self.samples) and self.samples == [series.sample for series in self.series])
        _require(all(name in self.parameters and len(p.values) == len(p.rise) for name, p in self.profiles.items()))
        return self

    @property
    def is_reference(self) -> bool:
        return self.statistics.k == 0


class Failure(Record):
    samples: list[str]
    label: str | None  # null where the file was refused, so that no fit was tried
    message: str


class RunRecord(Record):
    """labfit's saved results."""

    format: Literal[1] = 1
    name: str
    versions: dict[str, str]
    partial: str | None = None  # why the run stopped early
    notes: list[str] = []
    samples: dict[str, SampleRecord]
    fits: list[FitRecord]
    failures: list[Failure] = []

    @model_validator(mode="after")
    def _fits_have_their_samples(self) -> Self:
        for series in (series for fit in self.fits for series in fit.series):
            _require(series.sample in self.samples)
            rows = len(self.samples[series.sample].sw)
            _require([len(column) for column in series.predicted.values()] == [rows, rows])
            _require(all(1 <= row <= rows for row in series.excluded))
        return self


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("its parts do not match in length or name")


def column(values: Any, decimals: int = 4) -> list[Any]:
    """An array as a list for a record, with null for NaN."""
    return [None if math.isnan(value) else value for value in values.round(decimals).tolist()]
