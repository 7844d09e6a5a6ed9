"""How often a test gives p below 0.05: where the simpler fit is true, and where it is not."""

import argparse
import math
import os
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from synthetic import TRUTH, made_by

import labfit

NOISE = (0.003, 0.003)
ZONE = ["sw_onset", "sw_end"]
BIOT = {key: value for key, value in TRUTH.items() if key not in ZONE}
LOCKED = {"parameters": {"kappa": math.inf}}
FEW_PARAMETERS = {"model": "brie", "theory": "gassmann", "parameters": {"connected_fraction": 1}}


def kappa(true, seed, **settings):
    sample = made_by("patchy-segregation", TRUTH | {"kappa": true}, 16, NOISE, seed)
    return labfit.fit(sample, intervals="none", seed=seed, **settings).test(**LOCKED).p_value, []


def kappa_from_the_dry_point(true, seed):
    return kappa(true, seed, frame="dry-point")


def kappa_with_uncertain_constants(true, seed):
    """Its errors are stated, and its porosity and calibration are off by as much as their ± say."""
    rng = np.random.default_rng([1, seed])
    sample = made_by("patchy-segregation", TRUTH | {"kappa": true}, 16, NOISE, seed)
    sample["errors"] = {key: NOISE[0] * sample["data"][key].mean() for key in ("vp", "vs")}
    sample["data"]["vs"] *= 1 + 0.01 * rng.standard_normal()
    sample |= {"porosity": f"{26.8 + rng.standard_normal():.3f} ± 1 %", "calibration": {"vs": "1 %"}}
    return labfit.fit(sample, intervals="none", seed=seed).test(**LOCKED).p_value, []


def zone(onset, seed):
    """It ends at Sw 1, so a zone that begins late is seen in few rows."""
    model, parameters = (
        ("uniform", BIOT) if onset == 1 else ("patchy-segregation", TRUTH | {"sw_onset": onset, "sw_end": 1})
    )
    sample = made_by(model, parameters, 16, NOISE, seed)
    return labfit.fit(sample, intervals="none", seed=seed).test(model="uniform").p_value, []


def series(shift, seed):
    """Two series of 12 rows, with one frame, κ and connected fraction."""
    moved = {name: TRUTH[name] + shift for name in ZONE}
    samples = [made_by("patchy-segregation", TRUTH | own, 12, NOISE, 2 * seed + i) for i, own in enumerate([{}, moved])]
    found = labfit.fit(samples, shared=list(BIOT), intervals="none", seed=seed).test(shared=ZONE)
    return found.p_value, found.differences.eval(f"low <= {shift} <= high").tolist()


def exponent_with_errors_in_sw(true, seed):
    parameters = {"exponent": true, "connected_fraction": 1, "kappa": math.inf, "k_dry": 8.2e9, "mu_dry": 7.8e9}
    sample = made_by("brie", parameters, 12, NOISE, seed)
    sw = sample["data"]["sw"]
    sw[1:-1] += 0.02 * np.random.default_rng([2, seed]).standard_normal(len(sw) - 2)
    fit = labfit.fit(sample | {"errors": {"sw": 0.02}}, intervals="none", seed=seed, **FEW_PARAMETERS)
    return fit.test(parameters={"exponent": 4}).p_value, []


# The true value, and the share of --trials that it gets. The first of each makes the simpler fit true.
CASES = {
    series: [(0, 1), (0.04, 0.15), (0.08, 0.15)],
    kappa: [(math.inf, 1), (15, 0.15), (4, 0.15)],
    zone: [(1, 1), (0.93, 0.15), (0.92, 0.15)],
    kappa_from_the_dry_point: [(math.inf, 0.5)],
    kappa_with_uncertain_constants: [(math.inf, 0.5)],
    exponent_with_errors_in_sw: [(4, 0.5)],
}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="by default all")
    parser.add_argument("--trials", type=int, default=400)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    print("| Test | Truth | Samples | p below 0.05 | Intervals of a difference that hold the truth |")
    print("| --- | --- | --- | --- | --- |")
    with ProcessPoolExecutor(options.jobs) as pool:
        for case in (case for case in CASES if case.__name__ in options.cases or not options.cases):
            for true, share in CASES[case]:
                count = round(share * options.trials)
                p_values, held = zip(*pool.map(case, [true] * count, range(count)), strict=True)
                coverage = f"{100 * np.mean(held):.1f} %" if held[0] else ""
                significant = 100 * np.mean(np.array(p_values) < 0.05)
                print(f"| {case.__name__} | {true:g} | {count} | {significant:.1f} % | {coverage} |", flush=True)
