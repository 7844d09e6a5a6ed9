"""Users' models and frames: from a file, or from an installed package's entry point."""

import contextlib
import functools
import hashlib
import importlib.metadata
import sys
import types
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..files import MEGABYTE, decode, read_bytes
from ..pickles import Reduced, plain
from ..quantities.notes import Findings
from .declaration import Declaration, known_models
from .frames.frame import Frame, known_frames
from .plugin_helpers import Helpers
from .register import BUILT_IN, KNOWN, Declared, Kind, register, using_register
from .user_code import describe

ENTRY_POINT_GROUP = "labfit.models"


@dataclass(frozen=True)
class PluginFile:
    """A plug-in's text, which travels to a worker so that the worker needs neither the file nor a fork."""

    path: Path
    source: str
    checksum: str


@dataclass
class PluginFunction:
    """A model's or a frame's function, with the file that it came from."""

    function: Callable[..., Any]
    key: str  # in the register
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

    def __reduce__(self) -> Reduced:
        """It is pickled as its file's text, which is run again on arrival."""
        helpers = {str(path): checksum for path, checksum in self.helpers.checksums.items()}
        file = {"path": str(self.file.path), "source": self.file.source, "checksum": self.file.checksum}
        return plain("PluginFunction", key=self.key, helpers=helpers, **file)

    @staticmethod
    def _restored(key: str, helpers: dict[str, str], path: str, source: str, checksum: str) -> Any:
        return _restore(key, PluginFile(Path(path), source, checksum), tuple(helpers.items()))


@contextlib.contextmanager
def plugins_loaded(paths: Iterable[Path]) -> Iterator[list[str]]:
    """Within this, the plug-ins' models are known beside the others. Yields a note on each that replaces another."""
    load_entry_points()
    of_run, notes = dict(register()), []
    with using_register(of_run):
        each_once = {path.resolve(): path for path in paths}
        for path in each_once.values():
            findings = Findings()
            source = decode(read_bytes(path, 10 * MEGABYTE, findings), path, findings)
            file = PluginFile(path.resolve(), source, findings.checksums[path.resolve()])
            for key, declared in _execute(file).items():
                if key in of_run:
                    notes.append(
                        f"The {declared.noun} '{declared.name}' of {path} replaces another of that name. "
                        "To use both, rename it."
                    )
                of_run[key] = declared
        yield notes


def also_known(declared: Declared) -> contextlib.AbstractContextManager[None]:
    """Within this, these models and frames are known too, and win over any others of their names."""
    if all(register().get(key) is one for key, one in declared.items()):
        return contextlib.nullcontext()
    load_entry_points()  # which would otherwise be loaded into the copy, and be lost with it
    return using_register({**register(), **declared})


def declared_in(paths: Iterable[Path]) -> Declared:
    """The models and frames of these files."""
    with plugins_loaded(paths):
        return {key: declared for key, declared in register().items() if is_from_file(declared)}


def is_from_file(declared: Declaration | Frame) -> bool:
    """Whether a plug-in file declared it, so that it is known only to the run that loaded the file."""
    return isinstance(declared.function, PluginFunction)


def _restore(key: str, file: PluginFile, helpers: Hashable) -> Any:
    """labfit 1.1's pickles call this by name."""
    return _execute_once(file, helpers)[key].function


@functools.lru_cache(maxsize=16)
def _execute_once(file: PluginFile, helpers: Hashable) -> Declared:
    """For a worker, which gets the plug-in with every fit. `helpers` tell one version of it from another."""
    return _execute(file)


def _execute(file: PluginFile) -> Declared:
    """The models and frames that the file declares. They are registered nowhere."""
    path = file.path
    module = types.ModuleType("labfit_plugin_" + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    helpers = Helpers(path, file.source)
    of_file = dict(BUILT_IN)
    with using_register(of_file), helpers.importable():
        sys.modules[module.__name__] = module  # where dataclasses look for it
        try:
            exec(compile(file.source, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(
                f"{path}: the plug-in could not be loaded: {describe(error, str(path))}. Correct it."
            ) from None
        finally:
            del sys.modules[module.__name__]
    declared = {key: own for key, own in of_file.items() if not own.is_builtin}
    if not declared:
        raise InputError(f"{path}: registers no model. Put @labfit.model('name', parameters) above the function.")
    return {
        key: replace(own, function=PluginFunction(own.function, key, file, helpers)) for key, own in declared.items()
    }


@functools.cache
def load_entry_points() -> tuple[str, ...]:
    """Imports the installed packages' models, once. Returns a warning for each package that fails."""
    warnings = []
    for entry in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        try:
            with using_register(KNOWN):
                entry.load()
        except Exception as error:  # one broken package must not stop every fit
            warnings.append(f"The installed plug-in '{entry.name}' could not be loaded: {describe(error)}.")
    return tuple(warnings)


def find_model(name: str, place: str) -> Declaration:
    """The model of this name, in any letter case. `place` is where it was asked for, for the message."""
    return _find(name, place, known_models, "model")


def find_frame(name: str, place: str) -> Frame:
    """The same for a frame."""
    return _find(name.strip(), place, known_frames, "frame")


def _find(name: str, place: str, known: Callable[[], dict[str, Kind]], noun: str) -> Kind:
    if name not in known():
        load_entry_points()
    by_name = known()
    if name in by_name:
        return by_name[name]
    for other, declared in by_name.items():
        if other.casefold() == name.casefold():
            return declared
    if noun == "model" and name.casefold() in known_frames():
        raise InputError(f"{place}: '{name}' is a frame, and not a model. Use the setting 'frame: {name}'.")
    if noun == "model" and name.casefold() == "gassmann":  # as a fit to dry and full rows is labelled
        raise InputError(f"{place}: for Gassmann's equation, use the settings 'model: uniform' and 'theory: gassmann'.")
    raise InputError(
        f"{place}: {unknown(noun, name, by_name)} A {noun} of your own needs --plugin FILE.py; "
        "from Python, import its file, or give run plugins=[...]."
    )
