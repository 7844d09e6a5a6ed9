"""`labfit explore`."""

import threading
import webbrowser

from ..explore.state.targets import open_target
from .terminal import MOST_NOTES, tell


def explore_in_browser(target: str | None, port: int, *, opens_browser: bool) -> None:
    """Serve the page until Ctrl-C. Its address is all that goes to standard output."""
    if target is not None:
        opened = open_target(target)  # so that a bad one is refused here. Each tab reads it anew
        tell(opened.notes[:MOST_NOTES])

    def announce(address: str) -> None:
        print(address, flush=True)
        tell(["The page is at that address, for this machine alone. Ctrl-C stops it."], prefix="")
        if opens_browser:  # on a thread, since a browser in the terminal would hold this one until it is closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    from ..explore.server import serve

    serve(target, port, announce)
    tell(["Stopped."], prefix="")
