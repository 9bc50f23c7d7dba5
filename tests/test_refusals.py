"""Bad input gets an error of the right type that names the cause."""

import math
import re

import networkx as nx
import numpy as np
import pytest

import fastmap
from fastmap import Graph, Grid, PathFinder, differential, embed, flow_field, manhattan, maximum

ONES, CUBE = np.ones((2, 5)), np.ones((2, 2, 2))
GRID, GRAPH = Grid(ONES), Graph.from_edges([0, 1], [1, 2])
ON_GRID, ON_GRAPH = PathFinder(GRID), PathFinder(GRAPH)
A, B = (0, 0), (1, 4)
SIDE = A, (0, 1)


def subgoals(space):
    return PathFinder(space, method="subgoals")


VALUE_ERRORS = [
    ("2 or 3 axes", lambda: Grid([1, 1])),
    ("(1, 1, 1, 1)", lambda: Grid([[[[1]]]])),
    ("rectangular", lambda: Grid([[1, 1], [1]])),
    ("4, 8, not 6", lambda: Grid(ONES, connectivity=6)),
    ("6, 18, 26, not 8", lambda: Grid(CUBE, connectivity=8)),
    ("cut_corners must be one of 'never'", lambda: Grid(ONES, cut_corners=True)),
    ("step_cost must be one of 'mean'", lambda: Grid(ONES, step_cost="max")),
    ("hex must be one of 'odd-r'", lambda: Grid(ONES, hex=True)),
    ("hex needs a 2-D", lambda: Grid(CUBE, hex="odd-r")),
    ("connectivity of a hex", lambda: Grid(ONES, hex="odd-r", connectivity=8)),
    ("cut_corners does not apply", lambda: Grid(ONES, hex="odd-r", cut_corners="always")),
    ("hex", lambda: Grid(ONES, hex="odd-q").for_agent(2)),
    ("size must be at least 1", lambda: GRID.for_agent(0)),
    ("same length, not 2, 1", lambda: Graph.from_edges([0, 1], [1])),
    ("same length", lambda: Graph.from_edges([0], [1], [1, 2])),
    ("NaN", lambda: Graph.from_edges(np.array([math.nan]), [1])),
    ("NaN", lambda: Graph.from_edges(["a"], [math.nan])),
    ("masked", lambda: Graph.from_edges(np.ma.array([0], mask=[True]), [1])),
    ("square", lambda: Graph.from_scipy(ONES)),
    ("'km'", lambda: Graph.from_networkx(nx.path_graph(2), "km")),
    ("dims must be at least 1", lambda: embed(GRID, 0)),
    ("sweeps", lambda: embed(GRID, sweeps=0)),
    ("restarts", lambda: embed(GRID, restarts=0)),
    ("epsilon", lambda: embed(GRID, epsilon=-1)),
    ("seed", lambda: embed(GRID, seed=-1)),
    ("last", lambda: embed(GRID, last="dh")),
    ("pivots", lambda: differential(GRID, 0)),
    ("overestimate", lambda: manhattan(GRID)),
    ("overestimate", lambda: manhattan(Grid(ONES, hex="even-q"))),
    ("overestimate", lambda: manhattan(Grid(CUBE, connectivity=18))),
    ("at least one", lambda: maximum()),
    ("different spaces", lambda: maximum(embed(GRID), embed(GRAPH))),
    ("another space", lambda: PathFinder(GRID, embed(GRAPH))),
    ("another space", lambda: PathFinder(GRID, embed(Grid(ONES * 2)))),
    ("another space", lambda: PathFinder(GRID, embed(Grid(ONES.T)))),
    ("another space", lambda: PathFinder(GRID, embed(Grid(ONES, connectivity=4)))),
    ("another space", lambda: PathFinder(GRAPH, embed(Graph.from_edges([5, 6], [6, 7])))),
    ("method must be one of", lambda: PathFinder(GRID, method="jps")),
    ("dims", lambda: PathFinder(GRID, dims=0)),
    ("must be boolean", lambda: PathFinder(Grid(np.ones((3, 3)))).updated(np.eye(3, dtype=int), 0)),
    ("limits.dims", lambda: setattr(fastmap.limits, "dims", None)),
    ("a Grid", lambda: subgoals(GRAPH)),
    ("2-D", lambda: subgoals(Grid(CUBE))),
    ("hex", lambda: subgoals(Grid(ONES, hex="odd-r"))),
    ("from 1 to 2, not 0.5", lambda: Grid(ONES, diagonal=0.5)),
    ("from 1 to 2, not 2.5", lambda: Grid(ONES, diagonal=2.5)),
    ("diagonal", lambda: Grid(ONES, diagonal=math.nan)),
    ("not a 4-connected", lambda: Grid(ONES, connectivity=4, diagonal=1)),
    ("not a hex", lambda: Grid(ONES, hex="odd-r", diagonal=1)),
    ("not a 3-D", lambda: Grid([ONES], diagonal=1)),
    ("partial=True needs a Grid", lambda: ON_GRAPH.path(0, 1, partial=True)),
    ("slack", lambda: ON_GRID.path(A, B, slack=-0.1)),
    ("slack", lambda: ON_GRID.path(A, B, slack=math.nan)),
    ("slack", lambda: ON_GRID.path(A, B, slack=math.inf)),
    ("slack", lambda: ON_GRID.path(A, B, slack=10**400)),
    ("max_expansions", lambda: ON_GRID.path(A, B, max_expansions=-1)),
    ("same length, not 2 and 1", lambda: ON_GRID.paths([A, B], [A])),
    ("workers", lambda: ON_GRID.distances([A], [B], workers=0)),
    ("workers", lambda: ON_GRID.table([A], [B], workers=-2)),
    ("workers or executor", lambda: ON_GRID.paths([A], [B], workers=2, executor=object())),
    ("each of the 2 cells", lambda: ON_GRID.updated([A, B], [1, 2, 3])),
    ("cell (1, 4)", lambda: ON_GRID.updated([A, B], [1, -2])),
    ("cell (0, 0)", lambda: ON_GRID.updated([A, A], [math.nan, 1])),
    ("mask", lambda: ON_GRID.path(A, B, avoid=np.ones((5, 2), bool))),
    ("mask", lambda: ON_GRID.nearest(A, np.ones(2, bool))),
    ("fence from (0, 0) to (1, 1)", lambda: Grid(ONES, fences=[SIDE, (A, (1, 1))])),
    ("fence from (0, 0) to (0, 0)", lambda: Grid(ONES, fences=[(A, A)])),
    ("fence from (0, 0) to (0, 4)", lambda: Grid(ONES, fences=[(A, (0, 4))], wrap=(True, False))),
    ("fence from (0, 0) to (1, 1)", lambda: Grid(ONES, fences=[(A, (1, 1))], hex="odd-r")),
    ("ledge from (0, 0) to (1, 4)", lambda: Grid(ONES, fences=[SIDE], ledges=[SIDE, (A, B)])),
    ("connectivity=6, not 26", lambda: Grid(CUBE, ledges=[((0, 0, 0), (0, 0, 1))])),
    ("(0, 0) to (1, 4) costs -1", lambda: Grid(ONES, portals=[(B, A, 0), (A, B, -1)])),
    ("(0, 0) to (1, 4) costs nan", lambda: Grid(ONES, portals=[(A, B, math.nan)])),
    ("each of 2 axes", lambda: Grid(ONES, wrap=[True])),
    ("even number of columns", lambda: Grid(ONES, hex="odd-q", wrap=True)),
    ("origin must be", lambda: Grid(ONES, origin=3)),
    ("origin must be", lambda: Grid(ONES, origin=(0, math.inf))),
    ("cell_size must be", lambda: Grid(ONES, cell_size=(1, 0))),
    ("cell_size need a 2-D", lambda: Grid(CUBE, cell_size=2)),
    ("cell_at needs a 2-D", lambda: Grid(CUBE).cell_at((0, 0))),
    ("position_of needs a 2-D", lambda: Grid(CUBE).position_of((0, 0, 0))),
    ("a position is (x, y)", lambda: GRID.cell_at((1, 1, 1))),
    ("one for each of (row, col)", lambda: GRID.for_agent((1, 1, 1))),
    ("size must be at least 1", lambda: GRID.for_agent((1, 0))),
    ("barred by a fence", lambda: Grid(ONES, fences=[SIDE]).smooth(SIDE)),
    ("another space", lambda: PathFinder(Grid(ONES, portals=[(A, B, 0)]), embed(GRID))),
    ("another space", lambda: PathFinder(Grid(ONES, wrap=True), embed(GRID))),
    ("within needs a Grid", lambda: ON_GRAPH.distance(0, 1, within=1)),
    ("turn_cost needs a Grid", lambda: ON_GRAPH.nearest(0, [1], turn_cost=1)),
    ("extra_costs needs a Grid", lambda: ON_GRAPH.reachable(0, 1, extra_costs={1: 1})),
    ("within must be", lambda: ON_GRID.path(A, B, within=-1)),
    ("turn_cost must be", lambda: ON_GRID.paths([A], [B], turn_cost=math.inf)),
    ("max_cost must be", lambda: ON_GRID.reachable(A, math.nan)),
    ("max_cost must be", lambda: flow_field(GRID, [A], max_cost=-1)),
    ("each of the 2 goals", lambda: flow_field(GRID, [A, B], values=[1, 2, 3])),
    ("goal 1 has nan", lambda: flow_field(GRID, [A, B], values=[0, math.nan])),
]
TYPE_ERRORS = [
    ("real numbers", lambda: Grid([["a"]])),
    ("real numbers", lambda: Grid([[1j]])),
    ("real numbers", lambda: Grid([[1, None]])),
    ("real numbers", lambda: Graph.from_edges([0], [1], ["2"])),
    ("not Grid", lambda: fastmap.find_path(GRID, A, B, connectivity=4)),
    ("from_edges", lambda: Graph([0], [1])),
    ("hashable", lambda: Graph.from_edges([[0]], [[1]])),
    ("networkx graph", lambda: Graph.from_networkx({0: [1]})),
    ("weight", lambda: Graph.from_networkx(nx.path_graph(2), len)),
    ("fastmap.Grid", lambda: PathFinder(ONES)),
    ("fastmap.load", lambda: embed("dungeon.map")),
    ("Grid or a Graph", lambda: flow_field(ONES, [A])),
    ("Heuristic", lambda: PathFinder(GRID, "octile")),
    ("Heuristic", lambda: maximum([embed(GRID)])),
    ("needs a Grid", lambda: fastmap.octile(GRAPH)),
    ("needs a Grid", lambda: manhattan(GRAPH)),
    ("dims must be an integer", lambda: embed(GRID, 2.5)),
    ("slack must be a number", lambda: ON_GRID.path(A, B, slack="1")),
    ("max_expansions", lambda: ON_GRID.path(A, B, max_expansions=1e3)),
    ("(row, col)", lambda: ON_GRID.path((0.5, 1), B)),
    ("(row, col)", lambda: ON_GRID.path(3, B)),
    ("(row, col)", lambda: ON_GRID.path({0, 1}, B)),
    ("(row, col)", lambda: ON_GRID.distances(np.zeros((1, 2)), [B])),
    ("(row, col)", lambda: ON_GRID.nearest(A, None)),
    ("mask", lambda: ON_GRAPH.path(0, 2, avoid=np.array([False, False, True]))),
    ("mask", lambda: ON_GRAPH.nearest(0, [False, False, True])),
    ("conectivity", lambda: fastmap.find_path(ONES, A, B, conectivity=4)),
    ("fastmap.embed", lambda: fastmap.Heuristic()),
    ("fastmap.flow_field", lambda: fastmap.FlowField()),
    ("PathFinder.path", lambda: fastmap.Path()),
    ("PathFinder.reachable", lambda: fastmap.Reach()),
    ("Graph.from_networkx", lambda: PathFinder(nx.path_graph(2))),
    ("edge ('b', 'c') weighs None", lambda: Graph.from_edges([*"ab"], [*"bc"], [1, None])),
    ("a portal is (from, to, cost)", lambda: Grid(ONES, portals=[(A, B)])),
    ("cost of the portal", lambda: Grid(ONES, portals=[(A, B, "1")])),
    ("fences joins two cells", lambda: Grid(ONES, fences=[(0, 0, 0, 1)])),
    ("among the ledges", lambda: Grid(ONES, ledges=[(A, (0, 0.5))])),
    ("wrap must be True", lambda: Grid(ONES, wrap="x")),
    ("open_ends must be True", lambda: ON_GRID.path(A, B, open_ends="no")),
]
INDEX_ERRORS = [
    ("fences: cell (0, 5)", lambda: Grid(ONES, fences=[((0, 4), (0, 5))], wrap=True)),
    ("ledges: cell (-1, 0)", lambda: Grid(ONES, ledges=np.array([[A, (-1, 0)]]))),
    ("portals: cell (2, 0)", lambda: Grid(ONES, portals=[(A, (2, 0), 1)])),
    ("position (1, 2) is off the map", lambda: GRID.cell_at([(2, 1), (1, 2)])),
    ("cell (2, 0)", lambda: GRID.position_of([A, (2, 0)])),
    ("cell (2, 0)", lambda: GRID.covering([A, (2, 0)])),
    ("cell (2, 0)", lambda: ON_GRID.path(A, (2, 0), within=3)),
]


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [(ValueError, *case) for case in VALUE_ERRORS]
    + [(TypeError, *case) for case in TYPE_ERRORS]
    + [(IndexError, *case) for case in INDEX_ERRORS],
)
def test_refusal(error, words, call):
    with pytest.raises(error, match=re.escape(words)):
        call()


