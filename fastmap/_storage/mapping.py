"""Mapping a file into memory without holding a descriptor, of which a process has few."""

import ctypes
import mmap
import os
import sys
import weakref

import numpy as np

from fastmap._base.types import Array


def mapped_bytes(descriptor: int, length: int) -> Array:
    """A file's first bytes, read-only. They stay mapped while any view of them lives."""
    if sys.platform == "win32" or sys.maxsize < 2**32:
        return np.frombuffer(mmap.mmap(descriptor, length, access=mmap.ACCESS_READ), np.uint8)
    return np.asarray(_Mapping(descriptor, length))


class _Mapping:
    """Calls the C library, since Python's `mmap` keeps a copy of the descriptor before 3.13."""

    def __init__(self, descriptor: int, length: int) -> None:
        libc, size = ctypes.CDLL(None, use_errno=True), ctypes.c_size_t(length)
        libc.mmap.restype = ctypes.c_ssize_t
        offset = ctypes.c_int64(0)
        start = libc.mmap(None, size, mmap.PROT_READ, mmap.MAP_SHARED, descriptor, offset)
        if start == -1:
            raise OSError(code := ctypes.get_errno(), os.strerror(code))
        address = ctypes.c_void_p(start)
        # Other threads may still be searching it while Python exits.
        weakref.finalize(self, libc.munmap, address, size).atexit = False
        self.nbytes = length
        self.__array_interface__ = {
            "version": 3,
            "data": (address.value, True),
            "shape": (length,),
            "typestr": "|u1",
        }
