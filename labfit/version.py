"""The release. It stands alone, so that no module has to import the package's `__init__` for it."""

__version__ = "1.2.0"
