"""The modules beside a plug-in, which it may import as a script would, and which no other plug-in may meet."""

import contextlib
import hashlib
import importlib
import importlib.machinery
import re
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

_IMPORT_LOCK = threading.RLock()  # sys.path and sys.modules belong to all threads
_INDENTED_IMPORT = re.compile(r"^[ \t]+(?:import|from)[ \t]+([\w., ]+)", re.M)


class Helpers:
    """One plug-in's own modules.

    Python keeps one module of each name, so two plug-ins that each have a `helper.py` would share the first. These
    stand in `sys.modules` only while their plug-in may be importing.

    Attributes
    ----------
    checksums : dict
        The SHA-256 of each module's file, as it was imported.
    are_imported_late : bool
        Whether some function imports one of them, so that they must be importable when the model is called too.
    """

    def __init__(self, plugin: Path, source: str) -> None:
        self._folders = [str(plugin.parent)]
        self._names = _importable_names(plugin.parent)
        self._modules: dict[str, ModuleType] = {}
        self.checksums: dict[Path, str] = {}
        self.are_imported_late = self._imports_late(source)

    @contextlib.contextmanager
    def importable(self) -> Iterator[None]:
        """Within this, `import helper` finds the one beside the plug-in."""
        with _IMPORT_LOCK:
            others = self._take_from_python()
            sys.modules.update(self._modules)
            path_before, names_before = list(sys.path), set(sys.modules)
            sys.path[:0] = self._folders
            # Python takes a compiled copy for fresh if the file has the same size and second of saving.
            wrote_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
            try:
                yield
            finally:
                sys.dont_write_bytecode = wrote_bytecode
                self._adopt([entry for entry in sys.path if entry not in path_before + self._folders], names_before)
                sys.path[:] = path_before
                self._keep(self._take_from_python())
                sys.modules.update(others)

    def _adopt(self, entries: list[str], names_before: set[str]) -> None:
        """The modules in a folder that the plug-in puts on sys.path are its own too."""
        self._folders = [*map(str, entries), *self._folders]
        for entry in entries:
            if "site-packages" not in str(entry):  # a compiled library cannot be imported twice
                self._names |= _importable_names(Path(entry).resolve()) - names_before
                self.are_imported_late = True

    def _take_from_python(self) -> dict[str, ModuleType]:
        """Remove the modules that have the helpers' names from `sys.modules`, and return them."""
        present = self._names & sys.modules.keys()
        if not present:
            return {}
        with_submodules = [name for name in list(sys.modules) if name.partition(".")[0] in present]
        return {name: sys.modules.pop(name) for name in with_submodules}

    def _keep(self, modules: dict[str, ModuleType]) -> None:
        """Hold these for the next call, and take the checksums of the new ones."""
        for name in sorted(modules.keys() - self._modules.keys()):
            if file := getattr(modules[name], "__file__", None):
                content = Path(file).read_bytes()
                self.checksums[Path(file)] = hashlib.sha256(content).hexdigest()
                self.are_imported_late |= self._imports_late(content.decode(errors="replace"))
        self._modules = modules

    def _imports_late(self, source: str) -> bool:
        """Whether the code may import a helper from within a function."""
        imports = _INDENTED_IMPORT.findall(source)
        is_relative = any(line.startswith(".") for line in imports)
        is_by_name = "import_module" in source or "__import__" in source
        return is_relative or is_by_name or not self._names.isdisjoint(re.findall(r"\w+", " ".join(imports)))


def _importable_names(folder: Path) -> set[str]:
    """The names of the modules and packages that a script in this folder would import from it."""
    importlib.invalidate_caches()
    try:
        names = {path.name.partition(".")[0] for path in folder.iterdir()}
    except OSError:  # a worker on another machine
        return set()
    candidates = names - sys.stdlib_module_names - {"labfit", "__main__"}
    return {name for name in candidates if name.isidentifier() and _is_found_in(folder, name)}


def _is_found_in(folder: Path, name: str) -> bool:
    spec = importlib.machinery.PathFinder.find_spec(name, [str(folder), *sys.path])
    if spec is None:
        return False
    places = [spec.origin or "", *(spec.submodule_search_locations or ())]
    return any(Path(place).parent == folder for place in places)
