"""The layers of a Tiled map, their tiles decoded and placed on one grid."""

import base64
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastmap._base.extras import require
from fastmap._base.limits import check_limit
from fastmap.formats.common.cells import check_shape
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.problems import LineError, damaged, quote
from fastmap.formats.tiled.document import Properties

# The top four bits flip or rotate a tile's picture.
FLIP_SHIFT = 28
ID_BITS = 2**FLIP_SHIFT - 1


class Chunk(NamedTuple):
    """A rectangle of global tile ids, 0 where there is no tile, and the place of its corner."""

    row: int
    column: int
    ids: NDArray[np.uint32]
    flips: NDArray[np.uint8]


@dataclass(eq=False)
class Layer:
    """A layer of any kind. `groups` holds the groups around it, innermost first."""

    entry: Entry
    groups: tuple["Layer", ...]
    chunks: list[Chunk] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name = self.entry.text("name")
        self.kind = self.entry.text("type", "tilelayer").lower()
        self.properties = Properties(self.entry)
        self.names = [self.name, self.entry.text("class")]

    @cached_property
    def offset(self) -> tuple[float, float]:
        """In pixels, with that of the groups around it."""
        x, y = self.groups[0].offset if self.groups else (0, 0)
        return x + self.entry.real("offsetx", 0), y + self.entry.real("offsety", 0)


class Extent(NamedTuple):
    """The part of Tiled's plane that becomes the grid."""

    row: int
    column: int
    shape: tuple[int, int]

    def window(self, cells: NDArray[Any], chunk: Chunk) -> NDArray[Any]:
        """The view of `cells` that lies under the chunk."""
        row, column = chunk.row - self.row, chunk.column - self.column
        return cells[row : row + chunk.ids.shape[0], column : column + chunk.ids.shape[1]]


def read_layers(document: Entry) -> tuple[list[Layer], Extent]:
    """Every layer from the bottom up, and the extent: the declared size, grown to all tiles."""
    height, width = document.integer("height"), document.integer("width")
    check_shape(height, width)
    infinite = document.text("infinite").lower() in ("1", "true")
    layers = list(_flatten(document, ()))
    blocks = [
        (layer, block)
        for layer in layers
        if layer.kind == "tilelayer"
        for block in _blocks(layer.entry, infinite)
    ]
    shapes = [
        (block.integer("height", height), block.integer("width", width)) for _, block in blocks
    ]
    for shape in shapes:
        check_shape(*shape)
    check_limit("file_bytes", sum(4 * rows * columns for rows, columns in shapes))

    top, left, bottom, right = 0, 0, height, width
    for (layer, block), shape in zip(blocks, shapes, strict=True):
        try:
            is_chunk = block is not layer.entry
            if not is_chunk and not infinite and shape != (height, width):
                raise ValueError(f"it is {shape[1]} by {shape[0]} on a map of {width} by {height}")
            ids = _decode(block.fields.get("data"), layer.entry, shape[0] * shape[1])
        except ValueError as error:
            raise LineError(block.line, f"layer {quote(layer.name)}: {error}") from None
        chunk = _trim(block.integer("y", 0), block.integer("x", 0), ids.reshape(shape))
        if chunk:
            layer.chunks.append(chunk)
            top, left = min(top, chunk.row), min(left, chunk.column)
            bottom = max(bottom, chunk.row + chunk.ids.shape[0])
            right = max(right, chunk.column + chunk.ids.shape[1])
            check_shape(bottom - top, right - left)
    return layers, Extent(top, left, (bottom - top, right - left))


def _flatten(parent: Entry, groups: tuple[Layer, ...]) -> Iterator[Layer]:
    for entry in parent.entries("layers"):
        layer = Layer(entry, groups)
        if layer.kind not in ("tilelayer", "group", "objectgroup", "imagelayer"):
            raise LineError(entry.line, f"{quote(layer.kind)} is not a type of layer")
        yield layer
        yield from _flatten(entry, (layer, *groups))


def _blocks(layer: Entry, infinite: bool) -> list[Entry]:
    if "chunks" in layer.fields or (infinite and not layer.fields.get("data")):
        return layer.entries("chunks")
    return [layer]


def _trim(row: int, column: int, flagged: NDArray[np.uint32]) -> Chunk | None:
    """Cut off empty margins, so that the extent does not depend on the size of chunks."""
    ids = flagged & np.uint32(ID_BITS)
    rows, columns = np.flatnonzero(ids.any(axis=1)), np.flatnonzero(ids.any(axis=0))
    if not len(rows):
        return None
    inner = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    flips = (flagged[inner] >> FLIP_SHIFT).astype(np.uint8)
    return Chunk(row + int(rows[0]), column + int(columns[0]), ids[inner], flips)


def _decode(data: Any, layer: Entry, count: int) -> NDArray[np.uint32]:
    encoding = layer.text("encoding").lower()
    if encoding not in ("", "csv", "base64"):
        raise ValueError(f"the encoding {quote(encoding)} is neither csv nor base64")
    if not data or not isinstance(data, str | list):
        raise ValueError("it has no tile data")
    ids: NDArray[Any]
    if isinstance(data, str) and encoding == "base64":
        with damaged("its base64 text"):
            packed = base64.b64decode("".join(data.split()), validate=True)
        raw = _decompress(packed, layer.text("compression").lower(), 4 * count)
        if len(raw) != 4 * count:
            amount = "more" if len(raw) > 4 * count else len(raw)
            raise ValueError(f"its {count} tiles need {4 * count} bytes, but it holds {amount}")
        ids = np.frombuffer(raw, "<u4")
    else:
        ids = _whole_numbers(data)
        if len(ids) != count:
            raise ValueError(f"it holds {len(ids)} tiles, but its size says {count}")
    return ids.astype(np.uint32, copy=False)


def _whole_numbers(data: str | list[Any]) -> NDArray[np.int64]:
    items = data.removesuffix(",").split(",") if isinstance(data, str) else map(str, data)
    try:
        ids = np.fromiter(map(int, items), np.int64)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"a tile id is not a 32-bit whole number ({str(error)[:99]})") from None
    if ids.min() < 0 or ids.max() >= 2**32:
        raise ValueError("a tile id is negative or does not fit 32 bits")
    return ids


def _decompress(packed: bytes, compression: str, size: int) -> bytes:
    """Unpack at most one byte more than `size`, whatever the stream claims to hold."""
    if compression == "":
        return packed
    if compression in ("zlib", "gzip"):
        with damaged(f"its {compression} data"):
            stream = zlib.decompressobj(zlib.MAX_WBITS | 32)
            raw = stream.decompress(packed, size + 1)
            if len(raw) <= size and not stream.eof:
                raise EOFError("the stream does not end")
        return raw
    if compression != "zstd":
        raise ValueError(f"the compression {quote(compression)} is not zlib, gzip or zstd")
    reader = require("zstandard", "zstd").ZstdDecompressor().stream_reader(packed)
    unpacked = io.BytesIO()
    with damaged("its zstd data"):
        while block := reader.read(min(2**20, size + 1 - unpacked.tell())):
            unpacked.write(block)
    return unpacked.getvalue()
