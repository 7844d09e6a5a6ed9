"""The files that a command leaves."""

import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..results.writing import check_name, check_outputs, write_files
from .terminal import say, tell


@dataclass
class Outputs:
    folder: Path
    name: str | None
    as_json: bool
    report: str | None
    figures: str | None
    jobs: int = 1

    def path(self, ending: str) -> Path:
        return self.folder / f"{self.name}{ending}"

    def settle(self, default_name: str, endings: Collection[str], inputs: Collection[Path]) -> None:
        """Before the work, so that a bad destination costs none of it."""
        wanted = default_name if self.name is None else self.name
        self.name = check_name(wanted)
        if self.name != wanted:
            tell([f"Windows reserves the name '{wanted}', so the outputs are named '{self.name}'."])
        check_outputs([self.path(ending) for ending in [*endings, *[".pdf"] * (self.report != "none")]], inputs)

    @property
    def draws(self) -> bool:
        return self.report != "none" or self.figures is not None

    def drawn(self, report: Any) -> dict[str, bytes]:
        """The PDF and the figure files that were asked for, by their endings."""
        from ..report.typeset import figure_files, typeset

        files, svg = {}, None
        if self.report != "none":
            svg = figure_files(report, "svg", self.jobs)
            try:
                files[".pdf"], remarks = typeset(report, svg)
            except OSError as error:
                raise InputError(
                    f"The PDF cannot be made in the temporary folder ({error.strerror}). Free some space."
                ) from None
            tell(remarks, "Warning: ")
        if self.figures:
            figures = svg if svg and self.figures == "svg" else figure_files(report, self.figures, self.jobs)
            files |= {f".figures/{name}": content for name, content in figures.items()}
        return files

    def write(self, files: dict[str, bytes], inputs: Collection[Path]) -> None:
        write_files({self.path(ending): content for ending, content in files.items()}, inputs)
        written = dict.fromkeys(self.path(ending.split("/")[0]) for ending in files)
        say("Wrote " + ", ".join(map(str, written)), stream=sys.stderr)
        if self.report == "none" and self.path(".pdf").exists() and ".results.json" in files:
            tell([f"{self.path('.pdf')} is from an earlier run."])
