"""labfit's speed, each piece of work beside its yardstick in the same run. Needs the extra `benchmarks`."""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import yaml
from baseline import THESIS_SOLID, baseline_rms, migrad_and_minos, thesis_settings
from lmfit.models import GaussianModel, LinearModel
from synthetic import ROCK, TRUTH, made_by, write_sample

import labfit
from labfit.reading import bundled

OPTIMUM = dict(zip(THESIS_SOLID, (10.64, 93.79, 5.48, 36.73, 52.75), strict=True))  # the RMS of Vp, in m/s
SEEDS = 20
REPEATS = 5
GOOD_START = 0.01  # how far iminuit starts from the optimum, in each parameter
ONE_MODEL = ("--set", "model=patchy-segregation")


def timed(function):
    start = time.perf_counter()
    result = function()
    return time.perf_counter() - start, result


def medians(functions):
    """Each one's median time. They take turns, so that a busy moment of the machine slows them alike."""
    return np.median([[timed(function)[0] for function in functions] for _ in range(REPEATS)], axis=0)


def python(*arguments):
    """Runs a process, and returns its peak memory in MB where the system tells."""
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0) if hasattr(os, "wait4") else (0, child.wait(), None)
    if status:
        raise SystemExit(f"{arguments} failed")
    if usage is None:
        return np.nan
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3  # macOS counts bytes, and Linux kilobytes
    return usage.ru_maxrss / per_megabyte


def command(*arguments):
    return partial(python, "-m", "labfit", *arguments)


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*names):
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def against(yardstick, name_of_yardstick, works):
    base, *seconds = medians([yardstick, *works.values()])
    for name, taken in zip(works, seconds, strict=True):
        print_row(name, f"{taken:.2f} s", f"{taken / base:.2f} ×", f"{name_of_yardstick}, {base:.3g} s")


def waits():
    """What a user waits for."""
    print_header("Work", "Time", "Ratio", "Against")
    lines = ["--help", "fit boise-sandstone", "fit thesis", "fit compare"]
    lines.append("fit compare --set tests={}")
    commands = {f"`labfit {line}`": command(*line.split()) for line in lines}
    commands["69 plugs of one pair each"] = plugs_of_one_pair(69)
    against(partial(python, "-c", "import lmfit"), "`import lmfit`", commands)

    without = command("fit", "boise-sandstone", "--set", "vary={}")
    against(without, "the same without", {"the standard choices in that of Boise": command("fit", "boise-sandstone")})

    rows = made_by("patchy-segregation", TRUTH, 16, (0.002, 0.002), 0)
    tests = {"a test of κ on 16 rows": {"parameters": {"kappa": np.inf}}, "a test of the zone": {"model": "uniform"}}
    tests = {name: partial(labfit.fit(rows).test, **simpler) for name, simpler in tests.items()}
    against(partial(labfit.fit, rows), "`labfit.fit` with intervals", tests)

    boise = yaml.safe_load(bundled.samples()["boise-sandstone"].read_text(encoding="utf-8"))
    runs = {
        "every model, with errors in Sw": partial(labfit.run, boise | {"errors": {"sw": 0.02}}),
        "every model, `constants: typical`": partial(labfit.run, boise, constants="typical"),
    }
    against(partial(labfit.run, boise), "the same without", runs)

    peaks, x = GaussianModel(prefix="a_") + GaussianModel(prefix="b_") + LinearModel(), np.linspace(0, 20, 201)
    start = peaks.make_params(a_amplitude=8, a_center=6, b_amplitude=4, b_center=12, slope=0, intercept=0)
    y = 1.2 * peaks.eval(start, x=x - 0.4) + 0.03 * x + np.random.default_rng(0).normal(0, 0.05, x.size)
    search = {"`fit_model` on two peaks and a line": partial(labfit.fit_model, peaks, y, start, x=x)}
    against(partial(peaks.fit, y, start, x=x), "lmfit's local fit", search)


