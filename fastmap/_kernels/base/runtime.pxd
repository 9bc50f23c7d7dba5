# What kernels need from outside: bit operations, memory, and a way to be interrupted.
#
# Kernels run without the GIL. One that is declared `except -1` takes it only to raise an error.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, realloc


cdef extern from "Python.h":
    int PyErr_CheckSignals() except -1
    object PyErr_NoMemory()
    object PyImport_ImportModule(const char* name)


cdef extern from "base/platform.h" nogil:
    # Two return types that mean void. An `inlined` function is compiled anew into each caller, so
    # constant arguments remove its branches. A `flattened` one takes in all that it calls.
    ctypedef void inlined
    ctypedef void flattened
    int lowest_bit(uint64_t word)
    int highest_bit(uint64_t word)
    int count_bits(uint64_t word)
    uint64_t load_word(const uint8_t* bytes)
    void store_word(uint8_t* bytes, uint64_t word)
    uint64_t bits_from(const uint64_t* bitmap, int64_t position)
    uint64_t nonzero_bits(const uint8_t* bytes)
    uint64_t double_bits(double value)
    double bits_double(uint64_t bits)
    void prefetch(const void* address)
    bint has_avx2()
    # From Cython. It keeps a rare branch, such as growing a list, out of the code that is inlined.
    bint unlikely(bint condition)


cdef enum:
    NO_NODE = -1
    ANY_LENGTH = 0x7FFFFF00  # as a limit on steps: more than any line of a grid has
    POLL_INTERVAL = 1 << 20  # arcs or cells between checks for Ctrl-C: some milliseconds


cdef inline int out_of_memory() except -1 with gil:
    PyErr_NoMemory()


cdef inline int check_interrupt() except -1 with gil:
    PyErr_CheckSignals()
    PyImport_ImportModule("fastmap._kernels.base.cancel").check_cancelled()
    return 0


cdef inline int poll(int64_t* work, int64_t done) except -1 nogil:
    """Count work, and now and then raise if the user or the main thread wants it stopped."""
    work[0] += done
    if unlikely(work[0] >= POLL_INTERVAL):
        work[0] = 0
        check_interrupt()
    return 0


cdef inline void* resized(void* block, size_t size) except NULL nogil:
    """Like realloc, but raises MemoryError. The old block is then still the caller's to free."""
    cdef void* moved = realloc(block, size + 1)
    if unlikely(moved == NULL):
        out_of_memory()
    return moved


cdef inline void* zeroed(size_t count, size_t item_size) except NULL nogil:
    """Like calloc, but raises MemoryError."""
    cdef void* block = calloc(max(count, <size_t>1), item_size)
    if unlikely(block == NULL):
        out_of_memory()
    return block
