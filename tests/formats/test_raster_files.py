"""Images, ROS maps and .npy arrays."""

import struct
import zlib

import numpy as np
import pytest
from format_samples import COSTS, GREY, MASK, ROS_YAML, doubted, npy, picture, read, refused, write
from PIL import Image

import fastmap


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("PNG", mode) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")]
    + [("PPM", "1"), ("PPM", "RGB"), ("BMP", "L"), ("GIF", "P"), ("TIFF", "CMYK")]
    + [("JPEG", "L"), ("WEBP", "RGB")],
)
def test_image_formats_and_modes(tmp_path, kind, mode):
    content = picture(Image.fromarray(GREY).convert(mode), kind)
    assert read(tmp_path, "image", content) == MASK.tolist()


def test_a_palette_whose_first_colour_is_white(tmp_path):
    image = Image.fromarray((1 - MASK).astype(np.uint8))
    image.putpalette([255, 255, 255, 0, 0, 0])
    assert read(tmp_path, "a.png", picture(image)) == MASK.tolist()


@pytest.mark.parametrize(
    "content",
    [
        picture(np.array([[0, 127, 128, 255]], np.uint8)),
        picture(np.array([[300, 32767, 32768, 65535]], np.uint16)),
        picture(np.array([[[0, 0, 0, alpha] for alpha in (255, 128, 126, 0)]], np.uint8)),
        b"P2\n# by hand\n4 1\n1000\n10 490 510 1000\n",
        b"P2 4 1 9\n0 4 5 9\n",
    ],
    ids=["8-bit", "16-bit", "alpha", "pgm to 1000", "pgm to 9"],
)
def test_brightness(tmp_path, content):
    assert doubted(tmp_path, "image", content, "only by brightness") == [[0, 0, 1, 1]]
    assert read(tmp_path, "image", content, threshold=0.9, invert=True) == [[1, 1, 1, 0]]


@pytest.mark.filterwarnings("error")
def test_a_picture_that_the_threshold_flattens(tmp_path):
    mask = picture(np.array([[0, 1]], np.uint8))
    assert doubted(tmp_path, "a.png", mask, "a wall.*between 0 and 0.00392") == [[0, 0]]
    assert doubted(tmp_path, "a.png", mask, "open.*threshold=", invert=True) == [[1, 1]]
    assert read(tmp_path, "a.png", mask, threshold=0.002) == [[0, 1]]
    assert doubted(tmp_path, "a.png", mask, "no cell is open", threshold=0.5) == [[0, 0]]
    on_nothing = picture(np.array([[[255, 255], [0, 0]]], np.uint8))
    assert doubted(tmp_path, "a.png", on_nothing, "open.*dark background") == [[1, 1]]
    assert read(tmp_path, "a.png", picture(np.full((1, 2), 255, np.uint8))) == [[1, 1]]


