"""An image file's brightness, colour and opacity, whatever its depth, for images and ROS maps."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastmap._base.extras import require
from fastmap._base.limits import limits
from fastmap.formats.common.cells import check_shape
from fastmap.formats.common.problems import damaged
from fastmap.formats.common.signatures import image_plugin
from fastmap.formats.common.source import Source

_BITS, _PHOTOMETRIC, _ORIENTATION = 258, 262, 274  # tags of TIFF and EXIF
_PNG_DEPTH = 24  # the offset of its byte
_PILLOWS_LIMIT = threading.Lock()


class Pixels(NamedTuple):
    """Brightness as whole numbers from 0 to `white`, and opacity (0 to 255) if there is any."""

    levels: NDArray[Any]
    white: int
    alpha: NDArray[np.uint8] | None = None
    rgb: NDArray[np.uint8] | None = None  # unless it is grey


def read_pixels(source: Source, extra: str, as_stored: bool = False) -> Pixels:
    """Decode an image. A colour's brightness is the mean of its red, green and blue.

    It is turned as viewers show it, unless `as_stored`.
    """
    plugin = image_plugin(source.data)
    if plugin is None:
        raise ValueError("this is not a PNG, Netpbm, BMP, GIF, JPEG, TIFF or WebP image")
    pillow = require("PIL.Image", extra)
    # Image.open would apply Pillow's own size limit to every format.
    opener = getattr(require(f"PIL.{plugin}ImagePlugin", extra), f"{plugin}ImageFile")
    image = _open(_deep_tiff(opener) if plugin == "Tiff" else opener, source.data, pillow)
    check_shape(image.height, image.width)
    with damaged("the image"):
        animated = getattr(image, "is_animated", False)
        if plugin == "Png":  # decoding alone skips the checksums
            opener(io.BytesIO(source.data)).verify()
    if animated:
        raise ValueError("the image has several frames; save the one to use on its own")
    if image.mode == "F" or (image.mode == "I" and plugin == "Tiff"):
        raise ValueError("the image holds signed or 32-bit samples; save its costs as .npy")

    large = image.height * image.width > (pillow.MAX_IMAGE_PIXELS or np.inf)
    with damaged("the image"), _own_limit(pillow) if large and plugin == "Tiff" else nullcontext():
        if not as_stored:
            require("PIL.ImageOps", extra).exif_transpose(image, in_place=True)
        elif plugin == "Tiff":  # Pillow rotates it as it loads, by this cached record
            image.getexif().pop(_ORIENTATION, None)
        if plugin == "Png":
            _scale_transparent_value(image, source.data[_PNG_DEPTH])
        return _pixels(image)


def _open(opener: Any, data: bytes, pillow: Any) -> Any:
    for scope in nullcontext(), _own_limit(pillow):
        with damaged("the image"), scope:
            try:
                return opener(io.BytesIO(data))
            except pillow.DecompressionBombError:
                pass
    raise ValueError("the image is past the limit; raise fastmap.limits.cells to allow it")


@contextmanager
def _own_limit(pillow: Any) -> Iterator[None]:
    """Some plugins consult Pillow's limit themselves. It is global, so it yields only for them."""
    with _PILLOWS_LIMIT:
        previous, pillow.MAX_IMAGE_PIXELS = pillow.MAX_IMAGE_PIXELS, limits.cells
        try:
            yield
        finally:
            pillow.MAX_IMAGE_PIXELS = previous


def _deep_tiff(opener: Any) -> Any:
    """Above 8 bits, Pillow neither scales grey nor reads it where zero is white."""

    def setup(image: Any) -> None:
        tags = image.tag_v2
        if tags.get(_BITS) in [(12,), (16,)]:
            image.deep = 2 ** tags[_BITS][0] - 1, tags.get(_PHOTOMETRIC) == 0
            if tags.get(_PHOTOMETRIC) == 0:
                tags[_PHOTOMETRIC] = 1
        opener._setup(image)

    return type("DeepTiff", (opener,), {"_setup": setup})


def _scale_transparent_value(image: Any, depth: int) -> None:
    """Pillow brings a PNG's samples to 8 bits, but not the one value that is transparent."""
    value = image.info.get("transparency")
    if image.mode == "L" and value is not None and value < 2**depth:
        image.info["transparency"] = value * 255 // (2**depth - 1)
    elif image.mode == "RGB" and value is not None and depth == 16:
        image.info["transparency"] = tuple(channel >> 8 for channel in value)


def _pixels(image: Any) -> Pixels:
    if image.mode.startswith("I"):
        white, inverted = getattr(image, "deep", (65535, False))
        clear = image.info.get("transparency")
        levels = np.asarray(image).astype(np.uint16)
        alpha = None if clear is None else (levels != clear) * np.uint8(255)
        return Pixels(white - levels if inverted else levels, white, alpha)
    transparent = "transparency" in image.info or image.mode.endswith(("A", "a"))
    if image.mode in ("1", "L") and not transparent:
        return Pixels(np.asarray(image.convert("L")), 255)
    channels = np.asarray(image.convert("RGBA"))
    levels = channels[..., 0].astype(np.uint16) + channels[..., 1] + channels[..., 2]
    return Pixels(levels, 3 * 255, channels[..., 3] if transparent else None, channels[..., :3])
