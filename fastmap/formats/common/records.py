"""Lines that each hold the same few numbers, as in DIMACS, Matrix Market and Moving AI files."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastmap._base.limits import check_limit
from fastmap.formats.common.problems import LineError, quote

LARGEST_EXACT = 2**53 - 1
_BATCH = 2**14


class Records(NamedTuple):
    """A row of values per line, with that line's number."""

    values: NDArray[np.float64]
    lines: NDArray[np.int64]

    def require(self, good: NDArray[np.bool_], cause: str) -> None:
        """Report the first row that is not good."""
        if not good.all():
            raise LineError(int(self.lines[good.argmin()]), cause)

    def integers(self, column: int, what: str, low: int, high: int) -> NDArray[np.int64]:
        """A column of whole numbers from `low` to `high`."""
        values = self.values[:, column]
        good = (values >= low) & (values <= high) & (values == np.floor(values))
        if not good.all():
            found = values[good.argmin()]
            self.require(good, f"{what} {found:.16g} is not a whole number from {low} to {high}")
        return values.astype(np.int64)

    def weights(self, column: int, what: str = "weight") -> NDArray[np.float64]:
        """A column of numbers that are at least 0."""
        values = self.values[:, column]
        good = values >= 0
        if not good.all():
            self.require(good, f"a {what} must be at least 0, not {values[good.argmin()]:g}")
        return values


def read_records(lines: Iterator[tuple[int, str]], layout: str, limit: str) -> Records:
    """Read all remaining lines. `layout` names the fields; `limit` is the one that bounds rows."""
    width, count = len(layout.split()), 0
    values, numbers = [np.empty((0, width))], [np.empty(0, np.int64)]
    while batch := list(islice(lines, _BATCH)):
        count += len(batch)
        check_limit(limit, count)
        block = _parse([line for _, line in batch], width)
        if block is None:
            number, line = next(pair for pair in batch if _parse([pair[1]], width) is None)
            raise LineError(number, f"expected the numbers '{layout}', found {quote(line)}")
        values.append(block)
        numbers.append(np.array([number for number, _ in batch], np.int64))
    return Records(np.concatenate(values), np.concatenate(numbers))


def _parse(lines: list[str], width: int) -> NDArray[np.float64] | None:
    if not all(lines):
        return None
    try:
        block = np.loadtxt(lines, comments=None, ndmin=2)
    except ValueError:
        return None
    return block if block.shape == (len(lines), width) else None


def read_counts(number: int, fields: list[str], layout: str) -> list[int]:
    """The whole numbers of a header line, which `layout` names."""
    whole = all(field.isdecimal() and len(field) < 100 for field in fields)
    if not whole or len(fields) != len(layout.split()):
        found = quote(" ".join(fields))
        raise LineError(number, f"expected whole numbers for '{layout}', found {found}")
    return [int(field) for field in fields]
