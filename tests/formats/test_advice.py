"""Whatever a Tiled map holds, the advice of its warnings can be pasted and loses no wall."""

import random

import numpy as np
import pytest
from format_samples import fences_of, load_noting, pasted, properties, tmx, tmx_layer, write

import fastmap
from fastmap.formats.dispatch import load_any

LAYERS = ["Ground", "Walls", "Collisions", "Fence", "no collision", "Wall, high", "Bob's", ""]
NAMES = ["", "", "wall", "blocker", "player", "Stone wall"]
MARKS = [{}] * 6 + [{"solid": "true"}, {"solid": "false"}, {"walkable": "false"}]
MARKS += [{"walkable": "true"}, {"outer_wall": "true"}, {"cost": 0}]
SHAPE = '<objectgroup><object width="10" height="10"/></objectgroup>'


def random_map(rng):
    def marks():
        return properties(**rng.choice(MARKS))

    def thing(number):
        size = rng.choice(['width="10" height="10"'] * 3 + ['width="20"', "", 'gid="2"'])
        place = f'x="{10 * rng.randrange(6)}" y="{10 * rng.randrange(1, 4)}"'
        return f'<object id="{number}" name="{rng.choice(NAMES)}" {place} {size}>{marks()}</object>'

    tiles = "".join(
        f'<tile id="{n}" type="{rng.choice(NAMES)}">{marks()}{SHAPE * (rng.random() < 0.2)}</tile>'
        for n in range(4)
    )
    parts = [f'<tileset firstgid="1">{tiles}</tileset>']
    for _ in range(rng.randint(1, 3)):
        choices = [0] * rng.choice([0, 4, 20]) + rng.sample(range(1, 7), 2)
        parts.append(tmx_layer(rng.choice(LAYERS), [rng.choices(choices, k=6) for _ in range(4)]))
    for layer in range(rng.randint(0, 2)):
        things = "".join(thing(10 * layer + n) for n in range(rng.randint(0, 3)))
        parts.append(f'<objectgroup name="{rng.choice(LAYERS)}">{things}</objectgroup>')
    return tmx("".join(parts), 6, 4, 'tilewidth="10" tileheight="10"')


def random_levels(folder, count):
    """Those that load, each with its options."""
    for seed in range(count):
        rng = random.Random(seed)
        path = write(folder, "a.tmx", random_map(rng))
        named = [{"floor_layer": "Ground"}, {"wall_property": "walkable"}, {"wall_layer": "Walls"}]
        options = rng.choice([{}, {}, {}, {"tile_shapes": True}, *named])
        try:
            yield path, options, *load_noting(path, **options)
        except fastmap.FormatError:
            continue


def test_pasting_the_advice(tmp_path):
    followed = set()
    for path, options, grid, doubts in random_levels(tmp_path, 400):
        kept = {name: options[name] for name in options.keys() & {"tile_shapes"}}
        for doubt in doubts:
            if "no cell is open" in doubt or not (choices := pasted(doubt)):
                continue
            # Where walls may be none, the first choice takes them away and the last keeps them.
            advice = choices[-1]
            of_walls = not advice.keys() & {"cover", "tile_shapes", "cost_property"}
            after, left = load_noting(path, **(kept if of_walls else options) | advice)
            assert np.isinf(after.costs)[np.isinf(grid.costs)].all(), (path.read_text(), doubt)
            assert fences_of(after) >= fences_of(grid)
            assert doubt not in left or "no wall" in doubt
            followed |= advice.keys()
    assert followed >= {"wall_layer", "wall_objects", "wall_property", "floor_layer", "is_wall"}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_layers_account_for_every_wall(tmp_path):
    for path, options, grid, _ in random_levels(tmp_path, 150):
        layers = list(load_any(path, options, as_mesh=False)[1]())
        assert np.array_equal(np.any([x.cells for x in layers], axis=0), np.isinf(grid.costs))
        assert all(layer.reasons for layer in layers if layer.cells.any() or layer.fences)
