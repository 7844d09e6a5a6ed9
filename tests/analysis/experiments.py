"""Draws an experiment that mixes labfit's features at random, and writes it as sample files and a spec."""

import copy
import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from support import write

import labfit

LENGTH, DRY_MASS, FULL_MASS, DELAY = 0.05, 120.0, 131.3, 0.4  # m, g, g and µs
ROCK = {"permeability": "100 mD", "mineral": "quartz", "liquid": "water", "gas": "air"}
FRAME = {"k_dry": 8e9, "mu_dry": 7e9}
LAW = {"k_limit": 12e9, "mu_limit": 11e9, "k_softening": 0.8, "mu_softening": 0.8, "closing_pressure": 12e6}
SHARE_OF_EXPERIMENTS = {
    "uncertain constants": 0.35, "typical constants": 0.1, "errors in Sw": 0.2, "stated errors": 0.25, "excluded": 0.6,
    "outlier": 0.5, "pressure": 0.3, "attenuation": 0.2, "bench": 0.35, "weighed in gas": 0.3, "joint": 0.4,
    "Vp alone": 0.3, "dry point apart": 0.2, "blocks": 0.3, "plug list": 0.3, "intervals": 0.3, "several models": 0.25,
    "own law": 0.3, "second liquid": 0.35, "pore pressure": 0.3, "changes": 0.3,
}  # fmt: skip

POWER_LAW = {
    "k_10": labfit.Parameter(1e9, 2e10, "Pa", label="bulk modulus at 10 MPa"),
    "power": labfit.Parameter(0, 0.5),
}


def power_law(effective_pressure, rock, k_10, power):
    k_dry = k_10 * (effective_pressure / 1e7) ** power
    return k_dry, k_dry * 11 / 12


@dataclass
class Plug:
    name: str
    rows: pd.DataFrame  # in SI. The index tells a row wherever it stands
    dry: dict = field(default_factory=dict)
    excluded: list = field(default_factory=list)  # of the index


@dataclass
class Experiment:
    features: set
    plugs: list
    settings: dict
    zero_errors: bool = False  # write ± 0 on whatever has no ±
    by_plug: bool = False  # write its constants under that key, over wrong ones. Its series is then called 'own'

    def changed(self):
        return copy.deepcopy(self)


def draw(seed):
    rng = np.random.default_rng(seed)
    features = {name for name, share in SHARE_OF_EXPERIMENTS.items() if rng.random() < share}
    if "attenuation" in features:
        features -= {"pressure", "Vp alone", "several models"}
    if not features.isdisjoint({"pressure", "attenuation"}):
        features -= {"dry point apart"}

    if "bench" in features:  # whose masses are of one liquid
        features -= {"second liquid"}

    model = "layers" if "attenuation" in features else str(rng.choice(["brie", "brie", "patchy-segregation"]))
    settings = {"model": model, "intervals": "profile" if "intervals" in features else "none"}
    if model != "layers":
        settings |= {"theory": "gassmann", "parameters": {"connected_fraction": 1}}
    if "changes" in features:
        settings["parameters"] = settings.get("parameters", {}) | {"k_change": {"vary": True}, "mu_change": -0.05}
    if "typical constants" in features:
        settings["constants"] = "typical"
    if "outlier" in features:
        settings["outliers"] = "set-aside"
    frame = LAW if "pressure" in features else FRAME
    if {"own law", "pressure"} <= features:
        labfit.frame("power-law", POWER_LAW)(power_law)
        settings["frame"], frame = "power-law", POWER_LAW
    if "joint" in features:
        settings["shared"] = [name for name in frame if not ("Vp alone" in features and name.startswith("mu"))]

    names = ["plug-a", "plug-b", "plug-c"][: rng.integers(2, 4) if "joint" in features else 1]
    plugs = [Plug(name, _measure(model, features, rng)) for name in names]
    if "joint" in features and "pressure" not in features and rng.random() < 0.5:  # all begin at one dry measurement
        for plug in plugs[1:]:
            plug.rows.loc[0] = plugs[0].rows.loc[0]
    if "outlier" in features:
        row = 0 if rng.random() < 0.5 else rng.integers(len(plugs[0].rows) - 1)
        wrong = plugs[0].rows.loc[row, "vp"]
        for plug in plugs:
            plug.rows.loc[plug.rows["vp"] == wrong, "vp"] = round(wrong * rng.choice([0.93, 1.08]), 1)
    for plug in plugs:
        if "dry point apart" in features:
            plug.dry = plug.rows.loc[0].filter(["vp", "vs"]).to_dict()
            plug.rows = plug.rows.drop(0)
        if "excluded" in features:
            plug.excluded = rng.choice(plug.rows.index[1:], 2, replace=False).tolist()
    return Experiment(features, plugs, settings)


