"""The fences that lines make: one wherever a line passes between two neighbours' centres.

In the coordinates of `Movement.unshifted`, centres are whole numbers and neighbours lie along
straight tracks: two families of them on squares, and three on hexagons.
"""

import numpy as np

from fastmap._base.arrays import ranges
from fastmap._base.types import Array, Floats, Mask
from fastmap.formats.tiled.cover import NUDGE
from fastmap.formats.tiled.layout import Layout

# Each takes a point to the number of its track and its place along that.
_FAMILIES = np.array([[(1, 0), (0, 1)], [(0, 1), (1, 0)], [(1, 1), (1, 0)]])


def fences_along(lines: list[Floats], layout: Layout) -> tuple[Array, Mask]:
    """The pairs of cells that the lines part, and whether each line crosses any track."""
    movement = layout.movement
    points = (np.concatenate(lines) - 0.5 - NUDGE)[:, ::-1]
    if movement.hex:
        points[:, movement.hex_axis] /= layout.frame.pitch
        points[:, 1 - movement.hex_axis] -= points[:, movement.hex_axis] / 2
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    starts = np.flatnonzero(owners[:-1] == owners[1:])

    crosses, found = np.zeros(len(lines), np.bool_), []
    for family in _FAMILIES[: 3 if movement.hex else 2]:
        tracked = points @ family
        segments, steps = _crossings(tracked[starts], tracked[starts + 1], sum(layout.shape))
        crosses[owners[starts[segments]]] = True
        pairs = np.stack([steps, steps + np.array([0, 1])], 1) @ np.linalg.inv(family)
        pairs = np.clip(pairs.round(), -(2**40), 2**40).astype(np.int64)
        pairs += pairs - movement.unshifted(pairs)  # back to the grid's rows and columns
        found.append(pairs[((pairs >= 0) & (pairs < layout.shape)).all(axis=(1, 2))])
    return np.unique(np.concatenate(found), axis=0), crosses


def _crossings(starts: Floats, ends: Floats, reach: int) -> tuple[Array, Floats]:
    """For each crossing of a track within reach: the segment, and the centre just before it."""
    low, high = np.ceil(np.clip(np.sort([starts[:, 0], ends[:, 0]], axis=0), -reach, reach))
    counts = (high - low).astype(np.int64)
    segments = np.repeat(np.arange(len(counts)), counts)
    tracks = ranges(low, counts)
    start, span = starts[segments].T, (ends - starts)[segments].T
    places = start[1] + (tracks - start[0]) / span[0] * span[1]
    return segments, np.column_stack([tracks, np.floor(places)])
