"""Images: light pixels are open and dark ones are walls."""

import numpy as np

from fastmap.formats.common.cells import Cells
from fastmap.formats.common.source import Source
from fastmap.formats.grids.pixels import read_pixels

_THRESHOLD = 0.5


def read(source: Source, *, threshold: float | None = None, invert: bool = False) -> Cells:
    """Read an image as it looks on a white page."""
    levels, white, alpha = read_pixels(source, "images")
    if alpha is not None:
        levels = white - (white - levels.astype(np.uint32)) * alpha // 255
    light = np.arange(white + 1) / white >= (_THRESHOLD if threshold is None else threshold)
    darkest, lightest = int(levels.min()), int(levels.max())
    if threshold is None and light[darkest] == light[lightest]:
        doubt = f"every pixel is {'a wall' if light[darkest] == invert else 'open'}"
        if darkest < lightest:  # as in a mask of 0 and 1 that was saved with 8 bits
            between = f"{darkest / white:.3g} and {lightest / white:.3g}"
            source.warn(f"{doubt}: pass threshold= a brightness between {between}")
        elif alpha is not None and alpha.min() < alpha.max():
            source.warn(f"{doubt}, since white is drawn on nothing: give it a dark background")
    return Cells((light != invert)[levels])
