"""Lines of a sample file, as a message, `labfit new` or `labfit check` writes them."""

import json
import re
from collections.abc import Mapping, Sequence

AUTO = "auto"  # under `series:`, for sheets, blocks and groups of columns


# Text that needs no quotes, even within { }.
_PLAIN_IN_YAML = re.compile(r"\w[\w .()/%±+-]*(?<! )|\.\.\.( MPa)?|[A-Z]+\d+:[A-Z]+\d+")
_NOTHING_IN_YAML = ("null", "Null", "NULL")


def flow_text(value: object) -> str:
    """Text, or lists and mappings of it, as YAML on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow_text(key)}: {flow_text(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow_text, value))}]"
    text = str(value)
    if _PLAIN_IN_YAML.fullmatch(text) and text not in _NOTHING_IN_YAML:
        return text
    if text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    return json.dumps(text)


def blocks_text(entries: Sequence[Mapping[str, object]]) -> str:
    """The key `blocks:`, with a line for each entry."""
    return "\n".join(["blocks:", *(f"  - {flow_text(entry)}" for entry in entries)])


def series_value(keys: Sequence[str]) -> str:
    """What stands after `series:` in a sample file."""
    texts = [" ".join(key.split()) for key in dict.fromkeys(keys)]  # a line break in a header counts for nothing
    return flow_text(texts[0] if len(texts) == 1 else texts)


def series_line(keys: Sequence[str]) -> str:
    """The line of a sample file that splits its table by these keys, in quotes for a message."""
    return _in_quotes(f"series: {series_value(keys)}")


def columns_line(columns: Mapping[str, object]) -> str:
    """The same for the line that gives these keys their columns."""
    return _in_quotes(f"columns: {flow_text(columns)}")


def _in_quotes(line: str) -> str:
    return f'"{line}"' if "'" in line else f"'{line}'"


def quoted(text: str) -> str:
    """The text in YAML's single quotes, and on one line."""
    escaped = " ".join(text.split()).replace("'", "''")
    return f"'{escaped}'"
