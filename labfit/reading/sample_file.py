"""From a sample file's document to a sample for each of its series."""

import hashlib
import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, unknown
from ..quantities.constants import CONSTANTS, CONSTANTS_WITH_OIL, DELAYS, Stated, StatedConstants, stated_value
from ..quantities.levels import levels_of
from ..quantities.notes import Findings, Note
from ..quantities.observables import FLUID, OBSERVABLES, VELOCITIES
from ..sample.sample import Sample, gas_over_liquid, with_columns
from ..words import listed
from . import bundled
from .columns.constants import series_constants
from .columns.measurements import Measurements, measurements
from .columns.raw_readings import Bench
from .columns.row_fluids import Fluids, fluids_in
from .columns.series import Series, Source, read_series
from .columns.stated_errors import stated_errors
from .entries import KeysRead, check_plugs_exist, keys_of_series, plug_names, read_entries, read_keys, read_sources
from .fluid_checks import check_named_fluids
from .layout.block import Label, name_of
from .layout.labelled import labelled_values
from .layout.meanings import fluid_named
from .layout.roles import CONDITION_ROLES, READINGS, ROW_CONDITIONS
from .layout.table import Table
from .layout.template import blocks_to_complete
from .plug_list import PlugList, add_listed_values, read_plug_list
from .row_fillings import SeriesFluids, at_pressure_of_rows, read_fillings, read_fluids
from .sample_checks import check_frame
from .sample_rock import (
    SeriesRock,
    ask_how_it_was_weighed,
    check_porosity,
    check_that_it_is_dry,
    lacks_liquid,
    read_rock,
    with_fluids_for_dry_rows,
)
from .sample_uncertainties import uncertainty_fields
from .targets import numbered
from .yaml.document import Document
from .yaml.sample_form import DryForm, ErrorsForm, PlugForm, SampleForm
from .yaml.table_form import TableForm
from .yaml.uncertainties import keys_in

_LEAST_GAS_DENSITY = 1e-3  # kg/m³. Biot's modulus divides by it
_KEYS_OF_THE_TABLE = {"data", "series", "range", "sw", "plug_list", "blocks", "fluids", *TableForm.model_fields}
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
    findings: Findings
    # Where its numbers came from: the cells that were used, and the constants that the file or its tables state.
    tables: Sequence[Table] = ()
    constants: Mapping[str, Stated] = {}

    @property
    def problems(self) -> list[str]:
        return self.findings.problems

    @property
    def notes(self) -> list[Note]:
        return list(dict.fromkeys(self.findings.notes))


class FileReading(NamedTuple):
    """All that was made of one sample file."""

    series: list[ReadSeries]
    tables: list[Table]  # of all its series, whether or not anything in them was used
    document: Document


class _Tables(NamedTuple):
    """What the series of one file have in common."""

    entries: Sequence[KeysRead] = ()
    identity: Sequence[str] = ()  # the checksums of its tables
    plugs: PlugList | None = None
    delays: Mapping[str, str] = {}  # by key, the place of one that is stated anywhere
    fluids: Collection[str] = ()  # the names that any of their rows have, or any of themselves
    changed: Mapping[str, float] = {}  # constants that take the place of whatever the file and its tables state
    before_change: Mapping[str, Any] | None = None  # the file's keys, which are what its tables are checked against


class TablesRead(NamedTuple):
    """A file's series before their rock is known. Making them is most of the work of reading a large table."""

    series: list[Series]
    common: _Tables


def read_tables(document: Document) -> TablesRead:
    """For `read_file`, of any document that has the same name and says the same of its tables, whatever its rock."""
    file = read_keys(replace(document, findings=Findings()), SampleForm)
    return _series_in_tables(file._replace(document=replace(file.document, findings=Findings())))


def read_every_series(document: Document) -> list[ReadSeries]:
    """Each series that a document describes. Reading goes on past a fault, so that all of them can be named."""
    return read_file(document).series


def read_file(document: Document, tables: TablesRead | None = None) -> FileReading:
    """The same, with the tables that they were read from. Those are read anew, unless they are given."""
    file, stem = read_keys(document, SampleForm), _stem_of(document)
    if tables is None:
        every_series, common = _series_in_tables(file)
    else:
        every_series, common = [_after(document.findings, series) for series in tables.series], tables.common
    checksums = list(dict.fromkeys([*document.findings.checksums.values(), *common.identity]))
    if len(checksums) > 2:
        checksums = [hashlib.sha256(repr(checksums).encode()).hexdigest()]
    common = common._replace(identity=checksums)
    check_plugs_exist(file, every_series)
    on_file = _check_one_value_for_several_plugs(every_series, file) + _check_split_by_fluid(every_series)
    outcomes = []
    taken: set[str] = set()
    for series in every_series:
        series.findings.notes += on_file
        series_id = numbered("-".join((stem, *(label.value for label in series.labels))), taken)
        taken.add(series_id.casefold())
        keys = keys_of_series(file, common.entries, series)
        read_again = partial(_read_again, replace(series, findings=series.findings.copy()), series_id, keys, common)
        outcome = _read_series(series, series_id, keys, common)
        outcomes.append(outcome._replace(sample=outcome.sample and replace(outcome.sample, _read_again=read_again)))
    for series in every_series:  # so that no output overwrites a table, even one that was refused
        document.findings.checksums |= series.findings.checksums
    return FileReading(outcomes, [table for series in every_series for table in series.tables], document)


