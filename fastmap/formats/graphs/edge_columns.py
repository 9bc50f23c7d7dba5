"""Which columns of an edge list hold the tails, heads, weights and directions."""

import re
from typing import NamedTuple

from fastmap.formats.common.problems import LineError, listing
from fastmap.formats.common.table import Table, is_number
from fastmap.formats.graphs.names import find_name, guess_weight, is_id, plain

_END_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("u", "v"),
    ("tail", "head"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("init", "term"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("id1", "id2"),
]
_COORDINATES = [
    *({"lat", name} for name in ("lon", "lng", "long")),
    {"latitude", "longitude"},
    {"easting", "northing"},
]


class Columns(NamedTuple):
    """Positions in a row. Edges begin below `header_line`, which is 0 if there is no header."""

    names: list[str]
    header_line: int
    tail: int
    head: int
    weight: int | None
    direction: int | None


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns of tails and heads, if they have customary names."""
    stems = list(map(_stem, names))
    for tail, head in _END_NAMES:
        if stems.count(tail) == 1 == stems.count(head):
            return stems.index(tail), stems.index(head)
    return None


def _stem(name: str) -> str:
    return re.sub(r"(?<=.)(node|vertex)?(id)?$", "", plain(name), count=1)


def header_of(table: Table, chosen: tuple[str | None, ...] = ()) -> tuple[list[str], int] | None:
    """The row, or the last comment, that has customary or `chosen` names, and its line."""
    wanted = {plain(name) for name in chosen if name and not name.isdecimal()} - {"none"}
    first = table.sample[0]
    candidates: list[tuple[list[str], int]] = []
    if comments := table.comments():
        fields = [name.strip() for name in table.split(comments[-1])]
        if len(fields) == len(first.fields) and not _named_ends(first.fields):
            candidates.append((fields, 0))
    # Notes of several cells may stand above the header, but a row of edges may not.
    for row in table.sample[:10]:
        candidates.append((row.fields, row.line))
        prose = not any(map(is_number, row.fields)) and " " in "".join(row.fields)
        if len(row.fields) >= len(table.sample[-1].fields) and not prose:
            break
    for names, line in candidates:
        if wanted and wanted <= set(map(plain, names)):
            return names, line
        if (ends := _named_ends(names)) and not _is_edge(names, ends, table):
            return names, line
    return None


def _is_edge(names: list[str], ends: tuple[int, int], table: Table) -> bool:
    """Whether words like 'start' and 'end' are nodes, since they have a weight or come again."""
    if ends != (0, 1) or len(names) > 3:
        return False
    others = (row.fields[:2] for row in table.sample if row.fields != names)
    return is_number(names[-1]) or any(set(pair) & set(names[:2]) for pair in others)


def find_columns(
    table: Table,
    header: bool | None,
    source: str | None,
    target: str | None,
    weight: str | None,
    numbered: bool,
) -> Columns:
    """Settle the columns. `numbered` says that a file without a header begins with edge ids."""
    if (source is None) != (target is None):
        raise ValueError("source= and target= must be given together")
    first = table.sample[0]
    found = None if header is False else header_of(table, (source, target, weight))
    if found is None and (header or (header is None and _starts_with_names(table))):
        found = first.fields, first.line
    names, header_line = found or ([str(index) for index in range(len(first.fields))], 0)

    positional = False
    if source is not None and target is not None:
        tail, head = _position(source, names), _position(target, names)
    elif ends := _named_ends(names):
        tail, head = ends
    elif found and _names_coordinates(names):
        cause = f"the columns {listing(names)} hold the places of nodes, not edges"
        raise LineError(first.line, f"{cause}; if two are edges' ends, pass source= and target=")
    elif len(names) in (2, 3, 4 if numbered else 0) and not (found and _half_named(names)):
        tail, head = (1, 2) if len(names) == 4 else (0, 1)
        positional = True
    else:
        cause = "choose the columns of the edges' ends with source= and target="
        raise LineError(first.line, f"{cause}; the columns are {listing(names)}")
    if tail == head:
        raise ValueError("source= and target= are the same column")

    body = [row.fields for row in table.sample if row.line > header_line]
    direction = _direction_column(names, body)
    others = [index for index in range(len(names)) if index not in (tail, head, direction)]
    if weight is not None:
        cost = None if weight == "none" else _position(weight, names)
    elif (positional and others) or (not found and len(others) == 1):
        cost = others[-1]
    else:
        cost = _weight_column(names, others, body)
    if cost in (tail, head):
        raise ValueError("the column of weights is also one of the edges' ends")
    return Columns(names, header_line, tail, head, cost, direction)


def _names_coordinates(names: list[str]) -> bool:
    """Whether a header is that of a table of nodes. A first x and y may be an edge's ends."""
    axes = [re.sub(r"^(node|pos)|(coord|coordinate|pos)$", "", plain(name)) for name in names]
    return any(pair <= set(axes) for pair in _COORDINATES) or {"x", "y"} <= set(axes[1:])


def _half_named(names: list[str]) -> bool:
    """Whether a header names one end of the edges, so that the other may be missing."""
    return any(_stem(name) in pair for name in names for pair in _END_NAMES)


def _starts_with_names(table: Table) -> bool:
    """Whether the first row is a header of unfamiliar names."""
    first, *body = table.sample
    if not body or is_number(first.fields[0]):
        return False
    if any(map(is_number, first.fields)):
        doubtful, other = all(is_number(row.fields[0]) for row in body), "a heading"
    else:
        columns = zip(*(row.fields for row in body if row.fields != first.fields), strict=False)
        if any(all(map(is_number, column)) for column in columns):
            return True
        # Of text alone, the row is surely an edge only if one of its nodes comes again.
        doubtful = not any(set(first.fields[:2]) & set(row.fields[:2]) for row in body)
        other = "names of columns"
    if doubtful:
        cause = f"{listing(first.fields)} may be {other} or an edge"
        raise LineError(first.line, f"{cause}: pass header=True or header=False")
    return False


def _position(name: str, names: list[str]) -> int:
    if (index := find_name(name, names)) is not None:
        return index
    if name.isdecimal() and int(name) < len(names):
        return int(name)
    raise ValueError(f"there is no column {name!r}; the columns are {listing(names)}")


def _direction_column(names: list[str], body: list[list[str]]) -> int | None:
    for index, name in enumerate(map(plain, names)):
        column = (row[index] for row in body if index < len(row))
        # Gephi calls it Type.
        said = name == "type" and any("directed" in text.lower() for text in column)
        if said or name in ("directed", "oneway"):
            return index
    return None


def _weight_column(names: list[str], others: list[int], body: list[list[str]]) -> int | None:
    numeric = [
        names[index]
        for index in others
        if not is_id(names[index])
        and any(index < len(row) and re.search(r"\d", row[index][:4]) for row in body)
    ]
    choice = guess_weight([names[index] for index in others], numeric)
    return None if choice is None else others[choice]
