"""The short commands: `route`, `embed` and `info`."""

import os
from argparse import Namespace
from typing import Any

import numpy as np

from fastmap import Grid, NavMesh, PathFinder, plot
from fastmap._base.facades import record_of
from fastmap._canvas import canvas_for, mark_ends
from fastmap._queries.options import Options
from fastmap._spaces import passages
from fastmap._spaces.frame import UPRIGHT, Frame
from fastmap._spaces.grid import grid_record
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.mesh import mesh_record
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.space import Space
from fastmap.cli.figures import panels
from fastmap.cli.inputs import (
    QUERY_OPTIONS,
    build_finder,
    check_output,
    given,
    is_saved_finder,
    open_map,
    read_map,
)
from fastmap.cli.layers import drawing, layer_facts, layer_table, plot_layers
from fastmap.cli.nodes import node_text, parse_node
from fastmap.cli.output import Result, listing, with_commas
from fastmap.cli.timed import timed


def route(args: Namespace) -> Result:
    """Find one optimal path."""
    space, saved = open_map(args)
    start, goal = parse_node(space, "--start", args.start), parse_node(space, "--goal", args.goal)
    options = given(args, QUERY_OPTIONS)
    Options(record_of(space), **options)  # before the wait for preprocessing
    finder = saved or build_finder(space, args)
    path = finder.path(start, goal, **options)
    if args.plot:
        with panels(args.plot, 1, space) as (ax,):
            if path is not None:
                plot.path(space, path, ax)
            elif options:  # the expansions of a plain query would be those of another search
                canvas = canvas_for(record_of(space), ax)
                canvas.draw()
                mark_ends(canvas, record_of(space).places([start, goal]))
                ax.set_title("no path")
            else:
                plot.expansions(finder, start, goal, ax)  # marks the two ends

    record = {"start": start, "goal": goal, "found": path is not None}
    if path is None:
        record |= {"cost": None, "steps": None, "expanded": None, "path": None, "positions": None}
        ends = [start] if args.within else [start, goal]
        walls = [end for end in ends if finder.path(end, end) is None]
        line = f"no path from {node_text(space, start)} to {node_text(space, goal)}"
        line += "" if args.max_cost is None else f" for at most {args.max_cost:.10g}"
        where = "off the mesh" if isinstance(space, NavMesh) else "a wall"
        line += f": {node_text(space, walls[0])} is {where}" if walls else ""
        return Result(record, [line], succeeded=False)
    summary = {"cost": path.cost, "steps": len(path) - 1, "expanded": path.expanded}
    nodes = " ".join(node_text(space, node) for node in path)
    record |= summary | {"path": list(path), "positions": None}
    if isinstance(space, Grid) and grid_record(space).setting.frame != Frame():
        record["positions"] = space.position_of(path).tolist()
    positions = record["positions"] and " ".join(map(with_commas, record["positions"]))
    return Result(record, listing(summary | {"positions": positions, "path": nodes}))


def embed(args: Namespace) -> Result:
    """Preprocess a map once, and save the finder."""
    space, saved = open_map(args, rebuilds=True)
    check_output("--output", args.output, [] if saved else [args.map])
    finder, seconds = timed(lambda: build_finder(space, args))
    finder.save(args.output)
    if args.plot:
        with panels(args.plot) as (ax,):
            plot.embedding(finder, ax)
    record = {"output": args.output, "file_bytes": os.path.getsize(args.output)}
    record |= {"nodes": space.num_nodes, **_finder_facts(finder), "build_seconds": seconds}
    return Result(record, listing(record))


def info(args: Namespace) -> Result:
    """Show a map's size and components, a level's layers, and what a saved finder holds."""
    saved = explain = None
    if is_saved_finder(args.map):
        space, saved = open_map(args)
    else:
        space, explain = read_map(args)
    record = _space_facts(space) | (_finder_facts(saved) if saved else {})
    lists = {key: with_commas(record[key]) for key in ("wrap", "origin", "axes") if record.get(key)}
    lines = listing(record | lists)
    layers = list(explain()) if explain else []
    if layers:
        record["layers"] = layer_facts(layers)
        lines += ["", *layer_table(record["layers"])]
    if args.plot and not args.draw and isinstance(space, NavMesh):
        with panels(args.plot) as (ax,):
            plot.path(space, None, ax)
    elif args.draw or args.plot:
        if not isinstance(space, Grid) or len(space.shape) != 2:
            raise ValueError(f"{'--draw' if args.draw else '--plot'} needs a 2-D grid")
        if args.plot:
            plot_layers(args.plot, space, layers)
        if args.draw:
            record["drawing"] = drawing(space, layers)
            lines += ["", *record["drawing"]]
    return Result(record, lines)


def _space_facts(space: Space) -> dict[str, Any]:
    if isinstance(space, NavMesh):
        return _mesh_facts(mesh_record(space))
    facts = _grid_facts(grid_record(space)) if isinstance(space, Grid) else {}
    components, count = record_of(space).components
    return {
        "kind": record_of(space).kind,
        **facts,
        "directed": space.directed,
        "nodes": space.num_nodes,
        "edges": space.num_edges,
        "components": count,
        "largest_component": int(np.bincount(components).max(initial=0)),
    }


def _mesh_facts(mesh: MeshRecord) -> dict[str, Any]:
    faces = mesh.faces
    return {
        "kind": mesh.kind,
        "dimensions": mesh.ndim,
        "up": faces.up,
        "vertices": len(faces.vertices),
        "faces": len(faces),
        "directed": False,
        "nodes": mesh.size,
        "edges": mesh.edge_count if mesh.network.is_stored else None,
        "components": int(faces.components.max()) + 1,
        "largest_component": int(np.bincount(faces.components).max()),
    }


def _grid_facts(grid: GridRecord) -> dict[str, Any]:
    setting, frame, is_flat = grid.setting, grid.setting.frame, len(grid.shape) == 2
    return {
        "shape": grid.shape,
        **grid.movement.options,
        **{name: len(getattr(setting.passages, name, ())) for name in passages.OPTIONS},
        "origin": frame.origin if is_flat else None,
        "cell_size": frame.cell_size if is_flat else None,
        "axes": None if frame.axes == UPRIGHT else frame.axes,
        "pitch": frame.pitch if grid.movement.hex else None,
        "agent": setting.agent,
    }


def _finder_facts(finder: PathFinder) -> dict[str, Any]:
    table = record_of(finder).heuristic.table
    return {
        "method": finder.method,
        "heuristic": record_of(finder).heuristic.name,
        "dims": sum(table.sizes) if table else 0,
        "memory_bytes": finder.nbytes,
    }
