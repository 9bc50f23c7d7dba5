"""Columns and attributes by name, and which of them holds the weights."""

import re
from collections.abc import Sequence

from fastmap.formats.common.problems import listing, quote

_WEIGHT_NAME = re.compile(
    r"(edge)?(weight|cost|length|len|distance|dist|(travel)?time|duration|w)"
    r"(m|km|mi|ft|meters|metres|miles|s|sec|seconds|min|minutes|h)?"
)


def plain(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def is_id(name: str) -> bool:
    """Whether it holds numbers that only tell edges apart."""
    return plain(name) in ("", "id", "key", "index", "edgeid", "linkid")


def find_name(name: str, names: Sequence[str]) -> int | None:
    """The position of `name`, spelt exactly or else loosely."""
    for spelling in str, plain:
        found = [index for index, other in enumerate(names) if spelling(other) == spelling(name)]
        if len(found) > 1:
            raise ValueError(f"{quote(name)} is there {len(found)} times")
        if found:
            return found[0]
    return None


def guess_weight(names: Sequence[str], numeric: Sequence[str]) -> int | None:
    """Which name holds the weights. None only if there is no `numeric` one that might."""
    if (index := find_name("weight", names)) is not None:
        return index
    likely = [name for name in names if _WEIGHT_NAME.fullmatch(plain(name))]
    if len(likely) == 1:
        return names.index(likely[0])
    if likely or numeric:
        raise ValueError(
            f"the weights could be {listing(likely or numeric)}: choose with weight=, "
            "or pass weight='none' for a weight of 1 on every edge"
        )
    return None
