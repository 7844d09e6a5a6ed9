"""From a sample file's document to a sample for each of its series."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, unknown
from ..quantities import units
from ..quantities.constants import CONSTANTS, CONSTANTS_WITH_OIL, StatedConstants, stated_value
from ..quantities.findings import Findings
from ..quantities.levels import levels_of
from ..quantities.observables import CONDITIONS, OBSERVABLES, VELOCITIES
from ..quantities.plus_minus import StatedError
from ..sample.sample import Sample, with_columns
from ..words import listed
from . import bundled
from .cells.sources import grids_of
from .columns.constants import series_constants
from .columns.measurements import Measurements, measurements
from .columns.raw_readings import Bench
from .columns.row_conditions import NOTABLE_PRESSURE
from .columns.series import Series, read_series
from .columns.stated_errors import stated_errors
from .layout.block import name_of
from .layout.roles import READINGS
from .sample_checks import check_frame
from .sample_rock import check_porosity, read_rock
from .sample_uncertainties import uncertainty_fields
from .targets import numbered
from .yaml.document import Document
from .yaml.forms import valid_fields
from .yaml.sample_form import DryForm, ErrorsForm, PlugForm, SampleForm
from .yaml.table_form import TableForm, table_form
from .yaml.uncertainties import without_plus_minus

_LEAST_GAS_DENSITY = 1e-3  # kg/m³. Biot's modulus divides by it
_KEYS_OF_THE_BENCH = {"plug", "delay", "series"}
_ASSUMABLE = tuple(
    dict.fromkeys(
        [
            "errors",
            *(
                name
                for one in (*CONSTANTS.values(), *CONSTANTS_WITH_OIL.values())
                for name in (one.keys[0], ".".join(one.keys))
            ),
        ]
    )
)


class ReadSeries(NamedTuple):
    """One series of a file: its sample, or why there is none."""

    id: str
    values: tuple[str, ...]  # that follow the file's stem in its id
    sample: Sample | None
    problems: list[str]
    warnings: list[str]


def read_every_series(document: Document) -> list[ReadSeries]:
    """Each series that a document describes. Reading goes on past a fault, so that all of them can be named."""
    document, plus_minus = without_plus_minus(document)
    fields = valid_fields(SampleForm, document)
    stem = document.path.stem if document.path else "sample"
    outcomes = []
    taken: set[str] = set()
    every_series = _series_in_table(document, fields)
    on_several_plugs = _on_one_value_for_several_plugs(every_series, fields)
    for series in every_series:
        series.findings.warnings += on_several_plugs
        values = tuple(label.value for label in series.labels)
        series_id = numbered("-".join((stem, *values)), taken)
        taken.add(series_id.casefold())
        sample = _sample_of(series, series_id, replace(document, findings=series.findings), fields, plus_minus)
        outcomes.append(ReadSeries(series_id, values, sample, series.findings.problems, series.findings.warnings))
    return outcomes


def _series_in_table(document: Document, fields: Mapping[str, Any]) -> list[Series]:
    """One without a table, if the keys that describe the table are at fault, or the table's file is."""
    findings = document.findings
    if not {"data", "series", *TableForm.model_fields} <= fields.keys():
        return [Series(findings)]
    form = table_form(fields)
    from_bench = document.data.get("porosity") is None or not _KEYS_OF_THE_BENCH.isdisjoint(document.data)
    try:
        grids = grids_of(fields["data"], document, "data", form.sheet)
        return read_series(grids, form, fields["series"], findings, from_bench=from_bench)
    except InputError as error:
        findings.problems.append(str(error))
        return [Series(findings)]


def _on_one_value_for_several_plugs(every_series: Sequence[Series], fields: Mapping[str, Any]) -> list[str]:
    plugs = {tuple(label for label in series.labels if label.names_plug) for series in every_series}
    plug, dry = fields.get("plug", PlugForm()), fields.get("dry", DryForm())
    stated = {"porosity": fields.get("porosity"), "plug.dry_mass": plug.dry_mass, "dry": dry.vp or dry.vs}
    keys = [key for key, value in stated.items() if value is not None]
    if len(plugs) < 2 or not keys:
        return []
    return [f"What the sample file gives as {listed(keys)} is taken for each of its {len(plugs)} plugs."]


