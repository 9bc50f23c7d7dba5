"""What a grid reader returns; `load` adds the caller's options and makes the Grid."""

from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

from fastmap._base.limits import check_limit
from fastmap._base.types import Floats, Mask
from fastmap._spaces.frame import Frame
from fastmap.formats.common.problems import LineError


class LayerWalls(NamedTuple):
    """What one layer of a level gave. Several layers may block the same cell."""

    name: str
    kind: str
    cells: Mask
    fences: int
    reasons: list[str]


Explain: TypeAlias = Callable[[], Iterable[LayerWalls]]


class Cells(NamedTuple):
    """The costs of a grid, and what else the file states about it."""

    costs: NDArray[Any]
    hex: str | None = None
    frame: Frame | None = None
    fences: NDArray[Any] | None = None
    hint: str = ""  # what to try, should no cell be open
    layers: Explain | None = None  # a level's, worked out on request
    # For a mesh: the obstacles that were not turned into cells, and whether each has an area.
    outlines: Sequence[tuple[Floats, bool]] = ()


def check_shape(*shape: int) -> None:
    """Refuse a declared shape that is empty or past the limit."""
    if min(shape) < 1:
        raise ValueError(f"a grid of {' by '.join(map(str, shape))} has no cells")
    check_limit("cells", prod(shape))


def ragged(line: int, found: int, width: int) -> LineError:
    """The fault of a row that is not as wide as the rest."""
    return LineError(line, f"this row has {found} cells, but others have {width}")
