"""Cells, points and node ids, read from the command line and written for it."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fastmap import Grid, NavMesh, zero
from fastmap._base.facades import record_of
from fastmap._base.types import Node, Nodes
from fastmap._spaces.grid import grid_record
from fastmap._spaces.mesh import mesh_record
from fastmap._spaces.space import ByKind, Space


def node_text(space: Space, node: Node) -> str:
    """A node as --start takes it. Text is quoted, so that it cannot pass for a number."""
    return ",".join(map(str, node)) if record_of(space).has_coordinates else repr(node)


def parse_node(space: Space, option: str, text: str) -> Node:
    try:
        return _PARSERS[record_of(space).kind](space, text)
    except (IndexError, ValueError) as error:
        raise ValueError(f"{option}: {error}") from None


def check_nodes(space: Space, nodes: Nodes) -> None:
    """Raise the library's error for the first that is not in the space, with no preprocessing."""
    heuristic = zero(space)
    for node in nodes:
        heuristic.estimate(node, node)


def _cell(grid: Grid, text: str) -> tuple[int, ...]:
    parts = text.strip().removeprefix("(").removesuffix(")").split(",")
    if not all(re.fullmatch(r"\s*-?[0-9]+\s*", part) for part in parts):
        raise ValueError(f"a cell is {grid_record(grid).axis_order} in integers, not {text!r}")
    cell = tuple(map(int, parts))
    check_nodes(grid, [cell])
    return cell


def _point(space: NavMesh, text: str) -> tuple[float, ...]:
    mesh = mesh_record(space)
    try:
        point = tuple(map(float, text.strip().removeprefix("(").removesuffix(")").split(",")))
    except ValueError:
        raise ValueError(f"a point is {mesh.axis_order} in numbers, not {text!r}") from None
    return tuple(mesh.point(point))


def _node_id(graph: Space, text: str) -> Node:
    """The id that is written so. 007 is never the number 7, and '7' in quotes is always text."""
    for node in [int(text), text] if re.fullmatch(r"0|-?[1-9][0-9]{0,999}", text) else [text]:
        with suppress(KeyError):
            check_nodes(graph, [node])
            return node
    if graph.nodes.dtype == object:
        for node in graph.nodes.tolist():
            if text == repr(node) or (isinstance(node, tuple) and text == ",".join(map(str, node))):
                return node
    examples = ", ".join(map(repr, graph.nodes[:3].tolist())) or "none"
    raise ValueError(f"{text!r} is not a node of the graph, whose first ids are {examples}")


_PARSERS: ByKind[Callable[[Any, str], Node]] = ByKind(grid=_cell, graph=_node_id, mesh=_point)
