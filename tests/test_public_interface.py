"""Whatever is public explains itself in help(), and its examples run."""

import doctest
import inspect
import re
from pathlib import Path

import pytest
import release
from support import ROOT, refusal

import labfit
from labfit.models.rock import Rock
from labfit.reading.yaml.settings import SettingsForm


def public_objects():
    """Each function and class, and each method and property of those classes and of the rock that a model gets."""
    objects = {name: getattr(labfit, name) for name in labfit.__all__ if name != "physics"}
    objects |= {f"physics.{name}": getattr(labfit.physics, name) for name in labfit.physics.__all__}
    for owner in (labfit.Fit, labfit.Results, labfit.Study, labfit.Parameter, Rock):
        for name in release.public_members(owner):
            member = getattr(owner, name)
            if inspect.isfunction(member) or hasattr(member, "__get__"):
                objects[f"{owner.__name__}.{name}"] = member
    return objects


OBJECTS = public_objects()
FUNCTIONS = [name for name, member in OBJECTS.items() if inspect.isfunction(member)]
WITH_EXAMPLES = [name for name, member in OBJECTS.items() if ">>>" in (member.__doc__ or "")]


def section(docstring, title):
    match = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", docstring, re.M | re.S)
    return match[1] if match else ""


@pytest.mark.parametrize("name", OBJECTS)
def test_it_has_a_docstring(name):
    assert inspect.getdoc(OBJECTS[name]).splitlines()[0].endswith(".")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_each_argument_and_its_result(name):
    docstring, signature = inspect.getdoc(OBJECTS[name]), inspect.signature(OBJECTS[name])
    headings = re.findall(r"^(\S[^:\n]*)", section(docstring, "Parameters"), re.M)
    arguments = [argument for argument in signature.parameters.values() if argument.name != "self"]
    assert set(re.findall(r"\w+", " ".join(headings))) == {argument.name for argument in arguments}
    assert section(docstring, "Returns")
    for argument in arguments:
        assert argument.annotation not in (argument.empty, "Any") and str(argument.annotation) != "typing.Any"


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_its_example_runs(name):
    example = doctest.DocTestParser().get_doctest(OBJECTS[name].__doc__, {}, name, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_every_setting_is_a_keyword():
    settings = set(SettingsForm.model_fields)
    assert settings <= inspect.signature(labfit.run).parameters.keys()
    assert settings <= inspect.signature(labfit.fit).parameters.keys()
    assert "Did you mean 'theory'" in refusal(labfit.fit, "boise-sandstone", theroy="gassmann")
    assert "goes under 'parameters'" in refusal(labfit.run, "boise-sandstone", kappa=2)


def test_the_manual_names_all_that_is_public():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in (*labfit.__all__, *labfit.physics.__all__):
        assert name in manual


def test_type_checkers_are_told_that_it_has_types():
    assert Path(labfit.__file__).with_name("py.typed").is_file()
