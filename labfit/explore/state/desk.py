"""All the state of one tab, and its history. Each action makes a new value, so undoing is only going back to one."""

import contextlib
import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ...errors import InputError
from .archive import is_archive, reopened
from .dataset import Dataset
from .draft import Draft, Upload, draft_of, tables_in
from .draft_edits import Address, edited, with_files
from .draft_reading import read_draft
from .screen import Screen

_MOST_STEPS = 200  # that can be undone
_PASTED = "pasted"


@dataclass(frozen=True)
class Desk:
    """Each `with_` method gives a changed copy. One that raises InputError has changed nothing."""

    datasets: Mapping[str, Dataset]  # by their words in the menu
    bundled: frozenset[str]  # the words of those that came with labfit
    title: str  # of the one that is shown
    wants_form: bool = False  # the table's form, and not the plots

    @property
    def dataset(self) -> Dataset:
        return self.datasets[self.title]

    @property
    def draft(self) -> Draft | None:
        source = self.dataset.source
        return source if isinstance(source, Draft) else None

    def screen(self) -> Screen | None:
        """None while the form is shown, as it also is if the sample cannot be."""
        with contextlib.suppress(InputError):
            return None if self.wants_form else self.dataset.screen()
        return None

    def with_dataset(self, dataset: Dataset) -> "Desk":
        return replace(self, datasets={**self.datasets, self.title: dataset})

    def with_screen(self, screen: Screen) -> "Desk":
        return self.with_dataset(self.dataset.with_screen(screen))

    def with_edit(self, address: Address, text: str) -> "Desk":
        """The form stays, even once the edit has made the sample whole."""
        if self.draft is None:
            return self
        desk = self.with_dataset(replace(self.dataset, source=edited(self.draft, address, text)))
        return replace(desk, wants_form=True)

    def with_new(self, title: str, dataset: Dataset) -> "Desk":
        """It is shown, under a title that no other has."""
        title = words = " ".join(title.split())
        count = 1
        while words in self.datasets:
            count += 1
            words = f"{title} ({count})"
        return replace(self, datasets={**self.datasets, words: dataset}, title=words)

    def with_uploads(self, uploads: Sequence[Upload], *, are_added: bool = False) -> "Desk":
        """They make one new sample, unless they are added to the one that is shown or correct a file of some other."""
        desk = self
        for upload in filter(is_archive, uploads):
            desk = replace(desk.with_new(upload.name, reopened(upload)), wants_form=False)
        tables = tables_in([upload for upload in uploads if not is_archive(upload)])
        if not tables:
            return desk
        owner = desk.title if are_added and desk.draft else desk._owner_of(tables)
        if owner is None:
            draft = draft_of(tables)
            title = next(iter(tables)) if len(tables) == 1 else f"{draft.stem}, {len(tables)} files"
            desk = replace(desk.with_new(title, Dataset(draft)), wants_form=True)
        else:
            desk = replace(desk, title=owner)
            assert desk.draft is not None
            draft = with_files(desk.draft, tables)
            desk = desk.with_dataset(replace(desk.dataset, source=draft))
        read_draft(draft)  # which refuses what is no table
        return desk

    def _owner_of(self, names: Collection[str]) -> str | None:
        """The title of the draft that has a file with one of these names: the one that is shown, or else the latest."""
        for title in (self.title, *reversed(list(self.datasets))):
            source = self.datasets[title].source
            if isinstance(source, Draft) and not source.tables.keys().isdisjoint(names):
                return title
        return None

    @property
    def pasted_table(self) -> str | None:
        """The name under which the draft that is shown has its pasted cells, if it has any."""
        return next((name for name in self.draft.tables if name.startswith(_PASTED)), None) if self.draft else None

    def with_pasted(self, cells: str, *, is_correction: bool) -> "Desk":
        name = self.pasted_table if is_correction else None
        if name is None:
            names = (f"{_PASTED}{number}.txt" for number in itertools.count(1))
            name = next(name for name in names if self._owner_of([name]) is None)
        return self.with_uploads([Upload(name, cells.encode(), 0)])


@dataclass(frozen=True)
class History:
    """Looking at another sample or view is no step of its own."""

    present: Desk
    past: tuple[Desk, ...] = ()
    future: tuple[Desk, ...] = ()
    gesture: str = ""  # what the last step was part of, such as the drag of one slider

    def after(self, desk: Desk, gesture: str = "") -> "History":
        """All the changes of one gesture are one step."""
        if desk.datasets == self.present.datasets:
            return replace(self, present=desk, gesture=self.gesture if desk == self.present else "")
        if gesture and gesture == self.gesture:
            return replace(self, present=desk)
        return History(desk, (*self.past[1 - _MOST_STEPS :], self.present), (), gesture)

    def undone(self) -> "History":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redone(self) -> "History":
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.present), self.future[1:])
