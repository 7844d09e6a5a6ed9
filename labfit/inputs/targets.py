"""From what was typed on the command line to the YAML files that it means."""

import glob
import os
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, suggestion
from . import bundled
from .files import exists


class Target(NamedTuple):
    name: str  # for the outputs
    files: list[Path]
    note: str | None = None


def find_target(typed: "str | os.PathLike[str]") -> Target:
    text = os.fspath(typed)
    names = bundled.specs() | bundled.samples()
    path, shipped = Path(text), names.get(text.replace("\\", "/").rstrip("/"))
    if text and exists(path):
        note = f"'{text}' exists here, so it is used in place of the bundled '{text}'." if shipped else None
        return Target(path.resolve().name if path.is_dir() else path.stem, _files_in(path, shipped), note)
    if shipped:
        return Target(text.replace("\\", "/").rstrip("/").replace("/", "-"), _files_in(shipped, None))
    if matches := sorted(glob.glob(text)):  # noqa: PTH207 - Windows shells leave wildcards to the program
        return Target(Path(matches[0]).stem, [file for match in matches for file in _files_in(Path(match), None)])
    nearby = [str(other) for other in path.parent.glob("*.y*ml")][:200] if exists(path.parent) else []
    raise InputError(f"'{text}' is neither a file, a folder nor a bundled name. {suggestion(text, [*names, *nearby])}")


def _files_in(path: Path, shipped: Path | None) -> list[Path]:
    if not path.is_dir():
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"):
            raise InputError(f'{path}: this is a table. Make a sample file for it first: labfit new "{path}"')
        return [path]
    files = sorted(
        f for f in path.iterdir() if f.suffix.lower() in (".yaml", ".yml") and not f.name.startswith((".", "~"))
    )
    if not files:
        cure = "Rename it, or run from another folder, to use the bundled name." if shipped else "Check the path."
        raise InputError(f"{path}: this folder holds no .yaml file. {cure}")
    return files


def numbered(name: str, taken: set[str]) -> str:
    """The name, with a number if need be. `taken` is in lower case, as ids become file names."""
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}-{number}"
    return candidate
