"""What labfit raises, and how its messages offer a cure."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


class FitError(RuntimeError):
    """The input was sound, but the model could not be fitted to it."""


def suggestion(name: object, valid: Iterable[str]) -> str:
    """The nearest valid name, or all of them where none is near."""
    by_folded = {choice.casefold(): choice for choice in valid}
    folded = str(name).casefold()[:80]
    near = difflib.get_close_matches(folded, by_folded, n=1) or [c for c in by_folded if folded and folded in c]
    if near:
        return f"Did you mean '{by_folded[near[0]]}'?"
    return "Choose from: " + ", ".join(by_folded.values()) + "."


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    return f"unknown {kind} '{str(name)[:80]}'. {suggestion(name, valid)}"
