"""No call leaves the process changed."""

import os
import warnings
from concurrent.futures import ThreadPoolExecutor

import lmfit
import matplotlib
from support import (
    QUICK_FIT,
    case,
)

import labfit


def test_threads_leave_the_process_as_it_was(monkeypatch):
    line = lmfit.Model(lambda x, a: a * x)
    workbook = case("formats.xlsx", "name: 岩石\n")

    def work(i):
        fit = labfit.fit(workbook, **QUICK_FIT)
        fit._repr_html_()
        labfit.fit_model(line, [1, 2, 3.1], line.make_params(a=1), x=[1, 2, 3], intervals="none")
        labfit.run([workbook, workbook], **QUICK_FIT).report(f"{i}.pdf", summary=True)

    warnings.filterwarnings("ignore", "No font")
    work(0)  # libraries add filters of their own when they are first imported
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")
    monkeypatch.setitem(matplotlib.rcParams, "font.size", 17)
    before = list(warnings.filters), dict(matplotlib.rcParams.copy()), dict(os.environ)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    labfit.run([workbook, workbook], jobs=2, **QUICK_FIT)
    assert (list(warnings.filters), dict(matplotlib.rcParams.copy()), dict(os.environ)) == before
