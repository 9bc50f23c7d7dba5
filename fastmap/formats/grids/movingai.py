"""Moving AI .map files: a four-line header, then a character per cell."""

import string
from collections.abc import Iterator

import numpy as np

from fastmap.formats.common.cells import Cells, check_shape
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.records import read_counts
from fastmap.formats.common.source import Source

_TERRAIN = ".GS@OTW"
# Water cannot be entered from land, so it is a wall to whatever walks.
_WALLS = "@OTW"
_PRINTABLE = string.ascii_letters + string.digits + string.punctuation
_UNKNOWN = 2


def read(source: Source, *, walls: str | None = None) -> Cells:
    """Read a map in which the characters of `walls` are blocked, and no others."""
    lines = source.lines()
    height, width = _read_header(lines)
    check_shape(height, width)
    translation, cells = _translation(walls), bytearray()
    number = None
    for number, row in lines:
        if len(row) != width:
            raise LineError(number, f"this row has {len(row)} cells; the header says {width}")
        if len(cells) == height * width:
            raise LineError(number, f"the map has more rows than the header's {height}")
        values = row.encode("ascii", "replace").translate(translation)
        if (column := values.find(_UNKNOWN)) >= 0:
            cause = f"unknown terrain {row[column]!r} in column {column}"
            advice = f"expected one of {_TERRAIN}, unless walls= lists all that are walls"
            raise LineError(number, f"{cause}; {advice}")
        cells += values
    if len(cells) < height * width:
        raise LineError(number, f"the map has {len(cells) // width} rows; the header says {height}")
    return Cells(np.frombuffer(cells, np.bool_).reshape(height, width))


def _read_header(lines: Iterator[tuple[int, str]]) -> tuple[int, int]:
    sizes: dict[str, int] = {}
    for number, line in lines:
        key, *fields = line.lower().split(maxsplit=3)
        if key in ("height", "width") and key not in sizes:
            (sizes[key],) = read_counts(number, fields, key)
        elif key == "map" and not fields and len(sizes) == 2:
            return sizes["height"], sizes["width"]
        elif key == "type":
            if fields != ["octile"]:
                raise LineError(number, f"expected 'type octile', found {quote(line)}")
        elif not key.startswith("#"):
            cause = f"expected the lines 'height H', 'width W' and 'map', found {quote(line)}"
            raise LineError(number, cause)
    raise ValueError("the file ends before the header's 'map' line")


def _translation(walls: str | None) -> bytes:
    """For each byte: 0 for a wall, 1 for an open cell, or `_UNKNOWN`."""
    others = _TERRAIN if walls is None else _PRINTABLE
    walls = _WALLS if walls is None else walls
    if not walls.isascii():
        raise ValueError(f"walls={walls!r} holds characters that a .map cannot")
    table = bytearray([_UNKNOWN]) * 256
    for characters, value in (others, 1), (walls, 0):
        for character in characters.upper() + characters.lower():
            table[ord(character)] = value
    return bytes(table)