def test_an_image_is_turned_as_viewers_show_it(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert read(tmp_path, "a.png", picture(GREY, exif=exif)) == np.rot90(MASK, -1).tolist()


def tiff(order, bits, photometric, samples):
    """One row of grey, uncompressed."""
    row = struct.pack(f"{order}{len(samples)}H", *samples)
    if bits == 12:
        row = bytes.fromhex("".join(f"{sample:03x}" for sample in samples))
    tags = {256: len(samples), 257: 1, 258: bits, 262: photometric, 273: 8, 279: len(row)}
    entries = [struct.pack(f"{order}HHIHH", tag, 3, 1, value, 0) for tag, value in tags.items()]
    head = {"<": b"II", ">": b"MM"}[order] + struct.pack(f"{order}HI", 42, 8 + len(row))
    return head + row + struct.pack(f"{order}H", len(tags)) + b"".join(entries) + bytes(4)


def png(bits, colour, row, clear):
    """One row of four pixels, in which one value is transparent."""
    header = struct.pack(">IIBBBBB", 4, 1, bits, colour, 0, 0, 0)
    chunks = [b"IHDR" + header, b"tRNS" + clear, b"IDAT" + zlib.compress(b"\0" + row), b"IEND"]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


DEPTHS = {
    "white is zero": tiff("<", 16, 0, [65535, 40000, 30000, 0]),
    "white is zero, big-endian": tiff(">", 16, 0, [65535, 40000, 30000, 0]),
    "12-bit": tiff("<", 12, 1, [0, 2000, 2100, 4095]),
    "12-bit, white is zero": tiff("<", 12, 0, [4095, 2100, 2000, 0]),
    "2-bit": png(2, 0, bytes([0b00_00_01_11]), b"\0\1"),
    "4-bit": png(4, 0, b"\x03\x2f", b"\0\2"),
    "16-bit": png(16, 0, struct.pack(">4H", 0, 301, 300, 65535), struct.pack(">H", 300)),
    "16-bit colour": png(16, 2, bytes(12) + b"\x10\x20" * 3 + b"\xff" * 6, b"\x10\x20" * 3),
    "BigTIFF": picture(np.array([[0, 9, 200, 255]], np.uint8), "TIFF", big_tiff=True),
}


@pytest.mark.filterwarnings("ignore:.*told apart only by brightness")
@pytest.mark.parametrize("name", DEPTHS)
def test_every_depth_reads_as_its_8_bit_twin(tmp_path, name):
    assert read(tmp_path, "image", DEPTHS[name]) == [[0, 0, 1, 1]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pillows", [3, 10])
@pytest.mark.parametrize("kind", ["TIFF", "WEBP", "PNG", "GIF"])
def test_only_our_own_limit_holds(tmp_path, monkeypatch, kind, pillows):
    content = picture(GREY, kind, lossless=True)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", pillows)
    assert read(tmp_path, "image", content) == MASK.tolist()
    monkeypatch.setattr(fastmap.limits, "cells", 5)
    refused(tmp_path, "image", content, "fastmap.limits.cells")
    assert pillows == Image.MAX_IMAGE_PIXELS


@pytest.mark.parametrize(
    ("kind", "options"),
    [("JPEG", {"quality": 100}), ("PNG", {}), ("TIFF", {}), ("TIFF", {"compression": "tiff_lzw"})],
)
def test_a_ros_image_is_read_as_stored(tmp_path, kind, options):
    exif = Image.Exif()
    exif[0x0112] = 6
    write(tmp_path, "floor.pgm", picture(GREY, kind, exif=exif, **options))
    assert read(tmp_path, "a.yaml", ROS_YAML) == MASK.tolist()


def test_ros_thresholds_at_the_ends_of_the_scale(tmp_path):
    write(tmp_path, "floor.pgm", picture(np.array([[255, 128, 0]], np.uint8), "PPM"))
    text = ROS_YAML.replace("0.65", "1.0").replace("0.196", "0.0")
    assert read(tmp_path, "a.yaml", text) == [[1, 0, 0]]
    assert read(tmp_path, "a.yaml", text, unknown="open") == [[1, 1, 0]]


def test_bad_images(tmp_path):
    refused(tmp_path, "a.png", picture(GREY)[:-25], "damaged or cut short")
    refused(tmp_path, "a.pgm", picture(GREY, "PPM")[:-1], "damaged or cut short")
    refused(tmp_path, "a.png", "<html>", "not a PNG")
    refused(tmp_path, "a.tif", picture(COSTS.astype(np.float32), "TIFF"), "32-bit samples")
    frames = picture(GREY, "GIF", save_all=True, append_images=[Image.fromarray(~GREY)])
    refused(tmp_path, "a.gif", frames, "several frames")


@pytest.mark.parametrize(
    ("old", "new", "options", "expected"),
    [
        ("", "", {}, [0, 0, 0, 0, 1]),
        ("", "", {"unknown": "open"}, [0, 0, 1, 1, 1]),
        ("0.196", "0.25", {}, [0, 0, 0, 1, 1]),
        ("negate: 0", "negate: true", {}, [1, 1, 0, 0, 0]),
        ("negate: 0", "mode: Scale", {}, [0, 0, 0, 0, 1]),
        ("negate: 0", "mode: raw", {}, [1, 0, 0, 0, 0]),
        ("negate: 0", "mode: raw", {"unknown": "open"}, [1, 1, 0, 1, 1]),
    ],
)
def test_ros_thresholds(tmp_path, old, new, options, expected):
    write(tmp_path, "floor.pgm", picture(np.array([[0, 30, 100, 205, 254]], np.uint8), "PPM"))
    assert read(tmp_path, "a.yaml", ROS_YAML.replace(old, new), **options) == [expected]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("floor", "attic", "'attic.pgm', and there is no such file"),
        ("floor.pgm", "a.yaml", "not a PNG"),
        ("free_thresh", "free", "needs the field 'free_thresh'"),
        ("0.196", "19.6", "line 4: free_thresh must be a number from 0 to 1"),
        ("0.196", "0.9", "above occupied_thresh"),
        ("0.196", "[0.1", "malformed"),
        ("negate: 0", "negate: 2", "line 2: negate must be one of"),
        ("negate: 0", "image: b.pgm", "line 2: 'image' is given twice"),
    ],
)
def test_bad_ros_maps(tmp_path, old, new, message):
    write(tmp_path, "floor.pgm", picture(GREY, "PPM"))
    refused(tmp_path, "a.yaml", ROS_YAML.replace(old, new), message)


