"""The library's own exception."""


class FormatError(ValueError):
    """A file cannot be read. The message gives its name, the line if it has one, and the cause."""

    __module__ = "fastmap"
