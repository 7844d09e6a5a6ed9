"""One browser tab: it turns what the user does into a new desk, and has the views show that."""

import base64
import json
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any as Anything

from bokeh.core.properties import Any, Dict, Int, String
from bokeh.document import Document
from bokeh.events import ConnectionLost, DocumentReady
from bokeh.model import DataModel
from bokeh.models import CustomJS

from ..errors import InputError
from ..plots.canvas import BLUE
from ..reading.cells.sources import TABLE_SIZE_LIMIT
from ..results.records import RunRecord
from ..results.storage import curves_file
from ..results.writing import making
from ..words import listed
from . import widgets
from .background import Background
from .curves_view import CurvesView
from .state.archive import archive_of, stem_of
from .state.desk import Desk, History
from .state.draft import Upload
from .state.draft_edits import given_by_position
from .state.screen import Screen
from .table_view import bar_html, table_html
from .tabs import Tabs

_FOLDER = Path(__file__).parent
_TAB = "tab"  # in the address


class Mailbox(DataModel):
    """What page.js and Python tell each other. A file has a `name`, and its `content` in base64."""

    request = Dict(String, Any, default={})  # it has a `count` and a `kind`. The next waits until it is answered
    answered = Int(default=0)
    bar = String(default="")
    table = String(default="")  # empty while the plots are shown
    download = Dict(String, Any, default={})


