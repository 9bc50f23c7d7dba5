"""The default heuristic: try several mixes of FMDH and DH, and keep the one that searches least.

DH is the differential heuristic, with one dimension for each pivot. FMDH is a FastMap embedding
whose last coordinate is the distance from a pivot. Long embeddings win in mazes and pivots in open
ground. So the embedding takes a quarter of the dimensions, then half, then all, for as long as that
raises the mean estimate. The best pivots fill the rest.

On a mesh, trials would take most of the build and save a query nothing. So there the embedding
takes a quarter, and the first pivots the rest. A small mesh, which a game may build in a frame, has
pivots alone, and only 8 of the usual 16: more take time and save its queries none.
"""

from __future__ import annotations  # or naming Generator would import numpy.random

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from fastmap._base.progress import progress_bar
from fastmap._base.threads import own_workers, run_all
from fastmap._base.types import Floats, Ints, Report
from fastmap._core import Router
from fastmap._heuristics.algorithm_1 import algorithm_1
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.recipes import Call, Recipe
from fastmap._heuristics.table import Group, Table
from fastmap._heuristics.undirected import Undirected
from fastmap._kernels.jps.subgoal_graph import Subgoals
from fastmap._methods.astar import AStar

SWEEPS = 2  # more find no better pivots
SAMPLE_PAIRS = 2000
TRIAL_QUERIES = 256
TRIAL_EFFORT = 2  # a mix's trial may look at each arc about this often
HUGE = 2**26  # with more arcs, a residual graph would take gigabytes: use pivots alone
MANY_NODES = 2000  # enough to embed on two threads; a mesh with fewer is small


class Mix(NamedTuple):
    groups: list[Group]
    mean_estimate: float  # over the sample pairs


def default_heuristic(method: AStar, dims: int, seed: int, progress: bool) -> HeuristicRecord:
    graph, subgoals = method.embeddable()
    trials = Trials(method, (Call("default", {"dims": dims, "seed": seed}),), graph, subgoals)
    any_angle = method.space.any_angle
    if graph.size == 0 or (any_angle and graph.arcs.arc_count == 0):
        return trials.heuristic([])
    workers = own_workers(graph.size >= MANY_NODES)
    rngs = [np.random.default_rng(child) for child in np.random.SeedSequence(seed).spawn(3)]
    stages, pool = _mesh_sizes(graph, dims) if any_angle else _sizes(graph, dims, bool(subgoals))

    with progress_bar(progress, "embedding", pool + max(stages, default=0), "dims") as report:
        grow = partial(next, _embeddings(graph, rngs[0], stages, report), None)
        pivots, embedding = run_all([partial(_pivots, graph, rngs[1], pool, report), grow], workers)
        if any_angle:
            return trials.heuristic([embedding or [], *([pivot] for pivot in pivots)])
        mixer = Mixer(trials, graph, rngs[2], pivots, dims)
        candidates = [mixer.mix([])]
        while embedding:
            candidates.append(mixer.mix(embedding))
            if candidates[-1].mean_estimate <= candidates[-2].mean_estimate:
                break
            # One thread runs the trials so far while the other embeds further.
            embedding, _ = run_all(
                [grow, partial(trials.best_of, candidates, mixer.pairs)], workers
            )
        return trials.best_of(candidates, mixer.pairs)


