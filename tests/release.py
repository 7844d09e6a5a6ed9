"""What labfit shows to its users, gathered as plain data so that a release can be pinned.

`python tests/release.py` writes the record of the labfit that it imports. Run it once, at a release's commit.
"""

import csv
import dataclasses
import inspect
import json
import lzma
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import labfit

STUDIES = ("capillary", "three-phase", "steam-flood", "well-log", "time-lapse")
KINDS_OF_FILE = ("sample", "spec", "results", "capillary", "three-phase", "well-log", "time-lapse")
FOLDERS_OF_FITS = ("thesis", "compare")


def record_path(version):
    return Path(__file__).parent / "data" / f"release-{version}.json.xz"


def read_record(version):
    return json.loads(lzma.decompress(record_path(version).read_bytes()))


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "labfit", *arguments], capture_output=True, check=True).stdout


def public_members(thing):
    return sorted(name for name in dir(thing) if not name.startswith("_"))


def example_objects():
    """One of each kind of object that a program is handed."""
    rocks = []

    @labfit.model("records-its-rock")
    def records_its_rock(sw, rock):
        rocks.append(rock)
        return rock.velocities(sw, rock.p_modulus(sw, rock.gas.bulk_modulus))

    sample = labfit.load_sample("boise-sandstone")
    labfit.predict(sample, [0.5], model="records-its-rock")
    return {
        "sample": sample,
        "mineral": sample.mineral,
        "fluid": sample.liquid,
        "rock": rocks[0],
        "Fit": labfit.Fit,
        "Results": labfit.Results,
        "Study": labfit.Study,
    }


def public_names(objects):
    names = {name: public_members(thing) for name, thing in objects.items()}
    names["sample"] = [field.name for field in dataclasses.fields(objects["sample"])]
    return names | {"labfit": sorted(labfit.__all__), "physics": sorted(labfit.physics.__all__)}


def public_callables(objects):
    """By dotted name. Fit, Results and Study are made by labfit alone, so only their methods count."""
    found = {f"physics.{name}": getattr(labfit.physics, name) for name in labfit.physics.__all__}
    for name in set(labfit.__all__) - {"physics", "Fit", "Results", "Study", "FitError", "InputError"}:
        found[name] = getattr(labfit, name)
    for owner in ("Fit", "Results", "Study", "rock"):
        for name in public_members(objects[owner]):
            if inspect.isroutine(member := getattr(objects[owner], name)) and callable(member):
                found[f"{owner}.{name}"] = member
    return found


def arguments(function):
    """Each as its name, its kind, and its default as text."""
    return [
        [own.name, own.kind.name, None if own.default is own.empty else repr(own.default)]
        for own in inspect.signature(function).parameters.values()
    ]


def flags():
    """The options in each command's help, and each choice that one offers."""
    overview = command("--help").decode()
    found = {}
    for name in ["", *re.findall(r"^  (\w+)  ", overview.partition("Commands:")[2], re.M)]:
        options = command(*name.split(), "--help").decode().partition("Options:")[2]
        found[name] = re.findall(r"(?:^  |, )(--?\w+)", options, re.M)
        for option, choices in re.findall(r"(--\w+) [\[<](\w+(?:\|\w+)+)", options):
            found[name] += [f"{option}={choice}" for choice in choices.split("|")]
    return found


def schema_keys(kind):
    """The dotted path of every key that a kind of file may hold, and of each value in a list of choices."""
    schema = json.loads(command("schema", kind))

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        for choice in node.get("enum", ()):
            yield f"{path}={choice}"
        for key, inner in node.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from walk(inner, f"{path}.{key}")
        for inner in [*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")]:
            if isinstance(inner, dict):
                yield from walk(inner, path)

    return sorted(set(walk(schema, "")))


def key_paths(value, path=""):
    """The dotted path of every key in a JSON value."""
    paths = set()
    if isinstance(value, dict):
        for key, inner in value.items():
            paths |= {f"{path}.{key}"} | key_paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            paths |= key_paths(inner, path)
    return paths


def csv_header(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


def fits_of(target, folder):
    """What `labfit fit` writes for a bundled folder of specs."""
    results = json.loads(command("fit", target, "--json", "--report=none", "--set=tests={}", "-o", str(folder)))
    fits = {}
    for fit in results["fits"]:
        fits[f"{' + '.join(fit['samples'])}: {fit['label']}"] = {
            "parameters": {
                name: {key: own[key] for key in ("value", "interval", "scale")}
                for name, own in fit["parameters"].items()
            },
            "statistics": {key: fit["statistics"][key] for key in ("n", "k", "rms_vp", "rms_vs", "aicc")},
        }
    answer = command(
        "saturation", str(folder / f"{target}.results.json"), "--json", "--sample=boise-sandstone", "--vp=3250"
    )
    return {
        "keys": sorted(key_paths(results)),
        "columns": csv_header(folder / f"{target}.statistics.csv"),
        "saturation_keys": sorted(key_paths(json.loads(answer))),
        "fits": fits,
    }


def study_of(name, folder):
    """What `labfit field` writes for a bundled study."""
    study = json.loads(command("field", name, "--json", "--report", "none", "-o", str(folder)))
    table = {
        key: [float(f"{cell:.7g}") if isinstance(cell, float) else cell for cell in column]
        for key, column in study["table"].items()
    }
    return {"keys": sorted(key_paths(study)), "columns": csv_header(folder / f"{name}.study.csv"), "table": table}


def write_record():
    objects = example_objects()
    with tempfile.TemporaryDirectory() as temporary:
        record = {
            "names": public_names(objects),
            "arguments": {name: arguments(own) for name, own in sorted(public_callables(objects).items())},
            "flags": flags(),
            "file_keys": {kind: schema_keys(kind) for kind in KINDS_OF_FILE},
            "fits": {target: fits_of(target, Path(temporary)) for target in FOLDERS_OF_FITS},
            "studies": {name: study_of(name, Path(temporary)) for name in STUDIES},
        }
    with record_path(labfit.__version__).open("xb") as file:  # a release's record is never written twice
        file.write(lzma.compress(json.dumps(record).encode()))


if __name__ == "__main__":
    write_record()
