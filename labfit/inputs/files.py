"""The one place where input files are opened and decoded."""

import codecs
import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

MEGABYTE = 1_000_000
_MOST_PROBLEMS = 25


class DataVerdict(NamedTuple):
    """A warning about the data that may change the answer, so that every fit to them repeats it."""

    text: str
    harmless: tuple[frozenset[int], ...] = ()  # sets of rows, from 0; a fit that keeps within one is not affected

    def applies_to(self, rows: Collection[int]) -> bool:
        """Whether it concerns a fit to these rows."""
        return not any(own.issuperset(rows) for own in self.harmless)


@dataclass
class Findings:
    """What reading has turned up, so that all of a file's problems are reported at once."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)  # how the input was understood
    checksums: dict[Path, str] = field(default_factory=dict)
    verdicts: list[DataVerdict] = field(default_factory=list)  # each is among the warnings too

    def add_verdict(self, text: str, harmless: Iterable[Iterable[int]] = ()) -> None:
        """Warn of what may change the answer, unless a fit keeps within one of the `harmless` sets of rows."""
        self.warnings.append(text)
        self.verdicts.append(DataVerdict(text, tuple(map(frozenset, harmless))))

    def stop_on_problems(self) -> None:
        problems = list(dict.fromkeys(self.problems))
        if len(problems) > _MOST_PROBLEMS:
            problems[_MOST_PROBLEMS:] = [f"... and {len(problems) - _MOST_PROBLEMS} more."]
        if problems:
            raise InputError("\n".join(problems))


def read_bytes(path: Path, limit: int, findings: Findings) -> bytes:
    try:
        if not path.is_file():
            what = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path}: this {what}. Check the path; one inside a YAML file is relative to that file.")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Close it in other programs and retry.") from None
    if len(content) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // MEGABYTE} MB for this kind of file. Split it.")
    findings.checksums[path.resolve()] = hashlib.sha256(content).hexdigest()
    return content


def by_file_name(checksums: Mapping[Path, str]) -> dict[str, str]:
    """The checksums under their files' names, each with as many of its folders as tell it from the others."""
    depth = dict.fromkeys(checksums, 1)
    while True:
        names = {path: "/".join(path.parts[-depth[path] :]) for path in checksums}
        uses = Counter(names.values())
        alike = [path for path in checksums if uses[names[path]] > 1]
        if not alike:
            return {names[path]: checksum for path, checksum in checksums.items()}
        for path in alike:
            depth[path] += 1


def decode(content: bytes, path: Path, findings: Findings) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or a Windows code page."""
    head = content[:400]
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
        line, example = next((n, row) for n, row in enumerate([*text.splitlines(), "é"], 1) if not row.isascii())
        findings.warnings.append(
            f"{path.name} is not UTF-8, so it was read as Windows-1252. Line {line} reads '{example.strip()[:60]}'; "
            "if that is wrong, save the file as UTF-8."
        )
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8 text, or a table as CSV or a workbook.")
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\r\n", "\n").replace("\r", "\n")


def beside(folder: Path, written: str) -> Path:
    """A path as written in a file, on whichever system wrote it."""
    path = Path(written.strip().replace("\\", "/"))
    return folder / (Path.home().joinpath(*path.parts[1:]) if path.parts[:1] == ("~",) else path)


def exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):  # text that no system would take as a name
        return False
