"""Is this text a grid or an edge list? Only what cannot sensibly be the other is decided."""

import re
from typing import Any

from fastmap._spaces.grid_record import GRID_OPTIONS
from fastmap.formats.common.source import Source
from fastmap.formats.common.table import SAMPLE_ROWS, Table, is_number
from fastmap.formats.graphs.edge_columns import header_of
from fastmap.formats.grids.drawing import is_drawn
from fastmap.formats.grids.textgrid import SYMBOLS, is_heading


def grid_or_edges(source: Source, options: dict[str, Any]) -> str:
    """The format of a text file that has no signature and no telling suffix."""
    if options.keys() & {"source", "target", "weight", "directed", "labels"}:
        return "edges"
    delimiter = options.get("delimiter")
    if is_drawn(source, delimiter):
        return "grid"
    table = Table(source, delimiter, symbols=True)
    if header_of(table):
        return "edges"
    if options.keys() & {"walls", *GRID_OPTIONS}:
        return "grid"

    named = options.get("header", is_heading(table.sample[0]))
    rows = [row.fields for row in table.sample[1 if named else 0 :]] or [table.sample[0].fields]
    rows_named = not table.sample[0].fields[0]  # an empty corner above the names of rows
    width = max(map(len, rows))
    cells = {text.lower() for row in rows for text in row}
    if all(len(row) >= 2 for row in rows) and _begins_with_nodes(rows, width):
        if width <= 3:
            return "edges"
    elif _is_adjacency([row[1:] for row in rows] if named and rows_named else rows):
        raise ValueError(
            "this symmetric table with a zero diagonal may be a graph's matrix: pass "
            "format='grid' if it is a grid, or else give the matrix to Graph.from_scipy"
        )
    elif _only_cells(cells, len(rows)) or (width not in (2, 3, 4) and (rows_named or not named)):
        return "grid"
    cause = f"this table of {width} columns may be a grid or an edge list"
    raise ValueError(f"{cause}: pass format='grid' or format='edges'")


def _only_cells(cells: set[str], height: int) -> bool:
    """Whether the table holds drawn symbols, or a mask with more rows than two nodes need."""
    if cells & {"#", ".", "@", "█"}:
        return True
    return height > 2 and all(
        text in SYMBOLS or re.fullmatch(r"[01]([.,]0*)?", text) for text in cells
    )


def _begins_with_nodes(rows: list[list[str]], width: int) -> bool:
    """Whether the first two columns hold names, or many distinct whole numbers in a tall table."""
    ends = {text for row in rows for text in row[:2]} - {""}
    names = [text for text in ends if not is_number(text) and text.lower() not in SYMBOLS]
    if names:
        weighted = all(len(row) == 3 and is_number(row[2]) for row in rows)
        return not any(map(is_number, ends)) and (weighted or 2 * len(names) > len(rows) > width)
    return len(rows) >= 12 * width and len(ends) >= 20 and all(map(str.isdecimal, ends))


def _is_adjacency(rows: list[list[str]]) -> bool:
    size = len(rows)
    if size == SAMPLE_ROWS:  # of a larger table, only the corner is seen
        rows = [row[:size] for row in rows]
    if size < 3 or any(len(row) != size for row in rows) or len(set().union(*rows)) < 2:
        return False
    zero_diagonal = all(re.fullmatch(r"0([.,]0*(e\+00)?)?", rows[i][i]) for i in range(size))
    return zero_diagonal and rows == [list(column) for column in zip(*rows, strict=True)]
