"""`load_mesh`: Polyanya's meshes, OBJ, glTF, and levels."""

import base64
import gzip
import json
import os
import struct

import numpy as np
import pytest
from format_samples import write
from hypothesis import given, settings
from test_fuzz_readers import EDITS, damage

import fastmap
from fastmap import FormatError, PathFinder, load_mesh

# Each holds a square from (0, 0) to (2, 2), and one from there to (4, 2).
VERSION_2 = """mesh
2
6 2
0 0 2 0 -1
2 0 3 1 0 -1
4 0 2 1 -1
4 2 2 1 -1
2 2 3 0 1 -1
0 2 2 0 -1
4 0 1 4 5 -1 -1 1 -1
4 1 2 3 4 0 -1 -1 -1
"""
VERSION_3 = """mesh
3
7 3
0 0
2 0
4 0
4 2
2 2
0 2
1 3
1 4 1 2 5 6 0 0 2 -3
1 4 5 4 3 2 1 0 0 0
0 3 6 5 7 0 -1 0
"""
OBJ = """# two objects
mtllib none.mtl
o left
v 0 1 0
v\t2 1 0 1.0
 v 2 1 2 # a comment
v 0 1 2
vn 0 1 0
f 1//1 2//1 3//1 4//1
o right
v 2 1 0
v 4 1 0
v 4 1 2
v 2 1 2
f -1 -2 \\
  -3 -4
"""
CORNERS = np.array([(0, 1, 0), (2, 1, 0), (2, 1, 2), (0, 1, 2)], "<f4")
BUFFER = CORNERS.tobytes() + np.array([0, 1, 2, 0, 2, 3], "<u2").tobytes()


def gltf_header(**buffer):
    """One square, placed twice. The second place is out by a 32-bit rounding."""
    return {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [
            {"mesh": 0},
            {"translation": [1.0000001, 0, 0], "children": [2]},
            {"mesh": 0, "translation": [1, 0, 0]},
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 48},
            {"buffer": 0, "byteOffset": 48, "byteLength": 12},
        ],
        "buffers": [{"byteLength": len(BUFFER), **buffer}],
    }


def glb():
    text = json.dumps(gltf_header()).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(BUFFER), b"BIN") + BUFFER
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


EMBEDDED = gltf_header(
    uri="data:application/octet-stream;base64," + base64.b64encode(BUFFER).decode()
)
FILES = {
    "two.mesh": VERSION_2,
    "three.mesh": VERSION_3,
    "level.obj": OBJ,
    "embedded.gltf": json.dumps(EMBEDDED),
    "level.glb": glb(),
}


def needs_library(name):
    if ".gl" in name:
        pytest.importorskip("trimesh")


