"""What the names in a level editor say about walls."""

import re

_NOUNS = {"wall", "collision", "collider", "collide", "obstacle", "solid", "blocked"}
WALL_WORDS = _NOUNS | {noun + "s" for noun in _NOUNS} | {"collidable", "impassable"}
# These mark a wall by being false.
OPEN_WORDS = {"walkable", "passable"}

_ALL_WALL_WORDS = WALL_WORDS | {"blocking"}
# These are walls in some games, and decoration in others.
_DOUBTFUL = {"barrier", "blocker", "border", "fence"}
_MENTIONS = _ALL_WALL_WORDS | _DOUBTFUL | {noun + "s" for noun in _DOUBTFUL}
_KINDS = {"layer", "tile", "object", "line", "box", "rect", "polygon", "shape", "area", "map"}
_NEUTRAL = _KINDS | {kind + "s" for kind in _KINDS} | {"boxes", "is"}
_NEGATIONS = {"no", "non", "not", "un", "without"}


def words_of(name: str) -> list[str]:
    """The words of a name in any style, such as "wallTiles_2", in lower case."""
    if name.lower() in WALL_WORDS:
        return [name.lower()]
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower())


def means_walls(name: str) -> bool:
    """Whether the name leaves no doubt, as "Walls 2", "collision-line" and "water_blocking" do."""
    words = words_of(name)
    plain = set(words) <= _ALL_WALL_WORDS | _NEUTRAL
    return mentions_walls(name) and (plain or words[-1] == "blocking")


def mentions_walls(name: str) -> bool:
    """Whether the name may be that of walls, as "Wall shadows" and "Fence" may."""
    words = set(words_of(name))
    return bool(words & _MENTIONS) and not words & _NEGATIONS


def denies_walls(name: str) -> bool:
    """Whether it says the opposite, as "No collision" and "grass_nonblocking" do."""
    words = set(words_of(name))
    joined = any(word.removeprefix("non") in _ALL_WALL_WORDS - {word} for word in words)
    return joined or bool(words & _ALL_WALL_WORDS and words & _NEGATIONS)


def names_in(option: str, known: set[str]) -> list[str]:
    """The lower-case names in an option. Commas part them, unless the whole is a known name."""
    whole = option.strip().lower()
    return [whole] if whole in known else [name.strip() for name in whole.split(",")]
