"""YAML read as plain text with line numbers, so that none of YAML's guesses about types is made."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ..errors import InputError
from .files import MEGABYTE, Findings, decode, read_bytes

SIZE_LIMIT = 10 * MEGABYTE
MOST_VALUES = 200_000
MOST_DEPTH = 20
MOST_KEYS = 1_000
_MANGLED_PATH = re.compile(r"[\0-\x1f].{0,260}\.(csv|tsv|txt|dat|xlsx?|ods|las|ya?ml)$", re.I)


class Text(str):
    """A value or key from a file, which knows where it stood."""

    line: int = 0
    key: str = ""


@dataclass
class Document:
    data: Mapping[str, Any]
    label: str
    path: Path | None = None
    findings: Findings = field(default_factory=Findings)

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()

    def place(self, *keys: str | int) -> str:
        """The file, the line and the keys: as far down as the file has them."""
        node: Any = self.data
        line = 0
        for key in keys:
            if isinstance(node, Mapping) and key in node:
                line, node = getattr(next(own for own in node if own == key), "line", line), node[key]
            elif isinstance(node, list) and isinstance(key, int) and key < len(node):
                node = node[key]
                line = getattr(next(iter(node), None) if isinstance(node, Mapping) else node, "line", line)
        names = ".".join(str(key + 1 if isinstance(key, int) else key)[:60] for key in keys)
        return ", ".join(part for part in (self.label, f"line {line}" if line else "", names) if part)

    def problem(self, keys: Sequence[str | int], message: str) -> None:
        self.findings.problems.append(f"{self.place(*keys)}: {message}")


def load_document(path: Path) -> Document:
    findings = Findings()
    text = decode(read_bytes(path, SIZE_LIMIT, findings), path, findings)
    data = parse_yaml(text, str(path), findings)
    if not isinstance(data, dict):
        raise InputError(
            f"{path}: expected lines of the form 'key: value'. "
            "If this is a table of measurements, `labfit new` makes a sample file for it."
        )
    return Document(data, str(path), path, findings)


def parse_yaml(text: str, label: str, findings: Findings) -> Any:
    text = text.replace("\u00a0", " ").replace("\u202f", " ")  # pasted from a web page or a word processor
    events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    builder = _Builder(events, label, findings)
    try:
        documents = [builder.build(next(events)) for event in events if isinstance(event, yaml.DocumentStartEvent)]
    except yaml.YAMLError as error:
        raise InputError(_syntax_message(error, text, label)) from None
    documents = [document for document in documents if document is not None]
    if len(documents) > 1:
        raise InputError(f"{label}: holds several YAML documents, divided by '---'. Put each in a file of its own.")
    return documents[0] if documents else None


def _syntax_message(error: yaml.YAMLError, text: str, label: str) -> str:
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    if mark is None:
        control = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        return f"{label}, line {line}: holds an invisible control character. Type that line again."
    row = "".join(text.splitlines()[mark.line : mark.line + 1])
    if re.match(r" *\t", row):
        cure = "Indent with spaces, not tabs."
    elif "escape" in str(error) or "hexdecimal" in str(error):
        cure = "Write a path with / or in 'single quotes'."
    else:
        cure = "Check the indentation and brackets, and put 'quotes' around text that holds : # % [ ] { } or *."
    begun = f" (in what begins on line {opened.line + 1})" if opened and opened.line != mark.line else ""
    return f"{label}, line {mark.line + 1}: not valid YAML{begun}: {getattr(error, 'problem', '')}. {cure}"


@dataclass
class _Builder:
    events: Iterator[Any]
    label: str
    findings: Findings
    anchors: dict[str, tuple[Any, int]] = field(default_factory=dict)
    size: int = 0

    def refuse(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.label}, line {event.start_mark.line + 1}: {message}")

    def build(self, event: Any, keys: tuple[str, ...] = ()) -> Any:
        before = self.size
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"'*{event.anchor}' refers to no anchor above. Put text in 'quotes'.")
            value, size = self.anchors[event.anchor]
            self.size += size
        elif event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|map|seq)", event.tag):
            raise self.refuse(event, "tags that begin with ! are not read. Remove it, or put the text in 'quotes'.")
        elif len(keys) > MOST_DEPTH:
            raise self.refuse(event, f"nested deeper than the limit of {MOST_DEPTH} levels. Check the brackets.")
        elif isinstance(event, yaml.ScalarEvent):
            value = self.scalar(event, keys)
        else:
            self.size += 1
            value = self.mapping(keys) if isinstance(event, yaml.MappingStartEvent) else self.sequence(keys)
        if self.size > MOST_VALUES:
            raise self.refuse(event, f"more than the limit of {MOST_VALUES:,} values, with aliases. Use a table file.")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.size - before
        return value

    def scalar(self, event: Any, keys: tuple[str, ...]) -> Text | None:
        self.size += 1 + len(event.value) // 100
        if not event.style and event.value in ("", "~", "null", "Null", "NULL"):
            return None
        if event.style == '"' and _MANGLED_PATH.search(event.value):
            raise self.refuse(event, "in double quotes \\ begins an escape. Write a path with / or in 'single quotes'.")
        text = Text(event.value)
        text.line, text.key = event.start_mark.line + 1, ".".join(keys)
        return text

    def sequence(self, keys: tuple[str, ...]) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.build(event, (*keys, str(len(items) + 1))))
        return items

    def mapping(self, keys: tuple[str, ...]) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        count = 0
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.build(event, keys)
            if not isinstance(key, Text):
                raise self.refuse(event, "a key must be plain text. Check the brackets and colons.")
            if (count := count + 1) > MOST_KEYS:
                raise self.refuse(event, f"more than the limit of {MOST_KEYS:,} keys in one mapping. Split the file.")
            value = self.build(next(self.events), (*keys, key))
            if key == "<<":
                for source in reversed(value if isinstance(value, list) else [value]):
                    if not isinstance(source, dict):
                        raise self.refuse(event, "'<<' must be followed by the alias of a mapping.")
                    merged |= source
            elif key in own:
                first = getattr(next(other for other in own if other == key), "line", 0)
                self.findings.problems.append(str(self.refuse(event, f"'{key}' is already on line {first}. Keep one.")))
            elif value is None and key[:1].isdigit() and own and event.start_mark.column > 2 * len(keys) + 2:
                message = f"inside {{ }} a comma ends the value, which leaves '{key}' over. Use a decimal point."
                raise self.refuse(event, message)
            else:
                own[key] = value
        return merged | own
