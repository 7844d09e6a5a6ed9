"""`labfit schema`."""

import json

from pydantic import BaseModel

from ..errors import InputError, unknown
from ..field.studies import STUDIES
from ..reading.spec import SpecForm
from ..reading.yaml.sample_form import SampleForm
from ..results.records import RunRecord

_DIALECT = "https://json-schema.org/draft/2020-12/schema"


def print_schema(kind: str) -> None:
    """Print the JSON Schema of a sample, a spec, saved results or a kind of study."""
    forms: dict[str, type[BaseModel]] = {"sample": SampleForm, "spec": SpecForm, "results": RunRecord}
    for name, study in STUDIES.items():
        forms[name] = study.form
    if kind not in forms:
        raise InputError(unknown("kind of file", kind, forms))
    schema = {"$schema": _DIALECT, **forms[kind].model_json_schema()}
    print(json.dumps(schema, indent=1))
