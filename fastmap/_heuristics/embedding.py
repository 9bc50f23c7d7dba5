"""The paper's two learned heuristics: FastMap embeddings and differential heuristics."""

from itertools import islice

import numpy as np

from fastmap._base.checks import check_dims, frozen, non_negative, one_of, whole_number
from fastmap._base.facades import facade_of
from fastmap._base.progress import progress_bar
from fastmap._base.types import Array, Floats
from fastmap._heuristics.algorithm_1 import algorithm_1
from fastmap._heuristics.heuristic import Heuristic
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.recipes import Call
from fastmap._heuristics.undirected import Undirected
from fastmap._spaces.space import Space, space_record


class Embedding(Heuristic):
    """Coordinates whose L1 distances never exceed the space's own. See `embed`.

    Each component has its own pivots. `spans` and `pivots` tell of the widest in each dimension.
    """

    @property
    def coords(self) -> Floats:
        """Nodes by dimensions, in the order of `space.nodes`."""
        return self._record.groups[0].T

    @property
    def spans(self) -> Floats:
        """The distance between each dimension's pivots, in the weights left at that point."""
        assert self._record.spans is not None
        return frozen(self._record.spans.view())

    @property
    def pivots(self) -> Array:
        """Each dimension's two pivots, as cells or node ids."""
        return frozen(self._record.space.nodes[self._record.pivots])


def embed(
    space: Space,
    dims: int = 10,
    *,
    epsilon: float | None = None,
    sweeps: int = 10,
    restarts: int = 1,
    last: str = "fastmap",
    seed: int = 0,
    progress: bool = False,
) -> Embedding:
    """Embed a space by Algorithm 1 of Cohen et al., which gives a consistent heuristic.

    dims: the most dimensions to make (K_max).
    epsilon: stop at a span below this. None stops at 1e-8 of the first span.
    sweeps: how often the search for a farthest pair moves on to the farthest node (tau).
    restarts: how many such searches to take the best of. The paper uses 10.
    last: "differential" makes the last coordinate the distance from one pivot (FMDH).

    >>> from fastmap import Graph
    >>> chain = embed(Graph.from_edges([0, 1], [1, 2], [2, 3]))
    >>> chain.spans, chain.estimate(0, 2)
    (array([5.]), 5.0)
    """
    record = space_record(space)
    dims, seed = check_dims("dims", dims), whole_number("seed", seed, 0)
    sweeps, restarts = whole_number("sweeps", sweeps, 1), whole_number("restarts", restarts, 1)
    epsilon = None if epsilon is None else non_negative("epsilon", epsilon)
    one_of("last", last, ("fastmap", "differential"))

    coordinates: list[Floats] = []
    spans: list[float] = []
    pivots = []
    with progress_bar(progress, "embedding", dims, "dims") as report:
        graph, rng = Undirected.of(record), np.random.default_rng(seed)
        for pair, coordinate in islice(algorithm_1(graph, rng, epsilon, sweeps, restarts), dims):
            widest = pair.spans.argmax()
            spans.append(float(pair.spans[widest]))
            pivots.append((pair.a[widest], pair.b[widest]))
            one_sided = last == "differential" and len(spans) == dims
            coordinates.append(pair.from_a if one_sided else coordinate)
            report(1)

    options = {"dims": dims, "epsilon": epsilon, "sweeps": sweeps, "restarts": restarts}
    embedding = HeuristicRecord(
        record,
        (Call("embed", {**options, "last": last, "seed": seed}),),
        f"{'FM' if last == 'fastmap' else 'FMDH'}({len(spans)})",
        groups=(np.array(coordinates).reshape(len(spans), record.size),),
        spans=np.array(spans),
        pivots=np.array(pivots, np.int32).reshape(-1, 2),
    )
    return facade_of(Embedding, embedding)


def differential(
    space: Space, pivots: int = 10, *, seed: int = 0, progress: bool = False
) -> Heuristic:
    """The differential heuristic: the largest |d(p, a) - d(p, b)| over some pivots p.

    Each pivot is the node farthest from those before it.
    """
    record = space_record(space)
    pivots, seed = check_dims("pivots", pivots), whole_number("seed", seed, 0)
    groups = []
    with progress_bar(progress, "pivots", pivots, "pivots") as report:
        for distances in islice(Undirected.of(record).pivots(np.random.default_rng(seed)), pivots):
            groups.append(distances[np.newaxis])
            report(1)
    recipe = (Call("differential", {"pivots": pivots, "seed": seed}),)
    return facade_of(
        Heuristic, HeuristicRecord(record, recipe, f"DH({len(groups)})", groups=tuple(groups))
    )
