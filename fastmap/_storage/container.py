"""The bytes of a saved file: a JSON description, aligned arrays, and checksums over both.

docs/saved-files.md gives the layout.
"""

import json
import math
import os
import struct
import threading
import zlib
from collections.abc import Iterable
from functools import partial
from io import BufferedReader
from typing import Any, BinaryIO

import numpy as np

from fastmap._base.checks import frozen
from fastmap._base.limits import check_limit
from fastmap._base.threads import own_workers, run_all
from fastmap._base.types import Array
from fastmap._storage.ids import decode_ids, encode_ids
from fastmap._storage.mapping import mapped_bytes

MAGIC = b"\x89FASTMAP"
VERSION = 3  # the newest format
HEADER = struct.Struct("<8sIIQ")  # magic, version, the description's length, the checked length
ALIGNMENT = 64
BLOCK = 2**20  # the bytes under one checksum: few enough to be in cache when they are summed
LONGEST_DESCRIPTION = 2**24
IDS = "labels"  # the type that files give an array of node ids; nothing to do with hub labels
TYPES = {"uint8": "u1", "int32": "<i4", "uint32": "<u4", "int64": "<i8", "float64": "<f8"}


def pack(version: int, state: Any) -> list[memoryview]:
    """A file's bytes up to its checksums, as pieces that share the arrays' memory."""
    pieces: list[memoryview] = []
    end = 0

    def refer_to(array: Array) -> dict[str, Any]:
        nonlocal end
        if array.dtype == object:
            kind, data = IDS, memoryview(encode_ids(array))
        else:
            kind = array.dtype.name
            data = np.ascontiguousarray(array, TYPES[kind]).reshape(-1).view(np.uint8).data
        offset = _aligned(end)
        pieces.extend([memoryview(bytes(offset - end)), data])
        end = offset + len(data)
        return {"array": kind, "shape": array.shape, "offset": offset, "bytes": len(data)}

    text = json.dumps(state, default=refer_to, allow_nan=False, separators=(",", ":")).encode()
    start = _aligned(HEADER.size + len(text))
    head = HEADER.pack(MAGIC, version, len(text), start + end) + text
    return [memoryview(head.ljust(start, b"\0")), *pieces]


def write(file: BinaryIO, pieces: Iterable[memoryview]) -> None:
    sums: list[int] = []
    room = 0
    for piece in pieces:
        while piece:
            if room == 0:
                sums.append(0)
                room = BLOCK
            part, piece = piece[:room], piece[room:]
            sums[-1] = zlib.crc32(part, sums[-1])
            room -= file.write(part)
    file.write(np.array(sums, "<u4").tobytes())


def read(file: BufferedReader, mapped: bool) -> tuple[int, Any]:
    """A file's format, and its state as read-only views of one buffer. Raises ValueError."""
    version, text_length, length = _read_header(file)
    file.seek(length)
    sums = np.frombuffer(file.read(), "<u4")
    if mapped:
        data = mapped_bytes(file.fileno(), length)
    else:
        check_limit("file_bytes", length)
        spare = np.empty(length + ALIGNMENT, np.uint8)
        data = spare[-spare.ctypes.data % ALIGNMENT :][:length]
    lock = threading.Lock()

    def take_block(index: int) -> bool:
        """Whether it is intact. An error raised in a thread would keep `data` in a cycle."""
        start = index * BLOCK
        block = data[start : start + BLOCK].data
        if not mapped:
            with lock:  # one thread reads while the other sums
                file.seek(start)
                file.readinto(block)
        return zlib.crc32(block) == int(sums[index])

    tasks = [partial(take_block, index) for index in range(len(sums))]
    intact = run_all(tasks, own_workers())
    if not all(intact):
        first = intact.index(False) * BLOCK
        last = min(first + BLOCK, length) - 1
        raise ValueError(f"it is damaged: bytes {first:,} to {last:,} fail their checksum")
    text = data[HEADER.size : HEADER.size + text_length].tobytes()
    return version, _parse(text, frozen(data[_aligned(HEADER.size + text_length) :]))


def _aligned(offset: int) -> int:
    return offset + -offset % ALIGNMENT


def _read_header(file: BufferedReader) -> tuple[int, int, int]:
    header, size = file.read(HEADER.size), os.fstat(file.fileno()).st_size
    if not header:
        raise ValueError("it is empty")
    if not MAGIC.startswith(header[: len(MAGIC)]):
        raise ValueError("it is not a saved finder; maps and graphs open with fastmap.load")
    if not file.seekable():
        raise ValueError("a saved finder cannot be read from a pipe")
    if len(header) < HEADER.size:
        raise ValueError("it is truncated, within its header")
    _, version, text_length, length = HEADER.unpack(header)
    if version > VERSION:
        raise ValueError(
            f"it has format {version}, which is newer than format {VERSION}; upgrade fastmap"
        )
    if version < 1 or text_length > LONGEST_DESCRIPTION or HEADER.size + text_length > length:
        raise ValueError("its header is damaged")
    expected = length + 4 * -(-length // BLOCK)
    if size != expected:
        cause = "truncated" if size < expected else "damaged"
        raise ValueError(f"it is {cause}: it has {size:,} bytes, but its header says {expected:,}")
    return version, text_length, length


def _parse(text: bytes, data: Array) -> Any:
    end = 0

    def resolve(item: dict[str, Any]) -> Any:
        nonlocal end
        if "array" not in item:
            return item
        kind, shape, offset, size = map(item.get, ("array", "shape", "offset", "bytes"))
        if not (
            kind in (IDS, *TYPES)
            and type(shape) is list
            and len(shape) in (1, 2)
            and all(type(n) is int and 0 <= n < 2**56 for n in (*shape, offset, size))
        ):
            raise ValueError("an array's description is not valid")
        # Arrays that could overlap would let a small file stand for any amount of work.
        if item["offset"] != _aligned(end) or (end := item["offset"] + item["bytes"]) > len(data):
            raise ValueError("an array is out of place")
        return _array(item["array"], shape, data[offset:end])

    try:
        return json.loads(text.decode(), object_hook=resolve)
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"its JSON is not valid: {error}") from None


def _array(kind: str, shape: list[int], data: Array) -> Array:
    count = math.prod(shape)
    if kind == IDS:
        check_limit("nodes", count)
        return decode_ids(data.tobytes(), count).reshape(shape)
    if count * np.dtype(kind).itemsize != len(data):
        raise ValueError("an array's size does not match its shape")
    return data.view(TYPES[kind]).astype(kind, copy=False).reshape(shape)
