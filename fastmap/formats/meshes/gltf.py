"""glTF 2 scenes, as text or binary. trimesh decodes them, and places their parts."""

import io
import json
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

import numpy as np

from fastmap._base.extras import require
from fastmap._base.limits import check_limit
from fastmap._base.types import Floats
from fastmap._meshes.baked import FLOAT32_ROUNDING, check_half_edges, read_faces
from fastmap._meshes.faces import Faces
from fastmap.formats.common.problems import damaged, listing
from fastmap.formats.common.source import Source

MAGIC = b"glTF"
_FAN = 6  # a primitive's mode
_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")


def read(source: Source, *, up: str = "y") -> Faces:
    trimesh = require("trimesh", "models")
    is_binary = source.data.startswith(MAGIC)
    data = source.data if is_binary else source.text.encode()
    with damaged("the glTF file"):
        text = data[20 : 20 + int.from_bytes(data[12:16], "little")] if is_binary else data
        header = json.loads(text)
        refusal = _refusal(header)
        counts = [int(accessor["count"]) for accessor in header.get("accessors", [])]
        names = [str(each["uri"]) for each in header.get("buffers", []) if "uri" in each]
    if refusal:
        raise ValueError(refusal)
    # A large file is refused before it is decoded. A mesh has about six indices for each vertex.
    if max(counts, default=0) > 6 * 2**10:
        check_limit("vertices", max(counts) // 6)
    files = {n: Source(source.beside(unquote(n))).data for n in names if not n.startswith("data:")}

    with damaged("the glTF file"), np.errstate(all="ignore"):
        scene = trimesh.load_scene(
            io.BytesIO(data), "glb" if is_binary else "gltf", files, skip_materials=True
        )
        placed = [scene.graph[node] for node in scene.graph.nodes_geometry]
        parts = [(matrix, scene.geometry[name]) for matrix, name in placed]
        parts = [(matrix, part) for matrix, part in parts if isinstance(part, trimesh.Trimesh)]
    if not parts:
        raise ValueError("its scene has no triangles")
    check_limit("vertices", sum(len(part.vertices) for _, part in parts))
    check_half_edges(sum(part.faces.size for _, part in parts))

    vertices, faces, count = [], [], 0
    for matrix, part in parts:
        if part.faces.size and not 0 <= part.faces.min() <= part.faces.max() < len(part.vertices):
            raise ValueError("a triangle names a vertex that its mesh does not have")
        with np.errstate(all="ignore"):
            vertices.append(part.vertices @ matrix[:3, :3].T + matrix[:3, 3])
        faces.append(part.faces.reshape(-1, 3) + count)
        count += len(part.vertices)
    found = read_faces(np.concatenate(vertices), np.concatenate(faces), up)
    return replace(found, rounding=_rounding(parts, found.vertices))


def _rounding(parts: list[tuple[Floats, Any]], vertices: Floats) -> float:
    """How far 32-bit storage may have moved a vertex, where transforms hide that from `tidied`."""
    if all(np.array_equal(matrix, np.eye(4)) for matrix, _ in parts):
        return 0.0
    rounded = [part.vertices @ matrix[:3, :3].T for matrix, part in parts]
    # The rounding of a transform matters only between parts that do not share it.
    if not all(np.array_equal(matrix, parts[0][0]) for matrix, _ in parts):
        rounded.append(vertices)
    return FLOAT32_ROUNDING * max(float(abs(points).max(initial=0)) for points in rounded)


def _refusal(header: Any) -> str | None:
    """For what trimesh would leave out, or read as zeros."""
    if packed := set(header.get("extensionsRequired", [])).intersection(_COMPRESSIONS):
        return f"it is compressed by {listing(sorted(packed))}; export it with no compression"
    for mesh in header.get("meshes", []):
        for primitive in mesh["primitives"]:
            accessor = header["accessors"][primitive["attributes"]["POSITION"]]
            if "sparse" in accessor or "bufferView" not in accessor:
                return "its vertices are stored sparsely; export it with no sparse accessors"
            if primitive.get("mode") == _FAN:
                return "it has a fan of triangles; export it as plain triangles"
    return None
