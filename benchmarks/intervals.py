"""How often a 95 % interval holds the truth, beside lmfit's ±1.96 stderr on the same samples."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from synthetic import TRUTH, made_by

import labfit


def held(job):
    rows, noise, seed, intervals = job
    result = labfit.fit(made_by("patchy-segregation", TRUTH, rows, noise, seed), intervals=intervals).lmfit
    ours = [result.intervals[name][0] <= value <= result.intervals[name][1] for name, value in TRUTH.items()]
    # lmfit at its best: started at the global optimum, with each wave's own weight.
    params = result.params.copy()
    params["kappa"].set(value=min(params["kappa"].value, 1e3))
    with np.errstate(all="ignore"):
        plain = result.model.fit(
            result.data, params, weights=result.weights, method="least_squares", **result.userkws
        ).params
    return ours, [abs(plain[name].value - value) <= 1.96 * (plain[name].stderr or 0) for name, value in TRUTH.items()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=600)
    parser.add_argument("--intervals", default="profile")
    arguments = parser.parse_args()
    print(
        "| Saturations | Noise on Vp, Vs | " + " | ".join(f"`{name}`" for name in TRUTH) + " |\n" + "| --- " * 8 + "|"
    )
    with ProcessPoolExecutor() as pool:
        for rows in (10, 21):
            for noise in ((0.005, 0.005), (0.001, 0.009)):
                jobs = [(rows, noise, seed, arguments.intervals) for seed in range(arguments.samples)]
                ours, theirs = 100 * np.mean(list(pool.map(held, jobs, chunksize=10)), axis=0)
                cells = " | ".join(f"{a:.1f} ({b:.0f})" for a, b in zip(ours, theirs, strict=True))
                print(f"| {rows} | {100 * noise[0]:g} %, {100 * noise[1]:g} % | {cells} |", flush=True)
