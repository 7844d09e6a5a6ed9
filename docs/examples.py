"""Runs the manual's examples. As a script, it writes what they print and draw back into the manual.

On a page, a fenced block whose first line has `file=NAME` is saved under that name. Other Python and shell blocks are
run, in order. A block marked `text output` holds what the one before it printed. A picture `images/NAME.png` is the
file of that name that an example wrote; `images/draw.py` makes the rest.
"""

import contextlib
import io
import re
import shlex
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from unittest import mock

from PIL import Image

from labfit.cli.app import main

HERE = Path(__file__).parent
BLOCK = re.compile(r"^```(?P<language>\w+) ?(?P<mark>\S*)\n(?P<text>.*?)^```", re.MULTILINE | re.DOTALL)
SCREEN_DPI = 200
LINE_WIDTH = 100


def run_command(line: str) -> None:
    """One line of a shell block. labfit's own run in this process, which saves their imports."""
    program, *arguments = shlex.split(line)
    if program == "python":
        done = subprocess.run([sys.executable, "-X", "utf8", *arguments], check=True, stdout=subprocess.PIPE)
        print(done.stdout.decode(), end="")
        return
    assert program == "labfit", line
    try:
        with mock.patch("sys.argv", [program, *arguments]):
            main()
    except SystemExit as end:
        assert not end.code, line


def as_on_screen(line: str) -> str:
    """A long line is wrapped, as a terminal would."""
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    return textwrap.fill(line, LINE_WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def with_fresh_outputs(page: str) -> str:
    """Runs a page's examples in the current folder, and returns its text with what they printed."""
    names: dict[str, object] = {}
    printed = io.StringIO()

    def run(block: re.Match[str]) -> str:
        nonlocal printed
        if block["mark"] == "output":
            lines = [as_on_screen(line) for line in printed.getvalue().strip("\n").splitlines()]
            return "```text output\n" + "\n".join(lines) + "\n```"
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed):
            if block["mark"].startswith("file="):
                file = Path(block["mark"].removeprefix("file="))
                file.parent.mkdir(exist_ok=True)
                file.write_text(block["text"], encoding="utf-8")
            elif block["language"] == "python" and not block["mark"]:
                exec(block["text"], names)
            elif block["language"] == "sh":
                for line in block["text"].splitlines():
                    run_command(line)
        return block[0]

    return BLOCK.sub(run, page)


def keep_pictures(page: str) -> None:
    """Copies those that the page shows from the current folder or below, at a screen's resolution."""
    for name in re.findall(r"\]\(images/(.+?\.png)\)", page):
        for path in Path().rglob(name):
            with Image.open(path) as picture:
                shrinking = min(1, SCREEN_DPI / picture.info["dpi"][0])
                size = [round(shrinking * side) for side in picture.size]
                picture.convert("RGB").resize(size).quantize().save(HERE / "images" / name, optimize=True)


if __name__ == "__main__":
    for path in [HERE / f"{stem}.md" for stem in sys.argv[1:]] or sorted(HERE.glob("*.md")):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            text = with_fresh_outputs(path.read_text(encoding="utf-8"))
            keep_pictures(text)
        path.write_text(text, encoding="utf-8", newline="\n")