def _sizes(graph: Undirected, dims: int, on_subgoals: bool) -> tuple[list[int], int]:
    """The lengths of the embeddings to try, and how many pivots to choose among."""
    if graph.arcs.arc_count > HUGE:
        return [], dims
    # A path passes few subgoals, so a longer embedding costs a query more than it saves.
    lengths = {dims // 4} if on_subgoals else {dims // 4, dims // 2, dims}
    return sorted(lengths - {0, 1}), dims + dims // 2


def _mesh_sizes(graph: Undirected, dims: int) -> tuple[list[int], int]:
    """The length of a mesh's one embedding, if it has any, and the number of its pivots."""
    if graph.size < MANY_NODES:
        return [], min(dims, max(dims // 2, 8))
    stages, _ = _sizes(graph, dims, on_subgoals=True)  # corners are as few
    return stages, dims - sum(stages)


def _pivots(
    graph: Undirected, rng: np.random.Generator, count: int, report: Report
) -> list[Floats]:
    pivots = []
    for distances in islice(graph.pivots(rng), count):
        pivots.append(distances)
        report(1)
    return pivots


def _embeddings(
    graph: Undirected, rng: np.random.Generator, stages: list[int], report: Report
) -> Iterator[list[Floats]]:
    """FMDH embeddings of growing sizes, which share all but their last coordinates."""
    coordinates: list[Floats] = []
    for pair, coordinate in islice(
        algorithm_1(graph, rng, None, SWEEPS, 1), max(stages, default=0)
    ):
        report(1)
        if len(coordinates) + 1 in stages:
            yield [*coordinates, pair.from_a]
        coordinates.append(coordinate)
    if len(coordinates) < max(stages, default=0):  # nothing was left to embed
        yield coordinates


class Trials:
    """Runs mixes on the same queries, by the search that the finder will use."""

    def __init__(
        self, method: AStar, recipe: Recipe, graph: Undirected, subgoals: Subgoals | None
    ) -> None:
        self.method, self._recipe, self._subgoals = method, recipe, subgoals
        # The most that a derived row can add to a stored value.
        has_links = subgoals is not None or method.space.any_angle
        self._longest_link = method.space.longest_link if has_links else 0.0
        self._best: HeuristicRecord | None = None
        self._tried = 0
        self._queries = TRIAL_QUERIES
        self._max_effort = TRIAL_EFFORT * graph.arcs.arc_count

    def heuristic(self, groups: list[Group]) -> HeuristicRecord:
        space, sizes = self.method.space, [len(group) for group in groups]
        names = [f"FMDH({size})" for size in sizes if size > 1]
        names += [f"DH({sizes.count(1)})"] if 1 in sizes else []
        without_walls = "Euclidean" if space.any_angle else "octile"
        return HeuristicRecord(
            space,
            self._recipe,
            "+".join(names) or (without_walls if space.octile_axes else "zero"),
            axes=space.octile_axes,
            packed=Table.pack(groups, headroom=self._longest_link),
            subgoals=self._subgoals,
        )

    def places(self, pairs: Ints) -> tuple[Ints, Ints]:
        """The starts and goals of pairs of the graph's nodes."""
        places = (
            self._subgoals.cells[pairs] if self._subgoals else self.method.space.places_of(pairs)
        )
        starts, goals = np.ascontiguousarray(places)
        return starts, goals

    def best_of(self, candidates: list[Mix], pairs: Ints) -> HeuristicRecord:
        """Try the candidates that are new, and return the best of all."""
        for mix in candidates[self._tried :]:
            heuristic = self.heuristic(mix.groups)
            starts, goals = self.places(pairs[:, : self._queries])
            router = Router(self.method.space, self.method.searcher(heuristic))
            costs, effort = router.measure(starts, goals, self._max_effort)
            # The first decides how many queries are affordable. The others stop once they lose.
            if self._best is None:
                self._queries = int(np.count_nonzero(~np.isnan(costs)))
            if self._best is None or effort < self._max_effort:
                self._best, self._max_effort = heuristic, effort
        self._tried = len(candidates)
        assert self._best is not None
        return self._best


class Mixer:
    """Adds to an embedding the pivots that raise its estimates most, one after another."""

    def __init__(
        self,
        trials: Trials,
        graph: Undirected,
        rng: np.random.Generator,
        pivots: list[Floats],
        dims: int,
    ) -> None:
        self._pivots, self._dims = pivots, dims
        count = min(SAMPLE_PAIRS, 4 * graph.size)
        pairs = rng.integers(graph.size, size=(2, count), dtype=np.int32)
        self.pairs = pairs[:, graph.components[pairs[0]] == graph.components[pairs[1]]]
        self._octile = trials.heuristic([]).router.estimates(*trials.places(self.pairs))
        self._by_pivot = np.array([self._gaps(pivot) for pivot in pivots])

    def _gaps(self, coordinate: Floats) -> Floats:
        gaps: Floats = np.abs(coordinate[self.pairs[0]] - coordinate[self.pairs[1]])
        return gaps

    def mix(self, embedding: list[Floats]) -> Mix:
        """The embedding with as many of the pivots as make `dims` dimensions."""
        groups: list[Group] = [embedding] if embedding else []
        estimates = np.maximum(self._octile, sum(map(self._gaps, embedding)))
        share = 1 / max(len(estimates), 1)  # dividing before adding cannot overflow
        unused = np.ones(len(self._pivots), bool)
        for _ in range(min(self._dims - len(embedding), len(unused))):
            gains = (np.maximum(self._by_pivot, estimates) * share).sum(axis=1)
            best = np.where(unused, gains, -1).argmax()
            estimates, unused[best] = np.maximum(estimates, self._by_pivot[best]), False
            groups.append([self._pivots[best]])
        return Mix(groups, float((estimates * share).sum()))
