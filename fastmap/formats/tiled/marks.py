"""Marks: the properties that say whether a tile or an object is a wall."""

from collections.abc import Iterable
from typing import TypeAlias

from fastmap.formats.common.advice import comparison
from fastmap.formats.common.problems import listing, quote
from fastmap.formats.common.wall_names import OPEN_WORDS, WALL_WORDS, means_walls
from fastmap.formats.tiled.document import TRUTH, Properties, distinct, value_of
from fastmap.formats.tiled.items import Item

# Each mark's name, and whether it is *bare*: empty wherever it is set, so that having it is true.
Marks: TypeAlias = dict[str, bool]

_CUSTOMARY = WALL_WORDS | OPEN_WORDS
_MAX_MARKS = 64  # each is looked up for every tile of every layer


def customary_marks(holders: Iterable[Properties], strict: bool) -> set[str]:
    """The properties named like marks. With `strict`, a customary name may hold anything."""
    marks: set[str] = set()
    others: set[str] = set()
    for holder in distinct(holders):
        for name, text in holder.items():
            member = name.rpartition(".")[2]
            if member in _CUSTOMARY:
                fits = text.lower() in TRUTH or not text or (strict and name in _CUSTOMARY)
            else:
                fits = text.lower() in ("true", "false") and means_walls(member)
            (marks if fits else others).add(name)
    return marks - others


def marks_called(name: str, known: set[str]) -> set[str]:
    """The property of this name: in full, as a member, or by the class that holds it."""
    if name in known:
        return {name}
    return {mark for mark in known if mark.endswith(f".{name}")} or {
        mark
        for mark in known
        if mark.startswith(f"{name}.") and mark.rpartition(".")[2] in _CUSTOMARY
    }


def as_marks(names: set[str], holders: Iterable[Properties]) -> Marks:
    """The properties of these names, given all that may hold them."""
    if len(names) > _MAX_MARKS:
        cause = f"too many properties may mark walls ({listing(sorted(names))})"
        raise ValueError(f"{cause}: pass wall_property=")
    valued = {name for holder in distinct(holders) for name in holder if holder[name]}
    return {name: name not in valued for name in sorted(names)}


def only_opens(mark: str, is_bare: bool, holders: Iterable[Properties]) -> bool:
    """Whether it is set only on what is open, so that walls are known by lacking it."""
    texts = (holder[mark] for holder in holders if mark in holder)
    values = {is_bare or TRUTH.get(text.lower()) for text in texts}
    return _opens(mark) and values - {None} == {True}


def verdicts(marks: Marks, item: Item) -> dict[str, bool]:
    """For each mark that the item has, whether it says that this is a wall."""
    said = {}
    for mark, is_bare in marks.items():
        text = value_of(mark, item.holders)
        if text or (is_bare and text is not None):
            if text and text.lower() not in TRUTH:
                raise _neither(mark, text, item)
            said[mark] = TRUTH.get(text.lower(), True) != _opens(mark)
    return said


def is_denied(said: dict[str, bool]) -> bool:
    """Whether an item has marks, and all of them say that it is open."""
    return bool(said) and not any(said.values())


def true_properties(holders: Iterable[Properties]) -> set[str]:
    """The names of those that are true somewhere."""
    return {name for holder in holders for name in holder if is_true(holder[name])}


def is_true(text: str) -> bool:
    return text.lower() == "true"


def _opens(mark: str) -> bool:
    """Whether it marks a wall by being false."""
    return mark.rpartition(".")[2] in OPEN_WORDS


def _neither(mark: str, text: str, item: Item) -> ValueError:
    """A mark with values of the game's own, as for a platform that is solid from one side."""
    cause = f"{item.title[:60]}'s {quote(mark)} is {quote(text)}, neither true nor false"
    advice = "say which values are walls with is_wall="
    tiles = item.tile.tileset.tiles.values() if item.tile else ()
    holders = [*item.holders, *(tile.properties for tile in tiles)]
    typed = [
        pair for holder in holders for pair in holder.typed.items() if pair[0].lower() == mark
    ][:30]
    if values := [value for _, value in typed if value and not isinstance(value, dict | list)]:
        example = f"is_wall=lambda t: t.properties.get({typed[0][0]!r}) {comparison(values)}"
        advice = f"keep just the values that are walls in {example}"
    return ValueError(f"{cause}: {advice}")
