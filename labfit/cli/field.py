"""`labfit field`."""

import sys

from ..field.las_writing import las_text
from ..field.studies import read_study
from ..results.storage import to_csv, to_json
from .outputs import Outputs
from .terminal import say, tell


def run_field_study(source: str, outputs: Outputs) -> None:
    """Run the study in a file, or a bundled one, print its conclusion and write its files."""
    study = read_study(source)
    document = study.to_dict()
    json_text = to_json(document)
    columns = document["table"]
    rows = zip(*columns.values(), strict=True)
    files = {".study.json": json_text.encode(), ".study.csv": to_csv(list(columns), rows)}
    if study.kind == "well-log":
        files[".study.las"] = las_text(study).encode("utf-8")
    outputs.settle(study.id, files, study.checksums)

    tell(study.warnings)
    if outputs.draws:
        from ..report.field.field_report import field_report

        files = outputs.drawn(field_report(study)) | files
    if outputs.as_json:
        sys.stdout.write(json_text)
    else:
        say(f"{study.name}: {study.conclusion}")
    outputs.write(files, study.checksums)
