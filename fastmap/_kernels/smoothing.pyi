from fastmap._base.types import Ints
from fastmap._kernels.lattice import Lattice

def smooth_cells(lattice: Lattice, cells: Ints) -> Ints | None: ...
