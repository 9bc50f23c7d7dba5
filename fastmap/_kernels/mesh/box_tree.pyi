from typing import Self

from typing_extensions import disjoint_base

from fastmap._base.types import Floats, Ints

@disjoint_base
class BoxTree:
    def __new__(cls, boxes: Floats) -> Self: ...
    @property
    def nbytes(self) -> int: ...

def curve_order(boxes: Floats) -> Ints: ...