def plugs_of_one_pair(count):
    """Each is measured dry and full. Gassmann's equation holds, within 0.5 %."""
    rng = np.random.default_rng(count)
    porosity = rng.uniform(0.08, 0.3, count)
    k_dry, mu = np.array([[37e9], [44e9]]) * (1 - porosity / 0.4) * rng.uniform(0.4, 0.6, count)
    k_wet = k_dry + (1 - k_dry / 37e9) ** 2 / (porosity / 2.25e9 + (1 - porosity) / 37e9 - k_dry / 37e9**2)
    columns = {"Plug": np.arange(count), "Porosity (%)": 100 * porosity}
    for state, k, fluid in [("dry", k_dry, 0), ("sat", k_wet, 1000)]:
        density = 2650 * (1 - porosity) + fluid * porosity
        for wave, modulus in [("Vp", k + 4 / 3 * mu), ("Vs", mu)]:
            columns[f"{wave} {state} (m/s)"] = np.sqrt(modulus / density) * rng.normal(1, 0.005, count)
    write_with_table(columns, {key: ROCK[key] for key in ("mineral", "liquid", "gas")} | {"series": "Plug"})
    return command("fit", "long.yaml")


def whole_fit(sample, **settings):
    """One fit, with all that a report shows."""
    return lambda: labfit.fit(sample, **settings).to_dict()


def honest_intervals():
    """What uncertain constants cost, and more samples in a joint fit."""
    print_header("Work", "Time", "Ratio", "Against")
    made_up = {rows: made_by("patchy-segregation", TRUTH, rows, (0.002, 0.002), 0) for rows in (15, 150, 1500)}
    for rows, sample in {15: made_up[15], 150: Path(__file__).with_name("150-rows.yaml")}.items():
        against(whole_fit(sample), "`exact`", {f"`typical`, {rows} rows": whole_fit(sample, constants="typical")})
    short, long = (whole_fit(made_up[rows], constants="typical") for rows in (150, 1500))
    against(short, "150 such rows", {"`typical`, 1,500 rows": long})

    plugs = [made_by("patchy-segregation", TRUTH, 15, (0.005, 0.005), seed) for seed in range(40)]
    few, many = (partial(labfit.fit, plugs[:count], shared=["kappa"]) for count in (10, 40))
    against(few, "10 samples", {"a joint fit of 40 samples that share κ, with intervals": many})
    few, many = (whole_fit(plugs[:count], shared=["kappa"]) for count in (10, 40))
    against(few, "10 samples", {"the same, with all that a report shows": many})


def ways_to_fit(sample, seed):
    """Functions that fit the thesis's model, by name. Each gives something from which `rms_of` tells the misfit."""
    solid, ours = THESIS_SOLID[sample.id], partial(labfit.fit, sample, seed=seed, **thesis_settings(sample.id))
    kappa, *others = (ours(intervals="none").values[name] for name in list(TRUTH)[:4])
    near = np.clip(np.random.default_rng(seed).normal([1 / kappa, *others], GOOD_START), 0.011, 0.99)
    return {
        "lmfit, differential evolution": partial(baseline_rms, sample, solid, "differential_evolution", seed),
        "lmfit, local from a random start": partial(baseline_rms, sample, solid, "least_squares", seed),
        "iminuit, MIGRAD and MINOS from near the answer": partial(migrad_and_minos, sample, solid, near),
        "`labfit.fit`, no intervals": partial(ours, intervals="none"),
        "`labfit.fit`, profile intervals": ours,
        "the same, with all that a report shows": lambda: ours().to_dict(),
    }


def rms_of(outcome):
    if isinstance(outcome, labfit.Fit):
        outcome = outcome.to_dict()
    return outcome["statistics"]["rms_vp"] if isinstance(outcome, dict) else outcome


