"""Which study a file asks for."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, suggestion
from ..inputs import bundled
from ..inputs.document import Document
from ..inputs.forms import choose
from ..inputs.targets import load_file_or_bundled
from . import capillary, three_phase, time_lapse, well_log
from .study import Outcome, StudyForm, StudyRecord, record


class Kind(NamedTuple):
    form: type[StudyForm]
    compute: Callable[[Document], Outcome]


STUDIES = {
    "capillary": Kind(capillary.CapillaryForm, capillary.compute),
    "three-phase": Kind(three_phase.ThreePhaseForm, three_phase.compute),
    "well-log": Kind(well_log.WellLogForm, well_log.compute),
    "time-lapse": Kind(time_lapse.TimeLapseForm, time_lapse.compute),
}


def read_study(source: Any) -> StudyRecord:
    """Runs a study from a bundled name, a path or a mapping."""
    document = Document(source, "study") if isinstance(source, Mapping) else _find(os.fspath(source))
    if "study" not in document.data:
        raise InputError(
            f"{document.label}: add 'study:' with one of {', '.join(STUDIES)}. A sample or spec runs with `labfit fit`."
        )
    try:
        kind = choose("study", document.data["study"], STUDIES)
    except ValueError as error:
        raise InputError(f"{document.place('study')}: {error}") from None
    outcome = STUDIES[kind].compute(document)
    document.findings.stop_on_problems()
    return record(kind, document, outcome)


def _find(name: str) -> Document:
    document = load_file_or_bundled(Path(name), bundled.studies().get(name.removeprefix("field/")), "study")
    if document is None:
        raise InputError(f"'{name}' is neither a file nor a bundled study. {suggestion(name, bundled.studies())}")
    return document
