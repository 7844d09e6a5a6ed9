"""The samples of one run, each under an id of its own."""

from collections.abc import Iterable
from dataclasses import replace

from ...reading.spec import FitRequest
from ...reading.targets import numbered
from ...reading.yaml.settings import Settings
from ...sample.sample import Sample, fingerprint
from .other_constants import with_values_set


class SampleNames:
    """Gives one id and one name to each distinct sample, however many specs name it."""

    def __init__(self, overrides: Settings) -> None:
        """Each sample also gets any constants that are among `overrides`."""
        self._overrides = overrides
        self._by_content: dict[str, Sample] = {}
        self._targets: set[str] = set()  # the ids of those that are fitted with every model
        self._ids: set[str] = set()
        self._names: set[str] = set()

    def unique(self, sample: Sample) -> Sample:
        """The sample under its id, which it shares only with one that is equal in everything."""
        key = fingerprint(sample)
        if key not in self._by_content:
            self._by_content[key] = self._renamed(sample)
        return self._by_content[key]

    def in_requests(self, requests: Iterable[FitRequest]) -> list[FitRequest]:
        return [replace(request, samples=tuple(map(self.unique, request.samples))) for request in requests]

    def as_target(self, sample: Sample) -> Sample:
        """The same, but one that is a target twice stands twice, or each of its fits would halve its own weight."""
        named = self.unique(sample)
        if named.id in self._targets:
            named = self._renamed(sample)
        self._targets.add(named.id)
        return named

    def _renamed(self, sample: Sample) -> Sample:
        sample = with_values_set(sample, self._overrides)
        free_id, name = numbered(sample.id, self._ids), sample.name
        if name == sample.id:
            name = free_id
        elif name in self._names:
            name = f"{name} ({free_id})"
        self._ids.add(free_id.casefold())
        self._names.add(name)
        return replace(sample, id=free_id, name=name)
