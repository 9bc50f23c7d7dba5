"""A graph's node ids as JSON that keeps their types, so that a file needs no pickle."""

import json
import re
import struct
from typing import Any

import numpy as np

from fastmap._base.types import Array

DEEPEST = 64  # tuples and frozensets within one another
EXACT = 2**53  # larger integers are written in hexadecimal, which has no limit on length

# The scalars that are alike on every platform, which long doubles are not.
_NUMPY_TYPE = re.compile(r"\|[biu]1|<([iuf][248]|c8|c16|[Mm]8(\[[1-9]?\d{0,8}[A-Za-z]{1,2}\])?)")


def encode_ids(ids: Array) -> bytes:
    text = _dump([_encode(node, DEEPEST) for node in ids.tolist()])
    return text.encode("utf-8", "surrogatepass")


def decode_ids(data: bytes, count: int) -> Array:
    items = json.loads(data.decode("utf-8", "surrogatepass"))
    if type(items) is not list or len(items) != count:
        raise ValueError(f"the node ids are not a list of {count:,}")
    return np.fromiter((_decode(item, DEEPEST) for item in items), object, count)


def _dump(item: Any) -> str:
    return json.dumps(item, ensure_ascii=False, separators=(",", ":"))


def _encode(node: Any, room: int) -> Any:
    kind = type(node)  # a subclass, such as an enum, would come back as something else
    if node is None or kind in (str, bool):
        return node
    if kind is int:
        return node if abs(node) < EXACT else {"int": f"{node:x}"}
    if kind is float:
        return {"float": struct.pack("<d", node).hex()}
    if kind is bytes:
        return {"bytes": node.hex()}
    if kind in (tuple, frozenset):
        if room == 0:
            raise ValueError(f"cannot save a node id that is nested more than {DEEPEST} deep")
        items = [_encode(item, room - 1) for item in node]
        # A set's own order changes from one run to the next.
        return items if kind is tuple else {"frozenset": sorted(items, key=_dump)}
    if kind is np.str_:
        return {"numpy.str": str.__str__(node)}
    if kind is np.bytes_:
        return {"numpy.bytes": bytes.hex(node)}
    if isinstance(node, np.generic) and kind is node.dtype.type:
        little = node.dtype.newbyteorder("<")
        if _NUMPY_TYPE.fullmatch(little.str):
            return {"numpy": [little.str, np.array(node, little).tobytes().hex()]}
    raise TypeError(
        f"cannot save {node!r}, a {kind.__name__}, in a node id: a file holds int, float, str, "
        "bytes, bool, None, NumPy scalars, and tuples or frozensets of those; "
        "rename the nodes, or pickle the finder"
    )


def _decode(item: Any, room: int) -> Any:
    if item is None or type(item) in (str, bool, int):
        return item
    if type(item) is list:
        if room == 0:
            raise ValueError(f"a node id is nested more than {DEEPEST} deep")
        return tuple([_decode(part, room - 1) for part in item])
    match list(item.items()) if type(item) is dict else None:
        case [("int", str(digits))]:
            return int(digits, 16)
        case [("float", str(digits))]:
            return _scalar("<f8", digits).item()
        case [("bytes", str(digits))]:
            return bytes.fromhex(digits)
        case [("frozenset", list(parts))]:
            return frozenset(_decode(parts, room))
        case [("numpy.str", str(text))]:
            return np.str_(text)
        case [("numpy.bytes", str(digits))]:
            return np.bytes_(bytes.fromhex(digits))
        case [("numpy", [str(name), str(digits)])] if _NUMPY_TYPE.fullmatch(name):
            return _scalar(name, digits)
    raise ValueError("a node id is of no known type")


def _scalar(name: str, digits: str) -> Any:
    try:
        (value,) = np.frombuffer(bytes.fromhex(digits), name)
    except (TypeError, ValueError):
        raise ValueError(f"a node id is not one value of type {name}") from None
    return value