def single_fits():
    """One fit, beside what a researcher would write with lmfit or iminuit."""
    seconds, has_reached = [], []
    for name, optimum in OPTIMUM.items():
        of_sample = []
        for seed in range(SEEDS):
            ways = ways_to_fit(labfit.load_sample(name), seed)
            times, outcomes = zip(*map(timed, ways.values()), strict=True)
            of_sample.append(times)
            has_reached.append([rms_of(outcome) < 1.01 * optimum for outcome in outcomes])
        seconds.append(np.median(of_sample, axis=0))
    seconds = np.exp(np.log(seconds).mean(axis=0))
    print_header("One thesis fit", "Time", "Speed against the first", "Within 1 % of the optimum")
    for name, taken, share in zip(ways, seconds, np.mean(has_reached, axis=0), strict=True):
        print_row(name, f"{1e3 * taken:.0f} ms", f"{seconds[0] / taken:.1f} ×", f"{100 * share:.0f} %")


def rows_of_velocities(count):
    write_sample(Path("long.yaml"), made_by("patchy-segregation", TRUTH, count, (0.005, 0.005), 0))
    return command("fit", "long.yaml", *ONE_MODEL)


def write_with_table(columns, keys):
    table = np.column_stack(list(columns.values()))
    np.savetxt("long.csv", table, "%.6g", ",", header=",".join(columns), comments="")
    Path("long.yaml").write_text(yaml.safe_dump(keys | {"data": "long.csv"}))


def rows_with_attenuation(count):
    truth = {"k_dry": TRUTH["k_dry"], "mu_dry": TRUTH["mu_dry"], "layer_period": 0.005}
    any_rows = made_by("patchy-segregation", TRUTH, 5, (0, 0), 0)  # nothing is fitted to them
    clean = labfit.fit(any_rows, model="layers", parameters=truth).predict(np.linspace(0, 1, count))
    noise = np.random.default_rng(count).standard_normal((4, count))
    columns = {"Sw": clean["sw"], "Vp (m/s)": clean["vp"] + 10 * noise[0], "Vs (m/s)": clean["vs"] + 6 * noise[1]}
    columns |= {"1/Qp": clean["inverse_qp"] + 0.02 + 0.002 * noise[2], "1/Qs": 0.02 + 0.002 * noise[3]}
    write_with_table(columns, ROCK)
    return command("fit", "long.yaml", "--set", "model=layers")


def series_in_one_table(count):
    plugs = [made_by("patchy-segregation", TRUTH, 15, (0.005, 0.005), seed)["data"] for seed in range(count)]
    columns = {"Plug": np.repeat(np.arange(count), 15)}
    for key, header in {"sw": "Sw", "vp": "Vp (m/s)", "vs": "Vs (m/s)"}.items():
        columns[header] = np.concatenate([plug[key] for plug in plugs])
    write_with_table(columns, ROCK | {"series": "Plug"})
    return command("fit", "long.yaml", *ONE_MODEL, "--report", "summary")


def growth():
    """Ten times the rows, or the series."""
    print_header("Size", "Time", "Against a tenth", "Memory")
    for noun, prepare, counts in [
        ("rows of Vp and Vs", rows_of_velocities, (100, 1000, 10_000, 100_000)),
        ("rows with 1/Qp and 1/Qs too", rows_with_attenuation, (100, 1000, 10_000, 100_000)),
        ("series of 15 rows", series_in_one_table, (20, 200)),
    ]:
        before = None
        for count in counts:
            work = prepare(count)
            seconds, memory = np.median([timed(work) for _ in range(3)], axis=0)
            ratio = f"{seconds / before:.1f} ×" if before else ""
            print_row(f"{count:,} {noun}", f"{seconds:.1f} s", ratio, f"{memory:.0f} MB")
            before = seconds


def bad_fits():
    """A model that cannot fit a long table, against the one that made it."""
    print_header("Work", "Time", "Ratio", "Against")
    for prepare, model in [(rows_of_velocities, "uniform"), (rows_with_attenuation, "patchy-segregation")]:
        good, _ = timed(prepare(100_000))
        bad, _ = timed(command("fit", "long.yaml", "--set", f"model={model}"))
        print_row(f"`{model}` on 100,000 rows", f"{bad:.1f} s", f"{bad / good:.1f} ×", f"the right model, {good:.1f} s")


if __name__ == "__main__":
    parts = {"waits": waits, "honest": honest_intervals, "single": single_fits, "growth": growth, "bad": bad_fits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, measure in parts.items():
            if only in (None, name):
                measure()
