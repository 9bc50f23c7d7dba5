"""What one query adds to a space."""

from typing import NamedTuple

import numpy as np

from fastmap._base.types import Array, Floats, Ints
from fastmap._spaces.space import SpaceRecord


class Obstacles(NamedTuple):
    """A `Path` keeps those of its query, so that smoothing can keep to them."""

    avoid: Ints | None = None
    extra: Array | None = None  # extra costs that are read in place
    dearer: tuple[Ints, Floats] | None = None  # or the few cells that have some, and their totals
    open_ends: bool = False

    def sparing(self, space: SpaceRecord, ends: Ints) -> "Obstacles":
        """The same for a query with these ends, so that it can go on to others."""
        if self.avoid is None or not self.open_ends:
            return self
        nodes = space.network.nodes_at
        avoid = self.avoid[~np.isin(nodes(self.avoid), nodes(ends))]
        return self._replace(avoid=avoid, open_ends=False)
