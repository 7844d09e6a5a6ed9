"""Starts `labfit explore`, and finds a browser to open its page in."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from typing import NamedTuple

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
SCREEN = {"width": 1366, "height": 768}


class Server(NamedTuple):
    address: str
    process: subprocess.Popen


def find_browser():
    """The path of Chromium or Chrome, or None."""
    names = [os.environ["LABFIT_BROWSER"]] if "LABFIT_BROWSER" in os.environ else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def serving(*arguments, **options):
    command = [sys.executable, "-m", "labfit", "explore", "--no-browser", *map(str, arguments)]
    if os.name == "posix":  # a shell's background job would have it ignore Ctrl-C
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options) as process:
        try:
            yield Server(process.stdout.readline().strip(), process)
        finally:
            process.kill()


def open_page(context, address):
    page = context.new_page()
    page.set_viewport_size(SCREEN)
    page.goto(address)
    page.wait_for_selector("body[data-ready]", timeout=60_000)
    return page