class Page:
    """Nothing that it changes is shared with another tab."""

    def __init__(self, document: Document, tabs: Tabs) -> None:
        arguments = document.session_context.request.arguments
        self._document, self._tabs = document, tabs
        self._tab = tabs.open(arguments.get(_TAB, [b""])[0].decode(errors="replace"))
        self._listener = widgets.Listener()
        self._mailbox = Mailbox(name="mailbox")
        self._curves = CurvesView(document, self._listener, self._take_screen)
        self._typesetting = Background(document, lambda done, total: None, self._end_typesetting)
        # These are no part of the user's work.
        self._sheet = ""  # the key of the one that the form shows
        self._notice, self._problem = "\n".join(self._tab.notes), ""  # until the next action
        self._is_typesetting = False

    @property
    def _desk(self) -> Desk:
        return self._tab.history.present

    def open(self) -> None:
        """Fill the document."""
        document, mailbox = self._document, self._mailbox
        document.title = "labfit explore"
        document.template = _read("templates/page.html")
        document.template_variables.update(style=_read("page.css"), script=_read("page.js"), blue=BLUE)
        self._listener.on_change(mailbox, "request", self._answer, echo=False)
        for name in ("answered", "bar", "table"):
            mailbox.js_on_change(name, CustomJS(code="labfit.hear()"))
        mailbox.js_on_change("download", CustomJS(code="labfit.save(cb_obj.download)"))
        known = {"mailbox": mailbox, "limit": TABLE_SIZE_LIMIT, "search": f"?{_TAB}={self._tab.key}"}
        document.js_on_event(DocumentReady, CustomJS(code="labfit.start(mailbox, limit, search)", args=known))
        document.js_on_event(ConnectionLost, CustomJS(code="labfit.lose()"))
        document.config.update(reconnect_session=False, notify_connection_status=False)
        self._show()
        with document.models.freeze():
            for root in (mailbox, *self._curves.roots):
                document.add_root(root)

    def _answer(self, request: Mapping[str, Anything]) -> None:
        self._notice = self._problem = ""
        try:
            self._do(request)
        except InputError as error:
            self._problem = str(error)
        finally:
            try:
                self._show()
            finally:  # or page.js would wait for ever
                self._mailbox.answered = request["count"]

    def _do(self, request: Mapping[str, Anything]) -> None:
        """Raises InputError, and then nothing has changed."""
        desk, history, value = self._desk, self._tab.history, request.get("value", "")
        match request["kind"]:
            case "undo":
                self._remember(history.undone())
            case "redo":
                self._remember(history.redone())
            case "data" if value in desk.datasets:
                self._go_to(replace(desk, title=value))
            case "series":
                self._look_at(desk.with_dataset(replace(desk.dataset, chosen=value)))
            case "sheet":
                self._sheet = value
            case "form":
                self._go_to(replace(desk, wants_form=True))
            case "curves":
                self._show_curves()
            case "edits" if request["title"] == desk.title:
                for address, text in value:
                    desk = desk.with_edit(json.loads(address), text)
                self._go_to(desk)
            case "files" | "more files":
                uploads = [Upload(file["name"], base64.b64decode(file["content"]), file["size"]) for file in value]
                self._take_files(desk.with_uploads(uploads, are_added=request["kind"] == "more files"))
            case "pasted" | "corrected cells" if value.strip():
                self._go_to(desk.with_pasted(value, is_correction=request["kind"] == "corrected cells"))
            case "row":
                self._curves.toggle_row(int(value))
            case "download":
                self._download(value)

    def _remember(self, history: History) -> None:
        self._tab.history = history
        self._tabs.keep(self._tab)

    def _go_to(self, desk: Desk, gesture: str = "") -> None:
        self._remember(self._tab.history.after(desk, gesture))

    def _look_at(self, desk: Desk) -> None:
        self._remember(replace(self._tab.history, present=desk, gesture=""))

    def _take_files(self, desk: Desk) -> None:
        before = self._desk.datasets.get(desk.title)
        if before is not None and desk.draft is not None:
            tables = desk.draft.tables
            corrected = [name for name, content in before.source.tables.items() if tables[name] is not content]
            if corrected:
                self._notice = f"The earlier {listed(corrected)} is replaced. All that you typed for it is kept."
            if places := given_by_position(desk.draft, corrected):
                self._notice += f" Check {listed(places)}: you gave that by its position, which may have changed."
                desk = replace(desk, wants_form=True)
        self._go_to(desk)

    def _show_curves(self) -> None:
        desk = replace(self._desk, wants_form=False)
        if desk.screen() is None:
            raise InputError("Put right what is marked in red first.")
        self._go_to(desk)

    def _take_screen(self, screen: Screen, gesture: str) -> None:
        """From the view of the curves, which draws it itself."""
        self._notice = self._problem = ""
        self._go_to(self._desk.with_screen(screen), gesture)
        self._show_bar(has_curves=True)

    def _show(self) -> None:
        screen = self._desk.screen()
        self._curves.open(screen, self._desk.title)
        self._mailbox.table = "" if screen else table_html(self._desk, self._sheet)
        self._show_bar(has_curves=screen is not None)

    def _show_bar(self, *, has_curves: bool) -> None:
        self._mailbox.bar = bar_html(
            self._tab.history,
            has_curves=has_curves,
            is_typesetting=self._is_typesetting,
            notice=self._notice,
            problem=self._problem,
        )

    def _download(self, ending: str) -> None:
        dataset = self._desk.dataset
        name = stem_of(dataset) + ending
        if ending == ".zip":
            self._send(name, archive_of(dataset))
            return
        run = dataset.screen().results()
        if not run.fits:
            raise InputError("There is no curve to keep. Move the sliders to a rock that can exist, or fit.")
        if ending == ".pdf":
            self._is_typesetting = True
            self._typesetting.start(lambda progress: _report_file(run), lambda pdf: self._send_report(name, pdf))
        else:
            self._send(name, curves_file(run))

    def _send_report(self, name: str, pdf: bytes) -> None:
        self._end_typesetting("")
        self._send(name, pdf)

    def _end_typesetting(self, problem: str) -> None:
        self._is_typesetting, self._problem = False, problem
        self._show_bar(has_curves=not self._mailbox.table)

    def _send(self, name: str, content: bytes) -> None:
        """The count makes a second download of the same file a change too."""
        count = self._mailbox.download.get("count", 0) + 1
        self._mailbox.download = {"name": name, "content": base64.b64encode(content).decode(), "count": count}


def _report_file(run: RunRecord) -> bytes:
    from ..api.run_results import Results

    with making("PDF"), tempfile.TemporaryDirectory() as folder:
        return Results(run).report(Path(folder, "report.pdf")).read_bytes()


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
