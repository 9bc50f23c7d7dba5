"""Names for the array and node types used in annotations."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]
Node: TypeAlias = Any  # a grid's cell or a graph's node id
Nodes: TypeAlias = Any  # an array or iterable of those
ExtraCosts: TypeAlias = Any  # an array of a grid's shape, a mapping from cells, or None
Report: TypeAlias = Callable[[int], object]  # told how many more units of work are done
