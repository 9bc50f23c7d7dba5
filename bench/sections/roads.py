"""Batches and tables of distances on road networks."""

import math
from functools import partial

import numpy as np
from scipy.sparse.csgraph import dijkstra

from bench.contest import available, contest
from bench.graph_peers import PANDARM, ROAD_PEERS
from bench.report import in_us, mean_of, show
from bench.sections.run import CHECKED_QUERIES, Run
from bench.solvers import METHODS, OURS, build
from bench.timing import race
from bench.workloads import WrongAnswer, road_names, road_workload

BATCH_FACTOR = 50  # batches are long, so that the cost of one call does not count
TABLE_FACTOR = 5
PEER_ROUNDING = 1e-3  # they take whole numbers


def batches(run: Run) -> None:
    """`distances` on one thread, against each road peer's fastest way to many distances."""
    peers, rows = available(ROAD_PEERS, grids=False), {}
    for name in road_names():
        workload = road_workload(name, BATCH_FACTOR * run.queries, run.size)
        solvers = [ours for ours in OURS if ours.name in ("hierarchy", "labels")] + peers
        _, built = contest(workload.sample(run.queries), solvers, 1)
        ends = workload.starts, workload.goals
        tasks = {key: partial(ready.batch, *ends) for key, ready in built.items() if ready.batch}
        seconds, answers = race(tasks, run.repeats)
        for key, found in answers.items():
            costs = np.multiply(found, built[key].batch_unit)
            if key in METHODS:
                workload.check(costs)
            elif not np.allclose(costs, workload.costs, PEER_ROUNDING, PEER_ROUNDING):
                raise WrongAnswer(f"{name}: {key} was given another problem")
        theirs = {peer.name: seconds[peer.name] / seconds["labels"] for peer in peers}
        rows[name] = {
            **in_us({key: total / len(workload) for key, total in seconds.items()}),
            "labels against pandarm": theirs.get(PANDARM.name, math.nan),
            "against the best peer": min(theirs.values(), default=math.nan),
        }
    show(rows)
    ratio = mean_of(rows, "labels against pandarm")
    run.card.at_least("`distances` by labels against pandarm, times as fast", ratio, 20)
    ratio = min(row["against the best peer"] for row in rows.values())
    run.card.at_least("the same against the best road peer, on its worst map", ratio, 1)


def tables(run: Run) -> None:
    """A square table in milliseconds, and as a share of the same pairs asked as a batch."""
    rows: dict[str, dict[str, float]] = {}
    for name in road_names():
        network, row = road_workload(name, 1, run.size), rows.setdefault(name, {})
        sources, targets = np.random.default_rng(0).choice(
            network.space.nodes, (2, TABLE_FACTOR * run.queries)
        )
        first_rows = dijkstra(network.source, indices=sources[:CHECKED_QUERIES])[:, targets]
        pairs = sources.repeat(len(targets)), np.tile(targets, len(sources))
        for method in "hierarchy", "labels":
            finder = build(network.source, method)
            tasks = {
                "table": partial(finder.table, sources, targets),
                "batch": partial(finder.distances, *pairs),
            }
            seconds, found = race(tasks, run.repeats)
            if not np.allclose(found["table"].ravel(), found["batch"], 1e-9, 0):
                raise WrongAnswer(f"{name}: the table by {method} differs from its batch")
            if not np.allclose(found["table"][:CHECKED_QUERIES], first_rows, 1e-9, 0):
                raise WrongAnswer(f"{name}: the table by {method} differs from SciPy's")
            row[f"{method}, ms"] = 1e3 * seconds["table"]
            row[f"{method}, share"] = seconds["table"] / seconds["batch"]
    show(rows)
    run.card.at_most(
        "a table by labels / its pairs as a batch", mean_of(rows, "labels, share"), 0.2
    )
