"""Matrix Market files (.mtx) as adjacency matrices. Nodes count from 1, as in the file."""

from collections.abc import Iterator

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._spaces.graph import Graph
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.records import read_counts, read_records
from fastmap.formats.common.source import Source
from fastmap.formats.graphs.edges import Edges


def read(source: Source, *, directed: bool | None = None) -> Graph:
    """Read a square matrix: by default a directed graph only if it is not symmetric."""
    layout, field, symmetry = _read_banner(source)
    symmetric = symmetry == "symmetric"
    lines = source.lines(comments=("%", "#"))
    number, line = next(lines, (1, ""))
    names = "rows columns entries" if layout == "coordinate" else "rows columns"
    size, columns, *declared = read_counts(number, line.split(), names)
    if size != columns:
        raise LineError(number, f"a graph's matrix is square, but this is {size} by {columns}")
    check_limit("nodes", size)
    dense = size * (size + 1) // 2 if symmetric else size * size
    count = declared[0] if declared else dense
    check_limit("edges", count)

    fields = "value" if layout == "array" else "row column" + " value" * (field != "pattern")
    edges = _read_entries(lines, fields, size, count, symmetric)
    if symmetric and directed:
        edges = edges.mirrored()
    elif directed is None:
        directed = not symmetric and not np.array_equal(*edges.weights_both_ways())
    return Graph.from_edges(*edges, directed=directed, nodes=np.arange(1, size + 1))


def _read_banner(source: Source) -> list[str]:
    number, line = next(source.lines(comments=("#",)), (1, ""))
    words = line.lower().lstrip("%").split()
    if len(words) != 5 or words[:2] != ["matrixmarket", "matrix"]:
        cause = f"expected '%%MatrixMarket matrix LAYOUT FIELD SYMMETRY', found {quote(line)}"
        raise LineError(number, cause)
    choices = (
        ("coordinate", "array"),
        ("real", "double", "integer", "unsigned-integer", "pattern"),
        ("general", "symmetric"),
    )
    for word, allowed in zip(words[2:], choices, strict=True):
        if word not in allowed:
            raise LineError(
                number, f"a graph's matrix is {' or '.join(allowed)}, not {quote(word)}"
            )
    return words[2:]


def _read_entries(
    lines: Iterator[tuple[int, str]], fields: str, size: int, count: int, symmetric: bool
) -> Edges:
    entries = read_records(lines, fields, "edges")
    if len(entries.lines) != count:
        raise ValueError(f"{count} entries are declared, but the file has {len(entries.lines)}")
    weights = entries.weights(-1) if "value" in fields else np.ones(count)
    if "row" in fields:
        rows, columns = entries.integers(0, "row", 1, size), entries.integers(1, "column", 1, size)
        return Edges(rows, columns, weights)
    # A dense matrix runs down its columns, and has only 0 with which to say "no edge".
    columns, rows = np.triu_indices(size) if symmetric else np.divmod(np.arange(count), size)
    edge = weights != 0
    return Edges(rows[edge] + 1, columns[edge] + 1, weights[edge])
