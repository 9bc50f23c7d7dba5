"""Images: light pixels are open and dark ones are walls."""

import numpy as np

from fastmap.formats.common.cells import Cells
from fastmap.formats.common.source import Source
from fastmap.formats.grids.pixels import read_pixels


def read(source: Source, *, threshold: float = 0.5, invert: bool = False) -> Cells:
    """Read an image as it looks on a white page."""
    levels, white, alpha = read_pixels(source, "images")
    if alpha is not None:
        levels = white - (white - levels.astype(np.uint32)) * alpha // 255
    light = np.arange(white + 1) / white >= threshold
    return Cells((light != invert)[levels])
