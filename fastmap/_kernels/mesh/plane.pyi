from fastmap._base.types import Floats, Ints

COORDINATE_RANGE: tuple[float, float]

def orientations(points: Floats, a: Ints, b: Ints, c: Ints) -> Floats: ...
