from fastmap._base.types import Floats, Ints
from fastmap._kernels.breaches import Breaches
from fastmap._kernels.searcher import Searcher

def breached(
    intact: Searcher, old: Breaches | None, places: Ints, costs: Floats, most: int
) -> Breaches | None: ...
