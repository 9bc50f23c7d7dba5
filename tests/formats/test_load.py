"""What holds for every format: encodings, gzip, options and errors."""

import gzip
import subprocess
import sys

import pytest
from format_samples import SAMPLES, read, refused, write, write_beside

import fastmap

TEXTS = [name for name, (content, _) in SAMPLES.items() if isinstance(content, str)]
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
}


@pytest.fixture
def folder(tmp_path):
    write_beside(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", SAMPLES)
def test_plain_gzipped_and_upper_case_names(folder, name):
    content, expected = SAMPLES[name]
    assert read(folder, name, content) == expected
    zipped = gzip.compress((folder / name).read_bytes())
    assert read(folder, name.upper() + ".GZ", zipped) == expected
    refused(folder, name + ".gz", zipped[:-9], "gzip data is damaged or cut short")


@pytest.mark.parametrize("name", TEXTS)
def test_however_text_is_saved(folder, name):
    content, expected = SAMPLES[name]
    for way, save in SAVED_AS.items():
        assert read(folder, name, save(content)) == expected, way


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"a.yaml", "a.edges"}))
def test_content_decides_over_the_suffix(folder, name):
    content, expected = SAMPLES[name]
    assert read(folder, "download.dat", content) == expected


def test_another_code_page_is_asked_for(tmp_path):
    content = "\n".join(["from,to", "Пермь,Тверь"]).encode("cp1251")
    refused(tmp_path, "a.csv", content, "encoding=")
    assert ("Пермь", "Тверь") in read(tmp_path, "a.csv", content, encoding="cp1251")
    refused(tmp_path, "a.csv", content, "line 2: not valid utf-8", encoding="utf-8")
    refused(tmp_path, "a.csv", content, "not a known text encoding", encoding="klingon")


def test_grid_options_pass_through(tmp_path):
    path = write(tmp_path, "a.txt", "..\n..\n")
    assert fastmap.load(path).num_edges == 6
    assert fastmap.load(str(path), connectivity=4, hex=None).num_edges == 4


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("a.map", {"conectivity": 4}, TypeError, "no option 'conectivity'"),
        ("a.map", {"weight": "x"}, ValueError, "'weight' does not apply to the 'movingai'"),
        ("a.gr", {"connectivity": 4}, ValueError, "'connectivity' does not apply"),
        ("a.npy", {"encoding": "utf-8"}, ValueError, "'encoding' does not apply"),
        ("a.map", {"connectivity": 5}, ValueError, "connectivity"),
        ("a.map", {"format": "pdf"}, ValueError, "format must be one of"),
        ("a.gr", {"directed": "no"}, TypeError, "directed must be a bool"),
        ("a.png", {"threshold": 128}, ValueError, "from 0 to 1"),
    ],
)
def test_wrong_options_are_not_blamed_on_the_file(tmp_path, name, options, error, message):
    with pytest.raises(error, match=message) as caught:
        read(tmp_path, name, SAMPLES[name][0], **options)
    assert not isinstance(caught.value, fastmap.FormatError)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.bin", b"\x89FASTMAP\x01\0\0\0", r"PathFinder\.load"),
        ("a.fastmap", b"", r"PathFinder\.load"),
        ("a.scen", "version 1\n", "load_scenario"),
        ("a.xlsx", b"PK\x03\x04", "spreadsheet"),
        ("a.map", b"", "empty"),
        ("a.txt", " \n\n", "no rows"),
        ("a.txt", b"\x7fELF\x02\x01\x01\0\0\0\0", "neither text nor"),
        ("a.xml", '<?xml version="1.0"?><svg/>', "neither a Tiled map nor GraphML"),
        ("a.json", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_other_files(tmp_path, name, content, message):
    refused(tmp_path, name, content, message)


@pytest.mark.parametrize("load", [fastmap.load, fastmap.load_scenario])
def test_a_missing_file(tmp_path, load):
    with pytest.raises(FileNotFoundError):
        load(tmp_path / "absent.map")


def test_only_images_and_shapes_need_more_than_numpy(folder):
    names = sorted(set(SAMPLES) - {"a.yaml", "a.png", "floor.pgm", "shapes.tmj", "hexes.tmx"})
    program = f"""
import sys
sys.modules.update(dict.fromkeys(["PIL", "yaml", "scipy", "networkx", "zstandard", "shapely"]))
import fastmap
assert "fastmap.formats.tiled" not in sys.modules
for path in sys.argv[1:]:
    fastmap.load(path)
fastmap.load({str(folder / "floor.pgm")!r})
"""
    paths = [write(folder, name, SAMPLES[name][0]) for name in names]
    result = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True)
    assert "'.[images]'" in result.stderr.splitlines()[-1]
