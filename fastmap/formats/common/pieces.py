"""The pieces of a level, as the caller's `is_wall` sees them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from fastmap.formats.common.problems import CallerError


@dataclass(frozen=True)
class Piece:
    """An object, or all the cells of one layer that hold the same tile or IntGrid value."""

    layer: str
    id: int | str  # an LDtk entity's is its `iid`
    name: str
    kind: str
    properties: dict[str, Any]
    is_object: bool
    tileset: str = ""  # tells apart tiles that have the same id


IsWall: TypeAlias = Callable[[Piece], object]


def ask(is_wall: IsWall, piece: Piece) -> bool:
    """The caller's answer. An error in the function is not the file's fault."""
    try:
        return bool(is_wall(piece))
    except (ValueError, RecursionError) as error:
        raise CallerError(error) from None
