"""What the graph readers share: the choice of weight, and the direction of edges."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.problems import listing, quote

_WEIGHT_NAME = re.compile(
    r"(edge)?(weight|cost|length|len|distance|dist|(travel)?time|duration|w)"
    r"(m|km|mi|ft|meters|metres|miles|s|sec|seconds|min|minutes|h)?"
)


def plain(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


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


def mirror(
    tails: NDArray[np.int64],
    heads: NDArray[np.int64],
    weights: NDArray[np.float64],
    two_way: NDArray[np.bool_],
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """The arcs, with the reverse of each two-way one added."""
    return (
        np.concatenate([tails, heads[two_way]]),
        np.concatenate([heads, tails[two_way]]),
        np.concatenate([weights, weights[two_way]]),
    )


def reverse_weights(
    tails: NDArray[np.int64], heads: NDArray[np.int64], weights: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each arc, the lightest weight its way and the other way (NaN if there is no arc)."""
    size = int(max(tails.max(initial=0), heads.max(initial=0))) + 1
    pairs, pair_of_arc = np.unique(tails * size + heads, return_inverse=True)
    lightest = np.full(len(pairs), np.inf)
    np.minimum.at(lightest, pair_of_arc, weights)
    reverses = pairs % size * size + pairs // size
    position = np.minimum(np.searchsorted(pairs, reverses), len(pairs) - 1)
    back = np.where(pairs[position] == reverses, lightest[position], np.nan)
    return lightest[pair_of_arc], back[pair_of_arc]
