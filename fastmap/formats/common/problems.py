"""How readers report a bad file: they raise ValueError, and `blame` adds the file's name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from os import PathLike

from fastmap._base.errors import FormatError


class LineError(ValueError):
    """A fault on one line, counted from 1; `None` where the parser keeps no lines."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class CallerError(Exception):
    """Carries an error of the caller's own function past `blame`, which raises it as it was."""


@contextmanager
def blame(path: str | PathLike[str]) -> Iterator[None]:
    """Turn a ValueError raised while reading `path` into a FormatError that names it."""
    try:
        yield
    except CallerError as carrier:
        raise carrier.args[0] from carrier.args[0].__cause__
    except ValueError as error:
        line = error.line if isinstance(error, LineError) else None
        raise FormatError(f"{path}{f', line {line}' if line else ''}: {error}") from None
    except RecursionError:
        raise FormatError(f"{path}: the file is nested too deeply") from None


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Guard a call into another library's decoder, whose exception types are not documented."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        raise ValueError(f"{what} is damaged or cut short ({cause})") from None


def quote(text: str) -> str:
    """A piece of the file, short and printable enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(names: Iterable[str]) -> str:
    """The first names, quoted."""
    shown = [quote(name) for name in islice(names, 31)]
    return ", ".join(shown[:30] + ["..."] * (len(shown) > 30)) or "none"
