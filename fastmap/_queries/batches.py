"""Many queries at once, in chunks that threads share."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fastmap._base.progress import ignore
from fastmap._base.threads import run_all
from fastmap._base.types import Ints, Report

T = TypeVar("T")

LARGEST_CHUNK = 4096


def chunks(count: int, parts: int) -> list[slice]:
    """Slices that shrink towards the end, so that `parts` workers finish together."""
    slices, start = [], 0
    while start < count:
        size = min(max((count - start) // (2 * parts), count // (64 * parts), 1), LARGEST_CHUNK)
        slices.append(slice(start, start + size))
        start += size
    return slices


def in_chunks(
    answer: Callable[[Ints, Ints], T], starts: Ints, goals: Ints, workers: int, report: Report
) -> list[T]:
    if workers == 1 and report is ignore:
        return [answer(starts, goals)]

    def task(chunk: slice) -> T:
        result = answer(starts[chunk], goals[chunk])
        report(len(starts[chunk]))
        return result

    return run_all([partial(task, chunk) for chunk in chunks(len(starts), workers)], workers)
