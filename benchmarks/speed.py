"""labfit's speed, beside a hand-written lmfit script in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from baseline import THESIS_SOLID, baseline_rms, thesis_settings
from synthetic import TRUTH, made_by, write_sample

import labfit

OPTIMUM = dict(zip(THESIS_SOLID, (10.64, 93.79, 5.48, 36.73, 52.75), strict=True))
SEEDS = 20
ONE_MODEL = ("--set", "model=patchy-segregation")


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - start, result


def single_fits():
    def ours(sample, seed, intervals, record):
        def fit():
            found = labfit.fit(sample, intervals=intervals, seed=seed, **thesis_settings(sample.id))
            return found.to_dict() and found if record else found

        seconds, found = timed(fit)
        return seconds, found.to_dict()["statistics"]["rms_vp"]

    methods = {
        "lmfit, differential evolution": lambda s, seed: timed(
            baseline_rms, s, THESIS_SOLID[s.id], "differential_evolution", seed
        ),
        "lmfit, local from a random start": lambda s, seed: timed(
            baseline_rms, s, THESIS_SOLID[s.id], "least_squares", seed
        ),
        "`labfit.fit`, no intervals": lambda s, seed: ours(s, seed, "none", False),
        "`labfit.fit`, profile intervals": lambda s, seed: ours(s, seed, "profile", False),
        "the same, with verdicts, band and map": lambda s, seed: ours(s, seed, "profile", True),
    }
    samples = [labfit.load_sample(name) for name in THESIS_SOLID]
    # The methods take turns, so that a busy moment of the machine slows them alike.
    runs = np.array(
        [[[method(sample, seed) for method in methods.values()] for seed in range(SEEDS)] for sample in samples]
    )
    seconds = np.exp(np.log(np.median(runs[..., 0], axis=1)).mean(axis=0))
    reached = (runs[..., 1] < 1.01 * np.array(list(OPTIMUM.values()))[:, None, None]).mean(axis=(0, 1))
    print("| One thesis fit | Time | Speed against the first | Within 1 % of the optimum |\n| --- | --- | --- | --- |")
    for name, own, share in zip(methods, seconds, reached, strict=True):
        print(f"| {name} | {1e3 * own:.0f} ms | {seconds[0] / own:.1f} × | {100 * share:.0f} % |", flush=True)


def process(*arguments):
    """Seconds, and peak memory in MB where the system tells."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0) if hasattr(os, "wait4") else (0, child.wait(), None)
    if status:
        raise SystemExit(f"{arguments} failed")
    seconds = time.perf_counter() - start
    if usage is None:
        return seconds, np.nan
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3  # macOS counts bytes, and Linux kilobytes
    return seconds, usage.ru_maxrss / per_megabyte


def command(*arguments):
    return process("-m", "labfit", *arguments)


def commands():
    runs = [[process("-c", "import lmfit")[0], command("fit", "thesis")[0], command("--help")[0]] for _ in range(7)]
    lmfit, thesis, helping = np.median(runs, axis=0)
    print("\n| Command | Time | Ratio |\n| --- | --- | --- |")
    print(f'| `python -c "import lmfit"` | {lmfit:.2f} s | |')
    print(f"| `labfit fit thesis`, with its PDF | {thesis:.2f} s | {thesis / lmfit:.2f} × the import |")
    print(f"| `labfit --help` | {helping:.2f} s | {helping / lmfit:.2f} × the import |", flush=True)

    for count in (20, 200):
        Path(f"plugs-{count}").mkdir()
        for seed in range(count):
            write_sample(
                Path(f"plugs-{count}/{seed}.yaml"), made_by("patchy-segregation", TRUTH, 15, (0.005, 0.005), seed)
            )
    batches = [
        ("fit", f"plugs-{count}", *ONE_MODEL, "--report", "summary", "--jobs", jobs)
        for count, jobs in ((20, "1"), (200, "1"), (200, "2"))
    ]
    few, many, shared = (command(*batch)[0] for batch in batches)
    print(f"| 20 samples | {few:.1f} s | |\n| 200 samples | {many:.1f} s | {many / few:.1f} × the time of 20 |")
    print(f"| 200 samples, `--jobs 2` | {shared:.1f} s | {many / shared:.2f} × as fast as one job |", flush=True)

    before = None
    for rows in (100, 1000, 10_000, 100_000):
        write_sample(Path("long.yaml"), made_by("patchy-segregation", TRUTH, rows, (0.005, 0.005), 0))
        seconds, memory = command("fit", "long.yaml", *ONE_MODEL)
        ratio = f"{seconds / before:.1f} × the time of a tenth; " if before else ""
        print(f"| {rows:,} rows | {seconds:.1f} s | {ratio}{memory:.0f} MB |", flush=True)
        before = seconds


if __name__ == "__main__":
    single_fits()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        commands()
        os.chdir(Path.home())
