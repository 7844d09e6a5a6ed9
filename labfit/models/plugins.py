"""Users' models: from a file, or from an installed package's entry point."""

import contextlib
import functools
import hashlib
import importlib.metadata
import sys
import traceback
import types
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..files import MEGABYTE, decode, read_bytes
from ..quantities.findings import Findings
from .declaration import MODELS, Declaration, known_models, using_register
from .plugin_helpers import Helpers

ENTRY_POINT_GROUP = "labfit.models"


@dataclass(frozen=True)
class PluginFile:
    """A plug-in's text, which travels to a worker so that the worker needs neither the file nor a fork."""

    path: Path
    source: str
    checksum: str


@dataclass
class PluginFunction:
    """A model's function, with the file that it came from."""

    function: Callable[..., Any]
    model: str
    file: PluginFile
    helpers: Helpers

    @property
    def checksums(self) -> dict[Path, str]:
        """Of the plug-in, and of the modules beside it that it has imported."""
        return {self.file.path: self.file.checksum, **self.helpers.checksums}

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if not self.helpers.are_imported_late:
            return self.function(*args, **kwargs)
        with self.helpers.importable():
            return self.function(*args, **kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled as its file's text, which is run again on arrival."""
        return _restore, (self.model, self.file, tuple(self.helpers.checksums.items()))


@contextlib.contextmanager
def plugins_loaded(paths: Iterable[Path]) -> Iterator[list[str]]:
    """Within this, the plug-ins' models are known beside the others. Yields a note on each that replaces another."""
    load_entry_points()
    register, notes = dict(known_models()), []
    with using_register(register):
        each_once = {path.resolve(): path for path in paths}
        for path in each_once.values():
            findings = Findings()
            source = decode(read_bytes(path, 10 * MEGABYTE, findings), path, findings)
            models = _execute(PluginFile(path.resolve(), source, findings.checksums[path.resolve()]))
            for name, declared in models.items():
                if name in register:
                    notes.append(
                        f"The model '{name}' of {path} replaces an earlier one of that name. To fit both, rename one."
                    )
                register[name] = declared
        yield notes


def models_of_plugins(paths: Iterable[Path]) -> dict[str, Declaration]:
    """The models that these files declare, by name."""
    with plugins_loaded(paths):
        return {name: declared for name, declared in known_models().items() if is_from_file(declared)}


def is_from_file(declared: Declaration) -> bool:
    """Whether a plug-in file declared it, so that it is known only to the run that loaded the file."""
    return isinstance(declared.function, PluginFunction)


def _restore(model: str, file: PluginFile, helpers: tuple[tuple[Path, str], ...]) -> Any:
    return _execute_once(file, helpers)[model].function


@functools.lru_cache(maxsize=16)
def _execute_once(file: PluginFile, helpers: tuple[tuple[Path, str], ...]) -> dict[str, Declaration]:
    """For a worker, which gets the plug-in with every fit. `helpers` tell one version of it from another."""
    return _execute(file)


def _execute(file: PluginFile) -> dict[str, Declaration]:
    """The models that the file declares. They are registered nowhere."""
    path = file.path
    module = types.ModuleType("labfit_plugin_" + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    helpers = Helpers(path, file.source)
    builtin = {name: model for name, model in MODELS.items() if model.is_builtin}
    register = dict(builtin)
    with using_register(register), helpers.importable():
        sys.modules[module.__name__] = module  # where dataclasses look for it
        try:
            exec(compile(file.source, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(
                f"{path}: the plug-in could not be loaded: {describe(error, str(path))}. Correct it."
            ) from None
        finally:
            del sys.modules[module.__name__]
    declared = {name: model for name, model in register.items() if not model.is_builtin}
    if not declared:
        raise InputError(f"{path}: registers no model. Put @labfit.model('name', parameters) above the function.")
    return {
        name: replace(model, function=PluginFunction(model.function, name, file, helpers))
        for name, model in declared.items()
    }


@functools.cache
def load_entry_points() -> tuple[str, ...]:
    """Imports the installed packages' models, once. Returns a warning for each package that fails."""
    warnings = []
    for entry in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        try:
            with using_register(MODELS):
                entry.load()
        except Exception as error:  # one broken package must not stop every fit
            warnings.append(f"The installed plug-in '{entry.name}' could not be loaded: {describe(error)}.")
    return tuple(warnings)


def find_model(name: str, place: str) -> Declaration:
    """The model of this name, in any letter case. `place` is where it was asked for, for the message."""
    models = known_models()
    if name not in models:
        load_entry_points()
    if name in models:
        return models[name]
    for key, declared in models.items():
        if key.casefold() == name.casefold():
            return declared
    raise InputError(
        f"{place}: {unknown('model', name, models)} A model of your own needs --plugin FILE.py; "
        "from Python, import its file, or give run plugins=[...]."
    )


def describe(error: BaseException, filename: str | None = None) -> str:
    """An exception in one line, with the last line of the user's own code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    users_frames = [frame for frame in frames if frame.filename == filename]
    if not users_frames:
        users_frames = [frame for frame in frames if not _is_library(frame.filename)]

    text = str(error).rstrip(".")
    if not isinstance(error, InputError):
        text = f"{type(error).__name__}: {text}"
    if users_frames:
        text += f" ({Path(users_frames[-1].filename).name}, line {users_frames[-1].lineno})"
    return text


def _is_library(filename: str) -> bool:
    return "site-packages" in filename or filename.startswith(str(Path(__file__).parents[1]))
