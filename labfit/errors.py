"""What labfit raises, and how its messages offer a cure."""

import difflib
from collections.abc import Iterable

_MOST_CHARACTERS = 80  # of a wrong name that are compared or quoted; a whole table may have been pasted in its place


class InputError(ValueError):
    """Raised when a file, a setting or an argument cannot be read, or is physically impossible.

    The message names the file, the place and the cure, with a line for each problem. The command line prints it and
    exits with status 2.
    """


class FitError(RuntimeError):
    """Raised when the input was sound, but the model could not be fitted to it.

    Either the model raised an error itself, or it gave no finite answer within its parameters' bounds. The command
    line prints the message and exits with status 1.
    """


def suggestion(name: object, valid: Iterable[str]) -> str:
    """Write a sentence that offers the nearest valid name, or all of them where none is near."""
    spellings = {choice.casefold(): choice for choice in valid}
    written = str(name).casefold()[:_MOST_CHARACTERS]
    near = difflib.get_close_matches(written, spellings, n=1)
    if written and not near:
        near = [choice for choice in spellings if written in choice]
    if near:
        return f"Did you mean '{spellings[near[0]]}'?"
    return f"Choose from: {', '.join(spellings.values())}."


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """Word the refusal of a name, as in "unknown mineral 'quarz'. Did you mean 'quartz'?"."""
    return f"unknown {kind} '{str(name)[:_MOST_CHARACTERS]}'. {suggestion(name, valid)}"
