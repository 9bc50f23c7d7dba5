"""Node ids from the text of a file."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastmap._base.limits import check_limit
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.source import Source
from fastmap.formats.common.table import is_number

# 7 or 7.0, but not 007, which a number would not give back.
_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.0+)?")
_SCIENTIFIC = re.compile(r"(-?[0-9])(?:\.([0-9]+))?[eE]\+([0-9]{1,2})")
_NO_VALUE = re.compile(r"nan|n/a|null|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)
# Another code page read as Windows-1252 gives runs of accented letters, or symbols.
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[^\0-\x7f\xc0-\xff\xa0ŠšŽžŒœ\u2013\u2014\u2019°€]")


def integer_ids(texts: list[str]) -> NDArray[Any] | None:
    """The ids as integers, if they all are."""
    numbers = []
    for text in texts:
        if (number := _integer(text)) is None:
            return None
        numbers.append(number)
    return np.array(numbers, np.int64 if max(map(abs, numbers), default=0) < 2**63 else object)


def _integer(text: str) -> int | None:
    if match := _INTEGER.fullmatch(text):
        return int(match[1])
    if match := _SCIENTIFIC.fullmatch(text):
        fraction, exponent = match[2] or "", int(match[3])
        # A spreadsheet's 1.23E+11 has lost digits.
        if len(fraction) >= exponent and not fraction[exponent:].strip("0"):
            return int(match[1] + fraction[:exponent])
    return None


def text_ids(texts: list[str], source: Source) -> NDArray[Any]:
    """The ids as they are written."""
    if source.encoding_guessed and (text := next(filter(_NOT_WESTERN.search, texts), None)):
        raise ValueError(
            f"the file is not UTF-8, and as Windows-1252 a node reads {quote(text)}: "
            "name the code page with encoding=, such as encoding='cp1251'"
        )
    return np.array(texts, object)


def typed_ids(
    texts: list[str], line_of: Callable[[int], int], source: Source, rule: str | None
) -> NDArray[Any]:
    """Ids that someone may have typed, where a slip would silently become one more node."""
    check_limit("nodes", len(texts))
    if rule != "exact" and (integers := integer_ids(texts)) is not None:
        return integers
    ids = text_ids(texts, source)
    if rule == "exact":
        return ids
    numeric = 2 * sum(_integer(text) is not None for text in texts) > len(texts)
    spellings: dict[str, str] = {}
    for index, text in enumerate(texts):
        text = unicodedata.normalize("NFC", text)  # an accent may be stored in two ways
        odd = numeric and not (text.isascii() and is_number(text) and text[-1].isdecimal())
        if odd or _NO_VALUE.fullmatch(text) or _has_lost_digits(text):
            cause = f"{quote(text)} does not look like the id of a node"
            raise LineError(line_of(index), f"{cause}: if it is one, pass labels='exact'")
        folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")
        ids[index] = first = spellings.setdefault(folded, text)
        if first != text and rule is None:
            cause = f"{quote(text)} and {quote(first)} may be the same node"
            raise LineError(line_of(index), f"{cause}: pass labels='fold' or labels='exact'")
    return ids


def _has_lost_digits(text: str) -> bool:
    return _SCIENTIFIC.fullmatch(text) is not None and _integer(text) is None
