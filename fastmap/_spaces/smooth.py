"""Straightening a grid path: drop the waypoints that a clear and no dearer line makes needless.

A line from one cell centre to another crosses its i-th boundary on an axis with gap n at time
(2i + 1) / 2n. Integer arithmetic on those times tells exactly which cells and corners it meets.

A line costs the integral of cell cost along it, as a single "mean" step does. Under "enter" it must
be no dearer than its stretch of the path in that sense, and also when the part inside its first
cell is charged as its last cell, which is what a single "enter" step costs.
"""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from fastmap._base.types import Array, Floats, Mask, Nodes
from fastmap._core import Router
from fastmap._spaces.grid_record import GridRecord

REACH = 4  # in one round, a line may replace this many legs
ROUNDING = 1 + 1e-12  # lets a line tie with steps that cost the same
BATCH = 2**13  # crossings traced at once; few enough to stay in the processor's cache

Line = tuple[int, int]  # two positions in the path


def smooth(grid: GridRecord, path: Nodes) -> Array:
    if grid.movement.hex:
        raise ValueError("smooth does not apply to a hex grid; path.waypoints gives its turns")
    cells = grid.places(path)
    route = Route(grid, cells)
    if len(cells) < 3:
        return cells
    kept = np.flatnonzero(np.r_[True, np.diff(route.legs), True]).tolist()
    lengths = route.shortcuts([(0, len(cells) - 1)])
    if lengths[0, len(cells) - 1] < np.inf:
        return cells[[0, -1]]

    def thinned(stops: list[int]) -> list[int]:
        while True:
            lines = [(a, b) for i, a in enumerate(stops) for b in stops[i + 1 : i + 1 + REACH]]
            lengths.update(route.shortcuts([line for line in lines if line not in lengths]))
            fewer = _fewest(stops, lines, lengths)
            if len(fewer) == len(stops):
                return stops
            stops = fewer

    kept = thinned(kept)
    # A path often passes an obstacle between two turns, so the best place to turn may lie there.
    return cells[thinned(sorted({*kept, *((a + b) // 2 for a, b in pairwise(kept))}))]


def _fewest(kept: list[int], lines: list[Line], lengths: dict[Line, float]) -> list[int]:
    """The chain of the fewest usable lines from first to last, and the shortest of equals."""
    best = {kept[0]: (0, 0.0, kept[0])}
    for (a, b), length in zip(lines, map(lengths.__getitem__, lines), strict=True):
        if length < np.inf and a in best:
            offer = (best[a][0] + 1, best[a][1] + length, a)
            if b not in best or offer < best[b]:
                best[b] = offer
    chain = [kept[-1]]
    while chain[-1] != kept[0]:
        chain.append(best[chain[-1]][2])
    return chain[::-1]


class Route:
    """A legal path that can judge lines between its cells. Arrays of cells are axes by cells."""

    def __init__(self, grid: GridRecord, cells: Array) -> None:
        self.movement, self.costs = grid.movement, grid.network.costs
        self.router = Router(grid, grid.network)
        self.cells = np.array(cells.T, np.int64, order="C")
        self.steps = np.diff(self.cells)
        self._check()
        self.legs = np.r_[0, np.cumsum(np.diff(self.steps).any(axis=0))]  # turns before each step
        if self.costs is not None:
            own = self.costs[self._nodes(self.cells)]
            self.unit = own.max()  # keeps sums of huge or tiny costs in range
            self.own = own / self.unit
            lengths = np.linalg.norm(self.steps, axis=0)
            # A spare item lets `reduceat` end a stretch at the last cell.
            self.by_mean = np.r_[lengths * (self.own[:-1] + self.own[1:]) / 2, 0]
            self.by_entry = np.r_[lengths * self.own[1:], 0]

    def shortcuts(self, lines: list[Line]) -> dict[Line, float]:
        """Each line's length, or inf if it cannot replace its stretch of the path."""
        firsts, lasts = np.array(lines, np.int64).reshape(-1, 2).T
        gaps = self.cells[:, lasts] - self.cells[:, firsts]
        lengths = np.linalg.norm(gaps, axis=0)
        # A straight run is its own line, whatever the rounding.
        doubtful = np.flatnonzero(self.legs[firsts] != self.legs[lasts - 1])
        for batch in _batches(doubtful, abs(gaps[:, doubtful]).sum(axis=0)):
            lengths[batch[~self._usable(firsts[batch], lasts[batch])]] = np.inf
        return dict(zip(lines, lengths.tolist(), strict=True))

    def _check(self) -> None:
        if self.cells.size == 0:
            raise ValueError("a path has at least one cell")
        walls = self._nodes(self.cells) < 0
        if walls.any():
            raise ValueError(f"the path crosses a wall at {self._cell(walls.argmax())}")
        changed = np.count_nonzero(self.steps, axis=0)
        legal = (abs(self.steps).max(axis=0) == 1) & (changed <= self.movement.axes)
        cause = f"is not a step of a {self.movement.connectivity}-connected grid"
        if legal.all():
            legal = self._passable(self.cells[:, :-1], self.steps)
            cause = f"cuts a corner that cut_corners={self.movement.cut_corners!r} forbids"
        if not legal.all():
            at = legal.argmin()
            raise ValueError(f"going from {self._cell(at)} to {self._cell(at + 1)} {cause}")

    def _cell(self, position: np.intp) -> tuple[int, ...]:
        return tuple(self.cells[:, position].tolist())

    def _nodes(self, cells: Array) -> Array:
        """Each cell's node number, or -1 for a wall."""
        nodes: Array = self.router.numbers(np.array(cells.T, np.int32, order="C"))
        return nodes

    def _passable(self, cells: Array, steps: Array) -> Mask:
        """Whether the cells beside each step let it through."""
        changed = np.count_nonzero(steps, axis=0)
        passable = np.ones(len(changed), bool)
        (at,) = np.nonzero(changed > 1)
        cells, steps, changed = cells[:, at], steps[:, at], changed[at]
        every, some = np.ones(len(at), bool), np.zeros(len(at), bool)
        for axes in list(product((0, 1), repeat=len(cells)))[1:-1]:
            part = steps * np.array(axes)[:, np.newaxis]
            is_open = self._nodes(cells + part) >= 0
            every &= is_open
            some |= is_open & (np.count_nonzero(part, axis=0) % changed > 0)
        rules = {"never": every, "one-open": some, "always": np.ones_like(some)}
        allowed = rules[self.movement.cut_corners]
        # Where the grid has no such step at all, only a corner with no wall may be crossed.
        passable[at] = np.where(changed <= self.movement.axes, allowed, every)
        return passable

    def _usable(self, firsts: Array, lasts: Array) -> Mask:
        origins = self.cells[:, firsts]
        gaps = self.cells[:, lasts] - origins
        line, before, after, times = _crossings(abs(gaps))
        signs, origins = np.sign(gaps).take(line, 1), origins.take(line, 1)
        nodes = self._nodes(origins + signs * after)
        usable = np.ones(len(firsts), bool)
        usable[line[nodes < 0]] = False
        (at,) = np.nonzero(((after - before).sum(axis=0) > 1) & usable[line])
        left, steps = origins[:, at] + signs[:, at] * before[:, at], (after - before)[:, at]
        usable[line[at[~self._passable(left, signs[:, at] * steps)]]] = False
        if self.costs is None:
            return usable

        with np.errstate(divide="ignore", over="ignore"):
            exits = ((after + 0.5) / abs(gaps).take(line, 1)).min(axis=0, initial=1)
            inside = (exits - times) * (self.costs[nodes] / self.unit)
            beyond_first = np.bincount(line, inside, len(firsts))
            in_first = 0.5 / abs(gaps).max(axis=0, initial=1)
            lengths, stretches = np.linalg.norm(gaps, axis=0), np.stack([firsts, lasts], 1).ravel()
            # Under "enter", a line must also pay if its first cell is charged as its last.
            models = [(firsts, self.by_mean), (lasts, self.by_entry)]
            for charged, by_step in models[: 1 + (self.movement.step_cost == "enter")]:
                cost = lengths * (in_first * self.own[charged] + beyond_first)
                usable &= cost <= np.add.reduceat(by_step, stretches)[::2] * ROUNDING
        return usable


def _batches(items: Array, sizes: Array) -> Iterator[Array]:
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // BATCH)) + 1
    return filter(len, np.split(items, cuts))


def _crossings(gaps: Array) -> tuple[Array, Array, Array, Floats]:
    """Each passage from cell to cell of lines from the origin to `gaps`, which are not negative.

    Returns the line's index, the cell before, the cell after and the time from 0 to 1.
    """
    counts = gaps.ravel()
    axis, line = (np.repeat(index.ravel(), counts) for index in np.indices(gaps.shape))
    odd = 2 * (np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts)) + 1
    own = np.repeat(counts, counts)
    after, beyond = np.divmod(odd * gaps.take(line, 1) + own, 2 * own)
    crossed = beyond == 0
    # A corner is met once by each of its axes. Keep the first.
    earlier = np.arange(len(gaps))[:, np.newaxis] < axis
    (at,) = np.nonzero(~(crossed & earlier).any(axis=0))
    after = after.take(at, 1)
    return line[at], after - crossed.take(at, 1), after, odd[at] / (2 * own[at])
