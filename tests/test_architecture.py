import ast
import importlib.util
import subprocess
import sys

import pytest
from support import ROOT

import labfit

MAY_IMPORT = {
    "physics": set(),
    "fitting": set(),
    "inputs": {"physics"},
    "models": {"physics", "inputs", "fitting"},
    "results": {"inputs"},
    "analysis": {"physics", "inputs", "fitting", "models", "results"},
    "field": {"physics", "inputs", "models", "results"},
    "report": {"physics", "inputs", "fitting", "results", "analysis", "field"},
    "cli": {"inputs", "models", "results", "analysis", "field", "report"},
}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    names = {name for path in (ROOT / "labfit" / layer).rglob("*.py") for name in imports(path)}
    assert {name.split(".")[1] for name in names if name.startswith("labfit.")} <= MAY_IMPORT[layer] | {
        layer,
        "errors",
        "quiet",
        "words",
        "version",
        "observables",
    }
    libraries = {name.split(".")[0] for name in names}
    assert layer == "report" or not libraries & {"matplotlib", "typst"}
    assert layer in ("fitting", "models", "analysis") or "lmfit" not in libraries
    assert not any("pyplot" in name for name in names)


def test_help_imports_nothing_heavy():
    code = "import sys, labfit, labfit.cli.app; print(*{'lmfit', 'numpy', 'matplotlib', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for module in (labfit, labfit.physics):
        for name in module.__all__:
            assert getattr(module, name) and name in manual
