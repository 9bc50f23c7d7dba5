"""The paper's algorithm and theorems, and the other heuristics."""

import heapq
import itertools
import math

import numpy as np
import pytest
import strategies as some
from hypothesis import given
from hypothesis import strategies as st
from oracle import GraphModel, GridModel, close

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of


@st.composite
def connected_graphs(draw):
    """Small whole weights, for which halving is exact and equal distances compare equal."""
    rng, size = draw(some.rngs), draw(st.integers(2, 30))
    ends = np.c_[some.tree_ends(rng, size), some.random_ends(rng, size)]
    weights = rng.integers(draw(st.integers(0, 1)), 9, ends.shape[1]).tolist()
    return GraphModel(range(size), zip(*ends.tolist(), weights, strict=True), draw(st.booleans()))


def lighter_ways(model):
    weights = {node: {} for node in model.nodes}
    for (a, b), weight in model.arcs.items():
        weights[a][b] = weights[b][a] = min(weight, model.arcs.get((b, a), math.inf))
    return weights


def plain_dijkstra(weights, source):
    distances, heap = {}, [(0, source)]
    while heap:
        distance, node = heapq.heappop(heap)
        if node not in distances:
            distances[node] = distance
            for head, weight in weights[node].items():
                heapq.heappush(heap, (distance + weight, head))
    return [distances[node] for node in weights]


@some.examples(60)
@given(connected_graphs(), st.integers(1, 8), st.integers(1, 4), st.integers(1, 3), st.booleans())
def test_embed_is_algorithm_1(model, dims, sweeps, restarts, fmdh):
    last = "differential" if fmdh else "fastmap"
    embedding = fastmap.embed(model.space(), dims, sweeps=sweeps, restarts=restarts, last=last)
    weights = lighter_ways(model)
    assert embedding.coords.shape == (len(model.nodes), len(embedding.spans))
    assert embedding.coords.dtype == np.float64 and len(embedding.spans) <= dims
    for k, (a, b) in enumerate(embedding.pivots.tolist()):
        from_a, from_b = plain_dijkstra(weights, a), plain_dijkstra(weights, b)
        assert embedding.spans[k] == from_a[b] == max(from_a)
        coordinate = [(from_a[v] + from_a[b] - from_b[v]) / 2 for v in model.nodes]
        assert embedding.coords[:, k].tolist() == (from_a if fmdh and k == dims - 1 else coordinate)
        for u, heads in weights.items():
            for v in heads:
                heads[v] -= abs(coordinate[u] - coordinate[v])
    if len(embedding.spans) < dims:
        assert not any(plain_dijkstra(weights, 0))


@some.examples(100)
@given(some.spaces, st.sampled_from(["fastmap", "differential"]), some.seeds)
def test_theorem_1_no_edge_is_shorter_than_the_gap_between_its_ends(model, last, seed):
    coords = fastmap.embed(model.space(), 12, sweeps=2, last=last, seed=seed).coords
    arcs = model.matrix.tocoo()
    assert (abs(coords[arcs.row] - coords[arcs.col]).sum(axis=1) <= arcs.data * (1 + 1e-12)).all()


@some.examples(25)
@given(some.spaces, some.rngs)
def test_theorem_2_a_dimension_more_never_lowers_the_heuristic(model, rng):
    space, pairs = model.space(), model.pairs(rng, 8)
    embeddings = [fastmap.embed(space, dims, sweeps=2) for dims in (1, 2, 3, 9)]
    for fewer, more in itertools.pairwise(embeddings):
        assert np.array_equal(more.coords[:, : len(fewer.spans)], fewer.coords)
        assert all(fewer.estimate(*pair) <= more.estimate(*pair) for pair in pairs)


@some.examples(60)
@given(some.spaces, some.heuristics, some.rngs)
def test_every_heuristic_is_admissible(model, heuristic, rng):
    space = model.space()
    finder = PathFinder(space, heuristic and heuristic(space))
    for a, b in model.pairs(rng, 24):
        assert 0 <= finder.estimate(a, b) <= model.distance(a, b) * (1 + 1e-12)
        assert finder.estimate(a, b) == finder.heuristic.estimate(b, a)
        assert finder.estimate(a, a) == model.distance(a, a)


