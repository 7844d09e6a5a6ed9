import gc
import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")

import pytest

import labfit
from labfit.models.register import KNOWN


def pytest_collection_finish():
    """Or a tenth of the time goes into searching the libraries' and pytest's own objects for garbage."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    builtin = dict(KNOWN)
    yield
    KNOWN.clear()
    KNOWN.update(builtin)
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture(scope="session")
def thesis():
    return labfit.run("thesis")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command in this process. Returns its status, standard output and standard error."""
    from labfit.cli.app import main

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["labfit", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code or 0, *capsys.readouterr()

    return run
