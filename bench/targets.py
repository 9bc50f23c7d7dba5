"""The speed and memory targets that bench.peers leaves, each as a ratio from one run.

A run that includes a section with peers takes place in build/peers, like bench.peers.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bench.crowd_peers import CROWD_PEERS
from bench.environment import installed, move_to_peers
from bench.graph_peers import ROAD_PEERS
from bench.grid_peers import PYASTAR2D, SEMITA
from bench.mesh_peers import MESH_PEERS
from bench.options import add_timing_options, parser_for, positive
from bench.report import describe_run, say
from bench.sections import (
    building,
    crowds,
    edits,
    files,
    game_calls,
    game_loop,
    game_rules,
    heuristic,
    meshes,
    queries,
    readers,
    replay,
    rivals,
    roads,
    rules,
    scale,
    sight,
    terrain,
)
from bench.sections.run import Run
from bench.solvers import Solver, packages_of
from bench.workloads import map_names


class Section(NamedTuple):
    measure: Callable[[Run], None]  # its docstring is printed, and shown by --help
    peers: Sequence[Solver] = ()  # to install first


# Builds come first, since later sections use their finders.
SECTIONS = {
    "build": Section(building.build_time),
    "memory": Section(building.memory),
    "expansions": Section(heuristic.expansions),
    "levels": Section(heuristic.levels),
    "fixed-cost": Section(queries.fixed_cost),
    "workers": Section(queries.workers),
    "flow-field": Section(queries.flow_field),
    "rules": Section(rules.rules),
    "passages": Section(game_rules.passages),
    "turns": Section(game_rules.turns),
    "reach": Section(game_rules.reach),
    "calls": Section(game_calls.calls),
    "influence": Section(game_calls.influence, [SEMITA]),
    "split": Section(game_calls.split),
    "sight": Section(sight.sight),
    "load": Section(files.load),
    "read-map": Section(files.read_map),
    "readers": Section(readers.growth),
    "find-path": Section(rivals.find_path, [SEMITA]),
    "their-rules": Section(rivals.their_rules, rivals.CORNER_CUTTERS),
    "default": Section(rivals.default, [SEMITA]),
    "astar": Section(rivals.astar, [PYASTAR2D]),
    "terrain": Section(terrain.terrain, [SEMITA]),
    "batches": Section(roads.batches, ROAD_PEERS),
    "tables": Section(roads.tables),
    "edits": Section(edits.edits, [SEMITA]),
    "after-edits": Section(edits.after_edits),
    "arena": Section(replay.arena, [SEMITA]),
    "morph": Section(replay.morph, [SEMITA]),
    "game-loop": Section(game_loop.game_loop, [SEMITA]),
    "crowd": Section(crowds.speed),
    "crowd-quality": Section(crowds.quality),
    "crowd-scale": Section(crowds.scale),
    "crowd-peers": Section(crowds.peers, CROWD_PEERS),
    "mesh": Section(meshes.queries, [SEMITA]),
    "mesh-build": Section(meshes.builds),
    "mesh-growth": Section(meshes.growth),
    "mesh-peers": Section(meshes.peers, MESH_PEERS),
    "scale": Section(scale.scale),
}


def main(argv: Sequence[str] | None = None) -> None:
    listing = "\n".join(f"  {name:15}{s.measure.__doc__}" for name, s in SECTIONS.items())
    parser = parser_for("targets", f"{__doc__}\n{listing}", 200)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="only these sections")
    parser.add_argument(
        "--frames",
        type=positive,
        default=10_000,
        help="of the game loop, and ticks of the largest crowds (default: 10000)",
    )
    add_timing_options(parser)
    options = parser.parse_args(argv)
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"no section is called {name!r}: use {', '.join(SECTIONS)}")
    chosen = {name: s for name, s in SECTIONS.items() if name in (options.sections or SECTIONS)}
    peers = packages_of(peer for section in chosen.values() for peer in section.peers)
    move_to_peers("targets", argv, options, peers)

    describe_run(filter(installed, peers))
    maps = options.maps or map_names()
    run = Run(maps, options.queries, options.size, options.repeats, options.frames)
    for name, section in chosen.items():
        say(f"## {name}\n\n{section.measure.__doc__}")
        section.measure(run)
    run.card.show()


if __name__ == "__main__":
    main()