@some.examples(20)
@given(connected_graphs())
def test_an_estimate_is_the_l1_distance_and_a_maximum_the_largest_part(model):
    space = model.space()
    embedding, pivots = fastmap.embed(space, 3), fastmap.differential(space, 2)
    default = PathFinder(space, dims=4).heuristic
    largest = fastmap.maximum(fastmap.maximum(embedding, default), pivots, fastmap.zero(space))
    for a, b in itertools.combinations(model.nodes[:8], 2):
        assert embedding.estimate(a, b) == abs(embedding.coords[a] - embedding.coords[b]).sum()
        parts = [part.estimate(a, b) for part in (embedding, pivots, default)]
        assert largest.estimate(a, b) == pytest.approx(max(parts), abs=1e-5)


@some.examples(20)
@given(connected_graphs(), some.seeds)
def test_each_differential_pivot_is_farthest_from_those_before(model, seed):
    heuristic = fastmap.differential(model.space(), 5, seed=seed)
    trees = [group[0] for group in record_of(heuristic).groups]
    for k, tree in enumerate(trees):
        pivot = int(tree.argmin())
        assert tree.tolist() == plain_dijkstra(lighter_ways(model), pivot)
        if k:
            nearest = np.min(trees[:k], axis=0)
            assert nearest[pivot] == nearest.max()
    assert heuristic.estimate(0, 1) == max(abs(tree[0] - tree[1]) for tree in trees)


def test_every_component_is_embedded():
    graph = Graph.from_edges([0, 1, 3, 4], [1, 2, 4, 5], [1, 2, 30, 40], nodes=[6])
    for heuristic in (fastmap.embed(graph, 1), fastmap.differential(graph, 1)):
        assert (heuristic.estimate(0, 2), heuristic.estimate(3, 5)) == (3, 70)


def test_epsilon_stops_at_the_first_narrower_span():
    grid = Grid(np.random.default_rng(0).random((30, 30)) > 0.2, connectivity=4)
    spans = fastmap.embed(grid, 8).spans.tolist()
    for epsilon in (spans[0] + 1, *spans):
        kept = list(itertools.takewhile(epsilon.__le__, spans))
        assert fastmap.embed(grid, 8, epsilon=epsilon).spans.tolist() == kept


@pytest.mark.parametrize("scale", [2.0**-600, 2.0**600])
def test_the_default_epsilon_scales_with_the_weights(scale):
    costs = np.random.default_rng(0).integers(0, 4, (12, 12))
    plain, scaled = (fastmap.embed(Grid(costs * factor), 8) for factor in (1, scale))
    assert np.array_equal(plain.coords * scale, scaled.coords) and len(plain.spans) == 8


def test_pivots_are_the_users_own_nodes():
    ends = fastmap.embed(Graph.from_edges(["a", "b"], ["b", "c"])).pivots.tolist()
    assert sorted(*ends) == ["a", "c"]
    assert sorted(*fastmap.embed(Grid([[0, 1, 1, 1]])).pivots.tolist()) == [[0, 1], [0, 3]]


@pytest.mark.parametrize("options", some.MOVEMENTS_2D + some.MOVEMENTS_3D, ids=str)
def test_octile_and_manhattan_are_exact_on_open_ground(options):
    shape = (6, 7) if options in some.MOVEMENTS_2D else (4, 5, 4)
    model = GridModel(np.full(shape, 0.25), **options)
    straight = options.get("connectivity") in (4, 6)
    heuristic = (fastmap.manhattan if straight else fastmap.octile)(model.space())
    for start in model.nodes[::9]:
        estimates = np.array([heuristic.estimate(start, goal) for goal in model.nodes])
        if model.connectivity == 18:  # octile allows steps along three axes, which this grid lacks
            assert (estimates <= model.tree(start) + 1e-12).all()
        else:
            assert close(estimates, model.tree(start))


def test_a_given_heuristic_is_used_exactly_as_given():
    grid = Grid(np.ones((21, 21)), connectivity=4)
    blind = fastmap.zero(grid)
    finder = PathFinder(grid, blind, method="astar")
    assert finder.heuristic is blind and finder.estimate((0, 0), (20, 20)) == 0
    assert finder.path((0, 0), (20, 20)).expanded >= 21 * 21 - 2
    guided = PathFinder(grid, fastmap.manhattan(grid), method="astar")
    assert guided.path((0, 0), (20, 20)).expanded == 41


@pytest.mark.parametrize("dims", [1, 2, 7, 8, 9, 16, 33])
def test_the_default_heuristic_stores_at_most_dims_values(dims):
    grid = Grid(np.random.default_rng(dims).random((20, 20)) > 0.2)
    assert 0 < sum(record_of(PathFinder(grid, dims=dims)).heuristic.table.sizes) <= dims
