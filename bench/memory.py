"""Measuring memory."""

import ctypes
import gc
import sys
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

M_ARENA_MAX = -8  # from glibc's malloc.h


def traced(task: Callable[[], T]) -> tuple[int, int, T]:
    """The bytes that tracemalloc sees a task's result hold, those at its peak, and the result."""
    tracemalloc.start()
    try:
        result = task()
        gc.collect()
        return *tracemalloc.get_traced_memory(), result
    finally:
        tracemalloc.stop()


def resident_bytes() -> float:
    """The memory in use, by C and Rust libraries too. NaN except on Linux."""
    gc.collect()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.mallopt(M_ARENA_MAX, 1)  # other threads' heaps could not be trimmed
        libc.malloc_trim(0)  # or freed pages would count, and hide what later fills them
    return _process_status("RssAnon")


def peak_bytes() -> float:
    """The most memory that this process has had resident. NaN except on Linux."""
    return _process_status("VmHWM")


def _process_status(field: str) -> float:
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    sizes = (1024.0 * int(line.split()[1]) for line in lines if line.startswith(f"{field}:"))
    return next(sizes, float("nan"))