def _measure(model, features, rng):
    sw = np.linspace(0, 1, 6 if features & {"pressure", "attenuation"} else 13)
    sw[1:-1] = (sw[1:-1] + rng.uniform(-0.03, 0.03, len(sw) - 2)).round(3)
    conditions = {"sw": np.append(sw, 0) if rng.random() < 0.3 else sw}
    for feature, key, levels in (
        ("pressure", "effective_pressure", [3e6, 10e6, 22e6, 45e6]),
        ("attenuation", "frequency", [1e3, 1e4, 1e5]),
    ):
        if feature in features:
            conditions = {"sw": np.tile(sw, len(levels)), key: np.repeat(levels, len(sw))}

    truth = {
        "brie": {"exponent": rng.uniform(2, 6), "connected_fraction": 1},
        "patchy-segregation": {"sw_onset": rng.uniform(0.2, 0.4), "sw_end": 0.8, "connected_fraction": 1},
        "layers": {"layer_period": rng.uniform(0.01, 0.03), "inverse_qp_background": 0.005},
    }[model]
    if {"own law", "pressure"} <= features:
        truth |= {"k_10": 9e9, "power": 0.15}
    else:
        truth |= LAW if "pressure" in features else FRAME
    if "changes" in features:
        truth |= {"k_change": 0.08, "mu_change": -0.05}
    rows = pd.DataFrame(conditions)
    if "second liquid" in features:
        rows["fluid"] = np.where(rows.index % 5 == 3, "decane", "water")
    if "pore pressure" in features:
        rows["Pp (MPa)"] = np.where(rows["sw"] == 0, 0, np.where(rows.index % 2, 2, 12))
    blank = ROCK | {"porosity": 0.2, "data": rows.assign(vp=3000, vs=1800, inverse_qp=0.01)}
    frame = "power-law" if "power" in truth else None
    fit = labfit.fit(blank, model=model, theory="gassmann", frame=frame, parameters=truth, observables=["vp", "vs"])
    curves = pd.DataFrame(fit.to_dict()["series"][0]["predicted"])

    for key in ["vp"] if "Vp alone" in features else ["vp", "vs"]:
        rows[key] = (curves[key] * (1 + 0.002 * rng.standard_normal(len(rows)))).round(1)
    if "attenuation" in features:
        rows["inverse_qp"] = (curves["inverse_qp"] + 0.001 * rng.standard_normal(len(rows))).round(4)
    return rows


def run(experiment, folder):
    """Writes the experiment into a new folder, and fits it."""
    folder = Path(folder)
    entries = []
    for plug in experiment.plugs:
        _write_plug(experiment, plug, folder)
        entry = {"sample": f"{plug.name}.yaml"}
        if plug.excluded:
            entry["exclude"] = [plug.rows.index.get_loc(row) + 1 for row in plug.excluded]
        entries.append(entry)
    fits = {"first": experiment.settings}
    if "several models" in experiment.features:
        fits["second"] = experiment.settings | {"model": "patchy"}
    spec = {"samples": entries} if len(entries) > 1 else entries[0]
    return labfit.run(write(folder / "spec.yaml", json.dumps(spec | {"fits": fits})))


