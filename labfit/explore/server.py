"""Serves the page to this machine alone, and only at the address with the secret token."""

import asyncio
import contextlib
import logging
import mimetypes
import re
import secrets
import socket
from collections.abc import Callable
from typing import Any

from bokeh.application import Application
from bokeh.application.handlers import FunctionHandler
from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.static_handler import StaticHandler
from bokeh.settings import settings
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import OutputTransform, RequestHandler

from ..errors import InputError
from ..reading.cells.sources import TABLE_SIZE_LIMIT
from .page import Page
from .tabs import Tabs

LOOPBACK = "127.0.0.1"
_OWN_NAMES = (LOOPBACK, "localhost")
_OWN_HOST = re.compile(rf"({'|'.join(map(re.escape, _OWN_NAMES))})(:\d+)?")  # any port, since a tunnel may change it
_TOKEN_BYTES = 24
_LONGEST_MESSAGE = 3 * TABLE_SIZE_LIMIT // 2  # tables travel in base64, which is a third longer
_LONGEST_BODY = 1024  # bytes. No request of the page's has one
_REFUSAL = "Open the whole address that `labfit explore` printed. It is another one each time.\n"
# The browser is to load nothing from elsewhere. Bokeh's own scripts and styles are inline, and compile callbacks.
_POLICY = (
    "default-src 'none'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:; connect-src 'self' ws://{host}; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)


def serve(target: str | None, port: int, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C, on a free port if `port` is 0. `announce` is told the address once it answers."""
    logging.getLogger("tornado.access").setLevel(logging.ERROR)  # or each refusal would be printed, with its address
    logging.getLogger("bokeh").setLevel(logging.ERROR)
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it down as plain text, which no browser would run
    try:
        sockets = bind_sockets(port, LOOPBACK)
    except OSError as error:
        raise InputError(
            f"--port {port}: cannot be used ({error.strerror}). Choose another, or leave --port out for a free one."
        ) from None
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(target, sockets, announce))


async def _serve(target: str | None, sockets: list[socket.socket], announce: Callable[[str], None]) -> None:
    port, token = sockets[0].getsockname()[1], secrets.token_urlsafe(_TOKEN_BYTES)
    tabs = Tabs(target)
    pages = Application(FunctionHandler(lambda document: Page(document, tabs).open()))
    application = _GuardedApplication(pages, token)
    http_server = HTTPServer(application, max_body_size=_LONGEST_BODY)
    http_server.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, http_server)
    server.start()
    try:
        announce(f"http://{LOOPBACK}:{port}/{token}/")
        await asyncio.Event().wait()
    finally:
        # Bokeh 3.10 ends a tab's session first, and then logs a traceback when that tab's socket closes without one.
        logging.getLogger("tornado.application").setLevel(logging.CRITICAL)
        if hasattr(server, "stop_async"):  # from Bokeh 3.10, whose `stop` does not wait for callbacks under way
            await server.stop_async()
        else:
            server.stop()


class _GuardedApplication(BokehTornado):
    """Every path begins with the token, so that no cookie is needed, which other ports would be sent too."""

    def __init__(self, pages: Application, token: str) -> None:
        self._token = token
        # `_admits` has judged the origin by then. Without this, a BOKEH_ALLOW_WS_ORIGIN would judge it again.
        settings.allowed_ws_origin.set_value([f"{name}:*" for name in _OWN_NAMES])
        super().__init__(
            pages,
            prefix=token,
            secret_key=secrets.token_bytes(32),
            sign_sessions=True,
            include_headers=[],
            include_cookies=[],
            use_index=False,
            websocket_max_message_size_bytes=_LONGEST_MESSAGE,
            transforms=[_WithHeaders],
        )

    def find_handler(self, request: HTTPServerRequest, **keywords: Any) -> Any:
        if self._admits(request):
            return super().find_handler(request, **keywords)
        return self.get_handler_delegate(request, _Refusal)

    def _admits(self, request: HTTPServerRequest) -> bool:
        """Another Host is a site that has pointed its name at this machine, and another Origin a site's own script."""
        host, origin = request.headers.get("Host", "").lower(), request.headers.get("Origin")
        if not _OWN_HOST.fullmatch(host) or origin not in (None, f"http://{host}"):
            return False
        token, _, rest = request.path.removeprefix("/").partition("/")
        if not secrets.compare_digest(token.encode(), self._token.encode()):
            return False
        # Bokeh would let a request join the session of another tab.
        names_session = "Bokeh-Session-Id" in request.headers or any("bokeh" in name for name in request.arguments)
        return not names_session and (rest in ("", "ws") or rest.startswith("static/js/"))

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        """From this server, whatever BOKEH_RESOURCES says; and without MathJax, so that a $ is only a dollar."""
        return Resources(
            mode="server",
            root_url=f"{self.prefix}/",
            path_versioner=StaticHandler.append_version,
            components=["bokeh", "bokeh-widgets"],
            log_level="warn",
        )


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(_REFUSAL)


class _WithHeaders(OutputTransform):
    """Adds to every answer what the browser must hold the page to."""

    def __init__(self, request: HTTPServerRequest) -> None:
        self._host = request.host

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers["Referrer-Policy"] = "no-referrer"
        headers["X-Content-Type-Options"] = "nosniff"
        if headers.get("Content-Type", "").startswith("text/html"):
            headers["Content-Security-Policy"] = _POLICY.format(host=self._host)
            headers["Cache-Control"] = "no-store"  # a tab that is duplicated from the cache would share its session
        return status_code, headers, chunk