def _sample_of(
    series: Series, series_id: str, document: Document, fields: Mapping[str, Any], plus_minus: Mapping[str, StatedError]
) -> Sample | None:
    """None if the document's findings have any problem."""
    findings = document.findings
    rock = read_rock(document, fields, series_constants(document, fields, series))
    fields, constants, materials = rock.fields, rock.constants, rock.materials
    _check_keys(document, fields, materials)
    check_porosity(document, constants, series)
    porosity = stated_value(constants, "porosity")

    columns, derived = Measurements({})
    if series.table is not None:
        bench = Bench(constants, document.label, _oil_over_liquid(materials), name_of(series.labels))
        columns, derived = measurements(series.table, document, bench, _which_is_oil(materials))
    dry = {key: value for key, value in vars(fields.get("dry", DryForm())).items() if value is not None}
    errors, dry_errors = stated_errors(document, fields.get("errors", ErrorsForm()), columns, dry)
    if not math.isnan(porosity) and {"mineral", "gas"} <= materials.keys():
        check_frame(document, porosity, materials["mineral"], materials["gas"], dry, columns)
    uncertain = {} if findings.problems else uncertainty_fields(rock, plus_minus, document)
    _note_pressure_of_fluids(series, fields, findings)
    if findings.problems:
        if series.likely_cause:
            findings.problems.insert(0, series.likely_cause)
        return None

    for column in (*columns.values(), *errors.values()):
        column.flags.writeable = False
    as_written = ("permeability", "method", "source", "notes")
    steady, varying = _conditions(columns, fields, findings)
    measured = {key: columns[key] for key in OBSERVABLES if key in VELOCITIES or np.isfinite(columns[key]).any()}
    return Sample(
        **_names(series, series_id, document, fields["name"]),
        plug_id=_plug_id(series, constants),
        porosity=porosity,
        **materials,
        **{key: fields[key] for key in as_written},
        **steady,
        **with_columns(varying | measured),
        errors=errors,
        dry=dry,
        dry_errors={key: uncertain["uncertainties"].get(f"dry_{key}") or error for key, error in dry_errors.items()},
        plug=rock.under("plug"),
        delay=rock.under("delay"),
        **uncertain,
        raw={key: columns[key] for key in READINGS if key in columns},
        derived=(*derived, *(key for key, constant in constants.items() if constant.is_derived)),
        assumed=tuple(key.replace("oil", "gas") for key in fields["assumed"]),
        readings=tuple(findings.readings),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        verdicts=tuple(findings.verdicts),
        checksums=findings.checksums,
    )


def _note_pressure_of_fluids(series: Series, fields: Mapping[str, Any], findings: Findings) -> None:
    """A plain table's column of pore pressure does not reach a named liquid, as it did not in labfit 1.0."""
    liquid = fields.get("liquid")
    if series.table is None or "pore_pressure" not in series.table.columns or liquid is None or not liquid.material:
        return
    highest = float(np.nanmax(series.table.get("pore_pressure")))
    if highest > NOTABLE_PRESSURE and fields.get("pore_pressure") is None and liquid.pore_pressure is None:
        findings.warnings.append(
            f"The {liquid.material} is taken at 1 atm, whatever the column of pore pressure says. To change that, "
            f"write 'liquid: {{material: {liquid.material}, pore_pressure: {units.PRESSURE.show(highest, 3)}}}'."
        )


def _conditions(
    columns: Mapping[str, NDArray[np.float64]], fields: Mapping[str, Any], findings: Findings
) -> tuple[dict[str, Any], dict[str, NDArray[np.float64]]]:
    """The conditions that hold for all rows, which are None if unknown; and the columns of those that differ."""
    steady = {key: fields[key] for key in CONDITIONS if key in fields}
    varying = {"sw": columns["sw"]}
    for key in (key for key in CONDITIONS if key in columns and key != "sw"):
        levels, noun = levels_of(key, columns[key]), key.replace("_", " ")
        if len(levels.values) > 1 or key not in steady:
            if steady.get(key) is not None:
                findings.warnings.append(f"Each row has its own {noun}, so the one for the whole sample is not used.")
            varying[key] = columns[key]
        elif steady[key] is None:
            steady[key] = levels.middle
    return steady | dict.fromkeys(steady.keys() & varying.keys()), varying


def _names(series: Series, series_id: str, document: Document, name: str | None) -> dict[str, Any]:
    """The fields of a Sample that say which it is."""
    label = document.label
    if document.path and bundled.is_bundled(document.path):
        label = document.path.name  # where labfit is installed is of no use in a message
    words = tuple(one.words for one in series.labels)
    if words:
        label += f", series '{series_id}'"
    of_file = name or (document.path.stem if document.path else "sample")
    return {"id": series_id, "name": ", ".join((of_file, *words)), "label": label, "series": words}


def _plug_id(series: Series, constants: StatedConstants) -> str | None:
    """Equal for the series of one file that name the same plug or, where none is named, have the same rock."""
    if not series.labels:
        return None
    names = [label.value.casefold() for label in series.labels if label.names_plug]
    keys = ["length", "diameter"]
    if not names:
        keys += ["porosity", "permeability", "dry_mass"]
    identity = [*series.findings.checksums.values(), *names, *(stated_value(constants, key) for key in keys)]
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:12]


def _oil_over_liquid(materials: Mapping[str, Any]) -> float:
    """A gas is left out: a plug is weighed in air, whatever fills it when it is measured."""
    if {"liquid", "gas"} <= materials.keys() and materials["gas"].name == "oil":
        return materials["gas"].density / materials["liquid"].density
    return 0.0


def _which_is_oil(materials: Mapping[str, Any]) -> str | None:
    if not {"liquid", "gas"} <= materials.keys():
        return "gas"  # the file is refused for its fluids, and needs no second message
    return next((key for key in ("gas", "liquid") if materials[key].name == "oil"), None)


def _check_keys(document: Document, fields: Mapping[str, Any], materials: Mapping[str, Any]) -> None:
    if "mineral" in materials and materials["mineral"].shear_modulus is None:
        document.problem(["mineral"], "fill in shear_modulus with its unit (44 GPa for quartz), or name a material.")
    if "gas" in materials and materials["gas"].density < _LEAST_GAS_DENSITY:
        document.problem(["gas", "density"], "Biot's theory needs a gas with some density. Air has 1.2 kg/m3.")
    for i, key in enumerate(fields.get("assumed", [])):
        if key not in _ASSUMABLE:
            document.problem(["assumed", i], unknown("key", key, _ASSUMABLE))
    if "dry" in fields and fields["dry"].vs is not None and fields["dry"].poisson_ratio is not None:
        document.problem(["dry"], "has both vs and poisson_ratio, which stands for it. Keep one.")
