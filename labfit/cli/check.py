"""`labfit check`."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..analysis.setup.plan import plan_run
from ..errors import InputError
from ..reading.account import describe_leftovers, describe_series
from ..reading.loading import loaded, with_id
from ..reading.sample_file import FileReading, ReadSeries, read_file
from ..reading.spec import is_spec, read_spec, refuse_study
from ..reading.stated_blocks import series_read_otherwise, stated_blocks
from ..reading.targets import find_target
from ..reading.yaml.document import Document, load_document
from ..results.storage import holds_results, to_csv
from ..results.writing import write_files
from ..sample.sample import Sample, long_table
from ..words import first_few
from .terminal import MOST_NOTES, say, tell


@dataclass
class _Found:
    """What the targets have turned out to hold."""

    # By sample file: all that was read, and the series that were asked for, by their ids.
    files: dict[Path, tuple[FileReading, dict[str, ReadSeries]]] = field(default_factory=dict)
    to_fit: list[Sample | str] = field(default_factory=list)  # samples, and the paths of specs
    refusals: list[str] = field(default_factory=list)

    def of_file(self, path: Path, document: Document | None = None) -> tuple[FileReading, dict[str, ReadSeries]]:
        """Each file is read once, however many specs name it."""
        if path.resolve() not in self.files:
            self.files[path.resolve()] = read_file(document or load_document(path)), {}
        return self.files[path.resolve()]


def check_targets(targets: Sequence[str], plugins: Sequence[Path], output: Path | None, *, as_blocks: bool) -> int:
    """Read the targets, say how, and fit nothing. Returns the status with which `labfit fit` would end."""
    found = _Found()
    for target in map(find_target, targets):
        tell(filter(None, [target.note]))
        for path in target.files:
            try:
                _read(path, target.series_id, found)
            except InputError as error:
                found.refusals.append(str(error))

    for reading, wanted in found.files.values():
        if as_blocks:
            _show_blocks(reading, is_one_of_several=len(found.files) > 1)
        elif any(series.tables for series in wanted.values()):
            for line in describe_series(list(wanted.values())) + describe_leftovers(reading):
                say(line)
    every_series = [series for _, wanted in found.files.values() for series in wanted.values()]
    _tell_warnings(every_series)

    inputs = _plan_the_fits(found, plugins)
    tell((line for message in dict.fromkeys(found.refusals) for line in message.splitlines()), "Error: ")
    if output is not None:
        table = long_table([series.sample for series in every_series if series.sample])
        rows = ([None if cell != cell else cell for cell in row] for row in zip(*table.values(), strict=True))
        write_files({output: to_csv(list(table), rows)}, inputs)
        say(f"Wrote {output}", stream=sys.stderr)
    return 1 if found.refusals else 0


def _read(path: Path, series_id: str | None, found: _Found) -> None:
    if holds_results(path):  # whose cells are gone
        found.to_fit.append(str(path))
        return
    document = load_document(path)
    refuse_study(document)
    if is_spec(document):
        samples = {sample for request in read_spec(document).requests for sample in request.samples}
        found.to_fit.append(str(path))
        for sample in sorted(samples, key=lambda sample: sample.id):
            reading, wanted = found.of_file(next(iter(sample.checksums)))  # a sample file is read before its tables
            wanted |= {series.id: series for series in reading.series if series.id == sample.id}
        return
    reading, wanted = found.of_file(path, document)
    its_series = with_id(reading.series, series_id, document) if series_id else reading.series
    wanted |= {series.id: series for series in its_series}
    sound, refused = loaded(its_series)
    found.to_fit += sound
    found.refusals += [message for _, message in refused]


def _plan_the_fits(found: _Found, plugins: Sequence[Path]) -> set[Path]:
    """A sample may be read well, and still give no model what it needs. Returns the files that were read.

    Raises InputError with every refusal if nothing could be fitted.
    """
    try:
        plan = plan_run(found.to_fit, plugins, dict) if found.to_fit else None
    except InputError as error:
        plan = None
        found.refusals.append(str(error))
    if plan is None:
        raise InputError("\n".join(dict.fromkeys(found.refusals)))
    found.refusals += [message for _, message in plan.refused]
    return plan.inputs.union(found.files, *(reading.document.findings.checksums for reading, _ in found.files.values()))


def _show_blocks(reading: FileReading, *, is_one_of_several: bool) -> None:
    if not any(series.tables for series in reading.series):
        return
    blocks = stated_blocks(reading)
    if is_one_of_several:
        say(f"# {reading.document.label}")
    say(blocks)
    differing = series_read_otherwise(reading, blocks)
    if differing:
        tell([f"These blocks do not read '{differing[0]}' the same. Compare before you use them."], "Warning: ")


def _tell_warnings(every_series: Sequence[ReadSeries]) -> None:
    """Each once, after the series that it is about unless that is all. Those that may change an answer come first."""
    ids_by_text: dict[str, list[str]] = {}
    for series in every_series:
        for note in series.notes:
            if note.kind != "columns-not-used":  # the account has those
                ids_by_text.setdefault(note.text, []).append(series.id)
    grave = {note.text for series in every_series for note in series.notes if note.grade == "warning"}
    lines = {}
    for text, ids in ids_by_text.items():
        whose = ids[0] if len(ids) == 1 else f"{ids[0]} and {len(ids) - 1} more"
        lines[text] = text if len(ids) == len(every_series) else f"{whose}: {text}"
    tell((line for text, line in lines.items() if text in grave), "Warning: ")
    tell(first_few([line for text, line in lines.items() if text not in grave], MOST_NOTES))
