"""What a grid reader returns; `load` adds the caller's options and makes the Grid."""

from math import prod
from typing import Any, NamedTuple

from numpy.typing import NDArray

from fastmap._base.limits import check_limit
from fastmap._spaces.frame import Frame
from fastmap.formats.common.problems import LineError


class Cells(NamedTuple):
    """The costs of a grid, and what else the file states about it."""

    costs: NDArray[Any]
    hex: str | None = None
    frame: Frame | None = None
    fences: NDArray[Any] | None = None


def check_shape(*shape: int) -> None:
    """Refuse a declared shape that is empty or past the limit."""
    if min(shape) < 1:
        raise ValueError(f"a grid of {' by '.join(map(str, shape))} has no cells")
    check_limit("cells", prod(shape))


def ragged(line: int, found: int, width: int) -> LineError:
    """The fault of a row that is not as wide as the rest."""
    return LineError(line, f"this row has {found} cells, but others have {width}")
