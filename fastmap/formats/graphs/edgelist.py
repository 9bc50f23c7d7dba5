"""Edge lists: a row per edge, separated by commas, semicolons, tabs or spaces."""

from collections.abc import Sequence

import numpy as np

from fastmap._base.limits import check_limit, limits
from fastmap._spaces.graph import Graph
from fastmap.formats.common.advice import keywords
from fastmap.formats.common.decimals import parse_numbers
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.source import Source
from fastmap.formats.common.table import Table
from fastmap.formats.graphs.edge_columns import Columns, find_columns
from fastmap.formats.graphs.edges import EdgeCollector, Edges
from fastmap.formats.graphs.ids import typed_ids
from fastmap.formats.graphs.names import plain

_ONE_WAY = dict.fromkeys(("true", "t", "1", "yes", "y", "directed"), True)
_ONE_WAY |= dict.fromkeys(("false", "f", "0", "no", "n", "undirected"), False)
_MANY_NODES = 40


def read(
    file: Source,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    directed: bool | None = None,
    labels: str | None = None,
) -> Graph:
    """Read a graph, undirected unless the file or the caller says otherwise."""
    table = Table(file, delimiter, symbols=False)
    columns = find_columns(table, header, source, target, weight, numbered=file.suffix == ".cedge")
    if directed is not None:
        columns = columns._replace(direction=None)
    rows = _Rows(table, columns)
    weights = np.ones(len(rows.lines))
    if columns.weight is not None:
        weights = parse_numbers(rows.weights, rows.lines.__getitem__, table.delimiter, decimal)
    ids = typed_ids(list(rows.index), rows.line_of_node, file, labels)
    if source is None and len(ids) == 2 * len(weights) >= _MANY_NODES:
        ends = keywords(source=columns.tail, target=columns.head)
        advice = f"if the columns are right, confirm them with {ends}"
        file.warn(f"no two edges share a node, so this may be a table of nodes; {advice}")

    edges = rows.edges(weights)
    if columns.direction is not None:
        edges, directed = rows.as_marked(edges)
    elif directed is None:
        directed = _said_to_be_directed(table, columns)
        if not directed:
            _check_both_ways_agree(edges, rows.lines)
    return Graph.from_edges(ids[edges.tails], ids[edges.heads], edges.weights, directed=directed)


class _Rows(EdgeCollector):
    """The chosen fields of every row."""

    def __init__(self, table: Table, columns: Columns) -> None:
        super().__init__()
        self.weights: list[str] = []
        names, header_line, tail, head, weight, direction = columns
        width, most = len(names), limits.edges
        # Spaces cannot mark an empty field, so a short row would shift its columns.
        may_be_short = table.delimiter != " "
        for line, fields in table.rows():
            if line <= header_line or (header_line and fields == names):
                continue
            if len(fields) != width:
                if len(fields) > width or not may_be_short:
                    raise LineError(line, f"expected {width} fields, found {len(fields)}")
                fields += [""] * (width - len(fields))
            if not (fields[tail] and fields[head]):
                raise LineError(line, "this edge lacks a node")
            self.ends.append(self.index[fields[tail]])
            self.ends.append(self.index[fields[head]])
            self.lines.append(line)
            if weight is not None:
                if not fields[weight]:
                    cause = f"the weight in the column {quote(names[weight])} is empty"
                    if (count := table.count_fields(line)) < width:
                        cause = f"expected {width} fields, found {count}, so {cause}"
                    raise LineError(line, f"{cause}: fill it in, or pass weight='none'")
                self.weights.append(fields[weight])
            if direction is not None:
                self.one_way.append(_is_one_way(fields[direction], names[direction], line))
            if len(self.lines) > most:
                check_limit("edges", len(self.lines))
        if not self.lines:
            raise ValueError("the file has no edges")


def _is_one_way(text: str, column: str, line: int) -> bool:
    if not text:
        return plain(column) != "oneway"  # a link is directed, and a street two-way, unless marked
    if text.lower() not in _ONE_WAY:
        cause = f"{quote(column)} is {quote(text)}, neither true nor false"
        raise LineError(line, f"{cause}; directed= overrides the column")
    return _ONE_WAY[text.lower()]


def _said_to_be_directed(table: Table, columns: Columns) -> bool:
    """Whether the file has the header of a GMNS link table or the comment of SNAP or KONECT."""
    marked = any(text.lower().startswith(("directed", "asym ")) for text in table.comments())
    return marked or {"linkid", "fromnodeid"} <= set(map(plain, columns.names))


def _check_both_ways_agree(edges: Edges, lines: Sequence[int]) -> None:
    there, back = edges.weights_both_ways()
    differs = (there != back) & ~np.isnan(back)
    if differs.any():
        edge = int(differs.argmax())
        raise LineError(
            lines[edge],
            f"this edge weighs {there[edge]} but its reverse {back[edge]}: "
            "pass directed=True, or directed=False to keep the lighter",
        )
