"""Files that are known by their first bytes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fastmap.formats.common.problems import LineError
from fastmap.formats.common.source import Source

# The first bytes of each image format, and the stem of its Pillow plugin's name.
_IMAGES = {
    rb"\x89PNG": "Png",
    rb"P[1-6]\s+[#\d]": "Ppm",
    rb"BM....\0\0\0\0": "Bmp",
    rb"GIF8[79]a": "Gif",
    rb"\xff\xd8\xff": "Jpeg",
    rb"II[*+]\0|MM\0[*+]": "Tiff",
    rb"RIFF....WEBP": "WebP",
}
_OTHER_FILES = {
    b"\x89FASTMAP": "a saved finder; open it with fastmap.PathFinder.load",
    b"PK\x03\x04": "a zip archive, .npz or spreadsheet; unpack it, or save it as .npy or CSV",
    b"BZh91AY": "compressed with bzip2; unpack it or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it or use gzip",
}
_CODE_FENCE = re.compile(r"^[ \t]*(```+[ \t]*\w*|~~~+[ \t]*[a-z]{2,})[ \t]*$", re.MULTILINE)


def image_plugin(data: bytes) -> str | None:
    """The Pillow plugin for these bytes, if they are an image."""
    for signature, plugin in _IMAGES.items():
        if re.match(signature, data[:64], re.DOTALL):
            return plugin
    return None


def refuse_other_files(source: Source) -> None:
    """Say what to do with a file that is recognised but holds no map or graph to read."""
    for signature, advice in _OTHER_FILES.items():
        if source.data.startswith(signature):
            raise ValueError(f"this is {advice}")
    if source.suffix == ".fastmap":
        raise ValueError("a .fastmap file is a saved finder; open it with fastmap.PathFinder.load")
    if not source.data:
        raise ValueError("the file is empty")


@contextmanager
def suspecting_markdown(source: Source) -> Iterator[None]:
    """If reading fails, blame any code fence that was copied along with the text.

    It is not looked for sooner, since a drawing may have such a row.
    """
    try:
        yield
    except ValueError:
        text = ""
        with suppress(ValueError):  # the file may be binary
            text = source.text
        if fence := _CODE_FENCE.search(text, 0, 4096):
            cause = "this is a Markdown code fence: remove it, and the one that closes it"
            raise LineError(text.count("\n", 0, fence.start()) + 1, cause) from None
        raise
