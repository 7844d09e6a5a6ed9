"""What reading a file has turned up: problems, warnings, and how it was understood."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..words import first_few

_MOST_PROBLEMS = 25  # that one message lists, so that it fits a screen


class DataVerdict(NamedTuple):
    """A warning about the data that may change the answer, so that every fit to them repeats it."""

    text: str
    harmless: tuple[frozenset[int], ...] = ()  # sets of rows, from 0; a fit that keeps within one is not affected
    is_on_pressures: bool = False  # that they are fitted as one, which a frame that follows them does not do

    def applies_to(self, rows: Collection[int]) -> bool:
        """Whether it concerns a fit to these rows."""
        return not any(harmless_rows.issuperset(rows) for harmless_rows in self.harmless)


@dataclass
class Findings:
    """What reading has turned up, so that all of a file's problems are reported at once."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)  # how the input was understood
    checksums: dict[Path, str] = field(default_factory=dict)  # the SHA-256 of each file that was read
    verdicts: list[DataVerdict] = field(default_factory=list)  # each is among the warnings too
    template: str = ""  # YAML to paste and complete, if a problem is that a table's layout is unclear

    def add_verdict(self, text: str, harmless: Iterable[Iterable[int]] = (), *, is_on_pressures: bool = False) -> None:
        """Warn of what may change the answer, unless a fit keeps within one of the `harmless` sets of rows."""
        self.warnings.append(text)
        self.verdicts.append(DataVerdict(text, tuple(frozenset(rows) for rows in harmless), is_on_pressures))

    def add(self, other: "Findings") -> None:
        """Take on all that another reading has turned up."""
        self.problems += other.problems
        self.warnings += other.warnings
        self.readings += other.readings
        self.checksums |= other.checksums
        self.verdicts += other.verdicts
        self.template = self.template or other.template

    def copy(self) -> "Findings":
        """What is known so far, for one of several series to add its own to."""
        findings = Findings()
        findings.add(self)
        return findings

    def message(self) -> str:
        """A line for each problem, and last any YAML to paste."""
        lines = first_few(list(dict.fromkeys(self.problems)), _MOST_PROBLEMS)
        return "\n".join([*lines, self.template] if self.template else lines)

    def stop_on_problems(self) -> None:
        """Raise InputError with the message, if there is any problem."""
        if self.problems:
            raise InputError(self.message())
