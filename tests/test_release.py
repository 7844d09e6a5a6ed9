"""Each release as it was recorded. labfit may gain names and keys, but loses none and keeps its numbers.

This is the one test whose expected values are labfit's own output. Bands, wording, ranks and weights are left out.
"""

import inspect

import numpy as np
import pytest
import release

RELEASES = {version: release.read_record(version) for version in ("1.0.0", "1.1.0", "1.2.0")}
for_each_release = pytest.mark.parametrize("record", RELEASES.values(), ids=RELEASES)

# A search that takes another path to the same optimum moves a value or an interval's end by less than this.
SHARE_OF_INTERVAL = 0.02


@for_each_release
def test_public_names(record):
    objects = release.example_objects()
    modules = release.public_names(objects)
    for owner, names in record["names"].items():
        present = dir(objects[owner]) if owner in objects else modules[owner]
        assert not set(names) - set(present), owner


@for_each_release
def test_arguments(record):
    settings = {key[1:] for key in record["file_keys"]["spec"] if key.count(".") == 1 and "=" not in key}
    settings -= {"sample", "samples", "fits"}
    functions = release.public_callables(release.example_objects())
    for name, released in record["arguments"].items():
        now = release.arguments(functions[name])
        positional = [argument for argument in released if "POSITIONAL" in argument[1]]
        assert [argument[:2] for argument in now[: len(positional)]] == [own[:2] for own in positional], name

        defaults = {argument: default for argument, _, default in now}
        required = {argument for argument, kind, default in now if default is None and "VAR" not in kind}
        for argument, kind, default in released:
            if kind == "VAR_KEYWORD":
                keywords = settings if argument == "settings" else {"any_name"}
                inspect.signature(functions[name]).bind_partial(**dict.fromkeys(keywords))
            elif default is None:
                assert argument in defaults, name
                required.discard(argument)
            else:
                assert defaults[argument] == default, name
        assert not required, name


def test_flags():
    now = release.flags()
    for version, record in RELEASES.items():
        for command, flags in record["flags"].items():
            assert not set(flags) - set(now[command]), (version, command)


@pytest.mark.parametrize("kind", release.KINDS_OF_FILE)
def test_keys_of_files(kind):
    now = release.schema_keys(kind)
    for version, record in RELEASES.items():
        assert not set(record["file_keys"][kind]) - set(now), version


def as_searched(parameter):
    """The value and the interval's ends, on the scale on which they are searched. There κ = ∞ is 0."""
    numbers = np.array([parameter["value"], *(parameter["interval"] or ())], float)
    if parameter["scale"] == "reciprocal":
        return 1 / numbers
    if parameter["scale"] == "log":
        return np.log(numbers)
    return numbers


def assert_same_parameter(now, released, label):
    expected = as_searched(released)
    found = as_searched(now | {"scale": released["scale"]})
    if released["interval"] is None:
        assert found == pytest.approx(expected, rel=1e-4), label
    else:
        assert found == pytest.approx(expected, abs=SHARE_OF_INTERVAL * abs(expected[2] - expected[1])), label


@pytest.mark.parametrize("target", release.FOLDERS_OF_FITS)
def test_bundled_fits(target, tmp_path):
    now = release.fits_of(target, tmp_path)
    for record in RELEASES.values():
        assert_same_fits(now, record["fits"][target])


def assert_same_fits(now, released):
    for part in ("keys", "columns", "saturation_keys"):
        assert not set(released[part]) - set(now[part]), part
    for label, fit in released["fits"].items():
        statistics = now["fits"][label]["statistics"]
        for key, value in fit["statistics"].items():
            tolerance = {"abs": 0.02} if key == "aicc" else {"rel": 1e-3}
            assert statistics[key] == pytest.approx(value, **tolerance), f"{label}, {key}"
        for name, parameter in fit["parameters"].items():
            assert_same_parameter(now["fits"][label]["parameters"][name], parameter, f"{label}, {name}")


@pytest.mark.parametrize("name", release.STUDIES)
def test_bundled_studies(name, tmp_path):
    now = release.study_of(name, tmp_path)
    for record in RELEASES.values():
        assert_same_study(now, record["studies"][name])


def assert_same_study(now, released):
    for part in ("keys", "columns"):
        assert not set(released[part]) - set(now[part]), part
    for key, column in released["table"].items():
        if isinstance(column[0], str):
            assert now["table"][key] == column, key
        else:
            found, expected = np.array(now["table"][key], float), np.array(column, float)  # null becomes NaN
            np.testing.assert_allclose(found, expected, rtol=2e-6, atol=1e-10, err_msg=key)
