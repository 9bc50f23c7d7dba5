"""Which walls each layer of a Tiled map gave, and why, for `fastmap info`."""

from collections.abc import Iterator

import numpy as np

from fastmap.formats.common.cells import LayerWalls
from fastmap.formats.common.problems import listing
from fastmap.formats.tiled.costs import is_open
from fastmap.formats.tiled.geometry import Geometry, WallOptions
from fastmap.formats.tiled.outlines import has_outlines
from fastmap.formats.tiled.raster import rasterise


def layer_walls(
    geometry: Geometry, options: WallOptions, cover: str | None
) -> Iterator[LayerWalls]:
    """From the bottom up."""
    level, walls, tiles, outlines = geometry
    layout, tile_shapes = level.layout, bool(options.tile_shapes)
    whole = [item for item in walls.reasons if not has_outlines(item, layout, tile_shapes)]
    grounds = {"the floor": walls.floors, "the cost layer": level.layers_named(options.cost_layer)}
    gaps = {name: ~level.covered(layers) for name, layers in grounds.items() if layers}
    # The walls that are left come from the topmost tile's cost, or from its lack of a mark.
    left = ~is_open(tiles) & ~level.placed(whole) & ~np.any(list(gaps.values()), axis=0)
    topmost = np.zeros(tiles.shape, np.int32)
    for index, layer in enumerate(level.tile_layers):
        topmost[level.covered([layer])] = index
    unmarked = f"cells without {listing(walls.floor_marks)}"
    named = options.wall_layer is not None

    for layer in level.layers_where(lambda layer: True):
        reasons = (why for item, why in walls.reasons.items() if item.layer is layer)
        why = [x.text if named or x.option != "wall_layer" else "named like walls" for x in reasons]
        cells = level.placed(item for item in whole if item.layer is layer)
        for name in gaps:
            if layer in grounds[name] and gaps[name].any():
                cells |= gaps[name]
                why.append(f"the gaps in {name}")
        is_tiles = layer.kind == "tilelayer"
        if is_tiles and (own := left & (topmost == level.tile_layers.index(layer))).any():
            cells |= own
            why.append(unmarked if walls.floor_marks else "a cost of 0 or infinity")
        raster = rasterise([x for x in outlines if x.item.layer is layer], layout, cover)
        yield LayerWalls(
            layer.name,
            "tiles" if is_tiles else "objects",
            layout.arranged(cells) | raster.covered,
            0 if raster.fences is None else len(raster.fences),
            list(dict.fromkeys(why)),
        )
