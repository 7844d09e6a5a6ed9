"""Output files, written whole or not at all, and never over an input."""

import contextlib
import os
import re
import uuid
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from ..errors import InputError

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *(\.|$))", re.I)


def safe_name(name: str) -> str:
    """With _ after a name that Windows keeps for a device, whatever its ending: `aux.pdf` becomes `aux_.pdf`."""
    device = _DEVICE.match(name)
    return f"{device[0]}_{name[device.end() :]}" if device else name


def check_name(name: str) -> str:
    if not name.strip(". ") or re.search(r'[<>:"/\\|?*\x00-\x1f]', name) or len(name.encode()) > 200:
        raise InputError(
            f"'{name}' cannot name a file. Choose a short --name without <>:\"/\\|?*, and the folder with -o."
        )
    return safe_name(name)


def file_stem(text: str) -> str:
    return safe_name(re.sub(r"[^\w.+-]+", "-", text).strip("-.")[:80] or "unnamed")


def check_outputs(paths: Iterable[Path], inputs: Collection[Path]) -> None:
    for path in paths:
        try:
            nearest = next((folder for folder in path.absolute().parents if folder.exists()), None)
        except OSError:
            nearest = None
        if nearest is None:
            raise InputError(
                f"{path.parent}: this folder cannot be reached. Check the drive, or choose another with -o."
            )
        if not nearest.is_dir():
            raise InputError(
                f"{nearest}: this is a file, so nothing can be written in it. Choose another folder with -o."
            )
        if path.is_dir():
            raise InputError(f"{path}: a folder has this output's name. Choose another --name.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"{path}: this is an input, and would be overwritten. Choose another --name or -o.")


def write_files(files: Mapping[Path, bytes], inputs: Collection[Path] = ()) -> None:
    """All the files are on disk before the first replaces anything, and a failure puts the earlier ones back."""
    check_outputs(files, inputs)
    tag = uuid.uuid4().hex[:8]
    staged = {path: path.with_name(f".{tag}-{i}.new") for i, path in enumerate(files)}
    replaced: dict[Path, Path | None] = {}
    path = Path()
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with staged[path].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path in files:
            replaced[path] = _keep_aside(path, staged[path].with_suffix(".old"))
            staged[path].replace(path)
    except BaseException as error:
        for target, earlier in replaced.items():
            with contextlib.suppress(OSError):
                earlier.replace(target) if earlier else target.unlink()
        if isinstance(error, OSError):
            raise InputError(
                f"{path}: cannot be written ({error.strerror}). Close it if it is open in another program, free some "
                "space, or choose another folder with -o. Earlier outputs are untouched."
            ) from None
        raise
    finally:
        for temporary in staged.values():
            for leftover in (temporary, temporary.with_suffix(".old")):
                with contextlib.suppress(OSError):
                    leftover.unlink()


def _keep_aside(path: Path, aside: Path) -> Path | None:
    if not path.exists():
        return None
    try:
        os.link(path, aside)
    except OSError:  # a file system without links
        aside.write_bytes(path.read_bytes())
    return aside
