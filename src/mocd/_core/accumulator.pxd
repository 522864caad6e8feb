# `links` is dense, and `touched` lists the entries that are in use. The others hold
# minus zero, which no sum can give, not even of weights that cancel. Whoever reads an
# entry resets it. The count lives with the caller, in a register.

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mocd._core.csr cimport CSRGraph, n_neighbors
from mocd._core.streams cimport Stream, random_below
from mocd._core.typedefs cimport node_t, offset_t


@cython.final
cdef class Accumulator:
    cdef double[::1] links
    cdef node_t[::1] touched


cdef inline bint is_unused(double link) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &link, sizeof(bits))
    return bits == 1ULL << 63


cdef inline node_t add_link(
    Accumulator tally, node_t count, node_t label, double weight
) noexcept nogil:
    cdef double before = tally.links[label]
    tally.touched[count] = label
    tally.links[label] = before + weight
    return count + is_unused(before)


cdef inline node_t gather(
    Accumulator tally,
    node_t count,
    CSRGraph graph,
    const node_t[::1] labels,
    node_t node,
) noexcept nogil:
    """Add the node's edges under its neighbours' labels; return the new count."""
    cdef offset_t edge, start = graph.offsets[node], end = graph.offsets[node + 1]
    if graph.is_narrow:
        for edge in range(start, end):
            count = add_link(
                tally, count, labels[graph.neighbors[edge]], graph.narrow_weights[edge]
            )
    elif graph.weighted:
        for edge in range(start, end):
            count = add_link(
                tally, count, labels[graph.neighbors[edge]], graph.weights[edge]
            )
    else:
        for edge in range(start, end):
            count = add_link(tally, count, labels[graph.neighbors[edge]], 1.0)
    return count


cdef inline double take(Accumulator tally, node_t label) noexcept nogil:
    cdef double link = tally.links[label]
    tally.links[label] = -0.0
    return link


cdef inline void clear(Accumulator tally, node_t count) noexcept nogil:
    cdef node_t index
    for index in range(count):
        take(tally, tally.touched[index])


cdef inline node_t take_heaviest(
    Accumulator tally, node_t count, Stream* stream
) noexcept nogil:
    """Reset `count` > 0 entries and return the heaviest one's label, ties at random."""
    cdef node_t index, label, n_tied = 0
    cdef double heaviest = 0
    for index in range(count):
        heaviest = max(heaviest, tally.links[tally.touched[index]])
    for index in range(count):
        label = tally.touched[index]
        tally.touched[n_tied] = label
        n_tied += take(tally, label) >= heaviest
    return tally.touched[random_below(stream, n_tied)]


cdef inline node_t neighbor_majority(
    Accumulator tally,
    CSRGraph graph,
    const node_t[::1] labels,
    node_t node,
    Stream* stream,
) noexcept nogil:
    """Return the label most common, by weight, among the node's neighbours."""
    cdef node_t own = labels[node], agreeing = 0, degree = n_neighbors(graph, node)
    cdef offset_t edge
    if degree == 0:
        return own
    if not graph.weighted:
        if degree <= 2:  # they agree or tie, so either will do
            edge = graph.offsets[node] + random_below(stream, degree)
            return labels[graph.neighbors[edge]]
        # Counting is far cheaper than voting, and settles most nodes.
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            agreeing += labels[graph.neighbors[edge]] == own
        if agreeing > degree // 2:
            return own
    return take_heaviest(tally, gather(tally, 0, graph, labels, node), stream)
