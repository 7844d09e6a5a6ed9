"""All that a user has done to one sample, as a plain value. `screen.py` works out from it what is to be seen.

It holds no default, so that whatever the user has left alone follows the data.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...results.records import RunRecord, SampleRecord
from ...sample.sample import Sample

Keywords = dict[str, Any]  # settings of a fit, as a spec and `labfit.fit` take them
Values = Mapping[str, float]  # of parameters, in SI
Bounds = Mapping[str, float]  # "min", "max", both or neither, in SI

# The parts of a sample's record that no fit depends on.
_ONLY_WORDS = {
    "name", "notes", "method", "readings", "warnings", "verdicts", "notes_found", "checksums", "plug_id", "series",
}  # fmt: skip


class Row(NamedTuple):
    """One that is left out, with enough of it to find it again in a table that has been corrected."""

    number: int  # from 1
    among: int
    conditions: str
    measured: str


@dataclass(frozen=True)
class Request:
    """All that a fit depends on. It is out of date whenever the same click would make another request."""

    data: str  # the checksum of the sample's numbers
    model: Keywords | None  # None stands for every model
    settings: Keywords
    locks: Values
    freed: Mapping[str, Bounds]


@dataclass(frozen=True)
class Fitted:
    """A finished run."""

    request: Request
    models: Mapping[str, Keywords]  # by the label of each of its fits
    run: RunRecord


@dataclass(frozen=True)
class Work:
    """A value or lock of a parameter that the model lacks is kept, for a model that has it."""

    # Its name, and whatever one of a ranking's fits adds to that, as 'gassmann' does a theory. Empty for the default.
    model: Keywords = field(default_factory=dict)
    settings: Keywords = field(default_factory=dict)
    left_out: tuple[Row, ...] = ()
    locks: Values = field(default_factory=dict)
    freed: Mapping[str, Bounds] = field(default_factory=dict)  # those with bounds, or that their model would hold
    hand: Values = field(default_factory=dict)  # of the curve by hand
    hand_model: Keywords | None = None  # that curve's, while the sliders show a fit with another
    fitted: Fitted | None = None
    shown: str = ""  # the label of the fit that is drawn
    optimum: Values = field(default_factory=dict)  # where that has put the sliders, until one of them is moved
    notes: tuple[str, ...] = ()  # on how it was opened


def checksum_of(record: SampleRecord) -> str:
    """It changes only if a fit could. A fluid's last digits differ between machines, so those do not count."""

    def rounded(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: rounded(inner) for key, inner in value.items() if key != "source"}
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return [rounded(inner) for inner in value]
        return f"{value:.9g}" if isinstance(value, float) else value

    return hashlib.sha256(json.dumps(rounded(record.model_dump(exclude=_ONLY_WORDS))).encode()).hexdigest()


def row_of(sample: Sample, number: int) -> Row:
    def text(keys: Any) -> str:
        return " ".join(f"{sample.column(key)[number - 1]:.9g}" for key in keys)

    return Row(number, len(sample.sw), text(sample.conditions), text(sample.waves))


def number_in(sample: Sample, row: Row) -> int | None:
    """That of the row with its values; or else its own, if no rows have come or gone; or else the one at its Sw."""
    if row.number <= len(sample.sw) and row_of(sample, row.number)[2:] == row[2:]:
        return row.number
    sw = float(row.conditions.split()[list(sample.conditions).index("sw")])
    at_its_sw = [row_of(sample, i + 1) for i in np.flatnonzero(np.isclose(sample.sw, sw, rtol=1e-8)).tolist()]
    alike = [other for other in at_its_sw if other.measured == row.measured]
    if alike:
        return alike[0].number
    if row.among == len(sample.sw):
        return row.number
    alike = [other for other in at_its_sw if other.conditions == row.conditions]
    return alike[0].number if len(alike) == 1 else None