def _write_plug(experiment, plug, folder):
    features = experiment.features

    def constant(value, error, unit):
        if error and "uncertain constants" in features:
            return f"{value} ± {error} {unit}"
        return f"{value} ± 0 {unit}" if experiment.zero_errors else f"{value} {unit}"

    keys = ROCK | {
        "mineral": {
            "material": "quartz",
            "bulk_modulus": constant(37, 1, "GPa"),
            "density": constant(2650, 0, "kg/m3"),
        },
        "temperature": constant(20, 0, "C"),
        "dry": {key: constant(value, 0, "m/s") for key, value in plug.dry.items() if not np.isnan(value)},
        "errors": {},
    }
    if "Vp alone" in features:
        keys["dry"]["poisson_ratio"] = constant(0.16, 0, "")
    if "errors in Sw" in features:
        keys["errors"]["sw"] = 0.01
    elif experiment.zero_errors:
        keys["errors"]["sw"] = 0
    if "stated errors" in features:
        keys["errors"]["vp"] = "7 m/s"
    if experiment.zero_errors:
        keys["calibration"] = {"vp": "0 %"}
    if "plug list" in features:
        write(folder / f"{plug.name}.list.csv", f"Plug,Porosity (%)\nother,9\n{plug.name},{constant(20, 0.4, '')}\n")
        keys["plug_list"] = f"{plug.name}.list.csv"
    else:
        keys["porosity"] = constant(20, 0.4, "%")

    table = plug.rows.rename(columns={"vp": "Vp (m/s)", "vs": "Vs (m/s)", "frequency": "Frequency (Hz)"})
    if "pressure" in features:
        table["Peff (MPa)"] = table.pop("effective_pressure") / 1e6
    if "bench" in features:
        keys["plug"] = {
            "length": constant(1e3 * LENGTH, 0.1, "mm"),
            "dry_mass": constant(DRY_MASS, 0.1, "g"),
            "saturated_mass": constant(FULL_MASS, 0, "g"),
        }
        keys["delay"] = {"vp": constant(DELAY, 0.05, "us"), "vs": constant(DELAY, 0, "us")}
        empty = DRY_MASS
        if "weighed in gas" in features:
            keys |= {"gas": {"bulk_modulus": "3 MPa", "density": "25 kg/m3", "viscosity": "0.02 cP"}}
            keys |= {"liquid": {"bulk_modulus": "2.2 GPa", "density": "1000 kg/m3", "viscosity": "1 cP"}}
            keys["plug"]["weighed_with"] = "gas"
            empty += 0.025 * (FULL_MASS - DRY_MASS)
        table["Mass (g)"] = empty + table.pop("sw") * (FULL_MASS - empty)
        for wave in "ps":
            if f"V{wave} (m/s)" in table:
                table[f"t{wave} (us)"] = 1e6 * LENGTH / table.pop(f"V{wave} (m/s)") + DELAY

    parts = [table[:5], table[5:]] if "blocks" in features else [table]
    files = [write(folder / f"{plug.name}.{i}.csv", part.to_csv(index=False)).name for i, part in enumerate(parts)]
    keys |= {"blocks": [{"data": file} for file in files]} if len(files) > 1 else {"data": files[0]}
    if experiment.by_plug:
        own = {key: keys.pop(key) for key in ("porosity", "mineral", "plug", "delay", "dry") if keys.get(key)}
        keys |= {"by_plug": {"own": own}, "blocks": [{"name": "own", "data": file} for file in files]}
        keys |= {"mineral": "calcite", "porosity": "9 %" if "porosity" in own else None}
    write(folder / f"{plug.name}.yaml", json.dumps({key: value for key, value in keys.items() if value != {}}))
