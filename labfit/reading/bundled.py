"""The samples, specs and studies that ship with labfit."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent  # a wheel, or a checkout


def _by_name(folder: Path, pattern: str) -> dict[str, Path]:
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.glob(pattern))}


def samples() -> dict[str, Path]:
    """Those of the thesis, and then the made-up ones."""
    return _by_name(ROOT / "datasets", "*.yaml") | _by_name(ROOT / "datasets" / "made-up", "*.yaml")


def workbooks() -> dict[str, Path]:
    """The made-up workbooks, by their files' names."""
    return {path.name: path for path in sorted((ROOT / "datasets" / "bench").glob("*.xlsx"))}


def workbook_samples() -> dict[str, Path]:
    """Their sample files, each of which holds several series."""
    return _by_name(ROOT / "datasets" / "bench", "*.yaml")


def specs() -> dict[str, Path]:
    """Each folder of specs, and each spec in it."""
    files = _by_name(ROOT / "fits", "*/*.yaml")
    folders = {path.parent.name: path.parent for path in files.values()}
    return dict(sorted((folders | files).items()))


def studies() -> dict[str, Path]:
    return _by_name(ROOT / "datasets" / "field", "*.yaml")


def is_bundled(path: Path) -> bool:
    return any(path.resolve().is_relative_to(ROOT / folder) for folder in ("datasets", "fits"))
