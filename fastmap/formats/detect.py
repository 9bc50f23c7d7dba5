"""Which format a file is in: its first bytes decide, and failing that its suffix."""

import re
from typing import Any

from fastmap.formats.common.signatures import image_plugin
from fastmap.formats.common.source import Source

_OPENINGS = {
    "movingai": r"type[ \t]+octile\b",
    "voxel": r"voxel([ \t]+\d+){3}",
    "mtx": r"%%?MatrixMarket",
    "graphml": r"<(?s:.*?)(?<=[<:])graphml\b",
    "tiled": r'<(?s:.*?)(?<=<)map\b|\{\s*"',
    "dimacs": r"(c\b.*\n\s*)*+p[ \t]+sp[ \t]+\d",
}
_OTHER_OPENINGS = {
    r"version[ \t]+[\d.]+\s*\n": "a scenario; open it with fastmap.load_scenario",
    r"(~.*\n\s*)*+<(NUMBER OF|FIRST THRU|END OF META)": (
        "a TNTP file of a traffic network, which is not read; save its links as CSV with the "
        "columns init_node, term_node and length, and pass directed=True"
    ),
    r"(c\b.*\n\s*)*+p[ \t]+aux\b": "a DIMACS file of coordinates or queries; the graph is the .gr",
}
_LDTK_KEY = re.compile(r'"layerInstances"\s*:')
_SUFFIXES = {
    "movingai": ".map",
    "voxel": ".3dmap",
    "tiled": ".tmx .tmj .json",
    "ldtk": ".ldtk .ldtkl",
    "image": ".png .pgm .pbm .ppm .pnm .bmp .gif .jpg .jpeg .tif .tiff .webp",
    "ros": ".yaml .yml",
    "npy": ".npy",
    "edges": ".edges .edgelist .cedge",
    "dimacs": ".gr",
    "mtx": ".mtx",
    "graphml": ".graphml",
    "gltf": ".gltf .glb",
}
_FORMAT_OF_SUFFIX = {suffix: name for name, text in _SUFFIXES.items() for suffix in text.split()}


def detect_format(source: Source, options: dict[str, Any]) -> str:
    """The name of the file's format. The options given tell a grid from an edge list."""
    by_suffix = _FORMAT_OF_SUFFIX.get(source.suffix)
    if source.data.startswith(b"\x93NUMPY"):
        return "npy"
    if source.data.startswith(b"glTF\2\0\0\0"):
        return "gltf"
    # A table's first node may be called P1, like the start of a Netpbm image.
    if image_plugin(source.data) and by_suffix != "edges" and source.suffix not in (".csv", ".tsv"):
        return "image"
    if by_suffix in ("image", "npy", "gltf"):
        return by_suffix
    opening = source.text[:4096].lstrip()
    # JSON does not fix the order of keys, so those that tell LDtk from Tiled may come late.
    if opening.startswith("{") and (by_suffix == "ldtk" or _LDTK_KEY.search(source.text)):
        return "ldtk"
    if mesh := _mesh_format(source, opening):
        return mesh
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return name
    for pattern, advice in _OTHER_OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise ValueError(f"this is {advice}")
    if by_suffix:
        return by_suffix
    if opening.startswith("<?xml"):
        raise ValueError("this XML file is neither a Tiled map nor GraphML")

    # Imported late, like the readers that it draws on.
    from fastmap.formats.table_kind import grid_or_edges

    return grid_or_edges(source, options)


def _mesh_format(source: Source, opening: str) -> str | None:
    """The suffix alone is not enough, since a table or a drawing may have any."""
    if re.match(r"mesh\s+\d+\s+\d+\s+\d+\s", opening, re.IGNORECASE):
        return "polyanya"
    if opening.startswith("{") and '"accessors"' in source.text and '"asset"' in source.text:
        return "gltf"
    is_obj = source.suffix == ".obj" and re.search(r"^[ \t]*v[ \t]", source.text, re.MULTILINE)
    return "obj" if is_obj else None
