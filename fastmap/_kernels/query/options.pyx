"""Reads a query's options in their common forms, which in Python would outlast a short search."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from ..base.arrays cimport FLOAT64, doubles, empty


cdef class QueryOptions:
    """The options of `PathFinder.path`, for a space's record.

    A subclass converts or refuses all other forms, in `_number`, `_flag`, `_count`, `_extra_costs`
    and `_check_range`.
    """

    def __init__(self, space, avoid=None, extra_costs=None, open_ends=False, within=0,
                 in_sight=False, max_cost=None, turn_cost=0, slack=0, partial=False,
                 max_expansions=None):
        self.within = read_number(self, "within", within, True)
        self.turn_cost = read_number(self, "turn_cost", turn_cost, True)
        self.slack = read_number(self, "slack", slack, True)
        self.max_expansions, self.max_cost = INT64_MAX, INFINITY
        if max_expansions is not None:
            self.max_expansions = min(self._count("max_expansions", max_expansions), INT64_MAX)
        if max_cost is not None:
            self.max_cost = read_number(self, "max_cost", max_cost, False)
        if self.max_cost < INFINITY:
            self.slack = 0  # only an exact search can tell whether the optimum costs more
        self.open_ends = read_flag(self, "open_ends", open_ends)
        self.in_sight, self.partial = read_flag(self, "in_sight", in_sight), partial
        if space.unsupported_options:
            refuse_unsupported(self, space, avoid, extra_costs, max_expansions)
        if self.within or self.in_sight:
            self._check_range(space)
        if avoid is not None:
            self.avoid = space.places(avoid)
        if extra_costs is not None and not read_mapping(self, space, extra_costs):
            self.extra_array, self.extra_cells, self.extra_values = self._extra_costs(space,
                                                                                      extra_costs)
        derive_flags(self)

    def __getstate__(self):
        return (self.avoid, self.extra_array, self.extra_cells, self.extra_values, self.open_ends,
                self.in_sight, self.partial, self.within, self.max_cost, self.turn_cost, self.slack,
                self.max_expansions)

    def __setstate__(self, state):
        (self.avoid, self.extra_array, self.extra_cells, self.extra_values, self.open_ends,
         self.in_sight, self.partial, self.within, self.max_cost, self.turn_cost, self.slack,
         self.max_expansions) = state
        derive_flags(self)


cdef int refuse_unsupported(QueryOptions options, space, avoid, extra_costs,
                            max_expansions) except -1:
    cdef dict messages = space.unsupported_options
    refuse(messages, "avoid", avoid is not None)
    refuse(messages, "extra_costs", extra_costs is not None)
    refuse(messages, "within", options.within > 0)
    refuse(messages, "in_sight", options.in_sight)
    refuse(messages, "partial", options.partial)
    refuse(messages, "turn_cost", options.turn_cost > 0)
    refuse(messages, "open_ends", options.open_ends)
    return refuse(messages, "max_expansions", max_expansions is not None)


cdef int refuse(dict messages, str name, bint is_used) except -1:
    if is_used and name in messages:
        raise ValueError(messages[name])
    return 0


cdef void derive_flags(QueryOptions options) noexcept:
    options.may_be_stopped = options.max_expansions != INT64_MAX
    options.needs_whole_space = (
        options.avoid is not None or options.extra_array is not None
        or options.extra_cells is not None or options.turn_cost or options.within)


cdef double common_number(value) except? -1:
    """A Python float or a small integer as a double, or else -1."""
    if type(value) is float or (type(value) is int and -INT64_MAX < value < INT64_MAX):
        return value
    return -1


cdef double read_number(options, str name, value, bint finite) except -1:
    cdef double number = common_number(value)
    if number >= 0 and (number < INFINITY or not finite):
        return number
    return options._number(name, value, finite=finite)


cdef bint read_flag(options, str name, value) except -1:
    return value is True or (value is not False and options._flag(name, value))


cdef bint read_mapping(QueryOptions options, space, extra_costs) except -1:
    """Read a dictionary from tuples to numbers. Returns whether it is one, and all is well."""
    if type(extra_costs) is not dict:
        return False
    cdef list listed = list((<dict>extra_costs).values())
    cdef Py_ssize_t i, count = len(listed)
    cells, values = space.network.read_cells(list(<dict>extra_costs)), empty(count, FLOAT64)
    cdef double* out = doubles(values, count)
    if cells is None or len(cells) != count:
        return False
    for i in range(count):
        out[i] = common_number(listed[i])
        if not out[i] >= 0:
            return False
    if count:
        options.extra_cells, options.extra_values = cells, values
    return True
