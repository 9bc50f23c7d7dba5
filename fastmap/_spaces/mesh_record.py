"""What a `NavMesh` holds.

Users name any point of it. The nodes of its network, on which heuristics, hierarchies and labels
are built, are its corners. See _kernels/any_angle/corner_graph.pxd.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import frozen, listed, real_array
from fastmap._base.limits import check_limit, limits
from fastmap._base.state import LARGEST, Field, State, usable
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.any_angle.corner_graph import CornerGraph, Corners
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.mesh.mesh import Mesh
from fastmap._meshes.baked import check_half_edges
from fastmap._meshes.coordinates import checked_coordinates, width_of
from fastmap._meshes.faces import UP_AXES, Faces
from fastmap._meshes.layout import layout_of
from fastmap._spaces import adjacency
from fastmap._spaces.space import SpaceRecord

SAMPLE = 256  # the corners whose arcs tell whether all can be stored
_MAKE_ANOTHER = "a mesh is not edited, so make another with the obstacles that you need"


def max_arcs(corners: int) -> int:
    """The most that are stored, at 17 bytes each. Rooms, caves and cities have far fewer."""
    return int(min(2**20 + 64 * corners, 2 * limits.edges, 2**31))


@dataclass(eq=False, repr=False)
class MeshRecord(SpaceRecord):
    kind = "mesh"
    has_coordinates = True
    unsupported_options: ClassVar[dict[str, str]] = {
        "avoid": f"avoid needs a Grid or a Graph: {_MAKE_ANOTHER}",
        "open_ends": "open_ends=True needs a Grid or a Graph: it goes with avoid",
        "extra_costs": "extra_costs needs a Grid: on a NavMesh, costs are lengths",
        "within": "within needs a Grid; on a NavMesh, partial=True goes as near as it can",
        "in_sight": "in_sight=True needs a Grid; on a NavMesh, use line_of_sight",
        "turn_cost": "turn_cost needs a Grid: on a NavMesh, costs are lengths",
        "max_expansions": "max_expansions needs a Grid or a Graph; on a NavMesh, use max_cost",
    }
    min_valid_cost = 0
    any_angle = True
    oldest_format = 3
    edit_columns = 0
    directed = False
    edited = False
    movement = None

    faces: Faces
    geometry: Mesh
    corners: Corners
    corner_vertices: Floats
    # The network. Threads that race to make it all use the first in this list.
    _made: list[CornerGraph] = field(default_factory=list)

    @classmethod
    def of(cls, faces: Faces) -> "MeshRecord":
        """From faces that are all usable."""
        layout = layout_of(faces)
        if len(layout.components) == 0:
            raise ValueError("a mesh needs a face with an area, but there is none")
        check_limit("nodes", len(layout.is_wide))
        geometry = Mesh(layout, faces.up_axis)
        bare = replace(faces)  # without all that it has cached
        return cls(bare, geometry, Corners(geometry, layout.is_wide), layout.corner_vertices)

    def __repr__(self) -> str:
        counts = f"{len(self.faces):,} faces, {self.size:,} corners"
        return f"<NavMesh {self.ndim}-D, {counts}>"

    @property
    def ndim(self) -> int:
        return int(self.faces.vertices.shape[1])

    @property
    def size(self) -> int:
        return self.corners.size

    @property
    def nbytes(self) -> int:
        return self.corner_vertices.nbytes + sum(array.nbytes for array in self._arrays().values())

    @property
    def nodes(self) -> Array:
        return frozen(self.corner_vertices)

    @property
    def network(self) -> CornerGraph:  # type: ignore[override]
        """Made on first use, since snapping, sight and rays need none."""
        if not self._made:
            self._made.append(self._network_of(self._find_arcs()))
        return self._made[0]

    @property
    def knows_its_arcs(self) -> bool:
        return self.network.is_stored

    def _find_arcs(self) -> tuple[Array, ...] | None:
        """None if there are too many."""
        every, limit = np.arange(self.size, dtype=np.int32), max_arcs(self.size)
        if self.size > 16 * SAMPLE:
            sample = np.random.default_rng(0).choice(every, SAMPLE)
            if self.corners.find_arcs(sample, 3 * limit * SAMPLE // (2 * self.size)) is None:
                return None
        return self.corners.find_arcs(every, limit)

    def _network_of(self, arcs: tuple[Array, ...] | None) -> CornerGraph:
        none = np.zeros(self.size + 1, np.uint32), np.empty(0, np.int32), np.empty(0)
        first, heads, weights = arcs or none
        return CornerGraph(first, heads, weights, corners=self.corners, is_stored=arcs is not None)

    @property
    def reverse(self) -> CornerGraph:
        return self.network

    @property
    def octile_axes(self) -> int:
        return 2  # on a mesh, the distance with no walls is the straight line

    @cached_property
    def longest_link(self) -> float:
        return 1.5 * width_of(self.faces.plan[self.faces.tails])

    def require_steps(self, call: str) -> NoReturn:
        raise ValueError(
            f"{call} needs a Grid or a Graph: a NavMesh has no steps from node to node"
        )

    def changed(self, where: Any, costs: ArrayLike) -> NoReturn:
        raise ValueError(f"updated needs a Grid or a Graph: {_MAKE_ANOTHER}")

    def changed_at(self, places: Ints, costs: Floats) -> NoReturn:
        self.changed(places, costs)

    def costs_at(self, places: Ints) -> NoReturn:
        self.require_steps("costs_at")

    def flattened(self) -> "MeshRecord":
        return self

    def costs_along(self, places: Ints) -> Floats:
        steps = np.diff(self.geometry.plan_of(places), axis=0)
        is_clear = self.geometry.lines_of_sight(places[:-1], places[1:])
        costs = np.zeros(len(places))
        np.cumsum(np.where(is_clear, np.hypot(*steps.T), np.inf), out=costs[1:])
        return costs

    def costs_no_more_than(self, other: SpaceRecord) -> bool:
        return self.same_as(other)

    def adjacency(self, base: SpaceRecord | None = None) -> Adjacency:
        if not self.knows_its_arcs:
            raise ValueError(
                f"this mesh's corners have over {max_arcs(self.size):,} lines between them, which "
                "are not stored"
            )
        return self.network

    def undirected(self) -> Adjacency:
        return Adjacency(self.network.first, self.network.heads, self.network.weights.copy())

    def same_as(self, other: SpaceRecord) -> bool:
        return other is self or (
            isinstance(other, MeshRecord)
            and self.faces.up_axis == other.faces.up_axis
            and all(map(np.array_equal, self._arrays().values(), other._arrays().values()))
        )

    def places_of(self, numbers: Ints) -> Ints:
        places = self.geometry.places(self.corner_vertices[numbers.ravel()])
        return places.reshape(*numbers.shape, places.shape[1])

    @property
    def axis_order(self) -> str:
        return "(x, y)" if self.ndim == 2 else "(x, y, z)"

    def point(self, point: Node) -> list[float]:
        """Check one point, and convert it to Python floats."""
        given = real_array("a point", point)
        if given.shape != (self.ndim,):
            error = ValueError if given.ndim else TypeError
            raise error(f"a point on this mesh is {self.axis_order}, not {point!r:.80}")
        return list(self.points(given)[0].tolist())

    def points(self, points: Nodes) -> Floats:
        """Check many points. One counts as a list of one."""
        points = listed(points)
        given = real_array("points", points)
        if given.shape != (0,) and (given.ndim not in (1, 2) or given.shape[-1] != self.ndim):
            error = ValueError if given.ndim else TypeError
            raise error(f"a point on this mesh is {self.axis_order}, unlike {points!r:.80}")
        rows = np.require(given.reshape(-1, self.ndim), np.float64, ["C", "A", "E"])
        if not (is_finite := np.isfinite(rows)).all():
            fault = tuple(rows[is_finite.all(axis=1).argmin()].tolist())
            raise ValueError(f"the point {fault} has a coordinate that is NaN or infinite")
        return rows

    def places(self, nodes: Nodes) -> Ints:
        return self.geometry.places(self.points(nodes))

    def node_at(self, node: Node) -> int:
        """A point is no node of the network, so this is its face."""
        return self.geometry.face_at(self, node)

    def named(self, nodes: Ints) -> Array:
        return self.corner_vertices[nodes]

    def _arrays(self) -> State:
        faces = self.faces
        return {
            "vertices": faces.vertices,
            "first": faces.first,
            "indices": faces.tails,
            "walls": faces.walls,
        }

    def describe(self, base: SpaceRecord | None = None) -> State:
        """A pickle of a mesh that has had no finder leaves out the arcs."""
        state = {"kind": self.kind, "up": self.faces.up, **self._arrays(), "base": None}
        if self._made:
            state["arcs"] = adjacency.describe(self.network) if self.knows_its_arcs else None
        return state

    @classmethod
    def check(cls, mesh: Field) -> None:
        mesh["base"].choice(None)
        ndim = 2 if mesh["up"].choice(None, *UP_AXES) is None else 3
        vertices = mesh["vertices"].array("float64", None, ndim)
        check_limit("vertices", len(vertices))
        in_range = checked_coordinates(vertices, lambda row: f"vertex {row}")
        mesh["vertices"].require(np.array_equal(vertices, in_range), "0 or at least 1e-100 in size")
        first, tails = mesh["first"].array("int32", None), mesh["indices"].array("int32", None)
        check_half_edges(len(tails))
        mesh["first"].within(0, len(tails))
        mesh["first"].require(
            len(first) > 1
            and (first[0], first[-1]) == (0, len(tails))
            and np.diff(first).min() > 2,
            "the offsets of faces with at least three vertices",
        )
        mesh["walls"].array("int32", None, 2)
        for name in "indices", "walls":
            mesh[name].within(0, len(vertices) - 1)
        mesh["indices"].require(
            _faces_in(mesh.value).is_usable.all(), "convex, anticlockwise faces"
        )
        if arcs := mesh["arcs"]:
            size = len(arcs["first"].array("uint32", None)) - 1
            check_limit("edges", adjacency.check(arcs, size) // 2)
            arcs["weights"].within(0, LARGEST)

    @classmethod
    def restore(cls, state: State, edited: bool = False) -> "MeshRecord":
        mesh = cls.of(_faces_in(state))
        if "arcs" in state:
            arcs = state["arcs"] and tuple(usable(state["arcs"][n]) for n in adjacency.ARRAYS)
            mesh._made.append(mesh._network_of(arcs))
        return mesh

    def restore_base(self, state: State) -> NoReturn:
        raise ValueError("a mesh has no base")


def _faces_in(state: State) -> Faces:
    vertices, first, tails, walls = (
        usable(state[name]) for name in ("vertices", "first", "indices", "walls")
    )
    return Faces(vertices, first, tails, walls, UP_AXES.get(state["up"]))
