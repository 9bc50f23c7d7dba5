"""Array operations that NumPy lacks."""

import numpy as np

from fastmap._base.types import Array


def ranges(starts: Array, counts: Array) -> Array:
    """Runs of consecutive numbers, one after another."""
    numbers: Array = (starts - (counts.cumsum() - counts)).repeat(counts) + np.arange(counts.sum())
    return numbers
