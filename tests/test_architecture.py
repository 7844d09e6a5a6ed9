import ast
import importlib.util
import re
import subprocess
import sys

import pytest
from support import ROOT

PACKAGE = ROOT / "labfit"
FOR_ALL = {"console", "errors", "files", "pickles", "quiet", "words", "version"}
# Each imports only from those before it, and so does each subfolder.
LAYERS = (
    "physics", "fitting", "quantities", "sample", "models", "reading", "results", "analysis", "lmfit_bridge", "field",
    "plots", "report", "api", "explore", "cli",
)  # fmt: skip
SUBFOLDERS = {
    "models": ("frames", "families"),
    "reading": ("yaml", "cells", "layout", "columns"),
    "results": ("dry_and_wet", "answers"),
    "analysis": ("setup", "solve", "uncertainty", "checks", "questions"),
    "plots": ("figures",),
    "report": ("fits", "field"),
    "explore": ("state",),
}
# These folders' own files use their subfolders. In the others it is the other way round, or they work together.
ON_TOP_OF_THEIR_SUBFOLDERS = ("reading", "analysis", "explore")
NEVER_IMPORTS = {
    "fitting": {"physics"},
    "quantities": {"fitting"},
    "sample": {"fitting"},
    "reading": {"models", "fitting"},
}
USERS_OF = {
    "lmfit": ["lmfit_bridge"],
    "matplotlib": ["plots", "report", "api"],  # the last two only for its fonts, and its types
    "typst": ["report"],
    "bokeh": ["explore"],
    "tornado": ["explore"],
    "jinja2": ["explore"],
}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imported_by(folder):
    return {name for path in folder.rglob("*.py") for name in imports(path)}


def test_every_folder_has_its_place():
    folders = {path.parent.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")}
    assert folders == {".", *LAYERS, *(f"{layer}/{name}" for layer, names in SUBFOLDERS.items() for name in names)}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    """A name from the package's own __init__, such as `labfit.fit`, is in no layer, and so is refused too."""
    names = imported_by(PACKAGE / layer)
    assert "labfit" not in names
    layers = {name.split(".")[1] for name in names if name.startswith("labfit.")}
    assert layers <= {*LAYERS[: LAYERS.index(layer) + 1], *FOR_ALL} - NEVER_IMPORTS.get(layer, set())
    assert all(layer in USERS_OF.get(name.split(".")[0], [layer]) for name in names)


@pytest.mark.parametrize(("layer", "name"), [(layer, name) for layer, names in SUBFOLDERS.items() for name in names])
def test_so_do_those_of_subfolders(layer, name):
    order = SUBFOLDERS[layer]
    within = {one.split(".")[2] for one in imported_by(PACKAGE / layer / name) if one.startswith(f"labfit.{layer}.")}
    assert within.isdisjoint(order[order.index(name) + 1 :])
    assert layer not in ON_TOP_OF_THEIR_SUBFOLDERS or within <= set(order)


def test_the_page_s_state_knows_nothing_of_bokeh():
    assert not any(name.startswith("bokeh") for name in imported_by(PACKAGE / "explore" / "state"))


def test_nothing_tests_the_name_of_a_model_or_a_frame():
    """It asks the object."""
    comparing = re.compile(r"""\.(frame|model|declared\.name|frame\.name) (==|!=|in|not in) \(?["']""")
    assert [path.name for path in PACKAGE.rglob("*.py") if comparing.search(path.read_text(encoding="utf-8"))] == []


def test_a_sample_opens_no_file():
    assert not [name for path in (PACKAGE / "sample").glob("*.py") for name in imports(path) if "labfit.files" in name]


def test_only_the_figures_for_the_screen_touch_pyplot():
    users = [path.name for path in PACKAGE.rglob("*.py") if any("pyplot" in name for name in imports(path))]
    assert users == ["on_screen.py"]


def test_the_architecture_page_names_real_files_and_classes():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    files = [path.as_posix() for path in ROOT.glob("[!.]*/**/*.*")]
    source = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    for name in re.findall(r"`([\w/]+\.(?:py|typ))`", page):
        assert any(file.endswith(f"/{name}") for file in files), name
    for name in re.findall(r"`((?:[A-Z][a-z]+)+)`", page):
        assert re.search(rf"^class {name}\b", source, re.M), name


def test_only_the_explore_command_imports_bokeh():
    code = "import sys, labfit.api.functions, labfit.cli.fit, labfit.cli.explore; print('bokeh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "False\n"


def test_help_imports_nothing_heavy():
    code = "import sys, labfit, labfit.cli.app; print(*{'lmfit', 'numpy', 'matplotlib', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
