"""Samples made by a model, on the rock and fluids of Boise sandstone."""

import numpy as np

import labfit

ROCK = {
    "porosity": "26.8 %",
    "permeability": "1000 mD",
    "frequency": "1 MHz",
    "mineral": "quartz",
    "liquid": "water",
    "gas": "air",
}
TRUTH = {"kappa": 2, "connected_fraction": 0.8, "sw_onset": 0.35, "sw_end": 0.8, "k_dry": 8.2e9, "mu_dry": 7.8e9}


def made_by(model, parameters, rows, noise, seed):
    """`noise` is one standard deviation of Vp and of Vs, as a share of each one's mean."""
    sw, rng = np.linspace(0, 1, rows), np.random.default_rng([rows, seed])
    dry = {"data": {"sw": [0], "vp": [3087], "vs": [1999]}}
    clean = labfit.predict(ROCK | dry, sw, model=model, parameters=parameters)
    vp, vs = (v + share * v.mean() * rng.standard_normal(rows) for v, share in zip(clean, noise, strict=True))
    return ROCK | {"data": {"sw": sw, "vp": vp, "vs": vs}}


def write_sample(path, sample):
    table = "".join(f"  {sw:.6f}, {vp:.1f}, {vs:.1f}\n" for sw, vp, vs in zip(*sample["data"].values(), strict=True))
    keys = "".join(f"{key}: {value}\n" for key, value in ROCK.items())
    path.write_text(f"{keys}data: |\n  Sw, Vp (m/s), Vs (m/s)\n{table}")