def _stem_of(document: Document) -> str:
    return document.path.stem if document.path else "sample"


def _after(earlier: Findings, series: Series) -> Series:
    """A copy whose findings follow those."""
    findings = earlier.copy()
    findings.add(series.findings)
    return replace(series, findings=findings)


def _series_in_tables(file: KeysRead) -> TablesRead:
    """One without a table, if the keys that describe the tables are at fault, or a table's file is."""
    findings, stem = file.document.findings, _stem_of(file.document)
    if not file.fields.keys() >= _KEYS_OF_THE_TABLE:
        return TablesRead([Series(findings)], _Tables())
    try:
        entries = read_entries(file)
        sources = read_sources(file, entries)
        plugs = read_plug_list(file)
        every_series = read_series(sources, findings)
    except InputError as error:
        findings.problems.append(str(error))
        return TablesRead([Series(findings)], _Tables())

    for series in (series for series in every_series if series.tables):
        request = series.tables[0].request
        if plugs is not None:
            names = [*request.where.values(), file.fields.get("name") or stem, stem, Path(request.file).stem]
            add_listed_values(plugs, series, [name for name in names if name])
        if not series.tables[0].measured and not entries:
            series.findings.template = blocks_to_complete(sources[0].grids)
    checksums = [checksum for source in sources for checksum in source.findings.checksums.values()]
    listed_fluids = tuple(file.fields["fluids"])
    fluids = {fluid_named(label.words, listed_fluids) for series in every_series for label in series.labels}
    fluids |= {name for series in every_series for table in series.tables for name in fluids_in(table)}
    return TablesRead(every_series, _Tables(entries, checksums, plugs, _delays_anywhere(sources, every_series), fluids))


def _delays_anywhere(sources: Sequence[Source], every_series: Sequence[Series]) -> dict[str, str]:
    """For each wave, the place of a delay that the tables state for any series, or on a sheet without one."""
    tables = [table for series in every_series for table in series.tables]
    if not any(column.role.reading_of in VELOCITIES for table in tables for column in table.columns.values()):
        return {}
    read = {table.grid.label for table in tables}
    others = {grid.label: grid for source in sources for grid in source.grids.values() if grid.label not in read}
    values = [value for series in every_series for value in series.labelled]
    values += [value for grid in others.values() for value in labelled_values(grid, range(len(grid.rows)))]
    places = {value.key: value.place for value in values if value.key in DELAYS and value.text}
    for table, key in itertools.product(tables, DELAYS):
        if key in table.columns and np.isfinite(table.get(key)).any():
            places[key] = table.place_in_column(int(np.isfinite(table.get(key)).argmax()), key)
    return places


def _check_one_value_for_several_plugs(every_series: Sequence[Series], file: KeysRead) -> list[Note]:
    by_plug = file.fields.get("by_plug", {})
    takers: dict[str, set[tuple[Label, ...]]] = {key: set() for key in _keys_of_one_plug(file.document.data)}
    for series in every_series:
        own = [key for name in plug_names(series.labels) for key in _keys_of_one_plug(by_plug.get(name))]
        for key in takers.keys() - own:
            takers[key].add(tuple(label for label in series.labels if label.names_plug))
    notes = []
    for count in sorted({len(plugs) for plugs in takers.values() if len(plugs) > 1}):
        keys = [key for key, plugs in takers.items() if len(plugs) == count]
        which = f"{count} plugs that have none under 'by_plug:'" if by_plug else f"each of its {count} plugs"
        text = f"What the sample file gives as {listed(keys)} is taken for {which}."
        notes.append(Note("one-value-for-plugs", text, "note"))
    return notes


def _keys_of_one_plug(written: object) -> list[str]:
    """Those among some keys, as they were written, whose value can be true of only one plug."""
    if not isinstance(written, Mapping):
        return []
    keys = [] if written.get("porosity") is None else ["porosity"]
    plug, dry = written.get("plug"), written.get("dry")
    if isinstance(plug, Mapping) and plug.get("dry_mass"):
        keys.append("plug.dry_mass")
    if isinstance(dry, Mapping) and (dry.get("vp") or dry.get("vs")):
        keys.append("dry")
    return keys


