"""What a `Grid` holds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from types import EllipsisType
from typing import Any, ClassVar, cast

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import first_invalid, frozen, one_each, real_array
from fastmap._base.limits import check_limit
from fastmap._base.state import INT32_MAX, SMALLEST, Field, State
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.grid.edits import anchors_over, costs_at, edited
from fastmap._kernels.grid.gridmap import GridMap, InvalidCost
from fastmap._kernels.grid.move_tables import Moves
from fastmap._kernels.jps.subgoal_graph import Subgoals
from fastmap._kernels.paths.geometry import Placement
from fastmap._kernels.paths.path import costs_along
from fastmap._spaces import adjacency
from fastmap._spaces.anchors import anchor_costs
from fastmap._spaces.cells import axis_order, checked_cell, checked_cells, sliced_cells
from fastmap._spaces.movement import MOVEMENT_OPTIONS, Movement, compiled
from fastmap._spaces.passages import Passages
from fastmap._spaces.saved_cells import check_cells, describe_cells, restore_cells
from fastmap._spaces.setting import BARE, SETTING_OPTIONS, Setting, check_passages
from fastmap._spaces.space import Change, SpaceRecord

GRID_OPTIONS = (*MOVEMENT_OPTIONS, *SETTING_OPTIONS)
_SETTINGS = frozenset(SETTING_OPTIONS)
WHOLE_PASS = 16  # finding every anchor's cost takes about as long as reading each cell this often


@dataclass(eq=False, repr=False)
class GridRecord(SpaceRecord):
    kind = "grid"
    has_coordinates = True
    unsupported_options: ClassVar[dict[str, str]] = {}
    min_valid_cost = SMALLEST

    network: GridMap
    movement: Movement
    edited: bool = False
    setting: Setting = BARE
    ground: "GridRecord | None" = None  # what a large agent walks on, if its footprint counts

    @classmethod
    def of(cls, costs: ArrayLike, options: dict[str, Any]) -> "GridRecord":
        """From a user's array and the options of `Grid`."""
        values = real_array("costs", costs, "cells")
        if values.ndim not in (2, 3):
            raise ValueError(f"a grid has 2 or 3 axes, but costs has shape {values.shape}")
        own: dict[str, Any] = {}
        if options and not _SETTINGS.isdisjoint(options):
            options = dict(options)
            own = {name: options.pop(name) for name in SETTING_OPTIONS if name in options}
        try:
            movement, moves = _rules(values.ndim, **options)
        except TypeError:
            if unknown := sorted(options.keys() - set(GRID_OPTIONS)):
                raise TypeError(
                    f"there is no option {unknown[0]!r}; a grid's options are "
                    f"{', '.join(GRID_OPTIONS)}, and a query's are those of PathFinder.path"
                ) from None
            movement = Movement.of(values.ndim, **options)  # a value could not be hashed
            moves = compiled(movement)
        try:
            grid = cls(GridMap(values, moves), movement)
        except InvalidCost:
            cell = first_invalid(values) or (0,) * values.ndim
            raise _invalid_cost(cell, values[cell]) from None
        if (wraps := True in movement.wrap) or own:
            return _with_setting(
                grid.network, movement, Setting.of(own, grid.places, values.ndim, wraps)
            )
        return grid

    def with_costs(self, costs: Array, open_cost: float = 1) -> "GridRecord":
        """A grid of the same shape. The open cells of a boolean array cost `open_cost`."""
        gridmap = GridMap(costs, self.network.moves, open_cost)
        return _with_setting(gridmap, self.movement, self.setting, self.ground)

    def anchors_with(self, costs: Array, setting: Setting, footprint: bool) -> "GridRecord":
        """The grid of a large agent on this one, which it keeps if the `footprint` counts."""
        ground = None
        if footprint:  # a copy, because bitmaps for scans could change this grid's ties
            gridmap = GridMap(self.network.costs(), self.network.moves)
            ground = _as_ground(gridmap, self.movement, self.setting.passages, self.setting)
        return _with_setting(GridMap(costs, self.network.moves), self.movement, setting, ground)

    def __repr__(self) -> str:
        kind = self.movement.hex or f"{self.movement.connectivity}-connected"
        return f"<Grid {'x'.join(map(str, self.shape))}, {kind}, {self.size:,} open cells>"

    @property
    def shape(self) -> tuple[int, ...]:
        return self.network.shape

    @property
    def nodes(self) -> Array:
        return self.network.cells

    @property
    def directed(self) -> bool:
        return self.movement.step_cost == "enter" or self.one_way

    @property
    def one_way(self) -> bool:
        """Whether some step has no way back of its own length."""
        return self.setting.passages is not None and self.setting.passages.one_way

    @cached_property
    def arc_count(self) -> int:
        return (self.network if self.setting.passages is None else self.adjacency()).arc_count

    @property
    def arc_ceiling(self) -> int:
        return self.size * self.movement.connectivity

    @property
    def cheapest(self) -> float:
        return self.network.cheapest

    @property
    def octile_axes(self) -> int:
        return self.movement.axes

    @property
    def longest_link(self) -> float:
        return sum(self.shape) * self.cheapest

    @property
    def step_rules(self) -> tuple[object, ...]:
        return self.shape, self.movement, self.setting.passages

    @property
    def oldest_format(self) -> int:
        return 2 if self.ground is None else 3

    @property
    def reverse(self) -> GridMap:
        return self.network  # kernels reverse a grid's steps as they go

    def shaped(self, by_node: Array) -> Array:
        return self.network.shaped(by_node).copy()

    @cached_property
    def costs(self) -> Floats:
        return frozen(self.network.costs())

    @property
    def node_costs(self) -> Floats | float:
        """The open cells' costs, as one number if they are all alike."""
        gridmap = self.flattened().network
        return gridmap.cheapest if gridmap.uniform else gridmap.costs()[gridmap.open_mask()]

    @cached_property
    def has_plain_cells(self) -> bool:
        """Whether it is square and 2-D, and at least a hundredth of its cells are plain.

        A cell is *rough* if it is irregular or has a neighbour of another cost, and else *plain*.
        """
        return self.network.jumps_pay(99)

    @cached_property
    def subgoals(self) -> Subgoals:
        return Subgoals(self.network)

    @property
    def ignores_body(self) -> bool:
        """Whether it is for a large agent whose footprint does not count."""
        agent = self.setting.agent
        return agent is not None and self.ground is None and max(agent) > 1

    @cached_property
    def placement(self) -> Placement:
        """For a 2-D grid."""
        return Placement(self.network, self.setting.frame)

    @property
    def edit_columns(self) -> int:
        return self.movement.ndim

    def changed(self, where: Any, costs: ArrayLike) -> Change:
        values, index = real_array("costs", costs), where if type(where) is tuple else (where,)
        if any(type(part) in (slice, EllipsisType) for part in index):
            cells, values = sliced_cells(self.shape, index, values)
        else:
            cells = self.places(where)
            values = one_each(values, len(cells), "costs", "cells")
        if self.ground is not None:
            return self._on_ground(*self.ground.with_costs_at(cells, values))
        change = self.changed_at(cells, values)
        if self.ignores_body and np.inf in self.costs_at(change.places):
            self.setting.warn_once(
                "this edit opens an anchor of a large agent, whether or not its body fits there; "
                "to edit the ground instead, make the grid with for_agent(size, footprint=True)"
            )
        return change

    def with_ground_costs(self, cells: Ints, costs: Floats) -> "GridRecord":
        """`with_costs_at`, but with a footprint the cells are the ground's."""
        if self.ground is None:
            return self.with_costs_at(cells, costs)[0]
        return cast(GridRecord, self._on_ground(*self.ground.with_costs_at(cells, costs)).space)

    def _on_ground(self, ground: "GridRecord", cells: Ints) -> Change:
        """Follow a ground that differs from this grid's at some cells."""
        body = self.setting.agent
        assert body is not None
        area, volume = math.prod(self.shape), math.prod(body)
        if min(len(cells) * volume, area) * volume <= WHOLE_PASS * area:
            anchors, costs = anchors_over(self.network, ground.network, cells)
        else:
            every = anchor_costs(ground.network, self.movement.wrap, ground.setting.passages, body)
            differs = every != self.network.costs()
            anchors, costs = self.places(differs), every[differs]
        gridmap, anchors = edited(self.network, anchors, costs)
        gridmap.set_body(body, ground.network)
        grid = GridRecord(gridmap, self.movement, True, self.setting, ground)
        return Change(grid, anchors, costs_at(gridmap, anchors))

    def changed_at(self, places: Ints, costs: Floats) -> Change:
        """The places are a large agent's anchors, even with a footprint, whose ground is kept."""
        grid, cells = self.with_costs_at(places, costs)
        return Change(grid, cells, costs_at(grid.network, cells))

    def with_costs_at(self, cells: Ints, costs: Floats) -> tuple["GridRecord", Ints]:
        """The grid with new costs at some checked cells, and those of them that differ."""
        try:
            gridmap, cells = edited(self.network, cells, costs)
        except InvalidCost as error:
            (at,) = error.args
            raise _invalid_cost(tuple(cells[at].tolist()), costs[min(at, len(costs) - 1)]) from None
        return GridRecord(gridmap, self.movement, True, self.setting, self.ground), cells

    def flattened(self) -> "GridRecord":
        return self._flattened if self.network.has_own_pages else self

    @cached_property
    def _flattened(self) -> "GridRecord":
        return replace(self.with_costs(self.network.costs()), edited=True)

    def costs_at(self, places: Ints) -> Floats:
        return costs_at(self.network, places)

    def costs_along(self, places: Ints) -> Floats:
        return costs_along(self.network, places)

    def costs_no_more_than(self, other: SpaceRecord) -> bool:
        return (
            isinstance(other, GridRecord)
            and self.step_rules == other.step_rules
            and bool((self.network.costs() <= other.network.costs()).all())
        )

    def adjacency(self, base: SpaceRecord | None = None) -> Adjacency:
        arcs = self.network.adjacency((base or self).network)
        if self.setting.passages is None:
            return arcs
        return adjacency.without_parallels(arcs)

    def undirected(self) -> Adjacency:
        arcs = self.network.adjacency(self.network, lighter_way=True)
        if self.setting.passages is None or not self.directed:
            return arcs
        return adjacency.both_ways(arcs)

    def same_as(self, other: SpaceRecord) -> bool:
        return other is self or (
            isinstance(other, GridRecord)
            and self.step_rules == other.step_rules
            and np.array_equal(self.network.open_mask(), other.network.open_mask())
            and np.array_equal(self.node_costs, other.node_costs)
        )

    def places_of(self, numbers: Ints) -> Ints:
        return self.network.cells[numbers]

    @property
    def axis_order(self) -> str:
        return axis_order(self.shape)

    def cell(self, cell: Node, may_lie_outside: bool = False) -> tuple[int, ...]:
        return checked_cell(self.shape, cell, may_lie_outside)

    def node_at(self, node: Node) -> int:
        return int(self.network.nodes_at(np.array([self.cell(node)], np.int32))[0])

    def named(self, nodes: Ints) -> Array:
        return self.network.places_at(nodes)

    def places(self, nodes: Nodes) -> Ints:
        read = self.network.read_cells(nodes)
        return checked_cells(self.shape, nodes) if read is None else read

    def describe(self, base: SpaceRecord | None = None) -> State:
        state = {
            "kind": self.kind,
            "shape": list(self.shape),
            "options": self.movement.options,
            "cells": self._describe_cells(),
            "base": base._describe_cells() if isinstance(base, GridRecord) else None,
            **self.setting.describe(),
        }
        if self.ground is not None:
            ground = self.ground.describe()
            state["ground"] = {name: ground[name] for name in ("cells", "passages")}
        return state

    def _describe_cells(self) -> State:
        return describe_cells(self.network, self.node_costs)

    @classmethod
    def check(cls, grid: Field) -> None:
        shape = [length.integer(0, INT32_MAX) for length in grid["shape"].items()]
        grid["shape"].require(len(shape) in (2, 3), "two or three lengths")
        check_limit("cells", math.prod(max(length, 1) for length in shape))
        grid["options"].only(*MOVEMENT_OPTIONS)
        wraps = [axis.choice(False, True) for axis in grid["options"]["wrap"].items()]
        Setting.check(grid, shape, any(wraps))
        if diagonal := grid["options"]["diagonal"]:
            diagonal.real(1, 2)
        check_cells(grid["cells"], math.prod(shape))
        if base := grid["base"]:
            check_cells(base, math.prod(shape))
        if "ground" in grid.value:
            ground = grid["ground"]
            ground.require(grid["agent"] and not grid["options"]["hex"], "that of a square agent")
            check_cells(ground["cells"], math.prod(shape))
            check_passages(ground["passages"], len(shape), any(wraps))

    @classmethod
    def restore(cls, state: State, edited: bool = False) -> "GridRecord":
        movement = Movement.of(len(state["shape"]), **state["options"])
        setting, ground = Setting.restore(state), None
        if own := state.get("ground"):
            gridmap = restore_cells(own["cells"], state["shape"], movement)
            passages = own["passages"] and Passages.restore(own["passages"])
            ground = _as_ground(gridmap, movement, passages, setting)
        gridmap = restore_cells(state["cells"], state["shape"], movement)
        return replace(_with_setting(gridmap, movement, setting, ground), edited=edited)

    def restore_base(self, state: State) -> "GridRecord":
        gridmap = restore_cells(state, list(self.shape), self.movement)
        return _with_setting(gridmap, self.movement, self.setting, self.ground)

    def fits_its_ground(self) -> bool:
        """Whether at each open anchor the body lies on open ground that costs no more."""
        if self.ground is None or self.setting.agent is None:
            return True
        least = anchor_costs(self.ground.network, self.movement.wrap, None, self.setting.agent)
        return bool((least <= self.network.costs()).all())


def _with_setting(
    gridmap: GridMap, movement: Movement, own: Setting, ground: GridRecord | None = None
) -> GridRecord:
    """The record for a new grid map, to which this adds the passages and the agent's body."""
    movement.check_shape(gridmap.shape)
    if own.passages is not None:
        own.passages.add_to(gridmap, movement)
    if own.agent is not None:
        gridmap.set_body(own.agent, None if ground is None else ground.network)
    return GridRecord(gridmap, movement, False, own, ground)


def _as_ground(
    gridmap: GridMap, movement: Movement, passages: Passages | None, anchors: Setting
) -> GridRecord:
    ground = _with_setting(gridmap, movement, Setting(passages, anchors.frame))
    if movement.square:
        gridmap.prepare_scans()  # for sight
    return ground


@lru_cache(64, typed=True)
def _rules(ndim: int, **options: Any) -> tuple[Movement, Moves]:
    """Remembered, since checking them takes longer than a short search."""
    movement = Movement.of(ndim, **options)
    return movement, compiled(movement)


def _invalid_cost(cell: tuple[int, ...], cost: float) -> ValueError:
    return ValueError(f"cell {cell} costs {cost}; a cost cannot be negative or NaN")
