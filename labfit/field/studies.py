"""The table of studies, and the way from a file to the one that it asks for.

To add a study, with `capillary` as the example to follow:

1. Write a module in this folder with a form and a `compute` function. `study.py` says what each must be.
2. Enter the two in `STUDIES` below. `labfit field`, `labfit schema` and `labfit.run_study` then know the study, and
   its JSON and CSV files need nothing more.
3. Write its pages in `report/field/`, and enter them in `PAGES` in `report/field/field_report.py`.
4. Put an example in `datasets/field/NAME.yaml`, and describe the study in `docs/field-NAME.md`.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, suggestion
from ..reading import bundled
from ..reading.targets import load_file_or_bundled
from ..reading.yaml.document import Document
from ..reading.yaml.forms import choose
from . import capillary, three_phase, time_lapse, time_lapse_form, well_log
from .study import Outcome, StudyForm, StudyRecord, make_record


class StudyKind(NamedTuple):
    """One kind of study: the keys that its file may hold, and the function that runs such a file."""

    form: type[StudyForm]
    compute: Callable[[Document], Outcome]


# By the name that follows `study:` in a file.
STUDIES = {
    "capillary": StudyKind(capillary.CapillaryForm, capillary.compute),
    "three-phase": StudyKind(three_phase.ThreePhaseForm, three_phase.compute),
    "well-log": StudyKind(well_log.WellLogForm, well_log.compute),
    "time-lapse": StudyKind(time_lapse_form.TimeLapseForm, time_lapse.compute),
}


def read_study(source: str | os.PathLike[str] | Mapping[str, Any]) -> StudyRecord:
    """Read and run a study, given by a bundled name, a path or a mapping. Raises InputError if it is not in order."""
    document = Document(source, "study") if isinstance(source, Mapping) else _find(os.fspath(source))
    kind = _kind_of(document)
    outcome = STUDIES[kind].compute(document)
    document.findings.stop_on_problems()
    return make_record(kind, document, outcome)


def _kind_of(document: Document) -> str:
    if "study" not in document.data:
        raise InputError(
            f"{document.label}: add 'study:' with one of {', '.join(STUDIES)}. A sample or spec runs with `labfit fit`."
        )
    try:
        return choose("study", document.data["study"], STUDIES)
    except ValueError as error:
        raise InputError(f"{document.place('study')}: {error}") from None


def _find(name: str) -> Document:
    document = load_file_or_bundled(Path(name), bundled.studies().get(name.removeprefix("field/")), "study")
    if document is None:
        raise InputError(f"'{name}' is neither a file nor a bundled study. {suggestion(name, bundled.studies())}")
    return document
