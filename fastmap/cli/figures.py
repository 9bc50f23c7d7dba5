"""The file that --plot writes. No window opens, so no display is needed."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fastmap import Grid
from fastmap._base.extras import require
from fastmap._spaces.space import Space
from fastmap.cli.inputs import check_output, given

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".webp", ".tif", ".tiff", ".eps")


def check_plot(args: Namespace) -> None:
    check_output("--plot", args.plot, given(args, ["map", "scen", "output"]).values())
    if Path(args.plot).suffix.lower() not in SUFFIXES:
        raise ValueError(f"--plot: {args.plot} must end in one of {', '.join(SUFFIXES)}")
    require("matplotlib", "plot")


@contextmanager
def panels(path: str, count: int = 1, shaped_like: Space | None = None) -> Iterator[list[Any]]:
    """Axes to draw on, up to three abreast, which are saved on leaving."""
    height = 0.8
    if isinstance(shaped_like, Grid) and len(shaped_like.shape) == 2 and shaped_like.num_nodes:
        height = min(max(shaped_like.shape[0] / shaped_like.shape[1], 0.25), 1.5)
    rows, columns, inches = math.ceil(count / 3), min(count, 3), 7 if count == 1 else 4.8
    size = (columns * inches, rows * (inches * height + 0.4))
    figure = require("matplotlib.figure", "plot").Figure(size, layout="constrained")
    yield [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    figure.savefig(path, dpi=130)
