"""How often the search finds the optimum of a noisy sample, against descents from every cell of the zone."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import yaml
from baseline import THESIS_SOLID, thesis_settings

import labfit
from labfit.analysis.setup.plan import make_plan
from labfit.analysis.solve.as_problem import solve
from labfit.fitting.descent import descend
from labfit.reading import bundled
from labfit.reading.yaml.settings import read_settings

SW_ERROR = 0.02


def noisy_task(seed, kind):
    rng = np.random.default_rng([seed, 1])
    name = list(THESIS_SOLID)[seed % 5]
    settings = thesis_settings(name) if kind == "thesis" else {}
    rows = rng.integers(8, 33)
    sw = np.r_[0, np.sort(rng.random(rows - 2)).round(3), 1] if seed % 2 else np.linspace(0, 1, rows)
    truth = {"kappa": 1 / rng.uniform(0.02, 1), "connected_fraction": rng.uniform(0.72 if seed % 5 < 3 else 0.2, 1)}
    truth |= dict(zip(("sw_onset", "sw_end"), np.sort(rng.random(2)), strict=True))
    noise = rng.choice([0.002, 0.005, 0.01, 0.02, 0.04]) * rng.standard_normal((2, rows)) * (sw > 0) * [[1], [0.5]]
    vp, vs = labfit.predict(name, sw, parameters=truth, **settings) * (1 + noise)
    sample = yaml.safe_load(bundled.samples()[name].read_text(encoding="utf-8")) | {
        "data": {"sw": sw, "vp": vp, "vs": vs}
    }
    if kind == "errors in Sw":
        is_partial = (sw > 0) & (sw < 1)
        sample["data"]["sw"] = np.where(is_partial, rng.normal(sw, SW_ERROR).clip(0.001, 0.999), sw)
        sample["errors"] = {"sw": SW_ERROR}
    return make_plan(
        [sample], read_settings(settings | {"model": "patchy-segregation", "intervals": "none"}, "")
    ).tasks[0]


def exhaustive(problem):
    rng = np.random.default_rng(0)
    zone = list(problem.walls)
    walls = problem.walls[zone[0]]
    cells = np.array([(a, b) for a in range(len(walls) - 1) for b in range(a, len(walls) - 1)] * 8)
    starts = rng.uniform(problem.low, problem.high, (len(cells), len(problem.free)))
    starts[::2, 1] = rng.uniform(0.65, 1, len(starts) // 2)
    starts[:, zone] = np.sort(walls[cells] + rng.random(cells.shape) * np.diff(walls)[cells], axis=1)
    for j, axis in enumerate(problem.free):
        if axis.start:
            starts[:, j] = axis.coordinate(axis.start)
    rough = descend(problem, starts, iterations=25, tolerance=1e-6)
    return descend(problem, rough.points[np.argsort(rough.cost)[:20]], iterations=200, tolerance=1e-12).cost.min()


def excess(job):
    """Of the weighted RMS over the exhaustive search's."""
    try:
        fit = solve(noisy_task(*job))
    except labfit.InputError:  # the noise made a row impossible
        return np.nan
    return np.sqrt(fit.cost / exhaustive(fit.problem)) - 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    count = parser.parse_args().samples
    print("| Settings | Samples | Within 0.01 % | Within 1 % | Worst |\n| --- | --- | --- | --- | --- |")
    with ProcessPoolExecutor() as pool:
        for kind, samples in {"thesis": count, "default": count, "errors in Sw": count // 5}.items():
            found = np.array(list(pool.map(excess, [(seed, kind) for seed in range(samples)], chunksize=10)))
            found = found[~np.isnan(found)]
            cells = f"{len(found)} | {(found < 1e-4).sum()} | {(found < 0.01).sum()} | {100 * found.max():.2f} %"
            print(f"| {kind} | {cells} |", flush=True)
