"""Collision shapes block the ground where Tiled draws them."""

import numpy as np
import pytest
from format_samples import drawn, fences_of, load_noting, refused, tmx, tmx_layer, write

import fastmap

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = 'tilewidth="10" tileheight="10"'
H, V, D = 2**31, 2**30, 2**29
# A picture of 2 by 3 cells that no flip leaves the same.
PICTURE = np.array([[1, 1, 0], [0, 0, 1]], bool)
SHAPES = '<object width="20" height="10"/><object x="20" y="10" width="10" height="10"/>'


def tileset(shapes=SHAPES, attributes='tilewidth="30" tileheight="20"', inside=""):
    tile = f'<tile id="0"><objectgroup>{shapes}</objectgroup></tile>'
    return f'<tileset firstgid="1" {attributes}>{inside}{tile}</tileset>'


def one_tile(tile=1, at=(3, 1)):
    ids = np.zeros((5, 5), np.int64)
    ids[at] = tile
    return tmx_layer("Things", ids)


def load(folder, body, attributes=SQUARE, **options):
    path = write(folder, "a.tmx", tmx(body, 5, 5, attributes))
    return fastmap.load(path, tile_shapes=True, **options)


def walls(grid):
    return np.argwhere(np.isinf(grid.costs)).tolist()


@pytest.mark.parametrize("flags", [h + v + d for h in (0, H) for v in (0, V) for d in (0, D)])
def test_flips(tmp_path, flags):
    picture = PICTURE.T if flags & D else PICTURE
    picture = picture[:: -1 if flags & V else 1, :: -1 if flags & H else 1]
    expected = (np.argwhere(picture) + np.array([4 - len(picture), 1])).tolist()
    assert walls(load(tmp_path, tileset() + one_tile(1 + flags))) == expected
    thing = f'<objectgroup><object gid="{1 + flags}" x="10" y="40"/></objectgroup>'
    assert walls(load(tmp_path, tileset() + thing)) == expected


@pytest.mark.parametrize(
    ("attributes", "inside", "thing", "expected"),
    [
        ("", "", 'x="0" y="40" width="30" height="40"', "##.../##.../..#../..#../....."),
        ("", "", 'x="10" y="0" rotation="90"', "..#../..#../.#.../...../....."),
        ('objectalignment="topright"', "", 'x="50" y="0"', "..##./....#/...../...../....."),
        ("", '<tileoffset x="10" y="-10"/>', 'x="0" y="30"', ".##../...#./...../...../....."),
        (
            'fillmode="preserve-aspect-fit"',
            "",
            'x="0" y="40" width="30" height="40"',
            "...../##.../..#../...../.....",
        ),
    ],
)
def test_tile_objects(tmp_path, attributes, inside, thing, expected):
    tiles = tileset(attributes=f'tilewidth="30" tileheight="20" {attributes}', inside=inside)
    grid = load(tmp_path, f'{tiles}<objectgroup><object gid="1" {thing}/></objectgroup>')
    assert drawn(grid) == expected


def test_tiles_drawn_at_the_size_of_the_grid(tmp_path):
    tiles = tileset(attributes='tilewidth="30" tileheight="20" tilerendersize="grid"')
    assert walls(load(tmp_path, tiles + one_tile(), cover="any")) == [[3, 1]]


@pytest.mark.parametrize(
    "orientation",
    ['"isometric"', '"staggered"', '"hexagonal" hexsidelength="4"', '"staggered" staggeraxis="x"'],
)
def test_a_shape_at_a_pictures_foot_blocks_its_own_cell(tmp_path, orientation):
    attributes = f'tilewidth="20" tileheight="10" orientation={orientation}'
    foot = '<object x="8" y="33" width="4" height="4"/>'
    body = tileset(foot, 'tilewidth="20" tileheight="40"') + one_tile(at=(3, 2))
    whole = fastmap.load(write(tmp_path, "b.tmx", tmx(body, 5, 5, attributes)))
    assert walls(load(tmp_path, body, attributes)) == walls(whole)


def test_an_isometric_tileset_draws_its_shapes_on_the_ground(tmp_path):
    grid = '<grid orientation="isometric" width="20" height="10"/>'
    tiles = tileset('<object width="20" height="10"/>', 'tilewidth="20" tileheight="40"', grid)
    attributes = 'tilewidth="20" tileheight="10" orientation="isometric"'
    assert walls(load(tmp_path, tiles + one_tile(), attributes)) == [[3, 1], [3, 2]]


@pytest.mark.parametrize(
    ("flags", "beside"), [(0, (2, 3)), (D, (3, 2)), (D // 2, (3, 1)), (H, (2, 1))]
)
def test_hexagons_turn_their_tiles(tmp_path, flags, beside):
    size = 'tilewidth="14" tileheight="16"'
    right_side = '<object x="14" y="4"><polyline points="0,0 0,8"/></object>'
    body = tileset(right_side, size) + one_tile(1 + flags, (2, 2))
    grid = load(tmp_path, body, f'{size} orientation="hexagonal" hexsidelength="8"')
    assert fences_of(grid) == {tuple(sorted([(2, 2), beside]))}


def test_walls_without_shapes_still_block_their_cells(tmp_path):
    body = tileset('<object width="10" height="2"/>', SQUARE) + one_tile() + one_tile(2, (0, 0))
    path = write(tmp_path, "a.tmx", tmx(body, 5, 5, SQUARE))
    grid, (warning,) = load_noting(path, wall_layer="Things", tile_shapes=True)
    assert walls(grid) == [[0, 0]] and "'tile 1'" in warning and "cover='any'" in warning
    assert walls(load(tmp_path, body, wall_layer="Things", cover="any")) == [[0, 0], [3, 1]]


def test_each_placing_counts_against_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(fastmap.limits, "vertices", 100)
    text = tmx(tileset() + tmx_layer("Things", np.ones((5, 5), int)), 5, 5, SQUARE)
    refused(tmp_path, "a.tmx", text, "limits.vertices", tile_shapes=True)


def test_a_large_tile_without_shapes_is_reported(tmp_path):
    body = '<tileset firstgid="1" tilewidth="20" tileheight="20"/>' + one_tile()
    path = write(tmp_path, "a.tmx", tmx(body, 5, 5, SQUARE))
    grid, (warning,) = load_noting(path, wall_layer="Things")
    assert walls(grid) == [[3, 1]] and "larger than a cell" in warning and "draw" in warning
