"""Progress bars, on standard error and only when asked for."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fastmap._base.extras import require
from fastmap._base.types import Report


def ignore(done: int) -> None:
    """The report that shows nothing."""


@contextmanager
def progress_bar(shown: bool, title: str, total: int, unit: str) -> Iterator[Report]:
    """Yields a function that any thread may call with the amount of work newly done."""
    if not shown:
        yield ignore
        return
    lock = threading.Lock()
    with require("tqdm", "progress").tqdm(desc=title, total=total, unit=f" {unit}") as bar:

        def report(done: int) -> None:
            with lock:
                bar.update(done)

        yield report
        bar.total = bar.n  # an embedding may need fewer dimensions than it was allowed
