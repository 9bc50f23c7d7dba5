"""Wavefront OBJ files, of which only the vertices and the faces matter.

trimesh, which reads glTF here, would misread tabs and relative indices, and cut faces into
triangles whether or not they are convex.
"""

from collections.abc import Iterator

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._meshes.baked import read_faces
from fastmap._meshes.faces import Faces
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.source import Source


def read(source: Source, *, up: str = "y") -> Faces:
    vertices: list[list[float]] = []
    faces: list[list[int]] = []
    lines = []
    for number, (keyword, *fields) in _statements(source):
        if keyword == "v":
            vertices.append(_vertex(number, fields))
            check_limit("vertices", len(vertices))
        elif keyword == "f":
            faces.append([_index(number, field, len(vertices)) for field in fields])
            lines.append(number)
            if len(fields) < 3:
                raise LineError(number, f"a face needs three vertices, but has {len(fields)}")
    if not faces:
        raise ValueError("it has no faces, which in OBJ are lines that begin with 'f'")
    for number, face in zip(lines, faces, strict=True):
        if max(face) >= len(vertices):
            raise LineError(number, f"there is no vertex {max(face) + 1}, of {len(vertices)}")
    return read_faces(vertices, faces, up)


def _statements(source: Source) -> Iterator[tuple[int, list[str]]]:
    """The words of each, with its last line's number. A backslash joins a line to the next."""
    words: list[str] = []
    for number, line in source.lines(comments=("#",)):
        text = line.partition("#")[0].rstrip()
        words += text.removesuffix("\\").split()
        if words and not text.endswith("\\"):
            yield number, words
            words = []
    if words:
        raise LineError(number, "the file ends in a backslash")


def _vertex(number: int, fields: list[str]) -> list[float]:
    """A weight or a colour may follow the coordinates."""
    try:
        vertex = [float(field) for field in fields[:3]]
    except ValueError:
        vertex = []
    if len(vertex) < 3 or not abs(sum(vertex)) < np.inf:
        raise LineError(number, f"a vertex is three finite numbers, not {quote(' '.join(fields))}")
    return vertex


def _index(number: int, field: str, count: int) -> int:
    """From 0. The file counts from 1, or back from the latest. A texture's index may follow."""
    word = field.partition("/")[0]
    index = int(word) if len(word) < 12 and word.removeprefix("-").isdecimal() else 0
    if index == 0 or index < -count:
        raise LineError(number, f"{quote(field)} is not the number of a vertex; the first is 1")
    return index - 1 if index > 0 else count + index
