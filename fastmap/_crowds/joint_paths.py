"""A whole plan for many agents."""

from time import monotonic

import numpy as np

from fastmap._base.checks import non_negative
from fastmap._base.types import Array, Nodes
from fastmap._crowds.arguments import first_repeat, name_of, nodes_of
from fastmap._crowds.planners import check_space, first_random, new_planner, search_ahead
from fastmap._methods.plan import Plan


def joint_paths(
    record: Plan, starts: Nodes, goals: Nodes, time_limit: float, seed: int
) -> Array | None:
    space, random = record.space, first_random(seed)
    deadline = monotonic() + non_negative("time_limit", time_limit, finite=False)
    check_space(space, "joint_paths")
    starts, goals = nodes_of(space, starts), nodes_of(space, goals)
    if len(starts) != len(goals):
        raise ValueError(
            f"starts and goals must have the same length, not {len(starts)} and {len(goals)}"
        )
    for name, nodes in (("start", starts), ("goal", goals)):
        if (repeat := first_repeat(nodes)) is not None:
            raise ValueError(f"two agents have the {name} {name_of(space, repeat)!r}")

    def check_time() -> None:
        if monotonic() > deadline:
            raise TimeoutError(
                f"no plan was found in {time_limit} seconds, nor a proof that there is none; "
                "raise time_limit, or try another seed"
            )

    planner = new_planner(record, starts)
    planner.place(starts, goals)
    search_ahead(planner, check_time)
    distances = planner.distances()
    if np.isinf(distances).any():
        return None
    farthest_first = np.argsort(-distances, kind="stable").astype(np.int32)
    found = planner.plan(farthest_first, random, check_time)
    if found is None:
        return None
    named = space.named(found.ravel())
    return named.reshape(*found.shape, *named.shape[1:])
