"""Delimited text as people save it: the delimiter, comments, titles and blank rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from fastmap.formats.common.problems import LineError
from fastmap.formats.common.source import Source

SAMPLE_ROWS = 200
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_NUMBER = re.compile(r"[-+]?([.,]?\d[\d.,]*+(e[-+]?\d+)?|inf|infinity|nan)", re.IGNORECASE)
_WORD = re.compile(r"([^\W\d_])(?!\1)[^\W\d_]{2}")
_COMMENT_MARKS = ("#", "%", "//")
COMMENT = re.compile(r"[#%](\s|$|[#%])|//\s")
_SHEET_ERROR = re.compile(r"#(DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)")  # a cell, not a comment
# networkx.write_edgelist ends each line with a dictionary.
_NETWORKX_DATA = re.compile(r"\{(?:'weight': ([\w.+-]+))?\}$")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


class Row(NamedTuple):
    """The stripped fields of one row, without the empty ones at its end."""

    line: int
    fields: list[str]


def is_number(text: str) -> bool:
    """Whether this is written like a number, with either decimal mark."""
    return _NUMBER.fullmatch(text) is not None


def has_word(line: str) -> bool:
    """Whether the line holds a word, as a title or a comment does and a row of cells does not."""
    return _WORD.search(re.sub("(?i)inf|true|false", "", line[:500])) is not None


def commonest_width(widths: Iterable[int]) -> int:
    """The commonest width; of equally common ones, the first."""
    return Counter(widths).most_common(1)[0][0]


class Table:
    """The rows of a file. `symbols` says that '#' may be a cell, not only a comment's mark."""

    def __init__(self, source: Source, delimiter: str | None, symbols: bool) -> None:
        self._source, self._symbols = source, symbols
        hint = _EXCEL_HINT.fullmatch(next(source.raw_lines()))
        self._skip = 1 if hint else 0
        if delimiter is None:
            delimiter = hint[1] if hint else self._find_delimiter()
        self.delimiter = _NAMED_DELIMITERS.get(delimiter, delimiter)
        if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
            raise ValueError(f"{delimiter!r} cannot be the delimiter of this table")

        sample = list(islice(self._split(), SAMPLE_ROWS))
        if not sample:
            raise ValueError("the file has no rows")
        self._first_line = sample[_count_titles(sample, self.delimiter)].line
        sample = [row for row in sample if row.line >= self._first_line]
        # A table may start some columns from the left of its sheet.
        self._margin = min(next(i for i, text in enumerate(row.fields) if text) for row in sample)
        self.sample = list(islice(self.rows(), SAMPLE_ROWS))

    def rows(self) -> Iterator[Row]:
        """Every row below the titles."""
        for row in self._split():
            if row.line >= self._first_line:
                if self._margin:
                    if any(row.fields[: self._margin]):
                        raise LineError(row.line, "this row starts to the left of those above it")
                    del row.fields[: self._margin]
                yield row

    def comments(self) -> list[str]:
        """The comments above the first row, without their marks."""
        lines = map(str.strip, islice(self._source.raw_lines(), self._first_line - 1))
        return [line.lstrip("#%/ \t") for line in lines if line.startswith(_COMMENT_MARKS)]

    def split(self, line: str) -> list[str]:
        """The fields of a line without quotes."""
        return line.split() if self.delimiter == " " else line.split(self.delimiter)

    def count_fields(self, number: int) -> int:
        """How many fields a line has, with the empty ones at its end."""
        line = next(islice(self._source.raw_lines(), number - 1, None))
        return len(self.split(re.sub(r'"[^"]*"', "", line))) - self._margin

    def _lines(self) -> Iterator[str]:
        """Every line, with comments blanked so that the rest keep their numbers."""
        yield from [""] * self._skip
        for line in islice(self._source.raw_lines(), self._skip, None):
            text = line.strip()
            marked = text.startswith(_COMMENT_MARKS) and not _SHEET_ERROR.match(text)
            # A row of a grid may begin with the wall '#' too, but it has no words.
            if marked and (has_word(text) if self._symbols else COMMENT.match(text)):
                line = ""
            elif text.endswith("}") and (match := _NETWORKX_DATA.search(text)):
                line = text[: match.start()] + (match[1] or "1")
            yield line

    def _split(self) -> Iterator[Row]:
        lines = enumerate(self._lines(), 1)
        for number, line in lines:
            if '"' in line:
                rest = (text for _, text in lines)
                fields = _split_quoted(chain([line], rest), self.delimiter, number)
            else:
                fields = self.split(line)
            if self.delimiter != " ":
                fields = list(map(str.strip, fields))
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield Row(number, fields)

    def _find_delimiter(self) -> str:
        filled = (line.strip() for line in self._lines() if line.strip(' \t",;'))
        sample = [re.sub(r'"[^"]*"', "q", line[:2000]) for line in islice(filled, SAMPLE_ROWS)]
        # Titles are at the top, so the lower half decides.
        lines = sample[len(sample) // 2 :]
        for delimiter in ";", "\t", "|", ",":
            if 2 * sum(delimiter in line for line in lines) > len(lines):
                if delimiter == "\t" and all(map(_padded_commas, lines)):
                    continue
                if _within_comma_fields(delimiter, sample):
                    continue
                spaced = delimiter in ",\t" and all(map(_spaced_numbers, lines))
                return " " if spaced else delimiter
        return " "


def _within_comma_fields(mark: str, lines: list[str]) -> bool:
    """Whether a header of commas alone shows that the mark is only part of a field."""
    commas = lines[-1].count(",")
    plain = (line for line in lines if mark not in line and ", " not in line)
    return commas > 0 and any(line.count(",") == commas for line in plain)


def _padded_commas(line: str) -> bool:
    """Whether the line's tabs merely pad its commas."""
    return re.search(r"[^,\s] *\t\s*[^,\s]", line) is None and "," in line


def _spaced_numbers(line: str) -> bool:
    """Whether spaces separate the fields, so that a comma is a decimal mark and a tab a space."""
    words = line.split()
    if len(words) < 2 or not re.search(r"\S +\S", line) or not is_number(words[-1]):
        return False
    if "\t" in line or len(words) == 2:
        return all(map(is_number, words))
    return all("," not in word or re.fullmatch(r"\d+,\d+", word) for word in words)


def _split_quoted(lines: Iterator[str], delimiter: str, number: int) -> list[str]:
    """One row, which takes further lines while a quote is open."""
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    else:
        padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
        lines = (padding.sub('"', line) + "\n" for line in lines)
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise LineError(number, f"a quoted field is malformed or never closed ({error})") from None


def _count_titles(sample: list[Row], delimiter: str) -> int:
    """How many rows at the top are prose: one filled cell, or words that fit no column."""
    width = commonest_width(len(row.fields) for row in sample[len(sample) // 2 :])
    for index, (_, fields) in enumerate(sample[:-1]):
        filled = sum(map(bool, fields))
        lone = filled == 1 and (width > 1 or delimiter == " ")
        # Spaces and commas split a sentence too, which shows where the rows below hold numbers.
        loose = len(fields) != width and is_number(sample[-1].fields[0]) and delimiter in " ,"
        loose = loose and not is_number(fields[0]) and (delimiter == " " or filled < width)
        if not ((lone or loose) and has_word(" ".join(fields))):
            return index
    return len(sample) - 1
