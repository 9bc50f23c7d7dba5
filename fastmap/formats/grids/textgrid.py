"""Grids in text: a table of costs or symbols, or a drawing with a character per cell."""

import re
from bisect import bisect_right
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.advice import joined, keywords
from fastmap.formats.common.cells import Cells, check_shape, ragged
from fastmap.formats.common.decimals import lone_number, parse_numbers
from fastmap.formats.common.problems import LineError, listing, quote
from fastmap.formats.common.source import Source
from fastmap.formats.common.table import Row, Table, commonest_width, is_number
from fastmap.formats.common.wall_names import means_walls
from fastmap.formats.grids.drawing import drawn_rows, is_drawn

SYMBOLS = dict.fromkeys(["#", "@", "x", "█", "false"], 0.0)
SYMBOLS |= dict.fromkeys([".", " ", "s", "g", "true"], 1.0)
_NO_TILE = "-1"  # in a table that Tiled exported, whose other numbers are no costs either


def read(
    source: Source,
    *,
    walls: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Cells:
    """Read a grid. If `walls` is given, what it lists is blocked and nothing else is."""
    if is_drawn(source, delimiter):
        if decimal is not None or header is not None:
            name = "decimal" if header is None else "header"
            raise ValueError(f"{name}= does not apply to a grid with a character per cell")
        return Cells(_read_drawing(source, walls, sure=delimiter == "none"))
    return Cells(_read_table(source, walls, delimiter, decimal, header))


def _read_drawing(source: Source, walls: str | None, sure: bool) -> NDArray[np.generic]:
    rows = drawn_rows(source, lettered=walls is not None, verbatim=sure)
    shape = len(rows), len(rows[0][1])
    check_shape(*shape)
    text = "".join([line for _, line in rows])
    if not sure and source.suffix in (".csv", ".tsv") and shape[1] > 1 and text.isdecimal():
        raise ValueError(
            "each row may be one number or a cell per digit: pass delimiter=',' or delimiter='none'"
        )
    characters = sorted(set(text))
    _question_case(source, walls or "", set(walls or ""), set(characters), "")
    costs = np.zeros(ord(characters[-1]) + 1, np.uint8)
    for character in characters:
        if walls is not None and character in walls:
            continue
        cost = int(character) if character.isdecimal() else SYMBOLS.get(character.lower())
        if cost is None and walls is None:
            raise _unknown(rows[text.index(character) // shape[1]][0], character)
        costs[ord(character)] = cost or walls is not None
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    return costs.take(codes).reshape(shape)


def _read_table(
    source: Source,
    walls: str | None,
    delimiter: str | None,
    decimal: str | None,
    header: bool | None,
) -> NDArray[np.float64]:
    table = Table(source, delimiter, symbols=True)
    rows = table.rows()
    first = table.sample[0]
    if header is None:
        header = _has_header(table)
    # Under an empty corner, the first column names the rows.
    skip = 1 if header and not first.fields[0] else 0
    if header:
        next(rows)
    body = table.sample[1:] if header else table.sample
    if not body:
        raise ValueError("the file has a header but no rows")
    width = commonest_width(len(row.fields) - skip for row in body)

    # A grid has few distinct cells, as a rule: each is interpreted once.
    index: dict[str, int] = {}
    codes = []
    lines: list[int] = []
    known: list[int] = []  # how many distinct cells there are down to each row
    for line, fields in rows:
        if len(fields) - skip != width:
            raise ragged(line, len(fields) - skip, width)
        check_shape(len(lines) + 1, width)
        codes.append(np.array([index.setdefault(text, len(index)) for text in fields[skip:]]))
        lines.append(line)
        known.append(len(index))

    def line_of(code: int) -> int:
        return lines[bisect_right(known, code)]

    _question_case(source, walls or "", _listed(walls or ""), set(index), ",")
    if walls is None:
        _question_values(source, list(index))
    return _costs(list(index), line_of, table.delimiter, walls, decimal).take(np.stack(codes))


def _costs(
    texts: list[str],
    line_of: Callable[[int], int],
    delimiter: str,
    walls: str | None,
    decimal: str | None,
) -> NDArray[np.float64]:
    """The cost of each distinct cell."""
    listed = _listed(walls or "")
    values = {lone_number(item) for item in listed if is_number(item)}
    blocked = np.zeros(len(texts), np.bool_)
    for code, text in enumerate(texts):
        if _folded(text) in listed or (values and is_number(text) and lone_number(text) in values):
            blocked[code], texts[code] = True, "0"
        elif walls is None and text.startswith("-") and lone_number(text) < 0:
            advice = f"if it marks a wall, pass walls={quote(text)}"
            if text == _NO_TILE:
                advice += ", but in Tiled's export -1 is no tile, so list the tiles that are walls"
            raise LineError(line_of(code), f"the cost {quote(text)} is negative; {advice}")
        elif text and not is_number(text):
            # What has a digit is a mistyped number, never a symbol.
            if re.search(r"\d", text):
                continue
            if walls is None and text.lower() not in SYMBOLS:
                raise _unknown(line_of(code), text)
            texts[code] = "0" if walls is None and not SYMBOLS[text.lower()] else "1"
    tile_ids = _NO_TILE in texts
    texts = ["1" if text == _NO_TILE else text for text in texts]
    costs = parse_numbers(texts, line_of, delimiter, decimal)
    if walls is not None:
        costs[((costs == 0) | tile_ids) & ~blocked] = 1
    return costs


def _listed(walls: str) -> set[str]:
    """The cells that the option names: numbers, single symbols, and words in lower case."""
    items = set(re.split(r"[,\s]+", walls)) - {""}
    symbols = {symbol for item in items if not re.search(r"\w\w|\d", item) for symbol in item}
    return symbols | set(map(_folded, items))


def _folded(text: str) -> str:
    """A word is the same in any case, but drawings tell 'T' from 't'."""
    return text.lower() if len(text) > 1 else text


def _question_case(
    source: Source, walls: str, listed: set[str], present: set[str], separator: str
) -> None:
    swapped = {item.swapcase() for item in listed - present if len(item) == 1}
    if others := sorted(swapped & (present - listed)):
        cause = f"{listing(others)} may be walls, but walls= lists only the other case"
        source.warn(f"{cause}: pass {keywords(walls=separator.join([walls, *others]))}")


def _question_values(source: Source, texts: list[str]) -> None:
    """A level editor's export has 0 for an empty cell, where a table of costs has it for a wall.

    It shows in the file's name, or in a comma after every row but the last, as LDtk writes it.
    """
    if not all(number.is_integer() and number >= 0 for number in map(lone_number, texts)):
        return
    numbers = sorted({int(lone_number(text)) for text in texts})
    if numbers[0] != 0 or len(numbers) < 2:
        return
    ends = [line.endswith(",") for _, line in source.lines()]
    exported = len(ends) > 1 and all(ends[:-1]) and not ends[-1]
    if exported or means_walls(source.path.name.partition(".")[0]):
        advice = keywords(walls=1 if numbers == [0, 1] else joined(map(str, numbers[1:])))
        source.warn(
            "0 is read as a wall, but in a level editor's export it is an empty cell: "
            f"for such a file, pass {advice}; if 0 is a wall, pass walls=0"
        )


def is_heading(row: Row) -> bool:
    """Whether the row names columns: it has neither numbers nor symbols of cells."""
    names = [text for text in row.fields if text]
    if any(map(is_number, names)) or len(set(names)) < len(names):
        return False
    return any(text.lower() not in SYMBOLS and text[0].isalnum() for text in names)


def _has_header(table: Table) -> bool:
    first, *body = table.sample
    if not body:
        return False
    names = first.fields[0 if first.fields[0] else 1 :]
    counting = any(names == list(map(str, range(low, len(names) + low))) for low in (0, 1))
    if not first.fields[0] and (counting or is_heading(first)):
        return True
    if counting and len(names) >= 4:
        cause = "this row may number the columns or be cells: pass header=True or header=False"
        raise LineError(first.line, cause)
    return is_heading(first) and any(map(is_number, body[0].fields))


def _unknown(line: int, symbol: str) -> LineError:
    cause = f"{quote(symbol)} is neither a cost nor a customary symbol"
    return LineError(line, f"{cause}: list all the symbols that are walls with walls=")