def diagonal(mesh):
    ends = [(0, 0), (4, 2)] if mesh.vertices.shape[1] == 2 else [(0, 1, 0), (4, 1, 2)]
    return PathFinder(mesh).distance(*ends)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_each_format_however_it_is_saved(tmp_path, name):
    needs_library(name)
    content = FILES[name]
    forms = [content]
    if isinstance(content, str):
        forms += [content.replace("\n", "\r\n").encode("utf-8-sig"), content.encode("utf-16")]
    for form in forms:
        path = write(tmp_path, name, form)
        assert diagonal(load_mesh(path)) == pytest.approx(20**0.5)
    zipped = write(tmp_path, f"{name.upper()}.gz", gzip.compress(path.read_bytes()))
    assert diagonal(load_mesh(zipped)) == pytest.approx(20**0.5)
    with pytest.raises(FormatError, match="load_mesh"):
        fastmap.load(path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("has_flat_face", [False, True])
@pytest.mark.parametrize(
    ("scale", "shift", "apart"),
    [(1, 0, 0), (1, 0.1, 0), (0.3, 0, 0), (700, -3.3, 0), (1, 5e6, 0), (1, 0.1, 50), (1, -900, 50)],
)
def test_a_t_junction_joins_wherever_gltf_places_it(tmp_path, has_flat_face, scale, shift, apart):
    """Once transformed, the coordinates no longer show that they were stored in 32 bits."""
    pytest.importorskip("trimesh")
    points = np.array([(0, 0), (9, 0), (0, 9), (3, 0), (6, 0), (4, -5), (2, 2), (4, -2)])
    faces = [0, 1, 2, 0, 5, 4, 4, 5, 1, 0, 4, 1] if has_flat_face else [0, 1, 2, 3, 5, 4]
    shifts = {shift, shift + apart}
    for angle in np.linspace(0.1, 6, 8):
        turned = points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        stored = np.insert(turned, 1, 0, axis=1) + np.array([900 * (shift == -900), 0, 0])
        data = stored[:6].astype("<f4").tobytes() + np.array(faces, "<u2").tobytes()
        header = gltf_header(uri="data.bin", byteLength=len(data))
        header["nodes"] = [
            {"mesh": 0, "scale": [scale] * 3, "translation": [x, 0, 0]} for x in shifts
        ]
        header["scenes"][0]["nodes"] = list(range(len(shifts)))
        header["accessors"][0]["count"], header["accessors"][1]["count"] = 6, len(faces)
        header["bufferViews"][0]["byteLength"] = 72
        header["bufferViews"][1] |= {"byteOffset": 72, "byteLength": 2 * len(faces)}
        write(tmp_path, "data.bin", data)
        finder = PathFinder(load_mesh(write(tmp_path, "a.gltf", json.dumps(header))))
        ends = stored[6:] * scale + (shift, 0, 0)
        assert finder.distance(*ends) == pytest.approx(scale * 20**0.5)


def test_a_gltf_file_with_its_buffer_beside_it(tmp_path):
    pytest.importorskip("trimesh")
    path = write(tmp_path, "scene.gltf", json.dumps(gltf_header(uri="my%20data.bin")))
    with pytest.raises(FormatError, match=r"my data\.bin"):
        load_mesh(path)
    write(tmp_path, "my data.bin", BUFFER)
    assert diagonal(load_mesh(path)) == pytest.approx(20**0.5)


@pytest.mark.parametrize(
    "content",
    [
        VERSION_2.replace("-1 -1 1 -1", "-1 -1 -1 -1").replace("4 0 -1 -1 -1", "4 -1 -1 -1 -1"),
        VERSION_3.replace("0 0 2 -3", "0 0 -2 -3").replace("2 1 0 0 0", "2 -1 0 0 0"),
    ],
)
def test_a_neighbour_that_cannot_be_entered_is_behind_a_wall(tmp_path, content):
    mesh = load_mesh(write(tmp_path, "walled.mesh", content))
    assert diagonal(mesh) == np.inf and mesh.snap((1, 2.5)) == (1, 2)


def test_up_and_format(tmp_path):
    path = write(tmp_path, "level.txt", "v 0 0 5\nv 3 0 5\nv 0 4 5\nf 1 2 3\n")
    assert load_mesh(path, format="obj", up="z").snap((1, 1, 0)) == (1, 1, 5)
    with pytest.raises(FormatError, match="`up`"):
        load_mesh(path, format="obj")


def gltf_with(**fields):
    return json.dumps(EMBEDDED | fields)


FAULTS = [
    ("a.mesh", "MeshVersionFormatted 1", "line 1: a Polyanya mesh begins with 'mesh'"),
    ("a.mesh", VERSION_2.replace("mesh\n2", "mesh\n1"), "line 2: the version"),
    ("a.mesh", VERSION_2.replace("6 2", "6000000000 2"), "limits.vertices"),
    ("a.mesh", VERSION_2.replace("4 0 2 1", "4 nan 2 1"), "line 6: a coordinate"),
    ("a.mesh", VERSION_2.replace("4 0 1 4 5", "4 0 1 4 6"), "line 10: a vertex must be"),
    ("a.mesh", VERSION_2.replace("4 0 1 4 5", "4 0 4 1 5"), "face 0 is not convex"),
    ("a.mesh", VERSION_2[:-4], "line 11: the file ends"),
    ("a.mesh", VERSION_2 + "7", "line 12: '7' follows the last"),
    ("a.mesh", "mesh 3 0 0", "needs a face"),
    ("a.obj", OBJ.replace("v 4 1 0", "v 4,5 1 0"), "line 12: a vertex is three"),
    ("a.obj", OBJ.replace("1//1", "0//1"), "line 9: '0//1' is not the number"),
    ("a.obj", OBJ.replace("1//1", "9//1"), "line 9: there is no vertex 9"),
    ("a.obj", OBJ + "f 1 2", "line 17: a face needs three"),
    ("a.obj", "v 0 0 0", "no faces"),
    ("a.glb", glb()[:-9], "damaged or cut short"),
    ("a.gltf", gltf_with(extensionsRequired=["KHR_draco_mesh_compression"]), "no compression"),
    ("a.gltf", gltf_with(accessors=[{"count": 4, "sparse": {}}]), "sparse"),
    ("a.gltf", gltf_with(nodes=[{}, {}]), "no triangles"),
    ("a.gltf", gltf_with(accessors=[*EMBEDDED["accessors"], {"count": 10**11}]), "limits.vertices"),
    ("a.edges", "a b 1\nb c 2\n", "this is a graph"),
    ("a.txt", "###\n###\n", "no cell is open"),
]


@pytest.mark.parametrize(("name", "content", "message"), FAULTS, ids=[row[2] for row in FAULTS])
def test_a_fault_is_named(tmp_path, name, content, message):
    needs_library(name)
    with pytest.raises(FormatError, match=message):
        load_mesh(write(tmp_path, name, content))


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("two.mesh", {"radius": 1}, ValueError, "'radius' does not apply"),
        ("two.mesh", {"up": "z"}, ValueError, "'up' does not apply"),
        ("level.obj", {"cell_size": 2}, ValueError, "'cell_size' does not apply"),
        ("level.obj", {"up": "x"}, ValueError, "up must be"),
        ("level.obj", {"radius": -1}, ValueError, "radius must be"),
        ("level.obj", {"size": 1}, TypeError, "load_mesh.. has no option 'size'"),
    ],
)
def test_options_that_do_not_apply(tmp_path, name, options, error, message):
    with pytest.raises(error, match=message):
        load_mesh(write(tmp_path, name, FILES[name]), **options)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)))
