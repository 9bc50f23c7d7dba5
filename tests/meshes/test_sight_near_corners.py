"""Lines that pass within the tolerance of several vertices."""

from itertools import pairwise

import pytest
from mesh_samples import box

from fastmap import NavMesh, PathFinder

pytest.importorskip("pythoncdt")


@pytest.mark.parametrize(
    ("obstacles", "start", "goal"),
    [
        ([[(69, 34), (26, 93), (20, 33)], [(62, 75), (62, 83), (9, 40)]], (2, 91), (53, 15)),
        ([[(85, 40), (24, 69), (83, 30)], [(37, 12), (91, 92), (67, 55)]], (78, 47), (36, 12)),
        ([[(45, 59), (56, 72), (77, 75)], [(25, 30), (15, 67), (55, 88)]], (12, 74), (89, 53)),
        ([[(50, 89), (82, 52), (27, 10)], [(8, 33), (53, 82), (87, 12)]], (22, 82), (76, 2)),
    ],
)
def test_each_leg_is_in_sight_round_arcs_of_a_few_tolerances(obstacles, start, goal):
    mesh = NavMesh(box(0, 0, 100, 100), obstacles, radius=1e-9)
    for a, b in pairwise(PathFinder(mesh).path(start, goal)):
        assert mesh.line_of_sight(a, b) and mesh.line_of_sight(b, a)
        assert mesh.raycast(a, b) == b
