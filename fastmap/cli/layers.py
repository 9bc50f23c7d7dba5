"""What each layer of a level gave, for `info`: as records, a table, a drawing and a picture."""

from collections.abc import Iterable
from string import ascii_letters
from typing import Any

import numpy as np

from fastmap import Grid
from fastmap._base.extras import require
from fastmap._canvas import canvas_for
from fastmap._spaces.grid import grid_record
from fastmap.cli.figures import panels
from fastmap.cli.output import table
from fastmap.formats.common.cells import LayerWalls

_COLOURS = ("#e6522c", "#2f8fdd", "#45b04a", "#f2b705", "#b565d8", "#19c2c2", "#f078b4", "#a67c52")


def layer_facts(layers: Iterable[LayerWalls]) -> list[dict[str, Any]]:
    return [
        {
            "name": layer.name,
            "kind": layer.kind,
            "walls": np.count_nonzero(layer.cells),
            "fences": layer.fences,
            "why": "; ".join(layer.reasons) or None,
        }
        for layer in layers
    ]


def layer_table(facts: list[dict[str, Any]]) -> list[str]:
    rows = [{"layer" if key == "name" else key: fact[key] for key in fact} for fact in facts]
    return table(rows, left=("layer", "kind", "why"))


def drawing(grid: Grid, layers: list[LayerWalls]) -> list[str]:
    """A character for each cell: the letter of the topmost layer that blocks it, '#' or '.'."""
    cells = np.where(np.isinf(grid.costs), "#", ".")
    key = []
    for letter, layer in zip(ascii_letters, _with_walls(layers), strict=False):
        cells[layer.cells] = letter
        key.append(f"{letter}  {layer.name}")
    return [*map("".join, cells.tolist()), *([""] if key else []), *key]


def plot_layers(path: str, grid: Grid, layers: list[LayerWalls]) -> None:
    """The grid with its fences, and over it each layer's walls in a colour of their own."""
    record = grid_record(grid)
    with panels(path, 1, grid) as (ax,):
        canvas: Any = canvas_for(record, ax)
        canvas.draw()
        key = []
        for index, layer in enumerate(_with_walls(layers)):
            colour = _COLOURS[index % len(_COLOURS)]
            canvas.mark(np.argwhere(layer.cells), colour)
            label = f"{layer.name[:40]}: {np.count_nonzero(layer.cells):,}"
            key.append((require("matplotlib.patches", "plot").Patch(color=colour), label))
        if key:
            legend = ax.figure.legend(*zip(*key, strict=True), loc="outside lower center", ncols=3)
            for text in legend.get_texts():
                text.set_parse_math(False)  # a name may hold dollar signs


def _with_walls(layers: list[LayerWalls]) -> list[LayerWalls]:
    return [layer for layer in layers if layer.cells.any()]