@given(edits=EDITS)
def test_a_damaged_file_is_refused_or_answers_queries(tmp_path, name, edits):
    needs_library(name)
    path = write(tmp_path, name, damage(FILES[name], edits))
    try:
        mesh = load_mesh(path)
    except FormatError as error:
        assert str(error).startswith(str(path))
    else:
        start = mesh.snap(mesh.vertices[0] + 1)
        assert PathFinder(mesh).path(start, mesh.vertices[-1], partial=True)


TILED = """<map orientation="orthogonal" width="4" height="3" tilewidth="10" tileheight="10">
 <tileset firstgid="1" name="t" tilewidth="10" tileheight="10" tilecount="2">{tiles}</tileset>
 <layer name="Walls" width="4" height="3">
 <data encoding="csv">0,0,0,0,0,0,0,0,0,0,0,1</data></layer>
 <objectgroup name="Collisions">{objects}</objectgroup>
</map>"""
WEDGE = '<object id="1" x="18" y="0"><polygon points="0,0 4,0 2,13"/></object>'


def tiled(folder, objects=WEDGE, tiles="", **options):
    pytest.importorskip("pythoncdt")
    text = TILED.format(objects=objects, tiles=tiles)
    if "is_wall" not in options:
        options.setdefault("wall_layer", "Walls,Collisions")
    return load_mesh(write(folder, "level.tmx", text), **options)


@pytest.mark.filterwarnings("error")
def test_a_tiled_map_keeps_its_outlines(tmp_path):
    mesh = tiled(tmp_path)
    assert list(PathFinder(mesh).path((5, 5), (35, 5))) == [(5, 5), (20, 13), (35, 5)]
    assert mesh.snap((36, 22)) == (36, 20)
    moved = tiled(tmp_path, origin=(100, 0), cell_size=(1, -1))
    assert PathFinder(moved).path((100.5, -0.5), (103.5, -0.5))[1] == pytest.approx((102, -1.3))
    assert tiled(tmp_path, radius=2).snap((0, 0)) == pytest.approx((2, 2))
    assert [10, 20] in tiled(tmp_path, cover="any").nodes.tolist()
    line = '<object id="1" x="13" y="0"><polyline points="0,0 0,9 3,30"/></object>'
    assert PathFinder(tiled(tmp_path, line)).path((5, 5), (35, 5)) is None
    ellipse = '<object id="1" x="10" y="10" width="10" height="10"><ellipse/></object>'
    assert tiled(tmp_path, ellipse).snap((16, 16)) == pytest.approx([15 + 12.5**0.5] * 2, abs=0.1)


def test_a_tiled_map_takes_the_options_that_choose_walls(tmp_path):
    only_tiles = tiled(tmp_path, is_wall=lambda piece: not piece.is_object)
    assert only_tiles.nodes.tolist() == [[30, 20]]
    shape = (
        '<tile id="0"><objectgroup><object x="2" y="3" width="8" height="7"/></objectgroup></tile>'
    )
    shaped = tiled(tmp_path, tiles=shape, wall_layer="Walls", tile_shapes=True)
    assert shaped.nodes.tolist() == [[32, 23]]
    with pytest.warns(UserWarning, match="block nothing"):
        tiled(tmp_path, '<object id="1" x="5" y="5"><point/></object>')


def test_any_grid_file_with_its_options(tmp_path):
    pytest.importorskip("pythoncdt")
    path = write(tmp_path, "level.txt", ".x.\n...\n")
    mesh = load_mesh(path, walls="x", cell_size=10, radius=1)
    assert mesh.raycast((5, 5), (25, 5)) == pytest.approx((9, 5))
    with pytest.warns(UserWarning, match="costs are lengths"):
        mesh = load_mesh(write(tmp_path, "mud.csv", "1,5,1,1\n1,0,1,1\n1,1,1,1\n"), format="grid")
    assert PathFinder(mesh).distance((0, 0), (3, 0)) == 3


def test_a_scenario_for_a_mesh_holds_points(tmp_path):
    text = "version 1\n0\ttwo.mesh\t4\t2\t0.5\t-1\t4\t2\t4.6\n"
    rows = fastmap.load_scenario(write(tmp_path, "two.mesh.scen", text))
    assert (rows.starts.tolist(), rows.goals.tolist()) == ([[0.5, -1]], [[4, 2]])
