"""A sample file and its table in memory, so that what was fitted is exactly what can be handed on."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import yaml

from ..files import accept_bytes, beside, decode, read_bytes
from ..quantities.findings import Findings
from .cells.sources import TABLE_SIZE_LIMIT, is_pasted
from .sample_file import ReadSeries, read_every_series
from .yaml.document import LOADER, SIZE_LIMIT, document_in, with_plain_spaces

_YAML_WIDTH = 120


@dataclass(frozen=True)
class PortableSample:
    """A sample file that needs nothing but the table that comes with it. It cannot name a file on the machine."""

    file_name: str
    content: bytes = field(repr=False)
    tables: Mapping[str, bytes] = field(repr=False)  # by file name. There is none if the table is pasted in the file

    @property
    def files(self) -> dict[str, bytes]:
        """By name, for one folder."""
        return {self.file_name: self.content, **self.tables}

    def read(self) -> list[ReadSeries]:
        """Each series, as `labfit fit` would read it from those files. Raises InputError for a fault in them all."""
        path, findings = Path(self.file_name), Findings()
        document = document_in(accept_bytes(self.content, path, SIZE_LIMIT, findings), path, findings)
        return read_every_series(replace(document, attached=self.tables))


def portable_copy(path: Path) -> PortableSample:
    """A sample file that is known to load, with its table. Only a `data:` that leads to another folder is changed."""
    findings = Findings()
    content = read_bytes(path, SIZE_LIMIT, findings)
    data = document_in(content, path, findings).data["data"]
    if not isinstance(data, str) or is_pasted(data):
        return PortableSample(path.name, content, {})
    table = beside(path.parent, data)
    if data != table.name:
        content = _with_data(decode(content, path, findings), table.name).encode()
    return PortableSample(path.name, content, {table.name: read_bytes(table, TABLE_SIZE_LIMIT, findings)})


def _with_data(text: str, table_name: str) -> str:
    """The text with another value of `data:`, and all its comments."""
    text = with_plain_spaces(text)
    for root in yaml.compose_all(text, Loader=LOADER):
        for key, value in root.value:
            if key.value == "data":
                quoted = json.dumps(table_name, ensure_ascii=False)
                return text[: value.start_mark.index] + quoted + text[value.end_mark.index :]
    return text


def yaml_text(comment: str, data: Mapping[str, object]) -> str:
    """Write a sample file or a spec. Whatever would otherwise be read as more than text is put in quotes."""
    lines = yaml.safe_dump(dict(data), sort_keys=False, allow_unicode=True, default_flow_style=None, width=_YAML_WIDTH)
    if lines.startswith("{"):  # as PyYAML writes a mapping that holds no other
        lines = yaml.safe_dump(dict(data), sort_keys=False, allow_unicode=True, width=_YAML_WIDTH)
    return f"# {comment}\n{lines}"
