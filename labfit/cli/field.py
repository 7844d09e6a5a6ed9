"""`labfit field`."""

import sys

from ..field.log_file import las_text
from ..field.studies import read_study
from ..results.storage import to_csv, to_json
from .outputs import Outputs
from .terminal import say, tell


def run_field_study(source: str, outputs: Outputs) -> None:
    study = read_study(source)
    document = study.to_dict()
    text, table = to_json(document), document["table"]
    files = {".json": text.encode(), ".csv": to_csv(list(table), zip(*table.values(), strict=True))}
    if study.kind == "well-log":
        files[".las"] = las_text(study).encode("utf-8")
    outputs.settle(study.id, [f".study{ending}" for ending in files], study.checksums)
    files = {f".study{ending}": content for ending, content in files.items()}
    tell(study.warnings)
    if outputs.draws:
        from ..report.field.field_report import field_report

        files = outputs.drawn(field_report(study)) | files
    if outputs.as_json:
        sys.stdout.write(text)
    else:
        say(f"{study.name}: {study.conclusion}")
    outputs.write(files, study.checksums)
