"""The short commands: `route`, `embed` and `info`."""

import os
from argparse import Namespace
from typing import Any

import numpy as np

from fastmap import Grid, PathFinder, plot
from fastmap._base.faces import record_of
from fastmap._spaces.grid import grid_record
from fastmap._spaces.space import Space
from fastmap.cli.figures import panels
from fastmap.cli.inputs import build_finder, check_output, open_map
from fastmap.cli.nodes import node_text, parse_node
from fastmap.cli.output import Result, listing
from fastmap.cli.timed import timed


def route(args: Namespace) -> Result:
    """Find one optimal path."""
    space, saved = open_map(args)
    start, goal = parse_node(space, "--start", args.start), parse_node(space, "--goal", args.goal)
    finder = saved or build_finder(space, args)
    path = finder.path(start, goal)
    if args.plot:
        with panels(args.plot, 1, space) as (ax,):
            if path is None:
                plot.expansions(finder, start, goal, ax)  # marks the two ends
            else:
                plot.path(space, path, ax)

    record = {"start": start, "goal": goal, "found": path is not None}
    if path is None:
        record |= {"cost": None, "steps": None, "expanded": None, "path": None}
        walls = [end for end in (start, goal) if finder.path(end, end) is None]
        line = f"no path from {node_text(space, start)} to {node_text(space, goal)}"
        line += f": {node_text(space, walls[0])} is a wall" if walls else ""
        return Result(record, [line], succeeded=False)
    summary = {"cost": path.cost, "steps": len(path) - 1, "expanded": path.expanded}
    nodes = " ".join(node_text(space, node) for node in path)
    return Result(record | summary | {"path": list(path)}, listing(summary | {"path": nodes}))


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
    """Show a map's size and components, and what a saved finder holds."""
    space, saved = open_map(args)
    record = _space_facts(space) | (_finder_facts(saved) if saved else {})
    return Result(record, listing(record))


def _space_facts(space: Space) -> dict[str, Any]:
    facts: dict[str, Any] = {"kind": "graph"}
    if isinstance(space, Grid):
        facts = {"kind": "grid", "shape": space.shape, **grid_record(space).movement.options}
    components, count = record_of(space).components
    return facts | {
        "directed": space.directed,
        "nodes": space.num_nodes,
        "edges": space.num_edges,
        "components": count,
        "largest_component": int(np.bincount(components).max(initial=0)),
    }


def _finder_facts(finder: PathFinder) -> dict[str, Any]:
    table = record_of(finder).bound.table
    return {
        "method": finder.method,
        "heuristic": record_of(finder).bound.name,
        "dims": sum(table.sizes) if table else 0,
        "memory_bytes": finder.nbytes,
    }
