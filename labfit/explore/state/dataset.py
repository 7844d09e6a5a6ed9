"""One sample file, with the work on each of its series. It is what the page's ZIP holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...reading.sample_file import ReadSeries
from .draft import Draft
from .draft_reading import read_draft
from .portable import PortableSample
from .screen import Screen
from .work import Work


@dataclass(frozen=True)
class Dataset:
    """Each `with_` method gives a changed copy."""

    source: Draft | PortableSample  # made in the page's form, or written by someone
    work: Mapping[str, Work] = field(default_factory=dict)  # by the id of a series
    chosen: str = ""  # the id of the one that is shown. Failing that, the first sound one is

    @property
    def file(self) -> PortableSample | None:
        """None, while a draft contradicts itself."""
        return read_draft(self.source).file if isinstance(self.source, Draft) else self.source

    @property
    def every_series(self) -> list[ReadSeries]:
        """Of a draft, also those that cannot be fitted yet."""
        if isinstance(self.source, Draft):
            return read_draft(self.source).series
        return [series for series in self.source.series if series.sample]

    @property
    def series(self) -> ReadSeries | None:
        every = self.every_series
        return min(every, key=lambda series: (series.id != self.chosen, series.sample is None), default=None)

    def screen(self) -> Screen:
        """That of the chosen series. Raises InputError if it cannot be shown."""
        problems = read_draft(self.source).problems if isinstance(self.source, Draft) else []
        series = self.series
        if problems or series is None or series.sample is None:
            raise InputError("\n".join(problems or (series.problems if series else [])))
        screen = Screen(series.sample, self.work.get(series.id, Work()))
        screen.request()  # which finds whether any model can be set up
        return screen

    def with_screen(self, screen: Screen) -> "Dataset":
        return replace(self, work={**self.work, screen.sample.id: screen.work})

    def left_unused(self) -> list[str]:
        """A sentence on each thing that the user did, and that no longer has anything to apply to."""
        if not isinstance(self.source, Draft):
            return []
        reading = read_draft(self.source)
        ids = {series.id for series in reading.series}
        gone = [key for key in self.work if key not in ids] if reading.every_table and ids else []
        return reading.left_unused() + [
            f"There is no series '{key}' now, so its settings and the rows that you left out of it are not used."
            for key in gone
        ]
