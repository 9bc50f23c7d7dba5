"""DIMACS shortest-path graphs (.gr): `p sp nodes arcs`, then `a tail head weight` lines."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._spaces.graph import Graph
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.records import LARGEST_EXACT, read_counts, read_records
from fastmap.formats.common.source import Source


def read(source: Source, *, directed: bool = True) -> Graph:
    """Read a graph. Without a `p` line, its nodes are the ids that its arcs name."""
    lines = source.lines(comments=("c", "C", "#"))
    first = next(lines, None)
    if first is None:
        raise ValueError("the file has no 'p' line and no arcs")
    number, fields = first[0], first[1].lower().split()
    size = count = None
    if fields[:2] == ["p", "sp"]:
        size, count = read_counts(number, fields[2:], "nodes arcs")
        check_limit("nodes", size)
        check_limit("edges", count)
    else:
        lines = chain([first], lines)

    arcs = read_records(_arc_fields(lines), "tail head weight", "edges")
    if count not in (None, len(arcs.lines)):
        raise LineError(number, f"{count} arcs are declared, but the file has {len(arcs.lines)}")
    low, high = (0, LARGEST_EXACT) if size is None else (1, size)
    tails, heads = (arcs.integers(column, "node", low, high) for column in (0, 1))
    weights = arcs.weights(2)
    nodes = None if size is None else np.arange(1, size + 1)
    return Graph.from_edges(tails, heads, weights, directed=directed, nodes=nodes)


def _arc_fields(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        if line[:2] not in ("a ", "a\t", "A ", "A\t"):
            cause = "expected 'p sp nodes arcs' once, then 'a tail head weight' lines"
            raise LineError(number, f"{cause}; found {quote(line)}")
        yield number, line[2:]