@pytest.mark.parametrize(
    "array", [MASK > 0, np.asfortranarray(COSTS), COSTS.astype(">f4"), np.stack([MASK, MASK * 2])]
)
def test_arrays(tmp_path, array):
    assert read(tmp_path, "a.npy", npy(array)) == array.tolist()


def test_an_inverted_mask(tmp_path):
    assert read(tmp_path, "a.npy", npy(1 - MASK), invert=True) == MASK.tolist()
    refused(tmp_path, "a.npy", npy(COSTS), "only 0 and 1", invert=True)


def test_bad_arrays(tmp_path):
    refused(tmp_path, "a.npy", npy(MASK.astype(object), allow_pickle=True), "holds object")
    refused(tmp_path, "a.npy", npy(MASK * 1j), "holds complex")
    refused(tmp_path, "a.npy", npy(MASK[0]), "2 or 3 axes")
    refused(tmp_path, "a.npy", npy(COSTS)[:-1], "needs 120 bytes, but the file has 119")
    refused(tmp_path, "a.npy", npy(COSTS)[:40], "header is damaged")
    refused(tmp_path, "a.npy", npy(MASK - 1), r"\(0, 2\)")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_colours_as_walls(tmp_path, mode):
    colours = np.array([[(0, 0, 0), (255, 0, 0), (0, 0, 255), (255, 255, 255)]], np.uint8)
    content = picture(Image.fromarray(colours).convert(mode))
    assert read(tmp_path, "a.png", content, walls="#FF0000, #fff") == [[1, 0, 1, 0]]
    assert read(tmp_path, "a.png", content, walls="0000ff", invert=True) == [[0, 0, 1, 0]]
    assert doubted(tmp_path, "a.png", content, "'#0000ff', '#ff0000'", walls="#123") == [[1] * 4]
    assert doubted(tmp_path, "a.png", content, "walls='#000000,#0000ff,#ff0000'") == [[0, 0, 0, 1]]
    assert read(tmp_path, "a.png", content, threshold=0.5) == [[0, 0, 0, 1]]
    refused(tmp_path, "a.png", content, "'red' is not a colour", walls="red")


@pytest.mark.filterwarnings("error")
def test_the_colours_of_grey_transparent_and_shaded_pictures(tmp_path):
    deep = picture(np.array([[0, 0x8080, 0xFFFF]], np.uint16))
    assert read(tmp_path, "a.png", deep, walls="#808080") == [[1, 0, 1]]
    clear = picture(np.array([[(0, 0, 0, 255), (0, 0, 0, 0)]], np.uint8))
    assert read(tmp_path, "a.png", clear, walls="#000000") == [[0, 1]]
    shaded = picture(np.arange(256, dtype=np.uint8)[None])
    assert read(tmp_path, "a.png", shaded) == [[0] * 128 + [1] * 128]
