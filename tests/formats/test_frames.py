"""Readers say where cells lie in the world, and grids keep that."""

import math
import pickle

import numpy as np
import pytest
from format_samples import (
    ROS_YAML,
    doubted,
    ldtk,
    ldtk_layer,
    tmj,
    write,
    write_beside,
)

import fastmap
from fastmap._base.state import Field
from fastmap._spaces.frame import Frame

pytestmark = pytest.mark.filterwarnings("ignore:.*no wall was found")

SIZES = {"tilewidth": 32, "tileheight": 16}


def staggered(kind, axis, index, side=0):
    def centre(row, column):
        shifted = (row if axis == "y" else column) % 2 == (index == "odd")
        if axis == "y":
            return 32 * column + 16 * shifted + 16, (16 + side) / 2 * row + 8
        return (32 + side) / 2 * column + 16, 16 * row + 8 * shifted + 8

    fields = {"orientation": kind, "staggeraxis": axis, "staggerindex": index}
    return fields | {"hexsidelength": side}, centre


# A map's fields, and the centre of Tiled's tile (row, column) on a map 3 high.
LAYOUTS = [
    ({}, lambda r, c: (32 * c + 16, 16 * r + 8)),
    ({"orientation": "isometric"}, lambda r, c: (16 * (c - r) + 48, 8 * (c + r) + 8)),
    ({"orientation": "oblique", "skewx": 6}, lambda r, c: (32 * c + 6 * r + 19, 16 * r + 8)),
    *(
        staggered(kind, axis, index, side)
        for kind, side in [("staggered", 0), ("hexagonal", 4), ("hexagonal", 16)]
        for axis in "xy"
        for index in ["odd", "even"]
    ),
]


def tiled(folder, fields, corner=(0, 0), layer=None):
    """A map of 3 by 4 tiles, which cost from 1 to 12."""
    chunk = {"y": corner[0], "x": corner[1], "width": 4, "height": 3, "data": list(range(1, 13))}
    layers = [{"name": "Land", "chunks": [chunk]} | (layer or {})]
    text = tmj(layers, 4, 3, infinite=True, tilesets=[{"firstgid": 1}], **SIZES, **fields)
    return fastmap.load(write(folder, "a.tmj", text), cost_layer="Land")


@pytest.mark.parametrize("corner", [(0, 0), (-3, -2), (-2, -1)])
@pytest.mark.parametrize(("fields", "centre"), LAYOUTS)
def test_each_tile_is_found_at_its_pixels(tmp_path, fields, centre, corner):
    grid = tiled(tmp_path, fields, corner)
    centres = [centre(row + corner[0], column + corner[1]) for row, column in np.ndindex(3, 4)]
    cells = grid.cell_at(centres)
    assert grid.costs[tuple(cells.T)].tolist() == list(range(1, 13))
    assert grid.num_nodes == 12 and np.allclose(grid.position_of(cells), centres)


def test_a_hexagon_ends_at_its_slope(tmp_path):
    grid = tiled(tmp_path, staggered("hexagonal", "y", "odd", 4)[0])
    # The side from (16, 16) to (32, 10) passes (28, 11.5).
    assert [grid.cell_at((28, y)) for y in (11.4, 11.6)] == [(0, 0), (1, 0)]


def test_staggered_tiles_that_share_a_side_are_one_step_apart(tmp_path):
    fields, centre = staggered("staggered", "y", "odd")
    grid = tiled(tmp_path, fields)
    around = grid.cell_at([centre(*tile) for tile in [(0, 1), (0, 2), (2, 1), (2, 2)]])
    assert (np.abs(around - grid.cell_at(centre(1, 1))).sum(axis=1) == 1).all()


def test_an_offset_that_all_tiles_share_moves_the_grid(tmp_path):
    grid = tiled(tmp_path, {}, layer={"offsetx": 100, "offsety": -8})
    assert grid.position_of((0, 0)).tolist() == [116, 0]


def test_ldtk_and_the_callers_own_frame(tmp_path):
    path = write(tmp_path, "a.ldtk", ldtk(ldtk_layer("Walls", [[0, 1]], __pxTotalOffsetY=4)))
    for options, centre in [
        ({}, [24, 12]),
        ({"origin": (100, 0)}, [124, 8]),
        ({"cell_size": 1}, [1.5, 4.5]),
    ]:
        assert fastmap.load(path, **options).position_of((0, 1)).tolist() == centre


@pytest.mark.parametrize(
    ("yaw", "lower_left", "upper_right"),
    [(0, (-0.75, 2.25), (1.25, 3.25)), (math.pi / 2, (-1.25, 2.25), (-2.25, 4.25))],
)
def test_ros_maps_are_in_metres(tmp_path, yaw, lower_left, upper_right):
    write_beside(tmp_path)
    text = f"{ROS_YAML}resolution: 0.5\norigin: [-1, 2, {yaw}]\n"
    grid = fastmap.load(write(tmp_path, "a.yaml", text))
    assert np.allclose(grid.position_of([(2, 0), (0, 4)]), [lower_left, upper_right])
    assert grid.cell_at(lower_left) == (2, 0)


@pytest.mark.parametrize("line", ["resolution: 0", "resolution: 1\norigin: [1]", "origin: [1, 2]"])
def test_a_ros_map_loads_without_a_usable_frame(tmp_path, line):
    write_beside(tmp_path)
    assert len(doubted(tmp_path, "a.yaml", ROS_YAML + line, "must be.*cell_size=")) == 3


@pytest.mark.parametrize("layout", [1, 7])
def test_a_frame_survives_saving_pickling_and_edits(tmp_path, layout):
    grid = tiled(tmp_path, LAYOUTS[layout][0])
    finder = fastmap.PathFinder(grid)
    finder.save(tmp_path / "a.fastmap")
    copies = [fastmap.PathFinder.load(tmp_path / "a.fastmap"), pickle.loads(pickle.dumps(finder))]
    for copy in [*copies, finder.updated([(0, 0)], 0)]:
        assert np.array_equal(copy.space.position_of(grid.nodes), grid.position_of(grid.nodes))


@pytest.mark.parametrize(
    "fields", [{"axes": [1, 1, 2, 2]}, {"axes": [1, 0, 0]}, {"axes": "x"}, {"pitch": 0}]
)
def test_a_saved_frame_must_be_usable(fields):
    with pytest.raises(ValueError, match=f"frame.{next(iter(fields))} must be"):
        Frame.check(Field(Frame(pitch=0.6).describe() | fields, "frame"))
