"""A sample file and its table in memory, so that what was fitted is exactly what can be handed on."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import yaml

from ...files import accept_bytes, beside, decode, read_bytes
from ...quantities.notes import Findings
from ...reading.cells.sources import TABLE_SIZE_LIMIT, is_path, tables_under
from ...reading.sample_file import ReadSeries, read_every_series
from ...reading.targets import numbered
from ...reading.yaml.document import LOADER, SIZE_LIMIT, Document, document_in, with_plain_spaces

_YAML_WIDTH = 120


@dataclass(frozen=True)
class PortableSample:
    """A sample file that needs nothing but the table that comes with it. It cannot name a file on the machine."""

    file_name: str
    content: bytes = field(repr=False)
    tables: Mapping[str, bytes] = field(repr=False, hash=False)  # by file name. A pasted table is not among them

    def document(self) -> Document:
        path, findings = Path(self.file_name), Findings()
        document = document_in(accept_bytes(self.content, path, SIZE_LIMIT, findings), path, findings)
        return replace(document, attached=self.tables)

    @cached_property
    def series(self) -> list[ReadSeries]:
        """As `labfit fit` would read them from these files. Raises InputError for a fault in them all."""
        return read_every_series(self.document())


def portable_copy(path: Path) -> PortableSample:
    """A sample file that is known to load, with its tables. Only patterns and paths to elsewhere are changed."""
    findings = Findings()
    content = read_bytes(path, SIZE_LIMIT, findings)
    document = document_in(content, path, findings)
    text = with_plain_spaces(decode(content, path, findings))
    listing = document.data.get("plug_list")
    listing = listing.get("data") if isinstance(listing, Mapping) else listing

    names: dict[Path, str] = {}  # that the tables are given in the one folder
    changed = text
    for node, is_plug_list in sorted(_nodes_naming_tables(text), key=lambda found: -found[0].start_mark.index):
        written = [item.value for item in node.value] if isinstance(node, yaml.SequenceNode) else [node.value]
        if not all(map(is_path, written)):
            continue
        tables = [beside(path.parent, str(table)) for table in tables_under(written, document)]
        if len(tables) > 1 and is_path(listing) and not is_plug_list:
            tables = [table for table in tables if table != beside(path.parent, str(listing))]
        for table in (table for table in tables if table not in names):
            taken = {Path(name).stem.casefold() for name in names.values() if name.endswith(table.suffix)}
            names[table] = numbered(table.stem, taken) + table.suffix
        renamed = [names[table] for table in tables]
        if renamed != written:
            value = json.dumps(renamed[0] if len(renamed) == 1 else renamed, ensure_ascii=False)
            is_on_own_lines = isinstance(node, yaml.SequenceNode) and not node.flow_style
            end = node.value[-1].end_mark.index if is_on_own_lines else node.end_mark.index
            changed = changed[: node.start_mark.index] + (f" {value}" if is_on_own_lines else value) + changed[end:]
    files = {name: read_bytes(table, TABLE_SIZE_LIMIT, findings) for table, name in names.items()}
    return PortableSample(path.name, content if changed == text else changed.encode(), files)


def _nodes_naming_tables(text: str) -> set[tuple[yaml.Node, bool]]:
    """The values of `data:` wherever it may stand, each with whether it is the list of plugs."""
    nodes = set()
    for root in yaml.compose_all(text, Loader=LOADER):
        blocks, listing = _under(root, "blocks"), _under(root, "plug_list")
        entries = blocks.value if isinstance(blocks, yaml.SequenceNode) else [blocks]
        nodes |= {(_under(owner, "data"), False) for owner in (root, *entries)}
        nodes.add((_under(listing, "data") or listing, True))
    return {(node, is_list) for node, is_list in nodes if node is not None and not isinstance(node, yaml.MappingNode)}


def _under(node: yaml.Node | None, key: str) -> yaml.Node | None:
    pairs = node.value if isinstance(node, yaml.MappingNode) else []
    return next((value for name, value in pairs if name.value == key), None)


def yaml_text(comment: str, data: Mapping[str, object]) -> str:
    """Write a sample file or a spec. Whatever would otherwise be read as more than text is put in quotes."""
    lines = yaml.safe_dump(dict(data), sort_keys=False, allow_unicode=True, default_flow_style=None, width=_YAML_WIDTH)
    if lines.startswith("{"):  # as PyYAML writes a mapping that holds no other
        lines = yaml.safe_dump(dict(data), sort_keys=False, allow_unicode=True, width=_YAML_WIDTH)
    return f"# {comment}\n{lines}"
