"""Images: light pixels are open and dark ones are walls, or else colours say which are."""

import re

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.advice import joined, keywords
from fastmap.formats.common.cells import Cells
from fastmap.formats.common.problems import listing, quote
from fastmap.formats.common.source import Source
from fastmap.formats.grids.pixels import Pixels, read_pixels

_THRESHOLD = 0.5
_FEW_COLOURS = 32  # a picture with more is shaded, and not a map with a colour for each thing
_NEAR = 32  # of 255: a colour within this of black or of white means the same


def read(
    source: Source,
    *,
    walls: str | None = None,
    threshold: float | None = None,
    invert: bool = False,
) -> Cells:
    """Read an image as it looks on a white page."""
    pixels = read_pixels(source, "images")
    if walls is not None:
        return _by_colour(source, pixels, walls, invert)
    white, alpha = pixels.white, pixels.alpha
    levels = _on_white(pixels.levels, white, alpha)
    light = np.arange(white + 1) / white >= (_THRESHOLD if threshold is None else threshold)
    darkest, lightest = int(levels.min()), int(levels.max())
    cells, hint = (light != invert)[levels], ""
    if threshold is not None:
        return Cells(cells)
    if light[darkest] != light[lightest]:
        _question_colours(source, pixels)
    elif darkest < lightest:  # as in a mask of 0 and 1 that was saved with 8 bits
        between = f"{darkest / white:.3g} and {lightest / white:.3g}"
        middle = float(f"{(darkest + lightest) / 2 / white:.6g}")
        hint = f"brightness is between {between}, so pass {keywords(threshold=middle)}"
    elif alpha is not None and alpha.min() < alpha.max():
        hint = "white is drawn on nothing, so give it a dark background"
    if hint and cells.all():
        source.warn(f"every pixel is open: {hint}")
    return Cells(cells, hint=hint and f"every pixel is a wall; {hint}")


def _on_white(
    values: NDArray[np.integer], white: int, alpha: NDArray[np.uint8] | None
) -> NDArray[np.integer]:
    if alpha is None:
        return values
    seen: NDArray[np.integer] = white - (white - values.astype(np.uint32)) * alpha // 255
    return seen


def _colours(pixels: Pixels) -> NDArray[np.uint32]:
    """Each pixel's as 0xRRGGBB."""
    if pixels.rgb is None:
        grey = _on_white(pixels.levels, pixels.white, pixels.alpha)
        table = np.rint(np.arange(pixels.white + 1) * 255 / pixels.white).astype(np.uint32)
        table *= np.uint32(0x010101)
        return table.take(grey)
    colours = np.zeros(pixels.levels.shape, np.uint32)
    for channel in range(3):
        colours <<= 8
        colours |= _on_white(pixels.rgb[..., channel], 255, pixels.alpha)
    return colours


def _palette(colours: NDArray[np.uint32]) -> list[int]:
    """The distinct colours. Most pixels repeat the one before, and so need no sorting."""
    flat = colours.ravel()
    palette: list[int] = np.union1d(flat[:1], flat[1:][flat[1:] != flat[:-1]]).tolist()
    return palette


def _written(colour: int) -> str:
    return f"#{colour:06x}"


def _by_colour(source: Source, pixels: Pixels, option: str, invert: bool) -> Cells:
    listed = []
    for text in re.split(r"[,\s]+", option.strip(", ")):
        if not (match := re.fullmatch(r"#?([0-9a-f]{6})|#([0-9a-f]{3})", text.lower())):
            raise ValueError(f"{quote(text)} is not a colour: write them as in '#000000,#ff0000'")
        listed.append(int(match[1] or "".join(2 * digit for digit in match[2]), 16))
    colours = _colours(pixels)
    found = np.isin(colours, listed)
    if not found.any():
        palette = _palette(colours)
        cause = f"no pixel has a colour of walls; the colours are {listing(map(_written, palette))}"
        source.warn(f"{cause}: list some, as in {keywords(walls=_written(palette[0]))}")
    return Cells(found == invert)


def _question_colours(source: Source, pixels: Pixels) -> None:
    """A few flat colours are likely to stand for things, which brightness does not tell apart."""
    levels = pixels.levels
    # Two quick looks spare a plain mask and a photograph the search for their colours.
    if pixels.alpha is None and not ((levels > _NEAR) & (levels < pixels.white - _NEAR)).any():
        return
    if len(np.unique(levels[:: len(levels) // 16 + 1])) > _FEW_COLOURS:
        return
    palette = _palette(_colours(pixels))
    if not 2 < len(palette) <= _FEW_COLOURS:
        return
    channels = {colour: colour.to_bytes(3) for colour in palette}
    if any(max(rgb) > _NEAR and min(rgb) < 255 - _NEAR for rgb in channels.values()):
        dark = (colour for colour in palette if sum(channels[colour]) / (3 * 255) < _THRESHOLD)
        source.warn(
            f"the colours {listing(map(_written, palette))} are told apart only by brightness: "
            f"pass {keywords(walls=joined(map(_written, dark)))}, with any to add or take away"
        )
