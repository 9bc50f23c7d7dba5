"""All that decides what a crowd does next. Each change makes a new roster, so errors spoil none."""

from typing import NamedTuple

import numpy as np

from fastmap._base.types import Array, Ints


class Roster(NamedTuple):
    ids: Array  # in increasing order
    positions: Ints  # the network's nodes
    goals: Ints
    order: Ints  # of priority, as indices into those arrays
    next_id: int
    random: int  # the state of the kernel's random numbers

    @classmethod
    def empty(cls, random: int) -> "Roster":
        none = np.empty(0, np.int32)
        return cls(np.empty(0, np.int64), none, none, none, 0, random)

    @property
    def nbytes(self) -> int:
        return self.ids.nbytes + self.positions.nbytes + self.goals.nbytes + self.order.nbytes

    def added(self, starts: Ints, goals: Ints) -> "Roster":
        """New agents have the lowest priority."""
        new = np.arange(len(starts), dtype=np.int32)
        return self._replace(
            ids=np.concatenate([self.ids, self.next_id + new.astype(np.int64)]),
            positions=np.concatenate([self.positions, starts]),
            goals=np.concatenate([self.goals, goals]),
            order=np.concatenate([self.order, new + len(self.ids)]),
            next_id=self.next_id + len(starts),
        )

    def sent(self, indices: Array, goals: Ints) -> "Roster":
        every = self.goals.copy()
        every[indices] = goals
        return self._replace(goals=every)

    def without(self, indices: Array) -> "Roster":
        kept = np.ones(len(self.ids), bool)
        kept[indices] = False
        new_index = (kept.cumsum() - 1).astype(np.int32)
        return self._replace(
            ids=self.ids[kept],
            positions=self.positions[kept],
            goals=self.goals[kept],
            order=new_index[self.order[kept[self.order]]],
        )
