"""Keeps what was done in each tab while the command runs, so that a reload loses nothing."""

import secrets
from dataclasses import dataclass, field, replace

from ..errors import InputError
from .state.dataset import Dataset
from .state.desk import History
from .state.targets import bundled_desk, open_target, with_changed_files, with_target

_MOST_TABS = 50  # that are remembered. Each reload counts as one


@dataclass
class Tab:
    """Its key stands in its address."""

    key: str
    history: History
    as_read: dict[str, Dataset] = field(default_factory=dict)  # the target's, by their titles in the menu
    notes: list[str] = field(default_factory=list)  # on reading that


class Tabs:
    """Each load gets a tab of its own, so that a duplicate of one goes its own way."""

    def __init__(self, target: str | None) -> None:
        self._target, self._bundled = target, bundled_desk()
        self._by_key: dict[str, Tab] = {}

    def open(self, earlier_key: str) -> Tab:
        """It goes on from the tab with that key, if there is one. The target is read again."""
        earlier = self._by_key.get(earlier_key) or Tab("", History(self._bundled))
        tab = replace(earlier, key=secrets.token_urlsafe(9), notes=[])
        if self._target is not None:
            try:
                _read_target(tab, self._target)
            except InputError as error:  # it has been changed since the command checked it
                tab.notes = [f"{error}\nSo it was not read again."]
        self.keep(tab)
        return tab

    def keep(self, tab: Tab) -> None:
        """The one that has been idle longest is the first to be forgotten."""
        self._by_key.pop(tab.key, None)
        self._by_key[tab.key] = tab
        if len(self._by_key) > _MOST_TABS:
            del self._by_key[next(iter(self._by_key))]


def _read_target(tab: Tab, target: str) -> None:
    found, tab.notes = open_target(target)
    desk = tab.history.present
    files_before = [dataset.source.file_name for dataset in tab.as_read.values()]
    if (
        files_before == [dataset.source.file_name for _, dataset in found]
        and tab.as_read.keys() <= desk.datasets.keys()
    ):
        titles, datasets = list(tab.as_read), dict(desk.datasets)
        for title, (_, now) in zip(titles, found, strict=True):
            datasets[title] = with_changed_files(datasets[title], tab.as_read[title], now)
        desk = replace(desk, datasets=datasets)
    else:
        desk, titles = with_target(desk, found)
    tab.history = tab.history.after(desk) if tab.as_read else replace(tab.history, present=desk)
    tab.as_read = {title: dataset for title, (_, dataset) in zip(titles, found, strict=True)}
