"""Compiles a `Movement` into the tables that kernels read."""

from libc.stdlib cimport abs


cdef class Moves:
    def __cinit__(self, movement):
        cdef MovesC* moves = &self.c
        cdef int axis
        moves.ndim, moves.axes = movement.ndim, movement.axes
        moves.diagonal = movement.diagonal_step
        moves.diagonal_excess = 1 if moves.axes == 1 else moves.diagonal - 1
        moves.hex_axis, moves.hex_shift = movement.hex_axis, movement.hex_shift
        moves.head_share = 1 if movement.step_cost == "enter" else 0.5
        moves.square = moves.ndim == 2 and moves.hex_axis < 0
        for axis in range(moves.ndim):
            moves.wrap[axis] = movement.wrap[axis]
        moves.wraps = any(movement.wrap)
        if moves.axes > 1:
            moves.corner_rule = ("never", "one-open", "always").index(movement.cut_corners)
        for parity, listed in enumerate(movement.moves):
            list_moves(moves, parity, listed)
        if moves.square:
            list_onward_moves(moves)


cdef int list_moves(MovesC* moves, int parity, listed) except -1:
    cdef Move* move
    cdef int number, axis, around
    moves.count = len(listed)
    for number, entry in enumerate(listed):
        move = &moves.table[parity][number]
        delta, move.all_of, move.any_of, moves.lengths[number] = entry
        for axis in range(moves.ndim):
            move.delta[axis] = delta[axis]
            move.index = 3 * move.index + 1 + move.delta[axis]
        move.flips_parity = moves.hex_axis >= 0 and move.delta[moves.hex_axis] != 0
        moves.by_index[parity][move.index] = number
        if abs(move.delta[0]) + abs(move.delta[1]) + abs(move.delta[2]) == 1:
            axis = 0 if move.delta[0] else 1 if move.delta[1] else 2
            moves.straight[axis][move.delta[axis] > 0] = number
    if moves.ndim == 2:
        for around in range(512):
            moves.allowed[parity][around] = allowed_moves(moves, around, parity)
    return 0


cdef void list_onward_moves(MovesC* moves) noexcept:
    cdef int arrival, around
    cdef uint32_t onward
    for around in range(512):
        moves.onward[NO_ARRIVAL][around] = moves.allowed[0][around]
        for arrival in range(moves.count):
            if moves.count == 8:
                onward = onward_of_8(moves, arrival, around)
            else:
                onward = onward_of_4(arrival, around)
            moves.onward[arrival][around] = moves.allowed[0][around] & onward


cdef bint is_open_at(int eighths, uint32_t around) noexcept:
    """Whether the neighbour that lies so many eighths of a circle from east is open."""
    cdef int[8] bits = [5, 8, 7, 6, 3, 0, 1, 2]
    return (around >> bits[eighths & 7]) & 1


cdef uint32_t onward_of_8(const MovesC* moves, int arrival, uint32_t around) noexcept:
    """Jump point search's natural and forced neighbours, where diagonal steps come first."""
    cdef uint32_t onward = 1 << arrival
    cdef int side
    for side in range(-1, 2, 2):
        if arrival & 1:  # a diagonal may straighten out
            onward |= 1 << ((arrival + side) & 7)
            if moves.corner_rule != CUT_NEVER and not is_open_at(arrival + 3 * side, around):
                onward |= 1 << ((arrival + 2 * side) & 7)
        elif moves.corner_rule != CUT_NEVER:
            if not is_open_at(arrival + 2 * side, around):  # it may cut past a wall beside it
                onward |= 1 << ((arrival + side) & 7)
        elif not is_open_at(arrival + 3 * side, around):  # it may turn round a wall behind it
            onward |= (1 << ((arrival + side) & 7)) | (1 << ((arrival + 2 * side) & 7))
    return onward


cdef uint32_t onward_of_4(int arrival, uint32_t around) noexcept:
    """The natural and forced neighbours on a 4-connected grid, where vertical steps come first."""
    cdef uint32_t onward = 1 << arrival
    cdef int side
    for side in range(-1, 2, 2):
        if (arrival & 1) or not is_open_at(2 * arrival + 3 * side, around):
            onward |= 1 << ((arrival + side) & 3)
    return onward