def _check_split_by_fluid(every_series: Sequence[Series]) -> list[Note]:
    tables = [table for series in every_series for table in series.tables]
    blocks = [table.block for table in tables[:1]]
    keys = [key for one in blocks for key in one.request.series_columns if one.fluid_column in one.find_columns(key)]
    if not keys or len({name for table in tables for name in fluids_in(table)}) < 2:
        return []
    text = (
        f"Each fluid is a series with a frame of its own. To fit one frame to all, take '{keys[0]}' out of 'series:'."
    )
    return [Note("series-by-fluid", text, "note")]


def _read_series(series: Series, series_id: str, keys: KeysRead, common: _Tables) -> ReadSeries:
    """It has no sample if its findings have any problem."""
    keys = with_fluids_for_dry_rows(keys, series)
    document, findings = keys.document, series.findings
    rock, fluids, measured = _rock_and_rows(series, keys, common, _at_pressure_of_rows(series, keys, common))
    ask_how_it_was_weighed(rock, measured, findings)
    if lacks_liquid(keys):
        check_that_it_is_dry(document, rock, measured)
    plug_id = _plug_id(series, rock.constants, common.identity)
    sample = _sample_of(series, series_id, keys, SeriesFluids(document, keys.fields, rock, fluids, measured), plug_id)
    if sample is None and series.likely_cause:
        findings.problems.insert(0, series.likely_cause)
    values = tuple(label.value for label in series.labels)
    return ReadSeries(series_id, values, sample, findings, measured.tables, rock.constants)


def _read_again(
    series: Series, series_id: str, keys: KeysRead, common: _Tables, changed: Mapping[str, float]
) -> Sample:
    """With other constants, and so with all that follows from those. Raises InputError."""
    findings, data, fields = series.findings.copy(), dict(keys.document.data), dict(keys.fields)
    for name, value in changed.items():
        key, *inner = keys_in(keys.document)[name].keys
        if not inner:
            data[key] = fields[key] = value
        elif fields.get(key) is not None:
            fields[key] = fields[key].model_copy(update={inner[0]: value})
    common = common._replace(changed=changed, before_change=keys.fields)
    keys = KeysRead(replace(keys.document, data=data, findings=findings), fields, keys.plus_minus)
    sample = _read_series(replace(series, findings=findings), series_id, keys, common).sample
    if sample is None:
        raise InputError(findings.message())
    return sample


def _rock_and_rows(
    series: Series, keys: KeysRead, common: _Tables, forms: Mapping[str, Any]
) -> tuple[SeriesRock, Fluids, Measurements]:
    """`forms` take the place of the file's liquid or gas, by key."""
    document = keys.document
    stated, unused_constants = series_constants(document, common.before_change or keys.fields, series)
    for name, value in common.changed.items():
        if key := CONSTANTS[name].column:
            error = stated[key].error if key in stated else None
            stated[key] = Stated(value, f"the {CONSTANTS[name].noun} that is set", error=error)
    rock = read_rock(document, {**keys.fields, **forms}, stated)
    _check_keys(document, rock.fields, rock.materials)
    check_porosity(document, rock.constants, series)
    fluids = read_fluids(document, keys.fields, rock, common.fluids)
    if not series.tables:
        return rock, fluids, Measurements({})
    bench = _bench(series, rock, keys, fluids)._replace(
        unused_constants=unused_constants, delays_elsewhere=common.delays
    )
    return rock, fluids, measurements(series.tables, document, bench)


def _at_pressure_of_rows(series: Series, keys: KeysRead, common: _Tables) -> dict[str, Any]:
    """Which rows hold the liquid and which the gas is known only once they are read. So that is first done on trial."""
    if not any("pore_pressure" in (*table.columns, *table.block.values) for table in series.tables):
        return {}
    trial = keys._replace(document=replace(keys.document, findings=Findings()))
    rock, fluids, measured = _rock_and_rows(series, trial, common, {})
    return at_pressure_of_rows(trial.document, rock.fields, measured, fluids)


def _bench(series: Series, rock: SeriesRock, keys: KeysRead, fluids: Fluids) -> Bench:
    general = {key: one.value for key, one in rock.stated.items() if key in ROW_CONDITIONS and not one.is_of_some_rows}
    general |= {key: keys.fields[key] for key in ROW_CONDITIONS if keys.fields.get(key) is not None}
    bench = Bench(rock.constants, keys.document.label, series=name_of(series.labels), fluids=fluids)
    if fluids.are_known:
        weighed_with = rock.fields.get("plug", PlugForm()).weighed_with
        ratio = gas_over_liquid(rock.materials["liquid"], rock.materials["gas"], weighed_with)
        bench = bench._replace(gas_over_liquid=ratio, gas="oil" if fluids.gas == "oil" else "gas")
    return bench._replace(general={key: value for key, value in general.items() if not math.isnan(value)})


