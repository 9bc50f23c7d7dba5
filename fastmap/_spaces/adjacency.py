"""Adjacency arrays from lists of arcs, their edited copies, and their state."""

import numpy as np

from fastmap._base.arrays import ranges
from fastmap._base.state import Field, State, usable
from fastmap._base.types import Array, Floats, Ints
from fastmap._kernels.graph.adjacency import Adjacency, PatchedAdjacency

ARRAYS = ("first", "heads", "weights")


def offsets(sorted_tails: Array, size: int) -> Array:
    """Where each node's arcs start, and where the last one's end."""
    if len(sorted_tails) >= 2**32:
        raise ValueError(f"no graph can have more than {2**32 - 1:,} arcs")
    first = np.zeros(size + 1, np.uint32)
    first[1:] = np.bincount(sorted_tails, minlength=size).cumsum()
    return first


def from_arcs(size: int, tails: Ints, heads: Ints, weights: Floats) -> Adjacency:
    """Keeps the lightest of parallel arcs, and drops loops and infinite arcs."""
    useful = (tails != heads) & (weights < np.inf)
    keys = tails[useful].astype(np.int64) * size + heads[useful].astype(np.int64)
    order = np.argsort(keys)
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    lightest = np.minimum.reduceat(weights[useful][order], starts)
    kept_tails, kept_heads = np.divmod(keys[starts], max(size, 1))
    return Adjacency(offsets(kept_tails, size), kept_heads.astype(np.int32), lightest)


def from_edges(size: int, tails: Ints, heads: Ints, weights: Floats) -> Adjacency:
    """The same, with an arc each way."""
    return from_arcs(size, np.r_[tails, heads], np.r_[heads, tails], np.r_[weights, weights])


def without_parallels(graph: Adjacency) -> Adjacency:
    return from_arcs(graph.size, graph.tails(), graph.heads, graph.weights)


def both_ways(graph: Adjacency) -> Adjacency:
    """Each edge at the lighter of its directions."""
    return from_edges(graph.size, graph.tails(), graph.heads, graph.weights)


def reverse(graph: Adjacency) -> Adjacency:
    return from_arcs(graph.size, graph.heads, graph.tails(), graph.weights)


def last_of_each(tails: Array, heads: Array, size: int) -> Array:
    """The index of the last mention of each arc, in order of tail and head."""
    keys = tails.astype(np.int64) * size + heads
    return len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1]


def patched(graph: Adjacency, arcs: Ints, weights: Floats) -> PatchedAdjacency:
    """The graph with new weights for some arcs. Only the lists of their tails are copied."""
    nodes = np.unique(arcs[:, 0])
    parts: list[tuple[Array, ...]] = []
    if isinstance(graph, PatchedAdjacency):
        parts.append((graph.patched[graph.patch.tails()], graph.patch.heads, graph.patch.weights))
        fresh, nodes = np.setdiff1d(nodes, graph.patched), np.union1d(nodes, graph.patched)
        graph = graph.intact
    else:
        fresh = nodes
    begins = graph.first[fresh].astype(np.int64)
    counts = graph.first[fresh + 1] - begins
    own = ranges(begins, counts)
    parts += [(np.repeat(fresh, counts), graph.heads[own], graph.weights[own]), (*arcs.T, weights)]
    tails, heads, weights = map(np.concatenate, zip(*parts, strict=True))
    kept = last_of_each(tails, heads, graph.size)
    kept = kept[weights[kept] < np.inf]
    first = offsets(np.searchsorted(nodes, tails[kept]), len(nodes))
    return PatchedAdjacency(graph, nodes, Adjacency(first, heads[kept], weights[kept], graph.size))


def equal(a: Adjacency, b: Adjacency) -> bool:
    return all(np.array_equal(getattr(a, name), getattr(b, name)) for name in ARRAYS)


def describe(graph: Adjacency) -> State:
    return {name: getattr(graph, name) for name in ARRAYS}


def check(arcs: Field, size: int) -> int:
    """Returns the number of arcs."""
    arcs["first"].array("uint32", size + 1)
    count = len(arcs["heads"].array("int32", None))
    arcs["weights"].array("float64", count)
    return count


def restore(state: State) -> Adjacency:
    first, heads, weights = (usable(state[name]) for name in ARRAYS)
    return Adjacency(first, heads, weights)
