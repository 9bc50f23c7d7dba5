"""Images: light pixels are open and dark ones are walls."""

import io
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastmap._base.extras import require
from fastmap.formats.common.cells import Cells, check_shape
from fastmap.formats.common.problems import damaged
from fastmap.formats.common.signatures import image_plugin
from fastmap.formats.common.source import Source


class Pixels(NamedTuple):
    """Brightness as whole numbers from 0 to `white`, and opacity (0 to 255) if there is any."""

    levels: NDArray[Any]
    white: int
    alpha: NDArray[np.uint8] | None = None


def read(source: Source, *, threshold: float = 0.5, invert: bool = False) -> Cells:
    """Read an image as it looks on a white page."""
    levels, white, alpha = read_pixels(source, "images")
    if alpha is not None:
        levels = white - (white - levels.astype(np.uint32)) * alpha // 255
    light = np.arange(white + 1) / white >= threshold
    return Cells((light != invert)[levels])


def read_pixels(source: Source, extra: str) -> Pixels:
    """Decode an image. A colour's brightness is the mean of its red, green and blue."""
    plugin = image_plugin(source.data)
    if plugin is None:
        raise ValueError("this is not a PNG, Netpbm, BMP, GIF, JPEG, TIFF or WebP image")
    # Image.open would apply Pillow's own size limit, a global that is not ours to change.
    opener = getattr(require(f"PIL.{plugin}ImagePlugin", extra), f"{plugin}ImageFile")
    with damaged("the image"):
        image = opener(io.BytesIO(source.data))
    check_shape(image.height, image.width)
    with damaged("the image"):
        animated = getattr(image, "is_animated", False)
        if plugin == "Png":  # decoding alone skips the checksums
            opener(io.BytesIO(source.data)).verify()
        require("PIL.ImageOps", extra).exif_transpose(image, in_place=True)
    if animated:
        raise ValueError("the image has several frames; save the one to use on its own")
    if image.mode == "F" or (image.mode == "I" and plugin == "Tiff"):
        raise ValueError("the image holds signed or 32-bit samples; save its costs as .npy")
    with damaged("the image"):
        return _pixels(image)


def _pixels(image: Any) -> Pixels:
    if image.mode.startswith("I"):
        return Pixels(np.asarray(image).astype(np.uint16), 65535)
    transparent = "transparency" in image.info or image.mode.endswith(("A", "a"))
    if image.mode in ("1", "L") and not transparent:
        return Pixels(np.asarray(image.convert("L")), 255)
    channels = np.asarray(image.convert("RGBA"))
    levels = channels[..., 0].astype(np.uint16) + channels[..., 1] + channels[..., 2]
    return Pixels(levels, 3 * 255, channels[..., 3] if transparent else None)
