"""Pictures of paths, plans, searches and embeddings. They need the `plot` extra.

Each function draws on `ax`, or on a new figure, and returns the Matplotlib Axes. Hex grids are
drawn as hexagons, a 3-D grid is seen along its shortest axis, a mesh from above, and a graph is
laid out by its own distances. Fences are dark lines, ledges are orange with a tooth that points
down them, and portals are purple arrows.
"""

from typing import TYPE_CHECKING, cast

import numpy as np

from fastmap._base.extras import require
from fastmap._base.facades import record_of
from fastmap._base.types import Array, Node, Nodes
from fastmap._canvas import canvas_for, dot_size, draw_route, draw_routes, mark_ends, name_nodes
from fastmap._heuristics.embedding import embed
from fastmap._heuristics.heuristic import Heuristic, heuristic_record
from fastmap._kernels.paths.path import Path
from fastmap._spaces.facades import space_facade
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.space import Space, space_record
from fastmap.finder import PathFinder

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["embedding", "expansions", "joint_paths", "path"]

_EXPANDED = "#4ba3e3"


def path(space: Space | PathFinder, path: Path | Nodes | None, ax: "Axes | None" = None) -> "Axes":
    """Draw a path on its space, from a dot to a star.

    The path may be any sequence of nodes, such as smoothed waypoints, or None for the space alone.
    """
    record = space_record(space.space if isinstance(space, PathFinder) else space)
    places = record.places([] if path is None else _nodes_of(path))
    ax = _axes(ax)
    canvas = canvas_for(record, ax)
    canvas.draw()
    draw_route(canvas, places)
    mark_ends(canvas, places)
    if isinstance(path, Path):
        ax.set_title(f"cost {path.cost:,.6g}" + ("" if path.complete else ", incomplete"))
    return ax


def joint_paths(space: Space | PathFinder, plan: Array | None, ax: "Axes | None" = None) -> "Axes":
    """Draw a plan of `PathFinder.joint_paths`: each agent in a colour, from a dot to a star.

    None draws the space alone.
    """
    record = space_record(space.space if isinstance(space, PathFinder) else space)
    routes = [record.places(list(row)) for row in ([] if plan is None else plan)]
    ax = _axes(ax)
    canvas = canvas_for(record, ax)
    canvas.draw()
    draw_routes(canvas, [route for route in routes if len(route)])
    ticks = max(map(len, routes), default=1) - 1
    ax.set_title("no plan" if plan is None else f"{len(routes):,} agents, {ticks:,} ticks")
    return ax


def expansions(finder: PathFinder, start: Node, goal: Node, ax: "Axes | None" = None) -> "Axes":
    """Draw the nodes that a query expands, under the path that it finds."""
    if not isinstance(finder, PathFinder):
        raise TypeError(f"expansions needs a PathFinder, not {type(finder).__name__}")
    plan = record_of(finder)
    space = plan.space
    found = finder.path(start, goal)
    expanded = plan.router.expanded(start, goal)
    ax = _axes(ax)
    canvas = canvas_for(space, ax)
    canvas.draw()
    if plan.method.on_subgoals:  # single cells, which would be too small to see
        dots = canvas.positions(expanded[(expanded != plan.router.place(start)).any(axis=1)])
        ax.scatter(dots[:, 0], dots[:, 1], s=14, c=_EXPANDED, linewidths=0)
    else:
        if found is not None:  # the goal counts as expanded, but is not closed
            expanded = np.concatenate([expanded, plan.router.place(goal)])
        canvas.mark(expanded, _EXPANDED)
    draw_route(canvas, space.places([] if found is None else found.nodes))
    mark_ends(canvas, space.places([start, goal]))
    outcome = "no path" if found is None else f"{found.expanded:,} expanded"
    ax.set_title(f"{plan.heuristic.name}: {outcome}")
    return ax


def embedding(embedding: Heuristic | PathFinder, ax: "Axes | None" = None) -> "Axes":
    """Draw each node at its first two coordinates, coloured by the third if there is one.

    Any other heuristic with stored coordinates will do too, or a finder that holds one.
    """
    heuristic = embedding.heuristic if isinstance(embedding, PathFinder) else embedding
    record = heuristic_record(heuristic)
    space, (groups, _) = record.cheapest_space, record.coordinates()
    if not groups and record.subgoals is not None:  # the default, on a grid with no corners
        record = heuristic_record(embed(space_facade(space), 3))
        groups = list(record.groups)
    if not groups and isinstance(space, MeshRecord) and record.axes:  # the straight line alone
        groups = [space.geometry.plan_of(space.places(space.nodes)).T]
    if not groups and space.size:
        raise ValueError(f"{heuristic!r} is computed and not stored, with no coordinates to draw")
    columns = [column for group in groups for column in group][:3]
    x, y = [*columns, *np.zeros((2, space.size))][:2]
    ax = _axes(ax)
    shade = columns[2] if len(columns) == 3 else _EXPANDED
    dots = ax.scatter(x, y, s=dot_size(len(x)), c=shade, linewidths=0, rasterized=len(x) > 20_000)
    if len(columns) == 3:
        ax.figure.colorbar(dots, ax=ax, label="coordinate 3")
    name_nodes(ax, space, np.column_stack([x, y]))
    ax.set(xlabel="coordinate 1", ylabel="coordinate 2", title=record.name)
    return ax


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    elif not hasattr(ax, "imshow"):
        raise TypeError(f"ax must be a Matplotlib Axes, not {type(ax).__name__}")
    return cast("Axes", ax)


def _nodes_of(path: Path | Nodes) -> Nodes:
    # A list, since a tuple of ids could itself be one node's id.
    return path.nodes if isinstance(path, Path) else list(path)
