"""Files that declare or unpack to too much are refused before memory is taken for them."""

import gzip
import struct
import tracemalloc
import zlib

import numpy as np
import pytest
from format_samples import (
    COSTS,
    GREY,
    ROS_YAML,
    SAMPLES,
    npy,
    packed,
    picture,
    read,
    refused,
    tmj,
    tmx,
    write,
    write_beside,
)

import fastmap
from fastmap.formats.common import source


def huge_png():
    header = b"IHDR" + struct.pack(">IIBBBBB", 400_000, 400_000, 8, 0, 0, 0, 0)
    small = picture(GREY)
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def tile_bomb(compression):
    data = packed(np.zeros(2**21), compression)
    return tmj([{"encoding": "base64", "compression": compression, "data": data}])


FAR_APART = [{"x": at, "y": at, "width": 1, "height": 1, "data": [1]} for at in (0, 10**6)]
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(11))
ALIASES = "".join(f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}, *a{n}]}}\n" for n in range(40))
ZIGZAG = " ".join(f"{n / 2},{n % 2 * 500}" for n in range(1000))
BOMBS = {
    "a.map": ("type octile\nheight 1000000\nwidth 100000\nmap\n", "limits.cells"),
    "a.3dmap": ("voxel 10000 10000 1000\n", "limits.cells"),
    "a.npy": (npy(COSTS).replace(b"(3, 5), }" + b" " * 10, b"(400000, 400000), }"), "limits.cells"),
    "a.png": (huge_png(), "limits.cells"),
    "a.pgm": (b"P5 400000 400000 255\n", "limits.cells"),
    "scribble.tmx": (
        tmx(
            f'<objectgroup><object name="wall"><polygon points="{ZIGZAG}"/></object></objectgroup>',
            500,
            500,
            'tilewidth="1" tileheight="1"',
        ),
        "limits.vertices",
    ),
    "a.tmx": (tmx("", 10**6, 10**5), "limits.cells"),
    "apart.tmj": (tmj([{"chunks": FAR_APART}], infinite=True), "limits.cells"),
    "layers.tmj": (tmj([{"data": "x"}] * 99, 10**4, 10**4), "limits.file_bytes"),
    **{f"{kind}.tmj": (tile_bomb(kind), "holds more") for kind in ("zlib", "gzip", "zstd")},
    "nodes.gr": ("p sp 100000000000 0\n", "limits.nodes"),
    "edges.gr": ("p sp 1 100000000000\n", "limits.edges"),
    "short.gr": ("p sp 100000000 1\n", "1 arcs are declared"),
    "a.mtx": ("%%MatrixMarket matrix array real general\n400000 400000\n", "limits.edges"),
    "a.graphml": (f'<!DOCTYPE g [<!ENTITY e0 "x">{ENTITIES}]><graphml>&e11;</graphml>', "DOCTYPE"),
    "deep.yaml": ("image: " + "[" * 9999, "too many brackets"),
    "a.yaml": ("a0: &a0 {x: 1}\n" + ALIASES + ROS_YAML.replace("floor.pgm", "*a40"), "single"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs(tmp_path, name):
    refused(tmp_path, name, *BOMBS[name])  # imports the reader
    tracemalloc.start()
    try:
        refused(tmp_path, name, *BOMBS[name])
        assert tracemalloc.get_traced_memory()[1] < 3 * 2**20
    finally:
        tracemalloc.stop()


def test_a_gzip_bomb_is_judged_by_its_start(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_BOMB_SAMPLE", 2**21)
    bomb = gzip.compress(bytes(2**20)) * 10_000
    refused(tmp_path, "a.map.gz", bomb, r"estimated \d+,\d{3},\d{3},\d{3} file bytes")


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"a.yaml"}))
def test_limits_can_be_changed(tmp_path, monkeypatch, name):
    content, expected = SAMPLES[name]
    write_beside(tmp_path)
    for limit in ["file_bytes", *(["nodes", "edges"] if isinstance(expected, dict) else ["cells"])]:
        with monkeypatch.context() as patch:
            patch.setattr(fastmap.limits, limit, 2)
            refused(tmp_path, name, content, f"fastmap.limits.{limit}")
    assert read(tmp_path, name, content) == expected


def test_running_out_of_memory_is_not_a_format_error(tmp_path, monkeypatch):
    def exhausted(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr("PIL.ImageOps.exif_transpose", exhausted)
    with pytest.raises(MemoryError):
        fastmap.load(write(tmp_path, "a.png", picture(GREY)))