def calls_with(finder, good, bad):
    """Every way of handing a node to the library."""
    field = flow_field(finder.space, [good])
    for a, b in [(good, bad), (bad, good)]:
        for single in (finder.path, finder.distance, finder.estimate, finder.heuristic.estimate):
            yield single, a, b
        for many in (finder.paths, finder.distances, finder.table):
            yield many, [good, a], [good, b]
        yield finder.nearest, a, [good, b]
    yield (lambda: finder.path(good, good, avoid=[bad]),)
    yield flow_field, finder.space, [bad]
    yield field.next, bad
    yield field.path, bad
    yield field.steps, [good, bad]
    yield finder.reachable, bad, 1
    yield finder.reachable(good, 1).path, bad


@pytest.mark.parametrize(
    "cell", [(2, 0), (0, 5), (-1, 0), (0, -1), (0, 2**32), (2**63, 0), (0, 10**30), (0,), (0, 0, 0)]
)
def test_a_cell_outside_the_grid(cell):
    more = [(ON_GRID.updated, [cell], 1), (fastmap.find_path, ONES, A, cell)]
    more.append((lambda: ON_GRID.path(A, cell, partial=True),))
    for call, *arguments in [*calls_with(ON_GRID, A, cell), *more]:
        with pytest.raises(IndexError, match=r"shape \(2, 5\).*\(row, col\)"):
            call(*arguments)


