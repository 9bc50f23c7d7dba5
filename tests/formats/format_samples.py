"""Small files in every format, and ways to compare what they load as."""

import base64
import gzip
import io
import json
import re
import warnings
import zlib

import numpy as np
import pytest
import zstandard
from PIL import Image

import fastmap
from fastmap._spaces.grid import grid_record

MASK = np.array([[1, 1, 0, 1, 1], [1, 0, 0, 1, 1], [1, 1, 1, 1, 0]])
COSTS = MASK * np.array([1, 2.5, 3, 4, 0.5])
ARCS = {(1, 2): 2.5, (2, 3): 4.0, (3, 1): 7.0}
ROADS = {("Köln", "Bonn"): 2.5, ("Bonn", "Trier"): 4.0, ("Trier", "Köln"): 7.0}
COMPRESSORS = {"": bytes, "zlib": zlib.compress, "gzip": gzip.compress, "zstd": zstandard.compress}


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_beside(folder):
    for name, content in BESIDE.items():
        write(folder, name, content)


def read(folder, name, content, **options):
    """What the file loads as: a grid's costs with 0 for walls, or a graph's arcs."""
    return summary(fastmap.load(write(folder, name, content), **options))


def summary(space):
    if isinstance(space, fastmap.Grid):
        return np.where(np.isinf(space.costs), 0, space.costs).tolist()
    nodes, matrix = list(space.nodes), space.to_scipy().tocoo()
    return {
        (nodes[i], nodes[j]): w for i, j, w in zip(matrix.row, matrix.col, matrix.data, strict=True)
    }


def refused(folder, name, content, message, **options):
    with pytest.raises(fastmap.FormatError, match=message) as caught:
        fastmap.load(write(folder, name, content), **options)
    assert name in str(caught.value)
    assert "\n" not in str(caught.value)


def doubted(folder, name, content, message, **options):
    """What a file loads as, with a warning that names it."""
    with pytest.warns(UserWarning, match=message) as caught:
        result = read(folder, name, content, **options)
    assert all(name in str(item.message) and item.filename == __file__ for item in caught)
    return result


def both_ways(arcs):
    return arcs | {(head, tail): weight for (tail, head), weight in arcs.items()}


def npy(array, **options):
    file = io.BytesIO()
    np.save(file, array, **options)
    return file.getvalue()


def picture(image, kind="PNG", **options):
    file = io.BytesIO()
    image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
    image.save(file, kind, **options)
    return file.getvalue()


def packed(ids, compression=""):
    return base64.b64encode(COMPRESSORS[compression](np.array(ids, "<u4").tobytes())).decode()


def tmx(body, width=5, height=3, attributes='orientation="orthogonal"'):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<map {attributes} width="{width}" height="{height}">\n{body}\n</map>\n'
    )


def tmx_layer(name, ids, inside=""):
    text = ",\n".join(",".join(map(str, row)) for row in ids)
    return f'<layer name="{name}">{inside}<data encoding="csv">\n{text}\n</data></layer>'


def properties(**values):
    items = "".join(f'<property name="{name}" value="{value}"/>' for name, value in values.items())
    return f"<properties>{items}</properties>"


def ldtk_layer(name, values, **fields):
    height, width = np.shape(values)
    sizes = {"__cWid": width, "__cHei": height, "__gridSize": 16}
    data = {"intGridCsv": np.ravel(values).tolist()}
    return {"__identifier": name, "__type": "IntGrid"} | sizes | data | fields


def ldtk(*layers, names=(), **fields):
    """A project of one level. `names` are those of the first layer's values, from 1."""
    values = [{"value": value, "identifier": name} for value, name in enumerate(names, 1)]
    defined = [{"identifier": layers[0]["__identifier"], "intGridValues": values}] if names else []
    levels = [{"identifier": "Cave", "layerInstances": layers}]
    return json.dumps({"defs": {"layers": defined}, "levels": levels} | fields, indent=1)


def tmj(layers, width=5, height=3, **fields):
    return json.dumps({"width": width, "height": height, "layers": layers, **fields}, indent=1)


def graphml(body, keys='<key id="k" for="edge" attr.name="length"/>', default="directed"):
    return (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}\n<graph edgedefault="{default}">\n{body}\n</graph>\n</graphml>\n'
    )


