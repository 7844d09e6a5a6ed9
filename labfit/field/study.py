"""What every study has in common: its heading keys, and its outcome."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..inputs.document import Document
from ..inputs.files import by_file_name
from ..inputs.forms import Form, Words
from ..results.storage import versions

FORMAT = 1
PATTERNS = ("uniform", "patchy")


class StudyForm(Form):
    study: Words
    name: Words | None = None
    source: Words | None = None
    notes: Words | None = None


@dataclass(frozen=True)
class Outcome:
    """What a study computes, in SI. NaN in the table means that there is no value."""

    conclusion: str
    table: dict[str, Any]
    details: dict[str, Any]
    materials: Mapping[str, Any]
    rocks: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class StudyRecord:
    kind: str
    id: str
    name: str
    source: str | None
    notes: str | None
    conclusion: str
    table: dict[str, Any]
    details: dict[str, Any]
    materials: Mapping[str, Any]
    rocks: Mapping[str, Any]
    warnings: list[str]
    readings: list[str]
    checksums: Mapping[Path, str]

    def to_dict(self) -> dict[str, Any]:
        kept = ("name", "source", "notes", "conclusion", "warnings", "readings", "table", "details", "materials")
        return {
            "format": FORMAT,
            "study": self.kind,
            **{key: _plain(getattr(self, key)) for key in kept},
            "versions": versions(),
            "checksums": by_file_name(self.checksums),
        }


def record(kind: str, document: Document, outcome: Outcome) -> StudyRecord:
    stem, findings = document.path.stem if document.path else kind, document.findings
    name, source, notes = (
        None if document.data.get(key) is None else str(document.data[key]) for key in ("name", "source", "notes")
    )
    remarks: dict[str, Any] = {
        "warnings": list(dict.fromkeys(findings.warnings)),
        "readings": list(dict.fromkeys(findings.readings)),
    }
    return StudyRecord(
        kind, stem, name or stem, source, notes, **vars(outcome), **remarks, checksums=findings.checksums
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.where(np.isfinite(value), value, None).tolist() if value.dtype.kind == "f" else value.tolist()  # type: ignore[call-overload]
    if isinstance(value, Mapping) or hasattr(value, "__dataclass_fields__"):
        return {str(key): _plain(item) for key, item in (value if isinstance(value, Mapping) else vars(value)).items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
