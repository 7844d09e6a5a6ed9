"""`labfit new`."""

from pathlib import Path

from ..errors import InputError
from ..inputs.starter import starter_text
from ..results.writing import safe_name, write_files
from .terminal import MOST_REMARKS, say, tell


def new_sample(table: Path | None, output: Path | None, sheet: str | None) -> None:
    """Write a sample file with blanks to fill in, for the table if there is one. No file is ever overwritten."""
    if output is None:
        stem = table.stem if table else "sample"
        output = Path(f"{stem}.yaml")
    if output.name:  # '.' has none
        output = output.with_name(safe_name(output.name))
    if output.exists() or output.is_symlink():
        raise InputError(f"{output}: this exists, and is left as it is. Choose another name with -o.")
    text, remarks = starter_text(table, output, sheet)
    write_files({output: text.encode()})
    tell(remarks[:MOST_REMARKS])
    argument = str(output)
    if " " in argument:
        argument = f'"{argument}"'
    say(f"Wrote {output}. Fill in its blanks, then run: labfit fit {argument}")