def _sample_of(
    series: Series, series_id: str, keys: KeysRead, fluids: SeriesFluids, plug_id: str | None
) -> Sample | None:
    """None if the series' findings have any problem."""
    document, findings, rock, measured = keys.document, series.findings, fluids.rock, fluids.measured
    fields, constants, materials, columns = rock.fields, rock.constants, rock.materials, measured.columns
    porosity = stated_value(constants, "porosity")
    dry = fields.get("dry", DryForm()).model_dump(exclude={"gas"}, exclude_none=True)
    errors, dry_errors = stated_errors(document, fields.get("errors", ErrorsForm()), columns, dry)
    if not math.isnan(porosity) and {"mineral", "gas"} <= materials.keys():
        check_frame(document, porosity, materials["mineral"], materials["gas"], dry, columns)
    uncertain = {} if findings.problems else uncertainty_fields(rock, keys.plus_minus, document)
    fillings = None if findings.problems else read_fillings(fluids)
    if not findings.problems:
        check_named_fluids(fields, uncertain["uncertainties"], findings)
    if findings.problems or fillings is None:
        return None
    if fillings.fillings:  # which have the table's name for a fluid that the file gives by its values
        materials = {**materials, "liquid": fillings.fillings[0].liquid, "gas": fillings.fillings[0].gas}

    for column in (*columns.values(), *errors.values(), fillings.of_rows):
        column.flags.writeable = False
    as_written = ("permeability", "method", "source", "notes")
    steady, varying = _conditions(measured, fields, findings)
    if fillings.of_rows.any():
        varying[FLUID] = fillings.of_rows
    observed = {key: columns[key] for key in OBSERVABLES if key in VELOCITIES or np.isfinite(columns[key]).any()}
    return Sample(
        **_names(series, series_id, document, fields["name"]),
        plug_id=plug_id,
        porosity=porosity,
        **materials,
        **{key: fields[key] for key in as_written},
        **steady,
        **with_columns(varying | observed),
        fluids=fluids.names.listed,
        fillings=fillings.fillings,
        dry_filling=fillings.of_dry_point,
        fluid_state={key: fields[key] for key in ("pore_pressure", "temperature") if fields.get(key)},
        lines=measured.lines,
        errors=errors,
        dry=dry,
        dry_errors={key: uncertain["uncertainties"].get(f"dry_{key}") or error for key, error in dry_errors.items()},
        plug=rock.under("plug"),
        delay=rock.under("delay"),
        **uncertain,
        raw={key: columns[key] for key in READINGS if key in columns},
        derived=(*measured.derived, *(key for key, constant in constants.items() if constant.is_derived)),
        assumed=tuple(key.replace("oil", "gas") for key in fields["assumed"]),
        readings=tuple(dict.fromkeys(findings.readings)),
        notes_found=tuple(dict.fromkeys(findings.notes)),
        harmless=dict(findings.harmless),
        checksums=findings.checksums,
        weighed_with=fields["plug"].weighed_with,
    )


def _conditions(
    measured: Measurements, fields: Mapping[str, Any], findings: Findings
) -> tuple[dict[str, Any], dict[str, NDArray[np.float64]]]:
    """The conditions that hold for all rows, which are None if unknown; and the columns of those that differ."""
    columns, steady = measured.columns, {key: fields[key] for key in CONDITION_ROLES}
    varying = {"sw": columns["sw"]}
    for key in (key for key in CONDITION_ROLES if key in columns):
        levels, noun = levels_of(key, columns[key]), key.replace("_", " ")
        if len(levels.values) > 1:
            if steady.get(key) is not None and not (levels.values == steady[key]).any():
                findings.note(
                    "condition-by-row", f"Each row has its own {noun}, so the one for the whole sample is not used."
                )
            varying[key] = columns[key]
        elif steady[key] is None or any(key in table.block.values for table in measured.tables):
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
    of_file = name or _stem_of(document)
    return {"id": series_id, "name": ", ".join((of_file, *words)), "label": label, "series": words}


def _plug_id(series: Series, constants: StatedConstants, of_file: Sequence[str]) -> str | None:
    """Equal for the series of one file that name the same plug or, where none is named, have the same rock."""
    if not series.labels:
        return None
    names = [label.value.casefold() for label in series.labels if label.names_plug]
    keys = ["length", "diameter"]
    if not names:
        keys += ["porosity", "permeability", "dry_mass"]
    identity = [*of_file, *names, *(stated_value(constants, key) for key in keys)]
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:12]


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
