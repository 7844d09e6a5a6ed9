"""How often the model that made the data ranks first, at 0.1 % noise on 21 saturations."""

import argparse
import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from synthetic import TRUTH, made_by

import labfit

FRAME = {key: TRUTH[key] for key in ("k_dry", "mu_dry")}
BIOT = FRAME | {key: TRUTH[key] for key in ("kappa", "connected_fraction")}
MODELS = {
    "patchy-segregation": TRUTH,
    "uniform": BIOT,
    "segregated": BIOT,
    "patchy": BIOT,
    "brie": BIOT | {"exponent": 4},
    "wet-frame": TRUTH | {"connected_fraction": 1, "crack_fraction": 0.4},
    "white": FRAME | {"patch_radius": 5e-4},
}


def winner(job):
    model, seed = job
    sample = labfit.load_sample(made_by(model, MODELS[model], 21, (0.001, 0.001), seed))
    return min(MODELS, key=lambda own: labfit.fit(sample, model=own, intervals="none").to_dict()["statistics"]["aicc"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    trials = parser.parse_args().trials
    print("| Made by | Ranked first | Otherwise |\n| --- | --- | --- |")
    with ProcessPoolExecutor() as pool:
        for model in MODELS:
            winners = Counter(pool.map(winner, [(model, seed) for seed in range(trials)]))
            own = winners.pop(model, 0)
            print(
                f"| `{model}` | {own} of {trials} | "
                f"{', '.join(f'`{name}` {count}' for name, count in winners.most_common())} |",
                flush=True,
            )
