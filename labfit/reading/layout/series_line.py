"""The line `series:` of a sample file, as a message or `labfit new` writes it."""

import re
from collections.abc import Sequence

AUTO = "auto"  # under `series:`, for sheets, blocks and groups of columns

_PLAIN_IN_YAML = re.compile(r"[^\W\d][\w .()/-]*(?<! )|\d+")  # text that needs no quotes, even within [ ]


def series_value(keys: Sequence[str]) -> str:
    """What stands after `series:` in a sample file."""
    texts = [key if _PLAIN_IN_YAML.fullmatch(key) else quoted(key) for key in dict.fromkeys(keys)]
    if len(texts) == 1:
        return texts[0]
    return f"[{', '.join(texts)}]"


def series_line(keys: Sequence[str]) -> str:
    """The line of a sample file that splits its table by these keys, in quotes for a message."""
    line = f"series: {series_value(keys)}"
    return f'"{line}"' if "'" in line else f"'{line}'"


def quoted(text: str) -> str:
    """The text in YAML's single quotes, and on one line, since a line break in a header counts for nothing."""
    escaped = " ".join(text.split()).replace("'", "''")
    return f"'{escaped}'"
