"""Running kernels on several threads, and stopping them all on Ctrl-C or an error."""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from fastmap._base.checks import whole_number
from fastmap._kernels.base.cancel import this_thread

T = TypeVar("T")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def own_workers(is_large: bool = True) -> int:
    """How many threads a build takes unasked. On small work a second costs more than it saves."""
    return min(2, core_count()) if is_large else 1


def worker_count(workers: int) -> int:
    if whole_number("workers", workers, -1) == 0:
        raise ValueError("workers must be at least 1, or -1 for every core, not 0")
    # Each thread holds scratch memory, and far more threads than cores gain nothing.
    return core_count() if workers == -1 else min(workers, 4 * core_count())


def run_all(tasks: Sequence[Callable[[], T]], workers: int) -> list[T]:
    """The tasks' results, in order. The calling thread is one of the workers."""
    if min(workers, len(tasks)) <= 1:
        return [task() for task in tasks]
    results: list[Any] = [None] * len(tasks)
    errors: list[BaseException] = []
    pending = list(enumerate(tasks))[::-1]
    helpers: list[threading.Event] = []  # a thread that begins too late to be here takes no task

    def work() -> None:
        this_thread.errors = errors
        try:
            while not errors:
                try:
                    index, task = pending.pop()  # atomic, so there is no lock for Ctrl-C to strand
                except IndexError:
                    return
                results[index] = task()
        except BaseException as error:
            errors.append(error)
        finally:
            this_thread.errors = None

    def help_out() -> None:
        helpers.append(done := threading.Event())
        try:
            work()
        finally:
            done.set()

    threads = [threading.Thread(target=help_out) for _ in range(min(workers, len(tasks)) - 1)]
    try:
        # Where memory or a quota allows no more threads, those that did start do all the work.
        with suppress(RuntimeError):
            for thread in threads:
                thread.start()
        work()
        _join(threads, helpers)
    except BaseException as error:
        errors.append(error)
        _join(threads, helpers)
    if errors:
        raise errors[0]
    return results


def _join(threads: list[threading.Thread], helpers: list[threading.Event]) -> None:
    """Ctrl-C within `Thread.join` marks a running thread as stopped, so the events come first."""
    for done in helpers:
        while not done.wait(0.1):  # on Windows, Ctrl-C cannot interrupt a wait that has no timeout
            pass
    for thread in threads:
        if thread.is_alive():
            thread.join()
