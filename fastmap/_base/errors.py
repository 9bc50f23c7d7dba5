"""The library's own exceptions and warnings."""

import sys
import warnings


class FormatError(ValueError):
    """A file cannot be read. The message gives its name, the line if it has one, and the cause."""

    __module__ = "fastmap"


class NotCells(ValueError, IndexError):
    """Arrays of indices were given in place of cells. Handlers of either kind catch it."""


def warn(message: str) -> None:
    """A `UserWarning` that points at the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fastmap."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
