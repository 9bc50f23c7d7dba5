"""Polyanya's .mesh files, in versions 2 and 3: numbers with any white space between them."""

import re
from itertools import islice

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._meshes.baked import check_half_edges
from fastmap._meshes.coordinates import checked_coordinates
from fastmap._meshes.faces import Faces, offsets_of
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.source import Source


class _Words:
    """The file's words, to be taken in order. Lines are counted only for an error."""

    def __init__(self, text: str) -> None:
        self.text, self.words, self.taken = text, text.split(), 0

    def fault(self, cause: str) -> LineError:
        """At the word that was taken last."""
        word = next(islice(re.finditer(r"\S+", self.text), max(self.taken - 1, 0), None), None)
        return LineError(word and self.text.count("\n", 0, word.start()) + 1, cause)

    def take(self, what: str) -> str:
        if self.taken == len(self.words):
            raise self.fault(f"the file ends where {what} should be")
        self.taken += 1
        return self.words[self.taken - 1]

    def integer(self, what: str, low: int, high: int) -> int:
        word = self.take(what)
        if len(word) < 20 and word.removeprefix("-").isdecimal() and low <= int(word) <= high:
            return int(word)
        raise self.fault(f"{what} must be a whole number from {low} to {high}, not {quote(word)}")

    def coordinate(self) -> float:
        word = self.take("a coordinate")
        try:
            if abs(number := float(word)) < np.inf:
                return number
        except ValueError:
            pass
        raise self.fault(f"a coordinate must be a finite number, not {quote(word)}")


def read(source: Source) -> Faces:
    """Read a mesh.

    Version 2 counts from 0, and lists the faces round each vertex. Version 3 counts from 1, and
    has faces that are closed, and neighbours that cannot be entered, whose numbers are negated.
    """
    words = _Words(source.text)
    if (word := words.take("the word 'mesh'")).lower() != "mesh":
        raise words.fault(f"a Polyanya mesh begins with 'mesh', not {quote(word)}")
    version = words.integer("the version", 2, 3)
    base = 1 if version == 3 else 0
    vertex_count = words.integer("the number of vertices", 0, 2**62)
    face_count = words.integer("the number of faces", 0, 2**62)
    check_limit("vertices", vertex_count)
    check_half_edges(3 * face_count)

    vertices = []
    for _ in range(vertex_count):
        vertices.append((words.coordinate(), words.coordinate()))
        if version == 2:
            for _ in range(words.integer("a vertex's number of faces", 0, 2**31)):
                words.integer("a face", -1, face_count - 1)

    lowest = -face_count if version == 3 else -1
    sizes, tails, walls = [], [], []
    for _ in range(face_count):
        is_open = words.integer("a face's flag", 0, 1) if version == 3 else True
        size = words.integer("a face's number of vertices", 3, 2**31)
        ring = [
            words.integer("a vertex", base, vertex_count - 1 + base) - base for _ in range(size)
        ]
        for end in range(size):  # each neighbour lies across the edge that ends at that vertex
            beyond = words.integer("a neighbour", lowest, face_count - 1 + base)
            if is_open and beyond < base:
                walls.append((ring[end - 1], ring[end]))
        sizes.append(size if is_open else 0)  # an empty face keeps the numbers of those after it
        tails += ring if is_open else []
    if words.taken < len(words.words):
        word = words.take("more")
        raise words.fault(f"{quote(word)} follows the last of the {face_count} faces")
    check_half_edges(len(tails))
    return Faces(
        checked_coordinates(np.array(vertices).reshape(-1, 2), lambda row: f"vertex {row + base}"),
        offsets_of(np.array(sizes, np.int32)),
        np.array(tails, np.int32),
        np.array(walls, np.int32).reshape(-1, 2),
    )
