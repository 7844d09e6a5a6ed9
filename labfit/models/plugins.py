"""Users' models: from a file, or from an installed package's entry point."""

import functools
import hashlib
import importlib.metadata
import sys
import traceback
import types
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs.files import MEGABYTE, Findings, decode, read_bytes
from .declaration import MODELS

ENTRY_POINT_GROUP = "labfit.models"


@dataclass
class PluginFunction:
    """A plug-in's function. It travels to a worker as source, so the worker needs neither the file nor a fork."""

    function: Callable[..., Any]
    model: str
    path: Path
    source: str
    checksum: str

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.model, self.path, self.source, self.checksum)


def load_plugin(path: Path) -> None:
    findings = Findings()
    source = decode(read_bytes(path, 10 * MEGABYTE, findings), path, findings)
    _execute(path.resolve(), source, findings.checksums[path.resolve()])


def _restore(model: str, path: Path, source: str, checksum: str) -> Any:
    if model not in MODELS or getattr(MODELS[model].function, "checksum", None) != checksum:
        _execute(path, source, checksum)
    return MODELS[model].function


def _execute(path: Path, source: str, checksum: str) -> None:
    before = dict(MODELS)
    module = types.ModuleType("labfit_plugin_" + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(path.parent))  # so that it can import the modules beside it, as a script would
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{path}: the plug-in could not be loaded: {describe(error, str(path))}. Correct it."
        ) from None
    finally:
        sys.path.remove(str(path.parent))
    added = [name for name in MODELS if MODELS[name] is not before.get(name)]
    if not added:
        raise InputError(f"{path}: registers no model. Put @labfit.model('name', parameters) above the function.")
    for name in added:
        MODELS[name] = replace(
            MODELS[name], function=PluginFunction(MODELS[name].function, name, path, source, checksum)
        )


@functools.cache
def load_entry_points() -> tuple[str, ...]:
    """Imports the installed packages' models, once. Returns a warning for each package that fails."""
    warnings = []
    for entry in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        try:
            entry.load()
        except Exception as error:  # one broken package must not stop every fit
            warnings.append(f"The installed plug-in '{entry.name}' could not be loaded: {describe(error)}.")
    return tuple(warnings)


def describe(error: BaseException, filename: str | None = None) -> str:
    """An exception in one line, with the last line of the user's own code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if f.filename == filename] or [
        f
        for f in frames
        if "site-packages" not in f.filename and not f.filename.startswith(str(Path(__file__).parents[1]))
    ]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{kind}{str(error).rstrip('.')}{place}"
