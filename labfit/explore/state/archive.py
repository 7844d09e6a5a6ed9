"""A dataset as files, and back. They go into one ZIP, because a browser renames a second download.

The sample file and the spec are for `labfit fit`. NAME.page.json has the value that both were written from, with
what they have no key for: the fits, a lock on another model's parameter, a form that is half filled in.
"""

import contextlib
import functools
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from ...errors import InputError
from ...files import check_size, exists, read_bytes
from ...quantities.notes import Findings
from ...reading.cells.sources import TABLE_SIZE_LIMIT
from ...results.earlier_releases import brought_up_to_date
from ...results.writing import file_stem
from .dataset import Dataset
from .draft import Draft, Upload
from .draft_reading import read_draft
from .portable import PortableSample, yaml_text
from .work import Work, checksum_of

SPEC_ENDING, PAGE_ENDING = ".spec.yaml", ".page.json"
_MOST_BYTES = 4 * TABLE_SIZE_LIMIT  # of all the files, unpacked


class _Saved(BaseModel):
    """What NAME.page.json holds. The tables stand beside it."""

    model_config = ConfigDict(defer_build=True, ser_json_inf_nan="strings")

    page_format: Literal[1]
    checksums: dict[str, str]  # of the sample file and the spec, by name
    sample_file: str | None
    tables: list[str]
    draft: Draft | None
    work: dict[str, Work]
    chosen: str


def stem_of(dataset: Dataset) -> str:
    """What its downloads are called."""
    series = dataset.series
    return file_stem(series.id if series else Path(dataset.source.file_name).stem)


def files_of(dataset: Dataset) -> dict[str, bytes]:
    """By name, for one folder. While the sample cannot be fitted, there is no spec among them."""
    source, file, stem = dataset.source, dataset.file, stem_of(dataset)
    written = {} if file is None else {file.file_name: file.content}
    with contextlib.suppress(InputError):
        screen = dataset.screen()
        # The ./ keeps an id from being taken for a bundled name.
        target = f"./{screen.sample.id}" if screen.sample.series else source.file_name
        if fits := screen.spec_fits():
            heading = f"From `labfit explore`. Repeat it with:  labfit fit {stem}{SPEC_ENDING}"
            written[stem + SPEC_ENDING] = yaml_text(heading, {"sample": target, "fits": fits}).encode()
    saved = _Saved(
        page_format=1,
        checksums={name: _checksum(content) for name, content in written.items()},
        sample_file=None if isinstance(source, Draft) else source.file_name,
        tables=list(source.tables),
        draft=replace(source, tables={}) if isinstance(source, Draft) else None,
        work=dict(dataset.work),
        chosen=dataset.chosen,
    )
    return {**written, **source.tables, stem + PAGE_ENDING: saved.model_dump_json().encode()}


def archive_of(dataset: Dataset) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files_of(dataset).items():
            archive.writestr(name, file)
    return content.getvalue()


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_archive(upload: Upload) -> bool:
    return upload.name.lower().endswith(".zip")


def reopened(upload: Upload) -> Dataset:
    """The dataset in a ZIP of the page's. Nothing is unpacked to the disk. Raises InputError."""
    check_size(max(upload.size, len(upload.content)), Path(upload.name), TABLE_SIZE_LIMIT)
    cure = f"Unpack it, and open its spec with: labfit explore NAME{SPEC_ENDING}"
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), Path(upload.name), _MOST_BYTES)
            pages = [name for name in archive.namelist() if name.endswith(PAGE_ENDING)]
            if len(pages) != 1:
                raise InputError(f"it has no one NAME{PAGE_ENDING}")
            folder = pages[0][: pages[0].rfind("/") + 1]  # as when it was unpacked, and packed again
            return _dataset_in(archive.read(pages[0]), lambda name: archive.read(folder + name))
    except InputError as error:
        raise InputError(f"{upload.name}: {str(error).rstrip('.')}. {cure}") from None
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, NotImplementedError, EOFError):
        raise InputError(f"{upload.name}: not a whole ZIP of this page's. Download it again.") from None


def reopened_beside(spec: Path) -> Dataset | None:
    """The same for an unpacked one, or None if no page was saved with this spec. Raises InputError."""
    page = spec.with_name(spec.name.removesuffix(SPEC_ENDING) + PAGE_ENDING)
    if not spec.name.endswith(SPEC_ENDING) or not exists(page):
        return None
    read = functools.partial(read_bytes, limit=_MOST_BYTES, findings=Findings())
    return _dataset_in(read(page), lambda name: read(spec.with_name(name)))


def _dataset_in(page: bytes, read: Callable[[str], bytes]) -> Dataset:
    saved = _saved_in(page)
    names = [*saved.checksums, *saved.tables, saved.draft.stem if saved.draft else saved.sample_file or ""]
    if any(name.strip(". ") == "" or not set(name).isdisjoint("/\\:\0") for name in names):
        raise InputError("what the page saved names a file in another folder")
    for name, checksum in saved.checksums.items():
        if _checksum(read(name)) != checksum:
            raise InputError(f"{name} has been changed since the page saved it")

    tables = {name: read(name) for name in saved.tables}
    source: Draft | PortableSample
    if saved.draft is not None and tables:
        source = replace(saved.draft, tables=tables)
        read_draft(source)  # which refuses what is no table
    elif saved.sample_file is not None:
        source = PortableSample(saved.sample_file, read(saved.sample_file), tables)
    else:
        raise InputError("what the page saved has no sample")
    dataset = Dataset(source, {key: _up_to_date(work) for key, work in saved.work.items()}, saved.chosen)
    if not isinstance(source, Draft):
        dataset.screen()  # since no form could put it right
    return dataset


def _saved_in(page: bytes) -> _Saved:
    try:
        document: Any = json.loads(page)
        if isinstance(document, Mapping) and document.get("page_format", 1) != 1:
            raise InputError("a later release of labfit saved it")
        return _Saved.model_validate(document)
    except InputError:
        raise
    except (ValueError, ValidationError, RecursionError):
        raise InputError("what the page saved is damaged") from None


def _up_to_date(work: Work) -> Work:
    """A later release's record of the same sample may have further keys, and so another checksum."""
    if work.fitted is None:
        return work
    run, request = brought_up_to_date(work.fitted.run), work.fitted.request
    for sample in run.samples.values():
        request = replace(request, data=checksum_of(sample))
    return replace(work, fitted=replace(work.fitted, run=run, request=request))
