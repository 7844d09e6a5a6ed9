"""What holds for every fit of a run: the options --set, --test and --vary, or the keywords of `labfit.run`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import InputError, unknown
from ...quantities.constants import SETTABLE, TABLE_CONSTANTS
from ...quantities.notes import Findings
from .document import Document, parse_yaml
from .forms import validate
from .sample_form import SampleForm
from .settings import TRANSITIONS, FitForm, Given, Settings, SettingsForm, read_settings, settings_in

_SECOND_KEY = re.compile(r"=.*[,; ]\s*[\w.]+=")


class Options(NamedTuple):
    """The texts of --set, --test and --vary."""

    assignments: Sequence[str]
    tests: Sequence[str]
    choices: Sequence[str]


def read_overrides(keywords: Mapping[str, object], label: str, *, general: bool = True) -> Settings:
    """Check settings, questions, and other values for a sample's constants. Messages call them `label`."""
    document = Document({key: value for key, value in keywords.items() if key not in SETTABLE}, label)
    settings = settings_in(validate(FitForm, document), document, general=general)
    values = {SETTABLE[key]: Given(value, document, (key,)) for key, value in keywords.items() if key in SETTABLE}
    return {**settings, "values": Given(values, document, ())} if values else settings


def path_of(key: str, value: object, parameters: Sequence[str]) -> list[str]:
    """Where a setting, a parameter or a constant stands among keywords. Dots lead further in. Raises ValueError."""
    path = key.split(".")
    is_plugins_transition = path[0] == "transition" and value not in TRANSITIONS  # the setting came later
    is_plugins_question = path[0] in FitForm.model_fields.keys() - SettingsForm.model_fields.keys()  # as did those
    if path[0] in parameters and (path[0] not in FitForm.model_fields or is_plugins_transition or is_plugins_question):
        return ["parameters", *path]
    if key in SETTABLE:
        return [key]
    of_section = [other for other in SETTABLE if other.startswith(f"{path[0]}.")]
    if path[0] in SampleForm.model_fields and (len(path) == 1 or not of_section):
        raise ValueError(
            f"'{key}' can be changed only in the sample file. Here a key names one of its constants, such as porosity "
            "or mineral.bulk_modulus."
        )
    if path[0] not in FitForm.model_fields:
        plain = [other for other in SETTABLE if "." not in other and SETTABLE[other] == other]
        valid = [*SettingsForm.model_fields, *parameters, *(other for other in plain if other in TABLE_CONSTANTS)]
        raise ValueError(unknown("key", key if of_section else path[0], of_section or valid))
    return path


def parse_assignments(assignments: Sequence[str], parameters: Sequence[str], flag: str = "--set") -> dict[str, Any]:
    """Keywords from KEY=VALUE."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, text = _key_and_text(assignment, flag, "KEY=VALUE, such as theory=gassmann or kappa=2")
        try:
            path = path_of(key, text, parameters)
        except ValueError as error:
            raise InputError(f"{flag} {assignment}: {error}") from None
        node = settings
        for part in path[:-1]:
            node = node.setdefault(part, {})
            if not isinstance(node, dict):
                raise InputError(f"{flag} {assignment}: '{part}' is already set. Keep one of the two.")
        node[path[-1]] = _parsed(text, f"{flag} {assignment}")
    return settings


def read_options(options: Options, parameters: Sequence[str]) -> Settings:
    """Each --test is a test of its own, which is named as it was typed."""
    assignments, tests, choices = options
    settings = dict(read_overrides(parse_assignments(assignments, parameters), "--set"))
    by_name = {}
    for key, texts in (("tests", tests), ("vary", choices)):
        if texts and key in settings:
            raise InputError(f"--set {key}: --{key.removesuffix('s')} is given too. Keep one of the two.")
    for text in tests:
        if _SECOND_KEY.search(text):
            raise InputError(
                f"--test {text}: this takes one KEY=VALUE. Repeat --test for another test, or write a test of several "
                "settings under 'tests:' in a spec."
            )
        document = Document(parse_assignments([text], parameters, "--test"), f"--test {text}")
        for key in document.data.keys() & SETTABLE.keys():
            raise InputError(f"{document.label}: another constant makes no fit simpler. Use --vary {key}=A,B.")
        by_name[text] = Given(read_settings(document.data, document.label), document, ())
    if by_name:
        settings["tests"] = Given(by_name, Document({}, "--test"), ())
    by_key: dict[str, list[Any]] = {}
    for choice in choices:
        key, text = _key_and_text(choice, "--vary", "KEY=A,B, such as solid=raymer,mineral")
        values = text if text.startswith("[") and text.count("[") == 1 and text.endswith("]") else f"[{text}]"
        by_key.setdefault(key, []).extend(_parsed(values, f"--vary {choice}"))
    if by_key:
        settings["vary"] = Given(by_key, Document(by_key, "--vary"), ())
    return settings


def _key_and_text(assignment: str, flag: str, form: str) -> tuple[str, str]:
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not equals or not text:
        raise InputError(f"{flag} {assignment}: write {form}.")
    return key, text


def _parsed(text: str, label: str) -> Any:
    findings = Findings()
    value = parse_yaml(text, label, findings)
    findings.stop_on_problems()
    return value
