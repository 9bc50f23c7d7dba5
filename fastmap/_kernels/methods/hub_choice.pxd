# Choosing hubs from a sample of uncovered paths, after Delling et al. (2014).
#
# The sample is a forest in preorder, in which each position ends one path from a root. A node's
# score counts the paths that it lies on. Each counts for more the farther along it the node is, so
# that lying near a sampled root is no advantage.

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from ..base.heap cimport Entry, Heap, clear, pop, push, reserve_entries, smallest_key
from ..base.runtime cimport double_bits, poll
from ..graph.adjacency cimport AdjacencyC


cdef struct Sample:
    int32_t size
    # By position.
    const int32_t* nodes
    const int32_t* parent_offsets
    int32_t* sizes  # of its branch; negated once that is covered
    double* depths
    double* shares  # the sum of 1 / depth over what is left of its branch
    # By node.
    int32_t node_count
    double* scores
    const AdjacencyC* occurrences  # its arcs index `positions`
    const int32_t* positions


cdef inline int32_t choose_hubs(Sample* sample, int64_t wanted, int32_t* hubs) except -1 nogil:
    """List nodes that each cover most of the paths left, until so many are. Returns how many.

    The sample's sizes, depths, shares and scores must start as zeros.
    """
    cdef Heap queue = Heap(NULL, 0, 0, Entry(0, 0, 0))
    cdef Entry entry
    cdef int64_t i, work = 0
    cdef int32_t node, count = 0
    score_nodes(sample)
    clear(&queue)
    try:
        reserve_entries(&queue, sample.node_count)
        for node in range(sample.node_count):
            if sample.scores[node]:
                push(&queue, key_of(sample.scores[node]), node, 0)
        while wanted > 0:
            entry = pop(&queue)
            if entry.key == UINT64_MAX:
                break
            node = entry.node
            if key_of(sample.scores[node]) > smallest_key(&queue):  # its score has fallen since
                push(&queue, key_of(sample.scores[node]), node, 0)
                continue
            hubs[count], count = node, count + 1
            for i in range(sample.occurrences.first[node], sample.occurrences.end[node]):
                wanted -= cover(sample, sample.positions[i])
            poll(&work, 256)
    finally:
        free(queue.tree)
    return count


cdef inline uint64_t key_of(double score) noexcept nogil:
    """The highest score has the smallest key."""
    return UINT64_MAX - 1 - double_bits(max(score, 0.0) + 0.0)


cdef inline void score_nodes(Sample* sample) noexcept nogil:
    cdef const int32_t* offsets = sample.parent_offsets
    cdef int32_t i
    for i in range(sample.size):
        sample.depths[i] = sample.depths[i - offsets[i]] + 1
    for i in range(sample.size - 1, -1, -1):
        sample.sizes[i] += 1
        sample.shares[i] += 1 / sample.depths[i]
        sample.scores[sample.nodes[i]] += sample.shares[i] * sample.depths[i]
        if offsets[i]:
            sample.shares[i - offsets[i]] += sample.shares[i]
            sample.sizes[i - offsets[i]] += sample.sizes[i]


cdef inline int64_t cover(Sample* sample, int32_t top) noexcept nogil:
    """Remove the paths through a position. Returns how many there were."""
    cdef int32_t at = top, end = top + sample.sizes[top]
    cdef double share = sample.shares[top]
    cdef int64_t count = 0
    if end < top:  # it is covered already
        return 0
    while sample.parent_offsets[at]:  # its ancestors lose those paths
        at -= sample.parent_offsets[at]
        sample.shares[at] -= share
        sample.scores[sample.nodes[at]] -= share * sample.depths[at]
    at = top
    while at < end:  # and its branch loses all
        if sample.sizes[at] < 0:
            at -= sample.sizes[at]
            continue
        sample.scores[sample.nodes[at]] -= sample.shares[at] * sample.depths[at]
        sample.sizes[at] = -sample.sizes[at]
        at, count = at + 1, count + 1
    return count
