"""Options for a warning to end with, written so that they can be pasted into a call of `load`."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from fastmap.formats.common.pieces import Piece

# What may tell a layer's walls from its other pieces, the most readable first.
_TELLING = (("name",), ("kind",), ("id",), ("tileset", "id"))


def keywords(**options: Any) -> str:
    """The options that are not None, as in a call."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


def joined(names: Iterable[str]) -> str | None:
    """The value of an option that takes several names, or None if there are none."""
    distinct = dict.fromkeys(names)
    return ",".join(distinct) if distinct else None


def as_function(walls: Iterable[Piece], others: Iterable[Piece]) -> str:
    """An `is_wall` for walls that no names describe. It is true of them all."""
    layers: dict[str, tuple[list[Piece], list[Piece]]] = {}
    for piece in walls:
        layers.setdefault(piece.layer, ([], []))[0].append(piece)
    for piece in others:
        if piece.layer in layers:
            layers[piece.layer][1].append(piece)
    tests = [_test(name, *pieces) for name, pieces in layers.items()]
    return f"is_wall=lambda t: {' or '.join(tests) or False}"


def comparison(values: Iterable[Any], negated: bool = False) -> str:
    """The end of a comparison that holds for these values, or with `negated` for all others."""
    first, *rest = dict.fromkeys(values)
    if rest:
        return f"{'not in' if negated else 'in'} {(first, *rest)!r}"
    return f"{'!=' if negated else '=='} {first!r}"


def _test(layer: str, walls: list[Piece], others: list[Piece]) -> str:
    if not others:
        return f"t.layer == {layer!r}"
    for fields in _TELLING:
        wanted, unwanted = (list(map(attrgetter(*fields), x)) for x in (walls, others))
        if set(wanted).isdisjoint(unwanted):
            end = min(comparison(wanted), comparison(unwanted, negated=True), key=len)
            break
    else:  # as where old files give objects no ids: better a wall too many than one lost
        end = comparison(wanted)
    subject = f"t.{fields[0]}" if len(fields) == 1 else f"(t.{', t.'.join(fields)})"
    return f"t.layer == {layer!r} and {subject} {end}"
