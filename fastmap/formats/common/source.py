"""A file's bytes and text: the one place that handles gzip, encodings and line ends."""

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from fastmap._base.errors import warn
from fastmap._base.limits import check_limit
from fastmap.formats.common.problems import LineError, quote

_BLOCK = 2**16
_GZIP = zlib.MAX_WBITS | 16
_PACKED_BLOCK = 2**12  # unpacks to 4 MiB at most
_BOMB_SAMPLE = 2**26
# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LONE_RETURN = re.compile(r"\r(?!\n)")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")


class Source:
    """The contents of one file, decompressed."""

    def __init__(self, path: str | os.PathLike[str], encoding: str | None = None) -> None:
        self.path = Path(os.fsdecode(path))
        self.suffix = Path(self.path.name.lower().removesuffix(".gz")).suffix
        self.encoding = encoding
        self.encoding_guessed = False
        self.data = _read(self.path)
        if self.data.startswith(b"\x1f\x8b"):
            self.data = _gunzip(self.data)

    @cached_property
    def text(self) -> str:
        """The decoded file, its lines ending in a line feed alone."""
        encoding = self.encoding or _marked_encoding(self.data)
        if encoding is None and b"\0" in self.data:
            raise ValueError("this is neither text nor a binary format that fastmap reads")
        text = _decode(self.data, encoding) if encoding else self._decode_unmarked()
        if "\0" in text:
            raise ValueError("the text holds NUL characters; is encoding= right?")
        if "\r" in text:
            text = _LONE_RETURN.sub("\n", text).replace("\r", "")
        # DOS programs end a file with Ctrl-Z.
        return text.lstrip("\ufeff").rstrip("\x1a")

    def _decode_unmarked(self) -> str:
        declared = _XML_ENCODING.match(self.data[:200])
        try:
            return self.data.decode("utf-8")
        except UnicodeDecodeError:
            if declared and not declared[1].lower().startswith(b"utf"):
                return _decode(self.data, declared[1].decode())
        self.encoding_guessed = True
        return self.data.decode("cp1252", "replace")

    def raw_lines(self) -> Iterator[str]:
        """Every line, split a block at a time so that a large file is never held twice."""
        text, start = self.text, 0
        while (end := text.find("\n", start + _BLOCK)) >= 0:
            yield from text[start:end].split("\n")
            start = end + 1
        yield from text[start:].split("\n")

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """The number and stripped text of each line that is neither blank nor a comment."""
        for number, line in enumerate(map(str.strip, self.raw_lines()), 1):
            if line and not line.startswith(comments):
                yield number, line

    def beside(self, name: str) -> Path:
        """The path of a file that this one refers to."""
        path = self.path.parent / name.replace("\\", "/")
        # Devices and pipes are refused too: reading one might never end.
        if not os.path.isfile(path):
            raise ValueError(f"it refers to {quote(name)}, and there is no such file")
        return path

    def warn(self, doubt: str) -> None:
        """Say that the file loads, but perhaps not as its author meant."""
        warn(f"{self.path}: {doubt}")


def _read(path: Path) -> bytes:
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        check_limit("file_bytes", size)
        blocks = [file.read(size)]
        while block := file.read(_BLOCK):  # a pipe has no size
            blocks.append(block)
            size += len(block)
            check_limit("file_bytes", size)
    return b"".join(blocks)


def _gunzip(data: bytes) -> bytes:
    unpacked = io.BytesIO()
    member = zlib.decompressobj(_GZIP)
    try:
        for start in range(0, len(data), _PACKED_BLOCK):
            block = data[start : start + _PACKED_BLOCK]
            used = start + len(block)
            # Members may follow one another, with zeros between them.
            while block := block.lstrip(b"\0") if member.eof else block:
                if member.eof:
                    member = zlib.decompressobj(_GZIP)
                unpacked.write(member.decompress(block))
                block = member.unused_data
            # Unpacking up to the limit takes seconds, and gzip records the size only modulo
            # 2**32, so a large file is judged by the rate at which it has grown so far.
            size = unpacked.tell()
            check_limit("file_bytes", size * len(data) // used if size >= _BOMB_SAMPLE else size)
    except zlib.error as error:
        raise ValueError(f"the gzip data is damaged or cut short ({error})") from None
    except ValueError as error:
        raise ValueError(f"unpacked, an estimated {error}") from None
    if not member.eof:
        raise ValueError("the gzip data is damaged or cut short")
    return unpacked.getvalue()


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return encoding
    return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise ValueError(f"{quote(encoding)} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise LineError(line, f"not valid {encoding}; name the right one with encoding=") from None