def test_a_cell_outside_a_voxel_grid():
    with pytest.raises(IndexError, match=r"shape \(2, 2, 2\).*\(i, j, k\)"):
        fastmap.find_path(CUBE, (0, 0, 0), (0, 0))


@pytest.mark.parametrize("node", [3, -1, 2**32, 10**30, 0.5, "0", None, (0, 1), [0]], ids=repr)
def test_an_unknown_node(node):
    for call, *arguments in calls_with(ON_GRAPH, 0, node):
        with pytest.raises(KeyError, match=re.escape(repr(node))):
            call(*arguments)


@pytest.mark.parametrize(
    ("limit", "call"),
    [
        ("cells", lambda size: Grid(np.ones((1, size)))),
        ("nodes", lambda size: Graph.from_edges(range(size - 1), range(1, size))),
        ("nodes", lambda size: Graph.from_scipy(np.eye(size))),
        ("nodes", lambda size: Graph.from_networkx(nx.empty_graph(size))),
        ("edges", lambda size: Graph.from_edges(iter([0] * size), iter([1] * size))),
        ("dims", lambda size: embed(GRID, size)),
        ("dims", lambda size: differential(GRID, size)),
        ("dims", lambda size: PathFinder(GRID, dims=size)),
    ],
)
def test_limits_are_adjustable(monkeypatch, limit, call):
    monkeypatch.setattr(fastmap.limits, limit, 5)
    call(5)
    with pytest.raises(ValueError, match=f"fastmap.limits.{limit}"):
        call(6)


@pytest.mark.parametrize("value", [True, 1.0, np.longdouble(1), np.array(1, object)], ids=repr)
def test_an_array_past_a_limit_is_refused_before_it_is_read(value):
    vast = np.broadcast_to(value, (10**6, 10**6))
    with pytest.raises(ValueError, match=r"limits\.cells"):
        Grid(vast)
    with pytest.raises(ValueError, match=r"limits\.edges"):
        Graph.from_edges(range(10**12), range(10**12))


def test_an_unknown_keyword_of_find_path_is_named():
    with pytest.raises(TypeError, match=r"no option 'allow_diagonal'.*cut_corners"):
        fastmap.find_path(ONES, A, B, allow_diagonal=True)
