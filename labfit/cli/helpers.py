"""`labfit new`, `labfit list` and `labfit schema`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..field.studies import STUDIES
from ..inputs import bundled, units
from ..inputs.document import load_document
from ..inputs.materials import FLUIDS, MINERALS
from ..inputs.sample_file import SampleForm
from ..inputs.spec import SpecForm
from ..inputs.starter import starter_text
from ..models.declaration import known_models
from ..models.plugins import load_entry_points, plugins_loaded
from ..results.records import RunRecord
from ..results.writing import safe_name, write_files
from .terminal import say, tell


def new_sample(table: Path | None, output: Path | None, sheet: str | None) -> None:
    output = output or Path(f"{table.stem if table else 'sample'}.yaml")
    if output.name:
        output = output.with_name(safe_name(output.name))
    if output.exists() or output.is_symlink():
        raise InputError(f"{output}: this exists, and is left as it is. Choose another name with -o.")
    text, remarks = starter_text(table, output, sheet)
    write_files({output: text.encode()})
    tell(remarks[:30])
    quote = '"' * (" " in str(output))
    say(f"Wrote {output}. Fill in its blanks, then run: labfit fit {quote}{output}{quote}")


def list_everything(plugins: Sequence[Path]) -> None:
    with plugins_loaded(plugins) as notes:
        models = known_models()
    tell([*load_entry_points(), *notes])
    samples = {name: load_document(path).data for name, path in bundled.samples().items()}
    _section(
        "Samples (labfit fit NAME)",
        {name: f"{data['name']}; {data['source'].split(',')[0]}" for name, data in samples.items()},
    )
    _section(
        "Specs (labfit fit NAME)",
        {name: "all of the following" * path.is_dir() for name, path in bundled.specs().items()},
    )
    _section(
        "Field studies (labfit field NAME)",
        {name: load_document(path).data["name"] for name, path in bundled.studies().items()},
    )
    _section(
        "Models",
        {
            name: f"{model.description.partition(chr(10))[0]} [{', '.join(model.parameters)}]"
            for name, model in models.items()
        },
    )
    _section(
        "Minerals (bulk modulus, shear modulus, density; source)",
        {
            name: f"{units.MODULUS.show(m.bulk_modulus)}, "
            f"{units.MODULUS.show(m.shear_modulus or 0)}, "
            f"{units.DENSITY.show(m.density)}; {m.source.partition(': ')[2]}"
            for name, m in MINERALS.items()
        },
    )
    _section("Fluids (at pore_pressure and temperature, else at 1 atm and 20 °C)", FLUIDS)


def _section(title: str, entries: Mapping[str, str]) -> None:
    say(title)
    width = max(map(len, entries))
    for name, description in entries.items():
        say(description, indent=f"  {name:{width}}  ") if description else say(f"  {name}")
    say()


def print_schema(kind: str) -> None:
    forms: dict[str, Any] = {"sample": SampleForm, "spec": SpecForm, "results": RunRecord} | {
        name: study.form for name, study in STUDIES.items()
    }
    if kind not in forms:
        raise InputError(unknown("kind of file", kind, forms))
    print(
        json.dumps(
            {"$schema": "https://json-schema.org/draft/2020-12/schema", **forms[kind].model_json_schema()}, indent=1
        )
    )