GREY = (MASK * 255).astype(np.uint8)
ROS_YAML = "image: floor.pgm\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
_TILESET = """<tileset firstgid="1"><tile id="0"><properties>
<property name="cost" type="float" value="1"/></properties></tile></tileset>"""
_CHUNK = {"x": 0, "y": 0, "width": 5, "height": 3, "data": packed(MASK, "zlib")}
_GRAPHML = "".join(f'<node id="{town}"/>\n' for town, _ in ROADS) + "\n".join(
    f'<edge source="{a}" target="{b}"><data key="k">{w}</data></edge>'
    for (a, b), w in ROADS.items()
)
_PIXELS = {"tilewidth": 10, "tileheight": 10}
_OBJECTS = """<objectgroup name="Walls" offsetx="10">
<object x="10" y="0" width="10" height="20"/>
<object gid="1" x="0" y="20"/>
<object x="40" y="20" width="10" height="10" rotation="90"/>
<object x="0" y="0"><polyline points="0,0 0,10"/></object>
</objectgroup>"""
_SHAPES = [
    {"x": 20, "y": 0, "width": 10, "height": 20, "ellipse": True},
    {"x": 10, "y": 10, "polygon": [{"x": 0, "y": 0}, {"x": 14, "y": 0}, {"x": 0, "y": 14}]},
    {"x": 40, "y": 20, "template": "crate.tj"},
]
_HEXES = 'orientation="hexagonal" tilewidth="8" tileheight="8" hexsidelength="4" staggeraxis="x"'
_MARKED = """<tileset firstgid="1" objectalignment="top"><tileoffset x="0" y="0"/><tile id="1">
<properties><property name="body" type="class"><properties>
<property name="solid" type="bool" value="true"/></properties></property></properties>
</tile></tileset>"""
_BUSH = """<objectgroup><object gid="2" x="16" y="0"/><object type="wall" x="0" y="8">
<polyline points="0,0 8,0 10,4"/></object></objectgroup>"""
# Files that samples refer to.
BESIDE = {
    "floor.pgm": picture(GREY, "PPM"),
    "crate.tj": '{"type": "template", "object": {"width": 10, "height": 10}}',
}

# Each file's name, its content, and what it must load as.
SAMPLES = {
    "a.map": ("type octile\nheight 3\nwidth 5\nmap\n..@.G\nSTO..\n....W\n", MASK.tolist()),
    "a.3dmap": ("voxel 3 1 2\n2 0 1\n", [[[1, 1, 1]], [[1, 1, 0]]]),
    "a.tmx": (tmx(_TILESET + tmx_layer("Böden", MASK)), MASK.tolist()),
    "a.tmj": (
        tmj([{"encoding": "base64", "compression": "zlib", "chunks": [_CHUNK]}], infinite=True),
        MASK.tolist(),
    ),
    "objects.tmx": (tmx(_OBJECTS, attributes='tilewidth="10" tileheight="10"'), MASK.tolist()),
    "shapes.tmj": (
        tmj([{"name": "Walls", "type": "objectgroup", "objects": _SHAPES}], **_PIXELS),
        MASK.tolist(),
    ),
    "hexes.tmx": (
        tmx(_MARKED + tmx_layer("Land", 2 - MASK) + _BUSH, attributes=_HEXES),
        MASK.tolist(),
    ),
    "a.ldtk": (ldtk(ldtk_layer("Höhle", 1 - MASK), names=["rock"]), MASK.tolist()),
    "a.yaml": (ROS_YAML, MASK.tolist()),
    "drawn.txt": ("..#..\n.##..\n....#\n", MASK.tolist()),
    "costs.csv": ("1,2.5,0,4,0.5\n1,0,0,4,0.5\n1,2.5,3,4,0\n", COSTS.tolist()),
    "roads.csv": (
        "from,to,km_,length\nKöln,Bonn,1,2.5\nBonn,Trier,1,4\nTrier,Köln,1,7\n",
        both_ways(ROADS),
    ),
    "a.edges": ("# three edges\n1 2 2.5\n2 3 4\n3 1 7\n", both_ways(ARCS)),
    "a.gr": ("c a ring\np sp 3 3\na 1 2 2.5\na 2 3 4\na 3 1 7\n", ARCS),
    "a.mtx": (
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2.5\n2 3 4\n3 1 7\n",
        ARCS,
    ),
    "a.graphml": (graphml(_GRAPHML), ROADS),
    "a.npy": (npy(COSTS), COSTS.tolist()),
    "a.png": (picture(GREY), MASK.tolist()),
    "floor.pgm": (BESIDE["floor.pgm"], MASK.tolist()),
}
SCENARIOS = {
    "a.scen": "version 1\n0\tmy maps/a.map\t5\t3\t4\t0\t1\t2\t4.41\n",
    "a.3dscen": "version 1\na.3dmap\n1 2 3 4 5 6 5.2 1.0\n",
}


def drawn(grid):
    """A grid's rows with '/' between them, and '#' for a wall."""
    return "/".join("".join(row) for row in np.where(np.isinf(grid.costs), "#", "."))


def fences_of(grid):
    passages = grid_record(grid).setting.passages
    return (
        {tuple(sorted(map(tuple, pair))) for pair in passages.fences.tolist()}
        if passages
        else set()
    )


def load_noting(path, **options):
    """The space, and the text of each warning without the file's name."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        space = fastmap.load(path, **options)
    return space, [str(item.message).removeprefix(f"{path}: ") for item in caught]


def pasted(message):
    """Each piece of advice in a message, as Python reads it in a call."""
    value = r"""(?:lambda [^;]*|'[^']*'|"[^"]*"|\(.*?\)|[\w.]+)"""
    found = re.findall(rf"(?<= )\w+={value}(?:, \w+={value})*", message)
    return [eval(f"dict({text})") for text in found]
