"""Checks NumPy arrays for kernels, and makes new ones.

No other module uses NumPy's C interface, which takes a while to compile into each that does.
"""

cimport numpy as cnp
from libc.string cimport memcpy

cnp.import_array()

cdef int[8] NUMPY_TYPES = [  # in the order of ItemType
    cnp.NPY_UINT8, cnp.NPY_INT32, cnp.NPY_UINT32, cnp.NPY_INT64, cnp.NPY_UINT64, cnp.NPY_FLOAT64,
    cnp.NPY_INTP, cnp.NPY_BOOL,
]


cdef bint is_array(object value) noexcept:
    return cnp.PyArray_Check(value)


cdef int view_of(object array, View* view) except -1:
    """Describe an array. Of more than three axes, only the number is right."""
    if not cnp.PyArray_Check(array):
        raise TypeError("expected an array")
    cdef cnp.ndarray known = <cnp.ndarray>array
    cdef int axis
    view.data, view.ndim = <const char*>cnp.PyArray_DATA(known), cnp.PyArray_NDIM(known)
    view.kind, view.item_size = known.descr.kind, <int>cnp.PyArray_ITEMSIZE(known)
    view.is_readable = cnp.PyArray_ISBEHAVED_RO(known)
    for axis in range(3):
        view.shape[axis] = cnp.PyArray_DIM(known, axis) if axis < view.ndim else 0
        view.strides[axis] = cnp.PyArray_STRIDE(known, axis) if axis < view.ndim else 0
    return 0


cdef void* checked_data(object array, ItemType item_type, Py_ssize_t size) except NULL:
    """The array's memory, if it is `size` contiguous, aligned, native items of this type."""
    cdef int wanted = NUMPY_TYPES[<int>item_type]
    if not (cnp.PyArray_Check(array)
            and (cnp.PyArray_TYPE(<cnp.ndarray>array) == wanted
                 or cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(<cnp.ndarray>array), wanted))
            and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>array)
            and cnp.PyArray_SIZE(<cnp.ndarray>array) == size):
        raise ValueError("an array has the wrong type, layout or size")
    return cnp.PyArray_DATA(<cnp.ndarray>array)


cdef int32_t* indices(object array, Py_ssize_t size, int32_t low, int32_t end) except NULL:
    """Like `int32s`, for items that must be at least `low` and below `end`."""
    cdef int32_t* items = int32s(array, size)
    cdef int outside = 0
    cdef Py_ssize_t i
    for i in range(size):
        outside |= (items[i] < low) | (items[i] >= end)
    if outside:
        raise ValueError("an index is out of range")
    return items


cdef object zeros(Py_ssize_t size, ItemType item_type):
    cdef cnp.npy_intp length = size
    return cnp.PyArray_ZEROS(1, &length, NUMPY_TYPES[<int>item_type], 0)


cdef object empty(Py_ssize_t size, ItemType item_type):
    """An array that is yet to be filled."""
    cdef cnp.npy_intp length = size
    return cnp.PyArray_SimpleNew(1, &length, NUMPY_TYPES[<int>item_type])


cdef object int32_rows(Py_ssize_t count, Py_ssize_t width):
    """A 2-D array that is yet to be filled."""
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = count, width
    return cnp.PyArray_SimpleNew(2, shape, cnp.NPY_INT32)


cdef object float64_rows(Py_ssize_t count, Py_ssize_t width):
    """Like `int32_rows`, for floats."""
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = count, width
    return cnp.PyArray_SimpleNew(2, shape, cnp.NPY_FLOAT64)


cdef object copied(object array):
    """A copy, or None for None."""
    return None if array is None else cnp.PyArray_NewCopy(<cnp.ndarray?>array, cnp.NPY_CORDER)


cdef object contiguous(object array):
    """The array, or a copy of the same type if it is not contiguous, aligned and native."""
    return cnp.PyArray_FROM_OTF(array, cnp.PyArray_TYPE(<cnp.ndarray?>array),
                                cnp.NPY_ARRAY_IN_ARRAY)


cdef object converted(object array, ItemType item_type):
    """Like `contiguous`, with the items cast to a type."""
    return cnp.PyArray_FROM_OTF(array, NUMPY_TYPES[<int>item_type],
                                cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_FORCECAST)


cdef object array_of(const int32_t* items, Py_ssize_t count, Py_ssize_t width):
    """A copy of `count` rows of integers. Rows of one integer give a 1-D array."""
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = count, width
    array = cnp.PyArray_SimpleNew(1 if width == 1 else 2, shape, cnp.NPY_INT32)
    if count:
        memcpy(cnp.PyArray_DATA(<cnp.ndarray>array), items, count * width * sizeof(int32_t))
    return array


cdef tuple arrays_of(const Arcs* arcs):
    """Copies of a list's heads and weights."""
    weights = empty(arcs.size, FLOAT64)
    if arcs.size:
        memcpy(doubles(weights, arcs.size), arcs.weights, arcs.size * sizeof(double))
    return array_of(arcs.heads, arcs.size, 1), weights


cdef object frozen(object array):
    """The same array, made read-only."""
    cnp.PyArray_CLEARFLAGS(<cnp.ndarray?>array, cnp.NPY_ARRAY_WRITEABLE)
    return array
