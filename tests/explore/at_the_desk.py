"""What a user does on the page, without a browser."""

import functools
import io
import zipfile
from pathlib import Path

from support import CASES, TABLE

from labfit.explore.state.archive import archive_of
from labfit.explore.state.draft import Upload
from labfit.explore.state.draft_reading import read_draft
from labfit.explore.state.manual_model import run_fits
from labfit.explore.state.targets import bundled_desk, open_target
from labfit.explore.state.wording import problems_in

PAGE = CASES / "page"
MATERIALS = {"mineral.material": "quartz", "liquid.material": "water", "gas.material": "air"}
ROCK = MATERIALS | {"porosity": "20 %"}
empty_desk = functools.cache(bundled_desk)


def upload(content=TABLE, name="core.csv"):
    if isinstance(content, Path):
        return Upload(content.name, content.read_bytes(), 0)
    return Upload(name, content.encode() if isinstance(content, str) else content, 0)


def dropped(*contents, entries=ROCK, name="core.csv"):
    return typed(empty_desk().with_uploads([upload(content, name) for content in contents]), entries)


def typed(desk, entries, *address):
    for key, text in entries.items():
        desk = desk.with_edit((*(address or ["entry"]), key), text)
    return desk


def sheets(desk):
    return read_draft(desk.draft).sheets


def above(desk, letter, sheet=0, **fields):
    """With these fields above the column of this letter, or of this index."""
    index = letter if isinstance(letter, int) else ord(letter) - ord("A")
    return typed(desk, fields, "column", sheets(desk)[sheet].key, index)


def of_sheet(desk, sheet, **fields):
    return typed(desk, fields, "sheet", sheets(desk)[sheet].key)


def samples(desk):
    return {", ".join(series.values): series.sample for series in desk.dataset.every_series}


def sample_of(desk):
    return desk.dataset.screen().sample


def problems(desk):
    reading = read_draft(desk.draft)
    return problems_in(reading.problems or desk.dataset.series.problems)


def dataset_of(target):
    return open_target(str(target)).found[0][1]


def fitted(screen, *, every_model=False):
    request = screen.request(of_every_model=every_model)
    return screen.with_fitted(run_fits(screen.sample, request, lambda done, total: None))


def unpacked(dataset, folder="kept"):
    """The path of the spec that the page would download."""
    zipfile.ZipFile(io.BytesIO(archive_of(dataset))).extractall(folder)
    (spec,) = Path(folder).glob("*.spec.yaml")
    return spec
