"""Numbers from a table, written with either decimal mark."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.problems import LineError, quote

_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d?\d?(\{mark}\d{{3}})+") for mark in ".,"}
_SPACED = re.compile(r"[1-9]\d?\d?([\xa0\u202f']\d{3})+")
_OTHER = {".": ",", ",": "."}


def parse_numbers(
    texts: list[str], line_of: Callable[[int], int], delimiter: str, decimal: str | None
) -> NDArray[np.float64]:
    """The texts as numbers of at least 0. `line_of` gives the line of each, for messages."""
    joined = "".join(texts)
    if decimal is None:
        doubtful = "," in joined or (delimiter == ";" and "." in joined)
        decimal = _find_mark(texts, line_of, delimiter) if doubtful else "."

    def convert(text: str) -> float:
        whole, mark, fraction = text.partition(decimal)
        if _SPACED.fullmatch(whole):
            whole = re.sub(r"\D", "", whole)
        if _GROUPED[_OTHER[decimal]].fullmatch(whole):
            whole = whole.replace(_OTHER[decimal], "")
        if _OTHER[decimal] in whole + fraction or "_" in text:
            return np.nan
        try:
            return float(f"{whole}.{fraction}" if mark else whole)
        except ValueError:
            return np.nan

    try:
        simple = decimal == "." and "_" not in joined
        values = np.fromiter(map(float if simple else convert, texts), np.float64, len(texts))
    except ValueError:
        values = np.fromiter(map(convert, texts), np.float64, len(texts))
    good = values >= 0
    if not good.all():
        index = int(good.argmin())
        found = quote(texts[index]) if texts[index] else "an empty field"
        raise LineError(line_of(index), f"expected a number of at least 0, found {found}")
    return values


def lone_number(text: str) -> float:
    """A number with either decimal mark and no thousands, or NaN if it is none."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _find_mark(texts: list[str], line_of: Callable[[int], int], delimiter: str) -> str:
    """The decimal mark, from the first number that can be read in only one way."""
    doubtful = None
    for index, text in enumerate(texts):
        if (position := max(text.rfind("."), text.rfind(","))) < 0:
            continue
        mark = text[position]
        if not _GROUPED[mark].fullmatch(text):
            return mark
        if text.count(mark) > 1:
            return _OTHER[mark]
        doubtful = doubtful or (index, mark)
    if doubtful is None:
        return "."
    index, mark = doubtful
    # Semicolons separate fields just where the comma is the decimal mark.
    if delimiter == ";" and mark == ",":
        return mark
    cause = f"the {mark!r} in {quote(texts[index])} may mark decimals or thousands"
    raise LineError(line_of(index), f"{cause}: pass decimal='.' or decimal=','")
